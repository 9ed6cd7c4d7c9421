//! Hand-ins and marks. Reading, marking and tabulating are separate calls, so that a hand-in that stops the page's
//! worker costs only its own row.

use serde::{Deserialize, Serialize};

use super::{Failure, read_lesson};
use crate::course::lesson::LessonExercise;
use crate::course::marking::{Earlier, HandIn, HandInEntry, Marker, Marks, MarksRow};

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
    /// Pairs of an editing exercise's id and the model that its answer began from.
    #[serde(default)]
    given: Vec<(String, String)>,
}

/// How a sheet relates to others, which may be its earlier versions.
#[derive(Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct Lineage {
    /// What this version is known by: the file of a blank hand-in.
    outline: String,
    /// For each of the others, what each exercise was there. Empty for another sheet.
    earlier: Vec<Vec<Option<Earlier>>>,
}

fn lookup(pairs: &[(String, String)], id: &str) -> Option<String> {
    pairs.iter().find(|(other, _)| other == id).map(|(_, text)| text.clone())
}

/// A table of marks, and the same as a file.
#[derive(Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct MarksReport {
    marks: Marks,
    csv: String,
}

/// The file of a hand-in. Fails if it would be too large to be read.
pub fn write_hand_in(sheet: &str, Work { name, saved, answers, given }: Work) -> Result<String, Failure> {
    let answer = |id: &str| (lookup(&answers, id).unwrap_or_default(), lookup(&given, id));
    let file = HandIn::with_given_models(&read_lesson(sheet)?, &name, &saved, answer).to_string();
    if file.len() > HandIn::MAX_BYTES {
        return Err(Failure::new(format!("the answers are longer than {} MB in all", HandIn::MAX_BYTES / 1_000_000)));
    }
    Ok(file)
}

/// For each exercise, why its answer cannot be read. Empty if it can, or if there is none.
pub fn unreadable_answers(sheet: &str, Work { answers, .. }: Work) -> Result<Vec<String>, Failure> {
    let objection = |it: &LessonExercise| {
        it.exercise().unreadable(&lookup(&answers, &it.id).filter(|answer| !answer.trim().is_empty())?)
    };
    Ok(read_lesson(sheet)?.exercises.iter().map(|exercise| objection(exercise).unwrap_or_default()).collect())
}

/// Holds a sheet against the outlines of others.
pub fn trace_sheet(sheet: &str, outlines: &[String]) -> Result<Lineage, Failure> {
    let sheet = read_lesson(sheet)?;
    let earlier = |outline: &String| HandIn::parse(outline).ok()?.earlier_exercises(&sheet);
    let earlier = outlines.iter().map(|outline| earlier(outline).unwrap_or_default()).collect();
    Ok(Lineage { outline: HandIn::blank(&sheet).to_string(), earlier })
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
