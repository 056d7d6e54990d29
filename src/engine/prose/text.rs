//! Reports as plain text, for a terminal.

use super::{Pivot, assignments, duration, percent, range, telling_fraction};
use crate::engine::Report;
use crate::engine::report::{
    Answer, CurveReport, DiagnoseReport, FanReport, MapReport, RaceReport, RobustReport, SolveReport, Status,
    TornadoReport,
};
use crate::lp::Step;
use crate::model::number::{counted, show};
use crate::model::{Interval, is_auxiliary};
use std::fmt::{Display, Formatter, Result};

impl Display for Report {
    fn fmt(&self, formatter: &mut Formatter) -> Result {
        let (mut paragraphs, warnings) = match &self.answer {
            Answer::Solve(report) => (solve(report), &report.warnings[..]),
            Answer::Robust(report) => (robust(report), &report.warnings[..]),
            Answer::Curve(report) => (curve(report), &report.warnings[..]),
            Answer::Map(report) => (map(report), &report.warnings[..]),
            Answer::Tornado(report) => (tornado(report), &report.warnings[..]),
            Answer::Fan(report) => (fan(report), &report.warnings[..]),
            Answer::Diagnose(report) => (diagnose(report), &report.warnings[..]),
            Answer::Race(report) => (race(report), &report.warnings[..]),
            Answer::Steps(report) => (report.paragraphs(), &report.warnings[..]),
            Answer::Duality(report) => (report.paragraphs(), &report.warnings[..]),
            Answer::Section(report) => (report.paragraphs(), &report.warnings[..]),
            Answer::Risk(report) => (report.paragraphs(), &report.warnings[..]),
            Answer::Regress(report) => (report.paragraphs(), &report.warnings[..]),
            Answer::Frontier(report) => (report.paragraphs(), &report.warnings[..]),
            Answer::Interdict(report) => (report.paragraphs(), &report.warnings[..]),
            Answer::Decompose(report) => (report.paragraphs(), &report.warnings[..]),
            Answer::Staged(report) => (report.paragraphs(), &report.warnings[..]),
            Answer::Convert(report) => (vec![report.text.trim_end().to_owned()], &[][..]),
            Answer::Link(report) => (vec![report.link.clone()], &[][..]),
        };
        paragraphs.extend(warnings.iter().map(|warning| format!("Note: {warning}")));
        paragraphs.retain(|paragraph| !paragraph.is_empty());
        // A name must not be able to steer the terminal.
        formatter.write_str(
            &paragraphs.join("\n\n").replace(|letter: char| letter.is_control() && letter != '\n', "\u{FFFD}"),
        )
    }
}

/// Columns without content are left out.
pub(super) fn table<const COLUMNS: usize>(
    header: [&str; COLUMNS],
    rows: impl Iterator<Item = [String; COLUMNS]>,
) -> String {
    let rows: Vec<[String; COLUMNS]> = std::iter::once(header.map(str::to_owned)).chain(rows).collect();
    let used: Vec<usize> = (0..COLUMNS).filter(|&column| rows[1..].iter().any(|row| !row[column].is_empty())).collect();
    aligned(&rows.iter().map(|row| used.iter().map(|&column| row[column].clone()).collect()).collect::<Vec<_>>())
}

/// The first column is aligned left and the others right.
pub(super) fn aligned(rows: &[Vec<String>]) -> String {
    let width =
        |column: usize| rows.iter().filter_map(|row| row.get(column)).map(|cell| cell.chars().count().min(60)).max();
    let widths: Vec<usize> = (0..).map_while(width).collect();
    let line = |row: &Vec<String>| {
        let cell = |(column, (cell, &width)): (usize, (&String, &usize))| {
            if column == 0 { format!("{cell:width$}") } else { format!("{cell:>width$}") }
        };
        row.iter().zip(&widths).enumerate().map(cell).collect::<Vec<_>>().join("  ").trim_end().to_owned()
    };
    rows.iter().map(line).collect::<Vec<_>>().join("\n").trim_end().to_owned()
}

fn maybe(value: Option<f64>) -> String {
    value.map(show).unwrap_or_default()
}

fn ends(range: Option<Interval>) -> String {
    range.map(|range| format!("{} to {}", show(range.low), show(range.high))).unwrap_or_default()
}

fn pivot(Pivot { title, columns, rows }: &Pivot) -> String {
    let rows =
        rows.iter().map(|(name, values)| [name.clone()].into_iter().chain(values.iter().copied().map(maybe)).collect());
    aligned(&Vec::from_iter([[std::slice::from_ref(title), columns].concat()].into_iter().chain(rows)))
}

fn solve(report: &SolveReport) -> Vec<String> {
    let exact = |exact: &Option<String>, value: f64| telling_fraction(exact.as_ref(), value).unwrap_or("").to_owned();
    let variables = report.variables.iter().filter(|variable| !is_auxiliary(variable.0)).map(|(name, it)| {
        [
            name.clone(),
            show(it.value),
            exact(&it.exact_value, it.value),
            show(it.cost),
            maybe(it.reduced_cost),
            ends(it.cost_range),
        ]
    });
    let rows = report.constraints.iter().filter(|row| !is_auxiliary(row.0)).map(|(name, it)| {
        let [down, up] = it.dual_sides.map(|sides| sides.map(show)).unwrap_or_default();
        let dual = exact(&it.exact_dual, it.dual.unwrap_or(0.0));
        [
            name.clone(),
            show(it.activity),
            show(it.rhs),
            show(it.slack),
            maybe(it.dual),
            dual,
            down,
            up,
            ends(it.rhs_range),
        ]
    });
    let conflict = report.conflict.iter().flatten().map(|member| [member.relation(), show(member.multiplier)]);
    let ray = report.ray.as_ref().map(|ray| format!("It does so in the direction {}.", assignments(ray, 20)));
    let remarks =
        [Some(report.headline()), ray, report.repair_sentence(), report.proof_sentence(), report.uniqueness_sentence()];
    let nodes = report.nodes.map(|nodes| format!(", {}", counted(nodes, "node"))).unwrap_or_default();
    vec![
        log(&report.log),
        table(super::NODE_LOG_HEADER, report.search.iter().flat_map(|search| &search.log).map(super::node_log_line)),
        remarks.into_iter().flatten().collect::<Vec<_>>().join("\n"),
        table(["In conflict", "Farkas multiplier"], conflict),
        report.pivots().iter().map(pivot).collect::<Vec<_>>().join("\n\n"),
        table(["Variable", "Value", "Exactly", "Cost", "Reduced cost", "Cost range"], variables),
        table(["Constraint", "Activity", "Limit", "Slack", "Dual", "Exactly", "Below", "Above", "Limit range"], rows),
        format!("{}{nodes}", counted(report.iterations, "iteration")),
    ]
}

fn log(steps: &[Step]) -> String {
    table(super::LOG_HEADER, steps.iter().map(super::log_line))
}

fn flags(options: &crate::engine::report::Named<String>) -> String {
    options.iter().map(|(name, value)| format!("--{name} {value}")).collect::<Vec<_>>().join(" ")
}

fn diagnose(report: &DiagnoseReport) -> Vec<String> {
    let findings = report.findings.iter().map(|finding| {
        let names = finding.rows.iter().chain(&finding.variables).cloned().collect::<Vec<_>>();
        let place = (!names.is_empty()).then(|| format!("  See {}.", super::listing(names.into_iter(), 10)));
        let remedies = finding.remedies.iter().map(|remedy| match remedy.text {
            Some(_) => format!("  - {} (`--json` gives the new text)", remedy.label),
            None => format!("  - {}: {}", remedy.label, flags(&remedy.options)),
        });
        [finding.message.clone(), format!("  {}", finding.advice)]
            .into_iter()
            .chain(place)
            .chain(remedies)
            .collect::<Vec<_>>()
            .join("\n")
    });
    let facts = report.facts().into_iter().map(|(label, figure)| format!("{label:18} {figure}"));
    [report.headline()].into_iter().chain(findings).chain([facts.collect::<Vec<_>>().join("\n")]).collect()
}

fn race(report: &RaceReport) -> Vec<String> {
    let entrants = report.entrants.iter().map(|it| {
        [
            it.label.clone(),
            it.status.word().to_owned(),
            maybe(it.objective),
            it.iterations.to_string(),
            duration(it.seconds),
        ]
    });
    vec![report.headline(), table(["Algorithm", "Status", "Objective", "Iterations", "Time"], entrants)]
}

fn robust(report: &RobustReport) -> Vec<String> {
    let [best, worst] = [&report.best, &report.worst].map(Option::as_ref);
    let terms = report.terms.iter().map(|(name, term)| {
        let of = |point: Option<&crate::engine::report::Named<f64>>| maybe(point.map(|point| point[name]));
        let basis = ends(report.classical.as_ref().map(|classical| classical.ranges[name]));
        let [best, worst] = [best, worst].map(|extreme| of(extreme.map(|extreme| &extreme.point)));
        [
            name.clone(),
            show(term.nominal),
            best,
            worst,
            of(report.infeasible_point.as_ref()),
            of(report.unbounded_point.as_ref()),
            basis,
        ]
    });
    let sides = [("Best", best), ("Worst", worst)]
        .into_iter()
        .filter_map(|(side, extreme)| Some(format!("{side}: {}. {}", show(extreme?.value), extreme?.assurance())));
    let classical = report.classical.as_ref().map(|tools| {
        let (best, worst) = (percent(tools.rule_at_best), percent(tools.rule_at_worst));
        format!(
            "Wendell's tolerance is {}. The 100% rule adds up to {best} at the best data and {worst} at the worst.",
            percent(tools.tolerance)
        )
    });
    vec![
        report.headline(),
        sides.chain([report.breakage()]).collect::<Vec<_>>().join("\n"),
        table(["Term", "Nominal", "Best", "Worst", "Infeasible", "Unbounded", "Same basis alone"], terms),
        classical.unwrap_or_default(),
    ]
}

fn curve(report: &CurveReport) -> Vec<String> {
    let pieces = report.pieces.iter().map(|piece| {
        let value = match (piece.objective, piece.status) {
            (Some([start, _, end]), _) => ends(Some(Interval::new(start, end))),
            (_, Status::Infeasible) => "infeasible".to_owned(),
            (_, Status::Unbounded) => "unbounded".to_owned(),
            _ => "not reached".to_owned(),
        };
        [ends(Some(piece.range)), value]
    });
    let kind = if report.exact { "exact" } else { "sampled" };
    vec![
        format!("The {kind} optimal value as {} moves from its nominal {}:", report.term, show(report.nominal)),
        table([&report.term, "Optimal value"], pieces),
    ]
}

fn map(report: &MapReport) -> Vec<String> {
    let count = |status| report.cells.iter().filter(|cell| cell.status == status).count();
    let extremes = [("Best", report.best), ("Worst", report.worst)].into_iter();
    let extremes = extremes
        .filter_map(|(side, found)| found.map(|([u, v], value)| [side.to_owned(), show(u), show(v), show(value)]));
    let broken = report.cells.len() - count(Status::Optimal) - count(Status::Limit);
    let rest = if count(Status::Limit) > 0 { " The rest was not settled." } else { "" };
    vec![
        format!(
            "The slice has {} with an optimum and {broken} without; `--json` gives their corners.{rest}",
            counted(count(Status::Optimal), "region")
        ),
        table(["", &report.terms[0], &report.terms[1], "Optimal value"], extremes),
    ]
}

fn tornado(report: &TornadoReport) -> Vec<String> {
    let terms = report.terms.iter().map(|(name, swing)| {
        [
            name.clone(),
            range(swing.range),
            ends(swing.objective),
            if swing.breaks { "not everywhere" } else { "" }.to_owned(),
        ]
    });
    vec![table(["Term", "Alone", "Optimal value", "Has an optimum"], terms)]
}

fn fan(report: &FanReport) -> Vec<String> {
    let steps = report
        .steps
        .iter()
        .map(|step| [step.scale, step.worst_bound, step.worst, step.best, step.best_bound].map(show));
    vec![table(["Scale", "Bound", "Worst", "Best", "Bound"], steps)]
}
