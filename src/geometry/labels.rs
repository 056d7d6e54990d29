//! Places labels so that none overlaps another or leaves the frame.

use super::{Point, Rectangle};
use crate::model::Interval;

/// The space in one picture. Labels are placed in order of importance; one that finds no room is left out.
pub struct Placer {
    frame: Rectangle,
    taken: Vec<Rectangle>,
}

fn centred(centre: Point, size: Point) -> Rectangle {
    [0, 1].map(|axis| Interval::new(-0.5, 0.5).scaled(size[axis]).shifted(centre[axis]))
}

impl Placer {
    pub fn new(frame: Rectangle) -> Self {
        Self { frame, taken: Vec::new() }
    }

    /// Keeps labels off something else that is drawn.
    pub fn reserve(&mut self, centre: Point, size: Point) {
        self.taken.push(centred(centre, size));
    }

    /// The first of the candidate `centres` with room for a label of `size`.
    pub fn place(&mut self, size: Point, centres: impl IntoIterator<Item = Point>) -> Option<Point> {
        let fits = |centre: &Point| {
            let label = centred(*centre, size);
            let overlaps = |other: &Rectangle| (0..2).all(|axis| label[axis].intersection(other[axis]).width() > 0.0);
            (0..2).all(|axis| label[axis].intersection(self.frame[axis]) == label[axis])
                && !self.taken.iter().any(overlaps)
        };
        let centre = centres.into_iter().find(fits)?;
        self.reserve(centre, size);
        Some(centre)
    }

    /// A place next to `anchor`, at least `gap` from it, as nearly in the direction `away` as there is room.
    pub fn place_near(&mut self, size: Point, anchor: Point, away: Point, gap: f64) -> Option<Point> {
        let preferred = away[1].atan2(away[0]);
        let turns = [0.0, 0.5, -0.5, 1.0, -1.0, 1.57, -1.57, 2.1, -2.1, 2.6, -2.6, std::f64::consts::PI];
        let around = |gap: f64| {
            turns.map(|turn| beside(anchor, [(preferred + turn).cos(), (preferred + turn).sin()], size, gap))
        };
        self.place(size, around(gap).into_iter().chain(around(gap + 0.6 * size[1])))
    }
}

/// The centre of a label of `size` that is `gap` clear of the line through `anchor` with the unit `normal`.
pub fn beside(anchor: Point, normal: Point, size: Point, gap: f64) -> Point {
    let distance = gap + 0.5 * (normal[0].abs() * size[0] + normal[1].abs() * size[1]);
    [0, 1].map(|axis| anchor[axis] + distance * normal[axis])
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn crowded_labels_move_aside_or_are_left_out() {
        let mut placer = Placer::new([Interval::new(0.0, 100.0); 2]);
        let placed: Vec<Point> =
            (0..30).filter_map(|_| placer.place_near([30.0, 12.0], [90.0, 50.0], [1.0, 0.0], 4.0)).collect();
        assert!((2..30).contains(&placed.len()));
        for (index, a) in placed.iter().enumerate() {
            assert!(a[0] + 15.0 <= 100.0);
            assert!(placed[..index].iter().all(|b| (a[0] - b[0]).abs() >= 30.0 || (a[1] - b[1]).abs() >= 12.0));
        }
    }
}
