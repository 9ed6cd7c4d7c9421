//! A model, a question about it, and the run that answers it.

use super::Failure;
use super::asking::Asking;
use super::clock::{Clock, Slice, timed};
use super::files::{Outline, SourceFile};
use super::recipe::{Build, Constants, Question, Recipe};
use super::reports::{ModelSummary, RunSummary};
use super::run::Run;
use super::table::{TableChoices, with_what_applies};
use super::timeline::Timeline;
use super::views::ViewCache;
use crate::formats::{Source, TableOptions};
use crate::load::Loaded;
use crate::solver::Options;

/// One model and one run on it: `read`, `start_build`, `build`, `ask`, `seek`, in that order.
///
/// Long work is done in slices, so that a worker can listen between them. A run stays until the next is accepted.
pub struct Session {
    clock: Clock,
    recipe: Recipe,
    build: Option<Build>,
    build_seconds: f64,
    loaded: Option<Loaded>,
    asking: Option<Asking>,
    run: Option<Run>,
}

impl Session {
    /// An empty session, whose slices and times are measured by `clock`.
    pub fn new(clock: Clock) -> Session {
        Session {
            clock,
            recipe: Recipe::default(),
            build: None,
            build_seconds: 0.0,
            loaded: None,
            asking: None,
            run: None,
        }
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
        Ok(self.take(files, &choices.options()?))
    }

    fn take(&mut self, files: impl IntoIterator<Item = SourceFile>, options: &TableOptions) -> Outline {
        *self = Session { run: self.run.take(), ..Session::new(self.clock) };
        self.recipe.sources = files.into_iter().map(|file| with_what_applies(Source::from(file), options)).collect();
        Outline::of(&self.recipe.sources)
    }

    /// Drops the model, and starts to build it with these constants.
    pub fn start_build(&mut self, constants: Constants) -> Result<(), Failure> {
        self.recipe.constants = constants.into();
        self.start_again()
    }

    fn start_again(&mut self) -> Result<(), Failure> {
        (self.build, self.loaded, self.asking, self.build_seconds) = (None, None, None, 0.0);
        self.build = Some(timed(self.clock, &mut self.build_seconds, || self.recipe.start())?);
        Ok(())
    }

    /// Lets a large PRISM or JANI model leave out what comes after the target of `query`, or if that is empty, of its
    /// first property. Call it before `build`. A model that is too short for the query is dropped, to be built again.
    pub fn build_for(&mut self, query: &str) -> Result<(), Failure> {
        if self.is_too_short_for(query) {
            self.start_again()?;
        }
        self.build.iter_mut().for_each(|build| build.query = Some(query.into()));
        Ok(())
    }

    /// Whether `query` needs states that [`Self::build_for`] has left out.
    pub fn is_too_short_for(&self, query: &str) -> bool {
        self.loaded.as_ref().is_some_and(|loaded| loaded.is_too_short_for(query))
    }

    /// Builds for about this long. Returns whether the model is whole.
    pub fn build(&mut self, milliseconds: f64) -> Result<bool, Failure> {
        if self.loaded.is_none() {
            let build = self.build.as_mut().ok_or_else(|| Failure::new("no build has been started"))?;
            let slice = Slice::of(self.clock, milliseconds);
            self.loaded = timed(self.clock, &mut self.build_seconds, || build.advance(slice))?;
        }
        Ok(self.loaded.is_some())
    }

    /// The number of states that the build has found so far.
    pub fn states_found(&self) -> usize {
        self.build.as_ref().map_or(0, |build| build.states)
    }

    /// The share of the build that is done, from 0 to 1. Unknown for a PRISM program.
    pub fn share_built(&self) -> Option<f64> {
        self.build.as_ref().and_then(|build| build.share)
    }

    /// Fails until the model is whole.
    pub fn summary(&self) -> Result<ModelSummary, Failure> {
        self.loaded().map(|loaded| ModelSummary::of(loaded, loaded.model(), self.build_seconds))
    }

    /// Starts a run, at step 0. The model is not built again. A formula is evaluated first, in one go.
    pub fn ask(&mut self, question: Question) -> Result<RunSummary, Failure> {
        self.start_asking(question)?;
        self.finish_asking()
    }

    /// The first part of [`Self::ask`], for a caller that wants a formula evaluated in slices.
    pub fn start_asking(&mut self, question: Question) -> Result<(), Failure> {
        self.asking = None;
        self.asking = Some(Asking::new(question, self.loaded()?)?);
        Ok(())
    }

    /// Evaluates for about this long. Returns whether nothing is left.
    pub fn evaluate(&mut self, milliseconds: f64) -> Result<bool, Failure> {
        self.asking.as_mut().ok_or_else(no_run)?.advance(Slice::of(self.clock, milliseconds))
    }

    /// The rest of [`Self::ask`].
    pub fn finish_asking(&mut self) -> Result<RunSummary, Failure> {
        let asking = self.asking.take().ok_or_else(no_run)?;
        let (loaded, recipe, clock) = (self.loaded()?.clone(), self.recipe.clone(), self.clock);
        let (question, asked_of) = (asking.question.clone(), asking.model.clone());
        let mut shown = asking.finish()?;
        let (origins, is_formula) = (shown.origins.take(), shown.is_formula);
        let options = Options { record_events: true, ..question.options()? };
        let timeline = Timeline::new(shown.model.clone(), shown.query.clone(), options, clock)?;
        let product = origins.as_ref().map(|_| ModelSummary::of(&loaded, &shown.model, self.build_seconds));
        let cache = ViewCache::default();
        self.run = Some(Run { recipe, loaded, question, asked_of, is_formula, origins, timeline, cache, clock });
        Ok(RunSummary::of(shown, product))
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
        let (recipe, loaded) = (self.recipe.clone(), self.loaded.clone());
        Session { recipe, loaded, build_seconds: self.build_seconds, ..Session::new(self.clock) }
    }

    fn loaded(&self) -> Result<&Loaded, Failure> {
        self.loaded.as_ref().ok_or_else(|| Failure::new("no model has been built yet"))
    }
}

fn no_run() -> Failure {
    Failure::new("no question has been asked yet")
}
