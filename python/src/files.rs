//! The texts that a model is read from.

use std::path::PathBuf;

use pyo3::prelude::*;
use rmdp::formats::Role;
use rmdp::inspect::TableChoices;
use rmdp::{Error, Input, Request, Source};

use crate::errors::Failure;
use crate::job::Job;
use crate::problem::Problem;

/// A name, a text, and whether it is a property file.
type Text = (String, String, bool);

#[pyclass(frozen, module = "rmdp._core")]
pub struct Files(Vec<Source>);

#[pymethods]
impl Files {
    #[new]
    fn new(texts: Vec<Text>) -> Files {
        let source = |(name, text, lists_properties): Text| match lists_properties {
            true => Source::new(name, text).with_role(Role::Properties),
            false => Source::new(name, text),
        };
        Files(texts.into_iter().map(source).collect())
    }

    #[staticmethod]
    fn read(py: Python, paths: Vec<PathBuf>, properties: Option<PathBuf>) -> Result<Files, Failure> {
        py.detach(|| {
            let properties = properties.map(Source::read).transpose()?.map(|file| file.with_role(Role::Properties));
            Ok(Files(Input::read(&paths)?.files.into_iter().chain(properties).collect()))
        })
    }

    fn texts(&self) -> Vec<(&str, &str, bool)> {
        self.0.iter().map(|file| (file.name(), file.text(), file.role() == Role::Properties)).collect()
    }

    fn __getnewargs__(&self) -> (Vec<(&str, &str, bool)>,) {
        (self.texts(),)
    }

    /// `table` is JSON, as the JavaScript package takes it. Nothing is built beyond the states that decide `target`.
    fn open(&self, constants: Vec<(String, String)>, table: &str, target: Option<String>) -> PyResult<Job> {
        let choices = serde_json::from_str::<TableChoices>(table).map_err(|error| error.to_string());
        let table = choices.and_then(|choices| choices.options().map_err(|error| error.to_string()));
        let table = table.map_err(|cause| Failure::from(Error::Setting(cause)))?;
        let input = Input { files: self.0.clone(), constants, table, use_second_core: true, ..Input::default() };
        Job::start(false, move |driver| {
            let opening = match target {
                None => input.open(),
                Some(query) => input.open_up_to(&query),
            };
            Ok(Problem::new(driver.run(opening)?, None))
        })
    }
}

/// What the opening comments of an example ask, and their uncertainty.
pub fn own_request(files: &[Source]) -> Result<(Request, Option<String>), Error> {
    let mut input = Input { files: files.to_vec(), ..Input::default() };
    let request =
        input.adopt_example()?.ok_or_else(|| Error::Setting("there is nothing to solve: give a query".into()));
    Ok((request?, input.uncertainty))
}
