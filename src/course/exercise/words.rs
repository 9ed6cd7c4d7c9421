//! Reading the short phrases in fields and answers, word by word.

use std::ops::RangeInclusive;

use super::fields::Piece;
use crate::text::{Cleaned, Diagnostic, quoted};

/// A number as a person writes it: `0.25`, `1/4`, `25%` or `infinity`.
pub(crate) fn number(text: &str) -> Result<f64, String> {
    let text = Cleaned::new(text).text().trim().replace('∞', "inf");
    let plain = |text: &str| text.trim().parse::<f64>().ok();
    let value = match (text.split_once('/'), text.strip_suffix('%')) {
        (Some((above, below)), _) => plain(above).zip(plain(below).filter(|&below| below != 0.0)).map(|(a, b)| a / b),
        (None, Some(percent)) => plain(percent).map(|percent| percent / 100.0),
        (None, None) if text.eq_ignore_ascii_case("infinite") => Some(f64::INFINITY),
        (None, None) => plain(&text),
    };
    value.filter(|value| !value.is_nan()).ok_or_else(|| match plain(&text.replace(',', ".")) {
        Some(_) if text.contains(',') => "write a decimal point, not a decimal comma".into(),
        _ => "expected a number, such as 0.25, 1/4 or infinity".into(),
    })
}

/// Six significant digits at most, with no trailing zeros.
pub(super) fn show(value: f64) -> String {
    match format!("{value:.5e}").parse::<f64>().unwrap_or(value) {
        f64::INFINITY => "infinity".into(),
        rounded => (rounded + 0.0).to_string(),
    }
}

/// Such as "`a` or `b`".
pub(super) fn either(names: &[String]) -> String {
    names.iter().map(|name| quoted(name)).collect::<Vec<_>>().join(" or ")
}

/// The message with a capital and a full stop.
pub(super) fn sentence(message: &str) -> String {
    let mut rest = message.chars();
    rest.next().into_iter().flat_map(char::to_uppercase).chain(rest).chain(['.']).collect()
}

/// What is left of a phrase.
pub(crate) struct Words<'a> {
    piece: &'a Piece,
    rest: &'a str,
}

impl<'a> Words<'a> {
    /// Reads a whole phrase.
    pub fn read<T>(piece: &'a Piece, read: impl FnOnce(&mut Self) -> Result<T, Diagnostic>) -> Result<T, Diagnostic> {
        let mut words = Words { piece, rest: &piece.text };
        let phrase = read(&mut words)?;
        if words.rest.is_empty() { Ok(phrase) } else { Err(words.expected("the end of the line")) }
    }

    fn offset(&self) -> usize {
        self.piece.span().end - self.rest.len()
    }

    fn take(&mut self, length: usize) -> Piece {
        let piece = Piece { text: self.rest[..length].into(), start: self.offset() };
        self.rest = self.rest[length..].trim_start();
        piece
    }

    fn peek(&self) -> &'a str {
        self.rest.split_whitespace().next().unwrap_or("")
    }

    pub fn expected(&self, what: &str) -> Diagnostic {
        match self.peek() {
            "" => self.piece.mistake(format!("the line ends where {what} should follow")),
            word => Diagnostic::new(
                self.offset()..self.offset() + word.len(),
                format!("expected {what}, not {}", quoted(word)),
            ),
        }
    }

    /// Skips `word` if it comes next. A sign needs no space behind it.
    pub fn skip(&mut self, word: &str) -> bool {
        let is_sign = !word.starts_with(char::is_alphabetic);
        let comes_next = self.peek() == word || (is_sign && self.rest.starts_with(word));
        if comes_next {
            self.take(word.len());
        }
        comes_next
    }

    pub fn expect(&mut self, word: &str) -> Result<(), Diagnostic> {
        if self.skip(word) { Ok(()) } else { Err(self.expected(&format!("`{word}`"))) }
    }

    /// One word, or anything between double quotes.
    pub fn name(&mut self, what: &str) -> Result<Piece, Diagnostic> {
        match self.rest.strip_prefix('"').map(|inside| inside.find('"')) {
            Some(Some(length)) => {
                let quoted = self.take(length + 2);
                Ok(Piece { text: quoted.text[1..=length].into(), start: quoted.start + 1 })
            }
            Some(None) => Err(self.take(self.rest.len()).mistake("this name has no closing quote")),
            None if self.rest.is_empty() => Err(self.expected(what)),
            None => Ok(self.take(self.peek().len())),
        }
    }

    pub fn number(&mut self) -> Result<f64, Diagnostic> {
        let word = self.name("a number")?;
        number(&word.text).map_err(|message| word.mistake(message))
    }

    /// Such as `0 to 0.5`.
    pub fn range(&mut self) -> Result<RangeInclusive<f64>, Diagnostic> {
        let start = self.offset();
        let from = self.number()?;
        self.expect("to")?;
        let to = self.number()?;
        if from < to {
            Ok(from..=to)
        } else {
            Err(Diagnostic::new(start..self.offset(), "a range runs from a smaller to a larger number"))
        }
    }

    pub fn remainder(&mut self) -> Piece {
        self.take(self.rest.len())
    }
}
