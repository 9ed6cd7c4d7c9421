//! Giving a constant another definition.

use super::draft::{Draft, refusal};
use crate::expression::number::Shortest;
use crate::expression::{Number, Type};
use crate::load::check;
use crate::text::{Cleaned, Diagnostic, quoted};

impl Draft {
    /// Defines a constant as a number. The model may have mistakes before and after, as when it is typed.
    pub fn with_constant(&self, name: &str, value: f64) -> Result<Draft, Diagnostic> {
        self.with_definition(name, value, Shortest(value).to_string())
    }

    /// As [`Draft::with_constant`], but a fraction, or a decimal that a double would round, is written as typed.
    pub fn with_typed_constant(&self, name: &str, typed: &str) -> Result<Draft, Diagnostic> {
        let typed = Cleaned::new(typed);
        let typed = typed.text();
        let number = typed.parse::<Number>().map_err(|mistake| refusal(mistake.to_string()))?;
        let is_rounded = number.to_string().parse() != Ok(number);
        let written =
            if is_rounded || typed.contains('/') { typed.replace(['+', ' '], "") } else { number.to_string() };
        self.with_definition(name, number.to_f64(), written)
    }

    fn with_definition(&self, name: &str, value: f64, written: String) -> Result<Draft, Diagnostic> {
        let declared = |draft: &Draft| check(&draft.sources).constants.into_iter().find(|it| it.name == name);
        let undefined = || refusal(format!("the text has no definition of the constant {}", quoted(name)));
        let constant = declared(self).ok_or_else(undefined)?;
        let definition = constant.definition.ok_or_else(undefined)?;
        if !value.is_finite() || constant.kind == Type::Bool || constant.kind == Type::Int && value.fract() != 0.0 {
            return Err(refusal(format!("the constant {} cannot be {value}", quoted(name))));
        }
        let written = if constant.kind == Type::Int { format!("{}", value + 0.0) } else { written };

        // A comment may hold the same words, so each place is tried until the definition has changed.
        let (file, after_name) = (constant.file, constant.span.end);
        let rest = Cleaned::new(&self.sources[file].text()[after_name..]);
        let places = rest.text().match_indices(&definition).map(|(at, found)| rest.original(at..at + found.len()));
        let mut drafts = places
            .map(|span| self.spliced(file, vec![(after_name + span.start..after_name + span.end, written.clone())]));
        drafts
            .find(|draft| declared(draft).and_then(|it| it.definition).as_ref() == Some(&written))
            .ok_or_else(|| refusal(format!("this format cannot define {} as {}", quoted(name), quoted(&written))))
    }
}
