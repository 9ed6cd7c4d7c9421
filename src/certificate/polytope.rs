//! An uncertainty set in exact rationals, and its best member.

use super::simplex::{Constraint, Tableau};
use super::value::{Q, written};
use crate::uncertainty::{Caps, Norm, Shape, WrittenSet};

/// The most entries of a simplex tableau: a Wasserstein ball over 125 successors.
const MAX_TABLEAU: usize = 2_000_000;

#[derive(Clone, Debug)]
pub(crate) enum Polytope {
    Vertices(Vec<Vec<Q>>),
    /// Each successor gets its `lower` bound, and the `spare` mass goes where there is `room`.
    Intervals {
        lower: Vec<Q>,
        room: Vec<Q>,
        spare: Q,
    },
    /// Up to `movable` of the centre's mass may move: an L1 ball. In a budgeted set, each probability has `limits` too.
    Movable {
        center: Vec<Q>,
        limits: Option<Vec<(Q, Q)>>,
        movable: Q,
    },
    /// Variable `i` is mass for the successor `i` modulo their number.
    Linear(Tableau, usize),
}

fn sum<'a>(numbers: impl IntoIterator<Item = &'a Q>) -> Q {
    numbers.into_iter().fold(Q::ZERO, |sum, number| sum + number)
}

/// The expectation under `p` of the score at one `place`.
pub(crate) fn expectation(p: &[Q], scores: &[impl AsRef<[Q]>], place: usize) -> Q {
    let terms = p.iter().zip(scores).map(|(p, score)| (p, &score.as_ref()[place]));
    terms.filter(|(p, score)| !p.is_zero() && !score.is_zero()).fold(Q::ZERO, |sum, (p, score)| sum + p * score)
}

/// The readers accept decimals whose sum is nearly 1, and take them as shares of that sum.
fn rescaled(p: &[Q]) -> Vec<Q> {
    let p: Vec<Q> = p.iter().map(|p| p.clone().max(Q::ZERO)).collect();
    let total = sum(&p);
    if total.is_zero() { p } else { p.iter().map(|p| p / &total).collect() }
}

/// The least and the most for the successor at `position`. An interval stretches to `p`, its probability in the centre.
fn limits(caps: &Caps<Q>, position: usize, p: &Q) -> (Q, Q) {
    let (lower, upper) = match caps {
        Caps::Distance(radius) => (p - radius, p + radius),
        Caps::Share(share) => (p - p * share, p + p * share),
        Caps::Between { lower, upper } => (lower[position].clone(), upper[position].clone()),
    };
    (lower.min(p.clone()).max(Q::ZERO), upper.max(p.clone()))
}

impl Polytope {
    /// Or why the set is no rational polytope.
    pub fn of(set: Option<&WrittenSet>) -> Result<Polytope, &'static str> {
        let Some(WrittenSet { shape, kept, is_relative, caps }) = set else {
            return Err("has a number in its set that is not rational, or that has more than 38 digits");
        };
        let mut shape = shape.map(|literal| written(literal).unwrap_or(Q::ZERO));
        match &shape {
            Shape::Kl { .. } | Shape::Chi2 { .. } if kept.len() == 1 => {
                return Ok(Polytope::Vertices(vec![vec![Q::ONE]]));
            }
            Shape::Halfspaces { a, .. } if a.is_empty() => {
                return Ok(Polytope::intervals(kept.iter().map(|_| (Q::ZERO, Q::ONE))));
            }
            _ => {}
        }
        let caps =
            |kept: &dyn Fn(usize) -> bool| caps.as_ref().map(|it| it.map(kept, |it| written(it).unwrap_or(Q::ZERO)));
        let whole = Polytope::new(&shape, *is_relative, caps(&|_| true))?;
        if whole.successors() == kept.len() {
            return Ok(whole);
        }
        // The model has dropped the successors that, in doubles, can get no mass.
        let is_kept: Vec<bool> =
            (0..whole.successors()).map(|position| kept.binary_search(&position).is_ok()).collect();
        let dropped: Vec<[Q; 1]> = is_kept.iter().map(|&is_kept| [Q::from(u8::from(!is_kept))]).collect();
        if !expectation(&whole.best(&dropped), &dropped, 0).is_zero() {
            return Err("has a successor whose probability is too close to 0 for the model to hold it");
        }
        shape.retain(&is_kept);
        Polytope::new(&shape, *is_relative, caps(&|position| is_kept[position]))
    }

    fn new(shape: &Shape<Q>, is_relative: bool, caps: Option<Caps<Q>>) -> Result<Polytope, &'static str> {
        match shape {
            Shape::Point { p } => Ok(Polytope::Vertices(vec![rescaled(p)])),
            Shape::Vertices { points } => Ok(Polytope::Vertices(points.iter().map(|p| rescaled(p)).collect())),
            Shape::Interval { lower, upper } => {
                Ok(Polytope::intervals(lower.iter().cloned().zip(upper.iter().cloned())))
            }
            Shape::Contamination { center, radius } => {
                let radius = radius.clone().min(Q::ONE);
                Ok(Polytope::intervals(rescaled(center).iter().map(|p| (p * (Q::ONE - &radius), Q::ONE))))
            }
            Shape::Ball { norm: Norm::Infinity, center, radius, weights } => {
                let interval = |(position, p): (usize, &Q)| {
                    let reach = weights.as_ref().map_or(radius.clone(), |weights| radius / &weights[position]);
                    let reach = if is_relative { reach * p } else { reach };
                    (p - &reach, p + &reach)
                };
                Ok(Polytope::intervals(rescaled(center).iter().enumerate().map(interval)))
            }
            Shape::Ball { norm: Norm::P(1), center, radius, weights: None } => {
                let center = rescaled(center);
                let limits = caps.map(|caps| center.iter().enumerate().map(|(at, p)| limits(&caps, at, p)).collect());
                Ok(Polytope::Movable { center, limits, movable: radius / Q::from(2) })
            }
            Shape::Ball { norm: Norm::P(1), center, radius, weights: Some(weights) } => Polytope::transport(
                center,
                radius,
                |from, to| if from == to { Q::ZERO } else { &weights[from] + &weights[to] },
            ),
            Shape::Wasserstein { center, radius, cost } => {
                Polytope::transport(center, radius, |from, to| cost[from][to].clone())
            }
            Shape::Halfspaces { a, b } => {
                let count = a.first().map_or(0, Vec::len);
                let row = |(a, b): (&Vec<Q>, &Q)| Constraint {
                    coefficients: a.clone(),
                    is_equation: false,
                    bound: b.clone(),
                };
                let whole = Constraint { coefficients: vec![Q::ONE; count], is_equation: true, bound: Q::ONE };
                Polytope::linear(a.iter().zip(b).map(row).chain([whole]).collect(), count)
            }
            Shape::Ball { center, radius, .. } | Shape::Kl { center, radius } | Shape::Chi2 { center, radius } => {
                let is_point = radius.is_zero() || center.len() == 1;
                is_point.then(|| Polytope::Vertices(vec![rescaled(center)])).ok_or("has a curved set")
            }
        }
    }

    /// Bounds are cut to 0 and 1. If they just miss a sum of 1, the set is the nearer ones, rescaled.
    fn intervals(bounds: impl Iterator<Item = (Q, Q)>) -> Polytope {
        let cut = |(lower, upper): (Q, Q)| (lower.clone().max(Q::ZERO), upper.min(Q::ONE).max(lower).max(Q::ZERO));
        let (lower, upper): (Vec<Q>, Vec<Q>) = bounds.map(cut).unzip();
        if sum(&lower) >= Q::ONE || sum(&upper) <= Q::ONE {
            return Polytope::Vertices(vec![rescaled(if sum(&lower) >= Q::ONE { &lower } else { &upper })]);
        }
        let room = lower.iter().zip(upper).map(|(lower, upper)| upper - lower).collect();
        Polytope::Intervals { spare: Q::ONE - sum(&lower), lower, room }
    }

    /// The variables are the mass that moves from each successor to each.
    fn transport(center: &[Q], budget: &Q, cost: impl Fn(usize, usize) -> Q) -> Result<Polytope, &'static str> {
        let count = center.len();
        if count.saturating_pow(3) > MAX_TABLEAU {
            return Err("has a set over more than 125 successors, which is the limit for its kind");
        }
        let row = |entry: &dyn Fn(usize, usize) -> Q| (0..count * count).map(|i| entry(i / count, i % count)).collect();
        let leaving = |(source, mass): (usize, Q)| Constraint {
            coefficients: row(&|from, _| Q::from(u8::from(from == source))),
            is_equation: true,
            bound: mass,
        };
        let paying = Constraint { coefficients: row(&cost), is_equation: false, bound: budget.clone() };
        Polytope::linear(rescaled(center).into_iter().enumerate().map(leaving).chain([paying]).collect(), count)
    }

    fn linear(constraints: Vec<Constraint>, successors: usize) -> Result<Polytope, &'static str> {
        let variables = constraints[0].coefficients.len();
        let tableau =
            Tableau::new(constraints, variables).ok_or("has a set that is empty, by less than a double shows")?;
        Ok(Polytope::Linear(tableau, successors))
    }

    fn successors(&self) -> usize {
        match self {
            Polytope::Vertices(points) => points[0].len(),
            Polytope::Intervals { lower: p, .. } | Polytope::Movable { center: p, .. } => p.len(),
            Polytope::Linear(_, successors) => *successors,
        }
    }

    /// A member with the greatest expected score. Each successor's score is a list, compared from the first on.
    pub fn best(&self, scores: &[impl AsRef<[Q]>]) -> Vec<Q> {
        let best_first = || {
            let mut order: Vec<usize> = (0..scores.len()).collect();
            order.sort_by(|&a, &b| scores[b].as_ref().cmp(scores[a].as_ref()));
            order
        };
        match self {
            Polytope::Vertices(points) if points.len() == 1 => points[0].clone(),
            Polytope::Vertices(points) => {
                let score = |p: &[Q]| {
                    (0..scores[0].as_ref().len()).map(|place| expectation(p, scores, place)).collect::<Vec<_>>()
                };
                points.iter().map(|p| (score(p), p)).max().expect("a set has a vertex").1.clone()
            }
            Polytope::Intervals { lower, room, spare } => {
                let (mut p, mut spare) = (lower.clone(), spare.clone());
                for successor in best_first() {
                    if spare.is_zero() {
                        break;
                    }
                    let given = spare.clone().min(room[successor].clone());
                    spare -= &given;
                    p[successor] += given;
                }
                p
            }
            Polytope::Movable { center, limits, movable } => {
                let (mut p, mut movable, order) = (center.clone(), movable.clone(), best_first());
                let (free, mut open) = ((Q::ZERO, Q::ONE), &order[..]);
                let limits = |successor: usize| limits.as_ref().map_or(&free, |limits| &limits[successor]);
                while let (&[best, .., worst], false) = (open, movable.is_zero()) {
                    let (room, spare) = (&limits(best).1 - &p[best], &p[worst] - &limits(worst).0);
                    open = if room < spare { &open[1..] } else { &open[..open.len() - 1] };
                    let moved = movable.clone().min(room).min(spare);
                    movable -= &moved;
                    p[worst] -= &moved;
                    p[best] += moved;
                }
                p
            }
            Polytope::Linear(tableau, successors) => {
                let gains: Vec<&[Q]> = scores.iter().map(AsRef::as_ref).cycle().take(tableau.variables).collect();
                let x = tableau.best(&gains);
                (0..*successors).map(|successor| sum(x.iter().skip(successor).step_by(*successors))).collect()
            }
        }
    }
}
