//! The coordinator of El Tonbari's consensus Dantzig-Wolfe: ADMM on the master's dual, with no master.

use super::agent::{Ask, Disclosure, Say, Terms};
use super::block::{Block, Region};
use super::team::{Halt, Team, ending};
use super::{Coupled, Observer, Outcome};
use crate::linalg::small::{largest_magnitude, norm, scaled};
use crate::lp::Status;
use crate::model::decomposition::{Agreement, Exchange, Verdict};

/// For both residuals, in units that make targets and prices about 1. So are the penalty and the cap on the prices.
const FIRST_TOLERANCE: f64 = 0.1;
const LEAST_TOLERANCE: f64 = 1e-11;
/// The penalty changes when one residual is this many times the other.
const IMBALANCE: f64 = 10.0;
const LEAST_PENALTY: f64 = 1e-6;
const MOST_PENALTY: f64 = 1e9;
const FIRST_CAP: f64 = 100.0;
const MOST_CAP: f64 = 1e8;
/// A price within this share of the cap is held by it.
const AT_CAP: f64 = 1e-6;
/// Earnings that fall short of the targets' worth by this share of it, or of 1, suggest that the model is infeasible.
const SHORTFALL: f64 = 1e-7;
/// After this many iterations the agents look for columns, agreed or not.
const LONGEST_ROUND: usize = 200;
/// What is recorded.
const MOST_EXCHANGES: usize = 600;
const MOST_AGENTS: usize = 16;
const MOST_ROWS: usize = 12;

struct Coordinator<'a> {
    coupled: &'a Coupled,
    agents: &'a [Block],
    common: Vec<f64>,
    /// The agents' multipliers, added up. It is 0 but for round-off, unless an iteration broke off.
    multipliers: Vec<f64>,
    /// By link: how far the agents' mixtures miss it, as the last change of the prices shows.
    misses: Vec<f64>,
    penalty: f64,
    /// The iteration from which the penalty may change again.
    settled: usize,
    cap: f64,
    is_capped: bool,
    tolerance: f64,
    bound: f64,
    agreement: Agreement,
    stride: usize,
    outcome: Outcome,
}

impl Coordinator<'_> {
    /// Whether both residuals are within the tolerance.
    async fn iterate(&mut self, team: &mut Team<'_>) -> Result<bool, Halt> {
        let says = team.ask(Ask::Prices { common: self.common.clone(), penalty: self.penalty, cap: self.cap }).await?;
        let sent: Vec<Vec<f64>> =
            says.into_iter().filter_map(|say| if let Say::Prices(own) = say { own } else { None }).collect();
        let (count, penalty) = (self.agents.len() as f64, self.penalty);
        if sent.len() < self.agents.len() {
            for (link, total) in self.multipliers.iter_mut().enumerate() {
                *total -= sent.iter().map(|own| penalty * (self.common[link] - own[link])).sum::<f64>();
            }
            return self.raise_cap().map(|()| false);
        }
        for (link, price) in self.common.iter_mut().enumerate() {
            let total =
                sent.iter().map(|own| own[link]).sum::<f64>() + std::mem::take(&mut self.multipliers[link]) / penalty;
            self.misses[link] = penalty * (total - count * std::mem::replace(price, total / count));
        }
        let squares =
            sent.iter().flat_map(|own| own.iter().zip(&self.common)).map(|(own, common)| (own - common).powi(2));
        let (primal, dual) = (norm(&self.misses) / count, squares.sum::<f64>().sqrt());
        self.is_capped = sent.iter().any(|own| largest_magnitude(own) >= (1.0 - AT_CAP) * self.cap);
        self.record(&sent, primal, dual);
        self.adapt_penalty(primal, dual);
        match self.penalty < MOST_PENALTY {
            true => Ok(primal <= self.tolerance && dual <= self.tolerance),
            // The agents' rays leave them no prices in common.
            false => self.raise_cap().map(|()| false),
        }
    }

    /// ADMM converges only if the changes die down, so each is followed by a pause that grows with the run.
    fn adapt_penalty(&mut self, primal: f64, dual: f64) {
        let iteration = self.agreement.iterations;
        if iteration >= self.settled && primal.max(dual) > self.tolerance.max(IMBALANCE * primal.min(dual)) {
            self.penalty = if dual > primal { 2.0 * self.penalty } else { (self.penalty / 1.5).max(LEAST_PENALTY) };
            self.settled = iteration + 1 + iteration / 50;
        }
    }

    fn raise_cap(&mut self) -> Result<(), Halt> {
        self.cap *= 10.0;
        if self.cap > MOST_CAP { Err(Halt::Ended(Status::Stalled)) } else { Ok(()) }
    }

    fn record(&mut self, sent: &[Vec<f64>], primal_residual: f64, dual_residual: f64) {
        let Agreement { iterations, exchanges, .. } = &mut self.agreement;
        *iterations += 1;
        // The latest is always there, until a later one takes its place.
        exchanges.pop_if(|last| (last.iteration - 1) % self.stride != 0);
        if exchanges.len() >= MOST_EXCHANGES {
            self.stride *= 2;
            exchanges.retain(|exchange| (exchange.iteration - 1) % self.stride == 0);
        }
        let shown = |prices: &Vec<f64>| self.coupled.prices(prices).into_iter().take(MOST_ROWS).collect();
        exchanges.push(Exchange {
            iteration: *iterations,
            round: self.outcome.rounds.len() + 1,
            primal_residual,
            dual_residual,
            tolerance: self.tolerance,
            penalty: self.penalty,
            prices: shown(&self.common),
            sent: sent.iter().take(MOST_AGENTS).map(shown).collect(),
        });
    }

    fn signed_prices(&self) -> Vec<f64> {
        self.coupled.links.iter().zip(&self.common).map(|(link, &price)| link.signs.nearest(price)).collect()
    }

    /// Whether the agents together cannot earn what the targets are worth, which proves that they cannot meet them.
    async fn proves_infeasible(&self, team: &mut Team<'_>) -> Result<bool, Halt> {
        let common = scaled(&self.signed_prices(), 1.0 / self.cap);
        let worth = self.coupled.worth_of_targets(&common);
        let says = team.ask(Ask::Earnings { common }).await?;
        let earnings: f64 =
            says.iter().map(|say| if let Say::Earnings(most) = say { *most } else { f64::INFINITY }).sum();
        Ok(worth - earnings > SHORTFALL * (1.0 + worth.abs()))
    }

    fn is_accurate(&self, verdicts: &[Verdict], cost: f64, accuracy: f64) -> bool {
        let (coupled, shares) = (self.coupled, verdicts.iter().map(|verdict| (verdict.estimate, verdict.shrink)));
        let bound = self.bound.max(coupled.lagrangian(&self.common, shares));
        // Missing a row can make the mixture look cheaper than the optimum, by the miss times the price.
        let saved: f64 = self.misses.iter().zip(&self.common).map(|(miss, price)| (miss * price).abs()).sum();
        let size = coupled.size_of(cost);
        (cost - bound).abs().max(saved) <= accuracy * size
            && coupled.links.iter().zip(&self.misses).all(|(link, miss)| miss.abs() <= accuracy * link.size)
    }

    async fn run(&mut self, team: &mut Team<'_>, accuracy: f64, observer: Observer<'_>) -> Result<Status, Halt> {
        let coupled = self.coupled;
        while !team.budget.is_spent() {
            let mut has_agreed = false;
            for _ in 0..LONGEST_ROUND {
                has_agreed = self.iterate(team).await?;
                if has_agreed || team.budget.is_spent() {
                    break;
                }
            }

            let common = self.signed_prices();
            let says = team
                .ask(Ask::Column { common: common.clone(), tolerance: self.tolerance.min(0.01 * accuracy) })
                .await?;
            let verdicts: Vec<Verdict> =
                says.into_iter().filter_map(|say| if let Say::Verdict(it) = say { Some(it) } else { None }).collect();
            let cost = verdicts.iter().map(|verdict| verdict.cost).sum();
            let found = coupled.lagrangian(&common, verdicts.iter().map(|it| (it.least, it.shrink)));
            if found >= self.bound {
                self.bound = found;
                self.outcome.duals = coupled.duals(std::iter::empty(), &common);
            }
            self.outcome.close_round(Some(coupled.objective(cost)), coupled.objective(self.bound));

            let unit = coupled.cost_unit;
            let told = |it: &Verdict| Verdict {
                cost: unit * it.cost,
                least: unit * it.least,
                estimate: unit * it.estimate,
                ..*it
            };
            self.agreement.verdicts.push(verdicts.iter().take(MOST_AGENTS).map(told).collect());
            // Lent, since copying the record each round would cost more than the round.
            self.outcome.agreement = Some(std::mem::take(&mut self.agreement));
            observer(&self.outcome);
            self.agreement = self.outcome.agreement.take().unwrap_or_default();

            if verdicts.iter().any(|verdict| verdict.has_new_column) || !has_agreed {
                continue;
            } else if self.is_capped && self.proves_infeasible(team).await? {
                return Ok(Status::Infeasible);
            } else if self.is_capped && self.tolerance <= accuracy {
                self.raise_cap()?;
            } else if !self.is_capped && self.is_accurate(&verdicts, cost, accuracy) {
                return Ok(Status::Optimal);
            } else if self.tolerance <= LEAST_TOLERANCE {
                return Ok(Status::Stalled);
            } else {
                self.tolerance /= 10.0;
            }
        }
        Ok(Status::Interrupted)
    }

    /// Theorems 2 and 3. Their proofs need a bound only on the columns found and on the last prices, so those serve as
    /// `L` and `G`. Theorem 3 is for bounded blocks; a stock becomes one, as no plan needs more rolls than pieces.
    fn state_theorems(&mut self, disclosures: &[Disclosure]) {
        let (coupled, misses) = (self.coupled, self.agents.len() as f64 * self.tolerance);
        let pieces: f64 = coupled.links.iter().map(|link| link.target * link.unit).sum();
        let reach = |(block, columns): (&Block, &Disclosure)| {
            let longest = columns.iter().map(|column| norm(&column.1.values)).fold(0.0, f64::max);
            let frobenius = norm(&Vec::from_iter(block.links.lines().map(|link| norm(link.values))));
            match block.region {
                Region::Roll { .. } => Some(frobenius * longest * pieces),
                Region::Program { .. } => columns.iter().all(|column| !column.1.is_ray).then_some(frobenius * longest),
            }
        };
        let gamma: Option<f64> = self.agents.iter().zip(disclosures).map(reach).sum();
        let paid = coupled.links.len() as f64 * largest_magnitude(&self.common) * misses;
        self.agreement.gap_bound = gamma.map(|gamma| coupled.cost_unit.abs() * (2.0 * gamma * self.tolerance + paid));
        self.agreement.violation_bound = Some(coupled.links.iter().map(|link| misses / link.size).fold(0.0, f64::max));
    }

    async fn conduct(&mut self, team: &mut Team<'_>, accuracy: f64, observer: Observer<'_>) -> Result<Status, Halt> {
        let (coupled, count) = (self.coupled, self.agents.len() as f64);
        let (shares, signs) = coupled.links.iter().map(|link| (link.target / count, link.signs)).unzip();
        team.hire(self.agents, Some(Terms { shares, signs })).await?;
        let status = ending(self.run(team, accuracy, observer).await).map_err(Halt::Lost)?;
        let disclosures = team.disclose().await?;
        let mut cost = 0.0;
        for (block, columns) in disclosures.iter().enumerate() {
            cost += columns.iter().map(|(_, column, weight)| weight * column.cost).sum::<f64>();
            self.outcome
                .arrivals
                .extend(columns.iter().map(|(round, column, weight)| coupled.arrival(*round, block, column, *weight)));
        }
        self.outcome.arrivals.sort_by_key(|arrival| arrival.round);
        (self.outcome.objective, self.outcome.prices) =
            (Some(coupled.objective(cost)), coupled.prices(&self.signed_prices()));
        self.outcome.points = coupled.mixtures(&self.outcome.arrivals);
        if status == Status::Optimal {
            self.state_theorems(&disclosures);
        }
        Ok(status)
    }
}

/// Stops once the gap and the violation are both within `accuracy`. The error tells of a lost worker.
pub async fn solve(
    coupled: &Coupled,
    accuracy: f64,
    team: &mut Team<'_>,
    observer: Observer<'_>,
) -> Result<Outcome, String> {
    let has_rest = coupled.blocks.last().is_some_and(|rest| rest.width() > 0);
    let zeros = vec![0.0; coupled.links.len()];
    let mut coordinator = Coordinator {
        coupled,
        agents: &coupled.blocks[..coupled.blocks.len() - usize::from(!has_rest)],
        common: zeros.clone(),
        multipliers: zeros.clone(),
        misses: zeros,
        penalty: 1.0,
        settled: 0,
        cap: FIRST_CAP,
        is_capped: false,
        tolerance: FIRST_TOLERANCE,
        bound: f64::NEG_INFINITY,
        agreement: Agreement::default(),
        stride: 1,
        outcome: Outcome::default(),
    };
    let status = ending(coordinator.conduct(team, accuracy, observer).await)?;
    coordinator.outcome.end(status);
    Ok(Outcome { agreement: Some(coordinator.agreement), ..coordinator.outcome })
}
