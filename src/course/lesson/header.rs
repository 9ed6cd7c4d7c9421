//! The fields between the two lines `---` with which a lesson starts.

use crate::course::exercise::{Fields, Form, Piece};
use crate::text::Diagnostic;

const VERSION: u32 = 1;
const MARK: &str = "---";
const HEADER: Form =
    Form { name: "the lesson", any: "a header", keys: &["title", "summary", "lesson"], repeatable: &[], last: None };

pub(super) struct Header {
    pub title: String,
    pub summary: Option<String>,
    /// Where the text begins.
    pub end: usize,
}

pub(super) fn read(text: &str) -> Result<Header, Vec<Diagnostic>> {
    let start = text.len() - text.trim_start_matches(|c: char| c == '\u{feff}' || c.is_whitespace()).len();
    let mut lines = text[start..].split_inclusive('\n').scan(start, |end, line| {
        *end += line.len();
        Some((*end - line.len()..*end, line.trim_end()))
    });
    let (opening, first) = lines.next().unwrap_or_default();
    let heading = opening.start..opening.start + first.len();
    if first != MARK {
        let message = format!("a lesson starts with the lines `{MARK}`, `lesson: {VERSION}`, `title: …` and `{MARK}`");
        return Err(Diagnostic::new(heading, message).into());
    }
    let Some((closing, _)) = lines.find(|&(_, line)| line == MARK) else {
        return Err(Diagnostic::new(heading, format!("no second line `{MARK}` ends the header")).into());
    };
    let mut fields = Fields::within(text, opening.end..closing.start, heading, &HEADER)?;
    if let Some(version) = fields.required("lesson", &VERSION.to_string()) {
        // A newer format may have other fields, so nothing else is worth saying.
        check_version(&version)?;
    }
    let title = fields.required("title", "Sheet 1");
    let summary = fields.optional("summary").map(|summary| summary.joined());
    match title {
        Some(title) if fields.mistakes.is_empty() => Ok(Header { title: title.joined(), summary, end: closing.end }),
        _ => Err(fields.mistakes),
    }
}

fn check_version(version: &Piece) -> Result<(), Diagnostic> {
    match version.text.parse::<u32>() {
        Ok(VERSION) => Ok(()),
        Ok(newer) if newer > VERSION => {
            Err(version.mistake(format!("this lesson is in format {newer}, which needs a newer release of rmdp")))
        }
        _ => Err(version.mistake(format!("expected the version of the format, which is {VERSION}"))),
    }
}
