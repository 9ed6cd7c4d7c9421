//! Rows of operators that tools group differently.

use super::lexer::{TokenKind, tokens};
use crate::text::Position;

const POWERS: &str = "`a^b^c` is read as `(a^b)^c`, where PRISM reads `a^(b^c)`";
const IMPLICATIONS: &str =
    "`a => b => c` is read as `a => (b => c)`, where Storm and older releases of PRISM read `(a => b) => c`";

/// What has been seen inside one pair of parentheses.
#[derive(Clone, Copy, Default)]
struct Row {
    has_power: bool,
    has_implication: bool,
}

/// A sentence on the first row of `^` and of `=>` in `text`. `place` words a line's number.
pub(crate) fn row_warnings(text: &str, place: impl Fn(usize) -> String) -> Vec<String> {
    let (mut outer, mut row, mut after_symbol, mut first) = (Vec::new(), Row::default(), true, [None, None]);
    for token in tokens(text).take(if text.contains('^') || text.contains("=>") { usize::MAX } else { 0 }) {
        let (word, start) = (&text[token.span.range()], token.span.start as usize);
        match word {
            "(" => outer.push(std::mem::take(&mut row)),
            ")" => row = outer.pop().unwrap_or_default(),
            "^" => first[0] = first[0].or(std::mem::replace(&mut row.has_power, true).then_some(start)),
            "=>" => {
                first[1] = first[1].or(row.has_implication.then_some(start));
                row = Row { has_power: false, has_implication: true };
            }
            ";" | "," | "->" | "?" | ":" | "[" | "]" | "U" => row = Row::default(),
            // A sign belongs to its operand.
            "-" if after_symbol => {}
            _ if token.kind == TokenKind::Symbol => row.has_power = false,
            _ => {}
        }
        after_symbol = token.kind == TokenKind::Symbol && word != ")";
    }
    let sentence = |(start, what): (Option<usize>, &str)| {
        Some(format!("In {}, {what}. Parentheses settle it.", place(Position::of(text, start?).line)))
    };
    first.into_iter().zip([POWERS, IMPLICATIONS]).filter_map(sentence).collect()
}
