//! What the user says about a table.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};
use serde_json::json;

use super::Failure;
use crate::formats::{Column, Confidence, Format, Role, Sets, Source, Support, TableOptions, TableSummary, peek};

/// How to read a table. The defaults are the command line's.
#[derive(Clone, Default, Serialize, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct TableChoices {
    /// The heading of a column, such as `next`. An empty heading says that there is no such column. Only `reward` may
    /// have several.
    #[cfg_attr(target_arch = "wasm32", tsify(optional, type = "Record<string, string | string[]>"))]
    columns: Option<BTreeMap<String, Headings>>,
    /// The sheet of a workbook that holds the model.
    #[cfg_attr(target_arch = "wasm32", tsify(optional))]
    sheet: Option<String>,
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

#[derive(Clone, Serialize, Deserialize)]
#[serde(untagged, expecting = "a column has a heading, or a list of headings")]
enum Headings {
    One(String),
    Several(Vec<String>),
}

/// The columns that were read, as they would be chosen.
pub(super) fn columns_of(table: &TableSummary) -> serde_json::Value {
    let by_column = table.columns.chunk_by(|a, b| a.0 == b.0).map(|all| match all {
        [(column, only)] => (column.name(), json!(only)),
        _ => (all[0].0.name(), all.iter().map(|(_, heading)| heading.as_str()).collect()),
    });
    by_column.filter(|(_, heading)| heading != "").collect()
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
        let mut columns = Vec::new();
        for (name, headings) in self.columns.into_iter().flatten() {
            let column: Column = name.parse().map_err(Failure::new)?;
            match headings {
                Headings::One(heading) => columns.push((column, heading)),
                Headings::Several(all) => columns.extend(all.into_iter().map(|heading| (column, heading))),
            }
        }
        let confidence = self.confidence.map(|probability| probability.to_string().parse::<Confidence>());
        Ok(TableOptions {
            columns,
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
            sheet: self.sheet,
            ..TableOptions::default()
        })
    }
}

/// Choices outlast edits of the text. So they are no mistake if it is no table any more, or has lost a sheet or a heading.
pub(super) fn with_what_applies(sources: Vec<Source>, options: &TableOptions) -> Vec<Source> {
    let with = |options: &TableOptions| -> Vec<Source> {
        let is_table = |source: &Source| source.role() == Role::Model(Format::Csv);
        sources
            .iter()
            .cloned()
            .map(|it| if is_table(&it) { it.with_table_options(options.clone()) } else { it })
            .collect()
    };
    let mut options = options.clone();
    options.sheet.take_if(|sheet| !peek::glimpse(&sources).sheets.contains(sheet));
    if !options.columns.is_empty() {
        let headings = peek::glimpse(&with(&options)).headings;
        options.columns.retain(|(_, given)| given.is_empty() || headings.iter().any(|(heading, _)| heading == given));
    }
    with(&options)
}

/// One cell of a table's header.
#[derive(Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct Heading {
    text: String,
    /// What it is taken to hold, such as `next`.
    column: Option<&'static str>,
}

impl From<(String, Option<Column>)> for Heading {
    fn from((text, column): (String, Option<Column>)) -> Heading {
        Heading { text, column: column.map(Column::name) }
    }
}
