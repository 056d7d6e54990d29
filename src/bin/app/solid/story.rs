//! A polyhedron and its vertices in words.

use crate::controls::brief;
use crate::picture::coordinates;
use leeway::internal::engine::page::Outline;
use leeway::internal::engine::prose::listing;
use leeway::internal::engine::report::{SolveReport, Status};
use leeway::internal::geometry::{Owner, Solid, Space, Spot, Wall};
use leeway::internal::model::number::counted;

pub fn describe(space: &Space, spot: Spot) -> String {
    if space.costs == [0.0; 3] {
        coordinates(&spot)
    } else {
        format!("{} → {}", coordinates(&spot), brief(space.objective(spot)))
    }
}

pub fn summary(space: &Space, solid: &Solid, vertices: usize, report: &SolveReport) -> String {
    let faces = solid.faces.iter().filter(|face| face.wall.is_some()).count();
    let corners = if vertices == 1 { "1 vertex".to_owned() } else { format!("{vertices} vertices") };
    let shape = match (solid.corners.len(), solid.faces.len()) {
        (0, _) => return "No point is on the allowed side of all the planes shown.".to_owned(),
        (1, _) => "The region is a single point.".to_owned(),
        (_, 0) => format!("The region is part of a line, with {corners}."),
        (_, ..=2) => format!("The region is flat, with {corners}."),
        _ => format!("The region has {} and {corners}.", counted(faces, "face")),
    };
    let open = if solid.is_open { " It goes on for ever where the picture cuts it off." } else { "" };
    let objective = match (report.status, report.objective) {
        (Status::Unbounded, _) => " The objective improves without limit.".to_owned(),
        (_, Some(value)) if space.costs != [0.0; 3] => format!(" On the gold plane the objective is {}.", brief(value)),
        _ => String::new(),
    };
    format!("{shape}{open}{objective}")
}

pub fn vertex(space: &Space, outline: &Outline, spot: Spot) -> String {
    let tight: Vec<&Wall> = space.tight(spot).collect();
    let is_tight = |owner: Owner| tight.iter().any(|wall| wall.owner == owner);
    let name = |wall: &&Wall| match wall.owner {
        Owner::Row(row) => Some(outline.rows[row].name.clone()),
        Owner::Variable(axis) => Some(format!("{} = {}", outline.variables[axis].name, brief(spot[axis]))),
        Owner::Nobody => None,
    };
    let Some(names) = tight.iter().map(name).collect::<Option<Vec<String>>>() else {
        return format!("{}.", describe(space, spot));
    };
    let variables =
        (0..3).filter(|&axis| !is_tight(Owner::Variable(axis))).map(|axis| outline.variables[axis].name.clone());
    let is_loose =
        |&row: &usize| !is_tight(Owner::Row(row)) && space.walls.iter().any(|wall| wall.owner == Owner::Row(row));
    let slacks = (0..outline.rows.len()).filter(is_loose).map(|row| format!("the slack of {}", outline.rows[row].name));
    let basic =
        Some(listing(variables.chain(slacks).collect::<Vec<_>>().into_iter(), 7)).filter(|basic| !basic.is_empty());
    let degenerate = match names.len() {
        ..=3 => String::new(),
        count => format!(
            " It is degenerate: {count} limits meet where 3 would do, so it has several bases, each with {} more at 0.",
            count - 3
        ),
    };
    let basic = basic.map(|basic| format!(" Basic: {basic}.")).unwrap_or_default();
    format!("{}. Tight: {}.{basic}{degenerate}", describe(space, spot), listing(names.into_iter(), 7))
}
