//! A random test that passes over most of its seeds tests little, and would not show it.

use std::cell::Cell;

/// Counts the random cases that a test cannot use. When it is dropped, it fails the test if they were too many.
pub struct Skips {
    allowed_share: f64,
    /// The skipped ones, then all.
    counts: Cell<(u32, u32)>,
}

impl Skips {
    pub fn at_most(allowed_share: f64) -> Skips {
        Skips { allowed_share, counts: Cell::default() }
    }

    /// Passes on a case, and counts `None` as skipped.
    pub fn count<T>(&self, case: Option<T>) -> Option<T> {
        let (skipped, all) = self.counts.get();
        self.counts.set((skipped + u32::from(case.is_none()), all + 1));
        case
    }
}

impl Drop for Skips {
    fn drop(&mut self) {
        let (skipped, all) = self.counts.get();
        if all > 0 {
            println!("{skipped} of {all} cases skipped");
        }
        // A few seeds that are run again alone say nothing about the share.
        let is_fine = all < 20 || f64::from(skipped) <= self.allowed_share * f64::from(all);
        assert!(is_fine || std::thread::panicking(), "{skipped} of {all} cases were skipped");
    }
}
