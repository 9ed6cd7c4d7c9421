//! What the bounds were proved with, kept for certificates. No bound depends on it.

use rustc_hash::FxHashMap;

use crate::model::StateId;
use crate::solver::numbers::Dyadic;

/// For one side of a long-run average, the bias with which each state's bound was last tightened.
#[derive(Clone, Debug, Default)]
pub(super) struct Biases {
    /// Empty until there is one.
    pub doubles: Vec<f64>,
    /// For the bounds that are kept unrounded.
    pub precise: FxHashMap<StateId, Dyadic>,
}

impl Biases {
    pub fn note(&mut self, state: StateId, bias: f64) {
        if self.doubles.len() <= state.index() {
            self.doubles.resize(state.index() + 1, 0.0);
        }
        self.doubles[state] = bias;
    }

    pub fn copy(&mut self, state: StateId, other: &Biases) {
        other.doubles.get(state.index()).into_iter().for_each(|&bias| self.note(state, bias));
        self.note_precisely(state, other.precise.get(&state).cloned());
    }

    pub fn note_precisely(&mut self, state: StateId, bias: Option<Dyadic>) {
        match bias {
            Some(bias) => self.precise.insert(state, bias),
            None => self.precise.remove(&state),
        };
    }
}
