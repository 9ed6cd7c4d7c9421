//! The convex hull of a list of distributions.

use super::Bracket;
use super::approx::{Approx, stays};
use super::expectation::expectation;
use super::scratch::Workspace;

#[derive(Clone, Debug)]
pub(super) struct Hull {
    successors: usize,
    /// One corner after the other.
    entries: Vec<Approx>,
}

impl Hull {
    /// For at least one corner.
    pub fn new(corners: Vec<Vec<Approx>>) -> Hull {
        Hull { successors: corners[0].len(), entries: corners.concat() }
    }

    pub fn corners(&self) -> impl Iterator<Item = &[Approx]> {
        self.entries.chunks_exact(self.successors)
    }

    pub fn minimise(&self, costs: &[f64], work: &mut Workspace) -> Bracket {
        let (mut least, mut best) = (Bracket::exactly(f64::INFINITY), &self.entries[..self.successors]);
        for corner in self.corners() {
            let cost = expectation(corner, costs);
            if cost.upper < least.upper || cost.upper == least.upper && cost.lower < least.lower {
                (least.upper, best) = (cost.upper, corner);
            }
            least.lower = least.lower.min(cost.lower);
        }
        work.set_member(best.iter().copied());
        least
    }

    pub fn mark_reachable(&self, inside: &[bool], reached: &mut [bool]) {
        reached.fill(false);
        for corner in self.corners().filter(|corner| stays(corner, inside)) {
            reached.iter_mut().zip(corner).for_each(|(reached, p)| *reached |= p.value > 0.0);
        }
    }
}
