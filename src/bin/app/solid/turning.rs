//! Where the viewer stands, and how drags, pinches and keys move that.

use crate::desk::Desk;
use leeway::internal::geometry::Point;
use leeway::internal::geometry::solid::Eye;

const DEGREES_A_PIXEL: f64 = 0.45;

#[derive(Clone, Copy, PartialEq)]
pub struct Stand {
    pub eye: Eye,
    pub zoom: f64,
}

impl Stand {
    pub const USUAL: Self = Self { eye: Eye { turn: 32.0, tilt: 22.0 }, zoom: 1.0 };

    pub fn read(desk: &Desk) -> Self {
        let numbers = desk
            .view("eye")
            .unwrap_or("")
            .split(',')
            .filter_map(|number| number.parse().ok().filter(|number: &f64| number.is_finite()));
        match numbers.collect::<Vec<_>>()[..] {
            [turn, tilt, zoom] => Self { eye: Eye { turn, tilt }, zoom }.moved([0.0; 2], 1.0),
            _ => Self::USUAL,
        }
    }

    pub fn write(self, desk: &Desk) {
        desk.set_view(
            "eye",
            (self != Self::USUAL).then(|| format!("{:.1},{:.1},{:.3}", self.eye.turn, self.eye.tilt, self.zoom)),
        );
    }

    /// After a drag by these pixels, and growing by `factor`.
    pub fn moved(self, [across, down]: Point, factor: f64) -> Self {
        let turn = (self.eye.turn - DEGREES_A_PIXEL * across).rem_euclid(360.0);
        let eye = Eye { turn, tilt: (self.eye.tilt + DEGREES_A_PIXEL * down).clamp(-90.0, 90.0) };
        Self { eye, zoom: (self.zoom * factor).clamp(0.3, 12.0) }
    }

    pub fn after_key(self, key: &str) -> Option<Self> {
        Some(match key {
            "ArrowLeft" => self.moved([-20.0, 0.0], 1.0),
            "ArrowRight" => self.moved([20.0, 0.0], 1.0),
            "ArrowUp" => self.moved([0.0, -20.0], 1.0),
            "ArrowDown" => self.moved([0.0, 20.0], 1.0),
            "+" | "=" => self.moved([0.0; 2], 1.2),
            "-" => self.moved([0.0; 2], 1.0 / 1.2),
            "Home" => Self::USUAL,
            _ => return None,
        })
    }
}

/// A drag under way. The document hears of it only at its end, so that a frame redraws nothing but the picture.
#[derive(Default)]
pub struct Turning {
    pointers: Vec<(i32, Point)>,
    travelled: f64,
    pub stand: Option<Stand>,
}

impl Turning {
    pub fn press(&mut self, stand: Stand, pointer: i32, at: Point) {
        self.pointers.retain(|known| known.0 != pointer);
        self.pointers.push((pointer, at));
        self.stand.get_or_insert(stand);
    }

    /// Whether it was one of the pressed pointers.
    pub fn drag(&mut self, pointer: i32, to: Point) -> bool {
        let Some(index) = self.pointers.iter().position(|known| known.0 == pointer) else { return false };
        let from = std::mem::replace(&mut self.pointers[index].1, to);
        let distance = |a: Point, b: Point| (a[0] - b[0]).hypot(a[1] - b[1]);
        self.travelled += distance(from, to);
        self.stand = self.stand.map(|stand| match self.pointers.iter().find(|other| other.0 != pointer) {
            Some(other) => stand.moved([0.0; 2], distance(to, other.1).max(1.0) / distance(from, other.1).max(1.0)),
            None => stand.moved([to[0] - from[0], to[1] - from[1]], 1.0),
        });
        true
    }

    /// Whether it was a click.
    pub fn release(&mut self, desk: &Desk) -> bool {
        let Self { travelled, stand, .. } = std::mem::take(self);
        stand.filter(|_| travelled > 3.0).inspect(|stand| stand.write(desk));
        stand.is_some() && travelled <= 3.0
    }
}
