//! From a question to the run that is shown for it. A formula is evaluated on the way.

use serde::Serialize;

use super::Failure;
use super::clock::Slice;
use super::recipe::Question;
use crate::load::{Loaded, Posed};
use crate::logic::evaluation::{self, Evaluation, Finding, Task};
use crate::logic::property::Formula;
use crate::model::{Model, StateId};
use crate::query::{Aim, Objective, Query};
use crate::uncertainty::Bracket;

/// The answer to a property that takes more than one run.
#[derive(Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "camelCase")]
pub struct PropertyVerdict {
    /// `converged`, or why the evaluation stopped short, as in the command line's JSON.
    pub(super) status: &'static str,
    /// The status in sentences.
    explanation: String,
    /// Whether the property is true or false, and not a number.
    is_truth: bool,
    /// Whether it holds in every initial state, if that is decided.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) holds: Option<bool>,
    /// With `upper`, encloses the number, or what a threshold is compared with. Infinite if there is neither.
    pub(super) lower: f64,
    pub(super) upper: f64,
    /// Whether the bounds are about the states of a `range` filter, and not the initial ones.
    is_range: bool,
}

/// The truth value, and the bounds, which for a truth value are those on what was `compared`.
pub(super) fn split(finding: &Finding, compared: Option<Bracket>) -> (Option<bool>, Bracket) {
    match *finding {
        Finding::Number(bounds, _) => (None, bounds),
        Finding::Truth(holds) => (holds, compared.unwrap_or(Bracket::EVERYTHING)),
    }
}

impl From<evaluation::Verdict> for PropertyVerdict {
    fn from(verdict: evaluation::Verdict) -> PropertyVerdict {
        let (holds, Bracket { lower, upper }) = split(&verdict.finding, verdict.compared);
        let (status, is_truth) = (verdict.ending.name(), matches!(verdict.finding, Finding::Truth(_)));
        PropertyVerdict {
            status,
            explanation: verdict.reason,
            is_truth,
            holds,
            lower,
            upper,
            is_range: verdict.is_range,
        }
    }
}

/// A question that has been put to a model.
pub(super) struct Asking {
    pub question: Question,
    /// With the question's uncertainty.
    pub model: Model,
    posed: Posed,
    /// For a formula: the one run that answers it, or else its evaluation.
    sole_task: Option<Task>,
    evaluation: Option<Box<Evaluation>>,
}

/// What to run, and what to say of it.
pub(super) struct Shown {
    pub model: Model,
    pub query: Query,
    pub words: String,
    pub warnings: Vec<String>,
    pub is_formula: bool,
    /// For each state of a product, that of the model.
    pub origins: Option<Vec<StateId>>,
    pub verdict: Option<PropertyVerdict>,
    /// Beside a verdict, the run in plain words. `None` if it only lets the model be drawn.
    pub watched: Option<String>,
}

impl Asking {
    pub fn new(question: Question, loaded: &Loaded) -> Result<Asking, Failure> {
        let (model, posed) = question.pose(loaded)?;
        let (mut sole_task, mut evaluation) = (None, None);
        if let Posed::Formula(formula) = &posed {
            sole_task = Evaluation::sole_task(formula)?;
            let options = question.options()?;
            evaluation = sole_task.is_none().then(|| Evaluation::new(formula, options).map(Box::new)).transpose()?;
        }
        Ok(Asking { question, model, posed, sole_task, evaluation })
    }

    /// Returns whether nothing is left to evaluate.
    pub fn advance(&mut self, slice: Slice) -> Result<bool, Failure> {
        let Some(evaluation) = &mut self.evaluation else { return Ok(true) };
        while evaluation.step()?.is_none() {
            if slice.is_over() {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Does what is left of the evaluation.
    pub fn finish(self) -> Result<Shown, Failure> {
        let (origins, verdict, watched) = Default::default();
        let (model, sole_task) = (self.model, self.sole_task);
        let Formula { words, warnings, .. } = match self.posed {
            Posed::Formula(formula) => formula,
            Posed::Query(asked) => {
                let (query, words, warnings) = (asked.query, asked.words, asked.warnings);
                return Ok(Shown { model, query, words, warnings, is_formula: false, origins, verdict, watched });
            }
        };
        let (verdict, task) = match self.evaluation {
            Some(mut evaluation) => (Some(evaluation.run()?.into()), evaluation.main_task()?),
            None => (None, sole_task),
        };
        let (query, model, origins, watched) = match task {
            Some(task) => (task.query, task.model, task.origins, verdict.is_some().then_some(task.words)),
            None => (stand_in(&model), model, None, None),
        };
        Ok(Shown { model, query, words, warnings, is_formula: true, origins, verdict, watched })
    }
}

/// A query that no model refuses.
fn stand_in(model: &Model) -> Query {
    let objective = match model.rewards().is_empty() {
        true => Objective::Next { target: vec![false; model.state_count()] },
        false => Objective::FiniteHorizon { rewards: 0, steps: 1 },
    };
    Query { objective, agent: Aim::Max, environment: Aim::Min }
}
