//! How a player's next search for better moves goes through the states, by what the last ones achieved.
//!
//! Where the switches do not get fewer, either a front creeps along a corridor, or the same states switch to and fro
//! around the best policy. A march ends the first, and going half the way ends the second. A march can fail, so each
//! waits longer than the last. The other passes only improve, and so are sure to end.

use crate::model::{StateId, marks};
use crate::solver::numbers::{FixedPoint, Scaled};
use crate::solver::tuning::SLOW_SWEEPS;
use crate::sorting::CompactSort;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Manner {
    /// A pass carries a switch only in its own direction, so that alternates.
    Forward,
    Backward,
    Marching,
    Halved,
}

/// Those of one pass.
#[derive(Clone, Debug, Default)]
pub(super) struct Switches {
    pub states: Vec<StateId>,
    /// What they added to the values.
    change: Scaled,
}

impl Switches {
    pub fn add(&mut self, state: StateId, change: Scaled) {
        self.states.push(state);
        self.change += change;
    }

    /// Marks the half of the states whose `values` their player likes better. The others can switch towards them, which
    /// moves the play halfway there.
    pub fn better_half(&self, values: &FixedPoint) -> Vec<bool> {
        let mut states = self.states.clone();
        states.compact_sort_by(|&a, &b| values.compare(a.index(), b.index()));
        let (lower, upper) = states.split_at(states.len() / 2);
        marks(values.len(), if self.change > Scaled::ZERO { upper } else { lower }.iter().copied())
    }
}

#[derive(Clone, Debug, Default)]
pub(super) struct Passes {
    /// Of the last pass that had any.
    pub last: Switches,
    goes_back: bool,
    /// The remedy that the last passes have called for, and how many in a row.
    called_for: Option<(Manner, u32)>,
    marches: u32,
}

impl Passes {
    pub fn manner(&self) -> Manner {
        match self.called_for {
            Some((remedy, calls)) if calls >= SLOW_SWEEPS.1 + self.marches => remedy,
            _ if self.goes_back => Manner::Backward,
            _ => Manner::Forward,
        }
    }

    pub fn note(&mut self, switches: Switches, state_count: usize) {
        let (now, before, manner) = (&switches.states, &self.last.states, self.manner());
        let had_switched = marks(state_count, before.iter().copied());
        let again = now.iter().filter(|&&state| had_switched[state]).count();
        let remedy = match manner {
            Manner::Marching | Manner::Halved => None,
            _ if again as f64 > SLOW_SWEEPS.0 * before.len() as f64 => Some(Manner::Halved),
            // A wider front is soon through, and on a grid a march does more harm than good.
            _ => (now.len() <= state_count.isqrt()).then_some(Manner::Marching),
        };
        let calls = self.called_for.filter(|&(called, _)| Some(called) == remedy).map_or(0, |(_, calls)| calls);
        self.called_for = remedy.map(|remedy| (remedy, calls + 1));
        self.goes_back = manner == Manner::Forward;
        self.marches += u32::from(manner == Manner::Marching);
        self.last = switches;
    }
}
