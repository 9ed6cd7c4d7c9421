//! What an editor can offer in a text that may have mistakes.

use super::expression::FUNCTIONS;
use super::lexer::{CLAUSES, Lexer, STATEMENTS};
use super::set;
use crate::formats::prism::NameKind;
use crate::text::diagnostic::floor_boundary;

/// Keywords, and the names that the first megabyte declares, as they must be typed.
pub fn completions(text: &str) -> Vec<(String, NameKind)> {
    let text = &text[..floor_boundary(text, 1 << 20)];
    let keywords = STATEMENTS.into_iter().chain(["reward", set::ANYWHERE]).chain(CLAUSES).chain(set::KINDS);
    let mut words: Vec<_> = keywords.map(|word| (word, NameKind::Keyword)).collect();
    words.extend(FUNCTIONS.map(|function| (function, NameKind::Function)));
    let mut next = Lexer::at_statement(text, 0);
    while let Some(mut lexer) = next {
        let kind = match lexer.keyword() {
            Some("const") => Some(NameKind::Constant),
            Some("state") => Some(NameKind::State),
            Some("label") => Some(NameKind::Label),
            Some("rewards") => Some(NameKind::Rewards),
            None if lexer.has_arrow() && lexer.token.text != "reward" => Some(NameKind::Action),
            _ => None,
        };
        if kind != Some(NameKind::Action) {
            lexer.take();
        }
        while let Some(kind) = kind.filter(|_| lexer.token.is_name()) {
            words.push((lexer.take().text, kind));
            if kind != NameKind::Rewards || !lexer.eat(",") {
                break;
            }
        }
        next = Lexer::at_statement(text, lexer.skip_rest());
    }
    let mut seen = rustc_hash::FxHashSet::default();
    words
        .into_iter()
        .filter(|(word, kind)| seen.insert((*word, *kind as u8)))
        .map(|(word, kind)| (word.into(), kind))
        .collect()
}
