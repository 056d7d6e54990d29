//! Forrest's sifting: solves over a working set of columns, and lets in those that its duals make attractive.

use super::{Algorithm, Basis, Budget, Phase, Place, Settings, Simplex, Status, Step, Trace};
use crate::model::LinearProgram;

/// After this many rounds no column leaves the working set, so sifting ends.
const ROUNDS_WITH_PURGE: usize = 50;

/// The last basis, which is optimal if the program has an optimum and time allowed.
pub fn sift(program: &LinearProgram, settings: Settings, budget: Budget, trace: &mut Trace) -> Basis {
    let (width, height, sign) = (program.column_count(), program.row_count(), program.sense.sign());
    let (columns, batch) = (program.rows.transposed(width), height.max(20));
    let resting = |column: usize| match program.bounds[column] {
        bounds if bounds.low.is_finite() => Place::AtLow,
        bounds if bounds.high.is_finite() => Place::AtHigh,
        _ => Place::Free,
    };
    let mut places: Vec<Place> = (0..width).map(resting).chain(vec![Place::Basic; height]).collect();
    let mut is_working = vec![false; width];
    for round in 0.. {
        let working: Vec<usize> = (0..width).filter(|&column| is_working[column]).collect();
        let variables = || working.iter().copied().chain(width..width + height);
        let settings = Settings { algorithm: Algorithm::Dual, record: false, ..settings };
        let mut simplex = Simplex::new(restricted(program, &columns, &working, &places), settings);
        simplex.restore(&Basis(variables().map(|variable| places[variable]).collect()));
        let status = simplex.solve(budget);
        variables().zip(simplex.basis().0).for_each(|(variable, place)| places[variable] = place);
        trace.append(simplex.take_trace());
        // An infeasible working set is priced by its certificate: which columns would break the proof.
        let (weight, prices) = match status {
            Status::Optimal => (sign, simplex.duals().iter().map(|dual| sign * dual).collect()),
            Status::Infeasible => (0.0, simplex.farkas_multipliers().to_vec()),
            _ => break,
        };
        let attraction = |column: usize| {
            let reduced_cost = weight * program.costs[column] - columns.line(column).dot(&prices);
            match places[column] {
                _ if program.bounds[column].is_point() => 0.0,
                Place::AtLow => -reduced_cost,
                Place::AtHigh => reduced_cost,
                Place::Basic | Place::Free => reduced_cost.abs(),
            }
        };
        let outside = (0..width).filter(|&column| !is_working[column]).map(|column| (attraction(column), column));
        let mut entering: Vec<(f64, usize)> = outside.filter(|found| found.0 > settings.dual_tolerance).collect();
        entering.sort_by(|a, b| {
            b.0.total_cmp(&a.0).then((sign * program.costs[a.1]).total_cmp(&(sign * program.costs[b.1])))
        });
        trace.steps.push(Step {
            iteration: trace.iterations(),
            seconds: budget.now(),
            phase: Phase::Sifting,
            objective: (status == Status::Optimal).then(|| simplex.objective()),
            dual_objective: None,
            infeasibility: entering.iter().map(|found| found.0).sum::<f64>().abs(),
            note: Some(format!("{} columns in work, {} attractive", working.len(), entering.len())),
        });
        if entering.is_empty() || budget.is_spent() {
            break;
        }
        if status == Status::Optimal && round < ROUNDS_WITH_PURGE && working.len() > 4 * batch {
            let mut idle: Vec<usize> =
                working.iter().copied().filter(|&column| places[column] != Place::Basic).collect();
            idle.sort_by(|&a, &b| attraction(a).total_cmp(&attraction(b)));
            idle.iter().take(working.len() - 3 * batch).for_each(|&column| is_working[column] = false);
        }
        entering.iter().take(batch).for_each(|found| is_working[found.1] = true);
    }
    Basis(places)
}

/// The program in the `working` columns, with the others fixed where they rest.
fn restricted(
    program: &LinearProgram,
    columns: &crate::linalg::SparseMatrix,
    working: &[usize],
    places: &[Place],
) -> LinearProgram {
    let rest = |(bounds, place): (&crate::model::Interval, &Place)| match place {
        Place::AtLow => bounds.low,
        Place::AtHigh => bounds.high,
        Place::Basic | Place::Free => 0.0,
    };
    let mut fixed: Vec<f64> = program.bounds.iter().zip(places).map(rest).collect();
    working.iter().for_each(|&column| fixed[column] = 0.0);
    let kept: crate::linalg::SparseMatrix = working.iter().map(|&column| columns.line(column).iter()).collect();
    LinearProgram {
        sense: program.sense,
        costs: working.iter().map(|&column| program.costs[column]).collect(),
        offset: program.objective(&fixed),
        bounds: working.iter().map(|&column| program.bounds[column]).collect(),
        rows: kept.transposed(program.row_count()),
        limits: program
            .rows
            .lines()
            .zip(&program.limits)
            .map(|(row, limits)| limits.shifted(-row.dot(&fixed)))
            .collect(),
    }
}
