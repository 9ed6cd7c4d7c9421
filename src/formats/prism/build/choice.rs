//! From moves to one choice: its successors, and its set.

use super::batch::SetNumber;
use super::distributions::Distributions;
use super::moves::{Move, Moves, Part};
use super::staged::Staged;
use super::states::{States, are_equal};
use crate::expression::{Checked, Number, Span};
use crate::formats::prism::compile::{Compiled, Weight};
use crate::uncertainty::{Literal, Shape};

/// Up to this many outcomes, comparing each with the others is quicker than hashing.
const FEW: usize = 32;
/// Ends the distributions of a move in a recipe.
const END_OF_MOVE: u32 = u32::MAX;

/// The choice that is being explored: one move of an MDP, or the average of all moves of a chain.
#[derive(Debug, Default)]
pub(super) struct Choice {
    successors: usize,
    /// For each outcome, the position of its successor.
    pub positions: Vec<u32>,
    /// All that the set depends on: the distributions of each move, then the positions.
    recipe: Vec<u32>,
    sure_step: Option<SetNumber>,
    set_count: u32,
    pub staged: Staged,
}

impl Choice {
    /// Adds the packed outcomes of a move: every combination of its commands' updates, the first command's varying
    /// fastest.
    #[inline]
    pub fn add(
        &mut self,
        parts: &[Part],
        state: &[u64],
        compiled: &Compiled,
        distributions: &Distributions,
        outcomes: &mut Vec<u64>,
    ) -> Checked<()> {
        if let Some(stages) = &compiled.stages {
            return self.staged.add(stages, parts, state, distributions, outcomes);
        }
        let start = outcomes.len();
        // Copying a slice would call `memcpy`, which costs more than a word or two.
        state.iter().for_each(|&word| outcomes.push(word));
        for part in parts {
            let (command, updates) =
                (&compiled.commands[part.command as usize], &distributions[part.distribution].updates);
            let block = outcomes.len() - start;
            for word in start..start + block * (updates.len() - 1) {
                outcomes.push(outcomes[word]);
            }
            for (copy, &update) in updates.iter().enumerate() {
                let outcomes = &mut outcomes[start + copy * block..][..block];
                command.updates[update].apply(state, &compiled.layout.variables, outcomes)?;
            }
        }
        Ok(())
    }

    /// Keeps the first of equal `outcomes` from `start` on, which have `width` words each. Returns how many are left.
    #[inline]
    pub fn merge_outcomes(&mut self, outcomes: &mut Vec<u64>, start: usize, width: usize) -> u32 {
        self.positions.clear();
        self.positions.push(0);
        self.successors = 1;
        if outcomes.len() > start + width {
            self.merge_several(&mut outcomes[start..], width);
            outcomes.truncate(start + self.successors * width);
        }
        self.successors as u32
    }

    fn merge_several(&mut self, outcomes: &mut [u64], width: usize) {
        let mut table = (outcomes.len() > FEW * width).then(|| States::with_capacity(width, outcomes.len() / width));
        table.iter_mut().for_each(|table| _ = table.number(&outcomes[..width]));
        let mut start = width;
        while let Some(outcome) = outcomes.get(start..start + width) {
            let is_same = |&known: &usize| are_equal(&outcomes[known * width..], outcome);
            let position = match &mut table {
                Some(table) => table.number(outcome).index(),
                None => (0..self.successors).find(is_same).unwrap_or(self.successors),
            };
            if position == self.successors {
                self.successors += 1;
                if position * width < start {
                    outcomes.copy_within(start..start + width, position * width);
                }
            }
            self.positions.push(position as u32);
            start += width;
        }
    }

    /// The set over the successors, once the outcomes of `taken` have been merged.
    #[inline]
    pub fn set(
        &mut self,
        taken: &[Move],
        moves: &Moves,
        compiled: &Compiled,
        distributions: &mut Distributions,
        new_sets: &mut Vec<(Shape<Literal>, Span)>,
    ) -> SetNumber {
        let is_sure = self.successors == 1;
        if let Some(set) = self.sure_step.filter(|_| is_sure) {
            return set;
        }
        self.recipe.clear();
        for each in taken {
            self.recipe.extend(moves.parts(each).iter().filter_map(|part| distributions.ingredient(part.distribution)));
            self.recipe.push(END_OF_MOVE);
        }
        self.recipe.extend(&self.positions);
        if let Some(set) = distributions.set(&self.recipe) {
            return set;
        }
        let shape =
            if is_sure { Shape::Point { p: vec![1.0.into()] } } else { self.shape(taken, moves, distributions) };
        new_sets.push((shape, compiled.commands[moves.parts(&taken[0])[0].command as usize].span));
        let set = SetNumber(self.set_count);
        self.set_count += 1;
        distributions.remember_set(&self.recipe, set);
        self.sure_step = self.sure_step.or(is_sure.then_some(set));
        set
    }

    /// Synchronised weights multiply, those that reach the same state add up, and several moves take their shares.
    fn shape(&self, taken: &[Move], moves: &Moves, distributions: &Distributions) -> Shape<Literal> {
        let mut sums: Vec<Weight> = Vec::with_capacity(self.successors);
        let mut positions = self.positions.iter();
        let shares = moves.shares(taken, distributions);
        for (number, each) in taken.iter().enumerate() {
            let factors = moves.parts(each).iter().map(|part| &distributions[part.distribution].weights);
            let multiply = |product: Vec<Weight>, factor: Vec<Weight>| {
                factor.iter().flat_map(|&later| product.iter().map(move |&earlier| earlier * later)).collect()
            };
            // A command with one possible update takes it surely, whatever interval is written.
            let product = factors.filter(|factor| factor.len() > 1).cloned().reduce(multiply);
            for (&weight, &position) in product.as_deref().unwrap_or(&[Weight::SURE]).iter().zip(&mut positions) {
                let weight = shares.as_ref().map_or(weight, |shares| weight * Weight::exactly(shares[number]));
                match sums.get_mut(position as usize) {
                    Some(sum) => *sum = *sum + weight,
                    None => sums.push(weight),
                }
            }
        }
        if taken.len() > 1 && shares.is_none() {
            let share = Weight::exactly(Number::ONE / Number::from(taken.len() as i64));
            sums.iter_mut().for_each(|sum| *sum = *sum * share);
        }
        Weight::shape(&sums)
    }
}
