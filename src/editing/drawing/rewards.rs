//! Setting the reward of a state, an action or a successor.

use crate::editing::draft::refusal;
use crate::editing::page::{Page, Splice};
use crate::formats::rmdp::written::{Action, Amount, Entry, Rewards, State};
use crate::text::Diagnostic;

impl Page<'_> {
    /// What a clause gives each structure.
    pub(super) fn by_structure<'r>(&self, rewards: &'r Rewards) -> Vec<Option<&'r Amount>> {
        let structures = &self.written.structures;
        let amount = |position: usize| {
            let is_own =
                |name: &Option<String>| name.as_ref().map_or(position == 0, |it| structures.get(position) == Some(it));
            rewards.amounts.iter().find(|(name, _)| is_own(name)).map(|(_, amount)| amount)
        };
        (0..structures.len().max(1)).map(amount).collect()
    }

    /// It goes to the last of the three that is given.
    pub(super) fn rewarded(
        &self,
        (state, action, entry): (&State, Option<&Action>, Option<&Entry>),
        structure: usize,
        typed: &str,
    ) -> Result<Splice, Diagnostic> {
        let rewards = entry.map(|it| &it.rewards).or(action.map(|it| &it.rewards)).unwrap_or(&state.rewards);
        let amounts = self.by_structure(rewards);
        let old = amounts.get(structure).ok_or_else(|| refusal("there is no such reward structure"))?;
        let new =
            (!typed.trim().is_empty()).then(|| self.written.typed_number(typed)).transpose()?.map(|(text, _)| text);
        if let (Some(old), Some(new)) = (old, &new) {
            return Ok((old.span.clone(), new.clone()));
        }

        let item = |(position, amount): (usize, &Option<&Amount>)| {
            let text = if position == structure { new.as_deref()? } else { self.at(&(*amount)?.span) };
            let name = self.written.structures.get(position).filter(|_| amounts.len() > 1);
            Some(name.map_or(text.to_owned(), |name| format!("{}: {text}", self.spelt(name))))
        };
        let items: Vec<_> = amounts.iter().enumerate().filter_map(item).collect();
        let clause = format!("reward {}", items.join(if entry.is_some() { " reward " } else { ", " }));
        let opens_line = action.filter(|action| action.span.start == rewards.span.start);
        Ok(match (opens_line, items.is_empty()) {
            (Some(action), true) => (action.span.start..action.arrow, String::new()),
            (Some(action), false) => (action.span.start..action.arrow, format!("{clause} ")),
            (None, true) => (rewards.span.clone(), String::new()),
            (None, false) => (rewards.span.clone(), format!(" {clause}")),
        })
    }
}
