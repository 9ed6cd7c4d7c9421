//! Assembling a model, one state after the other.

use std::mem::replace;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::pool::SetPool;
use super::relay_sets::sets_for_relays;
use super::{
    ActionId, BySuccessor, ChoiceId, IDLE_ACTION, Label, Model, Rewards, SetId, StateId, StateNames, Structure, Zeros,
    make_room, marks,
};
use crate::uncertainty::{Caps, Literal, SetError, Shape, UncertaintySet};

/// Why the parts given to a [`ModelBuilder`] make no model.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[error("{0}")]
pub struct ModelError(pub String);

/// Takes the choices of state 0, then [`Self::end_state`], then those of state 1, and so on.
#[derive(Clone, Debug)]
pub struct ModelBuilder {
    structure: Structure,
    sets: SetPool,
    action_ids: FxHashMap<String, ActionId>,
    /// The action and the set of every idle loop.
    idle: Option<(ActionId, SetId)>,
    /// The states that have no action.
    deadlocks: Vec<StateId>,
    /// How many rewards are stored by successor.
    successor_reward_count: usize,
    /// The first choice that did not fit its set or the reward structures.
    misfit: Option<ModelError>,
}

/// For a model with no reward structure.
impl Default for ModelBuilder {
    fn default() -> ModelBuilder {
        ModelBuilder::new([])
    }
}

impl ModelBuilder {
    /// A builder for a model with these reward structures.
    pub fn new(reward_names: impl IntoIterator<Item = String>) -> ModelBuilder {
        let structure = Structure { first_choice: vec![0], first_successor: vec![0], ..Structure::default() };
        let (sets, action_ids, idle, deadlocks, successor_reward_count, misfit) = Default::default();
        let mut builder = ModelBuilder { structure, sets, action_ids, idle, deadlocks, successor_reward_count, misfit };
        builder.name_rewards(reward_names);
        builder
    }

    /// Renames the reward structures, adding some that earn nothing so far if there are more names.
    pub(crate) fn name_rewards(&mut self, names: impl IntoIterator<Item = String>) {
        let choices = self.choice_count();
        let mut earned = std::mem::take(&mut self.structure.rewards).into_iter().map(|rewards| rewards.per_choice);
        let rewards = |name| Rewards { name, per_choice: earned.next().unwrap_or_else(|| vec![0.0; choices]) };
        self.structure.rewards = names.into_iter().map(rewards).collect();
    }

    /// Validates a set over this many successors. Equal shapes get the same id.
    pub fn add_set(&mut self, shape: Shape, successors: usize) -> Result<SetId, SetError> {
        self.sets.add(shape, successors)
    }

    /// Like [`Self::add_set`], and keeps the fractions. The radius of an L∞ ball that `is_relative` is a share of each
    /// probability.
    pub(crate) fn add_written_set(
        &mut self,
        shape: &Shape<Literal>,
        is_relative: bool,
        successors: usize,
    ) -> Result<SetId, SetError> {
        self.sets.add_written(shape, is_relative, successors)
    }

    /// Like [`Self::add_written_set`], for an L1 ball with caps.
    pub(crate) fn add_budgeted_set(
        &mut self,
        ball: &Shape<Literal>,
        caps: Caps<Literal>,
        successors: usize,
    ) -> Result<SetId, SetError> {
        self.sets.add_budgeted(ball, caps, successors)
    }

    /// Lets the last successor of a choice be [`StateId::ANY`].
    pub(crate) fn allow_any_state(&mut self) {
        self.structure.reaches_any = true;
    }

    /// The ball whose radius all such balls of a state share.
    pub(crate) fn share_set(&mut self, ball: SetId) -> SetId {
        self.sets.share(ball)
    }

    /// Adds a set of another model, without validating it again.
    pub(crate) fn adopt_set(&mut self, set: UncertaintySet, successors: usize) -> SetId {
        self.sets.adopt(set, successors)
    }

    /// Equal names get the same id.
    pub fn add_action_name(&mut self, name: &str) -> ActionId {
        if let Some(&id) = self.action_ids.get(name) {
            return id;
        }
        let id = ActionId(self.structure.action_names.len() as u32);
        self.structure.action_names.push(name.to_owned());
        self.action_ids.insert(name.to_owned(), id);
        id
    }

    /// Prepares for at most this many more states, choices and transitions.
    pub(crate) fn make_room(&mut self, states: usize, choices: usize, transitions: usize) {
        let structure = &mut self.structure;
        make_room(&mut structure.first_choice, states);
        make_room(&mut structure.first_successor, choices);
        make_room(&mut structure.set_of, choices);
        make_room(&mut structure.action_of, choices);
        make_room(&mut structure.successors, transitions);
        structure.rewards.iter_mut().for_each(|rewards| make_room(&mut rewards.per_choice, choices));
    }

    /// Adds a choice to the current state, with one reward per structure and distinct successors in the set's order.
    pub fn add_choice(&mut self, action: ActionId, set: SetId, successors: &[StateId], rewards: &[f64]) {
        self.push_choice(action, set, successors, rewards.iter().copied());
    }

    /// Like [`Self::add_choice`], and keeps the fractions.
    #[inline]
    pub(crate) fn add_written_choice(
        &mut self,
        action: ActionId,
        set: SetId,
        successors: &[StateId],
        rewards: &[Literal],
    ) {
        self.push_choice(action, set, successors, rewards.iter().map(|reward| reward.double));
        for (structure, reward) in rewards.iter().enumerate().filter(|(_, reward)| !reward.is_decimal()) {
            self.structure.keep_meaning((structure, self.last_choice(), None), reward);
        }
    }

    fn last_choice(&self) -> ChoiceId {
        ChoiceId((self.choice_count() as u32).saturating_sub(1))
    }

    #[inline]
    fn push_choice(
        &mut self,
        action: ActionId,
        set: SetId,
        successors: &[StateId],
        rewards: impl ExactSizeIterator<Item = f64>,
    ) {
        let structure = &mut self.structure;
        if successors.len() != self.sets.written_successors(set) || rewards.len() != structure.rewards.len() {
            let state = structure.first_choice.len() - 1;
            let message = format!("a choice of state {state} has the wrong number of successors or rewards");
            self.misfit.get_or_insert(ModelError(message));
            return;
        }
        match self.sets.kept(set) {
            None => structure.successors.extend_from_slice(successors),
            Some(kept) => {
                structure.successors.extend(kept.iter().map(|&position| successors[position]));
                if kept.len() < successors.len() && matches!(self.sets.get(set).shape(), Shape::Point { .. }) {
                    let zeros = Zeros { states: dropped(successors, kept).collect(), rewards: Vec::new() };
                    structure.zeros.insert(ChoiceId(structure.set_of.len() as u32), zeros);
                }
            }
        }
        structure.first_successor.push(structure.successors.len() as u32);
        structure.set_of.push(set);
        structure.action_of.push(action);
        for (structure, reward) in structure.rewards.iter_mut().zip(rewards) {
            structure.per_choice.push(reward);
        }
    }

    /// Says which part of the rewards of the current state's choices is the state's own, in each structure.
    #[inline]
    pub(crate) fn set_state_rewards(&mut self, rewards: &[Literal]) {
        let (state, all) = (StateId(self.state_count() as u32), &mut self.structure.state_rewards);
        for (structure, reward) in rewards.iter().enumerate().filter(|(_, reward)| reward.double != 0.0) {
            all.resize_with(all.len().max(structure + 1), Default::default);
            all[structure].push(state, reward);
        }
    }

    /// Gives the current state the loop of a state with no action, which earns only `state_rewards`.
    pub fn add_idle_loop(&mut self, state_rewards: &[f64]) {
        self.add_written_idle_loop(&state_rewards.iter().map(|&reward| reward.into()).collect::<Vec<_>>());
    }

    pub(crate) fn add_written_idle_loop(&mut self, state_rewards: &[Literal]) {
        let state = StateId(self.state_count() as u32);
        self.deadlocks.push(state);
        self.add_idle_loop_at(state, state_rewards);
    }

    /// The same loop, which makes no deadlock. Until it [renumbers](Self::renumber), the caller calls the state `state`.
    pub(crate) fn add_idle_loop_at(&mut self, state: StateId, state_rewards: &[Literal]) {
        let (action, set) = self.idle.unwrap_or_else(|| (self.add_action_name(IDLE_ACTION), self.sure_set()));
        self.idle = Some((action, set));
        self.add_written_choice(action, set, &[state], state_rewards);
    }

    fn sure_set(&mut self) -> SetId {
        self.add_set(Shape::Point { p: vec![1.0] }, 1).expect("a sure step is a distribution")
    }

    /// Replaces every successor so far by its entry in `numbers`.
    pub(crate) fn renumber(&mut self, numbers: &[StateId]) {
        let Structure { successors, zeros, .. } = &mut self.structure;
        for successor in successors.iter_mut().chain(zeros.values_mut().flat_map(|zeros| &mut zeros.states)) {
            *successor = numbers.get(successor.index()).copied().unwrap_or(StateId::ANY);
        }
    }

    /// Replaces the last choice's reward in one structure by a reward for each successor that it was given.
    pub fn set_successor_rewards(&mut self, structure: usize, rewards: &[f64]) {
        self.set_written_successor_rewards(structure, rewards.iter().map(|&reward| reward.into()).collect());
    }

    pub(crate) fn set_written_successor_rewards(&mut self, structure: usize, mut rewards: Vec<Literal>) {
        let fits = |set: &SetId| self.sets.written_successors(*set) == rewards.len();
        let set =
            self.structure.set_of.last().copied().filter(fits).filter(|_| structure < self.structure.rewards.len());
        let Some(set) = set.filter(|_| rewards.iter().all(|reward| reward.double.is_finite())) else {
            let message = format!("a choice of state {} needs a finite reward for each successor", self.state_count());
            self.misfit.get_or_insert(ModelError(message));
            return;
        };
        let (choice, are_equal) = (self.last_choice(), |all: &[Literal]| all.iter().all(|reward| *reward == all[0]));
        if let Some(kept) = self.sets.kept(set) {
            let listed = replace(&mut rewards, Vec::with_capacity(kept.len()));
            rewards.extend(kept.iter().map(|&position| listed[position].clone()));
            if let Some(zeros) = self.structure.zeros.get_mut(&choice) {
                zeros.rewards.retain(|(own, _)| *own != structure);
                let all = || rewards.iter().cloned().chain(dropped(&listed, kept)).collect();
                zeros.rewards.extend((!are_equal(&listed)).then(|| (structure, all())));
            }
        }
        if are_equal(&rewards) {
            self.structure.by_successor.remove(&(structure, choice));
            return self.set_exact_average(structure, &rewards[0]);
        }
        let rewards = self.structure.keep_each(structure, choice, &rewards);
        self.structure.rewards[structure].per_choice[choice] =
            self.sets.get(set).middle().iter().zip(&rewards).map(|(p, reward)| p * reward).sum();
        self.successor_reward_count += rewards.len();
        if self.structure.by_successor.is_empty() {
            // Relays need one, and adding it later would copy all sets.
            self.sure_set();
        }
        self.structure.by_successor.insert((structure, choice), BySuccessor { rewards, is_averaged: false });
    }

    /// Lets this average stand for the last choice's successor rewards, for as long as its distribution is exact.
    pub(crate) fn set_exact_average(&mut self, structure: usize, average: &Literal) {
        let choice = self.last_choice();
        self.structure.rewards[structure].per_choice[choice] = average.double;
        self.structure.keep_meaning((structure, choice, None), average);
        self.structure.by_successor.entry((structure, choice)).and_modify(|listed| listed.is_averaged = true);
    }

    /// Notes that steps of the last choice to one successor earn different rewards, of which it has only the average.
    pub(crate) fn note_average(&mut self, structure: usize, hides_loss: bool) {
        self.structure.averages.push((self.last_choice(), structure));
        if hides_loss {
            self.remember_loss(structure);
        }
    }

    pub(crate) fn successor_reward_count(&self) -> usize {
        self.successor_reward_count
    }

    /// Takes over the successors that `choice` lists with probability 0. States must have the numbers of `model`.
    pub(super) fn copy_zeros(&mut self, model: &Model, choice: ChoiceId) {
        let last = self.last_choice();
        self.structure.zeros.extend(model.zeros(choice).map(|zeros| (last, zeros.clone())));
    }

    /// Takes over the successor rewards and fractions of `choice` for the last choice, which has its successors.
    pub(super) fn copy_successor_rewards(&mut self, model: &Model, choice: ChoiceId) {
        let averages = &model.structure.averages;
        let own = averages[averages.partition_point(|it| it.0 < choice)..].iter().take_while(|it| it.0 == choice);
        own.for_each(|&(_, structure)| self.note_average(structure, false));
        for structure in 0..model.rewards().len() {
            if let Some(rewards) = model.successor_rewards(structure, choice) {
                let written =
                    (0..rewards.len()).map(|position| model.written_reward(structure, choice, Some(position)));
                self.set_written_successor_rewards(structure, written.collect());
            }
            if model.unaveraged_rewards(structure, choice).is_none() {
                self.set_exact_average(structure, &model.written_reward(structure, choice, None));
            }
        }
    }

    /// Remembers what `model`, of which this one is a restriction, earns. Where it loses decides what a missed target is
    /// worth, and its range what an unseen outcome is.
    pub(super) fn remember_rewards(&mut self, model: &Model) {
        self.structure.former_ranges = (0..model.rewards().len()).map(|it| model.reward_range(it)).collect();
        let losses = |structure| model.states_with_losses(structure).map(move |state| (structure, state));
        self.structure.former_losses = (0..model.rewards().len()).flat_map(losses).collect();
    }

    /// Lets the current state count as one with a negative reward.
    pub(crate) fn remember_loss(&mut self, structure: usize) {
        self.structure.former_losses.push((structure, StateId(self.state_count() as u32)));
    }

    /// Closes the current state. If it has no choice, it stays where it is and earns nothing.
    pub fn end_state(&mut self) {
        if self.structure.first_choice.last() == Some(&(self.structure.set_of.len() as u32)) {
            self.add_idle_loop(&vec![0.0; self.structure.rewards.len()]);
        }
        self.structure.first_choice.push(self.structure.set_of.len() as u32);
    }

    /// The number of closed states.
    pub fn state_count(&self) -> usize {
        self.structure.first_choice.len() - 1
    }

    /// The number of choices added so far.
    pub fn choice_count(&self) -> usize {
        self.structure.set_of.len()
    }

    /// The number of successors of those choices.
    pub fn transition_count(&self) -> usize {
        self.structure.successors.len()
    }

    /// Names a set of states. `holds` needs an entry for every state of the finished model.
    pub fn add_label(&mut self, name: String, holds: Vec<bool>) {
        self.structure.labels.push(Label { name, holds });
    }

    /// Adds the states with no action to the label `deadlock`, which is made if there are any. Returns whether there are.
    pub(crate) fn label_deadlocks(&mut self) -> bool {
        match self.structure.labels.iter_mut().find(|label| label.name == "deadlock") {
            Some(label) => self.deadlocks.iter().for_each(|&state| label.holds[state] = true),
            None if self.deadlocks.is_empty() => {}
            None => self.add_label("deadlock".into(), marks(self.state_count(), self.deadlocks.iter().copied())),
        }
        !self.deadlocks.is_empty()
    }

    /// Declares that the model is a Markov chain, with no agent.
    pub fn mark_as_chain(&mut self) {
        self.structure.is_chain = true;
    }

    /// Checks that the parts fit together. The last state must have been ended, and `initial` may not be empty.
    pub fn finish(self, initial: Vec<StateId>, names: StateNames) -> Result<Model, ModelError> {
        if let Some(misfit) = self.misfit {
            return Err(misfit);
        }
        let mut structure = Structure { initial, names, ..self.structure };
        structure.validate().map_err(ModelError)?;
        structure.shrink_to_fit();
        structure.reaches_any = structure.reaches_any && structure.successors.contains(&StateId::ANY);
        let mut sets = self.sets.finish();
        sets.extend(
            structure.reaches_any.then(|| sets_for_relays(structure.first_choice.len() - 1)).into_iter().flatten(),
        );
        Ok(Model { structure: Arc::new(structure), sets: sets.into(), horizon_discount: None, unseen: None })
    }
}

/// The entries whose positions are not among those `kept`.
fn dropped<T: Clone>(entries: &[T], kept: &[usize]) -> impl Iterator<Item = T> {
    (0..entries.len()).filter(|position| kept.binary_search(position).is_err()).map(|at| entries[at].clone())
}

impl Structure {
    fn validate(&self) -> Result<(), String> {
        let states = self.first_choice.len() - 1;
        if self.initial.is_empty() {
            return Err("the model has no initial state".into());
        }
        if self.first_choice[states] as usize != self.set_of.len() {
            return Err("the last state has choices, but was not ended".into());
        }
        let is_state = |state: &&StateId| !(self.reaches_any && **state == StateId::ANY);
        let unknown = |state: &StateId| format!("state {} is used, but the model has only {states} states", state.0);
        if let Some(state) = self.initial.iter().filter(is_state).find(|state| state.index() >= states) {
            return Err(unknown(state));
        }
        if !self.names.fit(states) || self.labels.iter().any(|label| label.holds.len() != states) {
            return Err(format!("the names and each label must have one entry for each of the {states} states"));
        }
        if let Some(reward) = self.rewards.iter().flat_map(|rewards| &rewards.per_choice).find(|r| !r.is_finite()) {
            return Err(format!("a reward is {reward}, but rewards must be finite"));
        }
        let mut last_choice_into = vec![u32::MAX; states];
        for (choice, ends) in (0..).zip(self.first_successor.windows(2)) {
            let successors = &self.successors[ends[0] as usize..ends[1] as usize];
            let zeros = self.zeros.get(&ChoiceId(choice)).map_or(&[][..], |zeros| &zeros.states);
            for listed in [successors, zeros] {
                for state in listed.iter().filter(is_state) {
                    if replace(last_choice_into.get_mut(state.index()).ok_or_else(|| unknown(state))?, choice) == choice
                    {
                        return Err(format!("choice {choice} lists state {} twice", state.0));
                    }
                }
            }
        }
        Ok(())
    }

    fn shrink_to_fit(&mut self) {
        self.first_choice.shrink_to_fit();
        self.first_successor.shrink_to_fit();
        self.successors.shrink_to_fit();
        self.set_of.shrink_to_fit();
        self.action_of.shrink_to_fit();
        self.rewards.iter_mut().for_each(|rewards| rewards.per_choice.shrink_to_fit());
        self.labels.iter_mut().for_each(|label| label.holds.shrink_to_fit());
    }
}
