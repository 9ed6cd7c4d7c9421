//! A model, a question about it, and the run that answers it.

use super::Failure;
use super::asking::Asking;
use super::clock::{Clock, Slice, timed};
use super::files::{Outline, SourceFile};
use super::question::{Constants, Question};
use super::reports::{ModelSummary, RunSummary};
use super::run::Run;
use super::table::{TableChoices, with_what_applies};
use super::timeline::Timeline;
use super::views::ViewCache;
use crate::api::{Input, Job, Opening, Problem, Target};
use crate::formats::{Source, TableOptions};
use crate::solver::Options;
use crate::work::Progress;

/// No picture shows the whole of a model with more states, and building this many twice takes no time.
const STATES_BUILT_WHOLE: usize = 50_000;

/// One model and one run on it: `read`, `start_build`, `build`, `ask`, `seek`, in that order.
///
/// Long work is done in slices, so that a worker can listen between them. A run stays until the next is accepted.
pub struct Session {
    clock: Clock,
    input: Input,
    table: TableChoices,
    /// The files that have been read, until the build begins.
    opening: Option<(Opening, Target)>,
    build: Option<Job<Problem>>,
    build_seconds: f64,
    problem: Option<Problem>,
    asking: Option<Asking>,
    run: Option<Run>,
}

impl Session {
    /// An empty session, whose slices and times are measured by `clock`.
    pub fn new(clock: Clock) -> Session {
        let (input, table, opening, build, build_seconds, problem, asking, run) = Default::default();
        Session { clock, input, table, opening, build, build_seconds, problem, asking, run }
    }

    /// Takes the files of a model. Their mistakes are reported by `start_build` and `build`.
    pub fn read(&mut self, files: impl IntoIterator<Item = SourceFile>) -> Outline {
        self.take(files, &TableOptions::default())
    }

    /// Like [`Self::read`], with what the user says about a table. What does not apply to these files is passed over.
    pub fn read_table(
        &mut self,
        files: impl IntoIterator<Item = SourceFile>,
        choices: TableChoices,
    ) -> Result<Outline, Failure> {
        let outline = self.take(files, &choices.clone().options()?);
        self.table = choices;
        Ok(outline)
    }

    fn take(&mut self, files: impl IntoIterator<Item = SourceFile>, options: &TableOptions) -> Outline {
        *self = Session { run: self.run.take(), ..Session::new(self.clock) };
        self.input.files = with_what_applies(files.into_iter().map(Source::from).collect(), options);
        Outline::of(&self.input.files)
    }

    /// Drops the model, and starts to build it with these constants.
    pub fn start_build(&mut self, constants: Constants) -> Result<(), Failure> {
        self.input.constants = constants.into();
        self.start_again()
    }

    fn start_again(&mut self) -> Result<(), Failure> {
        (self.opening, self.build, self.problem, self.asking, self.build_seconds) = Default::default();
        self.opening = Some((timed(self.clock, &mut self.build_seconds, || self.input.start())?, Target::Whole));
        Ok(())
    }

    /// Lets a large PRISM or JANI model leave out what comes after the target of `query`, or if that is empty, of its
    /// first property. Call it before `build`. A model that is too short for the query is dropped, to be built again.
    pub fn build_for(&mut self, query: &str) -> Result<(), Failure> {
        if self.is_too_short_for(query) {
            self.start_again()?;
        }
        if let Some((opening, target)) = &mut self.opening {
            let first = opening.properties().first().filter(|_| query.trim().is_empty());
            *target = Target::Query(first.map_or(query, |entry| &entry.text).into(), STATES_BUILT_WHOLE);
        }
        Ok(())
    }

    /// Whether `query` needs states that [`Self::build_for`] has left out.
    pub fn is_too_short_for(&self, query: &str) -> bool {
        self.problem.as_ref().is_some_and(|problem| problem.loaded.is_too_short_for(query))
    }

    /// Builds for about this long. Returns whether the model is whole.
    pub fn build(&mut self, milliseconds: f64) -> Result<bool, Failure> {
        if let Some((opening, target)) = self.opening.take() {
            self.build = Some(Job::new(|pace| async move { opening.finish(target, &pace).await }));
        }
        if self.problem.is_none() {
            let build = self.build.as_mut().ok_or_else(|| Failure::new("no build has been started"))?;
            let slice = Slice::of(self.clock, milliseconds);
            self.problem =
                timed(self.clock, &mut self.build_seconds, || build.step_until(|| slice.is_over())).transpose()?;
        }
        Ok(self.problem.is_some())
    }

    /// The number of states that the build has found so far.
    pub fn states_found(&self) -> usize {
        self.built().0
    }

    /// The share of the build that is done, from 0 to 1. Unknown for a PRISM program.
    pub fn share_built(&self) -> Option<f64> {
        self.built().1
    }

    fn built(&self) -> (usize, Option<f64>) {
        match self.build.as_ref().map(Job::progress) {
            Some(Progress::Building { states, share, .. }) => (states, share),
            _ => (0, None),
        }
    }

    /// Fails until the model is whole.
    pub fn summary(&self) -> Result<ModelSummary, Failure> {
        self.problem().map(|it| ModelSummary::of(&it.loaded, it.model(), self.build_seconds))
    }

    /// Starts a run, at step 0. The model is not built again. A formula is evaluated first, in one go.
    pub fn ask(&mut self, question: Question) -> Result<RunSummary, Failure> {
        self.start_asking(question)?;
        self.finish_asking()
    }

    /// The first part of [`Self::ask`], for a caller that wants a formula evaluated in slices.
    pub fn start_asking(&mut self, question: Question) -> Result<(), Failure> {
        self.asking = None;
        self.asking = Some(Asking::new(&question, self.problem()?)?);
        Ok(())
    }

    /// Evaluates for about this long. Returns whether nothing is left.
    pub fn evaluate(&mut self, milliseconds: f64) -> Result<bool, Failure> {
        self.asking.as_mut().ok_or_else(no_run)?.advance(Slice::of(self.clock, milliseconds))
    }

    /// The rest of [`Self::ask`].
    pub fn finish_asking(&mut self) -> Result<RunSummary, Failure> {
        let mut asking = self.asking.take().ok_or_else(no_run)?;
        asking.advance(Slice::of(self.clock, f64::INFINITY))?;
        let (model, query) = asking.shown();
        let is_product = asking.run.as_ref().is_some_and(|run| run.origins.is_some());
        let product = is_product.then(|| ModelSummary::of(&asking.problem.loaded, &model, self.build_seconds));
        let options = Options { record_events: true, ..asking.request.options() };
        let summary = RunSummary::of(&asking, (&model, &query), product);
        let timeline = Timeline::new(model, query, options, self.clock)?;
        asking.answer.seconds.build = self.build_seconds;
        self.run =
            Some(Run { asking, table: self.table.clone(), timeline, cache: ViewCache::default(), clock: self.clock });
        Ok(summary)
    }

    /// Works towards `step` for about this long. Returns whether it is there, or the run ended before it.
    pub fn seek(&mut self, step: u64, milliseconds: f64) -> Result<bool, Failure> {
        Ok(self.run.as_mut().ok_or_else(no_run)?.timeline.seek(step, milliseconds)?)
    }

    /// Fails until a question has been accepted.
    pub fn run(&self) -> Result<&Run, Failure> {
        self.run.as_ref().ok_or_else(no_run)
    }

    /// Frees the run now, so that it and the next are never in memory together.
    pub fn forget_run(&mut self) {
        self.run = None;
    }

    /// A session that shares this one's model, and has no run yet.
    pub fn fork(&self) -> Session {
        let (input, table, problem) = (self.input.clone(), self.table.clone(), self.problem.clone());
        Session { input, table, problem, build_seconds: self.build_seconds, ..Session::new(self.clock) }
    }

    fn problem(&self) -> Result<&Problem, Failure> {
        self.problem.as_ref().ok_or_else(|| Failure::new("no model has been built yet"))
    }
}

fn no_run() -> Failure {
    Failure::new("no question has been asked yet")
}
