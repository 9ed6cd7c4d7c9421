//! How close a component's bounds must come.

use super::sound::{Component, Core};
use crate::model::StateId;
use crate::query::Precision;
use crate::uncertainty::Bracket;

/// Where gains and losses cancel, a relative precision is taken of this share of the rewards' range.
const CANCELLING_SHARE: f64 = 1e-6;

#[derive(Clone, Copy, Debug)]
pub struct Goal {
    /// The component's own share of the precision.
    pub share: Precision,
    /// The gap that comes from the components after it, in the same unit.
    pub inherited: f64,
}

impl Goal {
    /// For a component that may widen the gaps by `share` of the `precision`.
    pub fn new(component: &Component, precision: Precision, share: f64) -> Goal {
        let mut goal = Goal { share: Precision { epsilon: precision.epsilon * share, ..precision }, inherited: 0.0 };
        goal.inherited = goal.largest_gap(component, component.part().outer_states()).min(precision.epsilon / 2.0);
        goal
    }

    fn largest_gap(&self, component: &Component, states: impl Iterator<Item = StateId>) -> f64 {
        states.map(|state| self.share.gap(component.bounds().of(state))).fold(0.0, f64::max)
    }

    /// The largest gap that is the component's own doing.
    pub fn own_gap(&self, component: &Component) -> f64 {
        self.largest_gap(component, component.part().inner_states()) - self.inherited
    }

    pub fn is_met_by(&self, component: &Component) -> bool {
        component.part().inner_states().all(|state| self.is_met_at(component, state))
    }

    pub fn is_met_at(&self, component: &Component, state: StateId) -> bool {
        self.share.gap(component.bounds().of(state)) <= self.inherited + self.share.epsilon
    }
}

/// Whether all that must be precise is. While there is work left, that includes each state of an initial distribution.
pub fn is_precise(core: &Core, precision: Precision) -> bool {
    let is_met = |bounds| precision.is_met_by(bounds);
    core.problem().model.initial_states().iter().all(|&state| is_met(core.bounds().of(state)))
        && holds_where_required(core, precision, is_met)
}

/// Also accepts bounds close around a 0 that is a sum of gains and losses. No rounded sum can show that to be exact.
pub fn is_precise_or_cancels(core: &Core, precision: Precision) -> bool {
    let around_zero = precision_where_values_cancel(core, precision);
    holds_where_required(core, precision, |bounds| {
        let may_be_zero = bounds.lower <= 0.0 && bounds.upper >= 0.0;
        precision.is_met_by(bounds) || may_be_zero && around_zero.is_some_and(|absolute| absolute.is_met_by(bounds))
    })
}

/// Whether the value is known to lie beyond the range of doubles, and no other bounds that are wanted can still close.
pub fn overflows(core: &Core, precision: Precision) -> bool {
    let is_beyond = |bounds: Bracket| bounds.lower == f64::MAX;
    core.problem().model.initial_states().iter().any(|&state| is_beyond(core.bounds().of(state)))
        && holds_where_required(core, precision, |bounds| is_beyond(bounds) || precision.is_met_by(bounds))
}

fn holds_where_required(core: &Core, precision: Precision, holds: impl Fn(Bracket) -> bool) -> bool {
    let (problem, of) = (core.problem(), |state| core.bounds().of(state));
    let initially = match problem.model.initial_distribution() {
        Some(_) => holds(problem.model.initially(of)),
        None => problem.model.initial_states().iter().all(|&state| holds(of(state))),
    };
    initially && (!precision.all_states || problem.own_states().all(|state| holds(of(state))))
}

/// The precision that each state needs, so that the expected value under an initial distribution has `precision`. That
/// sum is rounded, and its terms can cancel.
pub fn precision_of_terms(core: &Core, precision: Precision) -> Precision {
    let (model, of) = (&core.problem().model, |state| core.bounds().of(state));
    if model.initial_distribution().is_none() {
        return precision;
    }
    let (sum, size) = (model.initially(of), |it: Bracket| it.lower.abs().max(it.upper.abs()));
    let least = if sum.lower > 0.0 { sum.lower } else { (-sum.upper).max(0.0) };
    let share = least / model.starts().map(|(state, probability)| probability * size(of(state))).sum::<f64>();
    let share = if precision.relative && share < 1.0 { share.max(f64::EPSILON) } else { 1.0 };
    Precision { epsilon: precision.epsilon * share / 2.0, ..precision }
}

/// With rewards of both signs values can cancel, and a relative precision is not passed on from one component to the
/// next. Returns the absolute one to aim for instead, if that is so.
pub fn precision_where_values_cancel(core: &Core, precision: Precision) -> Option<Precision> {
    let rewards = precision.relative.then(|| core.problem().reward_range())?;
    let epsilon = precision.epsilon * CANCELLING_SHARE * (rewards.upper.max(0.0) - rewards.lower);
    let can_cancel = core.problem().has_losses || rewards.lower < 0.0 && rewards.upper > 0.0;
    can_cancel.then_some(Precision { epsilon, relative: false, ..precision })
}
