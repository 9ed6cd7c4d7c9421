//! From the rows of a policy's file to its rules.

use rustc_hash::FxHashMap;

use super::exported::{Order, translate};
use super::memory::{ENDED_MEMORIES, MEMORY_MARK};
use super::rules::{Action, Policy, Probability, Rule};
use crate::formats::exported::Exporter;
use crate::formats::{PolicyFile, PolicyRow, state_name};
use crate::model::{ChoiceId, Model, StateId, StateNames};
use crate::sorting::CompactSort;
use crate::text::mistakes::Mistakes;
use crate::text::{Diagnostic, quoted};
use crate::uncertainty::SUM_TOLERANCE;

/// A row whose names are those of the model.
struct Entry<'a> {
    state: StateId,
    memory: Option<&'a str>,
    choice: ChoiceId,
    row: &'a PolicyRow<'a>,
}

impl Entry<'_> {
    /// The state, the memory, and the least and the most steps left.
    fn situation(&self) -> ((StateId, Option<&str>), (u64, u64)) {
        ((self.state, self.memory), self.row.steps_left.clone().map_or((0, u64::MAX), |steps| steps.into_inner()))
    }

    fn mistake(&self, cause: String) -> Diagnostic {
        Diagnostic::new(self.row.action.span.clone(), format!("the state {} {cause}", quoted(&self.row.state.text)))
    }
}

impl Policy {
    /// Reads a policy's table, any result that rmdp has written with a policy, or a policy that Storm or PRISM has
    /// exported. Also gives sentences on what was passed over. Spans are offsets into `text`.
    pub fn read(text: &str, model: &Model) -> Result<(Policy, Vec<String>), Vec<Diagnostic>> {
        let is_listed = !matches!(model.state_names(), StateNames::Valuations(_));
        Policy::read_in_order(text, model, if is_listed { Order::Listed } else { Order::Unknown })
    }

    /// Like [`Self::read`], for a model of which it is known where its `order` comes from.
    pub(crate) fn read_in_order(
        text: &str,
        model: &Model,
        order: Order,
    ) -> Result<(Policy, Vec<String>), Vec<Diagnostic>> {
        let PolicyFile { rows, warnings } = match Exporter::of(text) {
            Some(exporter) => translate(&exporter.read(text)?, model, order)?,
            None => PolicyFile::read(text)?,
        };
        let (states, mut mistakes) = (find_states(&rows, model), Mistakes::default());
        let mut entries = Vec::with_capacity(rows.len());
        for row in &rows {
            entries.extend(mistakes.note(entry(row, &states, model)).flatten());
            if mistakes.is_full() {
                break;
            }
        }
        mistakes.check()?;
        entries.compact_sort_by(|a, b| a.situation().cmp(&b.situation()));
        for pair in entries.windows(2) {
            let [(place, steps), (next_place, next_steps)] = [&pair[0], &pair[1]].map(Entry::situation);
            if place == next_place && steps != next_steps && next_steps.0 <= steps.1 {
                mistakes.push(pair[1].mistake(format!("has a rule for {} steps left already", next_steps.0.max(1))));
            }
        }
        let rules = entries.chunk_by(|a, b| a.situation() == b.situation()).filter_map(|alike| {
            let Entry { state, memory, row, .. } = alike[0];
            let action = mistakes.note(action(alike))?;
            Some(Rule { state, memory: memory.map(Into::into), steps_left: row.steps_left.clone(), action })
        });
        let policy = Policy::new(model, rules.collect());
        mistakes.check().map(|()| (policy, warnings))
    }
}

/// A name as a state's, then as each `state | memory` that it can be, which is how results name a product's states.
fn readings(name: &str) -> impl Iterator<Item = (&str, Option<&str>)> {
    let split = name.rmatch_indices(MEMORY_MARK).map(|(at, mark)| (&name[..at], Some(&name[at + mark.len()..])));
    [(name, None)].into_iter().chain(split)
}

/// By one pass over the model's names.
fn find_states<'a>(rows: &'a [PolicyRow], model: &Model) -> FxHashMap<&'a str, Option<StateId>> {
    let names = rows.iter().flat_map(|row| readings(&row.state.text));
    let mut found: FxHashMap<_, _> = names.map(|(name, _)| (name, None)).collect();
    for state in model.states() {
        let name = model.state_name(state);
        for name in [name.is_empty().then(|| state_name(model, state)), Some(name)].into_iter().flatten() {
            found.get_mut(&*name).into_iter().for_each(|slot| *slot = Some(state));
        }
    }
    found
}

/// `None` for a row about a play that has ended.
fn entry<'a>(
    row: &'a PolicyRow,
    states: &FxHashMap<&str, Option<StateId>>,
    model: &Model,
) -> Result<Option<Entry<'a>>, Diagnostic> {
    let PolicyRow { state: name, action, .. } = row;
    let (state, memory) =
        readings(&name.text).find_map(|(name, memory)| Some((states[name]?, memory))).ok_or_else(|| {
            let mistake = Diagnostic::new(name.span.clone(), format!("the model has no state {}", quoted(&name.text)));
            mistake.did_you_mean(&name.text, model.states().map(|state| model.state_name(state)))
        })?;
    let memory = row.memory.as_deref().or(memory);
    if memory.is_some_and(|memory| ENDED_MEMORIES.contains(&memory)) {
        return Ok(None);
    }
    let known = model.action_names(state);
    let (choice, _) = model.choices(state).zip(&known).find(|(_, known)| **known == action.text).ok_or_else(|| {
        let message = format!("the state {} has no action {}", quoted(&name.text), quoted(&action.text));
        let some = known.iter().take(10).map(|name| quoted(name)).collect::<Vec<_>>().join(", ");
        Diagnostic::new(action.span.clone(), message)
            .suggest(format!("it has {some}"))
            .did_you_mean(&action.text, &known)
    })?;
    Ok(Some(Entry { state, memory, choice, row }))
}

/// What the rows about one situation say together.
fn action(alike: &[Entry]) -> Result<Action, Diagnostic> {
    let first = &alike[0];
    if alike.iter().all(|entry| entry.row.probability.is_none()) {
        let Some(other) = alike.iter().find(|entry| entry.choice != first.choice) else {
            return Ok(Action::Sure(first.choice));
        };
        let mistake = other.mistake(format!("has the action {} already", quoted(&first.row.action.text)));
        return Err(mistake.suggest("tell the rows apart in a column `steps_left`, `memory` or `probability`"));
    }
    let mut drawn = Vec::new();
    for entry in alike {
        let action = quoted(&entry.row.action.text);
        if drawn.iter().any(|(choice, _)| *choice == entry.choice) {
            return Err(entry.mistake(format!("has a probability for {action} already")));
        }
        let probability =
            entry.row.probability.clone().ok_or_else(|| entry.mistake(format!("has no probability for {action}")))?;
        drawn.push((entry.choice, Probability(probability)));
    }
    let sum: f64 = drawn.iter().map(|(_, probability)| probability.to_f64()).sum();
    if (sum - 1.0).abs() > SUM_TOLERANCE {
        return Err(first.mistake(format!("has probabilities that add up to {}, not 1", sum as f32)));
    }
    drawn.retain(|(_, probability)| probability.to_f64() > 0.0);
    Ok(if let [(only, _)] = drawn[..] { Action::Sure(only) } else { Action::Drawn(drawn.into()) })
}
