//! A number as it was typed.

use dashu_ratio::RBig;

/// Magnitudes from this on are infinite.
pub const HUGE: f64 = 1e20;
/// A float tells apart all decimals of this many digits.
const FLOAT_DIGITS: usize = 15;
/// Longer fractions, in machine words, are rounded, so that no input makes them huge.
const LONGEST_FRACTION: usize = 40;

/// A float that stands for its shortest decimal, unless it carries the fraction that was meant.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Amount {
    pub value: f64,
    pub(super) exact: Option<Box<RBig>>,
}

impl From<f64> for Amount {
    fn from(value: f64) -> Self {
        Self { value, exact: None }
    }
}

impl From<&RBig> for Amount {
    fn from(fraction: &RBig) -> Self {
        let value = fraction.to_f64().value();
        let is_plain = (fraction.is_int() && value.abs() < 1e15)
            || !value.is_finite()
            || fraction.denominator().as_words().len() > LONGEST_FRACTION
            || shortest_decimal(value) == *fraction;
        Self { value, exact: (!is_plain).then(|| Box::new(fraction.clone())) }
    }
}

/// The value of unsigned digits with an optional point and exponent, if there are at most 50 and it is within ±250.
pub fn decimal(written: &str) -> Option<RBig> {
    scientific(written, 250)
}

fn scientific(written: &str, largest_exponent: u32) -> Option<RBig> {
    let (digits, exponent) = written.split_once(['e', 'E']).unwrap_or((written, "0"));
    let (whole, decimals) = digits.split_once('.').unwrap_or((digits, ""));
    let exponent =
        exponent.parse::<i32>().ok().filter(|it| it.unsigned_abs() <= largest_exponent && digits.len() <= 50)?;
    let (digits, exponent) = (format!("{whole}{decimals}").parse::<RBig>().ok()?, exponent - decimals.len() as i32);
    let power = RBig::from(RBig::from(10u8).numerator().pow(exponent.unsigned_abs() as usize));
    Some(if exponent < 0 { digits / power } else { digits * power })
}

fn shortest_decimal(value: f64) -> RBig {
    if value.abs() < 1e15 && value.trunc() == value {
        return (value as i64).into();
    }
    let mut power = 10.0;
    while power <= 1e15 && (value * power).abs() < 1e15 {
        let digits = (value * power).round();
        if digits / power == value {
            return RBig::from_parts((digits as i64).into(), (power as u64).into());
        }
        power *= 10.0;
    }
    let size = scientific(&format!("{:e}", value.abs()), 400).unwrap_or_default();
    if value < 0.0 { -size } else { size }
}

impl Amount {
    /// Reads a signed decimal, `inf` or `infinity`.
    pub fn parse(written: &str) -> Option<Self> {
        let value = written.parse::<f64>().ok().filter(|value| !value.is_nan())?;
        let exact = (written.len() > FLOAT_DIGITS).then(|| decimal(written.trim_start_matches(['+', '-']))).flatten();
        Some(exact.map_or(value.into(), |size| Self::from(&if value < 0.0 { -size } else { size })))
    }

    /// Of a finite amount.
    pub fn fraction(&self) -> RBig {
        self.exact.as_deref().cloned().unwrap_or_else(|| shortest_decimal(self.value))
    }

    /// As a bound or a limit, where a huge number means none.
    pub fn as_limit(&self) -> Self {
        if self.value.abs() >= HUGE { (self.value * f64::INFINITY).into() } else { self.clone() }
    }

    pub fn negated(&self) -> Self {
        Self { value: -self.value, exact: self.exact.as_deref().map(|exact| Box::new(-exact)) }
    }

    pub fn size(&self) -> Self {
        if self.value < 0.0 { self.negated() } else { self.clone() }
    }

    pub fn plus(&self, other: &Self) -> Self {
        match (self.value, other.value) {
            (0.0, _) => other.clone(),
            (_, 0.0) => self.clone(),
            (a, b) if !(a + b).is_finite() => (a + b).into(),
            _ => Self::from(&(self.fraction() + other.fraction())),
        }
    }

    /// By a finite `divisor` other than 0.
    pub fn divided_by(&self, divisor: &Self) -> Self {
        match self.value.is_finite() && divisor.value != 1.0 {
            true => Self::from(&(self.fraction() / divisor.fraction())),
            false => Self { value: self.value / divisor.value, ..self.clone() },
        }
    }

    /// As a decimal, and whether that is all of it.
    pub fn to_decimal(&self) -> (String, bool) {
        let Some(exact) = &self.exact else { return (float_literal(self.value), true) };
        let mut scaled = (**exact).clone();
        for places in 0..=30 {
            if scaled.is_int() {
                return (format!("{scaled}e-{places}"), true);
            }
            scaled *= RBig::from(10u8);
        }
        (float_literal(self.value), false)
    }

    /// As a decimal if it has one, else as a fraction.
    pub fn to_literal(&self) -> String {
        match (self.to_decimal(), &self.exact) {
            ((_, false), Some(exact)) if exact.to_string().len() <= 50 => exact.to_string(),
            ((decimal, _), _) => decimal,
        }
    }
}

fn float_literal(value: f64) -> String {
    match value.abs() {
        0.0 => "0".to_owned(),
        1e-5..1e15 => value.to_string(),
        _ => format!("{value:e}"),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn amounts_keep_what_was_typed() {
        let amount = |written| Amount::parse(written).unwrap();
        assert_eq!(amount("0.1").plus(&amount("0.2")), amount("0.3"));
        assert_eq!(amount("-1.5e-20").fraction(), "-3/200000000000000000000".parse().unwrap());
        assert_eq!(amount("1").divided_by(&amount("-3")).to_literal(), "-1/3");
        let long = amount("-1.00000000000000000001");
        assert_eq!((long.value, long.plus(&amount("1")).value), (-1.0, -1e-20));
        assert_eq!(amount(&long.to_decimal().0), long);
        assert!(Amount::parse("nan").is_none());
    }
}
