//! A pick of the reader's own, beside the environment's.

use serde::{Deserialize, Serialize};

use super::Views;
use super::play::{expectation, worths};
use crate::editing::noted_pick;
use crate::inspect::Failure;
use crate::solver::{ActionUpdate, Side};
use crate::uncertainty::{Aim, Scratch, UncertaintySet};

/// A point with a coordinate beyond this is a mistake in the text, and no pick.
const FARTHEST: f64 = 1e3;
const MAX_ROUNDS: usize = 400;
/// The square of a distance that no picture shows.
const UNSEEN: f64 = 1e-16;
/// A pick is as good as the best if it comes within this share of what the set allows.
const NEAR_ENOUGH: f64 = 1e-3;

/// Which pick to try.
#[derive(Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct PickRequest {
    state: u32,
    /// The action's name.
    action: String,
    side: Side,
    /// A point, which may lie outside the set. If it is absent, the one that the model's text notes.
    #[cfg_attr(target_arch = "wasm32", tsify(optional))]
    wanted: Option<Vec<f64>>,
}

/// A member of an action's set, and what the action is worth with it.
#[derive(Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "camelCase")]
pub struct TriedPick {
    distribution: Vec<f64>,
    value: f64,
    /// Whether the environment has no pick that is noticeably better.
    is_best: bool,
}

impl Views<'_> {
    /// `None` if no point is wanted or noted in `text`, or if it does not suit the action.
    pub(in crate::inspect) fn try_pick(&self, request: PickRequest, text: &str) -> Result<Option<TriedPick>, Failure> {
        let (model, state) = (self.solver.model(), self.timeline.state(request.state)?);
        let Some(wanted) = request.wanted.or_else(|| noted_pick(text, &model.state_name(state), &request.action))
        else {
            return Ok(None);
        };
        let play = self.play();
        let worked = play.worked(state, request.side);
        let suits = |action: &ActionUpdate| {
            model.action_name(action.choice) == request.action && action.distribution.len() == wanted.len()
        };
        let position =
            worked.update.actions.iter().position(suits).filter(|_| wanted.iter().all(|p| p.abs() <= FARTHEST));
        // No pick is the best by itself where actions share a budget.
        let Some(position) = position.filter(|_| worked.shares.is_none()) else { return Ok(None) };

        let action = &worked.update.actions[position];
        let worths = worths(action, play.rewards(worked.is_over_bias(position)), worked.update.discount);
        let distribution = nearest_member(model.set(action.choice), &wanted);
        let (value, best) = (expectation(&distribution, &worths), expectation(&action.distribution, &worths));
        let spread = spread(model.set(action.choice), &worths);
        let slack = NEAR_ENOUGH * spread + 1e-9 * best.abs().min(value.abs());
        Ok(Some(TriedPick { distribution, value, is_best: value == best || (value - best).abs() < slack }))
    }
}

/// How far apart the best and the worst member are, or 0 if a worth is infinite.
fn spread(set: &UncertaintySet, worths: &[f64]) -> f64 {
    let end = |aim| set.optimise(worths, aim, &mut Scratch::default()).lower;
    if worths.iter().all(|worth| worth.is_finite()) { end(Aim::Max) - end(Aim::Min) } else { 0.0 }
}

/// By pairwise Frank–Wolfe steps, which need only the set's optimiser. The result is a mixture of members, so it lies
/// in the set however early the search ends.
fn nearest_member(set: &UncertaintySet, wanted: &[f64]) -> Vec<f64> {
    let dot = |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(a, b)| a * b).sum::<f64>();
    let less = |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(a, b)| a - b).collect::<Vec<_>>();
    let (mut point, mut scratch) = (set.middle(), Scratch::default());
    let mut mixture = vec![(1.0, point.clone())];
    for _ in 0..MAX_ROUNDS {
        let (gradient, mut toward) = (less(&point, wanted), vec![0.0; point.len()]);
        set.pick(&gradient, Aim::Min, &mut scratch, &mut toward);
        let away = mixture.iter_mut().max_by(|a, b| dot(&gradient, &a.1).total_cmp(&dot(&gradient, &b.1)));
        let Some((weight, away)) = away else { break };
        let direction = less(&toward, away);
        let descent = -dot(&gradient, &direction);
        if descent <= UNSEEN {
            break;
        }
        let moved = (descent / dot(&direction, &direction)).min(*weight);
        *weight -= moved;
        point.iter_mut().zip(&direction).for_each(|(p, along)| *p += moved * along);
        mixture.retain(|(weight, _)| *weight > 0.0);
        match mixture.iter_mut().find(|(_, member)| *member == toward) {
            Some((weight, _)) => *weight += moved,
            None => mixture.push((moved, toward)),
        }
    }
    // Summed afresh, so that a probability which all the members leave at 0 is 0.
    (0..point.len()).map(|at| mixture.iter().map(|(weight, member)| weight * member[at]).sum()).collect()
}
