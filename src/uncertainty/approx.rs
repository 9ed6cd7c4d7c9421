//! Doubles that carry a bound on their distance from the exact number.

use std::ops::{Add, Div, Mul, Neg, Sub};

use super::Bracket;
use super::rounding::{add_down, add_up, two_sum};

pub(super) const EPS: f64 = f64::EPSILON;
/// Covers underflow.
pub(super) const TINY: f64 = f64::MIN_POSITIVE;
/// The relative error of one operation.
pub(super) const ROUNDING: f64 = 0.5 * EPS;
/// How far, relatively, an input may be from the number that its author wrote.
pub(super) const WRITTEN: f64 = 2.0 * EPS;
/// Covers the rounding in the error bounds themselves.
const MARGIN: f64 = 1.0 + 1e-9;

/// An exact number that lies within `error` of `value`.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Approx {
    pub value: f64,
    pub error: f64,
}

impl Approx {
    pub const ZERO: Approx = Approx::exact(0.0);
    pub const ONE: Approx = Approx::exact(1.0);

    #[inline]
    pub const fn exact(value: f64) -> Approx {
        Approx { value, error: 0.0 }
    }

    #[inline]
    pub fn within(value: f64, relative_error: f64) -> Approx {
        Approx { value, error: value.abs() * relative_error }
    }

    /// A number from a model, which reading it may have moved by an ulp or two.
    #[inline]
    pub fn written(value: f64) -> Approx {
        Approx::within(value, WRITTEN)
    }

    pub fn spanning(bracket: Bracket) -> Approx {
        let value = 0.5 * (bracket.lower + bracket.upper);
        Approx { value, error: (bracket.upper - value).max(value - bracket.lower) }
    }

    #[inline]
    fn rounded(value: f64, inherited: f64) -> Approx {
        Approx { value, error: inherited + value.abs() * ROUNDING }
    }

    #[inline]
    pub fn lower(self) -> f64 {
        add_down(self.value, -self.error * MARGIN)
    }

    #[inline]
    pub fn upper(self) -> f64 {
        add_up(self.value, self.error * MARGIN)
    }

    /// Whether rounding cannot explain the sign.
    #[inline]
    pub fn is_positive(self) -> bool {
        self.value > self.error
    }

    #[inline]
    pub fn is_negative(self) -> bool {
        self.value < -self.error
    }

    /// Exactly zero if rounding can explain the difference. This is what makes 1 − 0.7 − 0.2 − 0.1 vanish.
    #[inline]
    pub fn snapped(self) -> Approx {
        if self.value.abs() <= self.error { Approx::ZERO } else { self }
    }

    /// Of a number that is positive or exactly zero.
    #[inline]
    pub fn sqrt(self) -> Approx {
        let root = self.value.sqrt();
        if root == 0.0 {
            return Approx::ZERO;
        }
        Approx::rounded(root, self.error / (root + (self.value - self.error).max(0.0).sqrt()))
    }

    /// `ln(self)`, given also `self − 1`, which is the more precise of the two near 1.
    pub fn ln(self, less_one: Approx) -> Approx {
        let (value, error) =
            if self.value > 0.5 { (less_one.value.ln_1p(), less_one.error) } else { (self.value.ln(), self.error) };
        Approx { value, error: error / (self.value - error).max(0.0) + value.abs() * EPS }
    }
}

impl Add for Approx {
    type Output = Approx;
    #[inline]
    fn add(self, other: Approx) -> Approx {
        Approx::rounded(self.value + other.value, self.error + other.error)
    }
}

impl Neg for Approx {
    type Output = Approx;
    #[inline]
    fn neg(self) -> Approx {
        Approx { value: -self.value, error: self.error }
    }
}

impl Sub for Approx {
    type Output = Approx;
    #[inline]
    fn sub(self, other: Approx) -> Approx {
        self + -other
    }
}

impl Mul for Approx {
    type Output = Approx;
    #[inline]
    fn mul(self, other: Approx) -> Approx {
        let value = self.value * other.value;
        let inherited = self.value.abs() * other.error + (other.value.abs() + other.error) * self.error;
        let underflow = if value.abs() < TINY && self.value != 0.0 && other.value != 0.0 { TINY } else { 0.0 };
        Approx::rounded(value, inherited + underflow)
    }
}

impl Div for Approx {
    type Output = Approx;
    #[inline]
    fn div(self, other: Approx) -> Approx {
        let value = self.value / other.value;
        let inherited = (self.error + value.abs() * other.error) / (other.value.abs() - other.error).max(0.0);
        let underflow = if value.abs() < TINY && self.value != 0.0 { TINY } else { 0.0 };
        Approx::rounded(value, inherited + underflow)
    }
}

/// A compensated sum, whose rounding error does not grow with the number of terms.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Sum {
    high: f64,
    low: f64,
    error: f64,
}

impl Sum {
    #[inline]
    pub fn starting_at(first: Approx) -> Sum {
        Sum { high: first.value, low: 0.0, error: first.error }
    }

    #[inline]
    pub fn add(&mut self, term: Approx) {
        let (high, lost) = two_sum(self.high, term.value);
        self.high = high;
        self.low += lost;
        self.error += term.error + self.low.abs() * ROUNDING;
    }

    #[inline]
    pub fn total(self) -> Approx {
        Approx::rounded(self.high + self.low, self.error)
    }
}

impl std::iter::Sum for Approx {
    #[inline]
    fn sum<I: Iterator<Item = Approx>>(terms: I) -> Approx {
        let mut sum = Sum::default();
        terms.for_each(|term| sum.add(term));
        sum.total()
    }
}

/// The mass that the written `distribution` has on the successors whose entry in `inside` is `side`.
pub(super) fn mass_on(distribution: &[f64], inside: &[bool], side: bool) -> Approx {
    distribution.iter().zip(inside).filter(|&(_, &is_inside)| is_inside == side).map(|(&p, _)| Approx::written(p)).sum()
}

pub(super) fn written(distribution: &[f64]) -> Vec<Approx> {
    distribution.iter().map(|&p| Approx::written(p)).collect()
}

/// Whether `member` has no mass outside.
pub(super) fn stays(member: &[Approx], inside: &[bool]) -> bool {
    member.iter().zip(inside).all(|(p, &inside)| inside || p.value == 0.0)
}
