//! A text in the text format with the places of its parts, and the small changes that are made to it.

use std::ops::Range;

use super::draft::{Draft, refusal};
use crate::formats::Format;
use crate::formats::rmdp::is_plain_word;
use crate::formats::rmdp::written::{Action, State, Written};
use crate::text::diagnostic::line_around;
use crate::text::strings::Quoted;
use crate::text::{Cleaned, Diagnostic, quoted};

/// A stretch of the cleaned text, and what takes its place.
pub(super) type Splice = (Range<usize>, String);

pub(super) struct Page<'a> {
    pub draft: &'a Draft,
    file: usize,
    cleaned: Cleaned,
    pub written: Written,
}

impl Draft {
    pub(super) fn page(&self) -> Result<Page<'_>, Diagnostic> {
        let (file, Format::Rmdp) = self.model()? else {
            return Err(refusal("only a model in the text format can be changed in a picture"));
        };
        let cleaned = Cleaned::new(self.sources[file].text());
        let written = Written::read(cleaned.text(), &self.given)?;
        Ok(Page { draft: self, file, cleaned, written })
    }
}

impl Page<'_> {
    pub fn text(&self) -> &str {
        self.cleaned.text()
    }

    pub fn at(&self, span: &Range<usize>) -> &str {
        &self.text()[span.clone()]
    }

    pub fn position(&self, state: &str) -> Result<usize, Diagnostic> {
        let position = self.written.states.iter().position(|own| own.name.text == state);
        position.ok_or_else(|| refusal(format!("there is no state called {}", quoted(state))))
    }

    pub fn state(&self, name: &str) -> Result<&State, Diagnostic> {
        Ok(&self.written.states[self.position(name)?])
    }

    pub fn action(&self, state: &str, position: usize) -> Result<&Action, Diagnostic> {
        let action = self.state(state).ok().and_then(|state| state.actions.get(position));
        action.ok_or_else(|| refusal(format!("the text has no such action of the state {}", quoted(state))))
    }

    /// A name as it is safe to write anywhere, even in a constraint.
    pub fn spelt(&self, name: &str) -> String {
        let is_plain = is_plain_word(name) && !self.written.has_constant(name);
        if is_plain { name.to_owned() } else { Quoted(name).to_string() }
    }

    /// The stretches must not overlap. Those that start at one place are written in their order.
    pub fn spliced(&self, splices: Vec<Splice>) -> Draft {
        let newline = if self.text().contains("\r\n") { "\r\n" } else { "\n" };
        let original = |(span, written): Splice| (self.cleaned.original(span), written.replace('\n', newline));
        self.draft.spliced(self.file, splices.into_iter().rev().map(original).collect())
    }

    /// What stands before the first word of a line.
    pub fn indent(&self, offset: usize) -> &str {
        let line = self.at(&line_around(self.text(), offset));
        &line[..line.len() - line.trim_start().len()]
    }

    /// Puts lines below the one that holds an offset, and so after any comment on it.
    pub fn below(&self, offset: usize, lines: &str) -> Splice {
        let end = line_around(self.text(), offset).end;
        (end..end, format!("\n{lines}"))
    }

    /// Takes out the whole lines that a stretch touches.
    pub fn without_lines(&self, span: &Range<usize>) -> Splice {
        let end = self.text()[span.end..].find('\n').map_or(self.text().len(), |at| span.end + at + 1);
        (line_around(self.text(), span.start).start..end, String::new())
    }

    /// Takes one of several items out, with a comma. A comment between two items stays.
    pub fn without_item(&self, items: &[Range<usize>], position: usize) -> Vec<Splice> {
        let item = items[position].clone();
        let gap = match items.get(position + 1) {
            Some(next) => item.end..next.start,
            None => items[position - 1].end..item.start,
        };
        if self.at(&gap).trim() == "," {
            return vec![(item.start.min(gap.start)..item.end.max(gap.end), String::new())];
        }
        let comma = gap.start + self.at(&gap).find(',').unwrap_or_default();
        vec![(item, String::new()), (comma..comma + 1, String::new())]
    }
}
