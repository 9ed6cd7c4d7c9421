//! Episodes that end. The state of the last step counts as reached, and nothing more is earned.

use super::header::Header;
use super::rows::{Cell, Rows};
use super::step::{Arrival, Ending};
use super::tally::Tally;
use crate::formats::input::{Column, Fit};
use crate::sorting::CompactSort;
use crate::text::limits::grouped;
use crate::text::strings::ENDED;
use crate::text::{Diagnostic, quoted};

/// What a cell says, if it says yes or no. An empty one says no.
pub(super) fn truth(text: &str) -> Option<bool> {
    let is_among = |words: &[&str]| words.iter().any(|word| word.eq_ignore_ascii_case(text));
    let no = ["0", "false", "", "0.0", "0,0", "no", "f", "n", "falsch", "faux", "falso"];
    let yes = ["1", "true", "1.0", "1,0", "yes", "t", "y", "wahr", "vrai", "verdadero", "vero"];
    is_among(&no).then_some(false).or_else(|| is_among(&yes).then_some(true))
}

/// Reads the endings of a table's rows.
pub(super) struct Episodes {
    terminated: Option<usize>,
    /// Only read beside `done`, which older logs set for an episode that was cut off too.
    truncated: Option<usize>,
    /// Whether some row is truncated and not done, so that `done` is not of that older kind.
    is_done_strict: bool,
    has_doubtful: bool,
}

impl Episodes {
    pub fn new(header: &Header) -> Episodes {
        let terminated = header.position(Column::Terminated);
        let is_done = |at: usize| Column::fitting(&header.headings[at]) == Some((Column::Terminated, Fit::Loose));
        let truncated = header.position(Column::Truncated).filter(|_| terminated.is_some_and(is_done));
        Episodes { terminated, truncated, is_done_strict: false, has_doubtful: false }
    }

    #[inline]
    pub fn ending(&mut self, row: &Rows) -> Result<Ending, Diagnostic> {
        let Some(terminated) = self.terminated else { return Ok(Ending::No) };
        let flag = |cell: Cell, column: Column| {
            truth(cell.text).ok_or_else(|| {
                cell.mistake(format!("{} is neither true nor false", quoted(cell.text)))
                    .suggest(format!("write 1 or 0, or leave the column out with `--columns {column}=`"))
            })
        };
        let is_ended = flag(row.cell(terminated), Column::Terminated)?;
        let is_cut_off = self.truncated.map_or(Ok(false), |at| flag(row.cell(at), Column::Truncated))?;
        self.is_done_strict |= is_cut_off && !is_ended;
        self.has_doubtful |= is_cut_off && is_ended;
        Ok(match (is_ended, is_cut_off) {
            (false, _) => Ending::No,
            (true, false) => Ending::Yes,
            (true, true) => Ending::Doubtful,
        })
    }

    /// Once all rows are read.
    pub fn ends(&self, ending: Ending) -> bool {
        ending == Ending::Yes || ending == Ending::Doubtful && self.is_done_strict
    }

    /// Leads each step that ends an episode to a state that is never left and earns nothing: its successor if that is
    /// such a state, and otherwise a copy of it, which comes after the table's own states. Says what was done.
    ///
    /// With `may_stray`, a state's rows do not list all that can happen there.
    pub fn close(&self, tally: &mut Tally, header: &Header, may_stray: bool) -> Option<String> {
        let heading = quoted(&header.headings[self.terminated?]);
        let states = tally.states.all.len();
        let (mut is_final, mut is_passed) = (vec![true; states], vec![false; states]);
        // The last place stands for no state.
        let mut is_end = vec![false; states + 1];
        let place = |next: Arrival| next.state().map_or(states, |state| state as usize);
        for transition in &tally.transitions {
            let (state, next) = (tally.choices[transition.choice as usize].state, Arrival(transition.next));
            let earns = |it| transition.has_varying_reward(it) || transition.reward(it).is_some_and(|own| own != 0.0);
            is_final[state as usize] &=
                !may_stray && next.state() == Some(state) && !(0..tally.structures.len()).any(earns);
            match next.state() {
                Some(passed) if !self.ends(next.ending()) => is_passed[passed as usize] = true,
                _ => is_end[place(next)] = true,
            }
        }
        let mut end_of = vec![0; states + 1];
        for state in (0..=states).filter(|&state| is_end[state]) {
            end_of[state] =
                if is_final.get(state) == Some(&true) { state as u32 } else { add_end(tally, state, states) };
            if is_final.get(state) != Some(&true) || !is_passed[state] {
                tally.ends.push(end_of[state]);
            }
        }
        tally.ends.compact_sort_by(Ord::cmp);
        tally.rebuild(|next| match Arrival(next).state() {
            Some(state) if !self.ends(Arrival(next).ending()) => state,
            _ => end_of[place(Arrival(next))],
        });

        let unless = if self.has_doubtful && !self.is_done_strict { " and it is not truncated" } else { "" };
        let ending = format!("An episode ends where {heading} is true{unless}, and then earns nothing more");
        Some(match &tally.states.all[states..] {
            _ if !is_end.contains(&true) => format!("No episode ends: no row has {heading} true{unless}."),
            [] => format!("{ending}."),
            [only] => format!("{ending}: it stays in the added state {}.", quoted(only)),
            all @ [first, ..] => {
                format!("{ending}: it stays in one of {} added states, such as {}.", grouped(all.len()), quoted(first))
            }
        })
    }
}

/// A new state for the episodes that end in `state`, or in none of the table's own `states`.
fn add_end(tally: &mut Tally, state: usize, states: usize) -> u32 {
    let mut name = if state < states { format!("{}{ENDED}", tally.states.all[state]) } else { ENDED.trim().into() };
    while tally.states.find(&name).is_some() {
        name.push_str(ENDED);
    }
    tally.states.number(&name)
}
