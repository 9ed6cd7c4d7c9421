//! What a session says about its model and its run.

use serde::{Deserialize, Serialize};

use super::asking::{Asking, PropertyVerdict};
use super::files::Constant;
use super::timeline::{Sample, Timeline};
use crate::formats::TableSummary;
use crate::load::Loaded;
use crate::model::{Action, ChoiceId, Model, StateId};
use crate::query::Query;
use crate::solver::{Event, EventKind, Side, Solver};
use crate::uncertainty::Bracket;

const NAMES_PER_EVENT: usize = 4;
const ENDS: usize = 20;

/// One entry of a property file.
#[derive(Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "camelCase")]
pub struct Property {
    name: Option<String>,
    comment: Option<String>,
    text: String,
    /// False if asking it is sure to be refused.
    is_supported: bool,
}

/// How a table was understood.
#[derive(Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "camelCase")]
pub struct TableReading {
    rows: usize,
    /// What each row is, such as "one observed step".
    row_meaning: &'static str,
    /// What each column that was read holds, and its heading.
    columns: Vec<(&'static str, String)>,
    /// Sentences on what else was found.
    findings: Vec<String>,
    /// For observations: what a result says about the system that was observed, and under which assumptions.
    #[serde(skip_serializing_if = "Option::is_none")]
    guarantee: Option<String>,
    /// The first few states that are never left. A table has no labels, so a query is likely about these.
    ends: Vec<String>,
}

/// The names of the first few states that are never left.
fn ends(model: &Model) -> Vec<String> {
    let is_end = |&state: &StateId| model.all_successors(state).iter().all(|&next| next == state);
    model
        .states()
        .filter(is_end)
        .filter(|&state| Some(state) != model.unseen_state())
        .take(ENDS)
        .map(|state| model.state_name(state))
        .collect()
}

impl TableReading {
    fn of(table: &TableSummary, model: &Model) -> TableReading {
        TableReading {
            rows: table.rows,
            row_meaning: table.row_meaning,
            columns: table.columns.iter().map(|(column, heading)| (column.name(), heading.clone())).collect(),
            findings: table.findings.clone(),
            guarantee: table.guarantee.clone(),
            ends: ends(model),
        }
    }
}

/// The size of a model, and what it declares.
#[derive(Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "camelCase")]
pub struct ModelSummary {
    states: usize,
    choices: usize,
    transitions: usize,
    /// Whether what comes after a query's target was left out.
    stops_at_target: bool,
    /// The first initial state.
    initial: u32,
    initial_count: usize,
    /// Whether plays start in a state that is drawn from the initial ones, so that a query has one value.
    has_initial_distribution: bool,
    /// Whether the source declares a Markov chain, which has no agent.
    is_chain: bool,
    /// Whether a question's `uncertainty` finds a distribution to go around.
    has_exact_distributions: bool,
    labels: Vec<String>,
    /// For a query about a model with no labels: the first few states that are never left, and the last state.
    ends: Vec<String>,
    last_state: String,
    /// The names of the reward structures; an unnamed one has the empty name.
    rewards: Vec<String>,
    /// Whether any action earns anything.
    earns_rewards: bool,
    constants: Vec<Constant>,
    properties: Vec<Property>,
    /// Sentences on what was read, but perhaps not as it was meant.
    warnings: Vec<String>,
    /// Present if the model is a table.
    #[serde(skip_serializing_if = "Option::is_none")]
    table: Option<TableReading>,
    build_seconds: f64,
}

impl ModelSummary {
    pub(super) fn of(loaded: &Loaded, model: &Model, build_seconds: f64) -> ModelSummary {
        let properties = loaded.properties().iter().map(|entry| Property {
            name: entry.name.clone(),
            comment: entry.comment.clone(),
            text: entry.text.clone(),
            is_supported: entry.refusal().is_none(),
        });
        ModelSummary {
            states: model.state_count(),
            choices: model.choice_count(),
            transitions: model.transition_count(),
            stops_at_target: loaded.stops_at_target(),
            initial: model.initial_states()[0].0,
            initial_count: model.initial_states().len(),
            has_initial_distribution: model.initial_distribution().is_some(),
            is_chain: model.is_chain(),
            has_exact_distributions: model.has_exact_distributions(),
            labels: model.labels().iter().map(|label| label.name.clone()).collect(),
            ends: ends(model),
            last_state: model.states().next_back().map(|state| model.state_name(state)).unwrap_or_default(),
            rewards: model.rewards().iter().map(|rewards| rewards.name.clone()).collect(),
            earns_rewards: (0..model.rewards().len()).any(|structure| model.earns(structure)),
            constants: loaded.constants().iter().map(Constant::from).collect(),
            properties: properties.collect(),
            warnings: loaded.warnings().to_vec(),
            table: loaded.table().map(|table| TableReading::of(table, model)),
            build_seconds,
        }
    }
}

/// What a run is about.
#[derive(Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "camelCase")]
pub struct RunSummary {
    /// The query in plain words.
    words: String,
    /// The name of the first initial state.
    initial_name: String,
    /// Whether only a fixed number of steps count, so that the policy depends on how many are left.
    is_step_bounded: bool,
    /// Sentences on where another tool would read the query otherwise.
    warnings: Vec<String>,
    /// For observations: what this result says about the system that was observed.
    #[serde(skip_serializing_if = "Option::is_none")]
    guarantee: Option<String>,
    /// Whether that comes with a confidence.
    has_confidence: bool,
    /// The numbers of the states in which only one action was tried, though others have more. None in a product.
    forced: Vec<u32>,
    /// Whether the property is more than a single query. Its run has no sweeps or certificates.
    is_formula: bool,
    /// Whether it is one operator with no threshold, whose policies can be compared and simulated.
    is_one_operator: bool,
    /// Whether the run is on the product with an automaton.
    has_automaton: bool,
    /// The answer, if the run alone does not give it.
    #[serde(skip_serializing_if = "Option::is_none")]
    verdict: Option<PropertyVerdict>,
    /// Beside a verdict, what the run is about: the last outermost operator. Absent if the run means nothing.
    #[serde(skip_serializing_if = "Option::is_none")]
    watched: Option<String>,
    /// If the run is on the product with a memory, that model. Its states are called `state | memory`.
    #[serde(skip_serializing_if = "Option::is_none")]
    product: Option<ModelSummary>,
}

impl RunSummary {
    pub(super) fn of(asking: &Asking, (model, query): (&Model, &Query), product: Option<ModelSummary>) -> RunSummary {
        let Asking { problem, formula, answer, evaluated, .. } = asking;
        RunSummary {
            words: answer.words.clone(),
            initial_name: model.state_name(model.initial_states()[0]),
            is_step_bounded: query.objective.is_step_bounded(),
            // The model's own come with its summary.
            warnings: answer.warnings[problem.written.warnings().len()..].to_vec(),
            guarantee: answer.guarantee.clone(),
            has_confidence: problem.has_confidence(formula),
            forced: problem.forced_states().into_iter().filter(|_| product.is_none()).map(|state| state.0).collect(),
            is_formula: formula.form.is_none(),
            is_one_operator: formula.sole_measure().is_some(),
            has_automaton: asking.product().is_some(),
            verdict: evaluated.as_ref().map(|found| PropertyVerdict::of(found, answer)),
            watched: asking.watched(),
            product,
        }
    }
}

/// All that the last step did of one kind.
#[derive(Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "camelCase")]
pub struct StepEvent {
    kind: EventKind,
    /// The bound concerned, if only one is.
    side: Option<Side>,
    /// How often it happened: once for each end component, say.
    times: usize,
    /// The first thousand of the states concerned.
    states: Vec<u32>,
    /// The names of the first few.
    names: Vec<String>,
    state_count: usize,
}

fn step_events(solver: &Solver) -> Vec<StepEvent> {
    let mut merged: Vec<StepEvent> = Vec::new();
    for &Event { kind, side, ref states, state_count } in solver.events() {
        let position = merged.iter().position(|other| (other.kind, other.side) == (kind, side)).unwrap_or_else(|| {
            merged.push(StepEvent { kind, side, times: 0, states: Vec::new(), names: Vec::new(), state_count: 0 });
            merged.len() - 1
        });
        let event = &mut merged[position];
        event.times += 1;
        event.state_count += state_count;
        let (numbered, named) = (Event::MAX_STATES - event.states.len(), NAMES_PER_EVENT - event.names.len());
        event.states.extend(states.iter().take(numbered).map(|state| state.0));
        event.names.extend(states.iter().take(named).map(|&state| solver.model().state_name(state)));
    }
    merged
}

/// Where a run stands.
#[derive(Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "camelCase")]
pub struct Frame {
    step: f64,
    /// The latest step that was ever reached.
    furthest: f64,
    /// `running`, or why the run ended, as in the command line's JSON.
    status: &'static str,
    /// The status in a sentence.
    explanation: String,
    /// With `upper`, encloses the value of every initial state.
    lower: f64,
    upper: f64,
    /// The best-effort iterate, which has no guarantee.
    estimate: Option<f64>,
    events: Vec<StepEvent>,
    solve_seconds: f64,
}

impl Frame {
    pub(super) fn of(timeline: &Timeline) -> Frame {
        let solver = timeline.solver();
        let Sample { step, lower, upper, estimate } = Sample::of(solver, timeline.step());
        Frame {
            step: step as f64,
            furthest: timeline.furthest() as f64,
            status: solver.status().name(),
            explanation: solver.status().describe(solver.model()),
            lower,
            upper,
            estimate,
            events: step_events(solver),
            solve_seconds: timeline.seconds(),
        }
    }
}

/// How much to say of each state. Anything past the bounds costs a few sweeps, once for each step.
#[derive(Clone, Copy, PartialEq, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "lowercase")]
pub enum Detail {
    /// Its name and bounds.
    Bounds,
    /// Also the agent's choice.
    Action,
    /// Also the environment's answer to each action.
    Environment,
}

/// The environment's answer to one action.
#[derive(Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct Response {
    action: String,
    /// Each successor's name and probability.
    distribution: Vec<(String, f64)>,
}

/// One state at the step that is shown.
#[derive(Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct StateReport {
    state: u32,
    name: String,
    lower: f64,
    upper: f64,
    /// For a property that is true or false, if that is decided here.
    #[serde(skip_serializing_if = "Option::is_none")]
    holds: Option<bool>,
    /// The agent's choice, or such as `0.25 repair + 0.75 wait`.
    #[serde(skip_serializing_if = "Option::is_none")]
    action: Option<String>,
    /// For an action that is drawn, each name with all the digits of its probability.
    #[serde(skip_serializing_if = "Option::is_none")]
    drawn: Option<Vec<(String, f64)>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    environment: Option<Vec<Response>>,
}

impl StateReport {
    /// With the agent's `action`, and the distribution that the environment `answers` each with, if those are wanted.
    pub(super) fn of<'a>(
        model: &Model,
        state: StateId,
        (bounds, holds): (Bracket, Option<bool>),
        action: Option<&Action>,
        answers: Option<impl Fn(ChoiceId) -> &'a [f64]>,
    ) -> StateReport {
        let environment = answers.map(|answer| {
            let response = |(choice, action)| {
                let names = model.successors(choice).iter().map(|&successor| model.state_name(successor));
                Response { action, distribution: names.zip(answer(choice).iter().copied()).collect() }
            };
            model.choices(state).zip(model.action_names(state)).map(response).collect()
        });
        let named = |action: &Action| action.weights().map(|(choice, p)| (model.action_name(choice), p)).collect();
        let drawn = action.filter(|it| it.sure().is_none()).map(named);
        let (name, action) = (model.state_name(state), action.map(|it| model.action_in_words(it)));
        StateReport {
            state: state.0,
            name,
            lower: bounds.lower,
            upper: bounds.upper,
            holds,
            action,
            drawn,
            environment,
        }
    }
}
