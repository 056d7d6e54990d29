//! A loss over weighted scenarios, sorted once.

/// Probabilities that differ by less than this share of themselves are equal.
const TIE: f64 = 1e-11;

pub struct Sample {
    /// By scenario. The probabilities add up to 1; `groups` may be empty.
    pub values: Vec<f64>,
    pub probabilities: Vec<f64>,
    pub groups: Vec<usize>,
    /// The distinct values that can happen, rising, each with its probability.
    pub atoms: Vec<(f64, f64)>,
    pub mean: f64,
    pub variance: f64,
    /// From each atom on: the probability, and the expected distance above the mean.
    tails: Vec<(f64, f64)>,
}

impl Sample {
    /// `weights` are at least 0 and not all 0.
    pub fn new(values: Vec<f64>, weights: &[f64], groups: Vec<usize>) -> Self {
        let total: f64 = weights.iter().sum();
        let probabilities: Vec<f64> = weights.iter().map(|weight| weight / total).collect();
        let mut atoms: Vec<(f64, f64)> =
            values.iter().copied().zip(probabilities.iter().copied()).filter(|atom| atom.1 > 0.0).collect();
        atoms.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
        atoms.dedup_by(|later, earlier| (later.0 == earlier.0).then(|| earlier.1 += later.1).is_some());
        Self::sorted(values, probabilities, groups, atoms)
    }

    fn sorted(values: Vec<f64>, probabilities: Vec<f64>, groups: Vec<usize>, atoms: Vec<(f64, f64)>) -> Self {
        let middle = atoms[atoms.len() / 2].0;
        let mean = middle + atoms.iter().map(|(value, probability)| probability * (value - middle)).sum::<f64>();
        let variance = atoms.iter().map(|(value, probability)| probability * (value - mean).powi(2)).sum();
        let mut tails = vec![(0.0, 0.0); atoms.len() + 1];
        for (place, (value, probability)) in atoms.iter().enumerate().rev() {
            tails[place] = (tails[place + 1].0 + probability, tails[place + 1].1 + probability * (value - mean));
        }
        Self { values, probabilities, groups, atoms, mean, variance, tails }
    }

    pub fn divided_by(&self, unit: f64) -> Self {
        let mut atoms: Vec<(f64, f64)> =
            self.atoms.iter().map(|&(value, probability)| (value / unit, probability)).collect();
        if unit < 0.0 {
            atoms.reverse();
        }
        Self::sorted(
            self.values.iter().map(|value| value / unit).collect(),
            self.probabilities.clone(),
            self.groups.clone(),
            atoms,
        )
    }

    /// With runs of neighbouring atoms merged at their mean, down to about `count`. The outermost few stay.
    pub fn thinned(&self, count: usize) -> Self {
        let (kept, total) = ((count / 4).min(self.atoms.len() / 2), self.atoms.len());
        let middle = self.atoms[kept..total - kept].chunks(total.div_ceil(count / 2)).map(|run| {
            let probability: f64 = run.iter().map(|atom| atom.1).sum();
            (run.iter().map(|atom| atom.0 * atom.1).sum::<f64>() / probability, probability)
        });
        let atoms = self.atoms[..kept].iter().copied().chain(middle).chain(self.atoms[total - kept..].iter().copied());
        Self::sorted(self.values.clone(), self.probabilities.clone(), self.groups.clone(), atoms.collect())
    }

    /// Its root mean square, beside which round-off is judged.
    pub fn size(&self) -> f64 {
        self.variance.sqrt().hypot(self.mean)
    }

    pub fn least(&self) -> (f64, f64) {
        self.atoms[0]
    }

    pub fn greatest(&self) -> (f64, f64) {
        self.atoms[self.atoms.len() - 1]
    }

    pub fn above(&self, level: f64) -> &[(f64, f64)] {
        &self.atoms[self.atoms.partition_point(|atom| atom.0 <= level)..]
    }

    pub fn probability_above(&self, level: f64) -> f64 {
        self.tails[self.atoms.len() - self.above(level).len()].0
    }

    pub fn expected_excess(&self, level: f64) -> f64 {
        let (probability, distance) = self.tails[self.atoms.len() - self.above(level).len()];
        (distance + probability * (self.mean - level)).max(0.0)
    }

    /// The least and the greatest value that leave `tail` of the probability above them.
    pub fn quantiles(&self, tail: f64) -> [f64; 2] {
        [1.0 + TIE, 1.0 - TIE].map(|slack| {
            self.atoms[self.tails[1..].partition_point(|above| above.0 > slack * tail).min(self.atoms.len() - 1)].0
        })
    }

    pub fn expectation(&self, of: impl Fn(f64) -> f64) -> f64 {
        self.atoms.iter().map(|&(value, probability)| probability * of(value)).sum()
    }

    /// For each group: its worst value, the probability of that, and the group's.
    pub fn worst_by_group(&self) -> Vec<(f64, f64, f64)> {
        let mut worst = vec![(f64::NEG_INFINITY, 0.0, 0.0); self.groups.iter().max().map_or(0, |last| last + 1)];
        for ((&value, &probability), &group) in
            self.values.iter().zip(&self.probabilities).zip(&self.groups).filter(|scenario| *scenario.0.1 > 0.0)
        {
            let (known, chance, total) = worst[group];
            worst[group] = (
                known.max(value),
                f64::from(known >= value) * chance + f64::from(value >= known) * probability,
                total + probability,
            );
        }
        worst
    }
}
