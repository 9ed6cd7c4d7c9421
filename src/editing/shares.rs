//! Probabilities that add up to 1, and are short enough to be read.

use crate::expression::Number;
use crate::expression::number::Shortest;

/// The digits of a probability that makes room for another, and of a difference of decimals.
const SCALED_DIGITS: usize = 3;
const EXACT_DECIMALS: usize = 15;

/// Scales probabilities to add up to `total`. They are rounded to be read, and the largest takes what is left.
pub(super) fn scaled(shares: &[f64], total: f64) -> Vec<f64> {
    shared_out(shares, total, |share| format!("{share:.*e}", SCALED_DIGITS - 1))
}

/// The distribution with so many decimals that a point stands for, even one outside the simplex.
pub(super) fn rounded(point: &[f64], decimals: usize) -> Vec<f64> {
    let shares: Vec<_> = point.iter().map(|share| share.max(0.0)).collect();
    shared_out(&shares, 1.0, |share| format!("{share:.decimals$}"))
}

fn shared_out(shares: &[f64], total: f64, write: impl Fn(f64) -> String) -> Vec<f64> {
    let before: f64 = shares.iter().sum();
    let scale = |share: &f64| if before > 0.0 { total * share / before } else { total / shares.len() as f64 };
    let mut after: Vec<_> = shares.iter().map(scale).map(|share| write(share).parse().unwrap_or(share)).collect();
    if let Some(largest) = (0..shares.len()).rev().max_by(|&a, &b| shares[a].total_cmp(&shares[b])) {
        after[largest] = 0.0;
        after[largest] = decimal(after.iter().fold(total, |left, share| left - share));
    }
    after
}

/// Without the noise that binary arithmetic adds to a difference of decimals.
pub(super) fn decimal(difference: f64) -> f64 {
    format!("{difference:.EXACT_DECIMALS$}").parse().unwrap_or(difference)
}

/// A decimal where one is exact, and otherwise a fraction.
pub(super) fn exactly(number: Number) -> String {
    match number.fraction() {
        Some((above, below)) if number.to_string().parse() != Ok(number) => format!("{above}/{below}"),
        _ => number.to_string(),
    }
}

/// One of `count` equal shares.
pub(super) fn even(count: usize) -> String {
    exactly(Number::ONE / Number::from_f64(count as f64))
}

pub(super) fn texts(shares: &[f64]) -> Vec<String> {
    shares.iter().map(|&share| Shortest(share).to_string()).collect()
}

pub(super) fn row(numbers: &[String]) -> String {
    format!("({})", numbers.join(", "))
}
