//! Where sweeps would take the feedback states if both players kept their moves: partial policy iteration.
//!
//! Each state then deviates from its value by a weighted sum of the deviations of its successors. Most states follow a
//! single other one, or none, so the sums that are left make a small system.

use crate::model::{ChoiceId, StateId};
use crate::solver::problem::Part;
use crate::solver::side::Side;
use crate::solver::sound::{Bellman, Component, Groups};
use crate::solver::tuning::{FOLLOWED_PER_TRANSITION, NEGLIGIBLE_UNITS, SLOW_SWEEPS};

/// A multiple of one node's deviation. A weight of 0 stands for none.
#[derive(Clone, Copy, Debug, Default)]
struct Term {
    node: u32,
    weight: f64,
}

/// The first nodes are the feedback states, as the states before them in a sweep see them.
#[derive(Debug)]
pub struct PartialEvaluation {
    /// In the order of a sweep: a node, and where its terms end.
    sums: Vec<(u32, u32)>,
    terms: Vec<Term>,
    nodes: usize,
    budget: usize,
}

/// The agent's choices in the last sweep, and the values on which the environment picks.
pub struct LastSweep<'a> {
    pub choices: &'a [ChoiceId],
    pub values: &'a [f64],
    pub side: Side,
}

impl PartialEvaluation {
    #[inline(never)]
    pub fn new(
        bellman: &mut Bellman,
        component: &Component,
        feedback: &[StateId],
        moves: LastSweep,
    ) -> PartialEvaluation {
        let (part, groups) = (component.part(), component.collapsed());
        let budget = FOLLOWED_PER_TRANSITION.saturating_mul(part.problem.model.transition_count());
        let mut evaluation = PartialEvaluation { sums: Vec::new(), terms: Vec::new(), nodes: feedback.len(), budget };
        let reached = reached_from(feedback, part, groups, moves.choices);
        let mut deviations = vec![Term::default(); part.inner];
        (0..).zip(feedback).for_each(|(node, &state)| deviations[state] = Term { node, weight: 1.0 });
        let mut passed = 0;
        for state in reached {
            deviations[state] = evaluation.deviation(bellman, component, state, &moves, &deviations);
            if feedback.get(passed) == Some(&state) {
                evaluation.terms.push(deviations[state]);
                evaluation.sums.push((passed as u32, evaluation.terms.len() as u32));
                passed += 1;
            }
        }
        evaluation
    }

    /// The state's deviation, from those of its successors. It gets a node of its own if it needs one.
    // A browser optimises a function only between its calls.
    #[cfg_attr(target_arch = "wasm32", inline(never))]
    fn deviation(
        &mut self,
        bellman: &mut Bellman,
        component: &Component,
        state: StateId,
        &LastSweep { choices, values, side }: &LastSweep,
        deviations: &[Term],
    ) -> Term {
        let (problem, groups, choice) = (&component.part().problem, component.collapsed(), choices[state]);
        let of = |next: StateId| deviations.get(groups.representative(next).index()).copied().unwrap_or_default();
        let (successors, group) = (problem.model.successors(choice), groups.group_of(state));
        let mut scale = problem.discount_of(choice).unwrap_or(1.0);
        // A group's exit is repeated until it leaves.
        let leaves = |next: StateId| group.is_none() || groups.group_of(next) != group;
        match (group, successors) {
            (None, &[only]) => return Term { weight: scale * of(only).weight, ..of(only) },
            (None, _) => _ = bellman.pick(problem, choice, values),
            (Some(group), _) if groups.repeat(bellman, problem, group, choice, values, side).stays => {
                return Term::default();
            }
            _ => {
                scale /= successors.iter().zip(&bellman.witness).filter(|it| leaves(*it.0)).map(|it| it.1).sum::<f64>()
            }
        }
        let start = self.terms.len();
        for (&next, &probability) in successors.iter().zip(&bellman.witness) {
            let term = Term { weight: scale * probability * of(next).weight, ..of(next) };
            match self.terms[start..].last_mut() {
                _ if !(term.weight > 0.0 && leaves(next)) => {}
                Some(last) if last.node == term.node => last.weight += term.weight,
                _ => self.terms.push(term),
            }
        }
        if self.terms.len() <= start + 1 {
            return self.terms.drain(start..).next().unwrap_or_default();
        }
        self.sums.push((self.nodes as u32, self.terms.len() as u32));
        self.nodes += 1;
        Term { node: self.nodes as u32 - 1, weight: 1.0 }
    }

    /// How much further each feedback state goes after these `changes`, and whether they were still as fast as at first
    /// when the budget ran out. A change of `unit(position, distance)` is small for the state that has gone that distance.
    pub fn follow(&self, changes: &[f64], unit: impl Fn(usize, f64) -> f64) -> (Vec<f64>, bool) {
        let mut deviations = changes.to_vec();
        deviations.resize(self.nodes, 0.0);
        let first = self.sweep(changes, &mut deviations, &unit);
        let mut last = first;
        for _ in 1..self.budget / self.terms.len().max(1) {
            if last.is_none() {
                break;
            }
            last = self.sweep(changes, &mut deviations, &unit);
        }
        let distances = changes.iter().zip(deviations).map(|(change, deviation)| deviation - change).collect();
        (distances, first.zip(last).is_some_and(|(first, last)| last > SLOW_SWEEPS.0 * first))
    }

    /// Returns how far the feedback states moved in all, if one of them moved noticeably.
    #[inline(never)]
    fn sweep(&self, changes: &[f64], deviations: &mut [f64], unit: impl Fn(usize, f64) -> f64) -> Option<f64> {
        let (mut start, mut has_moved, mut total) = (0, false, 0.0);
        for &(node, end) in &self.sums {
            let (node, terms) = (node as usize, &self.terms[start..end as usize]);
            let mut sum = terms.iter().fold(0.0, |sum, term| sum + term.weight * deviations[term.node as usize]);
            if let Some(change) = changes.get(node) {
                let moved = (sum + change - deviations[node]).abs();
                has_moved = has_moved || moved > NEGLIGIBLE_UNITS * unit(node, sum);
                (sum, total) = (sum + change, total + moved);
            }
            (deviations[node], start) = (sum, end as usize);
        }
        has_moved.then_some(total)
    }
}

/// The feedback states and all that their values depend on under the `choices`, in their order.
#[inline(never)]
fn reached_from(feedback: &[StateId], part: &Part, groups: &Groups, choices: &[ChoiceId]) -> Vec<StateId> {
    let mut is_reached = vec![false; part.states.len()];
    feedback.iter().for_each(|&state| is_reached[state] = true);
    let mut reached = Vec::new();
    // Every other edge leads to an earlier state.
    for state in (0..part.inner as u32).rev().map(StateId) {
        if is_reached[state] {
            reached.push(state);
            for &next in part.problem.model.successors(choices[state]) {
                is_reached[groups.representative(next)] = true;
            }
        }
    }
    reached.reverse();
    reached
}
