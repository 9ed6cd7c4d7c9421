//! The files that are being changed.

use std::ops::Range;

use crate::formats::{Format, Role, Source};
use crate::load::{self, Loaded};
use crate::sorting::CompactSort;
use crate::text::Diagnostic;

/// Files, and the values that are given for their constants. An edit makes another draft.
#[derive(Clone)]
pub(crate) struct Draft {
    pub sources: Vec<Source>,
    pub given: Vec<(String, String)>,
}

pub(super) fn refusal(message: impl Into<String>) -> Diagnostic {
    Diagnostic::new(0..0, message)
}

impl Draft {
    /// The position of the model among the files, and its format.
    pub(super) fn model(&self) -> Result<(usize, Format), Diagnostic> {
        let model = |(file, source): (usize, &Source)| match source.role() {
            Role::Model(format) => Some((file, format)),
            _ => None,
        };
        self.sources.iter().enumerate().find_map(model).ok_or_else(|| refusal("there is no model to change"))
    }

    /// Fails with the first mistake. That has no place, since the text may never be seen.
    pub(super) fn load(&self) -> Result<Loaded, Diagnostic> {
        load::load(&self.sources, &self.given).map_err(|mistakes| refusal(&mistakes[0].message))
    }

    /// Replaces stretches of one file, which must not overlap.
    pub(super) fn spliced(&self, file: usize, mut splices: Vec<(Range<usize>, String)>) -> Draft {
        let (mut draft, mut text) = (self.clone(), self.sources[file].text().to_owned());
        splices.compact_sort_by_key(|(span, _)| std::cmp::Reverse(span.start));
        splices.into_iter().for_each(|(span, written)| text.replace_range(span, &written));
        draft.sources[file] = Source::new(self.sources[file].name(), text);
        draft
    }
}
