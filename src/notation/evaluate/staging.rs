//! The statements that make a model one of two stages.

use super::Builder;
use crate::model::staged::{Cases, Metric, Radius, Scenario, Staging, Support};
use crate::model::{Diagnostic, Interval, Relation, Span, TermKind, is_auxiliary};
use crate::notation::lexer::Purpose;
use crate::notation::polynomial::to_float;
use crate::notation::scope::{Evaluated, Section, fail};
use crate::notation::staging::is_infinite;
use crate::notation::suggest::did_you_mean;
use crate::notation::syntax::{Chain, Form, Listing, Name, Staged, Statement, Sum};
use indexmap::{IndexMap, IndexSet};

fn staged(statements: &[Statement]) -> impl Iterator<Item = (&Staged, Span)> {
    statements.iter().filter_map(|it| if let Form::Staged(staged) = &it.form { Some((staged, it.span)) } else { None })
}

/// The elements that the text mentions, by family.
fn elements(statements: &[Statement]) -> IndexMap<String, IndexSet<String>> {
    let mut families = IndexMap::<String, IndexSet<String>>::new();
    let mut note = |name: &str, _: Span| {
        if let Some((family, _)) = name.split_once('[') {
            families.entry(family.to_owned()).or_default().insert(name.to_owned());
        }
    };
    for statement in statements {
        statement.sums().into_iter().for_each(|sum| sum.for_each_name(&mut note));
        match &statement.form {
            Form::Cone { entries, .. } => entries.iter().for_each(|sum| sum.for_each_name(&mut note)),
            Form::Relation(Chain { condition: Some(it), .. }) => note(&it.variable.text, it.variable.span),
            Form::Staged(Staged::Listing(_, it)) => it.headings.iter().for_each(|name| note(&name.text, name.span)),
            _ => {}
        }
    }
    families
}

impl Builder<'_> {
    /// Each becomes a term whose nominal value is 0. A family's name stands for all its elements.
    pub(super) fn declare_randoms(&mut self, statements: &[Statement]) {
        let Some((_, first)) = staged(statements).next() else { return };
        if let Some(statement) = statements.iter().find(|statement| statement.uncertain) {
            let message = "a model cannot have both two stages and an `uncertain` section";
            self.diagnostics.push(Diagnostic::error(statement.span.max(first), message, "remove one of the two"));
        }
        let families = elements(statements);
        self.each(statements, |builder, statement| {
            let Form::Staged(Staged::Random(names)) = &statement.form else { return Ok(()) };
            for Name { text, span, .. } in names {
                for name in families.get(text).map_or(vec![text], |elements| elements.iter().collect()) {
                    if builder.scope.parameters.contains_key(name) {
                        return fail(
                            *span,
                            format!("`{name}` is defined twice"),
                            "a random parameter needs no `param`",
                        );
                    }
                    builder.randoms.insert(name.clone(), builder.scope.terms.len());
                    let value = builder.scope.add_term(TermKind::Parameter, name, 0.into(), *span);
                    builder.scope.parameters.insert(name.clone(), value);
                }
            }
            Ok(())
        });
    }

    /// Whether the relation is between random parameters alone.
    pub(super) fn limits_support(&self, chain: &Chain) -> bool {
        let (mut sums, mut has_random) = (chain.sides.iter().flatten(), false);
        if self.randoms.is_empty() || chain.condition.is_some() || sums.clone().any(|sum| self.mentions_variable(sum)) {
            return false;
        }
        sums.any(|sum| (sum.for_each_name(&mut |name, _| has_random |= self.randoms.contains_key(name)), has_random).1)
    }

    fn support_limits(&mut self, chain: &Chain) -> Evaluated<Vec<Relation>> {
        let mut relations = Vec::new();
        for (pair, comparison) in chain.sides.windows(2).zip(&chain.comparisons) {
            for (left, right) in pair[0].iter().flat_map(|left| pair[1].iter().map(move |right| (left, right))) {
                let (difference, mut limits) = (self.scope.sum(left)?.minus(self.scope.sum(right)?), Interval::FREE);
                comparison.sides().iter().for_each(|&side| *limits.end_mut(side) = -to_float(&difference.nominal()));
                relations.push(Relation { slopes: difference.slopes(), limits });
            }
        }
        Ok(relations)
    }

    fn ball(&mut self, settings: &[(Name, Sum)], staging: &mut Staging, span: Span) -> Evaluated<()> {
        if settings.iter().filter(|setting| setting.0.text != "norm").count() != 1 {
            return fail(
                span,
                "the ball needs one rule for its size",
                "give one of `radius`, `confidence`, `nu` and `folds`",
            );
        }
        for (name, sum) in settings {
            let value = match (!is_infinite(sum)).then(|| self.scope.sum(sum)).transpose()? {
                Some(value) if value.has_terms() => return fail(sum.span, "this cannot be random", "use a number"),
                value => value.map_or(f64::INFINITY, |value| to_float(&value.nominal())),
            };
            let objection = match (&name.text[..], value) {
                ("norm", 1.0 | 2.0 | f64::INFINITY) => {
                    staging.metric = [Metric::One, Metric::Two, Metric::Largest][value.min(3.0) as usize - 1];
                    None
                }
                ("norm", _) => Some("1, 2 or `inf`"),
                (rule, _) => Radius::by(rule, value).map(|radius| staging.radius = radius).err(),
            };
            if let Some(wanted) = objection {
                let message = format!("`{}` cannot be {}", name.text, sum.span.quote(self.scope.text));
                return fail(sum.span, message, format!("it must be {wanted}"));
            }
        }
        Ok(())
    }

    /// A heading is a random parameter's name, or its subscripts if no other has the same.
    fn cases(&self, listing: &Listing, staging: &mut Staging, span: Span) -> Evaluated<Cases> {
        let mut columns = vec![None; self.randoms.len()];
        for (column, Name { text, span, .. }) in listing.headings.iter().enumerate() {
            let ending = format!("[{text}]");
            let alike =
                || Vec::from_iter((0..columns.len()).filter(|&term| self.scope.terms[term].owner.ends_with(&ending)));
            let term =
                self.randoms.get_index_of(text).or_else(|| <[usize; 1]>::try_from(alike()).ok().map(|only| only[0]));
            match term.map(|term| columns[term].replace(column)) {
                Some(None) => {}
                Some(Some(_)) => return fail(*span, format!("`{text}` has two columns"), "remove one of them"),
                None if self.scope.is_doubtful(text) => return Err(None),
                None => {
                    let remedy =
                        did_you_mean(text, self.randoms.keys().map(String::as_str), "declare it with `random`");
                    return fail(*span, format!("no random parameter `{text}`"), remedy);
                }
            }
        }
        if let Some((name, _)) = self.randoms.keys().zip(&columns).find(|column| column.1.is_none()) {
            return fail(span, format!("this table has no column `{name}`"), "give each random parameter one");
        }
        let mut cases = Vec::new();
        for (row, (values, &(count, weight))) in listing.rows.iter().zip(&listing.weights).enumerate() {
            let scenario: Scenario = columns.iter().flatten().map(|&column| values[column]).collect();
            let is_binary = matches!(staging.support, Support::Binary(_));
            let is_switch = |term: usize| is_binary || staging.conditions.iter().any(|it| it.1.0 == term);
            if let Some(term) =
                (0..scenario.len()).find(|&term| ![0.0, 1.0].contains(&scenario[term]) && is_switch(term))
            {
                let message = format!("`{}` is {} in row {}", self.scope.terms[term].owner, scenario[term], row + 1);
                return fail(span, message, "in a binary support or a condition, it must be 0 or 1");
            }
            staging.labels.extend(listing.labels.get(row).map(|label| (scenario.clone(), label.clone())));
            cases.extend(std::iter::repeat_n((scenario, weight), count));
        }
        Ok(cases)
    }

    fn stage_statement(&mut self, statement: &Statement, staging: &mut Staging) -> Evaluated<()> {
        let span = Span::new(
            statement.span.start,
            statement.span.start + statement.span.of(self.scope.text).lines().next().map_or(0, str::len),
        );
        match (&statement.form, &mut staging.support) {
            (Form::Relation(chain), Support::Binary(limits)) if self.limits_support(chain) => {
                limits.extend(self.support_limits(chain)?)
            }
            (Form::Relation(chain), _) if self.limits_support(chain) => {
                return fail(
                    span,
                    "this has no variable",
                    "limits on random parameters need the line `support binary`",
                );
            }
            (Form::Staged(Staged::Recourse(names)), _) => {
                let variables = Vec::from_iter(names.iter().flat_map(|name| self.known_variables(name)));
                variables.into_iter().for_each(|variable| staging.is_recourse[variable] = true);
            }
            (Form::Staged(Staged::Ball(settings)), _) => self.ball(settings, staging, span)?,
            (Form::Staged(Staged::Listing(purpose, listing)), _) => {
                let cases = self.cases(listing, staging, span)?;
                match (purpose, &mut staging.support) {
                    (Purpose::Samples, _) => staging.samples.extend(cases),
                    (Purpose::Tests, _) => staging.tests.extend(cases),
                    (Purpose::Support, Support::Table(table)) => table.extend(cases.into_iter().map(|case| case.0)),
                    (Purpose::Support, _) => {
                        return fail(span, "the support is binary already", "remove one of the two");
                    }
                }
            }
            (Form::Staged(Staged::Sketch(sketch)), _) => staging.sketch = Some(sketch.clone()),
            _ => {}
        }
        Ok(())
    }

    /// A function's own variables wait for the scenario if any of its arguments does.
    fn postpone_auxiliaries(&self, staging: &mut Staging) {
        let model = &self.model;
        let moved: IndexSet<usize> =
            staging.terms.iter().flat_map(|it| &it.effects).filter_map(|it| it.target.row()).collect();
        let rows = (0..model.rows.len()).filter(|&row| is_auxiliary(&model.rows[row].name));
        let rows =
            rows.map(|row| (moved.contains(&row), model.program.rows.line(row).iter().map(|entry| entry.0).collect()));
        let cones =
            model.curved.iter().map(|cone| cone.entries.iter().flat_map(|it| &it.slopes).map(|it| it.0).collect());
        let mut waiting: Vec<(bool, Vec<usize>)> = rows.chain(cones.map(|columns| (false, columns))).collect();
        let mut count = usize::MAX;
        while waiting.len() < std::mem::replace(&mut count, waiting.len()) {
            waiting.retain(|(is_moved, columns)| {
                let is_late = *is_moved || columns.iter().any(|&column| staging.is_recourse[column]);
                let own = columns.iter().filter(|&&column| is_late && is_auxiliary(&model.variables[column].name));
                own.for_each(|&column| staging.is_recourse[column] = true);
                !is_late
            });
        }
    }

    pub(super) fn finish_stages(&mut self, statements: &[Statement]) {
        let Some((_, first)) = staged(statements).next() else { return };
        let is_binary = staged(statements).any(|statement| matches!(statement.0, Staged::Binary));
        let mut staging = Staging {
            terms: Vec::new(),
            is_recourse: vec![false; self.model.variables.len()],
            conditions: std::mem::take(&mut self.random_conditions),
            samples: Vec::new(),
            tests: Vec::new(),
            support: if is_binary { Support::Binary(Vec::new()) } else { Support::Table(Vec::new()) },
            radius: Radius::Given(0.0),
            metric: Metric::One,
            labels: Vec::new(),
            sketch: None,
        };
        self.scope.section = Section::Parameters;
        if self.randoms.len() == self.scope.terms.len() {
            self.each(statements, |builder, statement| builder.stage_statement(statement, &mut staging));
        }
        staging.terms = std::mem::take(&mut self.scope.terms);
        self.postpone_auxiliaries(&mut staging);
        let has_support = !matches!(&staging.support, Support::Table(table) if table.is_empty());
        let second_ball = staged(statements).filter(|statement| matches!(statement.0, Staged::Ball(_))).nth(1);
        let fault = if self.diagnostics.iter().any(Diagnostic::is_error) {
            None
        } else if self.randoms.is_empty() {
            Some((first, "nothing is random", "name the parameters: `random demand`"))
        } else if staging.samples.is_empty() && !(has_support && staging.radius == Radius::Given(f64::INFINITY)) {
            Some((
                first,
                "there are no samples",
                "add a line `samples`, and below it a table with a column for each random parameter",
            ))
        } else if !self.model.logic.is_empty() {
            let message =
                "two stages cannot go with ordered sets, semi-continuous variables or conditions on variables";
            Some((first, message, "write them with a binary variable and a big M"))
        } else {
            second_ball.map(|ball| (ball.1, "this is a second ball", "remove one of them"))
        };
        self.diagnostics.extend(fault.map(|(span, message, remedy)| Diagnostic::error(span, message, remedy)));
        self.model.staging = Some(Box::new(staging));
    }
}
