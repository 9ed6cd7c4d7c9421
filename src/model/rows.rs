//! A model's transitions as plain slices, which a hot loop can keep at hand.

use super::{ChoiceId, Model, SetId, StateId, Structure};
use crate::uncertainty::UncertaintySet;

#[derive(Clone, Copy)]
pub(crate) struct Rows<'a> {
    first_choice: &'a [u32],
    first_successor: &'a [u32],
    successors: &'a [StateId],
    set_of: &'a [SetId],
    sets: &'a [UncertaintySet],
}

impl Model {
    #[inline(always)]
    pub(crate) fn rows(&self) -> Rows<'_> {
        let Structure { first_choice, first_successor, successors, set_of, .. } = &*self.structure;
        Rows { first_choice, first_successor, successors, set_of, sets: &self.sets }
    }
}

impl<'a> Rows<'a> {
    /// The successors of all the state's choices, one choice after the other.
    #[inline(always)]
    pub fn all_successors(self, state: StateId) -> &'a [StateId] {
        let (first, end) = (self.first_choice[state], self.first_choice[state.index() + 1]);
        &self.successors[self.first_successor[first as usize] as usize..self.first_successor[end as usize] as usize]
    }

    #[inline(always)]
    pub fn first_choice(self, state: StateId) -> ChoiceId {
        ChoiceId(self.first_choice[state])
    }

    /// The state's choices, each with its successors.
    #[inline(always)]
    pub fn of(self, state: StateId) -> Choices<'a> {
        let (first, end) = (self.first_choice[state], self.first_choice[state.index() + 1]);
        Choices { next: first, ends: &self.first_successor[first as usize..=end as usize], successors: self.successors }
    }

    #[inline(always)]
    pub fn set(self, choice: ChoiceId) -> &'a UncertaintySet {
        &self.sets[self.set_of[choice]]
    }
}

/// Written out, since a build that is optimised for size would call the standard adapters for each choice.
pub(crate) struct Choices<'a> {
    next: u32,
    ends: &'a [u32],
    successors: &'a [StateId],
}

impl<'a> Iterator for Choices<'a> {
    type Item = (ChoiceId, &'a [StateId]);

    #[inline(always)]
    fn next(&mut self) -> Option<Self::Item> {
        let &[start, end, ..] = self.ends else { return None };
        (self.next, self.ends) = (self.next + 1, &self.ends[1..]);
        Some((ChoiceId(self.next - 1), &self.successors[start as usize..end as usize]))
    }
}
