//! JANI, for Markov chains and MDPs.
//!
//! A model becomes a [`Network`] of the terms that PRISM's expressions become, and the same search builds its states.
//! Its properties become the text of queries.

mod automaton;
mod declarations;
mod document;
mod expression;
mod initial;
mod operators;
mod phrase;
mod properties;
mod rewards;
mod system;
mod value;
mod words;

use declarations::Declarations;
use document::{Document, Json};
use expression::Translator;
use properties::Properties;
use rewards::Rewards;

use super::prism::{Build, Constant, Initial, Network};
use super::reader::Notes;
use crate::expression::Checked;
use crate::text::{Diagnostic, limits, quoted};

const MODEL_KEYS: &[&str] = &[
    "jani-version",
    "name",
    "metadata",
    "type",
    "features",
    "actions",
    "constants",
    "variables",
    "functions",
    "restrict-initial",
    "properties",
    "automata",
    "system",
    "datatypes",
];

/// The constants of a text, which must be JSON and describe a kind of model that can be read.
pub(super) fn outline(text: &str) -> Result<Vec<Constant>, Diagnostic> {
    let document = Document::read(text)?;
    is_chain(document.root()).map_err(|mistake| *mistake)?;
    Ok(declarations::constants(document.root()))
}

/// `given` is as for [`Build::new`]. Lists the constants even if the model has mistakes.
pub(super) fn open(
    text: &str,
    given: &[(String, String)],
    constants: &mut Vec<Constant>,
) -> Result<Build, Vec<Diagnostic>> {
    let document = Document::read(text)?;
    let is_chain = is_chain(document.root()).map_err(|mistake| *mistake)?;
    *constants = declarations::constants(document.root());
    let mut declarations =
        Declarations { is_chain, translator: Translator::new(document.size()), ..Default::default() };
    let compiled = compile(document.root(), given, &mut declarations);
    let Declarations { mut mistakes, undefined, .. } = declarations;
    let compiled = mistakes.note(compiled);
    mistakes.complete(undefined);
    let (network, mut notes) = mistakes.or(compiled)?.flatten().expect("there was no mistake");
    notes.warnings.extend(document.warning());
    Ok(Build::of_network(network, notes))
}

/// Refuses all but the two kinds of model that can be read.
fn is_chain(model: Json) -> Checked<bool> {
    let (version, kind) = (model.object(MODEL_KEYS)?.need("jani-version")?, model.need("type")?);
    if version.text() != "1" {
        return Err(version.error(format!("version {} of JANI is not known; version 1 is", quoted(version.text()))));
    }
    let what = match kind.string()? {
        "dtmc" => return Ok(true),
        "mdp" => return Ok(false),
        "lts" => "labelled transition systems",
        "ctmc" => "continuous-time Markov chains",
        "ctmdp" => "continuous-time MDPs",
        "ma" => "Markov automata",
        "ta" | "pta" | "sta" => "timed automata",
        "ha" | "pha" | "sha" => "hybrid automata",
        _ => "models of this type",
    };
    let mistake = kind.unsupported(&format!("{what} ({})", quoted(kind.string()?)));
    Err(mistake.suggest("the types that can be read are `dtmc` and `mdp`").into())
}

/// `None` if it has noted mistakes in `declarations`.
fn compile<'d>(
    model: Json<'d>,
    given: &[(String, String)],
    declarations: &mut Declarations<'d>,
) -> Checked<Option<(Network, Notes)>> {
    let system = system::compile(model, given, declarations)?;
    // Giving up must never pass for success.
    if declarations.translator.is_spent() {
        return Err(limits::EXPANSION.refusal(0..0).into());
    }
    if declarations.mistakes.count() > 0 {
        return Ok(None);
    }
    let labels = declarations.publish_transients();
    let mut rewards = Rewards::of_transients(declarations, &system)?;
    let has_one_initial_state = matches!(system.initial, Initial::One(_));
    let mut properties = Properties { declarations, rewards: &mut rewards, has_one_initial_state, name: "" };
    let properties = properties.translate(model.list("properties")?)?;
    let network = Network {
        is_chain: declarations.is_chain,
        transients: declarations.packing.words[declarations.layout.words_per_state..].to_vec(),
        layout: std::mem::take(&mut declarations.layout),
        initial: system.initial,
        slots: std::mem::take(&mut declarations.slots),
        groups: system.groups,
        synchronisations: system.synchronisations,
        rewards: rewards.list,
        labels,
        scope: std::mem::take(&mut declarations.scope),
    };
    Ok(Some((network, Notes { warnings: system.warning.into_iter().collect(), properties, ..Notes::default() })))
}
