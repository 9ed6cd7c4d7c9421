//! The text that stands for a workbook. A sheet's rows keep their numbers and its cells their columns.

use std::ops::Range;

use crate::text::limits;

const SHOWN: &str = "# Sheet: ";
const HIDDEN: &str = "# Hidden sheet: ";

/// Stands for a formula whose value the file does not hold.
pub(crate) const UNSAVED: &str = "#UNCALCULATED!";
pub(crate) const UNSAVED_REMEDY: &str =
    "the formula has no saved value: open the workbook in a spreadsheet program and save it again";

/// What the line above a sheet says.
#[derive(Clone, Default)]
pub(crate) struct Heading {
    pub name: String,
    pub is_hidden: bool,
}

impl Heading {
    pub(super) fn new(name: &str, is_hidden: bool) -> Heading {
        Heading { name: name.chars().filter(|c| !c.is_control()).take(100).collect(), is_hidden }
    }

    pub(super) fn line(&self) -> String {
        format!("{}{}\n", if self.is_hidden { HIDDEN } else { SHOWN }, self.name)
    }

    fn read(line: &str) -> Option<Heading> {
        let (start, is_hidden) = if line.starts_with(HIDDEN) { (HIDDEN, true) } else { (SHOWN, false) };
        Some(Heading { name: line.strip_prefix(start)?.trim_end().into(), is_hidden })
    }
}

/// Whether a text is that of a workbook.
pub(crate) fn is_text(text: &str) -> bool {
    text.starts_with(SHOWN) || text.starts_with(HIDDEN)
}

/// The sheets and where their rows are, if the text is that of a workbook.
pub(crate) fn sheets(text: &str) -> Option<Vec<(Heading, Range<usize>)>> {
    if !is_text(text) {
        return None;
    }
    let mut all: Vec<(Heading, Range<usize>)> = Vec::new();
    for start in [0].into_iter().chain(text.match_indices("\n# ").map(|(at, _)| at + 1)) {
        let line = text[start..].split_inclusive('\n').next().unwrap_or_default();
        if let Some(heading) = Heading::read(line).filter(|_| all.len() < limits::SHEETS.max) {
            all.last_mut().into_iter().for_each(|(_, extent)| extent.end = start);
            all.push((heading, start + line.len()..text.len()));
        }
    }
    Some(all)
}

/// Whether a cell holds what a formula gives when it fails.
pub(crate) fn is_error(cell: &str) -> bool {
    [UNSAVED, "#N/A", "#REF!", "#VALUE!", "#NAME?", "#DIV/0!", "#NUM!", "#NULL!", "#SPILL!"].contains(&cell)
}

/// `A` for position 0, and `AA` for 26.
pub(crate) fn column_letters(position: usize) -> String {
    let last = char::from(b'A' + (position % 26) as u8);
    if position < 26 { last.into() } else { format!("{}{last}", column_letters(position / 26 - 1)) }
}
