//! Names in cells, which a spreadsheet must not run as formulas.

use std::borrow::Cow;
use std::fmt::{self, Display};

use super::rows::is_blank;

const SIGNS: [char; 8] = ['=', '+', '-', '@', '＝', '＋', '－', '＠'];
/// A spreadsheet that splits at one of these, and not at commas, takes no notice of the cell's quotes.
const OTHER_SEPARATORS: [char; 4] = [';', '\t', '\r', '\n'];

/// Apostrophes in front count too, so that a name which starts with one of its own reads back whole.
fn needs_apostrophe(name: &str) -> bool {
    let name = name.trim_start_matches('\'');
    name.starts_with(['\t', '\r']) || name.trim_start_matches(is_blank).starts_with(SIGNS)
}

/// The text with `change` made to each part after a separator that a spreadsheet might run.
fn with_later_formulas(text: &str, change: fn(&str) -> String) -> Cow<'_, str> {
    if !text.bytes().any(|byte| OTHER_SEPARATORS.contains(&byte.into())) {
        return text.into();
    }
    let is_formula = |part: &str| part.trim_start_matches(|c| is_blank(c) || c == '\'' || c == '"').starts_with(SIGNS);
    let parts = text.split_inclusive(OTHER_SEPARATORS).enumerate();
    parts.map(|(index, part)| if index > 0 && is_formula(part) { change(part) } else { part.into() }).collect()
}

/// The name that a cell stands for.
pub(super) fn name_in(cell: &str) -> Cow<'_, str> {
    let name = with_later_formulas(cell, |part| part.strip_prefix('\'').unwrap_or(part).into());
    match name {
        _ if !name.strip_prefix('\'').is_some_and(needs_apostrophe) => name,
        Cow::Borrowed(name) => name[1..].into(),
        Cow::Owned(name) => name[1..].to_owned().into(),
    }
}

/// Displays a text as a cell of a CSV table, which a spreadsheet does not run and which is read back as the same name.
pub struct NameCell<S>(pub S);

impl<S: AsRef<str>> Display for NameCell<S> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let name = self.0.as_ref();
        let apostrophe = if needs_apostrophe(name) { "'" } else { "" };
        let name = &*with_later_formulas(name, |part| format!("'{part}"));
        if name.contains(['"', ',', ';', '\t', '\r', '\n']) || name.trim_matches(is_blank) != name {
            write!(f, "\"{apostrophe}{}\"", name.replace('"', "\"\""))
        } else {
            write!(f, "{apostrophe}{name}")
        }
    }
}
