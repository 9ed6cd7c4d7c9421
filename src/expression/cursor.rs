//! A position among tokens, and the messages for a token that does not belong there.

use super::lexer::{Span, Token, TokenKind, tokens};
use super::{Checked, Name};
use crate::text::suggest::has_decimal_comma;
use crate::text::{Diagnostic, limits};

/// Words that cannot be names. PRISM also reserves the letters of its operators, which need no such protection.
const RESERVED: [&str; 16] = [
    "bool",
    "const",
    "double",
    "endinit",
    "endmodule",
    "endrewards",
    "endsystem",
    "false",
    "formula",
    "global",
    "init",
    "int",
    "label",
    "module",
    "rewards",
    "true",
];

/// Whether an expression can use `text` as a name.
pub(crate) fn is_name(text: &str) -> bool {
    let is_all_of_it = |token: Token| token.kind == TokenKind::Word && token.span.range() == (0..text.len());
    tokens(text).next().is_some_and(is_all_of_it) && !RESERVED.contains(&text)
}

pub(crate) struct Cursor<'a> {
    source: &'a str,
    /// Ends with a token of kind `End`.
    tokens: Vec<Token>,
    pub position: usize,
}

impl<'a> Cursor<'a> {
    pub fn new(source: &'a str) -> Checked<Cursor<'a>> {
        limits::FILE_BYTES.check(source.len(), 0..0)?;
        let mut tokens: Vec<Token> = tokens(source).take(limits::TOKENS.max + 1).collect();
        if let Some(excess) = tokens.get(limits::TOKENS.max) {
            return Err(limits::TOKENS.refusal(excess.span.range()).into());
        }
        let end = tokens.last().map_or(0, |last| last.span.end);
        tokens.push(Token { kind: TokenKind::End, span: Span { start: end, end } });
        Ok(Cursor { source, tokens, position: 0 })
    }

    /// The token `ahead` places after the current one.
    pub fn token(&self, ahead: usize) -> Token {
        self.tokens[(self.position + ahead).min(self.tokens.len() - 1)]
    }

    pub fn peek(&self, ahead: usize) -> &'a str {
        self.text(self.token(ahead).span)
    }

    pub fn text(&self, span: Span) -> &'a str {
        &self.source[span.range()]
    }

    pub fn kind(&self) -> TokenKind {
        self.token(0).kind
    }

    pub fn span(&self) -> Span {
        self.token(0).span
    }

    /// The span of the last token taken.
    pub fn previous(&self) -> Span {
        self.position.checked_sub(1).map_or(Span::default(), |last| self.tokens[last].span)
    }

    /// The spaces and comments before the current token.
    pub fn gap(&self) -> &'a str {
        self.text(Span { start: self.previous().end, end: self.span().start })
    }

    pub fn starts_line(&self) -> bool {
        self.gap().contains(['\n', '\r'])
    }

    pub fn at(&self, text: &str) -> bool {
        self.peek(0) == text
    }

    pub fn at_end(&self) -> bool {
        self.kind() == TokenKind::End
    }

    pub fn at_name(&self) -> bool {
        self.kind() == TokenKind::Word && !RESERVED.contains(&self.peek(0))
    }

    pub fn take(&mut self) -> Span {
        let span = self.span();
        self.position += usize::from(!self.at_end());
        span
    }

    pub fn take_name(&mut self) -> Name {
        Name { text: self.peek(0).into(), span: self.take() }
    }

    pub fn eat(&mut self, text: &str) -> bool {
        let found = self.at(text);
        self.position += usize::from(found);
        found
    }

    pub fn expect(&mut self, text: &str) -> Checked<()> {
        if self.eat(text) { Ok(()) } else { Err(self.unexpected(&format!("`{text}`"))) }
    }

    /// Takes a name; `what` says of what.
    pub fn name(&mut self, what: &str) -> Checked<Name> {
        if self.at_name() {
            return Ok(self.take_name());
        }
        let mut mistake = self.unexpected(&format!("the name of {what}"));
        if self.kind() == TokenKind::Word && !self.starts_line() {
            mistake.suggestion = Some(format!("`{}` is a keyword; choose another name", self.peek(0)));
        }
        Err(mistake)
    }

    /// One or more items, with `separator` between them.
    pub fn separated<T>(&mut self, separator: &str, mut item: impl FnMut(&mut Self) -> Checked<T>) -> Checked<Vec<T>> {
        let mut items = vec![item(self)?];
        while self.eat(separator) {
            items.push(item(self)?);
        }
        Ok(items)
    }

    /// The mistake of finding the current token in place of `expected`.
    pub fn unexpected(&self, expected: &str) -> Box<Diagnostic> {
        if let Some(comma) = self.decimal_comma() {
            return comma.into();
        }
        let found = self.peek(0);
        let remedy = remedy(found);
        let mistake = match found {
            "\"" => self.span().error("this quotation mark is never closed"),
            "/*" => self.span().error("this comment is never closed"),
            "" => self.previous().error(format!("expected {expected}, but the text ends here")),
            // What is missing belongs at the end of the line before.
            _ if remedy.is_none() && self.starts_line() && matches!(expected, "`;`" | "`)`" | "`]`") => {
                self.previous().error(format!("expected {expected} after this"))
            }
            _ => self.span().error(format!("expected {expected}, but found `{}`", visible(found))),
        };
        Diagnostic { suggestion: remedy.map(String::from), ..mistake }.into()
    }

    /// A number written with a comma, if the current token is a comma inside or just after one.
    fn decimal_comma(&self) -> Option<Diagnostic> {
        let starting = |back: usize| {
            let [whole, comma, fraction] = *self.tokens.get(self.position.checked_sub(back)?..)?.first_chunk()?;
            let is_digits = |token: Token| self.text(token.span).bytes().all(|byte| byte.is_ascii_digit());
            let is_number = whole.kind == TokenKind::Number && is_digits(whole) && fraction.kind == TokenKind::Number;
            let is_joined = fraction.span.start == whole.span.end + 1 && self.text(comma.span) == ",";
            (is_number && is_joined && !self.text(fraction.span).contains('.')).then(|| whole.span.to(fraction.span))
        };
        let span = starting(3).or_else(|| starting(1)).filter(|_| self.at(","))?;
        Some(has_decimal_comma(self.source, span.range()))
    }
}

/// What someone who wrote `found` probably meant.
fn remedy(found: &str) -> Option<&'static str> {
    Some(match found {
        "==" | ":=" => "write `=`",
        "&&" | "and" | "∧" => "write `&`",
        "||" | "or" | "∨" => "write `|`",
        "¬" | "~" => "write `!`",
        "±" => "write an interval as `[0.4, 0.6]`",
        "#" => "comments start with `//`",
        "%" => "write `mod(a, b)` for a remainder, and 0.5 for 50%",
        ".." => "test a range with `x>=1 & x<=5`",
        "'" => "a new value is given after `->`, in parentheses: `(x'=x+1)`",
        _ => return None,
    })
}

/// A token as a message can show it: cut short, and with invisible characters spelled out.
fn visible(token: &str) -> String {
    let show = |c: char| if c.is_ascii_graphic() { c.to_string() } else { c.escape_debug().to_string() };
    token.chars().take(40).map(show).collect()
}
