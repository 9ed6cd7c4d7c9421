//! The ways to take one enabled command from each module that must take part.
//!
//! They depend only on which commands are enabled, and few such sets come up again and again.

use std::ops::Range;

use rustc_hash::FxHashMap;

use crate::expression::Checked;
use crate::formats::prism::compile::Compiled;
use crate::text::limits;

/// How many numbers are remembered.
const MEMORY: usize = 1 << 19;

#[derive(Debug, Default)]
pub(super) struct Combinations {
    /// For some lists of enabled commands, where their combinations are in `listed`.
    known: FxHashMap<Box<[u32]>, Range<u32>>,
    known_end: usize,
    numbers: usize,
    listed: Vec<u32>,
    sorted: Vec<u32>,
    /// For each group, where its commands are in `sorted`.
    runs: Vec<Range<u32>>,
    /// For each group, the synchronisations that list it first.
    led_by: Vec<Vec<usize>>,
}

impl Combinations {
    pub fn new(compiled: &Compiled) -> Combinations {
        let mut led_by = vec![Vec::new(); compiled.group_count];
        for (position, synchronisation) in compiled.synchronisations.iter().enumerate() {
            led_by[synchronisation.groups[0]].push(position);
        }
        Combinations { runs: vec![0..0; compiled.group_count], led_by, ..Combinations::default() }
    }

    /// Each combination is its synchronisation, followed by a command for each of that one's groups.
    #[inline]
    pub fn of(&mut self, enabled: &[u32], compiled: &Compiled) -> Checked<&[u32]> {
        let range = match self.known.get(enabled) {
            Some(range) => range.clone(),
            None => self.find(enabled, compiled)?,
        };
        Ok(&self.listed[range.start as usize..range.end as usize])
    }

    fn find(&mut self, enabled: &[u32], compiled: &Compiled) -> Checked<Range<u32>> {
        let group_of = |command: u32| compiled.commands[command as usize].group;
        self.sorted.iter().for_each(|&command| self.runs[group_of(command)] = 0..0);
        enabled.clone_into(&mut self.sorted);
        self.sorted.sort_unstable();
        for (position, &command) in (0..).zip(&self.sorted) {
            let run = &mut self.runs[group_of(command)];
            *run = if run.end == 0 { position } else { run.start }..position + 1;
        }

        self.listed.truncate(self.known_end);
        let (mut position, mut count) = (0, 0);
        while let Some(&command) = self.sorted.get(position) {
            let leader = group_of(command);
            for led in 0..self.led_by[leader].len() {
                let synchronisation = self.led_by[leader][led];
                if compiled.synchronisations[synchronisation].groups.iter().all(|&group| self.runs[group].end > 0) {
                    count += self.add_all(synchronisation, count, compiled)?;
                }
            }
            position = self.runs[leader].end as usize;
        }
        let range = self.known_end as u32..self.listed.len() as u32;
        if self.numbers < MEMORY {
            self.numbers += enabled.len() + range.len();
            self.known_end = self.listed.len();
            self.known.insert(enabled.into(), range.clone());
        }
        Ok(range)
    }

    /// Adds the combinations of one synchronisation to the state's `earlier` ones, and returns how many it has.
    fn add_all(&mut self, synchronisation: usize, earlier: usize, compiled: &Compiled) -> Checked<usize> {
        let groups = &compiled.synchronisations[synchronisation].groups;
        let run = |group: usize| &self.sorted[self.runs[group].start as usize..self.runs[group].end as usize];
        let place = || compiled.commands[run(groups[0])[0] as usize].span.range();
        let count = groups.iter().fold(1, |count, &group| run(group).len().saturating_mul(count));
        let parts = self.listed.len() - self.known_end - earlier;
        limits::OUTCOMES.check(earlier.saturating_add(count), place())?;
        limits::TRANSITIONS.check(parts.saturating_add(count.saturating_mul(groups.len())), place())?;
        for mut rest in 0..count {
            self.listed.push(synchronisation as u32);
            for &group in groups {
                self.listed.push(match run(group) {
                    [only] => *only,
                    several => {
                        let command = several[rest % several.len()];
                        rest /= several.len();
                        command
                    }
                });
            }
        }
        Ok(count)
    }
}
