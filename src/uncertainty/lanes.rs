//! Compensated sums over a long row with vector instructions, four entries at a time on every processor.

use std::sync::LazyLock;

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch, f64x4};

use super::approx::{Approx, EPS, ROUNDING, Sum, WRITTEN};
use super::rounding::two_sum;

const LANES: usize = 4;
/// In a shorter row, joining the lanes costs more than they save.
const SHORTEST: usize = 3 * LANES;

/// The best instructions that this processor has.
pub(super) static WIDEST: LazyLock<Level> = LazyLock::new(Level::new);

/// How many of a row's first entries the functions here take. They leave the last few to their caller.
#[inline(always)]
pub(super) fn covered(length: usize) -> usize {
    if length < SHORTEST { 0 } else { length - length % LANES }
}

/// The least and the greatest value in each lane.
pub(super) fn extremes(values: &[f64]) -> [[f64; LANES]; 2] {
    dispatch!(*WIDEST, simd => {
        let (mut least, mut most) = (f64x4::splat(simd, f64::INFINITY), f64x4::splat(simd, f64::NEG_INFINITY));
        for &values in values.as_chunks::<LANES>().0 {
            (least, most) = (least.min(values), most.max(values));
        }
        [*least, *most]
    })
}

/// The same, over the successors that `member` reaches. A lane with none has the infinities that it starts with.
pub(super) fn reached_extremes(member: &[Approx], values: &[f64]) -> [[f64; LANES]; 2] {
    dispatch!(*WIDEST, simd => {
        let (above, below) = (f64x4::splat(simd, f64::INFINITY), f64x4::splat(simd, f64::NEG_INFINITY));
        let (mut least, mut most) = (above, below);
        for (member, &values) in member.as_chunks().0.iter().zip(values.as_chunks::<LANES>().0) {
            let (is_missed, values) = (split(simd, member).0.simd_eq(0.0), f64x4::simd_from(simd, values));
            (least, most) = (least.min(is_missed.select(above, values)), most.max(is_missed.select(below, values)));
        }
        [*least, *most]
    })
}

/// `Σ member·(values − base)`, of the terms that `expectation` describes.
pub(super) fn shifted_sum(member: &[Approx], values: &[f64], base: f64) -> Sum {
    dispatch!(*WIDEST, simd => {
        let (zero, mut sums) = (f64x4::splat(simd, 0.0), Sums::new(simd));
        for (member, &values) in member.as_chunks().0.iter().zip(values.as_chunks::<LANES>().0) {
            let (p, p_error) = split(simd, member);
            let shifted = p.simd_eq(zero).select(zero, f64x4::simd_from(simd, values) - base);
            sums.add(p * shifted, (p_error + p * (2.0 * EPS)) * shifted.abs());
        }
        sums.joined()
    })
}

/// The sum of a whole row of numbers from a model, none of them negative.
pub(super) fn written_sum(numbers: &[f64]) -> Sum {
    let ((front, rest), mut sum) = (numbers.split_at(covered(numbers.len())), Sum::default());
    if !front.is_empty() {
        sum = dispatch!(*WIDEST, simd => {
            let mut sums = Sums::new(simd);
            for &numbers in front.as_chunks::<LANES>().0 {
                let numbers = f64x4::simd_from(simd, numbers);
                sums.add(numbers, numbers * WRITTEN);
            }
            sums.joined()
        });
    }
    rest.iter().for_each(|&number| sum.add(Approx::written(number)));
    sum
}

/// A [`Sum`] in each lane.
struct Sums<S: Simd> {
    high: f64x4<S>,
    low: f64x4<S>,
    error: f64x4<S>,
}

impl<S: Simd> Sums<S> {
    #[inline(always)]
    fn new(simd: S) -> Sums<S> {
        let zero = f64x4::splat(simd, 0.0);
        Sums { high: zero, low: zero, error: zero }
    }

    #[inline(always)]
    fn add(&mut self, terms: f64x4<S>, errors: f64x4<S>) {
        let (high, lost) = two_sum(self.high, terms);
        self.high = high;
        self.low += lost;
        self.error += errors + self.low.abs() * ROUNDING;
    }

    #[inline(always)]
    fn joined(self) -> Sum {
        let mut sum = Sum::default();
        for lane in 0..LANES {
            sum.add(Approx { value: self.high[lane], error: self.error[lane] });
            sum.add(Approx::exact(self.low[lane]));
        }
        sum
    }
}

/// The values, and their errors.
#[inline(always)]
fn split<S: Simd>(simd: S, [a, b, c, d]: &[Approx; LANES]) -> (f64x4<S>, f64x4<S>) {
    ([a.value, b.value, c.value, d.value].simd_into(simd), [a.error, b.error, c.error, d.error].simd_into(simd))
}
