//! Intervals, and the L∞ balls that amount to them.

use super::approx::{Approx, EPS, Sum};
use super::corners::fillings;
use super::ranking::rank;
use super::scratch::Workspace;

#[derive(Clone, Copy, Debug)]
struct Range {
    lower: Approx,
    upper: Approx,
    /// `upper − lower`.
    room: Approx,
}

impl Range {
    #[inline]
    fn between(lower: f64, upper: f64) -> Range {
        let (lower, upper) = (Approx::written(lower), Approx::written(upper));
        Range { lower, upper, room: if lower == upper { Approx::ZERO } else { upper - lower } }
    }

    /// With how far the probability can fall.
    #[inline]
    fn around(center: f64, radius: f64, weight: f64) -> (Range, Approx) {
        let center = Approx::written(center);
        let reach = if radius >= weight { Approx::ONE } else { Approx::written(radius) / Approx::written(weight) };
        let lower = center - reach;
        let (lower, fall) = if lower.is_positive() { (lower, reach) } else { (Approx::ZERO, center) };
        (Range { lower, upper: center + reach, room: fall + reach }, fall)
    }
}

/// The intervals of a weighted L∞ ball. Its slack comes from the radius, not from a difference, so a tiny one stays
/// precise.
#[derive(Clone, Debug)]
pub(super) struct Reaches {
    radius: f64,
    lower: Vec<f64>,
    pub room: Vec<f64>,
    slack: Approx,
}

impl Reaches {
    pub fn new(center: &[f64], radius: f64, weights: Option<&[f64]>) -> Reaches {
        let mut slack = Sum::default();
        let entry = |(i, &center): (usize, &f64)| {
            let (range, fall) = Range::around(center, radius, weights.map_or(1.0, |weights| weights[i]));
            slack.add(fall);
            (range.lower.value, range.room.value)
        };
        let (lower, room) = center.iter().enumerate().map(entry).unzip();
        Reaches { radius, lower, room, slack: slack.total() }
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Interval<'a> {
    pub lower: &'a [f64],
    pub ends: Ends<'a>,
    /// The mass that is left when every successor has its lower bound.
    pub slack: Approx,
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Ends<'a> {
    Written { upper: &'a [f64] },
    Around { center: &'a [f64], weights: Option<&'a [f64]>, reaches: &'a Reaches },
}

impl<'a> Interval<'a> {
    pub fn slack_above(lower: &[f64]) -> Approx {
        lower.iter().map(|&lower| -Approx::written(lower)).chain([Approx::ONE]).sum()
    }

    #[inline]
    pub fn between(lower: &'a [f64], upper: &'a [f64], slack: Approx) -> Interval<'a> {
        Interval { lower, ends: Ends::Written { upper }, slack }
    }

    #[inline]
    pub fn around(center: &'a [f64], weights: Option<&'a [f64]>, reaches: &'a Reaches) -> Interval<'a> {
        Interval { lower: &reaches.lower, ends: Ends::Around { center, weights, reaches }, slack: reaches.slack }
    }

    #[inline]
    fn range(&self, i: usize) -> Range {
        match self.ends {
            Ends::Written { upper } => Range::between(self.lower[i], upper[i]),
            Ends::Around { center, weights, reaches } => {
                Range::around(center[i], reaches.radius, weights.map_or(1.0, |weights| weights[i])).0
            }
        }
    }

    fn ranges(&self) -> impl Iterator<Item = Range> {
        (0..self.lower.len()).map(|i| self.range(i))
    }

    /// The value of [`Range::room`].
    #[inline]
    fn room(&self, i: usize) -> f64 {
        match self.ends {
            Ends::Written { upper } => upper[i] - self.lower[i],
            Ends::Around { reaches, .. } => reaches.room[i],
        }
    }

    /// Hands the slack to the cheapest successors first (Givan, Leach, Dean, AIJ 2000).
    pub fn find_corner(&self, costs: &[f64], work: &mut Workspace) {
        rank(&mut work.order, costs.iter().copied(), |i| self.room(i), self.slack.value);
        let mut left = Sum::starting_at(self.slack);
        let (mut pivot, mut pivot_mass) = (0, Approx::exact(-1.0));
        for (rank, &(_, successor)) in work.order.iter().enumerate() {
            let range = self.range(successor as usize);
            let before = left.total();
            left.add(-range.room);
            let after = left.total();
            if after.is_positive() && rank + 1 < costs.len() {
                continue;
            }
            let mass = match (before.is_positive(), after.is_negative()) {
                (false, _) => range.lower,
                (true, false) => range.upper,
                (true, true) => range.lower + before,
            };
            // Where rounding hides at which successor the slack runs out, the heaviest absorbs the doubt.
            if mass.value > pivot_mass.value {
                (pivot, pivot_mass) = (rank, mass);
            }
            if after.is_negative() {
                break;
            }
        }
        match self.ends {
            Ends::Written { .. } => work.set_member(self.lower.iter().map(|&lower| Approx::written(lower))),
            Ends::Around { .. } => work.set_member(self.ranges().map(|range| range.lower)),
        }
        for &(_, successor) in &work.order[..pivot] {
            work.member[successor as usize] = self.range(successor as usize).upper;
        }
        work.member[work.order[pivot].1 as usize] = pivot_mass;
    }

    pub fn can_stay(&self, inside: &[bool]) -> bool {
        if self.lower.iter().zip(inside).any(|(&lower, &inside)| !inside && lower > 0.0) {
            return false;
        }
        let kept = (0..inside.len()).filter(|&i| inside[i]);
        // Most rows have room to spare, which plain doubles show. A room is at most 2, and adds an error below 16ε.
        let mut missing = self.slack.value + self.slack.error + 16.0 * EPS * inside.len() as f64;
        let is_ample = kept.clone().any(|i| {
            missing -= self.room(i);
            missing < 0.0
        });
        is_ample || {
            let mut left = Sum::starting_at(self.slack);
            kept.for_each(|i| left.add(-self.range(i).room));
            !left.total().is_positive()
        }
    }

    pub fn unmark_unreachable(&self, reached: &mut [bool]) {
        let has_slack = Sum::starting_at(self.slack).total().is_positive();
        for (i, reached) in reached.iter_mut().enumerate() {
            *reached &= self.lower[i] > 0.0 || (has_slack && self.range(i).upper.value > 0.0);
        }
    }

    /// If any successor can be dropped, this one can.
    pub fn easiest_to_drop(&self) -> usize {
        let droppable = (0..self.lower.len()).filter(|&i| self.lower[i] == 0.0);
        droppable.min_by(|&a, &b| self.room(a).total_cmp(&self.room(b))).unwrap_or(0)
    }

    pub fn bounds(&self) -> (Vec<f64>, Vec<f64>) {
        self.ranges().map(|range| (range.lower.value, range.upper.value.min(1.0))).unzip()
    }

    pub fn corners(&self, limit: usize) -> Option<Vec<Vec<Approx>>> {
        let rooms: Vec<Approx> = self.ranges().map(|range| range.room).collect();
        let mut corners = fillings(&rooms, self.slack, limit)?;
        for (mass, range) in corners.iter_mut().flat_map(|corner| corner.iter_mut().zip(self.ranges())) {
            *mass = if *mass == range.room { range.upper } else { range.lower + *mass };
        }
        Some(corners)
    }
}
