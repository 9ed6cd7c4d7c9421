//! What the reader of each format gives to the loader.

use std::fmt;
use std::ops::Range;
use std::sync::Arc;

use super::input::Column;
use super::nominals::Nominals;
use crate::expression::Scope;
use crate::model::{Model, ModelBuilder, StateId, StateNames};
use crate::text::Diagnostic;
use crate::text::limits::{self, grouped};

/// How far a [`Loader`](crate::formats::Loader) has come.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Progress {
    /// States found so far.
    pub states: usize,
    /// Transitions found so far.
    pub transitions: usize,
    /// The share of the text that has been read. Unknown for a PRISM program, whose states are searched for.
    pub share: Option<f64>,
    /// Whether all has been read, so that the loader can finish.
    pub is_done: bool,
}

impl Progress {
    pub(crate) fn of_text(builder: &ModelBuilder, read: usize, length: usize, is_done: bool) -> Progress {
        let share = Some(if is_done { 1.0 } else { read as f64 / length.max(1) as f64 });
        Progress { states: builder.state_count(), transitions: builder.transition_count(), share, is_done }
    }
}

pub(crate) struct Built {
    pub model: Model,
    pub scope: Scope,
    /// Where each state is written, in rising order; empty if the format has no such place.
    pub state_spans: Vec<Range<usize>>,
    pub notes: Notes,
}

impl Built {
    /// With no constants, places or notes.
    pub fn of(builder: ModelBuilder, initial: Vec<StateId>, names: StateNames) -> Result<Built, Diagnostic> {
        let model = builder.finish(initial, names).map_err(|error| Diagnostic::new(0..0, error.0))?;
        Ok(Built { model, scope: Scope::default(), state_spans: Vec::new(), notes: Notes::default() })
    }
}

/// Refuses a model under construction that has grown too large, blaming the text at `span`.
pub(crate) fn check_size(
    builder: &ModelBuilder,
    reward_structures: usize,
    labels: usize,
    span: Range<usize>,
) -> Result<(), Diagnostic> {
    limits::REWARD_STRUCTURES.check(reward_structures, span.clone())?;
    limits::TRANSITIONS.check(builder.transition_count(), span.clone())?;
    let rewards = builder.choice_count().saturating_mul(reward_structures);
    let rewards = rewards.saturating_add(builder.successor_reward_count()).saturating_mul(size_of::<f64>());
    limits::TABLE_BYTES.check(rewards.saturating_add(builder.state_count().saturating_mul(labels)), span)
}

/// What a reader has to say beside the model.
#[derive(Debug, Default)]
pub(crate) struct Notes {
    pub warnings: Vec<String>,
    pub table: Option<TableSummary>,
    /// For a table of observations, how often each transition of the model was seen.
    pub counts: Option<Vec<f64>>,
    /// For a table with nominal values beside its intervals.
    pub nominal: Option<Arc<Nominals>>,
    /// Whether the reader has applied the user's initial state itself.
    pub starts_as_asked: bool,
    pub properties: Vec<OwnProperty>,
}

/// A property that the model's file holds in a notation of its own.
#[derive(Debug)]
pub(crate) struct OwnProperty {
    pub name: String,
    pub comment: Option<String>,
    pub span: Range<usize>,
    /// As a query, or why it is none.
    pub text: Result<String, Diagnostic>,
}

/// How a table was understood.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct TableSummary {
    /// The number of rows with data.
    pub rows: usize,
    /// What each of them is, such as "one observed step".
    pub row_meaning: &'static str,
    /// The columns that were read, with their headings.
    pub columns: Vec<(Column, String)>,
    /// Sentences on what else was found: the table's shape, its episodes, its rewards.
    pub findings: Vec<String>,
    /// For observations: what a result says about the system that was observed, and under which assumptions.
    pub guarantee: Option<String>,
}

/// Such as `699 rows, each one observed step; columns: state, action=replace, next`.
impl fmt::Display for TableSummary {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let rows = if self.rows == 1 { "row:" } else { "rows, each" };
        write!(f, "{} {rows} {}; columns", grouped(self.rows), self.row_meaning)?;
        self.columns.iter().enumerate().try_for_each(|(index, (column, heading))| {
            write!(f, "{} {column}", if index == 0 { ":" } else { "," })?;
            if heading.is_empty() || heading.eq_ignore_ascii_case(column.name()) {
                Ok(())
            } else {
                write!(f, "={heading}")
            }
        })
    }
}
