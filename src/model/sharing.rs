//! States whose actions share one budget.

use rustc_hash::FxHashMap;

use super::{Action, ChoiceId, Copier, Model, StateId};
use crate::text::rounding;
use crate::uncertainty::{Aim, Ingredient, Literal, Saddle, SetError, UncertaintyKind, UncertaintySet};

impl Model {
    /// Whether several actions of the state have [shared sets](UncertaintySet::is_shared). An agent that the
    /// environment opposes may then do best to draw its action.
    pub fn shares_budget(&self, state: StateId) -> bool {
        self.choices(state).filter(|&choice| self.set(choice).is_shared()).nth(1).is_some()
    }

    /// Whether the choice is one of those several.
    pub(crate) fn is_shared(&self, state: StateId, choice: ChoiceId) -> bool {
        self.set(choice).is_shared() && self.shares_budget(state)
    }

    /// Whether any state [shares a budget](Self::shares_budget).
    pub fn shares_budgets(&self) -> bool {
        self.sharing_state().is_some()
    }

    /// The first that does.
    pub(crate) fn sharing_state(&self) -> Option<StateId> {
        self.sets
            .iter()
            .any(UncertaintySet::is_shared)
            .then(|| self.states().find(|&state| self.shares_budget(state)))?
    }

    /// The first state in which the environment can take a successor from one of several actions that share a budget. With an opposed
    /// agent, the supports alone then do not tell which probabilities are 0 or 1.
    pub(crate) fn state_that_shares_supports(&self) -> Option<StateId> {
        let varies = |set: &UncertaintySet| set.is_shared() && !set.has_constant_support();
        let is_such =
            |&state: &StateId| self.shares_budget(state) && self.choices(state).any(|it| varies(self.set(it)));
        self.sets.iter().any(varies).then(|| self.states().find(is_such))?
    }

    /// With one budget for the exact distributions of each state.
    pub(crate) fn widened_together(&self, kind: UncertaintyKind, radius: &Literal) -> Result<Model, SetError> {
        self.widened_with(kind, radius, None, UncertaintySet::shared)
    }

    /// Such as `repair`, or with rounded probabilities `0.25 repair + 0.75 wait`.
    pub(crate) fn action_in_words(&self, action: &Action) -> String {
        let term = |(choice, p)| format!("{} {}", rounding::nearest(p, 3), self.action_name(choice));
        action
            .sure()
            .map_or_else(|| action.weights().map(term).collect::<Vec<_>>().join(" + "), |it| self.action_name(it))
    }

    /// The environment's best distribution for each choice that `action` may draw, if a step to the successor at a
    /// position is worth so much.
    pub(crate) fn answers_to(
        &self,
        action: &Action,
        aim: Aim,
        worth: &dyn Fn(ChoiceId, usize) -> f64,
    ) -> Vec<(ChoiceId, Vec<f64>)> {
        let mut saddle = Saddle::default();
        saddle.clear(aim);
        for (choice, weight) in action.weights() {
            saddle.add(self.set(choice), (0..self.successors(choice).len()).map(|at| worth(choice, at)), true, weight);
        }
        saddle.answer();
        action.weights().enumerate().map(|(at, (choice, _))| (choice, saddle.pick(at).to_vec())).collect()
    }

    /// Without rewards, and with one choice for each state in which an action is `given`.
    pub(crate) fn blended<'a>(&self, given: impl Fn(StateId) -> Option<&'a Action>) -> Model {
        let mut copier = Copier::new(self, None);
        for state in self.states() {
            let mut copy = |choice| copier.add(choice, self.successors(choice), |reward| reward);
            match given(state) {
                None => self.choices(state).for_each(copy),
                Some(&Action::Sure(choice)) => copy(choice),
                Some(action) => {
                    let ((successors, set), builder) = (self.blend(action), &mut copier.builder);
                    let (name, set) = (builder.add_action_name(""), builder.adopt_set(set, successors.len()));
                    builder.add_choice(name, set, &successors, &[]);
                }
            }
            copier.builder.end_state();
        }
        let model = copier.builder.finish(self.initial_states().to_vec(), self.state_names().clone());
        model.expect("it has the states of a valid model").drawn_like(self)
    }

    /// The states that a drawn action can lead to, and its distributions over them.
    pub(crate) fn blend(&self, action: &Action) -> (Vec<StateId>, UncertaintySet) {
        let (mut successors, mut positions) = (Vec::new(), FxHashMap::default());
        let mut position_of = |successor: StateId| {
            *positions.entry(successor).or_insert_with(|| {
                successors.push(successor);
                successors.len() - 1
            })
        };
        let ingredient = |(choice, probability)| Ingredient {
            set: self.set(choice).clone(),
            probability,
            positions: self.successors(choice).iter().map(|&successor| position_of(successor)).collect(),
        };
        let ingredients = action.weights().map(ingredient).collect();
        let set = UncertaintySet::blend(ingredients, successors.len());
        (successors, set)
    }
}
