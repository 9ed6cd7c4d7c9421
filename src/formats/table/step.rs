//! The one form that the rows of every shape of table take.

use std::ops::Range;

use crate::uncertainty::Literal;

/// States, actions and samples are given by their numbers in the tally.
pub(super) struct Step<'a> {
    pub state: u32,
    pub action: u32,
    /// 0 unless the table has several models.
    pub sample: u32,
    pub next: Arrival,
    pub weight: Weight,
    /// By structure. An infinite one bars the action.
    pub rewards: &'a [Option<Literal>],
    pub span: Range<usize>,
}

/// How likely a step is.
pub(super) enum Weight {
    /// It was observed so many times.
    Seen(f64),
    /// An exact probability is both its bounds.
    Stated { lower: Literal, upper: Literal, nominal: Option<f64> },
    /// What the action's other steps leave.
    Rest,
}

impl Weight {
    pub fn exactly(probability: Literal) -> Weight {
        Weight::Stated { lower: probability.clone(), upper: probability, nominal: None }
    }

    pub fn is_zero(&self) -> bool {
        match self {
            Weight::Seen(count) => *count == 0.0,
            Weight::Stated { upper, .. } => upper.double == 0.0,
            Weight::Rest => false,
        }
    }
}

/// Whether an episode goes on after a step.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Ending {
    No,
    Yes,
    /// It is `done` and `truncated` too. Only the whole table tells whether `done` covers both.
    Doubtful,
}

/// A step's successor and its [`Ending`], in one number. Without an ending, that is the state's.
#[derive(Clone, Copy)]
pub(super) struct Arrival(pub u32);

impl Arrival {
    const STATE_BITS: u32 = 30;
    const NO_STATE: u32 = (1 << Self::STATE_BITS) - 1;

    /// Only an episode that ends can do so in no state.
    pub fn new(state: Option<u32>, ending: Ending) -> Arrival {
        Arrival(state.unwrap_or(Self::NO_STATE) | (ending as u32) << Self::STATE_BITS)
    }

    pub fn state(self) -> Option<u32> {
        Some(self.0 & Self::NO_STATE).filter(|&state| state != Self::NO_STATE)
    }

    pub fn ending(self) -> Ending {
        [Ending::No, Ending::Yes, Ending::Doubtful][(self.0 >> Self::STATE_BITS) as usize]
    }
}

/// What the weights of a table are.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Kind {
    Log,
    Counts,
    Probabilities,
    Intervals,
}

impl Kind {
    pub fn is_observed(self) -> bool {
        matches!(self, Kind::Log | Kind::Counts)
    }
}
