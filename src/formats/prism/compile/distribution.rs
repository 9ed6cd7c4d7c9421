//! The probabilities of a command's updates, kept exact until a set is made of them.

use std::ops::{Add, Mul};

use crate::expression::Number;
use crate::uncertainty::{Literal, SetError, Shape, UncertaintySet};

/// A probability, or an interval of them.
#[derive(Clone, Copy, Debug)]
pub(in crate::formats::prism) struct Weight {
    lower: Number,
    /// `None` where it equals `lower`, which halves the arithmetic.
    upper: Option<Number>,
}

impl Weight {
    pub const SURE: Weight = Weight { lower: Number::ONE, upper: None };
    const NEVER: Weight = Weight { lower: Number::ZERO, upper: None };

    pub fn exactly(probability: Number) -> Weight {
        Weight { lower: probability, upper: None }
    }

    pub fn between(lower: Number, upper: Number) -> Weight {
        Weight { lower, upper: (upper != lower).then_some(upper) }
    }

    /// The probability, if it is no interval.
    pub fn exact(self) -> Option<Number> {
        self.upper.is_none().then_some(self.lower)
    }

    fn upper(&self) -> Number {
        self.upper.unwrap_or(self.lower)
    }

    fn is_proper(&self) -> bool {
        Number::ZERO <= self.lower && self.upper.is_none_or(|upper| self.lower <= upper) && self.upper() <= Number::ONE
    }

    /// Both operations are monotone on probabilities, so they work bound by bound.
    fn combine(self, other: Weight, operation: fn(Number, Number) -> Number) -> Weight {
        let upper = self.upper.or(other.upper).map(|_| operation(self.upper(), other.upper()));
        Weight { lower: operation(self.lower, other.lower), upper }
    }

    /// The set of these weights, each rounded once. A sum of upper bounds may pass 1, which says no more than 1.
    pub fn shape(weights: &[Weight]) -> Shape<Literal> {
        shape(weights, |bound| bound.min(Number::ONE).into())
    }
}

fn shape<N>(weights: &[Weight], round: fn(Number) -> N) -> Shape<N> {
    let lower = weights.iter().map(|weight| round(weight.lower)).collect();
    if weights.iter().all(|weight| weight.upper.is_none()) {
        return Shape::Point { p: lower };
    }
    Shape::Interval { lower, upper: weights.iter().map(|weight| round(weight.upper())).collect() }
}

impl Add for Weight {
    type Output = Weight;
    fn add(self, other: Weight) -> Weight {
        self.combine(other, Number::add)
    }
}

impl Mul for Weight {
    type Output = Weight;
    fn mul(self, other: Weight) -> Weight {
        self.combine(other, Number::mul)
    }
}

/// The updates of a command that can happen, by their positions, with their weights. Never empty.
#[derive(Clone, Debug)]
pub(in crate::formats::prism) struct Distribution {
    pub updates: Vec<usize>,
    pub weights: Vec<Weight>,
    /// The command's share among those of a chain, if that is not 1.
    pub share: Option<Number>,
}

impl Distribution {
    /// Checks one weight for each update.
    pub fn new(mut weights: Vec<Weight>, share: Option<Number>) -> Result<Distribution, SetError> {
        let sum = |weights: &[Weight]| weights.iter().copied().reduce(Weight::add).unwrap_or(Weight::NEVER);
        let mut total = sum(&weights);
        if !(weights.iter().all(Weight::is_proper) && total.lower <= Number::ONE && Number::ONE <= total.upper()) {
            // The sets decide what is close enough, and word the refusal.
            UncertaintySet::new(shape(&weights, Number::to_f64), weights.len())?;
            weights.iter_mut().for_each(clamp);
            total = sum(&weights);
            rescale(&mut weights, total);
            total = sum(&weights);
        }
        // Lower bounds that add up to 1 leave nothing for an update that has none.
        let is_tight = total.lower >= Number::ONE;
        let can_happen = |weight: &Weight| !if is_tight { weight.lower } else { weight.upper() }.is_zero();
        let updates = (0..weights.len()).filter(|&update| can_happen(&weights[update])).collect();
        weights.retain(can_happen);
        Ok(Distribution { updates, weights, share })
    }

    /// All the bits of its weights and its share.
    pub fn numbers(&self) -> Box<[u64]> {
        let bounds = self.weights.iter().flat_map(|weight| [Some(weight.lower), weight.upper]);
        // No number has all its bits set.
        bounds.chain([self.share]).flat_map(|number| number.map_or([u64::MAX; 4], Number::to_words)).collect()
    }
}

fn clamp(weight: &mut Weight) {
    let lower = weight.lower.max(Number::ZERO).min(Number::ONE);
    *weight = Weight::between(lower, weight.upper().max(lower).min(Number::ONE));
}

/// Makes a distribution of weights that nearly are one, so that the slack does not grow when commands synchronise.
fn rescale(weights: &mut [Weight], total: Weight) {
    for weight in weights {
        if total.lower > Number::ONE {
            *weight = Weight::exactly(weight.lower / total.lower);
        } else if total.upper() < Number::ONE {
            *weight = Weight::exactly(weight.upper() / total.upper());
        }
    }
}
