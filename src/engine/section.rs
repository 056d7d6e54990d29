//! The `section` analysis.

use super::page::Outline;
use super::report::{Answer, Drawings, SectionReport, SectionSide, SolveReport};
use super::{Error, Job, Report};
use crate::analysis::section::{self, Section, Shortfall};
use crate::formats::Format;
use crate::geometry::{Owner, Plane, Space};
use crate::lp::{self, Plan, Status};
use crate::model::number::trimmed;
use crate::model::{LinearProgram, Model, Row, Variable};
use crate::notation::did_you_mean;
use std::array::from_fn;

/// The named variables, or else the two that count most in the objective at `point`.
fn columns(model: &Model, job: &Job, point: Option<&[f64]>) -> Result<Vec<usize>, Error> {
    let names = || model.variables.iter().map(|variable| &variable.name[..]);
    let mut columns: Vec<usize> = (0..model.variables.len()).collect();
    if let Some(list) = job.options.text("variables") {
        let find = |name: &str| {
            let remedy = || did_you_mean(name, names(), "put `;` between two or three variables' names");
            names()
                .position(|known| known == name)
                .ok_or_else(|| Error::new(format!("no variable `{name}`; {}", remedy())))
        };
        columns = super::options::names_in(list).map(find).collect::<Result<_, _>>()?;
    } else {
        let weight = |&column: &usize| point.map_or(0.0, |point| (point[column] * model.program.costs[column]).abs());
        columns.sort_by(|a, b| weight(b).total_cmp(&weight(a)));
        columns.truncate(2);
        columns.sort_unstable();
    }
    let are_distinct = columns.iter().enumerate().all(|(place, column)| !columns[..place].contains(column));
    match (2..=3).contains(&columns.len()) && are_distinct {
        true => Ok(columns),
        false => Err(Error::new("a section needs two or three different variables; name them in `variables`")),
    }
}

/// The section as a small model of its own, whose rows keep their numbers and so their colours.
fn outline(model: &Model, columns: &[usize], section: &Section) -> Outline {
    let mut plane =
        Plane::of(&section.program).map(|plane| Plane { blur: from_fn(|axis| section.blur[axis]), ..plane });
    let mut space =
        Space::of(&section.program).map(|space| Space { blur: from_fn(|axis| section.blur[axis]), ..space });
    let of_plane = plane.iter_mut().flat_map(|plane| &mut plane.boundaries).map(|boundary| &mut boundary.owner);
    for owner in of_plane.chain(space.iter_mut().flat_map(|space| &mut space.walls).map(|wall| &mut wall.owner)) {
        if let Owner::Row(row) = *owner {
            *owner = section.rows.get(row).map_or(Owner::Nobody, |&row| Owner::Row(row));
        }
    }
    let mut rows = vec![Row::default(); section.rows.last().map_or(0, |last| last + 1)];
    section.rows.iter().for_each(|&row| rows[row].name.clone_from(&model.rows[row].name));
    let variable = |&column: &usize| Variable { name: model.variables[column].name.clone(), ..Variable::default() };
    // No format but the notation can be dragged.
    Outline {
        format: Format::Table,
        variables: columns.iter().map(variable).collect(),
        rows,
        plane,
        space,
        ..Outline::default()
    }
}

/// The projection of a program whose solve ended in `status`, without an optimum to start from.
fn projection_from_any_point(program: &LinearProgram, status: Status, columns: &[usize], job: &Job) -> Option<Section> {
    let costless = LinearProgram { costs: vec![0.0; program.column_count()], ..program.clone() };
    let may_find = matches!(status, Status::Unbounded | Status::Stalled);
    let run = may_find.then(|| lp::solve(&costless, &Plan::default(), job.budget));
    match (run.as_ref().map_or(status, |run| run.status), run) {
        (Status::Infeasible, _) => None,
        (Status::Optimal, Some(run)) => Some(section::projection(program, columns, &run.simplex.values(), job.budget)),
        _ => Some(Section::of_bounds(program, columns, Some(Shortfall::of_solve(job.budget)))),
    }
}

pub(super) fn run(model: &Model, job: &Job) -> Result<Report, Error> {
    let run = lp::solve(&model.program, &Plan { presolve: true, ..Plan::default() }, job.budget);
    let point = (run.status == Status::Optimal).then(|| run.simplex.values());
    let columns = columns(model, job, point.as_deref())?;
    let kind = job.options.text("kind").unwrap_or_default();
    let section = match &point {
        Some(point) if kind == "slice" => section::slice(&model.program, &columns, point, job.budget),
        Some(point) => section::projection(&model.program, &columns, point, job.budget),
        None if kind == "slice" && matches!(run.status, Status::Infeasible | Status::Unbounded) => {
            return Err(Error::new("there is no optimum to slice through; choose the projection"));
        }
        None if kind == "slice" => Section::of_bounds(&model.program, &columns, Some(Shortfall::of_solve(job.budget))),
        None => projection_from_any_point(&model.program, run.status, &columns, job)
            .ok_or_else(|| Error::new("the model is infeasible, so its projection is empty"))?,
    };
    let mut warnings = super::steps::relaxation_notes(model, job);
    if section.shortfall == Some(Shortfall::Unconfirmed) {
        warnings.push("unconfirmed: round-off kept a solve from passing its check, so sides may be missing".to_owned());
    }

    let outline = outline(model, &columns, &section);
    let optimum: Option<Vec<f64>> =
        point.as_ref().map(|point| columns.iter().map(|&column| trimmed(point[column])).collect());
    let side = |(row, &limits): (usize, _)| {
        let mut normal = vec![0.0; columns.len()];
        section.program.rows.line(row).add_to(&mut normal, 1.0);
        SectionSide { name: section.rows.get(row).map(|&row| model.rows[row].name.clone()), normal, limits }
    };
    let corners = outline.plane.iter().flat_map(Plane::vertices).map(|vertex| vertex.point.to_vec());
    let report = SectionReport {
        kind: kind.to_owned(),
        variables: outline.variables.iter().map(|variable| variable.name.clone()).collect(),
        complete: section.shortfall.is_none(),
        sides: section.program.limits.iter().enumerate().map(side).collect(),
        vertices: corners.chain(outline.space.iter().flat_map(Space::vertices).map(Vec::from)).collect(),
        optimum: optimum.clone(),
        warnings,
    };

    let values = report.variables.iter().cloned().zip(optimum.into_iter().flatten());
    let solved = SolveReport {
        status: run.status.into(),
        objective: point.map(|_| trimmed(run.simplex.net_objective())),
        variables: values
            .map(|(name, value)| (name, super::report::VariableReport { value, ..Default::default() }))
            .collect(),
        ..SolveReport::default()
    };
    let drawings = Drawings { section: Some(Box::new((outline, solved))), ..Drawings::default() };
    Ok(Report { answer: Answer::Section(Box::new(report)), drawings })
}
