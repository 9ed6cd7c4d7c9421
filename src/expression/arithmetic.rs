//! What operators and functions compute. An error is the cause, in words.

use std::cmp::Ordering;

use super::Number;
use super::syntax::{Arithmetic, Comparison};

const OVERFLOW: &str = "integer overflow: the result does not fit in 64 bits";

impl Arithmetic {
    #[inline]
    pub(super) fn on_integers(self, a: i64, b: i64) -> Result<i64, &'static str> {
        let result = match self {
            Arithmetic::Add => a.checked_add(b),
            Arithmetic::Subtract => a.checked_sub(b),
            Arithmetic::Multiply => a.checked_mul(b),
            Arithmetic::Min => Some(a.min(b)),
            Arithmetic::Max => Some(a.max(b)),
            Arithmetic::Modulo if b == 0 => return Err("division by zero in `mod`"),
            Arithmetic::Modulo if b < 0 => return Err("`mod` needs a positive divisor"),
            Arithmetic::Modulo => Some(a.rem_euclid(b)),
            Arithmetic::Power if b < 0 => {
                return Err("a negative power of an integer is no integer; write the base as a real, such as 2.0");
            }
            // Past 63, only 0, 1 and -1 have a power that fits, and it depends on the parity alone.
            Arithmetic::Power => a.checked_pow(b.min(64 + b % 2) as u32),
            Arithmetic::Divide | Arithmetic::Logarithm => unreachable!("their type is real"),
        };
        result.ok_or(OVERFLOW)
    }

    /// Encloses the results on integers from two ranges.
    pub(super) fn on_ranges(self, a: (i64, i64), b: (i64, i64)) -> (i64, i64) {
        let mut range = (i64::MAX, i64::MIN);
        // The other operators are monotone in each operand, so their extremes are at the corners.
        let is_monotone = !matches!(self, Arithmetic::Modulo | Arithmetic::Power) || (a.0, b.0) == (a.1, b.1);
        for (a, b) in [(a.0, b.0), (a.0, b.1), (a.1, b.0), (a.1, b.1)] {
            match self.on_integers(a, b) {
                Ok(corner) if is_monotone => range = (range.0.min(corner), range.1.max(corner)),
                _ => return (i64::MIN, i64::MAX),
            }
        }
        range
    }

    pub(super) fn on_reals(self, a: Number, b: Number) -> Result<Number, &'static str> {
        let result = match self {
            Arithmetic::Add => a + b,
            Arithmetic::Subtract => a - b,
            Arithmetic::Multiply => a * b,
            Arithmetic::Divide if b.is_zero() => return Err("division by zero"),
            Arithmetic::Divide => a / b,
            Arithmetic::Min => a.min(b),
            Arithmetic::Max => a.max(b),
            Arithmetic::Power if a.is_zero() && b < Number::ZERO => return Err("division by zero in a negative power"),
            Arithmetic::Power if a < Number::ZERO && b.floor() != b => {
                return Err("a fractional power of a negative number is not a number (NaN)");
            }
            Arithmetic::Power => a.pow(b),
            Arithmetic::Logarithm => logarithm(a, b)?,
            Arithmetic::Modulo => unreachable!("its type is integer"),
        };
        if result.is_finite() { Ok(result) } else { Err("overflow: the result is too large for a double") }
    }
}

fn logarithm(value: Number, base: Number) -> Result<Number, &'static str> {
    if value <= Number::ZERO || base <= Number::ZERO || base == Number::ONE {
        return Err("`log` needs a positive number, and a positive base other than 1");
    }
    let estimate = value.to_f64().ln() / base.to_f64().ln();
    // Without this, floor(log(1000, 10)) would be 2.
    let whole = Number::from_f64(estimate.round());
    Ok(if base.pow(whole) == value { whole } else { Number::rounded(estimate) })
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Rounding {
    Floor,
    Ceil,
    /// A half goes up.
    Nearest,
    /// The value must be whole already.
    Refused,
}

impl Rounding {
    pub fn apply(self, value: Number) -> Result<i64, &'static str> {
        let floor = value.floor();
        let goes_up = match self {
            Rounding::Refused if value != floor => return Err("expected an integer, but this is a fraction"),
            Rounding::Floor | Rounding::Refused => false,
            Rounding::Ceil => value > floor,
            Rounding::Nearest => (value - floor) * Number::from(2) >= Number::ONE,
        };
        floor.to_i64().and_then(|floor| floor.checked_add(goes_up.into())).ok_or(OVERFLOW)
    }
}

impl Comparison {
    #[inline]
    pub fn accepts(self, order: Ordering) -> bool {
        match self {
            Comparison::Equal => order.is_eq(),
            Comparison::Unequal => order.is_ne(),
            Comparison::Less => order.is_lt(),
            Comparison::AtMost => order.is_le(),
            Comparison::Greater => order.is_gt(),
            Comparison::AtLeast => order.is_ge(),
        }
    }

    /// The comparison that says the same with its sides swapped.
    pub fn mirrored(self) -> Comparison {
        match self {
            Comparison::Less => Comparison::Greater,
            Comparison::AtMost => Comparison::AtLeast,
            Comparison::Greater => Comparison::Less,
            Comparison::AtLeast => Comparison::AtMost,
            Comparison::Equal | Comparison::Unequal => self,
        }
    }
}
