//! The blocks' owners, spread over a pool of workers, and all that can pass between them and the coordinator.

use super::agent::{Agent, Ask, Disclosure, Say, Terms};
use super::block::{Block, Column, Offer, Pricer};
use crate::lp::{Budget, Status};
use serde::{Deserialize, Serialize};
use std::pin::Pin;

/// What a worker is sent, with the seconds that are left.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Parcel(Order, f64);

#[derive(Clone, Debug, Serialize, Deserialize)]
enum Order {
    /// With terms, the blocks go to agents, who keep their columns to themselves.
    Hire(Vec<Block>, Option<Terms>),
    Propose(Vec<f64>, f64),
    Ask(Ask),
    Disclose,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Reply(Content);

#[derive(Clone, Debug, Serialize, Deserialize)]
enum Content {
    Opening(Vec<Column>),
    Offer(Offer),
    Say(Say),
    Disclosure(Disclosure),
    Ended(Status),
}

/// The owners that one worker runs.
#[derive(Default)]
pub struct Crew {
    pricers: Vec<Pricer>,
    agents: Vec<Agent>,
}

impl Crew {
    /// One reply for each of its blocks.
    pub fn handle(&mut self, Parcel(order, seconds): Parcel, clock: &dyn Fn() -> f64) -> Vec<Reply> {
        let budget = Budget::new(clock, seconds);
        let results: Vec<Result<Content, Status>> = match order {
            Order::Hire(blocks, terms) => {
                *self = Self::default();
                let hire = |block| {
                    let mut pricer = Pricer::new(block);
                    let mut columns = pricer.opening(budget)?;
                    match &terms {
                        Some(terms) => self.agents.push(Agent::new(pricer, std::mem::take(&mut columns), terms)),
                        None => self.pricers.push(pricer),
                    }
                    Ok(Content::Opening(columns))
                };
                blocks.into_iter().map(hire).collect()
            }
            Order::Propose(prices, weight) => self
                .pricers
                .iter_mut()
                .map(|pricer| pricer.price(&prices, weight, budget).map(Content::Offer))
                .collect(),
            Order::Ask(ask) => {
                self.agents.iter_mut().map(|agent| agent.answer(&ask, budget).map(Content::Say)).collect()
            }
            Order::Disclose => self.agents.iter().map(|agent| Ok(Content::Disclosure(agent.disclose()))).collect(),
        };
        results.into_iter().map(|result| Reply(result.unwrap_or_else(Content::Ended))).collect()
    }
}

pub type Replies<'a> = Pin<Box<dyn Future<Output = Result<Vec<Vec<Reply>>, String>> + 'a>>;

/// Workers that each run a `Crew`. It is asynchronous because a web worker cannot wait in any other way.
pub trait Pool {
    /// How many can work at once.
    fn cores(&self) -> usize;

    /// Gives each worker its parcel, and starts any that is missing. The error says which was lost, and how.
    fn exchange(&self, parcels: Vec<Parcel>) -> Replies<'_>;
}

impl Parcel {
    pub fn seconds(&self) -> f64 {
        self.1
    }
}

/// Why a method cannot go on.
pub enum Halt {
    Ended(Status),
    Lost(String),
}

pub struct Team<'a> {
    /// With how many workers to use. Without it, `own` does the work.
    pool: Option<(&'a dyn Pool, usize)>,
    own: Crew,
    pub budget: Budget<'a>,
}

impl<'a> Team<'a> {
    pub fn new(pool: Option<&'a dyn Pool>, workers: usize, budget: Budget<'a>) -> Self {
        Self { pool: pool.filter(|_| workers > 0).map(|pool| (pool, workers)), own: Crew::default(), budget }
    }

    pub fn workers(&self) -> usize {
        self.pool.map_or(0, |pool| pool.1)
    }

    /// Blocks are dealt out in turn, and their replies gathered in turn, so the pool's size changes no sum.
    async fn gather<T>(
        &mut self,
        order: impl Fn(usize) -> Order,
        take: fn(Content) -> Option<T>,
    ) -> Result<Vec<T>, Halt> {
        let (budget, parcel) = (self.budget, |worker| Parcel(order(worker), self.budget.remaining()));
        let replies = match self.pool {
            Some((pool, workers)) => pool.exchange((0..workers).map(parcel).collect()).await.map_err(Halt::Lost)?,
            None => vec![self.own.handle(Parcel(order(0), budget.remaining()), &|| budget.now())],
        };
        let mut crews: Vec<_> = replies.into_iter().map(Vec::into_iter).collect();
        let open = |Reply(content)| match content {
            Content::Ended(status) => Err(Halt::Ended(status)),
            other => take(other).ok_or_else(|| Halt::Lost("an agent answered out of turn".to_owned())),
        };
        (0..crews.len()).cycle().map_while(|worker| crews[worker].next()).map(open).collect()
    }

    pub(super) async fn hire(&mut self, blocks: &[Block], terms: Option<Terms>) -> Result<Vec<Vec<Column>>, Halt> {
        let step = self.workers().max(1);
        let order = |worker| Order::Hire(blocks.iter().skip(worker).step_by(step).cloned().collect(), terms.clone());
        self.gather(order, |content| if let Content::Opening(columns) = content { Some(columns) } else { None }).await
    }

    pub(super) async fn propose(&mut self, prices: &[f64], weight: f64) -> Result<Vec<Offer>, Halt> {
        let order = |_| Order::Propose(prices.to_vec(), weight);
        self.gather(order, |content| if let Content::Offer(offer) = content { Some(offer) } else { None }).await
    }

    pub(super) async fn ask(&mut self, ask: Ask) -> Result<Vec<Say>, Halt> {
        self.gather(
            |_| Order::Ask(ask.clone()),
            |content| if let Content::Say(say) = content { Some(say) } else { None },
        )
        .await
    }

    pub(super) async fn disclose(&mut self) -> Result<Vec<Disclosure>, Halt> {
        self.gather(
            |_| Order::Disclose,
            |content| if let Content::Disclosure(all) = content { Some(all) } else { None },
        )
        .await
    }
}

/// The status that a method ended with, or what was lost.
pub(super) fn ending(result: Result<Status, Halt>) -> Result<Status, String> {
    match result {
        Ok(status) | Err(Halt::Ended(status)) => Ok(status),
        Err(Halt::Lost(reason)) => Err(reason),
    }
}
