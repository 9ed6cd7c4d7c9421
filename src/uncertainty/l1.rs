//! The L1 ball without weights. With weights it is a [`super::transport::Transport`].

use super::approx::{Approx, Sum, mass_on, written};
use super::corners::fillings;
use super::expectation::Span;
use super::ranking::rank;
use super::scratch::Workspace;

#[derive(Clone, Copy, Debug)]
pub(super) struct L1Ball<'a> {
    pub center: &'a [f64],
    /// The mass that may move: half the radius.
    pub budget: Approx,
}

impl<'a> L1Ball<'a> {
    #[inline]
    pub fn new(center: &'a [f64], radius: f64) -> L1Ball<'a> {
        L1Ball { center, budget: Approx::written(0.5 * radius) }
    }

    /// Moves mass from the dearest successors to the cheapest one (Strehl and Littman, JCSS 2008).
    pub fn find_corner(&self, costs: &[f64], work: &mut Workspace) {
        work.set_member(self.center.iter().map(|&p| Approx::written(p)));
        let span = Span::of_row(costs);
        let [receiver, dearest] =
            [span.least, span.most].map(|end| costs.iter().position(|&it| it == end).unwrap_or(0));
        // Small budgets are common, and need no ranking.
        if (work.member[dearest] - self.budget).is_positive() {
            work.order.clear();
            work.order.push((-span.most, dearest as u32));
        } else {
            rank(&mut work.order, costs.iter().map(|cost| -cost), |i| self.center[i], self.budget.value);
        }
        let mut left = Sum::starting_at(self.budget);
        for &(_, donor) in work.order.iter().take_while(|&&(key, _)| -key > span.least) {
            let mass = &mut work.member[donor as usize];
            let before = left.total();
            left.add(-*mass);
            if left.total().is_negative() {
                if before.is_positive() {
                    *mass = -left.total();
                }
                work.member[receiver] = work.member[receiver] + self.budget;
                return;
            }
            *mass = Approx::ZERO;
        }
        let emptied = self.center.iter().zip(&work.member).filter(|(_, mass)| mass.value == 0.0);
        let moved = emptied.map(|(&p, _)| Approx::written(p)).sum();
        work.member[receiver] = work.member[receiver] + moved;
    }

    pub fn can_stay(&self, inside: &[bool]) -> bool {
        !(self.budget - mass_on(self.center, inside, false)).is_negative()
    }

    pub fn corners(&self, limit: usize) -> Option<Vec<Vec<Approx>>> {
        let mut corners = Vec::new();
        for receiver in 0..self.center.len() {
            let mut donors = written(self.center);
            donors[receiver] = Approx::ZERO;
            for taken in fillings(&donors, self.budget, limit - corners.len())? {
                let left =
                    |(&donor, &taken): (&Approx, &Approx)| if taken == donor { Approx::ZERO } else { donor - taken };
                let mut corner: Vec<Approx> = donors.iter().zip(&taken).map(left).collect();
                corner[receiver] = taken.into_iter().chain([Approx::written(self.center[receiver])]).sum();
                corners.push(corner);
            }
        }
        Some(corners)
    }
}
