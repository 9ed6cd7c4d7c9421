//! The distances that a state's actions can add up, with every error bounded. A cost of `+∞` bars a successor.

use crate::uncertainty::approx::{Approx, EPS, Sum, TINY};
use crate::uncertainty::expectation::expectation;
use crate::uncertainty::kl::exponential;
use crate::uncertainty::ranking::position_of_least;
use crate::uncertainty::{Norm, Shape, UncertaintyKind};

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) enum Distance {
    #[default]
    L1,
    /// The square of the Euclidean one.
    L2,
    Kl,
    Chi2,
}

/// What the distances of a state's actions from their centres may add up to.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Budget {
    pub(super) distance: Distance,
    /// As the ball has it.
    pub radius: f64,
}

impl Budget {
    /// With the ball's centre, if its kind can be shared.
    pub fn of(ball: &Shape) -> Option<(Budget, &[f64])> {
        let (distance, center, radius) = match ball {
            Shape::Ball { norm: Norm::P(1), center, radius, weights: None } => (Distance::L1, center, radius),
            Shape::Ball { norm: Norm::P(2), center, radius, weights: None } => (Distance::L2, center, radius),
            Shape::Kl { center, radius } => (Distance::Kl, center, radius),
            Shape::Chi2 { center, radius } => (Distance::Chi2, center, radius),
            _ => return None,
        };
        Some((Budget { distance, radius: *radius }, center))
    }

    pub fn kind(self) -> UncertaintyKind {
        match self.distance {
            Distance::L1 => UncertaintyKind::Ball(Norm::P(1)),
            Distance::L2 => UncertaintyKind::Ball(Norm::P(2)),
            Distance::Kl => UncertaintyKind::Kl,
            Distance::Chi2 => UncertaintyKind::Chi2,
        }
    }

    pub(super) fn total(self) -> Approx {
        match self.distance {
            // No state has so many actions that they could use more.
            Distance::L2 => Approx::written(self.radius.min(1e9)) * Approx::written(self.radius.min(1e9)),
            _ => Approx::written(self.radius),
        }
    }

    /// The ball that uses no more than `share` of the budget, also if the share is off by an ulp.
    pub fn ball(self, center: &[f64], share: f64) -> Shape {
        let (center, share) = (center.to_vec(), if self.distance == Distance::L2 { share.sqrt() } else { share });
        let radius = if share < 1.0 { self.radius * share * (1.0 - 2.0 * EPS) } else { self.radius };
        if radius < TINY { Shape::Point { p: center } } else { self.kind().around(center, radius) }
    }
}

impl Distance {
    /// The two quadratic distances are `Σ (p − center)² / give`.
    #[inline]
    pub fn give(self, center: f64) -> f64 {
        if self == Distance::Chi2 { center } else { 1.0 }
    }

    pub fn between(self, member: &[Approx], center: &[f64]) -> Approx {
        let term = |(&p, &center): (&Approx, &f64)| {
            let change = p - Approx::written(center);
            match self {
                Distance::L1 => Approx { value: change.value.abs(), ..change },
                Distance::Kl if p.value == 0.0 => Approx::ZERO,
                Distance::Kl => p * (p / Approx::written(center)).ln(change / Approx::written(center)),
                Distance::L2 | Distance::Chi2 => change * change / Approx::written(self.give(center)),
            }
        };
        member.iter().zip(center).map(term).sum()
    }

    /// Writes a distribution that avoids the barred successors and is as near to the centre as any, and returns its
    /// distance. Some successor must be open.
    pub fn nearest(self, center: &[f64], costs: &[f64], member: &mut Vec<Approx>) -> Approx {
        let is_open = |at: usize| costs[at] < f64::INFINITY;
        member.clear();
        member.extend((0..center.len()).map(|at| if is_open(at) { Approx::written(center[at]) } else { Approx::ZERO }));
        let barred = || (0..center.len()).filter(|&at| !is_open(at)).map(|at| center[at]);
        let displaced: Approx = barred().map(Approx::written).sum();
        if displaced.value == 0.0 {
            return Approx::ZERO;
        }
        if self == Distance::L1 {
            let cheapest = position_of_least(costs);
            member[cheapest] = member[cheapest] + displaced;
            return displaced + displaced;
        }
        let give = |center: f64| Approx::written(if self == Distance::L2 { 1.0 } else { center });
        let open = || (0..center.len()).filter(|&at| is_open(at));
        let total_give: Approx = open().map(|at| give(center[at])).sum();
        open().for_each(|at| member[at] = member[at] + displaced * give(center[at]) / total_give);
        if self == Distance::Kl {
            return -total_give.ln(-displaced);
        }
        let emptied: Approx = barred().map(|mass| Approx::written(mass) / give(mass) * Approx::written(mass)).sum();
        emptied + displaced * displaced / total_give
    }

    /// A lower bound on `Σ p·costs + price · distance` over all distributions. Any `pivot` gives one, by weak duality;
    /// the best is the cost at which a quadratic distance moves no mass.
    pub fn penalised(self, center: &[f64], costs: &[f64], price: f64, pivot: f64) -> f64 {
        let least = costs[position_of_least(costs)];
        if price == 0.0 {
            return least;
        }
        let (entries, price) = (center.iter().zip(costs), Approx::exact(price));
        let bound = match self {
            Distance::L1 => {
                let cap = (Approx::exact(least) + price + price).lower();
                let (center, capped): (Vec<_>, Vec<_>) =
                    entries.map(|(&p, &cost)| (Approx::written(p), cost.min(cap))).unzip();
                expectation(&center, &capped).lower
            }
            Distance::Kl => {
                let (mut total, mut total_less_one) = (Sum::default(), Sum::default());
                for (&p, &cost) in entries {
                    // A lower cost lowers the bound, and keeps the power in range.
                    let exponent = (Approx::exact(least) - Approx::exact(cost)) / price;
                    let (power, less_one) =
                        exponential(if exponent.value > -700.0 { exponent } else { Approx::exact(-699.0) });
                    total.add(Approx::written(p) * power);
                    total_less_one.add(Approx::written(p) * less_one);
                }
                (Approx::exact(least) - price * total.total().ln(total_less_one.total())).lower()
            }
            Distance::L2 | Distance::Chi2 => {
                let term = |(&p, &cost): (&f64, &f64)| {
                    let (give, p) = (Approx::written(self.give(p)), Approx::written(p));
                    let slope = (Approx::exact(cost) - Approx::exact(pivot)) / price;
                    let loss = Approx::exact(0.5) * slope * give;
                    // The least of a parabola is a bound also where its successor would get less than nothing.
                    let is_emptied = cost == f64::INFINITY || (loss - p).is_positive();
                    if is_emptied { p / give * p } else { slope * (p - Approx::exact(0.5) * loss) }
                };
                (Approx::exact(pivot) + price * entries.map(term).sum()).lower()
            }
        };
        // An overflow gives NaN or +∞.
        if bound.is_finite() { bound.max(least) } else { least }
    }
}
