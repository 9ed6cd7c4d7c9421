//! Guessing by sweeps alone, in a part that has few edges which close a cycle.
//!
//! A sweep in place depends on the one before only through the *feedback* states, to which those edges lead. So only
//! they need a slack, and only their changes need watching. Every other state is exactly its own update.
//! Between sweeps, a [`PartialEvaluation`] takes the feedback states further.

use std::ops::Range;

use super::estimate::Estimates;
use super::partial_evaluation::{LastSweep, PartialEvaluation};
use super::slack::Slack;
use crate::model::{ChoiceId, StateId};
use crate::solver::side::Side;
use crate::solver::sound::{Bellman, Component, Groups};
use crate::solver::tuning::{FEEDBACK_SLACK, FREE_SWEEPS, SLOW_SWEEPS, SWEEPS_PER_HALVING, TRANSITIONS_PER_BACK_EDGE};
use crate::work::STATES_AT_ONCE;

#[derive(Clone, Debug)]
pub struct Feedback {
    /// In their order, each standing for its group.
    states: Vec<StateId>,
    /// Whether the next sweep leaves their values alone, so that its result can be a candidate.
    holds: bool,
    /// Estimates serve until such a sweep fails, as it does if the rounding along a path outweighs the slack.
    is_rough: bool,
    /// The least change so far, in slacks.
    least_change: f64,
    sweeps_left: f64,
    /// How many times in a row following the moves has found no end. Plays then go round too often for sweeps.
    slow_sweeps: u32,
}

/// What is to be done after a sweep.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Advice {
    GoOn,
    /// No update would move a value outward.
    Offer,
    GiveUp,
}

impl Feedback {
    /// `None` if too many edges close a cycle.
    pub fn new(component: &Component) -> Option<Feedback> {
        let (part, groups) = (component.part(), component.collapsed());
        let model = &part.problem.model;
        let mut edges_left = model.transition_count() / TRANSITIONS_PER_BACK_EDGE;
        let mut is_feedback = vec![false; part.inner];
        for state in part.inner_states() {
            let own = groups.representative(state);
            for next in model.all_successors(state).iter().map(|&next| groups.representative(next)) {
                // A group's update does not read the group.
                if next.index() < part.inner && (next > own || next == own && groups.group_of(own).is_none()) {
                    edges_left = edges_left.checked_sub(1)?;
                    is_feedback[next] = true;
                }
            }
        }
        let states = part.inner_states().filter(|&state| is_feedback[state]).collect();
        Some(Feedback {
            states,
            holds: false,
            is_rough: true,
            least_change: f64::INFINITY,
            sweeps_left: FREE_SWEEPS,
            slow_sweeps: 0,
        })
    }

    /// For a new guess.
    pub fn restart(&mut self) {
        (self.holds, self.least_change, self.sweeps_left) = (false, f64::INFINITY, FREE_SWEEPS);
    }

    /// Sweeps `values` once, and notes each state's best choice.
    pub fn step(
        &mut self,
        bellman: &mut Bellman,
        component: &Component,
        (values, choices): (&mut [f64], &mut [ChoiceId]),
        side: Side,
        slack: Slack,
    ) -> Advice {
        let (part, groups) = (component.part(), component.collapsed());
        let problem = &part.problem;
        let mut sweep = Sweep::new(self, groups, values, side, slack);
        let mut estimates = Estimates::new(bellman, problem, side);
        let is_rough = self.is_rough && !self.holds;
        // On the agent's own side any choice makes a bound, and the last ones are as good as the best.
        let keeps_choices = self.holds && side.inward() == problem.agent;
        for first in (0..part.inner).step_by(STATES_AT_ONCE) {
            let states = first..part.inner.min(first + STATES_AT_ONCE);
            match is_rough {
                true => sweep.over(states, choices, |state, _, values| estimates.node(groups, state, true, values)),
                false => sweep.over(states, choices, |state, choice, values| match groups.group_of(state) {
                    None if keeps_choices => (choice, estimates.bellman.choice(problem, choice, values, side)),
                    _ => groups.update(estimates.bellman, problem, state, values, side),
                }),
            }
        }
        let Sweep { largest, is_inward, .. } = sweep;
        if !largest.is_finite() {
            return Advice::GiveUp;
        }
        if self.holds && is_inward {
            return Advice::Offer;
        }
        if is_rough && largest > 1.0 {
            let is_slow = sweep.follow(bellman, component, choices);
            self.slow_sweeps = if is_slow { self.slow_sweeps + 1 } else { 0 };
        }
        if self.least_change.is_finite() {
            self.sweeps_left += SWEEPS_PER_HALVING * (self.least_change / largest.max(0.5)).log2().max(0.0) - 1.0;
        }
        self.least_change = self.least_change.min(largest.max(0.5));
        self.is_rough &= !self.holds;
        self.holds = !self.holds && largest <= 1.0;
        if self.sweeps_left < 0.0 || self.slow_sweeps >= SLOW_SWEEPS.1 { Advice::GiveUp } else { Advice::GoOn }
    }
}

struct Sweep<'a> {
    feedback: &'a [StateId],
    holds: bool,
    groups: &'a Groups,
    values: &'a mut [f64],
    side: Side,
    slack: Slack,
    /// Of the feedback states that have been passed.
    changes: Vec<f64>,
    /// The largest of them, in slacks. It is infinite if a value is not finite.
    largest: f64,
    /// Whether no update of theirs, less its slack, moved a value outward.
    is_inward: bool,
}

impl<'a> Sweep<'a> {
    fn new(of: &'a Feedback, groups: &'a Groups, values: &'a mut [f64], side: Side, slack: Slack) -> Sweep<'a> {
        let (feedback, holds, changes) = (&of.states, of.holds, Vec::with_capacity(of.states.len()));
        Sweep { feedback, holds, groups, values, side, slack, changes, largest: 0.0, is_inward: true }
    }

    /// Updates the next `states`. An update is given the state's last choice, and returns the new one.
    #[inline(never)]
    fn over(
        &mut self,
        states: Range<usize>,
        choices: &mut [ChoiceId],
        mut update: impl FnMut(StateId, ChoiceId, &[f64]) -> (ChoiceId, f64),
    ) {
        let groups = self.groups;
        for state in states.map(|state| StateId(state as u32)) {
            let members = groups.updated_with(&state);
            if members.is_empty() {
                continue;
            }
            let mut updated;
            (choices[state], updated) = update(state, choices[state], self.values);
            if self.feedback.get(self.changes.len()) == Some(&state) {
                updated = self.pass(self.values[state], updated);
            }
            members.iter().for_each(|&member| self.values[member] = updated);
        }
    }

    /// Notes the update of a feedback state, and returns its new value.
    #[inline(always)]
    fn pass(&mut self, before: f64, updated: f64) -> f64 {
        let slack = self.slack_at(updated.abs().max(before.abs()));
        self.is_inward &= !self.side.inward().prefers(before, updated);
        let change = self.side.outward(updated, slack) - before;
        self.largest = if change.is_finite() { self.largest.max(change.abs() / slack) } else { f64::INFINITY };
        self.changes.push(change);
        if self.holds || !change.is_finite() { before } else { self.side.outward(updated, slack) }
    }

    #[inline(always)]
    fn slack_at(&self, size: f64) -> f64 {
        FEEDBACK_SLACK * self.slack.at(size) + 16.0 * f64::EPSILON * size + 1e-300
    }

    /// Takes the feedback states towards what the `choices` earn. Returns whether that is still far.
    fn follow(&mut self, bellman: &mut Bellman, component: &Component, choices: &[ChoiceId]) -> bool {
        let moves = LastSweep { choices, values: self.values, side: self.side };
        let unit =
            |position: usize, distance: f64| self.slack_at((self.values[self.feedback[position]] + distance).abs());
        let (distances, is_slow) =
            PartialEvaluation::new(bellman, component, self.feedback, moves).follow(&self.changes, unit);
        for (state, distance) in self.feedback.iter().zip(distances).filter(|(_, distance)| distance.is_finite()) {
            self.groups.updated_with(state).iter().for_each(|&member| self.values[member] += distance);
        }
        is_slow
    }
}
