use crate::{assert_near, attempt, is_near, number, run, seeds};
use fastrand::Rng;
use leeway::Analysis;
use leeway::internal::formats::network::{self, Edit};
use serde_json::{Value, json};

const NODES: usize = 5;

/// From node 0 to node 1, with loops, cycles and parallel arcs as they come.
#[derive(Clone, Debug)]
pub struct Game {
    pub arcs: Vec<([usize; 2], Vec<f64>)>,
    pub reference: Vec<f64>,
    pub budget: u32,
    pub level: f64,
    pub gamma: f64,
    pub spread: f64,
}

impl Game {
    pub fn draw(random: &mut Rng) -> Self {
        let count = random.usize(1..=4);
        let mut ends = vec![[0, 2], [3, 1], [0, 1]];
        ends.extend(
            (0..random.usize(2..7))
                .map(|_| [random.choice([0, 0, 2, 3, 4, 1]).unwrap(), random.choice([1, 1, 2, 3, 4, 0]).unwrap()]),
        );
        let weights: Vec<f64> = (0..count).map(|_| f64::from(random.u8(1..4))).collect();
        Self {
            arcs: ends
                .into_iter()
                .map(|ends| (ends, (0..count).map(|_| f64::from(random.u8(..20)) / 2.0).collect()))
                .collect(),
            reference: weights.iter().map(|weight| weight / weights.iter().sum::<f64>()).collect(),
            budget: random.u32(..=3),
            level: random.choice([0.0, 0.05, 0.3, 0.7]).unwrap(),
            gamma: random.choice([0.0, 0.5, 1.0, 2.0, 4.0]).unwrap(),
            spread: random.choice([1.0, 1.0, 0.2]).unwrap(),
        }
    }

    /// Randomising seldom helps in a game drawn freely. It often does when each scenario favours another route.
    pub fn with_rival_routes(random: &mut Rng) -> Self {
        let count = random.usize(2..=4);
        let route = |route: usize| {
            let capacity = |scenario| f64::from(random.u8(..4) + if scenario == route { 8 } else { 0 }) / 2.0;
            ([0, 1], (0..count).map(capacity).collect())
        };
        Self {
            arcs: (0..count).map(route).collect(),
            reference: vec![1.0 / count as f64; count],
            budget: 1,
            ..Self::draw(random)
        }
    }

    pub fn solve(&self, unit: f64, pricer: &str) -> Value {
        let line = |(arc, ([from, to], capacities)): (usize, &([usize; 2], Vec<f64>))| {
            format!(
                "{from},{to},e{arc}{}\n",
                capacities.iter().map(|capacity| format!(",{}", capacity * unit)).collect::<String>()
            )
        };
        let header: String = (0..self.reference.len()).map(|scenario| format!(",k{scenario}")).collect();
        let text = format!("from,to,name{header}\n{}", self.arcs.iter().enumerate().map(line).collect::<String>());
        let numbers = [self.budget.into(), self.level, self.gamma, self.spread].map(|value| value.to_string());
        let reference = self.reference.iter().map(f64::to_string).collect::<Vec<_>>().join(",");
        let fixed = [
            ("source", "0"),
            ("sink", "1"),
            ("reference", &reference),
            ("gap", "1e-6"),
            ("pricer", pricer),
            ("flows", "on"),
        ];
        run(
            Analysis::Interdict,
            &text,
            &["budget", "alpha", "gamma", "spread"]
                .into_iter()
                .zip(numbers.iter().map(String::as_str))
                .chain(fixed)
                .collect::<Vec<_>>(),
        )
    }

    /// By trying every cut. `plan` has a bit for each arc.
    pub fn flows(&self, plan: u32) -> Vec<f64> {
        let capacity = |side: u32, scenario: usize| {
            let crossing =
                self.arcs.iter().enumerate().filter(|(arc, ([from, to], _))| {
                    plan >> arc & 1 == 0 && side >> from & 1 == 1 && side >> to & 1 == 0
                });
            crossing.map(|(_, arc)| arc.1[scenario]).sum::<f64>()
        };
        (0..self.reference.len())
            .map(|scenario| {
                (0..1 << NODES)
                    .filter(|side| side & 3 == 1)
                    .map(|side| capacity(side, scenario))
                    .fold(f64::INFINITY, f64::min)
            })
            .collect()
    }

    /// Probability moves from the best scenarios to the worst.
    fn worst_mean(&self, values: &[f64]) -> f64 {
        let mut order: Vec<usize> = (0..values.len()).collect();
        order.sort_by(|&a, &b| values[a].total_cmp(&values[b]));
        let (mut left, mut mean) =
            (0.5 * self.gamma * self.spread, values.iter().zip(&self.reference).map(|(a, b)| a * b).sum::<f64>());
        let (mut spare, mut room): (Vec<f64>, _) = (
            self.reference.iter().map(|probability| probability.min(self.spread)).collect(),
            vec![self.spread; values.len()],
        );
        for (&low, &high) in order
            .iter()
            .flat_map(|low| order.iter().rev().map(move |high| (low, high)))
            .filter(|pair| values[*pair.0] < values[*pair.1])
        {
            let moved = left.min(spare[low]).min(room[high]);
            (left, spare[low], room[high], mean) =
                (left - moved, spare[low] - moved, room[high] - moved, mean + moved * (values[high] - values[low]));
        }
        mean
    }

    pub fn worst_cvar(&self, mixture: &[(u32, f64)]) -> f64 {
        let flows: Vec<Vec<f64>> = mixture.iter().map(|plan| self.flows(plan.0)).collect();
        let at = |threshold: f64| {
            let excess = |scenario: usize| {
                flows.iter().zip(mixture).map(|(flows, plan)| plan.1 * (flows[scenario] - threshold).max(0.0)).sum()
            };
            threshold + self.worst_mean(&Vec::from_iter((0..self.reference.len()).map(excess))) / (1.0 - self.level)
        };
        let (mut low, mut high) = (0.0, at(0.0));
        for _ in 0..80 {
            let [left, right] = [(2.0 * low + high) / 3.0, (low + 2.0 * high) / 3.0];
            if at(left) <= at(right) { high = right } else { low = left }
        }
        at(low)
    }

    /// The paper's program (5) with the threshold fixed, over all plans.
    pub fn best_at(&self, threshold: f64, flows: &[Vec<f64>]) -> f64 {
        let scenarios = 0..self.reference.len();
        let common: String =
            scenarios.clone().map(|k| format!(" + w{k} + v{k} + {} b{k}", self.reference[k])).collect();
        let row = |k: usize| {
            let tails: String = flows
                .iter()
                .enumerate()
                .map(|(plan, flows)| format!(" + {} u{plan}", (flows[k] - threshold).max(0.0) / (1.0 - self.level)))
                .collect();
            format!(
                "t >= {threshold} + {} c{common}{tails} - b{k}\nc + w{k} >= {1} b{k}\nc + v{k} + {1} b{k} >= 0\nfree b{k}\n",
                self.gamma, self.spread
            )
        };
        let total: String = (0..flows.len()).map(|plan| format!(" + u{plan}")).collect();
        number(
            &run(
                Analysis::Solve,
                &format!("min t\none: {total} = 1\n{}", scenarios.map(row).collect::<String>()),
                &[("proof", "off"), ("ranges", "off")],
            )["objective"],
        )
    }
}

pub fn mixture(strategy: &Value) -> Vec<(u32, f64)> {
    let bits = |plan: &Value| {
        plan["arcs"].as_array().unwrap().iter().map(|arc| 1 << arc.as_str().unwrap()[1..].parse::<u32>().unwrap()).sum()
    };
    strategy["plans"].as_array().unwrap().iter().map(|plan| (bits(plan), number(&plan["probability"]))).collect()
}

#[test]
fn small_games_agree_with_enumeration() {
    let mut helped = 0;
    for seed in seeds(400) {
        let game = if seed % 4 == 0 { Game::with_rival_routes } else { Game::draw }(&mut Rng::with_seed(seed));
        let (report, plans) = (
            game.solve(1.0, "flows"),
            Vec::from_iter((0..1u32 << game.arcs.len()).filter(|plan| plan.count_ones() <= game.budget)),
        );
        let [mixed, single] = ["randomized", "deterministic"].map(|kind| number(&report[kind]["value"]));
        assert_eq!(report["status"], "optimal", "{seed}");
        assert!(
            is_near(
                single,
                plans.iter().map(|&plan| game.worst_cvar(&[(plan, 1.0)])).fold(f64::INFINITY, f64::min),
                2e-6
            ),
            "{seed}"
        );
        for (kind, value) in [("randomized", mixed), ("deterministic", single)] {
            let mixture = mixture(&report[kind]);
            assert!(
                mixture.iter().all(|plan| plans.contains(&plan.0)) && is_near(game.worst_cvar(&mixture), value, 1e-7),
                "{seed}"
            );
        }
        let mut flows: Vec<Vec<f64>> = plans.iter().map(|&plan| game.flows(plan)).collect();
        flows.sort_by(|a, b| a.partial_cmp(b).unwrap());
        flows.dedup();
        let thresholds = (0..=(4.0 * mixed) as u32)
            .map(|step| f64::from(step) / 4.0)
            .filter(|_| game.gamma > 0.0 && flows.len() > 1);
        assert!(
            thresholds
                .map(|threshold| game.best_at(threshold, &flows))
                .all(|least| least >= number(&report["randomized"]["bound"]) - 1e-7),
            "{seed}"
        );
        helped += usize::from(mixed < 0.999 * single);
    }
    assert!(helped > 10, "{helped}");
}

#[test]
fn the_papers_pricing_and_other_units_give_the_same_values() {
    for seed in seeds(80) {
        let game = Game::draw(&mut Rng::with_seed(seed));
        let usual = game.solve(1.0, "flows");
        for (unit, pricer) in [(1.0, "milp"), (1e-6, "flows"), (3e9, "flows")] {
            let other = game.solve(unit, pricer);
            assert!(
                ["randomized", "deterministic"].iter().all(|kind| is_near(
                    number(&other[kind]["value"]) / unit,
                    number(&usual[kind]["value"]),
                    3e-6
                )),
                "{seed} {unit}"
            );
        }
    }
    for seed in seeds(4) {
        let grid = network::grid(4, 3, 5, seed);
        let [flows, milp] = ["flows", "milp"].map(|pricer| {
            run(Analysis::Interdict, &grid, &[("budget", "2"), ("gamma", "0.6"), ("gap", "1e-6"), ("pricer", pricer)])
        });
        assert!(is_near(number(&flows["randomized"]["value"]), number(&milp["randomized"]["value"]), 3e-6), "{seed}");
    }
}

#[test]
fn each_reported_flow_is_conserved_and_fills_its_cut() {
    for seed in seeds(100) {
        let game = Game::draw(&mut Rng::with_seed(seed));
        let report = game.solve(1.0, "flows");
        let (plan, removed) = (&report["deterministic"]["plans"][0], mixture(&report["deterministic"])[0].0);
        for (scenario, total) in game.flows(removed).into_iter().enumerate() {
            let capacity = |arc: usize| if removed >> arc & 1 == 1 { 0.0 } else { game.arcs[arc].1[scenario] };
            let mut balance = [total, -total, 0.0, 0.0, 0.0];
            for (arc, flow) in plan["arc_flows"][scenario].as_array().unwrap().iter().map(number).enumerate() {
                assert!((0.0..=capacity(arc) + 1e-9).contains(&flow));
                game.arcs[arc].0.iter().zip([-flow, flow]).for_each(|(&node, change)| balance[node] += change);
            }
            let cut: f64 =
                plan["cuts"][scenario].as_array().unwrap().iter().map(|arc| capacity(number(arc) as usize)).sum();
            assert!(balance.iter().all(|excess| excess.abs() < 1e-9) && is_near(cut, total, 1e-9), "{seed}");
        }
    }
}

#[test]
fn the_river_crossing_has_the_papers_values() {
    // With τ = 10, ε = 8 and δ = 5: ε against τ, though averaging would give τ − δ/2.
    let options = [("budget", "2"), ("alpha", "0.5"), ("gamma", "0.5"), ("strategy", "0.5: T1 + B; 1/2: T2 + B")];
    let report = run(Analysis::Interdict, &crate::example_file("river.csv"), &options);
    assert_eq!((&report["randomized"]["plan"], &report["dominates_given"]), (&json!(["T1", "T2"]), &json!(true)));
    [(&report["randomized"]["value"], 8.0), (&report["given"]["value"], 10.0), (&report["given"]["averaged"], 7.5)]
        .into_iter()
        .for_each(|(found, wanted)| assert_near(found, wanted));
}

#[test]
fn on_the_gallerys_grid_randomising_helps_only_under_ambiguity() {
    let text = crate::example_file("grid.csv");
    let report = run(Analysis::Interdict, &text, &[("gamma", "2"), ("sweep", "on")]);
    let by_milp = run(Analysis::Interdict, &text, &[("gamma", "2"), ("pricer", "milp")]);
    assert!(
        number(&report["value_of_randomization"]) > 0.03
            && is_near(number(&report["randomized"]["value"]), number(&by_milp["randomized"]["value"]), 1e-4)
    );
    assert!(is_near(number(&report["sweep"][0][1]), number(&report["sweep"][0][2]), 1e-14));
    assert!(is_near(number(&report["sweep"][10][1]), number(&report["randomized"]["value"]), 1e-4));
}

#[test]
fn a_simulation_finds_the_cvar_of_the_factor_model() {
    // What is left is twice an exponential draw, whose tail beyond the median has the mean 1 + ln 2.
    let report =
        run(Analysis::Interdict, "from,to,factor1,k\ns,t,2,1\ns,t,5,9", &[("alpha", "0.5"), ("simulate", "40000")]);
    assert!(is_near(number(&report["deterministic"]["out_of_sample"]), 2.0 * (1.0 + 2f64.ln()), 0.02));
    assert_eq!(network::grid(10, 10, 20, 1).lines().count(), 2 + 200);
    assert_ne!(network::grid(4, 2, 3, 1), network::grid(4, 2, 3, 2));
}

#[test]
fn bad_networks_are_refused_and_odd_ones_are_not() {
    let text = "from,to,a,b\ns,m,1,2\nm,t,3,4";
    let cases: [(_, &[_], _); 8] = [
        (text, &[("source", "S")], "the source `S` is no node of the network; did you mean `s`?"),
        (text, &[("sink", "s")], "are one node"),
        (text, &[("alpha", "1")], "below 1"),
        (text, &[("reference", "0.5,0.4")], "add up to 0.9"),
        (text, &[("reference", "0.2,0.3,0.5")], "give 2 numbers"),
        (text, &[("simulate", "10")], "needs the factor model"),
        ("from,to,a\ns,t,1\ns,t,-2", &[], "line 3, column 5: row 2, column `a`, is negative"),
        ("x,y\n1,2", &[], "this is no network"),
    ];
    cases.into_iter().for_each(|(text, options, expected)| {
        assert!(attempt(Analysis::Interdict, text, options).unwrap_err().contains(expected), "{expected}")
    });
    let cut_off = run(Analysis::Interdict, "from,to,a\ns,m,1\nt,m,1\nm,m,4", &[("budget", "9")]);
    assert_eq!((&cut_off["status"], &cut_off["randomized"]["value"]), (&json!("optimal"), &json!(0.0)));
}

#[test]
fn edits_keep_the_tables_own_style() {
    let edits = [
        Edit::Capacity { arc: 0, scenario: 1, value: 2.5 },
        Edit::Reverse(1),
        Edit::Add(["t", "a;b"]),
        Edit::Place("m", [1.0, 2.0]),
        Edit::Place("m", [0.5, -1.0]),
        Edit::Remove(1),
    ];
    let text = edits
        .iter()
        .fold("# Mine\nfrom;to;a;b\ns;m;1,5;2\nm;t;3;4".to_owned(), |text, edit| network::edited(&text, edit).unwrap());
    assert_eq!(text, "# Mine\nfrom;to;a;b\ns;m;1,5;2,5\nt;\"a;b\";3;4\n# at m 0.5 -1\n");
}
