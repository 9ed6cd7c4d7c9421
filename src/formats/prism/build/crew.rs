//! Who explores which states. With a second core, a helper takes as many as it can, and this thread explores too
//! whenever it would otherwise wait.

use std::collections::VecDeque;
use std::sync::Arc;

use super::batch::Batch;
use super::explorer::Explorer;
use super::helper::{AHEAD, Helper};
use super::states::States;
use crate::formats::prism::compile::Compiled;

/// The fewest states in a job, since handing one over takes time, and the most words of states.
const JOB: (usize, usize) = (32, 1024);
/// Smaller models are done before a second core would help.
const STATES_BEFORE_HELP: usize = 2000;

#[derive(Debug)]
pub(super) struct Crew {
    pub explorer: Explorer,
    /// Until the helper is started.
    pub wants_help: bool,
    helper: Option<Helper>,
    /// The states that have been taken on and not yet delivered, in their order.
    queue: VecDeque<Share>,
    /// The first state that nobody has taken on.
    next: usize,
}

#[derive(Debug)]
enum Share {
    /// This many states.
    Given(usize),
    Explored(Batch),
}

impl Crew {
    pub fn new(compiled: &Compiled) -> Crew {
        Crew { explorer: Explorer::new(compiled), wants_help: false, helper: None, queue: VecDeque::new(), next: 0 }
    }

    /// The choices of the next states, of which there must be one. Takes about `work` at most.
    pub fn deliver(&mut self, compiled: &Arc<Compiled>, states: &States, work: usize) -> Batch {
        if cfg!(target_arch = "wasm32") {
            return self.explore(compiled, states, usize::MAX, work);
        }
        if self.next >= STATES_BEFORE_HELP && std::mem::take(&mut self.wants_help) {
            self.helper = Helper::start(self.explorer.second(compiled), Arc::clone(compiled));
        }
        if self.helper.is_none() {
            return self.explore(compiled, states, usize::MAX, work);
        }
        // Jobs are small enough that the waiting states keep both threads busy until their successors are known.
        let most = JOB.1.div_ceil(compiled.layout.words_per_state).max(JOB.0);
        let job = ((states.count() - self.next) / AHEAD).clamp(JOB.0, most);
        loop {
            self.give_jobs(states, job);
            let Some((helper, front)) = self.helper.as_ref().zip(self.queue.pop_front()) else {
                return self.explore(compiled, states, job, work);
            };
            let given = match front {
                Share::Explored(batch) => return batch,
                Share::Given(count) => count,
            };
            let has_other_work = self.next < states.count() && self.queue.len() < 2 * AHEAD;
            let Some(batch) = (if has_other_work { helper.take_if_ready() } else { Some(helper.wait()) }) else {
                let own = self.explore(compiled, states, job.div_ceil(2), work);
                self.queue.push_back(Share::Explored(own));
                self.queue.push_front(Share::Given(given));
                continue;
            };
            if batch.states.len() < given {
                self.queue.push_front(Share::Given(given - batch.states.len()));
            }
            return batch;
        }
    }

    fn give_jobs(&mut self, states: &States, job: usize) {
        let Some(helper) = &self.helper else { return };
        let given = self.queue.iter().filter(|share| matches!(share, Share::Given(_))).count();
        // A last job is left, or this thread would only wait for it.
        for _ in (given..AHEAD).take(((states.count() - self.next) / job).saturating_sub(1)) {
            helper.give(states.all_words(self.next..self.next + job));
            self.queue.push_back(Share::Given(job));
            self.next += job;
        }
    }

    fn explore(&mut self, compiled: &Compiled, states: &States, most: usize, work: usize) -> Batch {
        let waiting = self.next..states.count().min(self.next.saturating_add(most));
        let batch = self.explorer.explore(compiled, states.all_words(waiting), work);
        self.next += batch.states.len();
        batch
    }
}
