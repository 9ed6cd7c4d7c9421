//! The nominal values that a table gives beside its intervals.

use crate::model::{ChoiceId, Model};
use crate::uncertainty::SUM_TOLERANCE;

#[derive(Debug)]
pub(crate) struct Nominals {
    model: Model,
    /// For each transition of the model; NaN where it has none.
    values: Vec<f64>,
}

impl Nominals {
    pub(super) fn new(model: &Model, values: Vec<f64>) -> Nominals {
        Nominals { model: model.clone(), values }
    }

    /// Those of a choice's successors, if they are a distribution. `model` is the table's, or has fewer choices.
    pub fn of(&self, model: &Model, choice: ChoiceId) -> Option<&[f64]> {
        let (state, action) = (model.state_of(choice), model.action_label(choice));
        let own = self.model.choices(state).find(|&own| self.model.action_label(own) == action)?;
        Some(&self.values[self.model.transitions(own)])
            .filter(|all| (all.iter().sum::<f64>() - 1.0).abs() <= SUM_TOLERANCE)
    }
}
