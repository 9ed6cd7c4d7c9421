//! An objective, as seen from a single walk.

use crate::model::{ChoiceId, Model, StateId};
use crate::query::Objective;

impl Objective {
    /// What is still earned from any other state when no step is left.
    pub(super) fn at_the_end(&self, state: StateId) -> f64 {
        match self {
            Objective::Safety { .. } => 1.0,
            Objective::Next { target } => f64::from(target[state]),
            _ => 0.0,
        }
    }
}

/// What the step to the successor at this position earns. Nothing, if no structure counts.
pub(super) fn reward(model: &Model, structure: Option<usize>, choice: ChoiceId, position: usize) -> f64 {
    structure.map_or(0.0, |structure| model.reward(structure, choice, position))
}

/// The reward of every transition.
pub(super) fn all_rewards(model: &Model, structure: Option<usize>) -> impl Iterator<Item = f64> {
    let choices = model.states().flat_map(|state| model.choices(state));
    choices
        .flat_map(move |choice| (0..model.successors(choice).len()).map(move |at| reward(model, structure, choice, at)))
}
