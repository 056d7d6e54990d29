//! The `map` analysis: a slice of the set through the nominal point, along two terms.

use super::{MOST_VARIABLES, status_of};
use crate::analysis::parametric::curve::State;
use crate::analysis::parametric::map::{divide, flattened};
use crate::analysis::parametric::{Family, Probe};
use crate::analysis::robust::{Domain, Extreme};
use crate::engine::report::{Answer, Cell, MapReport, Surface};
use crate::engine::robust::{Subject, caveats};
use crate::engine::{Error, Job, Report};
use crate::geometry::{Point, Polygon};
use crate::model::number::tidy;
use crate::model::{Model, Term};
use crate::notation::did_you_mean;

pub fn map(model: &Model, job: &Job) -> Result<Report, Error> {
    let scale = job.options.number("scale");
    Subject::new(model, scale, job)?;
    let sliced =
        Model { uncertainty: model.uncertainty.slice(&choose_terms(&model.uncertainty.terms, job)?), ..model.clone() };
    let terms = &sliced.uncertainty.terms;
    if let Some(term) = terms.iter().find(|term| term.moves_matrix()) {
        return Err(Error::new(format!(
            "`{}` moves a coefficient of a row, so its regions are not polygons; choose another term",
            term.name()
        )));
    }
    let subject = Subject::new(&sliced, scale, job)?;
    let outline = outline(&subject.domain);
    if outline.area() < 1e-9 || scale == 0.0 {
        return Err(Error::new("the set has no area in these two terms while the others stay nominal; choose others"));
    }
    let actual = |point: Point| [0, 1].map(|axis| tidy(terms[axis].nominal + point[axis] * subject.units[axis]));
    let mut probe = Probe::new(Family::new(&model.program, terms, &subject.units));
    let describe = |(polygon, state): (Polygon, State)| {
        cell(&subject, polygon.corners().into_iter().map(actual).collect(), &state)
    };
    let cells = divide(&mut probe, &outline, job.budget.share(0.7)).into_iter().map(describe).collect();
    let findings = subject.analyse(job, job.budget, &mut |_| {});
    let [best, worst] = Extreme::BOTH.map(|extreme| {
        let bracket = &findings.brackets.as_ref()?[extreme as usize];
        Some((actual([bracket.point[0], bracket.point[1]]), subject.user_values(extreme, &findings, bracket)[0]))
    });
    let report = MapReport {
        terms: [terms[0].name(), terms[1].name()],
        sense: model.program.sense,
        nominal: actual([0.0; 2]),
        outline: outline.corners().into_iter().map(actual).collect(),
        cells,
        best,
        worst,
        warnings: caveats(model, job),
    };
    Ok(Answer::Map(report).into())
}

fn choose_terms(terms: &[Term], job: &Job) -> Result<[usize; 2], Error> {
    let names: Vec<String> = terms.iter().map(Term::name).collect();
    let given = |option| {
        let find = |wanted: &str| {
            let remedy =
                || did_you_mean(wanted, names.iter().map(String::as_str), "choose from the `uncertain` section");
            names
                .iter()
                .position(|name| name == wanted)
                .ok_or_else(|| Error::new(format!("no uncertain term `{wanted}`; {}", remedy())))
        };
        job.options.text(option).map(find).transpose()
    };
    let second = given("second-term")?;
    let first = given("term")?.unwrap_or(usize::from(second == Some(0)));
    let chosen = [first, second.unwrap_or(usize::from(first == 0))];
    let fits = chosen[0] != chosen[1] && terms.len() >= 2;
    if fits { Ok(chosen) } else { Err(Error::new("a map needs two different uncertain terms; for one, use the curve")) }
}

/// The set as a polygon. A round one is drawn by tangents, at most a pixel off.
fn outline(domain: &Domain) -> Polygon {
    let frame = Polygon::rectangle([domain.ranges[0], domain.ranges[1]]);
    let mut outline = frame.clipped_by_all(domain.flat_sides().iter().map(flattened));
    for _ in 0..400 {
        let Some(tangent) = outline.corners().iter().find_map(|corner| domain.separate(corner, 5e-4)) else { break };
        outline = outline.clipped(flattened(&tangent));
    }
    outline
}

fn cell(subject: &Subject, corners: Vec<Point>, state: &State) -> Cell {
    let mut cell = Cell { corners, status: status_of(state), objective: None, variables: Default::default() };
    if let State::Optimal(region) = state {
        let (u, v) = (subject.units[0], subject.units[1]);
        let value = region.value.scaled(subject.model.program.sense.sign());
        let bend = |row: usize, column: usize| value.curvature.get(row).map_or(0.0, |row| row[column]);
        let coefficients = [
            value.constant,
            value.gradient[0] / u,
            value.gradient[1] / v,
            bend(0, 0) / (u * u),
            2.0 * bend(0, 1) / (u * v),
            bend(1, 1) / (v * v),
        ];
        cell.objective = Some(Surface(coefficients));
        for (column, variable) in subject.model.variables.iter().enumerate().take(MOST_VARIABLES) {
            let plane =
                [region.origin[column], region.motions[0][column] / u, region.motions[1][column] / v, 0.0, 0.0, 0.0];
            cell.variables.insert(variable.name.clone(), Surface(plane));
        }
    }
    cell
}
