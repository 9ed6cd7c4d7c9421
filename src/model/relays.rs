//! Relays: added states that a step passes through on its way to a successor. There it can earn a reward, or be sent to
//! the state that the environment likes best.

use std::ops::Range;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::relay_sets::{WIDEST_RELAY, free_choice};
use super::{ChoiceId, Model, ModelError, SetId, StateId, Structure};
use crate::text::limits;
use crate::uncertainty::Shape;

/// A model while it gets relays. Each comes after all that it leads to.
struct Relaying<'a> {
    model: &'a Model,
    new: Structure,
    rewards: Vec<Option<f64>>,
    /// The sets of the relays, by their numbers of successors.
    sets: FxHashMap<usize, SetId>,
    /// The numbers of successors of the sets that the model lacks.
    missing_sets: Vec<usize>,
    /// By the successor and the reward.
    paying: FxHashMap<(StateId, u64), StateId>,
    /// By the states that it does not lead to, and the reward.
    straying: FxHashMap<(Vec<StateId>, Option<u64>), StateId>,
    /// The relays that lead to a range of states.
    branching: FxHashMap<Range<u32>, StateId>,
    may_branch: bool,
}

impl Model {
    /// The model with a relay in each transition, given by its choice and position, for which `reward` gives one, and
    /// in place of [`StateId::ANY`]. Returns it with the reward of each relay that has one.
    ///
    /// A choice for which `is_uniform` holds earns the same wherever it leads. Unless the relays `may_branch`, each
    /// leads straight to the model's own states.
    ///
    /// The relays and their choices come last, so all else keeps its number. Transitions with the same successor and
    /// reward share a relay. The result has no names, labels or rewards.
    pub(crate) fn with_relays(
        &self,
        mut reward: impl FnMut(StateId, ChoiceId, usize) -> Option<f64>,
        is_uniform: impl Fn(StateId, ChoiceId) -> bool,
        may_branch: bool,
    ) -> Result<(Model, Vec<Option<f64>>), ModelError> {
        let old = &*self.structure;
        let new = Structure {
            first_choice: old.first_choice.clone(),
            first_successor: old.first_successor.clone(),
            successors: old.successors.clone(),
            set_of: old.set_of.clone(),
            initial: old.initial.clone(),
            initial_set: old.initial_set.clone(),
            ..Structure::default()
        };
        let (rewards, sets, missing_sets, paying, straying, branching) = Default::default();
        let mut relaying =
            Relaying { model: self, new, rewards, sets, missing_sets, paying, straying, branching, may_branch };
        for (state, choice) in self.state_choices() {
            for (position, transition) in self.transitions(choice).enumerate() {
                relaying.new.successors[transition] =
                    match (old.successors[transition], reward(state, choice, position)) {
                        // To stray to a listed successor is to give it the mass outright, which the set allows too.
                        (StateId::ANY, reward) if is_uniform(state, choice) => relaying.stray(&[], reward)?,
                        (StateId::ANY, mean) => match self.listed_successors(choice) {
                            // With no state left to stand for, it repeats the first.
                            all if all.len() == self.state_count() => relaying.add(&all[..1], reward(state, choice, 0)),
                            listed => relaying.stray(listed, mean)?,
                        },
                        (successor, Some(reward)) => relaying.pay(successor, reward),
                        (successor, None) => successor,
                    };
            }
        }
        let Relaying { new, rewards, missing_sets, .. } = relaying;
        let mut model = Model { structure: Arc::new(new), ..self.clone() };
        if !missing_sets.is_empty() {
            model.sets = self.sets.iter().cloned().chain(missing_sets.into_iter().map(free_choice)).collect();
        }
        Ok((model, rewards))
    }
}

impl Relaying<'_> {
    fn add(&mut self, successors: &[StateId], reward: Option<f64>) -> StateId {
        let Relaying { model, new, missing_sets, sets, rewards, .. } = self;
        let count = successors.len();
        let set = *sets.entry(count).or_insert_with(|| {
            let is_free = |shape: &Shape| count == 1 || matches!(shape, Shape::Contamination { radius: 1.0, .. });
            let known = model.sets.iter().position(|set| set.successor_count() == count && is_free(set.shape()));
            SetId(known.unwrap_or_else(|| {
                missing_sets.push(count);
                model.sets.len() + missing_sets.len() - 1
            }) as u32)
        });
        new.successors.extend(successors);
        new.first_successor.push(new.successors.len() as u32);
        new.set_of.push(set);
        new.first_choice.push(new.set_of.len() as u32);
        rewards.push(reward);
        StateId(new.first_choice.len() as u32 - 2)
    }

    fn pay(&mut self, successor: StateId, reward: f64) -> StateId {
        let key = (successor, reward.to_bits());
        self.paying.get(&key).copied().unwrap_or_else(|| {
            let relay = self.add(&[successor], Some(reward));
            *self.paying.entry(key).or_insert(relay)
        })
    }

    /// A relay to every state but the `listed` ones.
    fn stray(&mut self, listed: &[StateId], reward: Option<f64>) -> Result<StateId, ModelError> {
        let mut key = (listed.to_vec(), reward.map(f64::to_bits));
        key.0.sort_unstable();
        if let Some(&known) = self.straying.get(&key) {
            return Ok(known);
        }
        let mut successors = Vec::new();
        match self.may_branch && !listed.is_empty() {
            true => self.cover(0..self.model.state_count() as u32, &key.0, &mut successors),
            false => successors.extend(self.model.states().filter(|state| key.0.binary_search(state).is_err())),
        }
        while self.may_branch && successors.len() > WIDEST_RELAY {
            successors = successors.chunks(WIDEST_RELAY).map(|some| self.add(some, None)).collect();
        }
        let added = self.new.successors.len() - self.model.transition_count() + successors.len();
        let limit = if self.may_branch { limits::TRANSITIONS } else { limits::SPELT_OUT };
        limit.check(added, 0..0).map_err(|refusal| {
            ModelError(format!("sets over all states are written in full for these rewards, and {}", refusal.message))
        })?;
        let relay = self.add(&successors, reward);
        Ok(*self.straying.entry(key).or_insert(relay))
    }

    /// Covers the states of `range` that are not `listed` with halves, quarters and so on, which all choices share.
    fn cover(&mut self, range: Range<u32>, listed: &[StateId], successors: &mut Vec<StateId>) {
        if listed.is_empty() {
            successors.push(self.branch(range));
        } else if listed.len() < range.len() {
            let middle = range.start.midpoint(range.end);
            let (first, second) = listed.split_at(listed.partition_point(|state| state.0 < middle));
            self.cover(range.start..middle, first, successors);
            self.cover(middle..range.end, second, successors);
        }
    }

    fn branch(&mut self, range: Range<u32>) -> StateId {
        if range.len() == 1 {
            return StateId(range.start);
        }
        self.branching.get(&range).copied().unwrap_or_else(|| {
            let middle = range.start.midpoint(range.end);
            let halves = [self.branch(range.start..middle), self.branch(middle..range.end)];
            let relay = self.add(&halves, None);
            *self.branching.entry(range).or_insert(relay)
        })
    }
}
