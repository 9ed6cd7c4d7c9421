//! Guessing what was meant.

use std::ops::Range;

use super::Diagnostic;

/// Longer texts are cut in messages, and too costly to compare.
const LONGEST: usize = 60;

/// The candidate that `word` is most likely a slip for.
pub(crate) fn closest<S: AsRef<str>>(word: &str, candidates: impl IntoIterator<Item = S>) -> Option<S> {
    let (word, length) = (word.to_lowercase(), word.chars().count());
    if length > LONGEST {
        return None;
    }
    let allowed = if length < 2 { 0 } else { (length / 3).clamp(1, 3) };
    let distance = |candidate: &str| strsim::osa_distance(&word, &candidate.to_lowercase());
    // A sample is enough for a hint, and keeps a mistake in a huge model quick to report.
    (candidates.into_iter().take(20_000))
        .filter(|candidate| candidate.as_ref().chars().count().abs_diff(length) <= allowed)
        .map(|candidate| (distance(candidate.as_ref()), candidate))
        .filter(|(distance, _)| *distance <= allowed)
        .min_by_key(|(distance, _)| *distance)
        .map(|(_, candidate)| candidate)
}

/// The user's text in backticks, cut if it is long.
pub(crate) fn quoted(text: &str) -> String {
    match text.char_indices().nth(LONGEST) {
        Some((end, _)) => format!("`{}…`", &text[..end]),
        None => format!("`{text}`"),
    }
}

impl Diagnostic {
    /// Suggests the candidate that `word` is likely a slip for, if there is one.
    pub(crate) fn did_you_mean<S: AsRef<str>>(self, word: &str, candidates: impl IntoIterator<Item = S>) -> Diagnostic {
        match closest(word, candidates) {
            Some(candidate) => self.suggest(format!("did you mean {}?", quoted(candidate.as_ref()))),
            None => self,
        }
    }
}

/// The first thing within `range` that looks like `0,5`, to explain why that part of `text` could not be read.
pub(crate) fn decimal_comma(text: &str, range: Range<usize>) -> Option<Diagnostic> {
    let bytes = text.as_bytes();
    range.filter(|&at| bytes.get(at) == Some(&b',')).find_map(|comma| {
        let start = comma - bytes[..comma].iter().rev().take_while(|byte| byte.is_ascii_digit()).count();
        let end = comma + 1 + bytes[comma + 1..].iter().take_while(|byte| byte.is_ascii_digit()).count();
        let before = start.checked_sub(1).map_or(b' ', |at| bytes[at]);
        let after = bytes.get(end).copied().unwrap_or(b' ');
        let is_pair = matches!((before, after), (b'[', b']') | (b'(', b')'));
        let is_other = before.is_ascii_alphabetic() || matches!(before, b'.' | b'_' | b',') || after == b'.';
        // `0,1,0` cannot be numbers that each have a decimal comma.
        let is_odd_row = || {
            let row = text[start..].split(|c: char| c != ',' && !c.is_ascii_digit()).next().unwrap_or_default();
            row.trim_end_matches(',').matches(',').count().is_multiple_of(2)
        };
        (start < comma && end > comma + 1 && !is_pair && !is_other && !is_odd_row())
            .then(|| has_decimal_comma(text, start..end))
    })
}

pub(crate) fn has_decimal_comma(text: &str, number: Range<usize>) -> Diagnostic {
    let written = &text[number.clone()];
    Diagnostic::new(number, format!("{} has a decimal comma", quoted(written)))
        .suggest(format!("write {}", quoted(&written.replace(',', "."))))
}
