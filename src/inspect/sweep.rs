//! The value and the policy against a radius or a constant.

use serde::{Deserialize, Serialize};

use super::Failure;
use super::clock::{Clock, Slice};
use super::run::Run;
use crate::api::{Error, Job, Problem};
use crate::query::Precision;
use crate::solver::SolveError;
use crate::solver::sensitivity::{Instance, Plan, PolicyChange, Sample, Sensitivity, Values};

#[derive(Clone, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "lowercase")]
pub enum SweepParameter {
    /// Of this kind of set, spelled as on the command line.
    Radius(String),
    Constant(String),
}

/// Which number to vary, and over which values.
#[derive(Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct SweepRequest {
    parameter: SweepParameter,
    from: f64,
    to: f64,
    samples: usize,
    /// Whether the parameter takes whole numbers only.
    whole: bool,
}

/// Each value is a lower and an upper bound.
#[derive(Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct SweepValues {
    worst: [f64; 2],
    nominal: [f64; 2],
    best: [f64; 2],
}

#[derive(Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct SweepSample {
    parameter: f64,
    values: Option<SweepValues>,
    /// Why there are no values.
    problem: Option<String>,
}

/// The old policy is optimal at `after`, and provably not at `by`.
#[derive(Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct SweepChange {
    after: f64,
    by: f64,
    /// Each a state, its old action and its new one.
    switches: Vec<[String; 3]>,
}

/// The curves, and the changes of policy, that a sweep has found so far.
#[derive(Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "camelCase")]
pub struct SweepFindings {
    samples: Vec<SweepSample>,
    changes: Vec<SweepChange>,
    more_changes: bool,
    /// From 0 to 1.
    progress: f64,
    /// Whether the policies are those against a helpful environment, as the query asks.
    is_best_case: bool,
}

/// A sweep under way. It is independent of the session that it came from.
pub struct Sweep {
    sensitivity: Sensitivity<'static>,
    is_best_case: bool,
    clock: Clock,
}

impl Sweep {
    /// Starts a sweep of the run's question, for its first initial state.
    pub fn new(run: &Run, request: SweepRequest) -> Result<Sweep, Failure> {
        let (problem, asked) = (&run.asking.problem, &run.asking.request);
        run.asking.formula.single_run()?;
        let SweepRequest { parameter, from, to, samples, whole } = request;
        let (query, clock) = (run.timeline.query(), run.clock);
        let precision = asked.options().precision;
        let mut plan = Plan::new(from, to);
        (plan.samples, plan.whole) = (samples, whole);
        // A coarse precision, chosen to watch a run, would misplace the changes of policy.
        plan.precision =
            Precision { epsilon: precision.epsilon.min(plan.precision.epsilon), all_states: false, ..precision };
        let mut family = Family { parameter, problem: problem.clone(), query: asked.query.clone(), build: None };
        let family = move |value| family.at(value).map_err(|error| SolveError(error.cause()));
        let is_best_case = query.agent == query.environment && !problem.model().is_chain();
        Ok(Sweep { sensitivity: Sensitivity::new(plan, family)?, is_best_case, clock })
    }

    /// Works for about this long. Returns whether the sweep is done.
    pub fn advance(&mut self, milliseconds: f64) -> bool {
        let slice = Slice::of(self.clock, milliseconds);
        while self.sensitivity.step() {
            if slice.is_over() {
                return false;
            }
        }
        true
    }

    /// What is known so far.
    pub fn findings(&self) -> SweepFindings {
        let found = self.sensitivity.findings();
        let values = |values: &Values| {
            let [worst, nominal, best] = [values.worst, values.nominal, values.best].map(|b| [b.lower, b.upper]);
            SweepValues { worst, nominal, best }
        };
        let sample = |sample: Sample| SweepSample {
            parameter: sample.parameter,
            values: sample.values.as_ref().ok().map(values),
            problem: sample.values.err().map(|error| error.0),
        };
        let change = |change: PolicyChange| SweepChange {
            after: change.after,
            by: change.by,
            switches: change.switches.into_iter().map(|switch| [switch.state, switch.from, switch.to]).collect(),
        };
        SweepFindings {
            samples: found.samples.into_iter().map(sample).collect(),
            changes: found.changes.into_iter().map(change).collect(),
            more_changes: found.more_changes,
            progress: found.progress,
            is_best_case: self.is_best_case,
        }
    }
}

/// The run's problem, with one number open.
struct Family {
    parameter: SweepParameter,
    problem: Problem,
    query: String,
    build: Option<Job<Problem>>,
}

impl Family {
    /// `None` while the model is being built.
    fn at(&mut self, value: f64) -> Result<Option<Instance>, Error> {
        let problem = match &self.parameter {
            SweepParameter::Radius(kind) => self.problem.with_uncertainty(Some(&format!("{kind}:{value}")))?,
            SweepParameter::Constant(name) => {
                let build = self.build.get_or_insert_with(|| {
                    let mut input = self.problem.input.clone();
                    input.constants.retain(|(other, _)| other != name);
                    input.constants.push((name.clone(), value.to_string()));
                    input.open()
                });
                let Some(built) = build.step() else { return Ok(None) };
                self.build = None;
                built?
            }
        };
        let play = problem.single_play(&self.query)?;
        Ok(Some(Instance::new(play.model, play.query)))
    }
}
