//! The model's graph and its induced game: a shape that lasts for a run, and the values on it at each step.

use serde::{Deserialize, Serialize};

use super::neighbourhood::{Neighbourhood, drawn_choices, drawn_successors, is_idle};
use super::{Counted, Role, Views, ranges};
use crate::inspect::Failure;
use crate::model::{ChoiceId, Model, StateId};
use crate::query::Objective;
use crate::solver::{InducedGame, Side};
use crate::sorting::CompactSort;
use crate::uncertainty::{Scratch, Shape};

/// The most that can be laid out in about a second, in states plus arrows.
const MAX_BUDGET: usize = 500;
const MAX_DRAWN_CORNERS: usize = 8;

/// Which part of the model to draw. Budgets count states plus arrows.
#[derive(Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "camelCase")]
pub struct GraphRequest {
    /// The whole model is drawn if it is within this budget.
    whole_budget: usize,
    /// Otherwise the neighbourhood of this state is, within `near_budget`.
    around: u32,
    near_budget: usize,
    /// Whether to list the moves of the induced game.
    as_game: bool,
    /// For a product with an automaton: whether to draw the model, as it is with the memory of the state `around`.
    #[cfg_attr(target_arch = "wasm32", tsify(optional))]
    with_one_memory: Option<bool>,
}

/// The part of the model that is drawn.
#[derive(Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "camelCase")]
pub struct GraphShape {
    /// In the order of their numbers.
    states: Vec<GraphState>,
    /// Pairs of a closed state and a drawn state that it leads to.
    entries: Vec<[u32; 2]>,
    is_whole: bool,
    /// Whether a larger budget would get the whole model.
    can_be_whole: bool,
    is_chain: bool,
    has_estimates: bool,
    size: GraphSize,
    game_size: Option<GraphSize>,
}

#[derive(Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct GraphSize {
    states: usize,
    choices: usize,
    transitions: usize,
}

#[derive(Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "camelCase")]
pub struct GraphState {
    id: u32,
    name: String,
    is_initial: bool,
    /// Its probability under an initial distribution, if it has one.
    #[serde(skip_serializing_if = "Option::is_none")]
    initial_probability: Option<f64>,
    role: Role,
    /// Empty for a closed state, and for one that only stays where it is.
    actions: Vec<GraphAction>,
    /// How many actions are left out.
    more_actions: usize,
}

#[derive(Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "camelCase")]
pub struct GraphAction {
    name: String,
    reward: f64,
    /// Where the reward depends on the successor. `reward` is then 0.
    successor_rewards: Option<Vec<f64>>,
    successors: Vec<u32>,
    more_successors: usize,
    /// The least and greatest probability of each successor.
    ranges: Vec<[f64; 2]>,
    /// Whether the model gives its set as those ranges. Otherwise they are worked out from it.
    is_given_by_ranges: bool,
    /// The distribution that the set was put around, if it was.
    centre: Option<Vec<f64>>,
    /// The environment's moves in the induced game.
    corners: Vec<Vec<f64>>,
    more_corners: usize,
}

/// What the solver has found about one state.
#[derive(Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "camelCase")]
pub struct StateValues {
    id: u32,
    lower: f64,
    upper: f64,
    estimate: Option<f64>,
    /// The position of the agent's action, or of its likeliest.
    chosen: Option<usize>,
    /// The probability of each action, if the agent draws.
    #[serde(skip_serializing_if = "Option::is_none")]
    mixture: Option<Vec<f64>>,
    /// The environment's answer to each action.
    picks: Vec<Vec<f64>>,
    /// The number of its end component.
    component: Option<u32>,
    /// For each action, whether the play can use it and stay in that component.
    stays: Vec<bool>,
}

/// What the solver has found about each state that was asked for.
#[derive(Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct GraphValues {
    states: Vec<StateValues>,
}

impl Views<'_> {
    /// The states and arrows to draw.
    pub fn graph_shape(&self, request: GraphRequest) -> Result<GraphShape, Failure> {
        let (solver, objective) = (self.solver, &self.query.objective);
        let around = self.timeline.state(request.around)?;
        let product = self.product.filter(|_| request.with_one_memory == Some(true));
        // The states keep their numbers in the product, which is what all other requests go by.
        let layer = product.and_then(|product| Some((product, product.whole_layer(around)?)));
        let (model, centre) = layer.as_ref().map_or((solver.model(), around), |it| (it.0.model, it.0.origins[around]));
        let shown = |state: StateId| layer.as_ref().map_or(state, |it| it.1[state]);
        let game = request.as_game.then(|| InducedGame::new(model)).transpose()?;
        let drawing = Drawing { model, rewards: Counted::of(model, objective), game: game.as_ref(), shown: &shown };

        let cost = |state| drawing.cost(state);
        let whole = Neighbourhood::whole(model, request.whole_budget.min(MAX_BUDGET), cost);
        let is_whole = whole.is_some();
        let part =
            whole.unwrap_or_else(|| Neighbourhood::around(model, centre, request.near_budget.min(MAX_BUDGET), cost));

        let describe = |(&state, is_open): (&StateId, bool)| {
            let choices = if drawing.is_idle(state) { 0 } else { model.choices(state).len() };
            let drawn = drawn_choices(model, state).take(if is_open { choices } else { 0 });
            GraphState {
                id: shown(state).0,
                name: model.state_name(state),
                is_initial: model.initial_states().contains(&state),
                initial_probability: model
                    .initial_distribution()
                    .and_then(|_| model.starts().find(|it| it.0 == state))
                    .map(|it| it.1),
                role: self.role(shown(state)),
                more_actions: choices - drawn.len(),
                actions: drawn.map(|choice| drawing.action(choice)).collect(),
            }
        };
        let (open, fringe) =
            (part.open.iter().map(|state| (state, true)), part.fringe.iter().map(|state| (state, false)));
        let mut states: Vec<_> = open.chain(fringe).collect();
        states.compact_sort_by_key(|state| state.0);
        Ok(GraphShape {
            states: states.into_iter().map(describe).collect(),
            entries: part.entries.iter().map(|&(from, to)| [shown(from).0, shown(to).0]).collect(),
            is_whole,
            can_be_whole: Neighbourhood::whole(model, MAX_BUDGET, cost).is_some(),
            is_chain: model.is_chain(),
            has_estimates: solver.estimate(around).is_some(),
            size: GraphSize {
                states: model.state_count(),
                choices: model.choice_count(),
                transitions: model.transition_count(),
            },
            game_size: game.as_ref().map(InducedGame::size).map(|size| GraphSize {
                states: size.agent_states + size.environment_states,
                choices: size.environment_states + size.moves,
                transitions: size.environment_states + size.transitions,
            }),
        })
    }

    /// The bounds and the play in these states.
    pub fn graph_values(&self, states: &[u32]) -> Result<GraphValues, Failure> {
        self.graph_values_on(states, None)
    }

    /// The same, with the moves of one bound's update. Without a side they are those of the agent's own bound.
    pub fn graph_values_on(&self, states: &[u32], side: Option<Side>) -> Result<GraphValues, Failure> {
        let (solver, play, components) = (self.solver, self.play(), self.components());
        let model = solver.model();
        let component_of = |state: StateId| components.get(state.index()).copied().flatten();
        // Only for the long-run average do end components have rewards.
        let objective = &self.query.objective;
        let rewards = Counted::of(model, objective).filter(|_| !matches!(objective, Objective::LongRunAverage { .. }));
        let mut scratch = Scratch::default();
        let mut values = Vec::new();
        for &id in states {
            let state = self.timeline.state(id)?;
            let (bounds, moves, component) = (solver.state_bounds(state), play.moves(state, side), component_of(state));
            let stays = drawn_choices(model, state).filter(|_| component.is_some()).map(|choice| {
                let is_free = |position| rewards.is_none_or(|rewards| rewards.on_step(choice, position) == 0.0);
                let successors = model.successors(choice).iter().enumerate();
                let is_inside = |to: StateId| to == StateId::ANY || component_of(to) == component;
                let inside: Vec<_> = successors.map(|(at, &to)| is_inside(to) && is_free(at)).collect();
                model.set(choice).can_stay(&inside, &mut scratch)
            });
            values.push(StateValues {
                id,
                lower: bounds.lower,
                upper: bounds.upper,
                estimate: solver.estimate(state),
                chosen: model.choices(state).position(|choice| Some(choice) == moves.choice),
                mixture: moves.mixture,
                picks: moves.picks.into_iter().take(drawn_choices(model, state).len()).collect(),
                component,
                stays: stays.collect(),
            });
        }
        Ok(GraphValues { states: values })
    }
}

struct Drawing<'a> {
    model: &'a Model,
    rewards: Option<Counted<'a>>,
    game: Option<&'a InducedGame>,
    shown: &'a dyn Fn(StateId) -> StateId,
}

impl Drawing<'_> {
    fn is_idle(&self, state: StateId) -> bool {
        is_idle(self.model, self.rewards, state)
    }

    fn corners(&self, choice: ChoiceId) -> &[Vec<f64>] {
        self.game.map_or(&[], |game| game.moves(choice))
    }

    fn cost(&self, state: StateId) -> usize {
        let arrows = |choice| {
            drawn_successors(self.model, choice).len() * self.corners(choice).len().clamp(1, MAX_DRAWN_CORNERS)
        };
        if self.is_idle(state) { 1 } else { 1 + drawn_choices(self.model, state).map(arrows).sum::<usize>() }
    }

    fn action(&self, choice: ChoiceId) -> GraphAction {
        let (model, corners) = (self.model, self.corners(choice));
        let successors = drawn_successors(model, choice);
        GraphAction {
            name: model.action_name(choice),
            reward: self.rewards.map_or(0.0, |rewards| rewards.by_choice(choice)),
            successor_rewards: (self.rewards.and_then(|rewards| rewards.by_successor(choice)))
                .map(|all| all[..successors.len()].to_vec()),
            more_successors: model.reach(choice) - successors.len(),
            successors: successors.iter().map(|&state| (self.shown)(state).0).collect(),
            ranges: ranges(model, choice, successors.len()),
            is_given_by_ranges: matches!(model.set(choice).shape(), Shape::Point { .. } | Shape::Interval { .. }),
            centre: model.set(choice).center().map(|centre| centre[..successors.len()].to_vec()),
            corners: corners.iter().take(MAX_DRAWN_CORNERS).cloned().collect(),
            more_corners: corners.len().saturating_sub(MAX_DRAWN_CORNERS),
        }
    }
}
