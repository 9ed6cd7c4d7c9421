//! The model without its doubt.

use super::memory::Memory;
use crate::formats::{Nominals, Observations};
use crate::model::{ChoiceId, Model, ModelError};
use crate::uncertainty::Shape;

/// One distribution for each choice: the observed frequencies or the table's nominal values where there are any, or else
/// the middle of its set.
#[derive(Debug)]
pub(super) struct Nominal {
    /// Has the choices of the original, less the successors that get nothing.
    pub model: Model,
    original: Model,
    /// For each transition of the original.
    probabilities: Vec<f64>,
}

impl Nominal {
    /// With a `memory`, the observations and the given values are about the model without it.
    pub fn of(
        original: &Model,
        memory: Option<&Memory>,
        observations: Option<&Observations>,
        given: Option<&Nominals>,
    ) -> Result<Nominal, ModelError> {
        let mut middles = vec![None; original.sets().len()];
        let mut probabilities = Vec::with_capacity(original.transition_count());
        for (state, choice) in original.state_choices() {
            if original.successors(choice).len() == 1 {
                probabilities.push(1.0);
                continue;
            }
            let (source, own) =
                memory.map_or((original, choice), |it| (&it.model, it.origin_of(original, state, choice)));
            let counts = observations.map_or(&[][..], |observations| observations.counts(own));
            match counts.iter().sum::<f64>() {
                0.0 => probabilities.extend_from_slice(match given.and_then(|given| given.of(source, own)) {
                    Some(given) => given,
                    None => middles[original.set_id(choice)].get_or_insert_with(|| original.set(choice).middle()),
                }),
                all => probabilities.extend(counts.iter().map(|count| count / all)),
            }
            // An uncertainty adds the successors that were never seen, after the others.
            probabilities.resize(original.transitions(choice).end, 0.0);
        }
        let exact = |choice| Shape::Point { p: probabilities[original.transitions(choice)].to_vec() };
        let model = original.with_shapes(|choice| is_uncertain(original, choice).then(|| exact(choice)))?;
        Ok(Nominal { model, original: original.clone(), probabilities })
    }

    /// In the order of the choice's successors in the original.
    pub fn distribution(&self, choice: ChoiceId) -> &[f64] {
        &self.probabilities[self.original.transitions(choice)]
    }
}

pub(super) fn is_uncertain(model: &Model, choice: ChoiceId) -> bool {
    model.successors(choice).len() > 1 && !matches!(model.set(choice).shape(), Shape::Point { .. })
}
