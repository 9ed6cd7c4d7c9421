//! What a gesture points at, and what it asks for. Whatever was typed travels as text.

use serde::{Deserialize, Serialize};

/// A state, one of its actions, or one of that action's successors.
#[derive(Clone, Debug, PartialEq, Deserialize, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct Part {
    pub(super) state: String,
    /// Positions, in the order of the text.
    #[cfg_attr(target_arch = "wasm32", tsify(optional))]
    pub(super) action: Option<usize>,
    #[cfg_attr(target_arch = "wasm32", tsify(optional))]
    pub(super) successor: Option<usize>,
}

impl Part {
    pub(super) fn of_state(name: &str) -> Part {
        Part { state: name.to_owned(), action: None, successor: None }
    }
}

/// What becomes of a part.
#[derive(Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub enum Change {
    /// Adds a state. It alone needs no part.
    AddState,
    /// Gives a state an action to the state of this name, gives an action that successor, or turns a successor into it.
    /// A state that is missing is added, and gets a name if this one is empty.
    Connect(String),
    /// Renames a state or an action.
    Rename(String),
    /// Deletes the part, and all that leads to it.
    Delete,
    /// Makes a state the only initial one.
    Start,
    /// Puts a label on a state, or takes it off. A new label is declared.
    Label(String, bool),
    /// Sets the part's reward in the structure at a position. An empty text removes it.
    Reward(usize, String),
    /// Sets all of an action's probabilities or intervals. One that is left empty gets the rest.
    Masses {
        /// One for each successor, unless one of them lists all.
        typed: Vec<String>,
        /// The position of one that the user has not touched. It gets the rest too, if the sum is not 1 otherwise.
        #[cfg_attr(target_arch = "wasm32", tsify(optional))]
        spare: Option<usize>,
    },
    /// Sets the radius of an action's set.
    Radius(String),
    /// Sets its corners, weights, costs or constraints.
    Clause(String),
    /// Makes it `exact`, `intervals`, `vertices`, `where`, or a kind that follows `within`.
    Kind(String),
    /// Moves a handle of the set to a point, which may lie outside the simplex.
    Drag(Handle, Vec<f64>),
}

/// Where a set can be gripped.
#[derive(Clone, Copy, Debug, PartialEq, Deserialize, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub enum Handle {
    /// Moves all of it.
    Centre,
    /// On the border of a ball.
    Radius,
    /// The corner at a position.
    Corner(usize),
    /// The lower end of the interval of the successor at a position.
    Least(usize),
    /// Its upper end.
    Most(usize),
}
