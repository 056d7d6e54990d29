//! The `convert` analysis.

use super::report::{Answer, ConvertReport};
use super::{Error, Job, Report, staged};
use crate::formats::{Format, matpower, power};
use crate::lp::Dual;
use crate::model::Model;

pub(super) fn run(model: &Model, job: &Job) -> Result<Report, Error> {
    let format = job.options.text("to").and_then(Format::named).unwrap_or_default();
    let mut warnings = job.warnings.clone();
    if format == Format::Lw && !job.options.is_on("dual") && !job.options.is_on("expand") {
        let grid = (job.format == Format::Matpower).then(|| matpower::read(job.text).ok()).flatten();
        if let Some(text) =
            grid.map(|grid| power::write(&grid, None)).or((job.format == format).then(|| job.text.to_owned()))
        {
            return Ok(Answer::Convert(ConvertReport { format, text, warnings }).into());
        }
    }
    let extensive = model.staging.as_ref().map(|staging| staged::extensive_form(model, staging, job)).transpose()?;
    warnings.extend(
        extensive.is_some().then(|| "this is the extensive form, with a second stage for each scenario".to_owned()),
    );
    let model = extensive.as_ref().unwrap_or(model);
    let dual = job.options.is_on("dual").then(|| Dual::model(model));
    if !model.curved.is_empty() && (format != Format::Lw || dual.is_some()) {
        return Err(Error::new(
            "this model has squares or cones, which only the notation can hold; write it out there",
        ));
    }
    if dual.as_ref().is_some_and(|dual| dual.variables.is_empty()) {
        return Err(Error::new("the model has no limits, so its dual has no variables; add a row"));
    }
    let losses = [
        (dual.is_some() && model.is_discrete(), "this is the dual of the linear relaxation"),
        (!model.parameters.is_empty(), "parameters and tables are replaced by their values"),
        (!model.uncertainty.terms.is_empty(), "the `uncertain` section is left out"),
    ];
    let (text, changes) = format.write(dual.as_ref().unwrap_or(model)).map_err(Error::new)?;
    warnings.extend(losses.into_iter().filter(|loss| loss.0).map(|loss| loss.1.to_owned()).chain(changes));
    Ok(Answer::Convert(ConvertReport { format, text, warnings }).into())
}
