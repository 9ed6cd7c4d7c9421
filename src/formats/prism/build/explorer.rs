//! The first half of the search: from packed states to their choices. It needs no numbers of states.

use super::batch::{Batch, FoundChoice, FoundState};
use super::choice::Choice;
use super::distributions::Distributions;
use super::moves::Moves;
use super::{PARTS_PER_TRANSITION, staged};
use crate::expression::{Checked, Term};
use crate::formats::prism::compile::Compiled;
use crate::text::limits;

#[derive(Debug)]
pub(super) struct Explorer {
    /// A state in which one of these has its truth value gets no successors.
    pub stops: Vec<(Term, bool)>,
    number: usize,
    /// A batch whose memory is used for the next.
    pub spare: Batch,
    /// The work that a state takes beside its transitions.
    overhead: usize,
    moves: Moves,
    choice: Choice,
    distributions: Distributions,
}

impl Explorer {
    pub fn new(compiled: &Compiled) -> Explorer {
        Explorer {
            stops: Vec::new(),
            number: 0,
            spare: Batch::default(),
            overhead: 1 + compiled.effort() / PARTS_PER_TRANSITION,
            moves: Moves::new(compiled),
            choice: Choice::default(),
            distributions: Distributions::new(&compiled.commands),
        }
    }

    /// One that can work beside this one.
    pub fn second(&self, compiled: &Compiled) -> Explorer {
        Explorer { number: 1, stops: self.stops.clone(), ..Explorer::new(compiled) }
    }

    /// Explores the first of the packed `states`, until it has taken `work` or met a mistake.
    pub fn explore(&mut self, compiled: &Compiled, states: &[u64], work: usize) -> Batch {
        let mut batch = std::mem::take(&mut self.spare);
        batch.clear();
        batch.explorer = self.number;
        for state in states.chunks_exact(compiled.layout.words_per_state) {
            batch.mistake = self.add(state, compiled, &mut batch).err();
            if batch.work >= work || batch.mistake.is_some() {
                break;
            }
        }
        batch
    }

    // A browser optimises a function only between its calls.
    #[cfg_attr(target_arch = "wasm32", inline(never))]
    fn add(&mut self, state: &[u64], compiled: &Compiled, batch: &mut Batch) -> Checked<()> {
        let Explorer { stops, moves, choice, distributions, .. } = self;
        distributions.make_room(&compiled.commands);
        let (numbers, first_choice) = (distributions.numbers(), batch.choices.len());
        // A mistake in a condition is reported when its query is asked.
        let is_stop = stops.iter().any(|(term, decides)| term.holds(state).is_ok_and(|it| it == *decides));
        match is_stop {
            true => moves.clear(),
            false => moves.find(compiled, state, distributions)?,
        }
        let words = moves.outcomes.saturating_mul(state.len());
        limits::TABLE_BYTES.check(words.saturating_mul(8), 0..0)?;
        for taken in moves.list.chunk_by(|_, _| compiled.is_chain) {
            let start = batch.successors.len();
            for each in taken {
                choice.add(moves.parts(each), state, compiled, distributions, &mut batch.successors)?;
                batch.synchronisations.push(each.synchronisation as u32);
            }
            let successors = choice.merge_outcomes(&mut batch.successors, start, state.len());
            let set = choice.set(taken, moves, compiled, distributions, &mut batch.new_sets);
            batch.choices.push(FoundChoice { moves: taken.len() as u32, successors, set });
            if let Some(stages) = &compiled.stages {
                let weights = || staged::weights(taken, moves, distributions);
                choice.staged.settle(stages, &choice.positions, weights, &mut batch.payments);
            }
        }
        batch.states.push(FoundState { choices: (batch.choices.len() - first_choice) as u32, is_stop });
        batch.work += self.overhead + moves.outcomes + words / PARTS_PER_TRANSITION + distributions.numbers() - numbers;
        Ok(())
    }
}
