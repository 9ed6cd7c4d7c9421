//! Names, with their places.

use super::Span;
use crate::text::{Diagnostic, quoted};

/// A name where it is written. That of a label keeps its quotes.
#[derive(Clone, Debug)]
pub(crate) struct Name {
    pub text: String,
    pub span: Span,
}

impl Name {
    /// The mistake of declaring this name a second time, as a `what`.
    pub fn duplicate(&self, what: &str) -> Diagnostic {
        let mistake = self.span.error(format!("duplicate {what}: {} is declared twice", quoted(&self.text)));
        mistake.suggest("rename or remove one of the two")
    }
}
