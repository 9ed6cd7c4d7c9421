//! The model and the query that an exercise is about.

use super::fields::Piece;
use super::solve::Problem;
use crate::formats::Source;
use crate::load::{Loaded, Loader};
use crate::model::{ChoiceId, Model, StateId};
use crate::text::{Diagnostic, quoted};
use crate::uncertainty::Uncertainty;

/// A check solves many times over, and must not keep a student waiting.
const MAX_TRANSITIONS: usize = 20_000;

#[derive(Clone, Debug)]
pub(crate) struct Setting {
    pub model: Piece,
    /// The model without the uncertainty.
    pub loaded: Loaded,
    pub query: Piece,
    pub uncertainty: Option<Uncertainty>,
    pub state: Piece,
}

impl Setting {
    /// Without a `state`, the question is about the first initial state.
    pub fn new(
        model: Piece,
        query: Piece,
        uncertainty: Option<Uncertainty>,
        state: Option<Piece>,
    ) -> Result<Setting, Vec<Diagnostic>> {
        let loaded = load(&model.text, &[])
            .map_err(|mistakes| mistakes.into_iter().map(|mistake| model.locate(mistake)).collect::<Vec<_>>())?;
        let initial = loaded.model().state_name(loaded.model().initial_states()[0]);
        let state = state.unwrap_or(Piece { text: initial, start: model.start });
        Ok(Setting { model, loaded, query, uncertainty, state })
    }

    /// Whether the query and the state fit the model.
    pub fn check(&self) -> Result<(), Diagnostic> {
        self.problem().map(drop)
    }

    pub(super) fn problem(&self) -> Result<Problem, Diagnostic> {
        let loaded = match self.uncertainty {
            Some(uncertainty) => (self.loaded.with_uncertainty(uncertainty))
                .map_err(|error| self.model.locate(Diagnostic::new(0..0, error.to_string())))?,
            None => self.loaded.clone(),
        };
        let query = loaded.query(&self.query.text).map_err(|mistake| self.query.locate(mistake))?.query;
        Ok(Problem { state: find_state(loaded.model(), &self.state)?, model: loaded.model().clone(), query })
    }
}

/// Builds a model, and gives up as soon as it is too large. Spans are offsets into `text`.
pub(super) fn load(text: &str, constants: &[(String, String)]) -> Result<Loaded, Vec<Diagnostic>> {
    let mut loader = Loader::new(&[Source::new("", text)], constants)?;
    loop {
        let progress = loader.advance(MAX_TRANSITIONS / 10)?;
        if progress.transitions.max(progress.states) > MAX_TRANSITIONS {
            let message =
                format!("a figure or the model of an exercise can have at most {MAX_TRANSITIONS} transitions");
            return Err(vec![Diagnostic::new(0..0, message)]);
        }
        if progress.is_done {
            return loader.finish();
        }
    }
}

pub(super) fn find_state(model: &Model, name: &Piece) -> Result<StateId, Diagnostic> {
    model.find_state(&name.text).ok_or_else(|| {
        let names = model.states().map(|state| model.state_name(state));
        let example = format!("states have names such as {}", quoted(&model.state_name(model.initial_states()[0])));
        let mistake = name.mistake(format!("the model has no state {}", quoted(&name.text)));
        mistake.suggest(example).did_you_mean(&name.text, names)
    })
}

pub(super) fn find_choice(model: &Model, state: StateId, name: &Piece) -> Result<ChoiceId, Diagnostic> {
    model.choices(state).find(|&choice| model.action_name(choice) == name.text).ok_or_else(|| {
        let message = format!("state {} has no action {}", quoted(&model.state_name(state)), quoted(&name.text));
        name.mistake(message).did_you_mean(&name.text, model.action_names(state))
    })
}
