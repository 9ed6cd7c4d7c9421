//! Permitted changes that are made to a built model, each by one number, so that a search can try them.

use super::words::show;
use crate::model::{ChoiceId, Model, ModelBuilder};
use crate::text::quoted;
use crate::uncertainty::Shape;

/// What the number stands for.
#[derive(Clone, Debug)]
pub(super) enum Knob {
    Reward,
    Radius,
    /// The chance of the successor with this name. The others share the rest equally.
    Chance(String),
    /// How much of the mass is free. The successors share the rest equally.
    Freedom,
}

#[derive(Clone, Debug)]
pub(super) struct Variation {
    pub state: String,
    pub action: String,
    pub knob: Knob,
}

impl Variation {
    pub fn describe(&self, value: f64) -> String {
        let place = format!("{} in {}", quoted(&self.action), quoted(&self.state));
        match &self.knob {
            Knob::Reward => format!("the reward of {place} is {value}"),
            Knob::Radius => format!("the radius of {place} is {value}"),
            Knob::Chance(to) => format!("{place} leads to {} with {value}, and else evenly to the rest", quoted(to)),
            Knob::Freedom => format!("{place} spreads {} evenly, and leaves the rest open", show(1.0 - value)),
        }
    }

    fn reshape(&self, model: &Model, choice: ChoiceId, value: f64, shape: &mut Shape) {
        let successors = model.successors(choice);
        let count = successors.len();
        match &self.knob {
            Knob::Reward => {}
            Knob::Radius => radius_mut(shape).into_iter().for_each(|radius| *radius = value),
            Knob::Chance(name) => {
                let chance =
                    |&to| if model.state_name(to) == *name { value } else { (1.0 - value) / (count - 1) as f64 };
                *shape = Shape::Point { p: successors.iter().map(chance).collect() };
            }
            Knob::Freedom => {
                let least = (1.0 - value) / count as f64;
                *shape = Shape::Interval { lower: vec![least; count], upper: vec![(least + value).min(1.0); count] };
            }
        }
    }
}

pub(super) fn radius_mut(shape: &mut Shape) -> Option<&mut f64> {
    match shape {
        Shape::Ball { radius, .. }
        | Shape::Contamination { radius, .. }
        | Shape::Kl { radius, .. }
        | Shape::Chi2 { radius, .. }
        | Shape::Wasserstein { radius, .. } => Some(radius),
        _ => None,
    }
}

/// A copy without labels. `None` if the changes leave no valid model.
pub(super) fn varied(model: &Model, variations: &[(Variation, f64)]) -> Option<Model> {
    let mut builder = ModelBuilder::new(model.rewards().iter().map(|rewards| rewards.name.clone()));
    let find = |it: &Variation| {
        model.choices(model.find_state(&it.state)?).find(|&choice| model.action_name(choice) == it.action)
    };
    let places: Vec<ChoiceId> = variations.iter().map(|(it, _)| find(it)).collect::<Option<_>>()?;
    for state in model.states() {
        for choice in model.choices(state) {
            let (mut shape, mut reward) = (model.set(choice).shape().clone(), None);
            for ((variation, value), _) in variations.iter().zip(&places).filter(|(_, place)| **place == choice) {
                variation.reshape(model, choice, *value, &mut shape);
                reward = reward.or(matches!(variation.knob, Knob::Reward).then_some(*value));
            }
            let successors = model.successors(choice);
            let set = builder.add_set(shape, successors.len()).ok()?;
            let action = builder.add_action_name(model.action_label(choice));
            let rewards: Vec<_> = model.rewards().iter().map(|it| reward.unwrap_or(it.per_choice[choice])).collect();
            builder.add_choice(action, set, successors, &rewards);
            for structure in (0..rewards.len()).filter(|_| reward.is_none()) {
                if let Some(each) = model.successor_rewards(structure, choice) {
                    builder.set_successor_rewards(structure, each);
                }
            }
        }
        builder.end_state();
    }
    builder.finish(model.initial_states().to_vec(), model.state_names().clone()).ok()
}
