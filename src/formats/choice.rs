//! Adding a choice as a file lists it. If it names a successor twice, the probabilities add up and the rewards are
//! averaged.

use std::borrow::Cow;

use rustc_hash::FxHashMap;

use crate::expression::Number;
use crate::model::{ModelBuilder, StateId};
use crate::uncertainty::{Literal, Shape, UncertaintySet};

/// For some reward structures, by their position, the whole reward of each successor.
pub(super) type SuccessorRewards = Vec<(usize, Vec<Literal>)>;

pub(super) struct Choice<'a> {
    pub successors: Cow<'a, [StateId]>,
    pub shape: Shape<Literal>,
    /// Whether the shape is a ball whose radius is a share of each probability.
    pub is_relative: bool,
    /// One per structure.
    pub rewards: Cow<'a, [Literal]>,
    /// In place of those, where they are given.
    pub successor_rewards: SuccessorRewards,
}

impl Choice<'_> {
    /// Adds it to the builder's current state, or says why it has no set.
    pub fn add_to(mut self, builder: &mut ModelBuilder, action: &str, has_repeats: bool) -> Result<(), String> {
        let averages = if has_repeats { self.add_up()? } else { Vec::new() };
        let set = builder.add_written_set(&self.shape, self.is_relative, self.successors.len()).map_err(|it| it.0)?;
        let action = builder.add_action_name(action);
        builder.add_written_choice(action, set, &self.successors, &self.rewards);
        for (structure, rewards) in self.successor_rewards {
            builder.set_written_successor_rewards(structure, rewards);
        }
        averages.into_iter().for_each(|(structure, hides_loss)| builder.note_average(structure, hides_loss));
        Ok(())
    }

    /// Leaves each successor once. A set that has a centre goes around the sums. Returns the structure of each reward
    /// that has become an average, and whether a negative one went into it.
    fn add_up(&mut self) -> Result<Vec<(usize, bool)>, String> {
        let Choice { successors, shape, successor_rewards, .. } = self;
        // A sum would hide a negative entry, or a list of the wrong length.
        UncertaintySet::new(shape.doubles(false), successors.len()).map_err(|error| error.0)?;
        let rows: Vec<&mut Vec<Literal>> = match shape {
            Shape::Point { p: center }
            | Shape::Ball { center, weights: None, .. }
            | Shape::Contamination { center, .. }
            | Shape::Kl { center, .. }
            | Shape::Chi2 { center, .. } => vec![center],
            Shape::Interval { lower, upper } => vec![lower, upper],
            Shape::Vertices { points } => points.iter_mut().collect(),
            Shape::Halfspaces { .. } | Shape::Ball { .. } | Shape::Wasserstein { .. } => {
                return Err("a successor is listed twice, but constraints, weights and costs do not add up".into());
            }
        };
        let (mut distinct, mut mentions, mut positions) = (Vec::new(), Vec::<Vec<usize>>::new(), FxHashMap::default());
        for (written, &successor) in successors.iter().enumerate() {
            let position = *positions.entry(successor).or_insert_with(|| {
                distinct.push(successor);
                mentions.push(Vec::new());
                distinct.len() - 1
            });
            mentions[position].push(written);
        }
        let mut averages = Vec::new();
        for (structure, rewards) in successor_rewards {
            let reward = |mentions: &Vec<usize>| {
                let possible = || mentions.iter().copied().filter(|&at| rows.iter().any(|row| row[at].double > 0.0));
                let first = &rewards[possible().next().unwrap_or(mentions[0])];
                if possible().all(|at| rewards[at] == *first) {
                    return Ok(first.clone());
                }
                if possible().any(|at| rows.iter().any(|row| row[at] != rows[0][at])) {
                    return Err("a successor is listed twice with different rewards, which needs exact probabilities");
                }
                averages.push((*structure, possible().any(|at| rewards[at].double < 0.0)));
                Ok(average(possible().map(|at| (&rows[0][at], &rewards[at]))))
            };
            *rewards = mentions.iter().map(reward).collect::<Result<_, _>>()?;
        }
        for row in rows {
            let sum = |mentions: &Vec<usize>| match mentions[..] {
                [only] => row[only].clone(),
                _ => sum(mentions.iter().map(|&written| &row[written]).filter(|p| p.double > 0.0).map(Number::from))
                    .into(),
            };
            *row = mentions.iter().map(sum).collect();
        }
        *successors = distinct.into();
        Ok(averages)
    }
}

fn sum(numbers: impl Iterator<Item = Number>) -> Number {
    numbers.fold(Number::ZERO, |sum, number| sum + number)
}

/// The average of some rewards, each after its weight.
pub(super) fn average<'a>(terms: impl Iterator<Item = (&'a Literal, &'a Literal)>) -> Literal {
    let (total, mass) = terms.fold((Number::ZERO, Number::ZERO), |(total, mass), (weight, reward)| {
        let weight = Number::from(weight);
        (total + weight * Number::from(reward), mass + weight)
    });
    (total / mass).into()
}
