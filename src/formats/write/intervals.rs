//! Every set of a model as intervals, for the formats that hold nothing else.

use super::WriteError;
use crate::formats::listing::named_action;
use crate::model::{ChoiceId, Model};
use crate::uncertainty::{Shape, UncertaintySet};

type Bounds = (Vec<f64>, Vec<f64>);

pub(super) struct Intervals {
    /// For each set that a choice uses.
    by_set: Vec<Option<Bounds>>,
    /// Whether some interval is more than a point.
    pub are_proper: bool,
}

impl Intervals {
    /// `format` is named in the refusal of another kind of set.
    pub fn of(model: &Model, format: &str) -> Result<Intervals, WriteError> {
        let mut by_set = vec![None; model.sets().len()];
        for choice in model.all_choices() {
            if let slot @ None = &mut by_set[model.set_id(choice)] {
                *slot = Some(bounds(model.set(choice)).ok_or_else(|| no_interval(model, choice, format))?);
            }
        }
        let are_proper = by_set.iter().flatten().any(|(lower, upper)| lower != upper);
        Ok(Intervals { by_set, are_proper })
    }

    /// The lower and the upper bounds of the choice's successors.
    pub fn bounds(&self, model: &Model, choice: ChoiceId) -> &Bounds {
        self.by_set[model.set_id(choice)].as_ref().expect("each used set has bounds")
    }
}

/// A choice whose set is no exact distribution, but would be read back as one.
pub(super) fn seemingly_exact(model: &Model) -> Option<ChoiceId> {
    let seems_exact = |set: &UncertaintySet| {
        !matches!(set.shape(), Shape::Point { .. })
            && bounds(set).is_some_and(|(low, high)| low.len() > 1 && low == high)
    };
    let by_set: Vec<bool> = model.sets().iter().map(seems_exact).collect();
    model.all_choices().find(|&choice| by_set[model.set_id(choice)])
}

fn bounds(set: &UncertaintySet) -> Option<Bounds> {
    match set.shape() {
        Shape::Point { p } => Some((p.clone(), p.clone())),
        Shape::Interval { lower, upper } => Some((lower.clone(), upper.clone())),
        _ => set.as_interval(),
    }
}

fn no_interval(model: &Model, choice: ChoiceId, format: &str) -> WriteError {
    let action = named_action(model, choice);
    let set = if model.set(choice).caps().is_some() { "a budgeted set" } else { "another kind of set" };
    WriteError(format!("{format} holds only exact probabilities and intervals, and {action} has {set}"))
}
