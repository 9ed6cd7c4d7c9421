//! A set's geometry: its corners, its middle and its outline.

use std::f64::consts::TAU;

use super::approx::{Approx, written};
use super::body::{Body, Prepared};
use super::corners::{by_minimising, fingerprint, values_of};
use super::scratch::Workspace;
use super::table::{Table, segment_end};
use super::{Aim, Bracket, Scratch, Shape, UncertaintySet};
use crate::sorting::CompactSort;

/// How many directions trace a curved outline.
const OUTLINE_POINTS: usize = 180;
const MAX_AVERAGED_CORNERS: usize = 256;

fn distinct(mut points: Vec<Vec<Approx>>) -> Vec<Vec<Approx>> {
    let mut seen = rustc_hash::FxHashSet::default();
    points.retain(|point| seen.insert(fingerprint(point)));
    points
}

impl UncertaintySet {
    /// For each successor, a member that gives it the least or the most.
    fn extreme_members(&self, aim: Aim) -> impl Iterator<Item = Vec<f64>> {
        let mut scratch = Scratch::default();
        (0..self.successors).map(move |successor| {
            let (mut indicator, mut member) = (vec![0.0; self.successors], vec![0.0; self.successors]);
            indicator[successor] = 1.0;
            self.pick(&indicator, aim, &mut scratch, &mut member);
            member
        })
    }

    fn minimiser(&self, costs: &[f64], work: &mut Workspace) -> Vec<Approx> {
        self.body().minimise(costs, work);
        work.member.clone()
    }

    fn corners(&self, limit: usize) -> Option<Vec<Vec<Approx>>> {
        let work = &mut Workspace::default();

        let corners = match self.body() {
            _ if self.successors == 1 => vec![vec![Approx::ONE]],
            _ if self.successors == 2 => {
                distinct([0, 1].map(|end| segment_end(&self.body(), end, work).to_vec()).into())
            }
            Body::Point(p) => vec![written(p)],
            Body::Interval(interval) => interval.corners(limit)?,
            Body::Contamination(contamination) => contamination.corners(limit)?,
            Body::L1(ball) => ball.corners(limit)?,
            Body::Budget(set) => set.corners(limit)?,
            Body::Transport(_) => by_minimising(self.successors, limit, |costs| self.minimiser(costs, work))?,
            Body::Halfspaces(polytope) => polytope.corners(limit)?,
            Body::Hull(hull) => distinct(hull.corners().map(<[Approx]>::to_vec).collect()),
            Body::L2(_) | Body::Lp(_) | Body::Kl(_) | Body::Blend(_) => return None,
        };
        (corners.len() <= limit).then_some(corners)
    }

    /// The corners of a polytope; `None` for a curved set or more than `limit` corners. A set that is written by
    /// its vertices gives those, even if one lies between others.
    pub fn vertices(&self, limit: usize) -> Option<Vec<Vec<f64>>> {
        Some(self.corners(limit)?.iter().map(|corner| values_of(corner)).collect())
    }

    /// The same set as the hull of its [`Self::vertices`]. Unlike a set made anew from those, it remembers how far
    /// rounding has moved them, so its brackets still hold for the set as written.
    pub fn by_vertices(&self, limit: usize) -> Option<UncertaintySet> {
        let corners = self.corners(limit)?;
        let shape = Shape::Vertices { points: corners.iter().map(|corner| values_of(corner)).collect() };
        let prepared = Prepared::hull(corners);
        Some(UncertaintySet {
            table: Table::new(&Body::new(&shape, &prepared), self.successors, &mut Workspace::default()),
            prepared,
            shape,
            origin: self.origin.clone(),
            caps: self.caps.clone(),
            threshold: Default::default(),
            ..*self
        })
    }

    /// The distribution that the set was put around, if it was.
    pub fn center(&self) -> Option<&[f64]> {
        self.shape.center()
    }

    /// The least and the greatest probability of each successor, up to rounding.
    pub fn ranges(&self) -> Vec<Bracket> {
        let extremes = self.extreme_members(Aim::Min).zip(self.extreme_members(Aim::Max)).enumerate();
        extremes.map(|(i, (least, most))| Bracket { lower: least[i], upper: most[i].min(1.0) }).collect()
    }

    /// The centre, if the set has one. Otherwise the member that is equally far along every interval, or an
    /// average of corners.
    pub fn middle(&self) -> Vec<f64> {
        if let Some(center) = self.center() {
            return center.to_vec();
        }
        if let Shape::Interval { lower, upper } = self.shape() {
            let (least, most): (f64, f64) = (lower.iter().sum(), upper.iter().sum());
            let share = if most > least { ((1.0 - least) / (most - least)).clamp(0.0, 1.0) } else { 0.0 };
            return lower.iter().zip(upper).map(|(lower, upper)| lower + share * (upper - lower)).collect();
        }
        let corners = self.vertices(MAX_AVERAGED_CORNERS).unwrap_or_else(|| self.extreme_members(Aim::Max).collect());
        let mean = |i: usize| corners.iter().map(|corner| corner[i]).sum::<f64>() / corners.len() as f64;
        (0..self.successors).map(mean).collect()
    }

    /// The lower and upper bounds of an interval set with the same members, if there is one that is easy to see.
    pub fn as_interval(&self) -> Option<(Vec<f64>, Vec<f64>)> {
        let from_ranges = || self.ranges().iter().map(|range| (range.lower, range.upper)).unzip();
        match self.body() {
            Body::Point(p) => Some((p.to_vec(), p.to_vec())),
            Body::Interval(interval) => Some(interval.bounds()),
            Body::Contamination(contamination) => Some(contamination.bounds()),
            // With three successors, one of them gives or takes all the mass that moves.
            Body::L1(_) | Body::Budget(_) if self.successors == 3 => Some(from_ranges()),
            _ => (self.successors <= 2).then(from_ranges),
        }
    }

    /// For three successors, points along the set's border in order: the corners of a polytope, or a fine polygon.
    pub fn outline(&self) -> Option<Vec<[f64; 3]>> {
        if self.successors != 3 {
            return None;
        }
        let work = &mut Workspace::default();
        let mut minimiser = |costs: &[f64]| self.minimiser(costs, work);
        let corners = if self.is_polytope() { by_minimising(3, OUTLINE_POINTS, &mut minimiser) } else { None };
        let points = corners.unwrap_or_else(|| {
            let angles = (0..OUTLINE_POINTS).map(|step| TAU * step as f64 / OUTLINE_POINTS as f64);
            distinct(
                angles.map(|angle| minimiser(&[0.0, 1.0, 2.0].map(|axis| (angle - axis * TAU / 3.0).cos()))).collect(),
            )
        });
        let points: Vec<Vec<f64>> = points.iter().map(|point| values_of(point)).collect();
        let middle = [0, 1].map(|axis| points.iter().map(|point| point[axis]).sum::<f64>() / points.len() as f64);
        let angle = |point: &[f64; 3]| (point[1] - middle[1]).atan2(point[0] - middle[0]);
        let mut outline: Vec<[f64; 3]> = points.iter().map(|point| [point[0], point[1], point[2]]).collect();
        outline.compact_sort_by(|a, b| angle(a).total_cmp(&angle(b)));
        Some(outline)
    }
}
