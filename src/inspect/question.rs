//! Constants and a question, as JavaScript gives them.

use std::collections::BTreeMap;

use serde::Deserialize;

use crate::api::Request;
use crate::solver::Algorithm;

/// Values for constants, by name. They fill in undefined constants, and replace the definitions of others.
#[derive(Clone, Default, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct Constants(
    #[cfg_attr(target_arch = "wasm32", tsify(type = "Record<string, string | number | boolean>"))]
    BTreeMap<String, Given>,
);

#[derive(Clone, Deserialize)]
#[serde(untagged)]
enum Given {
    Text(String),
    Number(f64),
    Truth(bool),
}

impl From<Constants> for Vec<(String, String)> {
    fn from(constants: Constants) -> Self {
        let text = |value| match value {
            Given::Text(text) => text,
            Given::Number(number) => number.to_string(),
            Given::Truth(truth) => truth.to_string(),
        };
        constants.0.into_iter().map(|(name, value)| (name, text(value))).collect()
    }
}

/// What to solve for, and how. The defaults are the command line's.
#[derive(Clone, Default, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "camelCase")]
pub struct Question {
    query: String,
    /// `KIND:RADIUS`, put around every exact distribution.
    #[cfg_attr(target_arch = "wasm32", tsify(optional))]
    pub(super) uncertainty: Option<String>,
    #[cfg_attr(target_arch = "wasm32", tsify(optional))]
    algorithm: Option<Algorithm>,
    /// The largest gap allowed between the bounds.
    #[cfg_attr(target_arch = "wasm32", tsify(optional))]
    epsilon: Option<f64>,
    /// Whether the gap is measured as a share of the value.
    #[cfg_attr(target_arch = "wasm32", tsify(optional))]
    relative: Option<bool>,
    /// Whether every state must be precise, or only the initial ones.
    #[cfg_attr(target_arch = "wasm32", tsify(optional))]
    all_states: Option<bool>,
    #[cfg_attr(target_arch = "wasm32", tsify(optional))]
    max_iterations: Option<u32>,
    /// False leaves end components alone: the bounds stay true, but can stick.
    #[cfg_attr(target_arch = "wasm32", tsify(optional))]
    treat_end_components: Option<bool>,
    /// In a session: whether a formula is only checked, and its run only lets the model be drawn.
    #[cfg_attr(target_arch = "wasm32", tsify(optional))]
    pub(super) model_only: Option<bool>,
}

impl Question {
    pub(super) fn request(&self) -> Request {
        self.over(Request::new(&self.query))
    }

    /// What it leaves open is taken from `usual`.
    pub(super) fn over(&self, usual: Request) -> Request {
        Request {
            algorithm: self.algorithm.unwrap_or(usual.algorithm),
            epsilon: self.epsilon.unwrap_or(usual.epsilon),
            relative: self.relative.unwrap_or(usual.relative),
            all_states: self.all_states.unwrap_or(usual.all_states),
            max_iterations: self.max_iterations.map(u64::from),
            treat_end_components: self.treat_end_components.unwrap_or(usual.treat_end_components),
            ..usual
        }
    }
}
