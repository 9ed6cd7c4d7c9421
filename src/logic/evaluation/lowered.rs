//! What an operator becomes.

use crate::model::StateId;
use crate::policy::Play;
use crate::uncertainty::Bracket;

/// One operator as a run of the solver.
#[derive(Clone, Debug)]
pub(crate) struct Lowered {
    pub play: Play,
    /// The operator in plain words.
    pub words: String,
    /// If the play is on a product with a memory, the model's state for each of its states.
    pub origins: Option<Vec<StateId>>,
    /// Present if the run only proves the agent's policy, and its own values are not the operator's.
    pub worths: Option<Worths>,
}

/// What is known of an operator in the model of its play.
#[derive(Clone, Debug)]
pub(crate) struct Worths {
    pub values: Vec<Bracket>,
    /// For each choice, unless a given policy rules it out.
    pub q_values: Vec<Option<Bracket>>,
    /// For each transition, the environment's probability.
    pub answers: Vec<f64>,
}
