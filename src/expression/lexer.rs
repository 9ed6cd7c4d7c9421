//! From text to tokens. Nothing is refused here: a stray character is a symbol that no rule accepts.

use std::ops::Range;

use crate::text::{Diagnostic, strings};

/// Byte offsets into a text.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Span {
    pub start: u32,
    pub end: u32,
}

impl Span {
    pub fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }

    /// From the start of this span to the end of `last`.
    pub fn to(self, last: Span) -> Span {
        Span { start: self.start, end: last.end.max(self.start) }
    }

    /// Moves a mistake of evaluation here, because its own place may be in a formula of another text.
    pub fn blame(self, mut mistake: Box<Diagnostic>) -> Box<Diagnostic> {
        mistake.span = self.range();
        mistake
    }

    pub fn error(self, message: impl Into<String>) -> Diagnostic {
        Diagnostic::new(self.range(), message)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum TokenKind {
    Word,
    /// Text in double quotes, with the quotes.
    Quoted,
    Number,
    Symbol,
    End,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Token {
    pub kind: TokenKind,
    pub span: Span,
}

/// Longest first. `==` and `&&` are not in the language, but are kept whole for the message that says so.
const LONG_SYMBOLS: [&str; 13] = ["<=>", "|||", "->", "=>", "<=", ">=", "!=", "..", "||", "&&", "==", "/*", ":="];

/// The tokens of `text`, without spaces and comments.
pub(crate) fn tokens(text: &str) -> impl Iterator<Item = Token> {
    let mut position = 0;
    let mut comment_can_close = true;
    std::iter::from_fn(move || {
        loop {
            let rest = text[position..].trim_start();
            position = text.len() - rest.len();
            if rest.starts_with("//") {
                position += rest.find(['\n', '\r']).unwrap_or(rest.len());
                continue;
            }
            if comment_can_close && rest.starts_with("/*") {
                match rest[2..].find("*/") {
                    Some(inner) => position += inner + 4,
                    None => comment_can_close = false,
                }
                continue;
            }
            let (kind, length) = first_token(rest)?;
            // After a quote that is never closed, the rest of the line is no further mistake.
            let skipped = if &rest[..length] == "\"" { rest.find(['\n', '\r']).unwrap_or(rest.len()) } else { length };
            let span = Span { start: position as u32, end: (position + length) as u32 };
            position += skipped;
            return Some(Token { kind, span });
        }
    })
}

fn first_token(text: &str) -> Option<(TokenKind, usize)> {
    let first = text.chars().next()?;
    Some(if is_letter(first) {
        (TokenKind::Word, text.find(|c: char| !is_letter(c) && !c.is_ascii_digit()).unwrap_or(text.len()))
    } else if let Some(length) = number_length(text.as_bytes()) {
        (TokenKind::Number, length)
    } else if let Some(length) = (first == '"').then(|| strings::closing(text, 0)).flatten() {
        (TokenKind::Quoted, length)
    } else {
        let long = LONG_SYMBOLS.iter().find(|&symbol| text.starts_with(symbol));
        (TokenKind::Symbol, long.map_or(first.len_utf8(), |symbol| symbol.len()))
    })
}

/// Names may be in any script, marks included, so only spaces, controls and mathematical signs are left out.
fn is_letter(c: char) -> bool {
    match c {
        _ if c.is_ascii() => c.is_ascii_alphabetic() || c == '_',
        '¬' | '±' | '←'..='⋿' | char::REPLACEMENT_CHARACTER => false,
        _ => !c.is_whitespace() && !c.is_control(),
    }
}

fn number_length(text: &[u8]) -> Option<usize> {
    let after_digits = |start: usize| start + text.iter().skip(start).take_while(|byte| byte.is_ascii_digit()).count();
    let mut end = after_digits(0);
    // Two points in a row belong to a range.
    if text.get(end) == Some(&b'.') && text.get(end + 1) != Some(&b'.') {
        end = after_digits(end + 1);
    }
    if !text[..end].iter().any(u8::is_ascii_digit) {
        return None;
    }
    if matches!(text.get(end), Some(b'e' | b'E')) {
        let digits = end + 1 + usize::from(matches!(text.get(end + 1), Some(b'+' | b'-')));
        if after_digits(digits) > digits {
            end = after_digits(digits);
        }
    }
    Some(end)
}
