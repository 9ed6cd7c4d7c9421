//! From text to answer in one call.

use serde::{Deserialize, Serialize};

use super::Failure;
use super::asking::PropertyVerdict;
use super::clock::{Clock, timed};
use super::files::SourceFile;
use super::recipe::{Constants, Question};
use super::reports::StateReport;
use super::table::TableChoices;
use crate::formats::{Role, Source};
use crate::load::{Loaded, Posed};
use crate::logic::evaluation::Evaluation;
use crate::logic::property::Formula;
use crate::model::Model;
use crate::query::Query;
use crate::solver::{Options, Solver};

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
pub struct Task {
    model: ModelSource,
    #[cfg_attr(target_arch = "wasm32", tsify(optional))]
    constants: Option<Constants>,
    /// How to read the model, if it is a table.
    #[cfg_attr(target_arch = "wasm32", tsify(optional))]
    table: Option<TableChoices>,
    #[serde(flatten)]
    question: Question,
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
    /// Sentences on what was read, but perhaps not as it was meant.
    warnings: Vec<String>,
    /// For a table of observations: what the bounds say about the system that was observed.
    #[serde(skip_serializing_if = "Option::is_none")]
    guarantee: Option<String>,
}

impl Task {
    /// Builds the model.
    pub(super) fn load(self) -> Result<(Loaded, Question), Failure> {
        let Task { model, constants, table, question } = self;
        let sources = match model {
            ModelSource::Text(text) => vec![Source::new("", text)],
            ModelSource::Files(files) => files.into_iter().map(Source::from).collect(),
        };
        let options = table.unwrap_or_default().options()?;
        let with_options = |source: Source| match source.role() {
            Role::Model(_) => source.with_table_options(options.clone()),
            _ => source,
        };
        let sources: Vec<Source> = sources.into_iter().map(with_options).collect();
        let loaded = crate::load::load(&sources, &Vec::from(constants.unwrap_or_default()));
        Ok((loaded.map_err(|mistakes| Failure::in_files(mistakes, &sources))?, question))
    }
}

/// Builds a model and solves a property.
pub fn solve(task: Task, clock: Clock) -> Result<Solution, Failure> {
    let (mut build_seconds, mut solve_seconds) = (0.0, 0.0);
    let (loaded, question) = timed(clock, &mut build_seconds, || task.load())?;
    let ((model, posed), options) = (question.pose(&loaded)?, question.options()?);
    let found = match &posed {
        Posed::Query(asked) => solve_query(&model, &asked.query, options, clock, &mut solve_seconds),
        Posed::Formula(formula) => timed(clock, &mut solve_seconds, || evaluate(&model, formula, options)),
    };
    Ok(Solution {
        states: model.state_count(),
        build_seconds,
        solve_seconds,
        warnings: [loaded.warnings(), posed.warnings()].concat(),
        guarantee: loaded.table().and_then(|table| table.guarantee.clone()),
        ..found?
    })
}

fn solve_query(
    model: &Model,
    query: &Query,
    options: Options,
    clock: Clock,
    seconds: &mut f64,
) -> Result<Solution, Failure> {
    let mut solver = timed(clock, seconds, || Solver::new(model, query, options))?;
    let status = timed(clock, seconds, || solver.run());
    let policy = options.precision.all_states.then(|| solver.policy());
    let values = policy.as_ref().map(|policy| {
        model.states().map(|state| StateReport::of(&solver, state, Some(policy.choice(state)), Some(policy))).collect()
    });
    Ok(Solution {
        status: status.name(),
        lower: solver.bounds().lower,
        upper: solver.bounds().upper,
        iterations: solver.iterations() as f64,
        values,
        policy_earns: policy.map(|policy| policy.earns_initially()),
        ..Solution::default()
    })
}

fn evaluate(model: &Model, formula: &Formula, options: Options) -> Result<Solution, Failure> {
    let mut evaluation = Evaluation::new(formula, options)?;
    let PropertyVerdict { status, holds, lower, upper, .. } = evaluation.run()?.into();
    let report = |state| Some(StateReport::of_finding(model, state, &evaluation.finding(state)?));
    let values = options.precision.all_states.then(|| model.states().filter_map(report).collect());
    Ok(Solution {
        status,
        holds,
        lower,
        upper,
        iterations: evaluation.iterations() as f64,
        values,
        ..Solution::default()
    })
}
