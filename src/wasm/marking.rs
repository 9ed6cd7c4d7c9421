//! The exports for hand-ins and marks.

use tsify::{Ts, Tsify};
use wasm_bindgen::prelude::*;

use crate::course::marking::{self, HandInEntry, MarksRow};
use crate::inspect::{self, Failure, Lineage, MarksReport, Work};

/// The file of a student's answers to a lesson or sheet.
#[wasm_bindgen(js_name = writeHandIn)]
pub fn write_hand_in(sheet: &str, work: Ts<Work>) -> Result<String, Failure> {
    inspect::write_hand_in(sheet, work.to_rust()?)
}

/// For each exercise, why its answer cannot be read. Empty if it can, or if there is none.
#[wasm_bindgen(js_name = unreadableAnswers)]
pub fn unreadable_answers(sheet: &str, work: Ts<Work>) -> Result<Vec<String>, Failure> {
    inspect::unreadable_answers(sheet, work.to_rust()?)
}

/// Finds a sheet's earlier versions among the outlines that this function gave for others.
#[wasm_bindgen(js_name = traceSheet)]
pub fn trace_sheet(sheet: &str, outlines: Vec<String>) -> Result<Ts<Lineage>, Failure> {
    Ok(inspect::trace_sheet(sheet, &outlines)?.into_ts()?)
}

/// The hand-ins in a file, a zip or a text with links, which lay in `folder`. What cannot be read is an entry too.
#[wasm_bindgen(js_name = readHandIns)]
pub fn read_hand_ins(source: &str, bytes: Vec<u8>, folder: Option<String>) -> Result<Vec<Ts<HandInEntry>>, Failure> {
    let folder = folder.unwrap_or_default();
    marking::read_hand_ins(source, bytes).into_iter().map(|entry| Ok(entry.within(&folder).into_ts()?)).collect()
}

/// Marks an entry against the teacher's sheet.
#[wasm_bindgen(js_name = markHandIn)]
pub fn mark_hand_in(sheet: &str, entry: Ts<HandInEntry>) -> Result<Ts<MarksRow>, Failure> {
    Ok(inspect::mark_hand_in(sheet, &entry.to_rust()?)?.into_ts()?)
}

/// Puts marked rows in order, counts the wrong answers, and writes the CSV.
#[wasm_bindgen(js_name = tabulateMarks)]
pub fn tabulate_marks(sheet: &str, rows: Vec<Ts<MarksRow>>) -> Result<Ts<MarksReport>, Failure> {
    let rows = rows.iter().map(Ts::to_rust).collect::<Result<_, _>>()?;
    Ok(inspect::tabulate_marks(sheet, rows)?.into_ts()?)
}
