//! The first rows of a table, which tell its shape.

use std::ops::Range;

use super::rows::Rows;
use crate::sorting::CompactSort;
use crate::text::diagnostic::floor_boundary;

/// How far down a header is looked for.
const HEADER_ROWS: usize = 100;
const ROWS: usize = 300;
const BYTES: usize = 1 << 20;

pub(super) struct Line {
    /// Up to the last that is not empty.
    pub cells: Vec<String>,
    pub start: usize,
}

impl Line {
    pub fn cell(&self, position: usize) -> &str {
        self.cells.get(position).map_or("", String::as_str)
    }
}

/// The first rows that are not empty, as one separator divides them.
pub(super) struct Preview {
    pub separator: u8,
    pub lines: Vec<Line>,
}

/// A row that may be the header.
#[derive(Clone, Copy)]
pub(super) struct Candidate<'a> {
    pub preview: &'a Preview,
    /// How many rows are above it.
    pub number: usize,
}

impl Preview {
    /// One for each separator, of the table that `extent` of the text holds.
    pub fn all(text: &str, extent: &Range<usize>) -> [Preview; 3] {
        let seen = &text[..floor_boundary(text, extent.end.min(extent.start + BYTES))];
        [b',', b';', b'\t'].map(|separator| {
            let (mut rows, mut lines) = (Rows::new(separator, extent.start), Vec::new());
            while lines.len() < ROWS && rows.advance(seen) == Ok(true) {
                let is_cut = rows.offset == seen.len() && seen.len() < extent.end && !lines.is_empty();
                if rows.width() > 0 && !is_cut {
                    lines.push(Line { cells: rows.texts().map(String::from).collect(), start: rows.span().start });
                }
            }
            Preview { separator, lines }
        })
    }
}

/// Each row that may be the header under some separator, from the top down.
pub(super) fn candidates(previews: &[Preview]) -> Vec<Candidate<'_>> {
    let of = |preview| (0..HEADER_ROWS).map(move |number| Candidate { preview, number });
    let mut all: Vec<_> = previews.iter().flat_map(of).filter(|it| it.number < it.preview.lines.len()).collect();
    all.compact_sort_by_key(|candidate| candidate.line().start);
    all
}

impl<'a> Candidate<'a> {
    pub fn line(self) -> &'a Line {
        &self.preview.lines[self.number]
    }

    pub fn above(self) -> Option<&'a Line> {
        self.preview.lines.get(self.number.checked_sub(1)?)
    }

    /// The rows below, but for repeats of this one.
    pub fn below(self) -> impl Iterator<Item = &'a Line> + Clone {
        self.preview.lines[self.number + 1..].iter().filter(move |line| line.cells != self.line().cells)
    }

    pub fn column(self, position: usize) -> impl Iterator<Item = &'a str> + Clone {
        self.below().map(move |line| line.cell(position))
    }

    /// Whether at least half of the filled cells of a column are of some kind, and there is one. A slip in one cell is
    /// then reported as such, and does not change what the column is taken for.
    pub fn is_mostly(self, position: usize, is_of_kind: impl Fn(&str) -> bool) -> bool {
        let filled = self.column(position).filter(|cell| !cell.is_empty());
        let fitting = filled.clone().filter(|cell| is_of_kind(cell)).count();
        fitting > 0 && 2 * fitting >= filled.count()
    }
}
