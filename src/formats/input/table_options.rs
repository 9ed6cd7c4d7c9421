//! What a user can say about a table.

use std::fmt;
use std::str::FromStr;

use super::columns::Column;

/// How to read a table. What is left out has its default.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct TableOptions {
    /// The headings of columns that are not recognised, or wrongly. An empty heading says that there is no such column.
    /// Only [`Column::Reward`] may have several.
    pub columns: Vec<(Column, String)>,
    /// The sheet of a workbook that holds the model. Default: the only one that does.
    pub sheet: Option<String>,
    /// The name of the initial state, or a distribution such as `a 0.7, b 0.3`. Default: the first row's state. This
    /// alone can be given for any format.
    pub initial: Option<String>,
    /// For observations.
    pub confidence: Option<Confidence>,
    /// For observations.
    pub sets: Option<Sets>,
    /// For observations.
    pub support: Option<Support>,
}

/// The sets that observations become.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Sets {
    /// A Clopper–Pearson interval for each possible successor.
    #[default]
    Interval,
    /// An L1 ball around the frequencies.
    L1,
    /// The frequencies, with no guarantee.
    Point,
}

/// The successors that an observed action may have.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Support {
    /// Those that have a row.
    #[default]
    Listed,
    /// All states of the table.
    Any,
    /// Those that have a row, and one more that is the worst for the agent.
    Unseen,
}

/// The probability that all sets hold the true distributions at once. The default is 0.95.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Confidence(f64);

impl Confidence {
    /// Nearer to 1, a double keeps too few digits of the chance of error.
    const MAX: f64 = 0.999_999_999_999;

    /// `None` unless the probability is above 0 and at most 1 − 10⁻¹².
    pub fn new(probability: f64) -> Option<Confidence> {
        (probability > 0.0 && probability <= Confidence::MAX).then_some(Confidence(probability))
    }

    /// The chance of error, δ, rounded down.
    pub(crate) fn error(self) -> f64 {
        (1.0 - self.0.next_up()).next_down()
    }
}

impl Default for Confidence {
    fn default() -> Confidence {
        Confidence(0.95)
    }
}

/// Reads `0.95` or `95%`.
impl FromStr for Confidence {
    type Err = String;

    fn from_str(text: &str) -> Result<Confidence, String> {
        let text = text.trim();
        let number = text.strip_suffix('%').map_or(text.to_owned(), |percent| format!("{}e-2", percent.trim_end()));
        number.parse().ok().and_then(Confidence::new).ok_or_else(|| match text.contains(',') {
            true => format!("this has a decimal comma: write {}", text.replace(',', ".")),
            false => format!("a confidence is above 0 and at most {}, such as 0.95 or 95%", Confidence::MAX),
        })
    }
}

/// As a percentage.
impl fmt::Display for Confidence {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{}%", format!("{:.10}", self.0 * 100.0).trim_end_matches('0').trim_end_matches('.'))
    }
}
