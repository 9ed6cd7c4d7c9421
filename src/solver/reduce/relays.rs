//! Rewards on successors, as rewards of relays.
//!
//! A transition `s → t` with the reward `r` becomes `s → relay → t`, and the relay's one choice earns `r`. The
//! environment then optimises `Σ p(t)·(r(t) + v(t))`, and graph analysis asks whether a rewarded successor can be
//! avoided, with no case of their own. Passing a relay must take no time of its own:
//!
//! - Under a discount, all successors of the choice get relays, which discount in its place.
//! - For a long-run average, every step gets a relay, and each reward is doubled.
//! - A sweep that counts steps updates the relays first.

use super::action_of;
use crate::model::{ChoiceId, StateId};
use crate::solver::problem::{Payoff, Problem};
use crate::solver::report::SolveError;

/// Moves the successor rewards of this structure to relays. Those of the `given` states are never earned.
pub fn add(problem: &mut Problem, structure: usize, given: &[Option<bool>]) -> Result<(), SolveError> {
    let (model, payoff) = (problem.model.clone(), problem.payoff);
    let listed =
        |state: StateId, choice| model.unaveraged_rewards(structure, choice).filter(|_| given[state].is_none());
    let all = model.states().take_while(|_| model.has_successor_rewards());
    let relayed: Vec<ChoiceId> =
        all.flat_map(|state| model.choices(state).filter(move |&choice| listed(state, choice).is_some())).collect();
    if relayed.is_empty() {
        return Ok(());
    }
    let (with_relays, relay_rewards) = model.with_relays(|state, choice, position| match listed(state, choice) {
        Some(rewards) if payoff == Payoff::Total || payoff == Payoff::ShortestPath => {
            Some(rewards[position]).filter(|&reward| reward != 0.0)
        }
        Some(rewards) => Some(rewards[position] + 0.0),
        None => (payoff == Payoff::Average).then_some(0.0),
    });
    problem.model = with_relays;
    problem.rewards.to_mut().extend(relay_rewards);
    relayed.iter().for_each(|&choice| problem.rewards.to_mut()[choice] = 0.0);
    if problem.discount().is_some() {
        problem.is_undiscounted = vec![false; problem.rewards.len()];
        relayed.iter().for_each(|&choice| problem.is_undiscounted[choice] = true);
    }
    if payoff == Payoff::Average {
        let overflows = |&choice: &ChoiceId| {
            (0..model.successors(choice).len())
                .any(|position| (2.0 * model.reward(structure, choice, position)).is_infinite())
        };
        if let Some(choice) = model.states().flat_map(|state| model.choices(state)).find(overflows) {
            return Err(SolveError(format!(
                "{} has a reward too large for a long-run average",
                action_of(&model, choice)
            )));
        }
        problem.rewards.to_mut().iter_mut().for_each(|reward| *reward *= 2.0);
    }
    Ok(())
}
