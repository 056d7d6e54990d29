use crate::exact::{self, Verdict};
use crate::{assert_near, attempt, example, is_near, number, random, run, seeds};
use fastrand::Rng;
use leeway::Analysis;
use leeway::internal::lp::{Algorithm, Budget, Settings as SimplexSettings, Simplex, Status};
use leeway::internal::mip::{self, Branching, CutFamily, Fate, Heuristic, Outcome, Problem, Selection, Settings};
use leeway::internal::model::{Activity, Interval, LinearProgram, Side};

/// The best point over every assignment of the integers. It prunes only where a row cannot hold at all.
pub fn enumerate(problem: &Problem) -> Option<Vec<f64>> {
    fn visit(program: &mut LinearProgram, integers: &[usize], best: &mut Option<Vec<f64>>) {
        let can_hold = |(row, limits): (_, &Interval)| {
            let terms = program.rows.line(row).iter().map(|(column, entry)| program.bounds[column].scaled(entry));
            Activity::of(terms).range().intersection(*limits).width() >= -1e-7
        };
        if !program.limits.iter().enumerate().all(can_hold) {
            return;
        }
        let Some((&column, rest)) = integers.split_first() else {
            let mut simplex = Simplex::new(program.clone(), SimplexSettings::default());
            if simplex.solve(Budget::UNLIMITED) == Status::Optimal
                && best.as_ref().is_none_or(|best| simplex.objective() < program.objective(best))
            {
                *best = Some(simplex.values());
            }
            return;
        };
        let bounds = program.bounds[column];
        for value in bounds.low as i32..=bounds.high as i32 {
            program.bounds[column] = Interval::point(value.into());
            visit(program, rest, best);
        }
        program.bounds[column] = bounds;
    }
    let mut best = None;
    visit(&mut problem.program.clone(), &problem.integers().collect::<Vec<_>>(), &mut best);
    best
}

/// General rows, knapsacks with conflicts, or fixed-charge flows, so that each family of cuts has work.
pub fn any_problem(random: &mut Rng) -> Problem {
    let (mut program, mut integer) = (LinearProgram::default(), Vec::new());
    match random.u8(..3) {
        0 => {
            let (width, height) = (random.usize(2..6), random.usize(1..5));
            program = random::program(random, width, height, 0.9, 0.2);
            integer = (0..width).map(|_| random.u8(..4) > 0).collect();
            program
                .bounds
                .iter_mut()
                .for_each(|bounds| *bounds = Interval::new(0.0, 4.0).shifted(bounds.nearest(-1.0)));
            program
                .limits
                .iter_mut()
                .filter(|limits| !limits.is_point())
                .for_each(|limits| *limits = limits.shifted(0.5 * random::whole(random, -1, 1)));
        }
        1 => {
            integer = vec![true; 9];
            (0..9).for_each(|_| _ = program.add_column(random::whole(random, -19, 3), Interval::new(0.0, 1.0)));
            for _ in 0..random.usize(1..3) {
                let weights: Vec<_> = (0..9).map(|column| (column, random::whole(random, -3, 15))).collect();
                program.add_row(weights, Interval::at_most(random::whole(random, 10, 30)));
            }
            for _ in 0..random.usize(..12) {
                let (first, sign) = (random.usize(..8), if random.u8(..5) == 0 { -1.0 } else { 1.0 });
                program.add_row([(first, 1.0), (random.usize(first + 1..9), sign)], Interval::at_most(sign.max(0.0)));
            }
        }
        _ => {
            for arc in 0..6 {
                program.add_column(random::whole(random, 0, 4), Interval::NONNEGATIVE);
                program.add_column(random::whole(random, 3, 30), Interval::new(0.0, 1.0));
                program.add_row([(2 * arc, 1.0), (2 * arc + 1, -random::whole(random, 4, 25))], Interval::at_most(0.0));
                integer.extend([false, true]);
            }
            for _ in 0..random.usize(1..4) {
                let (flows, demand): (Vec<_>, _) = (
                    (0..6).map(|arc| (2 * arc, random.choice([-1.0, 0.0, 1.0, 1.0]).unwrap())).collect(),
                    random::whole(random, 1, 20),
                );
                program
                    .add_row(flows, if random.bool() { Interval::point(demand) } else { Interval::at_least(demand) });
            }
        }
    }
    Problem::new(program, integer)
}

#[track_caller]
fn agrees(problem: &Problem, best: &Option<Vec<f64>>, settings: &Settings, seed: u64) -> Outcome {
    let outcome = mip::solve(problem, settings, Budget::UNLIMITED, &mut |_| {});
    assert_eq!(outcome.faults, [""; 0], "seed {seed}: {problem:?} {settings:?}");
    assert_eq!(
        outcome.verdict,
        if best.is_some() { mip::Verdict::Optimal } else { mip::Verdict::Infeasible },
        "seed {seed}: {settings:?}"
    );
    if let Some((best, point)) = best.as_ref().zip(outcome.incumbent.as_ref()) {
        assert!(
            is_near(problem.program.objective(point), problem.program.objective(best), 1e-7),
            "seed {seed}: {settings:?}"
        );
        assert!(
            problem.program.violation(point) <= 1e-6 && problem.integers().all(|column| point[column].fract() == 0.0),
            "seed {seed}"
        );
    }
    outcome
}

const RULES: [Branching; 4] =
    [Branching::MostFractional, Branching::Pseudocost, Branching::Strong, Branching::Reliability];
const SELECTIONS: [Selection; 4] =
    [Selection::DepthFirst, Selection::BreadthFirst, Selection::BestBound, Selection::BestEstimate];

/// Seeds run through every branching rule with every node selection and every set of cut families.
#[test]
fn every_combination_of_rules_and_cuts_agrees_with_enumeration_and_never_loses_a_known_optimum() {
    let (mut cuts, mut branched) = ([0; 7], 0);
    for seed in seeds(4 * 4 * 128) {
        let mut random = Rng::with_seed(seed);
        let (problem, index) = (any_problem(&mut random), seed as usize);
        let settings = Settings {
            branching: RULES[index % 4],
            selection: SELECTIONS[index / 4 % 4],
            cuts: CutFamily::ALL.into_iter().filter(|&family| (index / 16) >> family as usize & 1 == 1).collect(),
            heuristics: Heuristic::ALL.into_iter().filter(|_| random.u8(..3) == 0).collect(),
            presolve: random.bool(),
            probing: f64::from(random.bool()),
            propagation: random.bool(),
            node_algorithm: if random.u8(..4) == 0 { Algorithm::Primal } else { Algorithm::Dual },
            direction: random.choice([None, Some(Side::Low), Some(Side::High)]).unwrap(),
            priorities: problem.integer.iter().map(|_| f64::from(random.u8(..4) == 0)).collect(),
            memory: if random.u8(..8) == 0 { 500 } else { 1 << 20 },
            witness: Some(enumerate),
            ..Settings::default()
        };
        let outcome = agrees(&problem, &enumerate(&problem), &settings, seed);
        cuts.iter_mut().zip(outcome.counts.cuts).for_each(|(sum, count)| *sum += count);
        branched += usize::from(outcome.counts.nodes > 1);
    }
    assert!(cuts.iter().all(|&count| count >= 10) && branched > 100, "{cuts:?} {branched}");
}

#[test]
fn each_family_alone_cuts_off_no_integer_point() {
    for (seed, family) in seeds(150).flat_map(|seed| CutFamily::ALL.map(|family| (seed, family))) {
        let problem = any_problem(&mut Rng::with_seed(seed));
        let settings = Settings { cuts: vec![family], cut_rounds: Some(3), probing: 1.0, ..Settings::textbook() };
        for cut in mip::solve(&problem, &settings, Budget::UNLIMITED, &mut |_| {}).record.cuts {
            let mut breaking = problem.clone();
            breaking.program.costs.fill(0.0);
            cut.entries.iter().for_each(|&(column, entry)| breaking.program.costs[column] = -entry);
            let activity =
                |point: &[f64]| cut.entries.iter().map(|&(column, entry)| entry * point[column]).sum::<f64>();
            assert!(cut.family == family && activity(&cut.point) > cut.limit, "seed {seed}");
            assert!(
                enumerate(&breaking).is_none_or(|worst| activity(&worst) <= cut.limit + 1e-7),
                "seed {seed} {family:?}"
            );
        }
    }
}

#[test]
fn each_heuristic_finds_solutions() {
    for (heuristic, source) in Heuristic::ALL.into_iter().zip(["rounding", "diving", "pump", "NS"]) {
        let finds = |&seed: &u64| {
            let problem = any_problem(&mut Rng::with_seed(seed));
            let outcome = agrees(
                &problem,
                &enumerate(&problem),
                &Settings { heuristics: vec![heuristic], ..Settings::textbook() },
                seed,
            );
            outcome.record.log.iter().any(|line| line.note.as_ref().is_some_and(|note| note.ends_with(source)))
        };
        assert!(seeds(60).filter(finds).count() >= 10, "{heuristic:?}");
    }
}

#[test]
fn the_textbook_tree_is_the_real_run() {
    for seed in seeds(200) {
        let problem = any_problem(&mut Rng::with_seed(seed));
        let tree = agrees(&problem, &enumerate(&problem), &Settings::textbook(), seed).record.tree;
        for (index, node) in tree.nodes.iter().enumerate() {
            let mut relaxation = problem.program.clone();
            for branch in tree.path(index) {
                relaxation.bounds[branch.variable] = relaxation.bounds[branch.variable].intersection(branch.interval());
            }
            let children = tree.nodes.iter().filter(|child| child.parent == Some(index)).count();
            assert!(
                children == if node.fate == Fate::Branched { 2 } else { 0 } && node.fate != Fate::Open,
                "seed {seed}"
            );
            if let Some(bound) = node.bound.filter(|_| index < 4) {
                assert!(
                    matches!(exact::solve(&relaxation), Verdict::Optimal(value) if is_near(problem.sign * bound, value, 1e-7)),
                    "seed {seed}"
                );
            }
        }
    }
}

#[test]
fn branching_by_hand_in_any_order_ends_at_the_optimum() {
    for seed in seeds(100) {
        let mut random = Rng::with_seed(seed);
        let (problem, mut choices) = (any_problem(&mut random), Vec::new());
        let outcome = loop {
            let outcome = mip::branch_by_hand(&problem, &choices, Budget::UNLIMITED).unwrap();
            let open: Vec<_> =
                outcome.record.tree.nodes.iter().enumerate().filter(|node| node.1.fate == Fate::Open).collect();
            let Some((index, node)) = random.choice(open) else { break outcome };
            assert_eq!(outcome.verdict, mip::Verdict::Limit(mip::Limit::Choice));
            choices.push((index, random.choice(&node.fractional).unwrap().0 as usize));
        };
        let [found, best] = [outcome.incumbent, enumerate(&problem)]
            .map(|point| point.map_or(1e9, |point| problem.program.objective(&point)));
        assert!(is_near(found, best, 1e-7), "seed {seed}");
    }
    assert!(attempt(Analysis::Solve, &example("trucks"), &[("branching", "hand"), ("choices", "7:vans")]).is_err());
}

#[test]
fn limits_and_a_start_are_honoured() {
    let text = example("knapsack");
    let report = run(Analysis::Solve, &text, &[("node-limit", "2")]);
    assert!(report["nodes"] == 2 && report["search"]["stopped_by"] == "nodes" && report["status"] == "limit");
    let report =
        run(Analysis::Solve, &text, &[("gap", "0.5"), ("start", "stove = 1; camera = 1; rope = 1; radio = 0")]);
    assert!(
        report["status"] == "limit"
            && report["search"]["stopped_by"] == "gap"
            && number(&report["search"]["gap"]) <= 0.5
    );
    let model = "max 5a + 4b + 3c + y; w: 4a + 3b + 2c + 2y <= 6.5; binary a, b, c";
    let report = run(Analysis::Solve, model, &[("start", "a = 0, b 1\n# the rest\nc=1"), ("node-limit", "1")]);
    assert_near(&report["objective"], 7.75);
    assert_eq!(run(Analysis::Solve, model, &[("start", "a = 1; b = 1")])["warnings"].as_array().unwrap().len(), 1);
    assert!(attempt(Analysis::Solve, model, &[("priorities", "aa = 1")]).unwrap_err().contains("no variable `aa`"));
}

#[test]
fn a_big_m_does_not_leak_through_the_tolerance() {
    let report = run(Analysis::Solve, "min 100 open + x; x >= 5; x <= 1e9 open; binary open", &[]);
    assert_near(&report["objective"], 105.0);
}

#[test]
fn an_unbounded_relaxation_is_not_taken_for_an_unbounded_model() {
    assert_eq!(run(Analysis::Solve, "max x + y; 2x - 2y = 1; int x, y", &[])["status"], "infeasible");
    assert_eq!(run(Analysis::Solve, "max z; 0.2 <= x <= 0.8; int x", &[])["status"], "infeasible");
    assert_eq!(run(Analysis::Solve, "max x + y; 2x - 3y = 1; int x, y", &[])["status"], "unbounded");
}

#[test]
fn a_search_that_is_cut_short_is_never_called_optimal() {
    let report = run(Analysis::Solve, &crate::example("knapsack"), &[("time-limit", "0")]);
    assert_eq!(report["status"], "limit");
    assert!(crate::number(&report["bound"]) >= 24.0);
}

#[test]
fn a_bound_that_presolve_rounds_does_not_move_the_variable_it_eliminated() {
    let model = "max x + 2y; a: 2y - 4x = 4; b: x >= -0.5; -1 <= x <= 3; -1 <= y <= 3; int x, y";
    assert_near(&run(Analysis::Solve, model, &[("textbook", "off")])["objective"], 4.0);
}
