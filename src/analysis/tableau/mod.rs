//! The simplex method as a course teaches it: in exact fractions, with a reason for each step.

mod dual;
mod form;
mod gomory;
mod primal;
mod table;
mod writing;

pub use table::Start;

use crate::lp::Budget;
use crate::model::Model;
use crate::model::tableau::Tableau;
use dashu_ratio::RBig;
use std::collections::{BTreeMap, HashMap};
use table::Table;

/// Enough for the Klee–Minty cube in eight dimensions.
pub const MOST_STEPS: usize = 300;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Rule {
    Dantzig,
    Bland,
    Steepest,
    Greatest,
}

/// What the user wants done at a step. A column is given by its name, or as `#` and its number.
#[derive(Clone, Copy, Debug)]
pub enum Move<'a> {
    Pivot { entering: &'a str, leaving: &'a str },
    Cut(&'a str),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ending {
    Optimal,
    Infeasible,
    Unbounded,
    Cycling,
    Limit,
}

pub struct Walk {
    pub standard_form: Vec<String>,
    pub tableaux: Vec<Tableau>,
    pub ending: Ending,
    /// At an optimum.
    pub objective: Option<RBig>,
    /// The first move that was not allowed, with its step. From there on the rule alone decides.
    pub objection: Option<(usize, String)>,
}

#[derive(Clone, Copy, PartialEq)]
enum Action {
    Pivot(usize, usize),
    EndStart,
    DropRow(usize),
    Cut(usize),
    End(Ending),
}

enum Ratios {
    None,
    Rows(Vec<Option<RBig>>),
    Columns(Vec<Option<RBig>>),
}

struct Decision {
    action: Action,
    entering: Option<usize>,
    leaving: Option<usize>,
    ratios: Ratios,
    reason: String,
}

impl Decision {
    fn plain(action: Action, reason: String) -> Self {
        Self { action, entering: None, leaving: None, ratios: Ratios::None, reason }
    }

    fn pivot(row: usize, column: usize, ratios: Ratios, reason: String) -> Self {
        Self { action: Action::Pivot(row, column), entering: Some(column), leaving: Some(row), ratios, reason }
    }

    fn noted_on(self, tableau: Tableau) -> Tableau {
        let written =
            |ratios: &[Option<RBig>]| ratios.iter().map(|ratio| ratio.as_ref().map(RBig::to_string)).collect();
        let (row_ratios, column_ratios) = match &self.ratios {
            Ratios::None => Default::default(),
            Ratios::Rows(ratios) => (written(ratios), Vec::new()),
            Ratios::Columns(ratios) => (Vec::new(), written(ratios)),
        };
        Tableau {
            entering: self.entering,
            leaving: self.leaving,
            row_ratios,
            column_ratios,
            reason: self.reason,
            ..tableau
        }
    }
}

fn decide(table: &Table, rule: Rule) -> Decision {
    dual::decide(table, rule).unwrap_or_else(|| match table.start {
        Some((Start::ChangedCosts, _)) => {
            let [own, first] = &table.letters;
            Decision::plain(Action::EndStart, format!("No variable is below 0, so this point is feasible. {first} is dropped, and the primal method improves {own}."))
        }
        _ => primal::decide(table, rule),
    })
}

/// The user's move in place of the rule's `action`, or why it is not allowed.
fn check(table: &Table, wish: Move, action: Action) -> Result<Decision, String> {
    let find = |name: &str| {
        let by_number = name
            .strip_prefix('#')
            .and_then(|number| number.parse().ok())
            .filter(|&column| column < table.columns.len());
        by_number
            .or_else(|| table.columns.iter().position(|column| column.name == name))
            .ok_or_else(|| format!("This tableau has no column {name}."))
    };
    let row_of = |column: usize| {
        table.row_of(column).ok_or_else(|| format!("{} is not basic, so it has no row.", table.name(column)))
    };
    match wish {
        Move::Cut(_) if action != Action::End(Ending::Optimal) => {
            Err("A cut is made from an optimal tableau.".to_owned())
        }
        Move::Cut(name) => match gomory::objection(table, find(name)?) {
            Some(objection) => Err(objection),
            None => Ok(Decision::plain(Action::Cut(row_of(find(name)?)?), String::new())),
        },
        Move::Pivot { .. } if action == Action::EndStart => {
            Err("The first phase is over; go on to the next step.".to_owned())
        }
        Move::Pivot { entering, leaving } => match (row_of(find(leaving)?)?, find(entering)?) {
            (_, column) if table.row_of(column).is_some() => {
                Err(format!("{} is basic already, so it cannot enter.", table.name(column)))
            }
            (row, column) if table.is_feasible() => primal::check(table, row, column),
            (row, column) => dual::check(table, row, column),
        },
    }
}

/// Solves the model's relaxation by `rule`, except at the steps for which there is a move.
pub fn walk(model: &Model, start: Start, rule: Rule, moves: &BTreeMap<usize, Move>, budget: Budget) -> Walk {
    let (mut table, standard_form) = form::standard(model, start);
    let variables: Vec<&str> = model.variables.iter().map(|variable| &variable.name[..]).collect();
    let (mut tableaux, mut objection, mut seen, mut by_rule_since) = (Vec::new(), None, HashMap::new(), 0);
    let ending = loop {
        let (step, mut basis) = (tableaux.len(), table.basis.clone());
        basis.sort_unstable();
        let repeats = seen.insert((basis, table.start.is_some()), step);
        let (mut decision, mut tableau) = (decide(&table, rule), Tableau { repeats, ..table.written() });
        if decision.action == Action::End(Ending::Optimal) {
            tableau.fractional =
                (0..table.columns.len()).filter(|&column| gomory::objection(&table, column).is_none()).collect();
        }
        match moves.get(&step).filter(|_| objection.is_none()).map(|&wish| check(&table, wish, decision.action)) {
            Some(Ok(chosen)) => (decision, by_rule_since) = (chosen, step + 1),
            Some(Err(reason)) => objection = Some((step, reason)),
            None => {}
        }
        if let Some(earlier) = repeats.filter(|&earlier| earlier >= by_rule_since) {
            let reason = format!(
                "This is the basis of step {earlier} again, so the rule would go round these {} steps for ever. Bland's rule never cycles.",
                step - earlier
            );
            decision = Decision::plain(Action::End(Ending::Cycling), reason);
        } else if !matches!(decision.action, Action::End(_)) && (step >= MOST_STEPS || budget.is_spent()) {
            decision = Decision::plain(
                Action::End(Ending::Limit),
                format!("The steps stop here, after {step}, without an optimum."),
            );
        }
        let action = decision.action;
        match action {
            Action::Pivot(row, column) => table.pivot(row, column),
            Action::EndStart => table.end_start(),
            Action::DropRow(row) => _ = (table.rows.remove(row), table.basis.remove(row)),
            Action::Cut(row) => {
                (decision.leaving, decision.reason) = (Some(row), gomory::add(&mut table, row, &variables))
            }
            Action::End(_) => {}
        }
        tableaux.push(decision.noted_on(tableau));
        if let Action::End(ending) = action {
            break ending;
        }
    };
    let unreached = moves
        .range(tableaux.len()..)
        .next()
        .map(|(step, _)| (tableaux.len() - 1, format!("The method ends before step {step}.")));
    let objective = (ending == Ending::Optimal).then_some(table.objective.value);
    Walk { standard_form, tableaux, ending, objective, objection: objection.or(unreached) }
}
