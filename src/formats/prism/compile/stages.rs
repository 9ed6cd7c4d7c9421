//! Steps that take more than PRISM's updates: assignments in several stages, to elements of arrays, to real numbers,
//! and to variables that last for one step, from which its rewards are read.

use std::ops::Range;

use super::command::out_of_range;
use crate::expression::{Checked, Field, Number, Span, Term};
use crate::model::Variable;
use crate::sorting::CompactSort;
use crate::text::quoted;

/// A variable, or one element of an array.
#[derive(Clone, Debug)]
pub(crate) struct Slot {
    pub name: String,
    pub storage: Storage,
    /// The least and the greatest value of a real number.
    pub bounds: [Option<Number>; 2],
}

#[derive(Clone, Debug)]
pub(crate) enum Storage {
    /// An integer or a truth value, with its position if it is one of the state's variables.
    Whole { variable: Variable, position: Option<usize> },
    /// A real number of the state.
    Fraction { numerator: Field, denominator: Field },
    /// A real number outside the state, by its first word.
    Number(usize),
}

/// One assignment.
#[derive(Clone, Debug)]
pub(crate) struct Write {
    /// Those of one stage happen at once, and see what lower stages have done.
    pub stage: i64,
    /// The position of what is assigned to.
    pub slot: Term,
    pub value: Term,
    pub span: Span,
}

#[derive(Debug)]
pub(in crate::formats::prism) struct Stages {
    slots: Vec<Slot>,
    transients: Vec<u64>,
    writes: Vec<Write>,
    /// For each update of each command, its part of `writes`.
    updates: Vec<Vec<Range<usize>>>,
    /// The structures that steps earn, by their positions, with their values and places.
    pub rewards: Vec<(usize, Term, Span)>,
}

/// Memory for [`Stages::run`].
#[derive(Debug, Default)]
pub(in crate::formats::prism) struct Workbench {
    before: Vec<u64>,
    after: Vec<u64>,
    writes: Vec<usize>,
    /// For each slot, the last round that wrote to it.
    written_in: Vec<u64>,
    round: u64,
}

impl Stages {
    pub(super) fn new(slots: Vec<Slot>, transients: Vec<u64>, rewards: Vec<(usize, Term, Span)>) -> Stages {
        Stages { slots, transients, writes: Vec::new(), updates: Vec::new(), rewards }
    }

    /// Takes the assignments of each update of the next command.
    pub(super) fn add_command(&mut self, updates: Vec<Vec<Write>>) {
        let add = |writes: Vec<Write>| {
            let start = self.writes.len();
            self.writes.extend(writes);
            start..self.writes.len()
        };
        let ranges = updates.into_iter().map(add).collect();
        self.updates.push(ranges);
    }

    /// About the most parts of expressions that one command evaluates.
    pub(super) fn effort(&self) -> usize {
        let of_write = |write: usize| self.writes[write].slot.size as usize + self.writes[write].value.size as usize;
        let of_command = |updates: &Vec<Range<usize>>| updates.iter().cloned().flatten().map(of_write).sum();
        let rewards: usize = self.rewards.iter().map(|reward| reward.1.size as usize).sum();
        self.updates.iter().map(of_command).max().unwrap_or(0) + rewards + self.transients.len()
    }

    /// The successor of `state` under these commands with these updates, followed by the transient variables.
    pub fn run<'w>(
        &self,
        taken: impl Iterator<Item = (usize, usize)>,
        state: &[u64],
        bench: &'w mut Workbench,
    ) -> Checked<&'w [u64]> {
        let Workbench { before, after, writes, written_in, round } = bench;
        written_in.resize(self.slots.len(), 0);
        writes.clear();
        taken.for_each(|(command, update)| writes.extend(self.updates[command][update].clone()));
        writes.compact_sort_by_key(|&write| self.writes[write].stage);
        after.clear();
        after.extend(state.iter().chain(&self.transients));
        for stage in writes.chunk_by(|&a, &b| self.writes[a].stage == self.writes[b].stage) {
            before.clone_from(after);
            *round += 1;
            for write in stage.iter().map(|&write| &self.writes[write]) {
                let position = write.slot.whole(before)? as usize;
                let slot = &self.slots[position];
                let has_changed = slot.store(&write.value, before, after, write.span)?;
                if std::mem::replace(&mut written_in[position], *round) == *round && has_changed {
                    let message = format!("one step assigns two different values to {}", quoted(&slot.name));
                    return Err(write.span.error(message).suggest("give one assignment a higher `index`").into());
                }
            }
        }
        Ok(after)
    }
}

impl Slot {
    /// Writes what `value` is in `before` to `after`, and says whether that changed anything.
    #[inline]
    pub fn store(&self, value: &Term, before: &[u64], after: &mut [u64], span: Span) -> Checked<bool> {
        let mut replace = |field: Field, value: i64| {
            let has_changed = field.read(after) != value;
            field.write(after, value);
            has_changed
        };
        match &self.storage {
            Storage::Whole { variable, .. } => match value.whole(before)? {
                value if (variable.low..=variable.high).contains(&value) => Ok(replace(variable.into(), value)),
                value => Err(out_of_range(variable, value, span)),
            },
            &Storage::Fraction { numerator, denominator } => {
                let value = self.bounded(value.real(before)?, span)?;
                let parts = value.fraction().and_then(|(a, b)| i64::try_from(a).ok().zip(i64::try_from(b).ok()));
                let (above, below) = parts.ok_or_else(|| {
                    let name = quoted(&self.name);
                    span.error(format!("{name} cannot hold {value}: it is no fraction of two 64-bit integers"))
                })?;
                Ok(replace(numerator, above) | replace(denominator, below))
            }
            &Storage::Number(first) => {
                let words = self.bounded(value.real(before)?, span)?.to_words();
                let place = &mut after[first..first + words.len()];
                let has_changed = *place != words;
                place.copy_from_slice(&words);
                Ok(has_changed)
            }
        }
    }

    #[inline]
    fn bounded(&self, value: Number, span: Span) -> Checked<Number> {
        let [low, high] = self.bounds;
        match low.filter(|&low| value < low).or(high.filter(|&high| value > high)) {
            None => Ok(value),
            Some(bound) => {
                Err(span.error(format!("this sets {} to {value}, past its bound {bound}", quoted(&self.name))).into())
            }
        }
    }
}
