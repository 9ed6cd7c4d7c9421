//! The columns of a table that hold rewards, each a structure with a name.

use super::header::{Given, Header, is_settled, meaning};
use super::names::name_in;
use super::numbers::{Numbers, is_infinite, rough};
use super::preview::Candidate;
use super::rows::Rows;
use crate::formats::input::{Column, Fit};
use crate::sorting::CompactSort;
use crate::text::{Diagnostic, composed, limits};
use crate::uncertainty::Literal;

const WORDS: &str = "reward rewards cost costs qaly qalys daly dalys utility utilities payoff profit revenue";
/// With one of these, a heading is about a reward, and not what a step earns.
const ABOUT: &str = "cumulative cum episode std sd se var lower upper low high min max id code type center centre";

pub(super) struct RewardColumn {
    pub position: usize,
    pub name: String,
    /// Whether only a word in its heading makes it one.
    pub is_guessed: bool,
}

/// `time` in `reward_time`, which is how several structures are written.
fn suffix(heading: &str) -> Option<&str> {
    heading.get(..7).filter(|start| start.eq_ignore_ascii_case("reward_")).map(|_| &heading[7..])
}

/// Whether a heading such as `qaly` or `monthly cost` reads like that of rewards.
pub(super) fn is_reward_like(heading: &str) -> bool {
    let has = |list: &str| {
        let is_listed = |word: &str| list.split(' ').any(|listed| listed.eq_ignore_ascii_case(word));
        heading.split(|c: char| !c.is_alphanumeric()).any(is_listed)
    };
    suffix(heading).is_some() || has(WORDS) && !has(ABOUT)
}

/// Finds them among the columns that are not read yet, and not `spared`. The first is the one that a query means if it
/// names none.
pub(super) fn find(
    header: &mut Header,
    candidate: Candidate,
    given: &Given,
    spared: impl Fn(usize) -> bool,
) -> Result<Vec<RewardColumn>, Diagnostic> {
    let is_guessing = !is_settled(Column::Reward, given);
    let is_own = |heading: &str| Column::fitting(heading) == Some((Column::Reward, Fit::Own));
    let has_own = is_guessing && header.unread().any(|at| is_own(&header.headings[at]));
    let mut columns = Vec::new();
    for position in header.unread().filter(|&position| !spared(position)) {
        let heading = &header.headings[position];
        let is_sure = meaning(heading, given) == Some(Column::Reward) && (!has_own || is_own(heading));
        let is_free = meaning(heading, given).is_none_or(|column| column == Column::Reward);
        let has_numbers = || candidate.is_mostly(position, |cell| rough(cell).is_some() || is_infinite(cell));
        if is_sure || is_guessing && is_free && is_reward_like(heading) && has_numbers() {
            let name = composed(&name_in(suffix(heading).unwrap_or(heading))).into_owned();
            columns.push(RewardColumn { position, name, is_guessed: !is_sure });
            limits::REWARD_STRUCTURES.check(columns.len(), header.span.clone())?;
        }
    }
    columns.compact_sort_by_key(|column| column.is_guessed);
    for (at, column) in columns.iter().enumerate() {
        if let Some(first) = columns[..at].iter().find(|first| first.name == column.name) {
            return Err(header.ambiguity(Column::Reward, first.position, column.position));
        }
        header.read_as(column.position, Column::Reward);
    }
    Ok(columns)
}

/// Fills `rewards` with those of a row. Where they are `optional`, an empty cell states none.
#[inline]
pub(super) fn read(
    columns: &[RewardColumn],
    (header, row): (&Header, &Rows),
    optional: bool,
    numbers: &mut Numbers,
    rewards: &mut Vec<Option<Literal>>,
) -> Result<(), Diagnostic> {
    rewards.clear();
    for column in columns {
        rewards.push(match row.cell(column.position) {
            cell if !cell.text.is_empty() => Some(numbers.reward(&cell)?),
            _ if optional => None,
            _ => return Err(header.gap(row.span(), column.position)),
        });
    }
    Ok(())
}
