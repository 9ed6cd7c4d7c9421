//! Finding both players' moves in a state. No bound rests on this: `enclose` proves what they are worth.

use super::distance::Distance;
use super::push::Push;
use super::saddle::{Action, Saddle};
use crate::uncertainty::approx::{Approx, EPS};
use crate::uncertainty::ranking::sort;
use crate::uncertainty::roots::last_below_zero;

/// The weight of an action that the agent draws only to make the environment pay its toll.
const THREAT: f64 = 1e-13;

impl Saddle {
    /// Against an opposed agent, the environment pushes all actions down to the lowest level that it can pay for. The
    /// agent weighs each by the strength of its push, so that no other split does better (Ho, Petrik and Wiesemann,
    /// ICML 2018).
    pub fn solve(&mut self) {
        self.is_given = false;
        self.actions.iter_mut().for_each(|action| action.weight = 0.0);
        let (best, flattest) = (self.highest(|action| action.start), self.highest(|action| action.least));
        let (top, floor, spare) = (self.actions[best].start, self.actions[flattest].least, self.spare());
        let mut depth = 0.0;
        if top > floor && top.is_finite() && spare > 0.0 {
            let reach = if self.budget.distance == Distance::L1 { spare } else { spare.sqrt() };
            let guess =
                (0.125 * reach * self.actions[best].spread).clamp(f64::MIN_POSITIVE, top - floor + f64::MIN_POSITIVE);
            let overspent = |depth| {
                let excess = self.push_down(top, floor, depth);
                if depth >= top - floor { excess.max(0.0) } else { excess }
            };
            depth = last_below_zero(guess, overspent).unwrap_or(0.0);
        }
        if top.is_finite() && depth >= top - floor || floor == f64::INFINITY {
            self.actions[flattest].weight = 1.0;
        } else if top.is_finite() && spare >= 0.0 {
            // An action whose costs are all but equal can take the rest of the budget within one ulp of the level.
            self.push_down(top, floor, if depth > 0.0 { depth.next_up() } else { 0.0 });
            self.weigh_by_strength(best);
        } else {
            self.actions[best].weight = 1.0;
        }
        self.push_down(top, floor, depth);
        self.write_members();
        let is_forced = |action: &&mut Action| action.toll > 0.0 && action.weight == 0.0;
        let threat = if spare < 0.0 { 1.0 } else { THREAT * f64::from(self.price > 0.0) };
        self.actions.iter_mut().filter(is_forced).for_each(|action| action.weight = threat);
        let total = self.mixture().map(Approx::exact).sum::<Approx>().value;
        self.actions.iter_mut().for_each(|action| action.weight /= total);
        self.price /= total;
    }

    /// For an agent that wants what the environment wants. No action may take part in the split.
    pub fn agree(&mut self) {
        let best = self.highest(|action| -action.start);
        (0..).zip(&mut self.actions).for_each(|(at, action)| action.weight = f64::from(at == best));
        self.is_given = true;
    }

    /// The environment's best split against the weights that the actions came with.
    pub fn answer(&mut self) {
        self.is_given = true;
        if self.budget.distance == Distance::L1 {
            self.drain_by_gain();
        } else if self.spare() <= 0.0 {
            self.price = 1.0 / self.weakest(self.highest(|action| action.weight * action.spread));
            self.push_by_weight(0.0);
        } else if self.push_by_weight(f64::INFINITY) > 0.0 {
            let guess = 1.0 / self.actions.iter().map(|action| action.weight * action.spread).sum::<f64>();
            let strength = last_below_zero(guess * self.spare().sqrt(), |strength| self.push_by_weight(strength));
            self.push_by_weight(strength.unwrap_or(0.0));
            self.price = strength.map_or(0.0, f64::recip);
        }
        self.write_members();
    }

    /// The first action with the greatest `key`.
    fn highest(&self, key: fn(&Action) -> f64) -> usize {
        let keys = self.actions.iter().map(key).enumerate();
        keys.fold((0, f64::NEG_INFINITY), |best, next| if next.1 > best.1 { next } else { best }).0
    }

    /// Pushes each action that is above it to the level `depth` below the `top`, or to the `floor`.
    fn push_down(&mut self, top: f64, floor: f64, depth: f64) -> f64 {
        for at in 0..self.actions.len() {
            let Action { least, spread, start, toll, push: last, .. } = self.actions[at];
            let level = if depth >= top - floor { floor - least } else { top - least - depth };
            self.actions[at].push = match spread > 0.0 && depth > 0.0 && level < start - least {
                true => self.row(at).push_to(level / spread, (start - least) / spread, last.strength),
                false => Push { spent: toll, ..Push::default() },
            };
        }
        self.excess()
    }

    /// On a curved set, pushes each action with this `strength` for each unit of the mixture's cost.
    fn push_by_weight(&mut self, strength: f64) -> f64 {
        for at in 0..self.actions.len() {
            let Action { spread, weight, toll, .. } = self.actions[at];
            self.actions[at].push = match spread * weight * strength {
                own if own > 0.0 => self.row(at).push_with(own),
                _ => Push { spent: toll, ..Push::default() },
            };
        }
        self.excess()
    }

    /// Has the sign of what is spent beyond the budget, and is nearly linear in the strength of the pushes.
    fn excess(&self) -> f64 {
        let (spent, total) =
            (self.actions.iter().map(|action| action.push.spent).sum::<f64>(), self.budget.total().value);
        match self.budget.distance {
            _ if (spent - total).abs() <= 4.0 * EPS * total => 0.0,
            Distance::L1 => spent - total,
            _ => spent.sqrt() - total.sqrt(),
        }
    }

    fn weigh_by_strength(&mut self, best: usize) {
        let strength =
            |action: &Action| if action.push.strength > 0.0 { action.push.strength / action.spread } else { 0.0 };
        let total: f64 = self.actions.iter().map(strength).sum();
        if total.is_normal() {
            self.actions.iter_mut().for_each(|action| action.weight = strength(action) / total);
            self.price = 1.0 / total;
        } else if total == 0.0 {
            self.actions[best].weight = 1.0;
            self.price = 1.0 / self.weakest(best);
        } else {
            let steepest =
                self.highest(|action| action.push.strength.min(f64::MAX) / action.spread.max(f64::MIN_POSITIVE));
            self.actions[steepest].weight = 1.0;
        }
    }

    /// The strength, for each unit of the mixture's cost, that stands for a push too weak to be seen.
    fn weakest(&self, action: usize) -> f64 {
        let own = match self.budget.distance {
            Distance::L1 => 2.0,
            _ => self.spare().max(EPS * self.toll.value).sqrt(),
        };
        own / (self.actions[action].weight * self.actions[action].spread)
    }

    /// In L1 balls, mass is taken first where the mixture's cost falls most.
    fn drain_by_gain(&mut self) {
        let mut offers = Vec::new();
        for action in self.actions.iter_mut().filter(|action| action.own.is_none()) {
            action.push = Push { spent: action.toll, ..Push::default() };
            let gains = action.entries.clone().map(|at| (action.weight * (action.least - self.costs[at]), at as u32));
            offers.extend(gains.filter(|&(gain, at)| gain < 0.0 && gain.is_finite() && self.center[at as usize] > 0.0));
        }
        sort(&mut offers);
        let mut left = self.spare().max(0.0);
        for (gain, at) in offers {
            let owner = self.actions.partition_point(|action| action.entries.end <= at as usize);
            let (Action { push, least, spread, start, .. }, mass) =
                (&mut self.actions[owner], self.center[at as usize]);
            let (spent, cost) =
                (left.min(2.0 * mass), if push.strength > 0.0 { push.cost } else { (*start - *least) / *spread });
            let own_gain = (self.costs[at as usize] - *least) / *spread;
            *push = Push { spent: push.spent + spent, cost: cost - 0.5 * spent * own_gain, strength: 2.0 / own_gain };
            left -= spent;
            if spent < 2.0 * mass {
                self.price = -0.5 * gain;
                break;
            }
        }
    }

    /// A push on a curved set has written its own.
    fn write_members(&mut self) {
        for at in 0..self.actions.len() {
            let Action { ref entries, push, .. } = self.actions[at];
            if push.spent > 0.0 && self.budget.distance == Distance::L1 {
                self.row(at).write_drained(push.spent);
            } else if push.spent > 0.0 && push.strength == 0.0 {
                let entries = entries.clone();
                self.budget.distance.nearest(
                    &self.center[entries.clone()],
                    &self.costs[entries.clone()],
                    &mut self.exact,
                );
                self.member[entries].iter_mut().zip(&self.exact).for_each(|(p, exact)| *p = exact.value);
            }
        }
    }
}
