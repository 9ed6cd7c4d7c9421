//! Changing one number of an action, and with it those that must follow.

use std::ops::Range;

use serde::Serialize;

use super::draft::{Draft, refusal};
use super::shares::{decimal, scaled};
use crate::expression::number::Shortest;
use crate::formats::rmdp::written::{Action, Amount, Rewards, Set};
use crate::text::Diagnostic;

/// What a number of an action stands for.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "lowercase")]
pub(crate) enum NumberRole {
    Reward,
    Probability,
    /// The ends of an interval.
    Least,
    Most,
    Radius,
}

#[derive(Clone, Debug)]
pub(crate) struct WrittenNumber {
    pub role: NumberRole,
    /// The successor and the reward structure that it is written for, if any.
    pub successor: Option<String>,
    pub structure: Option<String>,
    /// Empty, and at the arrow, for a reward that is not written.
    pub span: Range<usize>,
    pub value: f64,
}

impl Draft {
    /// The numbers of the action at `position` in a state of the text format, each with its text.
    pub fn numbers(&self, state: &str, position: usize) -> Result<Vec<(WrittenNumber, String)>, Diagnostic> {
        let page = self.page()?;
        let numbers = numbers_of(page.action(state, position)?);
        Ok(numbers.into_iter().map(|it| (it.clone(), page.at(&it.span).to_owned())).collect())
    }

    /// Changes one of [`Self::numbers`]. Where that is a constant, the constant changes if the model allows it.
    pub fn with_number(&self, state: &str, position: usize, index: usize, value: f64) -> Result<Draft, Diagnostic> {
        let page = self.page()?;
        let action = page.action(state, position)?;
        let numbers = numbers_of(action);
        let number = numbers.get(index).ok_or_else(|| refusal("the action has no such number"))?;
        let objection = match number.role {
            _ if !value.is_finite() => Some("a number must be finite"),
            NumberRole::Reward => None,
            NumberRole::Radius => (value < 0.0).then_some("a radius cannot be negative"),
            _ => (!(0.0..=1.0).contains(&value)).then_some("a probability lies between 0 and 1"),
        };
        if let Some(objection) = objection {
            return Err(refusal(objection));
        }
        let written = page.at(&number.span);
        let is_constant =
            written.starts_with(char::is_alphabetic) && self.given.iter().all(|(name, _)| name != written);
        let by_constant = is_constant.then(|| self.with_constant(written, value).ok()).flatten();
        if let Some(draft) = by_constant.filter(|draft| draft.load().is_ok()) {
            return Ok(draft);
        }

        let changes = consequences(action, &numbers, index, value).into_iter().chain([(index, value)]);
        let splice = |(at, value): (usize, f64)| {
            let WrittenNumber { span, value: old, .. } = &numbers[at];
            let written = Shortest(value).to_string();
            let is_spaced = page.text()[..span.start].ends_with([' ', '\t', '\n']);
            let reward = || format!("{}reward {written} ", if is_spaced { "" } else { " " });
            (value != *old).then(|| (span.clone(), if span.is_empty() { reward() } else { written.clone() }))
        };
        let draft = page.spliced(changes.filter_map(splice).collect());
        draft.load().map(|_| draft)
    }
}

/// In the order of the text.
fn numbers_of(action: &Action) -> Vec<WrittenNumber> {
    let number = |role, successor: Option<&String>, amount: &Amount| WrittenNumber {
        role,
        successor: successor.cloned(),
        structure: None,
        span: amount.span.clone(),
        value: amount.value.to_f64(),
    };
    let rewards = |rewards: &Rewards, successor: Option<&String>| -> Vec<_> {
        let reward = |(structure, amount): &(Option<String>, Amount)| WrittenNumber {
            structure: structure.clone(),
            ..number(NumberRole::Reward, successor, amount)
        };
        rewards.amounts.iter().map(reward).collect()
    };
    let mut numbers = rewards(&action.rewards, None);
    if numbers.is_empty() {
        let (role, span) = (NumberRole::Reward, action.arrow..action.arrow);
        numbers.push(WrittenNumber { role, successor: None, structure: None, span, value: 0.0 });
    }
    for entry in &action.successors.entries {
        let name = Some(&entry.name.text);
        let roles: &[_] =
            if entry.mass.len() == 2 { &[NumberRole::Least, NumberRole::Most] } else { &[NumberRole::Probability] };
        numbers.extend(roles.iter().zip(&entry.mass).map(|(&role, amount)| number(role, name, amount)));
        numbers.extend(rewards(&entry.rewards, name));
    }
    if action.successors.entries.len() == 1 {
        numbers.retain(|number| number.role == NumberRole::Reward);
    } else if let Set::Within { radius, .. } = &action.set {
        numbers.push(number(NumberRole::Radius, None, radius));
    }
    numbers
}

/// The other numbers that change when the one at `index` becomes `value`, by their positions.
fn consequences(action: &Action, numbers: &[WrittenNumber], index: usize, value: f64) -> Vec<(usize, f64)> {
    let with_role = |role| (0..numbers.len()).filter(move |&at| numbers[at].role == role);
    match numbers[index].role {
        NumberRole::Probability if action.distribution().is_some() => {
            let others: Vec<_> = with_role(NumberRole::Probability).filter(|&at| at != index).collect();
            let shares: Vec<_> = others.iter().map(|&at| numbers[at].value).collect();
            others.into_iter().zip(scaled(&shares, 1.0 - value)).collect()
        }
        role @ (NumberRole::Least | NumberRole::Most) => {
            let start = if role == NumberRole::Least { index } else { index - 1 };
            let (least, most) = match role {
                NumberRole::Least => (value, numbers[start + 1].value.max(value)),
                _ => (numbers[start].value.min(value), value),
            };
            let mut changes = vec![(start, least), (start + 1, most)];
            // Of two successors each has what the other leaves, so one interval alone could not be widened.
            let others: Vec<usize> = with_role(NumberRole::Least).filter(|&at| at != start).collect();
            if let (&[other], 2) = (&others[..], action.successors.entries.len()) {
                changes.extend([(other, decimal(1.0 - most)), (other + 1, decimal(1.0 - least))]);
            }
            changes.into_iter().filter(|&(at, _)| at != index).collect()
        }
        _ => Vec::new(),
    }
}
