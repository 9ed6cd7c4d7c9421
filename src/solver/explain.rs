//! A Bellman update with its numbers, for people to read.

use super::problem::Problem;
use super::report::{ActionUpdate, Update};
use super::side::Side;
use super::sound::{Bellman, best_choice, with_reward};
use crate::model::{ChoiceId, StateId};

pub fn explain(problem: &Problem, state: StateId, values: &[f64], side: Side) -> Update {
    let (choices, bellman) = (problem.model.choices(state), &mut Bellman::default());
    let actions: Vec<_> = choices.clone().map(|choice| action(problem, bellman, choice, values, side)).collect();
    let position = |choice: ChoiceId| choice.index() - actions[0].choice.index();
    let (winner, value) = best_choice(problem, state, |choice| actions[position(choice)].value);
    Update { winner: Some(position(winner)), actions, discount: problem.discount().unwrap_or(1.0), value }
}

/// Looks through the relays, to the rewards that they pay and the states that they lead to.
fn action(problem: &Problem, bellman: &mut Bellman, choice: ChoiceId, values: &[f64], side: Side) -> ActionUpdate {
    let (model, mut rewards, mut worths, mut successor_values) = (&problem.model, Vec::new(), Vec::new(), Vec::new());
    for &successor in model.successors(choice) {
        let relay = model.choices(successor).next().filter(|_| problem.is_relay(successor));
        let reached = problem.destination(successor, |relay| {
            bellman.pick(problem, relay, values);
            bellman.witness.clone()
        });
        rewards.push(relay.map_or(0.0, |relay| problem.step_reward(relay)));
        worths.push(relay.map_or(values[successor], |relay| bellman.choice(problem, relay, values, side)));
        successor_values.push(values[reached]);
    }
    let value = with_reward(problem, choice, bellman.pick_among(problem, choice, &worths), side);
    let expected: f64 = rewards.iter().zip(&bellman.witness).map(|(reward, p)| reward * p).sum();
    let reward = problem.step_reward(choice) + expected;
    ActionUpdate { choice, reward, distribution: bellman.witness.clone(), successor_values, value }
}
