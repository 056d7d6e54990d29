//! Turns statements into a model.

#[cfg(feature = "full")]
mod centring;
#[cfg(feature = "full")]
mod curved;
#[cfg(feature = "full")]
mod groups;
mod logic;
mod relation;
#[cfg(feature = "full")]
mod staging;

use super::polynomial::{Monomial, Polynomial, to_float};
use super::scope::{Evaluated, Scope, Section, fail};
use super::suggest::did_you_mean;
use super::syntax::{Condition, Domain, Form, Name, Statement, Sum};
use super::{MOST_DIAGNOSTICS, uncertain};
use crate::model::amount::HUGE;
use crate::model::{
    Diagnostic, Effect, Interval, Model, Parameter, Sense, Side, Span, Target, TermKind, Variable, number,
};
use indexmap::IndexMap;
use relation::End;
use std::collections::{HashMap, HashSet};

/// The parameters named in `mentioned` become terms.
pub fn evaluate(
    text: &str,
    statements: &[Statement],
    mentioned: &HashMap<String, Span>,
    diagnostics: &mut Vec<Diagnostic>,
) -> Model {
    let mut builder = Builder {
        scope: Scope::new(text),
        model: Model::default(),
        bounds: HashMap::new(),
        domains: Vec::new(),
        conditions: Vec::new(),
        randoms: IndexMap::new(),
        random_conditions: Vec::new(),
        labels: HashSet::new(),
        has_auxiliaries: text.contains("\"_"),
        diagnostics,
    };
    builder.survey(statements);
    builder.each(statements, |builder, statement| match &statement.form {
        Form::Parameter { name, value } => {
            builder.parameter(name, value, mentioned.get(&name.text).copied(), statement.is_repeated)
        }
        _ => Ok(()),
    });
    #[cfg(feature = "full")]
    builder.declare_randoms(statements);
    builder.scope.section = Section::Model;
    builder.each(statements, |builder, statement| match &statement.form {
        Form::Objective { sense, name, expression } => {
            builder.objective(*sense, name.as_ref(), expression, statement.span)
        }
        #[cfg(feature = "full")]
        Form::Relation(chain) if builder.limits_support(chain) => Ok(()),
        Form::Relation(chain) if !statement.uncertain => builder.relation(chain, statement),
        #[cfg(feature = "full")]
        Form::Cone { curve, entries } => builder
            .affines(entries)
            .map(|entries| builder.model.curved.push(crate::model::CurvedRow { curve: *curve, entries })),
        #[cfg(feature = "full")]
        Form::Measure(measure, losses) => builder
            .affines(losses)
            .map(|losses| builder.model.measures.push(crate::model::Measure { losses, ..*measure.clone() })),
        _ => Ok(()),
    });
    builder.each(statements, |builder, statement| {
        if let Form::Declaration { domain, names } = &statement.form {
            names.iter().for_each(|name| builder.declare(*domain, name));
        }
        Ok(())
    });
    builder.finish_variables();
    builder.finish_semicontinuous();
    builder.each(statements, |builder, statement| match &statement.form {
        Form::OrderedSet { order, name, members } => builder.ordered_set(*order, name.as_ref(), members),
        _ => Ok(()),
    });
    builder.finish_indicators();
    #[cfg(feature = "full")]
    {
        builder.groups(statements);
        let functions = Vec::from_iter(
            statements
                .iter()
                .filter_map(|statement| if let Form::Convex(name) = &statement.form { Some(name) } else { None }),
        );
        if !functions.is_empty() || !builder.model.curved.is_empty() {
            builder.check_convex(&functions);
        }
        builder.finish_stages(statements);
    }
    builder.scope.section = Section::Uncertain;
    builder.each(statements, |builder, statement| match statement.uncertain && builder.model.staging.is_none() {
        true => {
            uncertain::restrict(&mut builder.scope, statement, &mut builder.model.uncertainty.set, builder.diagnostics)
        }
        false => Ok(()),
    });
    builder.finish(statements)
}

struct Builder<'a> {
    scope: Scope<'a>,
    model: Model,
    /// The bounds that were written, by variable and side.
    bounds: HashMap<(usize, Side), End>,
    domains: Vec<(usize, Domain)>,
    /// The rows that have a condition, with its variable.
    conditions: Vec<(usize, usize, Condition)>,
    /// Each random parameter's term, and the rows that hold for one value of one.
    randoms: IndexMap<String, usize>,
    random_conditions: Vec<(usize, (usize, bool))>,
    /// All rows' names, known ahead so that made-up names can avoid them.
    labels: HashSet<String>,
    has_auxiliaries: bool,
    diagnostics: &'a mut Vec<Diagnostic>,
}

impl Builder<'_> {
    fn survey(&mut self, statements: &[Statement]) {
        for statement in statements {
            match &statement.form {
                Form::Broken { names } => self.scope.doubtful.extend(names.iter().cloned()),
                Form::Relation(chain) => self.labels.extend(chain.label.iter().map(|label| label.text.clone())),
                _ => {}
            }
        }
    }

    fn each(&mut self, statements: &[Statement], mut step: impl FnMut(&mut Self, &Statement) -> Evaluated<()>) {
        let mut errors = 0;
        for statement in statements {
            let Err(error) = step(self, statement) else { continue };
            self.diagnostics.extend(error);
            self.doubt(statement);
            errors += 1;
            if errors > MOST_DIAGNOSTICS {
                break;
            }
        }
    }

    /// Notes the names of a statement that failed, so that its failure is reported only once.
    fn doubt(&mut self, statement: &Statement) {
        let mut note = |name: &str, _: Span| self.scope.doubtful.extend([name.to_owned()]);
        match &statement.form {
            Form::Objective { expression, .. } => expression.for_each_name(&mut note),
            Form::Relation(chain) if !statement.uncertain => {
                let switch = chain.condition.iter().map(|condition| &condition.variable);
                chain.label.iter().chain(switch).for_each(|name| note(&name.text, name.span));
                chain.sides.iter().flatten().for_each(|side| side.for_each_name(&mut note));
            }
            Form::Parameter { name, .. } => {
                self.scope.parameters.entry(name.text.clone()).or_insert_with(|| Polynomial::constant(1.into()));
            }
            _ => {}
        }
    }

    fn parameter(&mut self, name: &Name, definition: &Sum, mention: Option<Span>, is_repeated: bool) -> Evaluated<()> {
        if self.scope.parameters.contains_key(&name.text) {
            return fail(name.span, format!("`{}` is defined twice", name.text), "remove or rename one of the two");
        }
        let mut value = self.scope.sum(definition)?;
        let mut derived = false;
        definition.for_each_name(&mut |_, _| derived = true);
        self.model.parameters.push(Parameter {
            name: name.text.clone(),
            value: to_float(&value.nominal()),
            derived: derived || is_repeated,
            cell: (name.text.ends_with(']') && !is_repeated).then_some(definition.span),
        });
        if let Some(span) = mention.filter(|_| !value.has_terms()) {
            value = self.scope.add_term(TermKind::Parameter, &name.text, value.nominal(), span);
        }
        self.scope.parameters.insert(name.text.clone(), value);
        Ok(())
    }

    fn objective(&mut self, sense: Sense, name: Option<&Name>, expression: &Sum, span: Span) -> Evaluated<()> {
        if self.model.objective_span.replace(span).is_some() {
            return fail(
                span,
                "a model has one objective, and this is a second",
                "remove one, or make it a constraint",
            );
        }
        self.model.program.sense = sense;
        self.model.objective_name = name.map(|name| name.text.clone());
        let value = self.scope.sum(expression)?;
        #[cfg(feature = "full")]
        let value = {
            let constant = value.nominal();
            self.straightened(value, &constant, sense.sign(), expression.span)?
        };
        self.check_size(&value, expression.span)?;
        self.scope.costs.resize(self.scope.variables.len(), Polynomial::default());
        for monomial in value.0 {
            match (monomial.term, monomial.variable) {
                (Some(term), variable) => {
                    self.affect(term, variable.map_or(Target::Offset, Target::Cost), to_float(&monomial.coefficient))
                }
                (None, None) => {
                    self.model.program.offset = self.model.typed.keep(Target::Offset, (&monomial.coefficient).into())
                }
                (None, Some(_)) => {}
            }
            if let Some(variable) = monomial.variable {
                self.scope.costs[variable].0.push(Monomial { variable: None, ..monomial });
            }
        }
        Ok(())
    }

    fn check_size(&self, value: &Polynomial, span: Span) -> Evaluated<()> {
        match value.0.iter().map(|monomial| to_float(&monomial.coefficient)).find(|size| size.abs() >= HUGE) {
            Some(size) => fail(
                span,
                format!("the coefficient {} is too large", number::show(size)),
                "keep it below 1e20 by using larger units",
            ),
            None => Ok(()),
        }
    }

    fn affect(&mut self, term: usize, target: Target, rate: f64) {
        if rate != 0.0 {
            self.scope.terms[term].effects.push(Effect { target, rate });
        }
    }

    fn declare(&mut self, domain: Domain, name: &Name) {
        let variables = self.known_variables(name);
        self.domains.extend(variables.into_iter().map(|variable| (variable, domain)));
    }

    /// The variable, or all elements of the family.
    fn known_variables(&mut self, name: &Name) -> Vec<usize> {
        let is_element = |variable: &usize| {
            self.scope.variables[*variable].strip_prefix(&name.text).is_some_and(|rest| rest.starts_with('['))
        };
        let is_family = !self.scope.variables.contains(&name.text) && self.diagnostics.len() <= MOST_DIAGNOSTICS;
        let elements: Vec<usize> =
            (0..if is_family { self.scope.variables.len() } else { 0 }).filter(is_element).collect();
        if elements.is_empty() { Vec::from_iter(self.known_variable(name)) } else { elements }
    }

    fn known_variable(&mut self, Name { text: name, span, .. }: &Name) -> Option<usize> {
        if let Some(variable) = self.scope.variables.get_index_of(name) {
            return Some(variable);
        } else if self.scope.parameters.contains_key(name) {
            self.diagnostics.push(Diagnostic::error(
                *span,
                format!("`{name}` is a parameter, not a variable"),
                "take it off this list",
            ));
        } else if !self.scope.is_doubtful(name)
            && !crate::model::is_auxiliary(name)
            && self.diagnostics.len() <= MOST_DIAGNOSTICS
        {
            let known = self.scope.variables.iter().map(String::as_str);
            let remedy = did_you_mean(name, known, "use it in the objective or a row, or take it off this list");
            self.diagnostics.push(Diagnostic::error(*span, format!("no variable `{name}`"), remedy));
        }
        None
    }

    fn finish_variables(&mut self) {
        let count = self.scope.variables.len();
        self.scope.costs.resize(count, Polynomial::default());
        let cost = |(column, cost): (usize, &Polynomial)| {
            self.model.typed.keep(Target::Cost(column), (&cost.nominal()).into())
        };
        self.model.program.costs = self.scope.costs.iter().enumerate().map(cost).collect();
        self.model.program.bounds = vec![Interval::NONNEGATIVE; count];
        self.model.variables =
            self.scope.variables.iter().map(|name| Variable { name: name.clone(), ..Variable::default() }).collect();
        for (variable, domain) in self.domains.clone() {
            self.model.variables[variable].integer |= matches!(domain, Domain::Integer | Domain::Binary);
            match domain {
                Domain::Free => self.model.program.bounds[variable].low = f64::NEG_INFINITY,
                Domain::Binary => self.bound_to_unit_interval(variable),
                Domain::Integer | Domain::Semicontinuous => {}
            }
        }
        for (variable, side) in (0..count).flat_map(|variable| [(variable, Side::Low), (variable, Side::High)]) {
            let Some(end) = self.bounds.get(&(variable, side)).cloned() else { continue };
            *self.model.variables[variable].written.side(side) = end.source;
            *self.model.program.bounds[variable].end_mut(side) =
                self.model.typed.keep(Target::Bound(variable, side), end.amount());
            end.slopes().into_iter().for_each(|(term, rate)| self.affect(term, Target::Bound(variable, side), rate));
            if side == Side::High
                && end.nominal() < 0.0
                && (self.randoms.is_empty() || end.slopes().is_empty())
                && self.model.program.bounds[variable].low == 0.0
                && !self.bounds.contains_key(&(variable, Side::Low))
            {
                let name = &self.model.variables[variable].name;
                let message = format!("`{name}` is at least 0 by default, so it cannot meet this bound");
                self.diagnostics.push(Diagnostic::warning(end.statement, message, format!("add `free {name}`")));
            }
        }
    }

    fn finish(mut self, statements: &[Statement]) -> Model {
        // Right-hand sides and costs that became terms of their own have had no effect noted yet.
        for term in 0..self.scope.terms.len() {
            let owner = &self.scope.terms[term].owner;
            let targets = match self.scope.terms[term].kind {
                TermKind::Parameter => Vec::new(),
                TermKind::Cost => self.scope.variables.get_index_of(owner).map(Target::Cost).into_iter().collect(),
                TermKind::Rhs => self
                    .scope
                    .right_sides
                    .get_index_of(owner)
                    .map_or(Vec::new(), |row| self.model.program.rhs_targets(row)),
            };
            targets.into_iter().for_each(|target| self.affect(term, target, 1.0));
        }
        self.check_whole(statements);
        self.model.uncertainty.terms = self.scope.terms;
        self.model
    }

    fn check_whole(&mut self, statements: &[Statement]) {
        if self.diagnostics.iter().any(Diagnostic::is_error) {
            return;
        }
        let first = statements.first().map(|statement| statement.span).unwrap_or_default();
        let reused = self.model.objective_name.as_ref().filter(|name| self.scope.variables.contains(*name));
        if self.model.variables.is_empty() {
            self.diagnostics.push(Diagnostic::error(
                first,
                "the model has no variables",
                "start with an objective: `maximize 3 x + 2 y`",
            ));
        } else if let Some((name, span)) = reused.zip(self.model.objective_span) {
            let message = format!("`{name}` names the objective and is also used as a variable");
            self.diagnostics.push(Diagnostic::error(
                span,
                message,
                "rename one, or write the objective out where it is used",
            ));
        } else if self.model.objective_span.is_none() {
            self.diagnostics.push(Diagnostic::warning(
                first,
                "there is no objective, so any feasible point is optimal",
                "add `maximize …` or `minimize …`",
            ));
        }
        for term in self.scope.terms.iter().filter(|term| term.effects.is_empty()) {
            self.diagnostics.push(Diagnostic::warning(
                term.span,
                format!("`{}` moves nothing in the model", term.name()),
                "use it in a cost or a limit",
            ));
        }
    }
}
