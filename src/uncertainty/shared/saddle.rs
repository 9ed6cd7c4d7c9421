//! The game in one state: the agent mixes its actions, and the environment splits the budget among them.

use std::ops::Range;

use super::distance::Budget;
use super::push::{Push, Row};
use crate::uncertainty::approx::Approx;
use crate::uncertainty::expectation::{Span, expectation};
use crate::uncertainty::ranking::Ranked;
use crate::uncertainty::{Aim, Bracket, Scratch, UncertaintySet};

/// One such game at a time, and the buffers for all. Inside, the environment always minimises a cost.
#[derive(Clone, Debug, Default)]
pub(crate) struct Saddle {
    pub(super) budget: Budget,
    pub(super) actions: Vec<Action>,
    /// What a unit of the budget is worth to the environment against the mixture.
    pub(super) price: f64,
    /// What avoiding the barred successors takes of the budget.
    pub(super) toll: Approx,
    /// Whether the mixture is part of the question, and not the agent's answer to it.
    pub(super) is_given: bool,
    pub(super) is_negated: bool,
    /// For all the actions' successors in a row.
    pub(super) center: Vec<f64>,
    pub(super) costs: Vec<f64>,
    pub(super) member: Vec<f64>,
    pub(super) donors: Vec<Ranked>,
    pub(super) exact: Vec<Approx>,
    scratch: Scratch,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Action {
    pub entries: Range<usize>,
    /// The optimum of an action that takes no part in the split.
    pub own: Option<Bracket>,
    /// Of the finite costs.
    pub least: f64,
    pub spread: f64,
    /// The cost with no more of the budget than the barred successors take.
    pub start: f64,
    pub toll: f64,
    pub weight: f64,
    pub push: Push,
    pub ranked: usize,
}

impl Saddle {
    /// Starts on a state in which the environment has this aim.
    pub fn clear(&mut self, environment: Aim) {
        self.actions.clear();
        self.center.clear();
        self.costs.clear();
        (self.price, self.toll, self.is_negated) = (0.0, Approx::ZERO, environment == Aim::Max);
    }

    /// Adds an action whose successors are worth `values`. If it `shares` and its set is marked so, it takes part in
    /// the split. Infinite values must have one sign.
    pub fn add(&mut self, set: &UncertaintySet, values: impl Iterator<Item = f64>, shares: bool, weight: f64) {
        let (first, sign) = (self.costs.len(), if self.is_negated { -1.0 } else { 1.0 });
        self.costs.extend(values.map(|value| sign * value));
        let (end, costs) = (self.costs.len(), &self.costs[first..]);
        self.member.resize(self.member.len().max(end), 0.0);
        self.donors.resize(self.donors.len().max(end), (0.0, 0));
        let Span { least, most } = Span::of_row(costs);
        let mut action = Action { entries: first..end, least, spread: most - least, weight, ..Action::default() };
        match set.budget().filter(|_| shares && least.is_finite()) {
            Some((budget, center)) => {
                self.budget = budget;
                self.center.extend_from_slice(center);
                if most.is_finite() {
                    action.start = least + offset(center, costs, least);
                } else {
                    let toll = budget.distance.nearest(center, costs, &mut self.exact);
                    action.spread = Span::of(costs.iter().copied().filter(|cost| cost.is_finite())).most - least;
                    (action.start, action.toll) = (expectation(&self.exact, costs).upper, toll.value);
                    self.toll = self.toll + toll;
                }
            }
            None => {
                self.center.resize(end, 0.0);
                let own = set.pick(costs, Aim::Min, &mut self.scratch, &mut self.member[first..end]);
                (action.own, action.least, action.start, action.spread) = (Some(own), own.upper, own.upper, 0.0);
            }
        }
        self.actions.push(action);
    }

    /// The budget that is left once the barred successors are avoided. It is negative if they cannot all be.
    pub fn spare(&self) -> f64 {
        if self.toll.value == 0.0 {
            self.budget.total().value
        } else {
            (self.budget.total() - self.toll).snapped().value
        }
    }

    /// The probability of each action.
    pub fn mixture(&self) -> impl Iterator<Item = f64> {
        self.actions.iter().map(|action| action.weight)
    }

    /// The share of the budget that goes to each action.
    pub fn split(&self) -> impl Iterator<Item = f64> {
        let total = self.budget.total().value;
        self.actions.iter().map(move |action| if action.push.spent > 0.0 { action.push.spent / total } else { 0.0 })
    }

    /// The environment's distribution for an action.
    pub fn pick(&self, action: usize) -> &[f64] {
        let Action { entries, own, push, .. } = &self.actions[action];
        if own.is_none() && push.spent == 0.0 { &self.center[entries.clone()] } else { &self.member[entries.clone()] }
    }

    /// What an action is worth under that, but for rounding.
    pub fn worth(&self, action: usize) -> f64 {
        let Action { least, spread, start, push, .. } = self.actions[action];
        let cost = if push.strength > 0.0 { least + spread * push.cost } else { start };
        if self.is_negated { 0.0 - cost } else { cost }
    }

    pub(super) fn row(&mut self, action: usize) -> Row<'_> {
        let Action { entries, least, spread, ranked, .. } = &mut self.actions[action];
        Row {
            distance: self.budget.distance,
            center: &self.center[entries.clone()],
            costs: &self.costs[entries.clone()],
            least: *least,
            spread: *spread,
            member: &mut self.member[entries.clone()],
            donors: &mut self.donors[entries.clone()],
            ranked,
        }
    }
}

/// `Σ center·(costs − least)`, in four sums, so that a long row does not wait for each addition.
fn offset(center: &[f64], costs: &[f64], least: f64) -> f64 {
    let ((centers, center_rest), (fours, rest)) = (center.as_chunks::<4>(), costs.as_chunks::<4>());
    let mut sums = [0.0; 4];
    for (p, costs) in centers.iter().zip(fours) {
        (0..4).for_each(|lane| sums[lane] += p[lane] * (costs[lane] - least));
    }
    sums.iter().sum::<f64>() + center_rest.iter().zip(rest).map(|(p, cost)| p * (cost - least)).sum::<f64>()
}
