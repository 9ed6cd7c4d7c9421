//! Drawing a model: its picture, and what a gesture does to its text.

use serde::{Deserialize, Serialize};

use super::Failure;
use super::edits::{ModelText, failure};
use crate::editing::{Change, DrawnModel, DrawnSet, Part};

/// One thing that the user did to the picture.
#[derive(Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct Gesture {
    #[cfg_attr(target_arch = "wasm32", tsify(optional))]
    part: Option<Part>,
    change: Change,
    /// What is asked of the model. It follows a state that is renamed.
    query: String,
}

/// All that a gesture has changed.
#[derive(Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct Redrawn {
    /// Of each file.
    texts: Vec<String>,
    query: String,
    model: DrawnModel,
    /// What it made or changed, or what a deleted part belonged to.
    part: Option<Part>,
}

/// The model as it is written, or why it cannot be drawn on. Only for `.rmdp`, which here may have no state yet.
pub fn drawn_model(text: ModelText) -> Result<DrawnModel, Failure> {
    text.draft().drawn().map_err(failure)
}

/// The set of an action with two or three successors.
pub fn drawn_set(text: ModelText, action: &Part) -> Option<DrawnSet> {
    text.draft().drawn_set(action)
}

/// Carries out a gesture. It is refused if the model would then have a mistake.
pub fn draw(text: ModelText, Gesture { part, change, query }: Gesture) -> Result<Redrawn, Failure> {
    let before = text.draft();
    let (draft, touched) = before.with_gesture(part.as_ref(), &change).map_err(failure)?;
    let query = match (&change, part.as_ref().zip(touched.as_ref())) {
        (Change::Rename(_), Some(parts)) => draft.query_after(&before, &query, parts).map_err(failure)?,
        _ => query,
    };
    let texts = draft.sources.iter().map(|source| source.text().to_owned()).collect();
    Ok(Redrawn { texts, query, model: draft.drawn().map_err(failure)?, part: touched })
}
