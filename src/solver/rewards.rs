//! One reward for each choice of a problem.

use std::ops::Deref;

use crate::model::Model;

/// They are the model's own until they are changed, since a copy would be a tenth of a large run's memory.
#[derive(Clone, Debug)]
pub enum ChoiceRewards {
    Own(Vec<f64>),
    /// Those of the structure at this position.
    Of(Model, usize),
}

impl ChoiceRewards {
    pub fn to_mut(&mut self) -> &mut Vec<f64> {
        match self {
            ChoiceRewards::Own(own) => own,
            shared => {
                *shared = ChoiceRewards::Own(shared.to_vec());
                shared.to_mut()
            }
        }
    }
}

impl Deref for ChoiceRewards {
    type Target = [f64];

    #[inline(always)]
    fn deref(&self) -> &[f64] {
        match self {
            ChoiceRewards::Own(own) => own,
            ChoiceRewards::Of(model, structure) => &model.rewards()[*structure].per_choice,
        }
    }
}

impl From<Vec<f64>> for ChoiceRewards {
    fn from(own: Vec<f64>) -> ChoiceRewards {
        ChoiceRewards::Own(own)
    }
}
