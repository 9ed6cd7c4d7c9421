//! JSON, read value by value: every value has its place, and no tree is built.

use std::ops::Range;

use crate::expression::number::parse_literal;
use crate::formats::listing::Name;
use crate::text::diagnostic::line_around;
use crate::text::suggest::decimal_comma;
use crate::text::{Cleaned, Diagnostic, limits, quoted, strings};
use crate::uncertainty::Literal;

/// After an error here the reader cannot tell where it is, so reading ends.
pub(in crate::formats) type Syntax<T> = Result<T, Diagnostic>;

pub(in crate::formats) struct Cursor<'a> {
    pub text: &'a str,
    pub at: usize,
}

/// An array or an object that is being read.
#[derive(Clone, Copy)]
pub(in crate::formats) struct Open {
    pub start: usize,
    closer: u8,
    has_items: bool,
}

impl<'a> Cursor<'a> {
    /// The next byte that is not white space.
    pub fn peek(&mut self) -> Option<u8> {
        let bytes = self.text.as_bytes();
        while bytes.get(self.at).is_some_and(u8::is_ascii_whitespace) {
            self.at += 1;
        }
        bytes.get(self.at).copied()
    }

    /// The start of the next value.
    pub fn start(&mut self) -> usize {
        self.peek();
        self.at
    }

    /// Enters the array or object that `bracket` opens, if one is next.
    pub fn open(&mut self, bracket: u8) -> Option<Open> {
        (self.peek() == Some(bracket)).then(|| {
            self.at += 1;
            Open { start: self.at - 1, closer: if bracket == b'[' { b']' } else { b'}' }, has_items: false }
        })
    }

    /// Moves to the next item, or past the end.
    pub fn has_item(&mut self, open: &mut Open) -> Syntax<bool> {
        if self.peek() == Some(open.closer) {
            self.at += 1;
            return Ok(false);
        }
        if open.has_items {
            if self.peek() != Some(b',') {
                return Err(self.expected(&format!("`,` or `{}`", char::from(open.closer))));
            }
            let comma = self.at;
            self.at += 1;
            if self.peek() == Some(open.closer) {
                return Err(
                    Diagnostic::new(comma..comma + 1, "JSON has no comma after the last item").suggest("remove it")
                );
            }
        }
        open.has_items = true;
        Ok(true)
    }

    /// The next key of an object, or `None` past its end.
    pub fn key(&mut self, open: &mut Open) -> Syntax<Option<Name<'a>>> {
        if !self.has_item(open)? {
            return Ok(None);
        }
        let Some(key) = self.string()? else {
            let comma = decimal_comma(self.text, self.at - 1..self.at);
            return Err(comma.unwrap_or_else(|| self.expected("a key in double quotes")));
        };
        if self.peek() != Some(b':') {
            return Err(self.expected("`:`"));
        }
        self.at += 1;
        Ok(Some(key))
    }

    /// The string that is next, if one is.
    pub fn string(&mut self) -> Syntax<Option<Name<'a>>> {
        if self.peek() != Some(b'"') {
            return Ok(None);
        }
        let (text, end) = strings::read(self.text, self.at)?;
        Ok(Some(Name { text, span: std::mem::replace(&mut self.at, end)..end }))
    }

    /// A number, or a string that holds one. The inner error is one that reading can go on after.
    pub fn number(&mut self) -> Syntax<Result<Literal, Diagnostic>> {
        let (value, span) = if let Some(string) = self.string()? {
            (parse_literal(&string.text).or_else(|_| parse_literal(Cleaned::new(&string.text).text())), string.span)
        } else if matches!(self.peek(), Some(b'-' | b'+' | b'.' | b'0'..=b'9' | b'N' | b'I')) {
            let span = self.word();
            self.at = span.end;
            let word = &self.text[span.clone()];
            if word.contains('/') {
                let mistake = Diagnostic::new(span, "a fraction needs quotes in JSON");
                return Ok(Err(mistake.suggest(format!("write {}", quoted(&format!("\"{word}\""))))));
            }
            (parse_literal(word), span)
        } else {
            return self.mismatch("a number").map(Err);
        };
        Ok(value.map_err(|error| Diagnostic::new(span, error.0)))
    }

    /// Skips a value of the wrong type, and says so.
    pub fn mismatch(&mut self, wanted: &str) -> Syntax<Diagnostic> {
        let found = match self.peek() {
            Some(b'{') => "an object",
            Some(b'[') => "a list",
            Some(b'"') => "a string",
            Some(b't' | b'f') => "a Boolean",
            Some(b'n') => "null",
            _ => "a number",
        };
        Ok(Diagnostic::new(self.skip()?, format!("expected {wanted}, but found {found}")))
    }

    /// Moves past a value, and returns its place.
    pub fn skip(&mut self) -> Syntax<Range<usize>> {
        self.skip_nested(0)
    }

    fn skip_nested(&mut self, depth: usize) -> Syntax<Range<usize>> {
        let start = self.start();
        limits::NESTING.check(depth, self.word())?;
        if let Some(mut list) = self.open(b'[') {
            while self.has_item(&mut list)? {
                self.skip_nested(depth + 1)?;
            }
        } else if let Some(mut object) = self.open(b'{') {
            while self.key(&mut object)?.is_some() {
                self.skip_nested(depth + 1)?;
            }
        } else if self.string()?.is_none() {
            let word = &self.text[self.word()];
            if !matches!(word, "true" | "false" | "null") && word.parse::<f64>().is_err() {
                return Err(self.expected("a value"));
            }
            self.at += word.len();
        }
        Ok(start..self.at)
    }

    /// The text up to the next punctuation, or that punctuation.
    fn word(&self) -> Range<usize> {
        let rest = &self.text.as_bytes()[self.at..];
        let ends =
            |byte: &u8| matches!(byte, b',' | b':' | b'[' | b']' | b'{' | b'}' | b'"') || byte.is_ascii_whitespace();
        self.at..self.at + rest.iter().position(ends).map_or(rest.len(), |length| length.max(1))
    }

    pub fn expected(&mut self, wanted: &str) -> Diagnostic {
        let Some(first) = self.peek() else {
            let end = line_around(self.text, self.text.trim_end().len()).end;
            return Diagnostic::new(end..end, format!("expected {wanted}, but the file ends"));
        };
        let span = self.word();
        let mistake =
            Diagnostic::new(span.clone(), format!("expected {wanted}, but found {}", quoted(&self.text[span])));
        match first {
            b'\'' => mistake.suggest("JSON puts strings in double quotes"),
            b'/' | b'#' => mistake.suggest("JSON has no comments; the .rmdp format has"),
            _ => mistake,
        }
    }
}
