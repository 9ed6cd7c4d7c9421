//! Working memory.

use super::approx::Approx;
use super::halfspaces::WarmStarts;
use super::ranking::Ranked;

/// Buffers and caches that let the methods of a set run without allocating. One can serve any number of models.
#[derive(Clone, Debug, Default)]
pub struct Scratch {
    /// The values, with the sign that makes less better.
    pub(super) costs: Vec<f64>,
    pub(super) work: Workspace,
    pub(super) vector: Buffers,
    pub(super) exit_values: Vec<f64>,
    pub(super) exit_trial: Vec<f64>,
}

/// For the optimisers in `vector/`.
#[derive(Clone, Debug, Default)]
pub(super) struct Buffers {
    pub costs: Vec<f64>,
    pub weights: Vec<[f64; 8]>,
}

/// What one minimisation needs.
#[derive(Clone, Debug, Default)]
pub(super) struct Workspace {
    /// The member that the last minimisation found.
    pub member: Vec<Approx>,
    /// The successors in the order in which they give or take mass.
    pub order: Vec<Ranked>,
    pub mask: Vec<bool>,
    pub framed: Vec<f64>,
    pub moves: Vec<f64>,
    pub plans: [Vec<u32>; 3],
    pub warm_starts: WarmStarts,
}

impl Workspace {
    pub fn set_member(&mut self, entries: impl Iterator<Item = Approx>) {
        self.member.clear();
        self.member.extend(entries);
    }

    pub fn set_mask(&mut self, entries: impl Iterator<Item = bool>) {
        self.mask.clear();
        self.mask.extend(entries);
    }
}
