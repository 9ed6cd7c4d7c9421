//! Changes to a model's text that are asked for in a picture.

use serde::{Deserialize, Serialize};

use super::Failure;
use super::files::SourceFile;
use super::question::Constants;
use crate::editing::{Change, Draft, NumberRole, Part, WrittenNumber};
use crate::formats::Source;
use crate::text::Diagnostic;

/// The files of a model, and the values that are given for their constants.
#[derive(Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct ModelText {
    files: Vec<SourceFile>,
    constants: Constants,
}

/// One change to a model's text. States go by their names.
#[derive(Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(tag = "of", rename_all = "lowercase")]
#[non_exhaustive]
pub enum Edit {
    /// Defines a constant as a number.
    Constant {
        /// A constant that the text defines.
        name: String,
        /// Its new definition.
        value: f64,
    },
    /// Defines a constant as a number that was typed, which may be a fraction.
    Definition {
        /// A constant that the text defines.
        name: String,
        /// Its new definition.
        number: String,
    },
    /// Changes a number of an action. The other probabilities make room for it.
    Number {
        /// The action's state.
        state: String,
        /// The position of the action among the state's.
        action: usize,
        /// The position of the number among the action's.
        number: usize,
        /// What the number becomes.
        value: f64,
    },
    /// Changes a part of a model in the text format, as a gesture in a drawing does.
    Gesture {
        /// A state, an action or a successor.
        part: Part,
        /// What becomes of it.
        change: Change,
    },
    /// Puts a label on a cell of a grid, or takes it off.
    Cell {
        /// The label's name.
        label: String,
        /// The names of the two variables, and their values.
        place: Vec<(String, i64)>,
    },
    /// Notes the reader's own pick for the environment, in a comment.
    Pick {
        /// The action's state.
        state: String,
        /// The action's name.
        action: String,
        /// Absent to drop the comment.
        #[cfg_attr(target_arch = "wasm32", tsify(optional))]
        distribution: Option<Vec<f64>>,
    },
}

/// A number that can be changed.
#[derive(Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct ActionNumber {
    role: NumberRole,
    /// The successor and the reward structure that it is written for.
    successor: Option<String>,
    structure: Option<String>,
    /// As written; empty for a reward that is not.
    text: String,
    value: f64,
}

impl ModelText {
    pub(super) fn draft(self) -> Draft {
        Draft { sources: self.files.into_iter().map(Source::from).collect(), given: self.constants.into() }
    }
}

/// A mistake's place is left out, since it lies in a text that nobody sees.
pub(super) fn failure(refusal: Diagnostic) -> Failure {
    Failure::new(refusal.suggestion.iter().fold(refusal.message, |message, remedy| format!("{message}: {remedy}")))
}

/// The text of each file after the change. A number or a cell is refused if the model would then have a mistake.
pub fn edit_model(text: ModelText, edit: Edit) -> Result<Vec<String>, Failure> {
    let draft = text.draft();
    let edited = match edit {
        Edit::Constant { name, value } => draft.with_constant(&name, value),
        Edit::Definition { name, number } => draft.with_typed_constant(&name, &number),
        Edit::Number { state, action, number, value } => draft.with_number(&state, action, number, value),
        Edit::Gesture { part, change } => draft.with_gesture(Some(&part), &change).map(|(draft, _)| draft),
        Edit::Cell { label, place } => draft.with_cell_toggled(&label, &place),
        Edit::Pick { state, action, distribution } => draft.with_pick(&state, &action, distribution.as_deref()),
    };
    Ok(edited.map_err(failure)?.sources.iter().map(|source| source.text().to_owned()).collect())
}

/// The numbers of the action at a position among those of a state, in the order of the text. Only for `.rmdp`.
pub fn action_numbers(text: ModelText, state: &str, action: usize) -> Result<Vec<ActionNumber>, Failure> {
    let number = |(WrittenNumber { role, successor, structure, value, .. }, text)| ActionNumber {
        role,
        successor,
        structure,
        text,
        value,
    };
    Ok(text.draft().numbers(state, action).map_err(failure)?.into_iter().map(number).collect())
}
