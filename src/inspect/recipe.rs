//! What a run is made from: files, constants and a question.

use std::collections::BTreeMap;

use serde::Deserialize;

use super::Failure;
use super::clock::Slice;
use crate::formats::Source;
use crate::load::{Loaded, Loader, Posed};
use crate::model::Model;
use crate::query::Precision;
use crate::solver::{Algorithm, Options};
use crate::uncertainty::Uncertainty;

/// A few milliseconds of building.
const BUILD_WORK: usize = 10_000;
/// No picture shows the whole of a model with more states, and building this many twice takes no time.
const STATES_BUILT_WHOLE: usize = 50_000;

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
    uncertainty: Option<String>,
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
}

impl Question {
    pub(super) fn uncertainty(&self) -> Result<Option<Uncertainty>, Failure> {
        Ok(self.uncertainty.as_deref().map(str::parse).transpose()?)
    }

    pub(super) fn options(&self) -> Result<Options, Failure> {
        let default = Options::default();
        let epsilon = self.epsilon.unwrap_or(default.precision.epsilon);
        if !(epsilon.is_finite() && epsilon > 0.0) {
            return Err(Failure::new(format!("the precision must be a positive number, not {epsilon}")));
        }
        Ok(Options {
            algorithm: self.algorithm.unwrap_or(default.algorithm),
            precision: Precision {
                epsilon,
                relative: self.relative.unwrap_or(default.precision.relative),
                all_states: self.all_states.unwrap_or(default.precision.all_states),
            },
            max_iterations: self.max_iterations.map(u64::from),
            treat_end_components: self.treat_end_components.unwrap_or(default.treat_end_components),
            ..default
        })
    }

    /// Like [`Self::put_to`] with the question's own uncertainty, whose radius keeps its fraction.
    pub(super) fn put_exactly_to(&self, loaded: &Loaded) -> Result<(Model, crate::load::Question), Failure> {
        match self.uncertainty.as_deref() {
            Some(around) => self.put_to(&loaded.with_written_uncertainty(&around.parse()?)?, None),
            None => self.put_to(loaded, None),
        }
    }

    /// Like [`Self::put_to`] with the question's own uncertainty, for any property.
    pub(super) fn pose(&self, loaded: &Loaded) -> Result<(Model, Posed), Failure> {
        let loaded = widened(loaded, self.uncertainty()?)?;
        let posed = loaded.pose(&self.query).map_err(|mistake| Failure::in_query(mistake, &self.query))?;
        Ok((loaded.model().clone(), posed))
    }

    /// Puts the query to a model, with `uncertainty` around its exact distributions.
    pub(super) fn put_to(
        &self,
        loaded: &Loaded,
        uncertainty: Option<Uncertainty>,
    ) -> Result<(Model, crate::load::Question), Failure> {
        let loaded = widened(loaded, uncertainty)?;
        let asked = loaded.query(&self.query).map_err(|mistake| Failure::in_query(mistake, &self.query))?;
        Ok((loaded.model().clone(), asked))
    }
}

fn widened(loaded: &Loaded, uncertainty: Option<Uncertainty>) -> Result<Loaded, Failure> {
    Ok(uncertainty.map_or_else(|| Ok(loaded.clone()), |around| loaded.with_uncertainty(around))?)
}

/// Files, and values for their constants. Cloning is cheap.
#[derive(Clone, Default)]
pub(super) struct Recipe {
    pub sources: Vec<Source>,
    pub constants: Vec<(String, String)>,
}

impl Recipe {
    pub fn start(&self) -> Result<Build, Failure> {
        Ok(Build { loader: Some(self.loader()?), recipe: self.clone(), query: None, states: 0, share: None })
    }

    fn loader(&self) -> Result<Loader, Failure> {
        Loader::new(&self.sources, &self.constants).map_err(|all| Failure::in_files(all, &self.sources))
    }

    /// The whole model, with the question's uncertainty, in one go.
    pub fn whole_model(&self, question: &Question) -> Result<Model, Failure> {
        let loaded = self.loader()?.finish().map_err(|all| Failure::in_files(all, &self.sources))?;
        Ok(widened(&loaded, question.uncertainty()?)?.model().clone())
    }
}

/// A model that is being built.
pub(super) struct Build {
    loader: Option<Loader>,
    recipe: Recipe,
    /// If the model proves large, it is built again, up to this query's target. Empty for its first property.
    pub query: Option<String>,
    /// Those found so far.
    pub states: usize,
    pub share: Option<f64>,
}

impl Build {
    /// Gives the model once it is built.
    pub fn advance(&mut self, slice: Slice) -> Result<Option<Loaded>, Failure> {
        let placed = |mistakes| Failure::in_files(mistakes, &self.recipe.sources);
        let mut loader = self.loader.take().ok_or_else(|| Failure::new("the build has ended"))?;
        loop {
            let progress = loader.advance(BUILD_WORK).map_err(placed)?;
            (self.states, self.share) = (progress.states, progress.share);
            if progress.is_done {
                return loader.finish().map(Some).map_err(placed);
            }
            let is_large_search = progress.states > STATES_BUILT_WHOLE && progress.share.is_none();
            if let Some(query) = self.query.take_if(|_| is_large_search) {
                let first = loader.properties().first().map(|(_, text)| *text).filter(|_| query.trim().is_empty());
                let mut shorter = self.recipe.loader()?;
                if shorter.stop_at_target(first.unwrap_or(&query)) {
                    loader = shorter;
                }
            }
            if slice.is_over() {
                self.loader = Some(loader);
                return Ok(None);
            }
        }
    }
}
