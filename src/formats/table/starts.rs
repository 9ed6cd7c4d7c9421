//! Starting as the episodes of a log do.

use super::tally::Tally;
use crate::expression::Number;
use crate::formats::input::TableOptions;
use crate::model::StateId;
use crate::sorting::CompactSort;
use crate::text::Diagnostic;
use crate::text::limits::grouped;
use crate::uncertainty::Literal;

/// What stands for them in place of an initial state.
const EPISODES: &str = "episodes";

pub(super) fn are_asked_for(options: &TableOptions) -> bool {
    options.initial.as_deref().is_some_and(|initial| initial.trim() == EPISODES)
}

/// The share of the episodes that start in each state.
pub(super) struct Starts {
    pub shares: Vec<(StateId, Literal)>,
    episodes: usize,
}

impl Starts {
    /// If they are asked for, and no state has their name.
    pub fn of(tally: &Tally, options: &TableOptions) -> Result<Option<Starts>, Diagnostic> {
        if !are_asked_for(options) || tally.states.find(EPISODES).is_some() {
            return Ok(None);
        }
        if tally.starts.is_empty() {
            let mistake = Diagnostic::new(0..0, "the table does not tell which episode a row belongs to");
            return Err(mistake.suggest("say which column does with `--columns unit=HEADING`"));
        }
        let (mut states, episodes) = (tally.starts.clone(), tally.starts.len());
        states.compact_sort_by(Ord::cmp);
        let share = |same: &[u32]| (Number::from(same.len() as i64) / Number::from(episodes as i64)).into();
        let shares = states.chunk_by(u32::eq).map(|same| (StateId(same[0]), share(same))).collect();
        Ok(Some(Starts { shares, episodes }))
    }

    pub fn warning(&self) -> Option<String> {
        let (episodes, states) = (grouped(self.episodes), grouped(self.shares.len()));
        (self.shares.len() > 1).then(|| {
            format!("The value is the average over the starts of {episodes} episodes, in {states} states. Their shares are taken as exact.")
        })
    }
}

/// A sentence for a user who has not said where a log with units starts.
pub(super) fn offer(tally: &Tally, options: &TableOptions) -> Option<String> {
    let are_alike = tally.starts.first().is_some_and(|first| tally.starts.iter().all(|state| state == first));
    (options.initial.is_none() && !are_alike)
        .then(|| format!("It starts where its first step does; `--initial {EPISODES}` averages over all first states."))
}
