//! A permuted triangular factor and its sparse solves.

use crate::linalg::indexed::NEGLIGIBLE;
use crate::linalg::{IndexedVector, Line};

/// Marks a place in an elimination order whose pivot has moved to the end.
pub const VACATED: u32 = u32::MAX;

/// One off-diagonal entry: the pivot that owns it, the other pivot, and the value.
pub type Entry = (u32, u32, f64);

#[derive(Clone, Copy, Debug, Default)]
struct Extent {
    start: u32,
    length: u32,
    capacity: u32,
}

/// For each pivot, the entries that it eliminates. Lists can grow, which the update needs.
#[derive(Clone, Debug, Default)]
pub struct Triangle {
    extents: Vec<Extent>,
    indices: Vec<u32>,
    values: Vec<f64>,
}

/// Scratch space of the depth-first search in a hypersparse solve.
#[derive(Clone, Debug, Default)]
pub struct Search {
    visited: Vec<bool>,
    stack: Vec<(u32, u32)>,
    finished: Vec<u32>,
}

impl Triangle {
    pub fn copy_from(&mut self, other: &Self) {
        self.extents.clone_from(&other.extents);
        self.indices.clone_from(&other.indices);
        self.values.clone_from(&other.values);
    }
    pub fn fill(&mut self, size: usize, entries: impl Iterator<Item = Entry> + Clone) {
        self.extents.clear();
        self.extents.resize(size, Extent::default());
        for (owner, _, _) in entries.clone() {
            self.extents[owner as usize].capacity += 1;
        }
        let mut total = 0;
        for extent in &mut self.extents {
            extent.start = total;
            total += extent.capacity;
        }
        self.indices.resize(total as usize, 0);
        self.values.resize(total as usize, 0.0);
        for (owner, index, value) in entries {
            self.push(owner as usize, index, value);
        }
    }

    #[inline]
    pub fn list(&self, owner: usize) -> Line<'_> {
        let Extent { start, length, .. } = self.extents[owner];
        let range = start as usize..(start + length) as usize;
        Line { indices: &self.indices[range.clone()], values: &self.values[range] }
    }

    #[inline]
    pub fn push(&mut self, owner: usize, index: u32, value: f64) {
        let Extent { length, capacity, .. } = self.extents[owner];
        if length == capacity {
            self.reserve(owner, 2 * length + 4);
        }
        let extent = &mut self.extents[owner];
        let slot = (extent.start + extent.length) as usize;
        extent.length += 1;
        self.indices[slot] = index;
        self.values[slot] = value;
    }

    /// Moves a list to the end of the pool if it has no room for `capacity` entries.
    pub fn reserve(&mut self, owner: usize, capacity: u32) {
        let extent = &mut self.extents[owner];
        if extent.capacity >= capacity {
            return;
        }
        let old = extent.start as usize..(extent.start + extent.length) as usize;
        extent.start = self.indices.len() as u32;
        extent.capacity = capacity;
        let end = (extent.start + capacity) as usize;
        self.indices.extend_from_within(old.clone());
        self.values.extend_from_within(old);
        self.indices.resize(end, 0);
        self.values.resize(end, 0.0);
    }

    /// Empties `owner`'s list and takes the same entries out of the transposed copy.
    pub fn detach(&mut self, owner: usize, transposed: &mut Self) {
        for (other, _) in self.list(owner).iter() {
            let extent = &mut transposed.extents[other];
            let (start, end) = (extent.start as usize, (extent.start + extent.length) as usize);
            if let Some(offset) = transposed.indices[start..end].iter().position(|&index| index as usize == owner) {
                transposed.indices[start + offset] = transposed.indices[end - 1];
                transposed.values[start + offset] = transposed.values[end - 1];
                extent.length -= 1;
            }
        }
        self.extents[owner].length = 0;
    }

    /// Substitution through the pivots in `order`. `scale` divides by a pivot's diagonal entry.
    #[inline]
    pub fn solve(&self, order: impl Iterator<Item = u32>, scale: impl Fn(usize, f64) -> f64, x: &mut IndexedVector) {
        x.indices.clear();
        let values = &mut x.values[..];
        for pivot in order {
            let Some(slot) = values.get_mut(pivot as usize) else { continue };
            if slot.abs() > NEGLIGIBLE {
                let value = scale(pivot as usize, *slot);
                *slot = value;
                x.indices.push(pivot);
                self.list(pivot as usize).add_to(values, -value);
            } else {
                *slot = 0.0;
            }
        }
    }

    /// For a unit diagonal, through only the pivots that eliminate something. It keeps no list of nonzeros.
    #[inline]
    pub fn eliminate(&self, order: impl Iterator<Item = u32>, values: &mut [f64]) {
        for pivot in order {
            let value = values[pivot as usize];
            if value.abs() > NEGLIGIBLE {
                self.list(pivot as usize).add_to(values, -value);
            }
        }
    }

    /// As `solve`, visiting only the pivots that the nonzeros of `x` reach (Gilbert and Peierls).
    pub fn solve_hypersparse(&self, search: &mut Search, scale: impl Fn(usize, f64) -> f64, x: &mut IndexedVector) {
        let Search { visited, stack, finished } = search;
        visited.resize(self.extents.len(), false);
        finished.clear();
        for &root in &x.indices {
            if std::mem::replace(&mut visited[root as usize], true) {
                continue;
            }
            stack.push((root, 0));
            while let Some((pivot, seen)) = stack.last_mut() {
                let rest = &self.list(*pivot as usize).indices[*seen as usize..];
                if let Some(offset) = rest.iter().position(|&next| !visited[next as usize]) {
                    *seen += offset as u32 + 1;
                    visited[rest[offset] as usize] = true;
                    stack.push((rest[offset], 0));
                } else {
                    finished.push(*pivot);
                    stack.pop();
                }
            }
        }
        for &pivot in finished.iter() {
            visited[pivot as usize] = false;
        }
        self.solve(finished.iter().rev().copied(), scale, x);
    }
}
