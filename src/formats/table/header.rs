//! Finding the header of a table, and which column is which.

use std::ops::Range;

use super::numbers::rough;
use super::preview::{Candidate, Line, Preview, candidates};
use super::rows::{Cell, Rows};
use crate::formats::input::{Column, Fit, squeezed};
use crate::text::{Diagnostic, quoted};

pub(super) struct Header {
    pub headings: Vec<String>,
    pub span: Range<usize>,
    /// The rows of text above it, but for `#` comments.
    pub titles: usize,
    /// By position, what each column is read as. Only rewards, and a matrix's successors, have several.
    pub meanings: Vec<Option<Column>>,
    /// By [`Column`], the first with that meaning.
    positions: [Option<usize>; Column::ALL.len()],
    places: Vec<Range<usize>>,
}

/// The headings that the user gives.
pub(super) type Given = [(Column, String)];

/// Whether the user means this heading by `name`.
pub(super) fn is_meant(heading: &str, name: &str) -> bool {
    match squeezed(name) {
        plain if plain.is_empty() => !name.is_empty() && name == heading,
        plain => plain == squeezed(heading),
    }
}

/// Whether the user has said which heading a column has, or that it has none.
pub(super) fn is_settled(column: Column, given: &Given) -> bool {
    given.iter().any(|(own, _)| *own == column)
}

/// Whether the user has given a column a heading.
pub(super) fn is_named(column: Column, given: &Given) -> bool {
    given.iter().any(|(own, name)| *own == column && !name.is_empty())
}

/// The column that a heading stands for. What the user says overrides the usual meaning.
pub(super) fn meaning(heading: &str, given: &Given) -> Option<Column> {
    let usual = || Column::headed(heading).filter(|&usual| !is_settled(usual, given));
    given.iter().find(|(_, name)| is_meant(heading, name)).map(|(column, _)| *column).or_else(usual)
}

/// The first row that has all the `needed` columns.
pub(super) fn locate<'a>(candidates: &[Candidate<'a>], given: &Given, needed: &[Column]) -> Option<Candidate<'a>> {
    candidates.iter().copied().find(|&candidate| {
        let found: Vec<_> = candidate.line().cells.iter().map(|heading| meaning(heading, given)).collect();
        needed.iter().all(|&column| found.contains(&Some(column))) && !is_data(candidate, &found, given)
    })
}

/// Whether a row such as `source,jump,target` is a step between states that happen to be called like columns.
fn is_data(candidate: Candidate, meanings: &[Option<Column>], given: &Given) -> bool {
    let cells = &candidate.line().cells;
    let is_at = |column: Column, at: usize| meanings[at] == Some(column);
    if (0..cells.len()).any(|at| is_at(Column::State, at) && squeezed(&cells[at]) == Column::State.name()) {
        return false;
    }
    let is_row = |line: &&Line| line.cells.len() == cells.len() && line.cells != *cells;
    let above = candidate.above().filter(is_row);
    let is_name = |cell: &str| {
        let mut names = (0..cells.len()).filter(|&at| is_at(Column::State, at) || is_at(Column::Next, at));
        names.any(|at| candidate.column(at).chain(above.map(|line| line.cell(at))).any(|name| name == cell))
    };
    let is_unknown = |&at: &usize| meanings[at].is_none() && !cells[at].is_empty();
    let is_value = |at: usize| rough(&cells[at]).is_some() || candidate.column(at).any(|cell| cell == cells[at]);
    let mut unknown = (0..cells.len()).filter(is_unknown);
    let has_names = || (0..cells.len()).any(|at| meanings[at].is_some() && is_name(&cells[at]));
    match above {
        Some(above) => {
            let is_headed = |at: usize| match meanings[at] {
                Some(Column::State) => squeezed(&above.cells[at]) == Column::State.name(),
                Some(_) => false,
                None => is_unknown(&at) && meaning(&above.cells[at], given).is_some(),
            };
            unknown.any(is_value) || has_names() || (0..cells.len()).any(is_headed)
        }
        None => unknown.any(is_value) && has_names(),
    }
}

/// Where no row has the columns that are needed: the first of the widest, since one further down may hold a state `a`.
pub(super) fn widest<'a>(candidates: &[Candidate<'a>]) -> Option<Candidate<'a>> {
    candidates.iter().copied().rev().max_by_key(|candidate| candidate.line().cells.len())
}

impl Header {
    /// The header of a whole text in which only these `columns` are read, and the rows below it.
    pub fn find(text: &str, needed: &[Column], columns: &[Column]) -> Result<(Header, Rows), Diagnostic> {
        let previews = Preview::all(text, &(0..text.len()));
        let all = candidates(&previews);
        let Some(candidate) = locate(&all, &[], needed) else { return Err(missing(text, 0, &all, &[], needed)) };
        let (mut header, rows) = Header::at(text, candidate)?;
        header.assign(columns, &[])?;
        Ok((header, rows))
    }

    /// With no column read so far; and the rows below it.
    pub fn at(text: &str, candidate: Candidate) -> Result<(Header, Rows), Diagnostic> {
        let mut rows = Rows::new(candidate.preview.separator, candidate.line().start);
        rows.advance(text)?;
        let header = Header {
            headings: rows.texts().map(String::from).collect(),
            span: rows.span(),
            titles: candidate.preview.lines[..candidate.number]
                .iter()
                .filter(|line| !line.cell(0).starts_with('#'))
                .count(),
            meanings: vec![None; rows.width()],
            positions: Default::default(),
            places: (0..rows.width()).map(|position| rows.place(position)).collect(),
        };
        Ok((header, rows))
    }

    /// Makes room for a first column that has no heading, not even an empty one.
    pub fn shift(&mut self) {
        self.headings.insert(0, String::new());
        self.meanings.insert(0, None);
        self.places.insert(0, self.span.clone());
    }

    /// Finds these columns among those that are not read yet.
    pub fn assign(&mut self, columns: &[Column], given: &Given) -> Result<(), Diagnostic> {
        self.assign_if(columns, given, |_| true)
    }

    /// The same, among the positions that `suit`. What the user names always does.
    pub fn assign_if(
        &mut self,
        columns: &[Column],
        given: &Given,
        suit: impl Fn(usize) -> bool,
    ) -> Result<(), Diagnostic> {
        let meant: Vec<_> = self.headings.iter().map(|heading| meaning(heading, given)).collect();
        for &column in columns {
            let is_free = |at: usize| self.meanings[at].is_none() && (is_named(column, given) || suit(at));
            let mut found: Vec<_> = (0..meant.len()).filter(|&at| meant[at] == Some(column) && is_free(at)).collect();
            let fit = |&at: &usize| Column::fitting(&self.headings[at]).map_or(Fit::Loose, |(_, fit)| fit);
            let best = found.iter().map(fit).max();
            found.retain(|at| Some(fit(at)) == best);
            match found[..] {
                [] => {}
                [only] => self.read_as(only, column),
                [first, second, ..] => return Err(self.ambiguity(column, first, second)),
            }
        }
        Ok(())
    }

    pub fn ambiguity(&self, column: Column, first: usize, second: usize) -> Diagnostic {
        let [one, other] = [first, second].map(|at| quoted(&self.headings[at]));
        self.mistake(second, format!("both {one} and {other} could be the column `{column}`"))
            .suggest(format!("rename one, or choose with `--columns {column}=HEADING`"))
    }

    pub fn read_as(&mut self, position: usize, column: Column) {
        self.meanings[position] = Some(column);
        self.positions[column as usize].get_or_insert(position);
    }

    /// A mistake at one of the headings.
    pub fn mistake(&self, position: usize, message: String) -> Diagnostic {
        Diagnostic::new(self.places[position].clone(), message)
    }

    /// Refuses a heading that the user gives, if the header lacks it or it has another meaning.
    pub fn check(&self, given: &Given) -> Result<(), Diagnostic> {
        for (column, name) in given.iter().filter(|(_, name)| !name.is_empty()) {
            let mistake = |message: String| Diagnostic::new(self.span.clone(), message);
            match self.headings.iter().find(|heading| is_meant(heading, name)) {
                None => {
                    let mistake = mistake(format!("the header has no column {}", quoted(name)));
                    return Err(mistake.did_you_mean(name, &self.headings));
                }
                Some(heading) if meaning(heading, given) != Some(*column) => {
                    return Err(mistake(format!("the column {} is given two meanings", quoted(name))));
                }
                Some(_) => {}
            }
        }
        Ok(())
    }

    pub fn position(&self, column: Column) -> Option<usize> {
        self.positions[column as usize]
    }

    pub fn has(&self, column: Column) -> bool {
        self.position(column).is_some()
    }

    pub fn heading(&self, column: Column) -> Option<&str> {
        Some(&self.headings[self.position(column)?])
    }

    /// The columns that are read, with their headings.
    pub fn columns(&self) -> impl Iterator<Item = (Column, &str)> {
        Column::ALL.into_iter().flat_map(|column| {
            let own = self.meanings.iter().zip(&self.headings).filter(move |(meaning, _)| **meaning == Some(column));
            own.map(move |(_, heading)| (column, heading.as_str()))
        })
    }

    /// The positions of the other columns.
    pub fn unread(&self) -> impl Iterator<Item = usize> {
        (0..self.headings.len()).filter(|&position| self.meanings[position].is_none())
    }

    /// Their headings, where they have one.
    pub fn ignored(&self) -> impl Iterator<Item = &str> {
        self.unread().map(|position| &*self.headings[position]).filter(|heading| !heading.is_empty())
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

    /// The same, where there is such a column and the cell must not be empty.
    #[inline]
    pub fn filled<'a>(&self, row: &'a Rows, column: Column) -> Result<Cell<'a>, Diagnostic> {
        self.filled_at(row, self.position(column).expect("the table has this column"))
    }

    #[inline]
    pub fn filled_at<'a>(&self, row: &'a Rows, position: usize) -> Result<Cell<'a>, Diagnostic> {
        Some(row.cell(position)).filter(|cell| !cell.text.is_empty()).ok_or_else(|| self.gap(row.span(), position))
    }

    /// The mistake of a row that has nothing at a position.
    #[cold]
    pub fn gap(&self, row: Range<usize>, position: usize) -> Diagnostic {
        let column = match &*self.headings[position] {
            "" => format!("column {}", position + 1),
            heading => format!("the column {}", quoted(heading)),
        };
        Diagnostic::new(row, format!("this row has nothing in {column}")).suggest("fill it in, or remove the row")
    }
}

/// Why no row of the table that starts at `start` has the `needed` columns.
pub(super) fn missing(text: &str, start: usize, all: &[Candidate], given: &Given, needed: &[Column]) -> Diagnostic {
    let explain = || {
        // A first row that cannot be read is the likelier cause.
        Rows::new(b',', start).advance(text)?;
        let (header, _) = Header::at(text, widest(all).ok_or_else(|| Diagnostic::new(0..0, "the table is empty"))?)?;
        header.check(given)?;
        let mistake = |message: String| Diagnostic::new(header.span.clone(), message);
        if header.headings.len() == 1 {
            let mistake = mistake("the table has no header with more than one column".into());
            return Ok(mistake.suggest("separate the columns with commas, semicolons or tabs"));
        }
        let has = |column: Column| header.headings.iter().any(|heading| meaning(heading, given) == Some(column));
        Ok(match needed.iter().find(|&&column| !has(column)) {
            Some(column) => mistake(format!("the table has no header with a column `{column}`"))
                .suggest(format!("call a column so, or say which it is with `--columns {column}=HEADING`")),
            None => mistake("this row holds data, so the table has no header".into())
                .suggest("put one above it, such as `state,action,next`"),
        })
    };
    explain().unwrap_or_else(|mistake: Diagnostic| mistake)
}
