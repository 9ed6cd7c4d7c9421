//! A cell that says how likely a step is: `0.85`, `0.85 (0.80-0.89)`, `[0.8, 0.9]`, `0.85 ± 0.05`, or `C` for the rest.

use super::numbers::{Numbers, plainly, rough};
use super::rows::Cell;
use super::step::Weight;
use crate::expression::Number;
use crate::text::{Diagnostic, quoted};
use crate::uncertainty::{Literal, SUM_TOLERANCE};

/// The numbers of a cell, as they are written.
enum Parts<'a> {
    Between { nominal: Option<&'a str>, lower: &'a str, upper: &'a str },
    Around { nominal: &'a str, radius: &'a str },
}

impl Parts<'_> {
    /// One sign counts for all of them, as in `85% (80-89)`.
    fn are_percent(&self) -> bool {
        match self {
            Parts::Between { nominal, lower, upper } => {
                [nominal.unwrap_or_default(), *lower, *upper].iter().any(|part| part.contains('%'))
            }
            Parts::Around { nominal, radius } => nominal.contains('%') || radius.contains('%'),
        }
    }
}

/// The marks of heemod and of TreeAge, and the plain word.
pub(super) fn is_rest(text: &str) -> bool {
    ["C", "#", "rest"].iter().any(|mark| mark.eq_ignore_ascii_case(text))
}

/// The two numbers of `0.8-0.9`, if there is one way to part them.
fn ends(text: &str) -> Option<(&str, &str)> {
    [" to ", "..", ";", "-", ", ", ","].into_iter().find_map(|mark| {
        let ends = text.match_indices(mark).map(|(at, _)| (text[..at].trim(), text[at + mark.len()..].trim()));
        let mut ways = ends.filter(|(lower, upper)| rough(lower).and(rough(upper)).is_some());
        ways.next().filter(|_| ways.next().is_none())
    })
}

fn parts(text: &str) -> Option<Parts<'_>> {
    // Parting a long text in every way would take long.
    if text.len() > 200 {
        return None;
    }
    if let Some((nominal, radius)) = ["±", "+/-", "+-"].into_iter().find_map(|mark| text.split_once(mark)) {
        return rough(nominal).and(rough(radius)).map(|_| Parts::Around { nominal, radius });
    }
    let Some((nominal, inside)) = text.strip_suffix([')', ']']).and_then(|rest| rest.split_once(['(', '['])) else {
        return ends(text).filter(|_| rough(text).is_none()).map(|(lower, upper)| Parts::Between {
            nominal: None,
            lower,
            upper,
        });
    };
    let inside = ["CI", "CrI"].into_iter().find_map(|word| inside.split_once(word)).map_or(inside, |(_, rest)| rest);
    let (lower, upper) = ends(inside.trim_start_matches([':', ',', '=', ' ']))?;
    let nominal = Some(nominal.trim()).filter(|nominal| !nominal.is_empty());
    nominal.is_none_or(|it| rough(it).is_some()).then_some(Parts::Between { nominal, lower, upper })
}

/// What a cell with an interval seems to say, for telling what its table holds.
pub(super) fn rough_middle(text: &str) -> Option<f64> {
    plainly(&Cell { text, span: 0..0 }, |text| {
        let parts = parts(text)?;
        let scale = if parts.are_percent() { 100.0 } else { 1.0 };
        let number = |part: &str| Some(rough(part)? / if part.contains('%') { 1.0 } else { scale });
        match parts {
            Parts::Around { nominal, .. } | Parts::Between { nominal: Some(nominal), .. } => number(nominal),
            Parts::Between { lower, upper, .. } => Some((number(lower)? + number(upper)?) / 2.0),
        }
    })
}

/// Refuses bounds in the wrong order, or a nominal value outside them.
pub(super) fn checked(cell: &Cell, lower: Literal, upper: Literal, nominal: Option<f64>) -> Result<Weight, Diagnostic> {
    if lower.double > upper.double {
        return Err(cell.mistake("this lower bound is above its upper bound"));
    }
    match nominal.filter(|&it| it < lower.double - SUM_TOLERANCE || it > upper.double + SUM_TOLERANCE) {
        Some(outside) => Err(cell.mistake(format!(
            "the probability {outside} is outside its interval from {} to {}",
            lower.double, upper.double
        ))),
        None => Ok(Weight::Stated { nominal: nominal.map(|it| it.clamp(lower.double, upper.double)), lower, upper }),
    }
}

/// With `is_percent`, a number needs no `%` to be in per cent.
pub(super) fn weight(cell: &Cell, is_percent: bool, numbers: &mut Numbers) -> Result<Weight, Diagnostic> {
    let mut number = |text: &str, is_percent: bool| match is_percent && !text.contains('%') {
        true => numbers.probability(&Cell { text: &format!("{}%", text.trim()), ..cell.clone() }),
        false => numbers.probability(&Cell { text, ..cell.clone() }),
    };
    let mistake = match number(cell.text, is_percent) {
        Ok(probability) => return Ok(Weight::exactly(probability)),
        Err(_) if is_rest(cell.text) => return Ok(Weight::Rest),
        Err(mistake) => mistake,
    };
    plainly(cell, |text| {
        let parts = parts(text);
        let is_percent = is_percent || parts.as_ref().is_some_and(Parts::are_percent);
        let mut number = |part: &str| number(part, is_percent);
        match parts {
            Some(Parts::Between { nominal, lower, upper }) => {
                let nominal = nominal.map(&mut number).transpose()?.map(|it| it.double);
                checked(cell, number(lower)?, number(upper)?, nominal)
            }
            Some(Parts::Around { nominal, radius })
                if radius.contains('%') && !nominal.contains('%') && rough(nominal) <= Some(1.0) =>
            {
                let cause = format!("the percentage in {} may be of the value, or in points", quoted(text));
                Err(cell.mistake(cause).suggest("write both ends of the interval, as in `0.85 (0.80-0.89)`"))
            }
            Some(Parts::Around { nominal, radius }) => {
                let (nominal, radius) = (Number::from(&number(nominal)?), Number::from(&number(radius)?));
                let (lower, upper) = ((nominal - radius).max(Number::ZERO), (nominal + radius).min(Number::ONE));
                checked(cell, lower.into(), upper.into(), Some(nominal.to_f64()))
            }
            None if text.contains(['(', '[']) => Err(cell
                .mistake(format!("{} is no probability and no interval", quoted(text)))
                .suggest("write both ends of an interval, as in `0.85 (0.80-0.89)`")),
            None => Err(mistake),
        }
    })
}
