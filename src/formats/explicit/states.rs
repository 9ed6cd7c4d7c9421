//! The labels of states and of choices, and the variables of states: `.lab` and `.sta` files.

use std::collections::BTreeSet;

use rustc_hash::{FxHashMap, FxHashSet};

use super::table::{STORM_END, Size, Table};
use crate::formats::input::STORM_LABELS;
use crate::formats::numbered::Field;
use crate::model::{Label, StateNames, Valuations};
use crate::text::{Diagnostic, limits, quoted};

/// The labels that a header declares.
pub(super) struct Declared {
    names: Vec<String>,
    /// By what the lines call them: numbers in PRISM's files, and their names in Storm's.
    positions: FxHashMap<String, usize>,
}

impl Declared {
    /// Reads `0="init" 1="goal"`, or `#DECLARATION init goal #END`.
    pub fn new(mut header: Field) -> Result<Declared, Diagnostic> {
        let (mut declared, mut seen) =
            (Declared { names: Vec::new(), positions: FxHashMap::default() }, FxHashSet::default());
        let (start, is_storm) = (header, header.eat(STORM_LABELS));
        if is_storm {
            let unended = || { start }.word().mistake(format!("no `{STORM_END}` ends the names of the labels"));
            header = header.take(header.text.strip_suffix(STORM_END).ok_or_else(unended)?.len());
        }
        while !header.is_empty() {
            let (key, name) =
                if is_storm { (header.word(), None) } else { numbered(&mut header).map(|it| (it.0, Some(it.1)))? };
            let name = name.unwrap_or(key);
            if !seen.insert(name.text) {
                return Err(name.mistake(format!("the label {} is declared twice", quoted(name.text))));
            }
            let plain = if is_storm { key.text.into() } else { key.index()?.to_string() };
            if declared.positions.insert(plain, declared.names.len()).is_some() {
                return Err(key.mistake(format!("two labels have the number {}", key.text)));
            }
            declared.names.push(name.text.into());
        }
        Ok(declared)
    }

    /// Those that the lines of a state or a choice list.
    fn listed<'a>(&self, lines: impl Iterator<Item = (Field<'a>, Field<'a>)>) -> Result<Vec<usize>, Diagnostic> {
        let mut listed = Vec::new();
        for (_, mut rest) in lines {
            while !rest.is_empty() {
                let key = rest.word();
                let plainly = || self.positions.get(&key.index().ok()?.to_string());
                let unknown = || key.mistake(format!("the start of the file declares no label {}", quoted(key.text)));
                listed.push(*self.positions.get(key.text).or_else(plainly).ok_or_else(unknown)?);
            }
        }
        Ok(listed)
    }

    /// The labels of a choice in the order of the alphabet, joined by `_`.
    pub fn action<'a>(&self, lines: impl Iterator<Item = (Field<'a>, Field<'a>)>) -> Result<String, Diagnostic> {
        let names: BTreeSet<&str> = self.listed(lines)?.into_iter().map(|position| &*self.names[position]).collect();
        Ok(Vec::from_iter(names).join("_"))
    }
}

/// Takes `0="init"`.
fn numbered<'a>(header: &mut Field<'a>) -> Result<(Field<'a>, Field<'a>), Diagnostic> {
    let (whole, number) = (*header, header.take_until(|byte| byte == b'='));
    if number.index().is_err() || !header.eat("=") {
        return Err(whole.expected("labels with their numbers, such as `0=\"init\" 1=\"goal\"`, or `#DECLARATION`"));
    }
    Ok((number, header.name()?))
}

pub(super) struct Labels {
    pub labels: Vec<Label>,
    declared: Declared,
}

impl Labels {
    pub fn new(header: Field, size: Size) -> Result<Labels, Diagnostic> {
        let declared = Declared::new(header)?;
        limits::TABLE_BYTES.check(declared.names.len().saturating_mul(size.states), header.span())?;
        let label = |name: &String| Label { name: name.clone(), holds: vec![false; size.states] };
        Ok(Labels { labels: declared.names.iter().map(label).collect(), declared })
    }

    pub fn read(&mut self, table: &mut Table, state: u32, size: Size) -> Result<(), Diagnostic> {
        let listed = self.declared.listed(table.take(state, 0, size))?;
        listed.into_iter().for_each(|position| self.labels[position].holds[state as usize] = true);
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
