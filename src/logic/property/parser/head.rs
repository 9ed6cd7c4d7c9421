//! The grammar of all before a measure's bracket, such as `R{"time"}minmax=?` or `P>=0.9`.

use crate::expression::{Checked, Comparison, Cursor, Syntax, TokenKind, unescaped};
use crate::logic::property::RewardChoice;
use crate::logic::property::written::{Head, Letter, Structure};
use crate::query::Aim;

pub(super) const EXAMPLE: &str = "a query looks like `Pmax=? [F \"goal\"]` or `Rmin=? [F \"goal\"]`";

const LETTERS: [(&str, Letter); 5] = [
    ("P", Letter::Probability),
    ("R", Letter::Reward),
    ("S", Letter::Share),
    ("LRA", Letter::Share),
    ("T", Letter::Time),
];

/// The aims in a word such as `minmax`; `None` if it holds anything else.
fn aims(mut word: &str) -> Option<Vec<Aim>> {
    let mut aims = Vec::new();
    while !word.is_empty() {
        let (aim, rest) = word.split_at_checked(3)?;
        aims.push([("min", Aim::Min), ("max", Aim::Max)].into_iter().find(|known| known.0 == aim)?.1);
        word = rest;
    }
    Some(aims)
}

/// A word such as `Pmax` as its letter and its aims.
fn operator(word: &str) -> Option<(Letter, Vec<Aim>)> {
    LETTERS.into_iter().find_map(|(start, letter)| Some((letter, aims(word.strip_prefix(start)?)?)))
}

impl Cursor<'_> {
    /// Whether an operator such as `Pmax=?` or `P>0.5 [` comes next, and not a variable of that name.
    pub(in crate::logic::property) fn at_measure(&mut self) -> bool {
        if operator(self.peek(0)).is_none() {
            return false;
        }
        let start = self.position;
        self.take();
        let is_measure = match self.peek(0) {
            "[" => true,
            "=" => self.peek(1) == "?",
            // In `[F R {x=1}]`, the braces hold a filter.
            "{" => {
                let inside = (1..).take_while(|&ahead| !matches!(self.peek(ahead), "{" | "}" | "]" | "")).count();
                self.peek(inside + 1) != "}" || !matches!(self.peek(inside + 2), "]" | "{")
            }
            word if !word.is_empty() && aims(word).is_some() => true,
            _ => self.comparison().is_some() && self.bound().is_ok() && self.at("["),
        };
        self.position = start;
        is_measure
    }

    /// Takes `<`, `<=`, `>` or `>=`.
    pub(super) fn comparison(&mut self) -> Option<Comparison> {
        let all = [
            ("<", Comparison::Less),
            ("<=", Comparison::AtMost),
            (">", Comparison::Greater),
            (">=", Comparison::AtLeast),
        ];
        all.into_iter().find(|it| self.eat(it.0)).map(|it| it.1)
    }

    pub(super) fn head(&mut self) -> Checked<Head> {
        let (letter, mut all_aims) = operator(self.peek(0)).ok_or_else(|| self.unexpected("a query"))?;
        let start = self.take();
        let rewards = (letter == Letter::Reward && self.at("{")).then(|| self.structure()).transpose()?;
        while let Some(more) = aims(self.peek(0)).filter(|more| !more.is_empty()) {
            all_aims.extend(more);
            self.take();
        }
        if all_aims.len() > 2 {
            let mistake = start.to(self.previous()).error("a query has at most two aims");
            return Err(mistake
                .suggest("the first `min` or `max` is the agent's, the second the environment's")
                .into());
        }
        let threshold = match self.comparison() {
            Some(comparison) => Some((comparison, self.bound()?)),
            None if self.eat("=") && self.eat("?") => None,
            None => return Err(self.unexpected("`=?`").suggest(EXAMPLE).into()),
        };
        let (agent, environment) = (all_aims.first().copied(), all_aims.get(1).copied());
        Ok(Head { span: start.to(self.previous()), letter, agent, environment, rewards, threshold })
    }

    /// `{"time"}` or `{2}`.
    pub(super) fn structure(&mut self) -> Checked<Structure> {
        self.expect("{")?;
        if self.kind() == TokenKind::End || self.at("}") {
            return Err(self.unexpected("the name of a reward structure in double quotes"));
        }
        let inside = self.expression()?;
        self.expect("}")?;
        let (span, text) = (inside.span, self.text(inside.span));
        Ok(match (&inside.shape, text.parse()) {
            (_, Ok(position)) => Structure { choice: RewardChoice::Position(position), position: None, span },
            (Syntax::Name(name), _) if name.starts_with('"') => {
                Structure { choice: RewardChoice::Name(unescaped(name)), position: None, span }
            }
            _ => Structure { choice: RewardChoice::Name(text.into()), position: Some(inside), span },
        })
    }
}
