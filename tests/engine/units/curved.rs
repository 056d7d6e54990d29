//! Models with squares and norms, built around a point that meets the optimality conditions in whole numbers.

use super::{Tally, power_of_ten, require};
use crate::random::whole;
use crate::{number, run, seeds};
use fastrand::Rng;
use leeway::Analysis::Solve;
use serde_json::Value;

/// Legs and hypotenuses, so that a norm and its gradient are whole multiples.
const TRIANGLES: [[f64; 3]; 4] = [[3.0, 4.0, 5.0], [0.0, 2.0, 2.0], [-4.0, 3.0, 5.0], [12.0, -5.0, 13.0]];

/// A model in the columns `{0}`, `{1}`, …, with `{k}` where each row's factor goes.
struct Known {
    point: Vec<f64>,
    costs: Vec<f64>,
    squares: Vec<String>,
    value_of_squares: f64,
    rows: Vec<String>,
}

impl Known {
    fn new(random: &mut Rng) -> Self {
        let point: Vec<f64> = (0..random.usize(1..=4)).map(|_| whole(random, -3, 6)).collect();
        let costs = vec![0.0; point.len()];
        let mut known = Self { point, costs, squares: Vec::new(), value_of_squares: 0.0, rows: Vec::new() };
        // The ball or the squares keep the optimum from being a whole ray.
        if random.bool() {
            known.add_ball(random)
        } else {
            known.add_squares(random)
        }
        for _ in 0..random.usize(..4) {
            [Self::add_ball, Self::add_norm, Self::add_parabola, Self::add_row, Self::add_row][random.usize(..5)](
                &mut known, random,
            );
        }
        known
    }

    /// Random slopes, and the expression with them that has `value` at the point.
    fn affine(&self, random: &mut Rng, value: f64) -> (Vec<f64>, String) {
        let mut slopes: Vec<f64> = self.point.iter().map(|_| whole(random, -2, 2)).collect();
        slopes[random.usize(..self.point.len())] = whole(random, 1, 3);
        let at_point: f64 = slopes.iter().zip(&self.point).map(|(slope, value)| slope * value).sum();
        let text = format!("({} + ({}))", linear(&slopes), value - at_point);
        (slopes, text)
    }

    /// Takes `weight` times a constraint's gradient off the costs.
    fn balance(&mut self, slopes: &[f64], weight: f64) {
        self.costs.iter_mut().zip(slopes).for_each(|(cost, slope)| *cost -= weight * slope);
    }

    /// A multiplier and a slack, of which at least one is 0.
    fn complementary(random: &mut Rng) -> (f64, f64) {
        if random.u8(..3) > 0 { (whole(random, 0, 3), 0.0) } else { (0.0, whole(random, 1, 9)) }
    }

    /// Each column's squared distance from a centre, and their sum at the point.
    fn distances(&mut self, random: &mut Rng, multiplier: f64) -> (String, f64) {
        let (mut terms, mut sum) = (Vec::new(), 0.0);
        for column in 0..self.point.len() {
            // Every inward normal has a positive first entry, so the region has an interior.
            let (weight, distance) = (whole(random, 1, 3), whole(random, if column == 0 { 1 } else { -4 }, 4));
            terms.push(format!("{weight} * ({{{column}}} - ({}))^2", self.point[column] - distance));
            sum += weight * distance * distance;
            self.costs[column] -= multiplier * 2.0 * weight * distance;
        }
        (terms.join(" + "), sum)
    }

    fn add_squares(&mut self, random: &mut Rng) {
        let (squares, sum) = self.distances(random, 1.0);
        self.squares.push(squares);
        self.value_of_squares += sum;
    }

    fn add_ball(&mut self, random: &mut Rng) {
        let (multiplier, slack) = Self::complementary(random);
        let (squares, sum) = self.distances(random, multiplier);
        self.rows.push(format!("{{k}} * ({squares}) <= {{k}} * {}", sum + slack));
    }

    /// Adds `left <= limit`, tight only if a step down the first column leads inside.
    fn add(&mut self, random: &mut Rng, left: String, value: f64, gradient: &[f64]) {
        let (multiplier, slack) = if gradient[0] > 0.0 { Self::complementary(random) } else { (0.0, 2.0) };
        self.balance(gradient, multiplier);
        self.rows.push(format!("{{k}} * ({left}) <= {{k}} * ({})", value + slack));
    }

    fn add_norm(&mut self, random: &mut Rng) {
        let [first, second, length] = random.choice(TRIANGLES).unwrap();
        let ((a, of_first), (b, of_second)) = (self.affine(random, first), self.affine(random, second));
        let gradient: Vec<f64> = a.iter().zip(b).map(|(a, b)| first * a + second * b).collect();
        self.add(random, format!("{length} * norm2({of_first}, {of_second})"), length * length, &gradient);
    }

    fn add_parabola(&mut self, random: &mut Rng) {
        let root = whole(random, -3, 3);
        let ((a, inner), (b, outer)) = (self.affine(random, root), self.affine(random, 0.0));
        let gradient: Vec<f64> = a.iter().zip(b).map(|(a, b)| 2.0 * root * a - b).collect();
        self.add(random, format!("{inner}^2 - {outer}"), root * root, &gradient);
    }

    fn add_row(&mut self, random: &mut Rng) {
        let (slopes, sum) = self.affine(random, 0.0);
        self.add(random, sum, 0.0, &slopes);
        if random.u8(..4) == 0 {
            self.rows.extend(self.rows.last().cloned());
        }
    }

    fn optimum(&self) -> f64 {
        self.value_of_squares + self.costs.iter().zip(&self.point).map(|(cost, value)| cost * value).sum::<f64>()
    }

    fn objective(&self) -> String {
        self.squares.iter().cloned().chain([linear(&self.costs)]).collect::<Vec<_>>().join(" + ")
    }
}

fn linear(slopes: &[f64]) -> String {
    slopes.iter().enumerate().map(|(column, slope)| format!("({slope}) * {{{column}}}")).collect::<Vec<_>>().join(" + ")
}

/// A minimisation in other units and about another origin, and the factor on its objective.
fn restated(random: &mut Rng, width: usize, objective: &str, rows: &[String]) -> (String, f64) {
    loop {
        let mut sometimes = |chance: f64| if random.f64() < chance { power_of_ten(random) } else { 1.0 };
        let (limits, factor) = (sometimes(0.7), sometimes(0.6));
        let columns: Vec<f64> = (0..width).map(|_| limits * sometimes(0.2)).collect();
        let factors: Vec<f64> = rows.iter().map(|_| sometimes(0.4)).collect();
        let reach = random.choice([0, 0, 10, 1000, 100_000]).unwrap();

        // Squares must stay within what the notation reads.
        let (least, most) = columns.iter().fold((1f64, 1f64), |(least, most), &unit| (least.min(unit), most.max(unit)));
        let largest_factor = factors.iter().copied().fold(factor, f64::max);
        if largest_factor * (f64::from(reach + 30) / least).powi(2) > 1e17 || most * f64::from(reach + 30) > 1e15 {
            continue;
        }

        let sign = if random.bool() { "max -" } else { "min " };
        let mut text = format!("{sign}{factor:.0e} * ({objective})\n");
        for (row, factor) in rows.iter().zip(factors) {
            text += &(row.replace("{k}", &format!("{factor:.0e}")) + "\n");
        }
        for (column, unit) in columns.iter().enumerate() {
            let value = format!("(x{column} / {unit:.0e} - ({}))", random.i32(-reach..=reach));
            text = text.replace(&format!("{{{column}}}"), &value) + &format!("free x{column}\n");
        }
        return (text, if sign == "min " { factor } else { -factor });
    }
}

fn is_unconfirmed(report: &Value) -> bool {
    report["status"] == "limit" && report["warnings"].to_string().contains("unconfirmed")
}

#[test]
fn a_known_optimum_comes_out_in_any_units() {
    let mut tally = Tally::new("curved");
    for seed in seeds(500) {
        let random = &mut Rng::with_seed(seed);
        let known = Known::new(random);
        let (text, factor) = restated(random, known.point.len(), &known.objective(), &known.rows);
        let report = run(Solve, &text, &[]);
        if is_unconfirmed(&report) {
            tally.unconfirmed(seed);
            continue;
        }
        let size = 1.0 + known.value_of_squares + known.costs.iter().map(|cost| cost.abs()).sum::<f64>();
        let is_right = report["status"] == "optimal"
            && (number(&report["objective"]) / factor - known.optimum()).abs() <= 1e-5 * size;
        let fault =
            || format!("{} {} and not {}\n{text}", report["status"], report["objective"], factor * known.optimum());
        tally.judge(seed, require(is_right, fault));
    }
    tally.finish();
}

#[test]
fn a_model_with_no_optimum_keeps_its_status() {
    let cases: [(&str, &[&str], &str); 8] = [
        ("{0}", &["{k} * ({0}^2 + {1}^2) <= {k} * 25", "{k} * (3 * {0} + 4 * {1}) >= {k} * 26"], "infeasible"),
        ("{0}^2 + {1}^2", &["{k} * ({0} + {1}) >= {k} * 3", "{k} * ({0} + {1}) <= {k} * 2"], "infeasible"),
        ("{1}", &["{k} * norm2({0}, {1}) <= {k}", "{k} * (({0} - 3)^2 + {1}^2) <= {k} * 3"], "infeasible"),
        ("-{0}", &["{k} * {0}^2 <= {k} * {1}", "{k} * {1} <= -{k}"], "infeasible"),
        ("-{0}", &["{k} * {0}^2 <= {k} * {1}"], "unbounded"),
        ("{0}^2 - {1}", &["{k} * ({0} + {1}) >= {k}"], "unbounded"),
        ("{0} - 2 * {1}", &["{k} * norm2({0}, 1) <= {k} * {1}"], "unbounded"),
        ("({0} - {1})^2 - {0}", &["{k} * {1} >= {k}"], "unbounded"),
    ];
    let mut tally = Tally::new("curved, without an optimum");
    for seed in seeds(240) {
        let (objective, rows, status) = cases[seed as usize % cases.len()];
        let rows: Vec<String> = rows.iter().map(|row| row.to_string()).collect();
        let (text, _) = restated(&mut Rng::with_seed(seed), 2, objective, &rows);
        let report = run(Solve, &text, &[]);
        if is_unconfirmed(&report) {
            tally.unconfirmed(seed);
        } else {
            tally.judge(seed, require(report["status"] == status, || format!("{}\n{text}", report["status"])));
        }
    }
    tally.finish();
}

#[test]
fn an_optimum_that_is_only_approached_is_not_called_one() {
    let cases =
        [("{1} - {0}", "{k} * norm2({0}, 1) <= {k} * {1}"), ("{1}", "{k} * norm2({0} - {1}, 2) <= {k} * ({0} + {1})")];
    let mut tally = Tally::new("curved, never attained");
    for seed in seeds(60) {
        let (objective, row) = cases[seed as usize % 2];
        let (text, _) = restated(&mut Rng::with_seed(seed), 2, objective, &[row.to_owned()]);
        let report = run(Solve, &text, &[]);
        tally.judge(seed, require(is_unconfirmed(&report), || format!("{}\n{text}", report["status"])));
    }
    tally.finish();
    for unit in ["1", "1e-4", "1e6"] {
        let report = run(Solve, &format!("min y - x; norm2(x, {unit}) <= y"), &[]);
        assert!(report["warnings"].to_string().contains("never to be attained"), "{report}");
    }
}

#[test]
fn an_optimum_far_out_is_still_one() {
    let report = run(Solve, "min y - 0.9999999 x; norm2(x, 1) <= y", &[]);
    assert!((number(&report["objective"]) / 2e-7f64.sqrt() - 1.0).abs() < 1e-3, "{report}");
}

#[test]
fn a_point_on_a_curved_edge_has_the_digits_that_are_shown() {
    for (edge, size) in
        [("(a - 3e5)^2 + b^2 <= 9e10", 3e5), ("norm2(a - 0.02, b) <= 0.02", 0.02), ("(a - 1)^2 + b^2 <= 1", 1.0)]
    {
        let variables = &run(Solve, &format!("max 3 a + 4 b; {edge}"), &[])["variables"];
        for (name, share) in [("a", 1.6), ("b", 0.8)] {
            assert!((number(&variables[name]["value"]) / size - share).abs() < 1e-8, "{edge}: {variables}");
        }
    }
}

#[test]
fn everyday_models_in_large_numbers() {
    let cases = [
        ("max 3 a + 4 b; (a - 200000)^2 + b^2 <= 4e10", 1.6e6),
        ("min a^2 + 4 b^2; a + b >= 5000000", 2e13),
        ("min (a - 30000)^2 + (b - 50000)^2; a + b <= 60000", 2e8),
        ("min (a - 4000000)^2 + (a - 4000002)^2", 2.0),
        ("max a; a^2 <= b; b <= 9e12", 3e6),
    ];
    for (text, optimum) in cases {
        let report = run(Solve, text, &[]);
        assert!(report["status"] == "optimal", "{text}\n{report}");
        assert!((number(&report["objective"]) - optimum).abs() <= 1e-6 * optimum, "{text}\n{report}");
    }
}
