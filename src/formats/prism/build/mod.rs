//! The breadth-first search for the reachable states.
//!
//! An explorer finds the choices of a batch of states, and the assembler adds them to the model. The assembler takes
//! the states in their order, so the model is the same however many explorers there are.

mod assembler;
mod batch;
mod choice;
mod combinations;
mod crew;
mod distributions;
mod explorer;
mod helper;
mod initial;
mod moves;
mod payment;
mod rewards;
mod staged;
mod states;

use std::sync::Arc;

use assembler::Assembler;
use crew::Crew;
pub(crate) use initial::Search;

use super::Program;
use super::compile::{Compiled, Initial, Network, compile};
use crate::expression::{Checked, Scope, Term};
use crate::formats::built::{Built, Notes, Progress};
use crate::text::Diagnostic;

/// Evaluating this many parts of expressions takes about as long as one transition.
const PARTS_PER_TRANSITION: usize = 32;
/// The most work in a batch, which should stay in the cache.
const LARGEST_BATCH: usize = 1 << 14;

/// The search for a program's reachable states, which runs in slices.
#[derive(Debug)]
pub(crate) struct Build {
    pub notes: Notes,
    compiled: Arc<Compiled>,
    /// The search for initial states, while it lasts. They get the first numbers.
    search: Option<Search>,
    initial_count: usize,
    crew: Crew,
    assembler: Assembler,
    /// After a mistake, every call repeats it.
    failure: Option<Diagnostic>,
}

impl Build {
    /// `given` holds names of constants and their values as text. A given value replaces a definition, and a name
    /// that the program does not declare is ignored. An undefined constant needs a value only if the model uses it.
    pub fn new(program: &Program, given: &[(String, String)]) -> Result<Build, Vec<Diagnostic>> {
        Ok(Build::of(compile(program, given)?, Notes::default()))
    }

    pub fn of_network(network: Network, notes: Notes) -> Build {
        Build::of(network.into(), notes)
    }

    fn of(compiled: Compiled, notes: Notes) -> Build {
        let mut assembler = Assembler::new(&compiled);
        let search = match &compiled.initial {
            Initial::Where(condition, span) => Some(Search::new(condition.clone(), *span, &compiled.layout)),
            Initial::One(state) => {
                assembler.states.number(state);
                None
            }
        };
        Build {
            notes,
            search,
            initial_count: assembler.states.count(),
            crew: Crew::new(&compiled),
            assembler,
            failure: None,
            compiled: Arc::new(compiled),
        }
    }

    /// The definitions and the variables, and the conditions of the labels.
    pub fn names(&self) -> (Scope, &[(String, Term)]) {
        let mut scope = self.compiled.scope.clone();
        self.compiled.layout.variables.iter().for_each(|it| scope.bind(&it.name, Term::variable(it)));
        (scope, &self.compiled.labels)
    }

    pub fn may_lose(&self) -> bool {
        self.compiled.may_lose()
    }

    /// A state in which one of the conditions has its truth value only stays where it is. Call it before the search.
    pub fn stop_where(&mut self, conditions: Vec<(Term, bool)>) {
        self.crew.explorer.stops = conditions;
    }

    pub fn has_stopped(&self) -> bool {
        self.assembler.has_stopped
    }

    pub fn use_second_core(&mut self) {
        self.crew.wants_help = true;
    }

    /// Does about as much work as `work` transitions take.
    pub fn advance(&mut self, work: usize) -> Result<Progress, Diagnostic> {
        let mut left = work.max(1);
        while left > 0 && self.failure.is_none() && !self.is_done() {
            match if self.search.is_some() { self.find_initial() } else { self.step(left) } {
                Ok(done) => left = left.saturating_sub(done),
                Err(mistake) => self.failure = Some(*mistake),
            }
        }
        let (states, transitions) = (self.assembler.states.count(), self.assembler.builder.transition_count());
        self.failure.clone().map_or(Ok(Progress { states, transitions, share: None, is_done: self.is_done() }), Err)
    }

    /// Does whatever work is left.
    pub fn finish(mut self) -> Result<Built, Diagnostic> {
        while !self.advance(usize::MAX)?.is_done {}
        drop(self.crew);
        Ok(Built { notes: self.notes, ..self.assembler.finish(&self.compiled, self.initial_count)? })
    }

    fn is_done(&self) -> bool {
        self.search.is_none() && self.assembler.builder.state_count() == self.assembler.states.count()
    }

    /// One step of the search for initial states. Returns the work done.
    fn find_initial(&mut self) -> Checked<usize> {
        let Some(search) = &mut self.search else { return Ok(0) };
        if let Some(state) = search.step()? {
            self.initial_count = self.assembler.states.number(&state).index() + 1;
        }
        if search.is_done() && self.initial_count == 0 {
            return Err(search.span.error("no state within the variables' ranges satisfies this condition").into());
        }
        let work = 1 + search.effort() / PARTS_PER_TRANSITION;
        self.search.take_if(|search| search.is_done());
        self.assembler.check_limits(&self.compiled, 0).map(|()| work)
    }

    /// Adds a batch of about this much `work` to the model, and returns its work.
    fn step(&mut self, work: usize) -> Checked<usize> {
        let mut batch = self.crew.deliver(&self.compiled, &self.assembler.states, work.min(LARGEST_BATCH));
        self.assembler.add(&mut batch, &self.compiled)?;
        self.crew.explorer.spare = batch;
        Ok(self.crew.explorer.spare.work)
    }
}
