//! The states that satisfy `init … endinit`, found by halving boxes of states and dropping those that hold none.

use crate::expression::{Checked, Field, Span, Term};
use crate::model::Valuations;
use crate::text::limits;

#[derive(Debug)]
pub(crate) struct Search {
    condition: Term,
    pub span: Span,
    fields: Vec<Field>,
    /// The least and the greatest corner of each box that is still to be looked at.
    boxes: Vec<(Vec<u64>, Vec<u64>)>,
    /// The effort since the last state was found.
    in_vain: usize,
}

impl Search {
    pub fn new(condition: Term, span: Span, layout: &Valuations) -> Search {
        let low = vec![0; layout.words_per_state];
        let mut high = low.clone();
        layout.variables.iter().for_each(|variable| Field::from(variable).write(&mut high, variable.high));
        let fields = layout.variables.iter().map(Field::from).collect();
        Search { condition, span, fields, boxes: vec![(low, high)], in_vain: 0 }
    }

    pub fn is_done(&self) -> bool {
        self.boxes.is_empty()
    }

    /// About how many parts of an expression one step evaluates.
    pub fn effort(&self) -> usize {
        self.condition.size as usize + self.fields.len() + 20
    }

    /// Looks at one box. The states come in the order of their values.
    pub fn step(&mut self) -> Checked<Option<Vec<u64>>> {
        let found = self.boxes.pop().map_or(Ok(None), |(low, high)| self.look_at(low, high))?;
        self.in_vain = if found.is_some() { 0 } else { self.in_vain + self.effort() };
        limits::INITIAL_SEARCH.check(self.in_vain, self.span.range())?;
        Ok(found)
    }

    /// Goes on to the next state, however long that takes.
    pub fn next(&mut self) -> Checked<Option<Vec<u64>>> {
        while !self.is_done() {
            if let Some(state) = self.step()? {
                return Ok(Some(state));
            }
        }
        Ok(None)
    }

    fn look_at(&mut self, low: Vec<u64>, high: Vec<u64>) -> Checked<Option<Vec<u64>>> {
        let Some(field) = self.fields.iter().find(|field| field.read(&low) < field.read(&high)) else {
            return Ok(self.condition.holds(&low)?.then_some(low));
        };
        let (must, can) = self.condition.range(&low, &high);
        if must == 1 {
            let values = |field: &Field| field.read(&high).abs_diff(field.read(&low)) as f64 + 1.0;
            limits::STATES.check(self.fields.iter().map(values).product::<f64>() as usize, self.span.range())?;
        }
        if can == 1 {
            let least = field.read(&low);
            let middle = least.wrapping_add_unsigned(field.read(&high).abs_diff(least) / 2);
            let (mut below, mut above) = (high.clone(), low.clone());
            field.write(&mut below, middle);
            field.write(&mut above, middle + 1);
            self.boxes.extend([(above, high), (low, below)]);
        }
        Ok(None)
    }
}
