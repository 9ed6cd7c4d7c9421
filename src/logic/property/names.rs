//! What the names in a property stand for, and their values in a state.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::expression::{Binder, Checked, Field, Scope, Span, Term, in_quotes, unescaped};
use crate::model::{Model, StateId, StateNames, Valuations, marks};
use crate::text::strings::ENDED;

fn valuations(model: &Model) -> Option<&Valuations> {
    if let StateNames::Valuations(valuations) = model.state_names() { Some(valuations) } else { None }
}

/// Conditions see a state as the words of its variables, followed by its number.
fn number_field(model: &Model) -> Field {
    Field { word: valuations(model).map_or(0, |it| it.words_per_state as u32), shift: 0, mask: u32::MAX.into(), low: 0 }
}

/// A binder that also knows the model's variables, and those of `names` that are its labels or states.
///
/// The scope and the variables come first, then the labels, then `"init"`, then the names of states.
pub(super) fn binder<'a, 'n>(model: &Model, scope: &Scope, names: impl Iterator<Item = &'n str>) -> Binder<'a> {
    let mut scope = scope.clone();
    for variable in valuations(model).into_iter().flat_map(|valuations| &valuations.variables) {
        scope.bind(&variable.name, Term::variable(variable));
    }
    let labels: FxHashMap<&str, &Vec<bool>> = model.labels().iter().map(|it| (it.name.as_str(), &it.holds)).collect();
    let number = number_field(model);
    let mut seen = FxHashSet::default();
    let mut others: FxHashMap<String, Vec<&str>> = FxHashMap::default();
    for written in names.filter(|&name| seen.insert(name)) {
        // A label's condition has been evaluated in every state already.
        let is_condition = written.starts_with('"') && scope.term(written).is_some_and(|term| !term.is_constant);
        match unescaped(written) {
            name if labels.contains_key(&*name) && (is_condition || !scope.has(written)) => {
                scope.bind(written, Term::among(number, labels[&*name].clone()));
            }
            _ if scope.has(written) => {}
            name if name == "init" => {
                let mut holds = vec![false; model.state_count()];
                model.initial_states().iter().for_each(|&state| holds[state] = true);
                scope.bind(written, Term::among(number, holds));
            }
            name => others.entry(name).or_default().push(written),
        }
    }
    // Spelling out every state's name is slow, and pointless for a name of another kind.
    let may_be_state = |name: &String| match model.state_names() {
        StateNames::Numbered => name.parse::<u32>().is_ok(),
        StateNames::Listed(_) => true,
        StateNames::Valuations(_) => name.contains('='),
    };
    others.retain(|name, _| may_be_state(name));
    let states = if let StateNames::Listed(names) = model.state_names() { &names[..] } else { &[] };
    let ended = |name: &str| {
        let is_copy = |(_, own): &(StateId, &String)| own.ends_with(ENDED) && own.trim_end_matches(ENDED) == name;
        model.states().zip(states).filter(is_copy).map(|(state, _)| state).collect::<Vec<_>>()
    };
    for state in model.states() {
        if others.is_empty() {
            break;
        }
        let name = model.state_name(state);
        for written in others.remove(&name).into_iter().flatten() {
            let term = match &ended(&name)[..] {
                [] => Term::field_equals(number, state.0.into()),
                copies => Term::among(number, marks(model.state_count(), copies.iter().copied().chain([state]))),
            };
            scope.bind(written, term);
        }
    }
    let mut binder = Binder::new(scope);
    let labels = model.labels().iter().map(|label| &label.name);
    binder.hints = labels.chain(states).take(1000).map(|name| in_quotes(name)).collect();
    binder
}

/// Fills `words` with a state as the terms of [`binder`] see it.
#[inline]
pub(crate) fn read_state<'a>(model: &Model, state: StateId, words: &'a mut Vec<u64>) -> &'a [u64] {
    words.clear();
    // Copying a slice would call `memcpy`, which costs more than a word or two.
    valuations(model).map_or(&[][..], |valuations| valuations.of(state)).iter().for_each(|&word| words.push(word));
    words.push(u64::from(state.0));
    words
}

/// Where a condition that is written at `span` holds.
pub(super) fn states_with(condition: &Term, span: Span, model: &Model) -> Checked<Vec<bool>> {
    // Collecting results would grow the list step by step.
    let (mut all, mut words) = (vec![false; model.state_count()], Vec::new());
    for (state, holds) in model.states().zip(&mut all) {
        *holds = condition.holds(read_state(model, state, &mut words)).map_err(|mut mistake| {
            mistake.message = format!("in state ({}): {}", model.state_name(state), mistake.message);
            span.blame(mistake)
        })?;
    }
    Ok(all)
}
