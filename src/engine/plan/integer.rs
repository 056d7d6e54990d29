//! The settings of branch and cut.

use crate::engine::Error;
use crate::engine::options::Options;
use crate::lp::Algorithm;
use crate::mip::{Branching, CutFamily, Heuristic, Problem, Selection, Settings};
use crate::model::{Amount, Model, Side};
use crate::notation::did_you_mean;
use std::collections::HashMap;

pub fn integer(model: &Model, options: &Options, textbook: bool) -> Result<Settings, Error> {
    let base = if textbook { Settings::textbook() } else { Settings::default() };
    let branching = [
        ("fractional", Branching::MostFractional),
        ("pseudocost", Branching::Pseudocost),
        ("strong", Branching::Strong),
        ("reliability", Branching::Reliability),
    ];
    let selection = [
        ("depth", Selection::DepthFirst),
        ("breadth", Selection::BreadthFirst),
        ("bound", Selection::BestBound),
        ("estimate", Selection::BestEstimate),
    ];
    let count = |name: &str| options.text(name).map(|_| options.number(name) as usize);
    let mut priorities = vec![0.0; model.variables.len()];
    assignments(model, options, "priorities")?.into_iter().for_each(|(column, priority)| priorities[column] = priority);
    Ok(Settings {
        plan: super::linear(&model.program, options, false),
        node_algorithm: options.choice("node-algorithm", &[("primal", Algorithm::Primal)]).unwrap_or_default(),
        presolve: options.switch("presolve").unwrap_or(base.presolve),
        probing: options.choice("probing", &[("off", 0.0), ("on", 1.0), ("aggressive", 50.0)]).unwrap_or(base.probing),
        propagation: options.switch("propagation").unwrap_or(base.propagation),
        restarts: options.switch("restarts").unwrap_or(base.restarts),
        cuts: options.subset("cuts", &CutFamily::ALL, |family| family.names().0).unwrap_or(base.cuts),
        cut_rounds: count("cut-rounds"),
        heuristics: options.subset("heuristics", &Heuristic::ALL, Heuristic::name).unwrap_or(base.heuristics),
        heuristic_effort: options.number("heuristic-effort"),
        branching: options.choice("branching", &branching).unwrap_or(base.branching),
        direction: options.choice("direction", &[("down", Side::High), ("up", Side::Low)]),
        priorities,
        selection: options.choice("selection", &selection).unwrap_or(base.selection),
        start: assignments(model, options, "start")?,
        gap: options.number("gap"),
        node_limit: count("node-limit").unwrap_or(usize::MAX),
        memory: if options.text("emphasis") == Some("memory") { base.memory / 10 } else { base.memory },
        ..base
    })
}

struct Names<'a>(HashMap<&'a str, usize>);

impl<'a> Names<'a> {
    fn of(model: &'a Model, helpers: &'a [String]) -> Self {
        Self(
            model.variables.iter().map(|variable| &variable.name).chain(helpers).map(String::as_str).zip(0..).collect(),
        )
    }

    fn find(&self, name: &str, option: &str) -> Result<usize, Error> {
        self.0.get(name).or_else(|| self.0.get(name.trim_matches('"'))).copied().ok_or_else(|| {
            let mut known: Vec<&str> = self.0.keys().copied().collect();
            known.sort_unstable();
            Error::new(format!(
                "option `{option}` names no variable `{name}`; {}",
                did_you_mean(name, known.into_iter(), "take it out")
            ))
        })
    }
}

/// `name = number` or `name number`, one a line or with `;` or `,` between. A line from `#` on is a comment.
fn assignments(model: &Model, options: &Options, option: &str) -> Result<Vec<(usize, f64)>, Error> {
    let Some(text) = options.text(option) else { return Ok(Vec::new()) };
    let (names, mut found) = (Names::of(model, &[]), Vec::new());
    for (index, line) in text.lines().enumerate().filter(|line| !line.1.trim_start().starts_with('#')) {
        // A name may hold a comma itself, so an item ends only where a number does.
        let mut start = 0;
        for end in line.match_indices([',', ';']).map(|separator| separator.0).chain([line.len()]) {
            let item = line[start..end].trim();
            let parts = item.rsplit_once(['=', ' ', '\t']).and_then(|(name, number)| {
                Some((name.trim_end_matches(['=', ' ', '\t']), Amount::parse(number)?.value))
            });
            match parts.filter(|parts| parts.1.is_finite()) {
                Some((name, value)) => found.push((names.find(name, option)?, value)),
                None if item.is_empty() => {}
                None if end < line.len() => continue,
                None => {
                    return Err(Error::new(format!(
                        "line {} of option `{option}`: `{item}` is no assignment or file; write `name = number`",
                        index + 1
                    )));
                }
            }
            start = end + 1;
        }
    }
    Ok(found)
}

/// The nodes and variables of branching by hand.
pub fn choices(model: &Model, problem: &Problem, options: &Options) -> Result<Vec<(usize, usize)>, Error> {
    let names = Names::of(model, &problem.helpers);
    let choice =
        |item: &str| match item.split_once(':').and_then(|(node, name)| Some((node.trim().parse().ok()?, name.trim())))
        {
            Some((node, name)) => Ok((node, names.find(name, "choices")?)),
            None => Err(Error::new(format!(
                "`{item}` in option `choices` is no choice; write `node:variable`, as in `0:x`"
            ))),
        };
    options.text("choices").unwrap_or("").split(';').filter(|item| !item.trim().is_empty()).map(choice).collect()
}
