//! The policy in the JSON of a result.

use std::ops::RangeInclusive;

use super::syntax::{Cursor, Syntax};
use crate::formats::listing::Name;
use crate::formats::policy::{PolicyFile, PolicyRow, steps_left, without_needless_steps};
use crate::text::Diagnostic;

/// What stands under `policy_by_steps_left`, or else under `policy`.
pub(in crate::formats) fn policy(text: &str) -> Syntax<PolicyFile<'_>> {
    let mut cursor = Cursor { text, at: 0 };
    let (mut first_moves, mut schedule) = (None, Vec::new());
    let mut result = cursor.open(b'{').ok_or_else(|| cursor.expected("an object"))?;
    while let Some(key) = cursor.key(&mut result)? {
        match &*key.text {
            "policy" => first_moves = Some(cursor.by_state(|cursor, state| cursor.action(state, None))?),
            "policy_by_steps_left" => schedule = cursor.by_state(Cursor::stretches)?,
            _ => _ = cursor.skip()?,
        }
    }
    let missing =
        || Diagnostic::new(0..0, "this JSON has no key `policy`").suggest("solve one query with `--policy --json`");
    without_needless_steps(&mut schedule);
    let rows = if schedule.is_empty() { first_moves.ok_or_else(missing)? } else { schedule };
    Ok(PolicyFile { rows, warnings: Vec::new() })
}

type Rows<'a> = Syntax<Vec<PolicyRow<'a>>>;

impl<'a> Cursor<'a> {
    fn by_state(&mut self, read: impl Fn(&mut Self, &Name<'a>) -> Rows<'a>) -> Rows<'a> {
        let mut states = self.open(b'{').ok_or_else(|| self.expected("an object from states to actions"))?;
        let mut rows = Vec::new();
        while let Some(state) = self.key(&mut states)? {
            rows.extend(read(self, &state)?);
        }
        Ok(rows)
    }

    /// A name, or an object from names to probabilities.
    fn action(&mut self, state: &Name<'a>, steps_left: Option<RangeInclusive<u64>>) -> Rows<'a> {
        let row = |action, probability| PolicyRow {
            state: state.clone(),
            memory: None,
            steps_left: steps_left.clone(),
            action,
            probability,
        };
        let Some(mut drawn) = self.open(b'{') else {
            return Ok(vec![row(self.string()?.ok_or_else(|| self.expected("an action in double quotes"))?, None)]);
        };
        let mut rows = Vec::new();
        while let Some(action) = self.key(&mut drawn)? {
            let (start, probability) = (self.start(), self.number()??);
            if !(0.0..=1.0).contains(&probability.double) {
                return Err(Diagnostic::new(start..self.at, "a probability lies between 0 and 1"));
            }
            rows.push(row(action, Some(probability)));
        }
        Ok(rows)
    }

    /// A list of `{"from": 1, "to": 3, "action": …}`.
    fn stretches(&mut self, state: &Name<'a>) -> Rows<'a> {
        let mut list = self.open(b'[').ok_or_else(|| self.expected("a list of actions by the steps left"))?;
        let mut rows = Vec::new();
        while self.has_item(&mut list)? {
            let mut stretch =
                self.open(b'{').ok_or_else(|| self.expected("an object with `from`, `to` and `action`"))?;
            let (mut from, mut to, mut action) = (None, None, None);
            while let Some(key) = self.key(&mut stretch)? {
                let value = Some(self.skip()?);
                match &*key.text {
                    "from" => from = value,
                    "to" => to = value,
                    "action" => action = value,
                    _ => return Err(Diagnostic::new(key.span, "the keys here are `from`, `to` and `action`")),
                }
            }
            let (span, text) = (stretch.start..self.at, self.text);
            let (Some(from), Some(to), Some(action)) = (from, to, action) else {
                return Err(Diagnostic::new(span, "this needs the keys `from`, `to` and `action`"));
            };
            let steps = steps_left(&format!("{} to {}", &text[from], &text[to]), span)?;
            rows.extend(Cursor { text, at: action.start }.action(state, Some(steps))?);
        }
        Ok(rows)
    }
}
