//! The `reward` clauses of states, actions and successors. They add up.

use std::collections::BTreeMap;
use std::ops::Range;

use super::expression::{Names, finite};
use super::lexer::{Kind, Lexer};
use crate::expression::Number;
use crate::formats::choice::SuccessorRewards;
use crate::formats::listing::Name;
use crate::text::{Diagnostic, limits, quoted};
use crate::uncertainty::Literal;

#[derive(Clone, Copy)]
pub(super) struct Rewards<'a> {
    pub names: Names<'a>,
    pub structures: &'a [String],
}

/// What one successor adds to its action's reward.
pub(super) struct Extra {
    position: usize,
    structure: usize,
    reward: Number,
    span: Range<usize>,
}

impl Rewards<'_> {
    /// Adds the clause of a state or an action, if there is one, to `sums`.
    pub fn add(&self, lexer: &mut Lexer, mut sums: Vec<Number>) -> Result<Vec<Number>, Diagnostic> {
        for (structure, reward, span) in self.clause(lexer, ",", "`reward time: 1, fuel: 2`")? {
            sums[structure] = finite(sums[structure] + reward, span)?;
        }
        Ok(sums)
    }

    /// Reads the clause of the successor at `position`, if there is one. A comma would start the next successor.
    pub fn extras(
        &self,
        lexer: &mut Lexer,
        position: usize,
    ) -> Result<impl Iterator<Item = Extra> + use<>, Diagnostic> {
        let entries = self.clause(lexer, "reward", "`reward time: 1 reward fuel: 2`")?;
        Ok(entries.into_iter().map(move |(structure, reward, span)| Extra { position, structure, reward, span }))
    }

    fn clause(
        &self,
        lexer: &mut Lexer,
        separator: &str,
        example: &str,
    ) -> Result<Vec<(usize, Number, Range<usize>)>, Diagnostic> {
        let (start, mut entries) = (lexer.token.start, Vec::<(usize, _, _)>::new());
        while lexer.eat(if entries.is_empty() { "reward" } else { separator }) {
            let is_named = lexer.token.is_name() && lexer.second().text == ":" && lexer.token.kind != Kind::Number;
            let structure = if is_named { self.structure(lexer)? } else { 0 };
            let reward = self.names.number(lexer)?;
            if entries.iter().any(|&(other, ..)| other == structure) {
                let mistake = Diagnostic::new(start..lexer.taken, "this gives one reward structure two rewards");
                return Err(mistake.suggest(format!("name the structures: {example}")));
            }
            entries.push((structure, reward, start..lexer.taken));
        }
        Ok(entries)
    }

    /// Reads `time:`.
    fn structure(&self, lexer: &mut Lexer) -> Result<usize, Diagnostic> {
        let Name { text, span } = lexer.name("a reward structure")?;
        lexer.take();
        self.structures.iter().position(|name| *name == text).ok_or_else(|| {
            Diagnostic::new(span, format!("there is no reward structure called {}", quoted(&text)))
                .suggest(format!("declare it: {}", quoted(&format!("rewards {text}"))))
                .did_you_mean(&text, self.structures)
        })
    }
}

/// The whole reward of each of `count` successors, in the structures where one adds to the action's `rewards`.
pub(super) fn by_successor(rewards: &[Number], extras: &[Extra], count: usize) -> Result<SuccessorRewards, Diagnostic> {
    let mut lists = BTreeMap::new();
    for Extra { position, structure, reward, span } in extras {
        limits::TABLE_BYTES.check(lists.len().saturating_mul(count * size_of::<f64>()), span.clone())?;
        let list = lists.entry(*structure).or_insert_with(|| vec![Literal::from(rewards[*structure]); count]);
        list[*position] = finite(rewards[*structure] + *reward, span.clone())?.into();
    }
    Ok(lists.into_iter().collect())
}
