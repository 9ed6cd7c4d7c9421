//! The Kullback-Leibler ball. Its minimisers are exponential tilts of the centre (Nilim and El Ghaoui, OR 2005).

use super::Bracket;
use super::approx::{Approx, EPS, Sum, TINY, mass_on};
use super::expectation::{Frame, Span, expectation};
use super::roots::last_below_zero;
use super::scratch::Workspace;
use super::tilting::Tilt;

/// The estimates that are tried before a search that is slow and sure. The first nearly always holds.
const CORRECTIONS: usize = 3;

#[derive(Clone, Copy, Debug)]
pub(super) struct KlBall<'a> {
    /// Has no zero.
    pub center: &'a [f64],
    pub radius: Approx,
}

/// `exp(x)` and `exp(x) − 1`.
pub(super) fn exponential(x: Approx) -> (Approx, Approx) {
    if x.value.abs() < 0.5 {
        let value = x.value.exp_m1();
        let less_one = Approx { value, error: 2.0 * x.error + EPS * value.abs() };
        (Approx::ONE + less_one, less_one)
    } else {
        let power = Approx::within(x.value.exp(), x.error + EPS);
        (power, power - Approx::ONE)
    }
}

impl<'a> KlBall<'a> {
    #[inline]
    pub fn new(center: &'a [f64], radius: f64) -> KlBall<'a> {
        KlBall { center, radius: Approx::written(radius) }
    }

    /// The radius that is left at the nearest distribution on `inside`, whose divergence is `−ln center(inside)`.
    fn spare(&self, inside: &[bool]) -> Approx {
        if !inside.contains(&false) {
            return self.radius;
        }
        (self.radius + mass_on(self.center, inside, true).ln(-mass_on(self.center, inside, false))).snapped()
    }

    pub fn can_stay(&self, inside: &[bool]) -> bool {
        self.spare(inside).value >= 0.0
    }

    /// The member on `work.mask` that is nearest to the centre.
    pub fn nearest_on_face(&self, work: &mut Workspace) {
        let total = mass_on(self.center, &work.mask, true);
        let entry = |(&p, &inside): (&f64, &bool)| if inside { Approx::written(p) / total } else { Approx::ZERO };
        work.member.clear();
        work.member.extend(self.center.iter().zip(&work.mask).map(entry));
    }

    /// Writes the distribution proportional to `center·exp(−strength·costs)`, and returns how far its divergence
    /// exceeds the radius. That holds for any mean: it is only the origin of the exponents, and the terms of the
    /// divergence cancel least at the true one.
    fn excess(&self, costs: &[f64], &Tilt { strength, mean, .. }: &Tilt, member: &mut Vec<Approx>) -> Approx {
        let mean = Approx::exact(mean);
        let (mut total, mut total_less_one, mut moment) = (Sum::default(), Sum::default(), Sum::default());
        member.clear();
        for (&p, &cost) in self.center.iter().zip(costs) {
            let p = Approx::written(p);
            let exponent = (mean - Approx::exact(cost)) * Approx::exact(strength);
            if exponent.value < -700.0 {
                let vanishing = Approx { value: 0.0, error: if cost.is_finite() { 1e-300 } else { 0.0 } };
                member.push(vanishing);
                total.add(vanishing);
                total_less_one.add(vanishing - p);
                moment.add(vanishing);
                continue;
            }
            let (power, less_one) = exponential(exponent);
            member.push(p * power);
            total.add(p * power);
            total_less_one.add(p * less_one);
            moment.add(p * power * exponent);
        }
        let total = total.total();
        for (p, _) in member.iter_mut().zip(costs).filter(|(_, cost)| cost.is_finite()) {
            let share = *p / total;
            *p = Approx { value: share.value.max(TINY), error: share.error + TINY };
        }
        moment.total() / total - total.ln(total_less_one.total()) - self.radius
    }

    /// Writes a tilt that is surely a member and as near to the border as can be told, and returns its strength and
    /// its excess. Only that excess shows it to be a member, wherever the strength came from.
    fn tilt_to_border(&self, costs: &[f64], spare: f64, member: &mut Vec<Approx>) -> Option<(f64, Approx)> {
        let least = Span::of_row(costs).least;
        let mut estimate = Tilt::reaching(self.center, costs, least, self.radius.value, spare);
        for _ in 0..CORRECTIONS {
            let Some(tilt) = estimate.filter(|tilt| tilt.strength > 0.0) else { break };
            let excess = self.excess(costs, &tilt, member);
            let nearest = 4.0 * tilt.doubt(self.radius.value);
            if excess.upper() <= 0.0 && -excess.value <= nearest {
                return Some((tilt.strength, excess));
            }
            estimate = Some(tilt.moved_by(-(excess.value + 1.5 * excess.error) / tilt.slope(), least));
        }
        let mut excess_at = |strength| self.excess(costs, &Tilt::new(self.center, costs, strength, least), member);
        let strength = last_below_zero(4.0 * spare.sqrt(), |strength| {
            let excess = excess_at(strength);
            // Aims a little below the radius.
            let miss = excess.value + 1.5 * excess.error;
            if miss.abs() < 0.4 * excess.error { 0.0 } else { miss }
        })?;
        Some((strength, excess_at(strength)))
    }

    pub fn minimise(&self, costs: &[f64], work: &mut Workspace) -> Bracket {
        work.set_mask(costs.iter().map(|cost| cost.is_finite()));
        let spare = self.spare(&work.mask);
        if spare.value <= 0.0 {
            self.nearest_on_face(work);
            return expectation(&work.member, costs);
        }
        let frame = Frame::fit(costs, &mut work.framed);
        let Some((strength, excess)) = self.tilt_to_border(&work.framed, spare.value, &mut work.member) else {
            // The ball barely crosses the face, and by Pinsker's inequality all of it there is near one point.
            self.nearest_on_face(work);
            let nearest = Approx::spanning(expectation(&work.member, &work.framed));
            let span = Span::reached_by(&work.member, &work.framed);
            return frame
                .restore(nearest + Approx { value: 0.0, error: (span.most - span.least) * spare.upper().sqrt() });
        };
        let attained = expectation(&work.member, &work.framed);
        // Weak duality, with multiplier 1/strength on the divergence.
        let lower = (Approx::exact(attained.lower) + excess / Approx::exact(strength)).lower();
        frame.restore(Approx::spanning(Bracket { lower, upper: attained.upper }))
    }
}
