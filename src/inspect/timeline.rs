//! A run that can be wound back. The solver is deterministic, so going back is replaying from a checkpoint.

use std::cell::OnceCell;

use super::Failure;
use super::clock::{Clock, Slice, timed};
use crate::model::{Action, Model, StateId};
use crate::query::Query;
use crate::solver::{Options, Policy, Schedule, SolveError, Solver, Status};

const MAX_SAMPLES: usize = 1024;
const MAX_CHECKPOINTS: usize = 32;
const CHECKPOINT_BYTES: usize = 32 << 20;
/// A generous guess at what a solver holds for each transition of its model.
const SOLVER_BYTES_PER_TRANSITION: usize = 128;

/// One value for every `stride` steps. When it is full, the stride doubles and every other value goes.
#[derive(Clone)]
struct Thinned<T> {
    values: Vec<T>,
    stride: u64,
    capacity: usize,
}

impl<T> Thinned<T> {
    fn new(capacity: usize) -> Thinned<T> {
        Thinned { values: Vec::new(), stride: 1, capacity }
    }

    fn offer(&mut self, step: u64, value: impl FnOnce() -> T) {
        if self.capacity == 0 || step != self.values.len() as u64 * self.stride {
            return;
        }
        self.values.push(value());
        if self.values.len() > self.capacity {
            let mut keep = [true, false].into_iter().cycle();
            self.values.retain(|_| keep.next() == Some(true));
            self.stride *= 2;
        }
    }

    /// The last value kept at or before `step`.
    fn before(&self, step: u64) -> Option<&T> {
        let index = usize::try_from(step / self.stride).ok();
        index.and_then(|index| self.values.get(index)).or(self.values.last())
    }
}

/// The result as it stood after one step.
#[derive(Clone, Copy)]
pub struct Sample {
    /// The number of steps taken.
    pub step: u64,
    /// At most the value of every initial state.
    pub lower: f64,
    /// At least the value of every initial state.
    pub upper: f64,
    /// The best-effort iterate, which has no guarantee.
    pub estimate: Option<f64>,
}

impl Sample {
    pub(super) fn of(solver: &Solver, step: u64) -> Sample {
        let bounds = solver.bounds();
        let estimate = solver.start_estimate();
        Sample { step, lower: bounds.lower, upper: bounds.upper, estimate }
    }
}

/// A solver, and how it got to where it is.
#[derive(Clone)]
struct Moment {
    solver: Solver,
    step: u64,
    samples: Thinned<Sample>,
    seconds: f64,
}

impl Moment {
    fn first(model: &Model, query: &Query, options: Options, clock: Clock) -> Result<Moment, SolveError> {
        let mut seconds = 0.0;
        let solver = timed(clock, &mut seconds, || Solver::new(model, query, options))?;
        let mut samples = Thinned::new(MAX_SAMPLES);
        samples.offer(0, || Sample::of(&solver, 0));
        Ok(Moment { solver, step: 0, samples, seconds })
    }

    fn advance(&mut self, clock: Clock) {
        timed(clock, &mut self.seconds, || self.solver.step());
        self.step += 1;
        self.samples.offer(self.step, || Sample::of(&self.solver, self.step));
    }
}

pub(super) struct Timeline {
    model: Model,
    query: Query,
    options: Options,
    clock: Clock,
    /// Empty only while a solver is replaced: two of a large model would not fit in memory.
    now: Option<Moment>,
    checkpoints: Thinned<Moment>,
    furthest: u64,
    moves: Moves,
}

/// Those of the present step, once someone has asked.
#[derive(Default)]
struct Moves {
    actions: OnceCell<Vec<Action>>,
    policy: OnceCell<Policy>,
    schedule: OnceCell<Option<Schedule>>,
}

impl Timeline {
    pub fn new(model: Model, query: Query, options: Options, clock: Clock) -> Result<Timeline, SolveError> {
        let now = Moment::first(&model, &query, options, clock)?;
        let affordable = CHECKPOINT_BYTES / SOLVER_BYTES_PER_TRANSITION / model.transition_count().max(1);
        let mut checkpoints = Thinned::new(affordable.min(MAX_CHECKPOINTS));
        checkpoints.offer(0, || now.clone());
        Ok(Timeline { model, query, options, clock, now: Some(now), checkpoints, furthest: 0, moves: Moves::default() })
    }

    fn now(&self) -> &Moment {
        self.now.as_ref().expect("a solver that was made once can be made again")
    }

    pub fn solver(&self) -> &Solver {
        &self.now().solver
    }

    pub fn query(&self) -> &Query {
        &self.query
    }

    /// Checks a state's number that came with a request.
    pub fn state(&self, state: u32) -> Result<StateId, Failure> {
        let exists = (state as usize) < self.model.state_count();
        exists.then_some(StateId(state)).ok_or_else(|| Failure::new(format!("there is no state number {state}")))
    }

    /// Costs a few sweeps, once for each step.
    pub fn policy(&self) -> &Policy {
        self.moves.policy.get_or_init(|| self.solver().policy())
    }

    /// The agent's part of [`Self::policy`], which costs much less.
    pub fn action(&self, state: StateId) -> Action {
        match self.moves.policy.get() {
            Some(policy) => policy.action(state),
            None => self.moves.actions.get_or_init(|| self.solver().actions())[state].clone(),
        }
    }

    /// For a step-bounded query. Costs as much as the steps so far, once for each step.
    pub fn schedule(&self) -> Option<&Schedule> {
        self.moves.schedule.get_or_init(|| self.solver().schedule()).as_ref()
    }

    /// The time that the solver took to get to the present step.
    pub fn seconds(&self) -> f64 {
        self.now().seconds
    }

    pub fn step(&self) -> u64 {
        self.now().step
    }

    /// The latest step that was ever reached.
    pub fn furthest(&self) -> u64 {
        self.furthest
    }

    /// Evenly spread over the run so far, and ending with the present step.
    pub fn samples(&self) -> impl Iterator<Item = Sample> {
        let Moment { solver, step, samples, .. } = self.now();
        let earlier = samples.values.iter().copied().filter(move |sample| sample.step < *step);
        earlier.chain([Sample::of(solver, *step)])
    }

    /// Moves towards `target` for about this long. Returns whether it was reached, or the run ended before it.
    pub fn seek(&mut self, target: u64, milliseconds: f64) -> Result<bool, SolveError> {
        let slice = Slice::of(self.clock, milliseconds);
        let step = self.step();
        let checkpoint = self.checkpoints.before(target).filter(|moment| target < step || step < moment.step);
        if checkpoint.is_some() || target < step {
            self.now = checkpoint.cloned();
            self.moves = Moves::default();
        }
        let now = match &mut self.now {
            Some(now) => now,
            empty => empty.insert(Moment::first(&self.model, &self.query, self.options, self.clock)?),
        };
        let has_arrived = |now: &Moment| now.step == target || now.solver.status() != Status::Running;
        while !has_arrived(now) {
            self.moves = Moves::default();
            now.advance(self.clock);
            self.checkpoints.offer(now.step, || now.clone());
            self.furthest = self.furthest.max(now.step);
            if slice.is_over() {
                break;
            }
        }
        Ok(has_arrived(now))
    }
}
