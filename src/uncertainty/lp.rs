//! The weighted Lp ball for p ≥ 3, by its optimality conditions.
//!
//! A minimiser moves successor i by `−step·φ((cost − level) / weight) / weight`, where `φ(z) = ±|z|^(1/(p−1))`, but
//! never below zero. The level makes the moves sum to zero, and the step makes them use up the radius.

use super::Bracket;
use super::approx::{Approx, EPS, mass_on};
use super::expectation::{Frame, Span, expectation};
use super::roots::{Sample, last_below_zero, narrow};
use super::scratch::Workspace;

/// The relative error of a [`norm`] of products of written numbers.
const NORM_ERROR: f64 = 10.0 * EPS;

#[derive(Clone, Debug)]
pub(super) struct LpBall {
    power: f64,
    center: Vec<f64>,
    weights: Vec<f64>,
    radius: f64,
}

fn norm(entries: impl Iterator<Item = f64> + Clone, power: f64) -> f64 {
    let largest = entries.clone().fold(0.0, |largest, entry| entry.abs().max(largest));
    if largest == 0.0 {
        return 0.0;
    }
    let total: Approx = entries.map(|entry| Approx::exact((entry.abs() / largest).powf(power))).sum();
    largest * total.value.powf(1.0 / power)
}

impl LpBall {
    pub fn new(power: u32, center: &[f64], radius: f64, weights: &[f64]) -> LpBall {
        LpBall { power: f64::from(power), center: center.to_vec(), weights: weights.to_vec(), radius }
    }

    fn dual_power(&self) -> f64 {
        self.power / (self.power - 1.0)
    }

    /// The dual norm of the indicator of `inside`: the most mass that one unit of distance can bring there.
    fn capacity(&self, inside: &[bool]) -> f64 {
        let weights = self.weights.iter().zip(inside).filter(|(_, inside)| **inside);
        norm(weights.map(|(weight, _)| 1.0 / weight), self.dual_power())
    }

    /// From the centre to the nearest distribution on `inside`, in radii.
    fn distance_to_face(&self, inside: &[bool]) -> Approx {
        let emptied = (0..inside.len()).filter(|&i| !inside[i]).map(|i| self.weights[i] * self.center[i]);
        let refilled = mass_on(&self.center, inside, false).value / self.capacity(inside);
        Approx::within((norm(emptied.chain([refilled]), self.power) / self.radius).min(2.0), NORM_ERROR)
    }

    pub fn can_stay(&self, inside: &[bool]) -> bool {
        !(self.distance_to_face(inside) - Approx::ONE).is_positive()
    }

    /// The member on `work.mask` that is nearest to the centre.
    pub fn nearest_on_face(&self, work: &mut Workspace) {
        let (displaced, capacity) = (mass_on(&self.center, &work.mask, false), self.capacity(&work.mask));
        let entry = |(i, &inside): (usize, &bool)| {
            let share = (self.weights[i] * capacity).powf(-self.dual_power());
            let share = Approx::within(share, 2.0 * NORM_ERROR + EPS * share.ln().abs());
            if inside { Approx::written(self.center[i]) + displaced * share } else { Approx::ZERO }
        };
        work.member.clear();
        work.member.extend(work.mask.iter().enumerate().map(entry));
    }

    /// Stops at zero if `is_clipped`.
    fn movement(&self, i: usize, cost: f64, level: f64, step: f64, is_clipped: bool) -> f64 {
        let pull = (level - cost) / self.weights[i];
        let root = if self.power == 3.0 { pull.abs().sqrt() } else { pull.abs().powf(1.0 / (self.power - 1.0)) };
        let shift = (root * step * self.radius / self.weights[i]).min(1e300).copysign(pull);
        if is_clipped { shift.max(-self.center[i]) } else { shift }
    }

    /// Finds the level for this step and writes the moves.
    fn balance(&self, costs: &[f64], step: f64, is_clipped: bool, moves: &mut Vec<f64>) -> f64 {
        let movement = |i: usize, level: f64| self.movement(i, costs[i], level, step, is_clipped);
        let surplus = |level: f64| {
            let shifts = (0..costs.len()).map(|i| movement(i, level));
            let (surplus, size) =
                shifts.fold((0.0, 0.0), |(surplus, size), shift| (surplus + shift, size + shift.abs()));
            if surplus.abs() <= EPS * size { 0.0 } else { surplus }
        };
        let sample = |at: f64| Sample { at, value: surplus(at) };
        let span = Span::of(costs.iter().copied().filter(|cost| cost.is_finite()));
        let mut high = sample(span.most);
        while high.value < 0.0 && high.at < 1e300 {
            high = sample((high.at * high.at + 4.0).min(1e300));
        }
        let (low, high) = narrow(sample(span.least), high, surplus);
        // φ is vertical at zero, so the surplus can jump between neighbouring levels. A mixture of the two has none.
        let of_high = if low.value < high.value { low.value / (low.value - high.value) } else { 0.0 };
        moves.clear();
        moves.extend((0..costs.len()).map(|i| {
            let (less, more) = (movement(i, low.at), movement(i, high.at));
            less + of_high * (more - less)
        }));
        low.at
    }

    /// In radii.
    fn length(&self, moves: &[f64]) -> f64 {
        norm(moves.iter().zip(&self.weights).map(|(shift, weight)| shift * weight), self.power) / self.radius
    }

    /// Writes the best moves, and returns their level and step.
    fn find_moves(&self, costs: &[f64], moves: &mut Vec<f64>) -> (f64, f64) {
        let mut guess = 1.0;
        if costs.iter().all(|cost| cost.is_finite()) {
            // Away from the border the level does not depend on the step, so one search is enough.
            let level = self.balance(costs, 1.0, false, moves);
            guess = (1.0 / self.length(moves)).clamp(1e-300, 1e300);
            moves.iter_mut().for_each(|shift| *shift *= guess);
            if moves.iter().zip(&self.center).all(|(shift, p)| p + shift >= 0.0) {
                return (level, guess);
            }
        }
        let step = last_below_zero(guess, |step| {
            self.balance(costs, step, true, moves);
            let excess = self.length(moves) - 1.0;
            if excess.abs() <= 4.0 * EPS { 0.0 } else { excess }
        });
        let step = step.unwrap_or(guess);
        (self.balance(costs, step, true, moves), step)
    }

    /// Hölder's inequality, which holds for any level and for any costs at or below the true ones.
    fn dual_bound(&self, costs: &[f64], level: f64, step: f64) -> f64 {
        let lowered = |i: usize| {
            let emptying_pull = (self.weights[i] * self.center[i] / (self.radius * step)).powf(self.power - 1.0);
            costs[i].min(level + self.weights[i] * emptying_pull)
        };
        let nominal: Approx =
            (0..costs.len()).map(|i| Approx::written(self.center[i]) * Approx::exact(lowered(i))).sum();
        let spread = norm((0..costs.len()).map(|i| (lowered(i) - level) / self.weights[i]), self.dual_power());
        (nominal - Approx::within(self.radius * spread, NORM_ERROR)).lower()
    }

    /// Turns `work.moves` into a sure member: balanced exactly, and drawn in towards the nearest point of its face.
    fn write_member(&self, work: &mut Workspace) {
        let successors = 0..self.center.len();
        work.mask.clear();
        work.mask.extend(successors.clone().map(|i| self.center[i] + work.moves[i] > 4.0 * EPS * self.center[i]));
        let mass = |i: usize| self.center[i] + work.moves[i];
        let heaviest = successors.clone().fold(0, |best, i| if mass(i) > mass(best) { i } else { best });
        let shift = |i: usize, work: &Workspace| {
            if work.mask[i] { Approx::exact(work.moves[i]) } else { -Approx::written(self.center[i]) }
        };
        let balance = -successors.clone().filter(|&i| i != heaviest).map(|i| shift(i, work)).sum::<Approx>();
        if !work.mask[heaviest] || self.center[heaviest] + balance.value <= 0.0 || !self.can_stay(&work.mask) {
            // The search went astray. This member is far from best, so the bracket is wide but true.
            work.mask.iter_mut().zip(&work.framed).for_each(|(inside, cost)| *inside = cost.is_finite());
            return self.nearest_on_face(work);
        }
        let shift = |i: usize, work: &Workspace| if i == heaviest { balance } else { shift(i, work) };

        let sizes = successors.clone().map(|i| (shift(i, work).value.abs() + shift(i, work).error) * self.weights[i]);
        let far = norm(sizes, self.power) / self.radius * (1.0 + NORM_ERROR);
        let near = self.distance_to_face(&work.mask).upper();
        let share = if far <= 1.0 {
            1.0
        } else if near >= 1.0 {
            0.0
        } else {
            (1.0 - near) / (far - near) * (1.0 - 2.0 * EPS)
        };
        self.nearest_on_face(work);
        for i in successors.filter(|&i| work.mask[i]) {
            let aimed_at = Approx::written(self.center[i]) + shift(i, work);
            work.member[i] = aimed_at * Approx::exact(share) + work.member[i] * Approx::within(1.0 - share, EPS);
        }
    }

    pub fn minimise(&self, costs: &[f64], work: &mut Workspace) -> Bracket {
        work.set_mask(costs.iter().map(|cost| cost.is_finite()));
        if work.mask.contains(&false) && !(self.distance_to_face(&work.mask) - Approx::ONE).is_negative() {
            self.nearest_on_face(work);
            return expectation(&work.member, costs);
        }
        let frame = Frame::fit(costs, &mut work.framed);
        let (level, step) = self.find_moves(&work.framed, &mut work.moves);
        let least = Span::of_row(&work.framed).least;
        let lower = self.dual_bound(&work.framed, level, step).max(least);
        self.write_member(work);
        let upper = expectation(&work.member, &work.framed).upper;
        frame.restore(Approx::spanning(Bracket { lower, upper }))
    }
}
