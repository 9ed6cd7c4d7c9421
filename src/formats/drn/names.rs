//! What the comments under DRN states call them. A comment that does not fit is only a comment: the states are
//! then called by their numbers.

use rustc_hash::FxHashSet;

use super::STATE_NAME;
use crate::formats::numbered::Field;
use crate::model::{StateNames, Valuations};
use crate::text::strings;

#[derive(Default)]
pub(super) struct CommentNames {
    listed: Vec<String>,
    /// Each variable's name and whether it is Boolean. Storm may leave out the name of one that is true.
    columns: Vec<(String, bool)>,
    table: Vec<i32>,
    rows: usize,
    is_broken: bool,
}

impl CommentNames {
    /// Takes a comment line that follows this many states.
    pub fn read(&mut self, mut line: Field, states: usize) {
        if line.eat(STATE_NAME) && line.text.starts_with('"') {
            if self.listed.len() + 1 == states {
                self.listed.extend(strings::read(line.text, 0).map(|(name, _)| name.into_owned()));
            }
        } else if line.eat("//")
            && let Some(assignments) = line.inside('[', ']').filter(|_| self.rows + 1 == states && !self.is_broken)
        {
            self.is_broken = self.valuation(assignments).is_none();
            self.rows += 1;
        }
    }

    /// Such as `x=1 & !done`.
    fn valuation(&mut self, assignments: Field) -> Option<()> {
        for (column, assignment) in assignments.split(b'&').enumerate() {
            let (name, value, is_boolean) = match assignment.text.split_once('=') {
                Some((name, value)) => (name, value.parse().ok()?, false),
                None => assignment.text.strip_prefix('!').map_or((assignment.text, 1, true), |name| (name, 0, true)),
            };
            if self.rows == 0 {
                self.columns.push((String::new(), is_boolean));
            }
            let (known, _) = self.columns.get_mut(column).filter(|(_, kind)| *kind == is_boolean)?;
            if known.is_empty() {
                known.push_str(name);
            } else if known != name && !name.is_empty() {
                return None;
            }
            self.table.push(value);
        }
        (self.table.len() == (self.rows + 1) * self.columns.len()).then_some(())
    }

    pub fn finish(mut self, states: usize) -> StateNames {
        if self.listed.len() == states
            && self.listed.iter().filter(|name| !name.is_empty()).collect::<FxHashSet<_>>().len() == states
        {
            return StateNames::Listed(self.listed);
        }
        if self.is_broken || self.rows != states {
            return StateNames::Numbered;
        }
        let mut is_named = self.columns.iter().map(|(name, _)| !name.is_empty()).cycle();
        self.table.retain(|_| is_named.next() == Some(true));
        self.columns.retain(|(name, _)| !name.is_empty());
        Valuations::pack(self.columns, &self.table).map_or(StateNames::Numbered, StateNames::Valuations)
    }
}
