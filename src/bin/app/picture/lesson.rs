//! What a lesson draws over the region: paths, the point that is reached, cuts, and the tight rows' normals.

use super::drawing::Drawing;
use crate::controls::brief;
use crate::plot::{Labels, arrow, circle, line, points, px};
use leeway::internal::geometry::{HalfPlane, Point, Polygon};
use leeway::internal::model::Interval;
use yew::prelude::*;

/// Points have as many coordinates as the model had variables when they were computed.
#[derive(Clone, Default, PartialEq)]
pub struct Lesson {
    /// The simplex's points, and which of them is reached.
    pub walk: Vec<Vec<f64>>,
    pub reached: usize,
    /// Interior paths, each with its class and label.
    pub paths: Vec<(&'static str, &'static str, Vec<Vec<f64>>)>,
    pub cuts: Vec<(Vec<f64>, f64)>,
    /// Each with its class and label. They add up to the objective's arrow.
    pub normals: Vec<(String, String, Point)>,
}

pub fn fixed<const N: usize>(path: &[Vec<f64>]) -> Vec<[f64; N]> {
    path.iter().filter_map(|point| point[..].try_into().ok()).collect()
}

/// The parts of `path`'s segments that are within `extents`.
fn within<const N: usize>(path: &[[f64; N]], extents: [Interval; N]) -> impl Iterator<Item = [[f64; N]; 2]> {
    path.windows(2).filter_map(move |ends| {
        let shares = (0..N).fold(Interval::new(0.0, 1.0), |shares, axis| match ends[1][axis] - ends[0][axis] {
            0.0 if extents[axis].excess(ends[0][axis]) == 0.0 => shares,
            0.0 => Interval::new(1.0, 0.0),
            step => shares.intersection(extents[axis].shifted(-ends[0][axis]).scaled(1.0 / step)),
        });
        let at = |share: f64| std::array::from_fn(|axis| ends[0][axis] + share * (ends[1][axis] - ends[0][axis]));
        (shares.width() > 0.0).then(|| [at(shares.low), at(shares.high)])
    })
}

pub fn coordinates(point: &[f64]) -> String {
    format!("({})", point.iter().map(|&value| brief(value)).collect::<Vec<_>>().join(", "))
}

impl Lesson {
    /// The paths and the point reached, in a picture of any dimension.
    pub fn trails<const N: usize>(
        &self,
        extents: [Interval; N],
        pixel: &dyn Fn([f64; N]) -> Point,
        em: f64,
        labels: &mut Labels,
    ) -> Html {
        let shows = |point: &[f64; N]| (0..N).all(|axis| extents[axis].excess(point[axis]) == 0.0);
        let trail = |class: Classes, path: &[[f64; N]], dotted: bool| {
            let strokes: String = within(path, extents).map(|ends| format!("M{}", points(ends.map(pixel)))).collect();
            let dots =
                path.iter().filter(|point| dotted && shows(point)).map(|&point| circle("stop", pixel(point), 0.2 * em));
            html! { <g class={classes!("trail", class)}><path d={strokes} />{ for dots }</g> }
        };
        let walk: Vec<[f64; N]> = fixed(&self.walk);
        let walker = walk.get(self.reached).filter(|point| shows(point)).map(|point| {
            let [x, y] = pixel(*point);
            labels.avoid([x, y], 0.6 * em);
            labels.near("of-node", &coordinates(point), [x, y], [1.0, -1.0]);
            html! { <g class="walker" style={format!("transform:translate({}px,{}px)", px(x), px(y))}>{ circle("", [0.0; 2], 0.55 * em) }</g> }
        });
        let paths = self.paths.iter().map(|(class, label, path)| {
            let path: Vec<[f64; N]> = fixed(path);
            within(&path, extents).next().inspect(|ends| _ = labels.near(*class, label, pixel(ends[0]), [-1.0, -1.0]));
            trail(classes!(*class), &path, *class != "central")
        });
        let paths: Html = paths.collect();
        html! { <><g>{ trail(classes!("walk"), &walk[..walk.len().min(self.reached + 1)], true) }{ paths }</g>{ for walker }</> }
    }
}

impl Drawing<'_> {
    pub(super) fn lesson(&self, region: &Polygon, labels: &mut Labels) -> Html {
        let Some(lesson) = self.lesson.filter(|_| crate::IS_WHOLE) else { return Html::default() };
        let trails = lesson.trails(self.frame.data, &|point| self.frame.pixel(point), self.frame.em, labels);
        let side =
            |(normal, limit): &(Vec<f64>, f64)| Some(HalfPlane { normal: normal[..].try_into().ok()?, limit: *limit });
        let cut = |cut: HalfPlane| html! { <>{ self.shape("shaving", &region.clipped(cut.opposite())) }{ for self.segment(cut).map(|ends| line("edge worst", ends)) }</> };
        html! { <><g>{ for lesson.cuts.iter().filter_map(side).map(cut) }{ for self.normals(lesson, labels) }</g>{ trails }</> }
    }

    fn normals(&self, lesson: &Lesson, labels: &mut Labels) -> Option<Html> {
        let foot =
            super::optimum(self.report).filter(|&point| self.frame.shows(point) && !lesson.normals.is_empty())?;
        let (foot, em) = (self.frame.pixel(foot), self.frame.em);
        let on_screen =
            |normal: Point| [0, 1].map(|axis| -self.plane.sense.sign() * normal[axis] / self.frame.scale()[axis]);
        let total = (String::new(), "objective".to_owned(), self.plane.costs);
        let all = || lesson.normals.iter().chain([&total]);
        let room = |normal: Point| {
            let [x, y] = on_screen(normal);
            let each = [x, y]
                .into_iter()
                .zip(self.frame.area)
                .zip(foot)
                .map(|((step, area), at)| (if step > 0.0 { area.high - at } else { at - area.low }) / step.abs());
            each.fold(9.0 * em / x.hypot(y), |least, room| least.min(0.85 * room))
        };
        let scale = all().map(|normal| room(normal.2)).fold(f64::INFINITY, f64::min);
        let tip = |normal: Point| [0, 1].map(|axis| foot[axis] + scale * on_screen(normal)[axis]);
        let draw = |(class, label, normal): &(String, String, Point)| {
            labels.near(class.clone(), label, tip(*normal), on_screen(*normal));
            html! { <g class={classes!("normal", class)}>{ line("rest", [tip(*normal), tip(total.2)]) }{ arrow([foot, tip(*normal)], em) }</g> }
        };
        Some(all().map(draw).collect())
    }
}
