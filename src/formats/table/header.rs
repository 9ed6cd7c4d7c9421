//! Finding the header of a table, and which column is which.

use std::ops::Range;

use super::rows::{Cell, Rows};
use crate::formats::input::{Column, squeezed};
use crate::text::diagnostic::floor_boundary;
use crate::text::{Diagnostic, quoted};

/// How far down a header is looked for.
const SEARCHED_ROWS: usize = 100;
const SEARCHED_BYTES: usize = 1 << 20;

pub(super) struct Header {
    pub headings: Vec<String>,
    pub span: Range<usize>,
    /// The rows of text above it.
    pub titles: usize,
    /// By [`Column`].
    positions: [Option<usize>; Column::ALL.len()],
}

/// The headings that the user gives.
type Given = [(Column, String)];

/// The column that a heading stands for. What the user says overrides the usual meaning.
fn meaning(heading: &str, given: &Given) -> Option<Column> {
    let is_meant = |name: &str| match squeezed(name) {
        plain if plain.is_empty() => !name.is_empty() && name == heading,
        plain => plain == squeezed(heading),
    };
    let usual = || Column::headed(heading).filter(|usual| given.iter().all(|(column, _)| column != usual));
    given.iter().find(|(_, name)| is_meant(name)).map(|(column, _)| *column).or_else(usual)
}

/// The separator and the number of the row that looks most like a header: the first with all the `needed` columns.
fn locate(text: &str, given: &Given, needed: &[Column]) -> Option<(u8, usize)> {
    let mut best = None;
    for separator in [b',', b';', b'\t'] {
        let mut rows = Rows::new(separator);
        for number in 0..SEARCHED_ROWS {
            if rows.advance(text) != Ok(true) {
                break;
            }
            let found: Vec<Column> = rows.texts().filter_map(|heading| meaning(heading, given)).collect();
            let is_whole = needed.iter().all(|column| found.contains(column));
            // Short of that, the first of the widest rows: one further down may hold a state called `a`.
            let score = (is_whole, if is_whole { usize::MAX - rows.offset } else { rows.width() });
            if rows.width() > 0 && best.is_none_or(|(most, _)| score > most) {
                best = Some((score, (separator, number)));
            }
            if is_whole {
                break;
            }
        }
    }
    best.map(|(_, place)| place)
}

/// The cells of the row that looks most like a header, each with the column that it would stand for.
pub(in crate::formats) fn headings(text: &str, given: &Given) -> Vec<(String, Option<Column>)> {
    let text = &text[..floor_boundary(text, SEARCHED_BYTES)];
    let Some((separator, number)) = locate(text, given, &[Column::State, Column::Next]) else { return Vec::new() };
    let mut rows = Rows::new(separator);
    if (0..=number).any(|_| rows.advance(text).is_err()) {
        return Vec::new();
    }
    rows.texts().map(|heading| (heading.to_owned(), meaning(heading, given))).collect()
}

impl Header {
    /// The header, and the rows below it.
    pub fn find(text: &str, given: &Given, needed: &[Column]) -> Result<(Header, Rows), Diagnostic> {
        let Some((separator, number)) = locate(&text[..floor_boundary(text, SEARCHED_BYTES)], given, needed) else {
            Rows::new(b',').advance(text)?;
            return Err(Diagnostic::new(0..0, "the table is empty"));
        };
        let (mut rows, mut titles) = (Rows::new(separator), 0);
        for _ in 0..=number {
            titles += usize::from(rows.width() > 0);
            rows.advance(text)?;
        }
        let headings = rows.texts().map(String::from).collect();
        let mut header = Header { headings, span: rows.span(), titles, positions: Default::default() };
        let meanings: Vec<_> = rows.texts().map(|heading| meaning(heading, given)).collect();
        if let Some(&column) = needed.iter().find(|&&column| !meanings.contains(&Some(column))) {
            // A first row that cannot be read is the likelier cause.
            Rows::new(b',').advance(text)?;
            return Err(header.lacks(column, given));
        }
        for column in Column::ALL {
            let candidates = (0..meanings.len()).filter(|&position| meanings[position] == Some(column));
            header.positions[column as usize] = choose(column, candidates.collect(), &rows)?;
        }
        match given.iter().find(|(column, name)| !name.is_empty() && !header.has(*column)) {
            Some(&(column, _)) => Err(header.lacks(column, given)),
            None => Ok((header, rows)),
        }
    }

    fn lacks(&self, column: Column, given: &Given) -> Diagnostic {
        let mistake = |message: String| Diagnostic::new(self.span.clone(), message);
        match given.iter().find(|(own, name)| *own == column && !name.is_empty()) {
            Some((_, name)) if self.headings.iter().any(|heading| squeezed(heading) == squeezed(name)) => {
                mistake(format!("the column {} is given two meanings", quoted(name)))
            }
            Some((_, name)) => {
                mistake(format!("the header has no column {}", quoted(name))).did_you_mean(name, &self.headings)
            }
            None if self.headings.len() == 1 => mistake("the table has no header with more than one column".into())
                .suggest("separate the columns with commas, semicolons or tabs"),
            None => mistake(format!("the table has no header with a column `{column}`"))
                .suggest(format!("call a column so, or say which it is with `--columns {column}=HEADING`")),
        }
    }

    pub fn position(&self, column: Column) -> Option<usize> {
        self.positions[column as usize]
    }

    pub fn has(&self, column: Column) -> bool {
        self.position(column).is_some()
    }

    pub fn ignore(&mut self, column: Column) {
        self.positions[column as usize] = None;
    }

    /// The columns that are read, with their headings.
    pub fn columns(&self) -> impl Iterator<Item = (Column, &str)> {
        Column::ALL.into_iter().filter_map(|column| Some((column, &*self.headings[self.position(column)?])))
    }

    /// The headings of the other columns, where they have one.
    pub fn ignored(&self) -> impl Iterator<Item = &str> {
        let is_ignored = |&position: &usize| !self.positions.contains(&Some(position));
        (0..self.headings.len()).filter(is_ignored).map(|at| &*self.headings[at]).filter(|heading| !heading.is_empty())
    }

    /// Whether the row holds data. Files that were joined repeat their header.
    pub fn is_above(&self, row: &Rows) -> Result<bool, Diagnostic> {
        let (cells, columns) = (row.width(), self.headings.len());
        if cells > columns {
            let mistake =
                Diagnostic::new(row.span(), format!("this row has {cells} cells, but the header has {columns}"));
            return Err(mistake.suggest(match row.separator {
                b',' => "write a decimal comma as a point, and put a name with a comma in quotes",
                _ => "give every column a heading, and put a name with the separator in quotes",
            }));
        }
        Ok(cells > 0 && !row.texts().eq(&self.headings))
    }

    /// The row's cell in a column, which is empty if there is no such column.
    pub fn cell<'a>(&self, row: &'a Rows, column: Column) -> Cell<'a> {
        row.cell(self.position(column).unwrap_or(usize::MAX))
    }

    /// The same, where it must not be empty.
    pub fn filled<'a>(&self, row: &'a Rows, column: Column) -> Result<Cell<'a>, Diagnostic> {
        let cell = self.cell(row, column);
        if !cell.text.is_empty() {
            return Ok(cell);
        }
        let heading = self.position(column).map_or(column.name(), |position| &self.headings[position]);
        let mistake = cell.mistake(format!("this row has nothing in the column {}", quoted(heading)));
        Err(mistake.suggest("fill it in, or remove the row"))
    }
}

/// Among several candidates, the one with the column's own heading.
fn choose(column: Column, mut candidates: Vec<usize>, row: &Rows) -> Result<Option<usize>, Diagnostic> {
    let is_own = |position: &usize| squeezed(row.cell(*position).text) == column.name();
    if candidates.iter().any(is_own) {
        candidates.retain(is_own);
    }
    let [first, second, ..] = candidates[..] else { return Ok(candidates.pop()) };
    let (first, second) = (row.cell(first), row.cell(second));
    let message = format!("both {} and {} could be the column `{column}`", quoted(first.text), quoted(second.text));
    Err(second.mistake(message).suggest(format!("rename one, or choose with `--columns {column}=HEADING`")))
}
