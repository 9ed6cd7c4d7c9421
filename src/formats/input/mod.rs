//! The one place where input comes in: files as people save them become text that the readers can trust.

pub(super) mod binary;
mod columns;
mod decode;
mod foreign;
pub(super) mod packing;
mod pieces;
mod recognise;
mod table_options;
pub(super) mod workbook;

use std::sync::Arc;

use crate::text::{Cleaned, Diagnostic};

pub use columns::Column;
pub(crate) use columns::{Fit, squeezed};
pub use decode::decode;
pub(crate) use decode::plain_text;
pub(crate) use packing::unpacked_name;
pub(crate) use pieces::{Pieces, Rest};
pub(crate) use recognise::STORM_LABELS;
pub use recognise::{Format, Role};
pub use table_options::{Confidence, Sets, Support, TableOptions};

/// A text and the name of its file. Cloning is cheap.
#[derive(Clone, Debug)]
pub struct Source {
    name: String,
    text: Arc<String>,
    /// Set if the text is only the beginning.
    pub(crate) rest: Option<Rest>,
    role: Option<Role>,
    table_options: TableOptions,
}

impl Source {
    /// The name only helps to recognise the format, and may be empty.
    pub fn new(name: impl Into<String>, text: impl Into<String>) -> Source {
        Source {
            name: name.into(),
            text: Arc::new(text.into()),
            rest: None,
            role: None,
            table_options: TableOptions::default(),
        }
    }

    /// The one way from a file's bytes to a source: see [`decode`].
    pub fn decode(name: impl Into<String>, bytes: Vec<u8>) -> Result<Source, Diagnostic> {
        Ok(Source::new(name, decode(bytes)?))
    }

    /// The beginning of a long DRN file. `None` for any other.
    pub(crate) fn begin(name: &str, pieces: Pieces) -> Option<Source> {
        let (text, start) = pieces.piece(0, 0)?;
        let source = Source { rest: Some(Rest { pieces: Arc::new(pieces), start }), ..Source::new(name, text) };
        (source.role() == Role::Model(Format::Drn)).then_some(source)
    }

    /// The same file, with this as its whole text.
    pub(crate) fn with_text(&self, text: String) -> Source {
        Source { text: Arc::new(text), rest: None, ..self.clone() }
    }

    /// Says what the file holds, in place of recognising it.
    pub fn with_role(self, role: Role) -> Source {
        Source { role: Some(role), ..self }
    }

    /// Says how to read a table. A model in another format is refused with any but the default options.
    pub fn with_table_options(self, table_options: TableOptions) -> Source {
        Source { table_options, ..self }
    }

    pub(crate) fn table_options(&self) -> &TableOptions {
        &self.table_options
    }

    /// The name as given, which may be empty.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The text as given.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// Whether the text stands for a workbook. A mistake then names its own sheet, row and column.
    pub fn is_workbook(&self) -> bool {
        workbook::is_text(&self.text)
    }

    /// What the file holds, by its extension or else by its content.
    pub fn role(&self) -> Role {
        // Headings that the user has to name do not give a table away.
        let has_columns =
            !self.table_options.columns.is_empty() && Role::by_extension(unpacked_name(&self.name)).is_none();
        let told = self.role.or(has_columns.then_some(Role::Model(Format::Csv)));
        told.unwrap_or_else(|| Role::of(&self.name, &self.text))
    }

    pub(crate) fn cleaned(&self) -> Cleaned {
        match self.role() {
            // Its cells are data, in which a dash or a curly quote is meant as it is.
            Role::Model(Format::Csv) => Cleaned::verbatim(&self.text),
            _ => Cleaned::shared(&self.text),
        }
    }
}
