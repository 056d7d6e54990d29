//! A dense vector that knows where its nonzeros are.

/// Results smaller than this are round-off and are dropped.
pub(super) const NEGLIGIBLE: f64 = 1e-14;

/// Stands in for an exact cancellation, so that a listed place is never listed twice.
const PLACEHOLDER: f64 = 1e-100;

/// Invariant: `indices` lists each nonzero of `values` once.
#[derive(Clone, Debug, Default)]
pub struct IndexedVector {
    pub values: Vec<f64>,
    pub indices: Vec<u32>,
}

impl IndexedVector {
    pub fn new(length: usize) -> Self {
        Self { values: vec![0.0; length], indices: Vec::with_capacity(length) }
    }

    pub fn clear(&mut self) {
        if 4 * self.indices.len() > self.values.len() {
            self.values.fill(0.0);
        } else {
            for &index in &self.indices {
                self.values[index as usize] = 0.0;
            }
        }
        self.indices.clear();
    }

    #[inline]
    pub fn add(&mut self, index: usize, amount: f64) {
        let value = &mut self.values[index];
        if *value == 0.0 {
            self.indices.push(index as u32);
        }
        let sum = *value + amount;
        *value = if sum == 0.0 { PLACEHOLDER } else { sum };
    }

    /// Restores the invariant after `values` were written directly, among the first `kept.len()` and only where it
    /// says so. There is no branch, since which entries are 0 is hard to predict.
    #[inline]
    pub fn relist(&mut self, kept: impl ExactSizeIterator<Item = bool>) {
        self.indices.resize(kept.len(), 0);
        let mut count = 0;
        for (index, (value, is_kept)) in self.values.iter_mut().zip(kept).enumerate() {
            let is_listed = is_kept & (value.abs() > NEGLIGIBLE);
            self.indices[count] = index as u32;
            count += usize::from(is_listed);
            *value = f64::from_bits(value.to_bits() * u64::from(is_listed));
        }
        self.indices.truncate(count);
    }

    pub fn iter(&self) -> impl Iterator<Item = (usize, f64)> + '_ {
        self.indices.iter().map(|&index| (index as usize, self.values[index as usize]))
    }

    pub fn copy_from(&mut self, other: &Self) {
        self.clear();
        self.indices.extend_from_slice(&other.indices);
        for (index, value) in other.iter() {
            self.values[index] = value;
        }
    }

    pub fn squared_norm(&self) -> f64 {
        self.iter().map(|(_, value)| value * value).sum()
    }

    pub fn density(&self) -> f64 {
        self.indices.len() as f64 / self.values.len().max(1) as f64
    }
}
