//! Successors that an exact distribution lists with probability 0. They are kept aside, where no solver meets them,
//! until an uncertainty gives them mass or the model is written.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::{BySuccessor, ChoiceId, Model, SetId, StateId, Structure};
use crate::uncertainty::{Literal, Shape, UncertaintySet};

#[derive(Clone, Debug)]
pub(super) struct Zeros {
    pub states: Vec<StateId>,
    /// For the structures where they differ, the rewards of the choice's other successors and then of these.
    pub rewards: Vec<(usize, Vec<Literal>)>,
}

impl Model {
    pub(super) fn zeros(&self, choice: ChoiceId) -> Option<&Zeros> {
        self.structure.zeros.get(&choice).filter(|_| matches!(self.set(choice).shape(), Shape::Point { .. }))
    }

    /// The model in which they follow the other successors. It can be written or widened, but not solved.
    pub(crate) fn with_zeros(&self) -> Model {
        if self.structure.zeros.is_empty() {
            return self.clone();
        }
        let mut new = Structure::clone(&self.structure);
        (new.zeros, new.successors, new.first_successor) = (FxHashMap::default(), Vec::new(), vec![0]);
        // Rewards on successors need relays, and those a sure step.
        let (sure, _) = UncertaintySet::new(Shape::Point { p: vec![1.0] }, 1).expect("a sure step is a distribution");
        let (mut sets, mut longer) = ([&self.sets[..], &[sure]].concat(), FxHashMap::default());
        for choice in self.all_choices() {
            new.successors.extend(self.successors(choice));
            if let Some(Zeros { states, rewards }) = self.zeros(choice) {
                new.successors.extend(states);
                new.set_of[choice] = *longer.entry((self.set_id(choice), states.len())).or_insert_with(|| {
                    sets.push(self.set(choice).with_zeros(states.len()));
                    SetId(sets.len() as u32 - 1)
                });
                for (structure, rewards) in rewards {
                    let rewards = new.keep_each(*structure, choice, rewards);
                    new.by_successor.insert((*structure, choice), BySuccessor { rewards, is_averaged: false });
                }
            }
            new.first_successor.push(new.successors.len() as u32);
        }
        Model { structure: Arc::new(new), sets: sets.into(), ..self.clone() }
    }
}
