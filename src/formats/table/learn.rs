//! From counts to sets that all hold the true distributions at once, with a stated confidence.

use std::f64::consts::LN_2;

use rustc_hash::FxHashMap;

use super::clopper_pearson::{self, MAX_OBSERVATIONS};
use crate::formats::input::{Confidence, Sets, Support, TableOptions};
use crate::uncertainty::{Norm, Shape};

#[derive(Debug)]
pub(super) struct Learner {
    confidence: Confidence,
    sets: Sets,
    support: Support,
    /// The share of the chance of error that one interval, or one ball, may use.
    error: f64,
    /// How many such shares there are.
    shares: usize,
    /// By the count and the total, which most successors of a large table share with others.
    intervals: FxHashMap<(u64, u64), (f64, f64)>,
}

impl Learner {
    /// `listed` has, for each observed action, the number of its successors with a row.
    pub fn new(options: &TableOptions, states: usize, listed: impl Iterator<Item = usize>) -> Learner {
        let (confidence, sets) = (options.confidence.unwrap_or_default(), options.sets.unwrap_or_default());
        // Frequencies give nothing to a successor that was not seen.
        let support = options.support.filter(|_| sets != Sets::Point).unwrap_or_default();
        let uncertain = listed.map(|listed| if support == Support::Any { states } else { listed }).filter(|&m| m > 1);
        let shares: f64 = uncertain.map(|m| if sets == Sets::Interval { m as f64 } else { 1.0 }).sum();
        let error = (confidence.error() / shares.max(1.0)).next_down();
        Learner { confidence, sets, support, error, shares: shares as usize, intervals: FxHashMap::default() }
    }

    /// The same, without the intervals that it remembers.
    pub fn afresh(&self) -> Learner {
        Learner { intervals: FxHashMap::default(), ..*self }
    }

    /// The confidence, and the number and name of the things that share it.
    pub fn sharing(&self) -> (Confidence, usize, &'static str) {
        (self.confidence, self.shares, if self.sets == Sets::Interval { "intervals" } else { "balls" })
    }

    /// Whether every state is a possible successor.
    pub fn allows_any(&self) -> bool {
        self.support == Support::Any
    }

    /// Whether only the successors that have a row are possible.
    pub fn allows_only_listed(&self) -> bool {
        self.support == Support::Listed
    }

    /// Whether the sets come with a confidence.
    pub fn is_cautious(&self) -> bool {
        self.sets != Sets::Point
    }

    /// The set for an action with these counts, one for each possible successor; or why there is none.
    pub fn set(&mut self, counts: &[f64]) -> Result<Shape, String> {
        let (all, m): (f64, f64) = (counts.iter().sum(), counts.len() as f64);
        if all > MAX_OBSERVATIONS {
            return Err(format!("its counts add up to more than the limit of {MAX_OBSERVATIONS:e}"));
        }
        let frequencies = || counts.iter().map(|count| count / all).collect();
        Ok(match self.sets {
            _ if counts.len() == 1 => Shape::Point { p: vec![1.0] },
            Sets::Point if all == 0.0 => return Err("it was never observed, so it has no frequencies".into()),
            Sets::Point => Shape::Point { p: frequencies() },
            _ if all == 0.0 => Shape::Interval { lower: vec![0.0; counts.len()], upper: vec![1.0; counts.len()] },
            Sets::Interval => {
                let interval = |&seen: &f64| {
                    let known = self.intervals.entry((seen as u64, all as u64));
                    *known.or_insert_with(|| clopper_pearson::interval(seen, all, self.error))
                };
                let (lower, upper) = counts.iter().map(interval).unzip();
                Shape::Interval { lower, upper }
            }
            Sets::L1 => {
                // Weissman et al. (2003), with ln(2^m − 2) in a form that does not overflow.
                let ln_subsets = m * LN_2 + (-(1.0 - m).exp2()).ln_1p();
                let radius = (2.0 * (ln_subsets - self.error.ln()) / all).sqrt();
                // Covers the rounding of the radius, and of the frequencies.
                let radius = (radius + 16.0 * f64::EPSILON).min(2.0);
                Shape::Ball { norm: Norm::P(1), center: frequencies(), radius, weights: None }
            }
        })
    }

    /// What the sets promise, and under which assumptions.
    pub fn guarantee(&self, are_rewards_averaged: bool) -> String {
        if !self.is_cautious() {
            return "The probabilities are the observed frequencies, so nothing is guaranteed about the system that \
                    was observed."
                .into();
        }
        let between = "lies between the worst and the best case";
        let (claim, successors) = match self.support {
            Support::Listed => (between, " over the successors that the table lists for it"),
            Support::Any => (between, " over the states of the table, with the same reward for each"),
            Support::Unseen => (
                "is no worse than the worst case",
                ", and that no step earns worse than 0 and the table's worst reward",
            ),
        };
        let (which, rewards) = match are_rewards_averaged {
            true => (" of a query without rewards", " Rewards that vary for one transition have no confidence."),
            false => ("", ""),
        };
        format!(
            "With {} confidence the true value{which} {claim}, assuming that each action's outcomes are independent \
             draws from a fixed distribution{successors}. That does not cover collecting data until the bound looks \
             good.{rewards}",
            self.confidence
        )
    }
}
