//! Enclosing `Σ p·values` for one distribution.
//!
//! Sums run over `values − base`, where the base is the point of the values' range that is nearest to zero. The
//! error then scales with the spread of the values, and a rare successor keeps its relative precision.

use super::Bracket;
use super::approx::{Approx, EPS, Sum, TINY};
use super::lanes;

/// The least and the greatest of some values.
#[derive(Clone, Copy, Debug)]
pub(super) struct Span {
    pub least: f64,
    pub most: f64,
}

/// `f64::min` without its slow care for NaN.
#[inline(always)]
fn lesser(a: f64, b: f64) -> f64 {
    if a < b { a } else { b }
}

#[inline(always)]
fn greater(a: f64, b: f64) -> f64 {
    if a > b { a } else { b }
}

impl Span {
    #[inline(always)]
    pub fn of(values: impl Iterator<Item = f64>) -> Span {
        values.fold(Span { least: f64::INFINITY, most: f64::NEG_INFINITY }, Span::with)
    }

    #[inline(always)]
    pub fn with(self, value: f64) -> Span {
        Span { least: lesser(self.least, value), most: greater(self.most, value) }
    }

    #[inline]
    pub fn of_row(values: &[f64]) -> Span {
        let (front, rest) = values.split_at(lanes::covered(values.len()));
        let span = Span::of(rest.iter().copied());
        if front.is_empty() { span } else { span.with_lanes(lanes::extremes(front)) }
    }

    /// Over the successors that `member` reaches.
    #[inline]
    pub fn reached_by(member: &[Approx], values: &[f64]) -> Span {
        let front = lanes::covered(values.len().min(member.len()));
        let span = Span::of(reached(&member[front..], &values[front..]).map(|(_, value)| value));
        if front == 0 { span } else { span.with_lanes(lanes::reached_extremes(&member[..front], &values[..front])) }
    }

    #[inline]
    fn with_lanes(self, [least, most]: [[f64; 4]; 2]) -> Span {
        Span { least: least.into_iter().fold(self.least, lesser), most: most.into_iter().fold(self.most, greater) }
    }

    #[inline(always)]
    pub fn base(self) -> f64 {
        lesser(greater(self.least, 0.0), self.most)
    }

    /// Also replaces an end that is NaN.
    #[inline(always)]
    pub fn confine(self, bracket: Bracket) -> Bracket {
        Bracket { lower: greater(bracket.lower, self.least), upper: lesser(bracket.upper, self.most) }
    }

    /// Encloses `base + offset`, for an offset within `error`.
    #[inline(always)]
    pub fn enclose(self, offset: f64, error: f64) -> Bracket {
        // One step to the neighbouring double, without branches (Rump, Zimmermann, Boldo, Melquiond, BIT 2009).
        const STEP: f64 = 0.5 * EPS * (1.0 + EPS);
        let (lower, upper) = (self.base() + (offset - error), self.base() + (offset + error));
        self.confine(Bracket { lower: lower - (lower.abs() * STEP + TINY), upper: upper + (upper.abs() * STEP + TINY) })
    }
}

#[inline(always)]
fn reached(member: &[Approx], values: &[f64]) -> impl Iterator<Item = (Approx, f64)> {
    member.iter().copied().zip(values.iter().copied()).filter(|(p, _)| p.value != 0.0)
}

/// Encloses `Σ member·values`, with 0·∞ = 0. The zeros of `member` are exact, and its exact entries sum to 1.
#[inline]
pub(super) fn expectation(member: &[Approx], values: &[f64]) -> Bracket {
    let span = Span::reached_by(member, values);
    if span.least == span.most || span.most == f64::INFINITY {
        return Bracket::exactly(span.most);
    }
    if span.least == f64::NEG_INFINITY {
        return Bracket::exactly(span.least);
    }
    let (base, front) = (span.base(), lanes::covered(values.len().min(member.len())));
    let mut sum =
        if front == 0 { Sum::default() } else { lanes::shifted_sum(&member[..front], &values[..front], base) };
    for (p, value) in reached(&member[front..], &values[front..]) {
        // 2ε covers the subtraction, the product and the rounding in `enclose`.
        let shifted = value - base;
        sum.add(Approx { value: p.value * shifted, error: (p.error + 2.0 * EPS * p.value) * shifted.abs() });
    }
    let offset = sum.total();
    span.enclose(offset.value, offset.error)
}

/// Values shifted to their base and scaled to about 1, so that their squares and powers stay in range.
#[derive(Clone, Copy, Debug)]
pub(super) struct Frame {
    span: Span,
    base: f64,
    scale: f64,
    inverse_scale: f64,
}

impl Frame {
    /// For a finite span.
    #[inline]
    pub fn new(span: Span) -> Frame {
        const EXPONENT_BITS: u64 = 0x7ff << 52;
        let base = span.base();
        let reach = greater(span.most - base, base - span.least).clamp(1e-305, 1e305);
        let scale = f64::from_bits(reach.to_bits() & EXPONENT_BITS);
        Frame { span, base, scale, inverse_scale: 1.0 / scale }
    }

    /// Fills `framed` with the values in the frame of the finite ones.
    pub fn fit(values: &[f64], framed: &mut Vec<f64>) -> Frame {
        let frame = Frame::new(Span::of(values.iter().copied().filter(|value| value.is_finite())));
        framed.clear();
        framed.extend(values.iter().map(|&value| frame.apply(value)));
        frame
    }

    #[inline]
    pub fn apply(self, value: f64) -> f64 {
        (value - self.base) * self.inverse_scale
    }

    /// Turns an optimum over framed values into one over the values.
    #[inline]
    pub fn restore(self, optimum: Approx) -> Bracket {
        // The shift rounds only when all values have one sign, so it changes the optimum by a relative ε at most.
        let error = optimum.error * (1.0 + 8.0 * EPS) + optimum.value.abs() * EPS + TINY;
        self.span.enclose(optimum.value * self.scale, error * self.scale)
    }
}

#[cfg(test)]
mod tests {
    use dashu_ratio::RBig;

    use super::*;

    /// Rows of every length around the lanes', with missed successors that are infinite or huge.
    #[test]
    fn encloses_the_exact_sum_tightly() {
        let exact = |double: f64| RBig::try_from(double).unwrap();
        for seed in 0..2000 {
            let rng = &mut fastrand::Rng::with_seed(seed);
            let mut weights: Vec<u32> = (0..rng.usize(1..70)).map(|_| rng.u32(..4) * rng.u32(..1000)).collect();
            let sure = rng.usize(..weights.len());
            weights[sure] += 1;
            let (total, shift) = (weights.iter().sum::<u32>(), rng.choice([0.0, -0.5, 1e9, -1e9]).unwrap());
            let value = |&weight: &u32| match weight {
                0 => rng.choice([f64::INFINITY, f64::NEG_INFINITY, 1e300, 0.0]).unwrap(),
                _ => (rng.f64() + shift) * 10f64.powi(rng.i32(-2..3)),
            };
            let values: Vec<f64> = weights.iter().map(value).collect();
            let member: Vec<Approx> = weights.iter().map(|&it| Approx::written(it as f64 / total as f64)).collect();
            let terms = || weights.iter().zip(&values).filter(|(weight, _)| **weight > 0);
            let sum = terms().fold(RBig::ZERO, |sum, (&weight, &value)| sum + RBig::from(weight) * exact(value));
            let (truth, found) = (sum / RBig::from(total), expectation(&member, &values));
            assert!(exact(found.lower) <= truth && truth <= exact(found.upper), "seed {seed}");
            let largest = terms().fold(0.0, |largest, (_, value)| value.abs().max(largest));
            assert!(found.width() <= 16.0 * EPS * largest, "seed {seed}");

            let mut values = values;
            values[sure] = f64::INFINITY;
            assert_eq!(expectation(&member, &values), Bracket::exactly(f64::INFINITY), "seed {seed}");
        }
    }
}
