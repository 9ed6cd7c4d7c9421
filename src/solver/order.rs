//! The order in which sweeps carry values furthest.

use super::problem::Part;
use super::side::Side;
use super::tuning::TRANSITIONS_PER_BACK_EDGE;
use crate::graph::Spread;
use crate::model::StateId;

/// The part's open states. The bounds are those of the whole problem.
pub fn order_for_sweeps(part: &Part, spread: &Spread, lower: &[f64], upper: &[f64]) -> Vec<StateId> {
    let open: Vec<bool> = part.inner_originals().map(|state| lower[state] < upper[state]).collect();
    let is_open = |state: StateId| open.get(state.index()) == Some(&true);
    let model = &part.problem.model;
    let converging = if part.problem.converging_side() == Side::Lower { lower } else { upper };
    let is_informative = |state: StateId| converging[part.states[state]] != part.problem.idle_value();
    let goals = model.states().filter(|&state| !is_open(state) && is_informative(state));
    // Depth-first order suits a part with few edges that close a cycle, as values cross it in one sweep.
    let goes_back =
        |state: StateId| model.all_successors(state).iter().filter(|&&next| (next > state) & is_open(next)).count();
    let back_edges = || part.inner_states().filter(|&state| is_open(state)).map(goes_back).sum::<usize>();
    let open_states = part.inner_states().filter(|&state| is_open(state));
    if back_edges() * TRANSITIONS_PER_BACK_EDGE < model.transition_count() {
        return open_states.collect();
    }
    if goals.clone().next().is_some() {
        return spread.predecessors().nearest_first(goals, is_open);
    }
    // With no goal, the model's own order keeps neighbours near each other, in a chain's factors and in memory.
    let mut keys: Vec<u64> = open_states.map(|it| u64::from(!part.states[it].0) << 32 | u64::from(it.0)).collect();
    keys.sort_unstable();
    keys.into_iter().map(|key| StateId(key as u32)).collect()
}
