//! The fields between the two lines `---` with which a lesson starts.

use std::ops::Range;

use super::fences::check_name;
use crate::course::exercise::{Fields, Form, Piece};
use crate::sorting::CompactSort;
use crate::text::Diagnostic;

/// The second version adds the `id`.
const VERSION: u32 = 1;
const WITH_ID: u32 = 2;
const MARK: &str = "---";
const HEADER: Form = Form {
    name: "the lesson",
    any: "a header",
    keys: &["title", "summary", "lesson", "id"],
    repeatable: &[],
    last: None,
};

pub(super) struct Header {
    pub id: Option<String>,
    pub title: String,
    pub summary: Option<String>,
    /// Where the text begins.
    pub end: usize,
    version_span: Range<usize>,
    id_span: Option<Range<usize>>,
}

impl Header {
    /// The text that this header was read from, with another id.
    pub fn with_id(&self, text: &str, id: &str) -> String {
        let mut splices = match &self.id_span {
            Some(span) => vec![(self.version_span.clone(), WITH_ID.to_string()), (span.clone(), id.into())],
            None => vec![(self.version_span.clone(), format!("{WITH_ID}\nid: {id}"))],
        };
        splices.compact_sort_by_key(|(span, _)| span.start);
        let mut text = text.to_owned();
        splices.into_iter().rev().for_each(|(span, written)| text.replace_range(span, &written));
        text
    }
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
    let version = fields.required("lesson", &VERSION.to_string());
    // A newer format may have other fields, so nothing else is worth saying.
    let number = version.as_ref().map(read_version).transpose()?;
    let id = fields.optional("id");
    if let Some(id) = &id {
        fields.note(check_name(&id.text).map_err(|message| id.mistake(message)));
        if number == Some(VERSION) {
            fields.mistakes.push(id.mistake(format!("an `id` needs the line `lesson: {WITH_ID}`")));
        }
    }
    let title = fields.required("title", "Sheet 1");
    let summary = fields.optional("summary").map(|summary| summary.joined());
    match title.zip(version) {
        Some((title, version)) if fields.mistakes.is_empty() => Ok(Header {
            id_span: id.as_ref().map(Piece::span),
            id: id.map(|id| id.text),
            title: title.joined(),
            summary,
            end: closing.end,
            version_span: version.span(),
        }),
        _ => Err(fields.mistakes),
    }
}

fn read_version(version: &Piece) -> Result<u32, Diagnostic> {
    match version.text.parse::<u32>() {
        Ok(known @ (VERSION | WITH_ID)) => Ok(known),
        Ok(newer) if newer > WITH_ID => {
            Err(version.mistake(format!("this lesson is in format {newer}, which needs a newer release of rmdp")))
        }
        _ => Err(version.mistake(format!("expected the version of the format, which is {VERSION} or {WITH_ID}"))),
    }
}
