//! The controls that pick the columns and the quadrangle.

use crate::controls::{checkbox, option, select, slider};
use crate::desk::Desk;
use leeway::Analysis;
use leeway::internal::engine::options;
use leeway::internal::model::Interval;
use leeway::internal::model::quadrangle::NAMED;
use yew::prelude::*;

const NONE: &str = "(none)";
/// The constructions, each with a formula to start from.
const BUILT: [(&str, &str); 4] = [
    ("scaled…", "scale(0.5, quantile(0.9))"),
    ("stretched…", "stretch(10, log-exp)"),
    ("mixed…", "mix(0.5, quantile(0.9), 0.5, mean)"),
    ("reverted…", "revert(quantile(0.9), median)"),
];

pub fn controls(desk: &Desk, columns: &[(String, bool)]) -> Html {
    let (given, known) = (
        |name: &str| desk.document().options.get(name).map(String::as_str),
        |name: &str| options::of(Analysis::Risk).find(|known| known.name == name),
    );
    let names = |only_numeric: bool| {
        columns.iter().filter(move |column| column.1 || !only_numeric).map(|column| column.0.clone())
    };
    let picker = |name: &'static str, label: &str, usual: &str, only_numeric: bool| {
        let usual = names(false).find(|column| column.eq_ignore_ascii_case(usual)).unwrap_or(NONE.to_owned());
        let choices = (usual == NONE).then(|| NONE.to_owned()).into_iter().chain(names(only_numeric)).collect();
        select(
            label,
            choices,
            given(name).unwrap_or(&usual),
            desk.on(move |desk, column: String| desk.set_option(name, (column != NONE).then_some(column))),
        )
    };
    let loss =
        names(true).find(|column| !["probability", "group"].contains(&&column.to_lowercase()[..])).unwrap_or_default();
    let formula = given("quadrangle").unwrap_or("quantile");
    let named = NAMED.iter().find(|named| named.0 == formula);
    let chosen = BUILT
        .iter()
        .find(|built| built.1.split('(').next() == formula.split('(').next())
        .map_or(formula, |built| built.0);
    let choose = desk.on(|desk, name: String| {
        let is_list = desk.document().options.get("alpha").is_some_and(|alpha| alpha.contains(','));
        if is_list || name == "mixed-quantile" || name == "quantile-radius" {
            desk.set_option("alpha", (name == "mixed-quantile").then(|| "0.5, 0.9".to_owned()));
        }
        desk.set_option(
            "quadrangle",
            Some(BUILT.iter().find(|built| built.0 == name).map_or(name, |built| built.1.to_owned())),
        );
    });
    let parameter = |&name: &&'static str| {
        let track = match name {
            "alpha" if formula == "quantile-radius" => Interval::new(0.51, 0.99),
            "alpha" if formula != "mixed-quantile" => Interval::new(0.01, 0.99),
            "lambda" => Interval::new(0.05, 4.0),
            "order" => Interval::new(1.1, 6.0),
            "beta" => Interval::new(0.01, 5.0),
            _ => return known(name).map(|known| option(desk, known)),
        };
        known(name).map(|known| slider(desk, known, track, 0.01))
    };
    let is_weighed = desk.view("weighed").is_some()
        || given("probabilities").is_some()
        || columns.iter().any(|column| column.0.eq_ignore_ascii_case("probability"));
    let kinds = NAMED
        .iter()
        .map(|named| named.0)
        .chain(BUILT.iter().map(|built| built.0))
        .chain([chosen].into_iter().filter(|_| named.is_none() && chosen == formula));
    html! {
        <div class="controls choices">
            { select("Column", names(true).collect(), given("column").unwrap_or(&loss), desk.on(|desk, column| { desk.set_option("factors", None); desk.set_option("column", Some(column)) })) }
            { select("Quadrangle", kinds.map(str::to_owned).collect(), chosen, choose) }
            if let Some(named) = named {
                { for named.1.iter().chain(Some(&"lambda").filter(|_| given("lambda").is_some() && !named.1.contains(&"lambda"))).filter_map(parameter) }
            } else {
                <span class="formula">{ for known("quadrangle").map(|known| option(desk, known)) }</span>
            }
            if formula.contains("distributed") { { picker("groups", "Groups", "group", false) } }
            if is_weighed {
                { picker("probabilities", "Probabilities", "probability", true) }
            } else if columns.len() > 1 {
                <span class="settings small">{ checkbox("Weigh the rows", false, desk.on(|desk, _| desk.set_view("weighed", Some("on".to_owned())))) }</span>
            }
        </div>
    }
}
