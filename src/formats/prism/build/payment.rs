//! What a choice earns by its outcomes, in one reward structure.

use crate::expression::{Checked, Number, Span};
use crate::formats::prism::compile::Earnings;
use crate::model::ModelBuilder;
use crate::uncertainty::Literal;

#[derive(Debug)]
pub(super) struct Payment {
    pub average: Number,
    /// Empty if all outcomes earn the same.
    pub by_successor: Vec<Number>,
    /// The least of the rewards that outcomes with one successor differ in, if any do.
    pub least_averaged: Option<Number>,
}

impl Payment {
    /// Gives it to the builder's last choice, on top of the reward `of_state`.
    pub fn pay(self, structure: usize, of_state: Number, span: Span, builder: &mut ModelBuilder) -> Checked<()> {
        let total = |value: Number| match of_state {
            state if state.is_zero() => Ok(Literal::from(value)),
            state if (state + value).is_finite() => Ok((state + value).into()),
            _ => Err(Earnings::overflow(span)),
        };
        if let Some(least) = self.least_averaged {
            builder.note_average(structure, of_state + least < Number::ZERO);
        }
        if !self.by_successor.is_empty() {
            let rewards = self.by_successor.into_iter().map(total).collect::<Checked<_>>()?;
            builder.set_written_successor_rewards(structure, rewards);
        } else if self.average.is_zero() {
            return Ok(());
        }
        builder.set_exact_average(structure, &total(self.average)?);
        Ok(())
    }
}
