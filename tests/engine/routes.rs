//! Every way through a linear solve ends at the same certified answer.

use crate::simplex::{assert_same, certified, small_program};
use crate::{exact, is_near, random, seeds};
use fastrand::Rng;
use leeway::internal::lp::presolve::Presolver;
use leeway::internal::lp::{self, Algorithm, Budget, Dual, Plan, Pricing, Scaling, Settings, Simplex, Status};
use leeway::internal::model::{Interval, LinearProgram};

fn any_plan(random: &mut Rng) -> Plan {
    let algorithms = [Algorithm::Dual, Algorithm::Primal, Algorithm::Barrier, Algorithm::Affine, Algorithm::Sifting];
    let settings = Settings {
        algorithm: random.choice(algorithms).unwrap(),
        pricing: random.choice([Pricing::Partial, Pricing::Dantzig, Pricing::Devex, Pricing::Steepest]),
        scaling: random.choice([Scaling::Geometric, Scaling::Equilibrate, Scaling::Off]).unwrap(),
        perturbation: Some(random.bool()),
        harris: random.bool(),
        bound_flipping: random.bool(),
        most_updates: random.usize(1..100),
        markowitz: random.choice([0.01, 0.9]).unwrap(),
        record: true,
        ..Settings::default()
    };
    Plan { settings, presolve: random.bool(), dualize: random.bool(), reorder: random.bool(), ..Plan::default() }
}

/// Sparse, with the singletons, equations and repeats that presolve looks for.
pub fn reducible(random: &mut Rng, size: usize) -> LinearProgram {
    let (width, height) = (random.usize(2..size), random.usize(1..size));
    let mut program = random::program(random, width, height, 2.5 / width as f64, 0.01);
    for row in (0..height).filter(|_| random.u8(..6) == 0).collect::<Vec<_>>() {
        let (entries, factor): (Vec<_>, _) =
            (program.rows.line(row).iter().collect(), random.choice([-2.0, 1.0, 3.0]).unwrap());
        let limits = program.limits[row].scaled(factor).shifted(random::whole(random, 0, 1));
        program.add_row(entries.into_iter().map(|(column, entry)| (column, entry * factor)), limits);
    }
    let mut columns = program.rows.transposed(width);
    for column in (0..width).filter(|_| random.u8(..6) == 0).collect::<Vec<_>>() {
        let (entries, factor): (Vec<_>, _) =
            (columns.line(column).iter().collect(), random.choice([-2.0, 1.0]).unwrap());
        columns.push(entries.into_iter().map(|(row, entry)| (row, entry * factor)));
        program.add_column(program.costs[column] * factor + random::whole(random, 0, 1), random::interval(random, 0.0));
    }
    program.rows = columns.transposed(program.row_count());
    // Most costs then lean on a bound, so most programs have an optimum.
    for (cost, bounds) in program.costs.iter_mut().zip(&program.bounds).filter(|column| !column.1.is_bounded()) {
        let way = f64::from(bounds.low.is_finite()) - f64::from(bounds.high.is_finite());
        *cost = if random.u8(..10) > 0 { program.sense.sign() * way * cost.abs() } else { *cost };
    }
    program
}

#[test]
fn every_plan_agrees_with_exact_arithmetic() {
    for seed in seeds(2500) {
        let mut random = Rng::with_seed(seed);
        let program = if seed % 2 == 0 { small_program(&mut random) } else { reducible(&mut random, 9) };
        let mut run = lp::solve(&program, &any_plan(&mut random), Budget::UNLIMITED);
        let (status, pivots) = (run.status, run.simplex.iterations());
        assert_same(certified(&mut run.simplex, seed), exact::solve(&program), seed);
        assert!(
            run.simplex.solve(Budget::UNLIMITED) == status
                && (status != Status::Optimal || run.simplex.iterations() == pivots)
        );
    }
}

#[test]
fn every_plan_certifies_larger_programs() {
    for seed in seeds(60) {
        let mut random = Rng::with_seed(seed);
        let program = reducible(&mut random, 150);
        let [first, second] = [0, 1]
            .map(|_| certified(&mut lp::solve(&program, &any_plan(&mut random), Budget::UNLIMITED).simplex, seed));
        assert_same(first, second, seed);
    }
}

/// The simplex mends a wrong basis, so only counting its pivots shows a fault on the way there.
fn assert_optimal(program: &LinearProgram, basis: &lp::Basis, seed: u64) {
    let mut simplex = Simplex::new(program.clone(), Settings::default());
    simplex.restore(basis);
    assert_eq!((simplex.solve(Budget::UNLIMITED), simplex.iterations()), (Status::Optimal, 0), "seed {seed}");
    assert_eq!(simplex.take_trace().counts.accuracy_losses, 0, "seed {seed}");
}

#[test]
fn postsolve_gives_an_optimal_basis_and_its_values() {
    let (mut solved, mut before, mut after) = (0, 0, 0);
    for seed in seeds(4000) {
        let program = reducible(&mut Rng::with_seed(seed), if seed % 4 == 0 { 40 } else { 10 });
        let mut direct = Simplex::new(program.clone(), Settings::default());
        let has_optimum = direct.solve(Budget::UNLIMITED) == Status::Optimal;
        let Ok((reduced, postsolve)) = Presolver::new(&program, None).run() else {
            assert!(!has_optimum, "seed {seed}");
            continue;
        };
        let mut simplex = Simplex::new(reduced.clone(), Settings::default());
        assert_eq!(simplex.solve(Budget::UNLIMITED) == Status::Optimal, has_optimum, "seed {seed}");
        if has_optimum {
            let values = postsolve.values(&simplex.values());
            assert!(
                program.violation(&values) <= 1e-7 && is_near(program.objective(&values), direct.objective(), 1e-7),
                "seed {seed}"
            );
            assert_optimal(&program, &postsolve.basis(&simplex), seed);
            (solved, before, after) = (solved + 1, before + program.row_count(), after + reduced.row_count());
        }
    }
    assert!(solved > 1000 && 2 * after < before, "{solved}: {before} rows became {after}");
}

#[test]
fn the_dual_has_the_same_value_and_gives_back_the_primal_basis() {
    for seed in seeds(600) {
        let program = small_program(&mut Rng::with_seed(seed));
        let (dual, primal) = (Dual::of(&program), exact::solve(&program));
        let mut simplex = Simplex::new(dual.program.clone(), Settings::default());
        match (primal, certified(&mut simplex, seed)) {
            (exact::Verdict::Optimal(_), found) => {
                assert_same(found, primal, seed);
                // A basic equation of the dual leaves its column at 0, which need not be a bound.
                let is_basic_equation = |row: usize| {
                    dual.program.limits[row].is_point()
                        && simplex.place_of(dual.program.column_count() + row) == lp::Place::Basic
                };
                if !(0..dual.program.row_count()).any(is_basic_equation) {
                    assert_optimal(&program, &dual.primal_basis(&simplex.basis()), seed);
                }
            }
            (exact::Verdict::Unbounded, found) => assert_eq!(found, exact::Verdict::Infeasible),
            (_, found) => assert!(!matches!(found, exact::Verdict::Optimal(_)), "seed {seed}"),
        }
    }
}

/// Has an interior and an optimum, and three columns that fill every row.
fn roomy(random: &mut Rng, width: usize, height: usize) -> LinearProgram {
    let mut program = LinearProgram::default();
    (0..width).for_each(|_| _ = program.add_column(random.f64() - 0.7, Interval::new(0.0, 1.0 + 9.0 * random.f64())));
    for _ in 0..height {
        let entries: Vec<_> = (0..width)
            .map(|column| (column, f64::from(column < 3 || random.usize(..width) < 4) * random.f64()))
            .collect();
        program.add_row(entries, Interval::at_most(1.0 + 5.0 * random.f64()));
    }
    program
}

#[test]
fn interior_methods_converge_by_themselves_and_crossover_leaves_little_to_do() {
    for seed in seeds(6) {
        let program = roomy(&mut Rng::with_seed(seed), 300, 200);
        let optimum = lp::solve(&program, &Plan::default(), Budget::UNLIMITED).simplex.objective();
        for (algorithm, dense_columns) in
            [(Algorithm::Barrier, true), (Algorithm::Barrier, false), (Algorithm::Affine, true)]
        {
            let plan = Plan {
                settings: Settings { algorithm, ..Settings::default() },
                dense_columns,
                presolve: false,
                ..Plan::default()
            };
            let run =
                lp::solve(&program, &Plan { crossover: false, barrier_tolerance: 1e-7, ..plan }, Budget::UNLIMITED);
            assert!(is_near(program.objective(&run.interior.unwrap().0), optimum, 1e-6), "seed {seed}");
            assert!(algorithm == Algorithm::Affine || run.trace.iterations() <= 25, "seed {seed}");
            assert!(lp::solve(&program, &plan, Budget::UNLIMITED).trace.counts.pivots <= 3, "seed {seed}");
        }
        let [apart, within] = [true, false]
            .map(|dense_columns| lp::interior::fill(&program, &Plan { dense_columns, ..Plan::default() }).unwrap());
        assert!(apart.dense_columns == 3 && 2 * apart.factor < within.factor, "{apart:?} {within:?}");
    }
}

#[test]
fn sifting_reaches_the_optimum_with_few_columns_in_work() {
    let (mut random, mut program) = (Rng::with_seed(1), LinearProgram::default());
    (0..3000).for_each(|_| _ = program.add_column(1.0 + random.f64(), Interval::NONNEGATIVE));
    (0..10).for_each(|_| _ = program.add_row((0..3000).map(|column| (column, random.f64())), Interval::point(1.0)));
    let settings = Settings { algorithm: Algorithm::Sifting, record: true, ..Settings::default() };
    let run = lp::solve(&program, &Plan { settings, presolve: false, ..Plan::default() }, Budget::UNLIMITED);
    let last = run.trace.steps.iter().rfind(|step| step.phase == lp::Phase::Sifting).unwrap();
    assert!(is_near(
        last.objective.unwrap(),
        lp::solve(&program, &Plan::default(), Budget::UNLIMITED).simplex.objective(),
        1e-9
    ));
    assert!(last.note.as_ref().unwrap().split(' ').next().unwrap().parse::<usize>().unwrap() < 200);
}
