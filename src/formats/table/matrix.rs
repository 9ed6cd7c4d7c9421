//! A matrix: a row for each state, or state and action, and a column for each successor.

use std::borrow::Cow;

use rustc_hash::FxHashSet;

use super::header::{Given, Header, is_meant, is_named, meaning};
use super::intervals::{is_rest, rough_middle, weight};
use super::names::name_in;
use super::numbers::{Numbers, rough};
use super::preview::{Candidate, Line};
use super::reward_columns::{self, RewardColumn, is_reward_like};
use super::rows::Rows;
use super::step::{Arrival, Kind, Step, Weight};
use super::tally::Tally;
use crate::formats::input::{Column, TableOptions, squeezed};
use crate::sorting::CompactSort;
use crate::text::{Diagnostic, composed, quoted};
use crate::uncertainty::Literal;

/// How many filled columns may come before that of the states.
const LEADING_COLUMNS: usize = 3;

/// Where a row's matrix starts, if the row is the header of one.
#[derive(Clone, Copy)]
pub(super) struct Corner {
    /// The column of the states.
    position: usize,
    /// Whether the header has no cell for it, as R writes.
    is_missing: bool,
}

pub(super) struct Matrix {
    pub kind: Kind,
    is_percent: bool,
    /// Whether whole numbers that are taken for counts could be percentages.
    may_be_percent: bool,
    /// The positions of the successors, and their numbers once the first row is read.
    successors: Vec<(usize, u32)>,
    /// The state, action and sample of each row so far.
    seen: FxHashSet<(u32, u32, u32)>,
    /// What may be the real cause of rows that do not add up.
    pub hint: Option<String>,
    /// The last column that has no row, and so may be no successor.
    doubtful: Option<usize>,
    /// The first cells of the rows that hold notes or totals.
    skipped: Vec<String>,
}

fn is_blank(cell: &str) -> bool {
    matches!(cell, "" | "-" | "–" | "—" | ".")
}

fn value(cell: &str) -> Option<f64> {
    rough(cell).or_else(|| rough_middle(cell))
}

fn is_weight(cell: &str) -> bool {
    is_blank(cell) || is_rest(cell) || value(cell).is_some()
}

fn is_total(name: &str) -> bool {
    ["total", "totals", "sum", "all", "grandtotal"].contains(&&*squeezed(name))
}

fn name(cell: &str) -> Cow<'_, str> {
    match name_in(cell) {
        Cow::Borrowed(name) => composed(name),
        Cow::Owned(name) => composed(&name).into_owned().into(),
    }
}

impl Corner {
    /// A row is the header of a matrix if the names down a column come again along it, above numbers.
    pub fn find(candidate: Candidate, given: &Given) -> Option<Corner> {
        let cells = &candidate.line().cells;
        if candidate.below().next()?.cells.len() == cells.len() + 1 {
            let shifted = Corner { position: 0, is_missing: true };
            return Some(shifted).filter(|_| !cells[0].is_empty() && shifted.fits(candidate));
        }
        let is_allowed = |&at: &usize| match is_named(Column::State, given) {
            true => meaning(&cells[at], given) == Some(Column::State),
            false => value(&cells[at]).is_none() && !is_rest(&cells[at]),
        };
        let filled = (0..cells.len().min(100)).filter(|&at| candidate.column(at).any(|cell| !cell.is_empty()));
        let mut fitting: Vec<_> = filled.take(LEADING_COLUMNS + 1).filter(is_allowed).collect();
        // Where actions are numbered like states, the heading tells their columns apart.
        fitting.compact_sort_by_key(|&at| {
            meaning(&cells[at], given).map_or(1, |it| if it == Column::State { 0 } else { 2 })
        });
        fitting.into_iter().map(|position| Corner { position, is_missing: false }).find(|it| it.fits(candidate))
    }

    fn fits(self, candidate: Candidate) -> bool {
        let (cells, shift) = (&candidate.line().cells, usize::from(self.is_missing));
        let names = self.names(candidate);
        let headings = (self.position + 1..).zip(&cells[self.position + 1 - shift..]);
        let both: Vec<_> = headings.filter(|(_, heading)| names.contains(&name(heading))).map(|(at, _)| at).collect();
        let is_data = !self.is_missing && names.contains(&name(&cells[self.position]));
        let under = || both.iter().take(5).flat_map(|&at| candidate.column(at));
        !is_data && 2 * both.len() >= names.len() && 2 * under().filter(|it| is_weight(it)).count() > under().count()
    }

    /// Those of the first rows that have more than a name.
    fn names<'a>(self, candidate: Candidate<'a>) -> FxHashSet<Cow<'a, str>> {
        let rows = candidate.below().filter(|line| line.cells.len() > self.position + 1);
        rows.map(|line| name(line.cell(self.position))).filter(|name| !name.is_empty()).collect()
    }

    /// Whether the same row could not as well be the header of a list, or of a log with a column for each state.
    pub fn is_beyond_doubt(self, candidate: Candidate) -> bool {
        let (names, cells) = (self.names(candidate), &candidate.line().cells);
        let is_state = |heading: &&String| names.contains(&name(heading));
        let is_known =
            |heading: &&String| matches!(Column::headed(heading), Some(Column::Next | Column::Unit | Column::Time));
        let mut known = cells.iter().enumerate().filter(|(_, heading)| is_known(heading));
        let are_words = cells.iter().filter(is_state).all(|heading| rough(heading).is_none());
        let is_successor = |(at, heading): (usize, &String)| {
            at > self.position && (is_state(&heading) || Column::headed(heading) == Some(Column::Next))
        };
        are_words && known.all(|it| is_successor(it) && candidate.column(it.0).all(is_weight))
    }
}

impl Matrix {
    /// Gives the columns their meanings.
    pub fn new(
        header: &mut Header,
        candidate: Candidate,
        corner: Corner,
        given: &Given,
        spared: &[usize],
    ) -> Result<(Matrix, Vec<RewardColumn>), Diagnostic> {
        if corner.is_missing {
            header.shift();
        }
        if squeezed(&header.headings[corner.position]) == "tofrom" {
            return Err(header
                .mistake(corner.position, "this seems to say that a step starts in a column and ends in a row".into())
                .suggest("transpose the matrix; or if it starts in a row, write `from` here"));
        }
        header.read_as(corner.position, Column::State);
        let names: FxHashSet<_> = candidate.column(corner.position).map(name).collect();
        let headings = header.headings.clone();
        let is_given = |at: usize| given.iter().any(|(it, name)| *it != Column::Next && is_meant(&headings[at], name));
        let has_row = |at: usize| at > corner.position && names.contains(&name(&headings[at])) && !is_given(at);
        let is_numeric = |at: usize| candidate.is_mostly(at, is_weight) || candidate.column(at).all(str::is_empty);
        let first = (0..headings.len()).find(|&at| has_row(at)).unwrap_or(0);
        let is_word = |at: usize| headings[at].chars().count() > 1;
        let is_beside =
            |at: usize| !has_row(at) && (at < corner.position || !is_numeric(at) || at < first && is_word(at));
        header.assign_if(&[Column::Action, Column::Sample], given, is_beside)?;
        // Among states called `p` and `q`, one called `r` needs no row.
        let are_letters = (0..headings.len()).any(|at| has_row(at) && !is_word(at) && rough(&headings[at]).is_none());
        let is_spared = |at| spared.contains(&at) || has_row(at) || are_letters && !is_word(at) && !is_given(at);
        let rewards = reward_columns::find(header, candidate, given, is_spared)?;
        let is_remark = |at: usize| {
            let is_size = Column::headed(&headings[at]) == Some(Column::Count) && (!are_letters || is_word(at));
            let is_note = ["note", "notes", "comment", "comments", "check", "checksum", "rowsum", "rowtotal"]
                .contains(&&*squeezed(&headings[at]));
            !is_numeric(at) || is_size || is_note || is_reward_like(&headings[at]) || spared.contains(&at)
        };
        let is_successor = |&at: &usize| {
            at > corner.position
                && !headings[at].is_empty()
                && !is_total(&headings[at])
                && (has_row(at) || !is_remark(at))
        };
        let successors: Vec<usize> = header.unread().filter(is_successor).collect();
        let mut distinct = FxHashSet::default();
        for &position in &successors {
            header.read_as(position, Column::Next);
            if !distinct.insert(name(&headings[position])) {
                return Err(header.mistake(position, format!("{} has a second column", quoted(&headings[position]))));
            }
        }

        let is_row =
            |line: &&Line| !is_total(line.cell(corner.position)) && !is_reward_like(line.cell(corner.position));
        let rows: Vec<Vec<&str>> =
            candidate.below().filter(is_row).map(|line| successors.iter().map(|&at| line.cell(at)).collect()).collect();
        let (kind, is_percent, may_be_percent) = kind_of(&rows);
        let doubtful = successors.iter().rev().copied().find(|&at| !has_row(at));
        let is_stochastic = |at: usize| (rows.iter().filter_map(|row| value(row[at])).sum::<f64>() - 1.0).abs() < 1e-3;
        let hint = match doubtful.map(|at| &headings[at]) {
            _ if kind == Kind::Counts => None,
            None if (0..successors.len()).all(is_stochastic) => {
                Some("the columns add up to 1, but a row is where a step starts: transpose the matrix".into())
            }
            None => None,
            Some(heading) => Some(format!(
                "{} is read as a successor; if it holds rewards, say {}",
                quoted(heading),
                quoted(&format!("--columns reward={heading}"))
            )),
        };
        let (successors, seen, skipped) =
            (successors.iter().map(|&at| (at, 0)).collect(), FxHashSet::default(), Vec::new());
        Ok((Matrix { kind, is_percent, may_be_percent, successors, seen, hint, doubtful, skipped }, rewards))
    }

    /// Returns whether the row is one of the matrix.
    pub fn read(
        &mut self,
        (header, row): (&Header, &Rows),
        (columns, rewards): (&[RewardColumn], &mut Vec<Option<Literal>>),
        numbers: &mut Numbers,
        tally: &mut Tally,
    ) -> Result<bool, Diagnostic> {
        if tally.states.all.is_empty() {
            self.successors
                .iter_mut()
                .for_each(|(at, state)| *state = tally.states.number(&name_in(&header.headings[*at])));
        }
        let mut filled = row.texts().filter(|text| !text.is_empty());
        let (first, is_alone) = (filled.next().unwrap_or_default(), filled.next().is_none());
        if is_alone && tally.states.find(&name_in(first)).is_none() || is_total(header.cell(row, Column::State).text) {
            self.skipped.push(first.into());
            return Ok(false);
        }
        let cell = header.filled(row, Column::State)?;
        if is_reward_like(cell.text) && tally.states.find(&name_in(cell.text)).is_none() {
            let mistake = cell.mistake(format!("{} has a row, but is not among the successors", quoted(cell.text)));
            return Err(mistake.suggest("rewards go in a column at the side of the matrix, or in a table of their own"));
        }
        let state = tally.states.number(&name_in(cell.text));
        let mut weights = Vec::new();
        for &(position, next) in self.successors.iter().filter(|(at, _)| !is_blank(row.cell(*at).text)) {
            let cell = row.cell(position);
            let weight = match self.kind {
                Kind::Counts => Weight::Seen(numbers.count(&cell)?),
                _ => weight(&cell, self.is_percent, numbers).map_err(|mistake| {
                    match self.doubtful == Some(position) {
                        true => Diagnostic { suggestion: self.hint.clone(), ..mistake },
                        false => mistake,
                    }
                })?,
            };
            weights.extend((!weight.is_zero()).then_some((next, weight)));
        }
        reward_columns::read(columns, (header, row), weights.is_empty(), numbers, rewards)?;
        if weights.is_empty() {
            // A state that is never left may still earn, and an action that is barred needs no successor.
            let earns =
                |reward: &Literal| reward.double.is_infinite() || reward.double != 0.0 && !header.has(Column::Action);
            if !rewards.iter().flatten().any(earns) {
                return Ok(true);
            }
            weights
                .push((state, if self.kind == Kind::Counts { Weight::Seen(0.0) } else { Weight::exactly(1.0.into()) }));
        }
        let action = if header.has(Column::Action) { header.filled(row, Column::Action)?.text } else { "" };
        let sample =
            if header.has(Column::Sample) { tally.samples.number(header.cell(row, Column::Sample).text) } else { 0 };
        let action = tally.actions.number(&name_in(action));
        if !self.seen.insert((state, action, sample)) {
            let cause = format!("the matrix has a second row for {}", quoted(cell.text));
            return Err(cell.mistake(cause).suggest(match header.has(Column::Action) {
                true => "keep one row for each state and action",
                false => {
                    "tell the rows apart in a column `action`, or say which that is with `--columns action=HEADING`"
                }
            }));
        }
        for (next, weight) in weights {
            tally.add(Step { state, action, sample, next: Arrival(next), weight, rewards, span: row.span() })?;
        }
        Ok(true)
    }

    /// A sentence on what was found, and any warnings.
    pub fn close(&self, header: &Header, tally: &Tally, options: &TableOptions) -> (String, Vec<String>) {
        let has_intervals = tally.transitions.iter().any(|it| it.lower != it.upper);
        let cells = match (self.kind, self.is_percent, has_intervals) {
            (Kind::Counts, ..) => "counts",
            (_, true, true) => "intervals in per cent",
            (_, true, false) => "percentages",
            (_, false, true) => "intervals",
            (_, false, false) => "probabilities",
        };
        let [first, last] = [self.successors.first(), self.successors.last()]
            .map(|it| it.map_or(String::new(), |(at, _)| quoted(&header.headings[*at])));
        let found =
            format!("It is a matrix of {cells}, from the state of a row to those of the columns {first} to {last}.");
        let percent = (self.may_be_percent && options.sets.is_none()).then(|| {
            "Every row adds up to 100, and is read as counts. If these are percentages, write them with `%`, or take \
             them as exact with `--sets point`."
                .to_owned()
        });
        let skipped = self.skipped.first().map(|first| match self.skipped.len() {
            1 => format!("The row {} is ignored.", quoted(first)),
            all => format!("The row {} and {} more are ignored.", quoted(first), all - 1),
        });
        (found, percent.into_iter().chain(skipped).collect())
    }
}

/// What the cells of the first rows hold, whether in per cent without the sign, and whether counts might be.
fn kind_of(rows: &[Vec<&str>]) -> (Kind, bool, bool) {
    let cells = || rows.iter().flatten().copied();
    let values: Vec<f64> = cells().filter_map(value).filter(|&value| value != 0.0).collect();
    let sum =
        |row: &Vec<&str>| (row.iter().filter_map(|cell| value(cell)).sum::<f64>(), row.iter().any(|it| is_rest(it)));
    let sums: Vec<(f64, bool)> = rows.iter().map(sum).filter(|&(sum, _)| sum > 0.0).collect();
    let is_plain = cells().all(|cell| !is_rest(cell) && !cell.contains('%') && rough_middle(cell).is_none());
    let is_whole = is_plain && values.iter().all(|value| value.fract() == 0.0);
    let is_large = 2 * values.iter().filter(|&&value| value > 1.0).count() > values.len();
    // The middles of intervals add up only roughly.
    let slack = if is_plain { 0.5 } else { 10.0 };
    let is_hundred = |&&(sum, has_rest): &&(f64, bool)| (sum - 100.0).abs() <= slack || has_rest && is_large;
    match sums.iter().filter(is_hundred).count() {
        hundreds if is_whole && sums.iter().any(|&(sum, _)| sum > 1.0) => (Kind::Counts, false, hundreds == sums.len()),
        hundreds if 2 * hundreds > sums.len() => (Kind::Probabilities, true, false),
        _ if is_plain && is_large => (Kind::Counts, false, false),
        _ => (Kind::Probabilities, false, false),
    }
}
