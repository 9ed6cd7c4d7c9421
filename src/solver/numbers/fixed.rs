//! Values with any number of bits.

use std::cmp::Ordering;

use dashu_int::ops::BitTest;
use dashu_int::{IBig, Sign, UBig, Word};
use dashu_ratio::RBig;

use super::scaled::Scaled;
use crate::solver::side::Side;

/// `numerator · 2^exponent`, exactly.
#[derive(Clone, Debug)]
pub struct Dyadic {
    numerator: IBig,
    exponent: i32,
}

impl Dyadic {
    /// Of a finite number.
    fn of(number: Scaled) -> Dyadic {
        let (numerator, exponent) = number.parts();
        Dyadic { numerator: numerator.into(), exponent }
    }

    /// The number in units of `2^exponent`, rounded to this side.
    fn in_units(&self, exponent: i32, side: Side) -> IBig {
        match (self.exponent - exponent, side) {
            (left @ 0.., _) => &self.numerator << left as usize,
            (left, Side::Lower) => &self.numerator >> -left as usize,
            (left, Side::Upper) => -(-&self.numerator >> -left as usize),
        }
    }

    /// Whether this would be a tighter bound than `other`.
    pub fn is_tighter(&self, other: &Dyadic, side: Side) -> bool {
        let unit = self.exponent.min(other.exponent);
        let (own, other) = (self.in_units(unit, side), other.in_units(unit, side));
        if side == Side::Lower { own > other } else { own < other }
    }

    pub fn is_tighter_than_double(&self, other: f64, side: Side) -> bool {
        if other.is_finite() {
            self.is_tighter(&Dyadic::of(other.into()), side)
        } else {
            other == side.inward().worst()
        }
    }

    pub fn to_fraction(&self) -> RBig {
        let (up, down) = (self.exponent.max(0) as usize, (-self.exponent).max(0) as usize);
        RBig::from_parts(&self.numerator << up, UBig::ONE << down)
    }

    pub fn rounded(&self, side: Side) -> Scaled {
        rounded(&self.numerator, self.exponent, side)
    }
}

/// `integer · 2^exponent`, rounded to this side.
#[inline]
fn rounded(integer: &IBig, exponent: i32, side: Side) -> Scaled {
    let lost = integer.bit_len().saturating_sub(53);
    let floor = i64::try_from(integer >> lost).expect("53 bits fit");
    let rises = side == Side::Upper && integer.trailing_zeros().is_some_and(|zeros| zeros < lost);
    Scaled::from((floor + i64::from(rises)) as f64).shifted(exponent + lost as i32)
}

/// `a − b` on this side, within two units in the last place, and exactly if it is 0. Most of the time in higher
/// precision goes here, so it reads only the words that it needs and allocates nothing.
#[inline]
fn leading_difference(a: &IBig, b: &IBig, side: Side) -> Scaled {
    let (a, b) = (a.as_sign_words(), b.as_sign_words());
    let word = |(sign, words): (Sign, &[Word]), position: usize| {
        let size = i128::from(words.get(position).copied().unwrap_or(0));
        if sign == Sign::Negative { -size } else { size }
    };
    let (mut leading, mut unread) = (0i128, a.1.len().max(b.1.len()));
    while unread > 0 && leading.unsigned_abs() < 1 << 60 {
        unread -= 1;
        leading = (leading << Word::BITS) + word(a, unread) - word(b, unread);
    }
    // The unread words of each number are worth less than 1.
    let (doubt, outward) = (if unread > 0 { 2 } else { 0 }, if side == Side::Upper { -1 } else { 1 });
    let leading = outward * leading - doubt;
    let lost = (128 - leading.unsigned_abs().leading_zeros()).saturating_sub(53);
    Scaled::from((outward * (leading >> lost)) as i64 as f64).shifted((lost + unread as u32 * Word::BITS) as i32)
}

/// One value per state, each a multiple of `2^−bits` or +∞.
#[derive(Clone, Debug, Default)]
pub struct FixedPoint {
    bits: i32,
    entries: Vec<Option<IBig>>,
}

impl FixedPoint {
    pub fn zeros(count: usize, bits: i32) -> FixedPoint {
        FixedPoint { bits, entries: vec![Some(IBig::ZERO); count] }
    }

    /// Zeros with as many bits.
    pub fn zeros_like(&self, count: usize) -> FixedPoint {
        FixedPoint::zeros(count, self.bits)
    }

    pub fn len(&self) -> usize {
        self.entries.len()
    }

    /// `None` for +∞.
    pub fn get(&self, index: usize) -> Option<Dyadic> {
        self.entries[index].clone().map(|numerator| Dyadic { numerator, exponent: -self.bits })
    }

    /// Rounds to this side. Anything that is not finite becomes +∞.
    pub fn set(&mut self, index: usize, value: Scaled, side: Side) {
        self.entries[index] = value.is_finite().then(|| Dyadic::of(value).in_units(-self.bits, side));
    }

    #[inline]
    pub fn rounded(&self, index: usize, side: Side) -> Scaled {
        self.entries[index].as_ref().map_or(f64::INFINITY.into(), |entry| rounded(entry, -self.bits, side))
    }

    /// `self[to] − self[from]`, rounded to this side, or +∞ if either is.
    #[inline]
    pub fn difference(&self, to: usize, from: usize, side: Side) -> Scaled {
        match (&self.entries[to], &self.entries[from]) {
            (Some(to), Some(from)) => leading_difference(to, from, side).shifted(-self.bits),
            _ => f64::INFINITY.into(),
        }
    }

    pub fn compare(&self, a: usize, b: usize) -> Ordering {
        let key = |index: usize| (self.entries[index].is_none(), &self.entries[index]);
        key(a).cmp(&key(b))
    }

    /// Sets an entry to about `offset` more than the entry `base`.
    #[inline]
    pub fn set_beside(&mut self, index: usize, base: usize, offset: Scaled) {
        let base = self.entries[base].as_ref().filter(|_| offset.is_finite());
        self.entries[index] = base.map(|base| base + Dyadic::of(offset).in_units(-self.bits, Side::Lower));
    }

    /// Adds an entry of `other`, which has as many bits.
    #[inline]
    pub fn add(&mut self, index: usize, other: &FixedPoint, position: usize) {
        match (&mut self.entries[index], &other.entries[position]) {
            (Some(sum), Some(term)) => *sum += term,
            (sum, _) => *sum = None,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn differences_far_below_a_double_are_kept_and_rounded_outward() {
        for sign in [1.0, -1.0] {
            let (mut values, tiny) = (FixedPoint::zeros(3, 3000), Scaled::from(3.0).shifted(-2500));
            values.set(1, (0.7 * sign).into(), Side::Lower);
            values.set_beside(2, 1, tiny);
            assert!(
                values.difference(2, 1, Side::Lower) > tiny * 0.999 && values.difference(2, 1, Side::Upper) >= tiny
            );
            let ends = Side::BOTH.map(|side| values.rounded(2, side).to_double(side));
            assert_eq!(ends, [0.7 * sign, (0.7 * sign).next_up()]);
            let entry = values.get(2).unwrap();
            assert_eq!(Side::BOTH.map(|side| entry.is_tighter_than_double(0.7 * sign, side)), [true, false]);
        }
    }

    #[test]
    fn leading_words_enclose_the_exact_difference() {
        let rng = &mut fastrand::Rng::with_seed(2);
        for _ in 0..20_000 {
            let mut number =
                || (0..rng.u8(..4)).map(|_| IBig::from(rng.i64(..) >> rng.u8(..64)) << rng.usize(..300)).sum();
            let (a, step): (IBig, IBig) = (number(), number());
            for side in Side::BOTH {
                let (found, exact) = (leading_difference(&(&a + &step), &a, side), rounded(&step, 0, side));
                assert!(!side.inward().prefers((found - exact).sign(), 0.0), "{a} {step}");
                assert!((found - exact).abs() <= exact.abs() * f64::EPSILON, "{a} {step}");
            }
        }
    }

    #[test]
    fn a_number_below_the_unit_is_rounded_to_the_side_asked_for() {
        let mut values = FixedPoint::zeros(1, 2);
        for (value, ends) in [(0.3, [0.25, 0.5]), (-0.3, [-0.5, -0.25]), (1e-200, [0.0, 0.25]), (-8.0, [-8.0, -8.0])] {
            let rounded = Side::BOTH.map(|side| {
                values.set(0, value.into(), side);
                values.rounded(0, side).to_double(side)
            });
            assert_eq!(rounded, ends);
        }
    }
}
