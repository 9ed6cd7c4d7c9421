//! The front door: from named texts and constants to a model.

mod initial;
mod loaded;
mod outline;
mod property_files;
mod ranges;
mod rounding;
mod stopping;
mod uncertainty;

pub use loaded::Loaded;
pub use outline::{Outline, check};
use property_files::{Listed, property_files};
pub use ranges::{expand_ranges, is_range};
use stopping::Cutoff;
pub use uncertainty::WrittenUncertainty;
pub(crate) use uncertainty::balls_in;

use crate::formats::reader::{Progress, Reader};
use crate::formats::{Constant, Files, Format, Source, open, prism};
use crate::logic::property::{Entry, PropertyFile};
use crate::text::{Cleaned, Diagnostic, quoted};

/// Reads a model in one call. The arguments are those of [`Loader::new`].
pub fn load(sources: &[Source], constants: &[(String, String)]) -> Result<Loaded, Vec<Diagnostic>> {
    Loader::new(sources, constants)?.finish()
}

/// Reads a model in slices, so that its caller can show progress or give up.
///
/// A list of diagnostics is never empty, and their spans point into the texts as they were given.
pub struct Loader {
    files: Files,
    /// After a mistake, every call repeats it.
    reader: Result<Box<dyn Reader>, Vec<Diagnostic>>,
    properties: Vec<(usize, PropertyFile)>,
    listed: Listed,
    constants: Vec<Constant>,
    given: Vec<(String, String)>,
    stop: Option<Cutoff>,
}

impl Loader {
    /// `sources` holds one model (for PRISM's explicit format, with its companions) and any property files.
    /// `constants` holds names and values, which fill in undefined constants and replace the definitions of others.
    pub fn new(sources: &[Source], constants: &[(String, String)]) -> Result<Loader, Vec<Diagnostic>> {
        let files = Files::sort(sources)?;
        let clean = |text: &String| Cleaned::new(text).text().trim().to_owned();
        let given: Vec<_> = constants.iter().map(|(name, value)| (clean(name), clean(value))).collect();
        let mut constants = Vec::new();
        let reader = open(&files, &given, &mut constants);
        let (properties, mistakes) = property_files(&files, &mut constants);
        let reader = match reader {
            Ok(reader) if mistakes.is_empty() => Ok(reader),
            Ok(_) => return Err(mistakes),
            Err(own) => Err(files.restore(own)),
        };
        // A misspelt name explains why a constant is missing, so it comes first. Broken text may hide declarations.
        let unknown = check_given(&given, &constants);
        match reader {
            Ok(reader) if unknown.is_empty() => {
                let listed = Listed::of(reader.properties(), &properties, &files);
                Ok(Loader { files, reader: Ok(reader), properties, listed, constants, given, stop: None })
            }
            Ok(_) => Err(unknown),
            Err(own) if constants.is_empty() || !mistakes.is_empty() => Err([own, mistakes].concat()),
            Err(own) => Err([unknown, own].concat()),
        }
    }

    /// The names and the texts of the properties that [`Loaded::properties`] will have.
    pub fn properties(&self) -> Vec<(Option<&str>, &str)> {
        self.entries().iter().map(|entry| (entry.name.as_deref(), entry.text.as_str())).collect()
    }

    pub(crate) fn entries(&self) -> &[Entry] {
        &self.listed.properties
    }

    /// Whether the states are searched for, and not listed.
    pub(crate) fn is_search(&self) -> bool {
        matches!(self.files.format, Format::Prism | Format::Jani)
    }

    /// Builds no successors of the states that decide `query`, which can save most of a PRISM or JANI model. The model
    /// then refuses any query that needs more. Call it once, before [`Self::advance`].
    ///
    /// Returns false, and changes nothing, for another format or a query with no such states.
    pub fn stop_at_target(&mut self, query: &str) -> bool {
        let search = self.reader.as_mut().ok().and_then(|reader| reader.search());
        let Some(search) = search.filter(|_| self.stop.is_none()) else { return false };
        self.stop = Cutoff::set(search, query, self.properties.iter().map(|(_, file)| file), &self.given);
        self.stop.is_some()
    }

    /// Lets the search for the states of a PRISM or JANI model use a second thread. The model does not depend on it.
    pub fn use_second_core(&mut self) {
        self.reader.iter_mut().filter_map(|reader| reader.search()).for_each(prism::Build::use_second_core);
    }

    /// Does about as much work as `work` transitions take: 100,000 is a few hundredths of a second.
    pub fn advance(&mut self, work: usize) -> Result<Progress, Vec<Diagnostic>> {
        let reader = self.reader.as_mut().map_err(|mistakes| mistakes.clone())?;
        let progress = reader.advance(work.max(1)).map_err(|mistakes| self.files.restore(mistakes));
        progress.inspect_err(|mistakes| self.reader = Err(mistakes.clone()))
    }

    /// Does whatever work is left.
    pub fn finish(mut self) -> Result<Loaded, Vec<Diagnostic>> {
        while !self.advance(1 << 20)?.is_done {}
        let mut reader = self.reader?;
        let stop = self.stop.filter(|_| reader.search().is_some_and(|search| search.has_stopped()));
        let mut built = reader.finish().map_err(|mistakes| self.files.restore(mistakes))?;
        built.notes.warnings.extend(rounding::warnings(&built.model));
        Loaded::new(&self.files, built, stop, &self.properties, self.listed, self.constants, &self.given)
    }
}

fn check_given(given: &[(String, String)], constants: &[Constant]) -> Vec<Diagnostic> {
    let names = || constants.iter().map(|constant| &constant.name);
    let check = |(position, (name, _)): (usize, &(String, String))| {
        if !names().any(|declared| declared == name) {
            let message = format!("a value is given for {}, but no such constant is declared", quoted(name));
            return Some(Diagnostic::new(0..0, message).did_you_mean(name, names()));
        }
        let is_repeated = given[..position].iter().any(|(earlier, _)| earlier == name);
        is_repeated.then(|| Diagnostic::new(0..0, format!("two values are given for the constant {}", quoted(name))))
    };
    given.iter().enumerate().filter_map(check).collect()
}
