//! Random sets on a coarse grid of decimals, so that ties and sets that just touch a face are common.

use fastrand::Rng;
use rmdp::uncertainty::{Caps, Norm};

use crate::one_of;
use crate::rational::{Q, dot, ratio, sum};
use crate::written_set::WrittenSet;

/// With `rare`, one successor may have that probability.
pub fn distribution(rng: &mut Rng, n: usize, rare: Option<&Q>) -> Vec<Q> {
    let parts = one_of(rng, &[10, 10, 10, 20, 3, 4, 7]);
    let mut cuts: Vec<i64> = (1..n).map(|_| rng.i64(0..=parts)).chain([0, parts]).collect();
    cuts.sort_unstable();
    let mut p: Vec<Q> = cuts.windows(2).map(|cut| ratio(cut[1] - cut[0], parts as u64)).collect();
    if let Some(rare) = rare.filter(|_| n > 1) {
        let (seldom, step) = (rng.usize(..n), rng.usize(1..n));
        p[seldom] = rare.clone();
        p[(seldom + step) % n] = Q::ZERO;
        let rest = Q::ONE - sum(&p);
        if rest < Q::ZERO {
            return distribution(rng, n, Some(rare));
        }
        p[(seldom + step) % n] = rest;
    }
    p
}

fn amount(rng: &mut Rng, rare: Option<&Q>) -> Q {
    match rare {
        Some(rare) if rng.bool() => rare * ratio(rng.i64(1..=4), 2),
        _ => ratio(one_of(rng, &[0, 1, 2, 2, 4, 4, 6, 8, 10, 12, 20]), 20),
    }
}

pub fn budgeted(rng: &mut Rng, center: Vec<Q>, rare: Option<&Q>) -> WrittenSet {
    let caps = match rng.u8(..5) {
        0 | 1 => Caps::Distance(amount(rng, rare)),
        2 => Caps::Share(amount(rng, rare) * ratio(2, 1)),
        _ => Caps::Between {
            lower: center.iter().map(|p| (p - amount(rng, rare)).max(Q::ZERO)).collect(),
            upper: center.iter().map(|p| (p + amount(rng, rare)).min(Q::ONE)).collect(),
        },
    };
    WrittenSet::Budgeted { center, radius: amount(rng, rare) * ratio(2, 1), caps }
}

/// Never empty.
pub fn polytope(rng: &mut Rng, n: usize, rare: Option<&Q>) -> WrittenSet {
    let center = distribution(rng, n, rare);
    let amount = |rng: &mut Rng| amount(rng, rare);
    let weights =
        |rng: &mut Rng| rng.bool().then(|| (0..n).map(|_| ratio(one_of(rng, &[5, 10, 10, 20, 30, 7]), 10)).collect());
    match rng.u8(..12) {
        0 => WrittenSet::Point(center),
        1..=3 => WrittenSet::Interval {
            lower: center.iter().map(|p| (p - amount(rng)).max(Q::ZERO)).collect(),
            upper: center.iter().map(|p| (p + amount(rng)).min(Q::ONE)).collect(),
        },
        4 => WrittenSet::Vertices((0..rng.usize(1..4)).map(|_| distribution(rng, n, None)).chain([center]).collect()),
        5 | 6 => {
            let scale = one_of(rng, &[1, 1, 10, 3]);
            let a: Vec<Vec<Q>> =
                (0..rng.usize(..=n + 1)).map(|_| (0..n).map(|_| ratio(rng.i64(-2..=3), scale)).collect()).collect();
            let b = a.iter().map(|row| dot(row, &center) + if rng.bool() { amount(rng) } else { Q::ZERO }).collect();
            WrittenSet::Halfspaces { a, b }
        }
        7 => WrittenSet::Ball { norm: Norm::Infinity, center, radius: amount(rng), weights: weights(rng) },
        8 | 9 => {
            WrittenSet::Ball { norm: Norm::P(1), center, radius: amount(rng) * ratio(2, 1), weights: weights(rng) }
        }
        10 => WrittenSet::Contamination { center, radius: amount(rng) },
        _ => {
            let mut price = |from, to| if from == to { Q::ZERO } else { ratio(one_of(rng, &[0, 1, 2, 2, 4, 6]), 2) };
            let cost = (0..n).map(|from| (0..n).map(|to| price(from, to)).collect()).collect();
            WrittenSet::Wasserstein { center, radius: amount(rng), cost }
        }
    }
}

/// Values with ties, of one of several signs and scales.
pub fn values(rng: &mut Rng, n: usize) -> Vec<f64> {
    let scale = one_of(rng, &[1.0, 1.0, 1.0, -1.0, 0.1, 1e-200, 1e200]);
    let offset = one_of(rng, &[0.0, 0.0, 0.0, -2.0, 1e6]);
    let value = |rng: &mut Rng| if rng.bool() { f64::from(rng.u8(..4)) } else { 5.0 * rng.f64() };
    (0..n).map(|_| (value(rng) + offset) * scale).collect()
}

/// Turns some of the values into one infinity.
pub fn add_infinities(rng: &mut Rng, values: &mut [f64], infinity: f64) {
    values.iter_mut().filter(|_| rng.u8(..3) == 0).for_each(|value| *value = infinity);
}
