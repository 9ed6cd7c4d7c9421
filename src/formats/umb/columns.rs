//! The binary files: a value, or a range of positions, for each state, choice or branch.

use std::ops::Range;

use dashu_int::{IBig, UBig};

use super::archive::{Files, mistake};
use super::index::Type;
use crate::expression::Number;
use crate::text::{Diagnostic, composed, limits, quoted};
use crate::uncertainty::Literal;

/// Values of one width. An absent file stands for zeros.
pub struct Column {
    path: String,
    bytes: Option<Vec<u8>>,
    width: usize,
}

impl Column {
    /// Takes the file, which must have `count` values of `width` bytes.
    pub fn take(files: &mut Files, path: &str, count: usize, width: usize) -> Result<Column, Diagnostic> {
        let (column, due) =
            (Column { path: path.into(), bytes: files.remove(path), width }, count as u128 * width as u128);
        match column.bytes.as_ref().map(Vec::len) {
            Some(length) if length as u128 != due => {
                Err(column.mistake(&format!("it has {length} bytes, but `index.json` implies {due}")))
            }
            _ => Ok(column),
        }
    }

    pub fn is_present(&self) -> bool {
        self.bytes.is_some()
    }

    pub fn mistake(&self, cause: &str) -> Diagnostic {
        mistake(format!("in `{}`: {cause}", self.path))
    }

    fn at(&self, position: usize) -> Option<&[u8]> {
        Some(&self.bytes.as_ref()?[position * self.width..][..self.width])
    }

    /// Of a column of at most 8 bytes.
    pub fn whole(&self, position: usize) -> u64 {
        self.at(position).map_or(0, word)
    }

    /// The value, as one of `count` things that are called `what`.
    pub fn one_of(&self, position: usize, count: usize, what: &str) -> Result<usize, Diagnostic> {
        match self.whole(position) {
            value if value < count as u64 => Ok(value as usize),
            value => {
                Err(self.mistake(&format!("entry {position} is {value}, but `index.json` promises {count} {what}")))
            }
        }
    }
}

fn word(bytes: &[u8]) -> u64 {
    bytes.iter().rev().fold(0, |word, &byte| word << 8 | u64::from(byte))
}

/// A truth value for each of `count` things.
pub fn truths(files: &mut Files, path: &str, count: usize) -> Result<Vec<bool>, Diagnostic> {
    let words = Column::take(files, path, count.div_ceil(64), 8)?;
    Ok((0..count).map(|at| words.whole(at / 64) >> (at % 64) & 1 == 1).collect())
}

/// Consecutive ranges. An absent file gives each position the range that holds only itself.
pub struct Ranges(Column);

impl Ranges {
    /// Takes the file, whose `count` ranges must cover `0..total`.
    pub fn take(files: &mut Files, path: &str, count: usize, total: usize) -> Result<Ranges, Diagnostic> {
        let column = Column::take(files, path, count.saturating_add(1), 8)?;
        if !column.is_present() {
            let missing = || mistake(format!("the archive has no `{path}`, which the counts in `index.json` call for"));
            return if count == total { Ok(Ranges(column)) } else { Err(missing()) };
        }
        if column.whole(0) != 0 || column.whole(count) != total as u64 {
            return Err(column.mistake(&format!("the entries must go from 0 to {total}")));
        }
        match (1..=count).find(|&at| column.whole(at) < column.whole(at - 1)) {
            Some(at) => Err(column.mistake(&format!("entry {at} is less than the one before it"))),
            None => Ok(Ranges(column)),
        }
    }

    pub fn of(&self, position: usize) -> Range<usize> {
        match self.0.is_present() {
            true => self.0.whole(position) as usize..self.0.whole(position + 1) as usize,
            false => position..position + 1,
        }
    }
}

/// The `count` strings of a folder, if it has any.
pub fn strings(files: &mut Files, folder: &str, count: usize) -> Result<Option<Vec<String>>, Diagnostic> {
    let mapping = format!("{folder}/string-mapping.bin");
    if !files.contains_key(&mapping) {
        return Ok(None);
    }
    let bytes = files.remove(&format!("{folder}/strings.bin")).unwrap_or_default();
    let ranges = Ranges::take(files, &mapping, count, bytes.len())?;
    limits::TABLE_BYTES.check(count.saturating_mul(size_of::<String>()), 0..0)?;
    let string = |at| {
        let text = str::from_utf8(&bytes[ranges.of(at)]);
        text.map(|text| composed(text).into_owned())
            .map_err(|_| mistake(format!("in `{folder}/strings.bin`: string {at} is not UTF-8")))
    };
    (0..count).map(string).collect::<Result<_, _>>().map(Some)
}

/// Doubles or fractions, or intervals of them.
pub struct Reals {
    column: Column,
    is_rational: bool,
    is_interval: bool,
}

impl Reals {
    pub fn take(files: &mut Files, path: &str, count: usize, kind: &Type) -> Result<Reals, Diagnostic> {
        let (is_rational, is_interval, usual) = match kind.name.as_str() {
            "double" => (false, false, 64),
            "double-interval" => (false, true, 128),
            "rational" => (true, false, 128),
            "rational-interval" => (true, true, 256),
            other => return Err(mistake(format!("`{path}` must hold doubles or fractions, not {}", quoted(other)))),
        };
        let bits = kind.size.unwrap_or(usual);
        if bits != usual && !(is_rational && bits > 0 && bits.is_multiple_of(usual)) {
            return Err(mistake(format!("in `index.json`: the type `{}` cannot have {bits} bits", kind.name)));
        }
        limits::FRACTION_BITS.check(bits as usize >> u8::from(is_interval), 0..0)?;
        Ok(Reals { column: Column::take(files, path, count, bits as usize / 8)?, is_rational, is_interval })
    }

    /// The ends of the interval, or the number twice.
    pub fn ends(&self, position: usize) -> Result<(Literal, Literal), Diagnostic> {
        let Some(bytes) = self.column.at(position) else { return Ok(Default::default()) };
        let read = |bytes| {
            let number = if self.is_rational { fraction(bytes) } else { double(bytes) };
            number.map_err(|cause| self.column.mistake(&format!("entry {position} {cause}")))
        };
        if !self.is_interval {
            return read(bytes).map(|number| (number.clone(), number));
        }
        let (lower, upper) = bytes.split_at(bytes.len() / 2);
        Ok((read(lower)?, read(upper)?))
    }

    /// A number, which files of interval models write as an interval with equal ends.
    pub fn exact(&self, position: usize) -> Result<Literal, Diagnostic> {
        let (lower, upper) = self.ends(position)?;
        let cause = || format!("entry {position} is an interval, but only probabilities can be uncertain");
        if lower == upper { Ok(lower) } else { Err(self.column.mistake(&cause())) }
    }
}

fn double(bytes: &[u8]) -> Result<Literal, &'static str> {
    Some(f64::from_bits(word(bytes)) + 0.0).filter(|it| it.is_finite()).map(Literal::from).ok_or("is not finite")
}

fn fraction(bytes: &[u8]) -> Result<Literal, &'static str> {
    let (above, below) = bytes.split_at(bytes.len() / 2);
    let (above, below) = (IBig::from_le_bytes(above), UBig::from_le_bytes(below));
    match (i64::try_from(&above), i64::try_from(&below)) {
        (_, Ok(0)) => Err("divides by zero"),
        (Ok(above), Ok(below)) => Ok((Number::from(above) / Number::from(below)).into()),
        _ => format!("{above}/{below}").parse::<Number>().map(Literal::from).or(Err("is beyond the range of a double")),
    }
}
