//! The initial states. The model's `restrict-initial` picks the values of the global variables, and that of an
//! automaton only those of its own.

use super::automaton::Instance;
use super::declarations::Declarations;
use super::document::Json;
use super::expression::{GLOBAL, Moment};
use crate::expression::{Checked, Span, Term, Type};
use crate::formats::prism::{Initial, Search};
use crate::model::{Valuations, Variable};

/// The global variables, and what their initial values ask of a state.
pub(super) struct Globals {
    pub variables: Vec<Variable>,
    pub conditions: Vec<Term>,
}

pub(super) fn initial<'d>(
    model: Json<'d>,
    instances: &[Instance<'d>],
    mut globals: Globals,
    declarations: &mut Declarations<'d>,
) -> Checked<Initial> {
    let (mut conditions, mut span, mut of_automaton) = (Vec::new(), None::<Span>, None);
    let parts = [(model, GLOBAL)].into_iter().chain(instances.iter().map(|instance| (instance.json, instance.owner)));
    declarations.each(parts, |declarations, (json, owner)| {
        let Some(written) = json.wrapped("restrict-initial")? else { return Ok(()) };
        declarations.translator.owner = owner;
        let condition = declarations.translator.term_at(Moment::Entry, written, Type::Bool)?;
        let place = (condition.known() != Some(1)).then_some(written.span());
        span = span.or(place);
        match owner {
            GLOBAL => globals.conditions.push(condition.clone()),
            _ => of_automaton = of_automaton.or(place),
        }
        conditions.push(condition);
        Ok(())
    });
    let state = declarations.packing.words[..declarations.layout.words_per_state].to_vec();
    if !declarations.has_free_variable && Term::all(conditions.clone()).holds(&state) == Ok(true) {
        return Ok(Initial::One(state));
    }
    let all = Term::all(declarations.initial.drain(..).chain(conditions).collect());
    let span = span.unwrap_or(model.get("variables").unwrap_or(model).span());
    if let Some(blamed) = of_automaton.filter(|_| !globals.variables.is_empty()) {
        check_globals(globals, &all, &declarations.layout, span, blamed)?;
    }
    Ok(Initial::Where(all, span))
}

/// Refuses restrictions of automata that leave no state for some values that the model allows its global variables.
/// The specification says that they have no effect on those, and tools let them narrow the values.
fn check_globals(globals: Globals, all: &Term, layout: &Valuations, span: Span, blamed: Span) -> Checked<()> {
    let own = Valuations { variables: globals.variables, ..layout.clone() };
    let mut allowed = Search::new(Term::all(globals.conditions), span, &own);
    while let Some(values) = allowed.next()? {
        let is_so = own.variables.iter().map(|variable| Term::field_equals(variable.into(), variable.read(&values)));
        if Search::new(Term::all(is_so.chain([all.clone()]).collect()), span, layout).next()?.is_none() {
            let cause = format!("no initial state is left with {}", own.describe(&values));
            let mistake = blamed.error(format!("an automaton may restrict only its own variables, but {cause}"));
            return Err(mistake.suggest("restrict global variables in the `restrict-initial` of the model").into());
        }
    }
    Ok(())
}
