//! The policy in the JSON of a result.

use super::syntax::{Cursor, Syntax};
use crate::formats::listing::Name;
use crate::text::Diagnostic;

/// The states and actions under the key `policy`.
pub(in crate::formats) fn policy(text: &str) -> Syntax<Vec<(Name<'_>, Name<'_>)>> {
    let mut cursor = Cursor { text, at: 0 };
    let mut result = cursor.open(b'{').ok_or_else(|| cursor.expected("an object"))?;
    while let Some(key) = cursor.key(&mut result)? {
        if key.text != "policy" {
            cursor.skip()?;
            continue;
        }
        let mut policy = cursor.open(b'{').ok_or_else(|| cursor.expected("an object from states to actions"))?;
        let mut entries = Vec::new();
        while let Some(state) = cursor.key(&mut policy)? {
            entries.push((state, cursor.string()?.ok_or_else(|| cursor.expected("an action in double quotes"))?));
        }
        return Ok(entries);
    }
    Err(Diagnostic::new(0..0, "this JSON has no key `policy`").suggest("solve one query with `--policy --json`"))
}
