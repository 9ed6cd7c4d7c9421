//! What the user says about a table.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::Failure;
use crate::formats::{Column, Confidence, Format, Role, Sets, Source, Support, TableOptions, peek};

/// How to read a table. The defaults are the command line's.
#[derive(Clone, Default, Serialize, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct TableChoices {
    /// The heading of a column, such as `next`. An empty heading says that there is no such column.
    #[cfg_attr(target_arch = "wasm32", tsify(optional, type = "Record<string, string>"))]
    columns: Option<BTreeMap<String, String>>,
    /// The name of the initial state, or a distribution such as `a 0.7, b 0.3`.
    #[cfg_attr(target_arch = "wasm32", tsify(optional))]
    initial: Option<String>,
    #[cfg_attr(target_arch = "wasm32", tsify(optional))]
    confidence: Option<f64>,
    #[cfg_attr(target_arch = "wasm32", tsify(optional))]
    sets: Option<SetKind>,
    #[cfg_attr(target_arch = "wasm32", tsify(optional))]
    support: Option<SupportKind>,
}

/// The sets that observations become.
#[derive(Clone, Copy, Serialize, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "lowercase")]
pub enum SetKind {
    Interval,
    L1,
    Point,
}

/// The successors that an observed action may have.
#[derive(Clone, Copy, Serialize, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "lowercase")]
pub enum SupportKind {
    Listed,
    Any,
    Unseen,
}

impl TableChoices {
    /// The same, as an [`Input`](crate::Input) holds it.
    pub fn options(self) -> Result<TableOptions, Failure> {
        let column = |(name, heading): (String, String)| Ok((name.parse::<Column>()?, heading));
        let columns: Result<_, String> = self.columns.into_iter().flatten().map(column).collect();
        let confidence = self.confidence.map(|probability| probability.to_string().parse::<Confidence>());
        Ok(TableOptions {
            columns: columns.map_err(Failure::new)?,
            initial: self.initial,
            confidence: confidence.transpose().map_err(Failure::new)?,
            sets: self.sets.map(|sets| match sets {
                SetKind::Interval => Sets::Interval,
                SetKind::L1 => Sets::L1,
                SetKind::Point => Sets::Point,
            }),
            support: self.support.map(|support| match support {
                SupportKind::Listed => Support::Listed,
                SupportKind::Any => Support::Any,
                SupportKind::Unseen => Support::Unseen,
            }),
        })
    }
}

fn is_table(source: &Source) -> bool {
    source.role() == Role::Model(Format::Csv)
}

/// Choices outlast edits of the text. So they are no mistake if it is no table any more, or has lost a heading.
pub(super) fn with_what_applies(source: Source, options: &TableOptions) -> Source {
    if !is_table(&source) {
        return source;
    }
    let source = source.with_table_options(options.clone());
    let (headings, mut options) = (peek::headings(&source), options.clone());
    options.columns.retain(|(_, given)| given.is_empty() || headings.iter().any(|(heading, _)| heading == given));
    source.with_table_options(options)
}

/// One cell of a table's header.
#[derive(Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct Heading {
    text: String,
    /// What it is taken to hold, such as `next`.
    column: Option<&'static str>,
}

/// Those of the first table among the sources.
pub(super) fn headings(sources: &[Source]) -> Vec<Heading> {
    let found = sources.iter().filter(|source| is_table(source)).take(1).flat_map(peek::headings);
    found.map(|(text, column)| Heading { text, column: column.map(Column::name) }).collect()
}
