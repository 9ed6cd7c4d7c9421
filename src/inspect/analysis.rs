//! Questions about a run's policy that take solves of their own.

use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use super::Failure;
use super::clock::{Clock, Slice};
use super::findings::{Comparison, Enclosure, Explanation, Ranking, Simulation};
use super::run::Run;
use crate::analysis::{self, Environment, PolicyKind, Trial};
use crate::api::{Error, Job, Request};
use crate::formats::Source;
use crate::model::{ChoiceId, Model};
use crate::policy::Policy;
use crate::text::composed;
use crate::text::limits::grouped;

const RANKED_ACTIONS: usize = 8;
/// The log is made in memory, and in one piece.
const MAX_LOGGED_STEPS: usize = 3_000_000;

/// What to find out, from the start of a run's question.
#[derive(Clone, Copy, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "lowercase")]
pub enum AnalysisKind {
    /// The value when the agent keeps to the pins.
    Pinned,
    /// The optimal value in the nominal environment.
    Nominal,
    /// The nominal policy beside the robust one.
    Comparison,
    /// What many walks earn.
    Simulation,
    /// Those walks as CSV.
    Log,
    /// Why the guarantee is not the nominal value.
    Explanation,
    /// Where more data would help.
    Ranking,
    /// The policy that keeps to the pins, and is optimal elsewhere.
    Policy,
    /// Whether the answer leans on what was never observed.
    Leaning,
}

/// An analysis, and its settings. The defaults are the command line's.
#[derive(Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct AnalysisRequest {
    kind: AnalysisKind,
    /// The names of states and of their fixed actions. Those that the model lacks are passed over.
    #[cfg_attr(target_arch = "wasm32", tsify(optional))]
    pins: Option<Vec<(String, String)>>,
    /// The text of a policy's file, in place of pins. It is played as it is written.
    #[cfg_attr(target_arch = "wasm32", tsify(optional))]
    given: Option<String>,
    #[cfg_attr(target_arch = "wasm32", tsify(optional))]
    policy: Option<PolicyKind>,
    #[cfg_attr(target_arch = "wasm32", tsify(optional))]
    environment: Option<Environment>,
    #[cfg_attr(target_arch = "wasm32", tsify(optional))]
    walks: Option<usize>,
    #[cfg_attr(target_arch = "wasm32", tsify(optional))]
    seed: Option<u32>,
}

/// The outcome of an analysis of the same `kind`.
#[derive(Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(tag = "kind", content = "found", rename_all = "lowercase")]
#[non_exhaustive]
pub enum Findings {
    /// The value when the agent keeps to the pins.
    Pinned {
        /// Encloses it.
        value: Enclosure,
        /// How many of the pins name an action of the model.
        applied: usize,
    },
    /// The optimal value in the nominal environment.
    Nominal(Enclosure),
    /// The nominal policy beside the robust one.
    Comparison(Comparison),
    /// What many walks earn.
    Simulation(Box<Simulation>),
    /// Those walks as CSV.
    Log(String),
    /// Why the guarantee is not the nominal value.
    Explanation(Explanation),
    /// Where more data would help.
    Ranking(Ranking),
    /// The policy that keeps to the pins, as CSV.
    Policy(String),
    /// A warning, if the answer leans on what was never observed.
    Leaning(Option<String>),
}

/// An analysis under way. It is independent of the run that it came from.
pub struct Analysis {
    task: Job<Findings>,
    clock: Clock,
}

impl Analysis {
    /// Starts on the run's model and question, whichever step it shows.
    pub fn new(run: &Run, request: AnalysisRequest) -> Result<Analysis, Failure> {
        let (asked, model) = (&run.asking.request, run.asking.problem.model().clone());
        let pins = Policy::of_choices(&model, choices(&model, request.pins.as_deref().unwrap_or_default()));
        let given = request.given.or_else(|| (!pins.rules().is_empty()).then(|| pins.to_string()));
        let problem = run.asking.problem.with_policy(given.map(|text| Source::new("", text)))?;
        let applied = problem.policy().map_or(0, |policy| policy.rules().len());
        // The run may be stopped early or be slowed down, to be watched.
        let plain = Request { epsilon: asked.epsilon, relative: asked.relative, ..Request::new(&asked.query) };
        let study = || problem.study(&plain);
        let usual = Trial::default();
        let (walks, seed) = (request.walks.unwrap_or(usual.walks), request.seed.map_or(usual.seed, u64::from));
        let trial = Trial { policy: request.policy, environment: request.environment, walks, seed, ..usual };
        let task = match request.kind {
            AnalysisKind::Pinned if run.asking.formula.form.is_none() => {
                problem.solve(plain).map(move |it| Ok(Findings::Pinned { value: Enclosure::of(&it?), applied }))
            }
            AnalysisKind::Pinned => {
                study()?.pinned_value().map(move |it| Ok(Findings::Pinned { value: it?.into(), applied }))
            }
            AnalysisKind::Policy => problem.solve(Request { policy: true, ..plain }).map(|it| {
                let policy = it?.policy.ok_or_else(|| Error::Refused("this property has no policy".into()))?;
                Ok(Findings::Policy(policy.to_string()))
            }),
            AnalysisKind::Leaning => problem.warn_of_unseen(plain.clone()).map(|it| Ok(Findings::Leaning(it?))),
            AnalysisKind::Nominal => study()?.nominal_value().map(|it| Ok(Findings::Nominal(it?.into()))),
            AnalysisKind::Comparison => {
                let model = run.asking.studied(true);
                study()?.compare().map(move |it| Ok(Findings::Comparison(Comparison::of(&model, it?))))
            }
            AnalysisKind::Simulation => {
                let (model, chart) =
                    (run.asking.studied(false), run.asking.run.as_ref().and_then(|it| it.chart.clone()));
                let describe = move |found| Simulation::of(&model, chart.as_deref(), found);
                study()?.simulate(trial).map(move |it| Ok(Findings::Simulation(describe(it?).into())))
            }
            AnalysisKind::Log => study()?.simulate(trial).map(|it| log(it?)),
            AnalysisKind::Explanation => {
                problem.study_within_policy(&plain)?.explain().map(|it| Ok(Findings::Explanation(it?.into())))
            }
            AnalysisKind::Ranking => {
                let model = problem.model().clone();
                problem
                    .rank(plain.clone(), RANKED_ACTIONS)
                    .map(move |it| Ok(Findings::Ranking(Ranking::of(&model, it?))))
            }
        };
        Ok(Analysis { task, clock: run.clock })
    }

    /// Works for about this long. Gives the findings once they are there.
    pub fn advance(&mut self, milliseconds: f64) -> Result<Option<Findings>, Failure> {
        let slice = Slice::of(self.clock, milliseconds);
        Ok(self.task.step_until(|| slice.is_over()).transpose()?)
    }
}

/// What a policy's file holds.
#[derive(Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct GivenPolicy {
    /// What it has beyond one action for each state, such as "a schedule". It must then be `given` as a text.
    #[serde(skip_serializing_if = "Option::is_none")]
    extra: Option<&'static str>,
    /// Otherwise, the names of its states and actions, where the state has a choice.
    pins: Vec<(String, String)>,
    /// Sentences on what was passed over.
    warnings: Vec<String>,
}

impl Run {
    /// Reads the text of a policy for the run's model.
    pub fn describe_policy(&self, text: &str) -> Result<GivenPolicy, Failure> {
        let model = self.asking.problem.model();
        let (policy, warnings) = self
            .asking
            .problem
            .loaded
            .read_any_policy(text)
            .map_err(|all| Failure::in_files(all, &[Source::new("", text)]))?;
        let choices = policy.choices().unwrap_or_default().into_iter().flatten();
        let choices = choices.filter(|&choice| model.choices(model.state_of(choice)).len() > 1);
        let pins =
            choices.map(|choice| (model.state_name(model.state_of(choice)), model.action_name(choice))).collect();
        Ok(GivenPolicy { extra: policy.extra(), pins, warnings })
    }

    /// The pins of [`Self::describe_policy`]. Refuses a policy that they would cut down.
    pub fn read_policy(&self, text: &str) -> Result<Vec<(String, String)>, Failure> {
        let GivenPolicy { extra, pins, .. } = self.describe_policy(text)?;
        extra.map_or(Ok(pins), |extra| Err(Failure::new(format!("the policy has {extra}, which pins cannot hold"))))
    }
}

fn choices(model: &Model, pins: &[(String, String)]) -> Vec<ChoiceId> {
    let actions: FxHashMap<_, _> = pins.iter().map(|(state, action)| (composed(state), composed(action))).collect();
    let pinned = model.states().filter_map(|state| {
        let action = actions.get(&*model.state_name(state))?;
        model.choices(state).zip(model.action_names(state)).find(|(_, name)| name == action)
    });
    pinned.map(|(choice, _)| choice).take(actions.len()).collect()
}

fn log(simulation: analysis::Simulation) -> Result<Findings, Error> {
    let steps = (simulation.mean_steps * simulation.average.walks as f64).round() as usize;
    if steps > MAX_LOGGED_STEPS {
        return Err(Error::Refused(format!(
            "these walks have {} steps, and the page writes at most {}; take fewer, or use `rmdp simulate --log`",
            grouped(steps),
            grouped(MAX_LOGGED_STEPS)
        )));
    }
    Ok(Findings::Log(simulation.log().to_string()))
}
