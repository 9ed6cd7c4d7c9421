//! Taking choices from a player: binding the agent to some actions, or the environment to other sets.
//!
//! But for [`Model::with_policy`], the models made here have no labels. They start in the `initial` state if one is
//! given, and else where the original does.

use std::sync::Arc;

use super::{ActionId, ChoiceId, Model, ModelBuilder, ModelError, SetId, StateId, StateNames};
use crate::uncertainty::{SetError, Shape, UncertaintySet};

type AddSet = fn(&mut ModelBuilder, &UncertaintySet, usize) -> Result<SetId, SetError>;

const AS_IT_IS: AddSet = |builder, set, successors| Ok(builder.adopt_set(set.clone(), successors));
const AS_ITS_MIDDLE: AddSet = |builder, set, successors| builder.add_set(Shape::Point { p: set.middle() }, successors);

impl Model {
    /// With the agent bound to the choice that `policy` gives for a state, where it gives one.
    pub(crate) fn following(
        &self,
        policy: impl Fn(StateId) -> Option<ChoiceId>,
        initial: Option<StateId>,
    ) -> Result<Model, ModelError> {
        self.rebuilt(&policy, AS_IT_IS, &mut |_| None, None, initial)
    }

    /// Like [`Self::following`], for a list of choices.
    pub(crate) fn bound_to(&self, policy: &[Option<ChoiceId>]) -> Result<Model, ModelError> {
        self.following(|state| policy[state], None)
    }

    /// Like [`Self::bound_to`], but for the user, whose queries and results need all that the model names.
    pub(crate) fn with_policy(&self, policy: &[Option<ChoiceId>]) -> Result<Model, ModelError> {
        let mut model = self.bound_to(policy)?;
        let (old, new) = (&self.structure, Arc::make_mut(&mut model.structure));
        (new.labels, new.is_chain) = (old.labels.clone(), old.is_chain);
        new.state_rewards = old.state_rewards.clone();
        // `go#2` would otherwise be called `go`, now that it is alone.
        for (state, choice) in self.states().filter_map(|state| Some((state, policy[state]?))) {
            let name = self.action_name(choice);
            if name != self.action_label(choice) {
                new.action_of[new.first_choice[state] as usize] = ActionId(new.action_names.len() as u32);
                new.action_names.push(name);
            }
        }
        Ok(model)
    }

    /// With only the first move bound: it starts in a new last state, a copy of that of `choice` with no other choice.
    pub(crate) fn opening_with(&self, choice: ChoiceId) -> Result<Model, ModelError> {
        self.spelt_out()?.rebuilt(
            &|_| None,
            AS_IT_IS,
            &mut |_| None,
            Some(choice),
            Some(StateId(self.state_count() as u32)),
        )
    }

    /// With each set replaced by its middle, which may have fewer successors.
    pub(crate) fn nominal(&self, initial: Option<StateId>) -> Result<Model, ModelError> {
        self.rebuilt(&|_| None, AS_ITS_MIDDLE, &mut |_| None, None, initial)
    }

    /// With the set that `shape` gives for a choice, where it gives one. Successors that can then get no mass drop out.
    pub(crate) fn with_shapes(&self, mut shape: impl FnMut(ChoiceId) -> Option<Shape>) -> Result<Model, ModelError> {
        self.rebuilt(&|_| None, AS_IT_IS, &mut shape, None, None)
    }

    fn rebuilt(
        &self,
        policy: &dyn Fn(StateId) -> Option<ChoiceId>,
        add_set: AddSet,
        shape: &mut dyn FnMut(ChoiceId) -> Option<Shape>,
        opening: Option<ChoiceId>,
        initial: Option<StateId>,
    ) -> Result<Model, ModelError> {
        let mut builder = ModelBuilder::new(self.rewards().iter().map(|rewards| rewards.name.clone()));
        if self.reaches_any_state() {
            builder.allow_any_state();
        }
        let (mut set_ids, mut rewards) = (vec![None; self.sets().len()], Vec::new());
        let copy = opening.map(|choice| (self.state_of(choice), opening));
        let rows = self.states().map(|state| (state, policy(state))).chain(copy);
        for (state, bound) in rows.clone() {
            for choice in self.choices(state).filter(|&choice| bound.is_none_or(|bound| bound == choice)) {
                let successors = self.successors(choice);
                let set = match (shape(choice), &mut set_ids[self.set_id(choice)]) {
                    (Some(shape), _) => builder.add_set(shape, successors.len()),
                    (None, Some(known)) => Ok(*known),
                    (None, new) => {
                        add_set(&mut builder, self.set(choice), successors.len()).map(|set| *new.insert(set))
                    }
                };
                let set = set.map_err(|error| ModelError(error.0))?;
                rewards.clear();
                rewards.extend(self.rewards().iter().map(|rewards| rewards.per_choice[choice]));
                let action = builder.add_action_name(self.action_label(choice));
                builder.add_choice(action, set, successors, &rewards);
                builder.copy_successor_rewards(self, choice);
                builder.copy_zeros(self, choice);
            }
            builder.end_state();
        }
        builder.remember_rewards(self);
        let names = match opening {
            None => self.state_names().clone(),
            Some(_) => StateNames::Listed(rows.map(|(state, _)| self.state_name(state)).collect()),
        };
        let model = match initial {
            Some(state) => builder.finish(vec![state], names)?,
            None => builder.finish(self.initial_states().to_vec(), names)?.drawn_like(self),
        };
        Ok(Model { horizon_discount: self.horizon_discount.clone(), unseen: self.unseen, ..model })
    }
}
