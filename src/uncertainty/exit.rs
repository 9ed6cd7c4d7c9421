//! The worth of repeating an action until it leaves a set of successors.
//!
//! The worth is at least λ exactly if `reward + Σ p·(values − λ)`, summed over the successors outside, is at least
//! zero. So the linear optimiser finds it (Dinkelbach, Management Science 1967), and its brackets prove both ends.

use super::approx::{Approx, EPS, TINY};
use super::expectation::Span;
use super::rounding::{add_down, add_up};
use super::{Aim, Bracket, Scratch, UncertaintySet};

/// How much of a leaving member is mixed into a staying one when leaving later is always better.
const LINGERING: f64 = 1e-12;
/// Far more than Dinkelbach's method and the widening of a bracket need.
const MAX_ROUNDS: usize = 200;

pub(super) struct Exit<'a> {
    pub set: &'a UncertaintySet,
    pub reward: f64,
    pub values: &'a [f64],
    pub inside: &'a [bool],
    pub aim: Aim,
    pub scratch: &'a mut Scratch,
    /// The values handed to the optimiser.
    pub posed: &'a mut Vec<f64>,
    /// The member that it picked last.
    pub trial: &'a mut [f64],
}

impl Exit<'_> {
    pub fn solve(&mut self, witness: &mut [f64]) -> Bracket {
        let outside = Span::of(self.outside(self.values).copied());
        let best = if self.aim == Aim::Max { outside.most } else { outside.least };
        if best == f64::INFINITY {
            self.pick(0.0, |value| if value == best { -1.0 } else { 0.0 }, Aim::Min);
            witness.copy_from_slice(self.trial);
            return Bracket::exactly(best);
        }
        if self.reward == 0.0 && self.leave_through(|value| value == best, witness) {
            return Bracket::exactly(best);
        }
        if !self.leave_through(f64::is_finite, witness) {
            self.leave_through(|_| true, witness);
            return Bracket::exactly(f64::INFINITY);
        }
        if self.aim == Aim::Max && self.reward > 0.0 && self.set.can_stay(self.inside, self.scratch) {
            self.pick(0.0, |_| f64::INFINITY, Aim::Min);
            witness.iter_mut().zip(&*self.trial).for_each(|(p, stay)| *p = LINGERING * *p + (1.0 - LINGERING) * stay);
            return Bracket::exactly(f64::INFINITY);
        }
        let finite = Span::of(self.outside(self.values).copied().filter(|value| value.is_finite()));
        let most = if self.reward == 0.0 { finite.most } else { f64::INFINITY };
        Span { least: finite.least, most }.confine(self.search(witness))
    }

    fn outside<'b>(&'b self, entries: &'b [f64]) -> impl Iterator<Item = &'b f64> {
        entries.iter().zip(self.inside).filter(|(_, inside)| !**inside).map(|(entry, _)| entry)
    }

    /// Optimises over values that are `inside_value` inside and a function of the given ones outside.
    fn pick(&mut self, inside_value: f64, outside_value: impl Fn(f64) -> f64, aim: Aim) -> Bracket {
        let posed = |(&value, &inside): (&f64, &bool)| if inside { inside_value } else { outside_value(value) };
        self.posed.clear();
        self.posed.extend(self.values.iter().zip(self.inside).map(posed));
        self.set.pick(self.posed, aim, self.scratch, self.trial)
    }

    /// Whether a member leaves, and only for successors with such values. The witness leaves as fast as it can.
    fn leave_through(&mut self, allowed: impl Fn(f64) -> bool, witness: &mut [f64]) -> bool {
        let cost = self.pick(0.0, |value| if allowed(value) { -1.0 } else { f64::INFINITY }, Aim::Min);
        witness.copy_from_slice(self.trial);
        cost.upper.is_finite() && self.outside(witness).any(|&p| p > 0.0)
    }

    /// The worth of one member, and about how far rounding can move it. `None` if the member stays.
    fn worth(&self, member: &[f64]) -> Option<(f64, f64)> {
        let leaving: f64 = self.outside(member).sum();
        let (mut worth, mut size) = (self.reward / leaving, self.reward / leaving);
        for (p, value) in self.outside(member).zip(self.outside(self.values)).filter(|(p, _)| **p > 0.0) {
            (worth, size) = (worth + p / leaving * value, size + p / leaving * value.abs());
        }
        (leaving > 0.0).then(|| (worth.min(f64::MAX), (4.0 * EPS * size.min(f64::MAX)).max(TINY)))
    }

    /// Whether the best worth is surely on this side of `bound`: `Max` for at least, `Min` for at most.
    fn proves(&mut self, bound: f64, side: Aim) -> bool {
        let reward = Approx::written(self.reward);
        let margin = match side {
            Aim::Max => add_down(self.pick(0.0, |value| add_down(value, -bound), self.aim).lower, reward.lower()),
            Aim::Min => -add_up(self.pick(0.0, |value| add_up(value, -bound), self.aim).upper, reward.upper()),
        };
        // A member that stays has margin zero, so it takes a positive one to show that a good member leaves.
        margin > 0.0 || (margin == 0.0 && side != self.aim)
    }

    /// Improves on the witness until no member is provably better, then proves that one is as good.
    fn search(&mut self, witness: &mut [f64]) -> Bracket {
        let Some((mut worth, mut doubt)) = self.worth(witness) else { return Bracket::EVERYTHING };
        let better = if self.aim == Aim::Max { 1.0 } else { -1.0 };
        let mut ends = [better * f64::INFINITY, -better * f64::INFINITY];
        for _ in 0..MAX_ROUNDS {
            let bound = (worth + better * doubt).min(f64::MAX);
            if bound.is_finite() && self.proves(bound, self.aim.opposite()) {
                ends[0] = bound;
                break;
            }
            match self.worth(self.trial) {
                Some(found) if self.aim.prefers(found.0, worth) => {
                    (worth, doubt) = found;
                    witness.copy_from_slice(self.trial);
                }
                _ => doubt *= 2.0,
            }
        }
        doubt = self.worth(witness).map_or(doubt, |(_, doubt)| doubt);
        for _ in 0..MAX_ROUNDS {
            let bound = worth - better * doubt;
            if bound.is_finite() && self.proves(bound, self.aim) {
                ends[1] = bound;
                break;
            }
            doubt *= 2.0;
        }
        Bracket { lower: ends[0].min(ends[1]), upper: ends[0].max(ends[1]) }
    }
}
