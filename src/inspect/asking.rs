//! From a question to the run that is shown for it. A formula is evaluated on the way.

use serde::Serialize;

use super::Failure;
use super::clock::Slice;
use super::question::Question;
use crate::api::{Answer, Job, Problem, Request};
use crate::logic::evaluation::{Evaluated, Lowered, Rounds};
use crate::logic::property::Formula;
use crate::model::Model;
use crate::property::{Finding, Verdict};
use crate::query::{Aim, Objective, Query};
use crate::uncertainty::Bracket;

/// The answer to a property that takes more than one run.
#[derive(Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "camelCase")]
pub struct PropertyVerdict {
    /// `converged`, or why the evaluation stopped short, as in the command line's JSON.
    status: &'static str,
    /// The status in sentences.
    explanation: String,
    /// Whether the property is true or false, and not a number.
    is_truth: bool,
    /// Whether it holds in every initial state, if that is decided.
    #[serde(skip_serializing_if = "Option::is_none")]
    holds: Option<bool>,
    /// With `upper`, encloses the number, or what a threshold is compared with. Infinite if there is neither.
    lower: f64,
    upper: f64,
    /// Whether the bounds are about the states of a `range` filter, and not the initial ones.
    is_range: bool,
}

impl PropertyVerdict {
    pub(super) fn of(found: &Evaluated, answer: &Answer) -> PropertyVerdict {
        let Answer { is_truth, holds, lower, upper, is_range, .. } = *answer;
        PropertyVerdict {
            status: found.status.name(),
            explanation: found.reason.clone(),
            is_truth,
            holds,
            lower,
            upper,
            is_range,
        }
    }
}

impl From<Verdict> for PropertyVerdict {
    fn from(Verdict { finding, is_range, compared, ending, reason: explanation }: Verdict) -> PropertyVerdict {
        let (is_truth, holds, bounds) = match finding {
            Finding::Truth(holds) => (true, holds, compared),
            Finding::Number(bounds, _) => (false, None, Some(bounds)),
        };
        let Bracket { lower, upper } = bounds.unwrap_or(Bracket::EVERYTHING);
        PropertyVerdict { status: ending.name(), explanation, is_truth, holds, lower, upper, is_range }
    }
}

/// A question that has been put to a model.
pub(super) struct Asking {
    /// With the question's uncertainty.
    pub problem: Problem,
    pub request: Request,
    pub formula: Formula,
    /// Has what the evaluation found, and nothing of the run.
    pub answer: Answer,
    /// The run that answers it, or else that of its last outermost operator.
    pub run: Option<Lowered>,
    /// Present once it is done, unless the run alone gives the answer.
    pub evaluated: Option<Evaluated>,
    evaluation: Option<Job<(Option<Lowered>, Evaluated)>>,
}

impl Asking {
    pub fn new(question: &Question, problem: &Problem) -> Result<Asking, Failure> {
        let (problem, request) = (problem.with_uncertainty(question.uncertainty.as_deref())?, question.request());
        let (formula, answer) = problem.pose(&request.query)?;
        let run = formula.sole_run()?;
        let rounds = run.is_none().then(|| Rounds::new(&formula, request.options(), false)).transpose()?;
        let evaluation = rounds.map(|rounds| {
            Job::new(|pace| async move {
                let found = rounds.evaluate(&pace).await?;
                Ok((found.main_run(&pace).await?, found))
            })
        });
        Ok(Asking { problem, request, formula, answer, run, evaluated: None, evaluation })
    }

    /// Returns whether nothing is left to evaluate.
    pub fn advance(&mut self, slice: Slice) -> Result<bool, Failure> {
        let Some(evaluation) = &mut self.evaluation else { return Ok(true) };
        let Some((run, found)) = evaluation.step_until(|| slice.is_over()).transpose()? else { return Ok(false) };
        self.answer.take_verdict(&found);
        (self.run, self.evaluated, self.evaluation) = (run, Some(found), None);
        Ok(true)
    }

    /// What is stepped through and drawn.
    pub fn shown(&self) -> (Model, Query) {
        match &self.run {
            Some(Lowered { play, .. }) => (play.model.clone(), play.query.clone()),
            None => (self.formula.model.clone(), stand_in(&self.formula.model)),
        }
    }

    /// Beside a verdict, the run in plain words. `None` if it only lets the model be drawn.
    pub fn watched(&self) -> Option<String> {
        self.evaluated.as_ref().and(self.run.as_ref()).map(|run| run.words.clone())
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
