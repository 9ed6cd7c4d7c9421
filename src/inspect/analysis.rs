//! Questions about a run's policy that take solves of their own.

use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use super::Failure;
use super::clock::{Clock, Slice};
use super::findings::{Comparison, Enclosure, Explanation, Ranking, Simulation};
use super::run::Run;
use crate::analysis::{self, Environment, PolicyKind, Study, Trial};
use crate::model::{ChoiceId, Model};
use crate::text::limits::grouped;
use crate::work::Work;

const RANKED_ACTIONS: usize = 8;
/// The log is made in memory, and in one piece.
const MAX_LOGGED_STEPS: usize = 3_000_000;

/// What to find out, for the first initial state of a run's question.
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
}

/// An analysis, and its settings. The defaults are the command line's.
#[derive(Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct AnalysisRequest {
    kind: AnalysisKind,
    /// The names of states and of their fixed actions. Those that the model lacks are passed over.
    #[cfg_attr(target_arch = "wasm32", tsify(optional))]
    pins: Option<Vec<(String, String)>>,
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
}

/// An analysis under way. It is independent of the run that it came from.
pub struct Analysis {
    task: Work<Findings, Failure>,
    clock: Clock,
}

impl Analysis {
    /// Starts on the run's model and question, whichever step it shows.
    pub fn new(run: &Run, request: AnalysisRequest) -> Result<Analysis, Failure> {
        run.require_single_query()?;
        let model = run.timeline.solver().model().clone();
        let pins = choices(&model, request.pins.as_deref().unwrap_or_default());
        let applied = pins.len();
        let study = Study::of(&run.loaded, run.timeline.query().clone()).on(&model);
        let study = study.with_precision(run.question.options()?.precision).with_pins(pins);
        let usual = Trial::default();
        let (walks, seed) = (request.walks.unwrap_or(usual.walks), request.seed.map_or(usual.seed, u64::from));
        let trial = Trial { policy: request.policy, environment: request.environment, walks, seed, ..usual };
        let task = match request.kind {
            AnalysisKind::Pinned => {
                study.pinned_value().map(move |it| Ok(Findings::Pinned { value: it?.into(), applied }))
            }
            AnalysisKind::Nominal => study.nominal_value().map(|it| Ok(Findings::Nominal(it?.into()))),
            AnalysisKind::Comparison => {
                study.compare().map(move |it| Ok(Findings::Comparison(Comparison::of(&model, it?))))
            }
            AnalysisKind::Simulation => {
                study.simulate(trial).map(move |it| Ok(Findings::Simulation(Simulation::of(&model, it?).into())))
            }
            AnalysisKind::Log => study.simulate(trial).map(|it| log(it?)),
            AnalysisKind::Explanation => study.explain().map(|it| Ok(Findings::Explanation(it?.into()))),
            AnalysisKind::Ranking => {
                study.rank(RANKED_ACTIONS).map(move |it| Ok(Findings::Ranking(Ranking::of(&model, it?))))
            }
        };
        Ok(Analysis { task, clock: run.clock })
    }

    /// Works for about this long. Gives the findings once they are there.
    pub fn advance(&mut self, milliseconds: f64) -> Result<Option<Findings>, Failure> {
        let slice = Slice::of(self.clock, milliseconds);
        self.task.step_until(|| slice.is_over()).transpose()
    }
}

fn choices(model: &Model, pins: &[(String, String)]) -> Vec<ChoiceId> {
    let actions: FxHashMap<&String, &String> = pins.iter().map(|(state, action)| (state, action)).collect();
    let pinned = model.states().filter_map(|state| {
        let action = actions.get(&model.state_name(state))?;
        model.choices(state).zip(model.action_names(state)).find(|(_, name)| name == *action)
    });
    pinned.map(|(choice, _)| choice).take(actions.len()).collect()
}

fn log(simulation: analysis::Simulation) -> Result<Findings, Failure> {
    let steps = (simulation.mean_steps * simulation.average.walks as f64).round() as usize;
    if steps > MAX_LOGGED_STEPS {
        return Err(Failure::new(format!(
            "these walks have {} steps, and the page writes at most {}; take fewer, or use `rmdp simulate --log`",
            grouped(steps),
            grouped(MAX_LOGGED_STEPS)
        )));
    }
    Ok(Findings::Log(simulation.log().to_string()))
}
