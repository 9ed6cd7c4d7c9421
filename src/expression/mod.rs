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

use crate::text::Diagnostic;
pub(crate) use crate::text::mistakes::OnePerPlace as Mistakes;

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
