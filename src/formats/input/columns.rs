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
    /// Whether the episode ends after the step.
    Terminated,
    /// Whether the episode was cut off there, which ends nothing.
    Truncated,
    /// In a log of visits, who or what is followed: an episode, a patient.
    Unit,
    /// In a log of visits, when.
    Time,
    /// Which of several sampled models the row is from.
    Sample,
}

/// How surely a heading means a column. Of several headings for one column, the surest is taken.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Fit {
    /// It often means something else.
    Loose,
    Usual,
    Own,
}

impl Column {
    pub(crate) const ALL: [Column; 13] = {
        use Column::*;
        [State, Action, Next, Reward, Count, Probability, Lower, Upper, Terminated, Truncated, Unit, Time, Sample]
    };

    /// Its own heading and the usual others, then the loose ones, all [`squeezed`].
    fn headings(self) -> [&'static str; 2] {
        match self {
            Column::State => [
                "state from s source src fromstate statefrom idstatefrom currentstate sourcestate origin",
                "obs observation healthstate",
            ],
            Column::Action => ["action a act idaction choice decision", ""],
            Column::Next => [
                "next nextstate to s' sprime snext nexts state' statenext tostate stateto idstateto newstate \
                 successor target targetstate destination dest dst",
                "sp nextobs nextobservation",
            ],
            Column::Reward => ["reward r rewards rew cost payoff", ""],
            Column::Count => ["count counts n frequency freq observations occurrences", ""],
            Column::Probability => ["probability p prob pr probabilities transitionprobability", ""],
            Column::Lower => ["lower lowerbound lb lo low pmin plower minprobability", ""],
            Column::Upper => ["upper upperbound ub hi high pmax pupper maxprobability", ""],
            Column::Terminated => {
                ["terminated terminal terminals termination terminations isterminal isterminated", "done dones isdone"]
            }
            Column::Truncated => {
                ["truncated truncation truncations istruncated timelimittruncated", "timeout timeouts"]
            }
            Column::Unit => [
                "unit episode episodeid patient patientid subject subjectid trajectory trajectoryid person personid \
                 customer customerid user userid case caseid ptnum",
                "id ep run session sessionid",
            ],
            Column::Time => [
                "time t step timestep",
                "date timestamp datetime visit cycle period wave day days week weeks month months year years",
            ],
            Column::Sample => ["sample idoutcome", "model scenario"],
        }
    }

    /// Its own heading, such as `state`.
    pub fn name(self) -> &'static str {
        self.headings()[0].split(' ').next().unwrap_or_default()
    }

    /// The column that usually has this heading.
    pub(crate) fn headed(heading: &str) -> Option<Column> {
        Column::fitting(heading).map(|(column, _)| column)
    }

    pub(crate) fn fitting(heading: &str) -> Option<(Column, Fit)> {
        let heading = Some(squeezed(heading)).filter(|plain| plain.starts_with(|c: char| c.is_ascii_alphabetic()))?;
        Column::ALL.into_iter().find_map(|column| {
            match column.headings().map(|list| list.split(' ').position(|listed| listed == heading)) {
                [Some(0), _] => Some((column, Fit::Own)),
                [Some(_), _] => Some((column, Fit::Usual)),
                [None, loose] => loose.map(|_| (column, Fit::Loose)),
            }
        })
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
    !is_statement && has(Column::State) && (has(Column::Next) || has(Column::Unit) && has(Column::Time))
}

/// Whether some lines are those of a matrix, perhaps below a title: a header, and a row that starts with one of its
/// headings and goes on with a number.
pub(super) fn starts_matrix<'a>(lines: impl Iterator<Item = &'a str>) -> bool {
    let cells = |line: &'a str| line.split([',', ';', '\t']).map(|cell| cell.trim().trim_matches('"'));
    let is_name = |cell: &str| !cell.contains([':', '=', '>', '[', '{', '@']) && !cell.starts_with("initial ");
    let lines: Vec<_> = lines.take(5).take_while(|line| !line.contains("->") && !line.contains('=')).collect();
    lines.windows(2).any(|pair| {
        let is_state = |cell: &str| !cell.is_empty() && cells(pair[0]).skip(1).any(|heading| heading == cell);
        let is_number = |cell: &str| cell.starts_with(|c: char| c.is_ascii_digit() || c == '[');
        let is_corner = cells(pair[0]).next().is_some_and(|corner| !is_number(corner));
        is_corner
            && cells(pair[0]).all(is_name)
            && cells(pair[1]).take(2).any(is_state)
            && cells(pair[1]).skip(1).any(is_number)
    })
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
