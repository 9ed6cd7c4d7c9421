//! The tokens of the text format, one statement at a time.

use std::borrow::Cow;
use std::ops::Range;

use crate::formats::listing::Name;
use crate::text::{Diagnostic, quoted, strings};

pub(super) const STATEMENTS: [&str; 7] = ["rmdp", "const", "initial", "label", "rewards", "chain", "state"];
/// A line that starts with one of these goes on with the action above it.
pub(super) const CLAUSES: [&str; 5] = ["within", "where", "vertices", "weights", "cost"];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Word,
    /// Starts with a digit or a point.
    Number,
    Quoted,
    Symbol,
    /// Of a statement.
    End,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Token<'a> {
    pub kind: Kind,
    /// As written, so a quoted word is never taken for a keyword.
    pub text: &'a str,
    pub start: usize,
}

impl Token<'_> {
    pub fn end(&self) -> usize {
        self.start + self.text.len()
    }

    pub fn span(&self) -> Range<usize> {
        self.start..self.end()
    }

    pub fn is_name(&self) -> bool {
        matches!(self.kind, Kind::Word | Kind::Quoted)
            || self.kind == Kind::Number && self.text.bytes().all(is_word_byte)
    }
}

/// Every character outside ASCII counts as a letter, since cleaning has replaced those that are spaces or signs.
pub(super) fn is_word_byte(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || byte == b'_' || !byte.is_ascii()
}

/// Copying a lexer looks ahead.
#[derive(Clone, Copy)]
pub(super) struct Lexer<'a> {
    pub text: &'a str,
    pub token: Token<'a>,
    /// Where the token before it ends.
    pub taken: usize,
}

impl<'a> Lexer<'a> {
    /// At the first statement from `offset` on, if there is one.
    pub fn at_statement(text: &'a str, offset: usize) -> Option<Lexer<'a>> {
        let mut token = scan(text, offset);
        while token.kind == Kind::End && token.start < text.len() {
            token = scan(text, token.start + 1);
        }
        (token.kind != Kind::End).then_some(Lexer { text, token, taken: token.start })
    }

    /// Moves on and returns the token that was current. Stays at the end of the statement.
    pub fn take(&mut self) -> Token<'a> {
        let token = self.token;
        if token.kind != Kind::End {
            (self.taken, self.token) = (token.end(), scan(self.text, token.end()));
            if self.token.kind == Kind::End {
                let next = Lexer::at_statement(self.text, self.token.start).filter(|next| next.goes_on_after(token));
                self.token = next.map_or(self.token, |next| next.token);
            }
        }
        token
    }

    fn goes_on_after(&self, last: Token) -> bool {
        let is_open = matches!(last.text, "," | "->") && !STATEMENTS.contains(&self.token.text);
        (is_open || CLAUSES.contains(&self.token.text)) && !self.has_arrow()
    }

    /// Whether the rest of the line has `->`, which makes it an action whatever word it starts with.
    pub fn has_arrow(&self) -> bool {
        let line = std::iter::successors(Some(self.token), |token| Some(scan(self.text, token.end())));
        line.take_while(|token| token.kind != Kind::End).any(|token| token.text == "->")
    }

    /// The keyword of the statement that starts here, unless it is an action.
    pub fn keyword(&self) -> Option<&'a str> {
        (STATEMENTS.contains(&self.token.text) && !self.has_arrow()).then_some(self.token.text)
    }

    /// Moves to the end of the statement, and returns its offset.
    pub fn skip_rest(&mut self) -> usize {
        while self.take().kind != Kind::End {}
        self.token.start
    }

    pub fn second(&self) -> Token<'a> {
        scan(self.text, self.token.end())
    }

    pub fn eat(&mut self, text: &str) -> bool {
        self.token.text == text && self.take().kind != Kind::End
    }

    pub fn expect(&mut self, text: &str) -> Result<(), Diagnostic> {
        if self.eat(text) { Ok(()) } else { Err(self.expected(&quoted(text))) }
    }

    pub fn expect_end(&self) -> Result<(), Diagnostic> {
        if self.token.kind == Kind::End { Ok(()) } else { Err(self.expected("the end of the line")) }
    }

    /// `what` is for the message if there is no name.
    pub fn name(&mut self, what: &str) -> Result<Name<'a>, Diagnostic> {
        if !self.token.is_name() {
            return Err(self.expected(what));
        }
        let token = self.take();
        let text = match token.kind {
            Kind::Quoted => strings::read(self.text, token.start)?.0,
            _ => Cow::Borrowed(token.text),
        };
        if token.kind == Kind::Word && self.token.text == "-" && self.token.start == token.end() {
            let rest = self.text[token.end()..].bytes().take_while(|&byte| is_word_byte(byte) || byte == b'-').count();
            let span = token.start..token.end() + rest;
            let remedy = format!("write `_` for it, or {}", quoted(&format!("\"{}\"", &self.text[span.clone()])));
            return Err(Diagnostic::new(span, "a name with a hyphen needs quotes").suggest(remedy));
        }
        Ok(Name { text, span: token.span() })
    }

    pub fn expected(&self, wanted: &str) -> Diagnostic {
        if self.token.kind == Kind::End {
            let last = self.text[..self.taken].char_indices().next_back().map_or(0, |(at, _)| at);
            return Diagnostic::new(last..self.taken, format!("expected {wanted}, but the line ends"));
        }
        let mistake =
            Diagnostic::new(self.token.span(), format!("expected {wanted}, but found {}", quoted(self.token.text)));
        match self.token.text {
            ";" => mistake.suggest("a statement ends with its line, and needs no semicolon"),
            "%" => mistake.suggest("write a probability as a number between 0 and 1"),
            "'" => mistake.suggest("put a name in double quotes"),
            _ => mistake,
        }
    }
}

/// The first token from `offset` on. An `End` is empty, and stands at a line feed or at the end of the text.
fn scan(text: &str, offset: usize) -> Token<'_> {
    let bytes = text.as_bytes();
    let run = |from: usize, test: fn(u8) -> bool| from + bytes[from..].iter().take_while(|&&byte| test(byte)).count();
    let line_end = |from: usize| run(from, |byte| byte != b'\n');
    let in_number = |byte: u8| is_word_byte(byte) || byte == b'.';
    let start = run(offset, |byte| matches!(byte, b' ' | b'\t' | b'\r'));
    let (kind, end) = match bytes[start..] {
        [] | [b'\n' | b'#', ..] | [b'/', b'/', ..] => {
            return Token { kind: Kind::End, text: "", start: line_end(start) };
        }
        [b'"', ..] => (Kind::Quoted, strings::closing(text, start).unwrap_or_else(|| line_end(start))),
        [b'0'..=b'9' | b'.', ..] => {
            let end = run(start, in_number);
            let has_sign = matches!(bytes[end - 1..], [b'e' | b'E', b'+' | b'-', b'0'..=b'9', ..]);
            (Kind::Number, if has_sign { run(end + 1, in_number) } else { end })
        }
        [b'-', b'>', ..] | [b'<' | b'>' | b'=', b'=', ..] => (Kind::Symbol, start + 2),
        [byte, ..] if is_word_byte(byte) => (Kind::Word, run(start, is_word_byte)),
        _ => (Kind::Symbol, start + 1),
    };
    Token { kind, text: &text[start..end], start }
}
