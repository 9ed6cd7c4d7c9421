//! What is valid Markdown, but hardly what its author meant. A lesson with a slip opens; its review fails.

use std::ops::Range;

use super::fences::Fences;
use crate::text::suggest::closest;
use crate::text::{Diagnostic, quoted};

/// A block that opens with this word is meant as code, whatever it holds.
const CODE: &str = "text";
const FIELDS: [&str; 7] = ["kind:", "question:", "hint:", "explanation:", "query:", "show:", "model:"];

/// An exercise, a figure or a model that the reader would see as text. `word` follows the block's fence, if it has one.
pub(super) fn stray_block(text: &str, block: Range<usize>, word: &str) -> Option<Diagnostic> {
    let written = &text[block.clone()];
    let first_line = block.start..block.start + written.lines().next().unwrap_or_default().trim_end().len();
    let has_field = |field: &&&str| written.lines().any(|line| line.trim_start().starts_with(**field));
    let start = |kind: &&str| word.to_lowercase().starts_with(kind);
    let remedy = match closest(word, Fences::WORDS).or(Fences::WORDS.into_iter().find(start)) {
        Some(meant) => format!("write {} for {}, or `{CODE}` to show it as code", quoted(meant), quoted(word)),
        None if word == CODE || FIELDS.iter().filter(has_field).count() < 2 => return None,
        None => format!("open it with three backticks and `exercise` or `figure`, or `{CODE}` to show it as code"),
    };
    Some(
        Diagnostic::new(first_line, "students would see this block as text, with any hint and explanation")
            .suggest(remedy),
    )
}

/// A `$` that was read as text, though TeX follows it.
pub(super) fn stray_dollar(text: &str, words: Range<usize>) -> Option<Diagnostic> {
    let is_stray = |&at: &usize| {
        let after = text[at + 1..].split(['$', '\n']).next().unwrap_or_default();
        let is_tex =
            after.starts_with(char::is_alphabetic) || after.contains(['\\', '^', '{']) && !after.ends_with('\\');
        is_tex && !text[..at].ends_with('\\')
    };
    let at = text[words.clone()].match_indices('$').map(|(at, _)| words.start + at).find(is_stray)?;
    Some(Diagnostic::new(at..at + 1, "this `$` opens no formula").suggest(
        "close the formula and its braces, with no space just inside the dollars, or write `\\$` for a dollar sign",
    ))
}
