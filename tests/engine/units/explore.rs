//! Curves, tornadoes and maps, against direct solves of the model in its own units.

use super::restated::{Restated, gallery, verdict};
use super::{Tally, require};
use crate::exact::Verdict;
use crate::explore::area;
use crate::{is_near, random, seeds};
use fastrand::Rng;
use leeway::internal::engine::report::{Answer, CurveReport, MapReport, Status};
use leeway::internal::geometry::Point;
use leeway::internal::model::{Interval, Model, Term};
use leeway::internal::notation;
use leeway::{Analysis, Request};

const FARTHEST: f64 = 1e6;
/// A point this near a breakpoint or an edge, in the model's own units, may be given to either side.
const MARGIN: f64 = 1e-5;

/// With two terms. Every sixth is of the gallery, and some repeat their first row.
fn model(seed: u64, random: &mut Rng, gallery: &[Model]) -> Model {
    let model = if seed.is_multiple_of(6) {
        gallery[seed as usize / 6 % gallery.len()].clone()
    } else {
        let text = random::uncertain_model(random, ["box", "budget", "ball", "relation"][seed as usize / 6 % 4]);
        let first = text.lines().find(|line| line.starts_with("r0:") && seed.is_multiple_of(2));
        let again = first.map(|line| line.replace("r0:", "again:")).unwrap_or_default();
        notation::read(&text.replace("uncertain\n", &format!("{again}\nuncertain\n"))).model
    };
    let first = random.usize(..model.uncertainty.terms.len() - 1);
    Model { uncertainty: model.uncertainty.slice(&[first, first + 1]), ..model }
}

fn uncertain_gallery() -> Vec<Model> {
    let fits = |terms: &[Term]| terms.len() >= 2 && !terms.iter().any(Term::moves_matrix);
    gallery().into_iter().filter(|model| fits(&model.uncertainty.terms)).collect()
}

fn answer(request: Request) -> Result<Answer, String> {
    leeway::run(&request, &|| 0.0).map(|report| report.answer).map_err(|error| error.to_string())
}

/// A short binary fraction, so that the data there is exact.
fn on_grid(value: f64) -> f64 {
    (value * 1048576.0).round() / 1048576.0
}

fn agrees(model: &Model, new: &Restated, changes: &[f64], status: Status, value: Option<f64>) -> Result<(), String> {
    let moved = Model { program: model.uncertainty.apply(&model.program, changes), ..Model::default() };
    let expected = verdict(&moved.program);
    let holds = match expected {
        Verdict::Optimal(exact) => value.is_some_and(|value| new.agrees(value, exact, &moved)),
        Verdict::Infeasible => status == Status::Infeasible,
        Verdict::Unbounded => status == Status::Unbounded,
    };
    require(holds, || format!("{status:?} {value:?} at {changes:?}, not {expected:?}"))
}

fn judge_curve(model: &Model, new: &Restated, curve: &CurveReport, random: &mut Rng) -> Result<(), String> {
    let CurveReport { pieces, .. } = curve;
    require(pieces.windows(2).all(|pair| pair[0].range.high == pair[1].range.low), || "a gap".to_owned())?;
    for piece in pieces {
        let range = piece.range.scaled(1.0 / new.terms[0]);
        let inner = Interval::new(range.low + 2.0 * MARGIN, range.high - 2.0 * MARGIN);
        for share in [0.0, random.f64(), 1.0].into_iter().filter(|_| inner.width() > 0.0) {
            let at = on_grid(inner.low + share * inner.width());
            agrees(model, new, &[at], piece.status, piece.value(None, at * new.terms[0]))?;
        }
    }
    Ok(())
}

#[test]
fn a_curve_is_right_in_any_units() {
    let gallery = uncertain_gallery();
    let mut tally = Tally::new("curves");
    for seed in seeds(300) {
        let random = &mut Rng::with_seed(seed);
        let model = model(seed, random, &gallery);
        let new = Restated::random(random, &model, FARTHEST);
        let text = new.text(&model);
        let mut request = Request::new(Analysis::Curve, text.as_str()).option("term", "p0");
        if new.shifts.iter().any(|&shift| shift != 0.0) || random.bool() {
            request = request
                .option("from", (-7.0 * new.terms[0]).to_string())
                .option("to", (9.0 * new.terms[0]).to_string());
        }

        match answer(request) {
            Ok(Answer::Curve(curve)) if curve.pieces.iter().any(|piece| piece.status == Status::Limit) => {
                assert!(curve.warnings.iter().any(|warning| warning.starts_with("unconfirmed: ")), "{text}");
                tally.unconfirmed(seed)
            }
            Ok(Answer::Curve(curve)) => {
                tally.judge(seed, judge_curve(&model, &new, &curve, random).map_err(|fault| format!("{fault}\n{text}")))
            }
            other => panic!("{other:?}\n{text}"),
        }
    }
    tally.finish();
}

#[test]
fn a_tornado_scales() {
    let gallery = uncertain_gallery();
    let mut tally = Tally::new("tornadoes");
    for seed in seeds(100) {
        let random = &mut Rng::with_seed(seed);
        let model = model(seed, random, &gallery);
        let new = Restated::random(random, &model, FARTHEST);
        let [plain, restated] =
            [&Restated::plain(&model), &new].map(|it| match answer(Request::new(Analysis::Tornado, it.text(&model))) {
                Ok(Answer::Tornado(report)) => report.terms,
                other => panic!("{other:?}\n{}", it.text(&model)),
            });
        if plain.len() < 2 || restated.len() < 2 {
            tally.unconfirmed(seed);
            continue;
        }

        let scales = plain.values().zip(restated.values()).zip(&new.terms).all(|((plain, restated), unit)| {
            let values_agree = match (restated.objective, plain.objective) {
                (Some(a), Some(b)) => new.agrees(a.low, b.low, &model) && new.agrees(a.high, b.high, &model),
                (a, b) => a == b,
            };
            values_agree
                && plain.breaks == restated.breaks
                && is_near(restated.range.high / unit, plain.range.high, 1e-7)
        });
        tally.judge(seed, require(scales, || format!("{restated:?}, not {plain:?}\n{}", new.text(&model))));
    }
    tally.finish();
}

fn edges(corners: &[Point]) -> impl Iterator<Item = (&Point, &Point)> {
    corners.iter().zip(corners.iter().cycle().skip(1))
}

/// How far `point` is inside.
fn depth(corners: &[Point], [x, y]: Point) -> f64 {
    let of_edge = |(a, b): (&Point, &Point)| {
        let length = (b[0] - a[0]).hypot(b[1] - a[1]);
        // A very short edge has no direction to speak of.
        (length > 1e-7).then(|| ((b[0] - a[0]) * (y - a[1]) - (b[1] - a[1]) * (x - a[0])) / length)
    };
    edges(corners).filter_map(of_edge).fold(f64::INFINITY, f64::min)
}

/// The cells tile the outline, and each is right at a point of its own and at random points of the set.
fn judge_map(model: &Model, new: &Restated, map: &MapReport, random: &mut Rng) -> Result<(), String> {
    let own = |corners: &[Point]| -> Vec<Point> {
        corners.iter().map(|corner| [0, 1].map(|axis| corner[axis] / new.terms[axis])).collect()
    };
    let outline = own(&map.outline);
    let cells: Vec<Vec<Point>> = map.cells.iter().map(|cell| own(&cell.corners)).collect();
    let covered = cells.iter().map(|cell| area(cell)).sum::<f64>() / area(&outline);
    require(is_near(covered, 1.0, 1e-6), || format!("the cells cover {covered} of the set"))?;

    for corners in cells.iter().chain([&outline; 8]) {
        let weights: Vec<f64> = corners.iter().map(|_| random.f64().powi(corners.len() as i32)).collect();
        let mean =
            |axis: usize| corners.iter().zip(&weights).map(|(corner, weight)| corner[axis] * weight).sum::<f64>();
        let point = [0, 1].map(|axis| on_grid(mean(axis) / weights.iter().sum::<f64>()));
        let deeper = |than: f64| (0..cells.len()).filter(|&cell| depth(&cells[cell], point) > than).collect::<Vec<_>>();
        require(!deeper(-MARGIN).is_empty(), || format!("no cell has {point:?}"))?;
        require(deeper(MARGIN).len() <= 1, || format!("two cells have {point:?}"))?;

        for cell in deeper(MARGIN).into_iter().map(|cell| &map.cells[cell]) {
            let value = cell.objective.map(|surface| surface.at([0, 1].map(|axis| point[axis] * new.terms[axis])));
            agrees(model, new, &point, cell.status, value)?;
        }
    }
    Ok(())
}

#[test]
fn a_map_tiles_the_set_and_is_right_in_any_units() {
    let gallery = uncertain_gallery();
    let mut tally = Tally::new("maps");
    for seed in seeds(120) {
        let random = &mut Rng::with_seed(seed);
        let model = model(seed, random, &gallery);
        let new = Restated::random(random, &model, FARTHEST);
        let text = new.text(&model);

        // The best and the worst point are the robust analysis's, and need not be close here.
        let request = |text: &str| Request::new(Analysis::Map, text).option("gap", "0.5");
        match answer(request(&text)) {
            Ok(Answer::Map(map)) if map.cells.iter().any(|cell| cell.status == Status::Limit) => {
                assert!(map.warnings.iter().any(|warning| warning.starts_with("unconfirmed: ")), "{text}");
                tally.unconfirmed(seed)
            }
            Ok(Answer::Map(map)) => {
                tally.judge(seed, judge_map(&model, &new, &map, random).map_err(|fault| format!("{fault}\n{text}")))
            }
            Err(error) if error.contains("no area") => {
                assert!(answer(request(&Restated::plain(&model).text(&model))).is_err(), "{text}")
            }
            other => panic!("{other:?}\n{text}"),
        }
    }
    tally.finish();
}

#[test]
fn the_default_range_of_a_curve_scales() {
    let range = |unit: f64| {
        let text = format!("param p = 0; max x; a: x <= {} + p; b: x <= {}", 4.0 * unit, 5.0 * unit);
        let Ok(Answer::Curve(curve)) = answer(Request::new(Analysis::Curve, text).option("term", "p")) else {
            panic!()
        };
        curve.pieces.iter().map(|piece| piece.range.high / unit).collect::<Vec<_>>()
    };
    for unit in [1e-12, 1e12] {
        let (plain, scaled) = (range(1.0), range(unit));
        assert!(plain.len() == 3 && scaled.len() == 3, "{scaled:?}");
        assert!(plain.iter().zip(&scaled).all(|(a, b)| is_near(*a, *b, 1e-9)), "{scaled:?}");
    }
}
