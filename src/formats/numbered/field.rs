//! Pieces of a line that remember where they are.

use std::ops::Range;

use crate::expression::Number;
use crate::expression::number::parse_literal;
use crate::text::suggest::decimal_comma;
use crate::text::{Diagnostic, quoted};
use crate::uncertainty::Literal;

/// Part of a text, with no white space at its ends.
#[derive(Clone, Copy, Debug)]
pub struct Field<'a> {
    pub text: &'a str,
    pub start: usize,
}

/// The lines of a text that are not blank.
pub struct Lines<'a> {
    pub text: &'a str,
    /// Where the next line starts.
    pub at: usize,
}

impl<'a> Iterator for Lines<'a> {
    type Item = Field<'a>;

    fn next(&mut self) -> Option<Field<'a>> {
        while self.at < self.text.len() {
            let end = self.text[self.at..].find('\n').map_or(self.text.len(), |length| self.at + length + 1);
            let line = Field::new(self.text, std::mem::replace(&mut self.at, end)..end);
            if !line.is_empty() {
                return Some(line);
            }
        }
        None
    }
}

impl<'a> Field<'a> {
    pub fn new(text: &'a str, span: Range<usize>) -> Field<'a> {
        Field { text, start: 0 }.part(span)
    }

    /// By offsets into this field.
    fn part(self, range: Range<usize>) -> Field<'a> {
        let text = self.text[range.clone()].trim_ascii_start();
        Field { start: self.start + range.end - text.len(), text: text.trim_ascii_end() }
    }

    pub fn is_empty(&self) -> bool {
        self.text.is_empty()
    }

    pub fn span(&self) -> Range<usize> {
        self.start..self.start + self.text.len()
    }

    pub fn mistake(&self, message: impl Into<String>) -> Diagnostic {
        Diagnostic::new(self.span(), message)
    }

    pub fn expected(&self, wanted: &str) -> Diagnostic {
        if self.is_empty() {
            return self.mistake(format!("expected {wanted} here"));
        }
        self.mistake(format!("expected {wanted}, but found {}", quoted(self.text)))
    }

    /// Prefers a decimal comma in this field as the explanation of a mistake.
    pub fn or_decimal_comma(&self, mistake: Diagnostic) -> Diagnostic {
        let shift = |span: Range<usize>| self.start + span.start..self.start + span.end;
        let comma = decimal_comma(self.text, 0..self.text.len());
        comma.map_or(mistake, |comma| Diagnostic { span: shift(comma.span.clone()), ..comma })
    }

    /// Removes and returns this many bytes.
    pub fn take(&mut self, length: usize) -> Field<'a> {
        let taken = self.part(0..length);
        *self = self.part(length..self.text.len());
        taken
    }

    /// Removes and returns the text before the first byte that `stops`.
    pub fn take_until(&mut self, stops: impl Fn(u8) -> bool) -> Field<'a> {
        self.take(self.text.bytes().position(stops).unwrap_or(self.text.len()))
    }

    pub fn word(&mut self) -> Field<'a> {
        self.take_until(|byte| byte.is_ascii_whitespace())
    }

    /// Removes and returns a word, or what stands between double quotes.
    pub fn name(&mut self) -> Result<Field<'a>, Diagnostic> {
        let Some(rest) = self.text.strip_prefix('"') else { return Ok(self.word()) };
        let length = rest.find('"').ok_or_else(|| self.mistake("this quote is not closed on its line"))?;
        Ok(Field { text: &rest[..length], start: self.take(length + 2).start + 1 })
    }

    /// Removes and returns a word, or square brackets with what they hold.
    pub fn value(&mut self) -> Field<'a> {
        if !self.text.starts_with('[') {
            return self.word();
        }
        let mut depth = 0;
        let closes = |byte| {
            depth += i64::from(byte == b'[') - i64::from(byte == b']');
            depth == 0
        };
        self.take(self.text.bytes().position(closes).map_or(self.text.len(), |last| last + 1))
    }

    /// Removes `prefix`, if it is there.
    pub fn eat(&mut self, prefix: &str) -> bool {
        self.text.starts_with(prefix) && !self.take(prefix.len()).is_empty()
    }

    pub fn inside(self, open: char, close: char) -> Option<Field<'a>> {
        self.text.strip_prefix(open)?.strip_suffix(close).map(|inner| self.part(1..inner.len() + 1))
    }

    /// The parts between separators that are not in square brackets.
    pub fn split(self, separator: u8) -> impl Iterator<Item = Field<'a>> {
        let (mut start, mut depth) = (0, 0);
        (0..=self.text.len()).filter_map(move |at| {
            let byte = self.text.as_bytes().get(at).copied();
            depth += i64::from(byte == Some(b'[')) - i64::from(byte == Some(b']'));
            let ends = byte.is_none_or(|byte| byte == separator && depth == 0);
            ends.then(|| self.part(std::mem::replace(&mut start, at + 1)..at))
        })
    }

    pub fn index(&self) -> Result<usize, Diagnostic> {
        match self.text.parse() {
            Ok(index) => Ok(index),
            Err(error) if *error.kind() == std::num::IntErrorKind::PosOverflow => Ok(usize::MAX),
            Err(_) => Err(self.expected("a whole number")),
        }
    }

    /// The number of one of this many states.
    pub fn state(&self, states: usize) -> Result<u32, Diagnostic> {
        match self.index().map_err(|_| self.expected("the number of a state"))? {
            state if state < states => Ok(state as u32),
            _ => Err(self
                .mistake(format!("there is no state {}", quoted(self.text)))
                .suggest(format!("the model has {states} states, and they are numbered from 0"))),
        }
    }

    /// The ends of `[lower, upper]`, or a lone number twice.
    fn ends(self) -> Result<(Field<'a>, Field<'a>), Diagnostic> {
        if !self.text.starts_with(['[', '(']) {
            return Ok((self, self));
        }
        let wrong = || self.or_decimal_comma(self.expected("a number or an interval such as `[0.1, 0.2]`"));
        let mut ends = self.inside('[', ']').ok_or_else(wrong)?.split(b',');
        ends.next().zip(ends.next()).filter(|_| ends.next().is_none()).ok_or_else(wrong)
    }

    /// The bounds of a probability.
    pub fn probability(self) -> Result<(Literal, Literal), Diagnostic> {
        let parse = |end: Field| parse_literal(end.text).map_err(|error| end.mistake(error.0));
        let (first, second) = self.ends()?;
        let lower = parse(first)?;
        let upper = if first.start == second.start { lower.clone() } else { parse(second)? };
        if lower.double > upper.double {
            return Err(
                self.mistake(format!("the lower bound {} is above the upper bound {}", first.text, second.text))
            );
        }
        if upper.double < 0.0 {
            return Err(self.mistake("a probability cannot be negative"));
        }
        Ok((lower, upper))
    }

    /// A number, which files of interval models write as an interval with equal ends.
    pub fn exact(self) -> Result<Number, Diagnostic> {
        let parse = |end: Field| end.text.parse::<Number>().map_err(|error| end.mistake(error.0));
        let (first, second) = self.ends()?;
        let number = parse(first)?;
        if first.text != second.text && parse(second)? != number {
            return Err(
                self.mistake("a reward that is an interval is not supported: only probabilities can be uncertain")
            );
        }
        Ok(number)
    }
}
