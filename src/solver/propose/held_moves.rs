//! Sweeps of a bias in which both players keep their moves: modified policy iteration (Puterman and Shin, 1978). Such a
//! sweep reads one flat row for each state, and no set.

use super::linear::Chain;
use crate::solver::problem::Part;
use crate::solver::sound::{Bellman, Difference};
use crate::solver::tuning::{DAMPING, FOLLOWED_PER_TRANSITION, LINEAR_ACCURACY};
use crate::uncertainty::range_of;

/// Moves `bias`, to which one update has made these `differences`. Returns whether that at least halved their range.
pub fn sweep_held_moves(part: &Part, bias: &mut [f64], differences: &[Difference]) -> bool {
    let (problem, values) = (&part.problem, part.shunning_exits(bias));
    let (mut bellman, mut chain, mut held) = (Bellman::default(), Chain::default(), 0);
    for &Difference { choice, .. } in differences {
        bellman.pick(problem, choice, &values);
        let successors = problem.model.successors(choice);
        chain.add_state(part.inner, successors.iter().copied().zip(bellman.witness.iter().copied()), 0.0);
        held += successors.len();
    }
    let mut changes: Vec<f64> = differences.iter().map(|difference| difference.bracket.lower).collect();
    let (first, mut fading) = (range_of(&changes).width(), vec![0.0; part.inner]);
    for _ in 0..FOLLOWED_PER_TRANSITION.saturating_mul(problem.model.transition_count() / held) {
        bias.iter_mut().zip(&changes).for_each(|(bias, change)| *bias += DAMPING * (change - changes[0]));
        chain.apply(0.0, &changes, &mut fading);
        changes.iter_mut().zip(&fading).for_each(|(change, fading)| *change -= DAMPING * fading);
        if range_of(&changes).width() <= LINEAR_ACCURACY.0 * first {
            break;
        }
    }
    range_of(&changes).width() <= 0.5 * first
}
