//! The policies that a run reports.

use rustc_hash::FxHashMap;

use super::problem::Problem;
use super::side::Side;
use super::sound::Moves;
use crate::model::{Action, ChoiceId, Model, StateId};
use crate::uncertainty::{Aim, Bracket};

/// A memoryless policy for each player.
#[derive(Clone, Debug)]
pub struct Policy {
    model: Model,
    aim: Aim,
    moves: Moves,
    /// For each choice, where its last successor leads. Empty unless some set is over all states.
    destinations: Vec<StateId>,
}

impl Policy {
    pub(super) fn new(model: &Model, problem: &Problem, aim: Aim, moves: Moves) -> Policy {
        let (solved, mut known) = (&problem.model, FxHashMap::default());
        let destination = |choice| {
            let last = solved.successors(choice)[model.successors(choice).len() - 1];
            let pick = |relay| &moves.probabilities[solved.transitions(relay)];
            *known.entry(last).or_insert_with(|| problem.destination(last, pick))
        };
        let can_stray = model.reaches_any_state() && !moves.probabilities.is_empty();
        let destinations = model.all_choices().take_while(|_| can_stray).map(destination).collect();
        Policy { model: model.clone(), aim, moves, destinations }
    }

    /// The agent's choice in `state`. Where a budget is shared, it is only the likeliest of [`Self::action`].
    pub fn choice(&self, state: StateId) -> ChoiceId {
        self.moves.choices[state]
    }

    /// The agent's move in `state`.
    pub fn action(&self, state: StateId) -> Action {
        self.moves.action(state)
    }

    /// The environment's answer to any choice, in the order of its successors.
    pub fn distribution(&self, choice: ChoiceId) -> &[f64] {
        &self.moves.probabilities[self.model.transitions(choice)]
    }

    /// If the choice's set is over all states, the one that gets the mass of [`StateId::ANY`].
    pub fn destination(&self, choice: ChoiceId) -> Option<StateId> {
        self.model.successors(choice).ends_with(&[StateId::ANY]).then(|| self.destinations[choice])
    }

    /// A proved bound on what the agent's policy earns from `state`, when the environment answers it as its aim says:
    /// at least this for an agent that maximises, at most this for one that minimises.
    pub fn earns(&self, state: StateId) -> f64 {
        self.moves.earned[state]
    }

    /// The bound of [`Self::earns`] that holds from every initial state, or under an initial distribution on average.
    pub fn earns_initially(&self) -> f64 {
        Side::promised_by(self.aim).of(self.model.initially(|state| Bracket::exactly(self.earns(state))))
    }

    /// What the agent wants of the value.
    pub fn aim(&self) -> Aim {
        self.aim
    }
}
