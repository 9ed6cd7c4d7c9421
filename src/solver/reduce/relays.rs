//! Rewards on successors and sets over all states, as relays.
//!
//! A transition `s → t` with the reward `r` becomes `s → relay → t`, and the relay's one choice earns `r`. The
//! environment then optimises `Σ p(t)·(r(t) + v(t))`, and graph analysis asks whether a rewarded successor can be
//! avoided, with no case of their own. The relay of a set over all states lets the environment pick the state. Passing a
//! relay must take no time of its own:
//!
//! - Under a discount, all successors of a choice with rewards on them get relays, which discount in its place. A relay
//!   with no reward discounts nothing.
//! - For a long-run average, every step gets exactly one relay, and each reward is doubled.
//! - A sweep that counts steps updates the relays first, in their order.

use super::action_of;
use crate::model::{ChoiceId, StateId};
use crate::solver::problem::{Payoff, Problem};
use crate::solver::report::SolveError;

/// Moves the successor rewards of this structure to relays. Those of the `given` states are never earned.
pub fn add(problem: &mut Problem, structure: Option<usize>, given: &[Option<bool>]) -> Result<(), SolveError> {
    let (model, payoff) = (problem.model.clone(), problem.payoff);
    let has_own = |choice| structure.is_some_and(|it| model.unaveraged_rewards(it, choice).is_some());
    // A drawn action is discounted as a whole, so the choices of its state must all do that in the same place.
    let are_alike = problem.discount().is_some() && model.has_successor_rewards() && model.shares_budgets();
    let is_relayed = |state: StateId, choice| {
        given[state].is_none() && (has_own(choice) || are_alike && model.choices(state).any(has_own))
    };
    let listed = |state, choice, position: usize| {
        let structure = structure.filter(|_| is_relayed(state, choice))?;
        Some(model.unaveraged_rewards(structure, choice).map_or(problem.rewards[choice], |each| each[position]))
    };
    let all = model.states().take_while(|_| structure.is_some() && model.has_successor_rewards());
    let relayed: Vec<ChoiceId> =
        all.flat_map(|state| model.choices(state).filter(move |&choice| is_relayed(state, choice))).collect();
    if relayed.is_empty() && !model.reaches_any_state() {
        return Ok(());
    }
    let reward = |state, choice, position: usize| match listed(state, choice, position) {
        Some(reward) if payoff == Payoff::Total || payoff == Payoff::ShortestPath => {
            Some(reward).filter(|&it| it != 0.0)
        }
        Some(reward) => Some(reward + 0.0),
        None => (payoff == Payoff::Average).then_some(0.0),
    };
    let with_relays = model.with_relays(reward, |state, it| !is_relayed(state, it), payoff != Payoff::Average);
    let (with_relays, relay_rewards) = with_relays.map_err(|error| SolveError(error.0))?;
    problem.model = with_relays;
    let Some(structure) = structure else { return Ok(()) };
    if problem.discount().is_some() {
        problem.is_undiscounted = vec![false; problem.rewards.len()];
        problem.is_undiscounted.extend(relay_rewards.iter().map(Option::is_none));
        relayed.iter().for_each(|&choice| problem.is_undiscounted[choice] = true);
    }
    problem.rewards.to_mut().extend(relay_rewards.into_iter().map(Option::unwrap_or_default));
    relayed.iter().for_each(|&choice| problem.rewards.to_mut()[choice] = 0.0);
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
