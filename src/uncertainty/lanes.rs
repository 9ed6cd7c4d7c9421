//! Passes over a long row with vector instructions, four entries at a time. Each leaves the last few to its caller.

use wide::{CmpEq, f64x4};

use super::approx::{Approx, EPS, ROUNDING, Sum, WRITTEN};
use super::rounding::two_sum;

const LANES: usize = 4;
/// In a shorter row, joining the lanes costs more than they save.
const SHORTEST: usize = 3 * LANES;

/// How many of a row's first entries the functions here take.
#[inline(always)]
pub(super) fn covered(length: usize) -> usize {
    if length < SHORTEST { 0 } else { length - length % LANES }
}

/// The least and the greatest value in each lane.
pub(super) fn extremes(values: &[f64]) -> [[f64; LANES]; 2] {
    let (mut least, mut most) = (f64x4::splat(f64::INFINITY), f64x4::splat(f64::NEG_INFINITY));
    for &values in values.as_chunks::<LANES>().0 {
        (least, most) = (least.fast_min(values.into()), most.fast_max(values.into()));
    }
    [least.to_array(), most.to_array()]
}

/// The same, over the successors that `member` reaches. A lane with none has the infinities that it starts with.
pub(super) fn reached_extremes(member: &[Approx], values: &[f64]) -> [[f64; LANES]; 2] {
    let (above, below) = (f64x4::splat(f64::INFINITY), f64x4::splat(f64::NEG_INFINITY));
    let (mut least, mut most) = (above, below);
    for (member, &values) in member.as_chunks().0.iter().zip(values.as_chunks::<LANES>().0) {
        let is_missed = split(member).0.cmp_eq(f64x4::ZERO);
        least = least.fast_min(is_missed.blend(above, values.into()));
        most = most.fast_max(is_missed.blend(below, values.into()));
    }
    [least.to_array(), most.to_array()]
}

/// `Σ member·(values − base)`. Each lane is a [`Sum`] of the terms that `expectation` describes.
pub(super) fn shifted_sum(member: &[Approx], values: &[f64], base: f64) -> Sum {
    let [mut high, mut low, mut error] = [f64x4::ZERO; 3];
    for (member, &values) in member.as_chunks().0.iter().zip(values.as_chunks::<LANES>().0) {
        let (p, p_error) = split(member);
        let shifted = p.cmp_eq(f64x4::ZERO).blend(f64x4::ZERO, f64x4::from(values) - base);
        let lost;
        (high, lost) = two_sum(high, p * shifted);
        low += lost;
        error += (p_error + p * (2.0 * EPS)) * shifted.abs() + low.abs() * ROUNDING;
    }
    joined(high, low, error)
}

#[inline(always)]
fn joined(high: f64x4, low: f64x4, error: f64x4) -> Sum {
    let (high, low, error, mut sum) = (high.to_array(), low.to_array(), error.to_array(), Sum::default());
    for lane in 0..LANES {
        sum.add(Approx { value: high[lane], error: error[lane] });
        sum.add(Approx::exact(low[lane]));
    }
    sum
}

/// The sum of numbers from a model, none of them negative.
pub(super) fn written_sum(numbers: &[f64]) -> Sum {
    let (front, rest) = numbers.split_at(covered(numbers.len()));
    let ([mut high, mut low, mut error], mut sum) = ([f64x4::ZERO; 3], Sum::default());
    for &numbers in front.as_chunks::<LANES>().0 {
        let numbers = f64x4::from(numbers);
        let lost;
        (high, lost) = two_sum(high, numbers);
        low += lost;
        error += numbers * WRITTEN + low.abs() * ROUNDING;
    }
    if !front.is_empty() {
        sum = joined(high, low, error);
    }
    rest.iter().for_each(|&number| sum.add(Approx::written(number)));
    sum
}

/// The values, and their errors.
#[inline(always)]
fn split([a, b, c, d]: &[Approx; LANES]) -> (f64x4, f64x4) {
    ([a.value, b.value, c.value, d.value].into(), [a.error, b.error, c.error, d.error].into())
}
