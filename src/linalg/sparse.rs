//! A compressed sparse matrix.

/// One row or one column of a sparse matrix.
#[derive(Clone, Copy, Debug)]
pub struct Line<'a> {
    pub indices: &'a [u32],
    pub values: &'a [f64],
}

impl<'a> Line<'a> {
    pub fn iter(self) -> impl Iterator<Item = (usize, f64)> + Clone + 'a {
        self.indices.iter().zip(self.values).map(|(&index, &value)| (index as usize, value))
    }

    pub fn len(self) -> usize {
        self.indices.len()
    }

    pub fn is_empty(self) -> bool {
        self.indices.is_empty()
    }

    pub fn dot(self, dense: &[f64]) -> f64 {
        self.iter().map(|(index, value)| value * dense[index]).sum()
    }

    /// `dense += factor * self`.
    pub fn add_to(self, dense: &mut [f64], factor: f64) {
        for (index, value) in self.iter() {
            dense[index] += factor * value;
        }
    }
}

/// A list of sparse lines. Whether they are rows or columns is the owner's choice.
#[derive(Clone, Debug, PartialEq, serde::Serialize, serde::Deserialize)]
pub struct SparseMatrix {
    starts: Vec<u32>,
    indices: Vec<u32>,
    values: Vec<f64>,
}

impl Default for SparseMatrix {
    fn default() -> Self {
        Self { starts: vec![0], indices: Vec::new(), values: Vec::new() }
    }
}

impl SparseMatrix {
    pub fn line_count(&self) -> usize {
        self.starts.len() - 1
    }

    pub fn nonzeros(&self) -> usize {
        self.values.len()
    }

    #[inline]
    pub fn line(&self, line: usize) -> Line<'_> {
        let range = self.starts[line] as usize..self.starts[line + 1] as usize;
        Line { indices: &self.indices[range.clone()], values: &self.values[range] }
    }

    pub fn lines(&self) -> impl Iterator<Item = Line<'_>> {
        (0..self.line_count()).map(|line| self.line(line))
    }

    /// Appends a line. Zeros are left out; an index may occur only once.
    pub fn push(&mut self, entries: impl IntoIterator<Item = (usize, f64)>) {
        for (index, value) in entries {
            if value != 0.0 {
                self.indices.push(index as u32);
                self.values.push(value);
            }
        }
        self.starts.push(self.values.len() as u32);
    }

    pub fn clear(&mut self) {
        self.starts.truncate(1);
        self.indices.clear();
        self.values.clear();
    }

    /// The same matrix stored the other way round, where each line of `self` has `width` places.
    pub fn transposed(&self, width: usize) -> Self {
        let mut starts = vec![0u32; width + 1];
        for &index in &self.indices {
            starts[index as usize + 1] += 1;
        }
        for line in 0..width {
            starts[line + 1] += starts[line];
        }
        let mut next = starts.clone();
        let (mut indices, mut values) = (vec![0; self.nonzeros()], vec![0.0; self.nonzeros()]);
        for (line, entries) in self.lines().enumerate() {
            for (index, value) in entries.iter() {
                let slot = next[index] as usize;
                next[index] += 1;
                indices[slot] = line as u32;
                values[slot] = value;
            }
        }
        Self { starts, indices, values }
    }
}

impl<L: IntoIterator<Item = (usize, f64)>> FromIterator<L> for SparseMatrix {
    fn from_iter<I: IntoIterator<Item = L>>(lines: I) -> Self {
        let mut matrix = Self::default();
        lines.into_iter().for_each(|line| matrix.push(line));
        matrix
    }
}
