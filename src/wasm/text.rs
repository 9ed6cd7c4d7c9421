//! The exports that read a small text as the command line does, so that JavaScript needs no parser of its own.

use serde::Serialize;
use tsify::{Ts, Tsify};
use wasm_bindgen::prelude::*;

use crate::expression::Number;
use crate::formats::example::Example;
use crate::inspect::Failure;
use crate::text::Cleaned;

/// A number that the user typed.
#[derive(Serialize, Tsify)]
#[serde(rename_all = "camelCase")]
pub struct TypedNumber {
    /// The nearest double.
    value: f64,
    /// Whether `value`, written out, is the very number that was typed: true for `0.1` and `1/4`, false for `1/3`.
    is_exact: bool,
}

/// Reads `3`, `-0.25`, `1e-3` or `1/3`. Give the solver the text, which it takes exactly, and not this value.
#[wasm_bindgen(js_name = readNumber)]
pub fn read_number(text: &str) -> Result<Ts<TypedNumber>, Failure> {
    let number: Number = Cleaned::new(text).text().parse()?;
    let is_exact = number.to_string().parse() == Ok(number);
    Ok(TypedNumber { value: number.to_f64(), is_exact }.into_ts()?)
}

/// The opening comments of an example, and the model after them.
#[wasm_bindgen(js_name = readExample)]
pub fn read_example(text: &str) -> Result<Ts<Example>, Failure> {
    Ok(Example::read(text).into_ts()?)
}
