//! A policy as a table.

use super::header::Header;
use super::names::name_in;
use super::rows::Cell;
use crate::formats::input::Column;
use crate::formats::listing::Name;
use crate::text::Diagnostic;

/// The states and actions of the rows that have an action.
pub(in crate::formats) fn policy(text: &str) -> Result<Vec<(Name<'_>, Name<'_>)>, Diagnostic> {
    let found = Header::find(text, &[], &[Column::State, Column::Action]);
    let (header, mut rows) =
        found.map_err(|it| it.suggest("a policy is a table with the columns `state` and `action`"))?;
    let name = |cell: Cell| Name { text: name_in(cell.text).to_owned().into(), span: cell.span };
    let mut entries = Vec::new();
    while rows.advance(text)? {
        let action = header.cell(&rows, Column::Action);
        if header.is_above(&rows)? && !action.text.is_empty() {
            entries.push((name(header.filled(&rows, Column::State)?), name(action)));
        }
    }
    Ok(entries)
}
