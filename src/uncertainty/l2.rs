//! Ellipsoids `Σ (p − center)² / give ≤ radius²`: the weighted L2 ball, and chi-square.

use super::Bracket;
use super::approx::{Approx, EPS, Sum, TINY, WRITTEN};
use super::expectation::{Frame, Span};
use super::ranking::position_of_least;
use super::scratch::Workspace;

/// The relative error of a give, which is at worst a written weight squared and inverted.
const GIVE_ERROR: f64 = 2.0 * WRITTEN + EPS;

#[derive(Clone, Debug)]
pub(super) struct L2Ball {
    center: Vec<f64>,
    /// How readily each probability moves.
    give: Vec<f64>,
    radius: Approx,
    /// The share of the squared radius that each successor uses up by losing all its mass.
    tolls: Vec<f64>,
    /// The face with every successor.
    whole: Face,
    /// Whether the ball keeps clear of the border of the simplex.
    is_interior: bool,
}

/// Where the ball meets the plane in which some successors have no mass: a smaller ball.
#[derive(Clone, Copy, Debug)]
struct Face {
    /// The centre's mass on the other successors.
    displaced: f64,
    total_give: f64,
    /// The successor on the face with the most give.
    loosest: usize,
    /// Negative if the ball does not reach the plane.
    radius: Approx,
}

/// The costs on a face, in their frame.
struct Slope {
    frame: Frame,
    /// The cost of the successor with the most give. The mean lies near it, and is more precise measured from there.
    anchor: f64,
    /// Weighted by give, less the anchor.
    mean: f64,
    deviation: f64,
    /// The least cost on the face's ball, negative probabilities allowed.
    least: Approx,
}

fn loosest(give: &[f64], is_inside: impl Fn(usize) -> bool) -> usize {
    (0..give.len()).filter(|&i| is_inside(i)).max_by(|&a, &b| give[a].total_cmp(&give[b])).unwrap_or(0)
}

/// The share of the squared radius that moving this mass uses up. The square itself could underflow.
fn toll(mass: f64, give: f64, radius: f64) -> f64 {
    if mass == 0.0 { 0.0 } else { (mass / (radius * give.sqrt())).powi(2).min(4.0) }
}

impl L2Ball {
    pub fn weighted(center: &[f64], radius: f64, weights: &[f64]) -> L2Ball {
        L2Ball::new(center, weights.iter().map(|weight| 1.0 / (weight * weight)).collect(), Approx::written(radius))
    }

    pub fn chi_square(center: &[f64], radius: f64) -> L2Ball {
        L2Ball::new(center, center.to_vec(), Approx::written(radius).sqrt())
    }

    fn new(center: &[f64], give: Vec<f64>, radius: Approx) -> L2Ball {
        let total_give = give.iter().map(|&give| Approx::exact(give)).sum::<Approx>().value;
        let whole = Face { displaced: 0.0, total_give, loosest: loosest(&give, |_| true), radius };
        let tolls = center.iter().zip(&give).map(|(&mass, &give)| toll(mass, give, radius.value)).collect();
        let mut ball = L2Ball { center: center.to_vec(), give, radius, tolls, whole, is_interior: false };
        let dropped = ball.easiest_to_drop();
        ball.is_interior =
            center.len() == 1 || ball.face(&Vec::from_iter((0..center.len()).map(|i| i != dropped))).radius.value < 0.0;
        ball
    }

    /// The centre and the radius, if the ball is round.
    pub fn as_round(&self) -> Option<(&[f64], f64)> {
        let is_round = self.give.iter().all(|&give| give == self.give[0]);
        is_round.then(|| (&self.center[..], self.radius.value * self.give[0].sqrt()))
    }

    /// The successor whose face is nearest.
    pub fn easiest_to_drop(&self) -> usize {
        let distance = |i: usize| {
            // Subtracting the largest give from the total could cancel.
            let others = if i == self.whole.loosest {
                self.give[..i].iter().chain(&self.give[i + 1..]).sum()
            } else {
                self.whole.total_give - self.give[i]
            };
            self.center[i] * (1.0 / self.give[i] + 1.0 / others).sqrt()
        };
        position_of_least(&(0..self.center.len()).map(distance).collect::<Vec<_>>())
    }

    fn face(&self, inside: &[bool]) -> Face {
        let (mut displaced, mut total_give, mut used) = (Sum::default(), Sum::default(), Sum::default());
        for (i, &inside) in inside.iter().enumerate() {
            if inside {
                total_give.add(Approx::exact(self.give[i]));
            } else {
                displaced.add(Approx::exact(self.center[i]));
                used.add(Approx::exact(self.tolls[i]));
            }
        }
        let (displaced, total_give) = (displaced.total().value, total_give.total().value);
        let used = Approx::within(
            used.total().value + toll(displaced, total_give, self.radius.value),
            4.0 * WRITTEN + GIVE_ERROR + 4.0 * EPS,
        );
        let left = (Approx::ONE - used).snapped();
        let radius = if left.value < 0.0 { -Approx::ONE } else { left.sqrt() * self.radius };
        Face { displaced, total_give, loosest: loosest(&self.give, |i| inside[i]), radius }
    }

    #[inline]
    pub fn can_stay(&self, inside: &[bool]) -> bool {
        !inside.contains(&false) || (!self.is_interior && self.face(inside).radius.value >= 0.0)
    }

    /// The member on `work.mask` that is nearest to the centre.
    pub fn nearest_on_face(&self, work: &mut Workspace) {
        let face = self.face(&work.mask);
        self.write_member(work, |_| face.displaced / face.total_give);
    }

    /// Moves each probability on `work.mask` by its give times `push`.
    #[inline]
    fn write_member(&self, work: &mut Workspace, push: impl Fn(usize) -> f64) {
        let entry = |(i, &inside): (usize, &bool)| if inside { self.center[i] + self.give[i] * push(i) } else { 0.0 };
        work.member.clear();
        work.member.extend(work.mask.iter().enumerate().map(entry).map(Approx::exact));
    }

    #[inline]
    fn slope(&self, face: &Face, costs: &[f64], is_inside: impl Fn(usize) -> bool) -> Slope {
        let entries = || {
            let all = costs.iter().zip(self.center.iter().zip(&self.give)).enumerate();
            all.filter(|&(i, _)| is_inside(i)).map(|(_, (&cost, (&center, &give)))| (cost, center, give))
        };
        let frame = Frame::new(Span::of(entries().map(|(cost, ..)| cost)));
        let anchor = frame.apply(costs[face.loosest]);
        let (mut nominal, mut nominal_size, mut mean, mut mean_size) = (0.0, 0.0, 0.0, 0.0);
        for (cost, center, give) in entries() {
            let cost = frame.apply(cost);
            (nominal, nominal_size) = (nominal + center * cost, nominal_size + center * cost.abs());
            (mean, mean_size) = (mean + give * (cost - anchor), mean_size + give * (cost - anchor).abs());
        }
        let (mean, mean_size) = (mean / face.total_give, mean_size / face.total_give);
        let variance: f64 = entries().map(|(cost, _, give)| give * (frame.apply(cost) - anchor - mean).powi(2)).sum();
        let deviation = variance.sqrt();

        let rounding = (costs.len() + 6) as f64 * 0.5 * EPS;
        let mean_error = mean_size * (rounding + 2.0 * GIVE_ERROR);
        // A mean that is off by δ adds total_give·δ² to the variance.
        let excess = (face.total_give * mean_error * mean_error / deviation.max(TINY)).min(deviation);
        let error = nominal_size * (rounding + WRITTEN)
            + face.displaced * (mean_error + (anchor + mean).abs() * (WRITTEN + 2.0 * EPS))
            + face.radius.value * (deviation * (2.0 * rounding + 0.5 * GIVE_ERROR) + excess)
            + face.radius.error * deviation;
        let value = nominal + face.displaced * (anchor + mean) - face.radius.value * deviation;
        Slope { frame, anchor, mean, deviation, least: Approx { value, error } }
    }

    /// The closed form, where it needs no look at the border. For finite costs.
    #[inline]
    pub fn minimum_if_interior(&self, costs: &[f64]) -> Option<Bracket> {
        self.is_interior.then(|| {
            let slope = self.slope(&self.whole, costs, |_| true);
            slope.frame.restore(slope.least)
        })
    }

    /// Takes the closed form, drops the successors that it makes negative, and repeats. The optimum drops them too:
    /// it is the projection of a point further along the same ray, where they stay dropped (Michelot, JOTA 1986).
    pub fn minimise(&self, costs: &[f64], work: &mut Workspace) -> Bracket {
        work.set_mask(costs.iter().map(|cost| cost.is_finite()));
        let mut face = if work.mask.contains(&false) { self.face(&work.mask) } else { self.whole };
        loop {
            if face.radius.value < 0.0 {
                face.radius = Approx::ZERO;
            }
            let slope = self.slope(&face, costs, |i| work.mask[i]);
            let step = if slope.deviation > 0.0 { face.radius.lower().max(0.0) / slope.deviation } else { 0.0 };
            let share = face.displaced / face.total_give;
            self.write_member(work, |i| share - step * (slope.frame.apply(costs[i]) - slope.anchor - slope.mean));
            if self.is_interior {
                work.member.iter_mut().for_each(|p| p.value = p.value.max(TINY));
            }
            if work.member.iter().all(|p| p.value >= 0.0) {
                return slope.frame.restore(slope.least);
            }
            work.mask.iter_mut().zip(&work.member).for_each(|(inside, p)| *inside &= p.value >= 0.0);
            face = self.face(&work.mask);
        }
    }
}
