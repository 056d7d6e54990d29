//! Places labels so that none overlaps another or leaves the frame.

use super::{Point, Rectangle};
use crate::model::Interval;

/// The space in one picture. Labels are placed in order of importance; one that finds no room is left out.
pub struct Placer {
    frame: Rectangle,
    taken: Vec<Rectangle>,
    lines: Vec<[Point; 2]>,
}

fn centred(centre: Point, size: Point) -> Rectangle {
    [0, 1].map(|axis| Interval::new(-0.5, 0.5).scaled(size[axis]).shifted(centre[axis]))
}

fn crosses([from, to]: [Point; 2], label: Rectangle) -> bool {
    // The shares of the way from `from` to `to` that lie within the label along one axis.
    let within = |axis: usize| label[axis].shifted(-from[axis]).scaled(1.0 / (to[axis] - from[axis] + 1e-9));
    within(0).intersection(within(1)).intersection(Interval::new(0.0, 1.0)).width() > 0.0
}

impl Placer {
    pub fn new(frame: Rectangle) -> Self {
        Self { frame, taken: Vec::new(), lines: Vec::new() }
    }

    /// Keeps labels off something else that is drawn.
    pub fn reserve(&mut self, centre: Point, size: Point) {
        self.taken.push(centred(centre, size));
    }

    /// Keeps labels off a segment where there is a choice.
    pub fn prefer_off(&mut self, segment: [Point; 2]) {
        self.lines.push(segment);
    }

    /// Of the candidate `centres` with room for a label of `size`, the first of those that cross the fewest lines.
    pub fn place(&mut self, size: Point, centres: impl IntoIterator<Item = Point>) -> Option<Point> {
        let fits = |centre: &Point| {
            let label = centred(*centre, size);
            let overlaps = |other: &Rectangle| (0..2).all(|axis| label[axis].intersection(other[axis]).width() > 0.0);
            (0..2).all(|axis| label[axis].intersection(self.frame[axis]) == label[axis])
                && !self.taken.iter().any(overlaps)
        };
        let crossings =
            |centre: &Point| self.lines.iter().filter(|&&line| crosses(line, centred(*centre, size))).count();
        let centre = centres.into_iter().filter(fits).min_by_key(crossings)?;
        self.reserve(centre, size);
        Some(centre)
    }

    /// A place next to `anchor`, at least `gap` from it, as nearly in the direction `away` as there is room.
    pub fn place_near(&mut self, size: Point, anchor: Point, away: Point, gap: f64) -> Option<Point> {
        let preferred = away[1].atan2(away[0]);
        let turns = [0.0, 0.5, -0.5, 1.0, -1.0, 1.57, -1.57, 2.1, -2.1, 2.6, -2.6, std::f64::consts::PI];
        // The label's nearest corner or side faces the anchor, so a wide label does not drift away from it.
        let around = |gap: f64| {
            turns.map(|turn| {
                let direction = [(preferred + turn).cos(), (preferred + turn).sin()];
                [0, 1].map(|axis| {
                    anchor[axis] + gap * direction[axis] + 0.5 * size[axis] * (2.5 * direction[axis]).clamp(-1.0, 1.0)
                })
            })
        };
        self.place(size, [gap, gap + 0.5 * size[1]].into_iter().flat_map(around))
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
