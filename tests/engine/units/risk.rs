use super::rescaling::times_ten_to;
use super::{Tally, require};
use crate::{attempt, example, example_file, is_near, number, run, seeds};
use fastrand::Rng;
use leeway::Analysis::{Frontier, Regress, Risk};
use serde_json::Value;

/// `§` stands for the loss's unit, in those that are not homogeneous.
const QUADRANGLES: [&str; 15] = [
    "quantile(0.8)",
    "median",
    "range(0.5)",
    "worst-case",
    "mixed-quantile(0.5, 0.6, 0.5, 0.9)",
    "quantile-radius(0.75)",
    "mean(1.5)",
    "higher-order(0.5, 2)",
    "higher-order(0.6, 3)",
    "huber(§)",
    "stretch(§, variance)",
    "stretch(§, log-exp)",
    "stretch(§, rate)",
    "mix(0.5, huber(§), 0.5, quantile(0.7))",
    "mix(0.5, stretch(§, variance), 0.5, median)",
];

/// A column's new value is `(old + shift) × 10^exponent`.
#[derive(Clone, Copy, Debug, Default)]
struct Change {
    shift: f64,
    exponent: i32,
}

impl Change {
    /// A unit in a formula must be below 1e9.
    fn drawn(random: &mut Rng, formula: &str) -> Self {
        let shift = random.choice([0.0, 0.0, 10.0, -1e3, 1e6]).unwrap();
        Self { shift, exponent: random.i32(-6..=if formula.contains('§') { 8 } else { 9 }) }
    }

    fn formula(self, formula: &str) -> String {
        formula.replace('§', &format!("1e{}", self.exponent))
    }

    fn old_size(self, value: &Value) -> f64 {
        times_ten_to(value.as_f64().unwrap_or(f64::INFINITY), -self.exponent)
    }

    fn old_level(self, value: &Value) -> f64 {
        self.old_size(value) - self.shift
    }
}

fn table(rows: &[Vec<f64>], changes: &[Change]) -> String {
    let cell = |(value, change): (&f64, &Change)| format!("{:e}", times_ten_to(value + change.shift, change.exponent));
    let line = |row: &Vec<f64>| Vec::from_iter(row.iter().zip(changes).map(cell)).join(",") + "\n";
    format!("{}\n{}", ["y", "a", "b", "c"][..changes.len()].join(","), String::from_iter(rows.iter().map(line)))
}

/// The numbers of each row, from its last, divided by `unit`.
fn gallery_rows(name: &str, unit: f64) -> Vec<Vec<f64>> {
    let numbers = |line: &str| {
        Vec::from_iter(line.split(',').rev().map_while(|cell| Some(cell.trim().parse::<f64>().ok()? / unit)))
    };
    example_file(name)
        .lines()
        .filter(|line| !line.starts_with('#'))
        .map(numbers)
        .filter(|row| !row.is_empty())
        .collect()
}

/// With many ties, and now and then a factor that repeats the one before or is constant.
fn any_rows(random: &mut Rng, width: usize) -> Vec<Vec<f64>> {
    let kind = random.u8(..6);
    let count = random.usize(5..25);
    let row = |_| {
        let mut row = Vec::from_iter((0..width).map(|_| f64::from(random.i32(-6..=6)) / 2.0));
        match kind {
            0 if width > 2 => row[width - 1] = row[width - 2],
            1 if width > 2 => row[width - 1] = 2.0,
            _ => {}
        }
        row[0] += row.get(1).copied().unwrap_or(0.0);
        row
    };
    (0..count).map(row).collect()
}

fn require_near(what: &str, found: f64, expected: f64, tolerance: f64) -> Result<(), String> {
    require(is_near(found, expected, tolerance), || format!("the {what} is {found} and not {expected}"))
}

#[test]
fn the_five_numbers_scale() {
    let mut tally = Tally::new("risk");
    for seed in seeds(300) {
        let random = &mut Rng::with_seed(seed);
        let rows = if random.u8(..20) == 0 { gallery_rows("claims.csv", 100.0) } else { any_rows(random, 1) };
        let formula = random.choice(QUADRANGLES).unwrap();
        let change = Change::drawn(random, formula);
        let measured = |change: Change| {
            run(Risk, &table(&rows, &[change]), &[("quadrangle", &change.formula(formula)), ("plots", "on")])
        };
        let [plain, unshifted, report] = [Change::default(), Change { shift: 0.0, ..change }, change].map(measured);

        let plain_size = |field: &str| Change::default().old_size(&plain[field]);
        let pairs = [
            ("risk", change.old_level(&report["risk"]), plain_size("risk")),
            ("deviation", change.old_size(&report["deviation"]), plain_size("deviation")),
            ("penalty", change.old_size(&report["penalty"]), plain_size("penalty")),
            ("least statistic", change.old_level(&report["statistic"][0]), number(&plain["statistic"][0])),
            ("greatest statistic", change.old_level(&report["statistic"][1]), number(&plain["statistic"][1])),
            ("first weight", number(&report["weights"][0]), number(&plain["weights"][0])),
            ("error", change.old_size(&unshifted["error"]), plain_size("error")),
        ];
        let judgement =
            pairs.into_iter().try_for_each(|(what, found, expected)| require_near(what, found, expected, 1e-6));
        tally.judge(seed, judgement.map_err(|fault| format!("{fault} for {formula} with {change:?}\n{rows:?}")));
    }
    tally.finish();
}

#[test]
fn regressions_keep_their_fit() {
    let mut tally = Tally::new("regression");
    for seed in seeds(250) {
        let random = &mut Rng::with_seed(seed);
        let width = random.usize(2..=4);
        let rows = if random.u8(..20) == 0 { gallery_rows("outliers.csv", 100.0) } else { any_rows(random, width) };
        let formula = random.choice(QUADRANGLES).unwrap();
        let changes = Vec::from_iter(rows[0].iter().map(|_| Change::drawn(random, formula)));
        let fitted =
            |changes: &[Change]| run(Regress, &table(&rows, changes), &[("quadrangle", &changes[0].formula(formula))]);
        let [plain, report] = [&vec![Change::default(); changes.len()], &changes].map(|changes| fitted(changes));
        if [&plain, &report].iter().any(|report| report["status"] == "limit") {
            tally.unconfirmed(seed);
            continue;
        }

        // The best coefficients need not be unique, so they are judged by their residuals in the old units.
        let slope = |(name, change): (&str, &Change)| {
            times_ten_to(number(&report["coefficients"][name]), change.exponent - changes[0].exponent)
        };
        let slopes = Vec::from_iter(["a", "b", "c"].into_iter().zip(&changes[1..]).map(slope));
        let residual = |row: &Vec<f64>| {
            vec![row[0] - row[1..].iter().zip(&slopes).map(|(value, slope)| value * slope).sum::<f64>()]
        };
        let residuals = table(&Vec::from_iter(rows.iter().map(residual)), &[Change::default()]);
        let own = run(Risk, &residuals, &[("quadrangle", &Change::default().formula(formula))]);

        let least = number(&plain["error"]);
        let judgement = require_near("error", changes[0].old_size(&report["error"]), least, 3e-5)
            .and_then(|()| require_near("residuals' deviation", number(&own["deviation"]), least, 3e-5));
        tally.judge(seed, judgement.map_err(|fault| format!("{fault} for {formula}\n{}", table(&rows, &changes))));
    }
    tally.finish();
}

#[test]
fn an_outlier_of_any_size_leaves_the_median_fit_alone() {
    let fit = |outlier: f64| {
        let row = |x: i32| format!("{},{x}\n", if x == 9 { outlier } else { f64::from(2 * x + x * x % 7) });
        run(Regress, &format!("y,x\n{}", String::from_iter((0..21).map(row))), &[("quadrangle", "median")])
    };
    let usual = fit(100.0);
    for report in [1e4, 1e7, 1e9, 1e11].map(fit) {
        assert_eq!(report["status"], "optimal");
        assert!(is_near(number(&report["coefficients"]["x"]), number(&usual["coefficients"]["x"]), 1e-6), "{report}");
    }
}

/// A model with `§` before its loss, `¤` before each variable and `¶` for the loss's shift, and the power of the
/// loss's unit that its measure is in.
fn any_portfolio(random: &mut Rng) -> (String, i32) {
    let measures = [("cvar(0.75, ", 1), ("worst(", 1), ("deviation(median, ", 1), ("stdev(", 1), ("variance(", 2)];
    let (measure, power) = random.choice(measures).unwrap();
    match random.u8(..12) {
        0 => {
            let text = example("portfolio").replace("cvar(0.9,\n  -sum", &format!("{measure}¶ - § sum"));
            (text.replace(" share[a]", " ¤ share[a]"), power)
        }
        1 => {
            let text = example("newsvendor").replace("2 order - price sold[d]", "¶ + § (2 order - price sold[d])");
            (
                text.replace(" order", " ¤ order")
                    .replace(" sold[d]", " ¤ sold[d]")
                    .replace("\n#", "\n# ")
                    .replace("  ¤ sold", " ¤ sold"),
                1,
            )
        }
        _ => {
            let month = |_| Vec::from_iter((0..3).map(|_| random.i32(-9..=9).to_string())).join(",") + "\n";
            let months = String::from_iter((0..6).map(month));
            let objective = format!("min {measure}¶ + § (a[m] ¤ x + b[m] ¤ y + c[m] ¤ z) for m in months)");
            (format!("{objective}\n¤ x + ¤ y + ¤ z = 1\ntable months\na,b,c\n{months}"), power)
        }
    }
}

#[test]
fn frontiers_keep_their_shape() {
    let mut tally = Tally::new("frontier");
    for seed in seeds(80) {
        let random = &mut Rng::with_seed(seed);
        let (model, power) = any_portfolio(random);
        let text = |Change { shift, exponent }: Change, variables: i32| {
            let text = model.replace('§', &format!("(1e{exponent})")).replace('¤', &format!("(1e{variables})"));
            text.replace('¶', &format!("({shift}e{exponent})"))
        };
        let change = Change { shift: random.choice([0.0, 0.0, 10.0, -1e3]).unwrap(), exponent: random.i32(-6..=9) };
        let texts = [text(Change { exponent: 0, ..change }, 0), text(change, random.i32(-6..=9))];
        let reports = texts.each_ref().map(|text| attempt(Frontier, text, &[("points", "4")]));
        if format!("{reports:?}").contains("unconfirmed") {
            tally.unconfirmed(seed);
            continue;
        }

        let [plain, rescaled] = reports.map(|report| report.unwrap_or_else(|error| panic!("{error}\n{}", texts[1])));
        let [plain, rescaled] = [&plain, &rescaled].map(|report| report["points"].as_array().unwrap());
        // A smooth risk is flat at its least, so the expected loss there has half the digits.
        let same = |(old, new): (&Value, &Value)| {
            require_near("mean", change.old_level(&new["mean"]), number(&old["mean"]) - change.shift, 2e-2)?;
            require_near(
                "value",
                times_ten_to(number(&new["value"]), -power * change.exponent),
                number(&old["value"]),
                2e-2,
            )
        };
        let ends = [(plain.first(), rescaled.first()), (plain.last(), rescaled.last())];
        let mut pairs = ends.into_iter().filter_map(|(old, new)| old.zip(new)).chain(plain.iter().zip(rescaled));
        let least = times_ten_to(number(&rescaled[0]["value"]), -power * change.exponent);
        let judgement = pairs
            .try_for_each(same)
            .and_then(|()| require_near("least value", least, number(&plain[0]["value"]), 1e-4));
        tally.judge(seed, judgement.map_err(|fault| format!("{fault}\n{}", texts[1])));
    }
    tally.finish();
}
