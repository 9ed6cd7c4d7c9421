//! Work on a thread of its own. Python only waits for it, without the GIL, so it hears Ctrl-C however long a step is.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::mpsc::{Receiver, RecvTimeoutError, SyncSender, sync_channel};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

use pyo3::IntoPyObjectExt;
use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;
use rmdp::formats::limits::STACK_BYTES;
use rmdp::{Bracket, Error, Progress, Stop};

use crate::errors::Failure;

const BETWEEN_REPORTS: Duration = Duration::from_millis(100);
/// The history keeps every sweep at first, and then one each time that their number has grown by this share.
const HISTORY_SPACING: u64 = 100;

type Outcome = Box<dyn FnOnce(Python) -> PyResult<Py<PyAny>> + Send>;

enum Event {
    Progress(Progress),
    Done(Outcome),
}

/// The thread's side of a [`Job`].
pub struct Driver {
    events: SyncSender<Event>,
    stop: Arc<AtomicBool>,
    /// Whether each sweep waits until Python has taken it.
    is_in_step: bool,
    /// Rows of a sweep's number and its two bounds.
    pub history: Vec<[f64; 3]>,
}

impl Driver {
    pub fn run<T>(&mut self, mut job: rmdp::Job<T>) -> Result<T, Error> {
        let (mut reported, mut sweeps, mut next_kept) = (Instant::now(), 0, 0);
        loop {
            if self.stop.load(Relaxed) {
                // With no other owner, nobody is left to take what has been found.
                if Arc::strong_count(&self.stop) == 1 {
                    return Err(Error::Stopped(Stop::Interrupted));
                }
                job.stop();
            }
            if let Some(outcome) = job.step() {
                return outcome;
            }
            let progress = job.progress();
            if let Progress::Solving { iterations, bounds } = progress
                && std::mem::replace(&mut sweeps, iterations) != iterations
            {
                if let Some(Bracket { lower, upper }) = bounds.filter(|_| iterations >= next_kept) {
                    self.history.push([iterations as f64, lower, upper]);
                    next_kept = iterations + iterations / HISTORY_SPACING;
                }
                if self.is_in_step && self.events.send(Event::Progress(progress)).is_err() {
                    return Err(Error::Stopped(Stop::Interrupted));
                }
            }
            if !self.is_in_step && reported.elapsed() >= BETWEEN_REPORTS {
                // A report that nobody waits for is of no use later.
                let _ = self.events.try_send(Event::Progress(progress));
                reported = Instant::now();
            }
        }
    }
}

/// Work that has begun. It ends when it is dropped.
#[pyclass(frozen)]
pub struct Job {
    events: Mutex<Receiver<Event>>,
    stop: Arc<AtomicBool>,
}

impl Job {
    pub fn start<T>(
        is_in_step: bool,
        work: impl FnOnce(&mut Driver) -> Result<T, Error> + Send + 'static,
    ) -> PyResult<Job>
    where
        T: for<'py> IntoPyObject<'py> + Send + 'static,
    {
        let ((sender, receiver), stop) = (sync_channel(0), Arc::<AtomicBool>::default());
        let mut driver = Driver { events: sender, stop: Arc::clone(&stop), is_in_step, history: Vec::new() };
        std::thread::Builder::new().name("rmdp".into()).stack_size(STACK_BYTES).spawn(move || {
            let outcome = work(&mut driver).map_err(Failure::from);
            // The job may have been dropped.
            let _ = driver.events.send(Event::Done(Box::new(|py| outcome?.into_py_any(py))));
        })?;
        Ok(Job { events: Mutex::new(receiver), stop })
    }
}

#[pymethods]
impl Job {
    /// The kind and the content of the next event, or `waiting` if none comes in this time.
    fn wait(&self, py: Python, seconds: f64) -> PyResult<(&'static str, Py<PyAny>)> {
        let events = || self.events.lock().unwrap_or_else(PoisonError::into_inner);
        Ok(match py.detach(|| events().recv_timeout(Duration::from_secs_f64(seconds))) {
            Ok(Event::Done(outcome)) => ("done", outcome(py)?),
            Ok(Event::Progress(Progress::Solving { iterations, bounds })) => {
                let Bracket { lower, upper } =
                    bounds.unwrap_or(Bracket { lower: f64::NEG_INFINITY, upper: f64::INFINITY });
                ("sweep", (iterations, lower, upper).into_py_any(py)?)
            }
            Ok(Event::Progress(Progress::Building { states, transitions, .. })) => {
                ("building", (states, transitions).into_py_any(py)?)
            }
            Ok(Event::Progress(Progress::Proving { stage, share })) => ("proving", (stage, share).into_py_any(py)?),
            Ok(Event::Progress(_)) | Err(RecvTimeoutError::Timeout) => ("waiting", py.None()),
            Err(RecvTimeoutError::Disconnected) => {
                return Err(PyRuntimeError::new_err("the solver's thread has failed"));
            }
        })
    }

    /// Asks the work to end with what it has.
    fn stop(&self) {
        self.stop.store(true, Relaxed);
    }
}

impl Drop for Job {
    fn drop(&mut self) {
        self.stop();
    }
}
