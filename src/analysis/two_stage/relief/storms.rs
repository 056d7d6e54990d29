//! The search for a sample's worst storm (sections 4.3.3 and 4.4).

use super::{Relief, Variant};
use crate::analysis::two_stage::Step;
use crate::analysis::two_stage::probe::{Probe, Search};
use crate::model::relief::Storm;
use crate::model::staged::{Cases, Scenario};

#[derive(Clone, Copy)]
pub struct Separation {
    /// Otherwise every intensity is tried.
    pub is_fibonacci: bool,
    /// Stops at the first storm that the master does not allow for.
    pub is_hasty: bool,
    /// Passes over a footprint whose strongest storm could not matter even at the weakest one's distance.
    pub screens: bool,
}

#[derive(Clone)]
pub struct Storms<'a> {
    relief: &'a Relief<'a>,
    separation: Separation,
    pub footprints: Vec<Storm>,
    /// The sample that the next quick pass searches for.
    turn: usize,
}

/// Narrows in on the top of `score` over `0..count`, which it visits if `score` is concave.
fn fibonacci(count: usize, mut score: impl FnMut(usize) -> Step<f64>) -> Step<()> {
    let (mut short, mut long, mut before) = (1, 1, 0);
    while short + long <= count {
        (short, long) = (long, short + long);
    }
    // The top is strictly between the places `before` and `before + short + long`, counted from 1.
    let mut at = |place: usize| if place <= count { score(place - 1) } else { Ok(f64::NEG_INFINITY) };
    while short < long {
        before += if at(before + short)? < at(before + long)? { short } else { 0 };
        (short, long) = (long - short, short);
    }
    at(before + 1).map(drop)
}

impl<'a> Storms<'a> {
    pub fn new(relief: &'a Relief, separation: Separation) -> Self {
        Self { relief, separation, footprints: relief.coast.footprints(), turn: 0 }
    }

    pub fn all(&self) -> Vec<Scenario> {
        let intensities = &self.relief.coast.intensities;
        let line = |&storm: &Storm| intensities.iter().map(move |&intensity| Storm { intensity, ..storm }.scenario());
        self.footprints.iter().flat_map(line).collect()
    }

    /// The footprint's intensities that are not dominated (Theorem 8): no other storm is both stronger or wider and
    /// as near to the sample.
    fn undominated(&self, footprint: usize, sample: Storm) -> &'a [f64] {
        let (own, intensities) = (self.footprints[footprint], &self.relief.coast.intensities);
        let is_nearer = |wider: &Storm| {
            (wider.landfall, wider.angle) == (own.landfall, own.angle)
                && (wider.reach - sample.reach).abs() <= (own.reach - sample.reach).abs()
        };
        match self.footprints.get(footprint + 1).is_some_and(is_nearer) {
            true => &[],
            false => &intensities[intensities.partition_point(|&intensity| intensity < sample.intensity)..],
        }
    }

    /// How many storms are left for some sample.
    pub fn undominated_count(&self, samples: &Cases) -> usize {
        let most =
            |footprint| samples.iter().map(|sample| self.undominated(footprint, Storm::of(&sample.0)).len()).max();
        (0..self.footprints.len()).filter_map(most).sum()
    }

    fn search(&self, sample: usize, is_exact: bool, probe: &mut Probe) -> Step<bool> {
        let (Separation { is_fibonacci, is_hasty, screens }, seen) =
            (self.separation, &probe.problem.samples[sample].0);
        let is_done = |probe: &Probe| is_hasty && !is_exact && probe.excess(sample) > probe.tolerance;
        for (footprint, &strongest) in self.footprints.iter().enumerate() {
            let intensities = self.undominated(footprint, Storm::of(seen));
            let storm = |step: usize| Storm { intensity: intensities[step], ..strongest }.scenario();
            if intensities.is_empty() {
                continue;
            } else if screens {
                let bar = probe.bar(sample) + probe.toll(sample, &storm(0));
                let people = self.relief.coast.needs(strongest).iter().map(|need| need.1).sum();
                if self.relief.neglect(people) <= bar || probe.visit(&strongest.scenario())? <= bar {
                    continue;
                }
            }
            if is_fibonacci && !is_exact {
                fibonacci(intensities.len(), |step| probe.score(sample, &storm(step)))?;
            } else if screens && is_exact {
                // Cost and distance both rise with the intensity, which bounds the score on any stretch.
                let mut stretches = vec![[0, intensities.len() - 1]];
                while let Some([low, high]) = stretches.pop() {
                    if probe.visit(&storm(high))? - probe.toll(sample, &storm(low)) > probe.bar(sample) && low < high {
                        stretches.extend([[low, low.midpoint(high)], [low.midpoint(high) + 1, high]]);
                    }
                }
            } else {
                for step in 0..intensities.len() {
                    if probe.visit(&storm(step)).map(|_| is_done(probe))? {
                        break;
                    }
                }
            }
            if is_done(probe) {
                return Ok(false);
            }
        }
        // Without stocks the score is concave in the intensity (Theorems 9 and 10).
        Ok(is_exact || !is_fibonacci || self.relief.variant != Variant::Stock)
    }
}

/// One sample in turn, then all samples, and with stocks a last pass that does not count on concavity.
impl Search for Storms<'_> {
    fn passes(&self) -> usize {
        2 + usize::from(self.separation.is_fibonacci && self.relief.variant == Variant::Stock)
    }

    fn run(&mut self, pass: usize, probe: &mut Probe) -> Step<bool> {
        let count = probe.problem.samples.len();
        if pass == 0 {
            self.turn += 1;
            return Ok(self.search((self.turn - 1) % count, false, probe)? && count == 1);
        }
        (0..count).try_fold(true, |is_whole, sample| Ok(self.search(sample, pass == 2, probe)? && is_whole))
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn fibonacci_search_visits_the_top_and_little_else() {
        for (count, top) in (1..80).flat_map(|count| (0..count).map(move |top| (count, top))) {
            let mut visited = std::collections::BTreeSet::new();
            let score = |step: usize| Ok(-(step.abs_diff(top) as f64)).inspect(|_| _ = visited.insert(step));
            super::fibonacci(count, score).unwrap();
            assert!(visited.contains(&top) && visited.len() <= 9, "{top} of {count}: {visited:?}");
        }
    }
}
