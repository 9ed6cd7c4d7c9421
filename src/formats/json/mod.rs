//! The JSON format.

mod policy;
mod set;
pub(super) mod syntax;
mod values;

use std::ops::Range;

pub(super) use policy::policy;
use syntax::{Cursor, Open, Syntax};
use values::{Object, Values};

use super::Progress;
use super::choice::{Choice, SuccessorRewards};
use super::listing::{Action, Listing, unknown_version};
use super::reader::{Built, Reader, pause_offset};
use crate::expression::{Number, Scope};
use crate::model::StateId;
use crate::text::suggest::decimal_comma;
use crate::text::{Cleaned, Diagnostic, limits};
use crate::uncertainty::{Literal, Shape};

const MODEL_KEYS: &[&str] = &["rmdp", "initial", "labels", "rewards", "chain", "states", "$schema"];
const STATE_KEYS: &[&str] = &["name", "within", "actions"];
const ACTION_KEYS: &[&str] = &["name", "reward", "to", "set", "successor_rewards"];

/// Pauses between two states.
pub(super) struct JsonReader {
    text: Cleaned,
    at: usize,
    listing: Listing,
    document: Document,
}

#[derive(Default)]
struct Document {
    model: Option<Object>,
    /// The list of states, while the cursor is in it.
    states: Option<Open>,
    is_done: bool,
    reward_names: Option<Vec<String>>,
    /// The length and place of the first list of rewards. Keys come in any order, so the names may follow it.
    reward_list: Option<(usize, Range<usize>)>,
}

impl JsonReader {
    pub fn new(text: Cleaned) -> JsonReader {
        JsonReader { text, at: 0, listing: Listing::new(), document: Document::default() }
    }
}

impl Reader for JsonReader {
    fn advance(&mut self, work: usize) -> Result<Progress, Vec<Diagnostic>> {
        let (text, pause) = (self.text.text(), pause_offset(self.at, work));
        let mut values = Values { cursor: Cursor { text, at: self.at }, listing: &mut self.listing };
        while !self.document.is_done && values.cursor.at < pause {
            self.document.step(&mut values).map_err(|last| values.listing.mistakes.with_last(last))?;
            values.listing.mistakes.check_room()?;
        }
        self.at = values.cursor.at;
        Ok(Progress::of_text(&self.listing.builder, self.at, text.len(), self.document.is_done))
    }

    fn finish(self: Box<Self>) -> Result<Built, Vec<Diagnostic>> {
        self.listing.finish(Scope::default(), Diagnostic::new(0..0, "the list of states is empty"))
    }
}

impl Document {
    /// Reads one state, or one other entry of the model.
    fn step(&mut self, values: &mut Values) -> Syntax<()> {
        if let Some(states) = &mut self.states {
            if values.cursor.has_item(states)? {
                return self.state(values);
            }
            self.states = None;
        }
        let Some(model) = &mut self.model else {
            if values.cursor.peek() != Some(b'{') {
                return Err(values.cursor.expected("a model, which starts with `{`"));
            }
            self.model = values.object(MODEL_KEYS)?;
            return Ok(());
        };
        match values.key(model)? {
            Some((key, span)) => self.entry(key, span, values),
            None => {
                values.require(model, "a model", &["rmdp", "states"]);
                self.end(values)
            }
        }
    }

    fn entry(&mut self, key: &str, span: Range<usize>, values: &mut Values) -> Syntax<()> {
        match key {
            "rmdp" => {
                let start = values.cursor.start();
                if values.cursor.number()?.map(|version| version.double) != Ok(1.0) {
                    let span = start..values.cursor.at;
                    return Err(unknown_version(&values.cursor.text[span.clone()], span));
                }
            }
            "initial" if values.cursor.peek() == Some(b'{') => initial_distribution(values)?,
            "initial" => {
                if let Some(states) = values.one_or_list(state_name)? {
                    values.listing.set_initial(states, span);
                }
            }
            "labels" => {
                let Some(mut labels) = values.open(b'{')? else { return Ok(()) };
                while let Some(name) = values.cursor.key(&mut labels)? {
                    let states = values.list(state_name)?;
                    values.listing.add_label(&name, states.unwrap_or_default());
                }
            }
            "rewards" => {
                self.reward_names = values.list(Values::string)?.map(|names| values.listing.reward_names(&names))
            }
            "chain" => values.listing.is_chain = values.boolean()? == Some(true),
            "states" => self.states = values.open(b'[')?,
            _ => drop(values.string()?),
        }
        Ok(())
    }

    fn end(&mut self, values: &mut Values) -> Syntax<()> {
        if values.cursor.peek().is_some() {
            return Err(values.cursor.expected("the end of the file"));
        }
        let names = self.reward_names.take().filter(|names| !names.is_empty()).unwrap_or_else(|| vec![String::new()]);
        if let Some((length, span)) = self.reward_list.clone().filter(|(length, _)| *length != names.len()) {
            let message =
                format!("this list has {length} rewards, but the model has {} reward structures", names.len());
            values.listing.mistakes.push(Diagnostic::new(span, message).suggest("name each under the key `rewards`"));
        }
        values.listing.check_size(names.len(), 0..0)?;
        values.listing.builder.name_rewards(names);
        self.is_done = true;
        Ok(())
    }

    fn structures(&self) -> usize {
        self.reward_list.as_ref().map_or(1, |(length, _)| *length)
    }

    fn state(&mut self, values: &mut Values) -> Syntax<()> {
        let Some(mut object) = values.object(STATE_KEYS)? else { return Ok(()) };
        let (mut name, mut budget, mut actions) = (None, None, Vec::new());
        while let Some((key, _)) = values.key(&mut object)? {
            if key == "name" {
                name = values.string()?;
            } else if key == "within" {
                budget = values.budget()?;
            } else if let Some(mut list) = values.open(b'[')? {
                while values.cursor.has_item(&mut list)? {
                    actions.extend(self.action(values)?);
                }
            }
        }
        values.require(&object, "a state", &["name"]);
        let Some(name) = name else { return Ok(()) };
        values.listing.begin_state(&name, object.open.start)?;
        values.listing.extend_state(values.cursor.at);
        values.listing.budget = budget;
        // The actions have waited for the name of their state.
        for mut action in actions {
            values.listing.check_size(self.structures(), action.span.clone())?;
            action.choice.rewards.to_mut().resize(self.structures(), Literal::default());
            let has_too_many = has_more_numbers(&action.choice.shape, action.choice.successors.len());
            if let Err(mistake) = values.listing.add_action(action) {
                let comma = has_too_many.then(|| decimal_comma(values.cursor.text, mistake.span.clone()));
                // A list with no spaces that is simply too long looks the same, so the cause is kept.
                values.listing.mistakes.push(match comma.flatten() {
                    Some(comma) => Diagnostic { message: format!("{}; perhaps {comma}", mistake.message), ..comma },
                    None => mistake,
                });
            }
        }
        values.listing.end_state(&vec![Literal::default(); self.structures()]);
        values.listing.check_size(self.structures(), name.span)
    }

    fn action<'a>(&mut self, values: &mut Values<'a>) -> Syntax<Option<Action<'a>>> {
        let Some(mut object) = values.object(ACTION_KEYS)? else { return Ok(None) };
        let (mut name, mut rewards, mut successors, mut set) = (None, Vec::new(), None, None);
        let mut extras = None;
        while let Some((key, _)) = values.key(&mut object)? {
            let start = values.cursor.start();
            match key {
                "name" => name = values.string()?,
                "reward" => rewards = self.rewards(values)?,
                "successor_rewards" => {
                    let lists = values.list(|values| self.rewards(values).map(Some))?;
                    extras = lists.map(|lists| (lists, start..values.cursor.at));
                }
                "to" => {
                    let mut count = values.listing.builder.transition_count();
                    successors = values.list(|values| {
                        count += 1;
                        limits::TRANSITIONS.check(count, start..start + 1)?;
                        state_name(values)
                    })?;
                }
                _ => set = values.set()?.map(|set| (set, start..values.cursor.at)),
            }
        }
        values.require(&object, "an action", &["to", "set"]);
        let Some((successors, ((shape, variant), span))) = successors.zip(set) else { return Ok(None) };
        let sums = extras.map(|(extras, span)| by_successor(&rewards, &extras, successors.len(), span)).transpose();
        let successor_rewards = values.listing.mistakes.note(sums).flatten().unwrap_or_default();
        let (successors, rewards) = (successors.into(), rewards.into());
        let choice = Choice { successors, shape, variant, rewards, successor_rewards };
        Ok(Some(Action { name, choice, span }))
    }

    /// One number for the first structure, or a list with one for each.
    fn rewards(&mut self, values: &mut Values) -> Syntax<Vec<Literal>> {
        let (start, is_list) = (values.cursor.start(), values.cursor.peek() == Some(b'['));
        let Some(rewards) = values.one_or_list(Values::number)? else { return Ok(Vec::new()) };
        let span = start..values.cursor.at;
        match self.reward_list {
            _ if !is_list => {}
            _ if rewards.is_empty() => values.note(span, "the list of rewards is empty"),
            Some((length, _)) if length != rewards.len() => {
                values.note(span, format!("this list has {} rewards, but an earlier one has {length}", rewards.len()));
            }
            Some(_) => {}
            None => {
                values.listing.check_size(rewards.len(), span.clone())?;
                values.listing.builder.name_rewards(vec![String::new(); rewards.len()]);
                self.reward_list = Some((rewards.len(), span));
            }
        }
        Ok(rewards)
    }
}

/// The whole reward of each successor: its own `extras` on top of the action's `rewards`.
fn by_successor(
    rewards: &[Literal],
    extras: &[Vec<Literal>],
    count: usize,
    span: Range<usize>,
) -> Result<SuccessorRewards, Diagnostic> {
    if extras.len() != count {
        let message = format!("this list has {} entries, but the action has {count} successors", extras.len());
        return Err(Diagnostic::new(span, message));
    }
    let structures = extras.iter().map(Vec::len).max().unwrap_or(0);
    limits::TABLE_BYTES.check(structures.saturating_mul(count * size_of::<f64>()), span.clone())?;
    let entry = |list: &[Literal], structure: usize| list.get(structure).map_or(Number::ZERO, Number::from);
    let sums = |at: usize| {
        extras
            .iter()
            .map(|extra| match rewards.get(at).filter(|reward| reward.double != 0.0) {
                None => extra.get(at).cloned().unwrap_or_default(),
                Some(reward) => (Number::from(reward) + entry(extra, at)).into(),
            })
            .collect()
    };
    let sums: SuccessorRewards = (0..structures).map(|structure| (structure, sums(structure))).collect();
    if sums.iter().flat_map(|(_, sums)| sums).all(|sum| sum.double.is_finite()) {
        return Ok(sums);
    }
    Err(Diagnostic::new(span, "with the action's reward, this is too large for double-precision arithmetic"))
}

/// `{"a": 0.7, "b": 0.3}`.
fn initial_distribution(values: &mut Values) -> Syntax<()> {
    let Some(mut object) = values.open(b'{')? else { return Ok(()) };
    let mut entries = Vec::new();
    while let Some(name) = values.cursor.key(&mut object)? {
        entries.push((values.listing.mention(&name)?, values.number()?.unwrap_or_default()));
    }
    values.listing.set_initial_distribution(entries, object.start..values.cursor.at);
    Ok(())
}

fn state_name(values: &mut Values) -> Syntax<Option<StateId>> {
    values.string()?.map(|name| values.listing.mention(&name)).transpose()
}

/// Whether a list is longer than it should be, as a decimal comma makes it.
fn has_more_numbers(shape: &Shape<Literal>, successors: usize) -> bool {
    let is_long = |row: &Vec<Literal>| row.len() > successors;
    match shape {
        Shape::Point { p } => is_long(p),
        Shape::Interval { lower, upper } => is_long(lower) || is_long(upper),
        Shape::Vertices { points } => points.iter().any(is_long),
        Shape::Halfspaces { a, b } => a.iter().any(is_long) || b.len() > a.len(),
        Shape::Ball { center, weights, .. } => is_long(center) || weights.iter().any(is_long),
        Shape::Contamination { center, .. } | Shape::Kl { center, .. } | Shape::Chi2 { center, .. } => is_long(center),
        Shape::Wasserstein { center, cost, .. } => is_long(center) || cost.iter().any(is_long),
    }
}
