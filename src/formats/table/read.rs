//! Reading a table in slices: first its rows are added up, then the model is built from the sums.

use super::assemble::Assembly;
use super::header::Header;
use super::learn::Learner;
use super::names::name_in;
use super::numbers::Numbers;
use super::rows::Rows;
use super::tally::{Step, Tally, Transition};
use super::{observations, remarks};
use crate::formats::Progress;
use crate::formats::input::{Column, TableOptions};
use crate::formats::reader::{Built, Notes, Reader, TableSummary, pause_offset};
use crate::model::{StateId, StateNames};
use crate::text::mistakes::Mistakes;
use crate::text::{Cleaned, Diagnostic, limits, quoted};
use crate::uncertainty::Literal;

/// What a row stands for.
#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Log,
    Counts,
    Probabilities,
    Intervals,
}

impl Kind {
    fn columns(self) -> &'static [Column] {
        match self {
            Kind::Log => &[],
            Kind::Counts => &[Column::Count],
            Kind::Probabilities => &[Column::Probability],
            Kind::Intervals => &[Column::Lower, Column::Upper],
        }
    }

    /// If the user names the columns of one kind, those of the others are ignored.
    fn of(header: &mut Header, options: &TableOptions) -> Result<Kind, Diagnostic> {
        const STATED: [Kind; 3] = [Kind::Counts, Kind::Probabilities, Kind::Intervals];
        let is_named =
            |kind: &Kind| options.columns.iter().any(|(it, name)| kind.columns().contains(it) && !name.is_empty());
        if STATED.iter().any(is_named) {
            STATED
                .iter()
                .filter(|kind| !is_named(kind))
                .flat_map(|kind| kind.columns())
                .for_each(|&it| header.ignore(it));
        }
        let mut found = STATED.into_iter().filter_map(|kind| {
            header.columns().find(|(column, _)| kind.columns().contains(column)).map(|first| (kind, first))
        });
        let mistake = |message| Diagnostic::new(header.span.clone(), message);
        let Some((kind, (column, heading))) = found.next() else { return Ok(Kind::Log) };
        if let Some((_, (_, other))) = found.next() {
            return Err(mistake(format!("both {} and {} say how likely a step is", quoted(heading), quoted(other)))
                .suggest(format!("choose one, as in {}", quoted(&format!("--columns {column}={heading}")))));
        }
        match kind.columns().iter().find(|&&column| !header.has(column)) {
            Some(missing) => Err(mistake(format!("the column {} needs a column `{missing}` too", quoted(heading)))
                .suggest(format!("add it, or leave this one out with `--columns {column}=`"))),
            None => Ok(kind),
        }
    }

    fn describe(self) -> &'static str {
        match self {
            Kind::Log => "one observed step",
            Kind::Counts => "a count of observed steps",
            Kind::Probabilities => "part of an exact distribution",
            Kind::Intervals => "part of an interval set",
        }
    }
}

pub(in crate::formats) struct TableReader {
    text: Cleaned,
    options: TableOptions,
    header: Header,
    kind: Kind,
    rows: Rows,
    numbers: Numbers,
    tally: Tally,
    /// Once all rows are read.
    assembly: Option<Assembly>,
    mistakes: Mistakes,
}

impl TableReader {
    pub fn new(text: Cleaned, options: &TableOptions) -> Result<TableReader, Diagnostic> {
        let given = &options.columns;
        if let Some(twice) = Column::ALL.iter().find(|&it| given.iter().filter(|(own, _)| own == it).count() > 1) {
            return Err(Diagnostic::new(0..0, format!("two headings are given for the column `{twice}`")));
        }
        let (mut header, rows) = Header::find(text.text(), given, &[Column::State, Column::Next])?;
        let kind = Kind::of(&mut header, options)?;
        let (numbers, tally, assembly, mistakes) = Default::default();
        Ok(TableReader { text, options: options.clone(), header, kind, rows, numbers, tally, assembly, mistakes })
    }

    /// Returns whether all rows are read.
    fn read_rows(&mut self, work: usize) -> Result<bool, Diagnostic> {
        let pause = pause_offset(self.rows.offset, work);
        while self.rows.offset < pause && !self.mistakes.is_full() {
            if !self.rows.advance(self.text.text())? {
                return Ok(true);
            }
            if let Some(step) =
                self.mistakes.note(step(&self.header, self.kind, &self.rows, &mut self.numbers)).flatten()
            {
                self.tally.add(step)?;
            }
        }
        Ok(false)
    }

    fn start_assembly(&mut self) -> Result<Assembly, Vec<Diagnostic>> {
        self.mistakes.note(self.numbers.check(self.rows.separator));
        self.mistakes.check()?;
        if self.tally.rows == 0 {
            return Err(Diagnostic::new(self.header.span.clone(), "the table has no row below its header").into());
        }
        self.initial()?;
        self.tally.sort();
        let (states, listed) = (self.tally.states.all.len(), self.tally.by_choice(0).map(|(_, listed)| listed.len()));
        let learner =
            matches!(self.kind, Kind::Log | Kind::Counts).then(|| Learner::new(&self.options, states, listed));
        if learner.as_ref().is_some_and(Learner::allows_any) {
            let size = limits::TRANSITIONS.check(self.tally.choices.len().saturating_mul(states), 0..0);
            size.map_err(|refusal| refusal.suggest("with `--support any`, every action leads to every state"))?;
        }
        Ok(Assembly::new(learner, self.header.has(Column::Reward)))
    }

    fn initial(&self) -> Result<StateId, Diagnostic> {
        let Some(name) = &self.options.initial else { return Ok(StateId(0)) };
        self.tally.states.find(name).map(StateId).ok_or_else(|| {
            Diagnostic::new(0..0, format!("the table has no state {} to start in", quoted(name)))
                .did_you_mean(name, &self.tally.states.all)
        })
    }

    fn notes(&self, learner: Option<&Learner>) -> Notes {
        let are_rewards_averaged = self.tally.transitions.iter().any(Transition::has_varying_reward);
        let table = TableSummary {
            rows: self.tally.rows,
            row_meaning: self.kind.describe(),
            columns: self.header.columns().map(|(column, heading)| (column, heading.to_owned())).collect(),
            guarantee: learner.map(|learner| learner.guarantee(are_rewards_averaged)),
        };
        let warnings = remarks::warnings(&self.header, &self.tally, learner, &self.options);
        Notes { warnings, table: Some(table), ..Notes::default() }
    }
}

/// What the current row says, if it holds data.
fn step<'a>(header: &Header, kind: Kind, row: &'a Rows, numbers: &mut Numbers) -> Result<Option<Step<'a>>, Diagnostic> {
    if !header.is_above(row)? {
        return Ok(None);
    }
    let cell = |column| header.filled(row, column);
    let state = name_in(cell(Column::State)?.text);
    let action = if header.has(Column::Action) { name_in(cell(Column::Action)?.text) } else { "" };
    let next = name_in(cell(Column::Next)?.text);
    let twice = |mass: Literal| (mass.clone(), mass);
    let mass = match kind {
        Kind::Log => twice(1.0.into()),
        Kind::Counts => twice(Numbers::count(&cell(Column::Count)?)?.into()),
        Kind::Probabilities => twice(numbers.probability(&cell(Column::Probability)?)?),
        Kind::Intervals => (numbers.probability(&cell(Column::Lower)?)?, numbers.probability(&cell(Column::Upper)?)?),
    };
    if mass.0.double > mass.1.double {
        return Err(cell(Column::Lower)?.mistake("this lower bound is above its upper bound"));
    }
    // A step that was never seen has shown no reward.
    let is_unstated =
        !header.has(Column::Reward) || mass.1.double == 0.0 && header.cell(row, Column::Reward).text.is_empty();
    let reward = if is_unstated { None } else { Some(numbers.reward(&cell(Column::Reward)?)?) };
    Ok(Some(Step {
        state,
        action,
        next,
        mass,
        reward,
        is_observed: matches!(kind, Kind::Log | Kind::Counts),
        span: row.span(),
    }))
}

impl Reader for TableReader {
    fn advance(&mut self, work: usize) -> Result<Progress, Vec<Diagnostic>> {
        if self.assembly.is_none() && self.read_rows(work).map_err(|last| self.mistakes.with_last(last))? {
            self.assembly = Some(self.start_assembly()?);
        }
        let is_done = self.assembly.as_mut().is_some_and(|it| it.advance(&self.tally, work, &mut self.mistakes));
        if is_done || self.mistakes.is_full() {
            self.mistakes.check()?;
        }
        let (states, transitions) = (self.tally.states.all.len(), self.tally.transitions.len());
        let read = self.rows.offset as f64 / self.text.text().len() as f64;
        let built = self.assembly.as_ref().map_or(0.0, |assembly| assembly.added as f64 / transitions as f64);
        Ok(Progress { states, transitions, share: Some(0.75 * read + 0.25 * built), is_done })
    }

    fn finish(mut self: Box<Self>) -> Result<Built, Vec<Diagnostic>> {
        let Assembly { mut builder, learner, .. } = self.assembly.take().expect("the reader is done");
        let (mut notes, initial) = (self.notes(learner.as_ref()), self.initial()?);
        if !self.header.has(Column::Action) {
            builder.mark_as_chain();
        }
        let built = Built::of(builder, vec![initial], StateNames::of(std::mem::take(&mut self.tally.states.all)))?;
        notes.counts = learner.map(|_| observations::counts(&built.model, &self.tally));
        Ok(Built { notes, ..built })
    }
}
