//! The text of a policy: a table, or the JSON of a result.

use std::ops::{Range, RangeInclusive};

use super::listing::Name;
use crate::text::{Diagnostic, quoted};
use crate::uncertainty::Literal;

/// One action, with when and how often it is taken.
#[derive(Clone)]
pub(crate) struct PolicyRow<'a> {
    pub state: Name<'a>,
    pub memory: Option<String>,
    pub steps_left: Option<RangeInclusive<u64>>,
    pub action: Name<'a>,
    pub probability: Option<Literal>,
}

pub(crate) struct PolicyFile<'a> {
    pub rows: Vec<PolicyRow<'a>>,
    /// Sentences on what was passed over.
    pub warnings: Vec<String>,
}

/// Reads `4`, `1-3` or `1 to 3`.
pub(super) fn steps_left(text: &str, span: Range<usize>) -> Result<RangeInclusive<u64>, Diagnostic> {
    let (from, to) = ["-", "–", "−", "..", "to"].iter().find_map(|mark| text.split_once(mark)).unwrap_or((text, text));
    let count = |part: &str| part.trim().trim_end_matches(".0").parse::<u64>().ok().filter(|&count| count > 0);
    let (from, to) = count(from).zip(count(to)).ok_or_else(|| {
        let message = format!("the steps left are a number from 1, or a range such as `1-3`, not {}", quoted(text));
        Diagnostic::new(span, message).suggest("the last step has 1 left; a spreadsheet leaves `1 to 3` as it is")
    })?;
    Ok(from.min(to)..=from.max(to))
}

/// A result lists the steps even for a state that always does the same, which then is no schedule.
pub(super) fn without_needless_steps(rows: &mut [PolicyRow]) {
    let all = rows.iter().filter_map(|row| Some(1..=*row.steps_left.as_ref()?.end())).max_by_key(|steps| *steps.end());
    rows.iter_mut().filter(|row| row.steps_left == all).for_each(|row| row.steps_left = None);
}
