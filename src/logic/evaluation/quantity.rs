//! Numbers that are known exactly or between bounds, and arithmetic that keeps the bounds true.

use std::cmp::Ordering;

use dashu_int::ops::BitTest;

use crate::certificate::{self, MAX_BITS, Q, Sign, written};
use crate::expression::{Arithmetic, Comparison, Number, Rounding};
use crate::uncertainty::rounding::{add_down, add_up};
use crate::uncertainty::{Aim, Bracket, Literal};

/// `pow` and `ln` are not rounded correctly, but no library in use is off by more than one place.
const LIBRARY_ERROR_PLACES: usize = 4;

/// Compares with 0 and 1 as a number between them does. It is no bound: such a number can be less than any double.
pub(super) const BETWEEN: Bracket = Bracket { lower: 0.25, upper: 0.75 };

/// The cause, in words.
type Computed = Result<Quantity, &'static str>;

#[derive(Clone, Debug)]
pub(super) struct Quantity {
    pub bounds: Bracket,
    /// The value, if it is known and is no double.
    fraction: Option<Box<Q>>,
}

impl From<Bracket> for Quantity {
    fn from(bounds: Bracket) -> Quantity {
        Quantity { bounds, fraction: None }
    }
}

impl From<certificate::Value> for Quantity {
    fn from(value: certificate::Value) -> Quantity {
        let bounds = Bracket { lower: value.rounded_down(), upper: 0.0 - value.times(Sign::Minus).rounded_down() };
        let is_short = |it: &&Q| it.numerator().bit_len() + it.denominator().bit_len() <= 2 * MAX_BITS;
        let fraction = value.finite().filter(|_| bounds.lower != bounds.upper).filter(is_short);
        Quantity { bounds, fraction: fraction.cloned().map(Box::new) }
    }
}

impl From<Q> for Quantity {
    fn from(fraction: Q) -> Quantity {
        certificate::Value::from(fraction).into()
    }
}

impl From<Number> for Quantity {
    fn from(number: Number) -> Quantity {
        let literal = Literal::from(number);
        if literal.is_decimal() && literal.double.fract() == 0.0 {
            return Bracket::exactly(literal.double).into();
        }
        written(&literal).map_or_else(|| widened(Bracket::exactly(literal.double), 1).into(), Quantity::from)
    }
}

impl Quantity {
    pub const UNKNOWN: Quantity = Quantity { bounds: Bracket::EVERYTHING, fraction: None };

    pub fn whole(count: usize) -> Quantity {
        Bracket::exactly(count as f64).into()
    }

    pub fn is_exact(&self) -> bool {
        self.fraction.is_some() || self.bounds.lower == self.bounds.upper
    }

    fn fraction(&self) -> Option<Q> {
        let double = || Q::try_from(self.bounds.lower).ok().filter(|_| self.is_exact());
        self.fraction.as_deref().cloned().or_else(double)
    }

    pub fn exact(&self) -> Option<certificate::Value> {
        let infinite =
            if self.bounds.lower > 0.0 { certificate::Value::INFINITY } else { certificate::Value::MINUS_INFINITY };
        self.is_exact().then(|| self.fraction().map_or(infinite, Into::into))
    }

    /// What is known of a number that is one of the two, or lies between them.
    pub fn or(&self, other: &Quantity) -> Quantity {
        if self.compare(Comparison::Equal, other) == Some(true) {
            return self.clone();
        }
        let (a, b) = (self.bounds, other.bounds);
        Bracket { lower: a.lower.min(b.lower), upper: a.upper.max(b.upper) }.into()
    }

    /// What is known of a number that both describe.
    pub fn and(self, other: &Quantity) -> Quantity {
        match (self.bounds, other.bounds) {
            _ if self.is_exact() => self,
            _ if other.is_exact() => other.clone(),
            (a, b) => Bracket { lower: a.lower.max(b.lower), upper: a.upper.min(b.upper) }.into(),
        }
    }

    /// `None` if the bounds allow both answers.
    pub fn compare(&self, comparison: Comparison, other: &Quantity) -> Option<bool> {
        let (a, b) = (self.bounds, other.bounds);
        let overlap = a.lower <= b.upper && b.lower <= a.upper;
        let has_fraction = self.fraction.is_some() || other.fraction.is_some();
        if overlap
            && has_fraction
            && let Some((a, b)) = self.exact().zip(other.exact())
        {
            return Some(comparison.accepts(a.cmp(&b)));
        }
        let orders =
            [(Ordering::Less, a.lower < b.upper), (Ordering::Equal, overlap), (Ordering::Greater, a.upper > b.lower)];
        let mut answers = orders.into_iter().filter(|it| it.1).map(|it| comparison.accepts(it.0));
        let first = answers.next()?;
        answers.all(|answer| answer == first).then_some(first)
    }

    pub fn extreme(&self, aim: Aim, other: &Quantity) -> Quantity {
        let comparison = if aim == Aim::Min { Comparison::AtMost } else { Comparison::AtLeast };
        let (a, b) = (self.bounds, other.bounds);
        match (self.compare(comparison, other), other.compare(comparison, self)) {
            (Some(true), _) => self.clone(),
            (_, Some(true)) => other.clone(),
            _ => Bracket { lower: aim.best(a.lower, b.lower), upper: aim.best(a.upper, b.upper) }.into(),
        }
    }

    pub fn compute(&self, operator: Arithmetic, other: &Quantity) -> Computed {
        let (a, b) = (self.bounds, other.bounds);
        if matches!(operator, Arithmetic::Divide | Arithmetic::Modulo) && b == Bracket::exactly(0.0) {
            return Err("division by zero");
        }
        if self.is_exact()
            && other.is_exact()
            && let Some((a, b)) = self.fraction().zip(other.fraction())
            && let Some(result) = exactly(a, operator, b)?
        {
            return Ok(result.into());
        }
        let bounds = match operator {
            Arithmetic::Min => return Ok(self.extreme(Aim::Min, other)),
            Arithmetic::Max => return Ok(self.extreme(Aim::Max, other)),
            Arithmetic::Add => Bracket { lower: add_down(a.lower, b.lower), upper: add_up(a.upper, b.upper) },
            Arithmetic::Subtract => Bracket { lower: add_down(a.lower, -b.upper), upper: add_up(a.upper, -b.lower) },
            Arithmetic::Multiply => corners(a, b, 1, |x, y| x * y),
            Arithmetic::Divide => quotient(a, b),
            Arithmetic::Power => power(a, b)?,
            Arithmetic::Logarithm if a.upper <= 0.0 || b.upper <= 0.0 || b == Bracket::exactly(1.0) => {
                return Err("`log` needs a positive number, and a positive base other than 1");
            }
            Arithmetic::Logarithm => quotient(logarithm(a), logarithm(b)),
            Arithmetic::Modulo => Bracket { lower: 0.0, upper: b.upper.max(0.0) },
        };
        match bounds.lower.is_nan() || bounds.upper.is_nan() {
            true if self.is_exact() && other.is_exact() => Err("this computation with infinity has no value"),
            true => Ok(Quantity::UNKNOWN),
            false => Ok(bounds.into()),
        }
    }

    pub fn rounded(&self, rounding: Rounding) -> Quantity {
        let whole = |value: Q| match rounding {
            Rounding::Floor => Q::from(value.floor()),
            Rounding::Refused => unreachable!("no function of a query rounds so"),
            Rounding::Ceil => Q::from(value.ceil()),
            Rounding::Nearest => Q::from((value + Q::ONE / Q::from(2)).floor()),
        };
        let end =
            |double: f64| Q::try_from(double).map_or(Bracket::exactly(double).into(), |it| Quantity::from(whole(it)));
        self.fraction().map_or_else(|| end(self.bounds.lower).or(&end(self.bounds.upper)), |it| whole(it).into())
    }
}

/// `None` if the result may be no fraction, or a very long one.
fn exactly(a: Q, operator: Arithmetic, b: Q) -> Result<Option<Q>, &'static str> {
    Ok(match operator {
        Arithmetic::Add => Some(a + b),
        Arithmetic::Subtract => Some(a - b),
        Arithmetic::Multiply => Some(a * b),
        Arithmetic::Divide => Some(a / b),
        Arithmetic::Modulo if b < Q::ZERO => return Err("`mod` needs a positive divisor"),
        Arithmetic::Modulo => Some(&a - Q::from((&a / &b).floor()) * b),
        Arithmetic::Power if a == Q::ZERO && b < Q::ZERO => return Err("division by zero in a negative power"),
        Arithmetic::Power => whole_power(&a, &b),
        // Without this, floor(log(1000, 10)) would stay undecided.
        Arithmetic::Logarithm if a > Q::ZERO && b > Q::ZERO && b != Q::ONE => {
            let guess = (a.to_f64().value().ln() / b.to_f64().value().ln()).round();
            Q::try_from(guess).ok().filter(|guess| whole_power(&b, guess) == Some(a))
        }
        Arithmetic::Logarithm | Arithmetic::Min | Arithmetic::Max => None,
    })
}

fn whole_power(base: &Q, exponent: &Q) -> Option<Q> {
    let times = isize::try_from(exponent.numerator()).ok().filter(|_| exponent.denominator().is_one())?;
    let bits = base.numerator().bit_len() + base.denominator().bit_len();
    let power = (bits.checked_mul(times.unsigned_abs())? <= 2 * MAX_BITS).then(|| {
        Q::from_parts(base.numerator().pow(times.unsigned_abs()), base.denominator().pow(times.unsigned_abs()))
    })?;
    Some(if times < 0 { Q::ONE / power } else { power })
}

fn widened(bounds: Bracket, places: usize) -> Bracket {
    (0..places).fold(bounds, |it, _| Bracket { lower: it.lower.next_down(), upper: it.upper.next_up() })
}

/// Encloses a function whose extremes lie at the corners. NaN if it has no value at one.
fn corners(a: Bracket, b: Bracket, error_places: usize, function: fn(f64, f64) -> f64) -> Bracket {
    let mut all = Bracket { lower: f64::INFINITY, upper: f64::NEG_INFINITY };
    for (x, y) in [(a.lower, b.lower), (a.lower, b.upper), (a.upper, b.lower), (a.upper, b.upper)] {
        let value = Bracket::exactly(function(x, y));
        if value.lower.is_nan() {
            return value;
        }
        let is_exact = [x, y].iter().any(|it| *it == 0.0 || it.is_infinite());
        let value = widened(value, if is_exact { 0 } else { error_places });
        all = Bracket { lower: all.lower.min(value.lower), upper: all.upper.max(value.upper) };
    }
    all
}

fn has_zero(bounds: Bracket) -> bool {
    bounds.lower <= 0.0 && bounds.upper >= 0.0
}

fn quotient(a: Bracket, b: Bracket) -> Bracket {
    if has_zero(b) { Bracket::EVERYTHING } else { corners(a, b, 1, |x, y| x / y) }
}

fn logarithm(bounds: Bracket) -> Bracket {
    widened(Bracket { lower: bounds.lower.max(0.0).ln(), upper: bounds.upper.ln() }, LIBRARY_ERROR_PLACES)
}

fn power(base: Bracket, exponent: Bracket) -> Result<Bracket, &'static str> {
    let is_whole = exponent.lower == exponent.upper && exponent.lower.fract() == 0.0;
    if base.upper < 0.0 && exponent.lower.ceil() > exponent.upper {
        return Err("a fractional power of a negative number is not a number (NaN)");
    }
    if (base.lower < 0.0 && !is_whole) || (has_zero(base) && exponent.lower < 0.0) {
        return Ok(Bracket::EVERYTHING);
    }
    let bounds = corners(base, exponent, LIBRARY_ERROR_PLACES, f64::powf);
    // An even power is least in the middle.
    Ok(if base.lower < 0.0 && base.upper > 0.0 { Bracket { lower: bounds.lower.min(0.0), ..bounds } } else { bounds })
}
