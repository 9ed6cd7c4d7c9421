//! Polytopes in the exact numbers that their author wrote, and their corners by brute force.

use rmdp::uncertainty::{Caps, Norm, Shape, UncertaintySet};

use crate::combinations;
use crate::rational::{Q, dot, double, doubles, ratio, solve, sum, unit};

#[derive(Clone, Debug)]
pub enum WrittenSet {
    Point(Vec<Q>),
    Interval {
        lower: Vec<Q>,
        upper: Vec<Q>,
    },
    Vertices(Vec<Vec<Q>>),
    Halfspaces {
        a: Vec<Vec<Q>>,
        b: Vec<Q>,
    },
    Ball {
        norm: Norm,
        center: Vec<Q>,
        radius: Q,
        weights: Option<Vec<Q>>,
    },
    Contamination {
        center: Vec<Q>,
        radius: Q,
    },
    Wasserstein {
        center: Vec<Q>,
        radius: Q,
        cost: Vec<Vec<Q>>,
    },
    Budgeted {
        center: Vec<Q>,
        radius: Q,
        caps: Caps<Q>,
    },
    /// An L1 ball or a contamination over all states.
    Anywhere(Box<WrittenSet>),
}

/// `normal·p ≤ bound`.
type Face = (Vec<Q>, Q);

fn scaled(entries: &[Q], factor: &Q) -> Vec<Q> {
    entries.iter().map(|entry| entry * factor).collect()
}

fn mixture(first: &[Q], second: &[Q], of_second: &Q) -> Vec<Q> {
    first.iter().zip(second).map(|(a, b)| a + (b - a) * of_second).collect()
}

fn subsets(count: usize, size: usize) -> Vec<Vec<usize>> {
    if size == 0 {
        return vec![vec![]];
    }
    let ending_in = |last: usize| subsets(last, size - 1).into_iter().map(move |rest| [rest, vec![last]].concat());
    (0..count).flat_map(ending_in).collect()
}

/// Tries every choice of faces to be tight.
fn corners_of(mut faces: Vec<Face>, n: usize) -> Vec<Vec<Q>> {
    faces.extend((0..n).map(|i| (scaled(&unit(n, i), &-Q::ONE), Q::ZERO)));
    let meeting_point = |tight: Vec<usize>| {
        let rows = tight.iter().map(|&face| [faces[face].0.clone(), vec![faces[face].1.clone()]].concat());
        solve(rows.chain([vec![Q::ONE; n + 1]]).collect())
    };
    let points = subsets(faces.len(), n - 1).into_iter().filter_map(meeting_point);
    points.filter(|p| faces.iter().all(|(normal, bound)| dot(normal, p) <= *bound)).collect()
}

/// Faces of an L1 ball and of its caps.
fn budgeted(center: &[Q], radius: &Q, caps: &Caps<Q>) -> Vec<Face> {
    let n = center.len();
    let side = |bits: Vec<usize>| {
        let normal: Vec<Q> = bits.into_iter().map(|bit| ratio(bit as i64, 1)).collect();
        let bound = dot(&normal, center) + radius / ratio(2, 1);
        (normal, bound)
    };
    let both = |(i, (lower, upper)): (usize, (Q, Q))| [(unit(n, i), upper), (scaled(&unit(n, i), &-Q::ONE), -lower)];
    let sides = combinations(&vec![2; n]).into_iter().filter(|bits| bits.contains(&0) && bits.contains(&1));
    sides.map(side).chain(limits(center, caps).into_iter().enumerate().flat_map(both)).collect()
}

/// The least and the greatest probability that the caps allow each successor.
pub fn limits(center: &[Q], caps: &Caps<Q>) -> Vec<(Q, Q)> {
    let ends = |(i, p): (usize, &Q)| match caps {
        Caps::Distance(radius) => (p - radius, p + radius),
        Caps::Share(share) => (p - p * share, p + p * share),
        Caps::Between { lower, upper } => (lower[i].clone(), upper[i].clone()),
        _ => unreachable!(),
    };
    center.iter().enumerate().map(ends).map(|(lower, upper)| (lower.max(Q::ZERO), upper)).collect()
}

/// Every affordable plan that splits no mass, and every one that splits one successor's to use up the radius.
fn transported(center: &[Q], radius: &Q, cost: &[Vec<Q>]) -> Vec<Vec<Q>> {
    let n = center.len();
    let outcome = |plan: &[usize]| {
        let p: Vec<Q> =
            (0..n).map(|to| sum((0..n).filter(|&from| plan[from] == to).map(|from| &center[from]))).collect();
        (p, (0..n).fold(Q::ZERO, |paid, from| paid + &center[from] * &cost[from][plan[from]]))
    };
    let mut points = Vec::new();
    for plan in combinations(&vec![n; n]) {
        let (p, paid) = outcome(&plan);
        if paid > *radius {
            continue;
        }
        for change in combinations(&[n, n]) {
            let mut other = plan.clone();
            other[change[0]] = change[1];
            let (further, dearer) = outcome(&other);
            if dearer > *radius {
                points.push(mixture(&p, &further, &((radius - &paid) / (dearer - &paid))));
            }
        }
        points.push(p);
    }
    points
}

impl WrittenSet {
    /// Members whose convex hull is the set. For Wasserstein and for vertices, some may be no corners.
    pub fn corners(&self, n: usize) -> Vec<Vec<Q>> {
        let mut corners = match self {
            WrittenSet::Point(p) => vec![p.clone()],
            WrittenSet::Vertices(points) => points.clone(),
            WrittenSet::Budgeted { center, radius, caps } => corners_of(budgeted(center, radius, caps), n),
            WrittenSet::Anywhere(_) => unreachable!("its action lists the corners"),
            WrittenSet::Contamination { center, radius } => {
                (0..n).map(|i| mixture(center, &unit(n, i), radius)).collect()
            }
            WrittenSet::Wasserstein { center, radius, cost } => transported(center, radius, cost),
            WrittenSet::Halfspaces { a, b } => corners_of(a.iter().cloned().zip(b.iter().cloned()).collect(), n),
            WrittenSet::Interval { lower, upper } => {
                let both = |i: usize| [(unit(n, i), upper[i].clone()), (scaled(&unit(n, i), &-Q::ONE), -&lower[i])];
                corners_of((0..n).flat_map(both).collect(), n)
            }
            WrittenSet::Ball { norm, center, radius, weights } => {
                let sign = |bit: usize| ratio(2 * bit as i64 - 1, 1);
                let directions: Vec<Vec<Q>> = match norm {
                    Norm::Infinity => {
                        combinations(&[n, 2]).iter().map(|pick| scaled(&unit(n, pick[0]), &sign(pick[1]))).collect()
                    }
                    _ => {
                        combinations(&vec![2; n]).into_iter().map(|bits| bits.into_iter().map(sign).collect()).collect()
                    }
                };
                let weights = weights.clone().unwrap_or(vec![Q::ONE; n]);
                let face = |direction: Vec<Q>| {
                    let normal: Vec<Q> = direction.iter().zip(&weights).map(|(sign, weight)| sign * weight).collect();
                    let bound = dot(&normal, center) + radius;
                    (normal, bound)
                };
                corners_of(directions.into_iter().map(face).collect(), n)
            }
        };
        corners.sort();
        corners.dedup();
        corners
    }

    /// In the nearest doubles, with the successors that it keeps.
    pub fn validated(&self, n: usize) -> (UncertaintySet, Vec<usize>) {
        let set = match self {
            WrittenSet::Budgeted { center, radius, caps } => {
                let caps = match caps {
                    Caps::Distance(radius) => Caps::Distance(double(radius)),
                    Caps::Share(share) => Caps::Share(double(share)),
                    Caps::Between { lower, upper } => Caps::Between { lower: doubles(lower), upper: doubles(upper) },
                    _ => unreachable!(),
                };
                UncertaintySet::budgeted(doubles(center), double(radius), &caps)
            }
            _ => UncertaintySet::new(self.shape(), n),
        };
        set.unwrap_or_else(|error| panic!("{error}: {}", self.json()))
    }

    pub fn has_shape(&self) -> bool {
        !matches!(self, WrittenSet::Budgeted { .. } | WrittenSet::Anywhere(_))
    }

    /// In the nearest doubles.
    pub fn shape(&self) -> Shape {
        let matrix = |rows: &[Vec<Q>]| rows.iter().map(|row| doubles(row)).collect();
        match self {
            WrittenSet::Budgeted { .. } | WrittenSet::Anywhere(_) => unreachable!("it has no shape"),
            WrittenSet::Point(p) => Shape::Point { p: doubles(p) },
            WrittenSet::Interval { lower, upper } => Shape::Interval { lower: doubles(lower), upper: doubles(upper) },
            WrittenSet::Vertices(points) => Shape::Vertices { points: matrix(points) },
            WrittenSet::Halfspaces { a, b } => Shape::Halfspaces { a: matrix(a), b: doubles(b) },
            WrittenSet::Ball { norm, center, radius, weights } => {
                let weights = weights.as_deref().map(doubles);
                Shape::Ball { norm: *norm, center: doubles(center), radius: double(radius), weights }
            }
            WrittenSet::Contamination { center, radius } => {
                Shape::Contamination { center: doubles(center), radius: double(radius) }
            }
            WrittenSet::Wasserstein { center, radius, cost } => {
                Shape::Wasserstein { center: doubles(center), radius: double(radius), cost: matrix(cost) }
            }
        }
    }

    /// In the JSON format, with fractions.
    pub fn json(&self) -> String {
        let list = |entries: &[Q]| format!("{:?}", entries.iter().map(Q::to_string).collect::<Vec<_>>());
        let matrix = |rows: &[Vec<Q>]| format!("[{}]", rows.iter().map(|row| list(row)).collect::<Vec<_>>().join(", "));
        let around = |center: &[Q], radius: &Q| format!(r#""center": {}, "radius": "{radius}""#, list(center));
        let (kind, fields) = match self {
            WrittenSet::Point(p) => ("point", format!(r#""p": {}"#, list(p))),
            WrittenSet::Interval { lower, upper } => {
                ("interval", format!(r#""lower": {}, "upper": {}"#, list(lower), list(upper)))
            }
            WrittenSet::Vertices(points) => ("vertices", format!(r#""points": {}"#, matrix(points))),
            WrittenSet::Halfspaces { a, b } => ("halfspaces", format!(r#""a": {}, "b": {}"#, matrix(a), list(b))),
            WrittenSet::Ball { norm, center, radius, weights } => {
                let norm = if *norm == Norm::Infinity { r#""inf""# } else { "1" };
                let weights = weights.as_ref().map_or(String::new(), |w| format!(r#", "weights": {}"#, list(w)));
                ("ball", format!(r#""norm": {norm}, {}{weights}"#, around(center, radius)))
            }
            WrittenSet::Contamination { center, radius } => ("contamination", around(center, radius)),
            WrittenSet::Anywhere(set) => return set.json().replacen('{', r#"{"support": "any", "#, 1),
            WrittenSet::Budgeted { center, radius, caps } => {
                let caps = match caps {
                    Caps::Distance(radius) => format!(r#""linf": "{radius}""#),
                    Caps::Share(share) => format!(r#""relative": "{share}""#),
                    Caps::Between { lower, upper } => format!(r#""lower": {}, "upper": {}"#, list(lower), list(upper)),
                    _ => unreachable!(),
                };
                ("budgeted", format!("{}, {caps}", around(center, radius)))
            }
            WrittenSet::Wasserstein { center, radius, cost } => {
                ("wasserstein", format!(r#"{}, "cost": {}"#, around(center, radius), matrix(cost)))
            }
        };
        format!(r#"{{"kind": "{kind}", {fields}}}"#)
    }
}
