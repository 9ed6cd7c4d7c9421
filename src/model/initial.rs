//! Where plays start: in any of the initial states, or in one that is drawn from them.

use std::sync::Arc;

use super::{Model, ModelError, StateId, Structure, marks};
use crate::text::quoted;
use crate::uncertainty::{Aim, Bracket, Literal, Origin, Scratch, Shape, UncertaintySet};

impl Model {
    /// Never empty.
    pub fn initial_states(&self) -> &[StateId] {
        &self.structure.initial
    }

    /// For each state, whether it is an initial one.
    pub(crate) fn initial_marks(&self) -> Vec<bool> {
        marks(self.state_count(), self.initial_states().iter().copied())
    }

    /// The probability of each of the [initial states](Self::initial_states), if plays start in one that is drawn. A
    /// query then has one value, the expected one.
    pub fn initial_distribution(&self) -> Option<&[f64]> {
        match self.initial_set()?.shape() {
            Shape::Point { p } => Some(p),
            _ => unreachable!("a set keeps the shape that it was made from"),
        }
    }

    /// The set that holds only that distribution, with its numbers as they were written.
    pub(crate) fn initial_set(&self) -> Option<&UncertaintySet> {
        self.structure.initial_set.as_deref()
    }

    /// The model whose plays start in a state that is drawn with these probabilities. Like those of an action, they
    /// must add up to nearly 1. States of probability 0 are left out, and if one state remains it is the initial one.
    pub fn with_initial_distribution(self, probabilities: &[(StateId, f64)]) -> Result<Model, ModelError> {
        self.with_written_distribution(probabilities.iter().map(|&(state, p)| (state, p.into())).collect())
    }

    pub(crate) fn with_written_distribution(mut self, entries: Vec<(StateId, Literal)>) -> Result<Model, ModelError> {
        let refusal = |cause: String| ModelError(format!("in the initial distribution, {cause}"));
        let mut is_listed = vec![false; self.state_count()];
        for (state, p) in &entries {
            let cause = match is_listed.get_mut(state.index()).map(|it| std::mem::replace(it, true)) {
                None => return Err(refusal(format!("state {} is none of the model's {}", state.0, is_listed.len()))),
                Some(true) => "is listed twice".into(),
                _ if p.double.is_finite() && p.double >= -2.0 * f64::EPSILON => continue,
                _ => format!("has the probability {}", p.double),
            };
            return Err(refusal(format!("the state {} {cause}", quoted(&self.state_name(*state)))));
        }
        if entries.is_empty() {
            return Err(refusal("no state is listed".into()));
        }
        let (states, p): (Vec<_>, Vec<_>) = entries.into_iter().unzip();
        let written = Shape::Point { p };
        let (set, kept) = UncertaintySet::new(written.doubles(false), states.len()).map_err(|it| refusal(it.0))?;
        let (before, structure) = (self.initial_marks(), Arc::make_mut(&mut self.structure));
        structure.initial = kept.iter().map(|&position| states[position]).collect();
        structure.initial_set = (kept.len() > 1).then(|| set.with_origin(Origin::of(&written, &kept, false)).into());
        // Some formats have a label for the initial states.
        for label in structure.labels.iter_mut().filter(|label| label.name == "init" && label.holds == before) {
            label.holds = marks(before.len(), structure.initial.iter().copied());
        }
        Ok(self)
    }

    /// With the initial distribution of `other`, whose initial states stand for these, in their order.
    pub(crate) fn drawn_like(mut self, other: &Model) -> Model {
        if let Some(set) = &other.structure.initial_set {
            let Structure { initial, initial_set, .. } = Arc::make_mut(&mut self.structure);
            assert_eq!(initial.len(), set.successor_count());
            *initial_set = Some(Arc::clone(set));
        }
        self
    }

    /// The states that a single play can start in, with their probabilities. With no distribution, the first initial one.
    pub(crate) fn starts(&self) -> impl Iterator<Item = (StateId, f64)> + Clone {
        self.initial_states().iter().copied().zip(self.initial_distribution().unwrap_or(&[1.0]).iter().copied())
    }

    /// From bounds on each initial state's value to bounds on the expected one, or with no distribution on all of them.
    pub fn initially(&self, bounds: impl Fn(StateId) -> Bracket) -> Bracket {
        let each = self.initial_states().iter().map(|&state| bounds(state));
        let Some(set) = self.initial_set() else {
            let hull = |a: Bracket, b: Bracket| Bracket { lower: a.lower.min(b.lower), upper: a.upper.max(b.upper) };
            return each.reduce(hull).expect("a model has an initial state");
        };
        // Where infinities of both signs meet, the outer one is the only true bound.
        let expected = |values: &[f64], outer: f64| match values.contains(&outer) {
            true => Bracket::exactly(outer),
            false => set.optimise(values, Aim::Min, &mut Scratch::default()),
        };
        let (lower, upper): (Vec<f64>, Vec<f64>) = each.map(|it| (it.lower, it.upper)).unzip();
        Bracket { lower: expected(&lower, f64::NEG_INFINITY).lower, upper: expected(&upper, f64::INFINITY).upper }
    }
}
