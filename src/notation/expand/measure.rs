//! Convex functions of the variables: norms, and measures of risk. Each becomes a variable that is at least its value.

use super::Expander;
use super::domain::{Member, element};
use crate::model::quadrangle::reformulation::{Label, Linear, Symbol, reformulate};
use crate::model::quadrangle::{Argument, Corner, Quadrangle};
use crate::model::{Curve, Diagnostic, Measure, Span};
use crate::notation::polynomial::to_float;
use crate::notation::scope::{Evaluated, fail};
use crate::notation::syntax::{
    Addend, Application, Atom, Binding, Chain, Comparison, Domain, Factor, Form, Function, Indexing, Link, Name, Set,
    Statement, Sum,
};
use dashu_ratio::RBig;

#[derive(Default)]
struct Scenarios {
    labels: Vec<Vec<Member>>,
    losses: Vec<Sum>,
    probabilities: Vec<RBig>,
    groups: Vec<usize>,
}

fn combination(terms: impl Iterator<Item = (RBig, Atom)>, span: Span) -> Sum {
    let addend = |(coefficient, atom)| {
        let factors = [Atom::Value(coefficient), atom].map(|atom| Factor { span, link: Link::Times, atom }).into();
        Addend { span, negative: false, factors }
    };
    let addends: Vec<Addend> = terms.map(addend).collect();
    if addends.is_empty() { Sum::of(Atom::Nothing, span) } else { Sum { span, addends } }
}

/// An error whose message and remedy have `; ` between them.
fn placed(span: Span) -> impl Fn(String) -> Option<Diagnostic> {
    move |error| error.split_once("; ").map(|(message, remedy)| Diagnostic::error(span, message, remedy))
}

impl Expander<'_> {
    fn add(&mut self, span: Span, form: Form) {
        self.added.push(Statement { is_repeated: true, ..Statement::plain(span, false, form) });
    }

    /// `sum` is 0, or at least 0.
    fn add_row(&mut self, name: String, sum: Sum, is_equation: bool) {
        let (span, comparisons) = (sum.span, vec![if is_equation { Comparison::Equals } else { Comparison::AtLeast }]);
        let sides = vec![vec![sum], vec![Sum::of(Atom::Value(RBig::ZERO), span)]];
        self.add(
            span,
            Form::Relation(Chain { label: Some(Name::plain(name, span)), condition: None, sides, comparisons }),
        );
    }

    fn add_cone(&mut self, curve: Curve, entries: Vec<Sum>, span: Span) {
        entries.iter().for_each(|entry| self.fix_parameters(entry));
        self.add(span, Form::Cone { curve, entries });
    }

    /// The stem of the names that a function adds, and the atom that stands for its value.
    fn convex(&mut self, function: &Name, span: Span) -> Evaluated<(String, String)> {
        if self.is_in_function || self.is_uncertain {
            let remedy = "give it a variable of its own, with a row such as `t >= …`";
            return fail(
                span,
                format!("`{}` of variables cannot stand inside another function or in data", function.text),
                remedy,
            );
        }
        let stem = loop {
            self.functions += 1;
            let stem = format!("_{}{}", function.text, self.functions);
            // The text may hold an earlier reformulation.
            if !self.taken.contains(&stem) {
                break stem;
            }
        };
        self.add(span, Form::Convex(Name::plain(format!("{stem}.value"), span)));
        Ok((format!("{stem}.value"), stem))
    }

    /// `arguments` for each member of `over`, with no function of variables inside.
    fn entries(&mut self, arguments: &[Sum], over: Option<&Indexing>) -> Evaluated<(Vec<Sum>, Vec<Vec<Member>>)> {
        let (outer, depth) = (std::mem::replace(&mut self.is_in_function, true), self.indices.len());
        let (mut entries, mut labels) = (Vec::new(), Vec::new());
        self.each_of(&Vec::from_iter(over), &mut |expander| {
            labels.push(expander.indices[depth..].iter().map(|index| index.1.clone()).collect());
            expander.sums(arguments).map(|sums| entries.extend(sums))
        })?;
        self.is_in_function = outer;
        Ok((entries, labels))
    }

    pub(super) fn norm(
        &mut self,
        Application { name, arguments, over, more }: &Application,
        span: Span,
    ) -> Evaluated<Atom> {
        let (mut entries, _) = self.entries(arguments, over.as_ref())?;
        for (entry, over) in more {
            entries.extend(self.entries(std::slice::from_ref(entry), over.as_ref())?.0);
        }
        match (Function::of(&name.text), &entries[..]) {
            (None, [only]) if !self.has_variables(only) => {
                return self.shaping_value(only).map(|value| Atom::Value(value.clone().max(-value)));
            }
            (None, [] | [_, _, ..]) => {
                return fail(span, "`abs` takes one expression", "write `norm1(…)` for a sum of sizes");
            }
            (_, []) => return fail(span, "this norm has no entries", "check its condition"),
            (Some(norm), _) if self.is_uncertain => return Ok(Atom::Call(norm, entries)),
            _ => {}
        }
        let (value, stem) = self.convex(name, span)?;
        let variable = |name: &str| Atom::Name(name.to_owned());
        if name.text == "norm2" {
            self.add_cone(Curve::Norm, [vec![Sum::of(variable(&value), span)], entries].concat(), span);
            return Ok(Atom::Group(Sum::of(variable(&value), span)));
        }
        let size =
            |place: usize| if name.text == "norm1" { format!("{stem}.size[{}]", place + 1) } else { value.clone() };
        for (place, entry) in entries.iter().enumerate() {
            for (word, sign) in [("above", RBig::NEG_ONE), ("below", RBig::ONE)] {
                let terms = [(RBig::ONE, variable(&size(place))), (sign, Atom::Group(entry.clone()))];
                self.add_row(format!("{stem}.{word}[{}]", place + 1), combination(terms.into_iter(), span), false);
            }
        }
        if name.text == "norm1" {
            let sizes = (0..entries.len()).map(|place| (RBig::NEG_ONE, variable(&size(place))));
            self.add_row(
                format!("{stem}.total"),
                combination(sizes.chain([(RBig::ONE, variable(&value))]), span),
                false,
            );
        }
        Ok(Atom::Group(Sum::of(variable(&value), span)))
    }

    fn argument(&mut self, sum: &Sum) -> Evaluated<Argument> {
        let Some((Atom::Recipe(recipe), false)) = sum.sole_atom() else {
            return Ok(Argument::Number(to_float(&self.number(sum)?)));
        };
        let arguments: Vec<Argument> =
            recipe.arguments.iter().map(|argument| self.argument(argument)).collect::<Evaluated<_>>()?;
        Quadrangle::named(&recipe.name.text, &arguments).map(Argument::Quadrangle).map_err(placed(sum.span))
    }

    /// A table's columns `probability` and `group` weigh and group its rows; other scenarios are equally likely.
    fn scenarios(&mut self, loss: &Sum, over: &Indexing) -> Evaluated<Scenarios> {
        let (losses, labels) = self.entries(std::slice::from_ref(loss), Some(over))?;
        let mut scenarios =
            Scenarios { probabilities: vec![RBig::ONE; losses.len()], losses, labels, groups: Vec::new() };
        for (place, Binding { set, dummies, .. }) in
            over.bindings.iter().enumerate().take_while(|binding| binding.1.dummies.len() < 2)
        {
            let Some(sheet) =
                (if let (Set::Named(name), [_]) = (set, &dummies[..]) { self.tables.get(&name.text) } else { None })
            else {
                continue;
            };
            let rows = || scenarios.labels.iter().filter_map(|label| sheet.row(&label[place]));
            if let Some(column) = sheet.data.find("probability") {
                sheet.data.weights(column).map_err(|fault| Some(sheet.placed(fault)))?;
                scenarios
                    .probabilities
                    .iter_mut()
                    .zip(rows())
                    .for_each(|(probability, row)| *probability *= sheet.data.columns[column].values[row].fraction());
            }
            if let Some(groups) = sheet.data.find("group").map(|column| sheet.data.columns[column].groups()) {
                scenarios.groups = rows().map(|row| groups[row]).collect();
            }
        }
        let total = scenarios.probabilities.iter().fold(RBig::ZERO, |sum, probability| sum + probability);
        if total.is_zero() {
            return fail(
                over.span,
                "there is no scenario here that can happen",
                "check the set, its condition and its probabilities",
            );
        }
        scenarios.probabilities.iter_mut().for_each(|probability| *probability /= &total);
        Ok(scenarios)
    }

    pub(super) fn measure(
        &mut self,
        Application { name, arguments, over, .. }: &Application,
        span: Span,
    ) -> Evaluated<Atom> {
        let (first, corner) = match &name.text[..] {
            "cvar" => ("0.95, ", Corner::Risk),
            "risk" => ("quantile(0.95), ", Corner::Risk),
            "deviation" => ("median, ", Corner::Deviation),
            "regret" => ("median, ", Corner::Regret),
            "error" => ("median, ", Corner::Error),
            other => ("", if other == "worst" { Corner::Risk } else { Corner::Deviation }),
        };
        let misuse = || {
            fail(
                span,
                format!("`{}` needs a loss and its scenarios", name.text),
                format!("write `{}({first}loss[s] for s in S)`", name.text),
            )
        };
        let (Some(over), Some((loss, leading))) = (over, arguments.split_last()) else { return misuse() };
        let leading: Vec<Argument> =
            leading.iter().map(|argument| self.argument(argument)).collect::<Evaluated<_>>()?;
        let quadrangle = match (&name.text[..], &leading[..]) {
            ("mean" | "variance", []) => Quadrangle::Square,
            ("stdev", []) => Quadrangle::Norm,
            ("worst", []) => Quadrangle::WorstCase,
            ("cvar", [_]) => Quadrangle::named("quantile", &leading).map_err(placed(arguments[0].span))?,
            (_, [Argument::Quadrangle(quadrangle)]) => quadrangle.clone(),
            _ => return misuse(),
        };
        let Scenarios { labels, losses, probabilities, groups } = self.scenarios(loss, over)?;
        let expectation =
            || combination(probabilities.iter().cloned().zip(losses.iter().cloned().map(Atom::Group)), span);
        if name.text == "mean" {
            return Ok(Atom::Group(expectation()));
        } else if quadrangle.needs_groups() && groups.is_empty() {
            return fail(
                span,
                "the distributed worst case needs groups of scenarios",
                "give the table a column `group`",
            );
        }
        let (value, stem) = self.convex(name, span)?;
        let made = reformulate(&quadrangle, corner, &probabilities, &groups);
        let spelt = |(word, scenario): &Label| {
            element(&format!("{stem}.{word}"), scenario.map_or(&[][..], |scenario| &labels[scenario]))
        };
        let (names, mean): (Vec<String>, _) =
            (made.variables.iter().map(|variable| spelt(&variable.0)).collect(), format!("{stem}.mean"));
        let atom = |symbol: Symbol| match symbol {
            Symbol::One => Atom::Value(RBig::ONE),
            Symbol::Loss(scenario) => Atom::Group(losses[scenario].clone()),
            Symbol::Mean => Atom::Name(mean.clone()),
            Symbol::Variable(variable) => Atom::Name(names[variable].clone()),
        };
        let terms = |linear: &Linear| {
            linear.iter().map(|(coefficient, symbol)| (coefficient.clone(), atom(*symbol))).collect::<Vec<_>>()
        };
        let uses = made
            .rows
            .iter()
            .map(|row| &row.1)
            .chain(made.cones.iter().flat_map(|cone| &cone.1))
            .flatten()
            .filter(|term| matches!(term.1, Symbol::Loss(_)));
        self.spend(uses.count().saturating_sub(losses.len()) * losses[0].term_count(), span)?;

        let mut free: Vec<&String> = names
            .iter()
            .zip(&made.variables)
            .filter(|variable| variable.1.1)
            .map(|variable| variable.0)
            .chain([&value])
            .collect();
        let definition = terms(&made.value).into_iter().chain([(RBig::NEG_ONE, Atom::Name(value.clone()))]);
        self.add_row(format!("{stem}.definition"), combination(definition, span), true);
        if made.uses_mean() {
            let terms = [(RBig::ONE, Atom::Group(expectation())), (RBig::NEG_ONE, atom(Symbol::Mean))];
            self.add_row(format!("{stem}.expectation"), combination(terms.into_iter(), span), true);
            free.push(&mean);
        }
        for (label, linear, is_equation) in &made.rows {
            self.add_row(spelt(label), combination(terms(linear).into_iter(), span), *is_equation);
        }
        for (curve, entries) in &made.cones {
            self.add_cone(
                *curve,
                entries.iter().map(|entry| combination(terms(entry).into_iter(), span)).collect(),
                span,
            );
        }
        self.add(
            span,
            Form::Declaration {
                domain: Domain::Free,
                names: free.into_iter().map(|name| Name::plain(name, span)).collect(),
            },
        );
        let measure = Measure {
            name: value.clone(),
            quadrangle,
            corner,
            probabilities: probabilities.iter().map(to_float).collect(),
            groups,
            losses: Vec::new(),
        };
        let losses = if self.keeps_losses { losses } else { Vec::new() };
        self.add(span, Form::Measure(Box::new(measure), losses));
        Ok(Atom::Group(Sum::of(Atom::Name(value), span)))
    }
}
