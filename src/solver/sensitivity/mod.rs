//! How the value and the policy depend on one parameter, such as a radius or a constant.
//!
//! A change of policy is reported only with a proof: the old policy's bounds and the optimal bounds are disjoint.
//! Ties and rounding therefore never count as changes.

mod changes;
mod instance;
pub(crate) mod search;

use std::cell::RefCell;
use std::pin::Pin;
use std::rc::Rc;

pub use instance::Instance;

use super::SolveError;
use crate::query::{Aim, Precision};
use crate::uncertainty::Bracket;
use crate::work::{pause, take_step};

/// Which values of the parameter to look at, and how closely.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Plan {
    /// The least value of the parameter.
    pub from: f64,
    /// The greatest.
    pub to: f64,
    /// How many evenly spaced values to solve, the ends included. Default: 21.
    pub samples: usize,
    /// Whether the parameter takes whole numbers only. Default: false.
    pub whole: bool,
    /// How closely a change of policy is located, as a share of the range. Default: 1e-4.
    pub resolution: f64,
    /// Whether to find the [`Findings::samples`]. Default: true.
    pub curves: bool,
    /// Of each solve. A change that gains less than this is not noticed.
    pub precision: Precision,
}

impl Plan {
    /// The most samples that a plan may ask for.
    pub const MAX_SAMPLES: usize = 1001;

    /// A plan for this range, with the defaults.
    pub fn new(from: f64, to: f64) -> Plan {
        Plan { from, to, samples: 21, whole: false, resolution: 1e-4, curves: true, precision: Precision::default() }
    }

    fn parameters(&self) -> Result<Vec<f64>, SolveError> {
        let Plan { from, to, samples, .. } = *self;
        if !(from < to && (to - from).is_finite()) {
            return Err(SolveError(format!("a sweep must run from a smaller to a larger number, not {from} to {to}")));
        }
        if !(2..=Self::MAX_SAMPLES).contains(&samples) {
            return Err(SolveError(format!("a sweep takes 2 to {} samples, not {samples}", Self::MAX_SAMPLES)));
        }
        let at = |index: usize| self.tidy(from + (to - from) * index as f64 / (samples - 1) as f64);
        let mut parameters: Vec<f64> = (0..samples).map(at).collect();
        parameters.dedup();
        Ok(parameters)
    }

    /// The number that a person would write: 0.3, not 0.30000000000000004, which may make a set invalid.
    fn tidy(&self, parameter: f64) -> f64 {
        if self.whole { parameter.round() } else { format!("{parameter:.12e}").parse().unwrap_or(parameter) }
    }
}

/// The value under an optimal agent, against three environments.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Values {
    /// The environment opposes the agent.
    pub worst: Bracket,
    /// Every set is replaced by its [middle](crate::uncertainty::UncertaintySet::middle).
    pub nominal: Bracket,
    /// The environment helps the agent.
    pub best: Bracket,
}

/// The values at one value of the parameter.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Sample {
    /// That value of the parameter.
    pub parameter: f64,
    /// An error where the parameter gives no valid model.
    pub values: Result<Values, SolveError>,
}

/// A state whose best action changes.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Switch {
    /// The state's name.
    pub state: String,
    /// The action that was best.
    pub from: String,
    /// The action that is best now.
    pub to: String,
}

/// A place where the policy that was optimal from the watched state, under the query's own aims, ceases to be.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct PolicyChange {
    /// Here the old policy is still optimal within the precision.
    pub after: f64,
    /// Here it is provably worse.
    pub by: f64,
    /// The states whose action changes.
    pub switches: Vec<Switch>,
}

/// What is known so far. The samples come first, then the changes, each in the parameter's order.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Findings {
    /// The values at evenly spaced parameters.
    pub samples: Vec<Sample>,
    /// Where the optimal policy changes.
    pub changes: Vec<PolicyChange>,
    /// Whether the search ended at [`Findings::MAX_CHANGES`] with more to come.
    pub more_changes: bool,
    /// The share of the work that is done, from 0 to 1.
    pub progress: f64,
}

impl Findings {
    /// The most changes that are looked for.
    pub const MAX_CHANGES: usize = 12;
}

/// A resumable sweep over one parameter.
pub struct Sensitivity<'a> {
    work: Option<Pin<Box<dyn Future<Output = ()> + 'a>>>,
    findings: Rc<RefCell<Findings>>,
}

impl<'a> Sensitivity<'a> {
    /// `family` gives the problem at a value of the parameter. If that takes long, it may return `Ok(None)`, and is
    /// asked for the same value again at the next step.
    pub fn new(
        plan: Plan,
        family: impl FnMut(f64) -> Result<Option<Instance>, SolveError> + 'a,
    ) -> Result<Sensitivity<'a>, SolveError> {
        let parameters = plan.parameters()?;
        let findings = Rc::default();
        let sweep = ParameterSweep { plan, family: Box::new(family), findings: Rc::clone(&findings) };
        Ok(Sensitivity { work: Some(Box::pin(sweep.run(parameters))), findings })
    }

    /// Does about one solver step's worth of work, and tells whether more remains.
    pub fn step(&mut self) -> bool {
        self.work.take_if(|work| take_step(work.as_mut()).is_some());
        self.work.is_some()
    }

    /// Steps until all the work is done.
    pub fn run(mut self) -> Findings {
        while self.step() {}
        self.findings()
    }

    /// What has been found so far.
    pub fn findings(&self) -> Findings {
        self.findings.borrow().clone()
    }
}

type Family<'a> = Box<dyn FnMut(f64) -> Result<Option<Instance>, SolveError> + 'a>;

struct ParameterSweep<'a> {
    plan: Plan,
    family: Family<'a>,
    findings: Rc<RefCell<Findings>>,
}

impl ParameterSweep<'_> {
    async fn run(mut self, parameters: Vec<f64>) {
        let passes = if self.plan.curves { 2 } else { 1 };
        let share = 1.0 / (passes * parameters.len()) as f64;
        if self.plan.curves {
            for &parameter in &parameters {
                let values = self.values_at(parameter).await;
                let mut findings = self.findings.borrow_mut();
                findings.samples.push(Sample { parameter, values });
                findings.progress += share;
            }
        }
        let mut incumbent = None;
        for &parameter in &parameters {
            // Where the model is invalid there is no policy to follow, and the search starts afresh behind the gap.
            incumbent = search::follow(&mut self, incumbent, parameter).await.ok();
            let mut findings = self.findings.borrow_mut();
            findings.progress += share;
            if findings.more_changes {
                break;
            }
        }
        self.findings.borrow_mut().progress = 1.0;
    }

    async fn instance_at(&mut self, parameter: f64) -> Result<Instance, SolveError> {
        loop {
            let instance = (self.family)(parameter)?;
            pause().await;
            if let Some(instance) = instance {
                return Ok(instance);
            }
        }
    }

    async fn values_at(&mut self, parameter: f64) -> Result<Values, SolveError> {
        let instance = self.instance_at(parameter).await?;
        let precision = self.plan.precision;
        let against = |environment: Aim| instance.against(environment);
        Ok(Values {
            worst: against(instance.agent().opposite()).value(precision).await?,
            nominal: instance.nominal()?.value(precision).await?,
            best: against(instance.agent()).value(precision).await?,
        })
    }
}
