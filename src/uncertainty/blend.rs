//! The distributions that a drawn action leads to, where the environment must split a budget before the draw.

use std::cell::Cell;

use super::approx::{Approx, EPS};
use super::scratch::Scratch;
use super::shared::Saddle;
use super::{Aim, Bracket, UncertaintySet};

thread_local! {
    static SADDLE: Cell<Saddle> = Cell::default();
}

#[derive(Clone, Debug)]
pub(super) struct Blend(pub Vec<Ingredient>);

/// One of the actions.
#[derive(Clone, Debug)]
pub(crate) struct Ingredient {
    pub set: UncertaintySet,
    /// Positive.
    pub probability: f64,
    /// Where its successors stand among those of the blend.
    pub positions: Vec<usize>,
}

impl Blend {
    fn with_saddle<T>(&self, cost: impl Fn(usize) -> f64, then: impl FnOnce(&mut Saddle) -> T) -> T {
        let mut saddle = SADDLE.take();
        saddle.clear(Aim::Min);
        for Ingredient { set, probability, positions } in &self.0 {
            saddle.add(set, positions.iter().map(|&at| cost(at)), true, *probability);
        }
        let result = then(&mut saddle);
        SADDLE.set(saddle);
        result
    }

    pub fn minimise(&self, costs: &[f64], member: &mut Vec<Approx>) -> Bracket {
        let least = costs.iter().copied().fold(f64::INFINITY, f64::min);
        let is_cheapest = |at: usize| costs[at] == least;
        // If all mass fits on the cheapest successors, no rounding may hide that.
        let is_exact = self.0.iter().all(|it| it.positions.iter().any(|&at| is_cheapest(at)))
            && self.spare_within(&is_cheapest).is_some();
        let cost = |at: usize| if is_exact && !is_cheapest(at) { f64::INFINITY } else { costs[at] };
        self.with_saddle(cost, |saddle| {
            saddle.answer();
            member.clear();
            member.resize(costs.len(), Approx::ZERO);
            for (action, Ingredient { probability, positions, .. }) in self.0.iter().enumerate() {
                for (&at, p) in positions.iter().zip(saddle.pick(action)) {
                    member[at] = member[at] + Approx::within(probability * p, 64.0 * EPS);
                }
            }
            let mut end = |aim| if is_exact { least } else { saddle.promise(aim) };
            Bracket { lower: end(Aim::Max), upper: end(Aim::Min) }
        })
    }

    /// The budget that is left if all mass stays `inside`, or `None` if it cannot.
    fn spare_within(&self, inside: &dyn Fn(usize) -> bool) -> Option<f64> {
        self.with_saddle(
            |at| if inside(at) { 0.0 } else { f64::INFINITY },
            |saddle| {
                let can_stay = (0..self.0.len()).all(|action| saddle.worth(action).is_finite());
                Some(saddle.spare()).filter(|&spare| can_stay && spare >= 0.0)
            },
        )
    }

    pub fn can_stay(&self, inside: &[bool]) -> bool {
        self.spare_within(&|at| inside[at]).is_some()
    }

    /// Whether no action can drop a successor, even with the whole budget.
    pub fn keeps_supports(&self) -> bool {
        self.0.iter().all(|it| it.set.has_constant_support())
    }

    pub fn is_curved(&self) -> bool {
        self.0.iter().any(|it| it.set.body().is_curved())
    }

    /// Some member must stay `inside`.
    pub fn mark_reachable(&self, inside: &[bool], reached: &mut [bool]) {
        let has_spare = self.spare_within(&|at| inside[at]).is_some_and(|spare| spare > 0.0);
        reached.fill(false);
        for Ingredient { set, positions, .. } in &self.0 {
            let own_inside: Vec<bool> = positions.iter().map(|&at| inside[at]).collect();
            let mut own = own_inside.clone();
            match set.budget() {
                // Mass that must move can go to any successor inside, but with nothing to spare no other mass can.
                Some((_, center)) if !has_spare && center.iter().zip(&own).all(|(&p, &inside)| inside || p == 0.0) => {
                    own.iter_mut().zip(center).for_each(|(own, &p)| *own = p > 0.0);
                }
                Some(_) => {}
                None => drop(set.reachable_within(&own_inside, &mut Scratch::default(), &mut own)),
            }
            positions.iter().zip(own).for_each(|(&at, own)| reached[at] |= own);
        }
    }
}
