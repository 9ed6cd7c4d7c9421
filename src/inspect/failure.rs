//! Why a request failed, with places as JavaScript counts them.

use std::any::Any;
use std::fmt;
use std::ops::Range;

use serde::Serialize;

use crate::api::{Error, Mistake, Origin};
use crate::formats::Source;
use crate::text::{Diagnostic, Position};

/// A mistake in the input. A thrown `Error` lists them all in its `problems` field.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct Problem {
    /// The cause.
    pub message: String,
    /// A likely remedy.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub suggestion: Option<String>,
    /// Absent if no text is to blame.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub place: Option<Place>,
}

/// A stretch of text. Offsets and columns count UTF-16 units, as JavaScript does; lines and columns start at 1.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct Place {
    /// The position of the file among those given; absent for the query.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub file: Option<usize>,
    /// The offset of its start.
    pub from: usize,
    /// The offset just past its end.
    pub to: usize,
    /// The line of its start.
    pub line: usize,
    /// The column of its start.
    pub column: usize,
}

impl Place {
    pub(super) fn of(file: Option<usize>, text: &str, span: Range<usize>) -> Place {
        let Position { line, utf16_column: column, utf16_offset: from, .. } = Position::of(text, span.start);
        let to = from + text.get(span).map_or(0, |marked| marked.encode_utf16().count());
        Place { file, from, to, line, column }
    }
}

/// Why a call failed. Never empty.
#[derive(Clone, Debug)]
pub struct Failure(Vec<Problem>);

impl Failure {
    /// Every mistake that was found.
    pub fn problems(&self) -> &[Problem] {
        &self.0
    }

    pub(super) fn new(message: impl Into<String>) -> Failure {
        Failure(vec![Problem { message: message.into(), suggestion: None, place: None }])
    }

    pub(super) fn in_files(mistakes: Vec<Diagnostic>, sources: &[Source]) -> Failure {
        Error::in_files(mistakes, sources).into()
    }

    pub(super) fn in_query(mistake: Diagnostic, query: &str) -> Failure {
        Error::in_query(mistake, query).into()
    }
}

impl<E: std::error::Error + 'static> From<E> for Failure {
    fn from(error: E) -> Failure {
        match (&error as &dyn Any).downcast_ref() {
            Some(Error::Text(mistakes)) => Failure(mistakes.iter().map(Problem::of).collect()),
            _ => Failure::new(error.to_string()),
        }
    }
}

/// One line for each problem.
impl fmt::Display for Failure {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.0.iter().map(Problem::describe).collect::<Vec<_>>().join("\n"))
    }
}

impl Problem {
    fn of(Mistake { origin, source, diagnostic }: &Mistake) -> Problem {
        let Diagnostic { span, message, suggestion, file } = diagnostic.clone();
        let file = (*origin != Origin::Query).then_some(file);
        Problem { message, suggestion, place: (span != (0..0)).then(|| Place::of(file, source.text(), span)) }
    }

    fn describe(&self) -> String {
        let place = self.place.as_ref().map(|place| format!("{}:{}: ", place.line, place.column));
        let suggestion = self.suggestion.as_ref().map(|suggestion| format!(" ({suggestion})"));
        format!("{}{}{}", place.unwrap_or_default(), self.message, suggestion.unwrap_or_default())
    }
}
