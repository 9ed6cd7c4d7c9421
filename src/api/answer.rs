//! What was found, and under which assumptions.

use serde::Serialize;
use serde_json::Value;

use crate::certificate::{Certificate, Proved};
use crate::model::{ChoiceId, Model, StateId};
use crate::policy::Policy;
use crate::solver::Status;
use crate::uncertainty::{Aim, Bracket};

/// What is proved of a property. It is true whatever the status, and serialises to the command line's JSON.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Answer {
    /// The property's name, if a file gives it one.
    pub name: Option<String>,
    /// The property as written.
    pub query: String,
    /// The property in plain words.
    pub words: String,
    /// Whether the precision was met, or why not.
    pub status: Status,
    /// The status in sentences, unless the precision was met.
    pub reason: Option<String>,
    /// At most the value of every initial state, or the expected one under an initial distribution. For a threshold, at
    /// most what is compared with it.
    pub lower: f64,
    /// At least that.
    pub upper: f64,
    /// Whether the bounds say anything. They do not for a truth value that needed no number.
    pub has_bounds: bool,
    /// Whether the bounds are about the states of a `range` filter, and not the initial ones.
    pub is_range: bool,
    /// Whether the property is true or false, and not a number.
    pub is_truth: bool,
    /// Whether it holds in every initial state, if that is decided.
    pub holds: Option<bool>,
    /// On request, the value as `143/205`, `7` or `inf`, unless the initial states differ in it.
    pub exact: Option<String>,
    /// The last iterate of the best-effort algorithm, which has no guarantee.
    pub estimate: Option<f64>,
    /// Sentences on how the model and the query were read.
    pub warnings: Vec<String>,
    /// For a table: sentences on the shape that was found in it.
    pub findings: Vec<String>,
    /// For a table of observations: what the bounds say about the system that was observed.
    pub guarantee: Option<String>,
    /// The value of each constant that the files declare.
    pub constants: Vec<(String, Value)>,
    /// The `KIND:RADIUS` that was put around the exact distributions.
    pub uncertainty: Option<String>,
    /// If it was asked to stop at the target, whether any state's successors were left out.
    pub stopped_at_target: Option<bool>,
    /// The number of states, or of those that had been found.
    pub states: usize,
    /// The number of sweeps.
    pub iterations: u64,
    /// The time that it took.
    pub seconds: Seconds,
    /// Names the states of the next two lists. `None` if the job was stopped while it was being built.
    pub model: Option<Model>,
    /// What is proved of each initial state.
    pub initial_states: Vec<StateValue>,
    /// On request, what is proved of every state.
    pub values: Vec<StateValue>,
    /// On request, the agent's whole policy. For a formula, that of its outermost operator.
    pub policy: Option<Policy>,
    /// With it, a proved bound on what it earns: at least this if the agent maximises, at most this if it minimises.
    pub policy_earns: Option<f64>,
    /// With it, for a table of observations: the states in which only one action was tried, though others have more.
    pub forced: Vec<StateId>,
    /// With it, both players' moves.
    pub moves: Option<Moves>,
    /// On request, what each action is worth.
    pub q_values: Option<QValues>,
    /// On request, a proof of the bounds or of the exact values.
    pub certificate: Option<Certificate>,
    /// What the checker has accepted, for exact values and for a certificate that was checked.
    pub proved: Option<Proved>,
}

/// Times, in seconds.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Seconds {
    /// For reading and building the model.
    pub build: f64,
    /// For all after that.
    pub solve: f64,
}

/// What is proved in one state.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct StateValue {
    /// That state.
    pub state: StateId,
    /// Bounds on a number. `None` for a truth value.
    pub bounds: Option<Bracket>,
    /// A truth value, if it is decided.
    pub holds: Option<bool>,
    /// On request, the number as a fraction.
    pub exact: Option<String>,
}

/// Both players' moves in the run for one operator.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Moves {
    /// The agent's. With a memory, its model is the product, whose states are called `state | memory`.
    pub agent: Policy,
    /// For each transition of that model, the probability that the environment gives it at the first step. NaN where a
    /// given policy rules the action out. It may be empty if the request did not ask for it.
    pub environment: Vec<f64>,
    /// For each choice whose set is over all states, the one that the environment strays to. Empty if there is none.
    pub(crate) destinations: Vec<Option<StateId>>,
    /// The operator's value in each state of that model.
    pub values: Vec<Bracket>,
    /// What the agent wants of it.
    pub aim: Aim,
    /// The operator's step bound.
    pub steps: Option<u64>,
    /// Whether the model is a product with a memory.
    pub has_memory: bool,
    /// The operator in plain words, unless it is the whole of a single query.
    pub operator: Option<String>,
}

impl Moves {
    /// The states that the environment's first answer to a choice leads to, with their probabilities.
    pub fn outcomes(&self, choice: ChoiceId) -> Vec<(StateId, f64)> {
        let (model, destination) = (self.agent.model(), self.destinations.get(choice.index()).copied().flatten());
        let pick = self.environment.get(model.transitions(choice));
        pick.map_or(Vec::new(), |pick| model.outcomes(choice, pick, destination))
    }
}

/// What each action is worth if optimal play follows.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct QValues {
    /// Names the choices. With a memory, it is the product.
    pub model: Model,
    /// For each choice, unless a given policy rules it out.
    pub bounds: Vec<Option<Bracket>>,
}

impl Answer {
    /// The two bounds together.
    pub fn bounds(&self) -> Bracket {
        Bracket { lower: self.lower, upper: self.upper }
    }
}
