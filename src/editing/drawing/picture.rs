//! A model as it is written, for the picture that it is drawn in.

use serde::Serialize;

use super::kinds::clause_span;
use crate::editing::draft::{Draft, refusal};
use crate::editing::page::Page;
use crate::formats::rmdp::written::{Action, Entry, List, Rewards, Set, State};
use crate::text::Diagnostic;
use crate::text::limits::grouped;

/// More states and arrows than this cannot be told apart on a screen, or moved at the pace of a hand.
const MAX_PARTS: usize = 800;

/// The states, actions and successors of a text, in its order and in its words.
#[derive(Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "camelCase")]
pub struct DrawnModel {
    states: Vec<DrawnState>,
    labels: Vec<String>,
    /// The names of the reward structures. Each part has a reward for each, which is empty if none is written.
    structures: Vec<String>,
    is_chain: bool,
}

#[derive(Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "camelCase")]
struct DrawnState {
    name: String,
    is_initial: bool,
    labels: Vec<String>,
    rewards: Vec<String>,
    actions: Vec<DrawnAction>,
}

#[derive(Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
struct DrawnAction {
    /// Empty if it has none.
    name: String,
    rewards: Vec<String>,
    successors: Vec<DrawnSuccessor>,
    /// As for [`super::gesture::Change::Kind`].
    kind: String,
    radius: Option<String>,
    /// The corners, weights, costs or constraints.
    clause: Option<String>,
}

#[derive(Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
struct DrawnSuccessor {
    state: String,
    /// A probability, an interval, or nothing.
    mass: String,
    rewards: Vec<String>,
}

impl Draft {
    /// Fails with the reason why the model cannot be drawn on.
    pub fn drawn(&self) -> Result<DrawnModel, Diagnostic> {
        let page = self.sound_page()?;
        let written = &page.written;
        let arrows = written.states.iter().flat_map(|state| &state.actions).map(|it| it.successors.entries.len());
        let parts = written.states.len() + arrows.sum::<usize>();
        if parts > MAX_PARTS {
            let (parts, most) = (grouped(parts), grouped(MAX_PARTS));
            return Err(refusal(format!("the model has {parts} states and arrows, and a drawing holds {most}")));
        }
        Ok(DrawnModel {
            states: written.states.iter().map(|state| page.drawn_state(state)).collect(),
            labels: written.labels.iter().map(|(name, _)| name.text.clone()).collect(),
            structures: if written.structures.is_empty() { vec![String::new()] } else { written.structures.clone() },
            is_chain: written.is_chain,
        })
    }
}

impl Page<'_> {
    fn drawn_state(&self, state: &State) -> DrawnState {
        let (name, written) = (&state.name.text, &self.written);
        let is_in = |list: &List| list.position(name).is_some();
        DrawnState {
            name: name.clone(),
            is_initial: written.initial.as_ref().map_or(written.states[0].name.text == *name, is_in),
            labels: written.labels.iter().filter(|(_, list)| is_in(list)).map(|(it, _)| it.text.clone()).collect(),
            rewards: self.drawn_rewards(&state.rewards),
            actions: state.actions.iter().map(|action| self.drawn_action(action)).collect(),
        }
    }

    fn drawn_action(&self, action: &Action) -> DrawnAction {
        let entries = &action.successors.entries;
        let (kind, radius) = match &action.set {
            Set::Plain if entries.iter().any(|entry| entry.mass.len() == 2) => ("intervals", None),
            Set::Plain => ("exact", None),
            Set::Within { kind, radius, .. } => (&*kind.text, Some(self.at(&radius.span).to_owned())),
            Set::Vertices(_) => ("vertices", None),
            Set::Where(_) => ("where", None),
        };
        let successor = |entry: &Entry| DrawnSuccessor {
            state: entry.name.text.clone(),
            mass: self.mass(entry),
            rewards: self.drawn_rewards(&entry.rewards),
        };
        let items = action.rows().iter().map(|row| &row.span).chain(action.constraints().iter().map(|it| &it.span));
        DrawnAction {
            name: action.name.as_ref().map(|name| name.text.clone()).unwrap_or_default(),
            rewards: self.drawn_rewards(&action.rewards),
            successors: entries.iter().map(successor).collect(),
            kind: kind.to_ascii_lowercase(),
            radius,
            clause: clause_span(action).map(|_| items.map(|span| self.at(span)).collect::<Vec<_>>().join(", ")),
        }
    }

    fn drawn_rewards(&self, rewards: &Rewards) -> Vec<String> {
        self.by_structure(rewards).iter().map(|amount| amount.map_or("", |it| self.at(&it.span)).to_owned()).collect()
    }
}
