//! The vertices of a polytope in whole numbers, by the double description method. No tolerance can lose one.

use crate::lp::Budget;
use crate::lp::exact::whole;
use dashu_int::ops::{Gcd, UnsignedAbs};
use dashu_int::{IBig, Sign, UBig};
use dashu_ratio::RBig;

/// Held as a cone in one more dimension, where a point `p` is the ray `(p, 1)`.
pub struct ExactPolytope {
    dimension: usize,
    lines: Vec<Vec<IBig>>,
    rays: Vec<Ray>,
    cuts: usize,
}

struct Ray {
    direction: Vec<IBig>,
    /// A bit for each cut that it lies on.
    tight: UBig,
}

/// `|excess of second| × first + |excess of first| × second`, which lies on the cut if the two lie on opposite sides.
fn blend((first, first_excess): (&[IBig], &IBig), (second, second_excess): (&[IBig], &IBig)) -> Vec<IBig> {
    let weights = [second_excess.unsigned_abs(), first_excess.unsigned_abs()];
    let sum: Vec<IBig> =
        first.iter().zip(second).map(|(first, second)| first * &weights[0] + second * &weights[1]).collect();
    let sizes = sum.iter().filter(|entry| !entry.is_zero()).map(UnsignedAbs::unsigned_abs);
    match sizes.reduce(|divisor, size| divisor.gcd(size)) {
        Some(divisor) if !divisor.is_one() => sum.into_iter().map(|entry| entry / &divisor).collect(),
        _ => sum,
    }
}

impl ExactPolytope {
    pub fn whole_space(dimension: usize) -> Self {
        let axis = |axis: usize| (0..=dimension).map(|place| IBig::from(u8::from(place == axis))).collect();
        // The first cut is that the last coordinate is not negative.
        let origin = Ray { direction: axis(dimension), tight: UBig::ZERO };
        Self { dimension, lines: (0..dimension).map(axis).collect(), rays: vec![origin], cuts: 1 }
    }

    /// `None` if it is not bounded.
    pub fn vertices(&self) -> Option<Vec<Vec<RBig>>> {
        let vertex = |ray: &Ray| {
            let (weight, point) = ray.direction.split_last().filter(|(weight, _)| !weight.is_zero())?;
            Some(point.iter().map(|entry| RBig::from_parts_signed(entry.clone(), weight.clone())).collect())
        };
        self.lines.is_empty().then(|| self.rays.iter().map(vertex).collect())?
    }

    /// Keeps the points `p` with `side · (p, 1) ≤ 0`. `None` if that leaves too many vertices or time runs out.
    pub fn cut(&mut self, side: &[RBig], most_vertices: usize, budget: Budget) -> Option<()> {
        let normal: Vec<(usize, IBig)> =
            whole(side).0.into_iter().enumerate().filter(|(_, entry)| !entry.is_zero()).collect();
        let excess = |vector: &[IBig]| normal.iter().map(|(place, entry)| entry * &vector[*place]).sum::<IBig>();
        match self.lines.iter().position(|line| !excess(line).is_zero()) {
            Some(line) => self.halve_line(line, &excess),
            None => self.cut_rays(&excess, most_vertices, budget)?,
        }
        self.cuts += 1;
        Some(())
    }

    /// A line that crosses the cut becomes a ray, and all else slides along it onto the cut.
    fn halve_line(&mut self, line: usize, excess: &dyn Fn(&[IBig]) -> IBig) {
        let line = self.lines.swap_remove(line);
        let reversed: Vec<IBig> = line.iter().map(|entry| -entry).collect();
        let crossing = excess(&line);
        let (inward, outward) = if crossing.sign() == Sign::Negative { (line, reversed) } else { (reversed, line) };
        for vector in self.lines.iter_mut().chain(self.rays.iter_mut().map(|ray| &mut ray.direction)) {
            let own = excess(vector);
            if !own.is_zero() {
                *vector =
                    blend((vector, &own), (if own.sign() == Sign::Positive { &inward } else { &outward }, &crossing));
            }
        }
        self.rays.iter_mut().for_each(|ray| ray.tight.set_bit(self.cuts));
        self.rays.push(Ray { direction: inward, tight: (UBig::ONE << self.cuts) - UBig::ONE });
    }

    fn cut_rays(&mut self, excess: &dyn Fn(&[IBig]) -> IBig, most_vertices: usize, budget: Budget) -> Option<()> {
        let excesses: Vec<IBig> = self.rays.iter().map(|ray| excess(&ray.direction)).collect();
        let inside: Vec<usize> = (0..excesses.len()).filter(|&ray| excesses[ray] < IBig::ZERO).collect();
        let mut added = Vec::new();
        for lost in (0..excesses.len()).filter(|&ray| excesses[ray] > IBig::ZERO) {
            (inside.len() + added.len() <= most_vertices && !budget.is_spent()).then_some(())?;
            for &kept in &inside {
                let Some(mut tight) = self.common_edge(kept, lost) else { continue };
                tight.set_bit(self.cuts);
                let [kept, lost] = [kept, lost].map(|ray| (&self.rays[ray].direction[..], &excesses[ray]));
                added.push(Ray { direction: blend(kept, lost), tight });
            }
        }
        for (mut ray, excess) in std::mem::take(&mut self.rays).into_iter().zip(excesses) {
            if excess.is_zero() {
                ray.tight.set_bit(self.cuts);
            }
            self.rays.extend((excess <= IBig::ZERO).then_some(ray));
        }
        self.rays.extend(added);
        (self.rays.len() <= most_vertices).then_some(())
    }

    /// The cuts that two rays share, if they are neighbours: that is, if no third ray lies on all of them.
    fn common_edge(&self, first: usize, second: usize) -> Option<UBig> {
        let shared = &self.rays[first].tight & &self.rays[second].tight;
        (shared.count_ones() + self.lines.len() + 1 >= self.dimension).then_some(())?;
        self.rays.iter().filter(|ray| &ray.tight & &shared == shared).nth(2).is_none().then_some(shared)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_corner_cut_off_by_far_less_than_round_off_leaves_three_vertices_in_its_place() {
        let mut cube = ExactPolytope::whole_space(3);
        for (axis, sign) in (0..3).flat_map(|axis| [(axis, 1), (axis, -1)]) {
            let side: Vec<RBig> =
                (0..4).map(|place| RBig::from(if place == 3 { -1 } else { sign * i32::from(place == axis) })).collect();
            assert!(cube.vertices().is_none());
            cube.cut(&side, 100, Budget::UNLIMITED).unwrap();
        }
        assert_eq!(cube.vertices().unwrap().len(), 8);
        let limit = RBig::from_parts(IBig::ONE, UBig::ONE << 100) - RBig::from(3);
        cube.cut(&[RBig::ONE, RBig::ONE, RBig::ONE, limit], 100, Budget::UNLIMITED).unwrap();
        assert_eq!(cube.vertices().unwrap().len(), 10);
    }
}
