//! Every method of a polytopic set against its exact corners.

use fastrand::Rng;
use rmdp::uncertainty::{Aim, Bracket, Scratch, Shape, UncertaintySet};

use crate::random_sets::{add_infinities, budgeted, distribution, polytope, values};
use crate::rational::{Q, Value, best, dot, double, doubles, exact, ratio, sum};
use crate::skips::Skips;
use crate::written_set::WrittenSet;
use crate::{combinations, for_seeds, one_of};

/// A set beside its exact corners, both over the successors that it kept.
pub struct Case {
    set: UncertaintySet,
    corners: Vec<Vec<Q>>,
    /// Whether some probability or slack is tiny, and known only to the rounding of the large numbers around it.
    has_rare: bool,
    description: String,
}

impl Case {
    fn new(written: &WrittenSet, n: usize, has_rare: bool) -> Case {
        let description = written.json();
        let (set, kept) = written.validated(n);
        let corners = written.corners(n);
        let reachable: Vec<usize> = (0..n).filter(|&i| corners.iter().any(|p| !p[i].is_zero())).collect();
        assert_eq!(kept, reachable, "{description}");
        let corners = corners.iter().map(|p| kept.iter().map(|&i| p[i].clone()).collect()).collect();
        Case { set, corners, has_rare, description }
    }

    fn random(rng: &mut Rng) -> Case {
        let n = one_of(rng, &[1, 2, 2, 3, 3, 3, 4, 4]);
        let rare = (rng.u8(..4) == 0).then(|| ratio(1, 10u64.pow(rng.u32(6..=12))));
        Case::new(&polytope(rng, n, rare.as_ref()), n, rare.is_some())
    }

    fn successors(&self) -> usize {
        self.corners[0].len()
    }

    fn check_optimum(&self, values: &[f64], aim: Aim, scratch: &mut Scratch) {
        let context = format!("{aim:?} of {values:?} over {}", self.description);
        let optimum = best(aim, self.corners.iter().map(|p| Value::expectation(p, values)));
        let mut witness = vec![f64::NAN; values.len()];
        let size = values.iter().filter(|value| value.is_finite()).fold(0.0, |size, value| value.abs().max(size));
        let best_value = values.iter().copied().fold(aim.worst(), |a, b| aim.best(a, b));
        for bracket in [self.set.optimise(values, aim, scratch), self.set.pick(values, aim, scratch, &mut witness)] {
            assert!(optimum.is_in(bracket), "{bracket:?} misses {}: {context}", optimum.to_double());
            assert!(bracket.width() <= 1e-12 * size, "{bracket:?} is loose: {context}");
            assert!(
                values.iter().any(|&v| v <= bracket.lower) && values.iter().any(|&v| v >= bracket.upper),
                "{context}"
            );
            assert!(optimum != Value::of(best_value) || bracket.width() == 0.0, "{bracket:?} is not exact: {context}");
        }
        check_member(&witness, &self.corners, self.set.witness_error(), &context);
        let earned = Value::expectation(&witness.iter().map(|&p| exact(p)).collect::<Vec<_>>(), values).to_double();
        let optimum = optimum.to_double();
        assert!(earned == optimum || (earned - optimum).abs() <= 1e-14 * size, "{witness:?} earns {earned}: {context}");
    }

    fn check_support(&self, inside: &[bool], scratch: &mut Scratch) {
        let staying: Vec<_> = self.corners.iter().filter(|p| stays(p, inside)).collect();
        let expected: Vec<bool> = (0..inside.len()).map(|i| staying.iter().any(|p| !p[i].is_zero())).collect();
        let mut reached = vec![true; inside.len()];
        let answers = (self.set.can_stay(inside, scratch), self.set.reachable_within(inside, scratch, &mut reached));
        assert_eq!(answers, (!staying.is_empty(), !staying.is_empty()), "{inside:?} of {}", self.description);
        assert_eq!(reached, expected, "{inside:?} of {}", self.description);
    }

    fn check_exit(&self, reward: &Q, values: &[f64], inside: &[bool], aim: Aim, scratch: &mut Scratch) {
        let context = format!("{aim:?} exit from {inside:?} to {values:?}, reward {reward}, over {}", self.description);
        let worth = |p: &[Q]| {
            let outside: Vec<Q> =
                p.iter().zip(inside).map(|(p, &inside)| if inside { Q::ZERO } else { p.clone() }).collect();
            match Value::expectation(&outside, values) {
                Value::Finite(earned) => Value::Finite((earned + reward) / sum(&outside)),
                infinity => infinity,
            }
        };
        let (staying, leaving): (Vec<_>, Vec<_>) = self.corners.iter().partition(|p| stays(p, inside));
        let can_linger = aim == Aim::Max && !reward.is_zero() && !staying.is_empty();
        let optimum = if can_linger { Value::Infinity } else { best(aim, leaving.iter().map(|p| worth(p))) };

        let mut witness = vec![f64::NAN; values.len()];
        let bracket = self.set.exit_value(double(reward), values, inside, aim, scratch, &mut witness);
        assert!(optimum.is_in(bracket), "{bracket:?} misses {}: {context}", optimum.to_double());
        let outside = || values.iter().zip(inside).filter(|(_, inside)| !**inside).map(|(&value, _)| value);
        let size =
            outside().chain([optimum.to_double()]).filter(|v| v.is_finite()).fold(0.0, |size, v| v.abs().max(size));
        let tolerance = if self.has_rare { 0.2 } else { 1e-12 } * size;
        assert!(bracket.width() <= tolerance, "{bracket:?} is loose: {context}");
        let is_best_alone =
            reward.is_zero() && optimum == Value::of(outside().fold(aim.worst(), |a, b| aim.best(a, b)));
        assert!(!is_best_alone || bracket.width() == 0.0, "{bracket:?} is not exact: {context}");

        check_member(&witness, &self.corners, self.set.witness_error(), &context);
        let witness: Vec<Q> = witness.iter().map(|&p| exact(p)).collect();
        assert!(!stays(&witness, inside), "the witness stays: {context}");
        let widened = Bracket { lower: bracket.lower - tolerance, upper: bracket.upper + tolerance };
        assert!(can_linger || worth(&witness).is_in(widened), "{:?} is not best: {context}", doubles(&witness));
    }
}

fn stays(p: &[Q], inside: &[bool]) -> bool {
    p.iter().zip(inside).all(|(p, &inside)| inside || p.is_zero())
}

/// The point must have the support of a true member, and no direction may separate it from the corners there.
pub fn check_member(point: &[f64], corners: &[Vec<Q>], error: f64, context: &str) {
    let support: Vec<bool> = point.iter().map(|&p| p > 0.0).collect();
    let face: Vec<Vec<f64>> = corners.iter().filter(|p| stays(p, &support)).map(|p| doubles(p)).collect();
    let is_spanned = (0..point.len()).all(|i| point[i] == 0.0 || face.iter().any(|p| p[i] > 0.0));
    assert!(is_spanned && point.iter().all(|&p| p >= 0.0), "no member has the support of {point:?}: {context}");
    let mut rng = Rng::with_seed(1);
    for _ in 0..40 {
        let direction: Vec<f64> = point.iter().map(|_| f64::from(rng.i8(-4..=4)) / 4.0).collect();
        let height = |p: &[f64]| p.iter().zip(&direction).map(|(p, d)| p * d).sum::<f64>();
        let slack = (error + f64::EPSILON) * point.len() as f64;
        assert!(face.iter().any(|p| height(p) + slack >= height(point)), "{point:?} is no member: {context}");
    }
}

fn check_every_method(case: &Case, rng: &mut Rng) {
    let (n, scratch) = (case.successors(), &mut Scratch::default());
    for round in 0..8 {
        let aim = [Aim::Min, Aim::Max][round % 2];
        let mut values = values(rng, n);
        if round >= 5 {
            let infinity = one_of(rng, &[aim.worst(), aim.worst(), -aim.worst()]);
            add_infinities(rng, &mut values, infinity);
        }
        case.check_optimum(&values, aim, scratch);
    }
    let mut subsets = combinations(&vec![2; n]);
    rng.shuffle(&mut subsets);
    for bits in subsets.iter().take(16) {
        let inside: Vec<bool> = bits.iter().map(|&bit| bit == 1).collect();
        case.check_support(&inside, scratch);
        for aim in [Aim::Min, Aim::Max].into_iter().filter(|_| inside.contains(&false)) {
            let mut values: Vec<f64> = values(rng, n).iter().map(|value| value.abs()).collect();
            if rng.u8(..4) == 0 {
                add_infinities(rng, &mut values, f64::INFINITY);
            }
            case.check_exit(&ratio(one_of(rng, &[0, 0, 0, 3, 20]), 10), &values, &inside, aim, scratch);
        }
    }
    let is_constant = case.corners.iter().flatten().all(|p| !p.is_zero());
    assert_eq!(case.set.has_constant_support(), is_constant, "{}", case.description);
}

#[test]
fn optima_supports_and_exits_match_the_exact_corners() {
    for_seeds(1000, |rng| {
        let case = Case::random(rng);
        check_every_method(&case, rng);
        if rng.u8(..3) == 0 {
            check_every_method(&Case { set: case.set.by_vertices(1000).unwrap(), ..case }, rng);
        }
    });
}

#[test]
fn budgeted_sets_match_their_exact_corners() {
    for_seeds(250, |rng| {
        let n = one_of(rng, &[1, 2, 3, 3, 4, 4]);
        let rare = (rng.u8(..4) == 0).then(|| ratio(1, 10u64.pow(rng.u32(6..=12))));
        let center = distribution(rng, n, rare.as_ref());
        let case = Case::new(&budgeted(rng, center, rare.as_ref()), n, rare.is_some());
        check_every_method(&case, rng);
        assert!(rare.is_some() || case.set.vertices(1000).unwrap().len() == case.corners.len(), "{}", case.description);
        check_every_method(&Case { set: case.set.by_vertices(1000).unwrap(), ..case }, rng);
    });
}

#[test]
fn halfspaces_too_large_for_a_corner_list_match_the_exact_corners() {
    for_seeds(12, |rng| {
        let n = 9;
        let center = distribution(rng, n, None);
        let a: Vec<Vec<Q>> = (0..3).map(|_| (0..n).map(|_| ratio(rng.i64(-3..=3), 10)).collect()).collect();
        let b = a.iter().map(|row| dot(row, &center) + ratio(rng.i64(0..2), 20)).collect();
        let case = Case::new(&WrittenSet::Halfspaces { a, b }, n, false);
        check_every_method(&case, rng);
        assert_eq!(case.set.vertices(1000).unwrap().len(), case.corners.len());
    });
}

#[test]
fn vertices_ranges_and_intervals_describe_the_same_set() {
    let skips = Skips::at_most(0.35);
    for_seeds(800, |rng| {
        let case = Case::random(rng);
        let (n, context) = (case.successors(), &case.description);
        let vertices = case.set.vertices(usize::MAX).unwrap();
        assert!(case.set.vertices(vertices.len() - 1).is_none(), "{context}");
        vertices.iter().for_each(|vertex| check_member(vertex, &case.corners, 1e-14, context));
        let listed: Vec<Vec<Q>> = vertices.iter().map(|p| p.iter().map(|&p| exact(p)).collect()).collect();
        case.corners.iter().for_each(|corner| check_member(&doubles(corner), &listed, 1e-13, context));
        if !matches!(case.set.shape(), Shape::Vertices { .. } | Shape::Wasserstein { .. }) && !case.has_rare {
            assert_eq!(vertices.len(), case.corners.len(), "{context}");
        }
        for (i, range) in case.set.ranges().iter().enumerate() {
            let [least, most] = [Aim::Min, Aim::Max].map(|aim| double(best(aim, case.corners.iter().map(|p| &p[i]))));
            assert!((range.lower - least).abs() < 1e-14 && (range.upper - most).abs() < 1e-14, "{context}");
        }
        if let Some((lower, upper)) = skips.count(case.set.as_interval()) {
            let (interval, _) = UncertaintySet::new(Shape::Interval { lower, upper }, n).unwrap();
            interval.vertices(100).unwrap().iter().for_each(|p| check_member(p, &case.corners, 1e-14, context));
        }
    });
}

/// The exact corners are out of reach here, but two unrelated methods must agree.
#[test]
fn an_interval_with_many_successors_equals_its_halfspaces() {
    for_seeds(6, |rng| {
        let n = 30;
        let lower: Vec<f64> = (0..n).map(|_| one_of(rng, &[0.0, 0.0, 0.0, 0.01])).collect();
        let upper: Vec<f64> = (0..n).map(|_| one_of(rng, &[0.05, 0.1, 0.2])).collect();
        let row = |axis: usize, sign: f64| (0..n).map(|i| sign * f64::from(i == axis)).collect();
        let a = (0..n).flat_map(|i| [row(i, 1.0), row(i, -1.0)]).collect();
        let b = (0..n).flat_map(|i| [upper[i], -lower[i]]).collect();
        let sets = [Shape::Interval { lower, upper }, Shape::Halfspaces { a, b }]
            .map(|shape| UncertaintySet::new(shape, n).unwrap().0);
        let (scratch, mut witness) = (&mut Scratch::default(), vec![0.0; n]);
        for _ in 0..30 {
            let (values, aim) = (values(rng, n), one_of(rng, &[Aim::Min, Aim::Max]));
            let inside: Vec<bool> = (0..n).map(|i| i > 0 && rng.u8(..8) > 0).collect();
            let size = values.iter().fold(0.0, |size, value| value.abs().max(size));
            let agree = |[a, b]: [Bracket; 2]| {
                a.lower <= b.upper && b.lower <= a.upper && a.width() + b.width() <= 1e-12 * size
            };
            assert!(agree(sets.each_ref().map(|set| set.optimise(&values, aim, scratch))));
            assert!(agree(sets.each_ref().map(|set| set.exit_value(
                0.0,
                &values,
                &inside,
                aim,
                scratch,
                &mut witness
            ))));
            assert_eq!(sets[0].can_stay(&inside, scratch), sets[1].can_stay(&inside, scratch));
        }
    });
}
