//! Independent work on several cores, with results in a fixed order.

use std::collections::BTreeMap;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc;
use std::thread;

use rmdp::formats::limits::STACK_BYTES;

use super::interrupt;

pub fn cores() -> usize {
    thread::available_parallelism().map_or(1, usize::from)
}

/// After a signal, only a first item is begun, so that its result can say so.
pub fn may_begin(position: usize) -> bool {
    position == 0 || !interrupt::has_come()
}

/// Hands `take` the result for each item in turn, until it returns false or fails, or an item may not begin.
pub fn in_order<T: Sync, R: Send, E>(
    items: &[T],
    threads: usize,
    work: impl Fn(&T) -> R + Sync,
    mut take: impl FnMut(R) -> Result<bool, E>,
) -> Result<(), E> {
    let (next, work) = (&AtomicUsize::new(0), &|position, item| may_begin(position).then(|| work(item)));
    thread::scope(|scope| {
        let (sender, receiver) = mpsc::channel();
        let start = |sender: mpsc::Sender<_>| {
            let taken = std::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed));
            let mut results = taken.map_while(move |position| Some((position, work(position, items.get(position)?))));
            let run = move || results.all(|result| sender.send(result).is_ok());
            thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, run).is_ok()
        };
        let wanted = Some(threads.min(items.len())).filter(|&count| count > 1).unwrap_or(0);
        let has_workers = (0..wanted).filter(|_| start(sender.clone())).count() > 0;
        drop(sender);
        let mut early = BTreeMap::new();
        for (position, item) in items.iter().enumerate() {
            while has_workers && !early.contains_key(&position) {
                // Only a panic ends the workers early, and the scope passes that on.
                let Ok((done, result)) = receiver.recv() else { return Ok(()) };
                early.insert(done, result);
            }
            if !early.remove(&position).unwrap_or_else(|| work(position, item)).map_or(Ok(false), &mut take)? {
                break;
            }
        }
        Ok(())
    })
}
