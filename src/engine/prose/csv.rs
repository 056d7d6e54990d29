//! Reports as comma-separated tables, with numbers in full.

use crate::engine::Report;
use crate::engine::report::{Answer, SolveReport};
use crate::formats::table;
use crate::model::{Amount, Interval};
use serde_json::Value;

fn number(value: impl Into<Option<f64>>) -> String {
    match value.into() {
        Some(value) if value.is_infinite() => if value > 0.0 { "1e+30" } else { "-1e+30" }.to_owned(),
        value => value.map(|value| Amount::from(value).to_literal()).unwrap_or_default(),
    }
}

fn ends(range: Option<Interval>) -> [String; 2] {
    [range.map(|range| range.low), range.map(|range| range.high)].map(number)
}

impl Report {
    /// The report as `leeway … --csv` prints it. A solve is one table; other reports list their JSON by path.
    pub fn to_csv(&self) -> String {
        let mut rows = vec![vec!["field".to_owned(), "value".to_owned()]];
        match &self.answer {
            Answer::Solve(report) => rows = solve(report),
            _ => flatten("", &serde_json::from_str(&self.to_json()).unwrap_or_default(), &mut rows),
        }
        table::write(rows)
    }
}

fn solve(report: &SolveReport) -> Vec<Vec<String>> {
    let line = |kind: &str, name: &str, cells: &[String]| {
        [kind, name]
            .map(str::to_owned)
            .into_iter()
            .chain(cells.iter().cloned())
            .chain(std::iter::repeat(String::new()))
            .take(7)
            .collect()
    };
    let mut rows = vec![
        line(
            "kind",
            "name",
            &["value", "cost or limit", "reduced cost or dual", "range low", "range high"].map(str::to_owned),
        ),
        line("status", report.status.word(), &[]),
        line("objective", report.objective_name.as_deref().unwrap_or(""), &[number(report.objective)]),
    ];
    for (name, it) in &report.variables {
        let [low, high] = ends(it.cost_range);
        rows.push(line("variable", name, &[number(it.value), number(it.cost), number(it.reduced_cost), low, high]));
    }
    for (name, it) in &report.constraints {
        let [low, high] = ends(it.rhs_range);
        rows.push(line("constraint", name, &[number(it.activity), number(it.rhs), number(it.dual), low, high]));
    }
    rows.extend(
        report
            .conflict
            .iter()
            .flatten()
            .map(|member| line("conflict", &member.name, &[number(member.multiplier), number(member.limit)])),
    );
    for (kind, values) in [("repair", &report.repair), ("ray", &report.ray)] {
        rows.extend(values.iter().flatten().map(|(name, &value)| line(kind, name, &[number(value)])));
    }
    rows.extend(report.warnings.iter().map(|warning| line("warning", warning, &[])));
    rows
}

fn flatten(path: &str, value: &Value, rows: &mut Vec<Vec<String>>) {
    let below = |key: &dyn std::fmt::Display| if path.is_empty() { key.to_string() } else { format!("{path}/{key}") };
    match value {
        Value::Object(fields) => fields.iter().for_each(|(key, value)| flatten(&below(key), value, rows)),
        Value::Array(items) => items.iter().enumerate().for_each(|(index, value)| flatten(&below(&index), value, rows)),
        Value::Null => rows.push(vec![path.to_owned(), String::new()]),
        _ => rows.push(vec![path.to_owned(), value.as_str().map_or_else(|| value.to_string(), str::to_owned)]),
    }
}
