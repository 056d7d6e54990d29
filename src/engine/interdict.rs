//! The `interdict` and `grid` analyses.

use super::options::{Options, names_in};
use super::report::{Answer, ConvertReport, Drawings, InterdictReport, Named, PlanReport, Status, StrategyReport};
use super::{Error, Job, Report};
use crate::analysis::interdiction::{Adversary, Ambiguity, Flows, Game, Outcome, Pricing, Strategy};
use crate::analysis::risk::{Profile, Sample};
use crate::formats::{Format, network};
use crate::linalg::small::add_scaled;
use crate::lp::{self, Budget};
use crate::model::Network;
use crate::model::number::{show, tidy, tidy_against, trimmed};
use crate::model::quadrangle::Quadrangle;
use crate::notation::columns::Data;
use crate::notation::did_you_mean;

/// The flows on the arcs are given for a strategy's likeliest plans, up to this many numbers.
const MOST_ARC_FLOWS: usize = 1_000_000;
const SWEEP_POINTS: u32 = 10;
/// A simulation goes on into the time of grace until it has this many scenarios.
const LEAST_DRAWS: usize = 100;
/// How far typed probabilities may be from adding up to 1.
const TYPED_PROBABILITY: f64 = 1e-6;
/// Beyond the gap, the share of a value that round-off may put between it and its bound.
const ROUND_OFF: f64 = 1e-10;
/// Probabilities that differ by less than this are equal, and so are flows that differ by this share of themselves.
const TIE: f64 = 1e-9;
/// A thinner tail than this leaves is lost in the round-off of the probabilities.
const HIGHEST_LEVEL: f64 = 1.0 - 1e-6;
/// A gap of 0 means this share of the value.
const LEAST_GAP: f64 = 1e-8;
const UNCONFIRMED: &str =
    "unconfirmed: round-off kept the bounds from meeting the values; bring the capacities closer in size";

/// Why there is not even a first strategy to report.
fn unjudged(status: lp::Status) -> Error {
    Error::new(match status {
        lp::Status::Interrupted => "time ran out before the first strategy was judged; raise the time limit",
        _ => "round-off kept the solver from an answer that it could confirm; bring the spreads closer in size",
    })
}

pub(super) fn grid(options: &Options) -> Result<Report, Error> {
    let [rows, columns, scenarios, seed] =
        ["rows", "columns", "scenarios", "seed"].map(|name| options.number(name) as usize);
    if rows * columns * scenarios > 1_000_000 {
        return Err(Error::new("this grid has over a million capacities; take fewer rows, columns or scenarios"));
    }
    Ok(Answer::Convert(ConvertReport {
        format: Format::Table,
        text: network::grid(rows, columns, scenarios, seed as u64),
        warnings: Vec::new(),
    })
    .into())
}

fn share(written: &str) -> Option<f64> {
    let (above, below) = written.split_once('/').unwrap_or((written, "1"));
    Some(above.trim().parse::<f64>().ok()? / below.trim().parse::<f64>().ok()?)
        .filter(|share| (0.0..=1e6).contains(share))
}

/// One number for all scenarios, or one for each.
fn by_scenario(name: &str, written: &str, count: usize) -> Result<Vec<f64>, Error> {
    match written.split([',', ';']).map(share).collect::<Option<Vec<f64>>>() {
        Some(numbers) if numbers.len() == count => Ok(numbers),
        Some(numbers) if numbers.len() == 1 => Ok(vec![numbers[0]; count]),
        _ => Err(Error::new(format!(
            "option `{name}` cannot be `{written}`; give {count} numbers of at least 0, with commas between, or one for all"
        ))),
    }
}

fn adding_to_one(what: &str, shares: Vec<f64>) -> Result<Vec<f64>, Error> {
    let total: f64 = shares.iter().sum();
    match (total - 1.0).abs() <= TYPED_PROBABILITY {
        true => Ok(shares.into_iter().map(|share| share / total).collect()),
        false => Err(Error::new(format!(
            "{what} add up to {}; they must add up to 1, and may be fractions such as 1/3",
            show(total)
        ))),
    }
}

fn game<'a>(network: &'a Network, options: &Options) -> Result<Game<'a>, Error> {
    let node = |role: &str| {
        let name = options.text(role).unwrap_or_default();
        let remedy = || {
            did_you_mean(
                name,
                network.nodes.iter().map(String::as_str),
                &format!("set `{role}` to one of {}", super::prose::listing(network.nodes.iter().cloned(), 8)),
            )
        };
        network
            .node(name)
            .ok_or_else(|| Error::new(format!("the {role} `{name}` is no node of the network; {}", remedy())))
    };
    let (source, sink, count) = (node("source")?, node("sink")?, network.scenarios.len());
    let (budget, level) = (options.number("budget"), options.number("alpha"));
    let faults = [
        (source == sink, "the source and the sink are one node; choose two"),
        (budget.fract() != 0.0, "the budget counts arcs; give a whole number"),
        (level > HIGHEST_LEVEL, "`alpha` must be at least 0 and below 1; for the worst case alone, take 0.9999"),
    ];
    if let Some((_, fault)) = faults.iter().find(|fault| fault.0) {
        return Err(Error::new(*fault));
    }
    let reference = match options.text("reference") {
        Some(list) => adding_to_one("the reference probabilities", by_scenario("reference", list, count)?)?,
        None => vec![1.0 / count as f64; count],
    };
    Ok(Game {
        network,
        source,
        sink,
        budget: (budget as usize).min(network.arcs.len()),
        level,
        ambiguity: Ambiguity {
            reference,
            spread: by_scenario("spread", options.text("spread").unwrap_or_default(), count)?,
            gamma: options.number("gamma"),
        },
        pricing: if options.text("pricer") == Some("milp") { Pricing::Milp } else { Pricing::Flows },
        flows: Flows::new(network, source, sink),
        precision: 0.25 * options.number("gap").max(LEAST_GAP),
        pool: Default::default(),
    })
}

/// Reads `0.5: a + b; 0.5: c`.
fn given_strategy(game: &mut Game, written: &str, budget: Budget) -> Result<Strategy, Error> {
    let (mut plans, mut shares) = (Vec::new(), Vec::new());
    for part in names_in(written) {
        let (chance, arcs) =
            part.split_once(':').and_then(|(chance, arcs)| Some((share(chance)?, arcs))).unwrap_or((1.0, part));
        let arc = |name: &str| {
            let (name, known) = (name.trim().replace("->", "→"), &game.network.arc_names);
            let remedy = || {
                did_you_mean(
                    &name,
                    known.iter().map(String::as_str),
                    "write a strategy as `0.5: s->a + s->b; 0.5: a->t`",
                )
            };
            known
                .iter()
                .position(|other| *other == name)
                .ok_or_else(|| Error::new(format!("no arc `{name}`; {}", remedy())))
        };
        let plan: std::collections::BTreeSet<usize> = arcs.split('+').map(arc).collect::<Result<_, _>>()?;
        if plan.len() > game.budget {
            return Err(Error::new(format!(
                "the plan `{}` removes more arcs than the budget allows; shorten it",
                arcs.trim()
            )));
        }
        plans.push(game.learn(plan.into_iter().collect(), budget).map_err(unjudged)?);
        shares.push(chance);
    }
    let mixture = plans.into_iter().zip(adding_to_one("the strategy's probabilities", shares)?).collect();
    game.judge(mixture, budget).map_err(unjudged)
}

struct Teller<'a> {
    job: &'a Job<'a>,
}

impl Teller<'_> {
    fn named(&self, game: &Game, probabilities: &[f64]) -> Named<f64> {
        game.network.scenarios.iter().cloned().zip(probabilities.iter().copied().map(tidy)).collect()
    }

    fn strategy(
        &self,
        game: &Game,
        Strategy { mixture, worst }: &Strategy,
        bound: Option<f64>,
        in_full: bool,
    ) -> StrategyReport {
        let network = game.network;
        let budget = self.job.budget.with_grace();
        let (mut mixture, mut flows, mut mean) =
            (mixture.clone(), Flows::new(network, game.source, game.sink), vec![0.0; network.scenarios.len()]);
        mixture.sort_by(|a, b| b.1.total_cmp(&a.1));
        let detailed = if in_full && self.job.options.is_on("flows") {
            MOST_ARC_FLOWS / (network.arcs.len() * network.scenarios.len())
        } else {
            0
        };
        let mut plans = Vec::new();
        for ((plan, values), share) in
            mixture.iter().filter_map(|&(plan, share)| Some((game.pool.get_index(plan)?, share)))
        {
            add_scaled(&mut mean, share, values);
            let arcs = plan.iter().map(|&arc| network.arc_names[arc].clone()).collect();
            let mut report = PlanReport {
                probability: tidy(share),
                arcs,
                flows: values.iter().copied().map(trimmed).collect(),
                arc_flows: Vec::new(),
                cuts: Vec::new(),
            };
            for capacities in network.capacities.iter().filter(|_| plans.len() < detailed) {
                let Ok(total) = flows.without(capacities, plan, budget) else {
                    report.arc_flows.clear();
                    report.cuts.clear();
                    break;
                };
                report.arc_flows.push((0..network.arcs.len()).map(|arc| tidy_against(flows.on(arc), total)).collect());
                report.cuts.push((0..network.arcs.len()).filter(|&arc| flows.is_cut(arc)).collect());
            }
            plans.push(report);
        }

        let averaged = match mixture.len() {
            1 => worst.value,
            _ => {
                Adversary::new(&game.ambiguity, game.level, &[1.0]).worst(&mean, budget).map_or(f64::NAN, |it| it.value)
            }
        };
        StrategyReport {
            value: trimmed(worst.value),
            bound: bound.map(|bound| trimmed(bound.min(worst.value))),
            threshold: tidy_against(worst.threshold, worst.value),
            plan: plans.first().map(|plan: &PlanReport| plan.arcs.clone()).unwrap_or_default(),
            plans,
            worst_distribution: self.named(game, &worst.distribution),
            averaged: trimmed(averaged),
            out_of_sample: None,
        }
    }

    fn report(&self, game: &Game, outcome: &Outcome, is_final: bool) -> InterdictReport {
        let [randomized, deterministic] = [(&outcome.randomized, 0), (&outcome.deterministic, 1)]
            .map(|(strategy, side)| self.strategy(game, strategy, Some(outcome.bounds[side]), is_final));
        let is_closed = [&randomized, &deterministic]
            .iter()
            .all(|strategy| strategy.bound >= Some(strategy.value * (1.0 - 4.0 * game.precision - ROUND_OFF)));
        let doubt = (is_final && !is_closed && !outcome.is_interrupted).then(|| UNCONFIRMED.to_owned());
        InterdictReport {
            status: if is_closed { Status::Optimal } else { Status::Limit },
            alpha: game.level,
            value_of_randomization: if randomized.value > 0.0 {
                tidy(deterministic.value / randomized.value - 1.0).max(0.0)
            } else {
                0.0
            },
            randomized,
            deterministic,
            given: None,
            dominates_given: None,
            reference: self.named(game, &game.ambiguity.reference),
            sweep: Vec::new(),
            nodes: outcome.record.log.len(),
            warnings: self.job.warnings.iter().cloned().chain(doubt).collect(),
        }
    }

    fn drawn(&self, report: InterdictReport, outcome: &Outcome) -> Report {
        let mut record = outcome.record.clone();
        for node in &mut record.tree.nodes {
            let ends = node
                .values
                .iter_mut()
                .chain(&mut node.bound)
                .chain(node.branch.iter_mut().map(|branch| &mut branch.value));
            ends.for_each(|value| *value = trimmed(*value));
        }
        Report {
            answer: Answer::Interdict(Box::new(report)),
            drawings: Drawings { record: Some(record), ..Drawings::default() },
        }
    }

    /// Both strategies meet the same draws.
    fn simulate(&self, game: &mut Game, outcome: &Outcome, report: &mut InterdictReport) {
        let (wanted, random) = (
            self.job.options.number("simulate") as usize,
            &mut fastrand::Rng::with_seed(self.job.options.number("seed") as u64 ^ 0x5EED),
        );
        let (strategies, mut samples, mut count) =
            ([&outcome.randomized, &outcome.deterministic], [const { (Vec::new(), Vec::new()) }; 2], 0);
        let grace = self.job.budget.with_grace();
        while count < wanted && !(if count < LEAST_DRAWS { grace } else { self.job.budget }).is_spent() {
            let capacities = game.network.draw(random);
            let mut drawn = Vec::new();
            for (side, strategy) in strategies.iter().enumerate() {
                for ((plan, _), share) in
                    strategy.mixture.iter().filter_map(|&(plan, share)| Some((game.pool.get_index(plan)?, share)))
                {
                    drawn.push(game.flows.without(&capacities, plan, grace).map(|flow| (side, flow, share)));
                }
            }
            let Ok(drawn) = drawn.into_iter().collect::<Result<Vec<_>, _>>() else { break };
            for (side, flow, share) in drawn {
                samples[side].0.push(flow);
                samples[side].1.push(share);
            }
            count += 1;
        }
        for (strategy, (flows, weights)) in
            [&mut report.randomized, &mut report.deterministic].into_iter().zip(samples).filter(|_| count > 0)
        {
            let sample = std::rc::Rc::new(Sample::new(flows, &weights, Vec::new()));
            strategy.out_of_sample =
                Some(sample.mean + Profile::new(&Quadrangle::Quantile(game.level), &sample).deviation());
        }
        report.warnings.extend(
            (count < wanted).then(|| format!("time ran out after {count} of the {wanted} simulated scenarios")),
        );
    }
}

fn dominates(better: &[(f64, f64)], worse: &[(f64, f64)]) -> bool {
    let above = |outcomes: &[(f64, f64)], flow: f64| {
        outcomes.iter().filter(|outcome| outcome.0 > flow * (1.0 + TIE)).map(|outcome| outcome.1).sum::<f64>()
    };
    let leads = || better.iter().chain(worse).map(|&(flow, _)| above(worse, flow) - above(better, flow));
    leads().all(|lead| lead >= -TIE) && leads().any(|lead| lead > TIE)
}

pub(super) fn run(data: &Data, job: &Job) -> Result<Report, Error> {
    let options = &job.options;
    let network = network::read(job.text, data).map_err(|fault| Error::at(job.text, vec![fault]))?;
    if options.number("simulate") > 0.0 && network.loadings.is_empty() {
        return Err(Error::new(
            "a simulation needs the factor model; add columns `factor1`, `factor2` and so on, as `grid` does",
        ));
    }

    let mut game = game(&network, options)?;
    let teller = Teller { job };
    let given = options.text("strategy").map(|written| given_strategy(&mut game, written, job.budget.with_grace()));
    let given = given.transpose()?;
    let gap = 4.0 * game.precision;
    let observe = &mut |game: &Game, outcome: &Outcome| {
        job.progress(|| teller.drawn(teller.report(game, outcome, false), outcome))
    };
    let outcome = game.solve(gap, job.budget, observe).map_err(unjudged)?;

    let mut report = teller.report(&game, &outcome, true);
    report.given = given.map(|given| teller.strategy(&game, &given, None, true));
    report.dominates_given = report
        .given
        .as_ref()
        .map(|given| dominates(&report.randomized.outcomes(&report.reference), &given.outcomes(&report.reference)));
    teller.simulate(&mut game, &outcome, &mut report);

    // Past this Γ the set grows no more.
    let least_spread =
        game.ambiguity.spread.iter().copied().filter(|&spread| spread > 0.0).fold(f64::INFINITY, f64::min);
    let widest = (2.0 / least_spread).min(network.scenarios.len() as f64);
    for step in (0..=SWEEP_POINTS).filter(|_| options.is_on("sweep")) {
        job.progress(|| teller.drawn(report.clone(), &outcome));
        game.ambiguity.gamma = tidy(widest * f64::from(step) / f64::from(SWEEP_POINTS));
        let swept = game.solve(gap, job.budget, &mut |_, _| {}).map(|swept| teller.report(&game, &swept, false));
        let Ok(InterdictReport { status: Status::Optimal, randomized, deterministic, .. }) = swept else {
            let cause = if job.budget.is_spent() { "time" } else { "time or accuracy" };
            report.warnings.push(format!("{cause} ran out at Γ = {} in the sweep", show(game.ambiguity.gamma)));
            break;
        };
        report.sweep.push([game.ambiguity.gamma, randomized.value, deterministic.value]);
    }
    Ok(teller.drawn(report, &outcome))
}
