//! Properties and their files, in PRISM's syntax: from a text to a [`Formula`] on a model.

mod bind;
mod deciding;
mod file;
mod form;
pub(crate) mod formula;
mod names;
mod parser;
mod patterns;
mod resolve;
mod single;
mod support;
mod words;
mod written;

pub(crate) use bind::bind;
pub(crate) use deciding::Deciding;
pub use file::Entry;
pub(crate) use file::PropertyFile;
pub use form::{ObjectiveKind, QueryForm, RewardChoice};
pub use formula::Formula;
pub(crate) use names::read_state;
pub use single::Property;
pub(crate) use written::{FilterKind, Written};

use crate::expression::Cursor;
use crate::text::{Cleaned, Diagnostic};

/// Reads one property. As in a property file, it may have a name before it and a semicolon after it.
pub(crate) fn parse(text: &str) -> Result<Written, Diagnostic> {
    let read = || {
        let mut cursor = Cursor::new(text)?;
        cursor.property_name();
        let property = cursor.property()?;
        cursor.eat(";");
        if cursor.at_end() { Ok(property) } else { Err(cursor.stray()) }
    };
    read().map_err(|mistake| *mistake)
}

/// Reads a single query without a model, to fill in a form. Spans are offsets into `text`.
pub fn query_form(text: &str) -> Result<QueryForm, Diagnostic> {
    read_form(text, Written::single)
}

/// Like [`query_form`], but also reads the common tasks that never end.
pub(crate) fn task_form(text: &str) -> Result<QueryForm, Diagnostic> {
    read_form(text, |written| written.pattern().map_or_else(|| written.single(), Ok))
}

fn read_form(text: &str, read: fn(&Written) -> Result<Property, Diagnostic>) -> Result<QueryForm, Diagnostic> {
    let text = Cleaned::new(text);
    let property = parse(text.text()).and_then(|written| read(&written));
    property.map(|property| property.form).map_err(|mistake| text.restore(mistake))
}

/// How much a property may be.
#[derive(Clone, Copy)]
pub(crate) enum Extent {
    /// One run of the solver, on the model as it is.
    Single,
    /// One operator, which may need a memory.
    Operator,
    Any,
}

impl Extent {
    pub fn check(self, written: &Written) -> Result<(), Diagnostic> {
        match self {
            Extent::Single => written.single().map(drop),
            Extent::Operator => written.check_sole_operator(),
            Extent::Any => Ok(()),
        }
    }

    /// Spans are offsets into `text`.
    pub fn check_text(self, text: &str) -> Result<(), Diagnostic> {
        let text = Cleaned::new(text);
        parse(text.text()).and_then(|written| self.check(&written)).map_err(|mistake| text.restore(mistake))
    }
}

/// Checks what needs no model: the grammar of a property, and that its kind is supported. Spans are offsets into `text`.
pub fn check_property(text: &str) -> Result<(), Diagnostic> {
    let text = Cleaned::new(text);
    parse(text.text()).and_then(Written::supported).map(drop).map_err(|mistake| text.restore(mistake))
}
