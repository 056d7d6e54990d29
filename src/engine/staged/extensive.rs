//! The extensive form as a model of its own, to be written out.

use super::given_radius;
use super::modelled::{Scenarios, fits};
use crate::analysis::two_stage::master::Master;
use crate::analysis::two_stage::modelled::Modelled;
use crate::analysis::two_stage::{Problem, Stages};
use crate::engine::{Error, Job};
use crate::model::staged::{Radius, Staging, distribution};
use crate::model::{Model, Row, Variable};
use indexmap::IndexSet;

/// `name` with one more subscript.
fn copied(name: &str, subscript: &str) -> String {
    name.strip_suffix(']').map_or(format!("{name}[{subscript}]"), |open| format!("{open},{subscript}]"))
}

fn add(names: &mut IndexSet<String>, mut name: String) {
    while names.contains(&name) {
        name.insert(name.find('[').unwrap_or(name.len()), '_');
    }
    names.insert(name);
}

pub fn extensive_form(model: &Model, staging: &Staging, job: &Job) -> Result<Model, Error> {
    let Radius::Given(radius) = given_radius(&job.options)?.unwrap_or(staging.radius) else {
        return Err(Error::new(
            "the extensive form needs the radius as a number; `solve` reports it, and `radius` sets it",
        ));
    };
    let (stages, support) = (Modelled::of(model, staging), Scenarios::of(staging, f64::NAN, job.budget));
    let start = || Vec::from_iter(support.member(job.budget).map(|member| (member, 1.0)));
    let samples = if radius.is_finite() { distribution(&staging.samples) } else { start() };
    let others = if radius > 0.0 { support.listed.as_deref() } else { Some(&[][..]) };
    let Some(others) = others
        .filter(|all| !samples.is_empty() && fits(&stages, all.len().max(samples.len()), samples.len().min(all.len())))
    else {
        return Err(Error::new(
            "the extensive form needs from 1 to 20,000 scenarios and at most 5 million nonzeros; change the support",
        ));
    };
    let problem = Problem { stages: &stages, samples, radius, gap: 0.0 };
    let (mut master, shared) = (Master::bare(&problem), stages.first().width());
    let column_name = |&column: &usize| model.variables[column].name.clone();
    let mut columns: IndexSet<String> = stages.columns[..shared].iter().map(column_name).collect();
    let mut rows: IndexSet<String> = stages.first_rows.iter().map(|&row| model.rows[row].name.clone()).collect();
    add(&mut columns, "price".to_owned());
    (1..=problem.samples.len()).for_each(|sample| add(&mut columns, format!("level[{sample}]")));
    let own = problem.samples.iter().map(|sample| &sample.0).enumerate();
    for (sample, scenario) in
        own.chain(others.iter().flat_map(|it| (0..problem.samples.len()).map(move |sample| (sample, it))))
    {
        let (is_new, was_linked) = (!master.copies.contains_key(scenario), master.has(sample, scenario));
        master.link(sample, scenario);
        let tag = format!("s{}", master.copies.get_index_of(scenario).map_or(0, |place| place + 1));
        if is_new {
            let names = stages.columns[shared..].iter().map(column_name).chain(["recourse".to_owned()]);
            names.for_each(|name| add(&mut columns, copied(&name, &tag)));
            stages
                .rules
                .iter()
                .map(|rule| &rule.name[..])
                .chain(["total"])
                .for_each(|name| add(&mut rows, copied(name, &tag)));
        }
        (!was_linked).then(|| add(&mut rows, format!("move[{},{tag}]", sample + 1)));
    }
    let (mut program, sense) = (master.program.linear, model.program.sense);
    program.costs.iter_mut().chain([&mut program.offset]).for_each(|cost| *cost = *cost * sense.sign() + 0.0);
    program.sense = sense;
    let variable = |(name, integer)| Variable { name, integer, ..Variable::default() };
    Ok(Model {
        program,
        objective_name: model.objective_name.clone().filter(|name| !columns.contains(name)),
        variables: columns.into_iter().zip(master.program.integer).map(variable).collect(),
        rows: rows.into_iter().map(|name| Row { name, named: true, ..Row::default() }).collect(),
        curved: master.program.cones,
        ..Model::default()
    })
}
