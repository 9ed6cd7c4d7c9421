//! A model as it is written.

pub(super) mod parser;
mod system;

pub(crate) use system::Synchronisation;
pub(super) use system::System;

use super::Constant;
use crate::expression::{Definition, Expression, Name, Span};
use crate::text::Diagnostic;

/// A model in the PRISM language, read but not yet built.
#[derive(Clone, Debug, Default)]
pub(crate) struct Program {
    pub(super) is_chain: bool,
    pub(super) definitions: Vec<Definition>,
    pub(super) globals: Vec<Declaration>,
    pub(super) modules: Vec<Module>,
    pub(super) rewards: Vec<RewardStructure>,
    pub(super) initial: Option<Expression>,
    pub(super) system: Option<System>,
    pub constants: Vec<Constant>,
}

impl Program {
    /// Reports every mistake of syntax. Names and types are checked by [`Build::new`](super::Build::new).
    pub fn parse(text: &str) -> Result<Program, Vec<Diagnostic>> {
        let (program, mistakes) = parser::parse(text);
        if mistakes.is_empty() { Ok(program) } else { Err(mistakes) }
    }
}

#[derive(Clone, Debug)]
pub(super) struct Declaration {
    pub name: Name,
    pub domain: Domain,
    pub initial: Option<Expression>,
}

#[derive(Clone, Debug)]
pub(super) enum Domain {
    Bool,
    Int,
    Range(Expression, Expression),
}

#[derive(Clone, Debug)]
pub(super) struct Module {
    pub name: Name,
    pub content: Content,
}

#[derive(Clone, Debug)]
pub(super) enum Content {
    Written(Body),
    Copied { original: Name, renaming: Vec<(Name, Name)> },
}

#[derive(Clone, Debug, Default)]
pub(super) struct Body {
    pub variables: Vec<Declaration>,
    pub commands: Vec<Command>,
    /// The length of its text.
    pub tokens: usize,
}

#[derive(Clone, Debug)]
pub(super) struct Command {
    pub span: Span,
    /// Empty for `[]`.
    pub action: String,
    pub guard: Expression,
    pub updates: Vec<Update>,
    pub updates_span: Span,
}

#[derive(Clone, Debug)]
pub(super) struct Update {
    /// No expression for a sure update, one for a probability, and two for an interval.
    pub probability: Vec<Expression>,
    pub assignments: Vec<(Name, Expression)>,
}

#[derive(Clone, Debug)]
pub(super) struct RewardStructure {
    pub name: Option<Name>,
    pub items: Vec<RewardItem>,
}

#[derive(Clone, Debug)]
pub(super) struct RewardItem {
    /// `None` for a state reward; an empty name for `[]`.
    pub action: Option<Name>,
    pub guard: Expression,
    pub value: Expression,
}
