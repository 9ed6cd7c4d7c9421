//! What an operator becomes.

use std::sync::Arc;

use super::chart::Chart;
use crate::model::StateId;
use crate::policy::Play;
use crate::uncertainty::Bracket;

/// One operator as a run of the solver, or as a game that takes several.
#[derive(Clone, Debug)]
pub(crate) struct Lowered {
    pub play: Play,
    /// The operator in plain words.
    pub words: String,
    /// If the play is on a product with a memory, the model's state for each of its states.
    pub origins: Option<Vec<StateId>>,
    /// Present for a game, whose play has only its states and aims. The formula holds if the least that recurs is even.
    pub priorities: Option<Arc<[u16]>>,
    /// Present if the run stands in for a game that is solved: it only proves the agent's policy.
    pub worths: Option<Worths>,
    /// Present if that memory is an automaton, and the states have names.
    pub chart: Option<Arc<Chart>>,
}

/// What is known of a game.
#[derive(Clone, Debug)]
pub(crate) struct Worths {
    pub values: Vec<Bracket>,
    /// For each choice, unless a given policy rules it out.
    pub q_values: Vec<Option<Bracket>>,
    /// For each transition, the environment's probability.
    pub answers: Vec<f64>,
}
