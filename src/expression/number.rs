//! Numbers as they are written: `1 - 0.7 - 0.2 - 0.1` is exactly 0.

use std::cmp::Ordering;
use std::fmt;
use std::io::Write as _;
use std::ops::{Add, Div, Mul, Neg, Sub};
use std::str::FromStr;

use num_rational::Ratio;
use num_traits::{CheckedAdd, CheckedDiv, CheckedMul, CheckedSub, checked_pow};

use crate::text::quoted;
use crate::uncertainty::{Literal, Meaning};

/// An exact fraction while its parts fit in 127 bits, and a double from then on.
///
/// No operation panics: dividing by zero gives an infinity or NaN, as with doubles.
#[derive(Clone, Copy, Debug)]
pub struct Number(Repr);

#[derive(Clone, Copy, Debug)]
enum Repr {
    Exact(Ratio<i128>),
    Rounded(f64),
}

/// Why a text is no number.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[error("{0}")]
pub struct NumberError(pub String);

impl Number {
    pub const ZERO: Number = Number(Repr::Exact(Ratio::new_raw(0, 1)));
    pub const ONE: Number = Number(Repr::Exact(Ratio::new_raw(1, 1)));

    /// Whole values stay exact; the others count as rounded.
    pub fn from_f64(value: f64) -> Number {
        let is_whole = value.fract() == 0.0 && value.abs() < 2f64.powi(53);
        if is_whole { Number::from(value as i64) } else { Number(Repr::Rounded(value)) }
    }

    /// The result of a function that was worked out in doubles. Even a whole one may have lost digits.
    pub(crate) fn rounded(value: f64) -> Number {
        Number(Repr::Rounded(value))
    }

    /// Exact for the square of a fraction.
    pub(crate) fn sqrt(self) -> Number {
        let root = |part: i128| part.checked_isqrt().filter(|root| root * root == part);
        match self.0 {
            Repr::Exact(ratio) => root(*ratio.numer()).zip(root(*ratio.denom())),
            Repr::Rounded(_) => None,
        }
        .map_or_else(
            || Number::rounded(self.to_f64().sqrt()),
            |(above, below)| Number(Repr::Exact(Ratio::new_raw(above, below))),
        )
    }

    /// The nearest double.
    pub fn to_f64(self) -> f64 {
        match self.0 {
            Repr::Exact(ratio) if *ratio.numer() < 0 => -quotient(ratio.numer().unsigned_abs(), *ratio.denom() as u128),
            Repr::Exact(ratio) => quotient(*ratio.numer() as u128, *ratio.denom() as u128),
            Repr::Rounded(value) => value,
        }
    }

    /// The value, if it is whole and fits.
    pub fn to_i64(self) -> Option<i64> {
        match self.0 {
            Repr::Exact(ratio) if ratio.is_integer() => i64::try_from(*ratio.numer()).ok(),
            Repr::Rounded(value) if value.fract() == 0.0 && value.abs() < 2f64.powi(63) => Some(value as i64),
            _ => None,
        }
    }

    /// The numerator and the denominator in lowest terms, unless it is rounded.
    pub(crate) fn fraction(self) -> Option<(i128, i128)> {
        if let Repr::Exact(ratio) = self.0 { Some(ratio.into_raw()) } else { None }
    }

    /// All its bits. A denominator of 0 marks a double.
    pub(crate) fn to_words(self) -> [u64; 4] {
        let (above, below) = self.fraction().unwrap_or_else(|| (self.to_f64().to_bits().into(), 0));
        [above as u64, (above >> 64) as u64, below as u64, (below >> 64) as u64]
    }

    /// Reads what [`Self::to_words`] has put at the start of `words`.
    pub(crate) fn from_words(words: &[u64]) -> Number {
        let part = |at: usize| i128::from(words[at]) | i128::from(words[at + 1]) << 64;
        Number(match part(2) {
            0 => Repr::Rounded(f64::from_bits(words[0])),
            below => Repr::Exact(Ratio::new_raw(part(0), below)),
        })
    }

    pub fn is_finite(self) -> bool {
        !matches!(self.0, Repr::Rounded(value) if !value.is_finite())
    }

    pub fn is_zero(self) -> bool {
        match self.0 {
            Repr::Exact(ratio) => *ratio.numer() == 0,
            Repr::Rounded(value) => value == 0.0,
        }
    }

    pub fn abs(self) -> Number {
        if self < Number::ZERO { -self } else { self }
    }

    pub fn min(self, other: Number) -> Number {
        if other < self { other } else { self }
    }

    pub fn max(self, other: Number) -> Number {
        if other > self { other } else { self }
    }

    pub fn floor(self) -> Number {
        match self.0 {
            Repr::Exact(ratio) => Number(Repr::Exact(ratio.numer().div_euclid(*ratio.denom()).into())),
            Repr::Rounded(value) => Number::from_f64(value.floor()),
        }
    }

    pub fn ceil(self) -> Number {
        -(-self).floor()
    }

    /// Exact for a whole exponent, while the result fits.
    pub fn pow(self, exponent: Number) -> Number {
        let exact = || {
            let (Repr::Exact(base), Some(power)) = (self.0, exponent.to_i64()) else { return None };
            let times = usize::try_from(power.unsigned_abs()).ok()?;
            let raised = Ratio::new_raw(checked_pow(*base.numer(), times)?, checked_pow(*base.denom(), times)?);
            Number::exact(raised).map(|raised| if power < 0 { Number::ONE / raised } else { raised })
        };
        exact().unwrap_or_else(|| Number(Repr::Rounded(self.to_f64().powf(exponent.to_f64()))))
    }

    /// Leaves out the one numerator that cannot be negated.
    fn exact(ratio: Ratio<i128>) -> Option<Number> {
        (*ratio.numer() != i128::MIN).then_some(Number(Repr::Exact(ratio)))
    }

    #[inline]
    fn combine(
        self,
        other: Number,
        whole: fn(i128, i128) -> Option<i128>,
        exact: fn(&Ratio<i128>, &Ratio<i128>) -> Option<Ratio<i128>>,
        rounded: fn(f64, f64) -> f64,
    ) -> Number {
        let result = match (self.0, other.0) {
            (Repr::Exact(a), Repr::Exact(b)) if a.is_integer() && b.is_integer() => {
                whole(*a.numer(), *b.numer()).map(Ratio::from).or_else(|| exact(&a, &b))
            }
            (Repr::Exact(a), Repr::Exact(b)) => exact(&a, &b),
            _ => None,
        };
        result.and_then(Number::exact).unwrap_or_else(|| Number(Repr::Rounded(rounded(self.to_f64(), other.to_f64()))))
    }
}

/// `numerator / denominator`, rounded once. Both are below 2^127.
fn quotient(numerator: u128, denominator: u128) -> f64 {
    if numerator == 0 || (numerator | denominator) >> 53 == 0 {
        return numerator as u64 as f64 / denominator as u64 as f64;
    }
    let (mut bits, mut rest, mut scale) = (numerator / denominator, numerator % denominator, 1.0);
    while bits >> 55 == 0 {
        rest <<= 1;
        bits = bits << 1 | u128::from(rest >= denominator);
        rest -= if rest >= denominator { denominator } else { 0 };
        scale *= 0.5;
    }
    // The lowest bit lies below the one that decides the rounding, so it can stand for the remainder.
    (bits | u128::from(rest != 0)) as f64 * scale
}

impl From<i64> for Number {
    #[inline]
    fn from(value: i64) -> Number {
        Number(Repr::Exact(Ratio::new_raw(value.into(), 1)))
    }
}

impl From<Number> for Literal {
    #[inline]
    fn from(number: Number) -> Literal {
        let double = number.to_f64();
        let Repr::Exact(ratio) = number.0 else { return Literal::rounded(double) };
        // A decimal of up to 15 digits is the shortest that reads as its double.
        let is_short = match u32::try_from(*ratio.denom()) {
            Ok(1) => double.abs() < 1e15,
            Ok(denominator) => 1_000_000_000 % denominator == 0 && double.abs() < 1e6,
            Err(_) => false,
        };
        Literal { double, meaning: if is_short { Meaning::Decimal } else { Meaning::Fraction(Box::new(ratio)) } }
    }
}

impl From<&Literal> for Number {
    fn from(literal: &Literal) -> Number {
        let rounded = Number(Repr::Rounded(literal.double));
        match &literal.meaning {
            Meaning::Decimal => Shortest(literal.double).to_string().parse().unwrap_or(rounded),
            Meaning::Fraction(ratio) => Number(Repr::Exact(**ratio)),
            Meaning::Unknown => rounded,
        }
    }
}

macro_rules! operator {
    ($name:ident, $method:ident, $whole:expr, $exact:expr) => {
        impl $name for Number {
            type Output = Number;
            #[inline]
            fn $method(self, other: Number) -> Number {
                self.combine(other, $whole, $exact, f64::$method)
            }
        }
    };
}

operator!(Add, add, i128::checked_add, Ratio::checked_add);
operator!(Sub, sub, i128::checked_sub, Ratio::checked_sub);
operator!(Mul, mul, i128::checked_mul, Ratio::checked_mul);
operator!(Div, div, |_, _| None, Ratio::checked_div);

impl Neg for Number {
    type Output = Number;
    fn neg(self) -> Number {
        Number(match self.0 {
            Repr::Exact(ratio) => Repr::Exact(-ratio),
            Repr::Rounded(value) => Repr::Rounded(-value),
        })
    }
}

impl PartialEq for Number {
    fn eq(&self, other: &Number) -> bool {
        self.partial_cmp(other) == Some(Ordering::Equal)
    }
}

impl PartialOrd for Number {
    #[inline]
    fn partial_cmp(&self, other: &Number) -> Option<Ordering> {
        match (self.0, other.0) {
            (Repr::Exact(a), Repr::Exact(b)) => Some(a.cmp(&b)),
            _ => self.to_f64().partial_cmp(&other.to_f64()),
        }
    }
}

impl fmt::Display for Number {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        Shortest(self.to_f64()).fmt(f)
    }
}

/// Displays the shortest decimal that reads back as the same double.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Shortest(pub f64);

impl fmt::Display for Shortest {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self.0.abs() {
            0.0 => f.write_str("0"),
            1e-5..1e16 => write!(f, "{}", self.0),
            _ => write!(f, "{:e}", self.0),
        }
    }
}

/// Reads `3`, `-0.25`, `.5`, `1e-3` or `1/3`. The result is finite, and is zero only if the text says so.
impl FromStr for Number {
    type Err = NumberError;

    fn from_str(text: &str) -> Result<Number, NumberError> {
        let text = text.trim();
        let Some((above, below)) = text.split_once('/') else {
            return Decimal::read(text).ok_or_else(|| malformed(text))?.to_number().ok_or_else(|| out_of_range(text));
        };
        let read = |part: &str| Decimal::read(part.trim()).ok_or_else(|| malformed(text));
        let (above, below) = (read(above)?, read(below)?);
        if below.digits == 0 {
            return Err(NumberError(format!("{} divides by zero", quoted(text))));
        }
        // Exact exports have parts with hundreds of digits; scaling both alike keeps them in range.
        let scaled = Decimal { exponent: above.exponent - below.exponent, ..above };
        let value = scaled.to_number().zip(Decimal { exponent: 0, ..below }.to_number()).map(|(a, b)| a / b);
        value
            .filter(|value| value.is_finite() && value.is_zero() == (above.digits == 0))
            .ok_or_else(|| out_of_range(text))
    }
}

/// What [`Number`] would read, but quicker for a plain decimal.
pub(crate) fn parse_literal(text: &str) -> Result<Literal, NumberError> {
    match text.parse::<f64>() {
        Ok(double) if double.is_normal() || text == "0" => Ok(match is_shortest(text, double) {
            true => double.into(),
            false => Literal { double, ..text.parse::<Number>().map_or(Literal::rounded(double), Literal::from) },
        }),
        _ => text.parse::<Number>().map(Literal::from),
    }
}

/// Whether the text is the shortest decimal that reads as `double`, but for zeros and the place of the point.
fn is_shortest(text: &str, double: f64) -> bool {
    if text.len() <= 15 {
        return true;
    }
    let mut shortest = [b'e'; 32];
    write!(&mut shortest[..], "{double:e}").expect("a double has at most 17 digits");
    significant_digits(text.as_bytes()).eq(significant_digits(&shortest))
}

fn significant_digits(text: &[u8]) -> impl Iterator<Item = &u8> {
    let mut digits = text.split(|&byte| matches!(byte, b'e' | b'E')).next().unwrap_or_default();
    while let [b'0' | b'.' | b'-' | b'+', rest @ ..] | [rest @ .., b'0' | b'.'] = digits {
        digits = rest;
    }
    digits.iter().filter(|&&byte| byte != b'.')
}

/// `digits · 10^exponent`, where digits after the 37th are dropped.
#[derive(Clone, Copy)]
struct Decimal {
    digits: i128,
    exponent: i64,
    is_exact: bool,
}

impl Decimal {
    fn read(text: &str) -> Option<Decimal> {
        let unsigned = text.strip_prefix(['-', '+']).unwrap_or(text);
        let (mantissa, exponent) = unsigned.split_once(['e', 'E']).unwrap_or((unsigned, "0"));
        let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
        let all_digits = |part: &str| part.bytes().all(|byte| byte.is_ascii_digit());
        let power = exponent.strip_prefix(['-', '+']).unwrap_or(exponent);
        if whole.len() + fraction.len() == 0
            || power.is_empty()
            || ![whole, fraction, power].into_iter().all(all_digits)
        {
            return None;
        }
        let power = i64::from(power.parse().unwrap_or(u32::MAX)) * if exponent.starts_with('-') { -1 } else { 1 };
        let mut decimal = Decimal { digits: 0, exponent: power - fraction.len() as i64, is_exact: true };
        for digit in whole.bytes().chain(fraction.bytes()) {
            if decimal.digits < 10i128.pow(36) {
                decimal.digits = decimal.digits * 10 + i128::from(digit - b'0');
            } else {
                decimal.exponent += 1;
                decimal.is_exact &= digit == b'0';
            }
        }
        Some(Decimal { digits: if text.starts_with('-') { -decimal.digits } else { decimal.digits }, ..decimal })
    }

    /// `None` if a double cannot hold it.
    fn to_number(self) -> Option<Number> {
        let exact = || {
            let scale = 10i128.checked_pow(u32::try_from(self.exponent.unsigned_abs()).ok()?)?;
            let whole = || self.digits.checked_mul(scale).map(Ratio::from);
            Number::exact(if self.exponent < 0 { Ratio::new(self.digits, scale) } else { whole()? })
        };
        let rounded = || {
            let value: f64 = format!("{}e{}", self.digits, self.exponent).parse().ok()?;
            (value.is_finite() && value != 0.0).then_some(Number(Repr::Rounded(value)))
        };
        if self.digits == 0 { Some(Number::ZERO) } else { self.is_exact.then(exact).flatten().or_else(rounded) }
    }
}

fn malformed(text: &str) -> NumberError {
    let with_point = text.replacen(',', ".", 1);
    NumberError(match text.trim_start_matches(['-', '+']).to_ascii_lowercase().as_str() {
        "" if text.is_empty() => "a number is missing".into(),
        "nan" => "NaN is not a number that a model can use".into(),
        "inf" | "infinity" => "infinity is not a number that a model can use".into(),
        _ if Decimal::read(&with_point).is_some() => {
            format!("{} has a decimal comma: write {}", quoted(text), quoted(&with_point))
        }
        _ => format!("{} is not a number", quoted(text)),
    })
}

fn out_of_range(text: &str) -> NumberError {
    NumberError(format!("{} is too large or too close to zero for double-precision arithmetic", quoted(text)))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn n(text: &str) -> Number {
        text.parse().unwrap()
    }

    #[test]
    fn decimals_are_exact() {
        assert!((n("1") - n("0.7") - n("0.2") - n("0.1")).is_zero());
        assert_eq!(n("1/3") * n("3"), Number::ONE);
        assert_eq!(n("2.5e-1"), n("1 / 4"));
        assert_eq!(n("0.1").pow(n("-2")).to_i64(), Some(100));
        assert_eq!((n("-2.5").floor().to_i64(), n("-2.5").ceil().to_i64()), (Some(-3), Some(-2)));
    }

    #[test]
    fn rounds_once_like_the_standard_library() {
        let mut seed = 1u128;
        for round in 0..20_000 {
            seed = seed.wrapping_mul(0x2360ed051fc65da44385df649fccf645).wrapping_add(1);
            let text = format!("{}e{}", seed >> (8 + round % 120), round % 70 - 45);
            assert_eq!(n(&text).to_f64(), text.parse::<f64>().unwrap(), "{text}");
        }
        assert_eq!(n("9007199254740993").to_f64(), 9007199254740992.0);
        assert_eq!(n("9007199254740993.0000000001").to_f64(), 9007199254740994.0);
    }

    #[test]
    fn overflow_falls_back_to_doubles() {
        assert_eq!((n("1e30") * n("1e30")).to_f64(), 1e30 * 1e30);
        assert_eq!((-n("-2").pow(n("127"))).to_f64(), 2f64.powi(127));
        assert_eq!(n(&format!("1{0}/4{0}", "0".repeat(400))).to_f64(), 0.25);
        assert!(!(Number::ONE / Number::ZERO).is_finite());
        assert!(!Number::ZERO.pow(n("-1")).is_finite());
    }

    #[test]
    fn refusals_name_the_cause() {
        for (text, cause) in [
            ("0,5", "decimal comma"),
            ("NaN", "NaN"),
            ("-inf", "infinity"),
            ("1/0", "divides by zero"),
            ("1e-400", "too close to zero"),
            ("1e99999999999999999999", "too large"),
            ("1e", "not a number"),
            (".", "not a number"),
        ] {
            assert!(parse_literal(text).unwrap_err().0.contains(cause), "{text}");
        }
    }
}
