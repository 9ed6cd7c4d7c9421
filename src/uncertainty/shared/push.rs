//! Pushing one action's expected cost down, in plain doubles.
//!
//! Costs are measured from the least, in units of their spread. The *strength* of a push is the distance that it
//! would pay for one more such unit.

use super::distance::Distance;
use crate::uncertainty::approx::{EPS, TINY};
use crate::uncertainty::ranking::{Ranked, sort};
use crate::uncertainty::roots::last_below_zero;

/// So many donors are found by a scan each. Few pushes need more.
const SCANNED: usize = 8;

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Push {
    pub cost: f64,
    pub spent: f64,
    pub strength: f64,
}

pub(super) struct Row<'a> {
    pub distance: Distance,
    pub center: &'a [f64],
    pub costs: &'a [f64],
    pub least: f64,
    pub spread: f64,
    /// The distribution that the last push on a curved set has reached.
    pub member: &'a mut [f64],
    /// The successors by falling cost, as far as `ranked` says.
    pub donors: &'a mut [Ranked],
    pub ranked: &'a mut usize,
}

impl Row<'_> {
    #[inline]
    fn cost(&self, at: usize) -> f64 {
        if self.costs[at] == self.least { 0.0 } else { (self.costs[at] - self.least) / self.spread }
    }

    /// The nearest distribution whose cost is `level`, from the cost `start` of no push. The search starts at `guess`.
    pub fn push_to(&mut self, level: f64, start: f64, guess: f64) -> Push {
        if self.distance == Distance::L1 {
            return self.drain(start, level);
        }
        if level <= 0.0 {
            return self.push_with(f64::INFINITY);
        }
        let mut last = Push::default();
        let strength = last_below_zero(if guess.is_normal() { guess } else { 8.0 * (start - level) }, |strength| {
            last = self.push_with(strength);
            if (level - last.cost).abs() <= 2.0 * EPS * level { 0.0 } else { level - last.cost }
        });
        strength.filter(|&it| it != last.strength).map_or(last, |strength| self.push_with(strength))
    }

    /// Of a curved set, the minimiser of `cost + distance / strength`.
    pub fn push_with(&mut self, strength: f64) -> Push {
        // With no limit, all but the cheapest successors are as good as barred.
        let (dearest, pull) = if strength == f64::INFINITY { (0.0, 0.0) } else { (f64::MAX, strength) };
        let push = if self.distance == Distance::Kl { self.tilt(dearest, pull) } else { self.project(dearest, pull) };
        Push { strength, ..push }
    }

    fn tilt(&mut self, dearest: f64, strength: f64) -> Push {
        let (mut total, mut total_less_one, mut cost) = (0.0, 0.0, 0.0);
        for at in 0..self.center.len() {
            let (own, p) = (self.cost(at), self.center[at]);
            let (power, less_one) = match -strength * own {
                _ if own > dearest => (0.0, -1.0),
                small if small > -0.5 => (1.0 + small.exp_m1(), small.exp_m1()),
                large => (large.exp().max(TINY.sqrt()), large.exp() - 1.0),
            };
            self.member[at] = p * power;
            (total, total_less_one) = (total + p * power, total_less_one + p * less_one);
            cost += p * power * own.min(1.0);
        }
        self.member.iter_mut().for_each(|p| *p /= total);
        let log = if total > 0.5 { total_less_one.ln_1p() } else { total.ln() };
        Push { cost: cost / total, spent: (-strength * cost / total - log).max(0.0), strength }
    }

    /// Drops the successors that the closed form makes negative, and repeats (Michelot, JOTA 1986).
    fn project(&mut self, dearest: f64, strength: f64) -> Push {
        let (mut lift, mut count) = (f64::INFINITY, usize::MAX);
        loop {
            let (mut total_give, mut missing, mut kept, mut push) = (0.0, 0.0, 0, Push::default());
            for at in 0..self.center.len() {
                let (own, p, give) = (self.cost(at), self.center[at], self.distance.give(self.center[at]));
                let change = give * (lift - 0.5 * strength * own);
                let change = if own <= dearest && p + change >= 0.0 {
                    (total_give, missing, kept) = (total_give + give, missing + 0.5 * strength * give * own, kept + 1);
                    change
                } else {
                    missing += p;
                    -p
                };
                self.member[at] = p + change;
                push.cost += (p + change) * own.min(1.0);
                push.spent += change / give * change;
            }
            if kept >= count {
                return push;
            }
            (lift, count) = (missing / total_give, kept);
        }
    }

    /// In an L1 ball, mass goes from the dearest successors to the cheapest.
    fn drain(&mut self, start: f64, level: f64) -> Push {
        let mut push = Push { cost: start, ..Push::default() };
        for turn in 0..self.center.len() {
            let donor = self.donor(turn);
            let (gain, mass) = (self.cost(donor), self.center[donor]);
            if gain == 0.0 || gain.is_finite() && push.cost <= level && level > 0.0 {
                break;
            }
            let moved = if gain.is_finite() && level > 0.0 { mass.min((push.cost - level) / gain) } else { mass };
            push.spent += 2.0 * moved;
            if gain.is_finite() && mass > 0.0 {
                (push.cost, push.strength) = (if moved < mass { level } else { push.cost - moved * gain }, 2.0 / gain);
            }
        }
        push
    }

    /// Writes the member of an L1 ball that has spent this much.
    pub fn write_drained(&mut self, spent: f64) {
        self.member.copy_from_slice(self.center);
        let (mut left, mut moved) = (0.5 * spent, 0.0);
        for turn in 0..self.center.len() {
            let donor = self.donor(turn);
            let (gain, mass) = (self.cost(donor), self.center[donor]);
            if gain == 0.0 || gain.is_finite() && left <= 0.0 {
                break;
            }
            // What rounding leaves of a donor would pass for a successor that cannot be avoided.
            let taken = if gain.is_finite() && left < mass - 2.0 * EPS * spent { left } else { mass };
            (self.member[donor], left, moved) = (mass - taken, left - taken, moved + taken);
        }
        let cheapest = self.costs.iter().position(|&cost| cost == self.least).unwrap_or(0);
        self.member[cheapest] += moved;
    }

    /// The successor with the `turn`-th highest cost. Those before it must have been asked for.
    #[inline]
    fn donor(&mut self, turn: usize) -> usize {
        if *self.ranked == 0 {
            (0..).zip(self.costs).zip(&mut *self.donors).for_each(|((at, cost), donor)| *donor = (-cost, at));
        }
        if turn == *self.ranked {
            let rest = &mut self.donors[turn..];
            if turn < SCANNED {
                let (mut dearest, mut key) = (0, rest[0].0);
                for (at, &(own, _)) in rest.iter().enumerate() {
                    (dearest, key) = if own < key { (at, own) } else { (dearest, key) };
                }
                rest.swap(0, dearest);
                *self.ranked += 1;
            } else {
                sort(rest);
                *self.ranked += rest.len();
            }
        }
        self.donors[turn].1 as usize
    }
}
