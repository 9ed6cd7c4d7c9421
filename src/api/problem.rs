//! A model that has been built, with all that was assumed in reading it.

use std::fmt::Display;
use std::io::{self, Write};

use super::asked::Asked;
use super::error::Error;
use super::input::Input;
use super::request::Request;
use crate::analysis::Study;
use crate::formats::{self, Format, Sets, Source, Support, TableSummary, Tool, WriteError};
use crate::load::{Loaded, WrittenUncertainty, balls_in, is_range};
use crate::logic::property::{Extent, Formula};
use crate::model::Model;
use crate::policy::{Play, Policy};
use crate::query::Precision;

/// A model that is ready for any number of requests. Cloning is cheap.
#[derive(Clone, Debug)]
pub struct Problem {
    pub(crate) input: Input,
    /// As the files describe it.
    pub(crate) written: Loaded,
    /// With the uncertainty.
    widened: Loaded,
    /// With a given policy too, if that only takes actions away.
    pub(crate) loaded: Loaded,
    pub(super) uncertainty: Option<WrittenUncertainty>,
    /// With the warnings on its file.
    policy: Option<(Policy, Vec<String>)>,
    pub(super) build_seconds: f64,
}

/// A model as a file. A text is made as it is written.
pub struct Export<'a> {
    /// Sentences on what the model has, and the format leaves out.
    pub warnings: Vec<String>,
    content: Content<'a>,
}

enum Content<'a> {
    Text(Box<dyn Display + 'a>),
    Bytes(Vec<u8>),
}

impl Export<'_> {
    /// Writes the file's bytes.
    pub fn write_to(&self, out: &mut dyn Write) -> io::Result<()> {
        match &self.content {
            Content::Text(text) => write!(out, "{text}"),
            Content::Bytes(bytes) => out.write_all(bytes),
        }
    }
}

pub(super) fn read_uncertainty(text: &str) -> Result<WrittenUncertainty, Error> {
    if balls_in(text).iter().filter_map(|ball| ball.split_once(':')).any(|(_, radius)| is_range(radius)) {
        return Err(Error::Setting(format!(
            "only `rmdp solve` takes a range such as {text}; a program solves it as a series"
        )));
    }
    text.parse::<WrittenUncertainty>().map_err(|error| Error::Setting(error.0))
}

impl Problem {
    pub(super) fn new(input: Input, written: Loaded) -> Result<Problem, Error> {
        let read = |file: &Source| written.read_any_policy(file.text()).map_err(|all| Error::in_policy(all, file));
        let (policy, uncertainty) = (input.policy.as_ref().map(read).transpose()?, input.uncertainty.clone());
        let (widened, loaded) = (written.clone(), written.clone());
        let problem = Problem { input, written, widened, loaded, uncertainty: None, policy, build_seconds: 0.0 };
        problem.with_uncertainty(uncertainty.as_deref())
    }

    /// The same model with this `KIND:RADIUS` in place of the input's. Nothing is built again.
    pub fn with_uncertainty(&self, text: Option<&str>) -> Result<Problem, Error> {
        let mut uncertainty = text.map(read_uncertainty).transpose()?;
        if self.widens_to_all_states() {
            let over_all = uncertainty.map(WrittenUncertainty::over_all_states).transpose();
            uncertainty = over_all.map_err(|error| Error::Setting(format!("with `--support any`, {error}")))?;
        }
        let widened =
            uncertainty.as_ref().map_or(Ok(self.written.clone()), |it| self.written.with_written_uncertainty(it));
        let widened = widened.map_err(|error| Error::Refused(format!("the uncertainty cannot be applied: {error}")))?;
        let loaded = match self.policy().filter(|policy| policy.extra().is_none()) {
            Some(policy) => widened.following(policy).map_err(Error::Refused)?,
            None => widened.clone(),
        };
        let input = Input { uncertainty: text.map(String::from), ..self.input.clone() };
        Ok(Problem { input, widened, loaded, uncertainty, ..self.clone() })
    }

    /// Whether `--support any` is about the uncertainty, and not about sets that are learnt from observations.
    fn widens_to_all_states(&self) -> bool {
        let (own, is_observed) = (self.files().get(self.written.model_file()), self.written.observations().is_some());
        let mut all = own.map(Source::table_options).into_iter().chain([&self.input.table]);
        all.any(|it| it.support == Some(Support::Any) && (!is_observed || it.sets == Some(Sets::Point)))
    }

    /// The same model with this policy's file in place of the input's. Nothing is built again.
    pub fn with_policy(&self, file: Option<Source>) -> Result<Problem, Error> {
        let problem = Problem::new(Input { policy: file, ..self.input.clone() }, self.written.clone())?;
        Ok(Problem { build_seconds: self.build_seconds, ..problem })
    }

    /// The model that queries are put to. It lacks the actions that a plain given policy rules out.
    pub fn model(&self) -> &Model {
        self.loaded.model()
    }

    /// The files that it was read from.
    pub fn files(&self) -> &[Source] {
        &self.input.files
    }

    /// The names and the texts of the properties that its files list.
    pub fn properties(&self) -> impl Iterator<Item = (Option<&str>, &str)> {
        self.loaded.properties().iter().map(|entry| (entry.name.as_deref(), entry.text.as_str()))
    }

    /// The given policy.
    pub fn policy(&self) -> Option<&Policy> {
        self.policy.as_ref().map(|(policy, _)| policy)
    }

    /// How the model was understood, if it is a table.
    pub fn table(&self) -> Option<&TableSummary> {
        self.loaded.table()
    }

    /// Whether the successors of the states that decide one query were left out.
    pub fn stops_at_target(&self) -> bool {
        self.loaded.stops_at_target()
    }

    /// Sentences on what was read, but perhaps not as it was meant. Every answer repeats them.
    pub fn warnings(&self) -> Vec<String> {
        let (written, is_over_all) =
            (self.written.model(), self.uncertainty.as_ref().is_some_and(|it| it.is_over_all_states()));
        let unused = match &self.input.uncertainty {
            None if self.widens_to_all_states() => {
                Some("`--support any` changes nothing without an uncertainty.".into())
            }
            Some(it) if is_over_all => (!written.has_exact_actions())
                .then(|| format!("The uncertainty {it} changes nothing: no action has exact probabilities.")),
            Some(it) if !written.has_exact_distributions() => Some(format!(
                "The uncertainty {it} changes nothing: no action has exact probabilities for more than one successor."
            )),
            _ => None,
        };
        let on_policy = self.policy.iter().flat_map(|(_, warnings)| warnings);
        self.loaded.warnings().iter().chain(on_policy).cloned().chain(unused).collect()
    }

    /// The model with its uncertainty and its given policy, as a file.
    pub fn export(&self, format: Format) -> Result<Export<'_>, Error> {
        self.export_for(format, None)
    }

    /// Like [`Self::export`]. Storm and PRISM read some UMB files in different ways, so such a file can be for one.
    pub fn export_for(&self, format: Format, tool: Option<Tool>) -> Result<Export<'_>, Error> {
        self.policy().map(Policy::choices).transpose().map_err(Error::Refused)?;
        let (model, refused) = (self.model(), |error: WriteError| Error::Refused(error.0));
        let content = match (format, tool) {
            (Format::Umb, Some(tool)) => {
                let (bytes, warnings) = formats::umb_for(model, tool).map_err(refused)?;
                return Ok(Export { warnings, content: Content::Bytes(bytes) });
            }
            (_, Some(_)) => return Err(Error::Setting("only UMB is written for one tool".into())),
            (Format::Umb, None) => Content::Bytes(formats::write_bytes(model, format).map_err(refused)?),
            _ => Content::Text(Box::new(formats::display(model, format).map_err(refused)?)),
        };
        Ok(Export { warnings: formats::omissions(model, format), content })
    }

    /// Prepares to compare and simulate policies for one operator, with the request's precision. A given policy is the
    /// study's pinned one. If the operator needs a memory, the study's model is the product with that.
    pub fn study(&self, request: &Request) -> Result<Study, Error> {
        self.study_on(&self.widened, &self.operator(&request.query)?, self.policy(), request)
    }

    /// Like [`Self::study`], for a single query. The agent has no other actions than those of a given policy.
    pub fn study_within_policy(&self, request: &Request) -> Result<Study, Error> {
        self.policy().map(Policy::choices).transpose().map_err(Error::Refused)?;
        self.study_on(&self.loaded, &self.single(&request.query)?, None, request)
    }

    fn study_on(
        &self,
        loaded: &Loaded,
        asked: &Asked,
        pins: Option<&Policy>,
        request: &Request,
    ) -> Result<Study, Error> {
        let loaded = &loaded.spelt_out().map_err(|error| Error::Refused(error.0))?;
        let free = Problem { loaded: loaded.clone(), policy: None, ..self.clone() }.bind(asked)?;
        let warnings = [self.warnings(), free.warnings.clone(), self.caveats(&free)].concat();
        let study = Study::of_formula(loaded, &Formula { policy: pins.cloned(), ..free }, warnings)?;
        Ok(study.with_precision(Precision { all_states: false, ..request.options().precision }))
    }

    /// A property on this model, by its text, its name or its number.
    pub(super) fn find(&self, query: &str) -> Result<Asked, Error> {
        self.find_within(query, Extent::Any)
    }

    pub(super) fn operator(&self, query: &str) -> Result<Asked, Error> {
        self.find_within(query, Extent::Operator)
    }

    pub(super) fn single(&self, query: &str) -> Result<Asked, Error> {
        self.find_within(query, Extent::Single)
    }

    fn find_within(&self, query: &str, extent: Extent) -> Result<Asked, Error> {
        let asked = Asked::find(self.loaded.properties(), query);
        asked.check(self.loaded.properties(), self.files(), extent).map(|()| asked)
    }

    /// A property that is one operator.
    pub(crate) fn operator_formula(&self, query: &str) -> Result<Formula, Error> {
        self.bind(&self.operator(query)?)
    }

    /// The run that answers a single query.
    pub(crate) fn single_play(&self, query: &str) -> Result<Play, Error> {
        Ok(self.bind(&self.single(query)?)?.single_run()?.play)
    }

    pub(super) fn bind(&self, asked: &Asked) -> Result<Formula, Error> {
        let listed = self.loaded.properties();
        let formula = match asked.position {
            Some(position) => {
                self.loaded.formula_of_property(position).map_err(|it| Error::in_files(vec![it], self.files()))
            }
            None => self.loaded.formula(&asked.text).map_err(|mistake| match asked.is_word() && !listed.is_empty() {
                true => asked.not_among(listed),
                false => Error::in_query(mistake, &asked.text),
            }),
        };
        Ok(Formula { policy: self.policy().filter(|policy| policy.extra().is_some()).cloned(), ..formula? })
    }
}
