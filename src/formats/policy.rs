//! A policy that the user brings: a table of states and actions, or the JSON of an earlier result.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::listing::Name;
use super::{json, table};
use crate::model::{ChoiceId, Model};
use crate::text::mistakes::Mistakes;
use crate::text::{Diagnostic, quoted};

/// For each state, the choice that the text gives it, if any.
pub(crate) fn read(text: &str, model: &Model) -> Result<Vec<Option<ChoiceId>>, Vec<Diagnostic>> {
    let is_json = text.trim_start().starts_with('{');
    let entries = if is_json { json::policy(text) } else { table::policy(text) }?;
    if entries.is_empty() {
        return Err(Diagnostic::new(0..0, "the policy names no action").into());
    }
    let mut mistakes = Mistakes::default();
    let mut actions: FxHashMap<&str, (&Range<usize>, &Name)> = FxHashMap::default();
    for (state, action) in &entries {
        let (_, first) = *actions.entry(&state.text).or_insert((&state.span, action));
        if first.text != action.text {
            let message = format!("the state {} has the action {} already", quoted(&state.text), quoted(&first.text));
            mistakes.push(Diagnostic::new(action.span.clone(), message));
        }
    }
    let mut policy = vec![None; model.state_count()];
    for state in model.states() {
        let name = model.state_name(state);
        let Some((_, action)) = actions.remove(&*name).filter(|_| !mistakes.is_full()) else { continue };
        let known = model.action_names(state);
        policy[state] = model.choices(state).zip(&known).find(|(_, known)| **known == action.text).map(|(it, _)| it);
        if policy[state].is_none() {
            let message = format!("the state {} has no action {}", quoted(&name), quoted(&action.text));
            let some = known.iter().take(10).map(|name| quoted(name)).collect::<Vec<_>>().join(", ");
            let mistake = Diagnostic::new(action.span.clone(), message).suggest(format!("it has {some}"));
            mistakes.push(mistake.did_you_mean(&action.text, &known));
        }
    }
    for (state, _) in &entries {
        if let Some((span, _)) = actions.remove(&*state.text).filter(|_| !mistakes.is_full()) {
            let mistake = Diagnostic::new(span.clone(), format!("the model has no state {}", quoted(&state.text)));
            mistakes.push(mistake.did_you_mean(&state.text, model.states().map(|state| model.state_name(state))));
        }
    }
    mistakes.check().map(|()| policy)
}
