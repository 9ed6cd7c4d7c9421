//! What a run says about itself.

use serde::Serialize;

use super::side::Side;
use crate::model::{ChoiceId, Model, StateId};
use crate::work::{Stop, WorkError};

/// Whether a run goes on, or why it ended. The bounds are true in every case.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Status {
    /// More steps can narrow the bounds.
    Running,
    /// The bounds meet the precision.
    Converged,
    /// The limit on steps came first.
    IterationLimit,
    /// The best-effort rule fired.
    NoGuarantee,
    /// Rounding the bounds or the model's numbers to doubles keeps the bounds apart.
    PrecisionLimit,
    /// An end component keeps the bounds apart, and this choice in it is the cause.
    Stalled(ChoiceId),
    /// A comparison is too close to call, and cannot be settled exactly. Only of a formula.
    Undecided,
    /// The limit on time came first. Only of a job.
    TimeLimit,
    /// It was told to stop. Only of a job.
    Interrupted,
}

impl From<Stop> for Status {
    fn from(stop: Stop) -> Status {
        match stop {
            Stop::TimeLimit => Status::TimeLimit,
            Stop::Interrupted => Status::Interrupted,
        }
    }
}

impl Status {
    /// The name in JSON.
    pub fn name(self) -> &'static str {
        match self {
            Status::Running => "running",
            Status::Converged => "converged",
            Status::IterationLimit => "iteration-limit",
            Status::NoGuarantee => "no-guarantee",
            Status::PrecisionLimit => "precision-limit",
            Status::Stalled(_) => "stalled",
            Status::Undecided => "undecided",
            Status::TimeLimit => "time-limit",
            Status::Interrupted => "interrupted",
        }
    }

    /// The status in a sentence.
    pub fn describe(self, model: &Model) -> String {
        match self {
            Status::Running => "The bounds are still closing.".into(),
            Status::Converged => "The bounds have met the precision.".into(),
            Status::IterationLimit => "The limit on sweeps was reached before the precision.".into(),
            Status::NoGuarantee => {
                "The iterates barely move, so the run stopped. Its estimate has no guarantee.".into()
            }
            Status::PrecisionLimit => {
                "The precision is finer than double-precision numbers can show, in the answer or in the model.".into()
            }
            Status::Undecided => {
                "A value is too close to its threshold for the bounds to tell, so nothing is guessed.".into()
            }
            Status::TimeLimit => "The time limit was reached first.".into(),
            Status::Interrupted => "The work was interrupted.".into(),
            Status::Stalled(choice) => {
                let set = model.set(choice);
                let cause = if set.is_shared() && model.shares_budget(model.state_of(choice)) {
                    match set.has_constant_support() {
                        true => {
                            "leaves an end component and shares a budget with actions that stay, so the best average may need a policy with memory"
                        }
                        false => {
                            "shares a budget and can lose a successor in an end component, so no policy need come near the value quickly"
                        }
                    }
                } else if set.is_polytope() || set.has_constant_support() {
                    "can keep the play in an end component"
                } else {
                    "has a curved set whose support can change inside an end component"
                };
                let (action, state) = (model.action_name(choice), model.state_name(model.state_of(choice)));
                format!("The bounds have stopped closing: action \"{action}\" of state \"{state}\" {cause}.")
            }
        }
    }
}

/// The things that a step can do.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub enum EventKind {
    /// Graph analysis found the value to be 0.
    FoundZero,
    /// Graph analysis found the probability to be 1.
    FoundOne,
    /// Graph analysis found the value to be infinite.
    FoundInfinite,
    /// The states form one end component, and share one value from now on.
    Collapsed,
    /// The states got their first finite upper bound.
    BoundedAbove,
    /// A Bellman update of both bounds.
    Swept,
    /// An end component's upper bounds fell to its best exit.
    Deflated,
    /// An end component's lower bounds rose to its best exit.
    Inflated,
    /// A guess was made or improved. It is no bound yet.
    Guessed,
    /// A guess passed its check and became a bound.
    Verified,
    /// A guess was given up.
    Rejected,
    /// The long-run average of staying in an end component was narrowed.
    RefinedGain,
    /// One player's policy was fixed, and the best response to it sought. That bounds the value from one side.
    FixedPolicies,
    /// The states got their first finite lower bound.
    BoundedBelow,
    /// The loop from each of the states to itself was solved outright.
    SolvedLoop,
}

/// Something that a step did.
#[derive(Clone, Debug, PartialEq)]
pub struct Event {
    /// What was done.
    pub kind: EventKind,
    /// The bound concerned, if only one is.
    pub side: Option<Side>,
    /// The first [`Event::MAX_STATES`] of the states concerned.
    pub states: Vec<StateId>,
    /// How many states are concerned in all.
    pub state_count: usize,
}

impl Event {
    /// The most states that an event lists.
    pub const MAX_STATES: usize = 1000;
}

/// One action's part in a Bellman update.
#[derive(Clone, Debug, PartialEq)]
pub struct ActionUpdate {
    /// The action.
    pub choice: ChoiceId,
    /// Zero where the objective counts no reward per step. If it depends on the successor, its average under the pick.
    pub reward: f64,
    /// The environment's pick, in the order of the choice's successors.
    pub distribution: Vec<f64>,
    /// What each successor is worth.
    pub successor_values: Vec<f64>,
    /// `reward + discount · Σ distribution · successor_values`.
    pub value: f64,
}

/// The Bellman update of one state on the current bounds, with the numbers filled in.
#[derive(Clone, Debug, PartialEq)]
pub struct Update {
    /// Empty where the objective alone decides the value, as at a target.
    pub actions: Vec<ActionUpdate>,
    /// The position in `actions` of the agent's best.
    pub winner: Option<usize>,
    /// 1 where the objective has none.
    pub discount: f64,
    /// The new bound of the state.
    pub value: f64,
}

/// Why a query cannot be solved on a model.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[error("{0}")]
pub struct SolveError(pub String);

impl WorkError for SolveError {
    fn after_the_end(sentence: String) -> SolveError {
        SolveError(sentence)
    }
}
