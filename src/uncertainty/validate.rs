//! Checking a shape as written, and mending what rounded decimals explain.

use std::fmt::Display;

use super::approx::{Approx, EPS};
use super::expectation::Span;
use super::lanes::written_sum;
use super::{Norm, SetError, Shape};

/// How far from 1 the sum of a distribution may be. Within that, the distribution is rescaled.
pub const SUM_TOLERANCE: f64 = 1e-5;
/// The largest p of an Lp ball.
const MAX_NORM: u32 = 1000;
/// For sets whose optimiser or validation is quadratic in the successors: Wasserstein, weighted L1, and Lp.
const MAX_QUADRATIC_SUCCESSORS: usize = 2000;
const MAX_VERTICES: usize = 100_000;
const MAX_HALFSPACE_SUCCESSORS: usize = 200;
const MAX_HALFSPACES: usize = 500;
/// Weights and transport costs stay within this factor of 1, so that their squares and quotients are doubles.
const MAX_SCALE: f64 = 1e100;
/// The numbers of one constraint stay within this factor of each other, so that the simplex method can tell ties.
const MAX_CONSTRAINT_SPREAD: f64 = 1e20;
/// The weights of a curved ball stay within this factor of each other, since their powers must be added up.
const MAX_CURVED_WEIGHT_SPREAD: f64 = 1e9;

macro_rules! require {
    ($condition:expr, $($message:tt)+) => {
        let holds: bool = $condition;
        if !holds {
            return Err(SetError(format!($($message)+)));
        }
    };
}

/// A number for a message, without the noise of binary fractions.
pub(super) fn quote(number: f64) -> String {
    let rounded: f64 = format!("{number:.11e}").parse().unwrap_or(number);
    if rounded != 0.0 && !(1e-5..1e15).contains(&rounded.abs()) { format!("{rounded:e}") } else { rounded.to_string() }
}

fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}

pub(super) fn check_numbers(numbers: &[f64], successors: usize, list: impl Display) -> Result<(), SetError> {
    let given = numbers.len();
    require!(given == successors, "{list}: {} for {}", count(given, "number"), count(successors, "successor"));
    for (number, position) in numbers.iter().zip(1..) {
        require!(number.is_finite(), "{list}: the entry of successor {position} is {number}, not a finite number");
    }
    Ok(())
}

fn check_limit(number: usize, limit: usize, what: &str) -> Result<(), SetError> {
    require!(number <= limit, "the set has {number} {what}; the limit for its kind is {limit}");
    Ok(())
}

pub(super) fn check_radius(radius: f64) -> Result<(), SetError> {
    require!(radius.is_finite(), "the radius is {radius}, not a finite number");
    require!(radius >= 0.0, "the radius is negative: {}", quote(radius));
    Ok(())
}

pub(super) fn check_contamination(radius: f64) -> Result<(), SetError> {
    require!(radius <= 1.0 + 2.0 * EPS, "a contamination radius is a share of at most 1, not {}", quote(radius));
    Ok(())
}

pub(super) fn check_norm(norm: Norm) -> Result<(), SetError> {
    if let Norm::P(power) = norm {
        require!((1..=MAX_NORM).contains(&power), "the norm must be from 1 to {MAX_NORM}, or inf, not {power}");
    }
    Ok(())
}

/// How far the sum is above 1; exactly zero if it is 1 as written.
fn excess(numbers: &[f64]) -> f64 {
    let mut sum = written_sum(numbers);
    sum.add(-Approx::ONE);
    // Overflow leaves NaN.
    if sum.total().value < MAX_SCALE { sum.total().snapped().value } else { MAX_SCALE }
}

/// Whether no check can object to one of the numbers, or change it. With no early exit, this is vectorised.
fn are_plain(numbers: &[f64], successors: usize) -> bool {
    let is_plain = |number: f64| number.is_sign_positive() & (number <= 1.0);
    numbers.len() == successors && numbers.iter().fold(true, |all, &number| all & is_plain(number))
}

fn is_tolerated(excess: f64) -> bool {
    excess.abs() <= SUM_TOLERANCE + 4.0 * EPS
}

/// `whose` completes "the probabilities…".
fn mend_distribution(p: &mut [f64], successors: usize, whose: &str) -> Result<(), SetError> {
    if !are_plain(p, successors) {
        check_numbers(p, successors, format_args!("the probabilities{whose}"))?;
        for (p, position) in p.iter_mut().zip(1..) {
            // What is left of 1 − 0.9 − 0.1.
            require!(*p >= -2.0 * EPS, "the probability{whose} for successor {position} is negative: {}", quote(*p));
            *p = if *p > 0.0 { *p } else { 0.0 };
        }
    }
    let excess = excess(p);
    require!(is_tolerated(excess), "the probabilities{whose} add up to {}, not 1", quote(p.iter().sum()));
    if excess != 0.0 {
        p.iter_mut().for_each(|p| *p /= 1.0 + excess);
    }
    Ok(())
}

fn mend_interval(lower: &mut Vec<f64>, upper: &mut Vec<f64>, successors: usize) -> Result<(), SetError> {
    check_numbers(lower, successors, "the lower bounds")?;
    check_numbers(upper, successors, "the upper bounds")?;
    for ((lower, upper), position) in lower.iter_mut().zip(upper.iter_mut()).zip(1..) {
        require!(
            *lower <= *upper + 4.0 * EPS * upper.abs(),
            "the lower bound {} of successor {position} is above its upper bound {}",
            quote(*lower),
            quote(*upper)
        );
        require!(
            *upper >= -2.0 * EPS,
            "the set is empty: the upper bound of successor {position} is negative: {}",
            quote(*upper)
        );
        *lower = if *lower > 0.0 { *lower } else { 0.0 };
        *upper = if upper.min(1.0) > *lower { upper.min(1.0) } else { *lower };
    }
    let (over, under) = (excess(lower), excess(upper));
    let sum = |bounds: &[f64]| quote(bounds.iter().sum());
    require!(
        over <= 0.0 || is_tolerated(over),
        "the set is empty: the lower bounds add up to {}, more than 1",
        sum(lower)
    );
    require!(
        under >= 0.0 || is_tolerated(under),
        "the set is empty: the upper bounds add up to {}, less than 1",
        sum(upper)
    );
    if over > 0.0 || under < 0.0 {
        let (nearest, excess) = if over > 0.0 { (&*lower, over) } else { (&*upper, under) };
        *lower = nearest.iter().map(|bound| bound / (1.0 + excess)).collect();
        upper.clone_from(lower);
    }
    Ok(())
}

fn check_halfspaces(a: &[Vec<f64>], b: &[f64], successors: usize) -> Result<(), SetError> {
    check_limit(successors, MAX_HALFSPACE_SUCCESSORS, "successors")?;
    check_limit(a.len(), MAX_HALFSPACES, "constraints")?;
    require!(a.len() == b.len(), "a has {}, but b has {}", count(a.len(), "row"), count(b.len(), "number"));
    for ((row, bound), position) in a.iter().zip(b).zip(1..) {
        check_numbers(row, successors, format_args!("the coefficients of constraint {position}"))?;
        require!(bound.is_finite(), "the bound of constraint {position} is {bound}, not a finite number");
        let Span { least, most } = Span::of(row.iter().chain([bound]).map(|x| x.abs()).filter(|&size| size > 0.0));
        require!(
            most <= least * MAX_CONSTRAINT_SPREAD,
            "constraint {position} mixes {least:e} with {most:e}; the limit is a factor of {MAX_CONSTRAINT_SPREAD:e}"
        );
    }
    Ok(())
}

fn check_weights(weights: &[f64], successors: usize) -> Result<(), SetError> {
    check_numbers(weights, successors, "the weights")?;
    for (&weight, position) in weights.iter().zip(1..) {
        require!(weight > 0.0, "the weight of successor {position} must be positive, not {}", quote(weight));
        require!(
            (1.0 / MAX_SCALE..=MAX_SCALE).contains(&weight),
            "the weight of successor {position} is {weight:e}; the limits are 1e-100 and {MAX_SCALE:e}"
        );
    }
    Ok(())
}

fn check_curved_ball(radius: f64, weights: &[f64]) -> Result<(), SetError> {
    require!(radius == 0.0 || radius >= 1e-100, "the radius is {radius:e}; the limit for this norm is 1e-100");
    let Span { least, most } = Span::of(weights.iter().copied());
    require!(
        most <= least * MAX_CURVED_WEIGHT_SPREAD,
        "the weights mix {least:e} with {most:e}; the limit for this norm is a factor of {MAX_CURVED_WEIGHT_SPREAD:e}"
    );
    Ok(())
}

fn check_costs(cost: &[Vec<f64>], successors: usize) -> Result<(), SetError> {
    check_limit(successors, MAX_QUADRATIC_SUCCESSORS, "successors")?;
    require!(
        cost.len() == successors,
        "the costs: {} for {}",
        count(cost.len(), "row"),
        count(successors, "successor")
    );
    for (row, from) in cost.iter().zip(1..) {
        check_numbers(row, successors, format_args!("row {from} of the costs"))?;
        for (&cost, to) in row.iter().zip(1..) {
            require!(cost >= 0.0, "the cost from successor {from} to successor {to} is negative: {}", quote(cost));
            require!(
                cost <= MAX_SCALE,
                "the cost from successor {from} to successor {to} is above the limit of {MAX_SCALE:e}"
            );
            require!(
                from != to || cost == 0.0,
                "the cost from successor {from} to itself must be 0, not {}",
                quote(cost)
            );
        }
    }
    Ok(())
}

/// Refuses what is malformed or plainly empty. Whether half-spaces leave anything is found when they are solved.
pub(super) fn mend(shape: &mut Shape, successors: usize) -> Result<(), SetError> {
    require!(successors > 0, "the set is empty: there is no successor");
    if let Shape::Ball { center, radius, .. }
    | Shape::Contamination { center, radius }
    | Shape::Kl { center, radius }
    | Shape::Chi2 { center, radius }
    | Shape::Wasserstein { center, radius, .. } = shape
    {
        mend_distribution(center, successors, " of the centre")?;
        check_radius(*radius)?;
    }
    match shape {
        Shape::Point { p } => mend_distribution(p, successors, ""),
        Shape::Interval { lower, upper } => mend_interval(lower, upper, successors),
        Shape::Vertices { points } => {
            require!(!points.is_empty(), "the set is empty: it has no vertex");
            check_limit(points.len(), MAX_VERTICES, "vertices")?;
            let mut numbered = points.iter_mut().zip(1..);
            numbered
                .try_for_each(|(point, number)| mend_distribution(point, successors, &format!(" of vertex {number}")))
        }
        Shape::Halfspaces { a, b } => check_halfspaces(a, b, successors),
        Shape::Ball { norm, radius, weights, .. } => {
            check_norm(*norm)?;
            if matches!((*norm, &weights), (Norm::P(3..), _) | (Norm::P(1), Some(_))) {
                check_limit(successors, MAX_QUADRATIC_SUCCESSORS, "successors")?;
            }
            weights.as_ref().map_or(Ok(()), |weights| check_weights(weights, successors))?;
            if matches!(*norm, Norm::P(2..)) {
                check_curved_ball(*radius, weights.as_deref().unwrap_or(&[1.0]))
            } else {
                Ok(())
            }
        }
        Shape::Contamination { radius, .. } => check_contamination(*radius),
        Shape::Wasserstein { cost, .. } => check_costs(cost, successors),
        Shape::Chi2 { center, .. } => {
            let least = Span::of(center.iter().copied().filter(|&p| p > 0.0)).least;
            require!(least >= 1e-200, "the centre has the probability {least:e}; the limit for chi-square is 1e-200");
            Ok(())
        }
        Shape::Kl { .. } => Ok(()),
    }
}
