//! What the page is told of a [`Study`](crate::analysis::Study), with states and actions by name.

use serde::Serialize;

use crate::analysis::{self, Environment, PolicyKind};
use crate::api::Answer;
use crate::logic::evaluation::Chart;
use crate::model::{ChoiceId, Model};
use crate::uncertainty::Bracket;

/// Later differences are marked, but not listed.
const LISTED_DIFFERENCES: usize = 200;
/// Later steps of a walk count, but are not shown.
const SHOWN_STEPS: usize = 1000;
/// A task that never ends is shown for at least so many.
const WATCHED_STEPS: u64 = 200;

/// A lower and an upper bound.
#[derive(Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct Enclosure {
    lower: f64,
    upper: f64,
    /// For a threshold on what they enclose: whether it holds, if that is decided.
    #[serde(skip_serializing_if = "Option::is_none")]
    holds: Option<bool>,
}

impl Enclosure {
    pub(super) fn of(&Answer { lower, upper, holds, .. }: &Answer) -> Enclosure {
        Enclosure { lower, upper, holds }
    }
}

impl From<Bracket> for Enclosure {
    fn from(Bracket { lower, upper }: Bracket) -> Enclosure {
        Enclosure { lower, upper, holds: None }
    }
}

/// An action, and the state that it belongs to.
#[derive(Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct Move {
    state: u32,
    name: String,
    action: String,
    /// Of the action among those of the state.
    position: u32,
}

impl Move {
    fn of(model: &Model, choice: ChoiceId) -> Move {
        let state = model.state_of(choice);
        let position = model.choices(state).take_while(|&other| other != choice).count() as u32;
        Move { state: state.0, name: model.state_name(state), action: model.action_name(choice), position }
    }
}

/// What one policy earns in each environment.
#[derive(Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct PolicyRow {
    policy: PolicyKind,
    worst: Enclosure,
    nominal: Enclosure,
    best: Enclosure,
}

/// A state in which the policies act differently.
#[derive(Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "camelCase")]
pub struct Disagreement {
    robust: Move,
    /// Whether the robust policy only draws that, among others.
    is_drawn: bool,
    /// The nominal policy's action.
    nominal: String,
    /// For a step-bounded query, a number of steps left with which they differ so.
    steps_left: Option<f64>,
}

/// The nominal policy beside the robust one.
#[derive(Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct Comparison {
    policies: Vec<PolicyRow>,
    /// The numbers of all states in which they differ.
    differing: Vec<u32>,
    /// The first of those.
    listed: Vec<Disagreement>,
    verdict: String,
}

impl Comparison {
    pub(super) fn of(model: &Model, found: analysis::Comparison) -> Comparison {
        let row = |it: &analysis::Performance| PolicyRow {
            policy: it.policy,
            worst: it.worst.into(),
            nominal: it.nominal.into(),
            best: it.best.into(),
        };
        let listed = found.differences.iter().take(LISTED_DIFFERENCES).map(|it| Disagreement {
            robust: Move::of(model, it.robust),
            is_drawn: it.is_drawn,
            nominal: model.action_name(it.nominal),
            steps_left: it.steps_left.map(|steps| steps as f64),
        });
        Comparison {
            policies: found.policies.iter().map(row).collect(),
            differing: found.differences.iter().map(|it| it.state.0).collect(),
            listed: listed.collect(),
            verdict: found.verdict,
        }
    }
}

/// One step of a walk.
#[derive(Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "camelCase")]
pub struct WalkStep {
    from: Move,
    next: u32,
    next_name: String,
    /// The chance that the environment gave to that successor.
    probability: f64,
    /// 0 where the query asks for a probability.
    reward: f64,
    /// The position of the edge that it takes in the automaton, if that is drawn.
    #[serde(skip_serializing_if = "Option::is_none")]
    edge: Option<usize>,
}

/// Many walks, and the first of them step by step.
#[derive(Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "camelCase")]
pub struct Simulation {
    policy: PolicyKind,
    environment: Environment,
    /// Of that policy in that environment. The random policy has none.
    value: Option<Enclosure>,
    average: analysis::Average,
    settling: Vec<analysis::Average>,
    histogram: Vec<analysis::Bar>,
    mean_steps: f64,
    cut_off: usize,
    ending: String,
    /// The start of the first walk.
    steps: Vec<WalkStep>,
}

impl Simulation {
    pub(super) fn of(model: &Model, chart: Option<&Chart>, found: analysis::Simulation) -> Simulation {
        let counts_rewards = found.counts_rewards();
        let mut steps = Vec::new();
        found.watch(0, WATCHED_STEPS, |step| {
            if steps.len() < SHOWN_STEPS {
                let analysis::Step { state, choice, next, probability, reward, .. } = step;
                let (from, next_name) = (Move::of(model, choice), model.state_name(next));
                let reward = if counts_rewards { reward } else { 0.0 };
                let edge = chart.and_then(|chart| chart.edge(state, next));
                steps.push(WalkStep { from, next: next.0, next_name, probability, reward, edge });
            }
        });
        let analysis::Simulation { policy, environment, average, settling, histogram, .. } = found;
        let (value, mean_steps, cut_off) = (found.value.map(Enclosure::from), found.mean_steps, found.cut_off);
        let ending = found.ending;
        Simulation { policy, environment, value, average, settling, histogram, mean_steps, cut_off, ending, steps }
    }
}

/// An action whose uncertainty costs something.
#[derive(Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "camelCase")]
pub struct CostlyAction {
    at: Move,
    /// An estimate of how much better the guarantee would be if the action were known.
    gain: f64,
    observations: Option<f64>,
    is_played: bool,
    /// Whether the guarantee leans on its having no worse outcome than was seen.
    is_leaned_on: bool,
}

/// Where more data would help.
#[derive(Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct Ranking {
    actions: Vec<CostlyAction>,
    method: String,
}

impl Ranking {
    pub(super) fn of(model: &Model, found: analysis::Ranking) -> Ranking {
        let actions = found.actions.iter().map(|it| CostlyAction {
            at: Move::of(model, it.choice),
            gain: it.gain,
            observations: it.observations.map(|count| count as f64),
            is_played: it.is_played,
            is_leaned_on: it.is_leaned_on,
        });
        Ranking { actions: actions.collect(), method: found.method }
    }
}

/// Why the guarantee is not the nominal value.
#[derive(Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "camelCase")]
pub struct Explanation {
    guarantee: Enclosure,
    nominal: Enclosure,
    reasons: Vec<String>,
    /// A factor, and the guarantee if every count were that many times as large.
    with_more_data: Vec<(u32, Enclosure)>,
}

impl From<analysis::Explanation> for Explanation {
    fn from(found: analysis::Explanation) -> Explanation {
        let with_more_data = found.with_more_data.iter().map(|&(factor, value)| (factor, value.into())).collect();
        let (guarantee, nominal) = (found.guarantee.into(), found.nominal.into());
        Explanation { guarantee, nominal, reasons: found.reasons, with_more_data }
    }
}
