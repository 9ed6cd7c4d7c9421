//! Properties that take more than one run of the solver. A [`Job`](crate::Job) answers these too.

use std::sync::{Mutex, PoisonError};

pub use crate::logic::evaluation::Finding;
use crate::logic::evaluation::{Evaluated, Lowered, Rounds};
use crate::logic::property::Formula;
use crate::model::{Model, StateId};
use crate::query::Query;
use crate::solver::{Options, SolveError, Status};
use crate::uncertainty::Bracket;
use crate::work::{Pace, Progress, Work};

/// Answers a [`Formula`], a step at a time.
pub struct Evaluation {
    /// Never locked: it makes the evaluation `Sync`.
    work: Mutex<Work<Evaluated, SolveError>>,
    iterations: u64,
    done: Option<(Verdict, Evaluated)>,
}

impl Evaluation {
    /// [`Options::max_iterations`] counts the steps of all runs together.
    pub fn new(formula: &Formula, options: Options) -> Result<Evaluation, SolveError> {
        Rounds::new(formula, options, false).map(Evaluation::of)
    }

    /// Like [`Self::new`], but a number is settled only once it is known exactly.
    pub fn exact(formula: &Formula, options: Options) -> Result<Evaluation, SolveError> {
        Rounds::new(formula, options, true).map(Evaluation::of)
    }

    fn of(rounds: Rounds) -> Evaluation {
        let work = Work::new(|pace| async move { rounds.evaluate(&pace).await });
        Evaluation { work: work.into(), iterations: 0, done: None }
    }

    /// Does about one step of a solver. Gives the verdict once there is one.
    pub fn step(&mut self) -> Result<Option<&Verdict>, SolveError> {
        let work = self.work.get_mut().unwrap_or_else(PoisonError::into_inner);
        if self.done.is_none() {
            self.done = work.step().transpose()?.map(|found| (Verdict::of(&found), found));
        }
        if let Progress::Solving { iterations, .. } = work.progress() {
            self.iterations = iterations;
        }
        Ok(self.done.as_ref().map(|(verdict, _)| verdict))
    }

    /// Steps until there is a verdict.
    pub fn run(&mut self) -> Result<Verdict, SolveError> {
        loop {
            if let Some(verdict) = self.step()? {
                return Ok(verdict.clone());
            }
        }
    }

    /// The steps that all solvers have taken.
    pub fn iterations(&self) -> u64 {
        self.iterations
    }

    /// What is proved in one state, once there is a verdict: in an initial one, or in any if all were asked for.
    pub fn finding(&self, state: StateId) -> Option<Finding> {
        self.done.as_ref()?.1.finding(state)
    }

    /// The run of the last outermost operator. `None` until there is a verdict, or if what it nests is undecided.
    pub fn main_task(&self) -> Result<Option<Task>, SolveError> {
        Ok(self
            .done
            .as_ref()
            .map_or(Ok(None), |(_, found)| Pace::default().finish(found.main_run(&Pace::default()), drop))?
            .map(Task::of))
    }

    /// The one run that answers a formula, if it is a single operator that only needs a memory.
    pub fn sole_task(formula: &Formula) -> Result<Option<Task>, SolveError> {
        Ok(formula.sole_run()?.map(Task::of))
    }
}

/// One run of the solver.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Task {
    /// The model to solve.
    pub model: Model,
    /// What to ask of it.
    pub query: Query,
    /// The query in plain words.
    pub words: String,
    /// If the model is a product with a memory, the state of the original for each of its states.
    pub origins: Option<Vec<StateId>>,
}

impl Task {
    fn of(Lowered { play, words, origins, .. }: Lowered) -> Task {
        Task { model: play.model, query: play.query, words, origins }
    }
}

/// Why an evaluation ended. What it found is true in every case.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Ending {
    /// The truth value is decided, or the bounds meet the precision.
    Converged,
    /// The limit on steps came first.
    IterationLimit,
    /// A comparison is too close to call, and cannot be settled exactly.
    Undecided,
    /// The bounds cannot be brought closer.
    PrecisionLimit,
}

impl Ending {
    /// The name in JSON.
    pub fn name(self) -> &'static str {
        match self {
            Ending::Converged => "converged",
            Ending::IterationLimit => "iteration-limit",
            Ending::Undecided => "undecided",
            Ending::PrecisionLimit => "precision-limit",
        }
    }
}

/// The answer to a formula.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Verdict {
    /// A truth value holds if it does in every initial state. Bounds enclose the value of each.
    pub finding: Finding,
    /// Whether the formula is a `range` filter, so that the finding is about its states and not the initial ones.
    pub is_range: bool,
    /// If the formula is a threshold, bounds on the value that is compared with it, unless the graph alone decided.
    pub compared: Option<Bracket>,
    /// Why the evaluation ended.
    pub ending: Ending,
    /// The same in sentences.
    pub reason: String,
}

impl Verdict {
    fn of(found: &Evaluated) -> Verdict {
        let ending = match found.status {
            Status::Converged => Ending::Converged,
            Status::IterationLimit => Ending::IterationLimit,
            Status::Undecided => Ending::Undecided,
            _ => Ending::PrecisionLimit,
        };
        let (finding, reason) = (found.finding.clone(), found.reason.clone());
        Verdict { finding, is_range: found.is_range, compared: found.compared, ending, reason }
    }
}
