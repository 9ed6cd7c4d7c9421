//! Sums rounded in a chosen direction.

use std::ops::{Add, Sub};

/// The rounded sum and what rounding took from it, exactly (Knuth's two-sum).
#[inline(always)]
pub(crate) fn two_sum<T: Copy + Add<Output = T> + Sub<Output = T>>(a: T, b: T) -> (T, T) {
    let sum = a + b;
    let from_b = sum - a;
    (sum, (a - (sum - from_b)) + (b - from_b))
}

/// The largest double that is at most `a + b`.
#[inline]
pub(crate) fn add_down(a: f64, b: f64) -> f64 {
    let (sum, lost) = two_sum(a, b);
    if lost < 0.0 || (sum == f64::INFINITY && a.is_finite() && b.is_finite()) { sum.next_down() } else { sum }
}

/// The smallest double that is at least `a + b`.
#[inline]
pub(crate) fn add_up(a: f64, b: f64) -> f64 {
    0.0 - add_down(-a, -b)
}
