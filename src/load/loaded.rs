//! A model that has been read, and the questions that can be put to it.

use std::ops::Range;
use std::sync::Arc;

use super::initial::starting;
use super::property_files::Listed;
use super::stopping::Cutoff;
use super::uncertainty::WrittenUncertainty;
use crate::expression::{Scope, in_quotes, row_warnings, unescaped};
use crate::formats::reader::{Built, Notes, TableSummary};
use crate::formats::rmdp::is_plain_word;
use crate::formats::{Constant, Files, Format, Observations, Support};
use crate::logic::property::{self, Entry, Formula, PropertyFile, Written};
use crate::model::{Model, ModelError, StateId};
use crate::policy::{Order, Policy};
use crate::text::strings::Quoted;
use crate::text::{Cleaned, Diagnostic, quoted};
use crate::uncertainty::SetError;

/// A model with what its files declare. Cloning is cheap.
#[derive(Clone, Debug)]
pub struct Loaded {
    model: Model,
    observations: Option<Arc<Observations>>,
    shared: Arc<Declared>,
}

#[derive(Debug)]
struct Declared {
    format: Format,
    model_file: usize,
    scope: Scope,
    constants: Vec<Constant>,
    state_spans: Vec<Range<usize>>,
    notes: Notes,
    /// Present if some states' successors were left out.
    stop: Option<Cutoff>,
    properties: Vec<Entry>,
    /// For each property, its file, and the text that its spans count in unless it was translated.
    origins: Vec<(usize, Option<Cleaned>)>,
}

impl Loaded {
    pub(super) fn new(
        files: &Files,
        built: Built,
        stop: Option<Cutoff>,
        property_files: &[(usize, PropertyFile)],
        Listed { properties, origins }: Listed,
        mut constants: Vec<Constant>,
        given: &[(String, String)],
    ) -> Result<Loaded, Vec<Diagnostic>> {
        let Built { mut model, mut scope, mut state_spans, mut notes } = built;
        if let Some(text) = files.table_options.initial.as_ref().filter(|_| !notes.starts_as_asked) {
            model = starting(model, text).map_err(|mistake| mistake.in_file(files.model))?;
        }
        let mut observations = notes.counts.take().map(|it| Observations::new(&model, it, &files.table_options));
        notes.warnings.extend(observations.as_ref().and_then(Observations::warning));
        let allows_unseen = files.table_options.support == Some(Support::Unseen);
        if let Some(listed) = observations.as_mut().filter(|it| allows_unseen && it.rules_out_the_unseen()) {
            let refusal = |error: ModelError| Diagnostic::new(0..0, error.0).in_file(files.model);
            (model, *listed) = listed.with_unseen().map_err(refusal)?;
        }
        let observations = observations.map(Arc::new);
        for &(file, ref read) in property_files {
            let restore = |all: Vec<_>| all.into_iter().map(|it| files.restore_in(file, it)).collect::<Vec<_>>();
            scope = read.scope(&model, &scope, given).map_err(restore)?;
        }
        let in_prism =
            property_files.iter().map(|(file, _)| *file).chain((files.format == Format::Prism).then_some(files.model));
        for file in in_prism {
            let name = Some(&*files.names[file]).filter(|name| !name.is_empty()).unwrap_or("the text");
            notes.warnings.extend(row_warnings(files.texts[file].text(), |line| format!("line {line} of {name}")));
        }
        for constant in &mut constants {
            constant.value = scope.number(&constant.name);
        }
        for span in &mut state_spans {
            *span = files.texts[files.model].original(span.clone());
        }
        let (format, model_file) = (files.format, files.model);
        let declared = Declared { format, model_file, scope, constants, state_spans, notes, stop, properties, origins };
        Ok(Loaded { model, observations, shared: Arc::new(declared) })
    }

    /// A model that comes from no file. It counts as JSON, the format that holds all that a model has.
    pub(crate) fn of(Built { model, scope, state_spans, notes }: Built) -> Loaded {
        let (format, (model_file, constants, stop, properties, origins)) = (Format::Json, Default::default());
        let declared = Declared { format, model_file, scope, constants, state_spans, notes, stop, properties, origins };
        Loaded { model, observations: None, shared: Arc::new(declared) }
    }

    /// The model that the files describe.
    pub fn model(&self) -> &Model {
        &self.model
    }

    /// The format that the model was read from.
    pub fn format(&self) -> Format {
        self.shared.format
    }

    /// The position of the model among the sources.
    pub fn model_file(&self) -> usize {
        self.shared.model_file
    }

    /// Those of the model, then those of the property files.
    pub fn constants(&self) -> &[Constant] {
        &self.shared.constants
    }

    /// Sentences on what was read, but perhaps not as it was meant.
    pub fn warnings(&self) -> &[String] {
        &self.shared.notes.warnings
    }

    /// How the model was understood, if it is a table.
    pub fn table(&self) -> Option<&TableSummary> {
        self.shared.notes.table.as_ref()
    }

    /// The same, with a set around every exact distribution. A radius such as 1/3 stays exact.
    pub fn with_written_uncertainty(&self, written: &WrittenUncertainty) -> Result<Loaded, SetError> {
        if written.is_over_all_states() && self.stops_at_target() {
            return Err(SetError(
                "a set over all states needs the whole model, not one that stops at the target".into(),
            ));
        }
        Ok(Loaded { model: written.put_around(&self.model)?, ..self.clone() })
    }

    /// The same, with each set over all states [written in full](Model::spelt_out).
    pub(crate) fn spelt_out(&self) -> Result<Loaded, ModelError> {
        Ok(Loaded { model: self.model.spelt_out()?, ..self.clone() })
    }

    /// Like [`Policy::read`], and knows what another tool's numbers mean in this model.
    pub(crate) fn read_any_policy(&self, text: &str) -> Result<(Policy, Vec<String>), Vec<Diagnostic>> {
        let order = match self.format() {
            Format::Prism if !self.stops_at_target() => Order::OfProgram,
            Format::Prism | Format::Jani => Order::Unknown,
            _ => Order::Listed,
        };
        Policy::read_in_order(text, &self.model, order)
    }

    /// The same, with only the policy's action in each state that it names. Fails with the cause, in words.
    pub(crate) fn following(&self, policy: &Policy) -> Result<Loaded, String> {
        let choices = policy.choices()?;
        let model = self.model.with_policy(&choices).map_err(|error| error.0)?;
        let observations = self.observations.as_ref().map(|it| it.following(&choices).map(Arc::new));
        let observations = observations.transpose().map_err(|error| error.0)?;
        Ok(Loaded { model, observations, shared: Arc::clone(&self.shared) })
    }

    /// The same observations, as `--support unseen` reads them. Fails with the cause, in words.
    pub(crate) fn with_unseen(&self) -> Result<Loaded, String> {
        let listed = self.observations.as_ref().ok_or("the model is no table of observations")?;
        let (model, observations) = listed.with_unseen().map_err(|error| error.0)?;
        Ok(Loaded { model, observations: Some(observations.into()), ..self.clone() })
    }

    pub(crate) fn observations(&self) -> Option<Arc<Observations>> {
        self.observations.clone()
    }

    pub(crate) fn nominals(&self) -> Option<Arc<crate::formats::Nominals>> {
        self.shared.notes.nominal.clone()
    }

    /// Reads a property, which may use what the model and the property files declare. Spans are offsets into `text`.
    pub(crate) fn formula(&self, text: &str) -> Result<Formula, Diagnostic> {
        let text = Cleaned::new(text);
        let written = property::parse(text.text()).map_err(|mistake| text.restore(mistake))?;
        let mut formula =
            self.bind(&written).map_err(|mistake| text.restore(self.with_declaration(mistake, text.text())))?;
        formula.warnings.extend(row_warnings(text.text(), |_| "the query".into()));
        Ok(formula)
    }

    /// Says how to declare a label that is unknown, unless it is merely misspelt.
    fn with_declaration(&self, mistake: Diagnostic, query: &str) -> Diagnostic {
        let is_unknown_label = |&text: &&str| {
            let name = unescaped(text);
            let is_property = self.properties().iter().any(|entry| entry.name.as_ref() == Some(&name));
            let is_known =
                self.model.label(&name).is_some() || self.model.find_state(&name).is_some() || name == "init";
            text == in_quotes(&name) && !is_known && !is_property && !self.shared.scope.has(text)
        };
        let label = query.get(mistake.span.clone()).filter(|_| mistake.suggestion.is_none()).filter(is_unknown_label);
        let Some(label) = label else { return mistake };
        let state = self.model.states().next_back().map(|state| self.model.state_name(state)).unwrap_or_default();
        let word = |name: &str| if is_plain_word(name) { name.to_owned() } else { Quoted(name).to_string() };
        let declaration = match self.format() {
            Format::Rmdp => format!("label {}: {}", word(&unescaped(label)), word(&state)),
            Format::Prism if !state.is_empty() => format!("label {label} = {};", state.replace(',', " & ")),
            _ => return mistake.suggest(format!("a state can be named too: {}", quoted(&in_quotes(&state)))),
        };
        mistake.suggest(format!("declare it in the model, as in {}", quoted(&declaration)))
    }

    /// The properties of a JANI model, then the entries of the property files, in order.
    pub fn properties(&self) -> &[Entry] {
        &self.shared.properties
    }

    /// Like [`Self::formula`] on the text of one of [`Self::properties`], but spans point into its file.
    pub(crate) fn formula_of_property(&self, index: usize) -> Result<Formula, Diagnostic> {
        let written = self.shared.properties[index].written.as_ref().map_err(Diagnostic::clone)?;
        self.bind(written).map_err(|mistake| self.place_in_property(index, mistake))
    }

    fn place_in_property(&self, index: usize, mistake: Diagnostic) -> Diagnostic {
        match &self.shared.origins[index] {
            (file, Some(text)) => text.restore(mistake).in_file(*file),
            (file, None) => Diagnostic { span: self.shared.properties[index].span.clone(), ..mistake }.in_file(*file),
        }
    }

    /// Whether [`Loader::stop_at_target`](super::Loader::stop_at_target) has left out any state's successors.
    pub fn stops_at_target(&self) -> bool {
        self.shared.stop.is_some()
    }

    /// Whether `query` is a property that needs states which were left out.
    pub(crate) fn is_too_short_for(&self, query: &str) -> bool {
        property::parse(Cleaned::new(query).text()).is_ok_and(|written| self.check_reach(&written).is_err())
    }

    fn check_reach(&self, written: &Written) -> Result<(), Diagnostic> {
        match self.shared.stop.as_ref().is_none_or(|stop| stop.suits(written)) {
            true => Ok(()),
            false => Err(Diagnostic::new(0..0, "this needs more of the model, which was built up to another target")),
        }
    }

    fn bind(&self, written: &Written) -> Result<Formula, Diagnostic> {
        self.check_reach(written)?;
        property::bind(written, &self.model, &self.shared.scope, self.properties()).map_err(|mistake| *mistake)
    }

    /// The bytes of the model's file that describe a state and its actions: in `.rmdp`, JSON and DRN.
    pub fn state_span(&self, state: StateId) -> Option<Range<usize>> {
        self.shared.state_spans.get(state.index()).cloned()
    }

    /// The state whose [span](Self::state_span) holds a byte offset, or ends there.
    pub fn state_at(&self, offset: usize) -> Option<StateId> {
        let spans = &self.shared.state_spans;
        let state = spans.partition_point(|span| span.start <= offset).checked_sub(1)?;
        (offset <= spans[state].end).then_some(StateId(state as u32))
    }
}
