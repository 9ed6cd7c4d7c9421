//! What an evaluation has found.

use super::value::Value;
use crate::certificate;
use crate::uncertainty::Bracket;

/// What is proved of a property, in one state or in several.
#[derive(Clone, Debug, PartialEq)]
pub enum Finding {
    /// Whether it holds; `None` if that is undecided.
    Truth(Option<bool>),
    /// True bounds, and the value if it is known exactly.
    Number(Bracket, Option<certificate::Value>),
}

impl From<&Value> for Finding {
    fn from(value: &Value) -> Finding {
        match value {
            Value::Truth(holds) => Finding::Truth(*holds),
            Value::Number(number) => Finding::Number(number.bounds, number.exact()),
        }
    }
}

/// Why an evaluation ended. What it found is true in every case.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Ending {
    /// The truth value is decided, or the bounds meet the precision.
    Converged,
    /// The limit on steps came first.
    IterationLimit,
    /// A comparison is too close to call, and cannot be settled exactly.
    Undecided,
    /// The bounds cannot be brought closer.
    PrecisionLimit,
}

impl Ending {
    /// The name in JSON.
    pub fn name(self) -> &'static str {
        match self {
            Ending::Converged => "converged",
            Ending::IterationLimit => "iteration-limit",
            Ending::Undecided => "undecided",
            Ending::PrecisionLimit => "precision-limit",
        }
    }

    pub(super) fn sentence(self) -> &'static str {
        match self {
            Ending::Converged => "The answer is settled.",
            Ending::IterationLimit => "The limit on sweeps was reached before the answer.",
            Ending::Undecided => "A value is too close to its threshold for the bounds to tell, so nothing is guessed.",
            Ending::PrecisionLimit => "The bounds cannot be brought as close as the precision asks.",
        }
    }
}

/// The answer to a formula.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Verdict {
    /// A truth value holds if it does in every initial state. Bounds enclose the value of each.
    pub finding: Finding,
    /// Whether the formula is a `range` filter, so that the finding is about its states and not the initial ones.
    pub is_range: bool,
    /// If the formula is a threshold, bounds on the value that is compared with it, unless the graph alone decided.
    pub compared: Option<Bracket>,
    /// Why the evaluation ended.
    pub ending: Ending,
    /// The same in sentences.
    pub reason: String,
}
