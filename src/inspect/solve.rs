//! From text to answer in one call.

use std::time::Duration;

use serde::{Deserialize, Serialize};

use super::Failure;
use super::clock::{Clock, timed};
use super::files::SourceFile;
use super::question::{Constants, Question};
use super::reports::StateReport;
use super::table::TableChoices;
use crate::api::{Answer, Error, Input, Request, StateValue};
use crate::formats::Source;
use crate::logic::property::query_form;
use crate::uncertainty::Bracket;

/// A model's text in any format, or its files.
#[derive(Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(untagged)]
pub enum ModelSource {
    Text(String),
    Files(Vec<SourceFile>),
}

/// A model, and a question about it.
#[derive(Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "camelCase")]
pub struct Task {
    model: ModelSource,
    #[cfg_attr(target_arch = "wasm32", tsify(optional))]
    constants: Option<Constants>,
    /// How to read the model, if it is a table.
    #[cfg_attr(target_arch = "wasm32", tsify(optional))]
    table: Option<TableChoices>,
    /// The text of a policy's file, which the agent keeps to.
    #[cfg_attr(target_arch = "wasm32", tsify(optional))]
    with_policy: Option<String>,
    /// In seconds.
    #[cfg_attr(target_arch = "wasm32", tsify(optional))]
    time_limit: Option<f64>,
    /// For `answer`: further queries, after `query`.
    #[cfg_attr(target_arch = "wasm32", tsify(optional))]
    queries: Option<Vec<String>>,
    /// For `answer`: what else to give.
    #[cfg_attr(target_arch = "wasm32", tsify(optional))]
    give: Option<Vec<Extra>>,
    #[serde(flatten)]
    question: Question,
}

/// What the command line's flag of the same name gives.
#[derive(Clone, Copy, PartialEq, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "kebab-case")]
pub enum Extra {
    Policy,
    QValues,
    Exact,
}

/// The answer to a task.
#[derive(Default, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "camelCase")]
pub struct Solution {
    /// `converged`, or why the run stopped short. The bounds are true in every case.
    status: &'static str,
    /// For a property that is true or false: whether it holds in every initial state, if that is decided.
    #[serde(skip_serializing_if = "Option::is_none")]
    holds: Option<bool>,
    /// With `upper`, encloses the value of every initial state; for a threshold, what it is compared with.
    lower: f64,
    upper: f64,
    states: usize,
    iterations: f64,
    build_seconds: f64,
    solve_seconds: f64,
    /// With `allStates`: every state's bounds, and both players' choices there.
    #[serde(skip_serializing_if = "Option::is_none")]
    values: Option<Vec<StateReport>>,
    /// With `allStates`: a proved bound on what the agent's choices earn from every initial state.
    #[serde(skip_serializing_if = "Option::is_none")]
    policy_earns: Option<f64>,
    /// With it: the agent's whole policy as CSV. Under a step bound, `values` has only its first moves.
    #[serde(skip_serializing_if = "Option::is_none")]
    policy: Option<String>,
    /// Sentences on what was read, but perhaps not as it was meant.
    warnings: Vec<String>,
    /// For a table of observations: what the bounds say about the system that was observed.
    #[serde(skip_serializing_if = "Option::is_none")]
    guarantee: Option<String>,
}

impl Task {
    /// The input, the request and the queries. Without a query, an example's opening comments give one.
    pub(super) fn split(self) -> Result<(Input, Request, Vec<String>), Failure> {
        let Task { model, constants, table, with_policy, time_limit, queries, give, question } = self;
        let mut input = Input {
            files: match model {
                ModelSource::Text(text) => vec![Source::new("", text)],
                ModelSource::Files(files) => files.into_iter().map(Source::from).collect(),
            },
            constants: constants.unwrap_or_default().into(),
            uncertainty: question.uncertainty.clone(),
            policy: with_policy.map(|text| Source::new("", text)),
            table: table.unwrap_or_default().options()?,
            use_second_core: false,
        };
        let (mut request, queries) = (question.request(), queries.unwrap_or_default());
        if request.query.trim().is_empty() && queries.is_empty() {
            request = input.adopt_example()?.map_or(request, |own| question.over(own));
        }
        let gives = |extra| give.iter().flatten().any(|&it| it == extra);
        (request.policy, request.q_values, request.exact) =
            (gives(Extra::Policy), gives(Extra::QValues), gives(Extra::Exact));
        let limit = time_limit.filter(|&seconds| seconds != f64::INFINITY).map(Duration::try_from_secs_f64);
        request.time_limit =
            limit.transpose().map_err(|_| Failure::new("the time limit is a number of seconds, 0 or more"))?;
        let first = Some(request.query.clone()).filter(|query| !query.trim().is_empty());
        Ok((input, request, first.into_iter().chain(queries).collect()))
    }
}

/// Builds a model and solves its queries, for every value of any ranges. Gives the command line's JSON.
pub fn answer(task: Task) -> Result<String, Failure> {
    let (input, request, queries) = task.split()?;
    let (series, mut entries) = (input.series(&queries, &request)?, Vec::new());
    for batch in &series.batches {
        let opened = batch.open().run();
        for case in &batch.cases {
            let outcome: Result<Answer, Error> = case.solve(&opened).run();
            if !series.is_list {
                return Ok(serde_json::to_string(&outcome?)?);
            }
            entries.push(serde_json::to_string(&case.entry(&outcome))?);
        }
    }
    Ok(format!("{{\"properties\":[{}]}}", entries.join(",")))
}

/// Builds a model and solves a property.
pub fn solve(task: Task, clock: Clock) -> Result<Solution, Failure> {
    let (input, request, _) = task.split()?;
    let has_moves = request.all_states && query_form(&request.query).is_ok();
    let (batch, mut build_seconds, mut solve_seconds) =
        (input.batch(&Request { policy: has_moves, ..request })?, 0.0, 0.0);
    let opened = timed(clock, &mut build_seconds, || batch.open().run());
    let answer = timed(clock, &mut solve_seconds, || batch.cases[0].solve(&opened).run())?;
    let values = timed(clock, &mut solve_seconds, || reports(&answer));
    let Answer { status, holds, lower, upper, states, iterations, policy_earns, warnings, guarantee, .. } = answer;
    Ok(Solution {
        status: status.name(),
        holds,
        lower,
        upper,
        states,
        iterations: iterations as f64,
        build_seconds,
        solve_seconds,
        values,
        policy_earns,
        policy: answer.policy.map(|policy| policy.to_string()),
        warnings,
        guarantee,
    })
}

/// Present if all states were asked for.
fn reports(answer: &Answer) -> Option<Vec<StateReport>> {
    let moves = answer.moves.as_ref().filter(|moves| moves.operator.is_none());
    answer.model.as_ref().filter(|_| !answer.values.is_empty()).map(|model| {
        let report = |&StateValue { state, bounds, holds, .. }: &StateValue| {
            let action = moves.and_then(|moves| moves.agent.action(state, moves.steps));
            let answers = moves.map(|moves| |choice| &moves.environment[model.transitions(choice)]);
            StateReport::of(model, state, (bounds.unwrap_or(Bracket::EVERYTHING), holds), action, answers)
        };
        answer.values.iter().map(report).collect()
    })
}
