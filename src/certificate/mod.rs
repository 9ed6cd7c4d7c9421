//! The checker of certificates. `docs/certificates.md` has the format, and proves that each condition suffices.
//!
//! It shares the readers and the model with the solver, and nothing else. Every decision is made in exact rationals.

mod bound;
mod conditions;
mod format;
mod game;
mod initial;
mod polytope;
mod shared;
mod simplex;
mod stage;
mod value;

pub(crate) use bound::Bound;
pub use format::{Certificate, MAX_DIGITS};
pub(crate) use format::{Entry, Levels, MAX_BITS};
pub(crate) use game::Payoff;
pub use game::{Game, Refusal};
pub(crate) use initial::InitialWeights;
pub(crate) use polytope::expectation;
pub(crate) use stage::Stage;
pub use value::Value;
pub(crate) use value::{Q, Sign, written};

use crate::model::StateId;
use crate::uncertainty::Bracket;
use crate::work::Pace;

/// A certificate that has passed.
#[derive(Clone, Debug)]
pub struct Proved {
    certificate: Certificate,
    initially: (Value, Value),
}

impl Game {
    /// Checks every condition in every state, and reports the first that fails.
    pub(crate) async fn verify(&self, mut certificate: Certificate, pace: &Pace) -> Result<Proved, Refusal> {
        let (listed, states) = (certificate.lower.len(), self.model.state_count());
        if listed != states {
            return Err(Refusal(format!("the certificate is for {listed} states, but the model has {states}")));
        }
        let stage = &mut Stage::new(pace, "checking", 2.0 * (states as f64 + self.induction_updates()));
        conditions::check_levels(self, certificate.levels.as_ref(), stage).await?;
        let Certificate { lower, upper, bits, .. } = &mut certificate;
        for (sign, entries) in [(Sign::Plus, lower), (Sign::Minus, upper)] {
            let bound = Bound::new(self, sign, std::mem::take(entries));
            conditions::check_bound(&bound, *bits, stage).await?;
            *entries = bound.into_entries();
        }
        let initially =
            (self.initially(&certificate.lower, Sign::Plus), self.initially(&certificate.upper, Sign::Minus));
        Ok(Proved { certificate, initially })
    }

    /// From one bound of each state to the bound at the start.
    fn initially(&self, entries: &[Entry], sign: Sign) -> Value {
        let values = self.model.initial_states().iter().map(|&state| &entries[state].value);
        let bound = match &self.initial_weights {
            Some(weights) => weights.expected(values),
            None if sign == Sign::Plus => values.min().cloned(),
            None => values.max().cloned(),
        };
        bound.unwrap_or(Value::MINUS_INFINITY.times(sign))
    }
}

impl Proved {
    /// The lower and the upper bound on one state's value.
    pub fn of(&self, state: StateId) -> (&Value, &Value) {
        (&self.certificate.lower[state].value, &self.certificate.upper[state].value)
    }

    /// The bounds that hold for every initial state, or under an initial distribution for the expected value.
    pub fn initially(&self) -> (&Value, &Value) {
        (&self.initially.0, &self.initially.1)
    }

    /// [`Self::initially`], rounded outward.
    pub fn bounds(&self) -> Bracket {
        let (lower, upper) = self.initially();
        Bracket { lower: lower.rounded_down(), upper: 0.0 - upper.times(Sign::Minus).rounded_down() }
    }

    /// The value of the initial states, if they have one and the bounds meet in it.
    pub fn exact(&self) -> Option<&Value> {
        Some(self.initially()).filter(|(lower, upper)| lower == upper).map(|(lower, _)| lower)
    }

    /// What was checked.
    pub fn certificate(&self) -> &Certificate {
        &self.certificate
    }
}
