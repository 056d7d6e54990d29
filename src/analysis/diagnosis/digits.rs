//! Numbers whose last digits look like round-off.

use super::{Cure, Finding};
use crate::linalg::small::largest_magnitude;
use crate::lp::Plan;
use crate::model::number::{counted, literal};
use crate::model::{LinearProgram, Model, Target};
use std::collections::BTreeMap;

/// A difference below this share of a number is only the rounding to a float.
const ROUND_OFF: f64 = 1e-14;
/// A short decimal and its single-precision form differ by more than this share, unless they are the same.
const SINGLE_ROUND_OFF: f64 = 1e-12;

/// A number, and what it may have been meant to be.
struct Suspect {
    size: f64,
    meant: String,
    targets: Vec<Target>,
}

/// The distinct magnitudes that were typed as decimals, with where they stand.
fn numbers(model: &Model) -> BTreeMap<u64, Vec<Target>> {
    let mut numbers: BTreeMap<u64, Vec<Target>> = BTreeMap::new();
    for (target, value) in model.as_written().numbers() {
        if value.fract() != 0.0 && model.typed.at(target, value).to_decimal().1 {
            numbers.entry(value.abs().to_bits()).or_default().push(target);
        }
    }
    numbers
}

fn decimals(size: f64) -> i32 {
    size.to_string().split_once('.').map_or(0, |parts| parts.1.len() as i32)
}

/// Among `count` numbers some are near a fraction by chance, so more of them must agree in more digits.
fn rounded_fraction(size: f64, count: usize) -> Option<String> {
    let (places, by_chance) = (decimals(size), (count as f64).log10() as i32);
    [3.0, 6.0, 7.0, 9.0, 11.0, 12.0].into_iter().find_map(|denominator: f64| {
        let (numerator, least_places) =
            ((size * denominator).round(), by_chance + if denominator < 7.0 { 3 } else { 5 });
        let error = (size - numerator / denominator).abs();
        let is_endless = (4.0 * numerator) % denominator != 0.0;
        (is_endless && places >= least_places && error < 10f64.powi(-places) && error > ROUND_OFF * size)
            .then(|| format!("{numerator}/{denominator}"))
    })
}

fn single_precision(size: f64) -> Option<String> {
    let single = size as f32;
    let meant: f64 = single.to_string().parse().ok()?;
    let digits = format!("{single:e}").chars().take_while(|&letter| letter != 'e').filter(char::is_ascii_digit).count();
    let (to_single, to_meant) = ((size - f64::from(single)).abs(), (size - meant).abs());
    (digits <= 5 && to_meant > SINGLE_ROUND_OFF * size && to_single <= 0.05 * to_meant).then(|| literal(meant))
}

/// A number near 0 is a speck only beside much larger `peers`. Otherwise its units are small, and it is meant.
fn below_tolerance(size: f64, peers: impl FnOnce() -> f64, tolerance: f64) -> Option<String> {
    let meant = (size * 100.0).round() / 100.0;
    let is_near = (ROUND_OFF * size..10.0 * tolerance).contains(&(size - meant).abs());
    (is_near && (meant > 0.0 || size < 10.0 * tolerance * peers())).then(|| literal(meant))
}

/// The largest numbers of each kind, against which a small one is judged.
struct Peers {
    of_costs: f64,
    of_rows: Vec<f64>,
    of_limits: f64,
}

impl Peers {
    fn of(program: &LinearProgram) -> Self {
        let limits = program.numbers().filter(|number| matches!(number.0, Target::Limit(..) | Target::Bound(..)));
        Self {
            of_costs: largest_magnitude(&program.costs),
            of_rows: program.rows.lines().map(|row| largest_magnitude(row.values)).collect(),
            of_limits: limits.map(|number| number.1.abs()).fold(0.0, f64::max),
        }
    }

    fn at(&self, target: Target) -> f64 {
        match target {
            Target::Cost(_) | Target::Offset => self.of_costs,
            Target::Entry { row, .. } => self.of_rows[row],
            // The limit of a row in small units is small with it.
            Target::Limit(row, _) => self.of_limits.min(self.of_limits * self.of_rows[row]),
            Target::Bound(..) => self.of_limits,
        }
    }
}

pub fn of_digits(model: &Model, plan: &Plan) -> Vec<Finding> {
    let numbers = numbers(model);
    let count = numbers.len();
    let peers = Peers::of(&model.as_written());
    let mut kinds = [(); 3].map(|()| Vec::new());
    for (size, targets) in numbers.into_iter().map(|(bits, targets)| (f64::from_bits(bits), targets)) {
        let least_peer = || targets.iter().map(|&target| peers.at(target)).fold(f64::INFINITY, f64::min);
        let readings = [
            rounded_fraction(size, count),
            single_precision(size),
            below_tolerance(size, least_peer, plan.settings.tolerance),
        ];
        if let Some((kind, meant)) = readings.into_iter().enumerate().find_map(|(kind, meant)| Some((kind, meant?))) {
            kinds[kind].push(Suspect { size, meant, targets });
        }
    }
    let [fractions, singles, specks] = kinds;
    let fractions = finding(
        "rounded-fraction",
        fractions,
        "looks like a rounded",
        "Write the exact fractions",
        "Rounding can turn rows that agree into rows that nearly do, and move the optimum far. Write the fraction, or multiply its row through.",
    );
    let singles = finding(
        "single-precision",
        singles,
        "looks like the single-precision form of",
        "Write the short decimals",
        "Single precision is wrong in the eighth digit, which is as large as the tolerances. Compute the data in double precision.",
    );
    let specks = finding(
        "below-tolerance",
        specks,
        "is within ten tolerances of",
        "Round these numbers",
        "The solver cannot tell so small a difference from round-off. If it is meant, tighten the tolerances; if not, remove it.",
    );
    [fractions, singles, specks.map(Finding::offer_tight_tolerances)].into_iter().flatten().collect()
}

fn finding(
    code: &'static str,
    suspects: Vec<Suspect>,
    verb: &str,
    label: &str,
    advice: &'static str,
) -> Option<Finding> {
    let Suspect { size, meant, .. } = suspects.first()?;
    let others = if suspects.len() > 1 {
        format!(", and likewise {}", counted(suspects.len() - 1, "other number"))
    } else {
        String::new()
    };
    let size = crate::model::Amount::from(*size).to_literal();
    let targets = || suspects.iter().flat_map(|suspect| &suspect.targets);
    let variables = targets().filter(|target| target.row().is_none()).filter_map(|target| target.column());
    let mut finding = Finding::new(code, format!("{size} {verb} {meant}{others}."), advice)
        .at(targets().filter_map(|target| target.row()), variables);
    finding.remedies.push((
        label.to_owned(),
        Cure::Numbers(suspects.into_iter().map(|suspect| (suspect.size, suspect.meant)).collect()),
    ));
    Some(finding)
}
