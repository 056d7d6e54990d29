//! The `map` analysis: a slice of the set through the nominal point, along two terms.

use super::{MOST_VARIABLES, UNCONFIRMED, status_of};
use crate::analysis::parametric::map::{divide, flattened};
use crate::analysis::parametric::state::{State, column_size, objective_size};
use crate::analysis::parametric::{Family, Probe};
use crate::analysis::robust::{Domain, Extreme};
use crate::engine::report::{Answer, Cell, MapReport, Surface};
use crate::engine::robust::{Subject, caveats};
use crate::engine::{Error, Job, Report};
use crate::geometry::{Point, Polygon};
use crate::model::number::tidy_against;
use crate::model::{Model, Term};
use crate::notation::did_you_mean;

/// A set with less area than this is a line or a point. Each term reaches 1 in its unit.
const LEAST_AREA: f64 = 1e-9;
/// How far the outline of a ball may stick out, relative to its radius: under a pixel.
const ROUNDNESS: f64 = 5e-4;
const MOST_TANGENTS: usize = 400;
/// The share of the time that the cells get. The rest is for the best and the worst point.
const CELLS_SHARE: f64 = 0.7;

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
    if outline.area() < LEAST_AREA || scale == 0.0 {
        return Err(Error::new("the set has no area in these two terms while the others stay nominal; choose others"));
    }
    let actual = |point: Point| {
        [0, 1].map(|axis| {
            let nominal = terms[axis].nominal;
            tidy_against(nominal + point[axis] * subject.units[axis], nominal.abs() + subject.units[axis])
        })
    };

    let mut probe = Probe::new(Family::new(&model.program, terms, &subject.units));
    let parts = divide(&mut probe, &outline, job.budget.share(CELLS_SHARE));
    let mut warnings = caveats(model, job);
    warnings.extend(parts.iter().any(|part| matches!(part.1, State::Unconfirmed)).then(|| UNCONFIRMED.to_owned()));
    let describe = |(polygon, state): (Polygon, State)| {
        cell(&subject, &probe, polygon.corners().into_iter().map(actual).collect(), &state)
    };
    let cells = parts.into_iter().map(describe).collect();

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
        warnings,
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

/// The set as a polygon. A round one is drawn by tangents.
fn outline(domain: &Domain) -> Polygon {
    let frame = Polygon::rectangle([domain.ranges[0], domain.ranges[1]]);
    let mut outline = frame.clipped_by_all(domain.flat_sides().iter().map(flattened));
    for _ in 0..MOST_TANGENTS {
        let Some(tangent) = outline.corners().iter().find_map(|corner| domain.separate(corner, ROUNDNESS)) else {
            break;
        };
        outline = outline.clipped(flattened(&tangent));
    }
    outline
}

fn cell(subject: &Subject, probe: &Probe, corners: Vec<Point>, state: &State) -> Cell {
    let mut cell = Cell { corners, status: status_of(state), objective: None, variables: Default::default() };
    let State::Optimal(region) = state else { return cell };

    // From coefficients in the terms' units, which are alike in size, to those in the terms themselves.
    let [u, v] = [subject.units[0], subject.units[1]];
    let surface = |coefficients: [f64; 6], size: f64| {
        let divisors = [1.0, u, v, u * u, u * v, v * v];
        Surface(std::array::from_fn(|place| {
            tidy_against(coefficients[place] / divisors[place], size / divisors[place])
        }))
    };

    let value = region.value.scaled(subject.model.program.sense.sign());
    let bend = |row: usize, column: usize| value.curvature.get(row).map_or(0.0, |row| row[column]);
    let coefficients = [value.constant, value.gradient[0], value.gradient[1], bend(0, 0), 2.0 * bend(0, 1), bend(1, 1)];
    cell.objective = Some(surface(coefficients, objective_size(probe, region, &[1.0; 2])));
    for (column, variable) in subject.model.variables.iter().enumerate().take(MOST_VARIABLES) {
        let plane = [region.origin[column], region.motions[0][column], region.motions[1][column], 0.0, 0.0, 0.0];
        cell.variables.insert(variable.name.clone(), surface(plane, column_size(region, column, &[1.0; 2])));
    }
    cell
}
