//! Optimistic value iteration on one component: sweep a little, guess both bounds, and have the core verify them.
//!
//! The work comes in rounds. Once guesses in doubles fail or stop gaining, each round ends with work in higher
//! precision, and is twice as long as the one before. Whichever way suits the model then closes it.

use super::bounded::Iteration;
use super::precise::{Ending, Precise};
use crate::query::Precision;
use crate::solver::goal::Goal;
use crate::solver::propose::{Guess, Guessing, Outcome, Slack};
use crate::solver::report::{EventKind, Status};
use crate::solver::side::Side;
use crate::solver::sound::{Component, Core, Order};
use crate::solver::tuning::{
    EFFORT_AFTER_FAILURE, FIRST_SLACK, PRECISE_SHARE, ROUNDS_IN_DOUBLES, SLACK_CUTS, Tuning, UPDATES_PER_PRECISE_STATE,
};

#[derive(Clone, Debug)]
pub struct Optimistic {
    iteration: Iteration,
    phase: Phase,
    round: u32,
    /// The sweeps that this round may take.
    effort: u64,
    /// The gap at the start of the round.
    gap: f64,
    slack: Slack,
    guessing: Guessing,
    /// Set once doubles have failed.
    precise: Option<Box<Precise>>,
}

#[derive(Clone, Debug)]
enum Phase {
    Sweeping {
        sweeps_left: u64,
    },
    /// The guesses that are still to come stand last first.
    Guessing {
        guess: Box<Guess>,
        to_come: Vec<(Side, Slack)>,
    },
    Precise {
        steps_left: u64,
    },
}

impl Optimistic {
    /// Guesses begin after `patience` sweeps, unless they have no use for those. Their first round tries for `first_aim`.
    pub fn new(
        core: &mut Core,
        component: Component,
        (goal, first_aim): (Goal, Precision),
        tuning: Tuning,
        patience: u64,
    ) -> Optimistic {
        let (guessing, discount) = (Guessing::new(component.part(), &tuning), core.problem().discount());
        let iteration = Iteration::new(component, goal, tuning, patience);
        iteration.announce_collapse(core);
        // The gap that guesses leave is twice their slack for each step of a play.
        let share = discount.map_or(FIRST_SLACK, |discount| FIRST_SLACK.min((1.0 - discount) / 4.0));
        let slack = Slack::of([goal.share, first_aim]).times(share);
        let phase = Phase::Sweeping { sweeps_left: patience };
        let mut optimistic = Optimistic {
            iteration,
            phase,
            round: 0,
            effort: patience,
            gap: f64::INFINITY,
            slack,
            guessing,
            precise: None,
        };
        let is_followed = tuning.is_small(core.problem());
        if !tuning.guesses_in_doubles || !optimistic.iteration.can_close() {
            optimistic.iteration.guess_zeros(core);
            optimistic.raise_precision();
            optimistic.phase = Phase::Precise { steps_left: u64::MAX };
        } else if optimistic.guessing.try_without_sweeps(&optimistic.iteration.component, is_followed) {
            optimistic.start_guessing(core);
        }
        optimistic
    }

    /// About how many updates of a state take as long as the next step.
    pub fn updates_per_step(&self) -> usize {
        let states = self.iteration.component.part().inner;
        if matches!(self.phase, Phase::Precise { .. }) {
            UPDATES_PER_PRECISE_STATE * states.min(self.iteration.tuning.slice)
        } else {
            states
        }
    }

    /// Returns `Converged` once the component has met its goal.
    pub fn step(&mut self, core: &mut Core) -> Status {
        let status = match &mut self.phase {
            Phase::Sweeping { sweeps_left } => {
                *sweeps_left = sweeps_left.saturating_sub(1);
                let goes_on = self.iteration.step(core, Order::InPlace) && *sweeps_left > 0;
                if goes_on || self.iteration.is_refining_gains { Status::Running } else { self.start_guessing(core) }
            }
            Phase::Guessing { .. } => self.guess_and_verify(core),
            Phase::Precise { steps_left } => {
                *steps_left -= 1;
                let (is_last, precise) = (*steps_left == 0, self.precise.as_mut());
                match precise.and_then(|precise| precise.step(core, &mut self.iteration)) {
                    None if !is_last => Status::Running,
                    ending => self.end_round(ending),
                }
            }
        };
        if self.iteration.goal.is_met_by(&self.iteration.component) { Status::Converged } else { status }
    }

    fn start_guessing(&mut self, core: &mut Core) -> Status {
        self.iteration.guess_zeros(core);
        // The converging side comes first, since the SEC candidates for the other one are read from it.
        let first = self.iteration.component.part().problem.converging_side();
        let mut to_come = vec![(first.opposite(), self.slack), (first, self.slack)];
        to_come.extend(self.iteration.coarse_slack().filter(|_| self.round > 0).map(|slack| (Side::Upper, slack)));
        self.next_guess(to_come)
    }

    fn next_guess(&mut self, mut to_come: Vec<(Side, Slack)>) -> Status {
        if let Some((side, slack)) = to_come.pop() {
            let guess = Box::new(self.iteration.guess(&mut self.guessing, side, slack, self.effort));
            self.phase = Phase::Guessing { guess, to_come };
        } else if self.precise.is_some() {
            let steps_per_sweep = self.iteration.component.part().inner.div_ceil(self.iteration.tuning.slice) as u64;
            self.phase = Phase::Precise { steps_left: self.effort.saturating_mul(PRECISE_SHARE * steps_per_sweep) };
        } else {
            return self.end_round(None);
        }
        Status::Running
    }

    fn guess_and_verify(&mut self, core: &mut Core) -> Status {
        let Phase::Guessing { guess, to_come } = &mut self.phase else { return Status::Running };
        let mut outcome = guess.step(&self.iteration.component, &mut self.guessing, core.threads);
        let is_promising = matches!(outcome, Outcome::Promising | Outcome::Settled);
        let kind = match outcome {
            _ if is_promising && self.iteration.offer(core, guess.candidate(&self.guessing)) => EventKind::Verified,
            Outcome::Searching | Outcome::Promising => EventKind::Guessed,
            Outcome::Settled if self.guessing.fall_back() => {
                outcome = Outcome::Searching;
                EventKind::Guessed
            }
            Outcome::Settled | Outcome::GaveUp => EventKind::Rejected,
        };
        core.log.record(kind, Some(guess.side()), self.iteration.component.part().inner_originals());
        if matches!(outcome, Outcome::Searching | Outcome::Promising) {
            return Status::Running;
        }
        let mut to_come = std::mem::take(to_come);
        if kind == EventKind::Rejected {
            // The later guesses build on this one.
            to_come.clear();
            self.raise_precision();
        }
        self.next_guess(to_come)
    }

    fn raise_precision(&mut self) {
        self.effort = self.effort.max(EFFORT_AFTER_FAILURE);
        self.precise.get_or_insert_with(|| Box::new(Precise::new(&self.iteration.component, &self.iteration.tuning)));
    }

    fn end_round(&mut self, ending: Option<Ending>) -> Status {
        let (goal, component) = (self.iteration.goal, &self.iteration.component);
        let gap = goal.own_gap(component);
        let has_halved = gap < 0.5 * std::mem::replace(&mut self.gap, gap);
        match (ending, component.idling_choice()) {
            (Some(Ending::Rounding), _) => return Status::PrecisionLimit,
            // Sweeps go on for as long as they pay.
            (Some(Ending::Unsolved), Some((choice, true))) if !has_halved => return Status::Stalled(choice),
            // A chain too dense to eliminate and too slow to iterate on.
            (Some(Ending::Unsolved), _) if !has_halved => return Status::PrecisionLimit,
            _ => {}
        }
        self.round += 1;
        // The gap that guesses leave is proportional to their slack.
        self.slack = self.slack.times((SLACK_CUTS.1 * goal.share.epsilon / gap).clamp(SLACK_CUTS.0, SLACK_CUTS.1));
        if self.round >= ROUNDS_IN_DOUBLES {
            self.raise_precision();
        }
        self.effort = self.effort.saturating_mul(2);
        self.phase = Phase::Sweeping { sweeps_left: self.effort };
        Status::Running
    }
}
