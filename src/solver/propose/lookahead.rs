//! Values to read the first strategies from. Cheap sweeps here save many steps of strategy iteration.

use crate::solver::goal::Goal;
use crate::solver::numbers::FixedPoint;
use crate::solver::problem::Payoff;
use crate::solver::side::Side;
use crate::solver::sound::{Bellman, Component, PreciseCandidate, best_choice};
use crate::solver::tuning::{DAMPING, FIRST_BITS, LOOKAHEAD};
use crate::uncertainty::{Bracket, Vectors, range_of};

#[derive(Clone, Debug)]
pub struct Lookahead {
    pub(super) values: Vec<f64>,
    /// The least and the most that the last sweep added.
    gains: Bracket,
    /// Their distance at the start of this round of sweeps. `None` if the sweeps go on however little they gain.
    width: Option<f64>,
    sweeps_left: usize,
    bellman: Bellman,
}

impl Lookahead {
    /// The bound that is likely nearer to the value. That says nothing about how to earn an average, so there it is
    /// the total reward of some steps.
    pub fn new(component: &Component) -> Lookahead {
        let (part, bounds) = (component.part(), component.bounds());
        let converging = &bounds[part.problem.converging_side()];
        let (values, sweeps_left) = match part.problem.payoff {
            Payoff::Average => (vec![0.0; part.states.len()], LOOKAHEAD * part.inner.isqrt()),
            _ if converging[..part.inner].contains(&f64::INFINITY) => (bounds.lower.clone(), 0),
            _ => (converging.to_vec(), 0),
        };
        Lookahead {
            values,
            gains: Bracket::EVERYTHING,
            width: Some(part.problem.reward_range().width()),
            sweeps_left,
            bellman: Bellman::default(),
        }
    }

    pub fn resume(&mut self, sweeps: usize) {
        (self.sweeps_left, self.width) = (sweeps, None);
    }

    /// Looks one step further. Returns false if it has looked far enough.
    pub fn step(&mut self, component: &Component, goal: &Goal) -> bool {
        let Some(sweeps_left) = self.sweeps_left.checked_sub(1) else { return false };
        let (part, problem) = (component.part(), &component.part().problem);
        let mut worth =
            |choice| problem.rewards[choice] + self.bellman.choice(problem, choice, &self.values, Side::Lower);
        let inner = part.inner_states().map(|state| best_choice(problem, state, &mut worth).1 - self.values[state]);
        let gains: Vec<f64> = inner.chain(part.outer_states().map(|state| component.bounds().lower[state])).collect();
        self.gains = range_of(&gains);
        let (missing, round) = (goal.share.gap(self.gains) / (goal.share.epsilon / 2.0), part.inner.isqrt());
        self.sweeps_left = if missing <= 1.0 { 0 } else { sweeps_left };
        if let Some(width) = self.width.as_mut().filter(|_| sweeps_left.is_multiple_of(round)) {
            let fall = std::mem::replace(width, self.gains.width()) / *width;
            let will_close = fall.powi((sweeps_left / round) as i32) >= missing;
            self.sweeps_left *= usize::from(will_close);
        }
        if self.sweeps_left > 0 && gains.iter().zip(&self.values).all(|(gain, value)| (value + gain).is_finite()) {
            self.values.iter_mut().zip(gains).for_each(|(value, gain)| *value += DAMPING * gain);
        }
        true
    }

    /// What those sweeps show of an average: the loosest gain of the last one in every state, with the values as its bias.
    pub fn candidate(&self, component: &Component, side: Side) -> PreciseCandidate {
        let (part, bounds, sizes) = (component.part(), &component.bounds()[side], range_of(&self.values));
        let size = sizes.upper.max(-sizes.lower) + side.of(self.gains).abs();
        let own = side.outward(side.of(self.gains), 4.0 * Vectors::ACCURACY * size);
        let gain = part.outer_states().fold(own, |gain, state| side.inward().opposite().best(gain, bounds[state]));
        let mut values = FixedPoint::zeros(bounds.len(), 4 * FIRST_BITS);
        let mut bias = values.clone();
        for (state, &bound) in bounds.iter().enumerate() {
            values.set(state, if state < part.inner { gain } else { bound }.into(), side);
            bias.set(state, self.values[state].into(), side);
        }
        PreciseCandidate { side, values, bias: Some(bias) }
    }
}
