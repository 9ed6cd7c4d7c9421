//! The selected state: its Bellman update, and the sets of its actions.

use serde::Serialize;

use super::play::{Worked, worths};
use super::{Role, Views, ranges, role};
use crate::inspect::Failure;
use crate::model::{ChoiceId, Model};
use crate::query::{Aim, Objective};
use crate::solver::Side;
use crate::uncertainty::{Caps, Norm, Shape};

/// The most actions listed, besides the winner, and the most successors listed for one.
const MAX_ACTIONS: usize = 24;
const MAX_SUCCESSORS: usize = 40;

/// A state's Bellman update, with all its numbers.
#[derive(Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "camelCase")]
pub struct BellmanUpdate {
    state: u32,
    name: String,
    role: Role,
    side: Side,
    agent: Aim,
    environment: Aim,
    /// Whether another action is as good as the winner.
    is_tied: bool,
    is_step_bounded: bool,
    is_average: bool,
    /// The state's own, where the bias decides between actions. `value` is then this plus the gain.
    bias: Option<f64>,
    lower: f64,
    upper: f64,
    discount: f64,
    /// Empty where the objective alone decides the value.
    actions: Vec<ActionTerms>,
    more_actions: usize,
    value: f64,
}

#[derive(Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "camelCase")]
pub struct ActionTerms {
    name: String,
    reward: f64,
    successors: Vec<SuccessorTerm>,
    more_successors: usize,
    value: f64,
    is_winner: bool,
    /// Where actions share a budget: the probability with which the agent draws this one, and its share of that budget.
    #[serde(skip_serializing_if = "Option::is_none")]
    share: Option<[f64; 2]>,
    /// Whether its sum is over the successors' biases, and not over their bounds.
    is_over_bias: bool,
    /// The kind of its set, such as "L1 ball".
    set: String,
    radius: Option<f64>,
    /// For three successors, points around the set's border.
    outline: Vec<[f64; 3]>,
}

#[derive(Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct SuccessorTerm {
    name: String,
    /// The environment's pick.
    probability: f64,
    value: f64,
    /// Where the reward depends on the successor. That of the action is then 0.
    reward: Option<f64>,
    /// The reward of the step plus the discounted value.
    worth: f64,
    /// The least and greatest probability that the set allows.
    range: [f64; 2],
    /// If the set was put around a distribution.
    centre: Option<f64>,
}

impl Views<'_> {
    /// The update of a state on one bound.
    pub fn bellman_update(&self, state: u32, side: Side) -> Result<BellmanUpdate, Failure> {
        let (solver, query, state) = (self.solver, self.query, self.timeline.state(state)?);
        let (model, bounds) = (solver.model(), solver.state_bounds(state));
        let play = self.play();
        let worked = play.worked(state, side);
        let Worked { update, is_tied, bias, shares } = &worked;
        let listed = update.actions.iter().enumerate().filter(|&(at, _)| {
            at < MAX_ACTIONS
                || Some(at) == update.winner
                || shares.as_ref().is_some_and(|all| all[at].probability > 0.0)
        });
        let actions: Vec<_> = listed
            .map(|(at, action)| {
                let (set, successors) = (model.set(action.choice), model.successors(action.choice));
                let ranges = ranges(model, action.choice, MAX_SUCCESSORS);
                let rewards = play.rewards(worked.is_over_bias(at));
                let by_successor = rewards.and_then(|rewards| rewards.by_successor(action.choice));
                let worths = worths(action, rewards, update.discount);
                let term = |at: usize| SuccessorTerm {
                    name: model.state_name(successors[at]),
                    probability: action.distribution[at],
                    value: action.successor_values[at],
                    reward: by_successor.map(|rewards| rewards[at]),
                    worth: worths[at],
                    range: ranges[at],
                    centre: set.center().map(|centre| centre[at]),
                };
                let (kind, radius) = describe_set(model, action.choice);
                ActionTerms {
                    name: model.action_name(action.choice),
                    reward: rewards.map_or(0.0, |rewards| rewards.by_choice(action.choice)),
                    successors: (0..successors.len().min(MAX_SUCCESSORS)).map(term).collect(),
                    more_successors: successors.len().saturating_sub(MAX_SUCCESSORS),
                    value: action.value,
                    is_winner: Some(at) == update.winner,
                    share: shares.as_ref().map(|all| [all[at].probability, all[at].budget]),
                    is_over_bias: worked.is_over_bias(at),
                    set: kind,
                    radius,
                    outline: set.outline().unwrap_or_default(),
                }
            })
            .collect();
        Ok(BellmanUpdate {
            state: state.0,
            name: model.state_name(state),
            role: role(&query.objective, state),
            side,
            agent: query.agent,
            environment: query.environment,
            is_tied: *is_tied,
            is_step_bounded: query.objective.is_step_bounded(),
            is_average: matches!(query.objective, Objective::LongRunAverage { .. }),
            bias: bias.as_ref().map(|bias| bias.own),
            lower: bounds.lower,
            upper: bounds.upper,
            discount: update.discount,
            more_actions: update.actions.len() - actions.len(),
            actions,
            value: update.value,
        })
    }
}

fn describe_set(model: &Model, choice: ChoiceId) -> (String, Option<f64>) {
    let set = model.set(choice);
    let (kind, radius) = describe_shape(set.shape());
    let kind = match set.caps() {
        Some(Caps::Distance(cap)) => format!("{kind} capped at ±{cap}"),
        Some(Caps::Share(cap)) => format!("{kind} with a relative error of at most {cap}"),
        Some(_) => format!("{kind} in intervals"),
        None if model.reach(choice) != model.listed_successors(choice).len() => format!("{kind} over all states"),
        None if set.is_shared() => format!("shared {kind}"),
        None => kind,
    };
    (kind, radius)
}

fn describe_shape(shape: &Shape) -> (String, Option<f64>) {
    match shape {
        Shape::Point { .. } => ("exact distribution".into(), None),
        Shape::Interval { .. } => ("intervals".into(), None),
        Shape::Vertices { .. } => ("polytope, by corners".into(), None),
        Shape::Halfspaces { .. } => ("polytope, by constraints".into(), None),
        Shape::Ball { norm, radius, weights, .. } => {
            let norm = if let Norm::P(p) = norm { p.to_string() } else { "∞".into() };
            (format!("{}L{norm} ball", if weights.is_some() { "weighted " } else { "" }), Some(*radius))
        }
        Shape::Contamination { radius, .. } => ("contamination".into(), Some(*radius)),
        Shape::Kl { radius, .. } => ("KL ball".into(), Some(*radius)),
        Shape::Chi2 { radius, .. } => ("χ² ball".into(), Some(*radius)),
        Shape::Wasserstein { radius, .. } => ("Wasserstein ball".into(), Some(*radius)),
    }
}
