//! The constants that a user can see and set.

use std::ops::Range;

use crate::expression::Type;

/// A constant that a model or a property file declares.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Constant {
    /// The name by which it can be given a value.
    pub name: String,
    /// The type of its values.
    pub kind: Type,
    /// Where its name is declared.
    pub file: usize,
    /// The bytes of its name in that file.
    pub span: Range<usize>,
    /// Its definition as written; `None` if it is left for the user to give.
    pub definition: Option<String>,
    /// The number that it stands for in a [`Loaded`](crate::formats::Loaded) model.
    pub value: Option<f64>,
}
