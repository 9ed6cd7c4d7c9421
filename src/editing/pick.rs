//! A reader's own pick for the environment. It is kept as a comment, so that the set stays what it is.

use std::ops::Range;

use super::draft::{Draft, refusal};
use crate::expression::number::Shortest;
use crate::formats::Format;
use crate::text::strings::Quoted;
use crate::text::{Cleaned, Diagnostic};

const DECIMALS: f64 = 1e6;
/// A longer text is not searched for picks.
const MAX_BYTES: usize = 1 << 20;

fn heading(state: &str, action: &str) -> String {
    format!("my pick for {} in {}:", Quoted(action), Quoted(state))
}

/// The line of the comment, with its line break, and what follows its heading.
fn find(text: &str, state: &str, action: &str) -> Option<(Range<usize>, String)> {
    let text = Cleaned::new(Some(text).filter(|text| text.len() <= MAX_BYTES)?);
    let (heading, mut end) = (heading(state, action), 0);
    text.text().split_inclusive('\n').find_map(|line| {
        end += line.len();
        let comment = ["#", "//"].iter().find_map(|mark| line.trim_start().strip_prefix(mark))?;
        Some((text.original(end - line.len()..end), comment.trim_start().strip_prefix(&heading)?.to_owned()))
    })
}

/// The probabilities that a text notes for an action, if they are numbers.
pub(crate) fn noted_pick(text: &str, state: &str, action: &str) -> Option<Vec<f64>> {
    find(text, state, action)?.1.split(',').map(|number| number.trim().parse().ok()).collect()
}

impl Draft {
    /// Notes a pick in place of the last one for this action; with `None`, only drops that.
    pub fn with_pick(&self, state: &str, action: &str, pick: Option<&[f64]>) -> Result<Draft, Diagnostic> {
        let (file, mark) = match self.model()? {
            (file, Format::Rmdp) => (file, "#"),
            (file, Format::Prism) => (file, "//"),
            _ => return Err(refusal("this format has no comments to keep a pick in")),
        };
        let text = self.sources[file].text();
        let span = find(text, state, action).map_or(text.len()..text.len(), |(line, _)| line);
        let comment = |pick: &[f64]| {
            let numbers: Vec<_> =
                pick.iter().map(|p| Shortest((p * DECIMALS).round() / DECIMALS).to_string()).collect();
            let is_line_start = span.start == 0 || text[..span.start].ends_with(['\n', '\r']);
            format!(
                "{}{mark} {} {}\n",
                if is_line_start { "" } else { "\n" },
                heading(state, action),
                numbers.join(", ")
            )
        };
        Ok(self.spliced(file, vec![(span.clone(), pick.map(comment).unwrap_or_default())]))
    }
}
