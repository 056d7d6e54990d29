//! Gathers a model from a file, in whatever order its parts come.

use crate::model::amount::HUGE;
use crate::model::{Amount, Diagnostic, Interval, Model, OrderedSet, Row, Side, Span, Target, Variable};
use crate::notation::{Reading, did_you_mean};
use rustc_hash::{FxHashMap, FxHashSet};

/// One warning of a kind says enough; the rest are counted.
struct Remark {
    remedy: &'static str,
    first: Diagnostic,
    others: usize,
}

pub type Parsed<T> = Result<T, Diagnostic>;

pub fn fail<T>(span: Span, message: impl Into<String>, remedy: impl Into<String>) -> Parsed<T> {
    Err(Diagnostic::error(span, message, remedy))
}

pub fn quadratic<T>(span: Span, what: &str) -> Parsed<T> {
    fail(span, format!("{what} is quadratic, and this file must be linear"), "remove it, or use a quadratic solver")
}

#[derive(Clone)]
pub struct Ends {
    pub amounts: [Amount; 2],
    /// Which of them the file has set.
    pub given: [bool; 2],
}

impl Ends {
    fn of(interval: Interval) -> Self {
        Self { amounts: [interval.low.into(), interval.high.into()], given: [false; 2] }
    }

    pub fn value(&self, side: Side) -> f64 {
        self.amounts[side as usize].value
    }

    pub fn has(&self, side: Side) -> bool {
        self.given[side as usize]
    }

    pub fn set(&mut self, side: Side, amount: &Amount, span: Span) -> Parsed<()> {
        let amount = amount.as_limit();
        if amount.value.is_nan() || amount.value == -side.infinity() {
            return fail(span, "nothing can reach an infinite limit", "change its sign, or keep it below 1e20");
        }
        (self.amounts[side as usize], self.given[side as usize]) = (amount, true);
        Ok(())
    }

    pub fn set_interval(&mut self, interval: Interval) {
        *self = Self { given: [true; 2], ..Self::of(interval) };
    }
}

#[derive(Default)]
pub struct Builder<'a> {
    /// Its program's numbers are filled in last.
    pub model: Model,
    pub offset: Amount,
    pub bounds: Vec<Ends>,
    pub limits: Vec<Ends>,
    pub entries: Vec<(u32, u32, Amount)>,
    pub semicontinuous: Vec<usize>,
    /// Row, variable, its value, and where that was said.
    pub indicators: Vec<(usize, usize, bool, Span)>,
    pub costs: Vec<Amount>,
    columns_by_name: FxHashMap<&'a str, usize>,
    rows_by_name: FxHashMap<&'a str, usize>,
    remarks: Vec<Remark>,
}

impl<'a> Builder<'a> {
    pub fn warn(&mut self, span: Span, message: impl Into<String>, remedy: &'static str) {
        match self.remarks.iter_mut().find(|remark| remark.remedy == remedy) {
            Some(remark) => remark.others += 1,
            None => self.remarks.push(Remark { remedy, first: Diagnostic::warning(span, message, remedy), others: 0 }),
        }
    }

    pub fn find_variable(&self, name: &str) -> Option<usize> {
        self.columns_by_name.get(name).copied()
    }

    pub fn known_variable(&self, name: &str, span: Span) -> Parsed<usize> {
        self.find_variable(name).ok_or_else(|| {
            let known = self.model.variables.iter().map(|variable| &variable.name[..]);
            Diagnostic::error(span, format!("no variable `{name}`"), did_you_mean(name, known, "use it in a row first"))
        })
    }

    /// Finds it or adds it.
    pub fn variable(&mut self, name: &'a str) -> usize {
        *self.columns_by_name.entry(name).or_insert_with(|| {
            self.model.variables.push(Variable { name: name.to_owned(), ..Variable::default() });
            self.costs.push(Amount::default());
            self.bounds.push(Ends::of(Interval::NONNEGATIVE));
            self.bounds.len() - 1
        })
    }

    pub fn find_row(&self, name: &str) -> Option<usize> {
        self.rows_by_name.get(name).copied()
    }

    /// A row without limits yet. If its name is taken, it gets another.
    pub fn add_row(&mut self, name: Option<&'a str>, span: Span) -> usize {
        let row = self.limits.len();
        let own = name.filter(|name| *self.rows_by_name.entry(name).or_insert(row) == row);
        if let Some(name) = name.filter(|_| own.is_none()) {
            let message = format!("two rows are named `{name}`, so this one is numbered instead");
            self.warn(span, message, "some solvers refuse that; rename it");
        }
        self.model.rows.push(Row { name: own.unwrap_or("").to_owned(), named: own.is_some(), span, ..Row::default() });
        self.limits.push(Ends::of(Interval::FREE));
        row
    }

    /// Adds to a coefficient of `row`, or of the objective.
    pub fn add(&mut self, row: Option<usize>, column: usize, amount: Amount, span: Span) -> Parsed<()> {
        if amount.value.abs() >= HUGE {
            return fail(span, "this coefficient is too large", "keep it below 1e20 by using larger units");
        }
        match row {
            Some(row) => self.entries.push((row as u32, column as u32, amount)),
            None => self.costs[column] = self.costs[column].plus(&amount),
        }
        Ok(())
    }

    /// `members` are variables with their weights, which give their order.
    pub fn add_set(&mut self, name: &str, order: usize, mut members: Vec<(usize, f64)>, span: Span) -> Parsed<()> {
        let mut seen = FxHashSet::default();
        if let Some(&(twice, _)) = members.iter().find(|member| !seen.insert(member.0)) {
            return fail(span, format!("`{}` is in this set twice", self.model.variables[twice].name), "list it once");
        }
        members.sort_by(|a, b| a.1.total_cmp(&b.1));
        if order > 1 && members.windows(2).any(|pair| pair[0].1 == pair[1].1) {
            self.warn(
                span,
                "members of equal weight are taken in the order written",
                "CPLEX refuses that; make them differ",
            );
        }
        let sets = &mut self.model.logic.sets;
        let is_usable = !name.is_empty() && sets.last().is_none_or(|last| last.name != name);
        let name = if is_usable { name.to_owned() } else { format!("s{}", sets.len() + 1) };
        sets.push(OrderedSet { name, order, members: members.into_iter().map(|member| member.0).collect() });
        Ok(())
    }

    /// `outcome` is how the reading went. Unnamed rows are numbered after `prefix`.
    pub fn finish(mut self, outcome: Parsed<()>, prefix: &str) -> Reading {
        let outcome = outcome.and_then(|()| self.assemble(prefix));
        let warning = |Remark { mut first, others, .. }| {
            if others > 0 {
                first.message += &format!(" (likewise in {} more)", crate::model::number::counted(others, "place"));
            }
            first
        };
        match outcome {
            Ok(()) => Reading { model: self.model, diagnostics: self.remarks.into_iter().map(warning).collect() },
            Err(error) => Reading { model: Model::default(), diagnostics: vec![error] },
        }
    }

    fn assemble(&mut self, prefix: &str) -> Parsed<()> {
        if self.costs.is_empty() {
            return fail(Span::default(), "the model has no variables", "give it an objective or a row");
        }
        if self.offset.value.is_nan() || self.offset.value.abs() >= HUGE {
            return fail(Span::default(), "the objective's constant is infinite", "keep it below 1e20");
        }
        for (index, row) in self.model.rows.iter_mut().enumerate().filter(|(_, row)| !row.named) {
            row.name = format!("{prefix}{}", index + 1);
            while self.rows_by_name.contains_key(&row.name[..]) {
                row.name.push('_');
            }
        }
        let Model { program, typed, .. } = &mut self.model;
        program.offset = typed.keep(Target::Offset, self.offset.clone());
        for (column, (cost, bounds)) in self.costs.drain(..).zip(self.bounds.drain(..)).enumerate() {
            let ends =
                Side::BOTH.map(|side| typed.keep(Target::Bound(column, side), bounds.amounts[side as usize].clone()));
            program.add_column(typed.keep(Target::Cost(column), cost), ends.into());
        }
        self.assemble_rows();
        self.semicontinuous.sort_unstable();
        self.semicontinuous.dedup();
        self.semicontinuous.iter().for_each(|&variable| self.model.make_semicontinuous(variable));
        let mut switched = FxHashSet::default();
        for &(row, variable, when, span) in &self.indicators {
            if !self.model.is_binary(variable) {
                let name = &self.model.variables[variable].name;
                return fail(span, format!("`{name}` switches a row, so it must be binary"), "declare it binary");
            }
            if !switched.insert(row) {
                return fail(span, "this row already has an indicator", "give each indicator a row of its own");
            }
            self.model.add_indicator(row, variable, when);
        }
        Ok(())
    }

    fn assemble_rows(&mut self) {
        // A counting sort, since MPS files come by columns.
        let mut next = vec![0; self.limits.len() + 1];
        self.entries.iter().for_each(|entry| next[entry.0 as usize + 1] += 1);
        (1..next.len()).for_each(|row| next[row] += next[row - 1]);
        let mut sorted = vec![(0, Amount::default()); self.entries.len()];
        for (row, column, amount) in std::mem::take(&mut self.entries) {
            sorted[next[row as usize]] = (column as usize, amount);
            next[row as usize] += 1;
        }
        let Model { program, typed, .. } = &mut self.model;
        let mut start = 0;
        for (row, limits) in self.limits.iter().enumerate() {
            let entries = &mut sorted[std::mem::replace(&mut start, next[row])..next[row]];
            entries.sort_by_key(|entry| entry.0);
            let ends =
                Side::BOTH.map(|side| typed.keep(Target::Limit(row, side), limits.amounts[side as usize].clone()));
            let sums = entries.chunk_by(|a, b| a.0 == b.0).map(|same| {
                let (column, sum) = (same[0].0, same.iter().fold(Amount::default(), |sum, entry| sum.plus(&entry.1)));
                (column, typed.keep(Target::Entry { row, column }, sum))
            });
            program.add_row(sums, ends.into());
        }
    }
}
