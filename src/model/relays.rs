//! Relays: added states that a step passes through on its way to a successor, so that it can earn a reward there.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::{ChoiceId, Model, SetId, StateId, Structure};

impl Model {
    /// The model with a relay in each transition, given by its choice and position, for which `reward` gives one.
    /// Returns it with the reward of each relay.
    ///
    /// The relays and their sure choices come last, so all else keeps its number. Transitions with the same successor
    /// and reward share a relay. The result has no names, labels or rewards.
    pub(crate) fn with_relays(
        &self,
        mut reward: impl FnMut(StateId, ChoiceId, usize) -> Option<f64>,
    ) -> (Model, Vec<f64>) {
        let old = &*self.structure;
        let sure = self.sets.iter().position(|set| set.successor_count() == 1);
        let sure = SetId(sure.expect("the builder adds a sure step with the first successor rewards") as u32);
        let mut new = Structure {
            first_choice: old.first_choice.clone(),
            first_successor: old.first_successor.clone(),
            successors: old.successors.clone(),
            set_of: old.set_of.clone(),
            initial: old.initial.clone(),
            initial_set: old.initial_set.clone(),
            ..Structure::default()
        };
        let (mut relays, mut rewards) = (FxHashMap::default(), Vec::new());
        for (state, choice) in self.state_choices() {
            for (position, transition) in self.transitions(choice).enumerate() {
                let Some(reward) = reward(state, choice, position) else { continue };
                let successor = old.successors[transition];
                new.successors[transition] = *relays.entry((successor, reward.to_bits())).or_insert_with(|| {
                    rewards.push(reward);
                    new.successors.push(successor);
                    new.first_successor.push(new.successors.len() as u32);
                    new.set_of.push(sure);
                    new.first_choice.push(new.set_of.len() as u32);
                    StateId(new.first_choice.len() as u32 - 2)
                });
            }
        }
        (Model { structure: Arc::new(new), ..self.clone() }, rewards)
    }
}
