//! An agent of the consensus method. It holds one block and its columns. While the method runs it hears only `Ask` and
//! tells only `Say`, which hold dual vectors and the scalars needed to stop.

use super::block::{Column, Pricer};
use super::nonzeros;
use super::projection::Projection;
use crate::linalg::small::norm;
use crate::lp::{Budget, Status};
use crate::model::Interval;
use crate::model::decomposition::Verdict;
use serde::{Deserialize, Serialize};

/// What all agents know of the linking rows.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Terms {
    /// The targets, divided by the number of agents.
    pub shares: Vec<f64>,
    pub signs: Vec<Interval>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub enum Ask {
    /// For its own prices, near the common ones and no larger than `cap`.
    Prices { common: Vec<f64>, penalty: f64, cap: f64 },
    /// To look for a better column.
    Column { common: Vec<f64>, tolerance: f64 },
    /// For the most that it can earn, costs aside.
    Earnings { common: Vec<f64> },
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub enum Say {
    /// `None` if its rays allow none within the cap.
    Prices(Option<Vec<f64>>),
    Verdict(Verdict),
    Earnings(f64),
}

/// Given once the method has ended: each column with its round and its weight.
pub type Disclosure = Vec<(usize, Column, f64)>;

pub struct Agent {
    pricer: Pricer,
    terms: Terms,
    projection: Projection,
    /// With its round, and its place in the projection.
    columns: Vec<(usize, Column, usize)>,
    /// The places of the rays that hold the prices within the cap.
    caps: Vec<usize>,
    round: usize,
    multipliers: Vec<f64>,
    /// Its last prices, and the penalty that they were found with.
    own: (Vec<f64>, f64),
    level: f64,
}

impl Agent {
    pub fn new(pricer: Pricer, columns: Vec<Column>, terms: &Terms) -> Self {
        let zeros = vec![0.0; terms.shares.len()];
        let mut agent = Self {
            pricer,
            terms: terms.clone(),
            projection: Projection::default(),
            columns: Vec::new(),
            caps: Vec::new(),
            round: 0,
            multipliers: zeros.clone(),
            own: (zeros, 0.0),
            level: 0.0,
        };
        columns.into_iter().for_each(|column| agent.keep(column));
        for (link, signs) in terms.signs.iter().enumerate() {
            for (sign, end) in [(-1.0, signs.low), (1.0, signs.high)] {
                agent.caps.extend(end.is_infinite().then_some(agent.projection.costs.len()));
                agent.projection.add(vec![(link, sign)], 0.0, true);
            }
        }
        agent
    }

    fn keep(&mut self, column: Column) {
        self.projection.add(nonzeros(&column.uses), column.cost, column.is_ray);
        self.columns.push((self.round, column, self.projection.costs.len() - 1));
    }

    pub fn answer(&mut self, ask: &Ask, budget: Budget) -> Result<Say, Status> {
        if budget.is_spent() {
            return Err(Status::Interrupted);
        }
        Ok(match ask {
            Ask::Prices { common, penalty, cap } => Say::Prices(self.prices(common, *penalty, *cap)),
            Ask::Column { common, tolerance } => Say::Verdict(self.look(common, *tolerance, budget)?),
            Ask::Earnings { common } => {
                let offer = self.pricer.price(common, 0.0, budget)?;
                Say::Earnings(if offer.shrink < 1.0 { f64::INFINITY } else { -offer.least })
            }
        })
    }

    fn prices(&mut self, common: &[f64], penalty: f64, cap: f64) -> Option<Vec<f64>> {
        // The last iteration's step on the multipliers needed these common prices.
        let (own, last_penalty) = (&self.own.0, std::mem::take(&mut self.own.1));
        (0..common.len()).for_each(|link| self.multipliers[link] -= last_penalty * (common[link] - own[link]));
        self.caps.iter().for_each(|&place| self.projection.costs[place] = cap);
        let wish = |link: usize| common[link] + (self.terms.shares[link] - self.multipliers[link]) / penalty;
        let (own, level) = self.projection.solve(&Vec::from_iter((0..common.len()).map(wish)), penalty)?;
        (self.own, self.level) = ((own.clone(), penalty), level);
        Some(own)
    }

    /// The thesis's rule: a column must gain more than the prices' disagreement could explain.
    fn accepts(&self, column: &Column, prices: &[f64], tolerance: f64) -> bool {
        let longest = self.columns.iter().map(|held| norm(&held.1.uses)).fold(0.0, f64::max);
        let hurdle = if column.is_ray { 0.0 } else { self.level };
        column.net_cost(prices, 1.0) < hurdle - longest * tolerance
            && !self.columns.iter().any(|held| held.1.is_like(column))
    }

    fn look(&mut self, common: &[f64], tolerance: f64, budget: Budget) -> Result<Verdict, Status> {
        self.round += 1;
        let mut offer = self.pricer.price(common, 1.0, budget)?;
        let (least, shrink, mut has_new_column) =
            (offer.least, offer.shrink, self.accepts(&offer.column, common, tolerance));
        if !has_new_column && least.is_infinite() {
            // A ray that gains only by the disagreement hides the vertices. Its own prices respect its rays.
            offer = self.pricer.price(&self.own.0, 1.0, budget)?;
            has_new_column =
                self.accepts(&offer.column, &self.own.0, if offer.column.is_ray { 0.0 } else { tolerance });
        }
        let cost = self.columns.iter().map(|(_, column, place)| column.cost * self.projection.weights[*place]).sum();
        if has_new_column {
            self.keep(offer.column);
        }
        Ok(Verdict { has_new_column, cost, least, estimate: offer.least, shrink })
    }

    pub fn disclose(&self) -> Disclosure {
        self.columns
            .iter()
            .map(|(round, column, place)| (*round, column.clone(), self.projection.weights[*place]))
            .collect()
    }
}
