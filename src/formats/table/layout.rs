//! Finding a table's shape, and reading the rows of each shape as steps.

use std::ops::Range;

use super::episodes::{Episodes, truth};
use super::header::{Given, Header, is_meant, is_named, is_settled, locate, meaning, missing, widest};
use super::list::List;
use super::matrix::{Corner, Matrix};
use super::numbers::Numbers;
use super::preview::{Candidate, Preview, candidates};
use super::reward_columns::{self, RewardColumn, is_reward_like};
use super::rows::Rows;
use super::step::Kind;
use super::tally::Tally;
use super::visits::{Visits, check_for_successors};
use crate::formats::input::{Column, TableOptions, workbook};
use crate::text::Diagnostic;
use crate::text::mistakes::Mistakes;
use crate::uncertainty::Literal;

/// What a header says of the rows below it.
#[derive(Clone, Copy)]
pub(super) enum Form {
    List,
    Visits,
    Matrix(Corner),
}

/// The row that is the header, among the `all` that may be.
pub(super) fn form<'a>(all: &[Candidate<'a>], given: &Given) -> Option<(Candidate<'a>, Form)> {
    let list = locate(all, given, &[Column::State, Column::Next]).map(|it| (it, Form::List));
    let is_needed = |column: &Column| is_named(*column, given) || !is_settled(*column, given);
    let needed: Vec<_> = [Column::Unit, Column::Time].into_iter().filter(is_needed).chain([Column::State]).collect();
    let visits = || locate(all, given, &needed).filter(|_| !is_named(Column::Next, given)).map(|it| (it, Form::Visits));
    let other = list.or_else(visits);
    let start = other.map_or(usize::MAX, |(candidate, _)| candidate.line().start);
    let matrix = all.iter().take_while(|it| it.line().start <= start).find_map(|&candidate| {
        let corner = Corner::find(candidate, given)?;
        let wins = other.is_none() || !is_named(Column::Next, given) && corner.is_beyond_doubt(candidate);
        wins.then_some((candidate, Form::Matrix(corner)))
    });
    matrix.or(other)
}

enum Shape {
    List(List),
    Visits(Visits),
    Matrix(Matrix),
}

/// A table whose shape is known, and how far it has been read.
pub(super) struct Layout {
    pub header: Header,
    pub rows: Rows,
    pub reward_columns: Vec<RewardColumn>,
    pub episodes: Episodes,
    /// How many rows with data there have been.
    pub row_count: usize,
    shape: Shape,
    numbers: Numbers,
    /// Those of the current row.
    rewards: Vec<Option<Literal>>,
}

impl Layout {
    /// Of the table that `extent` of the text holds. The columns at the positions in `spared` are not read.
    pub fn find(text: &str, extent: &Range<usize>, given: &Given, spared: &[usize]) -> Result<Layout, Diagnostic> {
        let is_repeated = |&&column: &&Column| given.iter().filter(|(own, _)| *own == column).count() > 1;
        if let Some(twice) = Column::ALL.iter().filter(|&&column| column != Column::Reward).find(is_repeated) {
            return Err(Diagnostic::new(0..0, format!("two headings are given for the column `{twice}`")));
        }
        let (text, previews) = (&text[..extent.end], Preview::all(text, extent));
        let all = candidates(&previews);
        let (candidate, form) = form(&all, given).ok_or_else(|| shapeless(text, extent.start, &all, given))?;
        let (mut header, rows) = Header::at(text, candidate)?;
        header.check(given)?;
        let (shape, reward_columns) = shape(&mut header, candidate, form, given, spared)?;
        let (episodes, numbers, rewards) = (Episodes::new(&header), Numbers::default(), Vec::new());
        Ok(Layout { header, rows, reward_columns, episodes, row_count: 0, shape, numbers, rewards })
    }

    /// Notes where each unit of a list starts, as is always done for visits.
    pub fn note_starts(&mut self, given: &Given) -> Result<(), Diagnostic> {
        if let Shape::List(list) = &mut self.shape {
            if !self.header.has(Column::Unit) {
                self.header.assign(&[Column::Unit], given)?;
            }
            list.units = self.header.has(Column::Unit).then(Default::default);
        }
        Ok(())
    }

    pub fn kind(&self) -> Kind {
        match &self.shape {
            Shape::List(list) => list.kind,
            Shape::Visits(_) => Kind::Log,
            Shape::Matrix(matrix) => matrix.kind,
        }
    }

    pub fn row_meaning(&self, tally: &Tally) -> &'static str {
        match (&self.shape, self.kind()) {
            (Shape::Visits(_), _) => "one visit",
            (Shape::Matrix(_), _) if self.header.has(Column::Action) => "the successors of an action",
            (Shape::Matrix(_), _) => "the successors of a state",
            (_, Kind::Log) => "one observed step",
            (_, Kind::Counts) => "a count of observed steps",
            (_, Kind::Probabilities) if tally.transitions.iter().all(|it| it.lower == it.upper) => {
                "part of an exact distribution"
            }
            _ => "part of an interval set",
        }
    }

    /// The columns to report. The finding on a matrix tells its successors.
    pub fn columns(&self) -> Vec<(Column, String)> {
        let is_told = |&(column, _): &(Column, &str)| column == Column::Next && matches!(self.shape, Shape::Matrix(_));
        self.header.columns().filter(|it| !is_told(it)).map(|(column, heading)| (column, heading.to_owned())).collect()
    }

    /// What may be the real cause of a mistake in the weights.
    pub fn hint(&self) -> Option<&str> {
        if let Shape::Matrix(matrix) = &self.shape { matrix.hint.as_deref() } else { None }
    }

    /// Reads the next row, if there is one. A mistake that is returned ends the reading.
    #[inline]
    pub fn read_row(&mut self, text: &str, tally: &mut Tally, mistakes: &mut Mistakes) -> Result<bool, Diagnostic> {
        if !self.rows.advance(text)? {
            return Ok(false);
        }
        if mistakes.note(self.header.is_above(&self.rows)) != Some(true) {
            return Ok(true);
        }
        let (row, rewards) = ((&self.header, &self.rows), (&self.reward_columns[..], &mut self.rewards));
        let (episodes, numbers) = (&mut self.episodes, &mut self.numbers);
        let has_data = match &mut self.shape {
            Shape::List(list) => list.read(row, rewards, episodes, numbers, tally).map(|()| true),
            Shape::Matrix(matrix) => matrix.read(row, rewards, numbers, tally),
            Shape::Visits(visits) => {
                let outcome = visits.read(row, rewards, episodes, numbers, tally);
                visits.check_size(self.rows.span())?;
                outcome.map(|()| true)
            }
        };
        self.row_count += usize::from(mistakes.note(has_data) == Some(true));
        tally.check_size(self.rows.span()).map(|()| true)
    }

    /// After the last row. Returns a sentence on the shape unless it is a plain list, and any warnings.
    pub fn close(
        &mut self,
        tally: &mut Tally,
        options: &TableOptions,
        may_stray: bool,
        mistakes: &mut Mistakes,
    ) -> Result<(Option<String>, Vec<String>), Vec<Diagnostic>> {
        mistakes.note(self.numbers.check(self.rows.separator));
        mistakes.check()?;
        if self.row_count == 0 {
            return Err(Diagnostic::new(self.header.span.clone(), "the table has no row below its header").into());
        }
        let (found, warnings) = match &mut self.shape {
            Shape::List(list) => return Ok(list.check_weights(tally, may_stray).map(|()| (None, Vec::new()))?),
            Shape::Matrix(matrix) => matrix.close(&self.header, tally, options),
            Shape::Visits(visits) => {
                let closed = visits.close(&self.header, &self.reward_columns, &self.episodes, tally, mistakes);
                closed.map_err(|last| mistakes.with_last(last))?
            }
        };
        mistakes.check().map(|()| (Some(found), warnings))
    }
}

/// Gives the columns their meanings.
fn shape(
    header: &mut Header,
    candidate: Candidate,
    form: Form,
    given: &Given,
    spared: &[usize],
) -> Result<(Shape, Vec<RewardColumn>), Diagnostic> {
    let mut shape = match form {
        Form::Matrix(corner) => {
            let (matrix, rewards) = Matrix::new(header, candidate, corner, given, spared)?;
            if matrix.kind.is_observed() && header.has(Column::Sample) {
                return Err(not_sampled(header));
            }
            return Ok((Shape::Matrix(matrix), rewards));
        }
        Form::Visits => {
            header.assign(&[Column::State, Column::Action, Column::Unit, Column::Time], given)?;
            Shape::Visits(Visits::default())
        }
        Form::List => {
            header.assign(&[Column::State, Column::Action, Column::Next], given)?;
            let list = List::new(header, given)?;
            // Observations from several sources add up, and a column `model` may name a car.
            let first = header.unread().find(|&at| meaning(&header.headings[at], given) == Some(Column::Sample));
            let varies = |at: usize| candidate.column(at).any(|cell| Some(cell) != candidate.column(at).next());
            let suits = |at| !list.kind.is_observed() && !spared.contains(&at) && (Some(at) == first || varies(at));
            header.assign_if(&[Column::Sample], given, suits)?;
            if list.kind.is_observed() && header.has(Column::Sample) {
                return Err(not_sampled(header));
            }
            Shape::List(list)
        }
    };
    let is_flag = |at| candidate.is_mostly(at, |cell| truth(cell).is_some()) || candidate.column(at).all(str::is_empty);
    header.assign_if(&[Column::Terminated, Column::Truncated], given, is_flag)?;
    let rewards = reward_columns::find(header, candidate, given, |at| spared.contains(&at))?;
    match &mut shape {
        Shape::List(list) => {
            // Until someone asks where the episodes start, it does not matter if two columns could be theirs.
            if header.has(Column::Terminated) && list.kind == Kind::Log || is_named(Column::Unit, given) {
                header.assign(&[Column::Unit], given).unwrap_or_default();
            }
            list.look_for_weights(header, candidate, given);
        }
        _ => check_for_successors(header, candidate, given)?,
    }
    Ok((shape, rewards))
}

fn not_sampled(header: &Header) -> Diagnostic {
    header
        .mistake(
            header.position(Column::Sample).unwrap_or(0),
            "sampled models need probabilities, not observations".into(),
        )
        .suggest("to choose among them, say `--columns action=HEADING`")
}

/// Why a table has none of the shapes, with the ways to the one that it is closest to.
fn shapeless(text: &str, start: usize, all: &[Candidate], given: &Given) -> Diagnostic {
    let mistake = missing(text, start, all, given, &[Column::State, Column::Next]);
    let Some(cells) = widest(all).map(|it| &it.line().cells) else { return mistake };
    let has = |column| cells.iter().any(|heading| meaning(heading, given) == Some(column));
    let is_about_columns = cells.len() > 1 && !(has(Column::State) && has(Column::Next)) && mistake.span != (0..0);
    let is_given_found = |(_, name): &(Column, String)| name.is_empty() || cells.iter().any(|it| is_meant(it, name));
    let other = match (has(Column::State), has(Column::Unit), has(Column::Time)) {
        _ if !is_about_columns || is_named(Column::Next, given) || !given.iter().all(is_given_found) => return mistake,
        (true, true, false) => "for a log of visits, say `--columns time=HEADING`, or `time=` if the rows are in order",
        (true, false, true) => "for a log of visits, say `--columns unit=HEADING`, or `unit=` if all are of one",
        (false, true, _) | (false, _, true) => return mistake,
        _ => "a matrix needs the states' names down its first column, and the same names in its header",
    };
    let remedy = mistake.suggestion.iter().map(|first| format!("{first}; ")).collect::<String>() + other;
    mistake.suggest(remedy)
}

/// The cells of the row that looks most like a header, each with the column that it would stand for.
pub(super) fn headings(text: &str, extent: &Range<usize>, given: &Given) -> Vec<(String, Option<Column>)> {
    let previews = Preview::all(text, extent);
    let all = candidates(&previews);
    let found = form(&all, given);
    let Some(candidate) = found.map(|(candidate, _)| candidate).or_else(|| widest(&all)) else { return Vec::new() };
    let read = found.and_then(|(_, form)| {
        let (mut header, _) = Header::at(text, candidate).ok()?;
        shape(&mut header, candidate, form, given, &[]).ok()?;
        Some(header.headings.into_iter().zip(header.meanings).collect())
    });
    read.unwrap_or_else(|| candidate.line().cells.iter().map(|it| (it.clone(), meaning(it, given))).collect())
}

/// Whether a table tells of successors or of rewards, or is a workbook.
pub(in crate::formats) fn is_more_than_policy(text: &str) -> bool {
    let previews = Preview::all(text, &(0..text.len()));
    let all = candidates(&previews);
    let has_rewards = |it: Candidate| it.line().cells.iter().any(|heading| is_reward_like(heading));
    workbook::is_text(text) || form(&all, &[]).is_some() || locate(&all, &[], &[Column::State]).is_some_and(has_rewards)
}
