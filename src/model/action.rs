//! What the agent does in a state.

use std::fmt;

use super::ChoiceId;
use crate::uncertainty::{Literal, Meaning};

/// One move of the agent.
#[derive(Clone, Debug, PartialEq)]
pub enum Action {
    /// This choice.
    Sure(ChoiceId),
    /// One of several, drawn afresh at each visit. The environment sees which before it picks, but for how it
    /// splits a [shared budget](super::Model::shares_budget).
    Drawn(Box<[(ChoiceId, Probability)]>),
}

/// A probability as it was written, so that 1/3 stays a third.
#[derive(Clone, Debug, PartialEq)]
pub struct Probability(pub(crate) Literal);

impl Probability {
    /// The nearest double.
    pub fn to_f64(&self) -> f64 {
        self.0.double
    }
}

impl fmt::Display for Probability {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        if let Meaning::Fraction(fraction) = &self.0.meaning { fraction.fmt(f) } else { self.0.double.fmt(f) }
    }
}

impl Action {
    /// The choice, unless it is drawn.
    pub fn sure(&self) -> Option<ChoiceId> {
        if let Action::Sure(choice) = self { Some(*choice) } else { None }
    }

    /// Each choice that can be made, with its probability.
    pub fn choices(&self) -> impl Iterator<Item = (ChoiceId, Probability)> {
        let drawn = if let Action::Drawn(all) = self { &all[..] } else { &[] };
        self.sure().map(|choice| (choice, Probability(1.0.into()))).into_iter().chain(drawn.iter().cloned())
    }

    /// The choice with the greatest probability; the first, if there are several.
    pub fn likeliest(&self) -> ChoiceId {
        self.weights().fold((ChoiceId(0), 0.0), |best, next| if next.1 > best.1 { next } else { best }).0
    }

    /// [`Self::choices`] in doubles, less those of probability 0.
    pub(crate) fn weights(&self) -> impl Iterator<Item = (ChoiceId, f64)> {
        let drawn = if let Action::Drawn(all) = self { &all[..] } else { &[] };
        let drawn = drawn.iter().map(|(choice, p)| (*choice, p.to_f64())).filter(|(_, p)| *p > 0.0);
        self.sure().map(|choice| (choice, 1.0)).into_iter().chain(drawn)
    }

    /// Draws choices in proportion to their weights, or takes the first if none has any. Weights that add up to 1 but
    /// for rounding are kept as they are.
    pub(crate) fn weighing(weights: impl Iterator<Item = (ChoiceId, f64)>) -> Action {
        let mut drawn: Vec<(ChoiceId, f64)> = weights.collect();
        let first = drawn[0].0;
        drawn.retain(|(_, weight)| weight.is_normal() && *weight > 0.0);
        let total: f64 = drawn.iter().map(|(_, weight)| weight).sum();
        let total = if (total - 1.0).abs() <= f64::EPSILON * drawn.len() as f64 { 1.0 } else { total };
        match drawn[..] {
            [(only, _)] => Action::Sure(only),
            [_, _, ..] if total.is_finite() => Action::Drawn(
                drawn.iter().map(|&(choice, weight)| (choice, Probability((weight / total).into()))).collect(),
            ),
            _ => Action::Sure(first),
        }
    }

    pub(crate) fn renumbered(&self, number: impl Fn(ChoiceId) -> ChoiceId) -> Action {
        match self {
            Action::Sure(choice) => Action::Sure(number(*choice)),
            Action::Drawn(_) => Action::Drawn(self.choices().map(|(choice, p)| (number(choice), p)).collect()),
        }
    }
}
