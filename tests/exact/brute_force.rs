//! Exact values of a [`Game`], by trying every pair of memoryless policies. Shares nothing with the solver.

use std::collections::BTreeSet;

use rmdp::query::{Aim, Objective};

use crate::chain::Chain;
use crate::combinations;
use crate::game::{Action, Game};
use crate::rational::{Q, Value, best, dot, ratio};

fn indicator(holds: &[bool]) -> Vec<Q> {
    holds.iter().map(|&holds| Q::from(u8::from(holds))).collect()
}

fn chain_values(chain: Chain, objective: &Objective, endless: &Value) -> Vec<Value> {
    let share_of_time = |chain: Chain, marked: &[bool]| Chain { rewards: indicator(marked), ..chain }.gain();
    let finite = match objective {
        Objective::TotalReward { target, .. } => {
            let chain = chain.stopped_at(|state| target.as_ref().is_some_and(|target| target[state]));
            return chain.total(|state| !chain.rewards[state].is_zero(), endless);
        }
        Objective::ShortestPath { target, .. } => {
            return chain.stopped_at(|s| target[s]).total(|s| !target[s], endless);
        }
        Objective::LongRunAverage { .. } => chain.gain(),
        Objective::Discounted { discount, .. } => chain.discounted(&ratio((discount * 100.0).round() as i64, 100)),
        Objective::Reach { through, target, .. } => {
            let is_blocked = |state: usize| through.as_ref().is_some_and(|through| !through[state]);
            share_of_time(chain.stopped_at(|state| target[state] || is_blocked(state)), target)
        }
        Objective::Safety { safe, .. } => share_of_time(chain.stopped_at(|state| !safe[state]), safe),
        _ => unreachable!("step-bounded objectives need memory"),
    };
    finite.into_iter().map(Value::Finite).collect()
}

fn statewise_best(aim: Aim, options: &[Vec<Value>]) -> Vec<Value> {
    (0..options[0].len()).map(|state| best(aim, options.iter().map(|values| &values[state])).clone()).collect()
}

/// The chains that the environment can make of one policy of the agent, which is given by its actions.
fn chains(actions: &[&Action]) -> impl Iterator<Item = Chain> {
    let corner_counts: Vec<usize> = actions.iter().map(|action| action.corners.len()).collect();
    combinations(&corner_counts).into_iter().map(|corners| {
        let rows: Vec<_> = actions.iter().zip(corners).map(|(action, corner)| action.corners[corner].clone()).collect();
        Chain { rewards: actions.iter().zip(&rows).map(|(action, row)| dot(row, &action.rewards)).collect(), rows }
    })
}

fn policies(game: &Game) -> impl Iterator<Item = (Vec<usize>, Vec<&Action>)> {
    combinations(&game.states.iter().map(Vec::len).collect::<Vec<_>>()).into_iter().map(|policy| {
        let actions = game.states.iter().zip(&policy).map(|(actions, &choice)| &actions[choice]).collect();
        (policy, actions)
    })
}

/// For a sum with no end, the states at which it stops.
pub fn stops(game: &Game, objective: &Objective) -> Option<Vec<bool>> {
    match objective {
        Objective::TotalReward { target: None, .. } => Some(vec![false; game.states.len()]),
        Objective::TotalReward { target: Some(target), .. } | Objective::ShortestPath { target, .. } => {
            Some(target.clone())
        }
        _ => None,
    }
}

/// The steps that some pair of policies repeats for ever, each as its state, action and successor.
pub fn repeatable_steps(game: &Game, stops: &[bool]) -> BTreeSet<(usize, usize, usize)> {
    let mut steps = BTreeSet::new();
    for (policy, actions) in policies(game) {
        for chain in chains(&actions).map(|chain| chain.stopped_at(|state| stops[state])) {
            let recurrent = chain.recurrent_states();
            for from in (0..stops.len()).filter(|&state| recurrent[state] && !stops[state]) {
                steps.extend(
                    (0..stops.len()).filter(|&to| !chain.rows[from][to].is_zero()).map(|to| (from, policy[from], to)),
                );
            }
        }
    }
    steps
}

/// What a sum is worth if it never ends, or `None` if the query must be refused.
pub fn endless_value(game: &Game, objective: &Objective, agent: Aim) -> Option<Value> {
    let Some(stops) = stops(game, objective).filter(|stops| game.has_losses_outside(stops)) else {
        return Some(Value::Infinity);
    };
    let steps = repeatable_steps(game, &stops);
    let rewards = || steps.iter().map(|&(from, action, to)| &game.states[from][action].rewards[to]);
    let (gains, loses) = (rewards().any(|reward| *reward > Q::ZERO), rewards().any(|reward| *reward < Q::ZERO));
    match (objective, agent) {
        (Objective::ShortestPath { .. }, Aim::Max) => (!gains).then_some(Value::MinusInfinity),
        (Objective::ShortestPath { .. }, Aim::Min) => (!loses).then_some(Value::Infinity),
        _ if loses => (!gains).then_some(Value::MinusInfinity),
        _ => Some(Value::Infinity),
    }
}

/// What every pair of policies earns.
pub struct Outcomes {
    /// Per policy of the agent, per answer of the environment, per state.
    by_policy: Vec<(Vec<usize>, Vec<Vec<Value>>)>,
    pub endless: Value,
}

impl Outcomes {
    pub fn new(game: &Game, objective: &Objective, endless: Value) -> Outcomes {
        let answers = |(policy, actions): (_, Vec<_>)| {
            (policy, chains(&actions).map(|chain| chain_values(chain, objective, &endless)).collect())
        };
        Outcomes { by_policy: policies(game).map(answers).collect(), endless }
    }

    /// What the agent's policy earns against the environment's best answer.
    pub fn of_policy(&self, policy: &[usize], environment: Aim) -> Vec<Value> {
        statewise_best(environment, &self.by_policy.iter().find(|(known, _)| known == policy).unwrap().1)
    }

    pub fn values(&self, agent: Aim, environment: Aim) -> Vec<Value> {
        let by_policy: Vec<_> =
            self.by_policy.iter().map(|(_, answers)| statewise_best(environment, answers)).collect();
        statewise_best(agent, &by_policy)
    }
}

/// The values of a step-bounded objective by backward induction; `None` for any other. The agent has the actions that
/// `is_allowed`, by the state, the action's position and the steps left.
pub fn bounded_values(
    game: &Game,
    objective: &Objective,
    (agent, environment): (Aim, Aim),
    is_allowed: impl Fn(usize, usize, u64) -> bool,
) -> Option<Vec<Value>> {
    let nowhere = vec![false; game.states.len()];
    let (last, is_settled, steps, earns): (&[bool], Vec<bool>, u64, bool) = match objective {
        Objective::FiniteHorizon { steps, .. } => (&nowhere, nowhere.clone(), *steps, true),
        Objective::Next { target } => (target, nowhere.clone(), 1, false),
        Objective::Safety { safe, steps } => (safe, safe.iter().map(|safe| !safe).collect(), (*steps)?, false),
        Objective::Reach { through, target, steps } => {
            let is_settled = |state: usize| target[state] || through.as_ref().is_some_and(|through| !through[state]);
            (target, (0..target.len()).map(is_settled).collect(), (*steps)?, false)
        }
        _ => return None,
    };
    let step = |values: Vec<Q>, steps_left| {
        let update = |state: usize| {
            let allowed = game.states[state].iter().enumerate().filter(|(at, _)| is_allowed(state, *at, steps_left));
            let worths = allowed.map(|(_, action)| {
                let earned = |corner| if earns { dot(corner, &action.rewards) } else { Q::ZERO };
                best(
                    environment,
                    action.corners.iter().map(|corner| &game.discount * dot(corner, &values) + earned(corner)),
                )
            });
            if is_settled[state] { values[state].clone() } else { best(agent, worths) }
        };
        (0..values.len()).map(update).collect()
    };
    Some((1..=steps).fold(indicator(last), step).into_iter().map(Value::Finite).collect())
}
