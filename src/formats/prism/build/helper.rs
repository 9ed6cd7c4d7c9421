//! An explorer on a thread of its own.

use std::sync::{Arc, mpsc};
use std::thread;

use super::LARGEST_BATCH;
use super::batch::Batch;
use super::explorer::Explorer;
use crate::formats::prism::compile::Compiled;
use crate::text::limits;

/// The jobs that it is given ahead, and the batches that it may finish ahead.
pub(super) const AHEAD: usize = 3;

/// Its thread ends when it is dropped.
#[derive(Debug)]
pub(super) struct Helper {
    jobs: mpsc::Sender<Vec<u64>>,
    batches: mpsc::Receiver<Batch>,
}

impl Helper {
    /// `None` if the system refuses a thread.
    pub fn start(mut explorer: Explorer, compiled: Arc<Compiled>) -> Option<Helper> {
        let ((jobs, inbox), (outbox, batches)) = (mpsc::channel::<Vec<u64>>(), mpsc::sync_channel(AHEAD));
        let work = move || {
            for job in inbox {
                let mut states = &job[..];
                while !states.is_empty() {
                    let batch = explorer.explore(&compiled, states, LARGEST_BATCH);
                    states = &states[batch.states.len() * compiled.layout.words_per_state..];
                    let has_failed = batch.mistake.is_some();
                    if outbox.send(batch).is_err() || has_failed {
                        return;
                    }
                }
            }
        };
        thread::Builder::new().stack_size(limits::STACK_BYTES).spawn(work).ok().map(|_| Helper { jobs, batches })
    }

    /// The packed `states` come back in order, in one batch or more, up to the first mistake.
    pub fn give(&self, states: &[u64]) {
        // After a mistake nobody takes them, and the batch with the mistake ends the search.
        _ = self.jobs.send(states.to_vec());
    }

    pub fn take_if_ready(&self) -> Option<Batch> {
        self.batches.try_recv().ok()
    }

    pub fn wait(&self) -> Batch {
        self.batches.recv().expect("the helper answers every job before its first mistake")
    }
}
