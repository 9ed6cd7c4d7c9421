//! The guess that a bound is exactly 0, which sweeps only approach and a relative precision needs.

use crate::graph::Spread;
use crate::model::StateId;
use crate::solver::side::Side;
use crate::solver::sound::{Bellman, Component};

/// The bound with 0 wherever an update keeps that, if there is such a state. It is tried where the other bound is 0,
/// and with `is_eager` wherever 0 lies between the two.
pub fn zero_candidate(component: &Component, side: Side, is_eager: bool) -> Option<Vec<f64>> {
    let (part, bounds, groups) = (component.part(), component.bounds(), component.collapsed());
    let may_be_zero = |&state: &StateId| {
        let other = bounds[side.opposite()][state];
        side.inward().prefers(0.0, bounds[side][state])
            && (other == 0.0 || is_eager && side.inward().prefers(other, 0.0))
    };
    let guessed: Vec<StateId> = part.inner_states().filter(may_be_zero).collect();
    guessed.first()?;
    let (mut values, bellman) = (bounds[side].to_vec(), &mut Bellman::default());
    guessed.iter().for_each(|&state| values[state] = 0.0);
    let (problem, spread) = (&part.problem, Spread::new(&part.problem.model));
    let mut keeps_zero = |node: StateId, values: &[f64]| {
        if groups.group_of(node).is_some() {
            return !side.inward().prefers(0.0, groups.update(bellman, problem, node, values, side).1);
        }
        let keeps = |choice| !side.inward().prefers(0.0, bellman.choice(problem, choice, values, side));
        problem.player(side.inward()).choice(&problem.model, node, keeps).is_some()
    };
    let mut doubted: Vec<StateId> = guessed.iter().map(|&state| groups.representative(state)).collect();
    let (mut zeros, mut failed) = (guessed.len(), Vec::new());
    while !doubted.is_empty() {
        doubted.sort_unstable();
        doubted.dedup();
        for node in doubted.drain(..) {
            if values[node] != bounds[side][node] && !keeps_zero(node, &values) {
                for &member in groups.updated_with(&node) {
                    zeros -= usize::from(values[member] != bounds[side][member]);
                    values[member] = bounds[side][member];
                    failed.push(member);
                }
            }
        }
        if zeros == 0 {
            return None;
        }
        let sources = failed.drain(..).flat_map(|state| spread.predecessors().of(state));
        doubted.extend(sources.map(|&source| groups.representative(source)));
    }
    Some(values)
}
