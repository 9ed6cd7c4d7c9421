//! Telling what a file holds.

use serde::{Deserialize, Serialize};

use super::columns::{is_header, starts_matrix};
use super::packing::unpacked_name;
use super::{binary, workbook};
use crate::text::Cleaned;
use crate::text::diagnostic::floor_boundary;

/// How Storm's files of labels start.
pub(crate) const STORM_LABELS: &str = "#DECLARATION";

/// A way to write a model down.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub enum Format {
    /// The `.rmdp` text format.
    Rmdp,
    /// The JSON format of `docs/rmdp.schema.json`.
    Json,
    /// The PRISM language.
    Prism,
    /// Storm's explicit format.
    Drn,
    /// The explicit files of PRISM or Storm: a `.tra` file and its companions. Also the text of bmdp-tool.
    Explicit,
    /// A table with a row per transition.
    Csv,
    /// The unified Markov binary format. Where a text is needed, a data URL stands for its bytes.
    Umb,
    /// JANI, for Markov chains and MDPs.
    Jani,
}

/// What one file contributes to a model.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Role {
    /// The model itself; for [`Format::Explicit`], the `.tra` file.
    Model(Format),
    /// A `.lab` file.
    Labels,
    /// A `.sta` file.
    States,
    /// A `.srew` file.
    StateRewards,
    /// A `.trew` file.
    TransitionRewards,
    /// A PRISM property file.
    Properties,
    /// The names of the choices in one of Storm's `.tra` files.
    ChoiceLabels,
}

impl Role {
    pub(super) fn of(name: &str, text: &str) -> Role {
        if binary::is_wrapped(text) {
            return Role::Model(Format::Umb);
        }
        if workbook::is_text(text) && Role::by_extension(name).is_none() {
            return Role::Model(Format::Csv);
        }
        let start = || Cleaned::new(&text[..floor_boundary(text, 1 << 16)]);
        let name = unpacked_name(name);
        match Role::by_extension(name).unwrap_or_else(|| Role::by_content(start().text())) {
            Role::Labels if labels_choices(start().text()) => Role::ChoiceLabels,
            // Storm's rewards have no header, and look like transitions.
            Role::Model(Format::Explicit) if name.to_ascii_lowercase().ends_with(".rew") => Role::TransitionRewards,
            Role::Model(Format::Json) if is_jani(start().text()) => Role::Model(Format::Jani),
            role => role,
        }
    }

    /// What the extension of a file's name tells, if anything.
    pub fn by_extension(name: &str) -> Option<Role> {
        let name = name.to_ascii_lowercase();
        Some(match name.rsplit_once('.')?.1 {
            "rmdp" => Role::Model(Format::Rmdp),
            "json" => Role::Model(Format::Json),
            "jani" => Role::Model(Format::Jani),
            "prism" | "pm" | "nm" | "sm" => Role::Model(Format::Prism),
            "drn" => Role::Model(Format::Drn),
            "tra" | "pexp" => Role::Model(Format::Explicit),
            "csv" | "tsv" => Role::Model(Format::Csv),
            "umb" => Role::Model(Format::Umb),
            "lab" => Role::Labels,
            "sta" => Role::States,
            "srew" | "rews" => Role::StateRewards,
            "trew" | "rewt" => Role::TransitionRewards,
            "rew" if name.ends_with(".state.rew") => Role::StateRewards,
            "rew" if name.ends_with(".trans.rew") => Role::TransitionRewards,
            "choicelab" | "chlab" | "clab" => Role::ChoiceLabels,
            "props" | "prop" | "pctl" | "csl" | "prctl" => Role::Properties,
            _ => return None,
        })
    }

    /// The first line that only one format could have decides.
    fn by_content(text: &str) -> Role {
        if text.trim_start().starts_with(STORM_LABELS) {
            return Role::Labels;
        }
        if starts_matrix(text.lines().filter(|line| !is_comment(line.trim()))) {
            return Role::Model(Format::Csv);
        }
        let mut fallback = Role::Model(Format::Rmdp);
        for (index, line) in text.lines().map(str::trim).filter(|line| !is_comment(line)).enumerate() {
            let line = line.split("//").next().unwrap_or(line).trim_end();
            let word = line.split(|c: char| !c.is_alphanumeric() && c != '_').next().unwrap_or(line);
            let is_counts = line.split_whitespace().all(|field| field.bytes().all(|byte| byte.is_ascii_digit()));
            return match word {
                "" if index == 0 && line.starts_with(['{', '[']) => Role::Model(Format::Json),
                "" if index == 0 && line.starts_with('@') => Role::Model(Format::Drn),
                "" if index == 0 && line.starts_with('(') => Role::States,
                _ if index == 0 && is_counts => Role::by_heading(text),
                "0" if index == 0 && line.starts_with("0=") => Role::Labels,
                _ if index == 0 && word == line && is_storm_transitions(text) => Role::Model(Format::Explicit),
                // The list goes on in the next line, where states called `from` and `to` would look like a header.
                "label" if line.contains(':') && line.ends_with(',') => Role::Model(Format::Rmdp),
                _ if is_header(line) => Role::Model(Format::Csv),
                "rmdp" | "state" | "initial" | "chain" => Role::Model(Format::Rmdp),
                "mdp" | "dtmc" | "ctmc" | "pta" | "pomdp" | "popta" | "smg" | "imdp" | "idtmc" | "probabilistic"
                | "nondeterministic" | "stochastic" | "module" | "global" => Role::Model(Format::Prism),
                _ => {
                    if is_property(line) {
                        fallback = Role::Properties;
                    } else if line.ends_with(';') && fallback != Role::Properties {
                        fallback = Role::Model(Format::Prism);
                    }
                    continue;
                }
            };
        }
        fallback
    }

    /// Tables of numbers look alike, but PRISM writes a heading above rewards, and only those of states have two columns.
    fn by_heading(text: &str) -> Role {
        let heading = text.lines().take_while(|line| is_comment(line.trim())).collect::<String>().to_lowercase();
        let first_row = text.lines().filter(|line| !is_comment(line.trim())).nth(1);
        if heading.contains("transition rewards") {
            Role::TransitionRewards
        } else if heading.contains("state rewards") || first_row.is_some_and(|row| row.split_whitespace().count() == 2)
        {
            Role::StateRewards
        } else {
            Role::Model(Format::Explicit)
        }
    }
}

/// Storm sorts the keys, which puts the version after the automata and perhaps far into the text.
fn is_jani(json: &str) -> bool {
    let has = |key: &str, value: &str| {
        let after = |(at, _): (usize, &str)| json[at + key.len()..].chars().filter(|c| !c.is_whitespace());
        json.match_indices(key).map(after).any(|rest| rest.take(value.len()).eq(value.chars()))
    };
    !has("\"rmdp\"", ":") && (has("\"jani-version\"", ":") || has("\"automata\"", ":[{"))
}

/// The model's type, and then lines that start with two numbers.
fn is_storm_transitions(text: &str) -> bool {
    text.lines().filter(|line| !is_comment(line.trim())).nth(1).is_some_and(starts_with_two_numbers)
}

/// Storm's labels of states and of choices differ only in the number of a choice.
fn labels_choices(text: &str) -> bool {
    let Some((names, lines)) = text.trim_start().strip_prefix(STORM_LABELS).and_then(|it| it.split_once("#END")) else {
        return false;
    };
    let is_declared = |word: &str| names.split_whitespace().any(|name| name == word);
    let first = lines.trim_start().lines().next().unwrap_or_default();
    starts_with_two_numbers(first) && !first.split_whitespace().nth(1).is_some_and(is_declared)
}

fn starts_with_two_numbers(line: &str) -> bool {
    line.split_whitespace().take(2).filter(|word| word.parse::<u64>().is_ok()).count() == 2
}

fn is_comment(line: &str) -> bool {
    line.is_empty() || line.starts_with('#') || line.starts_with("//")
}

fn is_property(line: &str) -> bool {
    let squeezed: String = line.split_whitespace().collect();
    squeezed.contains("=?") || ["P>", "P<", "filter("].iter().any(|start| squeezed.starts_with(start))
}
