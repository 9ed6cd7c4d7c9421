//! Making a model on other states out of a model's choices.

use std::sync::Arc;

use super::{ActionId, ChoiceId, Model, ModelBuilder, SetId, StateId, StateNames};
use crate::uncertainty::Literal;

/// A builder that can take over the choices of a model, with at most one of its reward structures.
pub(crate) struct Copier<'a> {
    pub builder: ModelBuilder,
    model: &'a Model,
    structure: Option<usize>,
    sets: Vec<Option<SetId>>,
    actions: Vec<Option<ActionId>>,
}

impl<'a> Copier<'a> {
    pub fn new(model: &'a Model, structure: Option<usize>) -> Copier<'a> {
        let builder = ModelBuilder::new(structure.map(|it| model.rewards()[it].name.clone()));
        let (sets, actions) = (vec![None; model.sets().len()], vec![None; model.structure.action_names.len()]);
        Copier { builder, model, structure, sets, actions }
    }

    /// Gives the current state this choice, with other successors. Each reward passes through `earn`.
    pub fn add(&mut self, choice: ChoiceId, successors: &[StateId], earn: impl Fn(Literal) -> Literal) {
        let Copier { builder, model, structure, sets, actions } = self;
        let adopt = || builder.adopt_set(model.set(choice).clone(), successors.len());
        let set = *sets[model.set_id(choice)].get_or_insert_with(adopt);
        let action = *actions[model.structure.action_of[choice]]
            .get_or_insert_with(|| builder.add_action_name(model.action_label(choice)));
        let reward = structure.map(|it| earn(model.written_reward(it, choice, None)));
        builder.add_written_choice(action, set, successors, reward.as_slice());
        if let Some(structure) = structure.filter(|&it| model.unaveraged_rewards(it, choice).is_some()) {
            let each = (0..successors.len()).map(|at| earn(model.written_reward(structure, choice, Some(at))));
            builder.set_written_successor_rewards(0, each.collect());
        }
    }
}

impl Model {
    /// The same, with one of these names for each state.
    pub(crate) fn renamed(mut self, names: Vec<String>) -> Model {
        Arc::make_mut(&mut self.structure).names = StateNames::Listed(names);
        self
    }
}
