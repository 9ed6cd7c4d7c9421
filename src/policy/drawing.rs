//! A policy that draws its actions, as a model in which each step has two halves: the agent draws, then the
//! environment picks. The bounds on such a policy rest on this code.
//!
//! The states keep their numbers, and are where the agent draws. Then comes a state for each choice, in which the
//! environment picks. Two objectives need a state of *arrival* for each state, which the pick leads to: a discount ends
//! the play there with the probability 1 − γ, and `X` has its targets there.

use super::rules::{Action, Policy};
use crate::expression::Number;
use crate::model::{ChoiceId, Copier, Model, ModelBuilder, ModelError, StateId, StateNames};
use crate::query::Objective;
use crate::uncertainty::{Literal, Shape};

/// The state in which the environment answers a choice.
pub(super) fn picking_state(model: &Model, choice: ChoiceId) -> StateId {
    StateId(model.state_count() as u32 + choice.0)
}

/// Under a step bound, how many steps of the halved model make one of the original.
pub(super) fn stride(discount: Option<&Literal>) -> u64 {
    if discount.is_some() { 3 } else { 2 }
}

/// A state has one choice for each of the policy's rules there, or else for each of its own choices.
pub(super) fn halved(
    policy: &Policy,
    objective: &Objective,
    discount: Option<&Literal>,
) -> Result<(Model, Objective), ModelError> {
    let (model, structure) = (policy.model(), objective.reward_structure());
    let has_arrivals = discount.is_some() || matches!(objective, Objective::Next { .. });
    let first_arrival = if has_arrivals { model.state_count() + model.choice_count() } else { 0 } as u32;
    let mut copier = Copier::new(model, structure);
    let nothing = structure.map(|_| Literal::default());
    let add_chance = |builder: &mut ModelBuilder, outcomes: Vec<(StateId, Literal)>| {
        let (successors, p): (Vec<_>, Vec<_>) = outcomes.into_iter().unzip();
        let set = builder.add_written_set(&Shape::Point { p }, false, successors.len());
        let action = builder.add_action_name("");
        builder.add_written_choice(action, set.map_err(|error| ModelError(error.0))?, &successors, nothing.as_slice());
        Ok::<_, ModelError>(())
    };

    let mut has_loss = vec![false; model.state_count()];
    structure.into_iter().flat_map(|it| model.states_with_losses(it)).for_each(|state| has_loss[state] = true);
    for state in model.states() {
        let rules = policy.rules_of(state);
        let free = model.choices(state).filter(|_| rules.is_empty()).map(Action::Sure);
        for action in rules.iter().map(|rule| rule.action.clone()).chain(free) {
            add_chance(&mut copier.builder, action.choices().map(|(it, p)| (picking_state(model, it), p.0)).collect())?;
        }
        if has_loss[state] {
            copier.builder.remember_loss(0);
        }
        copier.builder.end_state();
    }
    // Only every other step earns, which would halve an average.
    let earn = |reward: Literal| match objective {
        Objective::LongRunAverage { .. } => (Number::from(&reward) * Number::from(2)).into(),
        _ => reward,
    };
    for (_, choice) in model.state_choices() {
        let successors: Vec<_> = model.successors(choice).iter().map(|next| StateId(first_arrival + next.0)).collect();
        copier.add(choice, &successors, earn);
        copier.builder.end_state();
    }
    let mut origins: Vec<_> = model.states().chain(model.state_choices().map(|(state, _)| state)).collect();
    if has_arrivals {
        let end = StateId(first_arrival + model.state_count() as u32);
        for state in model.states() {
            if let Some(discount) = discount {
                let rest = Number::ONE - Number::from(discount);
                add_chance(&mut copier.builder, vec![(state, discount.clone()), (end, rest.into())])?;
            }
            copier.builder.end_state();
        }
        copier.builder.end_state();
        origins.extend(model.states().chain([StateId(0)]));
    }
    let names = StateNames::Listed(origins.iter().map(|&state| model.state_name(state)).collect());
    let halved = copier.builder.finish(model.initial_states().to_vec(), names)?.drawn_like(model);
    Ok((halved, in_halves(objective, &origins, first_arrival as usize, stride(discount))?))
}

/// The objective for the halved model, each of whose states stands for one of `origins`.
fn in_halves(
    objective: &Objective,
    origins: &[StateId],
    first_arrival: usize,
    stride: u64,
) -> Result<Objective, ModelError> {
    let mut halved = objective.clone();
    halved.state_sets_mut().for_each(|set| *set = origins.iter().map(|&state| set[state]).collect());
    let in_parts =
        |steps: u64| steps.checked_mul(stride).ok_or_else(|| ModelError("the step bound is too large".into()));
    Ok(match halved {
        Objective::TotalReward { target, .. } => Objective::TotalReward { rewards: 0, target },
        Objective::Discounted { .. } => Objective::TotalReward { rewards: 0, target: None },
        Objective::ShortestPath { target, .. } => Objective::ShortestPath { rewards: 0, target },
        Objective::LongRunAverage { .. } => Objective::LongRunAverage { rewards: 0 },
        Objective::FiniteHorizon { steps, .. } => Objective::FiniteHorizon { rewards: 0, steps: in_parts(steps)? },
        Objective::Reach { through, target, steps } => {
            Objective::Reach { through, target, steps: steps.map(in_parts).transpose()? }
        }
        Objective::Safety { safe, steps } => Objective::Safety { safe, steps: steps.map(in_parts).transpose()? },
        Objective::Next { mut target } => {
            target[..first_arrival].fill(false);
            Objective::Reach { through: None, target, steps: Some(2) }
        }
    })
}
