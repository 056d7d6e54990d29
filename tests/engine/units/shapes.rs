//! Pictures and sections have the same vertices in any units.

use super::restated::{Restated, certain_model, gallery};
use super::{Tally, power_of_ten, require};
use crate::{attempt, number, run, seeds};
use fastrand::Rng;
use leeway::Analysis;
use leeway::internal::geometry::{Plane, Solid, Space};
use leeway::internal::model::{Interval, LinearProgram, Model};
use leeway::internal::notation;
use serde_json::Value;

/// Whether `restated`, in the given columns, are just the points of `plain`.
fn same_points(plain: &[Vec<f64>], restated: &[Vec<f64>], columns: &[usize], new: &Restated) -> Result<(), String> {
    let farthest = new.shifts.iter().fold(0.0, |most, shift| shift.abs().max(most));
    let is_found = |point: &Vec<f64>| {
        restated.iter().any(|other| {
            columns.iter().enumerate().all(|(axis, &column)| {
                let allowed = 1e-6 * point[axis].abs().max(1.0) + 1e-12 * farthest;
                (new.own_value(column, other[axis]) - point[axis]).abs() <= allowed
            })
        })
    };
    require(plain.len() == restated.len() && plain.iter().all(is_found), || format!("{restated:?}, not {plain:?}"))
}

fn vertices(program: &LinearProgram) -> Vec<Vec<f64>> {
    let of_plane = Plane::of(program).into_iter().flat_map(|plane| plane.vertices()).map(|it| it.point.to_vec());
    of_plane.chain(Space::of(program).into_iter().flat_map(|space| space.vertices()).map(Vec::from)).collect()
}

/// Whether each vertex is a corner of the region as it is drawn.
fn are_drawn(program: &LinearProgram) -> bool {
    let (extents, corners): (Vec<Interval>, Vec<Vec<f64>>) = match (Plane::of(program), Space::of(program)) {
        (Some(plane), _) => {
            let frame = plane.frame(&[]);
            (frame.into(), plane.region(frame).corners().into_iter().map(Vec::from).collect())
        }
        (_, space) => {
            let space = space.unwrap();
            let cage = space.cage(space.vertices());
            (cage.into(), Solid::of(&space.walls, cage).corners.into_iter().map(Vec::from).collect())
        }
    };
    let is_near =
        |a: &[f64], b: &[f64]| (0..a.len()).all(|axis| (a[axis] - b[axis]).abs() <= 1e-3 * extents[axis].width());
    vertices(program).iter().all(|vertex| corners.iter().any(|corner| is_near(corner, vertex)))
}

#[test]
fn a_picture_has_the_same_vertices_in_any_units() {
    let fits = |model: &Model| (2..=3).contains(&model.variables.len());
    let gallery: Vec<Model> = gallery().into_iter().filter(fits).collect();
    let mut tally = Tally::new("pictures");
    for seed in seeds(1000) {
        let random = &mut Rng::with_seed(seed);
        let model = certain_model(seed, random, 2 + seed as usize / 4 % 2, &gallery);
        let new = Restated::random(random, &model, 1e8);
        let text = new.text(&model);
        let program = notation::read(&text).model.program;

        // Further off, a picture that shows the origin has no digits left for the region.
        let is_in_sight = new.shifts.iter().all(|shift| shift.abs() <= 1e5);
        let judgement =
            same_points(&vertices(&model.program), &vertices(&program), &[0, 1, 2][..program.column_count()], &new)
                .and_then(|()| require(!is_in_sight || are_drawn(&program), || "a vertex is not drawn".to_owned()));
        tally.judge(seed, judgement.map_err(|fault| format!("{fault}\n{text}")));
    }
    tally.finish();
}

#[test]
fn an_integer_hull_moves_with_the_origin_whatever_the_rows_units() {
    for seed in seeds(300) {
        let random = &mut Rng::with_seed(seed);
        let program = crate::random::program(random, 2, 4, 0.9, 0.0);
        let shift = [(); 2].map(|()| power_of_ten(random).floor());
        let mut moved = Plane::of(&program).unwrap();
        for side in moved.boundaries.iter_mut().map(|boundary| &mut boundary.inside) {
            let factor = power_of_ten(random);
            side.limit = factor * (side.limit + side.at(shift));
            side.normal = side.normal.map(|entry| factor * entry);
        }

        let frame = [Interval::new(-12.0, 12.0); 2];
        let plain = Plane::of(&program).unwrap().integer_hull(frame, [true; 2]);
        let hull = moved.integer_hull([0, 1].map(|axis| frame[axis].shifted(shift[axis])), [true; 2]);
        assert_eq!(hull.iter().map(|[x, y]| [x - shift[0], y - shift[1]]).collect::<Vec<_>>(), plain, "{seed}");
    }
}

#[test]
fn a_section_has_the_same_vertices_in_any_units() {
    let fits = |model: &Model| model.variables.len() >= 3;
    let gallery: Vec<Model> = gallery().into_iter().filter(fits).collect();
    let points = |report: &Value| -> Vec<Vec<f64>> {
        let vertices = report["vertices"].as_array().unwrap().iter();
        vertices.map(|vertex| vertex.as_array().unwrap().iter().map(number).collect()).collect()
    };

    let mut tally = Tally::new("sections");
    for seed in seeds(300) {
        let random = &mut Rng::with_seed(seed);
        let model = certain_model(seed, random, 5, &gallery);
        let new = Restated::random(random, &model, 1e6);
        let [plain, text] = [&Restated::plain(&model), &new].map(|it| it.text(&model));

        let mut columns: Vec<usize> = (0..model.variables.len()).collect();
        random.shuffle(&mut columns);
        columns.truncate(random.usize(2..=3));
        let names = columns.iter().map(|column| format!("x{column}")).collect::<Vec<_>>().join("; ");
        let is_slice = random.bool() && run(Analysis::Solve, &plain, &[])["unique"] == true;
        let options = [("kind", if is_slice { "slice" } else { "projection" }), ("variables", &names)];

        let judgement = match [&plain, &text].map(|text| attempt(Analysis::Section, text, &options)) {
            [Ok(a), Ok(b)] if a["complete"] == false || b["complete"] == false => {
                tally.unconfirmed(seed);
                continue;
            }
            [Ok(plain), Ok(restated)] => same_points(&points(&plain), &points(&restated), &columns, &new),
            [plain, restated] => require(plain == restated, || format!("{restated:?}, not {plain:?}")),
        };
        tally.judge(seed, judgement.map_err(|fault| format!("{options:?}: {fault}\n{text}")));
    }
    tally.finish();
}
