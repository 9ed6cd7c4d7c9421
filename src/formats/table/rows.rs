//! From text to rows of cells, with their places.

use std::ops::Range;

use csv_core::{ReadFieldResult, Reader, ReaderBuilder};

use crate::text::{Diagnostic, limits};

#[derive(Clone, Debug)]
pub(super) struct Cell<'a> {
    /// What the quotes hold, or else the text without the blanks around it.
    pub text: &'a str,
    pub span: Range<usize>,
}

impl Cell<'_> {
    pub fn mistake(&self, message: impl Into<String>) -> Diagnostic {
        Diagnostic::new(self.span.clone(), message)
    }
}

/// Holds one row at a time. It keeps no reference to the text, so that its owner can pause.
pub(super) struct Rows {
    parser: Reader,
    pub separator: u8,
    /// Where the next row starts.
    pub offset: usize,
    /// The texts of the cells, one after the other.
    texts: String,
    /// For each cell up to the last that is not empty, its place in `texts` and in the table.
    cells: Vec<(Range<usize>, Range<usize>)>,
    unquoted: Vec<u8>,
}

/// Spaces, and the invisible marks that come with pasted or joined files.
pub(super) fn is_blank(c: char) -> bool {
    c.is_whitespace() || matches!(c, '\u{feff}' | '\u{200b}' | '\u{200e}' | '\u{200f}' | '\u{2060}' | '\u{1a}')
}

/// Nearly every cell starts and ends with a plain sign, and one byte shows that.
fn without_first_blanks(text: &str) -> &str {
    if text.as_bytes().first().is_some_and(u8::is_ascii_graphic) { text } else { text.trim_start_matches(is_blank) }
}

fn without_last_blanks(text: &str) -> &str {
    if text.as_bytes().last().is_some_and(u8::is_ascii_graphic) { text } else { text.trim_end_matches(is_blank) }
}

impl Rows {
    /// Those from the byte at `offset` on.
    pub fn new(separator: u8, offset: usize) -> Rows {
        let parser = ReaderBuilder::new().delimiter(separator).build();
        Rows { parser, separator, offset, texts: String::new(), cells: Vec::new(), unquoted: vec![0; 256] }
    }

    /// Reads the next row, if there is one. An empty row, a `#` comment and a fence of Markdown have no cells.
    pub fn advance(&mut self, text: &str) -> Result<bool, Diagnostic> {
        self.texts.clear();
        self.cells.clear();
        let rest = text[self.offset..].trim_start_matches(|c| c != char::from(self.separator) && is_blank(c));
        self.offset = text.len() - rest.len();
        if rest.is_empty() {
            return Ok(false);
        }
        while !self.read_cell(text)? {
            limits::COLUMNS.check(self.cells.len() + 1, self.span())?;
        }
        while self.cells.pop_if(|(own, _)| own.start == own.end).is_some() {}
        if self.cells.len() == 1 && (self.texts.starts_with('#') || self.texts.starts_with("```")) {
            self.cells.clear();
        }
        Ok(true)
    }

    /// Returns whether the cell ends its row.
    fn read_cell(&mut self, text: &str) -> Result<bool, Diagnostic> {
        // The parser takes a quote after a space as text, but `a, "b, c"` has two cells.
        self.offset += text[self.offset..].bytes().take_while(|&byte| byte == b' ').count();
        let (start, mut length) = (self.offset, 0);
        let (end, is_last) = loop {
            let (result, read, written) =
                self.parser.read_field(&text.as_bytes()[self.offset..], &mut self.unquoted[length..]);
            (self.offset, length) = (self.offset + read, length + written);
            match result {
                ReadFieldResult::InputEmpty => {}
                ReadFieldResult::OutputFull => self.unquoted.resize(2 * self.unquoted.len(), 0),
                ReadFieldResult::Field { record_end } => break (self.offset - usize::from(read > 0), record_end),
                ReadFieldResult::End => break (self.offset, true),
            }
        };
        let (written, from) = (without_last_blanks(&text[start..end]), self.texts.len());
        match written.strip_prefix('"').map(|rest| rest.strip_suffix('"')) {
            Some(Some(inner)) if !inner.contains('"') => self.texts.push_str(inner),
            Some(Some(inner)) if !inner.replace("\"\"", "").contains('"') => {
                self.texts.push_str(&inner.replace("\"\"", "\""));
            }
            // The parser accepts anything, so a stray quote would swallow rows in silence.
            Some(_) if text[start..end].contains(['\n', '\r']) => {
                return Err(Diagnostic::new(start..start + 1, "this quote is not closed where its cell ends")
                    .suggest("close it, and write a quote inside quotes twice"));
            }
            _ => self.texts.push_str(without_first_blanks(written)),
        }
        self.cells.push((from..self.texts.len(), start..start + written.len()));
        Ok(is_last)
    }

    /// The number of cells up to the last that is not empty.
    pub fn width(&self) -> usize {
        self.cells.len()
    }

    /// Past the end of the row, an empty cell.
    pub fn cell(&self, position: usize) -> Cell<'_> {
        match self.cells.get(position) {
            Some((own, span)) if !own.is_empty() => Cell { text: &self.texts[own.clone()], span: span.clone() },
            _ => Cell { text: "", span: self.span() },
        }
    }

    /// Like [`Self::cell`], but an empty cell within the row has its own place.
    pub fn place(&self, position: usize) -> Range<usize> {
        self.cells.get(position).map_or(self.span(), |(_, span)| span.clone())
    }

    pub fn texts(&self) -> impl Iterator<Item = &str> {
        self.cells.iter().map(|(own, _)| &self.texts[own.clone()])
    }

    pub fn span(&self) -> Range<usize> {
        self.cells.first().zip(self.cells.last()).map_or(0..0, |((_, first), (_, last))| first.start..last.end)
    }
}
