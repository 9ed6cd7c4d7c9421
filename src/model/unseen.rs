//! The state that stands for every outcome that was never observed. It is never left. What it is worth depends on the
//! query, whose lowering makes it the worst.

use std::sync::Arc;

use super::{BySuccessor, ChoiceId, Model, ModelBuilder, ModelError, StateId, StateNames};
use crate::uncertainty::{Literal, Shape};

const NAME: &str = "(unseen)";

/// The positions of the successors that a choice keeps, and its set over those and then the unseen state.
pub(crate) type Extension = (Vec<usize>, Shape<Literal>);

impl Model {
    pub(crate) fn unseen_state(&self) -> Option<StateId> {
        self.unseen
    }

    /// With that state last, as one more successor of each choice that `extend` gives a set for. All choices keep their
    /// numbers.
    pub(crate) fn with_unseen_state(
        &self,
        mut extend: impl FnMut(ChoiceId) -> Option<Extension>,
    ) -> Result<Model, ModelError> {
        let (unseen, structures) = (StateId(self.state_count() as u32), 0..self.rewards().len());
        let mut builder = ModelBuilder::new(self.rewards().iter().map(|rewards| rewards.name.clone()));
        for state in self.states() {
            for choice in self.choices(state) {
                let own = self.successors(choice);
                let (kept, set, last) = match extend(choice) {
                    Some((kept, shape)) => {
                        let set = builder.add_written_set(&shape, false, kept.len() + 1);
                        (kept, set.map_err(|error| ModelError(error.0))?, Some(unseen))
                    }
                    None => ((0..own.len()).collect(), builder.adopt_set(self.set(choice).clone(), own.len()), None),
                };
                let successors: Vec<_> = kept.iter().map(|&at| own[at]).chain(last).collect();
                let rewards: Vec<_> = structures.clone().map(|it| self.written_reward(it, choice, None)).collect();
                let action = builder.add_action_name(self.action_label(choice));
                builder.add_written_choice(action, set, &successors, &rewards);
                for structure in structures.clone().filter(|&it| self.successor_rewards(it, choice).is_some()) {
                    let each = kept.iter().map(|&at| self.written_reward(structure, choice, Some(at)));
                    builder.set_written_successor_rewards(structure, each.chain(last.map(|_| 0.0.into())).collect());
                }
            }
            builder.end_state();
        }
        builder.end_state();
        builder.remember_rewards(self);
        for label in self.labels() {
            builder.add_label(label.name.clone(), [&label.holds[..], &[false]].concat());
        }
        let mut name = NAME.to_owned();
        while self.find_state(&name).is_some() {
            name.push('\'');
        }
        let names = StateNames::Listed(self.states().map(|state| self.state_name(state)).chain([name]).collect());
        let mut model = builder.finish(self.initial_states().to_vec(), names)?.drawn_like(self);
        let structure = Arc::make_mut(&mut model.structure);
        (structure.is_chain, structure.averages) = (self.is_chain(), self.structure.averages.clone());
        Ok(Model { unseen: Some(unseen), ..model })
    }

    /// The model in which the step to the unseen state, and every step after it, earns `reward`.
    pub(crate) fn with_unseen_reward(&self, structure: usize, reward: f64) -> Model {
        let mut model = self.clone();
        let changed = Arc::make_mut(&mut model.structure);
        for choice in self.all_choices().filter(|&choice| self.successors(choice).last() == self.unseen.as_ref()) {
            let (last, is_uniform) =
                (self.successors(choice).len() - 1, self.successor_rewards(structure, choice).is_none());
            let own = |at: usize| self.written_reward(structure, choice, (!is_uniform).then_some(at));
            let each: Vec<Literal> = (0..last).map(own).chain([reward.into()]).collect();
            if last == 0 {
                changed.rewards[structure].per_choice[choice] = reward;
            } else if self.reward(structure, choice, last) != reward {
                let (rewards, middle) = (changed.keep_each(structure, choice, &each), self.set(choice).middle());
                changed.rewards[structure].per_choice[choice] = middle.iter().zip(&rewards).map(|(p, it)| p * it).sum();
                changed.by_successor.insert((structure, choice), BySuccessor { rewards, is_averaged: false });
            }
        }
        model
    }
}
