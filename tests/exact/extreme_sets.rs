//! Sets with absurd numbers, and large degenerate ones: no panic, no NaN, and no bracket that plainly misses.

use fastrand::Rng;
use rmdp::uncertainty::{Aim, Norm, Scratch, Shape, UncertaintySet};

use crate::skips::Skips;
use crate::{for_seeds, one_of};

fn magnitude(rng: &mut Rng) -> f64 {
    one_of(
        rng,
        &[0.0, 5e-324, 1e-300, 1e-99, 1e-30, 1e-16, 1e-8, 0.1, 0.5, 1.0, 1.0, 3.0, 1e8, 1e30, 1e99, 1e300, f64::MAX],
    )
}

fn list(rng: &mut Rng, n: usize, entry: impl Fn(&mut Rng) -> f64) -> Vec<f64> {
    (0..n).map(|_| entry(rng)).collect()
}

fn lopsided_distribution(rng: &mut Rng, n: usize) -> Vec<f64> {
    let mut p = list(rng, n, |rng| magnitude(rng).min(1.0));
    p[rng.usize(..n)] = 1.0;
    let total: f64 = p.iter().sum();
    p.iter().map(|p| p / total).collect()
}

fn absurd_shape(rng: &mut Rng, n: usize) -> Shape {
    let (center, radius) = (lopsided_distribution(rng, n), magnitude(rng));
    let signed = |rng: &mut Rng| magnitude(rng) * one_of(rng, &[1.0, -1.0]);
    match rng.u8(..10) {
        0 => Shape::Interval {
            lower: center.iter().map(|p| p - magnitude(rng)).collect(),
            upper: center.iter().map(|p| p + magnitude(rng)).collect(),
        },
        1 => Shape::Vertices { points: vec![center, lopsided_distribution(rng, n)] },
        2 => Shape::Halfspaces { a: (0..3).map(|_| list(rng, n, signed)).collect(), b: list(rng, 3, signed) },
        3 => Shape::Contamination { center, radius },
        4 => Shape::Kl { center, radius },
        5 => Shape::Chi2 { center, radius },
        6 => {
            let row = |from| (0..n).map(|to| if from == to { 0.0 } else { magnitude(rng).min(1e99) }).collect();
            Shape::Wasserstein { center, radius, cost: (0..n).map(row).collect() }
        }
        _ => {
            let norm = one_of(rng, &[Norm::P(1), Norm::P(2), Norm::P(3), Norm::P(1000), Norm::Infinity]);
            let weights = rng.bool().then(|| list(rng, n, |rng| magnitude(rng).clamp(1e-99, 1e99)));
            Shape::Ball { norm, center, radius, weights }
        }
    }
}

/// Returns the witness.
fn check_optimum(set: &UncertaintySet, values: &[f64], aim: Aim, scratch: &mut Scratch) -> Vec<f64> {
    let mut witness = vec![f64::NAN; values.len()];
    let bracket = set.pick(values, aim, scratch, &mut witness);
    let context = format!("{aim:?} of {values:?} over {:?}: {bracket:?} at {witness:?}", set.shape());
    assert!(bracket.lower <= bracket.upper && bracket.lower.is_finite() && bracket.upper.is_finite(), "{context}");
    assert!(witness.iter().all(|&p| p >= 0.0) && (witness.iter().sum::<f64>() - 1.0).abs() < 1e-13, "{context}");
    let slack = 1e-13 * values.iter().fold(1e-290, |size, value| value.abs().max(size));
    let earned = |p: &[f64]| 2.0 * p.iter().zip(values).map(|(p, value)| 0.5 * p * value).sum::<f64>();
    assert!(bracket.lower - slack <= earned(&witness) && earned(&witness) <= bracket.upper + slack, "{context}");
    if let Some(nominal) = set.center().map(earned) {
        assert!(
            if aim == Aim::Min { bracket.lower - slack <= nominal } else { nominal <= bracket.upper + slack },
            "{context}"
        );
    }
    witness
}

#[test]
fn absurd_numbers_are_refused_or_solved() {
    let skips = Skips::at_most(0.3);
    for_seeds(2000, |rng| {
        let n = one_of(rng, &[1, 2, 3, 4, 5, 10]);
        let Some((set, kept)) = skips.count(UncertaintySet::new(absurd_shape(rng, n), n).ok()) else { return };
        let (n, scratch) = (kept.len(), &mut Scratch::default());
        for aim in [Aim::Min, Aim::Max] {
            check_optimum(&set, &list(rng, n, |rng| magnitude(rng) * one_of(rng, &[1.0, 1.0, -1.0])), aim, scratch);
            let inside: Vec<bool> = (0..n).map(|i| i > 0 && rng.bool()).collect();
            let worth =
                set.exit_value(magnitude(rng), &list(rng, n, magnitude), &inside, aim, scratch, &mut vec![0.0; n]);
            assert!(0.0 <= worth.lower && worth.lower <= worth.upper, "{worth:?} over {:?}", set.shape());
        }
    });
}

#[test]
fn a_warm_start_on_degenerate_halfspaces_agrees_with_a_cold_one() {
    for_seeds(40, |rng| {
        let (n, is_decimal) = (rng.usize(9..30), rng.bool());
        let counts = list(rng, n, |rng| f64::from(rng.u8(..3)) + f64::from(n % 2 == 0));
        let total = counts.iter().sum::<f64>().max(1.0);
        let (mut a, mut b) = (Vec::new(), Vec::new());
        for _ in 0..rng.usize(1..2 * n) {
            let row = list(rng, n, |rng| if is_decimal { f64::from(rng.i8(-2..=2)) } else { rng.f64() - 0.5 });
            // Many constraints meet in one point, and some are equations.
            let through = row.iter().zip(&counts).map(|(a, count)| a * count).sum::<f64>() / total;
            if rng.u8(..8) == 0 {
                a.push(row.iter().map(|a| -3.0 * a).collect());
                b.push(-3.0 * through);
            }
            a.push(row);
            b.push(through + one_of(rng, &[0.0, 0.125, 0.125]));
        }
        let (set, kept) = UncertaintySet::new(Shape::Halfspaces { a, b }, n).unwrap();
        let Shape::Halfspaces { a, b } = set.shape() else { unreachable!() };
        let warm = &mut Scratch::default();
        for _ in 0..10 {
            let values = list(rng, kept.len(), |rng| f64::from(rng.u8(..5)));
            let witness = check_optimum(&set, &values, Aim::Min, warm);
            let height = |row: &[f64]| row.iter().zip(&witness).map(|(a, p)| a * p).sum::<f64>();
            assert!(a.iter().zip(b).all(|(row, bound)| height(row) <= bound + 1e-11), "{witness:?} is no member");
            let [warm, cold] =
                [&mut *warm, &mut Scratch::default()].map(|scratch| set.optimise(&values, Aim::Min, scratch));
            assert!(
                warm.lower <= cold.upper && cold.lower <= warm.upper && warm.width() < 1e-9,
                "{warm:?}, {cold:?}, decimals: {is_decimal}"
            );
        }
    });
}
