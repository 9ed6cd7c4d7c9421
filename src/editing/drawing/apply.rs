//! Carrying out a gesture, and keeping the query about the same state.

use super::gesture::{Change, Part};
use crate::editing::draft::{Draft, refusal};
use crate::editing::page::Page;
use crate::expression::{in_quotes, unescaped};
use crate::formats::Format;
use crate::text::{Diagnostic, composed, quoted};

impl Draft {
    /// The draft after a gesture, and the part that it made or changed. It is refused if it would leave a mistake.
    pub fn with_gesture(&self, part: Option<&Part>, change: &Change) -> Result<(Draft, Option<Part>), Diagnostic> {
        let page = self.sound_page()?;
        let (draft, touched) = match (part, change) {
            (_, Change::AddState) => {
                let name = page.fresh_state_name();
                (page.with_new_state(&name), Some(Part::of_state(&name)))
            }
            (Some(part), _) => page.changed(part, change)?,
            (None, _) => return Err(refusal("nothing is selected")),
        };
        draft.sound_page()?;
        Ok((draft, touched))
    }

    /// A model without states is a mistake to the reader, but every drawing begins with one.
    pub(super) fn sound_page(&self) -> Result<Page<'_>, Diagnostic> {
        if self.model()?.1 != Format::Rmdp {
            return self.page();
        }
        match self.page() {
            Ok(page) if page.written.states.is_empty() && page.lists().all(|list| list.entries.is_empty()) => Ok(page),
            page => self.load().and(page),
        }
    }

    /// A query for this draft, made of one for the draft `before`, in which a state had another name.
    pub fn query_after(&self, before: &Draft, query: &str, (old, new): (&Part, &Part)) -> Result<String, Diagnostic> {
        let mut query = query.to_owned();
        if old.state == new.state || before.load()?.formula(&query).is_err() {
            return Ok(query);
        }
        // The binder knows which words are states, so each place where it misses the old name is one.
        let loaded = self.load()?;
        while let Err(Diagnostic { span, .. }) = loaded.formula(&query) {
            if query.get(span.clone()).is_none_or(|written| unescaped(written) != old.state) {
                break;
            }
            if new.state == "init" || loaded.model().label(&new.state).is_some() {
                let name = quoted(&new.state);
                return Err(refusal(format!("the query names this state, and would take {name} for the label")));
            }
            query.replace_range(span, &in_quotes(&new.state));
        }
        Ok(query)
    }
}

impl Page<'_> {
    fn changed(&self, part: &Part, change: &Change) -> Result<(Draft, Option<Part>), Diagnostic> {
        let state = self.state(&part.state)?;
        let action = part.action.map(|position| self.action(&part.state, position)).transpose()?;
        let entry = |at: usize| action?.successors.entries.get(at);
        let entry =
            part.successor.map(|at| entry(at).ok_or_else(|| refusal("there is no such successor"))).transpose()?;
        let splices = match (change, action) {
            (Change::Connect(to), _) if self.state(to).is_ok() => return self.connected(part, to),
            (Change::Connect(to), _) => {
                let name = typed_name(to).unwrap_or_else(|_| self.fresh_state_name());
                return self.with_new_state(&name).page()?.connected(part, &name);
            }
            (Change::Rename(typed), None) => {
                let name = typed_name(typed)?;
                return Ok((self.spliced(self.state_renamed(state, &name)?), Some(Part::of_state(&name))));
            }
            (Change::Rename(typed), Some(action)) => vec![self.action_renamed(action, &typed_name(typed)?)],
            (Change::Delete, None) => return Ok((self.without_state(&part.state)?, None)),
            (Change::Delete, Some(action)) => {
                let stays = part.successor.filter(|_| action.successors.entries.len() > 1);
                let splices =
                    stays.map_or(vec![self.without_lines(&action.span)], |at| self.without_successor(action, at));
                let above = Part { action: stays.and(part.action), ..Part::of_state(&part.state) };
                return Ok((self.spliced(splices), Some(above)));
            }
            (Change::Start, _) => vec![self.started_at(&part.state)],
            (Change::Label(label, holds), _) => {
                return Ok((self.labelled(&part.state, &typed_name(label)?, *holds)?, Some(part.clone())));
            }
            (Change::Reward(structure, typed), _) => vec![self.rewarded((state, action, entry), *structure, typed)?],
            (Change::Masses { typed, spare }, Some(action)) => self.with_typed_masses(action, typed, *spare)?,
            (Change::Radius(typed), Some(action)) => vec![self.with_typed_radius(action, typed)?],
            (Change::Clause(typed), Some(action)) => vec![self.with_typed_clause(action, typed)?],
            (Change::Kind(kind), Some(action)) => self.with_kind(action, &self.set_of(part)?, kind)?,
            (Change::Drag(handle, to), Some(action)) => self.dragged(action, &self.set_of(part)?, *handle, to)?,
            _ => return Err(refusal("only an action has a set")),
        };
        Ok((self.spliced(splices), Some(part.clone())))
    }
}

fn typed_name(typed: &str) -> Result<String, Diagnostic> {
    Some(composed(typed.trim()).into_owned()).filter(|name| !name.is_empty()).ok_or_else(|| refusal("a name is needed"))
}
