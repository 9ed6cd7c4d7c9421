//! Telling a policy from a model, and what a page wants to know of a file before it is read as one.

use rustc_hash::FxHashSet;

use super::exported::Exporter;
use super::input::{Format, Role, Source};
use super::policy::{PolicyFile, PolicyRow};
use super::{json, table};
use crate::text::{Diagnostic, composed};

/// What the first rows of some sources' tables tell, even if they cannot be read.
pub(crate) fn glimpse(sources: &[Source]) -> table::Glimpse {
    let tables = || sources.iter().filter(|source| source.role() == Role::Model(Format::Csv));
    let texts: Vec<_> = tables().map(Source::cleaned).enumerate().collect();
    tables().next().map(|first| table::Glimpse::of(&texts, first.table_options())).unwrap_or_default()
}

impl PolicyFile<'_> {
    /// Finds the mistakes in any kind of policy that need no model.
    pub fn check(text: &str) -> Result<(), Diagnostic> {
        Exporter::of(text).map_or_else(|| PolicyFile::read(text).map(drop), |exporter| exporter.read(text).map(drop))
    }

    /// Fails unless there is a row.
    pub fn read(text: &str) -> Result<PolicyFile<'_>, Diagnostic> {
        let mut file = if is_json(text) { json::policy(text) } else { table::policy(text) }?;
        for name in
            file.rows.iter_mut().flat_map(|row| [&mut row.state, &mut row.action]).filter(|it| !it.text.is_ascii())
        {
            name.text = composed(&name.text).into_owned().into();
        }
        if file.rows.is_empty() { Err(Diagnostic::new(0..0, "the policy names no action")) } else { Ok(file) }
    }
}

fn is_json(text: &str) -> bool {
    text.trim_start().starts_with('{')
}

/// Whether the text gives states their actions, and no successors or rewards.
pub(crate) fn is_policy(text: &str) -> bool {
    if is_json(text) {
        return text.contains("\"policy\"") && json::policy(text).is_ok();
    }
    // A model whose successors have an unknown heading repeats its states and actions.
    let has_repeats = |file: PolicyFile| {
        let mut seen = FxHashSet::default();
        let drawn = |row: &PolicyRow| row.probability.as_ref().map(|_| row.action.text.to_string());
        !file.rows.iter().all(|row| seen.insert((&row.state.text, &row.memory, &row.steps_left, drawn(row))))
    };
    !table::is_more_than_policy(text) && table::policy(text).is_ok_and(|file| !has_repeats(file))
}
