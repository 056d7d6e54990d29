//! Numbers as people write them: `36`, `4/3`, `∞`, never `35.99999999` or `-0`.

/// Larger parts make a fraction harder to read than a decimal.
const LARGEST_SHOWN_NUMERATOR: f64 = 200.0;
const LARGEST_DENOMINATOR: u32 = 64;

/// For reading: a short decimal, else a small fraction, else seven significant digits.
pub fn show(value: f64) -> String {
    if value.is_infinite() {
        return if value > 0.0 { "∞" } else { "-∞" }.to_owned();
    }
    let short = decimal(value, 7);
    if is_close(round_to(value, 7), value) || value.abs() >= 1000.0 {
        return if value.abs() >= 1e6 && value.abs() < 1e15 { decimal(value, whole_digits(value) + 2) } else { short };
    }
    fraction(value, LARGEST_SHOWN_NUMERATOR).unwrap_or(short)
}

/// For tight places such as labels: as `show` if that is short, else about `digits` significant digits.
pub fn brief(value: f64, digits: usize) -> String {
    let full = show(value);
    if full.len() <= digits + 2 { full } else { rounded(value, digits) }
}

/// A decimal of at most `digits` significant digits, but with all its whole ones.
pub fn rounded(value: f64, digits: usize) -> String {
    decimal(value, digits.max(whole_digits(value).min(9)))
}

/// A written number with commas in it, if it has seven whole digits or more. For sentences and axes, not for copying.
pub fn grouped(mut written: String) -> String {
    let start = written.find(|it: char| it.is_ascii_digit()).unwrap_or(0);
    let digits = written[start..].bytes().take_while(u8::is_ascii_digit).count();
    (3..digits).step_by(3).filter(|_| digits >= 7).for_each(|after| written.insert(start + digits - after, ','));
    written
}

/// For writing into a model: reads back as the same number, to twelve digits.
pub fn literal(value: f64) -> String {
    if is_close(round_to(value, 9), value) {
        decimal(value, 9)
    } else {
        fraction(value, 1e6).unwrap_or(decimal(value, 12))
    }
}

/// `tidy_against` for a result that was computed from numbers near 1.
pub fn tidy(value: f64) -> f64 {
    tidy_against(value, 1.0)
}

/// `trimmed`, or 0 if it is only the round-off of numbers of the given `size`.
pub fn tidy_against(value: f64, size: f64) -> f64 {
    if value.abs() < 1e-13 * size { 0.0 } else { trimmed(value) }
}

/// A sum of terms of the given total `size`, cut to the digits that their cancelling has left. A short decimal comes back.
pub fn after_cancelling(value: f64, size: f64) -> f64 {
    const SOUND_DIGITS: f64 = 15.0;
    let lost = size.log10().ceil() - value.abs().log10().ceil();
    match SOUND_DIGITS - lost {
        _ if lost < 2.0 || !value.is_normal() => value,
        digits if digits <= 1.0 => 0.0,
        digits => round_to(value, digits as usize - 1),
    }
}

/// `trimmed`, or 0 if it is within the round-off, whose size is known to be `noise`.
pub fn tidy_within(value: f64, noise: f64) -> f64 {
    if value.abs() < noise { 0.0 } else { trimmed(value) }
}

/// Removes round-off from a result that is within it of a short decimal, and the sign from a zero.
pub fn trimmed(value: f64) -> f64 {
    if value == 0.0 {
        return 0.0;
    }
    // Nine digits in all.
    let scales = [(1e1, 1e8), (1e2, 1e7), (1e3, 1e6), (1e4, 1e5), (1e5, 1e4), (1e6, 1e3), (1e7, 1e2), (1e8, 1e1)];
    let scale = scales.iter().find(|scale| value.abs() < scale.0).map_or(1.0, |scale| scale.1);
    let rounded = (value * scale).round_ties_even() / scale;
    if (rounded - value).abs() <= 1e-14 * value.abs() { rounded } else { value }
}

/// `value × 10^exponent`, as the float nearest to that decimal.
pub fn times_ten_to(value: f64, exponent: i32) -> f64 {
    let written = (exponent != 0 && value.is_normal()).then(|| format!("{value:e}"));
    let moved = |written: String| {
        let (digits, own) = written.split_once('e')?;
        format!("{digits}e{}", own.parse::<i32>().ok()? + exponent).parse().ok()
    };
    written.and_then(moved).unwrap_or(value)
}

/// Whether it takes more than 14 digits, as numbers do that a program computed.
pub fn has_all_digits(value: f64) -> bool {
    value.fract() != 0.0 && round_to(value, 14) != value
}

/// The largest step that all `values` are whole multiples of, if they are short decimals and not all 0.
pub fn common_step(values: impl IntoIterator<Item = f64>) -> Option<f64> {
    const UNIT: f64 = 1e4;
    let mut divisor = 0u64;
    for units in values.into_iter().map(|value| value.abs() * UNIT) {
        if units > 1e14 || (units - units.round()).abs() > 1e-14 * units {
            return None;
        }
        let mut rest = units.round() as u64;
        while rest != 0 {
            (divisor, rest) = (rest, divisor % rest);
        }
    }
    (divisor != 0).then(|| divisor as f64 / UNIT)
}

/// `count` and `noun`, in the plural where needed.
pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

fn whole_digits(value: f64) -> usize {
    value.abs().log10().floor().clamp(0.0, 308.0) as usize + 1
}

fn is_close(a: f64, b: f64) -> bool {
    (a - b).abs() <= 1e-11 * b.abs()
}

fn round_to(value: f64, digits: usize) -> f64 {
    format!("{value:.*e}", digits - 1).parse().unwrap_or(value)
}

fn decimal(value: f64, digits: usize) -> String {
    match round_to(value, digits) {
        0.0 => "0".to_owned(),
        rounded if (1e-5..1e15).contains(&rounded.abs()) => rounded.to_string(),
        rounded => format!("{rounded:e}"),
    }
}

fn fraction(value: f64, largest_numerator: f64) -> Option<String> {
    (2..=LARGEST_DENOMINATOR).find_map(|denominator| {
        let numerator = value * f64::from(denominator);
        let fits = numerator.abs() < largest_numerator && is_close(numerator.round(), numerator);
        fits.then(|| format!("{}/{denominator}", numerator.round()))
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_read_as_people_write_them() {
        let cases = [
            (35.999_999_999_999, "36"),
            (-0.0, "0"),
            (4.0 / 3.0, "4/3"),
            (-80.0 / 3.0, "-80/3"),
            (2.5, "2.5"),
            (-56000.0 / 3.0, "-18666.67"),
            (123_456_789.0, "123456789"),
            (2f64.sqrt(), "1.414214"),
            (3e-9, "3e-9"),
            (f64::NEG_INFINITY, "-∞"),
        ];
        for (value, text) in cases {
            assert_eq!(show(value), text);
        }
    }

    #[test]
    fn only_long_numbers_are_grouped() {
        let cases = [("−1086217.25", "−1,086,217.25"), ("190782871", "190,782,871"), ("131837", "131837")];
        for (plain, text) in cases.into_iter().chain(["0.12345678", "∞", "1e20", ""].map(|same| (same, same))) {
            assert_eq!(grouped(plain.to_owned()), text);
        }
    }

    #[test]
    fn literals_keep_their_value() {
        assert_eq!(literal(0.1 + 0.2), "0.3");
        assert_eq!(literal(4000.0 / 3.0), "4000/3");
        assert_eq!(literal(2f64.sqrt()), "1.41421356237");
    }

    #[test]
    fn tidying_removes_only_round_off() {
        assert_eq!(tidy(35.999_999_999_999_99), 36.0);
        assert_eq!(tidy(1.000_000_000_08), 1.000_000_000_08);
        assert_eq!(tidy(f64::INFINITY), f64::INFINITY);
        assert!(tidy(-0.0).is_sign_positive());
    }
}
