//! Numbers as spreadsheets write them: with a decimal point or comma, or in per cent.

use super::rows::Cell;
use crate::expression::number::{Number, parse_literal};
use crate::text::{Cleaned, Diagnostic, quoted};
use crate::uncertainty::{Literal, SUM_TOLERANCE};

const MARKS: [char; 2] = ['.', ','];

/// Reads the numbers of one table. `1,234` is taken as a decimal, or in a count as thousands, which [`Self::check`]
/// confirms by the others.
#[derive(Default)]
pub(super) struct Numbers {
    /// For each of the marks, whether some number has it as a decimal mark beyond doubt.
    is_decimal: [bool; 2],
    /// For each of the marks, the first number in which it may separate thousands.
    doubts: [Option<Diagnostic>; 2],
    /// For each of the marks, the first count in which it must.
    groupings: [Option<Diagnostic>; 2],
}

/// Whether a number reads like `12,345` or `12.345`.
fn may_be_grouped(text: &str) -> bool {
    let digits = |part: &str| part.bytes().all(|byte| byte.is_ascii_digit());
    text.trim_start_matches(['-', '+']).split_once(MARKS).is_some_and(|(high, low)| {
        (1..=3).contains(&high.len()) && !high.starts_with('0') && low.len() == 3 && digits(high) && digits(low)
    })
}

/// The digits of a whole number such as `1,250` or `1 250 000`, and what stands between its groups.
fn ungrouped(text: &str) -> Option<(String, char)> {
    let mark = text.chars().find(|c| !c.is_ascii_digit()).filter(|&c| ".,' ".contains(c))?;
    let mut groups = text.split(mark);
    let high = groups.next().filter(|high| (1..=3).contains(&high.len()) && !high.starts_with('0'));
    let is_group = |group: &str| group.len() == 3 && group.bytes().all(|byte| byte.is_ascii_digit());
    (high.is_some() && groups.all(is_group)).then(|| (text.replace(mark, ""), mark))
}

/// What a cell seems to say, for telling what its column holds. `1,000` is 1, and `1,250` is 1250.
pub(super) fn rough(text: &str) -> Option<f64> {
    plainly(&Cell { text, span: 0..0 }, |text| {
        let whole = ungrouped(text).filter(|_| !matches!(text, "1.000" | "1,000"));
        let (number, scale) = text.strip_suffix('%').map_or((text, 1.0), |number| (number.trim_end(), 100.0));
        let number = whole.map_or_else(|| number.replacen(',', ".", 1), |(digits, _)| digits);
        parse_literal(&number).ok().map(|number| number.double / scale)
    })
}

/// Whether a reward is infinite, which is how an action is barred.
pub(super) fn is_infinite(text: &str) -> bool {
    let word = text.trim_start_matches(['\'', '-', '+', '−']);
    word == "∞" || word.eq_ignore_ascii_case("inf") || word.eq_ignore_ascii_case("infinity")
}

fn doubt(cell: &Cell, text: &str) -> Diagnostic {
    cell.mistake(format!("{} may have a decimal mark or a separator of thousands", quoted(text))).suggest(format!(
        "write {}, or {} for the decimal",
        quoted(&text.replace(MARKS, "")),
        quoted(&format!("{text}0"))
    ))
}

fn parse(cell: &Cell, text: &str) -> Result<Literal, Diagnostic> {
    parse_literal(text).or_else(|error| {
        parse_literal(&text.replacen(',', ".", 1)).map_err(|_| match text.starts_with(|c: char| c.is_ascii_digit()) {
            true => cell.mistake(error.0).suggest("write it without units and separators of thousands"),
            false => cell.mistake(error.0),
        })
    })
}

/// Calls `read` on the text of the cell, with plain signs and spaces.
pub(super) fn plainly<T>(cell: &Cell, read: impl FnOnce(&str) -> T) -> T {
    if cell.text.is_ascii() { read(cell.text.trim()) } else { read(Cleaned::new(cell.text).text().trim()) }
}

impl Numbers {
    /// It is infinite if the action is barred.
    pub fn reward(&mut self, cell: &Cell) -> Result<Literal, Diagnostic> {
        plainly(cell, |text| {
            if let Some(mark) = MARKS.iter().position(|&mark| text.contains(mark)) {
                match may_be_grouped(text) {
                    true => drop(self.doubts[mark].get_or_insert_with(|| doubt(cell, text))),
                    false => self.is_decimal[mark] = true,
                }
            }
            parse(cell, text).or_else(|mistake| is_infinite(text).then(|| f64::INFINITY.into()).ok_or(mistake))
        })
    }

    pub fn probability(&mut self, cell: &Cell) -> Result<Literal, Diagnostic> {
        plainly(cell, |text| {
            if let Some(mark) = MARKS.iter().position(|&mark| text.contains(mark)) {
                self.is_decimal[mark] = true;
            }
            let percent = |number: &str| number.replacen(',', ".", 1).parse::<Number>().ok();
            let value = match text.strip_suffix('%').and_then(percent) {
                Some(percent) => (percent / Number::from(100)).into(),
                None => parse(cell, text)?,
            };
            // A spreadsheet's 1 − 0.9 − 0.1 is just below 0, and a rounded 1 may be just above.
            match value.double {
                double if (-f64::EPSILON..=0.0).contains(&double) => Ok(Literal::default()),
                double if (0.0..=1.0 + SUM_TOLERANCE).contains(&double) => Ok(value),
                1.0..=100.0 => Err(cell
                    .mistake(format!("the probability {} is above 1", quoted(text)))
                    .suggest("write a percentage with `%`, and call a column of counts `count`")),
                _ => Err(cell.mistake(format!("the probability {} is not between 0 and 1", quoted(text)))),
            }
        })
    }

    pub fn count(&mut self, cell: &Cell) -> Result<f64, Diagnostic> {
        plainly(cell, |text| {
            let grouped = ungrouped(text);
            let mark = grouped.as_ref().and_then(|(_, mark)| MARKS.iter().position(|it| it == mark));
            if let Some(mark) = mark.filter(|_| may_be_grouped(text)) {
                self.groupings[mark].get_or_insert_with(|| {
                    let cause = format!("the count {} has a decimal mark or a separator of thousands", quoted(text));
                    cell.mistake(cause).suggest("write it with digits alone")
                });
            }
            match parse(cell, grouped.as_ref().map_or(text, |(digits, _)| digits))?.double {
                count if count >= 0.0 && count.fract() == 0.0 => Ok(count),
                _ => Err(cell.mistake(format!("a count is a whole number of at least 0, not {}", quoted(text)))),
            }
        })
    }

    /// Refuses a doubtful number, unless the other numbers, or else the separator of the cells, settle its mark.
    pub fn check(&self, separator: u8) -> Result<(), Diagnostic> {
        let usual = usize::from(separator == b';');
        let is_decimal = |mark: usize| !self.is_decimal[1 - mark] && (self.is_decimal[mark] || mark == usual);
        let unsettled = |mark: usize| {
            let doubt = self.doubts[mark].as_ref().filter(|_| !is_decimal(mark));
            doubt.or(self.groupings[mark].as_ref().filter(|_| !is_decimal(1 - mark))).cloned()
        };
        (0..2).find_map(unsettled).map_or(Ok(()), Err)
    }
}
