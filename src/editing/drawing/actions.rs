//! Drawing arrows, and naming actions.

use super::gesture::Part;
use super::states::fresh_name;
use crate::editing::draft::{Draft, refusal};
use crate::editing::page::{Page, Splice};
use crate::formats::rmdp::written::{Action, State};
use crate::text::{Diagnostic, quoted};

impl Page<'_> {
    pub(super) fn connected(&self, from: &Part, to: &str) -> Result<(Draft, Option<Part>), Diagnostic> {
        let (state, _) = (self.state(&from.state)?, self.state(to)?);
        // A state of a chain has one action, which all its arrows belong to.
        let only = (self.written.is_chain && !state.actions.is_empty()).then_some(0);
        let Some(position) = from.action.or(only) else {
            let made = Part { action: Some(state.actions.len()), ..from.clone() };
            return Ok((self.spliced(vec![self.with_action(state, to)]), Some(made)));
        };
        let action = self.action(&from.state, position)?;
        let entries = &action.successors.entries;
        if action.successors.position(to).is_some() {
            return Err(refusal(format!("this action leads to {} already", quoted(to))));
        }
        let splices = match from.successor.map(|at| &entries[at].name) {
            Some(old) => {
                let mentions = action.constraints().iter().flat_map(|constraint| &constraint.successors);
                let own = mentions.filter(|word| word.text == old.text).chain([old]);
                own.map(|word| (word.span.clone(), self.spelt(to))).collect()
            }
            None => self.with_successor(action, to),
        };
        let successor = from.successor.or(Some(entries.len()));
        Ok((self.spliced(splices), Some(Part { state: from.state.clone(), action: Some(position), successor })))
    }

    fn with_action(&self, state: &State, to: &str) -> Splice {
        let names = || state.actions.iter().filter_map(|action| action.name.as_ref());
        let name = fresh_name('a', |name| names().any(|own| own.text == name));
        let name = if self.written.is_chain { String::new() } else { name + " " };
        let model = state.actions.last().or_else(|| self.written.states.iter().find_map(|other| other.actions.first()));
        let deeper = || format!("{}  ", self.indent(state.span.start));
        let indent = model.map_or_else(deeper, |action| self.indent(action.span.start).to_owned());
        let end = state.actions.last().map_or(state.span.end, |action| action.span.end);
        self.below(end, &format!("{indent}{name}-> {}", self.spelt(to)))
    }

    pub(super) fn action_renamed(&self, action: &Action, name: &str) -> Splice {
        match &action.name {
            Some(old) if old.text == name => (old.span.clone(), self.at(&old.span).to_owned()),
            Some(old) => (old.span.clone(), self.spelt(name)),
            None => (action.span.start..action.span.start, self.spelt(name) + " "),
        }
    }
}
