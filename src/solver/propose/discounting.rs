//! A bias for an end component's gain, from discounted problems whose discount nears 1.
//!
//! The discounted values are kept as `level / rate + bias`, so that their differences keep their digits.

use super::linearisation::Update;
use super::newton::{Newton, Turn};
use crate::solver::problem::Part;
use crate::solver::side::Side;
use crate::solver::sound::{Bellman, Groups};
use crate::solver::tuning::{DISCOUNT_ACCURACY, DISCOUNT_RATES, STEPS_PER_RATE, Tuning};

#[derive(Clone, Debug)]
pub struct Discounting {
    bias: Vec<f64>,
    level: f64,
    /// The discount is `1 / (1 + rate)`.
    rate: f64,
    /// The factor between the last two rates.
    stride: f64,
    reward_span: f64,
    steps_at_rate: u64,
    newton: Newton,
    bellman: Bellman,
}

impl Discounting {
    /// The part's payoff must count each step's reward.
    pub fn new(part: &Part, tuning: &Tuning) -> Discounting {
        let rewards = part.problem.reward_range();
        Discounting {
            bias: part.shunning_exits(&vec![0.0; part.inner]),
            level: rewards.lower / 2.0 + rewards.upper / 2.0,
            rate: DISCOUNT_RATES.0,
            stride: 1.0,
            reward_span: rewards.width().max(f64::MIN_POSITIVE.sqrt()),
            steps_at_rate: 0,
            newton: Newton::new(part, tuning),
            bellman: Bellman::default(),
        }
    }

    /// One step of strategy iteration. Returns the bias when it is done with a discount, and goes on to the next.
    pub fn step(&mut self, part: &Part, threads: usize) -> Option<&[f64]> {
        self.steps_at_rate += 1;
        if self.improve(part, threads) {
            return None;
        }
        // Where doubles cannot solve one discount, they will not solve a finer one.
        let has_failed = self.steps_at_rate >= STEPS_PER_RATE;
        // A rate that one correction solves has changed no move, so the strides grow. The last rate is not passed over.
        self.stride = DISCOUNT_RATES.2 * if self.steps_at_rate <= 2 { self.stride } else { 1.0 };
        let next = (self.rate * self.stride).max(DISCOUNT_RATES.1);
        (self.rate, self.steps_at_rate) = (if has_failed || self.rate <= DISCOUNT_RATES.1 { 0.0 } else { next }, 0);
        self.newton.restart();
        Some(&self.bias)
    }

    /// Returns whether the bias moved.
    fn improve(&mut self, part: &Part, threads: usize) -> bool {
        let (nodes, values) = ((part, &Groups::default()), (&self.bias[..], Side::Lower));
        self.newton.linearise(&mut self.bellman, nodes, values, threads);
        let (mut residuals, units): (Vec<f64>, Vec<f64>) = (part.inner_states())
            .map(|state| {
                let (bias, Update { value: updated, error }) = (self.bias[state], self.newton.updates[state]);
                let noise = error + 8.0 * f64::EPSILON * (bias.abs() + updated.abs() + self.level.abs());
                (
                    updated - bias - self.level - self.rate * bias,
                    DISCOUNT_ACCURACY * self.rate * self.reward_span + noise,
                )
            })
            .unzip();
        let is_solved = residuals.iter().zip(&units).all(|(residual, unit)| residual.abs() <= *unit);
        if is_solved && self.newton.turn != Turn::Environment || self.steps_at_rate >= STEPS_PER_RATE {
            return false;
        }
        self.newton.note(&residuals);
        if part.problem.is_opposed() && self.newton.seems_to_cycle(part) {
            self.newton.turn = Turn::Agent;
        }
        if self.newton.should_march() {
            self.newton.march(&mut self.bellman, nodes, values, &mut residuals, self.rate);
        }
        if self.newton.turn != Turn::Both {
            self.newton.turn = if is_solved { Turn::Agent } else { Turn::Environment };
        }
        let correction = self.newton.correction(&residuals, &units, self.rate);
        // Far from overflow, so that a diverging step costs time and nothing else.
        if !correction.iter().all(|change| change.abs() < 1e200) {
            return false;
        }
        let inner = &mut self.bias[..part.inner];
        inner.iter_mut().zip(correction).for_each(|(bias, change)| *bias += change);
        // The states that the agent likes best decide the average, so theirs is the bias to keep near zero.
        let best = inner.iter().fold(part.problem.agent.worst(), |best, &bias| part.problem.agent.best(best, bias));
        inner.iter_mut().for_each(|bias| *bias -= best);
        self.level += self.rate * best;
        true
    }

    /// Whether doubles can do no more.
    pub fn is_exhausted(&self) -> bool {
        self.rate < DISCOUNT_RATES.1
    }
}
