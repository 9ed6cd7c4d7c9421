//! What the formats with numbered states share: DRN and PRISM's explicit files.

mod field;
mod plain;
mod row;

pub(super) use field::{Field, Lines};
pub(super) use plain::plain_transition;
pub(super) use row::{Entry, Row};

use std::ops::Range;

use crate::text::limits::{self, grouped};
use crate::text::{Diagnostic, quoted};

/// Whether a declared model type is a Markov chain. Other types than chains and MDPs are refused by name.
pub(super) fn is_chain(model_type: Field) -> Result<bool, Diagnostic> {
    match model_type.text.to_ascii_uppercase().as_str() {
        "DTMC" | "IDTMC" => Ok(true),
        "MDP" | "IMDP" => Ok(false),
        _ => Err(model_type
            .mistake(format!("models of type {} are not supported", quoted(model_type.text)))
            .suggest("the supported types are MDP and DTMC, with or without intervals")),
    }
}

/// The mistake of a file whose header promises another count than it has.
pub(super) fn miscounted(promise: Field, found: usize, what: &str) -> Diagnostic {
    let mistake = promise.mistake(format!("the header promises {} {what}, but the file has {found}", promise.text));
    if promise.index().is_ok_and(|promised| promised > found) {
        mistake.suggest("the file may be cut off")
    } else {
        mistake
    }
}

/// A state takes memory even if it takes no room in the file. So there may be only so many more than `transitions`
/// could join.
pub(super) fn check_states(states: usize, transitions: usize, span: Range<usize>) -> Result<(), Diagnostic> {
    limits::STATES.check(states, span.clone())?;
    limits::LONE_STATES.check(states.saturating_sub(transitions.saturating_mul(2)), span).map_err(|refusal| {
        refusal.suggest(format!(
            "the model has {} states, but its transitions number {}",
            grouped(states),
            grouped(transitions)
        ))
    })
}
