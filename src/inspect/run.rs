//! A run, and what can be asked of it at the step that is shown.

use super::asking::Asking;
use super::clock::Clock;
use super::failure::{Failure, Place};
use super::reports::{Detail, Frame, StateReport};
use super::schedule::StateSchedule;
use super::table::TableChoices;
use super::timeline::{Sample, Timeline};
use super::views::{PickRequest, TriedPick, ViewCache, Views};
use crate::load::Loaded;
use crate::model::{Action, Model, StateId};

/// A run, and all that it was made from.
pub struct Run {
    pub(super) asking: Asking,
    pub(super) table: TableChoices,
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
            let won = self.asking.product().and_then(|product| product.winning_move(state, self.model()));
            let action = (detail != Detail::Bounds)
                .then(|| won.map_or_else(|| self.timeline.action(state), |it| Action::Sure(it.0)));
            let answers = answers.map(|policy| {
                move |choice| {
                    won.map_or_else(|| policy.distribution(choice), |it| &it.1[self.model().transitions(choice)])
                }
            });
            StateReport::of(
                self.model(),
                state,
                (self.timeline.solver().state_bounds(state), None),
                action.as_ref(),
                answers,
            )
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

    /// A proved bound on what the agent's choices earn from every initial state.
    pub fn policy_earns(&self) -> f64 {
        self.timeline.policy().earns_initially()
    }

    /// The data behind the pictures.
    pub fn views(&self) -> Views<'_> {
        Views::new(&self.timeline, &self.cache, self.asking.product())
    }

    /// The member of an action's set that is nearest to a point, and its worth. `None` if there is no point.
    pub fn try_pick(&self, request: PickRequest) -> Result<Option<TriedPick>, Failure> {
        self.views().try_pick(request, self.model_text())
    }

    /// Fails if no state has this number.
    pub fn state_name(&self, state: u32) -> Result<String, Failure> {
        Ok(self.model().state_name(self.timeline.state(state)?))
    }

    /// The number of the state with this name. In a product, a name without a memory finds the first that has it.
    pub fn find_state(&self, name: &str) -> Option<u32> {
        let in_product = || self.first_state_of(self.origins().and(self.loaded().model().find_state(name))?);
        self.model().find_state(name).map(|state| state.0).or_else(in_product)
    }

    /// The state that is described at a UTF-16 index into a file's text, in the formats that list states.
    pub fn state_at(&self, file: usize, index: usize) -> Option<u32> {
        let (loaded, text) = (self.loaded(), self.model_text());
        let mut units = 0;
        let before = text.chars().take_while(|character| {
            units += character.len_utf16();
            units <= index
        });
        let state = loaded.state_at(before.map(char::len_utf8).sum());
        self.first_state_of(state.filter(|_| file == loaded.model_file())?)
    }

    /// The run's first state that stands for one of the model.
    fn first_state_of(&self, state: StateId) -> Option<u32> {
        let Some(origins) = self.origins() else { return Some(state.0) };
        origins.iter().position(|&origin| origin == state).map(|first| first as u32)
    }

    /// Where a state is described, in the formats that list states.
    pub fn place_of_state(&self, state: u32) -> Result<Option<Place>, Failure> {
        let state = self.timeline.state(state)?;
        let origin = self.origins().map_or(state, |origins| origins[state]);
        let (file, span) = (self.loaded().model_file(), self.loaded().state_span(origin));
        Ok(span.map(|span| Place::of(Some(file), self.model_text(), span)))
    }

    fn loaded(&self) -> &Loaded {
        &self.asking.problem.loaded
    }

    fn model_text(&self) -> &str {
        self.asking.problem.files()[self.loaded().model_file()].text()
    }

    /// If the run is on a product with a memory, the model's state for each of its states.
    fn origins(&self) -> Option<&[StateId]> {
        self.asking.run.as_ref()?.origins.as_deref()
    }

    fn model(&self) -> &Model {
        self.timeline.solver().model()
    }
}
