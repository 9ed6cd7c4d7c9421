//! Mistakes in a text, with their places.

use std::ops::Range;

/// One mistake: its place, its cause and, where one is likely, a remedy.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[error("{message}")]
pub struct Diagnostic {
    /// Which of the texts that were read together holds the mistake.
    pub file: usize,
    /// Byte offsets into that text. `0..0` if the mistake has no place in it.
    pub span: Range<usize>,
    /// The cause.
    pub message: String,
    /// A likely remedy.
    pub suggestion: Option<String>,
}

impl From<Diagnostic> for Vec<Diagnostic> {
    fn from(diagnostic: Diagnostic) -> Vec<Diagnostic> {
        vec![diagnostic]
    }
}

impl Diagnostic {
    /// A mistake in the first text, with no suggestion.
    pub fn new(span: Range<usize>, message: impl Into<String>) -> Diagnostic {
        Diagnostic { file: 0, span, message: message.into(), suggestion: None }
    }

    /// The same mistake, with this remedy.
    pub fn suggest(self, suggestion: impl Into<String>) -> Diagnostic {
        Diagnostic { suggestion: Some(suggestion.into()), ..self }
    }

    pub(crate) fn in_file(self, file: usize) -> Diagnostic {
        Diagnostic { file, ..self }
    }

    /// Where the mistake starts in `text`, which is the text that `file` counts to.
    pub fn position(&self, text: &str) -> Position {
        Position::of(text, self.span.start)
    }
}

/// A place in a text, as editors count it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Position {
    /// Counted from 1. A line ends with LF, CRLF or CR.
    pub line: usize,
    /// In characters, counted from 1.
    pub column: usize,
    /// In UTF-16 code units, counted from 1.
    pub utf16_column: usize,
    /// UTF-16 code units from the start of the text: an index into a JavaScript string.
    pub utf16_offset: usize,
}

impl Position {
    /// The place of a byte offset. Takes time in proportion to the offset.
    pub fn of(text: &str, offset: usize) -> Position {
        let before = &text[..floor_boundary(text, offset)];
        let line = &before[line_around(text, offset).start..];
        Position {
            line: 1 + before.matches('\n').count() + before.matches('\r').count() - before.matches("\r\n").count(),
            column: 1 + line.chars().count(),
            utf16_column: 1 + line.encode_utf16().count(),
            utf16_offset: before.encode_utf16().count(),
        }
    }
}

/// The line that holds a byte offset, without its ending.
pub(crate) fn line_around(text: &str, offset: usize) -> Range<usize> {
    let offset = floor_boundary(text, offset);
    let start = text[..offset].rfind(['\n', '\r']).map_or(0, |at| at + 1);
    start..text[offset..].find(['\n', '\r']).map_or(text.len(), |length| offset + length)
}

pub(crate) fn floor_boundary(text: &str, offset: usize) -> usize {
    (0..=offset.min(text.len())).rev().find(|&at| text.is_char_boundary(at)).unwrap_or(0)
}
