//! The start that a user chooses in place of the model's own: `mild`, or `mild 0.7, severe 0.3`.

use std::borrow::Cow;

use rustc_hash::FxHashMap;

use crate::expression::number::parse_literal;
use crate::model::{Model, StateId};
use crate::text::suggest::decimal_comma;
use crate::text::{Diagnostic, composed, quoted, strings};
use crate::uncertainty::Literal;

const HOW: &str = "write a state, or a distribution such as `a 0.7, b 0.3`, with quotes around a name that has a comma";

/// The model, starting where `text` says. If all of it is a state's name, it means that state.
pub(super) fn starting(model: Model, text: &str) -> Result<Model, Diagnostic> {
    let entries = match model.find_state(text).or_else(|| model.find_state(text.trim())) {
        Some(state) => vec![(state, 1.0.into())],
        None => distribution(&model, text).map_err(|mistake| Diagnostic { span: 0..0, ..mistake })?,
    };
    model.with_written_distribution(entries).map_err(|error| Diagnostic::new(0..0, error.0))
}

fn distribution(model: &Model, text: &str) -> Result<Vec<(StateId, Literal)>, Diagnostic> {
    let (mut entries, mut rest) = (Vec::new(), Some(text));
    while let Some(text) = rest {
        let (name, probability);
        (name, probability, rest) = entry(text.trim_start())?;
        entries.push((composed(&name).into_owned(), probability));
    }
    let mut states: FxHashMap<&str, _> = entries.iter().map(|(name, _)| (name.as_str(), None)).collect();
    for state in model.states() {
        states.get_mut(model.state_name(state).as_str()).into_iter().for_each(|found| *found = Some(state));
    }
    let read = |(name, probability): &(String, Option<&str>)| {
        let state = states[name.as_str()].or_else(|| model.find_state(name)).ok_or_else(|| {
            let mistake = Diagnostic::new(0..0, format!("the model has no state {} to start in", quoted(name)));
            mistake.suggest(HOW).did_you_mean(name, model.states().map(|state| model.state_name(state)))
        })?;
        let refusal = |cause: &str| Diagnostic::new(0..0, format!("the initial state {} {cause}", quoted(name)));
        let probability = probability.or((entries.len() == 1).then_some("1"));
        let probability = parse_literal(probability.ok_or_else(|| refusal("has no probability").suggest(HOW))?);
        Ok((state, probability.map_err(|error| refusal(&format!("has no probability: {}", error.0)))?))
    };
    entries.iter().map(read).collect::<Result<_, _>>().map_err(|it| decimal_comma(text, 0..text.len()).unwrap_or(it))
}

/// A name, its probability, and the text after it.
type Entry<'a> = (Cow<'a, str>, Option<&'a str>, Option<&'a str>);

/// A name, its probability if one follows after a space, `=` or `:`, and the text after the next comma.
fn entry(text: &str) -> Result<Entry<'_>, Diagnostic> {
    let is_gap = |c: char| c.is_whitespace() || c == '=' || c == ':';
    let in_quotes = text.starts_with('"').then(|| strings::read(text, 0)).transpose()?;
    let text = &text[in_quotes.as_ref().map_or(0, |(_, end)| *end)..];
    let (own, rest) = text.split_once(',').map_or((text, None), |(own, rest)| (own, Some(rest)));
    let is_number = |word: &str| word.starts_with(|c: char| c.is_ascii_digit() || c == '.' || c == '-');
    Ok(match (in_quotes, own.trim().rsplit_once(is_gap)) {
        (Some((name, _)), _) => (name, Some(own.trim_matches(is_gap)).filter(|it| !it.is_empty()), rest),
        (None, Some((name, last))) if is_number(last) => (name.trim_end_matches(is_gap).into(), Some(last), rest),
        (None, _) => (own.trim().into(), None, rest),
    })
}
