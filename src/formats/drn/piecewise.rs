//! Reading a file of which only a piece is in memory at a time.
//!
//! A mistake cannot be shown without the whole text, so any ends the reading, and the caller starts again with that.

use std::sync::Arc;

use super::DrnReader;
use crate::formats::Progress;
use crate::formats::input::Rest;
use crate::formats::reader::{Built, Reader};
use crate::text::{Cleaned, Diagnostic};

pub(in crate::formats) struct PiecewiseReader {
    reader: DrnReader,
    /// It has the header.
    first: Cleaned,
    rest: Rest,
}

fn needs_whole_text() -> Vec<Diagnostic> {
    Diagnostic::new(0..0, "this file cannot be read in pieces").into()
}

impl PiecewiseReader {
    pub fn new(reader: DrnReader, rest: Rest) -> PiecewiseReader {
        PiecewiseReader { first: reader.text.clone(), reader, rest }
    }

    /// A piece ends with a state, and so with an action.
    fn turn_to(&mut self, text: Cleaned) {
        self.reader.body.end_action(self.reader.text.text());
        (self.reader.text, self.reader.at) = (text, 0);
    }
}

impl Reader for PiecewiseReader {
    fn advance(&mut self, work: usize) -> Result<Progress, Vec<Diagnostic>> {
        // Their values are places in the first piece.
        if !self.reader.body.header.placeholders.is_empty() {
            return Err(needs_whole_text());
        }
        let has_ended = self.reader.advance(work).map_err(|_| needs_whole_text())?.is_done;
        let (read, length) = (self.rest.start, self.rest.pieces.length);
        if has_ended && read < length {
            let (text, end) = self.rest.pieces.piece(read, usize::MAX).ok_or_else(needs_whole_text)?;
            self.turn_to(Cleaned::shared(&Arc::new(text)));
            self.rest.start = end;
        }
        Ok(Progress::of_text(&self.reader.body.builder, read, length, has_ended && read == length))
    }

    fn finish(mut self: Box<Self>) -> Result<Built, Vec<Diagnostic>> {
        self.turn_to(self.first.clone());
        let built = Box::new(self.reader).finish().map_err(|_| needs_whole_text())?;
        Ok(Built { state_spans: Vec::new(), ..built })
    }
}
