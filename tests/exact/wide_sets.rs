//! Sets with too many successors to list their corners, whose optimisers select where small ones sort.

use fastrand::Rng;
use rmdp::uncertainty::{Aim, Norm, Scratch, Shape, UncertaintySet};

use crate::rational::{Q, Value, double, doubles, ratio, sum};
use crate::written_set::WrittenSet;
use crate::{for_seeds, one_of};

/// On a coarse grid, so that a budget often ends exactly with a successor.
fn center(rng: &mut Rng) -> Vec<Q> {
    let most = one_of(rng, &[1, 3, 1000]);
    let weights: Vec<i64> = (0..rng.usize(7..120)).map(|_| rng.i64(1..=most)).collect();
    weights.iter().map(|&weight| ratio(weight, weights.iter().sum::<i64>() as u64)).collect()
}

fn costs(rng: &mut Rng, n: usize) -> Vec<f64> {
    let different = one_of(rng, &[1, 2, 5, 1_000_000]);
    let mut costs: Vec<f64> = (0..n).map(|_| f64::from(rng.i32(-different..different)) / 7.0).collect();
    if rng.u8(..4) == 0 {
        costs.sort_by(f64::total_cmp);
    }
    costs
}

/// Starts from `lower`, and fills each successor in `order` up to `upper`.
pub fn filled(lower: &[Q], upper: &[Q], order: &[usize]) -> Vec<Q> {
    let (mut p, mut left) = (lower.to_vec(), Q::ONE - sum(lower));
    for &successor in order {
        let added = (&upper[successor] - &lower[successor]).min(left.clone());
        left -= &added;
        p[successor] += added;
    }
    p
}

#[test]
fn intervals_and_l1_balls_enclose_the_exact_optimum() {
    for_seeds(1500, |rng| {
        let (center, aim) = (center(rng), one_of(rng, &[Aim::Min, Aim::Max]));
        let (n, share) = (center.len(), ratio(rng.i64(1..=10), 10));
        let costs = costs(rng, n);
        let mut best_first: Vec<usize> = (0..n).collect();
        best_first.sort_by(
            |&a, &b| if aim == Aim::Min { costs[a].total_cmp(&costs[b]) } else { costs[b].total_cmp(&costs[a]) },
        );
        let (set, best) = if rng.bool() {
            let lower: Vec<Q> = center.iter().map(|p| p - p * &share).collect();
            let upper: Vec<Q> = center.iter().map(|p| (p * Q::from(rng.u8(1..4))).min(Q::ONE)).collect();
            let best = filled(&lower, &upper, &best_first);
            (WrittenSet::Interval { lower, upper }, best)
        } else {
            let moved =
                if rng.bool() { share } else { sum(best_first[rng.usize(1..n)..].iter().map(|&it| &center[it])) };
            let mut upper = center.clone();
            upper[best_first[0]] += &moved;
            let best = filled(&vec![Q::ZERO; n], &upper, &best_first);
            (WrittenSet::Ball { norm: Norm::P(1), center, radius: moved * Q::from(2), weights: None }, best)
        };
        let (built, kept) = UncertaintySet::new(set.shape(), n).unwrap();
        assert_eq!(kept.len(), n);
        let (bracket, optimum) =
            (built.optimise(&costs, aim, &mut Scratch::default()), Value::expectation(&best, &costs));
        assert!(optimum.is_in(bracket), "{bracket:?} misses {optimum:?}: {aim:?} of {costs:?} over {}", set.json());
        assert!(bracket.width() <= 1e-12 * costs.iter().fold(0.0, |size, cost| cost.abs().max(size)));
    });
}

/// Plain bisection on the strength of the tilt is the oracle, so it has a tolerance.
#[test]
fn kl_balls_agree_with_bisection() {
    for_seeds(500, |rng| {
        let (center, radius) = (doubles(&center(rng)), double(&ratio(rng.i64(1..10), 10u64.pow(rng.u32(0..5)))));
        let costs = costs(rng, center.len());
        let least = costs.iter().copied().fold(f64::INFINITY, f64::min);
        let span = costs.iter().fold(1.0, |span, cost| f64::max(span, cost - least));
        let mean_and_divergence = |strength: f64| {
            let weights =
                center.iter().zip(&costs).map(|(p, cost)| (p * (strength * (least - cost)).exp(), cost - least));
            let (total, moment) =
                weights.fold((0.0, 0.0), |sums, (weight, cost)| (sums.0 + weight, sums.1 + weight * cost));
            (least + moment / total, -strength * moment / total - f64::ln(total))
        };
        let (mut weak, mut strong) = (1e-12_f64, 1e6_f64);
        for _ in 0..80 {
            let middle = (weak * strong).sqrt();
            *(if mean_and_divergence(middle).1 <= radius { &mut weak } else { &mut strong }) = middle;
        }
        let (set, _) = UncertaintySet::new(Shape::Kl { center: center.clone(), radius }, center.len()).unwrap();
        let (bracket, expected) =
            (set.optimise(&costs, Aim::Min, &mut Scratch::default()), mean_and_divergence(weak).0);
        let context = format!("{bracket:?} for {expected}: radius {radius} around {center:?}, {costs:?}");
        assert!((bracket.lower - expected).abs() <= 1e-9 * span && bracket.width() <= 1e-9 * span, "{context}");
    });
}
