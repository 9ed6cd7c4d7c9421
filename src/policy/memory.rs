//! A policy with a memory is one without on the product of the model with that memory.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::rules::{Policy, Rule};
use crate::model::{ChoiceId, Model, StateId};
use crate::text::quoted;

/// What stands between a state and a memory in the name of a product's state.
pub(crate) const MEMORY_MARK: &str = " | ";
/// The memories with which nothing is left to play for: the formula holds, it has failed, or its steps are over.
pub(super) const ENDED_MEMORIES: [&str; 3] = ["met", "failed", "done"];

/// The memory of a product's state, unless the play has ended in it. The product must have its names.
fn memory_of(product: &Model, state: StateId, model: &Model, origin: StateId) -> Option<String> {
    let memory = product.state_name(state).split_off(model.state_name(origin).len() + MEMORY_MARK.len());
    (!ENDED_MEMORIES.contains(&&*memory)).then_some(memory)
}

/// The choice of state `to` that has the position which `choice` has in state `from`.
pub(crate) fn counterpart(choice: ChoiceId, from: (&Model, StateId), to: (&Model, StateId)) -> ChoiceId {
    let first = |(model, state): (&Model, StateId)| model.choices(state).next().map_or(0, |first| first.0);
    ChoiceId(choice.0 - first(from) + first(to))
}

impl Policy {
    /// The same on a product, which has for each of its states one of the model's among `origins`.
    pub(crate) fn on_product(&self, product: &Model, origins: &[StateId]) -> Policy {
        let (model, mut rules) = (self.model(), Vec::new());
        for (state, &origin) in product.states().zip(origins) {
            let Some(memory) = memory_of(product, state, model, origin) else { continue };
            let with = |memory| {
                let own = self.rules_of(origin);
                let rest = &own[own.partition_point(|rule| rule.memory.as_deref() < memory)..];
                &rest[..rest.partition_point(|rule| rule.memory.as_deref() == memory)]
            };
            for rule in Some(with(Some(&*memory))).filter(|own| !own.is_empty()).unwrap_or(with(None)) {
                let action = rule.action.renumbered(|it| counterpart(it, (model, origin), (product, state)));
                rules.push(Rule { state, memory: None, steps_left: rule.steps_left.clone(), action });
            }
        }
        Policy::new(product, rules)
    }

    /// The other way: from a policy on a product to one with a memory on `model`.
    pub(crate) fn off_product(&self, model: &Model, origins: &[StateId]) -> Policy {
        let (product, mut shared) = (self.model(), FxHashMap::<String, Arc<str>>::default());
        let remembering = self.rules().iter().filter_map(|rule| {
            let state = origins[rule.state];
            let memory =
                shared.entry(memory_of(product, rule.state, model, state)?).or_insert_with_key(|it| (**it).into());
            let action = rule.action.renumbered(|it| counterpart(it, (product, rule.state), (model, state)));
            Some(Rule { state, memory: Some(memory.clone()), steps_left: rule.steps_left.clone(), action })
        });
        let mut rules: Vec<Rule> = remembering.collect();
        // A file with no rows would look as if it were cut off. Reading passes this one over.
        if let (true, Some(choice)) = (rules.is_empty(), model.choices(origins[0]).next()) {
            rules.push(Rule { memory: Some("done".into()), ..Rule::always(origins[0], choice) });
        }
        Policy::new(model, rules)
    }

    /// The memories that it names, and no state of the product has.
    pub(crate) fn memories_not_in(&self, product: &Model, origins: &[StateId]) -> Vec<&str> {
        let mut known: FxHashSet<String> = self.memories_in(product, origins).collect();
        let named = self.rules().iter().filter_map(|rule| rule.memory.as_deref());
        named.filter(|&memory| !known.contains(memory) && known.insert(memory.into())).collect()
    }

    /// Says that one of its memories is none of the query whose product this is.
    pub(crate) fn misfit(&self, memory: &str, product: &Model, origins: &[StateId]) -> String {
        let own = self.memories_in(product, origins).next();
        let own =
            own.map_or("this query has none".into(), |own| format!("this query has others, such as {}", quoted(&own)));
        format!("the policy has the memory {}, but {own}: ask the query that it was made for", quoted(memory))
    }

    /// The states in which the agent has a choice and no rule, and that a play can come to.
    pub(crate) fn gaps(&self) -> Vec<StateId> {
        let model = self.model();
        let (mut reached, mut is_reached, mut next) = (model.initial_states().to_vec(), model.initial_marks(), 0);
        while let Some(&state) = reached.get(next) {
            let rules = self.rules_of(state);
            let is_made = |&choice: &ChoiceId| {
                rules.is_empty() || rules.iter().flat_map(|it| it.action.choices()).any(|it| it.0 == choice)
            };
            let successors = model.choices(state).filter(is_made).flat_map(|choice| model.successors(choice));
            reached.extend(successors.filter(|&&to| !std::mem::replace(&mut is_reached[to], true)));
            next += 1;
        }
        reached.retain(|&state| self.rules_of(state).is_empty() && model.choices(state).len() > 1);
        reached
    }

    fn memories_in(&self, product: &Model, origins: &[StateId]) -> impl Iterator<Item = String> {
        product.states().zip(origins).filter_map(|(state, &origin)| memory_of(product, state, self.model(), origin))
    }
}
