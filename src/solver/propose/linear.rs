//! Approximate solutions of `x = b + P x` for a sparse Markov chain that terminates.
//!
//! These only ever propose guesses, so no bound depends on their accuracy. States are eliminated in their
//! order with small entries dropped, and BiCGSTAB makes up for what was dropped.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::graph::{Lists, StateLists, strongly_connected_components};
use crate::model::StateId;
use crate::solver::tuning::{
    DROPPED_FLOW, DROPPED_SHARE_LEAVING, FIRST_FILL, LINEAR_ITERATIONS, MAX_FACTOR_ENTRIES, MOST_THOROUGHNESS,
    MOVES_WITHOUT_FACTORS, TERMINATION_ROUNDS, TRANSITIONS_PER_BACK_EDGE,
};

/// For each row, its columns and their weights.
type Rows = Lists<(u32, f64)>;

#[inline(always)]
pub fn dot(row: &[(u32, f64)], vector: &[f64]) -> f64 {
    let mut sum = 0.0;
    for &(column, weight) in row {
        sum += weight * vector[column as usize];
    }
    sum
}

/// The transitions between different states, and the probability with which each state leaves the chain. What is
/// missing from 1 is a self-loop.
#[derive(Clone, Debug, Default)]
pub struct Chain {
    moves: Rows,
    pub leaving: Vec<f64>,
    /// The state of its first row. Only a piece that is to be appended has another than 0.
    first: usize,
}

impl Chain {
    pub fn starting_at(first: usize) -> Chain {
        Chain { first, ..Chain::default() }
    }

    pub fn append(&mut self, piece: &Chain) {
        piece.moves.iter().for_each(|moves| self.moves.push(moves.iter().copied()));
        self.leaving.extend_from_slice(&piece.leaving);
    }

    pub fn clear(&mut self) {
        self.moves.clear();
        self.leaving.clear();
    }

    /// Adds the next of `count` states. It leaves the chain by `leaving`, and by its flows to states beyond those.
    #[inline]
    pub fn add_state(&mut self, count: usize, flows: impl IntoIterator<Item = (StateId, f64)>, mut leaving: f64) {
        let own = self.first + self.leaving.len();
        for (to, flow) in flows.into_iter().filter(|&(to, flow)| to.index() != own && flow > 0.0) {
            if to.index() < count { self.moves.add((to.0, flow)) } else { leaving += flow }
        }
        self.moves.push([]);
        self.leaving.push(leaving);
    }

    pub fn moves_of(&self, state: usize) -> &[(u32, f64)] {
        &self.moves[state]
    }

    /// The same chain with each state after those that it leads to, and the row of each. `None` if many moves close a cycle.
    pub fn sorted(&self) -> Option<(Chain, Vec<StateId>)> {
        let (count, mut targets) = (self.leaving.len(), StateLists::default());
        self.moves.iter().for_each(|moves| targets.push(moves.iter().map(|&(target, _)| StateId(target))));
        let roots = (0..count as u32).map(StateId);
        let components = strongly_connected_components(count, roots, |_| true, |state| &targets[state.index()]);
        let (mut chain, mut rows) = (Chain::default(), vec![StateId(0); count]);
        components.iter().flatten().zip(0..).for_each(|(&state, row)| rows[state] = StateId(row));
        let back =
            targets.iter().zip(&rows).map(|(targets, &row)| targets.iter().filter(|&&to| rows[to] > row).count());
        if back.sum::<usize>() * TRANSITIONS_PER_BACK_EDGE >= self.moves.entry_count() {
            return None;
        }
        for &state in components.iter().flatten() {
            let flows = self.moves_of(state.index()).iter().map(|&(target, flow)| (rows[target as usize], flow));
            chain.add_state(count, flows, self.leaving[state]);
        }
        Some((chain, rows))
    }

    /// `out = (I − P) x`, with `termination` added to each state's chance of leaving.
    pub fn apply(&self, termination: f64, x: &[f64], out: &mut [f64]) {
        for (state, out) in out.iter_mut().enumerate() {
            let own = x[state];
            let term = |(target, probability): (u32, f64)| probability * (own - x[target as usize]);
            // In fours, so that a long row does not wait for each addition.
            let ((fours, rest), mut flow) = (self.moves_of(state).as_chunks::<4>(), 0.0);
            for &[a, b, c, d] in fours {
                flow += (term(a) + term(b)) + (term(c) + term(d));
            }
            for &entry in rest {
                flow += term(entry);
            }
            *out = flow + (self.leaving[state] + termination) * own;
        }
    }
}

/// The flows of the state that is being eliminated. Empty between states.
#[derive(Clone, Debug, Default)]
struct OpenRow {
    flows: Vec<f64>,
    /// The earlier states that get flow, which is still to be passed on.
    pending: BinaryHeap<Reverse<u32>>,
    /// The later states that get flow.
    kept: Vec<u32>,
}

/// Incomplete LU factors of `I − P`, and the buffers of the iteration that they precondition.
#[derive(Clone, Debug, Default)]
pub struct LinearSolver {
    /// Rises when the iteration is slow; each level keeps more entries.
    thoroughness: u32,
    drops_nothing: bool,
    /// Whether a dense chain is first tried without factors. It is not once that has failed.
    skips_factors: bool,
    /// Whether the last factors dropped nothing.
    is_exact: bool,
    /// The entries that the next rows may still visit. Nothing is dropped until they are used up, so a chain that is
    /// narrow but for a few states, such as a queue or a ring, is solved outright.
    spare_visits: isize,
    earlier: Rows,
    later: Rows,
    inverse_pivots: Vec<f64>,
    /// For each eliminated state, the flow that leaves the chain.
    leaving: Vec<f64>,
    row: OpenRow,
    vectors: [Vec<f64>; 8],
}

impl LinearSolver {
    pub fn new(drops_nothing: bool) -> LinearSolver {
        LinearSolver { drops_nothing, ..LinearSolver::default() }
    }

    pub fn first_without_factors(self) -> LinearSolver {
        LinearSolver { skips_factors: true, ..self }
    }

    /// Whether the last factors took memory, and still dropped flows.
    pub fn has_dropped(&self) -> bool {
        !self.is_exact && self.earlier.entry_count() > 0
    }

    /// Replaces `b` by `x`, aiming to shrink the residual, measured in `units`, by the factor `accuracy`.
    pub fn solve(&mut self, chain: &Chain, termination: f64, b: &mut [f64], units: &[f64], accuracy: f64) {
        if self.skips_factors && chain.moves.entry_count() >= MOVES_WITHOUT_FACTORS * b.len() {
            let mut x = b.to_vec();
            self.keep_only_pivots(chain, termination);
            // Such iterations are cheap beside the update that gave the chain, so they go further.
            self.skips_factors = self.iterate(chain, termination, &mut x, units, accuracy * accuracy);
            if self.skips_factors {
                return b.copy_from_slice(&x);
            }
        }
        self.factor(chain, termination);
        if self.is_exact {
            self.precondition(b);
        } else if !self.iterate(chain, termination, b, units, accuracy) {
            self.thoroughness = (self.thoroughness + 1).min(MOST_THOROUGHNESS);
        }
    }

    /// Exact factors that fail half-way have filled for nothing, and would slow each iteration. So they are made anew.
    fn factor(&mut self, chain: &Chain, termination: f64) {
        let (count, mut next) = (chain.leaving.len(), 0);
        self.start(count);
        while next < count && self.is_exact {
            self.eliminate(chain, next, termination);
            next += 1;
        }
        if !self.is_exact && self.earlier.entry_count() + self.later.entry_count() > chain.moves.entry_count() {
            self.start(count);
            (self.is_exact, next) = (false, 0);
        }
        (next..count).for_each(|state| self.eliminate(chain, state, termination));
    }

    /// Takes the last solution `x` nearer to the one without `termination`, if exact factors make that cheap. Each round
    /// multiplies the error by the chance that a play terminates before it leaves the chain.
    pub fn undo_termination(&mut self, termination: f64, x: &mut [f64]) {
        if !self.is_exact {
            return;
        }
        let mut missing = std::mem::take(&mut self.vectors[0]);
        x[..].clone_into(&mut missing);
        for _ in 0..TERMINATION_ROUNDS {
            missing.iter_mut().for_each(|missing| *missing *= termination);
            self.precondition(&mut missing);
            x.iter_mut().zip(&missing).for_each(|(x, missing)| *x += missing);
        }
        self.vectors[0] = missing;
    }

    /// Factors that only scale each state by what flows out of it.
    fn keep_only_pivots(&mut self, chain: &Chain, termination: f64) {
        self.start(chain.leaving.len());
        self.is_exact = false;
        for (state, leaving) in chain.leaving.iter().enumerate() {
            let moving: f64 = chain.moves_of(state).iter().map(|&(_, probability)| probability).sum();
            self.inverse_pivots.push(1.0 / (moving + leaving + termination));
            self.earlier.push([]);
            self.later.push([]);
        }
    }

    /// Empties the factors, for a chain of `count` states.
    pub fn start(&mut self, count: usize) {
        self.earlier.clear();
        self.later.clear();
        self.inverse_pivots.clear();
        self.leaving.clear();
        self.row.flows.resize(count, 0.0);
        (self.is_exact, self.spare_visits) = (true, 0);
    }

    /// Factors the chain's newest state, and returns its `x` if that of all later states is 0. `b` has the state's own
    /// entry last, and is passed on as the flows are.
    pub fn extend(&mut self, chain: &Chain, termination: f64, b: &mut [f64]) -> f64 {
        let state = b.len() - 1;
        self.eliminate(chain, state, termination);
        b[state] += dot(&self.earlier[state], b);
        b[state] * self.inverse_pivots[state]
    }

    /// Adds the state's row to the factors. A pivot is the sum of what flows out of its state, so no subtraction cancels
    /// digits however slowly the chain mixes (the idea of Grassmann, Taksar and Heyman).
    #[inline(never)]
    fn eliminate(&mut self, chain: &Chain, state: usize, termination: f64) {
        let OpenRow { flows, pending, kept } = &mut self.row;
        let (mut leaves, mut dropped) = (chain.leaving[state] + termination, 0.0);
        let (mut spread, mut share) = (chain.moves_of(state), 1.0);
        let fill = (FIRST_FILL << self.thoroughness).min(2 + MAX_FACTOR_ENTRIES / flows.len() / 3);
        let (mut threshold, mut room) =
            (DROPPED_FLOW.0 * DROPPED_FLOW.1.powi(self.thoroughness as i32), fill + spread.len());
        let has_memory = self.earlier.entry_count() + self.later.entry_count() < MAX_FACTOR_ENTRIES / 3;
        if self.drops_nothing || self.is_exact && self.spare_visits >= 0 && has_memory {
            self.spare_visits = self.spare_visits.saturating_add_unsigned(2 * fill * room);
            (threshold, room) = (0.0, flows.len());
        }
        let mut eliminations_left = 2 * room;
        loop {
            for &(target, probability) in spread {
                let (slot, flow) = (&mut flows[target as usize], share * probability);
                if target as usize != state && flow > 0.0 {
                    if *slot == 0.0 {
                        if (target as usize) < state { pending.push(Reverse(target)) } else { kept.push(target) }
                    }
                    *slot += flow;
                }
            }
            let Some(Reverse(next)) = pending.pop() else { break };
            let flow = std::mem::take(&mut flows[next as usize]);
            // A hub's row counts for many, or each state that leads there would take as long as all.
            let cost = self.later[next as usize].len().div_ceil(room).max(1);
            if flow < threshold || eliminations_left < cost {
                dropped += flow;
                spread = &[];
                continue;
            }
            eliminations_left -= cost;
            share = flow * self.inverse_pivots[next as usize];
            leaves += share * self.leaving[next as usize];
            spread = &self.later[next as usize];
            self.earlier.add((next, share));
            self.spare_visits = self.spare_visits.saturating_sub_unsigned(1 + spread.len());
        }
        if kept.len() > room {
            kept.select_nth_unstable_by(room, |&a, &b| flows[b as usize].total_cmp(&flows[a as usize]));
        }
        let (mut onward, mut pivot) = (0.0, 0.0);
        for &target in kept.iter() {
            onward += flows[target as usize];
        }
        for (rank, &target) in kept.iter().enumerate() {
            let flow = std::mem::take(&mut flows[target as usize]);
            if rank < room && flow >= threshold * onward {
                pivot += flow;
                self.later.add((target, flow));
            } else {
                dropped += flow;
            }
        }
        kept.clear();
        // Most of the dropped flow is kept as a self-loop, which preserves the chain's slow modes.
        leaves += DROPPED_SHARE_LEAVING * dropped;
        self.leaving.push(leaves);
        self.inverse_pivots.push(1.0 / (pivot + leaves));
        self.earlier.push([]);
        self.later.push([]);
        self.is_exact &= dropped == 0.0;
    }

    /// Solves by the factors, in place.
    fn precondition(&self, x: &mut [f64]) {
        for state in 0..x.len() {
            x[state] += dot(&self.earlier[state], x);
        }
        for state in (0..x.len()).rev() {
            x[state] = (x[state] + dot(&self.later[state], x)) * self.inverse_pivots[state];
        }
    }

    /// What each state's squared residual counts for.
    ///
    /// A unit that is a share of a tiny value grows with that value, and beside the old one every useful iterate looks
    /// worse than none. So once an iteration has failed, the units follow a first estimate of the solution.
    fn weigh(&self, b: &[f64], units: &[f64], weights: &mut [f64]) {
        if self.thoroughness == 0 {
            weights.copy_from_slice(units);
        } else {
            let coarsest = units.iter().copied().fold(0.0, f64::max);
            let excess = b.iter().zip(units).map(|(b, unit)| b.abs() / unit).fold(0.0, f64::max);
            weights.copy_from_slice(b);
            self.precondition(weights);
            weights.iter_mut().zip(units).for_each(|(it, unit)| *it = (it.abs() / excess).min(coarsest).max(*unit));
        }
        let finest = weights.iter().copied().fold(f64::INFINITY, f64::min);
        weights.iter_mut().for_each(|weight| *weight = (finest / *weight).powi(2));
    }

    /// [`Self::solve`] by BiCGSTAB from zero, with the factors as they are. Leaves the best iterate in `b`, and returns
    /// whether it met the accuracy.
    fn iterate(&mut self, chain: &Chain, termination: f64, b: &mut [f64], units: &[f64], accuracy: f64) -> bool {
        let mut vectors = std::mem::take(&mut self.vectors);
        for vector in &mut vectors {
            vector.clear();
            vector.resize(b.len(), 0.0);
        }
        let [residual, weights, x, shadow, direction, image, step, step_image] =
            vectors.each_mut().map(Vec::as_mut_slice);
        self.weigh(b, units, weights);
        let precondition = |b: &[f64], x: &mut [f64]| {
            x.copy_from_slice(b);
            self.precondition(x);
        };
        let dot = |a: &[f64], b: &[f64]| -> f64 { a.iter().zip(b).zip(&*weights).map(|((a, b), w)| a * b * w).sum() };
        let add =
            |sum: &mut [f64], factor: f64, term: &[f64]| sum.iter_mut().zip(term).for_each(|(s, t)| *s += factor * t);
        residual.swap_with_slice(b);
        shadow.copy_from_slice(residual);
        let mut least = dot(residual, residual);
        let goal = least * accuracy * accuracy;
        let (mut rho, mut alpha, mut omega) = (1.0, 1.0, 1.0);
        for _ in 0..LINEAR_ITERATIONS {
            let previous_rho = std::mem::replace(&mut rho, dot(shadow, residual));
            let beta = rho / previous_rho * alpha / omega;
            for ((direction, residual), image) in direction.iter_mut().zip(residual.iter()).zip(image.iter()) {
                *direction = residual + beta * (*direction - omega * image);
            }
            precondition(direction, step);
            chain.apply(termination, step, image);
            alpha = rho / dot(shadow, image);
            add(x, alpha, step);
            add(residual, -alpha, image);

            if dot(residual, residual) > goal {
                precondition(residual, step);
                chain.apply(termination, step, step_image);
                omega = dot(step_image, residual) / dot(step_image, step_image);
                add(x, omega, step);
                add(residual, -omega, step_image);
            }
            let size = dot(residual, residual);
            if size < least {
                least = size;
                b.copy_from_slice(x);
            }
            if size <= goal || !size.is_finite() {
                break;
            }
        }
        self.vectors = vectors;
        least <= goal
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The expected time for a random walk on a grid to fall off its first and last column.
    fn times_to_fall(width: usize, height: usize, accuracy: f64) -> Vec<f64> {
        let mut chain = Chain::default();
        for (x, y) in (0..width).flat_map(|x| (0..height).map(move |y| (x, y))) {
            let neighbours = [(x.wrapping_sub(1), y), (x + 1, y), (x, y.wrapping_sub(1)), (x, y + 1)];
            let inside = neighbours.into_iter().filter(|&(x, y)| x < width && y < height);
            let flows = inside.map(|(x, y)| (StateId((x * height + y) as u32), 0.25));
            chain.add_state(width * height, flows, if x == 0 || x == width - 1 { 0.25 } else { 0.0 });
        }
        let mut times = vec![1.0; width * height];
        LinearSolver::new(width * height < 100).solve(&chain, 0.0, &mut times, &vec![1.0; width * height], accuracy);
        times
    }

    #[test]
    fn solves_chains_by_factors_and_by_iteration() {
        for (width, height, accuracy, error) in [(9, 4, 0.1, 1e-9), (30, 30, 5e-6, 1e-3)] {
            for (state, time) in times_to_fall(width, height, accuracy).into_iter().enumerate() {
                let column = state / height + 1;
                assert!((time - (2 * column * (width + 1 - column)) as f64).abs() < error, "{state}: {time}");
            }
        }
    }
}
