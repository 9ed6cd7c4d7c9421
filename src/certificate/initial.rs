//! An initial distribution in exact rationals.

use super::polytope::Polytope;
use super::value::{Q, Value};
use crate::model::Model;

/// The probability of each initial state. All are positive, and they add up to 1.
#[derive(Clone, Debug)]
pub(crate) struct InitialWeights(Vec<Q>);

impl InitialWeights {
    /// `None` if the model has no distribution. Fails with the cause, in words.
    pub fn of(model: &Model) -> Result<Option<InitialWeights>, &'static str> {
        let Some(set) = model.initial_set() else { return Ok(None) };
        let only = Polytope::of(set.as_written().as_deref())
            .map_err(|_| "the initial distribution has a number that is not rational, or has more than 38 digits")?;
        Ok(Some(InitialWeights(only.best(&vec![[Q::ZERO]; model.initial_states().len()]))))
    }

    /// Of one value for each initial state. `None` if there are infinities of both signs.
    pub fn expected<'a>(&self, values: impl Iterator<Item = &'a Value>) -> Option<Value> {
        let (mut sum, mut infinity) = (Q::ZERO, None);
        for (weight, value) in self.0.iter().zip(values) {
            match value.finite() {
                Some(number) => sum += weight * number,
                None if *infinity.get_or_insert(value) != value => return None,
                None => {}
            }
        }
        Some(infinity.cloned().unwrap_or_else(|| sum.into()))
    }
}
