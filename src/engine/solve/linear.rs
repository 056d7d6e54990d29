//! Solves a linear program, and says what lies behind the answer.

use super::{blank, by_variable, describe_point, proof, tidy_range_against, unconfirmed};
use crate::engine::report::{ConflictMember, Named, SolveReport};
use crate::engine::{Analysis, Job};
use crate::linalg::small;
use crate::lp::explain::{self, Cause};
use crate::lp::{self, Plan, Run, Simplex, Status};
use crate::model::Model;
use crate::model::number::{tidy_against, trimmed};

/// The model's relaxation, if it is discrete.
pub fn solve(model: &Model, plan: &Plan, job: &Job) -> (SolveReport, Run) {
    let start = job.budget.now();
    let mut run = lp::solve(&model.program, plan, job.budget);
    run.trace.steps.iter_mut().for_each(|step| step.seconds -= start);
    let log = run.trace.steps.iter().filter(|_| plan.settings.record).cloned().collect();
    let mut report =
        SolveReport { status: run.status.into(), iterations: run.trace.iterations(), log, ..blank(model, job) };
    if let Some((values, duals)) = &run.interior {
        describe_interior(&mut report, model, values, duals);
        return (report, run);
    }
    let simplex = &mut run.simplex;
    match run.status {
        Status::Optimal => describe_basis(&mut report, model, simplex),
        Status::Unbounded => describe_ray(&mut report, model, simplex.ray()),
        Status::Infeasible => {
            report.conflict =
                explain::conflict(simplex, job.budget).map(|causes| members(model, causes, |&weight| (weight, None)));
        }
        Status::Stalled | Status::Interrupted => {}
    }
    let is_close_up = proof::is_wanted(model, job);
    if is_close_up && run.status != Status::Interrupted {
        proof::apply(&mut report, model, simplex, job);
    }
    match report.status {
        status if status == Status::Optimal.into() && job.options.analysis() == Analysis::Solve => {
            add_sensitivity(&mut report, model, simplex, is_close_up, job)
        }
        status if status == Status::Infeasible.into() => report.repair = repair(model, is_close_up, job),
        status if status == Status::Stalled.into() && run.status != Status::Interrupted => {
            report.warnings.push(unconfirmed::because(simplex.doubt(), model))
        }
        _ => {}
    }
    (report, run)
}

pub(super) fn describe_basis(report: &mut SolveReport, model: &Model, simplex: &Simplex) {
    let prices: Vec<f64> = (0..model.variables.len() + model.rows.len())
        .map(|variable| trimmed(simplex.reduced_cost_of(variable)))
        .collect();
    describe_optimum(report, model, &simplex.values(), &prices);
}

/// `prices` are the reduced costs and then the duals.
pub(super) fn describe_optimum(report: &mut SolveReport, model: &Model, values: &[f64], prices: &[f64]) {
    describe_point(report, model, values);
    report.bound = report.objective;
    report.variables.values_mut().zip(prices).for_each(|(variable, &price)| variable.reduced_cost = Some(price));
    report.constraints.values_mut().zip(&prices[values.len()..]).for_each(|(row, &price)| row.dual = Some(price));
}

fn describe_interior(report: &mut SolveReport, model: &Model, values: &[f64], duals: &[f64]) {
    let mut prices = model.program.costs.clone();
    model.program.rows.lines().zip(duals).for_each(|(row, dual)| row.add_to(&mut prices, -dual));
    prices.extend(duals);
    describe_optimum(report, model, values, &prices);
    report.warnings.push(
        "without crossover this is an interior point, optimal to the barrier's tolerance, with no ranges or proof"
            .to_owned(),
    );
}

pub(super) fn describe_ray(report: &mut SolveReport, model: &Model, ray: &[f64]) {
    report.ray = Some(by_variable(model, &small::scaled(ray, 1.0 / small::largest_magnitude(ray))));
}

/// Rows first, in the model's order. `weigh` gives a weight's float and its fraction.
pub(super) fn members<Weight>(
    model: &Model,
    mut causes: Vec<Cause<Weight>>,
    weigh: impl Fn(&Weight) -> (f64, Option<String>),
) -> Vec<ConflictMember> {
    let width = model.variables.len();
    causes.sort_by_key(|cause| (cause.variable < width, cause.variable));
    let member = |Cause { variable, side, weight }: Cause<Weight>| {
        let (index, name, interval) = match variable.checked_sub(width) {
            Some(row) => (row, &model.rows[row].name, model.program.limits[row]),
            None => (variable, &model.variables[variable].name, model.program.bounds[variable]),
        };
        let (multiplier, exact_multiplier) = weigh(&weight);
        ConflictMember {
            name: name.clone(),
            is_bound: variable < width,
            index,
            side,
            limit: interval.end(side),
            multiplier,
            exact_multiplier,
        }
    };
    causes.into_iter().map(member).collect()
}

/// `None` if moving right-hand sides cannot mend the model.
pub(super) fn repair(model: &Model, exactly: bool, job: &Job) -> Option<Named<f64>> {
    let (program, moves) = explain::elastic(&model.program);
    let plan = Plan { presolve: !crate::engine::plan::is_tiny(&model.program), ..Plan::default() };
    let run = Some(lp::solve(&program, &plan, job.budget)).filter(|run| run.status == Status::Optimal)?;
    let exact = exactly.then(|| proof::optimal_values(&program, &model.typed, run.simplex.basis(), job)).flatten();
    let values = exact.unwrap_or_else(|| {
        let moved = |(column, value)| if explain::differs(&run.simplex, column, 0.0) { trimmed(value) } else { 0.0 };
        run.simplex.values().into_iter().enumerate().map(moved).collect()
    });
    let moved = moves.into_iter().zip(&values[model.variables.len()..]).filter(|found| *found.1 > 0.0);
    let changes: Named<f64> =
        moved.map(|((row, side), size)| (model.rows[row].name.clone(), size.copysign(side.infinity()))).collect();
    Some(changes).filter(|changes| !changes.is_empty())
}

fn add_sensitivity(report: &mut SolveReport, model: &Model, simplex: &mut Simplex, is_close_up: bool, job: &Job) {
    if is_close_up {
        add_other_optimum(report, model, simplex, job);
    }
    if !job.options.is_on("ranges") {
        return;
    }
    let Some(ranges) = simplex.ranges(job.budget.with_grace()) else {
        return report.warnings.push("the time limit left no time for ranges".to_owned());
    };

    for (column, (variable, &range)) in report.variables.values_mut().zip(&ranges.costs).enumerate() {
        variable.cost_range = Some(tidy_range_against(range, variable.cost.abs() + simplex.price_unit_of(column)));
    }
    let width = model.variables.len();
    for (variable, (row, &range)) in (width..).zip(report.constraints.values_mut().zip(&ranges.right_sides)) {
        row.rhs_range = Some(tidy_range_against(range, row.activity.abs() + simplex.unit_of(variable)));
    }
    if is_close_up {
        let exact = report.variables.values().filter(|_| report.proof.is_some()).map(|variable| variable.value);
        for (row, slopes) in explain::one_sided_duals(simplex, &ranges.right_sides, &Vec::from_iter(exact), job.budget)
        {
            let size = simplex.price_unit_of(width + row);
            report.constraints[row].dual_sides = Some(slopes.map(|slope| tidy_against(slope, size)));
        }
    }
}

fn add_other_optimum(report: &mut SolveReport, model: &Model, simplex: &Simplex, job: &Job) {
    let reduced_costs = report.variables.values().map(|variable| variable.reduced_cost);
    let prices: Vec<Option<f64>> = reduced_costs.chain(report.constraints.values().map(|row| row.dual)).collect();
    let is_tied = |variable: usize| match report.proof {
        Some(_) => prices[variable] == Some(0.0),
        None => explain::is_tied(simplex, variable),
    };
    let other = explain::other_optimum(simplex, is_tied, job.budget);

    report.unique = other.as_ref().map(Option::is_none);
    report.other_optimum = other.flatten().map(|values| {
        let named = by_variable(model, &values).into_iter().enumerate();
        named.filter(|(column, (_, value))| explain::differs(simplex, *column, *value)).map(|found| found.1).collect()
    });
}
