//! Queries and property files, in PRISM's property syntax.

mod deciding;
mod file;
mod form;
pub(crate) mod formula;
mod names;
mod parser;
mod resolve;
mod single;
mod tie;
mod words;
mod written;

pub(crate) use deciding::Deciding;
pub use file::Entry;
pub(crate) use file::PropertyFile;
pub use form::{ObjectiveKind, QueryForm, RewardChoice};
pub use formula::Formula;
pub(crate) use names::read_state;
pub use single::Property;
pub(crate) use tie::tie;
pub(crate) use written::{FilterKind, Written};

use crate::expression::Cursor;
use crate::text::Diagnostic;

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
