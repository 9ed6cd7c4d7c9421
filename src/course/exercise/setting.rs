//! The model and the query that an exercise is about.

use super::fields::Piece;
use super::solve::Situation;
use super::variation::{Variation, varied};
use crate::api::{Error, Input, Problem};
use crate::logic::evaluation::Lowered;
use crate::logic::property::Formula;
use crate::model::{ChoiceId, Model, StateId};
use crate::policy::Play;
use crate::text::{Diagnostic, quoted};
use crate::work::Progress;

/// A check solves many times over, and must not keep a student waiting.
const MAX_TRANSITIONS: usize = 20_000;

#[derive(Clone, Debug)]
pub(crate) struct Setting {
    pub model: Piece,
    /// The model without the uncertainty.
    pub opened: Problem,
    pub query: Piece,
    /// As `KIND:RADIUS`.
    pub uncertainty: Option<String>,
    pub state: Piece,
    /// Changes that a search tries out, each with its number.
    pub(super) variations: Vec<(Variation, f64)>,
}

impl Setting {
    /// Without a `state`, the question is about the first initial state.
    pub fn new(
        model: Piece,
        query: Piece,
        uncertainty: Option<String>,
        state: Option<Piece>,
    ) -> Result<Setting, Vec<Diagnostic>> {
        let opened = open(&model.text, &[])
            .map_err(|mistakes| mistakes.into_iter().map(|mistake| model.locate(mistake)).collect::<Vec<_>>())?;
        let initial = opened.model().state_name(opened.model().initial_states()[0]);
        let state = state.unwrap_or(Piece { text: initial, start: model.start });
        Ok(Setting { model, opened, query, uncertainty, state, variations: Vec::new() })
    }

    /// Whether the query and the state fit the model.
    pub fn check(&self) -> Result<(), Diagnostic> {
        self.problem().map(drop)
    }

    pub(super) fn formula(&self) -> Result<Formula, Diagnostic> {
        let opened = self.opened.with_uncertainty(self.uncertainty.as_deref());
        let opened = opened.map_err(|error| self.model.locate(diagnostics(error).swap_remove(0)))?;
        opened.operator_formula(&self.query.text).map_err(|error| self.query.locate(diagnostics(error).swap_remove(0)))
    }

    pub(super) fn problem(&self) -> Result<Situation, Diagnostic> {
        let mut formula = self.formula()?;
        let start = find_state(&formula.model, &self.state)?;
        if !self.variations.is_empty() {
            let varied = self.vary(&formula.model);
            formula.model = varied.ok_or_else(|| self.model.mistake("the model cannot be changed in that way"))?;
        }
        let (run, _) = formula.sole_operator(&[start]).map_err(|error| self.query.mistake(error.0))?;
        let Lowered { play: Play { model, query, .. }, origins, priorities, .. } = run;
        let state = if origins.is_some() { model.initial_states()[0] } else { start };
        Ok(Situation { model, query, state, name: formula.model.state_name(start), priorities })
    }

    fn vary(&self, model: &Model) -> Option<Model> {
        let model = varied(model, &self.variations)?;
        match &self.uncertainty {
            Some(uncertainty) => model.with_uncertainty(uncertainty.parse().ok()?).ok(),
            None => Some(model),
        }
    }
}

/// Never empty. Spans are offsets into the one text that is to blame.
fn diagnostics(error: Error) -> Vec<Diagnostic> {
    match error {
        Error::Text(mistakes) => mistakes.into_iter().map(|mistake| mistake.diagnostic).collect(),
        other => vec![Diagnostic::new(0..0, other.to_string())],
    }
}

/// Builds a model, and gives up as soon as it is too large. Spans are offsets into `text`.
pub(super) fn open(text: &str, constants: &[(String, String)]) -> Result<Problem, Vec<Diagnostic>> {
    let mut job = Input { constants: constants.to_vec(), ..Input::text(text) }.open();
    loop {
        let opened = job.step().transpose().map_err(diagnostics)?;
        let size = match (&opened, job.progress()) {
            (Some(opened), _) => opened.model().transition_count(),
            (None, Progress::Building { states, transitions, .. }) => states.max(transitions),
            _ => 0,
        };
        if size > MAX_TRANSITIONS {
            let message =
                format!("a figure or the model of an exercise can have at most {MAX_TRANSITIONS} transitions");
            return Err(vec![Diagnostic::new(0..0, message)]);
        }
        if let Some(opened) = opened {
            return Ok(opened);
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
