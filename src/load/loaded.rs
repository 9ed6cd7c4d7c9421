//! A model that has been read, and the questions that can be put to it.

use std::ops::Range;
use std::sync::Arc;

use super::stopping::Stop;
use super::uncertainty::WrittenUncertainty;
use crate::expression::{Scope, in_quotes, row_warnings, unescaped};
use crate::formats::Observations;
use crate::formats::reader::{Built, Notes, OwnProperty, TableSummary};
use crate::formats::rmdp::is_plain_word;
use crate::formats::{Constant, Files};
use crate::formats::{Format, policy};
use crate::logic::property::{self, Entry, Formula, Property, PropertyFile, QueryForm, Written};
use crate::model::{ChoiceId, Model, StateId};
use crate::query::Query;
use crate::text::strings::Quoted;
use crate::text::{Cleaned, Diagnostic, quoted};
use crate::uncertainty::{Literal, SetError, Uncertainty};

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
    stop: Option<Stop>,
    properties: Vec<Entry>,
    /// For each property, its file, and the text that its spans count in unless it was translated.
    origins: Vec<(usize, Option<Cleaned>)>,
}

/// A query that is tied to a model.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Question {
    /// What to hand to a solver.
    pub query: Query,
    /// The parts of the query as written.
    pub form: QueryForm,
    /// The query in plain words.
    pub words: String,
    /// Sentences on where another tool would read the query otherwise.
    pub warnings: Vec<String>,
    pub(crate) discount: Option<Literal>,
}

/// A property that is tied to a model.
#[derive(Clone, Debug)]
pub enum Posed {
    /// One run of the solver answers it.
    Query(Question),
    /// An [`Evaluation`](crate::logic::evaluation::Evaluation) answers it.
    Formula(Formula),
}

impl Posed {
    /// Sentences on where another tool would read the property otherwise.
    pub fn warnings(&self) -> &[String] {
        match self {
            Posed::Query(Question { warnings, .. }) | Posed::Formula(Formula { warnings, .. }) => warnings,
        }
    }
}

/// Reads a single query without a model, to fill in a form. Spans are offsets into `text`.
pub fn query_form(text: &str) -> Result<QueryForm, Diagnostic> {
    let text = Cleaned::new(text);
    let property = property::parse(text.text()).and_then(|written| written.single());
    property.map(|property| property.form().clone()).map_err(|mistake| text.restore(mistake))
}

/// Checks the grammar of any property, without a model. Spans are offsets into `text`.
pub fn check_property(text: &str) -> Result<(), Diagnostic> {
    let text = Cleaned::new(text);
    property::parse(text.text()).map(drop).map_err(|mistake| text.restore(mistake))
}

/// The mistakes of a translated text are blamed on the whole property, since the file does not hold that text.
fn translated_entry(OwnProperty { name, comment, span, text }: OwnProperty, files: &Files) -> Entry {
    let parse = |text: &String| property::parse(text).map_err(|mistake| Diagnostic { span: span.clone(), ..mistake });
    let written = text.as_ref().map_err(Diagnostic::clone).and_then(parse);
    let single = |written: &Written| written.single().map_err(|mistake| Diagnostic { span: span.clone(), ..mistake });
    let property = written.as_ref().map_err(Diagnostic::clone).and_then(single);
    let restore = |mistake| files.restore_in(files.model, mistake);
    Entry {
        text: text.unwrap_or_else(|_| in_quotes(&name)),
        name: Some(name),
        comment,
        span: files.texts[files.model].original(span),
        property: property.map_err(restore),
        written: written.map_err(restore),
    }
}

impl Loaded {
    pub(super) fn new(
        files: &Files,
        built: Built,
        stop: Option<Stop>,
        property_files: &[(usize, PropertyFile)],
        mut constants: Vec<Constant>,
        given: &[(String, String)],
    ) -> Result<Loaded, Vec<Diagnostic>> {
        let Built { model, mut scope, mut state_spans, mut notes } = built;
        let observations = notes.counts.take().map(|it| Arc::new(Observations::new(&model, it, &files.table_options)));
        let (mut properties, mut origins) = (Vec::new(), Vec::new());
        for own in notes.properties.drain(..) {
            properties.push(translated_entry(own, files));
            origins.push((files.model, None));
        }
        for &(file, ref read) in property_files {
            let restore = |mistake| files.restore_in(file, mistake);
            scope =
                read.scope(&model, &scope, given).map_err(|all| all.into_iter().map(restore).collect::<Vec<_>>())?;
            for entry in read.entries() {
                let (span, property) = (files.texts[file].original(entry.span.clone()), entry.property.clone());
                properties.push(Entry {
                    span,
                    property: property.map_err(restore),
                    written: entry.written.clone().map_err(restore),
                    ..entry.clone()
                });
                origins.push((file, Some(files.texts[file].clone())));
            }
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

    /// The same, with [`Model::with_uncertainty`] applied. Do this before asking a query.
    pub fn with_uncertainty(&self, uncertainty: Uncertainty) -> Result<Loaded, SetError> {
        Ok(Loaded { model: self.model.with_uncertainty(uncertainty)?, ..self.clone() })
    }

    /// Like [`Self::with_uncertainty`], and keeps a radius such as 1/3 for exact values and certificates.
    pub fn with_written_uncertainty(&self, written: &WrittenUncertainty) -> Result<Loaded, SetError> {
        let model = self.model.widened(written.uncertainty.kind, &written.radius)?;
        Ok(Loaded { model, ..self.clone() })
    }

    /// The same, with the agent bound to a policy in the states that it names. The text is a table with the columns
    /// `state` and `action`, or JSON with the key `policy`. Do this before asking a query. Spans are offsets into `text`.
    pub fn with_policy(&self, text: &str) -> Result<Loaded, Vec<Diagnostic>> {
        let policy = policy::read(text, &self.model)?;
        let model = self.model.with_policy(&policy).map_err(|error| Diagnostic::new(0..0, error.0))?;
        let observations = self.observations.as_ref().map(|it| Arc::new(it.following(&policy, &model)));
        Ok(Loaded { model, observations, shared: Arc::clone(&self.shared) })
    }

    /// The choices that a policy names, in the order of their states. The text is that of [`Self::with_policy`].
    pub fn read_policy(&self, text: &str) -> Result<Vec<ChoiceId>, Vec<Diagnostic>> {
        Ok(policy::read(text, &self.model)?.into_iter().flatten().collect())
    }

    pub(crate) fn observations(&self) -> Option<Arc<Observations>> {
        self.observations.clone()
    }

    /// Reads a single query, which may use what the model and the property files declare. Spans are offsets into `text`.
    pub fn query(&self, text: &str) -> Result<Question, Diagnostic> {
        let (mut question, warnings) = self.read(text, |written| self.ask_single(written))?;
        question.warnings.extend(warnings);
        Ok(question)
    }

    /// Like [`Self::query`], for any property.
    pub fn pose(&self, text: &str) -> Result<Posed, Diagnostic> {
        let (mut posed, more) = self.read(text, |written| self.tie(written))?;
        let (Posed::Query(Question { warnings, .. }) | Posed::Formula(Formula { warnings, .. })) = &mut posed;
        warnings.extend(more);
        Ok(posed)
    }

    fn read<T>(
        &self,
        text: &str,
        tie: impl Fn(&Written) -> Result<T, Diagnostic>,
    ) -> Result<(T, Vec<String>), Diagnostic> {
        let text = Cleaned::new(text);
        let tied = property::parse(text.text()).and_then(|written| tie(&written));
        let tied = tied.map_err(|mistake| text.restore(self.with_declaration(mistake, text.text())))?;
        Ok((tied, row_warnings(text.text(), |_| "the query".into())))
    }

    /// Says how to declare a label that is unknown, unless it is merely misspelt.
    fn with_declaration(&self, mistake: Diagnostic, query: &str) -> Diagnostic {
        let is_unknown_label = mistake.message.starts_with("unknown label") && mistake.suggestion.is_none();
        let Some(label) = query.get(mistake.span.clone()).filter(|_| is_unknown_label) else { return mistake };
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

    /// Like [`Self::query`] on the text of one of [`Self::properties`], but spans point into its file.
    pub fn property_query(&self, index: usize) -> Result<Question, Diagnostic> {
        let entry = &self.shared.properties[index];
        entry.property.as_ref().map_err(Diagnostic::clone)?;
        let written = entry.written.as_ref().map_err(Diagnostic::clone)?;
        self.ask_single(written).map_err(|mistake| self.place_in_property(index, mistake))
    }

    /// Like [`Self::property_query`], for any property.
    pub fn pose_property(&self, index: usize) -> Result<Posed, Diagnostic> {
        let written = self.shared.properties[index].written.as_ref().map_err(Diagnostic::clone)?;
        self.tie(written).map_err(|mistake| self.place_in_property(index, mistake))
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

    fn ask_single(&self, written: &Written) -> Result<Question, Diagnostic> {
        self.check_reach(written)?;
        self.ask(&written.single()?)
    }

    fn tie(&self, written: &Written) -> Result<Posed, Diagnostic> {
        self.check_reach(written)?;
        if let Ok(property) = written.single() {
            // What looks like an unknown label may be another property.
            let names_property =
                || written.quotes(|name| self.properties().iter().any(|it| it.name.as_deref() == Some(name)));
            match self.ask(&property) {
                Err(_) if names_property() => {}
                asked => return asked.map(Posed::Query),
            }
        }
        let formula = property::tie(written, &self.model, &self.shared.scope, self.properties());
        formula.map(Posed::Formula).map_err(|mistake| *mistake)
    }

    fn ask(&self, property: &Property) -> Result<Question, Diagnostic> {
        let (query, discount) = property.resolve(&self.model, &self.shared.scope).map_err(|mistake| *mistake)?;
        Ok(Question {
            words: property.restate(&self.model, &query),
            query,
            form: property.form().clone(),
            warnings: property.warning(&self.model).into_iter().collect(),
            discount: discount.map(Literal::from),
        })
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
