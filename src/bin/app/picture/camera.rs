//! Which part of the plane is on show. A camera that the user has moved is kept in the document's view.

use crate::desk::Desk;
use crate::plot::{Frame, Size};
use leeway::internal::geometry::{Point, Rectangle};
use leeway::internal::model::Interval;

fn is_usable(data: Rectangle) -> bool {
    data.iter().all(|extent| extent.width() > 1e-7 * extent.magnitude().max(1e-24) && extent.magnitude() < 1e24)
}

pub fn read(desk: &Desk) -> Option<Rectangle> {
    let numbers: Vec<f64> = desk.view("camera")?.split(',').map(|number| number.parse().ok()).collect::<Option<_>>()?;
    let [left, right, bottom, top] = numbers[..] else { return None };
    Some([Interval::new(left, right), Interval::new(bottom, top)]).filter(|&data| is_usable(data))
}

pub fn write(desk: &Desk, data: Rectangle) {
    if is_usable(data) {
        let ends: Vec<String> =
            data.iter().flat_map(|extent| [extent.low, extent.high]).map(|end| format!("{end:.9e}")).collect();
        desk.set_view("camera", Some(ends.join(",")));
    }
}

/// `factor` times as large, with `fixed` staying where it is on the screen.
pub fn zoomed(data: Rectangle, fixed: Point, factor: f64) -> Rectangle {
    [0, 1].map(|axis| data[axis].shifted(-fixed[axis]).scaled(factor).shifted(fixed[axis]))
}

/// Keeps the last fit while it still does, so that axes hold still as a slider or a digit moves the region.
pub fn steadied(last: &mut Option<Rectangle>, wanted: Rectangle) -> Rectangle {
    let serves = |last: &Rectangle| {
        let fits = |axis: usize| last[axis].intersection(wanted[axis].padded(-0.08)) == wanted[axis].padded(-0.08);
        (0..2).all(|axis| fits(axis) && wanted[axis].width() >= 0.4 * last[axis].width())
    };
    *last.insert(last.filter(serves).unwrap_or(wanted))
}

/// `wanted` on the canvas. Both axes get the same scale, so that angles are true, unless that wastes most of the room.
pub fn filling(size: Size, wanted: Rectangle) -> Frame {
    let frame = Frame::new(size, wanted);
    let scales = frame.scale().map(f64::abs);
    let common = scales[0].min(scales[1]);
    if scales[0].max(scales[1]) > 2.6 * common {
        return frame;
    }
    let data = [0, 1].map(|axis| {
        let spare = frame.data[axis].width() * (scales[axis] / common - 1.0);
        Interval::new(frame.data[axis].low - 0.2 * spare, frame.data[axis].high + 0.8 * spare)
    });
    Frame::new(size, data)
}
