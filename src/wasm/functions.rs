//! The exports that keep no state.

use tsify::{Ts, Tsify};
use wasm_bindgen::prelude::*;

use super::now;
use crate::inspect::{self, ActionNumber, DecodedFile, Edit, Failure, ModelText, Solution, Task};
use crate::logic::property::QueryForm;

/// Builds a model and solves a query. It blocks until then, so call it in a worker if the model is large.
#[wasm_bindgen]
pub fn solve(task: Ts<Task>) -> Result<Ts<Solution>, Failure> {
    Ok(inspect::solve(task.to_rust()?, now)?.into_ts()?)
}

/// Like `solve`, with all that the command line can ask: several queries, ranges, Q-values. Gives its JSON, parsed.
#[wasm_bindgen(unchecked_return_type = "any")]
pub fn answer(task: Ts<Task>) -> Result<JsValue, JsValue> {
    js_sys::JSON::parse(&inspect::answer(task.to_rust().map_err(Failure::from)?)?)
}

/// Refuses a file that is too large, before it is read into memory.
#[wasm_bindgen(js_name = checkFileSize)]
pub fn check_file_size(bytes: f64) -> Result<(), Failure> {
    inspect::check_file_size(bytes)
}

/// Turns a file's bytes into text, whether they are UTF-8, UTF-16 or Windows-1252. UMB becomes a data URL.
#[wasm_bindgen(js_name = decodeFile)]
pub fn decode_file(name: String, bytes: Vec<u8>) -> Result<Ts<DecodedFile>, Failure> {
    Ok(inspect::decode_file(name, bytes)?.into_ts()?)
}

/// Splits a query into its parts.
#[wasm_bindgen(js_name = parseQuery)]
pub fn parse_query(text: &str) -> Result<Ts<QueryForm>, Failure> {
    Ok(inspect::parse_query(text)?.into_ts()?)
}

/// The text of the query with these parts.
#[wasm_bindgen(js_name = writeQuery)]
pub fn write_query(form: Ts<QueryForm>) -> Result<String, Failure> {
    Ok(form.to_rust()?.to_string())
}

/// The text of each file after a change that is asked for in a picture.
#[wasm_bindgen(js_name = editModel)]
pub fn edit_model(text: Ts<ModelText>, edit: Ts<Edit>) -> Result<Vec<String>, Failure> {
    inspect::edit_model(text.to_rust()?, edit.to_rust()?)
}

/// The numbers of the action at a position among those of a state, in the order of the text. Only for `.rmdp`.
#[wasm_bindgen(js_name = actionNumbers)]
pub fn action_numbers(text: Ts<ModelText>, state: &str, action: usize) -> Result<Vec<Ts<ActionNumber>>, Failure> {
    let numbers = inspect::action_numbers(text.to_rust()?, state, action)?;
    Ok(numbers.iter().map(Tsify::into_ts).collect::<Result<_, _>>()?)
}
