//! Maximum flows and minimum cuts, by Dinic's method.

use super::Step;
use crate::lp::{Budget, Status};
use crate::model::Network;

const UNREACHED: u32 = u32::MAX;
/// The clock is read once the flows since the last reading have had this many half-arcs.
const BETWEEN_READINGS: usize = 10_000;

/// Arc `a` is the half-arcs `2a`, forwards, and `2a + 1`.
pub struct Flows {
    source: usize,
    sink: usize,
    heads: Vec<u32>,
    leaving: Vec<Vec<u32>>,
    residual: Vec<f64>,
    level: Vec<u32>,
    next: Vec<usize>,
    queue: Vec<u32>,
    path: Vec<u32>,
    unclocked: usize,
}

impl Flows {
    pub fn new(network: &Network, source: usize, sink: usize) -> Self {
        let (heads, count): (Vec<u32>, _) =
            (network.arcs.iter().flat_map(|&[from, to]| [to as u32, from as u32]).collect(), network.nodes.len());
        let mut leaving = vec![Vec::new(); count];
        (0..heads.len()).for_each(|half| leaving[heads[half ^ 1] as usize].push(half as u32));
        Self {
            source,
            sink,
            residual: vec![0.0; heads.len()],
            heads,
            leaving,
            level: vec![0; count],
            next: vec![0; count],
            queue: Vec::new(),
            path: Vec::new(),
            unclocked: 0,
        }
    }

    pub fn maximum(&mut self, capacities: impl Iterator<Item = f64>, budget: Budget) -> Step<f64> {
        self.unclocked += self.heads.len();
        if self.unclocked >= BETWEEN_READINGS {
            self.unclocked = 0;
            if budget.is_spent() {
                return Err(Status::Interrupted);
            }
        }

        self.residual
            .chunks_exact_mut(2)
            .zip(capacities)
            .for_each(|(halves, capacity)| halves.copy_from_slice(&[capacity, 0.0]));
        let mut total = 0.0;
        while self.find_levels() {
            total += self.blocking_flow();
        }
        Ok(total)
    }

    pub fn without(&mut self, capacities: &[f64], plan: &[usize], budget: Budget) -> Step<f64> {
        let left = |(arc, &capacity)| if plan.contains(&arc) { 0.0 } else { capacity };
        self.maximum(capacities.iter().enumerate().map(left), budget)
    }

    pub fn on(&self, arc: usize) -> f64 {
        self.residual[2 * arc + 1]
    }

    /// Whether the arc crosses the minimum cut that is nearest to the sink.
    pub fn is_cut(&self, arc: usize) -> bool {
        self.level[self.heads[2 * arc + 1] as usize] == UNREACHED
            && self.level[self.heads[2 * arc] as usize] != UNREACHED
    }

    /// Distances to the sink, so that the search from the source meets few dead ends.
    fn find_levels(&mut self) -> bool {
        self.level.fill(UNREACHED);
        self.level[self.sink] = 0;
        self.queue.clear();
        self.queue.push(self.sink as u32);
        let mut done = 0;
        while let Some(&node) = self.queue.get(done).filter(|_| self.level[self.source] == UNREACHED) {
            done += 1;
            for &half in &self.leaving[node as usize] {
                let other = self.heads[half as usize];
                if self.level[other as usize] == UNREACHED && self.residual[half as usize ^ 1] > 0.0 {
                    self.level[other as usize] = self.level[node as usize] + 1;
                    self.queue.push(other);
                }
            }
        }
        self.level[self.source] != UNREACHED
    }

    /// Each push empties its narrowest half-arc exactly, so this ends in floating point too.
    fn blocking_flow(&mut self) -> f64 {
        self.next.fill(0);
        self.path.clear();
        let mut total = 0.0;
        loop {
            let node = self.path.last().map_or(self.source, |&half| self.heads[half as usize] as usize);
            if node == self.sink {
                let amount = self.path.iter().map(|&half| self.residual[half as usize]).fold(f64::INFINITY, f64::min);
                for &half in &self.path {
                    self.residual[half as usize] -= amount;
                    self.residual[half as usize ^ 1] += amount;
                }
                total += amount;
                self.path.truncate(self.path.iter().position(|&half| self.residual[half as usize] <= 0.0).unwrap_or(0));
                continue;
            }
            let leads_on = |&half: &u32| {
                self.residual[half as usize] > 0.0
                    && self.level[self.heads[half as usize] as usize] == self.level[node] - 1
            };
            match self.leaving[node][self.next[node]..].iter().position(leads_on) {
                Some(skipped) => {
                    self.next[node] += skipped;
                    self.path.push(self.leaving[node][self.next[node]]);
                }
                None if self.path.pop().is_none() => return total,
                None => self.level[node] = UNREACHED,
            }
        }
    }
}
