//! What a student may change in a model.

use std::ops::RangeInclusive;

use super::fields::Piece;
use super::setting::{Setting, find_choice, find_state};
use super::variation::radius_mut;
use super::words::{Words, show};
use crate::load::Loaded;
use crate::text::{Diagnostic, quoted};

const ANY: RangeInclusive<f64> = f64::NEG_INFINITY..=f64::INFINITY;

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Subject {
    Anything,
    Constant(String),
    /// All the actions of a state: they may be added, removed and rewritten.
    Actions {
        state: String,
    },
    Part {
        part: Part,
        action: String,
        state: String,
    },
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Part {
    Reward,
    /// The kind of set and its centre stay.
    Radius,
    /// The set can gain no successor.
    Set,
}

const PARTS: [(&str, Part); 3] = [("reward", Part::Reward), ("radius", Part::Radius), ("set", Part::Set)];

/// Such as `reward of bridge in start from 0 to 5`.
#[derive(Clone, Debug)]
pub(super) struct Permission {
    pub subject: Subject,
    pub range: RangeInclusive<f64>,
}

impl Permission {
    pub fn read(piece: &Piece, setting: &Setting) -> Result<Permission, Diagnostic> {
        Words::read(piece, |words| {
            let subject = read_subject(words, &setting.opened.loaded)?;
            let is_number =
                matches!(subject, Subject::Constant(_) | Subject::Part { part: Part::Reward | Part::Radius, .. });
            let range = if is_number && words.skip("from") { words.range()? } else { ANY };
            Ok(Permission { subject, range })
        })
    }

    fn describe(&self) -> String {
        let subject = match &self.subject {
            Subject::Anything => "anything".into(),
            Subject::Constant(name) => format!("the constant {}", quoted(name)),
            Subject::Actions { state } => format!("the actions in {}", quoted(state)),
            Subject::Part { part, action, state } => {
                let name = PARTS.iter().find(|(_, other)| other == part).map_or("", |(name, _)| name);
                format!("the {name} of {} in {}", quoted(action), quoted(state))
            }
        };
        if self.range == ANY {
            return subject;
        }
        format!("{subject} (from {} to {})", show(*self.range.start()), show(*self.range.end()))
    }
}

fn read_subject(words: &mut Words, loaded: &Loaded) -> Result<Subject, Diagnostic> {
    let model = loaded.model();
    if words.skip("anything") {
        Ok(Subject::Anything)
    } else if words.skip("constant") {
        let name = words.name("a constant")?;
        let names =
            loaded.constants().iter().filter(|constant| constant.value.is_some()).map(|constant| &constant.name);
        if !names.clone().any(|known| *known == name.text) {
            let mistake = name.mistake(format!("the model has no constant number {}", quoted(&name.text)));
            return Err(mistake.did_you_mean(&name.text, names));
        }
        Ok(Subject::Constant(name.text))
    } else if words.skip("actions") {
        words.expect("in")?;
        let state = words.name("a state")?;
        find_state(model, &state)?;
        Ok(Subject::Actions { state: state.text })
    } else if let Some((_, part)) = PARTS.into_iter().find(|(name, _)| words.skip(name)) {
        words.expect("of")?;
        let action = words.name("an action")?;
        words.expect("in")?;
        let state = words.name("a state")?;
        let choice = find_choice(model, find_state(model, &state)?, &action)?;
        if part == Part::Radius && radius_mut(&mut model.set(choice).shape().clone()).is_none() {
            return Err(action.mistake("this action's set has no radius").suggest("write one with `within`"));
        }
        Ok(Subject::Part { part, action: action.text, state: state.text })
    } else {
        Err(words.expected("`constant`, `reward`, `radius`, `set`, `actions` or `anything`"))
    }
}

pub(super) fn allows_anything(permissions: &[Permission]) -> bool {
    permissions.iter().any(|permission| permission.subject == Subject::Anything)
}

pub(super) fn allows_new_actions(permissions: &[Permission], state: &str) -> bool {
    let subjects = [Subject::Anything, Subject::Actions { state: state.into() }];
    permissions.iter().any(|permission| subjects.contains(&permission.subject))
}

pub(super) fn rule(permissions: &[Permission]) -> String {
    if allows_anything(permissions) {
        return "You may change anything in the model.".into();
    }
    format!("You may change only {}.", permissions.iter().map(Permission::describe).collect::<Vec<_>>().join(" and "))
}
