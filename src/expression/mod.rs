//! Expressions, from text to value. Models, queries and property files share them.

mod arithmetic;
mod cursor;
mod field;
mod lexer;
mod name;
pub(crate) mod number;
mod rows;
mod scope;
mod syntax;
mod term;

use serde::Serialize;

pub(crate) use arithmetic::Rounding;
pub(crate) use cursor::{Cursor, is_name};
pub(crate) use field::{Field, Test};
pub(crate) use lexer::{Span, TokenKind};
pub(crate) use name::Name;
pub(crate) use number::Number;
pub(crate) use rows::row_warnings;
pub(crate) use scope::{Binder, Function, Renaming, Scope, given_value, no_value};
pub(crate) use syntax::{
    Arithmetic, Comparison, Definition, DefinitionKind, Expression, Extension, FUNCTIONS, Operator, Syntax, in_quotes,
    is_infix, unescaped, unquoted,
};
pub(crate) use term::Term;

use crate::text::{Diagnostic, limits};

/// The mistake is boxed so that a result fits in registers, which evaluation needs to be quick.
pub(crate) type Checked<T> = Result<T, Box<Diagnostic>>;

/// The type of a constant or an expression.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Type {
    /// True or false.
    Bool,
    /// An integer.
    Int,
    /// A real number.
    Double,
}

impl Type {
    fn keyword(self) -> &'static str {
        match self {
            Type::Bool => "bool",
            Type::Int => "int",
            Type::Double => "double",
        }
    }

    fn example(self) -> &'static str {
        match self {
            Type::Bool => "true",
            Type::Int => "2",
            Type::Double => "0.5",
        }
    }

    pub(crate) fn in_words(self) -> &'static str {
        match self {
            Type::Bool => "a condition (true or false)",
            Type::Int => "an integer",
            Type::Double => "a real number",
        }
    }
}

/// The first mistakes of a text, one for each place.
#[derive(Debug, Default)]
pub(crate) struct Mistakes(Vec<Diagnostic>);

impl Mistakes {
    pub fn push(&mut self, mistake: Diagnostic) {
        let is_known = |known: &Diagnostic| known.span == mistake.span || is_same_limit(known, &mistake);
        if !self.is_full() && !self.0.iter().any(is_known) {
            self.0.push(mistake);
        }
    }

    /// The value of `result`, or `None` once its mistake is noted.
    pub fn note<T>(&mut self, result: Checked<T>) -> Option<T> {
        result.map_err(|mistake| self.push(*mistake)).ok()
    }

    pub fn contains(&self, mistake: &Diagnostic) -> bool {
        self.0.contains(mistake)
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn is_full(&self) -> bool {
        self.0.len() >= limits::DIAGNOSTICS
    }

    /// In the order of the text.
    pub fn into_vec(mut self) -> Vec<Diagnostic> {
        self.0.sort_by_key(|mistake| mistake.span.start);
        self.0
    }

    /// `value`, if there was no mistake.
    pub fn or<T>(self, value: T) -> Result<T, Vec<Diagnostic>> {
        if self.is_empty() { Ok(value) } else { Err(self.into_vec()) }
    }
}

/// Once the expressions are too large, every later one is, which is worth saying only once.
fn is_same_limit(a: &Diagnostic, b: &Diagnostic) -> bool {
    a.message == b.message && a.message == limits::EXPANSION.refusal(0..0).message
}
