//! Checks a dual point of the semidefinite relaxation. The forms, the objective and the limits on the forms are worked
//! out in fractions from the stated model; what the dual point leaves of the objective is bounded with outward rounding.

use super::coordinates::{self, CONSTANT, Line};
use super::vertices::add_entries;
use super::{Claim, ExactSolver, fraction};
use crate::analysis::robust::lifting::{Layout, Recipe, SlackForm};
use crate::analysis::robust::relaxation::Evidence;
use crate::conic::lifted::outward;
use crate::linalg::dense::Matrix;
use crate::linalg::small::{add_scaled, unit_vector};
use crate::lp::exact::{Verdict, float};
use crate::model::{Affine, Interval, LinearProgram, Side};
use dashu_ratio::RBig;

/// Covers the rounding of a sum of a few hundred positive numbers.
const UPWARDS: f64 = 1.0 + 1e-12;

pub fn lowest(claim: &Claim, Evidence { recipe, dual_point, price_limit }: &Evidence) -> Option<f64> {
    let mut layout = Layout::new(claim.family, claim.domain, recipe.with_dual, recipe.judges_dual);
    claim.confine_terms(&mut layout.program);
    let slacks =
        recipe.slacks.iter().map(|slack| slack_of(&layout.program, slack.key)).collect::<Option<Vec<Affine>>>()?;
    let (forms, objective) = in_coordinates(&layout, &slacks, recipe, claim)?;

    let mut program = layout.program.clone();
    layout.balls.iter().for_each(|ball| _ = add_entries(&mut program, ball));
    let mut solver = ExactSolver::new(program);
    let mut trace = (1 + layout.balls.len()) as f64;
    for (slack, form) in slacks.iter().zip(&recipe.slacks).filter(|(_, form)| form.is_limited) {
        trace += (form.factor * largest(slack, &mut solver, claim)?).powi(2);
    }

    // The same argument by continuity as in the search: a limit holds if assuming it proves it with room to spare.
    if recipe.slacks.iter().any(|form| !form.is_limited) {
        let (limit, evidence) = price_limit.as_ref()?;
        trace += limit * limit;
        let mut negated_total = vec![0.0; forms.columns];
        for (place, _) in recipe.slacks.iter().enumerate().filter(|(_, form)| !form.is_limited) {
            add_scaled(&mut negated_total, -1.0, &row_of(&forms, 1 + place));
        }
        let total = [(unit_vector(forms.columns, 0), negated_total)];
        let least = outward::lower_bound(&forms, &total, &recipe.constraints, evidence, UPWARDS * trace)?;
        let at_nominal = unlimited_at_nominal(&layout, &slacks, &recipe.slacks, solver, claim)?;
        (UPWARDS * (-least).max(at_nominal) < *limit).then_some(())?;
    }
    let bound = outward::lower_bound(&forms, &objective, &recipe.constraints, dual_point, UPWARDS * trace)?;
    Some(bound * recipe.objective_unit)
}

fn row_of(matrix: &Matrix, row: usize) -> Vec<f64> {
    (0..matrix.columns).map(|column| matrix[(row, column)]).collect()
}

fn variable_of(program: &LinearProgram, variable: usize) -> (Affine, Interval) {
    match variable.checked_sub(program.column_count()) {
        Some(row) => (Affine::along(program.rows.line(row)), program.limits[row]),
        None => (Affine::default().with(variable, 1.0), program.bounds[variable]),
    }
}

fn slack_of(program: &LinearProgram, (variable, side): (usize, Side)) -> Option<Affine> {
    let (value, interval) = variable_of(program, variable);
    let end = Some(interval.end(side)).filter(|end| end.is_finite())?;
    Some(Affine { constant: -end, ..value }.times(-side.infinity().signum()))
}

fn line_of(affine: &Affine) -> Line {
    let mut line = Line::new();
    for (slot, coefficient) in affine.slopes.iter().copied().chain([(CONSTANT, affine.constant)]) {
        *line.entry(slot).or_default() += fraction(coefficient);
    }
    line.retain(|_, coefficient| !coefficient.is_zero());
    line
}

type Products = Vec<(Vec<f64>, Vec<f64>)>;

/// The forms as rows, and the objective's products, in coordinates that are forms themselves.
fn in_coordinates(layout: &Layout, slacks: &[Affine], recipe: &Recipe, claim: &Claim) -> Option<(Matrix, Products)> {
    let program = &layout.program;
    let variables = (0..program.column_count() + program.row_count()).map(|variable| variable_of(program, variable));
    let equations = variables.filter(|(_, interval)| interval.is_point());
    let equations = equations.map(|(value, interval)| line_of(&Affine { constant: -interval.low, ..value })).collect();

    let constant = Affine { constant: 1.0, slopes: Vec::new() };
    let of_slacks = slacks.iter().zip(&recipe.slacks).map(|(slack, form)| (slack, form.factor));
    let of_balls = layout.balls.iter().flat_map(|ball| ball.entries.iter().map(|entry| (entry, 1.0 / ball.radius)));
    let (forms, factors): (Vec<&Affine>, Vec<f64>) =
        [(&constant, 1.0)].into_iter().chain(of_slacks).chain(of_balls).unzip();
    let in_objective = layout.objective.iter().flat_map(|(left, right)| [left, right]);
    let lines = forms.iter().copied().chain(in_objective).map(line_of).collect();
    let changed = coordinates::change(equations, lines, forms.len(), claim.budget)?;

    // Along a direction that changes no form, an optimal pair stays one, so such a slot can be taken as 0. Without the
    // dual there may be none.
    let slots: Vec<(usize, f64)> =
        [(CONSTANT, 1.0)].into_iter().chain(changed.chosen.iter().map(|&(slot, form)| (slot, factors[form]))).collect();
    let is_known = |slot: &usize| slots.iter().any(|(known, _)| known == slot);
    let products = changed.lines[forms.len()..].chunks(2);
    let is_determined =
        |pair: &[Line]| pair.iter().any(Line::is_empty) || pair.iter().flat_map(Line::keys).all(is_known);
    (recipe.with_dual || products.clone().all(is_determined)).then_some(())?;

    let rounded = |line: &Line, factor: f64| -> Vec<f64> {
        let entry =
            |(slot, own): &(usize, f64)| line.get(slot).map_or(0.0, |entry| float(entry.as_relaxed()) * factor / own);
        slots.iter().map(entry).collect()
    };
    let rows: Vec<Vec<f64>> = changed.lines.iter().zip(&factors).map(|(line, &factor)| rounded(line, factor)).collect();
    let objective = products.map(|pair| (rounded(&pair[0], 1.0), rounded(&pair[1], 1.0 / recipe.objective_unit)));
    Some((Matrix::from_fn(rows.len(), slots.len(), |row, column| rows[row][column]), objective.collect()))
}

fn largest(slack: &Affine, solver: &mut ExactSolver, claim: &Claim) -> Option<f64> {
    let mut costs = vec![RBig::ZERO; solver.simplex.program().column_count()];
    slack.slopes.iter().for_each(|&(column, slope)| costs[column] -= fraction(slope));
    solver.set_costs(&costs);
    let Verdict::Optimal { objective, .. } = solver.solve(claim.budget)? else { return None };
    Some((fraction(slack.constant) - objective).to_f64().value())
}

/// The sum of the forms without a known limit, at an optimal pair for the nominal data and the pinned terms.
fn unlimited_at_nominal(
    layout: &Layout,
    slacks: &[Affine],
    forms: &[SlackForm],
    mut solver: ExactSolver,
    claim: &Claim,
) -> Option<f64> {
    let mut point = vec![RBig::ZERO; claim.domain.dimension()];
    claim.pinned.iter().for_each(|&(term, value)| point[term] = fraction(value));
    point.iter().enumerate().for_each(|(term, value)| solver.fix(term, value));

    let mut costs = vec![RBig::ZERO; solver.simplex.program().column_count()];
    let own_width = claim.family.program.column_count();
    for (family, first) in [(claim.family, layout.first), (&layout.dual, layout.first + own_width)] {
        let costs = costs.get_mut(first..first + family.program.column_count())?;
        costs.iter_mut().zip(&family.program.costs).for_each(|(cost, &own)| *cost = fraction(own));
        for (slopes, value) in family.terms.iter().zip(&point) {
            slopes.costs.iter().for_each(|&(column, rate)| costs[column] += fraction(rate) * value);
        }
    }
    solver.set_costs(&costs);
    let Verdict::Optimal { values, .. } = solver.solve(claim.budget)? else { return None };

    let value = |slack: &Affine| {
        let terms = slack.slopes.iter().map(|&(column, slope)| fraction(slope).relax() * &values[column]);
        float(&terms.fold(fraction(slack.constant).relax(), |sum, term| sum + term))
    };
    Some(
        slacks
            .iter()
            .zip(forms)
            .filter(|(_, form)| !form.is_limited)
            .map(|(slack, form)| form.factor * value(slack))
            .sum(),
    )
}
