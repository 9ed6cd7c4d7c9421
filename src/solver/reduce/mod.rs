//! From a model and a query to a problem that has one reward per choice, and no loss that can be repeated for ever.
//!
//! The bounds rest on this code as they do on the core.

mod losses;
mod relays;

use super::problem::{Payoff, Problem};
use super::report::SolveError;
use super::rewards::ChoiceRewards;
use crate::model::{ChoiceId, Model};
use crate::query::{Objective, Query};

pub struct Reduction {
    pub problem: Problem,
    /// Which states the objective gives the value 1 or 0.
    pub given: Vec<Option<bool>>,
    /// Whether the problem has the opposite rewards and aims, and so the opposite values.
    pub is_mirrored: bool,
}

pub fn reduce(model: &Model, query: &Query) -> Result<Reduction, SolveError> {
    let (payoff, structure) = (payoff(model, &query.objective)?, query.objective.reward_structure());
    let rewards = match structure {
        None => Vec::new().into(),
        Some(index) if index < model.rewards().len() => ChoiceRewards::Of(model.clone(), index),
        Some(index) => return Err(SolveError(format!("the model has no reward structure at position {index}"))),
    };
    let mut given = given_values(model, &query.objective)?;
    let mut problem = Problem {
        model: model.clone(),
        payoff,
        agent: query.agent,
        environment: query.environment,
        rewards,
        is_undiscounted: Vec::new(),
        first_relay: model.state_count(),
        has_losses: false,
        vectors: None,
        skips_tables: false,
    };
    relays::add(&mut problem, structure, &given)?;
    given.resize(problem.model.state_count(), None);
    let is_mirrored =
        structure.is_some() && query.objective.has_losses(model) && losses::orient(&mut problem, model, &given)?;
    Ok(Reduction { problem, given, is_mirrored })
}

fn payoff(model: &Model, objective: &Objective) -> Result<Payoff, SolveError> {
    let discount = objective.discount(model);
    if let Some(discount) = discount.filter(|discount| !(0.0..1.0).contains(discount)) {
        return Err(SolveError(format!("the discount must be at least 0 and below 1, but is {discount}")));
    }
    Ok(match *objective {
        Objective::TotalReward { .. } | Objective::FiniteHorizon { .. } | Objective::Discounted { .. } => {
            discount.map_or(Payoff::Total, Payoff::Discounted)
        }
        Objective::ShortestPath { .. } => Payoff::ShortestPath,
        Objective::LongRunAverage { .. } => Payoff::Average,
        Objective::Reach { .. } | Objective::Next { .. } => Payoff::Reach,
        Objective::Safety { .. } => Payoff::Safety,
    })
}

/// The values that the objective itself gives to states, such as targets.
fn given_values(model: &Model, objective: &Objective) -> Result<Vec<Option<bool>>, SolveError> {
    let count = model.state_count();
    if let Some(states) = objective.state_sets().find(|states| states.len() != count) {
        return Err(SolveError(format!("the query lists {} states, but the model has {count}", states.len())));
    }
    Ok(match objective {
        Objective::Next { target } => target.iter().map(|is_target| is_target.then_some(true)).collect(),
        _ => model.states().map(|state| objective.ends_at(state).map(|value| value == 1.0)).collect(),
    })
}

/// Names a choice in a refusal.
fn action_of(model: &Model, choice: ChoiceId) -> String {
    format!("action \"{}\" of state \"{}\"", model.action_name(choice), model.state_name(model.state_of(choice)))
}
