//! From an input to its model.

use web_time::Instant;

use super::asked::Asked;
use super::error::{Error, Job, Origin};
use super::input::Input;
use super::problem::{Problem, read_uncertainty};
use crate::formats::arrays::Arrays;
use crate::formats::{Format, PolicyFile, Role, Source, Support, TableOptions};
use crate::load::{Loaded, Loader, is_range};
use crate::logic::property::{Entry, Extent};
use crate::work::{Pace, Progress};

/// The transitions that are built in one step: a few milliseconds. A second thread needs longer steps to be of use.
const BUILD_WORK: [usize; 2] = [10_000, 100_000];

/// An input whose texts have been read as far as that needs no states.
pub(crate) struct Opening {
    input: Input,
    loader: Loader,
    seconds: f64,
}

/// How much of a model to build.
#[derive(Clone, Default)]
pub(crate) enum Target {
    #[default]
    Whole,
    /// The whole, for a query whose target could have ended the search.
    Unused,
    /// Nothing after the states that decide this query, once the search has found more than so many.
    Query(String, usize),
}

impl Input {
    /// Builds the model.
    pub fn open(&self) -> Job<Problem> {
        let input = self.clone();
        Job::new(|pace| async move { input.start()?.finish(Target::Whole, &pace).await })
    }

    /// Like [`Self::open`], for a [study](Problem::study) or a [check](Problem::check). What is more than one
    /// operator is refused before the model is built.
    pub fn open_for(&self, query: &str) -> Job<Problem> {
        let (input, query) = (self.clone(), query.to_owned());
        Job::new(|pace| async move {
            let opening = input.start()?;
            Asked::find(opening.properties(), &query).check(opening.properties(), &input.files, Extent::Operator)?;
            opening.finish(Target::Whole, &pace).await
        })
    }

    /// Like [`Self::open`], but in a PRISM or JANI model builds no successors of the states that decide this query. The
    /// problem then refuses any query that needs more.
    pub fn open_up_to(&self, query: &str) -> Job<Problem> {
        let (input, query) = (self.clone(), query.to_owned());
        Job::new(|pace| async move {
            let opening = input.start()?;
            let text = Asked::find(opening.properties(), &query).text;
            opening.finish(Target::Query(text, 0), &pace).await
        })
    }

    /// Finds the mistakes that need no states.
    pub(crate) fn start(&self) -> Result<Opening, Error> {
        let started = Instant::now();
        if let Some((name, text)) = self.constants.iter().find(|(_, text)| is_range(text)) {
            return Err(Error::Setting(format!(
                "only `rmdp solve` takes a range such as {name}={text}; a program solves it as a series"
            )));
        }
        self.uncertainty.as_deref().map(read_uncertainty).transpose()?;
        if let Some(policy) = &self.policy {
            PolicyFile::check(policy.text()).map_err(|mistake| Error::in_policy(vec![mistake], policy))?;
        }
        let with_options = |file: &Source| match file.role() {
            Role::Model(_) if self.table != TableOptions::default() => {
                let (file, mut options) = (file.clone().with_table_options(self.table.clone()), self.table.clone());
                // For any other format, it is about the uncertainty.
                options.support.take_if(|it| *it == Support::Any && file.role() != Role::Model(Format::Csv));
                file.with_table_options(options)
            }
            _ => file.clone(),
        };
        let input = Input { files: self.files.iter().map(with_options).collect(), ..self.clone() };
        Ok(Opening { loader: input.loader()?, input, seconds: started.elapsed().as_secs_f64() })
    }

    fn loader(&self) -> Result<Loader, Error> {
        let mut loader = Loader::new(&self.files, &self.constants).map_err(|all| Error::in_files(all, &self.files))?;
        if self.use_second_core {
            loader.use_second_core();
        }
        Ok(loader)
    }
}

impl Arrays<'_> {
    /// Builds the model. A mistake is an [`Error::Setting`] that names its index.
    pub fn open(&self) -> Result<Problem, Error> {
        let started = Instant::now();
        let mut problem = Problem::new(Input::default(), Loaded::of(self.build().map_err(Error::Setting)?))?;
        problem.build_seconds = started.elapsed().as_secs_f64();
        Ok(problem)
    }
}

impl Opening {
    /// Those of a JANI model, then the entries of the property files.
    pub fn properties(&self) -> &[Entry] {
        self.loader.entries()
    }

    /// A file that is read in pieces gives up at a mistake, which is then found in its whole text.
    pub async fn finish(mut self, target: Target, pace: &Pace) -> Result<Problem, Error> {
        loop {
            let input = self.input.clone();
            self = match self.build(target.clone(), pace).await {
                Err(Error::Text(mistakes)) if mistakes.iter().any(|it| matches!(it.origin, Origin::File(_))) => {
                    input.completed().ok_or(Error::Text(mistakes))??.start()?
                }
                result => return result,
            };
        }
    }

    async fn build(self, mut target: Target, pace: &Pace) -> Result<Problem, Error> {
        let (Opening { input, mut loader, seconds }, started) = (self, Instant::now());
        if let Target::Query(query, 0) = &target {
            loader.stop_at_target(query);
            target = Target::Whole;
        }
        loop {
            let progress = loader.advance(BUILD_WORK[usize::from(input.use_second_core)]).map_err(|mut mistakes| {
                // What goes wrong in a search at no place in the text is its size.
                if matches!(target, Target::Unused) && loader.is_search() && mistakes[0].span == (0..0) {
                    let remedy = "with --stop-at-target, nothing after the query's target is built";
                    mistakes[0].suggestion.get_or_insert(remedy.into());
                }
                Error::in_files(mistakes, &input.files)
            })?;
            let (states, transitions, share) = (progress.states, progress.transitions, progress.share);
            pace.report(Progress::Building { states, transitions, share }).await;
            if progress.is_done {
                break;
            }
            if let Target::Query(query, most) = &target
                && states > *most
                && loader.is_search()
            {
                let mut shorter = input.loader()?;
                loader = if shorter.stop_at_target(query) { shorter } else { loader };
                target = Target::Whole;
            }
            pace.stop().map_or(Ok(()), |stop| Err(Error::Stopped(stop)))?;
        }
        let loaded = loader.finish().map_err(|mistakes| Error::in_files(mistakes, &input.files))?;
        let mut problem = Problem::new(input, loaded)?;
        problem.build_seconds = seconds + started.elapsed().as_secs_f64();
        Ok(problem)
    }
}
