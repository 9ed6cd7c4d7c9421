//! Hand-ins and marks. Reading, marking and tabulating are separate calls, so that a hand-in that stops the page's
//! worker costs only its own row.

use serde::{Deserialize, Serialize};

use super::{Failure, read_lesson};
use crate::course::marking::{HandIn, HandInEntry, Marker, Marks, MarksRow};

/// What a student has to hand in.
#[derive(Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct Work {
    /// The student's name.
    name: String,
    /// The time, as text.
    saved: String,
    /// Pairs of an exercise's id and its answer.
    answers: Vec<(String, String)>,
}

/// A table of marks, and the same as a file.
#[derive(Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct MarksReport {
    marks: Marks,
    csv: String,
}

/// The file of a hand-in. Fails if it would be too large to be read.
pub fn write_hand_in(sheet: &str, Work { name, saved, answers }: Work) -> Result<String, Failure> {
    let answer = |id: &str| answers.iter().find(|(other, _)| other == id).map(|(_, it)| it.clone()).unwrap_or_default();
    let file = HandIn::new(&read_lesson(sheet)?, &name, &saved, answer).to_string();
    if file.len() > HandIn::MAX_BYTES {
        return Err(Failure::new(format!("the answers are longer than {} MB in all", HandIn::MAX_BYTES / 1_000_000)));
    }
    Ok(file)
}

/// One row of the marks. Fails only if the sheet has a mistake.
pub fn mark_hand_in(sheet: &str, entry: &HandInEntry) -> Result<MarksRow, Failure> {
    Ok(Marker::new(&read_lesson(sheet)?).mark(entry))
}

/// The table of these rows.
pub fn tabulate_marks(sheet: &str, rows: Vec<MarksRow>) -> Result<MarksReport, Failure> {
    let marks = Marks::new(&read_lesson(sheet)?, rows);
    Ok(MarksReport { csv: marks.to_csv(), marks })
}
