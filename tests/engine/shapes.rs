use crate::exact::{self, Verdict};
use crate::files::named;
use crate::{assert_near, attempt, example, is_near, number, random, run, seeds};
use fastrand::Rng;
use leeway::Analysis;
use leeway::internal::geometry::{Solid, Space};
use leeway::internal::lp::{Budget, explain};
use leeway::internal::model::{Interval, LinearProgram};
use leeway::internal::notation::{self, edit::Editor, print::print};
use serde_json::Value;

fn agree(first: &LinearProgram, second: &LinearProgram) -> bool {
    match (exact::solve(first), exact::solve(second)) {
        (Verdict::Optimal(a), Verdict::Optimal(b)) => is_near(a, b, 1e-6),
        (a, b) => a == b,
    }
}

/// The reported region, a hair wider, since the oracle takes rounded sides at their word.
fn region(report: &Value, whole: &LinearProgram, columns: &[usize]) -> LinearProgram {
    let mut small = LinearProgram { sense: whole.sense, ..LinearProgram::default() };
    columns.iter().for_each(|&column| _ = small.add_column(0.0, whole.bounds[column]));
    for side in report["sides"].as_array().unwrap() {
        let end = |end: usize, sign: f64| side["limits"][end].as_f64().unwrap_or(sign * f64::INFINITY) + sign * 1e-9;
        small.add_row(
            side["normal"].as_array().unwrap().iter().map(number).enumerate(),
            Interval::new(end(0, -1.0), end(1, 1.0)),
        );
    }
    small
}

#[test]
fn a_section_reaches_as_far_as_the_model_in_every_direction() {
    for (seed, kind) in seeds(120).flat_map(|seed| [(seed, "projection"), (seed, "slice")]) {
        let random = &mut Rng::with_seed(seed);
        let mut program = LinearProgram { offset: 0.0, ..random::program(random, 5, 4, 0.7, 0.0) };
        let (text, columns) = (print(&named(program.clone())).0, &[3, 0, 2][..random.usize(2..=3)]);
        let names = columns.iter().map(|column| format!("x{column}")).collect::<Vec<_>>().join("; ");
        let report = match attempt(Analysis::Section, &text, &[("kind", kind), ("variables", &names)]) {
            Err(error)
                if kind == "slice" && error.contains("no optimum") && exact::solve(&program) == Verdict::Unbounded =>
            {
                continue;
            }
            report => report.unwrap(),
        };
        assert_eq!(report["complete"], true, "{text}");
        if kind == "slice" {
            let solved = run(Analysis::Solve, &text, &[]);
            if solved["unique"] != true {
                continue;
            }
            for column in (0..5).filter(|column| !columns.contains(column)) {
                let value = number(&solved["variables"][format!("x{column}")]["value"]);
                program.bounds[column] = Interval::new(value - 1e-10, value + 1e-10);
            }
        }
        let mut small = region(&report, &program, columns);
        // Far sides settle directions that round-off would leave in doubt.
        for (axis, &column) in columns.iter().enumerate() {
            small.bounds[axis] = small.bounds[axis].intersection(Interval::new(-300.0, 300.0));
            program.bounds[column] = small.bounds[axis];
        }
        for _ in 0..6 {
            small.costs = columns.iter().map(|_| random::whole(random, -9, 9)).collect();
            program.costs = vec![0.0; 5];
            columns.iter().zip(&small.costs).for_each(|(&column, &cost)| program.costs[column] = cost);
            assert!(agree(&small, &program), "{kind} {names} {:?}\n{text}", small.costs);
        }
    }
}

#[test]
fn a_polyhedron_has_its_optimum_among_its_vertices_and_obeys_euler() {
    let mut shapes = std::collections::BTreeSet::new();
    for seed in seeds(600) {
        let random = &mut Rng::with_seed(seed);
        let height = random.usize(0..9);
        let program = random::program(random, 3, height, 0.9, 0.05);
        let space = Space::of(&program).unwrap();
        let (vertices, sign) = (space.vertices(), program.sense.sign());
        let solid = Solid::of(&space.walls, space.cage(vertices.clone()));
        match exact::solve(&program) {
            Verdict::Infeasible => assert!(vertices.is_empty() && solid.corners.is_empty(), "{seed}"),
            Verdict::Optimal(best) if !vertices.is_empty() => {
                assert!(
                    is_near(
                        vertices.iter().map(|&spot| sign * space.objective(spot)).fold(f64::INFINITY, f64::min),
                        sign * best,
                        1e-9
                    ),
                    "{seed}"
                )
            }
            _ => {}
        }
        let [corners, edges, faces] = [solid.corners.len(), solid.edges.len(), solid.faces.len()];
        assert!(
            vertices.iter().all(|vertex| solid.corners.iter().any(|corner| (0..3).all(|axis| is_near(
                corner[axis],
                vertex[axis],
                1e-6
            )))),
            "{seed}"
        );
        assert!(if faces > 0 { corners + faces == edges + 2 } else { corners <= 2 && edges == corners / 2 }, "{seed}");
        shapes.insert((corners.min(3), faces.min(3), solid.is_open));
    }
    // Nothing, a point, and a line, a polygon and a body both bounded and not.
    assert_eq!(shapes.len(), 8, "{shapes:?}");
}

#[test]
fn redundant_rows_can_all_go_and_no_other_can() {
    for seed in seeds(150) {
        let random = &mut Rng::with_seed(seed);
        let mut program = LinearProgram { offset: 0.0, ..random::program(random, 3, 6, 0.7, 0.0) };
        let (redundant, limits) = (explain::redundant_rows(&program, Budget::UNLIMITED), program.limits.clone());
        (0..6).filter(|&row| redundant[row]).for_each(|row| program.limits[row] = Interval::FREE);
        for row in (0..6).filter(|&row| limits[row] != Interval::FREE) {
            let mut without = program.clone();
            without.limits[row] = Interval::FREE;
            let holds = [1.0, -1.0].into_iter().all(|sign: f64| {
                without.costs = vec![0.0; 3];
                program.rows.line(row).add_to(&mut without.costs, sign * program.sense.sign());
                let least = if let Verdict::Optimal(value) = exact::solve(&without) {
                    program.sense.sign() * value
                } else {
                    f64::NEG_INFINITY
                };
                least >= limits[row].scaled(sign).low
            });
            assert_eq!(holds, redundant[row], "{seed} {row}");
        }
    }
}

#[test]
fn a_row_switched_off_is_as_if_deleted_in_every_analysis() {
    let (whole, off) = (example("workshop"), [("without", "labour")]);
    let deleted = whole.replace("labour: 2 tables + 3 chairs <= hours", "");
    let solved = run(Analysis::Solve, &whole, &off);
    assert_near(&solved["objective"], 500.0);
    assert_eq!(solved["warnings"][0], "the row labour is switched off");
    for side in ["best", "worst"] {
        assert_near(
            &run(Analysis::Robust, &whole, &off)[side]["value"],
            number(&run(Analysis::Robust, &deleted, &[])[side]["value"]),
        );
    }
    assert_eq!(run(Analysis::Steps, &whole, &off)["objective"], "500");
    for term in ["hours", "rhs(labour)"] {
        let curve = run(Analysis::Curve, &whole, &[off[0], ("term", term)]);
        assert_eq!(curve["pieces"].as_array().unwrap().len(), 1, "{curve}");
    }
    assert_eq!(
        run(Analysis::Solve, &whole, &[("without", "labor")])["warnings"][0],
        "there is no row labor to switch off"
    );
}

#[test]
fn a_new_row_joins_any_layout() {
    let texts = [
        "max x + y; x <= 3; y <= 3",
        "max x + y\nx <= 3, y <= 3 # both\ninteger x",
        "max x + y\nx, y <= 3; uncertain\ncost(x) +- 1",
        "max x + y",
    ];
    for text in texts {
        let mut editor = Editor::new(text);
        editor.add_row("new: x + y <= 2");
        let edited = editor.finish();
        assert!(notation::read(&edited).diagnostics.is_empty(), "{edited}");
        assert_near(&run(Analysis::Solve, &edited, &[])["constraints"]["new"]["activity"], 2.0);
    }
}
