//! Text in double quotes with the escapes of JSON, which the text format shares.

use std::borrow::Cow;
use std::fmt::{self, Write};

use super::{Diagnostic, composed};

/// The offset just after the quote that closes the one at `start`, if that is on the same line.
pub(crate) fn closing(text: &str, start: usize) -> Option<usize> {
    let (bytes, mut at) = (text.as_bytes(), start + 1);
    loop {
        match bytes.get(at)? {
            b'"' => return Some(at + 1),
            b'\n' => return None,
            b'\\' if bytes.get(at + 1) != Some(&b'\n') => at += 2,
            _ => at += 1,
        }
    }
}

/// What the quotes that open at `start` hold, and the offset after them.
pub(crate) fn read(text: &str, start: usize) -> Result<(Cow<'_, str>, usize), Diagnostic> {
    let unclosed = || Diagnostic::new(start..start + 1, "this quote is not closed on its line");
    let end = closing(text, start).ok_or_else(unclosed)?;
    let mut rest = &text[start + 1..end - 1];
    if !rest.contains('\\') {
        return Ok((Cow::Borrowed(rest), end));
    }
    let mut unescaped = String::new();
    while let Some((before, escape)) = rest.split_once('\\') {
        let at = end - escape.len() - 2;
        let unknown = || Diagnostic::new(at..at + 1, "this is no valid escape").suggest("write a backslash as `\\\\`");
        let (c, length) = unescape(escape).ok_or_else(unknown)?;
        unescaped.push_str(before);
        unescaped.push(c);
        rest = &escape[length..];
    }
    Ok((composed(&(unescaped + rest)).into_owned().into(), end))
}

/// The character that the text after a backslash stands for, and how many bytes say so.
fn unescape(escape: &str) -> Option<(char, usize)> {
    let read = |length: usize| serde_json::from_str(&format!("\"\\{}\"", escape.get(..length)?)).ok();
    // A letter, `u` with four digits, or a pair of those.
    let lengths: &[usize] = if escape.starts_with('u') { &[5, 11] } else { &[1] };
    lengths.iter().find_map(|&length| Some((read(length)?, length)))
}

/// Displays a text in quotes, on one line, so that [`read`] gives it back.
pub(crate) struct Quoted<S>(pub S);

impl<S: AsRef<str>> fmt::Display for Quoted<S> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_char('"')?;
        for c in self.0.as_ref().chars() {
            match c {
                '"' | '\\' => write!(f, "\\{c}")?,
                '\0'..' ' | '\u{7f}'..='\u{9f}' | '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}' => {
                    write!(f, "\\u{:04x}", c as u32)?;
                }
                _ => f.write_char(c)?,
            }
        }
        f.write_char('"')
    }
}

/// A state called `home (ended)` is `home` after its episode has ended there, and a query takes it for `home` too.
pub(crate) const ENDED: &str = " (ended)";
