//! What a text is that comes with no telling name, as from the clipboard.

use serde::Serialize;

use super::run::Run;
use crate::formats::exported::Exporter;
use crate::formats::{Column, Format, Role, Source, peek};
use crate::logic::property::PropertyFile;
use crate::model::Model;

const SAMPLED_ROWS: usize = 20;

/// What a text holds, going by its content and by the model that is open.
#[derive(Debug, PartialEq, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(tag = "is", rename_all = "lowercase")]
#[non_exhaustive]
pub enum Recognised {
    /// A model, or a table of observations.
    Model {
        /// The end of the text, if that is a list of properties.
        #[serde(skip_serializing_if = "Option::is_none")]
        #[cfg_attr(target_arch = "wasm32", tsify(optional))]
        properties: Option<String>,
    },
    /// One property, with no name and no definitions.
    Query {
        /// On one line, without comments.
        text: String,
    },
    /// A file of properties.
    Properties,
    /// A policy, though perhaps a faulty one.
    Policy {
        /// With the headings that it lacked, if any.
        text: String,
    },
    /// Labels, rewards or states, which go with a `.tra` file.
    Companion,
    /// Nothing whole.
    Other,
}

impl Recognised {
    /// `run` is about the model that is open.
    pub fn of(text: &str, run: Option<&Run>) -> Recognised {
        let has_line = |word: &str| text.lines().any(|line| line.trim_start().starts_with(word));
        let role = Source::new("", text).role();
        let is_model = match role {
            // These two are also the guesses for a text that nothing gives away.
            Role::Model(Format::Rmdp) => has_line("state "),
            Role::Model(Format::Prism) => text.contains("endmodule"),
            // A command of PRISM starts with a bracket too.
            Role::Model(Format::Json) => text.trim_end().ends_with('}'),
            role => matches!(role, Role::Model(_)),
        };
        if (!is_model || matches!(role, Role::Model(Format::Json)))
            && let Some(text) = policy(text, run.map(|run| run.asking.problem.model()))
        {
            return Recognised::Policy { text };
        }
        match role {
            Role::Model(Format::Rmdp | Format::Prism) if is_model => Recognised::Model { properties: appended(text) },
            _ if is_model => Recognised::Model { properties: None },
            Role::Model(_) | Role::Properties => properties(text).unwrap_or(Recognised::Other),
            _ => Recognised::Companion,
        }
    }
}

/// Each line of a model would pass for a faulty property, so all must be well formed or plainly ask for a value.
fn properties(text: &str) -> Option<Recognised> {
    let cleaned = Source::new("", text).cleaned();
    let file = PropertyFile::parse(cleaned.text()).ok()?;
    let asks = |text: &str| text.replace(' ', "").contains("=?");
    let has_operator = |text: &str| asks(text) || text.contains('[');
    let entries = file.entries();
    let are_properties = entries.iter().any(|entry| has_operator(&entry.text))
        && entries.iter().all(|entry| entry.refusal().is_none() || asks(&entry.text) && !entry.text.contains('#'));
    let code = |text: &str| {
        let lines = text.lines().map(|line| line.split("//").next().unwrap_or(line).trim());
        lines.filter(|line| !line.is_empty()).collect::<Vec<_>>().join(" ")
    };
    are_properties.then(|| match entries {
        [only] if code(cleaned.text()).trim_end_matches([';', ' ']) == code(&only.text) => {
            Recognised::Query { text: code(&only.text) }
        }
        _ => Recognised::Properties,
    })
}

/// The properties that follow a model in one text.
fn appended(text: &str) -> Option<String> {
    let lines = text.split_inclusive('\n').scan(0, |end, line| Some((std::mem::replace(end, *end + line.len()), line)));
    let is_comment = |line: &str| line.trim_start().starts_with(['#', '/']);
    let mut candidates = lines.filter(|(_, line)| line.contains("=?") && !is_comment(line));
    let rest = &text[candidates.next()?.0..];
    properties(rest).map(|_| rest.into())
}

fn policy(text: &str, model: Option<&Model>) -> Option<String> {
    if Exporter::of(text).is_some() || peek::is_policy(text) {
        return Some(text.into());
    }
    let (model, bare) = (model?, text.trim());
    let is_object = bare.starts_with('{');
    let (row_ends, marks) = if is_object { (',', &[':'][..]) } else { ('\n', &['\t', ';', ','][..]) };
    let rows: Vec<&str> = bare.trim_matches(['{', '}']).split(row_ends).take(SAMPLED_ROWS).collect();
    let mark = *marks.iter().find(|&&mark| rows[0].contains(mark))?;
    let cells = |row: &str| row.split(mark).map(|cell| cell.trim().trim_matches('"').to_owned()).collect::<Vec<_>>();
    let is_choice = |cells: &[String]| {
        let actions = model.find_state(&cells[0]).map(|state| model.action_names(state));
        actions.is_some_and(|actions| cells[1..].iter().any(|cell| actions.contains(cell)))
    };
    // A log of the open model has its states and actions too, but also the states that they lead to.
    let has_successor =
        |cells: &[String]| cells.len() > 2 && cells[1..].iter().any(|it| model.find_state(it).is_some());
    let rows: Vec<_> = rows.into_iter().map(cells).collect();
    let headings = peek::glimpse(&[Source::new("table.csv", text)]).headings;
    let names_successors = headings.iter().any(|(_, column)| *column == Some(Column::Next));
    let choices = rows.iter().filter(|cells| is_choice(cells) && !has_successor(cells)).count();
    (2 * choices >= rows.len() && !names_successors).then(|| match &rows[0][..] {
        _ if is_object => format!("{{\"policy\": {bare}}}"),
        first @ [_, _] if is_choice(first) => format!("state{mark}action\n{bare}"),
        _ => text.into(),
    })
}
