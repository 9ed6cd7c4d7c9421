//! Modules, and their renamed copies.

use rustc_hash::FxHashMap;

use crate::expression::{Checked, DefinitionKind, Mistakes, Name, Renaming};
use crate::formats::prism::program::{Body, Content, Program};
use crate::text::{Diagnostic, limits, quoted};

/// A module as a body, and the renaming to read it under.
pub(super) struct Instance<'a> {
    pub name: &'a Name,
    pub body: &'a Body,
    pub renaming: Renaming<'a>,
    /// The same, with the place of each new name; empty for an original.
    pub pairs: Vec<(&'a str, &'a Name)>,
}

/// Leaves out the modules that have a mistake in their head.
pub(super) fn instances<'a>(program: &'a Program, mistakes: &mut Mistakes) -> Vec<Instance<'a>> {
    let contents: FxHashMap<&str, &Content> =
        program.modules.iter().rev().map(|it| (&*it.name.text, &it.content)).collect();
    let kinds: FxHashMap<&str, DefinitionKind> =
        program.definitions.iter().map(|it| (&*it.name.text, it.kind)).collect();
    let mut instances = Vec::new();
    for module in &program.modules {
        let name = &module.name;
        let instance = match &module.content {
            _ if mistakes.is_full() => break,
            content if !std::ptr::eq(content, contents[&*name.text]) => Err(name.duplicate("module").into()),
            content => resolve(content, &contents, &kinds, program, name).map(|(body, pairs)| Instance {
                name,
                body,
                renaming: pairs.iter().map(|&(old, new)| (old, &*new.text)).collect(),
                pairs,
            }),
        };
        instances.extend(mistakes.note(instance));
    }
    instances
}

/// The body that a module is a copy of, perhaps through other copies, and all their renamings in one.
fn resolve<'a>(
    mut content: &'a Content,
    contents: &FxHashMap<&str, &'a Content>,
    kinds: &FxHashMap<&str, DefinitionKind>,
    program: &Program,
    name: &Name,
) -> Checked<(&'a Body, Vec<(&'a str, &'a Name)>)> {
    let mut later: FxHashMap<&str, &Name> = FxHashMap::default();
    for _ in 0..=limits::NESTING.max {
        let (original, pairs) = match content {
            Content::Written(body) => return Ok((body, later.into_iter().collect())),
            Content::Copied { original, renaming } => (original, renaming),
        };
        content = contents.get(&*original.text).ok_or_else(|| unknown(original, program))?;
        if std::ptr::eq(content, contents[&*name.text]) {
            return Err(name.span.error(format!("{} is a copy of itself", quoted(&name.text))).into());
        }
        check_renaming(pairs, kinds)?;
        let composed = pairs.iter().map(|(old, new)| (&*old.text, later.get(&*new.text).copied().unwrap_or(new)));
        let composed: Vec<_> = composed.collect();
        later.extend(composed);
    }
    Err(limits::NESTING.refusal(name.span.range()).suggest("copy the module that is written out").into())
}

fn check_renaming(pairs: &[(Name, Name)], kinds: &FxHashMap<&str, DefinitionKind>) -> Checked<()> {
    let mut renaming = Renaming::default();
    for (old, new) in pairs {
        if let Some(formula) = [old, new].iter().find(|name| kinds.get(&*name.text) == Some(&DefinitionKind::Formula)) {
            let mistake = formula.span.error(format!("the formula {} cannot be in a renaming", quoted(&formula.text)));
            return Err(mistake.suggest("formulas are expanded first, so rename the names inside it").into());
        }
        if renaming.insert(&old.text, &new.text).is_some() {
            return Err(old.span.error(format!("{} is renamed twice", quoted(&old.text))).into());
        }
    }
    Ok(())
}

pub(super) fn unknown(module: &Name, program: &Program) -> Diagnostic {
    let mistake = module.span.error(format!("unknown module {}", quoted(&module.text)));
    mistake.did_you_mean(&module.text, program.modules.iter().map(|module| &module.name.text))
}
