//! Copying some states out as a compact model of their own, to be solved apart from the rest.

use std::ops::Range;
use std::sync::Arc;

use super::{ChoiceId, Model, StateId, Structure};
use crate::work::STATES_AT_ONCE;

/// Some states of a model, numbered from 0, followed by their other successors, which have no choices here.
#[derive(Clone, Debug)]
pub(crate) struct Extract {
    /// Has no names, labels or rewards: look those up through `states` and `choices`.
    pub model: Model,
    /// What each state is in the original.
    pub states: Vec<StateId>,
    /// What each choice is in the original.
    pub choices: Vec<ChoiceId>,
}

/// Keeps its table between extracts, so that each costs only its own size.
#[derive(Clone, Debug, Default)]
pub(crate) struct Extractor {
    /// For each state, one more than its number in the extract, or 0.
    renumbered: Vec<u32>,
}

impl Extractor {
    pub fn extract(&mut self, model: &Model, inner: &[StateId], mut keep: impl FnMut(ChoiceId) -> bool) -> Extract {
        if self.renumbered.len() < model.state_count() {
            // Fresh zeros cost nothing until they are written.
            self.renumbered = vec![0; model.state_count()];
        }
        let (mut choice_count, mut transition_count) = (0, 0);
        for (number, &state) in (1..).zip(inner) {
            self.renumbered[state] = number;
            choice_count += model.choices(state).len();
            transition_count += model.all_successors(state).len();
        }
        let mut copy = Copied {
            first_choice: Vec::with_capacity(inner.len() + 3),
            first_successor: Vec::with_capacity(choice_count + 1),
            successors: Vec::with_capacity(transition_count),
            choices: Vec::with_capacity(choice_count),
        };
        copy.first_choice.push(0);
        copy.first_successor.push(0);
        inner.chunks(STATES_AT_ONCE).for_each(|states| copy.add(model, states, &mut keep));
        let Copied { mut first_choice, first_successor, mut successors, choices } = copy;

        // In loops this short, the waits for memory overlap.
        let mut states = inner.to_vec();
        successors.chunks_mut(STATES_AT_ONCE).for_each(|successors| self.renumber(successors, &mut states));
        let set_of = choices.iter().map(|&choice| model.set_id(choice)).collect();
        states.iter().for_each(|&state| self.renumbered[state] = 0);
        first_choice.resize(states.len() + 1, choices.len() as u32);
        let structure = Structure { first_choice, first_successor, successors, set_of, ..Structure::default() };
        Extract {
            model: Model {
                structure: Arc::new(structure),
                sets: Arc::clone(&model.sets),
                horizon_discount: None,
                unseen: None,
            },
            states,
            choices,
        }
    }

    /// Adds the `successors` that have no number yet to `states`.
    #[inline(never)]
    fn renumber(&mut self, successors: &mut [StateId], states: &mut Vec<StateId>) {
        for successor in successors {
            let number = &mut self.renumbered[*successor];
            if *number == 0 {
                states.push(*successor);
                *number = states.len() as u32;
            }
            *successor = StateId(*number - 1);
        }
    }
}

/// The rows so far, whose successors still have the original's numbers.
struct Copied {
    first_choice: Vec<u32>,
    first_successor: Vec<u32>,
    successors: Vec<StateId>,
    choices: Vec<ChoiceId>,
}

impl Copied {
    #[inline(never)]
    fn add(&mut self, model: &Model, states: &[StateId], keep: &mut impl FnMut(ChoiceId) -> bool) {
        let rows = model.rows();
        for &state in states {
            for (choice, successors) in rows.of(state) {
                if keep(choice) {
                    self.choices.push(choice);
                    match *successors {
                        // A call to copy so few would cost more than it saves.
                        [_] | [_, _] | [_, _, _] => successors.iter().for_each(|&it| self.successors.push(it)),
                        _ => self.successors.extend_from_slice(successors),
                    }
                    self.first_successor.push(self.successors.len() as u32);
                }
            }
            self.first_choice.push(self.choices.len() as u32);
        }
    }
}

impl Model {
    /// Whether the choice is one of the state's.
    #[inline]
    pub(crate) fn state_has(&self, state: StateId, choice: ChoiceId) -> bool {
        let first = &self.structure.first_choice;
        (first[state]..first[state.index() + 1]).contains(&choice.0)
    }

    /// Where the choice's successors stand in a list of all the model's transitions.
    #[inline]
    pub fn transitions(&self, choice: ChoiceId) -> Range<usize> {
        let first = &self.structure.first_successor;
        first[choice] as usize..first[choice.index() + 1] as usize
    }

    /// Whether the two share their transitions and their sets.
    pub(crate) fn is_clone_of(&self, other: &Model) -> bool {
        Arc::ptr_eq(&self.structure, &other.structure) && Arc::ptr_eq(&self.sets, &other.sets)
    }
}
