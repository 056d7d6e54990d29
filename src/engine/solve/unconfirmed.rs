//! Says why an answer is unconfirmed.

use crate::check::Doubt;
use crate::model::{Model, is_auxiliary};

pub const LOST_ACCURACY: &str = "unconfirmed: round-off kept the solver from an answer that passes the check; bring the coefficients closer in size";

pub fn because(doubt: Doubt, model: &Model) -> String {
    let named = |variable: usize| {
        let name = match variable.checked_sub(model.variables.len()) {
            Some(row) => &model.rows.get(row)?.name,
            None => &model.variables[variable].name,
        };
        (!is_auxiliary(name)).then_some(name)
    };
    let reason = match doubt {
        Doubt::Breach(variable) => match named(variable) {
            Some(name) => format!("the solver's point breaks a limit of `{name}`"),
            None => "the solver's point breaks a limit".to_owned(),
        },
        Doubt::OutsideCone(_) => "the solver's point breaks a curved constraint".to_owned(),
        Doubt::Improvable(variable) => match named(variable) {
            Some(name) => format!("by the solver's prices, moving `{name}` would still improve the objective"),
            None => "by the solver's prices, the objective could still improve".to_owned(),
        },
        Doubt::Gap => "the solver's prices do not show that its point is the best".to_owned(),
        Doubt::NoContradiction => "the solver found no point, but also no contradiction among the rows".to_owned(),
        Doubt::NoRay => "the solver found no best point, but also no direction that improves for ever".to_owned(),
        Doubt::NoAnswer => return LOST_ACCURACY.to_owned(),
    };
    format!("unconfirmed: {reason}; bring the coefficients closer in size")
}
