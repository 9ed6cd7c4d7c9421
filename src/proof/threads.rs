//! Two pieces of work side by side.

use std::panic::resume_unwind;
use std::pin::pin;
use std::thread;

use crate::work::{pause, take_step};

/// Takes each step of `second` on a thread of its own, beside a step of `first`. No thread outlives its step, so the
/// work may borrow, and dropping it ends both. Where no thread can start, `second` comes after `first`.
pub(super) async fn side_by_side<T: Send>(
    first: impl Future<Output = T>,
    second: impl Future<Output = T> + Send,
) -> (T, T) {
    let (mut first, mut second) = (pin!(first), pin!(second));
    loop {
        let outcomes = thread::scope(|scope| {
            let helper = thread::Builder::new().spawn_scoped(scope, || take_step(second.as_mut())).ok();
            let own = take_step(first.as_mut());
            (own, helper.and_then(|helper| helper.join().unwrap_or_else(|panic| resume_unwind(panic))))
        });
        match outcomes {
            (Some(first), Some(second)) => return (first, second),
            (Some(first), None) => return (first, second.await),
            (None, Some(second)) => return (first.await, second),
            (None, None) => pause().await,
        }
    }
}

#[cfg(test)]
mod tests {
    use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

    use super::*;
    use crate::work::Pace;

    async fn count(counter: &AtomicU32, steps: u32) -> u32 {
        for _ in 0..steps {
            counter.fetch_add(1, Relaxed);
            pause().await;
        }
        steps
    }

    #[test]
    fn either_side_may_end_first() {
        for (first, second) in [(0, 0), (2, 5), (5, 2), (3, 3)] {
            let counter = AtomicU32::new(0);
            let both = side_by_side(count(&counter, first), count(&counter, second));
            assert_eq!(Pace::default().finish(both, |_| ()), (first, second));
        }
    }

    #[test]
    fn both_sides_work_only_during_a_step() {
        let counters = [AtomicU32::new(0), AtomicU32::new(0)];
        let mut both = Box::pin(side_by_side(count(&counters[0], u32::MAX), count(&counters[1], u32::MAX)));
        (0..3).for_each(|_| assert_eq!(take_step(both.as_mut()), None));
        drop(both);
        assert_eq!(counters.map(AtomicU32::into_inner), [3, 3]);
    }
}
