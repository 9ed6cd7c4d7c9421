//! The times of visits: numbers, dates such as `2024-03-01 14:30`, or a word and a number such as `week 4`.

use super::numbers::Numbers;
use super::rows::Cell;
use crate::text::{Diagnostic, quoted};

/// Reads the times of one table, which must all be of one kind to have an order.
#[derive(Default)]
pub(super) struct Times {
    /// The first time, and what comes before its number; nothing if it is a date.
    first: Option<(String, Option<String>)>,
}

impl Times {
    /// A number that orders the times. For a date, in seconds.
    pub fn read(&mut self, cell: &Cell, numbers: &mut Numbers) -> Result<f64, Diagnostic> {
        let number = cell.text.trim_start_matches(|c: char| c.is_alphabetic() || c == ' ' || c == '_');
        let word = &cell.text[..cell.text.len() - number.len()];
        let is_fraction = number.contains('/');
        let (time, word) = match date(cell.text) {
            Some(seconds) => (Some(seconds), None),
            None => (numbers.reward(&Cell { text: number, ..cell.clone() }).ok().map(|it| it.double), Some(word)),
        };
        let remedy = "write numbers, or dates as 2024-03-01; `--columns time=` takes the rows in their order";
        let Some(time) = time.filter(|time| time.is_finite() && (word.is_none() || !is_fraction)) else {
            return Err(cell.mistake(format!("the time {} has no certain order", quoted(cell.text))).suggest(remedy));
        };
        let (first, its_word) = self.first.get_or_insert_with(|| (cell.text.into(), word.map(String::from)));
        if its_word.as_deref() != word {
            let cause = format!("the times {} and {} have no certain order", quoted(first), quoted(cell.text));
            return Err(cell.mistake(cause).suggest(remedy));
        }
        Ok(time)
    }
}

/// Reads `2024-03`, `2024-03-01`, `2024/03/01` or `1.3.2024`, and after a whole date perhaps a time and its zone.
fn date(text: &str) -> Option<f64> {
    let (day, clock) = text.split_once(['T', ' ']).unwrap_or((text, ""));
    let mark = day.chars().find(|c| !c.is_ascii_digit())?;
    let mut parts = day.split(mark);
    let (year, month, day) = match (mark, [(); 4].map(|()| parts.next())) {
        ('-' | '/' | '.', [Some(year), Some(month), Some(day), None]) if year.len() == 4 => (year, month, day),
        ('.', [Some(day), Some(month), Some(year), None]) if year.len() == 4 => (year, month, day),
        ('-', [Some(year), Some(month), None, _]) if year.len() == 4 => (year, month, "1"),
        _ => return None,
    };
    let [year, month, day] = [year, month, day].map(|part| part.parse::<u16>().ok().map(i64::from));
    let (month, day) = (month.filter(|it| (1..=12).contains(it))?, day.filter(|it| (1..=31).contains(it))?);
    // With years that start in March, a leap day comes last.
    let (year, month) = if month > 2 { (year?, month - 3) } else { (year? - 1, month + 9) };
    let days = 365 * year + year / 4 - year / 100 + year / 400 + (153 * month + 2) / 5 + day - 719_469;
    let clock = clock.trim_end_matches("UTC").trim_end_matches(['Z', ' ']);
    let (clock, zone) = clock.find(['+', '-']).map_or((clock, "+"), |at| clock.split_at(at));
    let ahead = match &zone[1..] {
        digits if digits.len() == 4 && !digits.contains(':') => {
            seconds(digits.get(..2)?)? + seconds(digits.get(2..)?)? / 60.0
        }
        other => seconds(other)?,
    };
    Some(86_400.0 * days as f64 + seconds(clock.trim_end())? + if zone.starts_with('-') { ahead } else { -ahead })
}

/// Reads `14`, `14:30` or `14:30:15.5`.
fn seconds(clock: &str) -> Option<f64> {
    let parts = clock.splitn(3, ':').filter(|_| !clock.is_empty()).zip([3600.0, 60.0, 1.0]);
    parts.map(|(part, unit)| part.parse::<f64>().ok().filter(|it| (0.0..61.0).contains(it)).map(|it| it * unit)).sum()
}
