//! A successor that is named twice: its probabilities add up, and its rewards are averaged.

use rustc_hash::FxHashMap;

use crate::expression::Number;
use crate::model::StateId;
use crate::uncertainty::{Literal, Shape, UncertaintySet};

/// For some reward structures, by their position, the whole reward of each successor.
pub(super) type SuccessorRewards = Vec<(usize, Vec<Literal>)>;

/// The distinct successors and the set over them, or why there is none. A set that has a centre goes around the sums.
/// The `rewards` become those of the distinct successors.
pub(super) fn add_up(
    successors: &[StateId],
    mut shape: Shape<Literal>,
    rewards: &mut SuccessorRewards,
) -> Result<(Vec<StateId>, Shape<Literal>), String> {
    // A sum would hide a negative entry, or a list of the wrong length.
    UncertaintySet::new(shape.doubles(false), successors.len()).map_err(|error| error.0)?;
    let rows: Vec<&mut Vec<Literal>> = match &mut shape {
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
    for (_, rewards) in rewards {
        *rewards = mentions.iter().map(|mentions| average(rewards, mentions, &rows)).collect::<Result<_, _>>()?;
    }
    for row in rows {
        let sum = |mentions: &Vec<usize>| match mentions[..] {
            [only] => row[only].clone(),
            _ => sum(mentions.iter().map(|&written| &row[written]).filter(|p| p.double > 0.0).map(Number::from)).into(),
        };
        *row = mentions.iter().map(sum).collect();
    }
    Ok((distinct, shape))
}

fn sum(numbers: impl Iterator<Item = Number>) -> Number {
    numbers.fold(Number::ZERO, |sum, number| sum + number)
}

/// The reward of the successor that has these `mentions`. Their weights must be the same in all `rows`.
fn average(rewards: &[Literal], mentions: &[usize], rows: &[&mut Vec<Literal>]) -> Result<Literal, String> {
    let possible = || mentions.iter().copied().filter(|&written| rows.iter().any(|row| row[written].double > 0.0));
    let first = &rewards[possible().next().unwrap_or(mentions[0])];
    if possible().all(|written| rewards[written] == *first) {
        return Ok(first.clone());
    }
    if possible().any(|written| rows.iter().any(|row| row[written] != rows[0][written])) {
        return Err("a successor is listed twice with different rewards, which needs exact probabilities".into());
    }
    let weight = |written: usize| Number::from(&rows[0][written]);
    Ok((sum(possible().map(|at| weight(at) * Number::from(&rewards[at]))) / sum(possible().map(weight))).into())
}
