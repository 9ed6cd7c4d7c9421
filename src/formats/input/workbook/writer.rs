//! Writing the cells of a workbook as its text.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::iter::repeat_n;

use super::archive::damage;
use super::text::{Heading, column_letters};
use crate::expression::number::Shortest;
use crate::text::{Diagnostic, limits, quoted};

/// Takes the cells of each sheet row by row. Rows and columns count from 0.
#[derive(Default)]
pub(super) struct Writer {
    text: String,
    /// The sheet, which is written with its first cell.
    heading: Heading,
    sheets: usize,
    /// Where the sheet starts in the text.
    start: usize,
    /// The place of its last cell.
    last: Option<(usize, usize)>,
    /// By column, the last row and the text of a cell that is merged with those below it.
    merged: BTreeMap<usize, (usize, String)>,
}

/// A saved number as a spreadsheet shows it, with 15 digits: 1 − 0.15 − 0.05 is saved as 0.7999999999999999.
pub(super) fn shown(number: &str) -> Cow<'_, str> {
    match number.parse::<f64>() {
        Ok(value) if number.len() > 15 && value.is_finite() && number.contains('.') => {
            Shortest(format!("{value:.14e}").parse().unwrap_or(value)).to_string().into()
        }
        // Some programs save the state 3 as 3.0.
        _ => number.strip_suffix(".0").unwrap_or(number).into(),
    }
}

impl Writer {
    pub fn start_sheet(&mut self, heading: Heading) -> Result<(), Diagnostic> {
        self.end_sheet()?;
        self.sheets += 1;
        (self.heading, self.start) = (heading, self.text.len());
        limits::SHEETS.check(self.sheets, 0..0)
    }

    /// Forgets the cells of the sheet, which are then given again.
    pub fn restart_sheet(&mut self) {
        self.text.truncate(self.start);
        self.merged.clear();
        self.last = None;
    }

    /// Writes a cell that is `height` rows high, and so counts in each of them that has other cells.
    pub fn put(&mut self, (row, column): (usize, usize), cell: &str, height: usize) -> Result<(), Diagnostic> {
        let cell = cell.trim();
        if cell.is_empty() {
            return Ok(());
        }
        if let Some((before, _)) = self.last.filter(|&(before, _)| before < row) {
            self.fill(before, usize::MAX)?;
        }
        self.fill(row, column)?;
        self.write((row, column), cell)?;
        if height > 1 {
            self.merged.insert(column, (row.saturating_add(height - 1), cell.into()));
        }
        Ok(())
    }

    /// Writes the merged cells of a row that are still to come before the column `end`.
    fn fill(&mut self, row: usize, end: usize) -> Result<(), Diagnostic> {
        let mut from = self.last.filter(|&(own, _)| own == row).map_or(0, |(_, column)| column + 1);
        while let Some((&column, (last, cell))) = self.merged.range(from..).next().filter(|(at, _)| **at < end) {
            from = column + 1;
            match row <= *last {
                true => self.write((row, column), &cell.clone())?,
                false => drop(self.merged.remove(&column)),
            }
        }
        Ok(())
    }

    fn write(&mut self, (row, column): (usize, usize), cell: &str) -> Result<(), Diagnostic> {
        if self.last.is_some_and(|last| last >= (row, column)) {
            return Err(damage());
        }
        if self.last.is_none() {
            self.text.push_str(&self.heading.line());
        }
        let (before, at) = self.last.replace((row, column)).unwrap_or_default();
        let (rows, commas) = (row - before, if row == before { column - at } else { column });
        let length = [rows, commas, cell.len()].into_iter().fold(self.text.len(), usize::saturating_add);
        let checks = [(limits::SHEET_ROWS, row), (limits::COLUMNS, column), (limits::WORKBOOK_BYTES, length)];
        checks.iter().try_for_each(|(limit, last)| limit.check(last.saturating_add(1), 0..0)).map_err(|refusal| {
            let (sheet, row, column) = (quoted(&self.heading.name), row.saturating_add(1), column_letters(column));
            Diagnostic { message: format!("sheet {sheet}, row {row}, column {column}: {refusal}"), ..refusal }
        })?;
        self.text.extend(repeat_n('\n', rows).chain(repeat_n(',', commas)));
        // A row stays one line.
        let has_break = cell.contains('\n') || cell.contains('\r');
        let cell: Cow<str> = if has_break { cell.replace(['\n', '\r'], " ").into() } else { cell.into() };
        match cell.contains(',') || cell.contains('"') || cell.starts_with("# ") {
            true => self.text.extend(["\"", cell.replace('"', "\"\"").as_str(), "\""]),
            false => self.text.push_str(&cell),
        }
        Ok(())
    }

    fn end_sheet(&mut self) -> Result<(), Diagnostic> {
        if let Some((row, _)) = self.last {
            self.fill(row, usize::MAX)?;
            self.text.push('\n');
        }
        self.merged.clear();
        self.last = None;
        Ok(())
    }

    pub fn finish(mut self) -> Result<String, Diagnostic> {
        self.end_sheet()?;
        if self.text.is_empty() { Err(Diagnostic::new(0..0, "the workbook is empty")) } else { Ok(self.text) }
    }
}
