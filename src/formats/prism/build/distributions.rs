//! Remembers distributions and sets, because exact arithmetic is slow and most models have few of them.

use std::ops::Index;

use rustc_hash::FxHashMap;

use super::batch::SetNumber;
use crate::expression::Checked;
use crate::formats::prism::compile::{Command, Distribution, Weight};

/// How many numbers are remembered before starting afresh.
const MEMORY: usize = 1 << 18;

/// Valid until [`Distributions::make_room`].
#[derive(Clone, Copy, Debug)]
pub(super) struct DistributionId(pub u32);

impl DistributionId {
    /// That of every command with a single update and no probability.
    const SURE: DistributionId = DistributionId(0);
}

#[derive(Debug)]
pub(super) struct Distributions {
    known: Vec<Distribution>,
    /// For each of those, the first with the same numbers. Renamed modules have many that are alike.
    first_alike: Vec<DistributionId>,
    by_numbers: FxHashMap<Box<[u64]>, DistributionId>,
    /// For each command whose probabilities are the same in all states, once they have been needed.
    fixed: Vec<Option<DistributionId>>,
    /// By a command's number, followed by the bits of the state that its probabilities depend on.
    ids: FxHashMap<Box<[u64]>, DistributionId>,
    key: Vec<u64>,
    /// By the recipe of a choice.
    sets: FxHashMap<Box<[u32]>, SetNumber>,
    numbers: usize,
}

impl Distributions {
    pub fn new(commands: &[Command]) -> Distributions {
        let (ids, key, sets) = Default::default();
        let sure = Distribution { updates: vec![0], weights: vec![Weight::SURE], share: None };
        Distributions {
            by_numbers: [(sure.numbers(), DistributionId::SURE)].into_iter().collect(),
            first_alike: vec![DistributionId::SURE],
            known: vec![sure],
            fixed: commands.iter().map(|command| command.is_sure.then_some(DistributionId::SURE)).collect(),
            ids,
            key,
            sets,
            numbers: 0,
        }
    }

    /// How many numbers have been computed since the last fresh start.
    pub fn numbers(&self) -> usize {
        self.numbers
    }

    /// Forgets everything if there is too much.
    pub fn make_room(&mut self, commands: &[Command]) {
        if self.numbers > MEMORY {
            *self = Distributions::new(commands);
        }
    }

    /// The distribution that the command with this number has in `state`.
    #[inline]
    pub fn of(&mut self, number: u32, command: &Command, state: &[u64]) -> Checked<DistributionId> {
        self.fixed[number as usize].map_or_else(|| self.look_up(number, command, state), Ok)
    }

    fn look_up(&mut self, number: u32, command: &Command, state: &[u64]) -> Checked<DistributionId> {
        self.key.clear();
        self.key.push(number.into());
        self.key.extend(command.reads.iter().map(|&(word, bits)| state[word as usize] & bits));
        if let Some(&id) = self.ids.get(&self.key[..]) {
            return Ok(id);
        }
        let id = DistributionId(self.known.len() as u32);
        let distribution = command.distribution(state)?;
        self.first_alike.push(*self.by_numbers.entry(distribution.numbers()).or_insert(id));
        self.known.push(distribution);
        if command.reads.is_empty() {
            self.fixed[number as usize] = Some(id);
        } else {
            self.ids.insert(self.key[..].into(), id);
        }
        self.numbers += self.key.len() + command.updates.len();
        Ok(id)
    }

    /// What stands for the distribution in a recipe. A sure step changes no product, and is left out.
    #[inline]
    pub fn ingredient(&self, id: DistributionId) -> Option<u32> {
        Some(self.first_alike[id.0 as usize].0).filter(|&first| first != DistributionId::SURE.0)
    }

    pub fn set(&self, recipe: &[u32]) -> Option<SetNumber> {
        self.sets.get(recipe).copied()
    }

    pub fn remember_set(&mut self, recipe: &[u32], set: SetNumber) {
        self.numbers += recipe.len();
        self.sets.insert(recipe.into(), set);
    }
}

impl Index<DistributionId> for Distributions {
    type Output = Distribution;
    #[inline]
    fn index(&self, id: DistributionId) -> &Distribution {
        &self.known[id.0 as usize]
    }
}
