//! Contamination: a fixed share of the mass goes wherever the environment likes.

use super::approx::Approx;
use super::ranking::position_of_least;
use super::scratch::Workspace;

#[derive(Clone, Copy, Debug)]
pub(super) struct Contamination<'a> {
    pub center: &'a [f64],
    pub free: Approx,
    /// `1 − free`.
    pub fixed: Approx,
}

impl<'a> Contamination<'a> {
    #[inline]
    pub fn new(center: &'a [f64], radius: f64) -> Contamination<'a> {
        let free = Approx::written(radius);
        Contamination { center, free, fixed: (Approx::ONE - free).snapped() }
    }

    fn floor(&self) -> impl Iterator<Item = Approx> {
        self.center.iter().map(|&p| Approx::written(p) * self.fixed)
    }

    pub fn find_corner(&self, costs: &[f64], work: &mut Workspace) {
        work.set_member(self.floor());
        let cheapest = &mut work.member[position_of_least(costs)];
        *cheapest = *cheapest + self.free;
    }

    pub fn can_stay(&self, inside: &[bool]) -> bool {
        self.fixed.value == 0.0 || self.center.iter().zip(inside).all(|(&p, &inside)| inside || p == 0.0)
    }

    pub fn bounds(&self) -> (Vec<f64>, Vec<f64>) {
        self.floor().map(|p| (p.value, (p.value + self.free.value).min(1.0))).unzip()
    }

    pub fn corners(&self, limit: usize) -> Option<Vec<Vec<Approx>>> {
        let corner = |favoured: usize| {
            self.floor().enumerate().map(|(i, p)| if i == favoured { p + self.free } else { p }).collect()
        };
        (self.center.len() <= limit).then(|| (0..self.center.len()).map(corner).collect())
    }
}
