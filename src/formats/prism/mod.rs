//! The PRISM language.
//!
//! `program` reads a model's text, `compile` turns it into terms over packed states, and `build` explores those.

mod build;
mod cells;
mod compile;
mod program;

use serde::Serialize;

pub(crate) use super::constant::Constant;
pub use crate::expression::Type;
use crate::expression::{Definition, DefinitionKind, FUNCTIONS, Name, unquoted};
use crate::sorting::CompactSort;
pub(crate) use build::{Build, Search};
pub(crate) use cells::{CellEditor, Splice};
pub(crate) use compile::{Destination, Edge, Initial, Network, Reward, Slot, Storage, Write};
use program::Content;
pub(crate) use program::{Program, Synchronisation};

const KEYWORDS: [&str; 19] = [
    "mdp",
    "dtmc",
    "const",
    "int",
    "double",
    "bool",
    "formula",
    "label",
    "global",
    "module",
    "endmodule",
    "init",
    "endinit",
    "rewards",
    "endrewards",
    "system",
    "endsystem",
    "true",
    "false",
];

impl Constant {
    /// The constants among the `definitions` of `text`.
    pub(crate) fn list(definitions: &[Definition], text: &str) -> Vec<Constant> {
        let constant = |Definition { name, kind, body }: &Definition| {
            let &DefinitionKind::Constant(kind) = kind else { return None };
            let definition = body.as_ref().map(|body| text[body.span.range()].to_owned());
            Some(Constant { name: name.text.clone(), kind, file: 0, span: name.span.range(), definition, value: None })
        };
        definitions.iter().filter_map(constant).collect()
    }
}

/// What a name stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub enum NameKind {
    /// A word of the language.
    Keyword,
    /// A built-in function.
    Function,
    /// A declared constant.
    Constant,
    /// A named expression.
    Formula,
    /// A variable of a PRISM model.
    Variable,
    /// A module of a PRISM model.
    Module,
    /// The name of an action.
    Action,
    /// A named set of states.
    Label,
    /// A reward structure.
    Rewards,
    /// A state that is listed by name.
    State,
}

/// The words that an editor can offer in `text`, which may have mistakes: keywords, functions and declared names.
pub(crate) fn completions(text: &str) -> Vec<(String, NameKind)> {
    let (program, _) = program::parser::parse(text);
    let mut words = Vec::new();
    let mut offer = |word: &str, kind| words.extend((!word.is_empty()).then(|| (unquoted(word).to_owned(), kind)));
    KEYWORDS.iter().for_each(|word| offer(word, NameKind::Keyword));
    FUNCTIONS.iter().for_each(|word| offer(word, NameKind::Function));
    for Definition { name, kind, .. } in &program.definitions {
        match kind {
            DefinitionKind::Constant(_) => offer(&name.text, NameKind::Constant),
            DefinitionKind::Formula => offer(&name.text, NameKind::Formula),
            DefinitionKind::Label => offer(&name.text, NameKind::Label),
        }
    }
    program.globals.iter().for_each(|variable| offer(&variable.name.text, NameKind::Variable));
    program.rewards.iter().flat_map(|it| &it.name).for_each(|name| offer(&name.text, NameKind::Rewards));
    for module in &program.modules {
        offer(&module.name.text, NameKind::Module);
        if let Content::Written(body) = &module.content {
            body.variables.iter().for_each(|variable| offer(&variable.name.text, NameKind::Variable));
            body.commands.iter().for_each(|command| offer(&command.action, NameKind::Action));
        }
    }
    words.compact_sort_by(Ord::cmp);
    // What a copy puts in the place of a name is of the same kind.
    let kind_of =
        |old: &Name| words.binary_search_by(|word| word.0.cmp(&old.text)).map_or(NameKind::Variable, |at| words[at].1);
    let replacements: Vec<_> = (program.modules.iter())
        .flat_map(|module| if let Content::Copied { renaming, .. } = &module.content { &renaming[..] } else { &[] })
        .map(|(old, new)| (new.text.clone(), kind_of(old)))
        .collect();
    words.extend(replacements);
    words.compact_sort_by(Ord::cmp);
    words.dedup();
    words
}
