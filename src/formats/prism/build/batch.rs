//! What the explorer has found out about some consecutive states, before their successors have numbers.

use super::payment::Payment;
use crate::expression::Span;
use crate::text::Diagnostic;
use crate::uncertainty::{Literal, Shape};

/// Each list goes state by state, and within a state choice by choice.
#[derive(Debug, Default)]
pub(super) struct Batch {
    /// 0 or 1. Each explorer has its own numbers for sets.
    pub explorer: usize,
    pub states: Vec<FoundState>,
    pub choices: Vec<FoundChoice>,
    /// That of each move.
    pub synchronisations: Vec<u32>,
    /// Packed states, which are distinct within a choice.
    pub successors: Vec<u64>,
    /// The sets that are new to the explorer, each with the place of a command.
    pub new_sets: Vec<(Shape<Literal>, Span)>,
    /// One for each choice and each reward of the stages.
    pub payments: Vec<Payment>,
    /// What went wrong in the state after the last.
    pub mistake: Option<Box<Diagnostic>>,
    /// In transitions.
    pub work: usize,
}

impl Batch {
    pub fn clear(&mut self) {
        self.states.clear();
        self.choices.clear();
        self.synchronisations.clear();
        self.successors.clear();
        self.new_sets.clear();
        self.payments.clear();
        (self.mistake, self.work) = (None, 0);
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) struct FoundState {
    pub choices: u32,
    /// Whether it has no choices because it decides the query.
    pub is_stop: bool,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct FoundChoice {
    pub moves: u32,
    pub successors: u32,
    pub set: SetNumber,
}

/// A position among the new sets of all the explorer's batches.
#[derive(Clone, Copy, Debug)]
pub(super) struct SetNumber(pub u32);
