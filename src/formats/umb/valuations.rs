//! The variables of the states, which are packed bit by bit.

use std::ops::Range;

use rustc_hash::FxHashSet;

use super::archive::{Files, mistake};
use super::columns::{Column, strings};
use super::index::{Class, Description};
use crate::model::{StateNames, Valuations};
use crate::text::{Diagnostic, limits, quoted};

const FOLDER: &str = "valuations/states";
/// A folder of our own, with a string for each state. Storm refuses a file that declares a variable as a string.
pub const STATE_NAMES: &str = "rmdp/state-names";

/// Where a variable is in the valuations of one class.
struct Field<'a> {
    name: &'a str,
    kind: &'a str,
    /// If so, the bit before its own says whether it has a value.
    is_optional: bool,
    bits: Range<usize>,
    offset: i64,
}

struct Layout<'a> {
    fields: Vec<Field<'a>>,
    bytes: usize,
}

impl Layout<'_> {
    fn of(class: &Class) -> Result<Layout<'_>, Diagnostic> {
        let (mut fields, mut end) = (Vec::new(), 0_usize);
        for slot in &class.variables {
            let (Some(name), Some(kind)) = (&slot.name, &slot.kind) else {
                let padding =
                    slot.padding.ok_or_else(|| mistake("in `index.json`: a variable lacks its name or type"))?;
                end = end.saturating_add(padding as usize);
                continue;
            };
            let usual = match kind.name.as_str() {
                "bool" => 1,
                "int" | "uint" | "double" | "string" => 64,
                "rational" => 128,
                other => {
                    return Err(mistake(format!("the variable {} cannot be of type {}", quoted(name), quoted(other))));
                }
            };
            let start = end.saturating_add(slot.is_optional.into());
            end = start.saturating_add(kind.size.unwrap_or(usual) as usize);
            let (kind, is_optional, offset) = (kind.name.as_str(), slot.is_optional, slot.offset);
            fields.push(Field { name, kind, is_optional, bits: start..end, offset });
        }
        if !end.is_multiple_of(8) {
            return Err(mistake(format!("in `index.json`: a valuation has {end} bits, which make no whole bytes")));
        }
        Ok(Layout { fields, bytes: end / 8 })
    }
}

impl Field<'_> {
    /// A truth value as 0 or 1, and a string as its position. `None` if there is no value, or none of these kinds.
    fn read(&self, valuation: &[u8]) -> Option<i64> {
        let bit = |at: usize| valuation[at / 8] >> (at % 8) & 1;
        if self.is_optional && bit(self.bits.start - 1) == 0 || self.bits.len() > 64 {
            return None;
        }
        let unsigned = self.bits.clone().rev().fold(0_i128, |value, at| value << 1 | i128::from(bit(at)));
        let value = match self.kind {
            "bool" => return Some((unsigned != 0).into()),
            "int" if !self.bits.is_empty() && bit(self.bits.end - 1) == 1 => unsigned - (1 << self.bits.len()),
            "int" | "uint" | "string" => unsigned,
            _ => return None,
        };
        i64::try_from(value + i128::from(self.offset)).ok()
    }
}

/// The valuation of each state, and its class.
struct Packed<'a> {
    layouts: Vec<Layout<'a>>,
    classes: Column,
    bytes: Vec<u8>,
    states: usize,
}

impl Packed<'_> {
    fn take<'a>(files: &mut Files, description: &'a Description, states: usize) -> Result<Packed<'a>, Diagnostic> {
        let layouts = description.classes.iter().map(Layout::of).collect::<Result<Vec<_>, _>>()?;
        let variables = layouts.iter().map(|layout| layout.fields.len()).sum();
        limits::VARIABLES.check(variables, 0..0)?;
        limits::TABLE_BYTES.check(states.saturating_mul((layouts[0].fields.len() + 1) * size_of::<i32>()), 0..0)?;
        let classes = Column::take(files, &format!("{FOLDER}/valuation-to-class.bin"), states, 4)?;
        let size = |state| Ok(layouts[classes.one_of(state, layouts.len(), "classes")?].bytes as u64);
        let due = (0..states).try_fold(0_u64, |sum, state| size(state).map(|size| sum.saturating_add(size)))?;
        let bytes = files.remove(&format!("{FOLDER}/valuations.bin")).unwrap_or_default();
        if bytes.len() as u64 != due {
            let length = bytes.len();
            return Err(mistake(format!(
                "in `{FOLDER}/valuations.bin`: it has {length} bytes, but `index.json` implies {due}"
            )));
        }
        Ok(Packed { layouts, classes, bytes, states })
    }

    /// The value of a variable in each state, if all have one of 32 bits.
    fn values(&self, variable: &Field) -> Option<Vec<i32>> {
        let is_same = |field: &&Field| field.name == variable.name && field.kind == variable.kind;
        let fields: Vec<_> = self.layouts.iter().map(|layout| layout.fields.iter().find(is_same)).collect();
        let mut rest = &self.bytes[..];
        let value = |state| {
            let class = self.classes.whole(state) as usize;
            i32::try_from(fields[class]?.read(rest.split_off(..self.layouts[class].bytes)?)?).ok()
        };
        (0..self.states).map(value).collect()
    }
}

/// States are called by their whole and Boolean variables, or by their only variable if that is a string.
pub fn names(
    files: &mut Files,
    description: Option<&Description>,
    states: usize,
    warnings: &mut Vec<String>,
) -> Result<StateNames, Diagnostic> {
    if let Some(names) = strings(files, STATE_NAMES, states)?.and_then(|names| listed(0..states as i32, names)) {
        return Ok(StateNames::Listed(names));
    }
    let Some(description) = description.filter(|it| !it.classes.is_empty()) else { return Ok(StateNames::Numbered) };
    let packed = Packed::take(files, description, states)?;
    if let [only @ Field { kind: "string", .. }] = &packed.layouts[0].fields[..]
        && let Some((positions, strings)) = packed.values(only).zip(strings(files, FOLDER, description.strings)?)
        && let Some(names) = listed(positions, strings)
    {
        return Ok(StateNames::Listed(names));
    }
    let (mut columns, mut left_out, mut seen) = (Vec::new(), Vec::new(), FxHashSet::default());
    for field in packed.layouts.iter().flat_map(|layout| &layout.fields).filter(|field| seen.insert(field.name)) {
        let is_word = |name: &str| name.chars().all(|c| c.is_alphanumeric() || c == '_') && !name.is_empty();
        match packed.values(field).filter(|_| field.kind != "string" && is_word(field.name)) {
            Some(values) => columns.push(((field.name.to_owned(), field.kind == "bool"), values)),
            None => left_out.push(quoted(field.name)),
        }
    }
    if !left_out.is_empty() {
        let (more, names) =
            (if left_out.len() > 10 { ", …" } else { "" }, left_out[..left_out.len().min(10)].join(", "));
        warnings.push(format!(
            "Some variables are left out: {names}{more}. One is read if its name is a word, and it has a truth value \
             or a whole number of 32 bits in every state."
        ));
    }
    if columns.is_empty() {
        return Ok(StateNames::Numbered);
    }
    let valuations = pack(&columns, states).or_else(|| {
        let mut name = "state".to_owned();
        while seen.contains(name.as_str()) {
            name.push('_');
        }
        warnings.push(format!("The variables do not tell all states apart, so `{name}` holds each state's number."));
        columns.push(((name, false), (0..states as i32).collect()));
        pack(&columns, states)
    });
    Ok(valuations.map_or(StateNames::Numbered, StateNames::Valuations))
}

fn pack(columns: &[((String, bool), Vec<i32>)], states: usize) -> Option<Valuations> {
    let table: Vec<i32> = (0..states).flat_map(|state| columns.iter().map(move |(_, values)| values[state])).collect();
    Valuations::pack(columns.iter().map(|(heading, _)| heading.clone()).collect(), &table)
}

/// `None` unless each state has a name of its own.
fn listed(positions: impl IntoIterator<Item = i32>, mut strings: Vec<String>) -> Option<Vec<String>> {
    let name =
        |position: i32| Some(std::mem::take(strings.get_mut(position as usize)?)).filter(|name| !name.is_empty());
    let names: Vec<String> = positions.into_iter().map(name).collect::<Option<_>>()?;
    (names.iter().collect::<FxHashSet<_>>().len() == names.len()).then_some(names)
}
