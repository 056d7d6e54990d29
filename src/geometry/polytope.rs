//! The vertices of a polyhedron, kept up to date as it is cut: Motzkin's double description method.

use super::Halfspace;
use crate::linalg::small::{add_scaled, dot, largest_magnitude, scaled, unit_vector};

/// Relative to the largest entries of a ray and of a cut, which are kept at 1.
const ZERO: f64 = 1e-10;
/// A cut is refused if it would compare more pairs of vertices than this.
const MOST_PAIRS: usize = 30_000_000;

/// Held as a cone in one more dimension, where a point `p` is the ray `(p, 1)`. The caller chooses an origin and units
/// that make the coordinates about 1.
pub struct Polytope {
    lines: Vec<Vec<f64>>,
    rays: Vec<Ray>,
    cuts: usize,
    dimension: usize,
}

#[derive(Clone)]
struct Ray {
    direction: Vec<f64>,
    /// A bit for each cut that it lies on.
    tight: Vec<u64>,
}

impl Polytope {
    pub fn whole_space(dimension: usize) -> Self {
        let lines = (0..dimension).map(|axis| unit_vector(dimension + 1, axis)).collect();
        // The first cut is that the last coordinate is not negative.
        Self {
            lines,
            rays: vec![Ray { direction: unit_vector(dimension + 1, dimension), tight: vec![0] }],
            cuts: 1,
            dimension,
        }
    }

    pub fn vertices(&self) -> Vec<Vec<f64>> {
        let points = self.rays.iter().map(|ray| &ray.direction).filter(|direction| direction[self.dimension] > ZERO);
        points.map(|direction| scaled(&direction[..self.dimension], 1.0 / direction[self.dimension])).collect()
    }

    /// The extreme directions in which it goes on for ever.
    pub fn directions(&self) -> Vec<Vec<f64>> {
        let rays = self.rays.iter().map(|ray| &ray.direction).filter(|direction| direction[self.dimension] <= ZERO);
        let signed = self.lines.iter().flat_map(|line| [(line, 1.0), (line, -1.0)]).chain(rays.map(|ray| (ray, 1.0)));
        signed
            .map(|(direction, sign)| scaled(&direction[..self.dimension], sign / largest_magnitude(direction)))
            .collect()
    }

    /// `None` if the result would have more than `most_vertices`; the polytope is then of no further use.
    pub fn cut(&mut self, side: &Halfspace, most_vertices: usize) -> Option<()> {
        let normal: Vec<f64> = side.normal.iter().copied().chain([-side.limit]).collect();
        let normal = scaled(&normal, 1.0 / largest_magnitude(&normal).max(f64::MIN_POSITIVE));
        let (word, bit) = (self.cuts / 64, 1 << (self.cuts % 64));
        self.rays.iter_mut().for_each(|ray| ray.tight.resize(word + 1, 0));
        let crossing =
            self.lines.iter().map(|line| dot(line, &normal).abs()).enumerate().max_by(|a, b| a.1.total_cmp(&b.1));
        match crossing.filter(|crossing| crossing.1 > ZERO) {
            Some((line, _)) => self.halve_line(line, &normal, word, bit),
            None => self.cut_rays(&normal, word, bit, most_vertices)?,
        }
        self.cuts += 1;
        Some(())
    }

    /// A line that crosses the cut becomes a ray, and all else slides along it onto the cut.
    fn halve_line(&mut self, line: usize, normal: &[f64], word: usize, bit: u64) {
        let line = self.lines.swap_remove(line);
        let inward = scaled(&line, -1.0 / dot(&line, normal));
        for vector in self.lines.iter_mut().chain(self.rays.iter_mut().map(|ray| &mut ray.direction)) {
            let excess = dot(vector, normal);
            add_scaled(vector, excess, &inward);
        }
        self.rays.iter_mut().for_each(|ray| ray.tight[word] |= bit);
        let mut tight = vec![u64::MAX; word];
        tight.push(bit - 1);
        self.rays.push(Ray { direction: scaled(&inward, 1.0 / largest_magnitude(&inward)), tight });
    }

    fn cut_rays(&mut self, normal: &[f64], word: usize, bit: u64, most_vertices: usize) -> Option<()> {
        let excess: Vec<f64> = self.rays.iter().map(|ray| dot(&ray.direction, normal)).collect();
        let those = |keep: fn(f64) -> bool| (0..excess.len()).filter(|&ray| keep(excess[ray])).collect::<Vec<_>>();
        let (inside, outside) = (those(|excess| excess < -ZERO), those(|excess| excess > ZERO));
        if inside.len().saturating_mul(outside.len()) > MOST_PAIRS {
            return None;
        }
        let mut added = Vec::new();
        for (&kept, &lost) in inside.iter().flat_map(|kept| outside.iter().map(move |lost| (kept, lost))) {
            let Some(mut tight) = self.common_edge(kept, lost) else { continue };
            tight[word] |= bit;
            let mut direction = scaled(&self.rays[kept].direction, excess[lost]);
            add_scaled(&mut direction, -excess[kept], &self.rays[lost].direction);
            added.push(Ray { direction: scaled(&direction, 1.0 / largest_magnitude(&direction)), tight });
            if excess.len() - outside.len() + added.len() > most_vertices {
                return None;
            }
        }
        for (mut ray, excess) in
            std::mem::take(&mut self.rays).into_iter().zip(excess).filter(|(_, excess)| *excess <= ZERO)
        {
            ray.tight[word] |= if excess >= -ZERO { bit } else { 0 };
            self.rays.push(ray);
        }
        self.rays.extend(added);
        Some(())
    }

    /// The cuts that two rays share, if they are neighbours: that is, if no third ray lies on all of them.
    fn common_edge(&self, first: usize, second: usize) -> Option<Vec<u64>> {
        let shared = || self.rays[first].tight.iter().zip(&self.rays[second].tight).map(|(a, b)| a & b);
        if shared().map(|word| word.count_ones() as usize).sum::<usize>() + self.lines.len() + 1 < self.dimension {
            return None;
        }
        let shared: Vec<u64> = shared().collect();
        let on_all = |ray: &&Ray| shared.iter().zip(&ray.tight).all(|(needed, has)| needed & !has == 0);
        self.rays.iter().filter(on_all).nth(2).is_none().then_some(shared)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_cube_cut_through_its_middle_has_a_hexagon() {
        let mut polytope = Polytope::whole_space(3);
        for (axis, sign) in (0..3).flat_map(|axis| [(axis, 1.0), (axis, -1.0)]) {
            polytope.cut(&Halfspace { normal: scaled(&unit_vector(3, axis), sign), limit: 1.0 }, 100).unwrap();
        }
        assert_eq!(polytope.vertices().len(), 8);
        let middle = Halfspace { normal: vec![1.0; 3], limit: 0.0 };
        polytope.cut(&middle, 100).unwrap();
        assert_eq!(polytope.vertices().len(), 10);
        polytope.cut(&middle.opposite(), 100).unwrap();
        assert_eq!(polytope.vertices().len(), 6);
    }
}
