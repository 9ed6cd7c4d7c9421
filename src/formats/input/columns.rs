//! The columns of a table, and the headings that they go by.

use std::fmt;
use std::str::FromStr;

use crate::text::{composed, quoted};

/// What a column of a table holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Column {
    /// Where the step starts.
    State,
    /// What the agent does. A Markov chain has no such column.
    Action,
    /// Where the step ends.
    Next,
    /// What the step earns.
    Reward,
    /// How often the step was observed.
    Count,
    /// Its exact probability.
    Probability,
    /// Its least probability.
    Lower,
    /// Its greatest probability.
    Upper,
}

impl Column {
    pub(crate) const ALL: [Column; 8] = {
        use Column::*;
        [State, Action, Next, Reward, Count, Probability, Lower, Upper]
    };

    /// Its own heading, then the usual others, all [`squeezed`].
    fn headings(self) -> &'static str {
        match self {
            Column::State => "state from s source src fromstate statefrom idstatefrom currentstate sourcestate origin",
            Column::Action => "action a act idaction choice decision",
            Column::Next => {
                "next nextstate to s' sprime snext nexts state' statenext tostate stateto idstateto newstate \
                 successor target targetstate destination dest dst"
            }
            Column::Reward => "reward r rewards rew cost payoff",
            Column::Count => "count counts n frequency freq observations occurrences",
            Column::Probability => "probability p prob pr probabilities transitionprobability",
            Column::Lower => "lower lowerbound lb lo low pmin plower minprobability",
            Column::Upper => "upper upperbound ub hi high pmax pupper maxprobability",
        }
    }

    /// Its own heading, such as `state`.
    pub fn name(self) -> &'static str {
        self.headings().split(' ').next().unwrap_or_default()
    }

    /// The column that usually has this heading.
    pub(crate) fn headed(heading: &str) -> Option<Column> {
        let heading = squeezed(heading);
        Column::ALL.into_iter().find(|column| column.headings().split(' ').any(|usual| usual == heading))
    }
}

/// A heading without what varies freely: letter case, spaces and signs. The prime of `s'` stays.
pub(crate) fn squeezed(heading: &str) -> String {
    let heading = composed(heading);
    let plain = heading.chars().map(|c| if matches!(c, '’' | '′') { '\'' } else { c });
    plain.filter(|&c| c.is_alphanumeric() || c == '\'').collect::<String>().to_lowercase()
}

/// Whether a line is the header of a table, and not a list of states that happen to be called `from` and `to`.
pub(super) fn is_header(line: &str) -> bool {
    let cells = || line.split([',', ';', '\t']);
    let is_statement = cells().next().is_some_and(|first| first.contains([':', '=', '>']))
        || ["initial ", "rewards "].iter().any(|keyword| line.starts_with(keyword));
    let has = |column| cells().any(|heading| Column::headed(heading) == Some(column));
    !is_statement && has(Column::State) && has(Column::Next)
}

impl fmt::Display for Column {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(self.name())
    }
}

/// Reads a column's own heading, or one of the usual others.
impl FromStr for Column {
    type Err = String;

    fn from_str(name: &str) -> Result<Column, String> {
        let all = || Column::ALL.map(Column::name).join(", ");
        Column::headed(name).ok_or_else(|| format!("{} is no kind of column; the kinds are {}", quoted(name), all()))
    }
}
