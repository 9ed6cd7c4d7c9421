//! The bias of a long-run average: how much more it pays, all in all, to start in one state than in another.
//!
//! It explains a choice between actions of equal gain. No bound rests on it.

use super::Counted;
use crate::model::{ChoiceId, StateId};
use crate::query::{Aim, Query};
use crate::solver::ActionUpdate;
use crate::uncertainty::Scratch;

/// Whole sweeps would swing for ever on a periodic model.
const DAMPING: f64 = 0.75;
/// In transitions, over all sweeps.
const BUDGET: usize = 1_000_000;
/// The share of the largest difference by which any may still move once it has settled.
const SETTLED: f64 = 1e-11;

/// The totals that damped sweeps collect. Between states of equal gain, their differences tend to those of the bias.
pub(super) struct Totals(pub Vec<f64>);

impl Totals {
    /// After this many sweeps, or fewer if they have settled or cost too much.
    pub fn after(sweeps: u64, rewards: Counted, query: &Query) -> Totals {
        let model = rewards.model;
        let mut totals = Totals(vec![0.0; model.state_count()]);
        let (mut differences, mut scratch) = (totals.0.clone(), Scratch::default());
        for _ in 0..sweeps.min((BUDGET / model.transition_count()) as u64) {
            let (mut moved, mut size): (f64, f64) = (0.0, 0.0);
            for state in model.states() {
                let worth = |choice| totals.action(rewards, query.environment, choice, state, &mut scratch).value;
                let difference =
                    model.choices(state).map(worth).fold(query.agent.worst(), |a, b| query.agent.best(a, b));
                (moved, size) = (moved.max((difference - differences[state]).abs()), size.max(difference.abs()));
                differences[state] = difference;
            }
            if moved <= SETTLED * size {
                break;
            }
            totals.0.iter_mut().zip(&differences).for_each(|(total, difference)| *total += DAMPING * difference);
        }
        totals
    }

    /// An action's reward plus the bias that it leads to, where `origin` has the bias 0.
    pub fn action(
        &self,
        rewards: Counted,
        environment: Aim,
        choice: ChoiceId,
        origin: StateId,
        scratch: &mut Scratch,
    ) -> ActionUpdate {
        let bias = |state: StateId| self.0[state] - self.0[origin];
        let anywhere = || rewards.model.unlisted(choice).map(bias).reduce(|a, b| environment.best(a, b));
        let value = |&state: &StateId| if state == StateId::ANY { anywhere().unwrap_or(0.0) } else { bias(state) };
        let successor_values: Vec<f64> = rewards.model.successors(choice).iter().map(value).collect();
        let worths: Vec<f64> =
            (0..).zip(&successor_values).map(|(at, bias)| rewards.on_step(choice, at) + bias).collect();
        let mut distribution = vec![0.0; worths.len()];
        let value = rewards.model.set(choice).pick(&worths, environment, scratch, &mut distribution).lower;
        let reward = (0..).zip(&distribution).map(|(at, p)| p * rewards.on_step(choice, at)).sum();
        ActionUpdate { choice, reward, distribution, successor_values, value }
    }
}
