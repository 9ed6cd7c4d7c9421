//! Finding the guards that hold in a state, while looking at few of those that do not.
//!
//! Most guards ask for one value of some variable, as in `s=3 & x<N`. A tree sorts them by those values.

use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::expression::{Checked, Term, Test};
use crate::sorting::CompactSort;

/// How many variables in a row are switched on. It bounds the recursion.
const LEVELS: usize = 8;

/// A word of a state, and the bits in it that hold some variables.
pub(super) type Place = (u32, u64);

#[derive(Debug, Default)]
pub(in crate::formats::prism) struct Guards {
    /// The guards that are filed under no switch here.
    unsorted: Vec<Guard>,
    switches: Vec<Switch>,
}

#[derive(Debug)]
struct Switch {
    place: Place,
    by_value: FxHashMap<u64, Guards>,
}

/// What is left to check of a guard. Tests cannot fail, so they may go first.
#[derive(Debug)]
struct Guard {
    /// Neighbours that are guarded by the same formula share one check.
    positions: Range<u32>,
    tests: Vec<Test>,
    others: Vec<Term>,
}

impl Guards {
    pub fn new(guards: &[Term]) -> Guards {
        let split = |(guard, positions): (&Term, Range<u32>)| Guard {
            positions,
            tests: guard.conjuncts().filter_map(Term::as_test).collect(),
            others: guard
                .conjuncts()
                .filter(|part| part.as_test().is_none() && part.known() != Some(1))
                .cloned()
                .collect(),
        };
        let runs = guards.chunk_by(Term::is_shared_with).scan(0, |end, run| {
            let start = std::mem::replace(end, *end + run.len() as u32);
            Some((&run[0], start..*end))
        });
        Guards::sort(runs.filter(|(guard, _)| guard.known() != Some(0)).map(split).collect(), LEVELS)
    }

    fn sort(guards: Vec<Guard>, levels: usize) -> Guards {
        // A switch costs about as much as a few tests.
        if levels == 0 || guards.len() < 4 {
            return Guards { unsorted: guards, switches: Vec::new() };
        }
        let place = |test: &Test| (test.word, test.bits);
        let mut values: FxHashMap<Place, FxHashSet<u64>> = FxHashMap::default();
        for test in guards.iter().flat_map(|guard| &guard.tests).filter(|test| test.width == 0) {
            values.entry(place(test)).or_default().insert(test.first);
        }
        let mut unsorted = Vec::new();
        let mut filed: FxHashMap<Place, FxHashMap<u64, Vec<Guard>>> = FxHashMap::default();
        for mut guard in guards {
            // The variable that is asked for the most different values rules out the most guards.
            let equalities = guard.tests.iter().enumerate().filter(|(_, test)| test.width == 0);
            match equalities.max_by_key(|(_, test)| (values[&place(test)].len(), place(test))) {
                Some((best, _)) => {
                    let test = guard.tests.remove(best);
                    filed.entry(place(&test)).or_default().entry(test.first).or_default().push(guard);
                }
                None => unsorted.push(guard),
            }
        }
        let switch = |(place, by_value): (Place, FxHashMap<u64, Vec<Guard>>)| Switch {
            place,
            by_value: by_value.into_iter().map(|(value, guards)| (value, Guards::sort(guards, levels - 1))).collect(),
        };
        let mut switches: Vec<Switch> = filed.into_iter().map(switch).collect();
        switches.compact_sort_by_key(|switch| switch.place);
        Guards { unsorted, switches }
    }

    /// Replaces `found` by the positions of the guards that hold, in rising order.
    pub fn find(&self, state: &[u64], found: &mut Vec<u32>) -> Checked<()> {
        found.clear();
        self.search(state, found)?;
        found.sort_unstable();
        Ok(())
    }

    /// Adds them to `found`, in any order.
    pub(super) fn search(&self, state: &[u64], found: &mut Vec<u32>) -> Checked<()> {
        for guard in &self.unsorted {
            if guard.holds(state)? {
                guard.positions.clone().for_each(|position| found.push(position));
            }
        }
        for Switch { place: (word, bits), by_value } in &self.switches {
            if let Some(guards) = by_value.get(&(state[*word as usize] & bits)) {
                guards.search(state, found)?;
            }
        }
        Ok(())
    }

    /// The most parts of guards that a search can evaluate.
    pub fn effort(&self) -> usize {
        let of_guard =
            |guard: &Guard| guard.others.iter().fold(1 + guard.tests.len(), |sum, it| sum + it.size as usize);
        let of_switch = |switch: &Switch| 1 + switch.by_value.values().map(Guards::effort).max().unwrap_or(0);
        self.unsorted.iter().map(of_guard).chain(self.switches.iter().map(of_switch)).sum()
    }
}

impl Guard {
    #[inline]
    fn holds(&self, state: &[u64]) -> Checked<bool> {
        if !self.tests.iter().all(|test| test.holds(state)) {
            return Ok(false);
        }
        for other in &self.others {
            if !other.holds(state)? {
                return Ok(false);
            }
        }
        Ok(true)
    }
}
