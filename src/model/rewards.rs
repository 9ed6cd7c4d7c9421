//! Rewards that depend on the successor, and those of states.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::{ChoiceId, Model, Rewards, StateId, Structure, make_room};
use crate::uncertainty::{Bracket, Literal, Meaning, Shape, range_of};

#[derive(Clone, Debug)]
pub(super) struct BySuccessor {
    pub rewards: Box<[f64]>,
    /// Whether their average stands for them while the distribution is exact, as it does in PRISM.
    pub is_averaged: bool,
}

#[derive(Clone, Debug, Default)]
pub(super) struct StateRewards {
    /// Up to the last that is not 0.
    doubles: Vec<f64>,
    /// Of those that are no decimals.
    meanings: FxHashMap<StateId, Meaning>,
}

impl StateRewards {
    /// States must come in order.
    #[inline]
    pub fn push(&mut self, state: StateId, reward: &Literal) {
        let more = state.index() + 1 - self.doubles.len();
        make_room(&mut self.doubles, more);
        self.doubles.resize(state.index(), 0.0);
        self.doubles.push(reward.double);
        if !reward.is_decimal() {
            self.meanings.insert(state, reward.meaning.clone());
        }
    }
}

impl Structure {
    pub(super) fn keep_meaning(&mut self, key: (usize, ChoiceId, Option<usize>), reward: &Literal) {
        match reward.is_decimal() {
            true => self.meanings.remove(&key),
            false => self.meanings.insert(key, reward.meaning.clone()),
        };
    }

    /// Keeps what the reward of each successor stands for, and returns the doubles.
    pub(super) fn keep_each(&mut self, structure: usize, choice: ChoiceId, rewards: &[Literal]) -> Box<[f64]> {
        rewards.iter().enumerate().for_each(|(at, reward)| self.keep_meaning((structure, choice, Some(at)), reward));
        rewards.iter().map(|reward| reward.double).collect()
    }
}

impl Model {
    /// What the source gave to the state itself. The rewards of its choices include it.
    pub(crate) fn state_reward(&self, structure: usize, state: StateId) -> Literal {
        let Some(own) = self.structure.state_rewards.get(structure) else { return Literal::default() };
        let double = own.doubles.get(state.index()).copied().unwrap_or(0.0);
        Literal { double, meaning: own.meanings.get(&state).cloned().unwrap_or_default() }
    }

    /// The model with one reward structure in place of its own, in which each state earns `reward`.
    pub(crate) fn earning(mut self, name: &str, reward: impl Fn(StateId) -> Literal) -> Model {
        let (mut per_choice, mut meanings) = (Vec::with_capacity(self.choice_count()), FxHashMap::default());
        for state in self.states() {
            let reward = reward(state);
            for choice in self.choices(state) {
                per_choice.push(reward.double);
                meanings.extend((!reward.is_decimal()).then(|| ((0, choice, None), reward.meaning.clone())));
            }
        }
        let structure = Arc::make_mut(&mut self.structure);
        (structure.rewards, structure.meanings) = (vec![Rewards { name: name.into(), per_choice }], meanings);
        (structure.by_successor, structure.state_rewards, structure.former_losses) = Default::default();
        (structure.averages, structure.zeros, structure.former_ranges) = Default::default();
        self
    }

    pub(crate) fn has_state_rewards(&self, structure: usize) -> bool {
        self.structure.state_rewards.get(structure).is_some_and(|own| !own.doubles.is_empty())
    }

    /// The whole reward for each successor of the choice, or `None` if all earn the same.
    pub fn successor_rewards(&self, structure: usize, choice: ChoiceId) -> Option<&[f64]> {
        self.structure.by_successor.get(&(structure, choice)).map(|listed| &*listed.rewards)
    }

    /// What the step to the successor at `position` earns.
    pub fn reward(&self, structure: usize, choice: ChoiceId, position: usize) -> f64 {
        let listed = self.successor_rewards(structure, choice);
        listed.map_or_else(|| self.rewards()[structure].per_choice[choice], |rewards| rewards[position])
    }

    /// The reward of the successor at `position`, if it has its own, or else the choice's, with what it stands for.
    pub(crate) fn written_reward(&self, structure: usize, choice: ChoiceId, position: Option<usize>) -> Literal {
        let double =
            position.map_or(self.rewards()[structure].per_choice[choice], |at| self.reward(structure, choice, at));
        Literal {
            double,
            meaning: self.structure.meanings.get(&(structure, choice, position)).cloned().unwrap_or_default(),
        }
    }

    /// The arguments of [`Self::written_reward`] for each reward that is no short decimal, in no order.
    pub(crate) fn fractional_rewards(&self) -> impl Iterator<Item = (usize, ChoiceId, Option<usize>)> {
        self.structure.meanings.keys().copied()
    }

    /// Whether any reward of a structure is other than 0.
    pub(crate) fn earns(&self, structure: usize) -> bool {
        self.all_rewards(structure).any(|reward| reward != 0.0)
    }

    /// Encloses 0, which an end earns, and what any step earns, or did before a player's choices were taken away.
    pub(crate) fn reward_range(&self, structure: usize) -> Bracket {
        let former = self.structure.former_ranges.get(structure).copied().unwrap_or(Bracket::exactly(0.0));
        let widen = |range: Bracket, it: f64| Bracket { lower: range.lower.min(it), upper: range.upper.max(it) };
        self.all_rewards(structure).fold(former, widen)
    }

    fn all_rewards(&self, structure: usize) -> impl Iterator<Item = f64> {
        let by_successor = self.structure.by_successor.iter().filter(move |((of, _), _)| *of == structure);
        self.rewards()[structure].per_choice.iter().chain(by_successor.flat_map(|(_, it)| &*it.rewards)).copied()
    }

    /// Whether any reward depends on the successor.
    pub fn has_successor_rewards(&self) -> bool {
        !self.structure.by_successor.is_empty()
    }

    /// The [successor rewards](Self::successor_rewards), unless their average stands for them.
    pub(crate) fn unaveraged_rewards(&self, structure: usize, choice: ChoiceId) -> Option<&[f64]> {
        let listed = self.structure.by_successor.get(&(structure, choice))?;
        let is_exact = match self.set(choice).shape() {
            Shape::Vertices { points } => points.len() == 1,
            shape => matches!(shape, Shape::Point { .. }),
        };
        (!listed.is_averaged || !is_exact).then_some(&listed.rewards)
    }

    /// A choice whose steps to one successor earn different rewards. The model has only their average, which is right
    /// for an expectation, but not for a bound on the reward.
    pub(crate) fn averaged_choice(&self, structure: usize) -> Option<ChoiceId> {
        self.structure.averages.iter().find(|(_, own)| *own == structure).map(|&(choice, _)| choice)
    }

    /// The states that have a negative reward, even inside an average, or had one before a player's choices were taken
    /// away. A state can come twice.
    pub(crate) fn states_with_losses(&self, structure: usize) -> impl Iterator<Item = StateId> {
        let is_loss = move |choice| match self.successor_rewards(structure, choice) {
            Some(rewards) => rewards.iter().any(|&reward| reward < 0.0),
            None => self.rewards()[structure].per_choice[choice] < 0.0,
        };
        let former = self.structure.former_losses.iter().filter(move |(own, _)| *own == structure);
        // Most models have no loss, which one pass over the rewards shows sooner than a walk over the states.
        let may_lose = self.has_successor_rewards() || range_of(&self.rewards()[structure].per_choice).lower < 0.0;
        let suspects = self.states().take_while(move |_| may_lose);
        suspects.filter(move |&state| self.choices(state).any(is_loss)).chain(former.map(|&(_, state)| state))
    }
}
