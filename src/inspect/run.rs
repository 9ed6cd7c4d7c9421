//! A run, and what can be asked of it at the step that is shown.

use super::clock::Clock;
use super::failure::{Failure, Place};
use super::recipe::{Question, Recipe};
use super::reports::{Detail, Frame, StateReport};
use super::schedule::StateSchedule;
use super::timeline::{Sample, Timeline};
use super::views::{PickRequest, TriedPick, ViewCache, Views};
use crate::formats::{self, Format, Source};
use crate::load::Loaded;
use crate::model::{Model, StateId};

/// A run, and all that it was made from.
pub struct Run {
    pub(super) recipe: Recipe,
    /// Without the question's uncertainty.
    pub(super) loaded: Loaded,
    pub(super) question: Question,
    /// The model, with the question's uncertainty.
    pub(super) asked_of: Model,
    pub(super) is_formula: bool,
    /// If the run is on a product with a memory, the model's state for each of its states.
    pub(super) origins: Option<Vec<StateId>>,
    pub(super) timeline: Timeline,
    pub(super) cache: ViewCache,
    pub(super) clock: Clock,
}

impl Run {
    /// Where the run stands.
    pub fn frame(&self) -> Frame {
        Frame::of(&self.timeline)
    }

    /// The result over the steps so far: at most about a thousand of them, evenly spread.
    pub fn trace(&self) -> Vec<Sample> {
        self.timeline.samples().collect()
    }

    /// Up to `count` states, from number `first` on.
    pub fn states(&self, first: usize, count: usize, detail: Detail) -> impl Iterator<Item = StateReport> {
        let answers = (detail == Detail::Environment).then(|| self.timeline.policy());
        let end = first.saturating_add(count).min(self.model().state_count());
        (first..end).map(|state| StateId(state as u32)).map(move |state| {
            let choice = (detail != Detail::Bounds).then(|| self.timeline.choice(state));
            StateReport::of(self.timeline.solver(), state, choice, answers)
        })
    }

    /// The whole policy of up to `count` states, from number `first` on. Empty unless the query is step-bounded.
    pub fn schedule(&self, first: usize, count: usize) -> Vec<StateSchedule> {
        let Some(schedule) = self.timeline.schedule() else { return Vec::new() };
        let states = self.model().states().skip(first).take(count);
        states.map(|state| StateSchedule::of(self.model(), schedule, state)).collect()
    }

    /// The names of a state's actions.
    pub fn actions(&self, state: u32) -> Result<Vec<String>, Failure> {
        Ok(self.model().action_names(self.timeline.state(state)?))
    }

    /// The names of the states and actions in the text of a policy, where the state has a choice.
    pub fn read_policy(&self, text: &str) -> Result<Vec<(String, String)>, Failure> {
        let choices = self.loaded.read_policy(text).map_err(|all| Failure::in_files(all, &[Source::new("", text)]))?;
        let (model, choices) = (&self.asked_of, choices.into_iter());
        let choices = choices.filter(|&choice| model.choices(model.state_of(choice)).len() > 1);
        Ok(choices.map(|choice| (model.state_name(model.state_of(choice)), model.action_name(choice))).collect())
    }

    /// A proved bound on what the agent's choices earn from every initial state.
    pub fn policy_earns(&self) -> f64 {
        self.timeline.policy().earns_initially()
    }

    /// The data behind the pictures.
    pub fn views(&self) -> Views<'_> {
        Views::new(&self.timeline, &self.cache)
    }

    /// The member of an action's set that is nearest to a point, and its worth. `None` if there is no point.
    pub fn try_pick(&self, request: PickRequest) -> Result<Option<TriedPick>, Failure> {
        self.views().try_pick(request, self.recipe.sources[self.loaded.model_file()].text())
    }

    /// Fails if no state has this number.
    pub fn state_name(&self, state: u32) -> Result<String, Failure> {
        Ok(self.model().state_name(self.timeline.state(state)?))
    }

    /// The number of the state with this name.
    pub fn find_state(&self, name: &str) -> Option<u32> {
        self.model().find_state(name).map(|state| state.0)
    }

    /// The state that is described at a UTF-16 index into a file's text, in the formats that list states.
    pub fn state_at(&self, file: usize, index: usize) -> Option<u32> {
        let Run { recipe, loaded, .. } = self;
        let text = recipe.sources[loaded.model_file()].text();
        let mut units = 0;
        let before = text.chars().take_while(|character| {
            units += character.len_utf16();
            units <= index
        });
        let state = loaded.state_at(before.map(char::len_utf8).sum());
        let state = state.filter(|_| file == loaded.model_file())?;
        let Some(origins) = &self.origins else { return Some(state.0) };
        origins.iter().position(|&origin| origin == state).map(|first| first as u32)
    }

    /// Where a state is described, in the formats that list states.
    pub fn place_of_state(&self, state: u32) -> Result<Option<Place>, Failure> {
        let state = self.timeline.state(state)?;
        let origin = self.origins.as_ref().map_or(state, |origins| origins[state]);
        let (file, span) = (self.loaded.model_file(), self.loaded.state_span(origin));
        Ok(span.map(|span| Place::of(Some(file), self.recipe.sources[file].text(), span)))
    }

    /// The model, with the question's uncertainty, as the text of a file.
    pub fn write_model(&self, format: Format) -> Result<String, Failure> {
        Ok(formats::write(&self.whole_model()?, format)?)
    }

    /// Like [`Self::write_model`], as the bytes of the file.
    pub fn write_model_bytes(&self, format: Format) -> Result<Vec<u8>, Failure> {
        Ok(formats::write_bytes(&self.whole_model()?, format)?)
    }

    fn whole_model(&self) -> Result<Model, Failure> {
        if self.loaded.stops_at_target() { self.recipe.whole_model(&self.question) } else { Ok(self.asked_of.clone()) }
    }

    pub(super) fn require_single_query(&self) -> Result<(), Failure> {
        let refusal = || Failure::new("this needs a single query, with no threshold, filter, nesting or memory");
        if self.is_formula { Err(refusal()) } else { Ok(()) }
    }

    fn model(&self) -> &Model {
        self.timeline.solver().model()
    }
}
