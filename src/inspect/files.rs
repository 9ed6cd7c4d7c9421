//! Files and queries as text, before any model is built.

use serde::{Deserialize, Serialize};

use super::Failure;
use super::table::Heading;
use crate::expression::Type;
use crate::formats::exported::Exporter;
use crate::formats::prism::NameKind;
use crate::formats::{self, Format, Role, Source, peek};
use crate::logic::property::QueryForm;
use crate::text::limits;

/// The text of one file. Its name helps to tell the format.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct SourceFile {
    /// With its extension, if it has one.
    pub name: String,
    /// The whole of the file.
    pub text: String,
}

impl From<SourceFile> for Source {
    /// A model pasted over one of another format is read as what it is, whatever the file is still called.
    fn from(SourceFile { name, text }: SourceFile) -> Source {
        let is_model = matches!(Role::by_extension(&name), Some(Role::Model(format)) if format != Format::Explicit);
        let start: String = text.chars().take(1 << 16).collect();
        let content_tells = match Source::new("", start.as_str()).role() {
            Role::Model(Format::Prism | Format::Json | Format::Jani | Format::Drn | Format::Csv) => true,
            // This is also the guess for a text that nothing gives away.
            Role::Model(Format::Rmdp) => start.lines().any(|line| line.starts_with("state ")),
            _ => false,
        };
        let stem = name.split('.').next().filter(|_| is_model && content_tells);
        Source::new(stem.unwrap_or(&name), text)
    }
}

/// The language that a file is written in.
#[derive(Clone, Copy, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "lowercase")]
pub enum Syntax {
    Rmdp,
    Json,
    Prism,
    Drn,
    Explicit,
    Csv,
    Umb,
    Properties,
    Jani,
}

impl Syntax {
    fn of(role: Role) -> Syntax {
        match role {
            Role::Model(Format::Rmdp) => Syntax::Rmdp,
            Role::Model(Format::Json) => Syntax::Json,
            Role::Model(Format::Prism) => Syntax::Prism,
            Role::Model(Format::Drn) => Syntax::Drn,
            Role::Model(Format::Csv) => Syntax::Csv,
            Role::Model(Format::Umb) => Syntax::Umb,
            Role::Model(Format::Jani) => Syntax::Jani,
            Role::Properties => Syntax::Properties,
            _ => Syntax::Explicit,
        }
    }
}

/// A file as text, and what kind of file it is.
#[derive(Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "camelCase")]
pub struct DecodedFile {
    name: String,
    text: String,
    syntax: Syntax,
    /// False for files that only go with a model: labels, rewards and properties.
    is_model: bool,
    /// Whether it gives states an action each, as `--with-policy` takes them.
    is_policy: bool,
    is_certificate: bool,
}

/// Refuses a file that is too large, before it is read into memory.
pub fn check_file_size(bytes: f64) -> Result<(), Failure> {
    limits::FILE_BYTES.check(bytes as usize, 0..0).map_err(|refusal| Failure::in_query(refusal, ""))
}

/// Turns a file's bytes into text, whether they are UTF-8, UTF-16 or Windows-1252, compressed or not. UMB becomes a data URL.
pub fn decode_file(name: String, bytes: Vec<u8>) -> Result<DecodedFile, Failure> {
    let source = Source::decode(&name, bytes).map_err(|refusal| Failure::in_query(refusal, ""))?;
    let role = source.role();
    // The page saves the text under this name.
    let name = match formats::unpacked_name(&name) {
        _ if role == Role::Model(Format::Umb) => name,
        unpacked if source.is_workbook() => format!("{}.csv", unpacked.rsplit_once('.').map_or(unpacked, |it| it.0)),
        unpacked => unpacked.into(),
    };
    let is_model = matches!(role, Role::Model(_));
    let is_policy = matches!(role, Role::Model(Format::Csv | Format::Json)) && peek::is_policy(source.text())
        || Exporter::of(source.text()).is_some();
    let is_certificate =
        source.text().split(['\n', '\r']).take(100).any(|line| line.trim_start().starts_with("rmdp-certificate"));
    Ok(DecodedFile { name, text: source.text().into(), syntax: Syntax::of(role), is_model, is_policy, is_certificate })
}

/// A declared constant.
#[derive(Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "camelCase")]
pub struct Constant {
    name: String,
    is_boolean: bool,
    is_integer: bool,
    /// As written; absent if the user must give a value.
    definition: Option<String>,
    /// The number that it stands for, once the model is built.
    value: Option<f64>,
}

impl From<&formats::Constant> for Constant {
    fn from(constant: &formats::Constant) -> Constant {
        Constant {
            name: constant.name.clone(),
            is_boolean: constant.kind == Type::Bool,
            is_integer: constant.kind == Type::Int,
            definition: constant.definition.clone(),
            value: constant.value,
        }
    }
}

/// What some files declare, as far as their mistakes let it be seen.
#[derive(Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct Outline {
    /// One for each file.
    syntaxes: Vec<Syntax>,
    constants: Vec<Constant>,
    /// Keywords and declared names.
    completions: Vec<(String, NameKind)>,
    /// For a table.
    headings: Vec<Heading>,
    /// For a workbook: its sheets, and the one with the model.
    sheets: Vec<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    sheet: Option<String>,
}

impl Outline {
    pub(super) fn of(sources: &[Source]) -> Outline {
        let (outline, table) = (crate::load::check(sources), peek::glimpse(sources));
        Outline {
            syntaxes: sources.iter().map(|source| Syntax::of(source.role())).collect(),
            constants: outline.constants.iter().map(Constant::from).collect(),
            completions: outline.completions,
            headings: table.headings.into_iter().map(Heading::from).collect(),
            sheets: table.sheets,
            sheet: table.sheet,
        }
    }
}

/// Splits a query into its parts.
pub fn parse_query(text: &str) -> Result<QueryForm, Failure> {
    crate::logic::property::task_form(text).map_err(|mistake| Failure::in_query(mistake, text))
}
