//! Closing a component in higher precision, however slowly it mixes.
//!
//! The game is solved with a tiny probability of ending at each step. Its values are a candidate for the bound that
//! converges, and the best response to its strategy is one for the bound that can stick. The probability is squared
//! until the bounds meet: for polytopes, the strategies are optimal from some point on (Blackwell optimality).

use super::bounded::Iteration;
use super::error_budget::ErrorBudget;
use crate::solver::goal::Goal;
use crate::solver::numbers::FixedPoint;
use crate::solver::problem::{Part, Payoff};
use crate::solver::propose::{Convergence, Equation, Lookahead, Response, StrategyIteration};
use crate::solver::report::EventKind;
use crate::solver::side::Side;
use crate::solver::sound::{Checked, Component, Core, PreciseCandidate};
use crate::solver::tuning::{
    CURVED_LIMITS, FAILURES_IN_A_ROW, FIRST_BITS, IMPROVEMENTS, TRANSITIONS_PER_STATE, Tuning,
    UPDATES_PER_PRECISE_STATE,
};

/// Why more bits would not help.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Ending {
    /// The gaps that are left come from rounding the model's numbers or the bounds, or from other components.
    Rounding,
    /// The strategies did not settle, as with a curved set whose support can change.
    Unsolved,
}

/// What is solved for a bound on one side.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Stage {
    /// For a long-run average: before the others, and again if they fail.
    Sweeps,
    Game,
    BestResponse,
    Zero,
}

#[derive(Clone, Debug)]
enum Activity {
    Game,
    BestResponse(Box<StrategyIteration>),
    /// The search for a bias, and the candidate that needs it.
    Zero(Box<StrategyIteration>, FixedPoint),
    Check,
}

#[derive(Clone, Debug)]
pub struct Precise {
    bits: i32,
    /// The stages for each number of bits, and how many of them are done.
    stages: Vec<(Stage, Side)>,
    done: usize,
    activity: Option<Activity>,
    lookahead: Lookahead,
    game: Option<StrategyIteration>,
    error_budget: ErrorBudget,
    /// For a long-run average, what the last game charged for rounding. It counts where the best response stays.
    gain_charges: Vec<f64>,
    has_failed: bool,
    failures_in_a_row: u32,
    /// The slices so far.
    steps: usize,
    ending: Option<Ending>,
}

impl Precise {
    pub fn new(component: &Component, tuning: &Tuning) -> Precise {
        let problem = &component.part().problem;
        let (first, second) = (problem.converging_side(), problem.converging_side().opposite());
        let mut stages = match problem.payoff {
            Payoff::Discounted(_) => vec![(Stage::Game, first), (Stage::Game, second)],
            Payoff::Average => {
                [first, second].map(|side| [Stage::Game, Stage::BestResponse, Stage::Zero].map(|s| (s, side))).concat()
            }
            _ if problem.idling_cuts_both_ways() => {
                [first, second].map(|side| [(Stage::Game, side), (Stage::BestResponse, side)]).concat()
            }
            _ => vec![(Stage::Game, first), (Stage::BestResponse, second)],
        };
        // They close a chain that mixes well, whose factors would be dense.
        if problem.payoff == Payoff::Average && component.part().inner > tuning.small_chain {
            stages = [&[(Stage::Sweeps, first), (Stage::Sweeps, second)], &stages[..]].concat();
        }
        Precise {
            bits: FIRST_BITS,
            stages,
            done: 0,
            activity: None,
            lookahead: Lookahead::new(component),
            game: None,
            error_budget: ErrorBudget::new(component),
            gain_charges: Vec::new(),
            has_failed: false,
            failures_in_a_row: 0,
            steps: 0,
            ending: None,
        }
    }

    /// Does one slice of work, and stops early when a candidate has been found or checked.
    pub fn step(&mut self, core: &mut Core, iteration: &mut Iteration) -> Option<Ending> {
        let Iteration { component, goal, tuning, .. } = iteration;
        let mut budget = tuning.slice;
        self.steps += 1;
        while budget > 0 && self.ending.is_none() {
            if self.lookahead.step(component, goal) {
                budget = budget.saturating_sub(component.part().inner);
                continue;
            }
            let (stage, side) = self.stages[self.done];
            self.activity = match self.activity.take().or_else(|| self.start(stage, side, component, tuning)) {
                None => None,
                Some(Activity::Check) => self.check(core, component, std::mem::take(&mut budget)),
                Some(search) => {
                    let kind = if stage == Stage::Game { EventKind::Guessed } else { EventKind::FixedPolicies };
                    core.log.record(kind, Some(side), component.part().inner_originals());
                    self.search(search, component, tuning, &mut budget)
                }
            };
            if self.activity.is_none() {
                self.end_stage(component, goal, tuning);
            }
        }
        self.ending
    }

    fn start(&mut self, stage: Stage, side: Side, component: &mut Component, tuning: &Tuning) -> Option<Activity> {
        if stage == Stage::Sweeps {
            let candidate = self.lookahead.candidate(component, side);
            component.submit(PreciseCandidate { values: meddled(candidate.values, side, tuning), ..candidate });
            return Some(Activity::Check);
        }
        let improvements = match is_curved(component) {
            true => CURVED_LIMITS.1,
            false => IMPROVEMENTS.0 + IMPROVEMENTS.1 * component.part().inner,
        };
        if stage == Stage::Game {
            let equation = Equation::of_game(component, side, self.bits);
            self.game = Some(match self.game.take() {
                Some(game) => game.continued(component.part(), equation, improvements),
                None => StrategyIteration::new(component.part(), &self.lookahead, equation, improvements),
            });
            return Some(Activity::Game);
        }
        self.game.as_mut()?.move_picks_to_faces(component.part());
        let response = Response::new(component, self.game.as_ref()?, side);
        match stage {
            Stage::Zero => response.zero(improvements).map(|(zeros, bias)| Activity::Zero(bias.into(), zeros)),
            _ => Some(Activity::BestResponse(response.value(improvements).into())),
        }
    }

    /// Goes on with strategy iteration, and submits what it finds. Returns what is left of the stage.
    fn search(
        &mut self,
        mut activity: Activity,
        component: &mut Component,
        tuning: &Tuning,
        budget: &mut usize,
    ) -> Option<Activity> {
        let (side, part) = (self.stages[self.done].1, component.part());
        let search = match &mut activity {
            Activity::BestResponse(search) | Activity::Zero(search, _) => search,
            _ => self.game.as_mut()?,
        };
        let convergence = search.advance(part, tuning, budget);
        if convergence == Convergence::Working {
            return Some(activity);
        }
        let is_average = part.problem.payoff == Payoff::Average;
        let inside = std::mem::take(&mut self.gain_charges);
        let charges = if convergence == Convergence::Solved { search.charges(part, &inside) } else { Vec::new() };
        let found = search.values().clone();
        self.has_failed |= convergence == Convergence::Failed;
        let (values, bias) = match activity {
            Activity::Zero(_, zeros) => (zeros, Some(found)),
            // Its values only show the strategies, to which the best response is the candidate.
            Activity::Game if part.problem.idling_cuts_both_ways() => {
                self.gain_charges = if is_average { charges } else { Vec::new() };
                return None;
            }
            _ => {
                self.error_budget.enter(side, &found, &charges);
                (found, self.game.as_ref().filter(|_| is_average).map(|game| game.values().clone()))
            }
        };
        let bias = bias.map(|bias| meddled(bias, side, tuning));
        component.submit(PreciseCandidate { side, values: meddled(values, side, tuning), bias });
        *budget = 0;
        Some(Activity::Check)
    }

    fn check(&mut self, core: &mut Core, component: &mut Component, budget: usize) -> Option<Activity> {
        let transitions_per_state = component.part().problem.model.transition_count().div_ceil(component.part().inner);
        let states = (budget * TRANSITIONS_PER_STATE).div_ceil(transitions_per_state);
        let (checked, (stage, side)) = (component.check(core, states), self.stages[self.done]);
        let kind = match checked {
            Checked::Pending => EventKind::Guessed,
            Checked::Adopted => EventKind::Verified,
            Checked::Rejected => EventKind::Rejected,
        };
        core.log.record(kind, Some(side), component.part().inner_originals());
        if checked == Checked::Rejected && matches!(stage, Stage::Game | Stage::BestResponse) {
            self.error_budget.void();
            // A number that stands in for infinity may just be too small so far.
            self.has_failed |= !is_unbounded(component);
        }
        (checked == Checked::Pending).then_some(Activity::Check)
    }

    /// Goes on to the next stage, or after the last to twice the bits, unless those would not help.
    fn end_stage(&mut self, component: &Component, goal: &Goal, tuning: &Tuning) {
        self.done = (self.done + 1) % self.stages.len();
        if self.done > 0 {
            return;
        }
        self.stages.retain(|&(stage, _)| stage != Stage::Sweeps);
        if self.stages.is_empty() {
            self.ending = Some(Ending::Unsolved);
            return;
        }
        self.failures_in_a_row = if std::mem::take(&mut self.has_failed) { self.failures_in_a_row + 1 } else { 0 };
        // No play is rarer than all rare steps in a row, and no bound is beyond the range of doubles.
        let rarity = self.game.as_ref().map_or(0.0, |game| game.rarity(component.part()));
        let enough = match is_curved(component) {
            false => (4.0 * rarity) as i32 + 4 * f64::MAX_EXP,
            // What stands in for infinity has half the bits.
            true if is_unbounded(component) || self.failures_in_a_row == 0 => 2 * f64::MAX_EXP,
            true => CURVED_LIMITS.0,
        };
        if self.failures_in_a_row == 0 && self.error_budget.explains(component, goal) {
            self.ending = Some(Ending::Rounding);
        } else if self.failures_in_a_row == FAILURES_IN_A_ROW || self.bits >= enough {
            self.give_up(component.part(), tuning);
        }
        (self.bits, self.error_budget) = (self.bits.saturating_mul(2), ErrorBudget::new(component));
    }

    /// Nothing else sweeps an average that is not collapsed, so its sweeps first get as much time as all else has had.
    fn give_up(&mut self, part: &Part, tuning: &Tuning) {
        if part.problem.payoff == Payoff::Average {
            let states = self.steps.saturating_mul(tuning.slice.min(part.inner));
            self.lookahead.resume(states / part.inner * UPDATES_PER_PRECISE_STATE);
            self.stages = Side::BOTH.map(|side| (Stage::Sweeps, side)).into();
        } else {
            self.ending = Some(Ending::Unsolved);
        }
    }
}

fn is_unbounded(component: &Component) -> bool {
    component.bounds().upper[..component.part().inner].contains(&f64::INFINITY)
}

fn is_curved(component: &Component) -> bool {
    component.idling_choice().is_some_and(|(_, is_curved)| is_curved)
}

fn meddled(mut values: FixedPoint, side: Side, tuning: &Tuning) -> FixedPoint {
    if tuning.meddle.is_some() {
        let doubles: Vec<f64> = (0..values.len()).map(|index| values.rounded(index, side).to_double(side)).collect();
        for (index, (&changed, double)) in tuning.proposal(&doubles).iter().zip(&doubles).enumerate() {
            if changed != *double {
                values.set(index, changed.into(), side);
            }
        }
    }
    values
}
