//! The `convert` analysis.

use super::report::{Answer, ConvertReport};
use super::{Error, Job, Report};
use crate::formats::Format;
use crate::lp::Dual;
use crate::model::Model;

pub(super) fn run(model: &Model, job: &Job) -> Result<Report, Error> {
    let format = job.options.text("to").and_then(Format::named).unwrap_or_default();
    let mut warnings = job.warnings.clone();
    let dual = job.options.is_on("dual").then(|| Dual::model(model));
    if format == Format::Lw && job.format == Format::Lw && dual.is_none() && !job.options.is_on("expand") {
        return Ok(Answer::Convert(ConvertReport { format, text: job.text.to_owned(), warnings }).into());
    }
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
        (!model.parameters.is_empty(), "parameters are replaced by their values"),
        (!model.uncertainty.terms.is_empty(), "the `uncertain` section is left out"),
    ];
    let (text, changes) = format.write(dual.as_ref().unwrap_or(model)).map_err(Error::new)?;
    warnings.extend(losses.into_iter().filter(|loss| loss.0).map(|loss| loss.1.to_owned()).chain(changes));
    Ok(Answer::Convert(ConvertReport { format, text, warnings }).into())
}
