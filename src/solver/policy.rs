//! The policies that a run reports.

use super::side::Side;
use super::sound::Moves;
use crate::model::{ChoiceId, Model, StateId};
use crate::uncertainty::{Aim, Bracket};

/// A memoryless policy for each player.
#[derive(Clone, Debug)]
pub struct Policy {
    model: Model,
    aim: Aim,
    moves: Moves,
}

impl Policy {
    pub(super) fn new(model: &Model, aim: Aim, moves: Moves) -> Policy {
        Policy { model: model.clone(), aim, moves }
    }

    /// The agent's choice in `state`.
    pub fn choice(&self, state: StateId) -> ChoiceId {
        self.moves.choices[state]
    }

    /// The environment's answer to any choice, in the order of its successors.
    pub fn distribution(&self, choice: ChoiceId) -> &[f64] {
        &self.moves.probabilities[self.model.transitions(choice)]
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
