//! Where a search over a set's successors ended last time.

use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

/// The position of a successor. It affects only the time of a search, so all solvers and threads can share it.
#[derive(Debug, Default)]
pub(super) struct Guess(AtomicU32);

impl Guess {
    #[inline]
    pub fn get(&self) -> usize {
        self.0.load(Relaxed) as usize
    }

    #[inline]
    pub fn set(&self, position: usize) {
        // A write would take the set out of the other cores' caches.
        if self.get() != position {
            self.0.store(position as u32, Relaxed);
        }
    }
}

impl Clone for Guess {
    fn clone(&self) -> Guess {
        Guess::default()
    }
}
