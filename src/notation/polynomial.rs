//! The value of an expression, in exact fractions: at most quadratic in the variables, and affine in the uncertain terms.

use dashu_ratio::RBig;

/// Fractions longer than this, in machine words, are rounded to a float, so that no input makes them huge.
const LONGEST_FRACTION: usize = 40;

/// `coefficient × variable × term`, where the variable and the term may each be absent. A term stands for its change.
#[derive(Clone, Debug, PartialEq)]
pub struct Monomial {
    pub variable: Option<usize>,
    /// A second variable, which comes no earlier than the first.
    pub partner: Option<usize>,
    pub term: Option<usize>,
    pub coefficient: RBig,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Polynomial(pub Vec<Monomial>);

pub fn to_float(number: &RBig) -> f64 {
    number.to_f64().value()
}

pub fn shortened(number: RBig) -> RBig {
    if number.denominator().as_words().len() <= LONGEST_FRACTION {
        number
    } else {
        RBig::try_from(to_float(&number)).unwrap_or(number)
    }
}

impl Polynomial {
    pub fn constant(coefficient: RBig) -> Self {
        Self(vec![Monomial { variable: None, partner: None, term: None, coefficient }])
    }

    pub fn variable(variable: usize) -> Self {
        Self(vec![Monomial { variable: Some(variable), partner: None, term: None, coefficient: RBig::ONE }])
    }

    /// A term's actual value: `nominal` plus its change.
    pub fn term(term: usize, nominal: RBig) -> Self {
        let mut actual = Self::constant(nominal);
        actual.0.push(Monomial { variable: None, partner: None, term: Some(term), coefficient: RBig::ONE });
        actual
    }

    pub fn has_variables(&self) -> bool {
        self.0.iter().any(|monomial| monomial.variable.is_some())
    }

    pub fn has_terms(&self) -> bool {
        self.0.iter().any(|monomial| monomial.term.is_some())
    }

    /// The part without variables or terms.
    pub fn nominal(&self) -> RBig {
        let plain = self.0.iter().filter(|monomial| monomial.variable.is_none() && monomial.term.is_none());
        plain.fold(RBig::ZERO, |sum, monomial| sum + &monomial.coefficient)
    }

    /// The rate for each term, of the part without variables.
    pub fn slopes(&self) -> Vec<(usize, f64)> {
        let moving = self.0.iter().filter(|monomial| monomial.variable.is_none() && !monomial.coefficient.is_zero());
        moving.filter_map(|monomial| Some((monomial.term?, to_float(&monomial.coefficient)))).collect()
    }

    /// The parts with and without variables.
    pub fn split(self) -> (Self, Self) {
        let (with, without) = self.0.into_iter().partition(|monomial| monomial.variable.is_some());
        (Self(with), Self(without))
    }

    pub fn negated(self) -> Self {
        Self(self.0.into_iter().map(|monomial| Monomial { coefficient: -monomial.coefficient, ..monomial }).collect())
    }

    pub fn minus(mut self, other: Self) -> Self {
        self.0.extend(other.negated().0);
        self.collected()
    }

    /// The caller makes sure that the product is at most quadratic, and that at most one side has terms.
    pub fn times(&self, other: &Self) -> Self {
        let product = |a: &Monomial, b: &Monomial| Monomial {
            variable: a.variable.into_iter().chain(b.variable).min(),
            partner: a.variable.zip(b.variable).map(|(a, b)| a.max(b)).or(a.partner).or(b.partner),
            term: a.term.or(b.term),
            coefficient: shortened(&a.coefficient * &b.coefficient),
        };
        Self(self.0.iter().flat_map(|a| other.0.iter().map(move |b| product(a, b))).collect())
    }

    /// With like monomials added up. Those that cancel stay, so that `x - x` still mentions `x`.
    pub fn collected(mut self) -> Self {
        self.0.sort_by_key(|monomial| (monomial.variable, monomial.partner, monomial.term));
        self.0.dedup_by(|later, earlier| {
            let alike =
                (later.variable, later.partner, later.term) == (earlier.variable, earlier.partner, earlier.term);
            if alike {
                earlier.coefficient = shortened(&earlier.coefficient + &later.coefficient);
            }
            alike
        });
        self
    }
}
