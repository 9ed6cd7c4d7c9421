//! The labels and the variables of states: `.lab` and `.sta` files.

use rustc_hash::{FxHashMap, FxHashSet};

use super::table::{Size, Table};
use crate::formats::numbered::Field;
use crate::model::{Label, StateNames, Valuations};
use crate::text::{Diagnostic, limits, quoted};

pub(super) struct Labels {
    pub labels: Vec<Label>,
    /// By the numbers that the header gives them.
    positions: FxHashMap<usize, usize>,
}

impl Labels {
    /// Reads `0="init" 1="goal"`.
    pub fn new(mut header: Field, size: Size) -> Result<Labels, Diagnostic> {
        let (mut names, mut seen, mut positions) = (Vec::new(), FxHashSet::default(), FxHashMap::default());
        while !header.is_empty() {
            let (whole, number) = (header, header.take_until(|byte| byte == b'='));
            if number.index().is_err() || !header.eat("=") {
                return Err(whole.expected("labels with their numbers, such as `0=\"init\" 1=\"goal\"`"));
            }
            let name = header.name()?;
            if positions.insert(number.index()?, names.len()).is_some() {
                return Err(number.mistake(format!("two labels have the number {}", number.text)));
            }
            if !seen.insert(name.text) {
                return Err(name.mistake(format!("the label {} is declared twice", quoted(name.text))));
            }
            names.push(name.text);
            limits::TABLE_BYTES.check(names.len().saturating_mul(size.states), name.span())?;
        }
        let label = |name: &str| Label { name: name.into(), holds: vec![false; size.states] };
        Ok(Labels { labels: names.into_iter().map(label).collect(), positions })
    }

    pub fn read(&mut self, table: &mut Table, state: u32, size: Size) -> Result<(), Diagnostic> {
        for (_, mut rest) in table.take(state, 0, size) {
            while !rest.is_empty() {
                let number = rest.word();
                let unknown = || number.mistake(format!("the first line declares no label {}", quoted(number.text)));
                let position = *self.positions.get(&number.index()?).ok_or_else(unknown)?;
                self.labels[position].holds[state as usize] = true;
            }
        }
        Ok(())
    }
}

pub(super) struct Variables {
    /// Each name, and whether the first state shows it to be Boolean.
    columns: Vec<(String, bool)>,
    values: Vec<i32>,
}

impl Variables {
    /// Reads `(x,y)`.
    pub fn new(header: Field, size: Size) -> Result<Variables, Diagnostic> {
        let names = header.inside('(', ')').ok_or_else(|| header.expected("the variables, such as `(x,y)`"))?;
        let (mut columns, mut seen) = (Vec::new(), FxHashSet::default());
        for name in names.split(b',') {
            if name.is_empty() || !seen.insert(name.text) {
                return Err(name.expected("the name of another variable"));
            }
            columns.push((name.text.into(), false));
            limits::TABLE_BYTES.check(columns.len().saturating_mul(size.states * size_of::<i32>()), name.span())?;
        }
        Ok(Variables { columns, values: Vec::new() })
    }

    pub fn read(&mut self, table: &mut Table, state: u32, size: Size) -> Result<(), Diagnostic> {
        let mut lines = table.take(state, 0, size);
        let (line, rest) = lines.next().ok_or_else(|| Diagnostic::new(0..0, format!("state {state} is not listed")))?;
        if let Some((repeat, _)) = lines.next() {
            return Err(repeat.mistake(format!("state {state} is listed twice")));
        }
        let values = rest.inside('(', ')').ok_or_else(|| rest.expected("values, such as `(1,true)`"))?;
        // Python prints a tuple of one as `(0,)`.
        let has_last_comma = self.columns.len() == 1 && values.text.ends_with(',');
        if values.split(b',').count() != self.columns.len() + usize::from(has_last_comma) {
            return Err(line.mistake(format!("expected a value for each of the {} variables", self.columns.len())));
        }
        for (value, (_, is_boolean)) in values.split(b',').zip(&mut self.columns) {
            *is_boolean |= state == 0 && value.text.parse::<bool>().is_ok();
            self.values.push(match is_boolean {
                true => value.text.parse::<bool>().map_err(|_| value.expected("`true` or `false`"))?.into(),
                false => value.text.parse().map_err(|_| value.expected("a whole number of at most 32 bits"))?,
            });
        }
        Ok(())
    }

    pub fn finish(self) -> Result<StateNames, Diagnostic> {
        let repeated = || Diagnostic::new(0..0, "two states have the same values");
        Valuations::pack(self.columns, &self.values).map(StateNames::Valuations).ok_or_else(repeated)
    }
}
