//! Writing bounds as short decimals that are still bounds.

use crate::uncertainty::Bracket;

/// No double has more significant decimal digits.
const ALL_DIGITS: usize = 767;

/// The greatest decimal of this many significant digits (1 to 17) that is at most `value`.
pub fn down(value: f64, digits: usize) -> String {
    cut(value, ALL_DIGITS, digits, value < 0.0)
}

/// The least decimal of this many significant digits (1 to 17) that is at least `value`.
pub fn up(value: f64, digits: usize) -> String {
    cut(value, ALL_DIGITS, digits, value > 0.0)
}

/// The nearest decimal of this many significant digits (1 to 17). It is no bound.
pub fn nearest(value: f64, digits: usize) -> String {
    let digits = digits.clamp(1, 17);
    cut(value, digits - 1, digits, false)
}

/// Both ends rounded outward, with enough digits to show two of the gap, and at least four.
pub fn outward(bounds: Bracket) -> (String, String) {
    let size = bounds.lower.abs().max(bounds.upper.abs());
    let digits = match bounds.width() {
        0.0 => 15.0,
        width if width.is_finite() => (size.log10().floor() - width.log10().floor() + 2.0).clamp(4.0, 17.0),
        _ => 6.0,
    };
    (down(bounds.lower, digits as usize), up(bounds.upper, digits as usize))
}

/// Rounds to the nearest with this many `places` after the first digit, and then keeps `digits`.
fn cut(value: f64, places: usize, digits: usize, away_from_zero: bool) -> String {
    if value == 0.0 || !value.is_finite() {
        return (value + 0.0).to_string();
    }
    let exact = format!("{:.places$e}", value.abs()).replace('.', "");
    let (mantissa, exponent) = exact.split_once('e').expect("scientific notation has an exponent");
    let (kept, dropped) = mantissa.split_at(digits.clamp(1, 17));
    let step = u64::from(away_from_zero && dropped.bytes().any(|digit| digit != b'0'));
    let rounded = (kept.parse::<u64>().expect("17 digits fit") + step).to_string();
    let exponent = exponent.parse::<i32>().expect("an exponent is whole") + (rounded.len() - kept.len()) as i32;
    let sign = if value < 0.0 { "-" } else { "" };
    format!("{sign}{}", place_point(rounded.trim_end_matches('0'), exponent))
}

/// Writes `d.ddd · 10^exponent`.
fn place_point(digits: &str, exponent: i32) -> String {
    let with_point = |whole: usize| match digits.split_at_checked(whole) {
        Some((whole, fraction)) if !fraction.is_empty() => format!("{whole}.{fraction}"),
        _ => format!("{digits:0<whole$}"),
    };
    match exponent {
        -5..0 => format!("0.{}{digits}", "0".repeat((-exponent - 1) as usize)),
        0..15 => with_point(exponent as usize + 1),
        _ => format!("{}e{exponent}", with_point(1)),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rounds_away_from_the_value() {
        for (value, digits, below, above) in [
            (2.5, 4, "2.5", "2.5"),
            (0.1, 4, "0.1", "0.1001"),
            (0.3, 4, "0.2999", "0.3"),
            (-1.23456, 3, "-1.24", "-1.23"),
            (999.99, 3, "999", "1000"),
            (123456.0, 2, "120000", "130000"),
            (0.00012345, 2, "0.00012", "0.00013"),
            (1.55e-9, 2, "1.5e-9", "1.6e-9"),
            (f64::MAX, 2, "1.7e308", "1.8e308"),
            (-0.0, 3, "0", "0"),
            (f64::INFINITY, 3, "inf", "inf"),
        ] {
            assert_eq!((down(value, digits), up(value, digits)), (below.into(), above.into()));
        }
    }

    #[test]
    fn shows_two_digits_of_the_gap() {
        let shown = outward(Bracket { lower: 2.499999612345, upper: 2.500000412345 });
        assert_eq!(shown, ("2.49999961".into(), "2.50000042".into()));
    }
}
