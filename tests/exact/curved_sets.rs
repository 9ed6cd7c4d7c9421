//! Curved sets against their definitions.

use fastrand::Rng;
use rmdp::uncertainty::{Aim, Norm, Scratch, Shape, UncertaintySet};

use crate::random_sets::{add_infinities, distribution, values};
use crate::rational::{Q, Value, dot, double, doubles, exact, ratio, sum};
use crate::skips::Skips;
use crate::{combinations, for_seeds, one_of};

fn random_shape(rng: &mut Rng, n: usize) -> Shape {
    let rare = (rng.u8(..5) == 0).then(|| ratio(1, 10u64.pow(rng.u32(4..=12))));
    let center = doubles(&distribution(rng, n, rare.as_ref()));
    let radius = one_of(rng, &[1e-13, 1e-6, 0.01, 0.05, 0.1, 0.2, 0.3, 0.5, 1.0, 3.0]);
    let weights = rng.bool().then(|| (0..n).map(|_| one_of(rng, &[0.5, 1.0, 2.0, 3.0])).collect());
    match rng.u8(..5) {
        0 => Shape::Kl { center, radius },
        1 => Shape::Chi2 { center, radius },
        2 => Shape::Ball { norm: Norm::P(2), center, radius, weights },
        _ => Shape::Ball { norm: Norm::P(one_of(rng, &[3, 3, 4, 5, 10, 50])), center, radius, weights },
    }
}

/// How far the distribution is outside the set, in the unit of the radius. Convex.
fn excess(shape: &Shape, p: &[f64]) -> f64 {
    let terms =
        |center: &[f64], term: fn(f64, f64) -> f64| p.iter().zip(center).map(|(&p, &c)| term(p, c)).sum::<f64>();
    match shape {
        Shape::Kl { center, radius } => terms(center, |p, c| if p > 0.0 { p * (p / c).ln() } else { 0.0 }) - radius,
        Shape::Chi2 { center, radius } => terms(center, |p, c| (p - c) * (p - c) / c) - radius,
        Shape::Ball { norm: Norm::P(power), center, radius, weights } => {
            let size = |i: usize| (p[i] - center[i]).abs() * weights.as_ref().map_or(1.0, |weights| weights[i]);
            let largest = (0..p.len()).map(size).fold(f64::MIN_POSITIVE, f64::max);
            let total: f64 = (0..p.len()).map(|i| (size(i) / largest).powi(*power as i32)).sum();
            largest * total.powf(1.0 / f64::from(*power)) - radius
        }
        _ => unreachable!("not curved"),
    }
}

/// The furthest member on the way from the centre to `target`.
fn towards(set: &UncertaintySet, target: &[f64]) -> Vec<f64> {
    let at = |share: f64| Vec::from_iter(set.center().unwrap().iter().zip(target).map(|(c, t)| c + share * (t - c)));
    let (mut inside, mut outside) = (0.0, 1.0);
    for _ in 0..60 {
        let middle = 0.5 * (inside + outside);
        *if excess(set.shape(), &at(middle)) <= -1e-15 { &mut inside } else { &mut outside } = middle;
    }
    at(inside)
}

fn expectation(p: &[f64], values: &[f64]) -> f64 {
    p.iter().zip(values).filter(|(p, _)| **p > 0.0).map(|(p, value)| p * value).sum()
}

#[test]
fn the_witness_is_a_member_and_no_member_near_or_far_is_better() {
    let skips = Skips::at_most(0.25);
    for_seeds(600, |rng| {
        let n = rng.usize(2..=6);
        let (set, kept) = UncertaintySet::new(random_shape(rng, n), n).unwrap();
        let (n, scratch) = (kept.len(), &mut Scratch::default());
        for aim in [Aim::Min, Aim::Max] {
            let mut values = values(rng, n);
            let size = values.iter().fold(0.0, |size, value| value.abs().max(size));
            if rng.u8(..3) == 0 {
                add_infinities(rng, &mut values, aim.worst());
            }
            let mut witness = vec![f64::NAN; n];
            let bracket = set.pick(&values, aim, scratch, &mut witness);
            let context = format!("{aim:?} of {values:?} over {:?}: {bracket:?} at {witness:?}", set.shape());
            assert!(
                witness.iter().all(|&p| p >= 0.0) && (witness.iter().sum::<f64>() - 1.0).abs() < 1e-14,
                "{context}"
            );
            assert!(excess(set.shape(), &witness) < 1e-13, "no member: {context}");
            let finite: Vec<bool> = values.iter().map(|value| value.is_finite()).collect();
            assert_eq!(bracket.lower.is_finite(), set.can_stay(&finite, scratch), "{context}");
            let without_witness = set.optimise(&values, aim, scratch);
            assert!(without_witness.lower <= bracket.upper && bracket.lower <= without_witness.upper, "{context}");
            if skips.count(bracket.lower.is_finite().then_some(())).is_none() {
                continue;
            }
            assert!(bracket.width() <= 2e-13 * size, "loose: {context}");
            assert!((expectation(&witness, &values) - bracket.lower).abs() <= 2e-13 * size, "{context}");
            for reach in [1.0, 0.1, 1e-2, 1e-3, 1e-4, 1e-5].repeat(4) {
                let other = doubles(&distribution(rng, n, None));
                // Beyond the witness as seen from the centre, so that the search ends on the border.
                let beyond = witness.iter().zip(set.center().unwrap()).map(|(p, c)| (p + reach * (p - c)).max(0.0));
                let mut target: Vec<f64> = beyond.zip(other).map(|(p, other)| p + reach * other).collect();
                let total: f64 = target.iter().sum();
                target.iter_mut().for_each(|p| *p /= total);
                let rival = expectation(&towards(&set, &target), &values);
                let gain = if aim == Aim::Min { bracket.lower - rival } else { rival - bracket.upper };
                assert!(gain <= 1e-14 * size, "{rival} is better: {context}");
            }
        }
    });
}

/// To about 60 digits.
fn square_root(number: &Q) -> Q {
    let improve = |root: Q, _| if root.is_zero() { root } else { (number / &root + &root) / ratio(2, 1) };
    (0..2).fold(exact(double(number).sqrt()), improve)
}

/// The least cost over `Σ (p − center)² / give ≤ budget`, by the closed form on every face of the simplex.
fn least_over_ellipsoid(center: &[Q], give: &[Q], budget: &Q, costs: &[Q]) -> Q {
    let on_face = |bits: Vec<usize>| {
        let (free, zero): (Vec<usize>, Vec<usize>) = (0..center.len()).partition(|&i| bits[i] == 1);
        let total =
            |indices: &[usize], term: &dyn Fn(usize) -> Q| indices.iter().fold(Q::ZERO, |all, &i| all + term(i));
        let (total_give, displaced) = (sum(free.iter().map(|&i| &give[i])), total(&zero, &|i| center[i].clone()));
        let left = budget - total(&zero, &|i| center[i].sqr() / &give[i]) - displaced.sqr() / &total_give;
        let mean = total(&free, &|i| &give[i] * &costs[i]) / &total_give;
        let variance = total(&free, &|i| &give[i] * (&costs[i] - &mean).sqr());
        let step = if variance.is_zero() || left < Q::ZERO { Q::ZERO } else { square_root(&(&left / variance)) };
        let entry = |i: usize| &center[i] + &give[i] * (&displaced / &total_give - &step * (&costs[i] - &mean));
        let p: Vec<Q> = (0..center.len()).map(|i| if bits[i] == 1 { entry(i) } else { Q::ZERO }).collect();
        // Dropping the digits that the square root spoils keeps a rational optimum exact.
        let grid = ratio(10, 1).pow(40);
        (left >= Q::ZERO && p.iter().all(|p| p * &grid >= -Q::ONE))
            .then(|| Q::from((dot(&p, costs) * &grid).round()) / grid)
    };
    combinations(&vec![2; center.len()]).into_iter().skip(1).filter_map(on_face).min().unwrap()
}

#[test]
fn ellipsoids_enclose_the_exact_optimum() {
    for_seeds(400, |rng| {
        let n = rng.usize(2..=4);
        let rare = (rng.u8(..4) == 0).then(|| ratio(1, 10u64.pow(rng.u32(4..=12))));
        let (center, radius) =
            (distribution(rng, n, rare.as_ref()), ratio(one_of(rng, &[1, 10, 20, 25, 30, 50, 100]), 100));
        let weights: Vec<Q> = (0..n).map(|_| ratio(one_of(rng, &[10, 10, 10, 7, 20]), 10)).collect();
        let (shape, give, budget) = if rng.bool() && !center.contains(&Q::ZERO) {
            (Shape::Chi2 { center: doubles(&center), radius: double(&radius) }, center.clone(), radius)
        } else {
            let (norm, given) = (Norm::P(2), Some(doubles(&weights)));
            let shape = Shape::Ball { norm, center: doubles(&center), radius: double(&radius), weights: given };
            (shape, weights.iter().map(|weight| Q::ONE / weight.sqr()).collect(), radius.sqr())
        };
        let (set, _) = UncertaintySet::new(shape, n).unwrap();
        let offset = one_of(rng, &[0.0, 0.0, -2.0, -9.0, 1e3]);
        let costs: Vec<f64> = (0..n).map(|_| offset + f64::from(rng.u8(..8)) * 0.75).collect();
        let least =
            least_over_ellipsoid(&center, &give, &budget, &costs.iter().map(|&cost| exact(cost)).collect::<Vec<_>>());
        let bracket = set.optimise(&costs, Aim::Min, &mut Scratch::default());
        assert!(
            Value::Finite(least.clone()).is_in(bracket),
            "{bracket:?} misses {}: {costs:?}, {set:?}",
            double(&least)
        );
    });
}

#[test]
fn no_member_leaves_for_more_than_the_exit_value() {
    for_seeds(200, |rng| {
        let n = rng.usize(2..=4);
        let (set, kept) = UncertaintySet::new(random_shape(rng, n), n).unwrap();
        let n = kept.len();
        let inside: Vec<bool> = (0..n).map(|i| i > 0 && rng.bool()).collect();
        let values: Vec<f64> = (0..n).map(|_| 1.0 + f64::from(rng.u8(..5))).collect();
        let (reward, aim) = (one_of(rng, &[0.0, 0.0, 0.5]), one_of(rng, &[Aim::Min, Aim::Max]));
        let worth = |p: &[f64]| {
            let leaving: Vec<f64> = p.iter().zip(&inside).map(|(&p, &inside)| if inside { 0.0 } else { p }).collect();
            (reward + expectation(&leaving, &values)) / leaving.iter().sum::<f64>()
        };
        let mut witness = vec![f64::NAN; n];
        let bracket = set.exit_value(reward, &values, &inside, aim, &mut Scratch::default(), &mut witness);
        let context = format!("{aim:?} {reward} {values:?} {inside:?} {:?}: {bracket:?} at {witness:?}", set.shape());
        assert!(excess(set.shape(), &witness) < 1e-13, "{context}");
        // A member that hardly leaves magnifies rounding.
        let tolerance = 1e-12 * bracket.lower * bracket.lower.max(1.0);
        let is_attained = (worth(&witness) - bracket.lower).abs() <= tolerance && bracket.width() <= tolerance;
        assert!(is_attained || bracket.lower == f64::INFINITY, "{context}");
        for _ in 0..20 {
            let rival = worth(&towards(&set, &doubles(&distribution(rng, n, None))));
            let is_better = if aim == Aim::Min {
                rival < bracket.lower * (1.0 - 1e-12)
            } else {
                rival > bracket.upper * (1.0 + 1e-12)
            };
            assert!(!is_better, "{rival} is better: {context}");
        }
    });
}
