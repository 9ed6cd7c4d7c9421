//! Intervals, and the L∞ balls that amount to them.

use super::approx::{Approx, Sum};
use super::corners::fillings;
use super::ranking::{position_of_least, rank};
use super::scratch::Workspace;

#[derive(Clone, Copy, Debug)]
struct Range {
    lower: Approx,
    upper: Approx,
    /// `upper − lower`.
    room: Approx,
}

#[derive(Clone, Debug)]
pub(super) struct Interval {
    ranges: Vec<Range>,
    /// The mass that is left when every successor has its lower bound.
    slack: Approx,
}

impl Interval {
    pub fn between(lower: &[f64], upper: &[f64]) -> Interval {
        let range = |(&lower, &upper)| {
            let (lower, upper) = (Approx::written(lower), Approx::written(upper));
            Range { lower, upper, room: if lower == upper { Approx::ZERO } else { upper - lower } }
        };
        let ranges: Vec<Range> = lower.iter().zip(upper).map(range).collect();
        let slack = ranges.iter().map(|range| -range.lower).chain([Approx::ONE]).sum();
        Interval { ranges, slack }
    }

    /// The weighted L∞ ball. Its slack comes from the radius, not from a difference, so a tiny one stays precise.
    pub fn around(center: &[f64], radius: f64, weights: &[f64]) -> Interval {
        let mut slack = Sum::default();
        let range = |(&center, &weight): (&f64, &f64)| {
            let center = Approx::written(center);
            let reach = if radius >= weight { Approx::ONE } else { Approx::written(radius) / Approx::written(weight) };
            let lower = center - reach;
            let (lower, fall) = if lower.is_positive() { (lower, reach) } else { (Approx::ZERO, center) };
            slack.add(fall);
            Range { lower, upper: center + reach, room: fall + reach }
        };
        Interval { ranges: center.iter().zip(weights).map(range).collect(), slack: slack.total() }
    }

    /// Hands the slack to the cheapest successors first (Givan, Leach, Dean, AIJ 2000).
    pub fn find_corner(&self, costs: &[f64], work: &mut Workspace) {
        rank(&mut work.order, costs.iter().copied(), |i| self.ranges[i].room.value, self.slack.value);
        let mut left = Sum::starting_at(self.slack);
        let (mut pivot, mut pivot_mass) = (0, Approx::exact(-1.0));
        for (rank, &(_, successor)) in work.order.iter().enumerate() {
            let range = &self.ranges[successor as usize];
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
        work.set_member(self.ranges.iter().map(|range| range.lower));
        for &(_, successor) in &work.order[..pivot] {
            work.member[successor as usize] = self.ranges[successor as usize].upper;
        }
        work.member[work.order[pivot].1 as usize] = pivot_mass;
    }

    pub fn can_stay(&self, inside: &[bool]) -> bool {
        let mut left = Sum::starting_at(self.slack);
        for (range, &inside) in self.ranges.iter().zip(inside) {
            if inside {
                left.add(-range.room);
            } else if range.lower.value > 0.0 {
                return false;
            }
        }
        !left.total().is_positive()
    }

    pub fn unmark_unreachable(&self, reached: &mut [bool]) {
        let has_slack = Sum::starting_at(self.slack).total().is_positive();
        for (range, reached) in self.ranges.iter().zip(reached) {
            *reached &= range.lower.value > 0.0 || (has_slack && range.upper.value > 0.0);
        }
    }

    /// If any successor can be dropped, this one can.
    pub fn easiest_to_drop(&self) -> usize {
        let loss = |range: &Range| if range.lower.value > 0.0 { f64::INFINITY } else { range.room.value };
        position_of_least(&self.ranges.iter().map(loss).collect::<Vec<_>>())
    }

    pub fn bounds(&self) -> (Vec<f64>, Vec<f64>) {
        self.ranges.iter().map(|range| (range.lower.value, range.upper.value.min(1.0))).unzip()
    }

    pub fn corners(&self, limit: usize) -> Option<Vec<Vec<Approx>>> {
        let rooms: Vec<Approx> = self.ranges.iter().map(|range| range.room).collect();
        let mut corners = fillings(&rooms, self.slack, limit)?;
        for (mass, range) in corners.iter_mut().flat_map(|corner| corner.iter_mut().zip(&self.ranges)) {
            *mass = if *mass == range.room { range.upper } else { range.lower + *mass };
        }
        Some(corners)
    }
}
