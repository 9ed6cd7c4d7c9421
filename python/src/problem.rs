//! A built model, and the jobs that can be started on it.

use std::collections::BTreeMap;
use std::time::Duration;

use pyo3::prelude::*;
use rmdp::analysis::Trial;
use rmdp::formats::Tool;
use rmdp::{Algorithm, Error, Format, Report, Request, Source};
use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::answer::Parts;
use crate::arrays::{Sparse, matrices};
use crate::errors::{Failure, one_of};
use crate::files::own_request;
use crate::job::{Driver, Job};
use crate::numbering::Names;

/// `Question` in `rmdp/question.py`.
#[derive(FromPyObject)]
pub struct Question {
    query: Option<String>,
    uncertainty: Option<String>,
    /// The name and the text of its file.
    policy: Option<(String, String)>,
    epsilon: Option<f64>,
    relative: bool,
    algorithm: Option<String>,
    max_iterations: Option<u64>,
    time_limit: Option<f64>,
    all_states: bool,
    environment: bool,
    exact: bool,
    certificate: bool,
    threads: usize,
}

impl Question {
    fn pose(self, problem: &rmdp::Problem) -> Result<(rmdp::Problem, Request), Error> {
        let (usual, around) =
            self.query.map_or_else(|| own_request(problem.files()), |it| Ok((Request::new(it), None)))?;
        let algorithm = self.algorithm.map(|name| one_of("algorithm", &name, &Algorithm::ALL, Algorithm::name));
        let time_limit = self.time_limit.filter(|&seconds| seconds != f64::INFINITY).map(Duration::try_from_secs_f64);
        let no_time = |_| Error::Setting("time_limit is a number of seconds, 0 or more".into());
        let request = Request {
            epsilon: self.epsilon.unwrap_or(usual.epsilon),
            relative: self.relative,
            algorithm: algorithm.transpose()?.unwrap_or(usual.algorithm),
            max_iterations: self.max_iterations,
            time_limit: time_limit.transpose().map_err(no_time)?,
            all_states: self.all_states,
            policy: self.all_states,
            environment: self.environment,
            q_values: self.all_states,
            exact: self.exact,
            certificate: self.certificate,
            ..usual
        };
        let posed = Problem::posed(problem, self.uncertainty.or(around), self.policy)?;
        Ok((posed, request))
    }
}

#[pyclass(frozen)]
pub struct Problem {
    inner: rmdp::Problem,
    #[pyo3(get)]
    names: Names,
}

impl Problem {
    pub fn new(inner: rmdp::Problem, actions: Option<Vec<String>>) -> Problem {
        Problem { names: Names::new(inner.model(), actions), inner }
    }

    fn posed(
        problem: &rmdp::Problem,
        uncertainty: Option<String>,
        policy: Option<(String, String)>,
    ) -> Result<rmdp::Problem, Error> {
        let bound =
            policy.map_or(Ok(problem.clone()), |(name, text)| problem.with_policy(Some(Source::new(name, text))))?;
        uncertainty.map_or(Ok(bound.clone()), |text| bound.with_uncertainty(Some(&text)))
    }

    fn start<T: for<'py> IntoPyObject<'py> + Send + 'static>(
        &self,
        question: Question,
        is_in_step: bool,
        work: impl FnOnce(&mut Driver, rmdp::Problem, Request) -> Result<T, Error> + Send + 'static,
    ) -> PyResult<Job> {
        let problem = self.inner.clone();
        Job::start(is_in_step, move |driver| {
            let (problem, request) = question.pose(&problem)?;
            work(driver, problem, request)
        })
    }
}

fn named<T: DeserializeOwned>(setting: &str, name: Option<String>) -> Result<Option<T>, Error> {
    serde_json::from_value(name.into()).map_err(|error| Error::Setting(format!("{setting}: {error}")))
}

fn json(report: &Report<impl Sized>) -> String {
    report.serialize(serde_json::value::Serializer).expect("a report has only strings as keys").to_string()
}

#[pymethods]
impl Problem {
    /// The numbers of states, choices and transitions.
    fn size(&self) -> (usize, usize, usize) {
        let model = self.inner.model();
        (model.state_count(), model.choice_count(), model.transition_count())
    }

    fn warnings(&self) -> Vec<String> {
        self.inner.warnings()
    }

    fn table(&self) -> Vec<String> {
        self.inner.table().into_iter().flat_map(|it| [it.to_string()].into_iter().chain(it.findings.clone())).collect()
    }

    fn properties(&self) -> Vec<(Option<&str>, &str)> {
        self.inner.properties().collect()
    }

    fn rewards(&self) -> Vec<&str> {
        self.inner.model().rewards().iter().map(|rewards| &*rewards.name).collect()
    }

    fn labels(&self) -> BTreeMap<&str, Vec<i64>> {
        let (model, numbering) = (self.inner.model(), self.names.numbering());
        let rows = |holds: &[bool]| model.states().filter(|it| holds[it.index()]).map(|it| numbering.row(it)).collect();
        model.labels().iter().map(|label| (&*label.name, rows(&label.holds))).collect()
    }

    fn initial(&self) -> Vec<i64> {
        self.inner.model().initial_states().iter().map(|&state| self.names.numbering().row(state)).collect()
    }

    /// The name of each of the first states, with the names of its actions.
    fn first_states(&self, count: usize) -> Vec<(String, Vec<String>)> {
        let model = self.inner.model();
        model.states().take(count).map(|state| (model.state_name(state), model.action_names(state))).collect()
    }

    fn matrices<'py>(&self, py: Python<'py>, actions: usize, part: &str, structure: usize) -> Vec<Sparse<'py>> {
        matrices(py, (self.inner.model(), self.names.numbering(), actions), part, structure)
    }

    /// The file's bytes, and what it leaves out.
    fn export(
        &self,
        py: Python,
        format: &str,
        tool: Option<&str>,
        uncertainty: Option<String>,
        policy: Option<(String, String)>,
    ) -> Result<(Vec<u8>, Vec<String>), Failure> {
        const FORMATS: [(&str, Format); 5] = [
            ("rmdp", Format::Rmdp),
            ("json", Format::Json),
            ("drn", Format::Drn),
            ("umb", Format::Umb),
            ("csv", Format::Csv),
        ];
        let (_, format) = one_of("the format", format, &FORMATS, |(name, _)| name)?;
        let tool =
            tool.map(|it| one_of("tool", it, &[("storm", Tool::Storm), ("prism", Tool::Prism)], |(name, _)| name));
        let tool = tool.transpose()?.map(|(_, tool)| tool);
        py.detach(|| {
            let (problem, mut bytes) = (Problem::posed(&self.inner, uncertainty, policy)?, Vec::new());
            let export = problem.export_for(format, tool)?;
            export.write_to(&mut bytes).map_err(|error| Error::File(error.to_string()))?;
            Ok((bytes, export.warnings))
        })
    }

    fn solve(&self, question: Question, is_in_step: bool) -> PyResult<Job> {
        let (names, with_environment, threads) = (self.names.clone(), question.environment, question.threads);
        self.start(question, is_in_step, move |driver, problem, request| {
            let answer = driver.run(problem.solve(request).with_threads(threads))?;
            Parts::of(answer, names.numbering(), std::mem::take(&mut driver.history), with_environment)
        })
    }

    fn check(&self, question: Question, certificate: String) -> PyResult<Job> {
        let names = self.names.clone();
        self.start(question, false, move |driver, problem, request| {
            let answer = driver.run(problem.check(&request.query, certificate.parse()?))?;
            Parts::of(answer, names.numbering(), Vec::new(), false)
        })
    }

    fn compare(&self, question: Question) -> PyResult<Job> {
        self.start(question, false, |driver, problem, request| Ok(json(&driver.run(problem.compare(request))?)))
    }

    fn advise(&self, question: Question, top: usize) -> PyResult<Job> {
        self.start(question, false, move |driver, it, request| Ok(json(&driver.run(it.advise(request, top))?)))
    }

    fn simulate(
        &self,
        question: Question,
        players: (Option<String>, Option<String>),
        limits: (usize, u64, Option<u64>),
        with_log: bool,
    ) -> PyResult<Job> {
        self.start(question, false, move |driver, problem, request| {
            let mut trial = Trial::default();
            (trial.walks, trial.seed, trial.max_steps) = limits;
            (trial.policy, trial.environment) = (named("agent", players.0)?, named("environment", players.1)?);
            let report = driver.run(problem.simulate(request, trial))?;
            Ok((json(&report), with_log.then(|| report.found.log().to_string())))
        })
    }
}
