use crate::exact::{self, Verdict};
use crate::{is_near, random, seeds};
use fastrand::Rng;
use leeway::internal::lp::{Algorithm, Budget, Settings, Simplex, Status};
use leeway::internal::model::{Interval, LinearProgram};
use leeway::internal::notation;

fn simplex(program: &LinearProgram, algorithm: Algorithm) -> Simplex {
    Simplex::new(program.clone(), Settings { algorithm, ..Settings::default() })
}

/// The least of `weight × value` over `interval`, with weights that are round-off taken as 0.
fn least(interval: Interval, weight: f64) -> f64 {
    if weight.abs() < 1e-7 { 0.0 } else { interval.scaled(weight).low }
}

/// Solves, and checks the answer by its certificate alone: duals, Farkas multipliers or a ray.
pub fn certified(simplex: &mut Simplex, seed: u64) -> Verdict {
    let status = simplex.solve(Budget::UNLIMITED);
    let (program, sign) = (simplex.program(), simplex.program().sense.sign());
    // The least of `costs · x − weights · (rows · x − limits)`, which no feasible point can undercut.
    let lagrangian = |costs: &[f64], weights: &[f64]| {
        let mut reduced = costs.to_vec();
        program.rows.lines().zip(weights).for_each(|(row, weight)| row.add_to(&mut reduced, -weight));
        program
            .bounds
            .iter()
            .zip(&reduced)
            .chain(program.limits.iter().zip(weights))
            .map(|(&interval, &weight)| least(interval, weight))
            .sum::<f64>()
    };
    let signed = |values: &[f64]| values.iter().map(|value| sign * value).collect::<Vec<_>>();
    match status {
        Status::Optimal => {
            assert!(program.violation(&simplex.values()) <= 1e-6, "seed {seed}");
            let bound = sign * lagrangian(&signed(&program.costs), &signed(&simplex.duals())) + program.offset;
            assert!(is_near(bound, simplex.objective(), 1e-6), "seed {seed}: {bound} and {}", simplex.objective());
            Verdict::Optimal(simplex.objective())
        }
        Status::Infeasible => {
            assert!(lagrangian(&vec![0.0; program.column_count()], simplex.farkas_multipliers()) > 1e-9, "seed {seed}");
            Verdict::Infeasible
        }
        Status::Unbounded => {
            let directions = |intervals: &[Interval]| intervals.iter().map(|interval| interval.recession()).collect();
            let cone = LinearProgram {
                bounds: directions(&program.bounds),
                limits: directions(&program.limits),
                offset: 0.0,
                ..program.clone()
            };
            assert!(program.violation(&simplex.values()) <= 1e-6, "seed {seed}");
            assert!(
                cone.violation(simplex.ray()) <= 1e-7 && sign * cone.objective(simplex.ray()) < -1e-9,
                "seed {seed}"
            );
            Verdict::Unbounded
        }
        _ => panic!("seed {seed}: {status:?}"),
    }
}

#[track_caller]
pub fn assert_same(found: Verdict, expected: Verdict, seed: u64) {
    let same = if let (Verdict::Optimal(a), Verdict::Optimal(b)) = (found, expected) {
        is_near(a, b, 1e-7)
    } else {
        found == expected
    };
    assert!(same, "seed {seed}: {found:?} is not {expected:?}");
}

pub fn small_program(random: &mut Rng) -> LinearProgram {
    let (width, height) = (random.usize(1..7), random.usize(0..7));
    random::program(random, width, height, 0.7, 0.15)
}

#[test]
fn both_methods_agree_with_exact_arithmetic() {
    let mut kinds = [0; 3];
    for seed in seeds(1500) {
        let program = small_program(&mut Rng::with_seed(seed));
        let expected = exact::solve(&program);
        for algorithm in [Algorithm::Dual, Algorithm::Primal] {
            assert_same(certified(&mut simplex(&program, algorithm), seed), expected, seed);
        }
        kinds[usize::from(expected == Verdict::Infeasible) + 2 * usize::from(expected == Verdict::Unbounded)] += 1;
    }
    assert!(kinds.iter().all(|&count| count > 100), "{kinds:?}");
}

#[test]
fn badly_scaled_models_keep_their_answer() {
    for seed in seeds(500) {
        let mut random = Rng::with_seed(seed);
        let original = small_program(&mut random);
        let mut factor = || 2f64.powi(random.i32(-12..=12));
        let (units, objective): (Vec<f64>, f64) = (original.costs.iter().map(|_| factor()).collect(), factor());
        let mut program =
            LinearProgram { sense: original.sense, offset: original.offset * objective, ..LinearProgram::default() };
        for ((cost, bounds), unit) in original.costs.iter().zip(&original.bounds).zip(&units) {
            program.add_column(cost * unit * objective, bounds.scaled(1.0 / unit));
        }
        for (row, limits) in original.rows.lines().zip(&original.limits) {
            let size = factor();
            program
                .add_row(row.iter().map(|(column, entry)| (column, entry * units[column] * size)), limits.scaled(size));
        }
        let mut simplex = simplex(&program, Algorithm::Dual);
        let found = match simplex.solve(Budget::UNLIMITED) {
            Status::Optimal => Verdict::Optimal(simplex.objective() / objective),
            Status::Infeasible => Verdict::Infeasible,
            Status::Unbounded => Verdict::Unbounded,
            status => panic!("seed {seed}: {status:?}"),
        };
        assert_same(found, exact::solve(&original), seed);
    }
}

#[test]
fn large_sparse_degenerate_models_carry_their_certificates() {
    for seed in seeds(24) {
        let mut random = Rng::with_seed(seed);
        let (width, height) = (random.usize(100..400), random.usize(100..400));
        let mut program =
            random::program(&mut random, width, height, 4.0 / width as f64, if seed % 4 == 0 { 0.02 } else { 0.0 });
        if seed % 3 > 0 {
            program.bounds.iter_mut().for_each(|bounds| *bounds = bounds.intersection(Interval::new(-20.0, 20.0)));
        }
        let [dual, primal] =
            [Algorithm::Dual, Algorithm::Primal].map(|algorithm| certified(&mut simplex(&program, algorithm), seed));
        assert_same(dual, primal, seed);
    }
}

#[test]
fn warm_restarts_follow_every_kind_of_edit() {
    for seed in seeds(150) {
        let mut random = Rng::with_seed(seed);
        let mut simplex = simplex(&random::program(&mut random, 4, 3, 0.8, 0.0), Algorithm::Dual);
        let mut saved = simplex.basis();
        for _ in 0..10 {
            let (width, height) = (simplex.program().column_count(), simplex.program().row_count());
            let (column, value) = (random.usize(..width), random::whole(&mut random, -3, 5));
            let interval = random::interval(&mut random, value);
            match random.u8(..6) {
                0 => simplex.set_bounds(column, interval),
                1 => simplex.set_limits(random.usize(..height), interval),
                2 => simplex.set_cost(column, value),
                3 => _ = simplex.add_row(random::entries(&mut random, width, 0.6), interval),
                4 => simplex.restore(&saved),
                _ => {
                    simplex.add_column(value, interval, &random::entries(&mut random, height, 0.6));
                    saved = simplex.basis();
                }
            }
            assert_same(certified(&mut simplex, seed), exact::solve(simplex.program()), seed);
        }
    }
}

#[test]
fn prices_hold_to_the_ends_of_their_ranges() {
    for seed in seeds(300) {
        let program = small_program(&mut Rng::with_seed(seed));
        let mut simplex = simplex(&program, Algorithm::Dual);
        let Verdict::Optimal(value) = certified(&mut simplex, seed) else { continue };
        // Just inside each end, on a grid that floats hold exactly.
        let inside = |range: Interval, now: f64| {
            [range.low, range.high].map(|end| ((end - now).clamp(-50.0, 50.0) * 1024.0).trunc() / 1024.0)
        };
        let ranges = simplex.ranges(Budget::UNLIMITED).unwrap();
        for column in 0..program.column_count() {
            for change in inside(ranges.costs[column], program.costs[column]) {
                let mut moved = program.clone();
                moved.costs[column] += change;
                assert_same(exact::solve(&moved), Verdict::Optimal(value + change * simplex.value_of(column)), seed);
            }
        }
        for (row, limits) in program.limits.iter().enumerate().filter(|(_, limits)| **limits != Interval::FREE) {
            let side = simplex.active_side(row);
            for change in inside(ranges.right_sides[row], limits.end(side)) {
                let mut moved = program.clone();
                *moved.limits[row].end_mut(side) += change;
                moved.limits[row] = if limits.is_point() { limits.shifted(change) } else { moved.limits[row] };
                assert_same(exact::solve(&moved), Verdict::Optimal(value + change * simplex.duals()[row]), seed);
            }
        }
    }
}

#[test]
fn the_basis_of_a_larger_model_changes_just_beyond_its_ranges() {
    for seed in seeds(12) {
        let mut random = Rng::with_seed(seed);
        let (height, mut program) = (random.usize(51..90), LinearProgram::default());
        (0..height).for_each(|_| _ = program.add_column(random.f64() - 0.7, Interval::new(0.0, 1.0 + random.f64())));
        for row in 0..height {
            let is_used =
                |column: usize| ((column + height - row) % height).is_multiple_of([40, 17, 5][seed as usize % 3]);
            let limits = Interval::at_most(0.5 + random.f64());
            program.add_row((0..height).filter(|&it| is_used(it)).map(|it| (it, random.f64() - 0.3)), limits);
        }
        let mut optimal = simplex(&program, Algorithm::Dual);
        certified(&mut optimal, seed);
        let ranges = optimal.ranges(Budget::UNLIMITED).unwrap();
        let check = |range: Interval, set: &dyn Fn(&mut Simplex, f64)| {
            for (end, outwards) in [(range.low, -1.0), (range.high, 1.0)] {
                let keeps_basis = |at: f64| {
                    let mut moved = optimal.clone();
                    set(&mut moved, at);
                    moved.solve(Budget::UNLIMITED) == Status::Optimal && moved.basis() == optimal.basis()
                };
                assert!(keeps_basis(end.clamp(-1e4, 1e4) - outwards * 1e-9), "seed {seed}: {range:?}");
                assert!(end.abs() > 10.0 || !keeps_basis(end + outwards * 1e-3), "seed {seed}: {range:?}");
            }
        };
        for index in 0..height {
            check(ranges.costs[index], &|moved, cost| moved.set_cost(index, cost));
            check(ranges.right_sides[index], &|moved, limit| moved.set_limits(index, Interval::at_most(limit)));
        }
    }
}

#[test]
fn models_that_make_textbook_rules_cycle_are_solved() {
    let beale = "min -3/4 a + 150 b - 1/50 c + 6 d; 1/4 a - 60 b - 1/25 c + 9 d <= 0; 1/2 a - 90 b - 1/50 c + 3 d <= 0; r: c <= 1";
    let kuhn = "min -2a - 3b + c + 12d; -2a - 9b + c + 9d <= 0; a/3 + b - c/3 - 2d <= 0; 2a + 3b - c - 12d <= 2";
    for (text, optimum) in [(beale, -0.05), (kuhn, -2.0)] {
        for algorithm in [Algorithm::Dual, Algorithm::Primal] {
            assert_same(
                certified(&mut simplex(&notation::read(text).model.program, algorithm), 0),
                Verdict::Optimal(optimum),
                0,
            );
        }
    }
}
