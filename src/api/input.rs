//! What a model is made from.

use super::error::Error;
use super::request::Request;
use crate::formats::example::Example;
use crate::formats::{Source, TableOptions};
use crate::load::WrittenUncertainty;
use crate::solver::Algorithm;
use crate::text::quoted;

/// Files, and what the user says about them, all as it was typed. Build it with `..Input::text(…)` or
/// `..Input::default()`, since it may grow. Cloning is cheap.
#[derive(Clone, Debug, Default)]
pub struct Input {
    /// One model, the files that go with it, and any property files.
    pub files: Vec<Source>,
    /// Names and values. They fill in undefined constants, and replace the definitions of others. In a
    /// [series](Self::series), a value may be a range such as `2:2:10`.
    pub constants: Vec<(String, String)>,
    /// `KIND:RADIUS`, put around every exact distribution. In a series, the radius may be a range.
    pub uncertainty: Option<String>,
    /// A policy's file. The agent keeps to it wherever it names an action.
    pub policy: Option<Source>,
    /// How to read the model, if it is a table.
    pub table: TableOptions,
    /// Whether building a model and finding a certificate may use a second thread. No result depends on it.
    pub use_second_core: bool,
}

impl Input {
    /// A model's text, in any format.
    pub fn text(text: impl Into<String>) -> Input {
        Input { files: vec![Source::new("", text)], ..Input::default() }
    }

    /// What an example's opening comments ask, as in `# query: Pmax=? [F "goal"]`. Their uncertainty becomes that of
    /// the input, unless it has one.
    pub fn adopt_example(&mut self) -> Result<Option<Request>, Error> {
        let Some(model) = self.files.first() else { return Ok(None) };
        let Example { query: Some(query), uncertainty, epsilon, algorithm, .. } = Example::read(model.text()) else {
            return Ok(None);
        };
        let refused =
            |key: &str, cause: String| Error::Refused(format!("the {key} at the top of {}: {cause}", model.name()));
        let mut request = Request::new(query);
        if let Some(text) = epsilon {
            let number = text.parse().ok().filter(|&number: &f64| number > 0.0 && number.is_finite());
            request.epsilon =
                number.ok_or_else(|| refused("epsilon", format!("{} is no positive number", quoted(&text))))?;
        }
        if let Some(name) = algorithm {
            let known = Algorithm::ALL.into_iter().find(|it| it.name() == name);
            request.algorithm =
                known.ok_or_else(|| refused("algorithm", format!("there is none called {}", quoted(&name))))?;
        }
        if let Some(text) = uncertainty.filter(|_| self.uncertainty.is_none()) {
            text.parse::<WrittenUncertainty>().map_err(|error| refused("uncertainty", error.0))?;
            self.uncertainty = Some(text);
        }
        Ok(Some(request))
    }
}
