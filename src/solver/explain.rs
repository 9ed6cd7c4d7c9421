//! A Bellman update with its numbers, for people to read.

use super::problem::Problem;
use super::report::{ActionUpdate, Update};
use super::side::Side;
use super::sound::{Bellman, StateGame, best_choice, is_coupled_at, with_reward};
use crate::model::{Action, ChoiceId, StateId};
use crate::uncertainty::Bracket;

/// An action's part in the game of a state.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Share {
    /// With which the agent draws it.
    pub probability: f64,
    /// Of the budget.
    pub budget: f64,
}

pub fn explain(
    problem: &Problem,
    state: StateId,
    given: Option<&Action>,
    values: &[f64],
    side: Side,
) -> (Update, Option<Vec<Share>>) {
    let (choices, game, discount) =
        (problem.model.choices(state), &mut StateGame::default(), problem.discount().unwrap_or(1.0));
    let mut actions: Vec<_> =
        choices.map(|choice| action(problem, &mut game.bellman, choice, None, values, side)).collect();
    let first = actions[0].choice;
    let position = |choice: ChoiceId| choice.index() - first.index();
    if !is_coupled_at(problem, state, given) {
        let (winner, value) = best_choice(problem, state, |choice| actions[position(choice)].value);
        return (Update { winner: Some(position(winner)), actions, discount, value }, None);
    }
    let later = |to: StateId| match problem.is_relay(to) {
        true => Bellman::default().state(problem, to, values, side).1,
        false => values[to],
    };
    game.play(problem, state, given, |choice| {
        move |to| with_reward(problem, choice, Bracket::exactly(later(to)), side)
    });
    let value = game.saddle.promise(side.inward());
    let mut shares = vec![Share { probability: 0.0, budget: 0.0 }; actions.len()];
    for (at, (probability, budget)) in game.saddle.mixture().zip(game.saddle.split()).enumerate() {
        let (choice, answer) = (game.choices[at], (game.saddle.pick(at), game.saddle.worth(at)));
        actions[position(choice)] = action(problem, &mut game.bellman, choice, Some(answer), values, side);
        shares[position(choice)] = Share { probability, budget };
    }
    (Update { winner: Some(position(game.action().likeliest())), actions, discount, value }, Some(shares))
}

/// Looks through the relays, to the rewards that they pay and the states that they lead to. With no `answer`, which is
/// a distribution and its worth, the environment gives its best.
fn action(
    problem: &Problem,
    bellman: &mut Bellman,
    choice: ChoiceId,
    answer: Option<(&[f64], f64)>,
    values: &[f64],
    side: Side,
) -> ActionUpdate {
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
    let (pick, value) = answer.unwrap_or((&bellman.witness, value));
    let expected: f64 = rewards.iter().zip(pick).map(|(reward, p)| reward * p).sum();
    let reward = problem.step_reward(choice) + expected;
    ActionUpdate { choice, reward, distribution: pick.to_vec(), successor_values, value }
}
