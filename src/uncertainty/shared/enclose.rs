//! What a state's game is worth, from any mixture and any distributions.
//!
//! - Let `κ` be a price for each action and `φ` the least of `cost + κ · distance`. Under any split, a mixture `w` costs at
//!   least `Σ w·φ − max(w·κ) · budget`.
//! - Distributions whose distances add up to the budget cost at most their dearest, or their mixture. If they add up
//!   to more, a share of the way to them does not, since distances are convex.

use super::distance::Distance;
use super::saddle::{Action, Saddle};
use crate::uncertainty::Aim;
use crate::uncertainty::approx::Approx;
use crate::uncertainty::expectation::expectation;
use crate::uncertainty::rounding::add_down;

impl Saddle {
    /// What a player with this `aim` is sure of, by the moves that were found.
    pub fn promise(&mut self, aim: Aim) -> f64 {
        let is_environment = (aim == Aim::Max) == self.is_negated;
        let cost = match self.spare() < 0.0 {
            true => f64::INFINITY,
            false if is_environment => self.at_most(),
            false => self.at_least(),
        };
        if self.is_negated { 0.0 - cost } else { cost }
    }

    /// The exact weights add up to 1.
    fn weights(&self) -> Vec<Approx> {
        let total: Approx = self.mixture().map(Approx::written).sum();
        self.mixture().map(|weight| Approx::written(weight) / total).collect()
    }

    fn at_least(&self) -> f64 {
        let (weights, distance, mut dearest) = (self.weights(), self.budget.distance, 0.0f64);
        let (mut floors, mut leasts) = (vec![0.0; weights.len()], vec![0.0; weights.len()]);
        for (at, action) in self.actions.iter().enumerate().filter(|(_, action)| action.weight > 0.0) {
            leasts[at] = action.own.map_or(action.least, |own| own.lower);
            floors[at] = leasts[at];
            if action.own.is_none() {
                let (center, costs) = (&self.center[action.entries.clone()], &self.costs[action.entries.clone()]);
                let price = (self.price / action.weight).max(0.0);
                floors[at] = distance.penalised(center, costs, price, self.pivot(action, price));
                dearest = dearest.max((weights[at] * Approx::exact(price.min(f64::MAX))).upper());
            }
        }
        let refund = (Approx::exact(dearest) * self.budget.total()).upper();
        // With any budget at all, no action costs less than its cheapest successor. That also replaces a NaN.
        add_down(expectation(&weights, &floors).lower, -refund).max(expectation(&weights, &leasts).lower)
    }

    /// The cost at which a quadratic distance moves no mass, among the successors that have some.
    fn pivot(&self, action: &Action, price: f64) -> f64 {
        let distance @ (Distance::L2 | Distance::Chi2) = self.budget.distance else { return 0.0 };
        let (mut total_give, mut pull) = (0.0, 0.0);
        for at in action.entries.clone() {
            let is_kept = self.costs[at].is_finite() && (action.push.spent == 0.0 || self.member[at] > 0.0);
            let give = if is_kept { distance.give(self.center[at]) } else { 0.0 };
            total_give += give;
            pull += if is_kept { give * (self.costs[at] - action.least) } else { 2.0 * price * self.center[at] };
        }
        action.least + pull / total_give
    }

    fn at_most(&mut self) -> f64 {
        let (distance, mut exact) = (self.budget.distance, std::mem::take(&mut self.exact));
        let (mut spent, mut starts, mut ends) = (Approx::ZERO, Vec::new(), Vec::new());
        for action in &self.actions {
            let (center, costs) = (&self.center[action.entries.clone()], &self.costs[action.entries.clone()]);
            let start = action.own.map_or_else(
                || {
                    distance.nearest(center, costs, &mut exact);
                    expectation(&exact, costs).upper
                },
                |own| own.upper,
            );
            starts.push(start);
            ends.push(start);
            let member = &self.member[action.entries.clone()];
            let is_moved = action.push.spent > 0.0 && member.iter().all(|&p| p >= 0.0);
            let total = member.iter().take_while(|_| is_moved).map(|&p| Approx::exact(p)).sum::<Approx>();
            if action.own.is_none() && total.is_positive() {
                exact.iter_mut().zip(member).for_each(|(exact, &p)| *exact = Approx::exact(p) / total);
                spent = spent + distance.between(&exact, center);
                *ends.last_mut().expect("one was just pushed") = expectation(&exact, costs).upper;
            } else if action.toll > 0.0 {
                spent = spent + distance.nearest(center, costs, &mut exact);
            }
        }
        self.exact = exact;
        let (spare, wanted) = ((self.budget.total() - self.toll).lower(), (spent - self.toll).upper());
        if wanted > spare || wanted.is_nan() {
            let way = Approx::exact((spare.max(0.0) / wanted).next_down().max(0.0));
            for (end, &start) in ends.iter_mut().zip(&starts).filter(|(end, start)| **end != **start) {
                let between = (Approx::exact(start) + way * (Approx::exact(*end) - Approx::exact(start))).upper();
                *end = between.min(start.max(*end));
            }
        }
        match self.is_given {
            true => expectation(&self.weights(), &ends).upper,
            false => ends.into_iter().fold(f64::NEG_INFINITY, f64::max),
        }
    }
}
