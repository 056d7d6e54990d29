//! Quadratic parts and cones, and the check that all of it is convex.

use super::Builder;
use super::centring::{Square, centre};
use crate::model::{Affine, Curve, CurvedRow, Diagnostic, Span};
use crate::notation::polynomial::{Monomial, Polynomial, to_float};
use crate::notation::scope::{Evaluated, fail};
use crate::notation::syntax::{Name, Sum};
use dashu_ratio::RBig;
use std::collections::{BTreeMap, BTreeSet};

/// Products of entries while a quadratic form is being factored.
const MOST_WORK: usize = 30_000_000;
/// A pivot that has fallen to this share of its variable's own square is round-off.
const SPENT: f64 = 1e-10;

/// The form as a sum of squares of linear parts, by Cholesky's method with the largest pivot first. An error names
/// variables along which it bends down, or none if it is too large.
fn squares(mut form: BTreeMap<usize, BTreeMap<usize, f64>>) -> Result<Vec<Square>, Vec<usize>> {
    let diagonal = |form: &BTreeMap<usize, BTreeMap<usize, f64>>, variable: usize| {
        form[&variable].get(&variable).copied().unwrap_or(0.0)
    };
    let sizes: BTreeMap<usize, f64> =
        form.keys().map(|&variable| (variable, diagonal(&form, variable).abs())).collect();
    let (mut squares, mut work) = (Vec::new(), 0);
    while let Some((&first, row)) = form.first_key_value() {
        let share = |variable: &usize| diagonal(&form, *variable) / sizes[variable].max(f64::MIN_POSITIVE);
        let variable = row.keys().copied().chain([first]).max_by(|a, b| share(a).total_cmp(&share(b))).unwrap_or(first);
        let (pivot, is_spent) = (diagonal(&form, variable), share(&variable) <= SPENT);
        let row = form.remove(&variable).unwrap_or_default();
        let breach = row
            .iter()
            .find(|&(other, entry)| is_spent && entry.abs() > 10.0 * SPENT * (sizes[&variable] * sizes[other]).sqrt());
        work += row.len() * row.len();
        if breach.is_some() || work > MOST_WORK {
            return Err(breach
                .map(|breach| BTreeSet::from([variable, *breach.0]).into_iter().collect())
                .unwrap_or_default());
        }
        for (other, entry) in &row {
            let Some(others) = form.get_mut(other) else { continue };
            row.iter()
                .filter(|_| !is_spent)
                .for_each(|(&third, factor)| *others.entry(third).or_default() -= entry * factor / pivot);
            others.remove(&variable);
        }
        let slopes = row.into_iter().map(|(other, entry)| (other, entry / pivot.sqrt())).collect();
        squares.extend((!is_spent).then_some(Square { pivot: variable, base: Affine { constant: 0.0, slopes } }));
    }
    Ok(squares)
}

impl Builder<'_> {
    /// `value` with a variable in place of its products. `sign` is 1 if less is better, −1 if more is, and 0 if neither.
    /// `constant` is that of the whole objective or row. Completing the square may add to `value`'s own.
    pub(super) fn straightened(
        &mut self,
        value: Polynomial,
        constant: &RBig,
        sign: f64,
        span: Span,
    ) -> Evaluated<Polynomial> {
        let (products, rest): (Vec<Monomial>, Vec<Monomial>) =
            value.0.into_iter().partition(|monomial| monomial.partner.is_some());
        let mut rest = Polynomial(rest);
        let mut form: BTreeMap<usize, BTreeMap<usize, f64>> = BTreeMap::new();
        for Monomial { variable, partner, term, coefficient } in
            products.iter().filter(|product| !product.coefficient.is_zero())
        {
            if term.is_some() {
                return fail(
                    span,
                    "an uncertain number multiplies a product of variables",
                    "make it certain, or give the product a variable of its own",
                );
            } else if sign == 0.0 {
                return fail(span, "a quadratic equation or range is not convex", "keep only its upper limit");
            }
            for (first, second) in
                variable.zip(*partner).into_iter().flat_map(|(first, second)| [(first, second), (second, first)])
            {
                *form.entry(first).or_default().entry(second).or_default() += 0.5 * sign * to_float(coefficient);
            }
        }
        if form.is_empty() {
            return Ok(rest);
        }
        let products = Polynomial(products);
        self.check_size(&products, span)?;
        let mut squares = match squares(form) {
            Ok(squares) => squares,
            Err(variables) if variables.is_empty() => {
                return fail(
                    span,
                    "this quadratic form ties too many variables together",
                    "write it as a sum of squares of new variables",
                );
            }
            Err(variables) => {
                let names: Vec<String> =
                    variables.iter().map(|&variable| format!("`{}`", self.scope.variables[variable])).collect();
                let message = format!("this is not convex: it curves the wrong way in {}", names.join(" and "));
                return fail(
                    span,
                    message,
                    "squares can be minimised or kept below a limit; write a cone as `norm2(x, y) <= z`",
                );
            }
        };
        centre(&mut squares, sign, &products.0, &mut rest, constant);

        // The text may hold an earlier reformulation, whose numbers are below its length.
        let first = if self.has_auxiliaries { self.scope.text.len() } else { 1 };
        let name = (first + self.model.curved.len()..)
            .map(|number| format!("_squares{number}.value"))
            .find(|name| !self.scope.variables.contains(name));
        let size = self.scope.variables.insert_full(name.unwrap_or_default()).0;
        let entries = [Affine::default().with(size, 1.0)]
            .into_iter()
            .chain(squares.into_iter().map(|square| square.base))
            .collect();
        self.model.curved.push(CurvedRow { curve: Curve::Square, entries });
        rest.0.push(Monomial { variable: Some(size), partner: None, term: None, coefficient: RBig::from(sign as i8) });
        Ok(rest)
    }

    /// At the nominal data. Random parameters go in rows, behind a variable.
    pub(super) fn affines(&mut self, sums: &[Sum]) -> Evaluated<Vec<Affine>> {
        let affine = |sum: &Sum| {
            let value = self.scope.sum(sum)?;
            let value = self.linear(value, sum.span)?;
            if value.has_terms() && !self.randoms.is_empty() {
                return Ok(Affine::default().with(self.standing_for(value, sum.span), 1.0));
            }
            let slopes = value
                .0
                .iter()
                .filter(|monomial| monomial.term.is_none())
                .filter_map(|monomial| Some((monomial.variable?, to_float(&monomial.coefficient))));
            Ok(Affine { constant: to_float(&value.nominal()), slopes: slopes.collect() })
        };
        sums.iter().map(affine).collect()
    }

    pub(super) fn linear(&self, value: Polynomial, span: Span) -> Evaluated<Polynomial> {
        match value.0.iter().any(|monomial| monomial.partner.is_some()) {
            true => fail(
                span,
                "what is inside this function is not linear",
                "give the product a variable of its own, with a row such as `t >= x^2`",
            ),
            false => self.check_size(&value, span).map(|()| value),
        }
    }

    /// Each function's variable may be above the function's value, so nothing may gain from that.
    pub(super) fn check_convex(&mut self, functions: &[&Name]) {
        let columns: BTreeMap<usize, &Name> =
            functions.iter().filter_map(|name| Some((self.scope.variables.get_index_of(&name.text)?, *name))).collect();
        let program = self.model.as_written();
        let mut faults: BTreeMap<Span, &str> = BTreeMap::new();
        faults.extend(
            columns
                .iter()
                .filter(|found| program.sense.sign() * program.costs[*found.0] < 0.0)
                .map(|found| (found.1.span, "maximised")),
        );
        for ((row, entries), limits) in self.model.rows.iter().zip(program.rows.lines()).zip(&program.limits) {
            let is_floor = |&(_, entry): &(usize, f64)| {
                !crate::model::is_auxiliary(&row.name) && limits.scaled(entry).low.is_finite()
            };
            faults.extend(
                entries
                    .iter()
                    .filter(is_floor)
                    .filter_map(|entry| Some((columns.get(&entry.0)?.span, "kept above a limit"))),
            );
        }
        let effects = self.scope.terms.iter().flat_map(|term| &term.effects).filter(|_| !self.randoms.is_empty());
        let weighed = effects.filter_map(|effect| columns.get(&effect.target.column()?));
        faults.extend(weighed.map(|name| (name.span, "multiplied by a random parameter")));
        let in_cones = self.model.curved.iter().flat_map(|row| &row.entries[1..]).flat_map(|entry| &entry.slopes);
        faults.extend(
            in_cones.filter_map(|slope| Some((columns.get(&slope.0)?.span, "squared or multiplied by a variable"))),
        );

        for (span, fault) in faults {
            let message =
                format!("{} is convex, so the model is not convex if it is {fault}", span.quote(self.scope.text));
            self.diagnostics.push(Diagnostic::error(
                span,
                message,
                "it can be minimised, or kept below a limit; for a gain, take the risk of its negative",
            ));
        }
        let discrete = self.model.is_discrete() && !self.model.curved.is_empty();
        let span = functions.first().map(|name| name.span).or(self.model.objective_span).unwrap_or_default();
        self.diagnostics.extend(discrete.then(|| {
            Diagnostic::error(
                span,
                "squares and cones cannot go with whole values or conditions",
                "drop one of the two, or use a polyhedral measure such as `cvar` or `abs`",
            )
        }));
    }
}
