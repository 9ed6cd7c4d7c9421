//! The exports that draw a model.

use tsify::{Ts, Tsify};
use wasm_bindgen::prelude::*;

use crate::inspect::{self, DrawnModel, DrawnSet, Failure, Gesture, ModelText, Part, Redrawn};

/// The model as it is written. Only for `.rmdp`, which here may have no state yet.
#[wasm_bindgen(js_name = drawnModel)]
pub fn drawn_model(text: Ts<ModelText>) -> Result<Ts<DrawnModel>, Failure> {
    Ok(inspect::drawn_model(text.to_rust()?)?.into_ts()?)
}

/// The set of an action with two or three successors, and where it can be gripped.
#[wasm_bindgen(js_name = drawnSet)]
pub fn drawn_set(text: Ts<ModelText>, action: Ts<Part>) -> Result<Option<Ts<DrawnSet>>, Failure> {
    Ok(inspect::drawn_set(text.to_rust()?, &action.to_rust()?).map(|set| set.into_ts()).transpose()?)
}

/// Carries out a gesture. It is refused if the model would then have a mistake.
#[wasm_bindgen]
pub fn draw(text: Ts<ModelText>, gesture: Ts<Gesture>) -> Result<Ts<Redrawn>, Failure> {
    Ok(inspect::draw(text.to_rust()?, gesture.to_rust()?)?.into_ts()?)
}
