//! Moving the centre's mass at a price, within a budget: the Wasserstein ball, and the weighted L1 ball, in which a
//! move from i to j has the price `wᵢ + wⱼ` (Ho, Petrik, Wiesemann, ICML 2018).
//!
//! A plan sends each successor's mass to one destination. At an exchange rate between price and cost, each picks
//! its own best destination; the optimum mixes the two plans at the rate where the budget starts to suffice.

use super::Bracket;
use super::approx::{Approx, EPS, WRITTEN};
use super::expectation::{Span, expectation};
use super::scratch::Workspace;

#[derive(Clone, Debug)]
enum Prices {
    /// Row by row, with a zero diagonal.
    Matrix(Vec<f64>),
    Weights(Vec<f64>),
}

#[derive(Clone, Debug)]
pub(super) struct Transport {
    center: Vec<f64>,
    budget: Approx,
    prices: Prices,
}

impl Transport {
    pub fn wasserstein(center: &[f64], radius: f64, cost: &[Vec<f64>]) -> Transport {
        Transport { center: center.to_vec(), budget: Approx::written(radius), prices: Prices::Matrix(cost.concat()) }
    }

    pub fn weighted_l1(center: &[f64], radius: f64, weights: &[f64]) -> Transport {
        Transport {
            center: center.to_vec(),
            budget: Approx::written(radius),
            prices: Prices::Weights(weights.to_vec()),
        }
    }

    #[inline]
    fn price(&self, from: usize, to: usize) -> f64 {
        match &self.prices {
            Prices::Matrix(matrix) => matrix[from * self.center.len() + to],
            Prices::Weights(_) if from == to => 0.0,
            Prices::Weights(weights) => weights[from] + weights[to],
        }
    }

    /// The successors that have mass to move, with that mass.
    fn sources(&self) -> impl Iterator<Item = (usize, f64)> {
        self.center.iter().copied().enumerate().filter(|&(_, mass)| mass > 0.0)
    }

    /// What is left of the budget when each source pays this price.
    fn spare(&self, price_for: impl Fn(usize) -> f64) -> Approx {
        let paid = self.sources().map(|(from, mass)| -(Approx::written(mass) * Approx::written(price_for(from))));
        paid.chain([self.budget]).sum::<Approx>().snapped()
    }

    fn spare_after(&self, plan: &[u32]) -> Approx {
        self.spare(|from| self.price(from, plan[from] as usize))
    }

    fn cheapest_way_in(&self, from: usize, inside: &[bool]) -> f64 {
        let prices = (0..inside.len()).filter(|&to| inside[to]).map(|to| self.price(from, to));
        if inside[from] { 0.0 } else { prices.fold(f64::INFINITY, f64::min) }
    }

    pub fn can_stay(&self, inside: &[bool]) -> bool {
        self.spare(|from| self.cheapest_way_in(from, inside)).value >= 0.0
    }

    pub fn mark_reachable(&self, inside: &[bool], reached: &mut [bool]) {
        if self.spare(|from| self.cheapest_way_in(from, inside)).value > 0.0 {
            return reached.copy_from_slice(inside);
        }
        reached.fill(false);
        for (from, _) in self.sources() {
            let cheapest = self.cheapest_way_in(from, inside);
            (0..inside.len()).for_each(|to| reached[to] |= inside[to] && self.price(from, to) == cheapest);
        }
    }

    /// The plan with the least `cost + rate·price`. Ties go to the lower price, and at an infinite rate to the
    /// lower cost.
    fn plan(&self, costs: &[f64], rate: f64, plan: &mut Vec<u32>) {
        let better = |best: (usize, f64), other: (usize, f64)| {
            let (saving, surcharge) = (costs[best.0] - costs[other.0], other.1 - best.1);
            let wins = if surcharge == 0.0 {
                saving > 0.0
            } else {
                saving > rate * surcharge || (saving == rate * surcharge && surcharge < 0.0)
            };
            if costs[other.0].is_finite() && (wins || costs[best.0].is_infinite()) { other } else { best }
        };
        // Under weights, all sources agree on the best destination other than themselves.
        let destinations = match &self.prices {
            Prices::Matrix(_) => 0..costs.len(),
            Prices::Weights(weights) => {
                let best = weights.iter().copied().enumerate().fold((0, weights[0]), better).0;
                best..best + 1
            }
        };
        plan.clear();
        plan.extend(
            (0..costs.len()).map(|from| {
                destinations.clone().map(|to| (to, self.price(from, to))).fold((from, 0.0), better).0 as u32
            }),
        );
    }

    /// The rate at which the two plans are equally good.
    fn break_even(&self, costs: &[f64], thrifty: &[u32], lavish: &[u32]) -> f64 {
        let (mut saving, mut surcharge) = (0.0, 0.0);
        for (from, mass) in self.sources() {
            let (near, far) = (thrifty[from] as usize, lavish[from] as usize);
            saving += mass * (costs[near] - costs[far]);
            surcharge += mass * (self.price(from, far) - self.price(from, near));
        }
        (saving / surcharge).clamp(0.0, f64::MAX)
    }

    /// At least how much better than `plan` the best plan at this rate is.
    fn regret(&self, costs: &[f64], rate: f64, plan: &[u32]) -> f64 {
        let of_source = |(from, mass): (usize, f64)| {
            let (cost, price) = (costs[plan[from] as usize], self.price(from, plan[from] as usize));
            let gain = |to: usize| {
                let (saving, other_price) = (cost - costs[to], self.price(from, to));
                let doubt = if other_price == price { 0.0 } else { (WRITTEN + 2.0 * EPS) * (price + other_price) };
                saving + EPS * saving.abs() - rate * (other_price - price - doubt)
            };
            let gains = (0..costs.len()).filter(|&to| costs[to].is_finite()).map(gain);
            mass * gains.fold(0.0, |most, gain| if gain.is_nan() { f64::INFINITY } else { gain.max(most) })
        };
        2.0 * self.sources().map(of_source).sum::<f64>()
    }

    /// Writes the mixture of two plans in which the second has the part `shares.1`.
    fn deliver(&self, plans: (&[u32], &[u32]), shares: (Approx, Approx), member: &mut Vec<Approx>) {
        member.clear();
        member.resize(self.center.len(), Approx::ZERO);
        for (from, mass) in self.sources() {
            let (first, second, mass) = (plans.0[from] as usize, plans.1[from] as usize, Approx::written(mass));
            if first == second {
                member[first] = member[first] + mass;
            } else {
                member[first] = member[first] + mass * shares.0;
                member[second] = member[second] + mass * shares.1;
            }
        }
    }

    fn cost_of(&self, plan: &[u32], costs: &[f64], member: &mut Vec<Approx>) -> Bracket {
        self.deliver((plan, plan), (Approx::ONE, Approx::ZERO), member);
        expectation(member, costs)
    }

    pub fn minimise(&self, costs: &[f64], work: &mut Workspace) -> Bracket {
        let Workspace { plans: [thrifty, lavish, trial], member, .. } = work;
        self.plan(costs, 0.0, lavish);
        if self.spare_after(lavish).value >= 0.0 {
            return self.cost_of(lavish, costs, member);
        }
        self.plan(costs, f64::INFINITY, thrifty);
        if self.spare_after(thrifty).value <= 0.0 {
            return self.cost_of(thrifty, costs, member);
        }
        let span = Span::of(costs.iter().copied().filter(|cost| cost.is_finite()));
        let (mut too_low, mut high_enough) = (0.0, f64::INFINITY);
        let mut rate = self.break_even(costs, thrifty, lavish);
        while too_low < rate && rate < high_enough {
            self.plan(costs, rate, trial);
            let spare = self.spare_after(trial).value;
            if spare == 0.0 {
                let attained = self.cost_of(trial, costs, member);
                let regret = Approx::exact(self.regret(costs, rate, trial));
                let lower =
                    if regret.value == 0.0 { attained.lower } else { (Approx::exact(attained.lower) - regret).lower() };
                return span.confine(Bracket { lower, ..attained });
            }
            let (plan, bound) =
                if spare > 0.0 { (&mut *thrifty, &mut high_enough) } else { (&mut *lavish, &mut too_low) };
            std::mem::swap(plan, trial);
            *bound = rate;
            rate = self.break_even(costs, thrifty, lavish);
        }
        // Weak duality holds at any rate. Just above the break-even, the thrifty plan has nothing to regret.
        let rate = rate * (1.0 + 8.0 * EPS);
        let (spare, overdraft) = (self.spare_after(thrifty), -self.spare_after(lavish));
        let lower = Approx::exact(self.cost_of(thrifty, costs, member).lower)
            - (Approx::exact(rate) * spare + Approx::exact(self.regret(costs, rate, thrifty)));
        let total = spare + overdraft;
        self.deliver((thrifty, lavish), (overdraft / total, spare / total), member);
        span.confine(Bracket { lower: lower.lower(), upper: expectation(member, costs).upper })
    }
}
