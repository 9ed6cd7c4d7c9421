//! Why there is no answer.

use std::fmt;

use crate::certificate::Refusal;
use crate::formats::Source;
use crate::solver::SolveError;
use crate::text::Diagnostic;
use crate::work::{Stop, Work, WorkError};

/// Whatever takes time. It steps within a budget, reports progress, can stop with what it has, and is `Send`.
pub type Job<T> = Work<T, Error>;

/// Why there is no answer. Branch on the variant: the words may change.
#[derive(Clone, Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A file, the query or the policy has these mistakes. Never empty.
    #[error("{}", .0.iter().map(Mistake::to_string).collect::<Vec<_>>().join("\n"))]
    Text(Vec<Mistake>),
    /// A file cannot be read or written.
    #[error("{0}")]
    File(String),
    /// A setting is malformed, or does not go with another.
    #[error("{0}")]
    Setting(String),
    /// All was read, but no true answer can be given.
    #[error("{0}")]
    Refused(String),
    /// The job was stopped before it had anything to show.
    #[error("the work was stopped before its end")]
    Stopped(Stop),
}

/// Which text a mistake is in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Origin {
    /// The file with this position among the input's.
    File(usize),
    /// The query.
    Query,
    /// The given policy.
    Policy,
}

/// A mistake, with the text that it is in.
#[derive(Clone)]
#[non_exhaustive]
pub struct Mistake {
    /// Which text that is.
    pub origin: Origin,
    /// The text and its name.
    pub source: Source,
    /// The place, the cause, and perhaps a remedy.
    pub diagnostic: Diagnostic,
}

/// Such as `lake.rmdp:3:10: there is no state called …`.
impl fmt::Display for Mistake {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let Mistake { source, diagnostic, .. } = self;
        let position = (diagnostic.span != (0..0) && !source.is_workbook()).then(|| diagnostic.position(source.text()));
        let name = Some(source.name().to_owned()).filter(|name| !name.is_empty());
        let place: Vec<_> = name.into_iter().chain(position.map(|it| format!("{}:{}", it.line, it.column))).collect();
        write!(f, "{}{}{}", place.join(":"), if place.is_empty() { "" } else { ": " }, diagnostic.message)?;
        diagnostic.suggestion.iter().try_for_each(|suggestion| write!(f, " ({suggestion})"))
    }
}

/// Leaves out the text, which may be huge.
impl fmt::Debug for Mistake {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{self}")
    }
}

impl Error {
    /// The first cause, without its place.
    pub fn cause(&self) -> String {
        if let Error::Text(mistakes) = self { mistakes[0].diagnostic.message.clone() } else { self.to_string() }
    }

    /// Of diagnostics that count to these files.
    pub fn in_files(diagnostics: Vec<Diagnostic>, files: &[Source]) -> Error {
        let mistake = |diagnostic: Diagnostic| {
            let source = files.get(diagnostic.file).cloned().unwrap_or_else(|| Source::new("", ""));
            Mistake { origin: Origin::File(diagnostic.file), source, diagnostic }
        };
        Error::Text(diagnostics.into_iter().map(mistake).collect())
    }

    pub(crate) fn in_query(diagnostic: Diagnostic, query: &str) -> Error {
        Error::Text(vec![Mistake { origin: Origin::Query, source: Source::new("query", query), diagnostic }])
    }

    pub(super) fn in_policy(diagnostics: Vec<Diagnostic>, source: &Source) -> Error {
        let mistake = |diagnostic| Mistake { origin: Origin::Policy, source: source.clone(), diagnostic };
        Error::Text(diagnostics.into_iter().map(mistake).collect())
    }
}

impl From<SolveError> for Error {
    fn from(error: SolveError) -> Error {
        Error::Refused(error.0)
    }
}

impl From<Refusal> for Error {
    fn from(refusal: Refusal) -> Error {
        Error::Refused(refusal.0)
    }
}

impl WorkError for Error {
    fn after_the_end(sentence: String) -> Error {
        Error::Setting(sentence)
    }
}
