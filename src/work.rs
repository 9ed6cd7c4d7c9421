//! Work in slices. Whatever takes time is an `async` function, only so that its nested loops can [`pause`]: nothing
//! ever waits. A [`Work`] drives one.

use std::panic::{RefUnwindSafe, UnwindSafe};
use std::pin::{Pin, pin};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::task::{Context, Poll, Waker};
use std::time::Duration;

use web_time::Instant;

use crate::uncertainty::Bracket;

/// The most states that one call of a hot loop handles. A browser optimises a function only between its calls.
pub(crate) const STATES_AT_ONCE: usize = 2048;

/// What a job is doing.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub enum Progress {
    /// It has nothing to tell yet.
    #[default]
    Starting,
    /// It reads the model, or searches for its states.
    Building {
        /// Found so far.
        states: usize,
        /// Found so far.
        transitions: usize,
        /// From 0 to 1. Unknown in a search.
        share: Option<f64>,
    },
    /// It runs the solver.
    Solving {
        /// The sweeps so far.
        iterations: u64,
        /// True bounds on the answer, where one run of the solver gives it.
        bounds: Option<Bracket>,
    },
    /// It finds or checks a proof.
    Proving {
        /// Such as "checking".
        stage: &'static str,
        /// Of that stage, from 0 to 1.
        share: f64,
    },
}

/// Why work is to end before it is done.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Stop {
    /// Its time is up.
    TimeLimit,
    /// Its caller has said so.
    Interrupted,
}

#[derive(Default)]
struct Signals {
    progress: Progress,
    stop: Option<Stop>,
    deadline: Option<Instant>,
    threads: usize,
}

/// What passes between some work and its driver: progress one way, and the wish to stop the other.
#[derive(Clone, Default)]
pub(crate) struct Pace(Arc<Mutex<Signals>>);

impl Pace {
    fn signals(&self) -> MutexGuard<'_, Signals> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Tells the driver how far the work has come, and ends the step.
    pub async fn report(&self, progress: Progress) {
        self.signals().progress = progress;
        pause().await;
    }

    /// From now on, [`Self::stop`] says when this much time has passed.
    pub fn limit(&self, time: Option<Duration>) {
        self.signals().deadline = time.and_then(|time| Instant::now().checked_add(time));
    }

    /// How many threads a step may use.
    pub fn threads(&self) -> usize {
        self.signals().threads.max(1)
    }

    /// Why the work should end with what it has, if it should.
    pub fn stop(&self) -> Option<Stop> {
        let mut signals = self.signals();
        if signals.deadline.is_some_and(|deadline| Instant::now() >= deadline) {
            signals.stop.get_or_insert(Stop::TimeLimit);
        }
        signals.stop
    }

    /// Runs `work`, which reports to this, until it ends or there is a reason to stop. For work that has nothing to
    /// show before its end.
    pub async fn unless_stopped<T>(&self, work: impl Future<Output = T>) -> Result<T, Stop> {
        let mut work = pin!(work);
        std::future::poll_fn(|context| match self.stop() {
            Some(stop) => Poll::Ready(Err(stop)),
            None => work.as_mut().poll(context).map(Ok),
        })
        .await
    }

    /// Does other work as a part of this, and passes on the wish to stop.
    pub async fn await_work<T, E: WorkError>(&self, work: Work<T, E>) -> Result<T, E> {
        let mut work = work.with_threads(self.threads());
        loop {
            self.stop().into_iter().for_each(|_| work.stop());
            match work.step() {
                Some(outcome) => return outcome,
                None => self.report(work.progress()).await,
            }
        }
    }

    /// Runs `work`, which reports to this, in one go. `listen` hears of each step.
    pub fn finish<T>(&self, work: impl Future<Output = T>, mut listen: impl FnMut(Progress)) -> T {
        let mut work = pin!(work);
        loop {
            match take_step(work.as_mut()) {
                Some(outcome) => return outcome,
                None => listen(self.signals().progress),
            }
        }
    }
}

/// Ends the step.
pub(crate) async fn pause() {
    let mut paused = false;
    std::future::poll_fn(|_| if std::mem::replace(&mut paused, true) { Poll::Ready(()) } else { Poll::Pending }).await;
}

/// Runs `work` up to its next pause, or to its outcome.
pub(crate) fn take_step<T>(work: Pin<&mut (impl Future<Output = T> + ?Sized)>) -> Option<T> {
    match work.poll(&mut Context::from_waker(Waker::noop())) {
        Poll::Ready(outcome) => Some(outcome),
        Poll::Pending => None,
    }
}

/// An error that [`Work`] can end with.
pub trait WorkError {
    /// The mistake of asking for more of work that has given its outcome.
    fn after_the_end(sentence: String) -> Self;
}

type Steps<T> = Pin<Box<dyn Future<Output = T> + Send>>;

/// Work that goes on a step at a time, so that its caller can show progress, stop it or drop it.
#[must_use = "nothing happens until it is stepped or run"]
pub struct Work<T, E> {
    steps: Option<Steps<Result<T, E>>>,
    pace: Pace,
}

// A future that has panicked cannot be resumed, so nobody sees what it left half done.
impl<T, E> UnwindSafe for Work<T, E> {}
impl<T, E> RefUnwindSafe for Work<T, E> {}

impl<T, E: WorkError> Work<T, E> {
    pub(crate) fn new<F>(start: impl FnOnce(Pace) -> F) -> Work<T, E>
    where
        F: Future<Output = Result<T, E>> + Send + 'static,
    {
        let pace = Pace::default();
        Work { steps: Some(Box::pin(start(pace.clone()))), pace }
    }

    /// Lets the solver use up to this many threads. The default is one, and no result depends on it.
    pub fn with_threads(self, count: usize) -> Work<T, E> {
        self.pace.signals().threads = count;
        self
    }

    /// Does about one sweep's worth of work. Gives the outcome when there is one, and an error after that.
    pub fn step(&mut self) -> Option<Result<T, E>> {
        let Some(steps) = &mut self.steps else { return Some(Err(E::after_the_end("the task has ended".into()))) };
        take_step(steps.as_mut()).inspect(|_| self.steps = None)
    }

    /// Takes steps for about this long, and at least one.
    pub fn advance(&mut self, budget: Duration) -> Option<Result<T, E>> {
        let started = Instant::now();
        self.step_until(|| started.elapsed() >= budget)
    }

    pub(crate) fn step_until(&mut self, mut is_over: impl FnMut() -> bool) -> Option<Result<T, E>> {
        loop {
            let outcome = self.step();
            if outcome.is_some() || is_over() {
                return outcome;
            }
        }
    }

    /// Steps until the work is done.
    pub fn run(self) -> Result<T, E> {
        self.run_with(|_| {})
    }

    /// Like [`Self::run`], and calls `between` after each step, to look at the progress or to stop the work.
    pub fn run_with(mut self, mut between: impl FnMut(&mut Self)) -> Result<T, E> {
        loop {
            match self.step() {
                Some(outcome) => return outcome,
                None => between(&mut self),
            }
        }
    }

    /// What the last step reported.
    pub fn progress(&self) -> Progress {
        self.pace.signals().progress
    }

    /// Asks the work to end with what it has. The next few steps give that.
    pub fn stop(&mut self) {
        self.pace.signals().stop.get_or_insert(Stop::Interrupted);
    }
}

impl<T: 'static, E: 'static> Work<T, E> {
    /// The same work, with `convert` applied to its outcome.
    pub(crate) fn map<U, F>(self, convert: impl FnOnce(Result<T, E>) -> Result<U, F> + Send + 'static) -> Work<U, F> {
        let Work { steps, pace } = self;
        Work { steps: steps.map(|steps| Box::pin(async { convert(steps.await) }) as Steps<_>), pace }
    }
}
