//! Changing one number of an action, and with it those that must follow.

use super::draft::{Draft, refusal};
use crate::expression::number::Shortest;
use crate::formats::Format;
use crate::formats::rmdp::{NumberRole, WrittenAction, WrittenNumber, written_action};
use crate::text::{Cleaned, Diagnostic, quoted};

/// The digits of a probability that makes room for another, and of a difference of decimals.
const SCALED_DIGITS: usize = 3;
const EXACT_DECIMALS: usize = 15;

impl Draft {
    /// The numbers of the action at `position` in a state of the text format, each with its text.
    pub fn numbers(&self, state: &str, position: usize) -> Result<Vec<(WrittenNumber, String)>, Diagnostic> {
        let (_, text, action) = self.action(state, position)?;
        Ok(action.numbers.into_iter().map(|it| (it.clone(), text.text()[it.span].to_owned())).collect())
    }

    /// Changes one of [`Self::numbers`]. Where that is a constant, the constant changes if the model allows it.
    pub fn with_number(&self, state: &str, position: usize, index: usize, value: f64) -> Result<Draft, Diagnostic> {
        let (file, text, action) = self.action(state, position)?;
        let number = action.numbers.get(index).ok_or_else(|| refusal("the action has no such number"))?;
        let objection = match number.role {
            _ if !value.is_finite() => Some("a number must be finite"),
            NumberRole::Reward => None,
            NumberRole::Radius => (value < 0.0).then_some("a radius cannot be negative"),
            _ => (!(0.0..=1.0).contains(&value)).then_some("a probability lies between 0 and 1"),
        };
        if let Some(objection) = objection {
            return Err(refusal(objection));
        }
        let written = &text.text()[number.span.clone()];
        let is_constant =
            written.starts_with(char::is_alphabetic) && self.given.iter().all(|(name, _)| name != written);
        let by_constant = is_constant.then(|| self.with_constant(written, value).ok()).flatten();
        if let Some(draft) = by_constant.filter(|draft| draft.load().is_ok()) {
            return Ok(draft);
        }

        let changes = consequences(&action, index, value).into_iter().chain([(index, value)]);
        let splice = |(at, value): (usize, f64)| {
            let WrittenNumber { span, value: old, .. } = &action.numbers[at];
            let written = Shortest(value).to_string();
            let is_spaced = text.text()[..span.start].ends_with([' ', '\t', '\n']);
            let reward = || format!("{}reward {written} ", if is_spaced { "" } else { " " });
            (value != *old)
                .then(|| (text.original(span.clone()), if span.is_empty() { reward() } else { written.clone() }))
        };
        let draft = self.spliced(file, changes.filter_map(splice).collect());
        draft.load().map(|_| draft)
    }

    fn action(&self, state: &str, position: usize) -> Result<(usize, Cleaned, WrittenAction), Diagnostic> {
        let (file, Format::Rmdp) = self.model()? else {
            return Err(refusal("only the numbers of the text format can be changed in a picture"));
        };
        let text = Cleaned::new(self.sources[file].text());
        let action = written_action(text.text(), &self.given, state, position)
            .ok_or_else(|| refusal(format!("the text has no such action of the state {}", quoted(state))))?;
        Ok((file, text, action))
    }
}

/// The other numbers that change when the one at `index` becomes `value`, by their positions.
fn consequences(action: &WrittenAction, index: usize, value: f64) -> Vec<(usize, f64)> {
    let numbers = &action.numbers;
    let with_role = |role| (0..numbers.len()).filter(move |&at| numbers[at].role == role);
    match numbers[index].role {
        NumberRole::Probability if action.is_distribution => {
            let others = with_role(NumberRole::Probability).filter(|&at| at != index);
            share_out(others.map(|at| (at, numbers[at].value)).collect(), 1.0 - value)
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
            if let (&[other], true) = (&others[..], action.successors == 2) {
                changes.extend([(other, decimal(1.0 - most)), (other + 1, decimal(1.0 - least))]);
            }
            changes.into_iter().filter(|&(at, _)| at != index).collect()
        }
        _ => Vec::new(),
    }
}

/// Scales probabilities to add up to `total`. They are rounded to be read, and the largest takes what is left.
fn share_out(mut shares: Vec<(usize, f64)>, total: f64) -> Vec<(usize, f64)> {
    shares.sort_by(|a, b| b.1.total_cmp(&a.1));
    let (before, count) = (shares.iter().map(|(_, share)| share).sum::<f64>(), shares.len());
    let mut left = total;
    for (_, share) in shares.iter_mut().skip(1) {
        let scaled = if before > 0.0 { total * *share / before } else { total / count as f64 };
        *share = format!("{scaled:.*e}", SCALED_DIGITS - 1).parse().unwrap_or(scaled);
        left -= *share;
    }
    shares.iter_mut().take(1).for_each(|(_, largest)| *largest = decimal(left));
    shares
}

/// Without the noise that binary arithmetic adds to a difference of decimals.
fn decimal(difference: f64) -> f64 {
    format!("{difference:.EXACT_DECIMALS$}").parse().unwrap_or(difference)
}
