//! A run on the product of a model with an automaton, as the page shows it.

use rustc_hash::FxHashMap;

use crate::logic::evaluation::{Chart, Lowered};
use crate::model::{ChoiceId, Model, StateId};
use crate::policy::MEMORY_MARK;
use crate::query::Objective;

#[derive(Clone, Copy)]
pub(super) struct Product<'a> {
    /// Without the memory.
    pub model: &'a Model,
    pub origins: &'a [StateId],
    pub chart: &'a Chart,
    pub run: &'a Lowered,
}

impl<'a> Product<'a> {
    pub fn of(model: &'a Model, run: &'a Lowered) -> Option<Product<'a>> {
        Some(Product { model, origins: run.origins.as_deref()?, chart: run.chart.as_deref()?, run })
    }

    pub fn node(&self, state: StateId) -> u32 {
        self.chart.places[state].0
    }

    /// A game's memories have long names, which differ only at their ends. So in a model with the product's states,
    /// they are called as in the picture of the automaton, if there is one. Only the priority makes them `unique`.
    pub fn with_short_names(&self, model: Model, unique: bool) -> Model {
        if self.run.worths.is_none() || self.chart.nodes.is_empty() {
            return model;
        }
        let mut counts = FxHashMap::<_, u32>::default();
        model.states().for_each(|state| *counts.entry((self.origins[state], self.node(state))).or_default() += 1);
        let name = |state: StateId| {
            let (origin, (node, priority)) = (self.origins[state], self.chart.places[state]);
            let more =
                if unique && counts[&(origin, node)] > 1 { format!(", priority {priority}") } else { String::new() };
            format!("{}{MEMORY_MARK}{}{more}", self.model.state_name(origin), self.chart.name(node))
        };
        let names = model.states().map(name).collect();
        model.renamed(names)
    }

    /// Whether the values of a game's stand-in need the agent to keep to its strategy. They do not if that is only
    /// fixed where the stand-in has ended.
    pub fn is_bound(&self) -> bool {
        let play = &self.run.play;
        let goes_on = |&state: &StateId| play.query.objective.ends_at(state).is_none();
        play.model.states().filter(goes_on).any(|state| !play.given_rules(state).is_empty())
    }

    /// Where the stand-in has ended, the agent's move in the game. With it, a probability for each transition.
    pub fn winning_move(&self, state: StateId, shown: &Model) -> Option<(ChoiceId, &'a [f64])> {
        let (play, worths) = (&self.run.play, self.run.worths.as_ref()?);
        let has_ended = play.query.objective.ends_at(state).is_some() && self.chart.outcome(self.node(state)).is_none();
        let choice = play.given_rules(state).first()?.action.sure()?;
        (has_ended && shown.choice_count() == play.model.choice_count()).then_some((choice, &worths.answers))
    }

    /// Whether a task that never ends is kept with probability 1 from a state, whose run has this lower bound.
    pub fn is_kept(&self, state: StateId, lower: f64) -> bool {
        match &self.run.worths {
            Some(worths) => worths.values[state].lower >= 1.0,
            None => matches!(self.run.play.query.objective, Objective::Safety { .. }) && lower >= 1.0,
        }
    }

    /// For each of the model's states, the one that it is with this memory. Where it cannot have that, the one that a
    /// play with it enters, if any.
    pub fn layer(&self, node: u32) -> Vec<Option<StateId>> {
        let (product, mut layer) = (&self.run.play.model, vec![None; self.model.state_count()]);
        let own = || product.states().filter(|&state| self.node(state) == node);
        for state in own().chain(own().flat_map(|state| product.all_successors(state).iter().copied())) {
            layer[self.origins[state]].get_or_insert(state);
        }
        layer
    }

    /// The layer that has this state, filled up with states of any memory. `None` if the model cannot be drawn in place of
    /// the product: a state is never reached, or the run has other actions or rewards.
    pub fn whole_layer(&self, state: StateId) -> Option<Vec<StateId>> {
        if self.is_bound() || self.run.play.query.objective.reward_structure().is_some() {
            return None;
        }
        let mut layer = self.layer(self.node(state));
        layer[self.origins[state]] = Some(state);
        for (other, &origin) in self.run.play.model.states().zip(self.origins) {
            layer[origin].get_or_insert(other);
        }
        layer.into_iter().collect()
    }
}
