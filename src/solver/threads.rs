//! Independent pieces of one step on several cores.

use std::sync::{Mutex, PoisonError};
use std::thread;

/// Does each job once, on at most this many `threads`, of which the caller's is one. No thread outlives the call, so a
/// solver can be dropped, cloned or forked between steps. Where no thread can start, the caller does all.
pub fn share_out<J>(threads: usize, jobs: impl Iterator<Item = J> + Send, work: impl Fn(J) + Sync) {
    let jobs = Mutex::new(jobs);
    let take = || jobs.lock().unwrap_or_else(PoisonError::into_inner).next();
    let run = || std::iter::from_fn(take).for_each(&work);
    if threads <= 1 || cfg!(target_arch = "wasm32") {
        return run();
    }
    thread::scope(|scope| {
        (1..threads).for_each(|_| drop(thread::Builder::new().spawn_scoped(scope, run)));
        run();
    });
}
