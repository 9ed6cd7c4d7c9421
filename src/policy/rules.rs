//! What a policy does in each state.

use std::ops::RangeInclusive;
use std::sync::Arc;

pub use crate::model::{Action, Probability};
use crate::model::{ChoiceId, Model, StateId};
use crate::sorting::CompactSort;

/// An action or a distribution over actions, by state, steps left and memory. Where it has no rule, the agent chooses.
///
/// It displays as a CSV table, which [`Policy::read`] reads back. Cloning is cheap.
#[derive(Clone, Debug)]
pub struct Policy {
    model: Model,
    rules: Arc<[Rule]>,
    /// For each state, where its rules start; then their number.
    first_rule: Arc<[usize]>,
}

/// What the agent does in one state.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Rule {
    /// That state.
    pub state: StateId,
    /// What the play must still satisfy, for a formula that needs a memory. `None` for every other memory.
    pub memory: Option<Arc<str>>,
    /// Under a step bound, with how many steps left the rule holds, this one included. `None` for all.
    pub steps_left: Option<RangeInclusive<u64>>,
    /// What is done.
    pub action: Action,
}

impl Rule {
    pub(super) fn always(state: StateId, choice: ChoiceId) -> Rule {
        Rule { state, memory: None, steps_left: None, action: Action::Sure(choice) }
    }

    /// The steps left with which it holds, under a bound of `steps`.
    pub fn within(&self, steps: u64) -> RangeInclusive<u64> {
        self.steps_left.as_ref().map_or(1..=steps, |own| *own.start()..=steps.min(*own.end()))
    }
}

impl Policy {
    /// Those of one state and memory may not overlap in their steps.
    pub(super) fn new(model: &Model, mut rules: Vec<Rule>) -> Policy {
        let first_step = |rule: &Rule| rule.steps_left.as_ref().map(|steps| *steps.start());
        rules.compact_sort_by(|a, b| (a.state, &a.memory, first_step(a)).cmp(&(b.state, &b.memory, first_step(b))));
        let mut first_rule = vec![0; model.state_count() + 1];
        rules.iter().for_each(|rule| first_rule[rule.state.index() + 1] += 1);
        (1..first_rule.len()).for_each(|state| first_rule[state] += first_rule[state - 1]);
        Policy { model: model.clone(), rules: rules.into(), first_rule: first_rule.into() }
    }

    /// Always makes these choices of the model. Of two in one state, the later counts.
    pub fn of_choices(model: &Model, choices: impl IntoIterator<Item = ChoiceId>) -> Policy {
        let mut chosen = vec![None; model.state_count()];
        for choice in choices {
            let state = model.state_of(choice);
            chosen[state] = Some(Rule::always(state, choice));
        }
        Policy::new(model, chosen.into_iter().flatten().collect())
    }

    /// The model whose states and choices it speaks of.
    pub fn model(&self) -> &Model {
        &self.model
    }

    /// In the order of their states, then of their memories, then of the steps left.
    pub fn rules(&self) -> &[Rule] {
        &self.rules
    }

    /// Those of one state.
    pub fn rules_of(&self, state: StateId) -> &[Rule] {
        &self.rules[self.first_rule[state]..self.first_rule[state.index() + 1]]
    }

    /// What a policy without a memory does in a state with this many steps left.
    pub fn action(&self, state: StateId, steps_left: Option<u64>) -> Option<&Action> {
        let (rules, steps) = (self.rules_of(state), steps_left.unwrap_or(u64::MAX));
        let later = rules.partition_point(|rule| rule.steps_left.as_ref().is_none_or(|own| *own.start() <= steps));
        Some(&rules[..later].last()?.action)
    }

    /// The same of a policy that the solver has found, which has an action everywhere.
    pub(crate) fn found(&self, state: StateId, steps_left: Option<u64>) -> &Action {
        self.action(state, steps_left).expect("the solver chooses in every state")
    }

    /// Whether any action depends on a memory.
    pub fn has_memory(&self) -> bool {
        self.rules.iter().any(|rule| rule.memory.is_some())
    }

    /// Whether any action depends on the steps left.
    pub fn has_schedule(&self) -> bool {
        self.rules.iter().any(|rule| rule.steps_left.is_some())
    }

    /// Whether any action is drawn.
    pub fn is_randomised(&self) -> bool {
        self.rules.iter().any(|rule| rule.action.sure().is_none())
    }

    /// What it has beyond one action for each state, such as "a memory". `None` if nothing.
    pub fn extra(&self) -> Option<&'static str> {
        let all = [
            (self.has_memory(), "a memory"),
            (self.has_schedule(), "a schedule"),
            (self.is_randomised(), "probabilities"),
        ];
        all.into_iter().find_map(|(has, name)| has.then_some(name))
    }

    /// For each state its choice, if it has one. Fails with what would be lost, in words.
    pub(crate) fn choices(&self) -> Result<Vec<Option<ChoiceId>>, String> {
        match self.extra() {
            Some(extra) => Err(format!("the policy has {extra}, but only one action for each state can be used here")),
            None => Ok(self.model.states().map(|state| self.action(state, None)?.sure()).collect()),
        }
    }
}
