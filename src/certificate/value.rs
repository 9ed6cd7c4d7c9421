//! Exact numbers.

use std::fmt;

use dashu_int::UBig;

use crate::uncertainty::{Aim, Literal};

pub(crate) type Q = dashu_ratio::RBig;

/// A fraction or an infinity. It displays as `143/205`, `7`, `inf` or `-inf`.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Value(pub(crate) Extended);

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Extended {
    MinusInfinity,
    Finite(Q),
    Infinity,
}

/// An upper bound is a lower bound of the mirror image, in which every number has the other sign.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Sign {
    Plus,
    Minus,
}

impl Sign {
    pub fn of(self, number: Q) -> Q {
        if self == Sign::Plus { number } else { -number }
    }

    pub fn aim(self, aim: Aim) -> Aim {
        if self == Sign::Plus { aim } else { aim.opposite() }
    }

    pub fn is_that_of(self, number: &Q) -> bool {
        if self == Sign::Plus { *number > Q::ZERO } else { *number < Q::ZERO }
    }
}

impl Value {
    pub(crate) const INFINITY: Value = Value(Extended::Infinity);
    pub(crate) const MINUS_INFINITY: Value = Value(Extended::MinusInfinity);

    pub(crate) fn finite(&self) -> Option<&Q> {
        if let Extended::Finite(number) = &self.0 { Some(number) } else { None }
    }

    pub(crate) fn times(&self, sign: Sign) -> Value {
        match (&self.0, sign) {
            (Extended::Finite(number), Sign::Minus) => (-number).into(),
            (Extended::Infinity, Sign::Minus) => Value::MINUS_INFINITY,
            (Extended::MinusInfinity, Sign::Minus) => Value::INFINITY,
            (_, Sign::Plus) => self.clone(),
        }
    }

    /// The greatest double that is at most this.
    pub(crate) fn rounded_down(&self) -> f64 {
        let Some(number) = self.finite() else {
            return if *self == Value::INFINITY { f64::INFINITY } else { f64::NEG_INFINITY };
        };
        let mut double = number.to_f64().value().min(f64::MAX);
        while Q::try_from(double).is_ok_and(|near| near > *number) {
            double = double.next_down();
        }
        double
    }

    /// Reads what `Display` writes.
    pub(crate) fn parse(text: &str) -> Option<Value> {
        let whole = |digits: &str| digits.parse::<UBig>().ok().filter(|_| digits.bytes().all(|it| it.is_ascii_digit()));
        let (sign, size) = text.strip_prefix('-').map_or((Sign::Plus, text), |size| (Sign::Minus, size));
        if size == "inf" {
            return Some(Value::INFINITY.times(sign));
        }
        let (above, below) = size.split_once('/').unwrap_or((size, "1"));
        Some(sign.of(Q::from_parts(whole(above)?.into(), whole(below).filter(|it| !it.is_zero())?)).into())
    }
}

impl From<Q> for Value {
    fn from(number: Q) -> Value {
        Value(Extended::Finite(number))
    }
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match &self.0 {
            Extended::MinusInfinity => f.write_str("-inf"),
            Extended::Finite(number) => number.fmt(f),
            Extended::Infinity => f.write_str("inf"),
        }
    }
}

/// The number that a model's text gave, if it is known.
pub(crate) fn written(literal: &Literal) -> Option<Q> {
    literal.exactly()
}
