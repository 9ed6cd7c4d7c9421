//! The paper's Algorithms 2 and 3: bounded value iteration, from below and from above.

use super::long_run_average::Gains;
use crate::model::StateId;
use crate::query::Precision;
use crate::solver::goal::Goal;
use crate::solver::problem::Payoff;
use crate::solver::propose::{Guess, Guessing, Outcome, Slack, sec_candidates, zero_candidate};
use crate::solver::report::{EventKind, Status};
use crate::solver::side::Side;
use crate::solver::sound::{Candidate, Component, Core, Order, SecCandidates};
use crate::solver::tuning::{
    STEPS_BEFORE_START, STEPS_PER_EXIT, SWEEPS_BEFORE_DISCOUNTING, SWEEPS_BEFORE_ZEROS, SWEEPS_PER_SEC_SEARCH, Tuning,
};

/// One pass of Algorithm 2's loop: the Bellman update of both bounds. Returns whether either moved.
fn update(core: &mut Core, component: &mut Component, order: Order) -> bool {
    let lower_rose = component.sweep(core, Side::Lower, order);
    let upper_fell = component.sweep(core, Side::Upper, order);
    core.log.record(EventKind::Swept, None, component.part().inner_originals());
    lower_rose || upper_fell
}

/// Value iteration on one component.
#[derive(Clone, Debug)]
pub struct Iteration {
    pub component: Component,
    pub goal: Goal,
    pub tuning: Tuning,
    /// Whether the last pass narrowed a gain.
    pub is_refining_gains: bool,
    gains: Gains,
    secs: SecCandidates,
    sweeps: u64,
}

impl Iteration {
    /// Discounting helps the gains of a long-run average after `patience` sweeps.
    pub fn new(component: Component, goal: Goal, tuning: Tuning, patience: u64) -> Iteration {
        let gains = Gains::new(&component, patience);
        Iteration {
            component,
            goal,
            tuning,
            is_refining_gains: false,
            gains,
            secs: SecCandidates::default(),
            sweeps: 0,
        }
    }

    pub fn announce_collapse(&self, core: &mut Core) {
        for members in self.component.collapsed().members().iter() {
            core.log.record(EventKind::Collapsed, None, self.component.part().originals(members));
        }
    }

    /// One pass of the algorithm that suits the component. Returns whether another can achieve anything.
    pub fn step(&mut self, core: &mut Core, order: Order) -> bool {
        self.sweeps += 1;
        match self.component.part().problem.payoff {
            Payoff::Average => self.update_with_gains(core, order),
            _ if self.component.is_contested() => self.update_and_deflate(core, order),
            _ => update(core, &mut self.component, order),
        }
    }

    /// One pass of Algorithm 3's loop, for supports that can change.
    fn update_and_deflate(&mut self, core: &mut Core, order: Order) -> bool {
        let has_moved = update(core, &mut self.component, order);
        let is_textbook = order == Order::Synchronous && self.component.part().inner <= self.tuning.small_model;
        if is_textbook || !has_moved || self.sweeps % SWEEPS_PER_SEC_SEARCH == 1 {
            // Infer the opponent's policy from the bound that converges, and find the SEC candidates under it.
            self.secs = self.sec_candidates();
        }
        let has_deflated = self.component.deflate(core, &self.secs);
        has_moved || has_deflated
    }

    /// One pass for a long-run average: Algorithm 2, where staying in a collapsed end component earns its gain.
    fn update_with_gains(&mut self, core: &mut Core, order: Order) -> bool {
        self.is_refining_gains = self.gains.refine(core, &mut self.component, &self.goal, &self.tuning);
        // Handing a gain to the states, with the moves that earn it, costs several times as much as narrowing it.
        let is_due = self.sweeps > SWEEPS_BEFORE_DISCOUNTING && self.sweeps.is_power_of_two();
        let is_followed = order == Order::Synchronous || self.component.part().inner <= self.tuning.small_model;
        let waits = self.is_refining_gains && !is_due && !is_followed;
        waits || update(core, &mut self.component, order) || self.is_refining_gains
    }

    fn sec_candidates(&self) -> SecCandidates {
        let part = self.component.part();
        sec_candidates(part, &self.tuning.proposal(&self.component.bounds()[part.problem.converging_side()]))
    }

    pub fn guess(&self, guessing: &mut Guessing, side: Side, slack: Slack, sweeps: u64) -> Guess {
        let can_stick = self.component.is_contested() && side != self.component.part().problem.converging_side();
        Guess::new(&self.component, guessing, side, can_stick.then(|| self.sec_candidates()), slack, sweeps)
    }

    /// Where idling can suit either player, nothing in doubles bounds an end component that the environment can split.
    pub fn can_close(&self) -> bool {
        !(self.component.part().problem.idling_cuts_both_ways() && self.component.is_contested())
    }

    /// For the objectives whose zeros the graph does not find.
    pub fn guess_zeros(&mut self, core: &mut Core) {
        let problem = &self.component.part().problem;
        if problem.has_losses || matches!(problem.payoff, Payoff::Average | Payoff::Discounted(_)) {
            for side in Side::BOTH {
                if let Some(values) = zero_candidate(&self.component, side, self.goal.share.relative) {
                    self.offer(
                        core,
                        Candidate { side, values: &values, groups: None, choices: &[], last_picks: Vec::new() },
                    );
                }
            }
        }
    }

    /// Hands a candidate to the core. Returns whether it is a bound.
    pub fn offer(&mut self, core: &mut Core, candidate: Candidate) -> bool {
        let values = &self.tuning.proposal(candidate.values);
        self.component.verify(core, Candidate { values, ..candidate }, self.tuning.block_size())
    }

    /// While some upper bound is infinite: a slack so large that its guess is easy to find. It charges each step the
    /// largest reward once more, where the paper's bound from the smallest probability would overflow.
    pub fn coarse_slack(&self) -> Option<Slack> {
        let part = self.component.part();
        let (inner, outer) = self.component.bounds().upper.split_at(part.inner);
        inner.contains(&f64::INFINITY).then(|| {
            let largest_exit =
                outer.iter().map(|value| value.abs()).filter(|size| size.is_finite()).fold(0.0, f64::max);
            let rewards = part.problem.reward_range();
            Slack { absolute: rewards.upper.max(-rewards.lower).max(largest_exit / STEPS_PER_EXIT), relative: 0.0 }
        })
    }
}

/// The whole model as one component, with synchronous sweeps.
#[derive(Clone, Debug)]
pub struct Bounded {
    iteration: Iteration,
    /// The search for the first finite upper bound.
    init: Option<(Guess, Guessing)>,
    treats_end_components: bool,
}

impl Bounded {
    /// The paper's COLLAPSE and INIT. `None` if the graph decides every state.
    pub fn new(core: &mut Core, precision: Precision, treats_end_components: bool, tuning: Tuning) -> Option<Bounded> {
        let states: Vec<StateId> = core.problem().model.states().collect();
        let component = core.component(&states)?;
        let goal = Goal::new(&component, precision, 1.0);
        let iteration = Iteration::new(component, goal, tuning, u64::MAX);
        if treats_end_components {
            iteration.announce_collapse(core);
        }
        let init = iteration.coarse_slack().map(|slack| {
            let mut guessing = Guessing::new(iteration.component.part(), &tuning);
            (iteration.guess(&mut guessing, Side::Upper, slack, STEPS_BEFORE_START), guessing)
        });
        let mut bounded = Bounded { iteration, init, treats_end_components };
        // A large model's search is part of the run, where it can be paused.
        while bounded.init.is_some() && tuning.is_small(core.problem()) {
            bounded.bound_above(core);
        }
        Some(bounded)
    }

    fn bound_above(&mut self, core: &mut Core) {
        let Some((guess, guessing)) = &mut self.init else { return };
        let outcome = guess.step(&self.iteration.component, guessing, core.threads);
        if matches!(outcome, Outcome::Promising | Outcome::Settled) {
            self.iteration.offer(core, guess.candidate(guessing));
        }
        if matches!(outcome, Outcome::Settled | Outcome::GaveUp) {
            self.init = None;
            let states = self.iteration.component.part().inner_originals();
            core.log.record(EventKind::BoundedAbove, Some(Side::Upper), states.filter(|_| outcome == Outcome::Settled));
        }
    }

    /// Returns whether another step can achieve anything.
    pub fn step(&mut self, core: &mut Core) -> bool {
        if self.init.is_some() {
            self.bound_above(core);
            core.log.record(EventKind::Guessed, Some(Side::Upper), self.iteration.component.part().inner_originals());
            return true;
        }
        let iteration = &mut self.iteration;
        if !self.treats_end_components {
            iteration.component.uncollapse();
            return update(core, &mut iteration.component, Order::Synchronous);
        }
        let has_moved = iteration.step(core, Order::Synchronous);
        if iteration.sweeps >= SWEEPS_BEFORE_ZEROS && iteration.sweeps.is_power_of_two() {
            iteration.guess_zeros(core);
        }
        has_moved && iteration.can_close() && iteration.coarse_slack().is_none()
    }

    /// Why the bounds are stuck, if that is for want of treating end components.
    pub fn stall(&self) -> Option<Status> {
        let idling = self.iteration.component.idling_choice().filter(|_| !self.treats_end_components);
        idling.map(|(choice, _)| Status::Stalled(choice))
    }
}
