//! What an editor wants to know of a text that may have mistakes.

use super::property_files::property_files;
use crate::formats::prism::NameKind;
use crate::formats::{self, Constant, Files, Format, Source};
use crate::text::Diagnostic;

/// What [`check`] found.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Outline {
    /// `None` if the files hold no model, or more than one.
    pub format: Option<Format>,
    /// Those of the model, then those of the property files.
    pub constants: Vec<Constant>,
    /// Keywords and declared names, to offer while typing.
    pub completions: Vec<(String, NameKind)>,
    /// The mistakes that a quick look shows.
    pub diagnostics: Vec<Diagnostic>,
}

/// A quick look that needs no constants and builds no state space: it checks the syntax of PRISM and JANI, and
/// about the first megabyte of the other formats. A [`Loader`](super::Loader) can find more mistakes.
pub fn check(sources: &[Source]) -> Outline {
    let files = match Files::sort(sources) {
        Ok(files) => files,
        Err(mistake) => return Outline { diagnostics: vec![mistake], ..Outline::default() },
    };
    let mut constants = Vec::new();
    let (completions, mut diagnostics) = formats::glance(&files, &mut constants);
    let is_undefined = |constant: &&Constant| constant.definition.is_none() && files.format == Format::Rmdp;
    diagnostics.retain(|mistake| constants.iter().filter(is_undefined).all(|constant| constant.span != mistake.span));
    diagnostics.extend(property_files(&files, &mut constants).1);
    Outline { format: Some(files.format), constants, completions, diagnostics }
}
