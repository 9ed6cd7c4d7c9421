//! Moves for both players where budgets are shared: Newton's method on the game in which each step may end the play.
//!
//! The ending makes all values finite and idling a loss. For an average the values are the gain over that probability,
//! plus a bias. So each is kept as two doubles, and the update works on differences.

use dashu_ratio::RBig;

use super::linear::{Chain, LinearSolver};
use crate::model::{Action, ChoiceId, StateId};
use crate::query::Precision;
use crate::solver::problem::Payoff;
use crate::solver::side::Side;
use crate::solver::sound::{Core, Coupling, Plan, StateGame};
use crate::solver::tuning::{GUIDE_STEPS, RISES_IN_A_CYCLE, Tuning};
use crate::uncertainty::rounding::two_sum;

/// The share of an update's terms that rounding, and the search for the saddle, can leave in it.
const NOISE: f64 = 64.0 * f64::EPSILON;
/// A linear solve, or the environment's answer to a held agent, need only leave this share of the residual.
const ANSWERED: f64 = 1e-3;

#[derive(Clone, Debug)]
pub struct Guide {
    pub plan: Plan,
    /// For each transition, the probability that the environment gives it.
    pub picks: Vec<f64>,
    /// The high and the low part of each value.
    values: Vec<(f64, f64)>,
    /// The probability with which a step ends the play, and what that pays.
    termination: f64,
    ending: f64,
    /// What the values may be off by.
    precision: Precision,
    /// What is left of each state's equation, and how much of that does not matter.
    residuals: Vec<f64>,
    tolerances: Vec<f64>,
    steps: u64,
    /// The least that the largest residual has been with a free agent, and how often it has been more since.
    best: f64,
    setbacks: u32,
    /// The largest residual of the last step, and of the last in which the agent was free.
    last: f64,
    last_free: f64,
    /// Whether the agent waits for the environment's best response, as it must once the two have chased each other.
    holds_agent: bool,
    game: StateGame,
    chain: Chain,
    linear: LinearSolver,
}

impl Guide {
    pub fn new(core: &Core, tuning: &Tuning) -> Guide {
        let (problem, bounds, model) = (core.problem(), core.bounds(), &core.problem().model);
        let (near, far) = (&bounds[problem.converging_side()], &bounds[problem.converging_side().opposite()]);
        let start = |state: StateId| match problem.payoff {
            Payoff::Average | Payoff::Discounted(_) => 0.0,
            _ if !bounds.is_open(state) => near[state],
            _ => [near[state], far[state]].into_iter().find(|value| value.is_finite()).unwrap_or(0.0),
        };
        let sizes = near.iter().chain(far).map(|value| value.abs()).filter(|size| size.is_finite());
        let ending = match problem.payoff {
            Payoff::ShortestPath => 2.0 * sizes.fold(problem.reward_range().upper.max(0.0), f64::max),
            _ => problem.idle_value(),
        };
        Guide {
            plan: Plan { mixture: vec![0.0; model.choice_count()], split: vec![0.0; model.choice_count()] },
            picks: Vec::new(),
            values: model.states().map(|state| (start(state), 0.0)).collect(),
            termination: 0.0,
            ending,
            precision: Precision::default(),
            residuals: Vec::new(),
            tolerances: Vec::new(),
            last: f64::INFINITY,
            last_free: f64::INFINITY,
            steps: 0,
            best: f64::INFINITY,
            setbacks: 0,
            holds_agent: false,
            game: StateGame::default(),
            chain: Chain::default(),
            linear: LinearSolver::new(model.state_count() <= tuning.small_chain).first_without_factors(),
        }
    }

    /// Goes on with the game that each step ends with the probability `2^−bits`, unless a discount does that.
    pub fn aim_at(&mut self, core: &Core, bits: i32, precision: Precision) {
        self.termination = if core.problem().discount().is_some() { 0.0 } else { 0.5f64.powi(bits) };
        (self.precision, self.steps, self.setbacks) = (precision, 0, 0);
        (self.best, self.last) = (f64::INFINITY, f64::INFINITY);
    }

    /// Takes the plan that is best on the agent's own bound, with no ending.
    pub fn follow_bound(&mut self, core: &Core, coupling: &Coupling) {
        let side = Side::promised_by(core.problem().agent);
        // In a long play, one step's worth is below the last digit of a double.
        let in_two_parts = |state: StateId| {
            let high = core.bounds()[side][state];
            let low = core.evidence(state, side).0.zip(RBig::try_from(high).ok()).map(|(all, high)| all - high);
            (high, low.map_or(0.0, |low| low.to_f64().value()))
        };
        (self.values, self.termination) = (core.problem().model.states().map(in_two_parts).collect(), 0.0);
        self.linearise(core, coupling);
    }

    /// Returns whether more steps can improve the plan.
    pub fn step(&mut self, core: &Core, coupling: &Coupling) -> bool {
        self.steps += 1;
        self.linearise(core, coupling);
        // What is within its tolerance may be mere rounding, which a correction would only spread.
        let excesses =
            || self.residuals.iter().zip(&self.tolerances).map(|(residual, it)| (*residual, residual.abs() / it));
        let mut correction: Vec<f64> =
            excesses().map(|(residual, excess)| if excess > 1.0 { residual } else { 0.0 }).collect();
        let largest = correction.iter().fold(0.0, |largest, it| it.abs().max(largest));
        // Near the noise, a step that does not halve the residual has met it.
        let is_near = excesses().all(|(_, excess)| excess.is_nan() || excess * NOISE < f64::EPSILON.sqrt());
        let is_solved = largest == 0.0 || is_near && largest > 0.5 * self.last;
        if !self.holds_agent {
            if is_solved || self.steps >= GUIDE_STEPS {
                return false;
            }
            self.setbacks = if largest < self.best && self.setbacks < RISES_IN_A_CYCLE { 0 } else { self.setbacks + 1 };
            (self.best, self.last_free) = (self.best.min(largest), largest);
        }
        let has_answered = is_solved || largest < ANSWERED * self.last_free || self.steps >= GUIDE_STEPS;
        self.holds_agent = self.setbacks >= RISES_IN_A_CYCLE && !has_answered;
        self.last = if has_answered { f64::INFINITY } else { largest };
        let units = vec![1.0; correction.len()];
        self.linear.solve(&self.chain, self.termination, &mut correction, &units, ANSWERED);
        if !correction.iter().all(|change| change.is_finite()) {
            return false;
        }
        for ((high, low), change) in self.values.iter_mut().zip(correction).filter(|(_, change)| *change != 0.0) {
            let (sum, lost) = two_sum(*high, change);
            (*high, *low) = two_sum(sum, *low + lost);
        }
        true
    }

    /// Plays each state, and writes the chain of those moves.
    fn linearise(&mut self, core: &Core, coupling: &Coupling) {
        let Guide { plan, picks, values, game, chain, residuals, tolerances, .. } = self;
        let (problem, model) = (core.problem(), &core.problem().model);
        let rest = problem.discount().map_or(self.termination, |discount| 1.0 - discount);
        let (mut scale, mut flows) = (0.0f64, Vec::new());
        picks.resize(model.transition_count(), 0.0);
        chain.clear();
        residuals.clear();
        tolerances.clear();
        for state in model.states() {
            let (high, low) = if values[state].0.is_finite() { values[state] } else { (0.0, 0.0) };
            let terms = |choice: ChoiceId| {
                let discount = problem.discount_of(choice).unwrap_or(1.0);
                (problem.rewards.get(choice.index()).map_or(0.0, |&reward| reward), (1.0 - discount) * high, discount)
            };
            let difference = |to: StateId| (values[to].0 - high) + (values[to].1 - low);
            let held =
                self.holds_agent.then(|| Action::weighing(model.choices(state).map(|it| (it, plan.mixture[it]))));
            game.play(problem, state, coupling.given(state).or(held.as_ref()), |choice| {
                let (reward, lost, discount) = terms(choice);
                move |to| reward - lost + discount * difference(to)
            });
            let (mut residual, mut leaving) = (self.termination * (self.ending - high), 0.0);
            let mut size = residual.abs();
            flows.clear();
            for (action, (weight, share)) in game.saddle.mixture().zip(game.saddle.split()).enumerate() {
                let (choice, pick) = (game.choices[action], game.saddle.pick(action));
                (plan.mixture[choice], plan.split[choice]) = (weight, share);
                picks[model.transitions(choice)].copy_from_slice(pick);
                if weight > 0.0 {
                    let (reward, lost, discount) = terms(choice);
                    residual += weight * game.saddle.worth(action);
                    size += weight * (reward.abs() + lost.abs());
                    leaving += weight * (1.0 - discount);
                    for (&to, &p) in model.successors(choice).iter().zip(pick).filter(|(_, p)| **p > 0.0) {
                        flows.push((to, weight * discount * p));
                        size += weight * p * difference(to).abs();
                    }
                }
            }
            if core.is_given(state) || !(values[state].0 + residual + size).is_finite() {
                (residual, size, leaving) = (0.0, 0.0, 1.0);
                flows.clear();
            }
            chain.add_state(model.state_count(), flows.iter().copied(), leaving);
            residuals.push(residual);
            let allowed = self.precision.epsilon * if self.precision.relative { high.abs() } else { 1.0 };
            tolerances.push(NOISE * size + rest * allowed / 8.0);
            scale = scale.max(size);
        }
        // A value of 0 is only ever approached.
        tolerances.iter_mut().for_each(|tolerance| *tolerance += NOISE * NOISE * scale);
    }

    /// Under a discount, the values moved outward by what the residuals can add up to.
    pub fn candidate(&self, core: &Core, side: Side) -> Option<Vec<f64>> {
        let largest = |sizes: &mut dyn Iterator<Item = f64>| sizes.fold(0.0, f64::max);
        let slack = 2.0 * largest(&mut self.residuals.iter().map(|it| it.abs()))
            + NOISE * largest(&mut self.values.iter().map(|it| it.0.abs()));
        let margin = slack / (1.0 - core.problem().discount()?);
        Some(self.values.iter().map(|&(high, _)| side.outward(high, margin)).collect())
    }
}
