//! Giving a constant another definition.

use super::draft::{Draft, refusal};
use crate::expression::Type;
use crate::expression::number::Shortest;
use crate::load::check;
use crate::text::{Cleaned, Diagnostic, quoted};

impl Draft {
    /// Defines a constant as a number. The model may have mistakes before and after, as when it is typed.
    pub fn with_constant(&self, name: &str, value: f64) -> Result<Draft, Diagnostic> {
        let declared = |draft: &Draft| check(&draft.sources).constants.into_iter().find(|it| it.name == name);
        let undefined = || refusal(format!("the text has no definition of the constant {}", quoted(name)));
        let constant = declared(self).ok_or_else(undefined)?;
        let definition = constant.definition.ok_or_else(undefined)?;
        if !value.is_finite() || constant.kind == Type::Bool || constant.kind == Type::Int && value.fract() != 0.0 {
            return Err(refusal(format!("the constant {} cannot be {value}", quoted(name))));
        }
        let written = if constant.kind == Type::Int { format!("{}", value + 0.0) } else { Shortest(value).to_string() };

        // A comment may hold the same words, so each place is tried until the definition has changed.
        let (file, after_name) = (constant.file, constant.span.end);
        let rest = Cleaned::new(&self.sources[file].text()[after_name..]);
        let places = rest.text().match_indices(&definition).map(|(at, found)| rest.original(at..at + found.len()));
        let mut drafts = places
            .map(|span| self.spliced(file, vec![(after_name + span.start..after_name + span.end, written.clone())]));
        drafts
            .find(|draft| declared(draft).and_then(|it| it.definition).as_ref() == Some(&written))
            .ok_or_else(undefined)
    }
}
