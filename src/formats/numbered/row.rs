//! The transitions of one action, gathered line by line.

use crate::formats::choice::{Choice, SuccessorRewards, average};
use crate::model::{ModelBuilder, StateId};
use crate::sorting::CompactSort;
use crate::uncertainty::{Literal, Shape};

pub struct Entry {
    pub target: u32,
    pub lower: Literal,
    pub upper: Literal,
}

#[derive(Default)]
pub struct Row {
    pub entries: Vec<Entry>,
    /// For the entries by rising target. Adding the row uses them up.
    pub successor_rewards: SuccessorRewards,
    successors: Vec<StateId>,
}

impl Row {
    /// Files of interval models write exact probabilities as intervals with equal ends.
    fn is_exact(&self) -> bool {
        self.entries.iter().all(|entry| entry.lower == entry.upper)
    }

    /// What an exact distribution earns on average, where its successors earn different `rewards`.
    fn exact_average(&self, rewards: &[Literal]) -> Option<Literal> {
        let possible = || self.entries.iter().map(|entry| &entry.upper).zip(rewards).filter(|(p, _)| p.double > 0.0);
        let (_, first) = possible().next()?;
        (self.is_exact() && possible().any(|(_, reward)| reward != first)).then(|| average(possible()))
    }

    /// Adds the entries as a choice of the builder's current state, or says why they make no set.
    pub fn add_to(&mut self, builder: &mut ModelBuilder, action: &str, rewards: &[Literal]) -> Result<(), String> {
        let successor_rewards = std::mem::take(&mut self.successor_rewards);
        self.entries.compact_sort_by_key(|entry| entry.target);
        let average = |(structure, rewards): &(usize, Vec<_>)| Some((*structure, self.exact_average(rewards)?));
        let averages: Vec<_> = successor_rewards.iter().filter_map(average).collect();
        let lower = self.entries.iter().map(|entry| entry.lower.clone()).collect();
        let shape = match self.is_exact() {
            true => Shape::Point { p: lower },
            false => Shape::Interval { lower, upper: self.entries.iter().map(|entry| entry.upper.clone()).collect() },
        };
        self.successors.clear();
        self.successors.extend(self.entries.iter().map(|entry| StateId(entry.target)));
        let (has_repeats, successors) = (!self.successors.is_sorted_by(|a, b| a < b), self.successors[..].into());
        let choice =
            Choice { successors, shape, variant: Default::default(), rewards: rewards.into(), successor_rewards };
        choice.add_to(builder, action, has_repeats)?;
        averages.iter().for_each(|(structure, average)| builder.set_exact_average(*structure, average));
        Ok(())
    }
}
