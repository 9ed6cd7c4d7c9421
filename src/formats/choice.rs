//! Adding a choice as a file lists it. If it names a successor twice, the probabilities add up and the rewards are
//! averaged.

use std::borrow::Cow;

use dashu_ratio::RBig;
use rustc_hash::FxHashMap;

use crate::expression::Number;
use crate::model::{ModelBuilder, StateId, mean_reward};
use crate::uncertainty::{Caps, Literal, Meaning, Norm, Shape, UncertaintyKind, UncertaintySet};

/// For some reward structures, by their position, the whole reward of each successor.
pub(super) type SuccessorRewards = Vec<(usize, Vec<Literal>)>;

/// What a file says of a set beyond its shape.
#[derive(Default)]
pub(super) enum Variant {
    #[default]
    Plain,
    /// The shape is a ball whose radius is a share of each probability.
    Relative,
    /// The shape is an L1 ball without weights.
    Budgeted(Caps<Literal>),
    OverAllStates,
    /// The shape is a ball whose radius is the budget of its state.
    Shared,
}

pub(super) struct Choice<'a> {
    pub successors: Cow<'a, [StateId]>,
    pub shape: Shape<Literal>,
    pub variant: Variant,
    /// One per structure.
    pub rewards: Cow<'a, [Literal]>,
    /// In place of those, where they are given.
    pub successor_rewards: SuccessorRewards,
}

impl Choice<'_> {
    /// Adds it to the builder's current state, or says why it has no set.
    pub fn add_to(mut self, builder: &mut ModelBuilder, action: &str, has_repeats: bool) -> Result<(), String> {
        let averages = if has_repeats { self.add_up()? } else { Vec::new() };
        if let Variant::OverAllStates = self.variant {
            self.add_any_state()?;
            builder.allow_any_state();
        }
        let set = match self.variant {
            Variant::Budgeted(caps) => builder.add_budgeted_set(&self.shape, caps, self.successors.len()),
            Variant::Shared => {
                builder.add_written_set(&self.shape, false, self.successors.len()).map(|it| builder.share_set(it))
            }
            other => builder.add_written_set(&self.shape, matches!(other, Variant::Relative), self.successors.len()),
        };
        let set = set.map_err(|it| it.0)?;
        let action = builder.add_action_name(action);
        builder.add_written_choice(action, set, &self.successors, &self.rewards);
        for (structure, rewards) in self.successor_rewards {
            builder.set_written_successor_rewards(structure, rewards);
        }
        averages.into_iter().for_each(|(structure, hides_loss)| builder.note_average(structure, hides_loss));
        Ok(())
    }

    fn add_any_state(&mut self) -> Result<(), String> {
        // The message on a list of the wrong length should count the successors as they were written.
        UncertaintySet::new(self.shape.doubles(false), self.successors.len()).map_err(|error| error.0)?;
        let (Shape::Ball { norm: Norm::P(1), center, weights: None, .. } | Shape::Contamination { center, .. }) =
            &mut self.shape
        else {
            return Err(UncertaintyKind::OVER_ALL_STATES.into());
        };
        self.successor_rewards.iter_mut().for_each(|(_, rewards)| rewards.push(mean_reward(center, rewards)));
        center.push(Literal::default());
        self.successors.to_mut().push(StateId::ANY);
        Ok(())
    }

    /// Leaves each successor once. A set that has a centre goes around the sums. Returns the structure of each reward
    /// that has become an average, and whether a negative one went into it.
    fn add_up(&mut self) -> Result<Vec<(usize, bool)>, String> {
        let Choice { successors, shape, successor_rewards, variant, .. } = self;
        if let Variant::Budgeted(Caps::Between { .. }) = variant {
            return Err("a successor is listed twice, but the intervals of a budgeted set do not add up".into());
        }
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

/// The distribution that is equally far along every interval, or why the intervals have none.
pub(super) fn middle(lower: &[Literal], upper: &[Literal]) -> Result<Vec<Literal>, String> {
    let intervals = Shape::Interval { lower: lower.to_vec(), upper: upper.to_vec() };
    UncertaintySet::new(intervals.doubles(false), lower.len()).map_err(|error| error.0)?;
    let [least, most] =
        [lower, upper].map(|all| all.iter().map(|it| it.fraction().clamp(RBig::ZERO, RBig::ONE)).collect::<Vec<_>>());
    let [floor, ceiling] = [&least, &most].map(|all| all.iter().fold(RBig::ZERO, |sum, it| sum + it));
    let share = if ceiling > floor { (RBig::ONE - &floor) / (ceiling - &floor) } else { RBig::ZERO };
    let share = share.clamp(RBig::ZERO, RBig::ONE);
    let unknown = lower.iter().chain(upper).find(|it| it.meaning == Meaning::Unknown);
    let along =
        |(least, most): (&RBig, &RBig)| Literal::computed(&(least + (most - least) * &share), unknown.into_iter());
    Ok(least.iter().zip(&most).map(along).collect())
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
