//! When a proof pauses. No result depends on it.

use std::time::Duration;

use web_time::Instant;

use crate::work::{Pace, Progress};

/// An operation on fractions takes from nanoseconds to milliseconds, so the clock ends a step, and not a count.
const STEP: Duration = Duration::from_millis(5);
/// While looks at the clock come this close together, only one tick in a [`STRIDE`] takes a look.
const QUICK: Duration = Duration::from_micros(100);
const STRIDE: u32 = 16;

/// One stage of finding or checking a proof. It reports at its start, and then after each [`STEP`].
pub(crate) struct Stage<'a> {
    pace: &'a Pace,
    name: &'static str,
    done: f64,
    total: f64,
    ticks_to_skip: u32,
    last_look: Instant,
    step_end: Instant,
}

impl<'a> Stage<'a> {
    /// A stage that will [`Self::advance`] about `total` times.
    pub fn new(pace: &'a Pace, name: &'static str, total: f64) -> Stage<'a> {
        let now = Instant::now();
        Stage { pace, name, done: 0.0, total: total.max(1.0), ticks_to_skip: 0, last_look: now, step_end: now }
    }

    /// Counts one part as done, and ticks.
    pub async fn advance(&mut self) {
        self.done += 1.0;
        self.tick().await;
    }

    /// Pauses if the step's time is up.
    pub async fn tick(&mut self) {
        if self.is_due() {
            self.pace.report(Progress::Proving { stage: self.name, share: (self.done / self.total).min(1.0) }).await;
            self.last_look = Instant::now();
            self.step_end = self.last_look + STEP;
        }
    }

    fn is_due(&mut self) -> bool {
        if self.ticks_to_skip > 0 {
            self.ticks_to_skip -= 1;
            return false;
        }
        let earlier = std::mem::replace(&mut self.last_look, Instant::now());
        if self.last_look < earlier + QUICK {
            self.ticks_to_skip = STRIDE - 1;
        }
        self.last_look >= self.step_end
    }
}
