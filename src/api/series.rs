//! Several queries, and ranges of constants and radii: which models to build, and what to ask of each.

use std::sync::{Arc, Mutex};

use serde::Serialize;
use serde_json::{Map, Value, json};

use super::answer::Answer;
use super::asked::Asked;
use super::error::{Error, Job};
use super::input::Input;
use super::json::Prefixed;
use super::opening::{Opening, Target};
use super::problem::{Problem, read_uncertainty};
use super::request::Request;
use crate::formats::Role;
use crate::load::{balls_in, expand_ranges, is_range};
use crate::logic::property::Extent;
use crate::text::limits;
use crate::work::Pace;

type Values = Vec<(String, String)>;

/// All that is to be solved, in order. Batches are independent, and so are the cases of one.
#[non_exhaustive]
pub struct Series {
    /// The constants that have ranges, then `radius` if that has one.
    pub ranged: Vec<String>,
    /// One for each model that must be built.
    pub batches: Vec<Batch>,
    /// False if one query was given and nothing has a range.
    pub is_list: bool,
}

/// One model, and what is asked of it.
#[derive(Clone)]
pub struct Batch {
    /// Never empty.
    pub cases: Vec<Case>,
    input: Input,
    /// The files, if they have been read with these constants already.
    opening: Arc<Mutex<Option<Opening>>>,
}

/// One property, with one value from each range.
#[derive(Clone, Debug)]
pub struct Case {
    /// The names of [`Series::ranged`], with their values here.
    pub instance: Values,
    /// Why it is refused whatever the model is, if it is.
    pub refusal: Option<Error>,
    asked: Asked,
    uncertainty: Option<String>,
    request: Arc<Request>,
}

impl Input {
    /// Builds the model and answers a request, or a query with the defaults. A query that will be refused is refused
    /// first, where its syntax tells. A job that is stopped gives the true bounds so far.
    pub fn solve(&self, request: impl Into<Request>) -> Job<Answer> {
        let (input, request) = (self.clone(), request.into());
        Job::new(|pace| async move {
            let batch = input.batch(&request)?;
            batch.cases[0].answer(&batch.build(&pace).await, &pace).await
        })
    }

    /// That of a series which has only this request.
    pub(crate) fn batch(&self, request: &Request) -> Result<Batch, Error> {
        match self.series(std::slice::from_ref(&request.query), request)? {
            Series { mut batches, is_list: false, .. } => Ok(batches.swap_remove(0)),
            _ => Err(Error::Setting("ranges can only be solved as a series".into())),
        }
    }

    /// Plans to answer each of the `queries`, or without any, each property of the files, for each combination of the
    /// ranges. They take the place of the request's own query.
    pub fn series(&self, queries: &[String], request: &Request) -> Result<Series, Error> {
        request.options().precision.check().map_err(Error::Setting)?;
        if request.stop_at_target && (request.certificate || self.policy.is_some()) {
            return Err(Error::Setting("a certificate and a given policy need the whole model".into()));
        }
        let (instances, radii) = (expand_ranges(&self.constants).map_err(Error::Setting)?, self.radii()?);
        limits::INSTANCES.check(instances.len() * radii.len(), 0..0).map_err(|it| Error::Setting(it.message))?;
        let with = |constants: &Values| Input { constants: constants.clone(), uncertainty: None, ..self.clone() };
        let first = with(&instances[0]).start();
        // A mistake that no value avoids is one in the files.
        let (opening, is_first) = match first {
            Ok(opening) => (opening, true),
            Err(error) => (instances[1..].iter().find_map(|it| with(it).start().ok()).ok_or(error)?, false),
        };
        let listed = opening.properties();
        let asked: Vec<Asked> = match queries {
            [] => (0..listed.len()).map(|position| Asked::listed(listed, position)).collect(),
            _ => queries.iter().map(|query| Asked::find(listed, query)).collect(),
        };
        let extent = if request.certificate { Extent::Single } else { Extent::Any };
        let checked = asked.into_iter().map(|it| (it.check(listed, &self.files, extent).err(), it));
        let checked: Vec<(Option<Error>, Asked)> = checked.collect();
        match (&checked[..], queries) {
            ([], _) => return Err(self.nothing_to_solve()),
            ([(Some(refusal), _)], [_]) => return Err(refusal.clone()),
            _ => {}
        }

        let (request, mut batches) = (Arc::new(request.clone()), Vec::new());
        let mut opening = is_first.then_some(opening);
        for constants in &instances {
            let ranged = constants.iter().zip(&self.constants).filter(|(_, given)| is_range(&given.1)).map(|it| it.0);
            for asked in checked.chunks(if request.stop_at_target { 1 } else { checked.len() }) {
                let cases = radii.iter().flat_map(|radius| asked.iter().map(move |asked| (radius, asked)));
                let cases = cases.map(|((uncertainty, radius), (refusal, asked))| Case {
                    instance: ranged.clone().chain(radius).cloned().collect(),
                    refusal: refusal.clone(),
                    asked: asked.clone(),
                    uncertainty: uncertainty.clone(),
                    request: Arc::clone(&request),
                });
                batches.push(Batch {
                    cases: cases.collect(),
                    input: with(constants),
                    opening: Mutex::new(opening.take()).into(),
                });
            }
        }
        let ranged: Vec<String> = batches[0].cases[0].instance.iter().map(|(name, _)| name.clone()).collect();
        Ok(Series { is_list: queries.len() != 1 || !ranged.is_empty(), ranged, batches })
    }

    /// Each uncertainty, with the radii that are from ranges as a part of an instance.
    fn radii(&self) -> Result<Vec<Radius>, Error> {
        let balls = self.uncertainty.as_deref().map(balls_in).unwrap_or_default();
        let range_of =
            |ball: &&str| ball.split_once(':').filter(|it| is_range(it.1)).map(|it| (it.0.to_owned(), it.1.to_owned()));
        let mut ranges: Values = balls.iter().filter_map(range_of).collect();
        let is_taken = self.constants.iter().any(|(name, text)| name == "radius" && is_range(text));
        match &mut ranges[..] {
            [(name, _)] => *name = if is_taken { "uncertainty radius" } else { "radius" }.into(),
            both => both.iter_mut().for_each(|(kind, _)| *kind = format!("{} radius", kind.trim())),
        }
        let instance = |radii: Values| {
            let mut values = radii.iter().map(|it| &it.1);
            let with_value = |ball: &&str| {
                range_of(ball)
                    .and_then(|(kind, _)| Some(format!("{kind}:{}", values.next()?)))
                    .unwrap_or(ball.to_string())
            };
            let text = balls.iter().map(with_value).collect::<Vec<_>>().join(",");
            (self.uncertainty.is_some().then_some(text), radii)
        };
        let all: Vec<Radius> = expand_ranges(&ranges).map_err(Error::Setting)?.into_iter().map(instance).collect();
        all.iter().flat_map(|(text, _)| text).try_for_each(|text| read_uncertainty(text).map(drop))?;
        Ok(all)
    }

    fn nothing_to_solve(&self) -> Error {
        let has_file = self.files.iter().any(|file| file.role() == Role::Properties);
        let cause = if has_file {
            "the property file has no properties"
        } else {
            "the model has no properties: give a query with --prop"
        };
        Error::Refused(cause.into())
    }
}

type Radius = (Option<String>, Values);

impl Batch {
    /// Builds the model, unless every case is refused.
    pub fn open(&self) -> Job<Problem> {
        let batch = self.clone();
        Job::new(|pace| async move { batch.build(&pace).await })
    }

    async fn build(&self, pace: &Pace) -> Result<Problem, Error> {
        let Case { asked, request, refusal, .. } = &self.cases[0];
        if let Some(refusal) = refusal.as_ref().filter(|_| self.cases.iter().all(|case| case.refusal.is_some())) {
            return Err(refusal.clone());
        }
        pace.limit(request.time_limit);
        let read = self.opening.lock().ok().and_then(|mut opening| opening.take());
        let target = if request.stop_at_target { Target::Query(asked.text.clone(), 0) } else { Target::Unused };
        read.map_or_else(|| self.input.start(), Ok)?.finish(target, pace).await
    }
}

impl Case {
    /// The property's name, if a file gives it one.
    pub fn name(&self) -> Option<&str> {
        self.asked.name.as_deref()
    }

    /// The property as written.
    pub fn query(&self) -> &str {
        &self.asked.text
    }

    /// Answers it on what opening its batch gave.
    pub fn solve(&self, opened: &Result<Problem, Error>) -> Job<Answer> {
        let (case, opened) = (self.clone(), opened.clone());
        Job::new(|pace| async move { case.answer(&opened, &pace).await })
    }

    async fn answer(&self, opened: &Result<Problem, Error>, pace: &Pace) -> Result<Answer, Error> {
        let problem = match (&self.refusal, opened) {
            (None, Ok(problem)) if self.uncertainty.is_none() => problem.clone(),
            (None, Ok(problem)) => problem.with_uncertainty(self.uncertainty.as_deref())?,
            (None, Err(Error::Stopped(stop))) => {
                let mut answer = Answer::blank(&self.asked);
                answer.stop_short(*stop, "the model");
                return Ok(answer);
            }
            (Some(error), _) | (_, Err(error)) => return Err(error.clone()),
        };
        problem.answer(&self.asked, &self.request, pace).await
    }

    /// Its entry in a list of results, for serde: the answer or the refusal, after `name`, `query` and `instance`.
    pub fn entry<'a>(&self, outcome: &'a Result<Answer, Error>) -> impl Serialize + use<'a> {
        let mut head = vec![("name", json!(self.name())), ("query", json!(self.query()))];
        let instance: Map<String, Value> =
            self.instance.iter().map(|(name, value)| (name.clone(), json!(value))).collect();
        head.extend((!instance.is_empty()).then(|| ("instance", instance.into())));
        if let Err(error) = outcome {
            head.extend([("status", json!("refused")), ("reason", json!(error.cause()))]);
        }
        Prefixed(head, outcome.as_ref().ok())
    }
}
