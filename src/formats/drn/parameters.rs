//! The parameters of a DRN file, and the rational functions of them that stand for its numbers.

use std::ops::Range;

use rustc_hash::FxHashMap;

use crate::expression::{Number, Scope, Type};
use crate::formats::Constant;
use crate::formats::listing::{Name, declared_twice};
use crate::formats::numbered::Field;
use crate::formats::rmdp::constants::{Constants, evaluate, given_or_undefined};
use crate::text::Diagnostic;

#[derive(Default)]
pub(super) struct Parameters {
    values: Constants,
    /// By where its text starts, the value of each placeholder that has been used.
    known: FxHashMap<usize, Number>,
    /// Whether the value of some function is no exact fraction.
    has_rounded: bool,
}

impl Parameters {
    /// Takes the places of their names, and lists them in `constants`.
    pub fn new(
        text: &str,
        spans: &[Range<usize>],
        given: &[(String, String)],
        constants: &mut Vec<Constant>,
    ) -> Result<Parameters, Vec<Diagnostic>> {
        let (mut parameters, mut mistakes) = (Parameters::default(), Vec::new());
        for span in spans {
            let name = Name { text: text[span.clone()].into(), span: span.clone() };
            let value = given_or_undefined(&name, given);
            mistakes.extend(value.clone().err());
            if parameters.values.insert(name.text.to_string(), value).is_some() {
                return Err(declared_twice("parameter", &name).into());
            }
            let (name, span) = (name.text.into(), name.span);
            constants.push(Constant { name, kind: Type::Double, file: 0, span, definition: None, value: None });
        }
        if mistakes.is_empty() { Ok(parameters) } else { Err(mistakes) }
    }

    /// Whether the field is to be read as a function.
    #[inline]
    pub fn apply_to(&self, field: Field) -> bool {
        !field.text.starts_with('[') && (!self.values.is_empty() || field.text.starts_with('('))
    }

    pub fn value(&mut self, function: Field, text: &str, is_placeholder: bool) -> Result<Number, Diagnostic> {
        if let Some(&known) = self.known.get(&function.start) {
            return Ok(known);
        }
        let value = evaluate(text, function.span(), &self.values).map_err(|it| function.or_decimal_comma(it))?;
        self.has_rounded |= value.fraction().is_none() && function.text.parse::<Number>().is_err();
        self.known.extend(is_placeholder.then_some((function.start, value)));
        Ok(value)
    }

    pub fn warning(&self) -> Option<String> {
        self.has_rounded.then(|| {
            "With these parameters some functions outgrow fractions of 127 bits, and are worked out in doubles, in \
             which terms that cancel lose digits. Give the parameters fewer digits to avoid that."
                .into()
        })
    }

    pub fn into_scope(self) -> Scope {
        Scope::with_constants(self.values.into_iter().filter_map(|(name, value)| Some((name, value.ok()?))))
    }
}
