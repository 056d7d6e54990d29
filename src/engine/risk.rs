//! The `risk` and `regress` analyses, on a table of data.

use super::options::names_in;
use super::report::{Answer, Distribution, Named, OtherFit, RegressReport, RiskPlots, RiskReport, Status};
use super::{Error, Job, Report};
use crate::analysis::risk::regression::{Fit, Problem, Standing};
use crate::analysis::risk::{Profile, Sample};
use crate::geometry::ticks::round_step;
use crate::linalg::small::largest_magnitude;
use crate::model::Interval;
use crate::model::number::{tidy_against, trimmed};
use crate::model::quadrangle::{NAMED, Quadrangle};
use crate::notation::columns::Data;
use crate::notation::did_you_mean;
use std::rc::Rc;

const MOST_FACTORS: usize = 200;
const MOST_PLOTTED: usize = 1500;
/// The worst-case weights are listed unasked up to this many rows.
const MOST_WEIGHTS: usize = 1000;
/// How far typed probabilities may be from adding up to 1 without a warning.
const TYPED_PROBABILITY: f64 = 1e-6;
/// A histogram spans at least this share of its values' size, so that its bins' ends differ.
const NARROWEST: f64 = 1e-10;

/// The formula that the options spell. A bare name takes its arguments from the other options.
fn formula(name: &str, job: &Job) -> Result<(String, Quadrangle), Error> {
    let list = |option: &str| {
        job.options
            .text(option)
            .unwrap_or("")
            .split(',')
            .map(str::trim)
            .filter(|item| !item.is_empty())
            .collect::<Vec<_>>()
    };
    let formula = match NAMED.iter().find(|named| named.0 == name) {
        None => name.to_owned(),
        Some((_, takes)) => {
            let (levels, weights, even) =
                (list("alpha"), list("weights"), (1.0 / list("alpha").len() as f64).to_string());
            let arguments: Vec<&str> = match name {
                "mixed-quantile" if !weights.is_empty() && weights.len() != levels.len() => {
                    return Err(Error::new(format!(
                        "`alpha` has {} levels and `weights` has {}; give one weight for each level",
                        levels.len(),
                        weights.len()
                    )));
                }
                "mixed-quantile" => levels
                    .iter()
                    .enumerate()
                    .flat_map(|(place, &level)| [weights.get(place).copied().unwrap_or(&even), level])
                    .collect(),
                _ => takes.iter().flat_map(|option| list(option)).collect(),
            };
            let plain =
                if arguments.is_empty() { name.to_owned() } else { format!("{name}({})", arguments.join(", ")) };
            let factor = job.options.number("lambda");
            if takes.contains(&"lambda") || factor == 1.0 { plain } else { format!("scale({factor}, {plain})") }
        }
    };
    Quadrangle::parse(&formula).map(|quadrangle| (formula, quadrangle)).map_err(Error::new)
}

struct Table<'a> {
    data: &'a Data<'a>,
    job: &'a Job<'a>,
    /// The columns of the loss, the probabilities and the groups.
    loss: usize,
    special: [Option<usize>; 2],
    warnings: Vec<String>,
}

impl<'a> Table<'a> {
    fn new(data: &'a Data<'a>, job: &'a Job) -> Result<Self, Error> {
        let mut table = Self { data, job, loss: 0, special: [None; 2], warnings: job.warnings.clone() };
        let given = |option: &str| job.options.text(option).map(|name| table.column(name)).transpose();
        let special = [given("probabilities")?.or(data.find("probability")), given("groups")?.or(data.find("group"))];
        let first = (0..data.columns.len())
            .find(|&column| data.columns[column].is_numeric() && !special.contains(&Some(column)));
        table.loss = given("column")?.or(first).ok_or_else(|| {
            Error::new("the table has no column of numbers; check its separator and its decimal marks")
        })?;
        table.special = special.map(|column| column.filter(|&column| column != table.loss));
        if job.options.text("column").is_none() && table.loss_numbers_the_rows() {
            let name = &data.columns[table.loss].name;
            table.warnings.push(format!("`{name}` seems only to number the rows; set `column` to measure another"));
        }
        Ok(table)
    }

    fn loss_numbers_the_rows(&self) -> bool {
        let counts = |values: Vec<f64>| values.len() >= 8 && values.windows(2).all(|pair| pair[1] == pair[0] + 1.0);
        self.data.columns.iter().filter(|column| column.is_numeric()).count() > 1
            && self.data.numbers(self.loss).is_ok_and(counts)
    }

    fn column(&self, name: &str) -> Result<usize, Error> {
        let names = || self.data.columns.iter().map(|column| &column.name[..]);
        let remedy =
            || did_you_mean(name, names(), &format!("it has {}", super::prose::listing(names().map(str::to_owned), 8)));
        self.data.find(name).ok_or_else(|| Error::new(format!("the table has no column `{name}`; {}", remedy())))
    }

    fn numbers(&self, column: usize) -> Result<Vec<f64>, Error> {
        self.data.numbers(column).map_err(|fault| Error::at(self.job.text, vec![fault]))
    }

    fn sample(&mut self, needs_groups: bool) -> Result<Sample, Error> {
        let weights = self.special[0]
            .map(|column| self.data.weights(column))
            .transpose()
            .map_err(|fault| Error::at(self.job.text, vec![fault]))?;
        if let Some(total) = weights
            .as_ref()
            .map(|weights| weights.iter().sum::<f64>())
            .filter(|total| (total - 1.0).abs() > TYPED_PROBABILITY)
        {
            self.warnings.push(format!(
                "the probabilities add up to {}, and are divided by that",
                crate::model::number::show(total)
            ));
        }
        let groups = match self.special[1] {
            None if needs_groups => {
                return Err(Error::new(
                    "the distributed worst case needs groups of rows; name their column in `groups`",
                ));
            }
            column => {
                column.filter(|_| needs_groups).map(|column| self.data.columns[column].groups()).unwrap_or_default()
            }
        };
        Ok(Sample::new(self.numbers(self.loss)?, &weights.unwrap_or(vec![1.0; self.data.row_count()]), groups))
    }
}

pub(super) fn worst_case_weights(sample: &Sample, profile: &Profile) -> Vec<f64> {
    let weigh = |(&probability, tilt): (&f64, f64)| if probability > 0.0 { probability * (1.0 + tilt) } else { 0.0 };
    sample.probabilities.iter().zip(profile.tilts()).map(weigh).collect()
}

pub(super) fn distribution(sample: &Sample, worst_case: &[f64]) -> Distribution {
    let (least, greatest) = (sample.least().0, sample.greatest().0);
    let span = match greatest - least {
        span if span > NARROWEST * sample.size() => span,
        // One value, drawn as a narrow bar.
        _ => 1e-6 * if greatest == 0.0 { 1.0 } else { greatest.abs() },
    };
    let width = round_step(span / (2.5 * (sample.values.len() as f64).cbrt()).clamp(12.0, 70.0) / 1.5);
    let first = (least / width).floor();
    let count = ((greatest / width).floor() - first) as usize + 1;
    let bins =
        |weights: &[f64]| {
            let mut bins = vec![0.0; count];
            sample.values.iter().zip(weights).for_each(|(value, weight)| {
                bins[(((value / width).floor() - first) as usize).min(count - 1)] += weight
            });
            bins
        };
    let shown = sample.atoms.iter().step_by(sample.atoms.len().div_ceil(300)).map(|atom| atom.0).chain([greatest]);
    Distribution {
        range: Interval::new(first, first + count as f64).scaled(width),
        probabilities: bins(&sample.probabilities),
        worst_case: bins(worst_case),
        cumulative: shown.map(|value| [value, 1.0 - sample.probability_above(value)]).collect(),
    }
}

/// On a thinned sample, which is the same to the eye.
fn trade_off(quadrangle: &Quadrangle, sample: &Sample, statistic: Interval) -> Vec<[f64; 2]> {
    let profile =
        Profile::new(quadrangle, &Rc::new(sample.thinned(if quadrangle.basics().len() > 1 { 300 } else { 2000 })));
    let reach = [2.0 * sample.variance.sqrt(), sample.size()].into_iter().find(|&reach| reach > 0.0).unwrap_or(1.0);
    let levels = (0..=40).map(|step| reach * f64::from(step) / 40.0);
    let levels = levels
        .clone()
        .rev()
        .map(|distance| statistic.low - distance)
        .chain(levels.map(|distance| statistic.high + distance));
    levels.map(|level| [level, sample.mean + profile.error(level)]).filter(|point| point[1].is_finite()).collect()
}

pub(super) fn risk(data: &Data, job: &Job) -> Result<Report, Error> {
    let ((formula, quadrangle), mut table) =
        (formula(job.options.text("quadrangle").unwrap_or_default(), job)?, Table::new(data, job)?);
    let sample = Rc::new(table.sample(quadrangle.needs_groups())?);
    let profile = Profile::new(&quadrangle, &sample);
    let (statistic, deviation, error, weights) =
        (profile.statistic(), profile.deviation(), profile.error(0.0), worst_case_weights(&sample, &profile));
    let reweighed: f64 = weights.iter().zip(&sample.values).map(|(weight, value)| weight * (value - sample.mean)).sum();
    if error.is_infinite() && quadrangle.basics().contains(&&Quadrangle::LogExp) {
        table.warnings.push(
            "regret and error are too large to hold; `stretch(100, log-exp)` measures the loss in hundreds".to_owned(),
        );
    }

    let tidy = |value: f64| tidy_against(value, sample.size());
    let report = RiskReport {
        column: data.columns[table.loss].name.clone(),
        quadrangle: formula,
        scenarios: data.row_count(),
        mean: tidy(sample.mean),
        statistic: Interval::new(tidy(statistic.low), tidy(statistic.high)),
        risk: tidy(sample.mean + deviation),
        deviation: trimmed(deviation),
        regret: tidy(sample.mean + error),
        error: trimmed(error),
        coherent: quadrangle.is_monotonic() && quadrangle.is_homogeneous(),
        monotonic: quadrangle.is_monotonic(),
        positively_homogeneous: quadrangle.is_homogeneous(),
        penalty: if quadrangle.is_homogeneous() {
            0.0
        } else {
            tidy_against((reweighed - deviation).max(0.0), deviation)
        },
        plots: job.options.is_on("plots").then(|| RiskPlots {
            distribution: distribution(&sample, &weights),
            trade_off: trade_off(&quadrangle, &sample, statistic),
        }),
        weights: job.options.switch("envelope").unwrap_or(weights.len() <= MOST_WEIGHTS).then_some(weights),
        warnings: table.warnings,
    };
    Ok(Answer::Risk(Box::new(report)).into())
}

pub(super) fn regress(data: &Data, job: &Job) -> Result<Report, Error> {
    let names = job.options.text("quadrangle").into_iter().chain(names_in(job.options.text("compare").unwrap_or("")));
    let (formulas, mut table) =
        (names.map(|name| formula(name, job)).collect::<Result<Vec<_>, _>>()?, Table::new(data, job)?);
    let is_factor = |column: &usize| {
        data.columns[*column].is_numeric() && *column != table.loss && !table.special.contains(&Some(*column))
    };
    let columns: Vec<usize> = match job.options.text("factors") {
        Some(list) => names_in(list).map(|name| table.column(name)).collect::<Result<_, _>>()?,
        None => (0..data.columns.len()).filter(is_factor).collect(),
    };
    if columns.len() > MOST_FACTORS {
        return Err(Error::new(format!("a regression takes up to {MOST_FACTORS} factors; name fewer in `factors`")));
    }
    let (factors, name) =
        (columns.iter().map(|&column| table.numbers(column)).collect::<Result<Vec<_>, _>>()?, |factor: usize| {
            &data.columns[columns[factor]].name
        });
    let sample = table.sample(formulas.iter().any(|formula| formula.1.needs_groups()))?;
    let problem = Problem::new(&sample, &factors, job.budget.with_grace())
        .ok_or_else(|| Error::new("time ran out before the first fit; raise the time limit, or take fewer factors"))?;
    table.warnings.extend(problem.dependent.iter().map(|&factor| {
        format!("the factor {} follows from the earlier ones and a constant, so it gets 0", name(factor))
    }));

    let fits: Vec<Fit> = formulas.iter().map(|formula| problem.fit(&formula.1, job.budget)).collect();
    table.warnings.extend(formulas.iter().zip(&fits).filter_map(|((formula, _), fit)| match fit.standing {
        Standing::Best => None,
        Standing::OutOfTime => Some(format!("the fit for {formula} may not be the best, as time ran out")),
        Standing::Unconfirmed => {
            Some(format!("unconfirmed: the fit for {formula} may not be the best, as no checked bound meets its error"))
        }
    }));

    // Each number is tidied beside one of its own unit.
    let named = |values: &[f64], sizes: &[f64]| -> Named<f64> {
        let tidied = values.iter().zip(sizes).map(|(&value, &size)| tidy_against(value, size));
        tidied.enumerate().map(|(factor, value)| (name(factor).clone(), value)).collect()
    };
    let natural = problem.natural_coefficients();
    let spread = sample.variance.sqrt();
    let tidy_error = |error: f64| tidy_against(error, spread.min(spread * spread));
    let other = |fit: &Fit| OtherFit {
        error: tidy_error(fit.error),
        intercept: tidy_against(fit.intercept, sample.size()),
        coefficients: named(&fit.coefficients, &natural),
    };
    let rows =
        (0..data.row_count()).step_by(data.row_count().div_ceil(MOST_PLOTTED)).filter(|_| job.options.is_on("plots"));
    let OtherFit { error, intercept, coefficients } = other(&fits[0]);
    let report = RegressReport {
        column: data.columns[table.loss].name.clone(),
        quadrangle: formulas[0].0.clone(),
        scenarios: data.row_count(),
        status: if fits[0].standing == Standing::Best { Status::Optimal } else { Status::Limit },
        error,
        bound: fits[0].bound.map(tidy_error),
        intercept,
        coefficients,
        others: formulas
            .iter()
            .zip(&fits)
            .skip(1)
            .filter(|found| found.0.0 != formulas[0].0)
            .map(|(formula, fit)| (formula.0.clone(), other(fit)))
            .collect(),
        means: named(&problem.means, &Vec::from_iter(factors.iter().map(|factor| largest_magnitude(factor)))),
        points: rows.map(|row| factors.iter().chain([&sample.values]).map(|column| column[row]).collect()).collect(),
        warnings: table.warnings,
    };
    Ok(Answer::Regress(Box::new(report)).into())
}
