//! Telling whether more bits would bring two candidates nearer.

use crate::solver::goal::Goal;
use crate::solver::numbers::FixedPoint;
use crate::solver::side::Side;
use crate::solver::sound::Component;

/// For each inner state, the distance between a lower and an upper candidate, and how much of it is charged for
/// rounding. The rest is due to the termination probability.
#[derive(Clone, Debug)]
pub struct ErrorBudget {
    spans: Vec<f64>,
    charges: Vec<f64>,
}

impl ErrorBudget {
    pub fn new(component: &Component) -> ErrorBudget {
        ErrorBudget { spans: vec![0.0; component.part().inner], charges: vec![0.0; component.part().inner] }
    }

    pub fn enter(&mut self, side: Side, candidate: &FixedPoint, charges: &[f64]) {
        for (state, charge) in charges.iter().enumerate() {
            self.spans[state] += side.outward(0.0, candidate.rounded(state, side).to_double(side));
            self.charges[state] += charge;
        }
    }

    /// A candidate that is no bound says nothing of the gaps.
    pub fn void(&mut self) {
        self.spans.fill(f64::INFINITY);
    }

    /// Whether every gap that is too wide comes from rounding, or from the components after this one.
    pub fn explains(&self, component: &Component, goal: &Goal) -> bool {
        let (part, bounds) = (component.part(), component.bounds());
        let outer = || part.outer_states().map(|state| bounds.of(state));
        let outer_width = outer().map(|bounds| bounds.width()).fold(0.0, f64::max);
        let outer_gap = outer().map(|bounds| goal.share.gap(bounds)).fold(0.0, f64::max);
        part.inner_states().filter(|&state| !goal.is_met_at(component, state)).all(|state| {
            let size = bounds.lower[state].abs();
            let inherited = if goal.share.relative { outer_width.min(outer_gap * size) } else { outer_width };
            let last_digits = 4.0 * (f64::EPSILON * size + f64::MIN_POSITIVE);
            size == f64::MAX
                || bounds.of(state).width() <= last_digits
                || self.spans[state] <= inherited + 4.0 * self.charges[state] + last_digits
        })
    }
}
