//! Independent pieces of one step on several cores.

use std::ops::Range;
use std::sync::{Mutex, PoisonError};
use std::thread;

use crate::model::{Model, StateId};

/// The first `count` states, in runs that end once they have `size` transitions.
pub fn blocks_of(model: &Model, count: usize, size: usize) -> impl Iterator<Item = Range<usize>> + Send {
    let (rows, mut first, mut work) = (model.rows(), 0, 0);
    (1..=count).filter_map(move |end| {
        work += rows.all_successors(StateId(end as u32 - 1)).len();
        (work >= size || end == count).then(|| {
            work = 0;
            std::mem::replace(&mut first, end)..end
        })
    })
}

/// How many of the `threads` pay for this many `blocks`. Starting one takes about as long as a block.
pub fn threads_for(blocks: usize, threads: usize) -> usize {
    threads.min(blocks / 2)
}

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
