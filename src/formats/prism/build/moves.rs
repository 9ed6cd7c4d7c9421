//! The moves of a state: its combinations of commands, with their distributions.

use std::ops::Range;

use super::combinations::Combinations;
use super::distributions::{DistributionId, Distributions};
use crate::expression::{Checked, Number};
use crate::formats::prism::compile::{Compiled, Recollection};
use crate::text::limits;

/// One command of a move.
#[derive(Clone, Copy, Debug)]
pub(super) struct Part {
    pub command: u32,
    pub distribution: DistributionId,
}

#[derive(Clone, Debug)]
pub(super) struct Move {
    pub synchronisation: usize,
    parts: Range<usize>,
}

#[derive(Debug, Default)]
pub(super) struct Moves {
    pub list: Vec<Move>,
    /// The outcomes of all the moves, before those that reach the same state add up.
    pub outcomes: usize,
    parts: Vec<Part>,
    enabled: Vec<u32>,
    recollection: Recollection,
    combinations: Combinations,
}

impl Moves {
    pub fn new(compiled: &Compiled) -> Moves {
        Moves { combinations: Combinations::new(compiled), ..Moves::default() }
    }

    pub fn parts(&self, of: &Move) -> &[Part] {
        &self.parts[of.parts.clone()]
    }

    /// The probability of each of the moves `taken` in a chain, or `None` if no command has a share of its own.
    pub fn shares(&self, taken: &[Move], distributions: &Distributions) -> Option<Vec<Number>> {
        let factors = |each| self.parts(each).iter().filter_map(|part| distributions[part.distribution].share);
        taken.iter().flat_map(factors).next()?;
        let products: Vec<Number> = taken.iter().map(|each| factors(each).fold(Number::ONE, |a, b| a * b)).collect();
        let total = products.iter().fold(Number::ZERO, |a, &b| a + b);
        Some(products.into_iter().map(|product| product / total).collect())
    }

    pub fn clear(&mut self) {
        self.list.clear();
        self.parts.clear();
        self.outcomes = 0;
    }

    /// Lists the moves of `state`.
    pub fn find(&mut self, compiled: &Compiled, state: &[u64], distributions: &mut Distributions) -> Checked<()> {
        compiled.guards.find(state, &mut self.recollection, &mut self.enabled)?;
        self.clear();
        let mut unread = self.combinations.of(&self.enabled, compiled)?;
        while let [synchronisation, rest @ ..] = unread {
            let (synchronisation, start, mut outcomes) = (*synchronisation as usize, self.parts.len(), 1);
            let commands;
            (commands, unread) = rest.split_at(compiled.synchronisations[synchronisation].groups.len());
            for &command in commands {
                let distribution = distributions.of(command, &compiled.commands[command as usize], state)?;
                outcomes = distributions[distribution].updates.len().saturating_mul(outcomes);
                self.parts.push(Part { command, distribution });
            }
            self.outcomes = self.outcomes.saturating_add(outcomes);
            limits::OUTCOMES.check(self.outcomes, compiled.commands[commands[0] as usize].span.range())?;
            self.list.push(Move { synchronisation, parts: start..self.parts.len() });
        }
        Ok(())
    }
}
