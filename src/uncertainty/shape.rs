//! Uncertainty sets as people write them.

use std::slice::from_ref;

/// The norm of a ball.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Norm {
    /// The Lp norm for a whole p of at least 1.
    P(u32),
    /// The largest absolute entry.
    Infinity,
}

/// A set of distributions `p` over an action's successors, before validation.
#[derive(Clone, Debug, PartialEq)]
pub enum Shape<N = f64> {
    /// One exact distribution.
    Point {
        /// The probability of each successor.
        p: Vec<N>,
    },
    /// `lower ≤ p ≤ upper`.
    Interval {
        /// The least probability of each successor.
        lower: Vec<N>,
        /// The greatest probability of each successor.
        upper: Vec<N>,
    },
    /// The convex hull of `points`.
    Vertices {
        /// Each a distribution.
        points: Vec<Vec<N>>,
    },
    /// `a·p ≤ b`, row by row.
    Halfspaces {
        /// A row per constraint, with a coefficient per successor.
        a: Vec<Vec<N>>,
        /// A bound per constraint.
        b: Vec<N>,
    },
    /// `‖weights ∘ (p − center)‖ ≤ radius`.
    Ball {
        /// How distance is measured.
        norm: Norm,
        /// The distribution in the middle.
        center: Vec<N>,
        /// The largest distance allowed.
        radius: N,
        /// One per successor; `None` for all ones.
        weights: Option<Vec<N>>,
    },
    /// `(1 − radius)·center + radius·(any distribution)`.
    Contamination {
        /// The distribution that the rest of the mass follows.
        center: Vec<N>,
        /// The share of the mass that is free, from 0 to 1.
        radius: N,
    },
    /// `Σ p ln(p / center) ≤ radius`.
    Kl {
        /// The distribution from which the divergence is measured.
        center: Vec<N>,
        /// The largest divergence allowed.
        radius: N,
    },
    /// `Σ (p − center)² / center ≤ radius`.
    Chi2 {
        /// The distribution from which the divergence is measured.
        center: Vec<N>,
        /// The largest divergence allowed.
        radius: N,
    },
    /// The cheapest transport from `center` to `p` costs at most `radius`.
    Wasserstein {
        /// The distribution that mass is moved from.
        center: Vec<N>,
        /// The most that the transport may cost.
        radius: N,
        /// `cost[i][j]` is the price of moving a unit of mass from successor `i` to successor `j`.
        cost: Vec<Vec<N>>,
    },
}

/// What keeps each probability of an L1 ball from using the whole radius.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Caps<N = f64> {
    /// It stays within this distance of the centre's: an L∞ ball.
    Distance(N),
    /// It is off by at most this share of the centre's.
    Share(N),
    /// It stays in an interval, which holds the centre's.
    Between {
        /// The least probability of each successor.
        lower: Vec<N>,
        /// The greatest probability of each successor.
        upper: Vec<N>,
    },
}

impl<N> Caps<N> {
    /// The same in other numbers, for the successors whose positions are `kept`.
    pub(crate) fn map<M>(&self, kept: &dyn Fn(usize) -> bool, convert: impl Fn(&N) -> M) -> Caps<M> {
        let list = |all: &[N]| all.iter().enumerate().filter(|it| kept(it.0)).map(|it| convert(it.1)).collect();
        match self {
            Caps::Distance(radius) => Caps::Distance(convert(radius)),
            Caps::Share(share) => Caps::Share(convert(share)),
            Caps::Between { lower, upper } => Caps::Between { lower: list(lower), upper: list(upper) },
        }
    }
}

impl Shape {
    /// The distribution that the set is put around, if it is.
    pub(super) fn center(&self) -> Option<&[f64]> {
        match self {
            Shape::Point { p: center }
            | Shape::Ball { center, .. }
            | Shape::Contamination { center, .. }
            | Shape::Kl { center, .. }
            | Shape::Chi2 { center, .. }
            | Shape::Wasserstein { center, .. } => Some(center),
            Shape::Interval { .. } | Shape::Vertices { .. } | Shape::Halfspaces { .. } => None,
        }
    }
}

impl<N> Shape<N> {
    /// The same shape in other numbers.
    pub(crate) fn map<M>(&self, convert: impl Fn(&N) -> M) -> Shape<M> {
        let list = |numbers: &Vec<N>| numbers.iter().map(&convert).collect::<Vec<M>>();
        let rows = |rows: &[Vec<N>]| rows.iter().map(list).collect();
        match self {
            Shape::Point { p } => Shape::Point { p: list(p) },
            Shape::Interval { lower, upper } => Shape::Interval { lower: list(lower), upper: list(upper) },
            Shape::Vertices { points } => Shape::Vertices { points: rows(points) },
            Shape::Halfspaces { a, b } => Shape::Halfspaces { a: rows(a), b: list(b) },
            Shape::Ball { norm, center, radius, weights } => Shape::Ball {
                norm: *norm,
                center: list(center),
                radius: convert(radius),
                weights: weights.as_ref().map(list),
            },
            Shape::Contamination { center, radius } => {
                Shape::Contamination { center: list(center), radius: convert(radius) }
            }
            Shape::Kl { center, radius } => Shape::Kl { center: list(center), radius: convert(radius) },
            Shape::Chi2 { center, radius } => Shape::Chi2 { center: list(center), radius: convert(radius) },
            Shape::Wasserstein { center, radius, cost } => {
                Shape::Wasserstein { center: list(center), radius: convert(radius), cost: rows(cost) }
            }
        }
    }

    /// Visits all its numbers, a list at a time.
    pub(crate) fn for_each_list(&self, mut visit: impl FnMut(&[N])) {
        let (lists, rows): ([&[N]; 3], &[Vec<N>]) = match self {
            Shape::Point { p } => ([p, &[], &[]], &[]),
            Shape::Interval { lower, upper } => ([lower, upper, &[]], &[]),
            Shape::Vertices { points } => ([&[]; 3], points),
            Shape::Halfspaces { a, b } => ([b, &[], &[]], a),
            Shape::Ball { center, radius, weights, .. } => {
                ([center, from_ref(radius), weights.as_deref().unwrap_or_default()], &[])
            }
            Shape::Contamination { center, radius } | Shape::Kl { center, radius } | Shape::Chi2 { center, radius } => {
                ([center, from_ref(radius), &[]], &[])
            }
            Shape::Wasserstein { center, radius, cost } => ([center, from_ref(radius), &[]], cost),
        };
        lists.into_iter().chain(rows.iter().map(Vec::as_slice)).for_each(&mut visit);
    }

    pub(crate) fn all(&self, holds: impl Fn(&N) -> bool) -> bool {
        let mut all = true;
        self.for_each_list(|list| all &= list.iter().all(&holds));
        all
    }

    /// Forgets the successors that are not marked. They must be unable to get mass.
    pub(crate) fn retain(&mut self, kept: &[bool]) {
        fn filter<T>(entries: &mut Vec<T>, kept: &[bool]) {
            let mut kept = kept.iter();
            entries.retain(|_| kept.next() == Some(&true));
        }
        let lists: Vec<&mut Vec<N>> = match self {
            Shape::Point { p: center }
            | Shape::Contamination { center, .. }
            | Shape::Kl { center, .. }
            | Shape::Chi2 { center, .. } => vec![center],
            Shape::Interval { lower, upper } => vec![lower, upper],
            Shape::Vertices { points: rows } | Shape::Halfspaces { a: rows, .. } => rows.iter_mut().collect(),
            Shape::Ball { center, weights, .. } => weights.iter_mut().chain([center]).collect(),
            Shape::Wasserstein { center, cost, .. } => {
                filter(cost, kept);
                cost.iter_mut().chain([center]).collect()
            }
        };
        lists.into_iter().for_each(|list| filter(list, kept));
    }
}
