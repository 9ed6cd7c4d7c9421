//! From a question to the run that is shown for it. A formula is evaluated on the way.

use serde::Serialize;

use super::Failure;
use super::clock::Slice;
use super::product::Product;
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
    evaluation: Option<Job<(Evaluated, Option<Lowered>)>>,
}

impl Asking {
    pub fn new(question: &Question, problem: &Problem) -> Result<Asking, Failure> {
        let (problem, request) = (problem.with_uncertainty(question.uncertainty.as_deref())?, question.request());
        let (formula, answer) = problem.pose(&request.query)?;
        if formula.form.is_none() && question.model_only == Some(true) {
            return Ok(Asking { problem, request, formula, answer, run: None, evaluated: None, evaluation: None });
        }
        let run = formula.sole_run()?;
        // With a run, the values of the other states are taken from that.
        let all_states = request.all_states && formula.sole_measure().is_none();
        let options = Request { all_states, ..request.clone() }.options();
        let rounds = run.is_none().then(|| Rounds::new(&formula, options, false)).transpose()?;
        let evaluation = rounds.map(|it| Job::new(|pace| async move { Ok(it.evaluate_with_run(&pace).await?) }));
        Ok(Asking { problem, request, formula, answer, run, evaluated: None, evaluation })
    }

    /// Returns whether nothing is left to evaluate.
    pub fn advance(&mut self, slice: Slice) -> Result<bool, Failure> {
        let Some(evaluation) = &mut self.evaluation else { return Ok(true) };
        let Some((found, run)) = evaluation.step_until(|| slice.is_over()).transpose()? else { return Ok(false) };
        self.answer.take_verdict(&found);
        (self.run, self.evaluated, self.evaluation) = (run, Some(found), None);
        Ok(true)
    }

    pub fn product(&self) -> Option<Product<'_>> {
        Product::of(&self.formula.model, self.run.as_ref()?)
    }

    /// What is stepped through and drawn.
    pub fn shown(&self) -> (Model, Query) {
        let Some(Lowered { play, .. }) = &self.run else {
            return (self.formula.model.clone(), stand_in(&self.formula.model));
        };
        let bound = self.product().filter(Product::is_bound).and_then(|_| play.equivalent());
        (self.as_shown(bound.map_or(&play.model, |bound| bound.0), true), play.query.clone())
    }

    /// The model that analyses are about.
    pub fn studied(&self, has_unique_names: bool) -> Model {
        self.as_shown(self.run.as_ref().map_or(self.problem.model(), |run| &run.play.model), has_unique_names)
    }

    fn as_shown(&self, model: &Model, has_unique_names: bool) -> Model {
        self.product()
            .map_or_else(|| model.clone(), |product| product.with_short_names(model.clone(), has_unique_names))
    }

    /// Beside a verdict, the run in plain words. `None` if it only lets the model be drawn.
    pub fn watched(&self) -> Option<String> {
        let run = self.evaluated.as_ref().and(self.run.as_ref())?;
        let stand_in = match run.play.query.objective {
            _ if run.worths.is_none() => return Some(run.words.clone()),
            Objective::Reach { .. } => "the chance to reach the states from which the formula holds almost surely",
            _ => "the chance to avoid the states from which the formula fails almost surely",
        };
        Some(if self.formula.sole_measure().is_some() {
            stand_in.into()
        } else {
            format!("{}, as {stand_in}", run.words)
        })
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
