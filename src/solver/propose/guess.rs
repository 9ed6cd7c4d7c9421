//! Guessing a bound in doubles: the fixpoint of the Bellman update with a little slack added, found by sweeps
//! where cycles are few, else by strategy iteration and, should that fail, by sweeps again.

use super::estimate::Estimates;
use super::feedback::{Advice, Feedback};
use super::newton::{Newton, Turn};
use super::slack::Slack;
use crate::solver::problem::{Part, Payoff};
use crate::solver::side::Side;
use crate::solver::sound::{Bellman, Bounds, Candidate, Component, Groups, SecCandidates};
use crate::solver::tuning::{
    FIRST_SLACK, LARGE_TERMINATION, LINEAR_ACCURACY, NEGLIGIBLE_UNITS, NEWTON_STEPS, NOTICEABLE_TERMINATION,
    ROUGH_SLACK, SLOW_SWEEPS, SMALL_TERMINATION, SMALLEST_TERMINATION, SMOOTHING_SWEEPS, STEPS_WITHOUT_SWEEPS,
    SWEEPS_BEFORE_GUESSING, SWEEPS_PER_CHECK, Tuning,
};
use crate::uncertainty::Aim;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Outcome {
    Searching,
    /// The guess looks like a bound, but can still get nearer to the value.
    Promising,
    /// It looks like a bound, and is as near to the value as its slack allows.
    Settled,
    GaveUp,
}

/// Outlasts a guess, with what it has learnt about how slowly the component mixes.
#[derive(Clone, Debug)]
pub struct Guessing {
    bellman: Bellman,
    newton: Newton,
    /// Until it fails.
    feedback: Option<Feedback>,
    is_small: bool,
    is_dense: bool,
    /// Whether the next guess starts with sweeps of its own, in place of sweeps of the bounds.
    sweeps_first: bool,
    /// Whether sweeps have converged quickly so far.
    sweeps_pay: bool,
    /// For each state: the slack, the size of residual that does not matter, and the residual.
    slacks: Vec<f64>,
    units: Vec<f64>,
    residuals: Vec<f64>,
    /// A chance per step of ending the play, which keeps a strategy that never arrives from having infinite values.
    termination: f64,
}

impl Guessing {
    pub fn new(part: &Part, tuning: &Tuning) -> Guessing {
        let (is_small, is_dense) = (part.inner <= tuning.small_chain, tuning.is_dense(part));
        Guessing {
            bellman: Bellman::default(),
            newton: Newton::new(part, tuning),
            feedback: None,
            is_small,
            is_dense,
            sweeps_first: false,
            sweeps_pay: true,
            slacks: Vec::new(),
            units: Vec::new(),
            residuals: Vec::new(),
            termination: match part.problem.payoff {
                Payoff::Discounted(_) if is_dense || !is_small => SMALLEST_TERMINATION,
                _ if is_small => SMALL_TERMINATION.0,
                _ => LARGE_TERMINATION.0,
            },
        }
    }

    /// Prepares for guesses that need no sweeps of the bounds before them, and returns whether the component has such.
    /// A run that `is_followed` step by step keeps them where it can, since they show the bounds moving.
    pub fn try_without_sweeps(&mut self, component: &Component, is_followed: bool) -> bool {
        let payoff = component.part().problem.payoff;
        let is_plain = !component.is_contested() && payoff != Payoff::Average;
        if !self.is_small && is_plain {
            self.feedback = Feedback::new(component);
        }
        if self.feedback.is_some() || self.is_dense && matches!(payoff, Payoff::Discounted(_)) {
            return true;
        }
        self.sweeps_first = is_plain && !is_followed;
        self.sweeps_first
    }

    /// To be called when a guess that had settled is no bound. Returns whether there is another way to go on with it.
    pub fn fall_back(&mut self) -> bool {
        self.feedback.take().is_some()
    }

    /// Moves `values` so as to cancel the residuals.
    fn correct(&mut self, values: &mut [f64]) {
        let mut correction = self.newton.correction(&self.residuals, &self.units, self.termination);
        // Terminating leaves a residual of its own, and gets rarer while that is a noticeable part.
        if self.termination * largest(correction) > NOTICEABLE_TERMINATION * largest(&self.residuals) {
            let factor = if self.is_small { SMALL_TERMINATION.1 } else { LARGE_TERMINATION.1 };
            self.termination = (self.termination * factor).max(SMALLEST_TERMINATION);
        } else {
            correction = self.newton.correction_without(self.termination);
        }
        values.iter_mut().zip(correction).for_each(|(value, change)| *value += change);
    }
}

#[derive(Clone, Debug)]
pub struct Guess {
    /// The groups to take as single states, where they are more than the collapsed ones.
    groups: Option<SecCandidates>,
    search: Search,
    /// Whether the last step's residuals are still to be corrected.
    is_correction_due: bool,
    corrections: u64,
    /// While the players take turns, the total residual up to which the environment answers.
    answered_at: f64,
    /// Set once strategy iteration has failed.
    only_sweeps: bool,
    sweeps_left: u64,
}

#[derive(Clone, Debug)]
struct Search {
    side: Side,
    slack: Slack,
    /// The slack fades to nothing at this distance beyond the known bound. Where a player can linger almost for ever,
    /// the guess then stays finite, and still gives bounds elsewhere.
    fading_distance: f64,
    /// The most that a step and an exit pay. A value of many such is a long play, which multiplies the slack.
    payment: f64,
    values: Vec<f64>,
}

impl Guess {
    /// A guess that may take `sweeps` sweeps if strategy iteration fails.
    pub fn new(
        component: &Component,
        guessing: &mut Guessing,
        side: Side,
        groups: Option<SecCandidates>,
        slack: Slack,
        sweeps: u64,
    ) -> Guess {
        guessing.newton.restart();
        guessing.newton.turn = Turn::Both;
        guessing.feedback.iter_mut().for_each(Feedback::restart);
        let (part, bounds) = (component.part(), component.bounds());
        let fading_distance = part.inner_states().map(|state| bounds.of(state).width());
        let fading_distance = fading_distance.fold(0.0, |widest, width| Aim::Max.best(widest, width));
        let (values, rewards) = (starting_values(part, bounds, side), part.problem.reward_range());
        let payment = largest(&[rewards.lower, rewards.upper]) + largest(&values[part.inner..]);
        let search = Search { side, slack, fading_distance, payment, values };
        Guess {
            groups,
            search,
            is_correction_due: false,
            corrections: 0,
            answered_at: 0.0,
            only_sweeps: false,
            sweeps_left: sweeps,
        }
    }

    pub fn side(&self) -> Side {
        self.search.side
    }

    pub fn candidate<'a>(&'a self, guessing: &'a Guessing) -> Candidate<'a> {
        let (choices, last_picks) = (&guessing.newton.choices, guessing.newton.last_picks());
        Candidate { side: self.side(), values: &self.search.values, groups: self.groups.as_ref(), choices, last_picks }
    }

    pub fn step(&mut self, component: &Component, guessing: &mut Guessing, threads: usize) -> Outcome {
        let (part, bounds, search) = (component.part(), component.bounds(), &mut self.search);
        let groups = self.groups.as_ref().map_or(component.collapsed(), SecCandidates::groups);
        if let Guessing { feedback: Some(feedback), bellman, newton, .. } = guessing {
            let (values, choices) = (&mut search.values[..], &mut newton.choices[..]);
            match feedback.step(bellman, component, (values, choices), search.side, search.slack) {
                Advice::GoOn => return Outcome::Searching,
                Advice::Offer => return Outcome::Settled,
                Advice::GiveUp => guessing.feedback = None,
            }
            if search.values[..part.inner].iter().any(|value| !value.is_finite()) {
                search.values = starting_values(part, bounds, search.side);
            }
        }
        if std::mem::take(&mut guessing.sweeps_first) {
            search.find_first_strategies(guessing, part, groups);
        }
        if std::mem::take(&mut self.is_correction_due) {
            let is_lost =
                guessing.residuals.iter().any(|residual| !residual.is_finite()) || search.has_outgrown_doubles(part);
            self.corrections += 1;
            // Players who agree gain with each step, however many it takes.
            let is_too_late = part.problem.is_opposed() && self.corrections >= NEWTON_STEPS;
            guessing.newton.note(&guessing.residuals);
            let cycles = guessing.newton.seems_to_cycle(part);
            if cycles && !is_lost && part.problem.is_opposed() {
                (guessing.newton.turn, search.values) = (Turn::Agent, starting_values(part, bounds, search.side));
            } else if is_lost || is_too_late || cycles {
                guessing.newton.turn = Turn::Both;
                (self.only_sweeps, search.values) = (true, starting_values(part, bounds, search.side));
                guessing.slacks.fill(0.0);
            } else {
                let travels_far = guessing.is_dense && self.corrections <= STEPS_WITHOUT_SWEEPS;
                search.improve(guessing, part, groups, !travels_far);
                if guessing.newton.turn != Turn::Both {
                    guessing.newton.turn = Turn::Environment;
                } else if !(guessing.is_small || travels_far) {
                    search.smooth(guessing, part, groups);
                }
            }
        }
        if self.only_sweeps {
            let Some(sweeps_left) = self.sweeps_left.checked_sub(1) else { return Outcome::GaveUp };
            self.sweeps_left = sweeps_left;
            search.sweep(guessing, part, groups);
            if !sweeps_left.is_multiple_of(SWEEPS_PER_CHECK) {
                return Outcome::Searching;
            }
        }
        for members in groups.members().iter() {
            members.iter().for_each(|&member| search.values[member] = search.values[members[0]]);
        }
        self.is_correction_due = !self.only_sweeps;
        let linearise = |guessing: &mut Guessing| {
            guessing.newton.linearise(&mut guessing.bellman, (part, groups), (&search.values, search.side), threads);
            search.compare(guessing, part, groups, bounds)
        };
        let mut outcome = linearise(guessing);
        let total = |guessing: &Guessing| guessing.residuals.iter().map(|residual| residual.abs()).sum::<f64>();
        if guessing.newton.turn == Turn::Environment {
            if outcome != Outcome::Settled && total(guessing) > self.answered_at {
                return Outcome::Searching;
            }
            guessing.newton.turn = Turn::Agent;
            outcome = linearise(guessing);
        }
        if guessing.newton.turn == Turn::Agent {
            self.answered_at = LINEAR_ACCURACY.1 * total(guessing);
        }
        outcome
    }
}

impl Search {
    /// Sweeps a little, so that strategy iteration starts from more than ties.
    fn find_first_strategies(&mut self, guessing: &mut Guessing, part: &Part, groups: &Groups) {
        // Seen from far below, a circle is cheaper than any exit, and each step would lead only a few states out of it.
        if part.problem.payoff == Payoff::ShortestPath && part.problem.agent == Aim::Min {
            let (inner, outer) = self.values.split_at_mut(part.inner);
            let dearest = outer.iter().filter(|value| value.is_finite()).fold(0.0, |most, &value| value.max(most));
            inner.iter_mut().for_each(|value| *value = Aim::Max.best(*value, dearest));
        }
        // In a dense part one sweep reaches all states, and costs more than the step that a second would save.
        for _ in 0..if guessing.is_dense { 1 } else { SWEEPS_BEFORE_GUESSING } {
            self.sweep(guessing, part, groups);
        }
    }

    /// Whether the rounding of an update takes a good part of what its step pays.
    fn has_outgrown_doubles(&self, part: &Part) -> bool {
        ROUGH_SLACK * 3.0 * f64::EPSILON * largest(&self.values[..part.inner]) > self.payment
    }

    /// A step of strategy iteration.
    fn improve(&mut self, guessing: &mut Guessing, part: &Part, groups: &Groups, may_march: bool) {
        let Guessing { newton, bellman, residuals, termination, .. } = guessing;
        if newton.should_march() && may_march {
            newton.march(bellman, (part, groups), (&self.values, self.side), residuals, *termination);
        }
        guessing.newton.add_terminations(guessing.units.iter().map(|unit| unit / self.fading_distance));
        guessing.correct(&mut self.values);
    }

    /// Fills in slacks and residuals. The guess is promising if the update moves it strictly inward wherever it is
    /// tighter than the known bound, and has settled if besides each node moves by about its slack.
    fn compare(&self, guessing: &mut Guessing, part: &Part, groups: &Groups, bounds: &Bounds) -> Outcome {
        let Guessing { newton, slacks, units, residuals, .. } = guessing;
        [&mut *slacks, &mut *units, &mut *residuals].into_iter().for_each(Vec::clear);
        newton.is_rough.clear();
        let (mut is_promising, mut is_settled, inward) = (true, true, self.side.inward());
        // Where values cancel, one that is near 0 is no more precise than its neighbours.
        let common_size = self.slack.is_for_values_that_cancel().then(|| largest(&self.values[..part.inner]));
        for state in part.inner_states() {
            let node = groups.representative(state);
            let (value, updated, known) = (self.values[state], newton.updates[node].value, bounds[self.side][state]);
            is_promising &= value.is_finite() && (inward.prefers(updated, value) || !inward.prefers(value, known));

            let size = Aim::Max.best(value.abs(), updated.abs());
            let limit = Aim::Max.best(bounds.lower[state].abs(), bounds.upper[state].abs());
            let wanted = self
                .slack
                .at(Aim::Min.best(Aim::Min.best(limit, common_size.unwrap_or(size)), self.payment / FIRST_SLACK));
            let rounding = 0.5 * newton.updates[state].error + 3.0 * f64::EPSILON * size;
            let unit = wanted + rounding + 1e-300;
            newton.is_rough.push(wanted >= ROUGH_SLACK * rounding);
            let beyond = self.side.outward(0.0, value - known) / self.fading_distance;
            let slack = if self.fading_distance.is_finite() { unit * (1.0 - beyond) } else { unit };
            let residual = if node == state { self.side.outward(updated - value, slack) } else { 0.0 };
            // Beyond the known bound, finding the moves that lead still further would tighten nothing.
            let is_moot = inward.prefers(known, value) && inward.prefers(0.0, residual);
            is_settled &= is_moot || residual.abs() <= 0.75 * unit + 3.0 * wanted;
            slacks.push(slack);
            units.push(unit);
            residuals.push(residual);
        }
        match (is_promising, is_settled) {
            (false, _) => Outcome::Searching,
            (true, false) => Outcome::Promising,
            (true, true) => Outcome::Settled,
        }
    }

    /// Sweeps once, which carries new choices far, and then for as long as that converges quickly.
    fn smooth(&mut self, guessing: &mut Guessing, part: &Part, groups: &Groups) {
        let mut change = self.sweep(guessing, part, groups);
        let mut slow_sweeps = 0;
        for _ in 0..SMOOTHING_SWEEPS {
            if change < NEGLIGIBLE_UNITS || !guessing.sweeps_pay {
                return;
            }
            let before = std::mem::replace(&mut change, self.sweep(guessing, part, groups));
            slow_sweeps += u32::from(change > SLOW_SWEEPS.0 * before);
            guessing.sweeps_pay = slow_sweeps < SLOW_SWEEPS.1;
        }
    }

    /// Returns the largest change, in units. Before the first comparison there are neither units nor slacks.
    fn sweep(&mut self, guessing: &mut Guessing, part: &Part, groups: &Groups) -> f64 {
        let (mut largest, mut estimates) = (0.0, Estimates::new(&mut guessing.bellman, &part.problem, self.side));
        for state in part.inner_states() {
            let members = groups.updated_with(&state);
            if members.is_empty() {
                continue;
            }
            let is_rough = guessing.newton.is_rough.get(state.index()) != Some(&false);
            let (_, mut updated) = estimates.node(groups, state, is_rough, &self.values);
            if let Some(&slack) = guessing.slacks.get(state.index()) {
                updated = self.side.outward(updated, slack);
                largest = Aim::Max.best(largest, (updated - self.values[state]).abs() / guessing.units[state]);
            }
            members.iter().for_each(|&member| self.values[member] = updated);
        }
        largest
    }
}

fn largest(numbers: &[f64]) -> f64 {
    numbers.iter().fold(0.0, |largest, number| Aim::Max.best(largest, number.abs()))
}

/// The bound that is likely nearer to the value, and the guess's own side for the outer states.
fn starting_values(part: &Part, bounds: &Bounds, side: Side) -> Vec<f64> {
    let converging = &bounds[part.problem.converging_side()][..part.inner];
    let is_finite = converging.iter().all(|value| value.is_finite());
    [if is_finite { converging } else { &bounds.lower[..part.inner] }, &bounds[side][part.inner..]].concat()
}
