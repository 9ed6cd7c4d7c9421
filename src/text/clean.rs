//! Undoing what word processors and slides do to a text, while remembering where everything was.

use std::borrow::Cow;
use std::ops::Range;
use std::sync::Arc;

use super::Diagnostic;
use super::names::{FIRST_MARK, composed};

/// A text with plain quotes, signs, spaces and line endings (LF or CRLF), and with names [`composed`]. Cloning is cheap.
#[derive(Clone, Debug)]
pub(crate) struct Cleaned {
    text: Arc<String>,
    /// Pairs of an offset here and the same place in the original, after each change of length.
    shifts: Arc<Vec<(usize, usize)>>,
}

#[derive(Clone, Copy, PartialEq)]
enum Quote {
    None,
    /// What stands between straight quotes is meant as it is.
    Straight,
    Curly,
}

impl Cleaned {
    pub fn new(text: &str) -> Cleaned {
        let (mut cleaned, mut shifts) = (String::with_capacity(text.len()), Vec::new());
        let (mut quote, mut is_escaped, mut end) = (Quote::None, false, 0);
        while let Some(c) = text[end..].chars().next() {
            let start = end;
            end += c.len_utf8();
            let replacement = match (c, quote) {
                ('\r', _) if !text[end..].starts_with('\n') => Some("\n"),
                (_, Quote::Straight) => None,
                _ => plain(c),
            };
            let mut buffer = [0; 4];
            let written = replacement.unwrap_or(c.encode_utf8(&mut buffer));
            quote = match (written, quote) {
                ("\n", _) => Quote::None,
                ("\"", Quote::None) if c == '"' && is_closed_straight(&text[end..]) => Quote::Straight,
                ("\"", Quote::None) => Quote::Curly,
                ("\"", _) if !is_escaped => Quote::None,
                _ => quote,
            };
            is_escaped = c == '\\' && !is_escaped;
            cleaned.push_str(written);
            if written.len() != c.len_utf8() {
                shifts.push((cleaned.len(), end));
            }
            let may_join = |&c: &char| c >= FIRST_MARK && (quote == Quote::Straight || plain(c).is_none());
            let rest: usize = text[end..].chars().take_while(may_join).map(char::len_utf8).sum();
            if (rest > 0 || c >= FIRST_MARK) && replacement.is_none() && !is_in_escape(&text[..start]) {
                let (word, before) = (composed(&text[start..end + rest]), cleaned.len() - c.len_utf8());
                cleaned.replace_range(before.., &word);
                end += rest;
                if let Cow::Owned(word) = word {
                    // From the first change on, a place inside the word may have none in the original.
                    let same = word.chars().zip(text[start..].chars()).take_while(|(new, old)| new == old).count();
                    shifts.extend(word.char_indices().skip(same).map(|(at, c)| (before + at + c.len_utf8(), end)));
                }
            }
        }
        Cleaned { text: Arc::new(cleaned), shifts: Arc::new(shifts) }
    }

    /// Like [`Self::new`], but makes no copy of a text that is plain already.
    pub(crate) fn shared(text: &Arc<String>) -> Cleaned {
        let is_plain = |byte: u8| matches!(byte, b' '..=b'~' | b'\n' | b'\r' | b'\t');
        let has_bare_cr = || text.match_indices('\r').any(|(at, _)| !text[at + 1..].starts_with('\n'));
        // Without an early exit inside a chunk, the check is vectorised.
        let all_plain = |chunk: &[u8]| chunk.iter().fold(true, |all, &byte| all & is_plain(byte));
        if text.as_bytes().chunks(4096).all(all_plain) && !has_bare_cr() {
            return Cleaned::verbatim(text);
        }
        Cleaned::new(text)
    }

    /// The text with nothing undone.
    pub(crate) fn verbatim(text: &Arc<String>) -> Cleaned {
        Cleaned { text: Arc::clone(text), shifts: Arc::default() }
    }

    pub fn text(&self) -> &str {
        &self.text
    }

    /// Where a span of this text was in the original.
    pub fn original(&self, span: Range<usize>) -> Range<usize> {
        let original = |offset: usize| match self.shifts.partition_point(|&(here, _)| here <= offset) {
            0 => offset,
            after => self.shifts[after - 1].1 + (offset - self.shifts[after - 1].0),
        };
        if span == (0..0) { span } else { original(span.start)..original(span.end) }
    }

    /// Moves a diagnostic on this text to the original.
    pub fn restore(&self, diagnostic: Diagnostic) -> Diagnostic {
        Diagnostic { span: self.original(diagnostic.span.clone()), ..diagnostic }
    }
}

/// Whether the next letter may be part of an escape such as `\n` or `\u000a`, which a mark must not change.
fn is_in_escape(before: &str) -> bool {
    matches!(before.as_bytes(), [.., b'\\'] | [.., b'\\', b'u', _, _, _])
}

/// Whether a straight quote follows on this line. If not, autocorrection has changed the closing one alone.
fn is_closed_straight(rest: &str) -> bool {
    rest.bytes().find(|byte| matches!(byte, b'"' | b'\n' | b'\r')) == Some(b'"')
}

/// What a typographic character stands for.
fn plain(c: char) -> Option<&'static str> {
    const ASCII: &str = "!\"#$%&'()*+,-./0123456789:;<=>?";
    Some(match c {
        ' '..='~' | '\n' | '\r' | '\t' => return None,
        '“' | '”' | '„' | '‟' | '″' | '«' | '»' => "\"",
        '‘' | '’' | '‚' | '′' | '´' => "'",
        '−' | '\u{2010}'..='\u{2015}' => "-",
        '≤' | '⩽' => "<=",
        '≥' | '⩾' => ">=",
        '≠' => "!=",
        '→' | '⟶' => "->",
        '×' | '∗' | '⋅' => "*",
        '⁄' | '∕' | '÷' => "/",
        '…' => "..",
        '［' => "[",
        '］' => "]",
        '！'..='？' => &ASCII[c as usize - '！' as usize..][..1],
        '\u{b}' | '\u{85}' | '\u{2028}' | '\u{2029}' => "\n",
        // Marks of byte order, direction and line breaking, and the end-of-file mark of DOS.
        '\u{feff}'
        | '\u{200b}'
        | '\u{200e}'
        | '\u{200f}'
        | '\u{202a}'..='\u{202e}'
        | '\u{2060}'
        | '\u{ad}'
        | '\u{1a}' => "",
        _ if c.is_whitespace() => " ",
        _ => return None,
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn typography_is_undone_outside_straight_quotes() {
        for (written, meant) in [
            ("\u{feff}x’=1e−5\u{a0}→ “goal”\ry ≤ 2\r\n", "x'=1e-5 -> \"goal\"\ny <= 2\r\n"),
            ("\"Bob’s \\\" “best” – café\" – 1", "\"Bob’s \\\" “best” – café\" - 1"),
            ("\"goal” −1\n„a\u{a0}b“", "\"goal\" -1\n\"a b\""),
        ] {
            assert_eq!(Cleaned::new(written).text(), meant);
        }
    }

    #[test]
    fn spans_point_into_the_original() {
        let written = "\u{feff}a\u{a0}→ “goal” − oops";
        let cleaned = Cleaned::new(written);
        for (word, original) in [("a", "a"), ("->", "→"), ("\"goal\"", "“goal”"), ("oops", "oops")] {
            let start = cleaned.text().find(word).unwrap();
            assert_eq!(&written[cleaned.original(start..start + word.len())], original);
        }
    }
}
