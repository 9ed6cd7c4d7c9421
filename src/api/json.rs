//! An answer as JSON. Maps over all states are written as they are made, not stored.

use serde::ser::{Serialize, SerializeMap, Serializer};
use serde_json::{Value, json};

use super::answer::{Answer, Moves, QValues, StateValue};
use crate::model::{ChoiceId, Model, StateId};
use crate::policy::{Action, Policy, Probability, Rule};
use crate::uncertainty::Bracket;

/// These keys, then those of an answer.
pub(crate) struct Prefixed<'a>(pub Vec<(&'static str, Value)>, pub Option<&'a Answer>);

impl Serialize for Prefixed<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut map = serializer.serialize_map(None)?;
        self.0.iter().try_for_each(|(key, value)| map.serialize_entry(key, value))?;
        self.1.iter().try_for_each(|answer| answer.entries(&mut map))?;
        map.end()
    }
}

impl Serialize for Answer {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        Prefixed(Vec::new(), Some(self)).serialize(serializer)
    }
}

/// Writes the key if there is a value.
fn optional<M: SerializeMap>(map: &mut M, key: &str, value: Option<impl Serialize>) -> Result<(), M::Error> {
    value.map_or(Ok(()), |value| map.serialize_entry(key, &value))
}

impl Answer {
    fn entries<M: SerializeMap>(&self, map: &mut M) -> Result<(), M::Error> {
        map.serialize_entry("status", self.status.name())?;
        optional(map, "reason", self.reason.as_ref())?;
        optional(map, "holds", self.is_truth.then_some(self.holds))?;
        optional(map, "lower", self.has_bounds.then_some(Real(self.lower)))?;
        optional(map, "upper", self.has_bounds.then_some(Real(self.upper)))?;
        optional(map, "exact", self.exact.as_ref())?;
        map.serialize_entry("states", &self.states)?;
        optional(map, "stopped_at_target", self.stopped_at_target)?;
        map.serialize_entry("iterations", &self.iterations)?;
        map.serialize_entry("seconds", &self.seconds)?;
        map.serialize_entry("warnings", &self.warnings)?;
        optional(map, "constants", (!self.constants.is_empty()).then_some(Pairs(|| self.constants.iter().cloned())))?;
        optional(map, "uncertainty", self.uncertainty.as_ref())?;
        optional(map, "findings", (!self.findings.is_empty()).then_some(&self.findings))?;
        optional(map, "guarantee", self.guarantee.as_ref())?;
        if let Some(model) = &self.model {
            let initial = if self.initial_states.len() > 1 { &self.initial_states[..] } else { &[] };
            for (key, values) in [("initial_states", initial), ("values", &self.values)] {
                let named = Pairs(|| values.iter().map(|value| (model.state_name(value.state), OfState(value))));
                optional(map, key, (!values.is_empty()).then_some(named))?;
            }
            let forced: Vec<String> = self.forced.iter().map(|&state| model.state_name(state)).collect();
            optional(map, "forced", (!forced.is_empty()).then_some(forced))?;
            let listed = if self.values.is_empty() { initial } else { &self.values };
            let exact =
                || listed.iter().filter_map(|it| it.exact.as_ref().map(|exact| (model.state_name(it.state), exact)));
            optional(map, "exact_values", exact().next().map(|_| Pairs(exact)))?;
        }
        optional(map, "estimate", self.estimate.map(Real))?;
        self.moves.iter().try_for_each(|moves| moves.agent_entries(map))?;
        optional(map, "policy_earns", self.policy_earns.map(Real))?;
        self.moves.iter().try_for_each(|moves| moves.further_entries(map))?;
        let Some(QValues { model, bounds }) = &self.q_values else { return Ok(()) };
        map.serialize_entry("q_values", &by_action(model, |choice| bounds[choice].map(both)))
    }
}

impl Moves {
    fn agent_entries<M: SerializeMap>(&self, map: &mut M) -> Result<(), M::Error> {
        optional(map, "policy_for", self.operator.as_ref())?;
        optional(map, "policy_has_memory", self.operator.as_ref().map(|_| self.has_memory))?;
        let first_move =
            |state| self.agent.action(state, self.steps.map(|steps| steps.max(1))).map(|it| named(&self.agent, it));
        map.serialize_entry("policy", &by_state(self.agent.model(), first_move))
    }

    fn further_entries<M: SerializeMap>(&self, map: &mut M) -> Result<(), M::Error> {
        let model = self.agent.model();
        let distribution = |choice: ChoiceId| {
            let entries = move || self.outcomes(choice).into_iter().map(|(state, p)| (model.state_name(state), p));
            (!self.environment[model.transitions(choice).start].is_nan()).then_some(Pairs(entries))
        };
        optional(map, "environment", (!self.environment.is_empty()).then(|| by_action(model, distribution)))?;
        let Some(steps) = self.steps else { return Ok(()) };
        let stretch = |rule: &Rule| {
            let (from, to) = rule.within(steps).into_inner();
            (from <= to).then(|| Stretch { from, to, action: named(&self.agent, &rule.action) })
        };
        let stretches = |state| self.agent.rules_of(state).iter().filter_map(stretch).collect::<Vec<_>>();
        map.serialize_entry("policy_by_steps_left", &by_state(model, stretches))
    }
}

#[derive(serde::Serialize)]
struct Stretch {
    from: u64,
    to: u64,
    action: Value,
}

/// An action's name, or for one that is drawn, the probability of each name. A fraction is a string.
fn named(policy: &Policy, action: &Action) -> Value {
    let name = |choice| policy.model().action_name(choice);
    let written = |p: Probability| if p.0.is_decimal() { json!(p.to_f64()) } else { json!(p.to_string()) };
    match action.sure() {
        Some(choice) => name(choice).into(),
        None => Value::Object(action.choices().map(|(choice, p)| (name(choice), written(p))).collect()),
    }
}

fn by_state<T: Serialize>(model: &Model, find: impl Fn(StateId) -> T + Copy) -> impl Serialize {
    Pairs(move || model.states().map(move |state| (model.state_name(state), find(state))))
}

fn by_action<T: Serialize>(model: &Model, find: impl Fn(ChoiceId) -> Option<T> + Copy) -> impl Serialize {
    by_state(model, move |state| {
        let named = move || model.action_names(state).into_iter().zip(model.choices(state));
        Pairs(move || named().filter_map(move |(name, choice)| Some((name, find(choice)?))))
    })
}

fn both(bounds: Bracket) -> [Real; 2] {
    [Real(bounds.lower), Real(bounds.upper)]
}

/// The two bounds of a state, or its truth value.
struct OfState<'a>(&'a StateValue);

impl Serialize for OfState<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self.0.bounds {
            Some(bounds) => both(bounds).serialize(serializer),
            None => self.0.holds.serialize(serializer),
        }
    }
}

/// Serialises as a number that reads back as the same double. JSON has none for infinity, which is `"inf"`.
pub struct Real(pub f64);

impl Serialize for Real {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        if self.0.is_finite() { serializer.serialize_f64(self.0 + 0.0) } else { serializer.collect_str(&self.0) }
    }
}

/// An object with the entries that a function yields.
struct Pairs<F>(F);

impl<F: Fn() -> I, I: IntoIterator<Item = (K, V)>, K: Serialize, V: Serialize> Serialize for Pairs<F> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.0())
    }
}
