use super::{blank, describe_point};
use crate::engine::report::{Answer, Drawings, SolveReport, Status};
use crate::engine::{Error, Job, Report};
use crate::mip::{self, Outcome, Verdict};
use crate::model::Model;
use crate::model::number::tidy;
pub fn run(model: &Model, job: &Job) -> Result<Report, Error> {
    let settings = crate::engine::plan::linear(&model.program, &job.options, false).settings;
    let integer: Vec<bool> = model.variables.iter().map(|variable| variable.integer).collect();
    let problem = mip::Problem { program: &model.program, integer: &integer, settings };
    let outcome =
        mip::solve(problem, job.budget, &mut |outcome| job.progress(|| integer_report(model, outcome(), job)));
    Ok(integer_report(model, outcome, job))
}
fn integer_report(model: &Model, outcome: Outcome, job: &Job) -> Report {
    let status = match outcome.verdict {
        Verdict::Optimal => Status::Optimal,
        Verdict::Infeasible => Status::Infeasible,
        Verdict::Unbounded => Status::Unbounded,
        Verdict::Limit => Status::Limit,
    };
    let bound = Some(tidy(outcome.bound)).filter(|bound| bound.is_finite());
    let mut report =
        SolveReport { status, bound, iterations: outcome.iterations, nodes: Some(outcome.nodes), ..blank(model, job) };
    if let Some(values) = &outcome.incumbent {
        describe_point(&mut report, model, values);
    }
    Report {
        answer: Answer::Solve(report.into()),
        drawings: Drawings { tree: Some(outcome.tree), ..Drawings::default() },
    }
}
