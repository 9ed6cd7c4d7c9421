//! The outcomes of moves whose assignments go through [`Stages`], and what each of them earns.

use super::distributions::Distributions;
use super::moves::{Move, Moves, Part};
use super::payment::Payment;
use crate::expression::{Checked, Number};
use crate::formats::prism::compile::{Stages, Workbench};

#[derive(Debug, Default)]
pub(super) struct Staged {
    bench: Workbench,
    /// For each outcome of the choice, a value for each of the stages' rewards.
    earned: Vec<Number>,
}

/// The update that each part takes in an outcome, by its position among the possible ones. The first varies fastest.
fn picks(parts: &[Part], distributions: &Distributions, mut outcome: usize) -> impl Iterator<Item = (Part, usize)> {
    parts.iter().map(move |&part| match distributions[part.distribution].updates.len() {
        1 => (part, 0),
        count => {
            let pick = outcome % count;
            outcome /= count;
            (part, pick)
        }
    })
}

fn outcome_count(parts: &[Part], distributions: &Distributions) -> usize {
    parts.iter().map(|part| distributions[part.distribution].updates.len()).product()
}

impl Staged {
    /// Adds the packed states that a move leads to, to `outcomes`.
    pub fn add(
        &mut self,
        stages: &Stages,
        parts: &[Part],
        state: &[u64],
        distributions: &Distributions,
        outcomes: &mut Vec<u64>,
    ) -> Checked<()> {
        for outcome in 0..outcome_count(parts, distributions) {
            let taken = picks(parts, distributions, outcome)
                .map(|(part, pick)| (part.command as usize, distributions[part.distribution].updates[pick]));
            let after = stages.run(taken, state, &mut self.bench)?;
            outcomes.extend(&after[..state.len()]);
            for (_, value, _) in &stages.rewards {
                self.earned.push(value.real(after)?);
            }
        }
        Ok(())
    }

    /// Adds a payment for each reward, from what the choice's outcomes have earned. `positions` holds the successor of
    /// each outcome, and `weights` gives its probability.
    pub fn settle(
        &mut self,
        stages: &Stages,
        positions: &[u32],
        weights: impl Fn() -> Vec<Number>,
        payments: &mut Vec<Payment>,
    ) {
        for column in 0..stages.rewards.len() {
            let values = self.earned[column..].iter().copied().step_by(stages.rewards.len());
            let first = self.earned[column];
            if values.clone().skip(1).all(|value| value == first) {
                payments.push(Payment { average: first, by_successor: Vec::new(), least_averaged: None });
                continue;
            }
            let (mut successors, mut average) = (Vec::<(Number, Number)>::new(), Number::ZERO);
            let mut least_averaged = None;
            for ((value, weight), &position) in values.zip(weights()).zip(positions) {
                average = average + weight * value;
                let Some((mean, mass)) = successors.get_mut(position as usize) else {
                    successors.push((value, weight));
                    continue;
                };
                if *mean != value {
                    least_averaged = [*mean, value].into_iter().chain(least_averaged).reduce(Number::min);
                    *mean = (*mean * *mass + value * weight) / (*mass + weight);
                }
                *mass = *mass + weight;
            }
            let by_successor = successors.into_iter().map(|(mean, _)| mean).collect();
            payments.push(Payment { average, by_successor, least_averaged });
        }
        self.earned.clear();
    }
}

/// The probability of each outcome of the moves `taken`.
pub(super) fn weights(taken: &[Move], moves: &Moves, distributions: &Distributions) -> Vec<Number> {
    let equal = || vec![Number::ONE / Number::from(taken.len() as i64); taken.len()];
    let factor = |(part, pick): (Part, usize)| {
        distributions[part.distribution].weights[pick].exact().expect("stages come without intervals")
    };
    let of_move = |(each, share): (&Move, Number)| {
        let parts = moves.parts(each);
        let weight = move |outcome| picks(parts, distributions, outcome).map(factor).fold(share, |a, b| a * b);
        (0..outcome_count(parts, distributions)).map(weight)
    };
    taken.iter().zip(moves.shares(taken, distributions).unwrap_or_else(equal)).flat_map(of_move).collect()
}
