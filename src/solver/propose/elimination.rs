//! Solving a terminating Markov chain outright, by removing the state with the fewest paths through it first
//! (Markowitz).
//!
//! No subtraction cancels digits (Grassmann, Taksar and Heyman), and each value is found as a small offset from that of
//! its likeliest successor. Differences of values are then accurate, however long the chain takes to end.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::linear::Chain;
use crate::graph::Lists;
use crate::solver::numbers::{FixedPoint, Scaled};
use crate::solver::side::Side;
use crate::solver::tuning::{ENTRIES_PER_REMOVAL, REQUEUE_BELOW};

const ABSENT: u32 = u32::MAX;

#[derive(Clone, Debug, Default)]
pub struct Elimination {
    /// The flows to other states that are still there, or were when this one was removed.
    rows: Vec<Vec<(u32, Scaled)>>,
    /// The states with a flow to each, including removed ones.
    sources: Vec<Vec<u32>>,
    source_counts: Vec<usize>,
    /// What leaves the chain.
    leaving: Vec<Scaled>,
    is_removed: Vec<bool>,
    /// Where each state stands in the row that is being removed.
    positions: Vec<u32>,
    is_merged: Vec<bool>,
    queue: BinaryHeap<Reverse<(u64, u32)>>,
    /// The rank with which each state was last queued.
    queued: Vec<u64>,
    removals: Vec<Removal>,
    /// For each removal in turn, the sources and the share of the removed state's row that each took over.
    shares: Lists<(u32, Scaled)>,
    /// The number of entries made, and visited.
    pub entries: usize,
    pub work: usize,
}

#[derive(Clone, Copy, Debug)]
struct Removal {
    state: u32,
    /// The likeliest successor. The one after the last state stands for leaving the chain.
    base: u32,
    outflow: Scaled,
}

impl Elimination {
    /// Starts on a chain that also ends with probability `termination` at each step.
    pub fn start(&mut self, chain: &Chain, termination: Scaled) {
        let count = chain.leaving.len();
        self.rows.resize_with(count, Vec::new);
        self.sources.resize_with(count, Vec::new);
        self.sources.iter_mut().for_each(Vec::clear);
        for (state, row) in (0..).zip(&mut self.rows) {
            row.clear();
            for &(target, probability) in chain.moves_of(state as usize) {
                let sources = &mut self.sources[target as usize];
                match (sources.last() == Some(&state)).then(|| row.iter_mut().find(|flow| flow.0 == target)).flatten() {
                    Some(flow) => flow.1 += probability.into(),
                    None => {
                        row.push((target, probability.into()));
                        sources.push(state);
                    }
                }
            }
        }
        self.source_counts = self.sources.iter().map(Vec::len).collect();
        self.leaving = chain.leaving.iter().map(|&leaving| termination + leaving.into()).collect();
        (self.is_removed, self.positions) = (vec![false; count], vec![ABSENT; count]);
        self.queued = (0..count as u32).map(|state| self.rank(state)).collect();
        self.queue = self.queued.iter().copied().zip(0..).map(Reverse).collect();
        self.removals.clear();
        self.shares.clear();
        (self.entries, self.work) = (0, 0);
    }

    /// Removes states until the work done reaches `limit`. Returns whether all are removed.
    pub fn advance(&mut self, limit: usize) -> bool {
        while self.work < limit
            && let Some(Reverse((queued, state))) = self.queue.pop()
        {
            match self.rank(state) {
                _ if self.is_removed[state as usize] || queued != self.queued[state as usize] => {}
                rank if rank > queued => self.requeue(state, rank),
                _ => self.remove(state as usize),
            }
        }
        self.removals.len() == self.rows.len()
    }

    /// The number of paths through the state.
    fn rank(&self, state: u32) -> u64 {
        self.source_counts[state as usize] as u64 * self.rows[state as usize].len() as u64
    }

    fn requeue(&mut self, state: u32, rank: u64) {
        self.queued[state as usize] = rank;
        self.queue.push(Reverse((rank, state)));
    }

    /// A rank that has risen is noticed when its turn comes.
    fn requeue_if_cheaper(&mut self, state: u32) {
        let rank = self.rank(state);
        if (rank as f64) < REQUEUE_BELOW * self.queued[state as usize] as f64 {
            self.requeue(state, rank);
        }
    }

    /// Leads each flow into `state` on to where it goes from there.
    fn remove(&mut self, state: usize) {
        let (row, sources) = (std::mem::take(&mut self.rows[state]), std::mem::take(&mut self.sources[state]));
        let (mut outflow, mut base) = (self.leaving[state], (self.rows.len() as u32, self.leaving[state]));
        for (position, &(target, flow)) in (0..).zip(&row) {
            outflow += flow;
            base = if flow > base.1 { (target, flow) } else { base };
            self.positions[target as usize] = position;
        }
        self.is_removed[state] = true;
        for &source in &sources {
            if !self.is_removed[source as usize] {
                self.lead_on(source, state as u32, &row, outflow);
            }
        }
        for &(target, _) in &row {
            self.positions[target as usize] = ABSENT;
            self.source_counts[target as usize] -= 1;
            self.requeue_if_cheaper(target);
        }
        self.removals.push(Removal { state: state as u32, base: base.0, outflow });
        self.shares.push([]);
        (self.rows[state], self.sources[state]) = (row, sources);
        self.work += ENTRIES_PER_REMOVAL;
    }

    fn lead_on(&mut self, source: u32, removed: u32, onward: &[(u32, Scaled)], outflow: Scaled) {
        let row = &mut self.rows[source as usize];
        let Some(position) = row.iter().position(|&(target, _)| target == removed) else { return };
        let share = row.swap_remove(position).1 / outflow;
        self.shares.add((source, share));
        self.leaving[source as usize] = self.leaving[source as usize] + share * self.leaving[removed as usize];
        self.is_merged.clear();
        self.is_merged.resize(onward.len(), false);
        for (target, flow) in row.iter_mut() {
            if let Some(&(_, added)) = onward.get(self.positions[*target as usize] as usize) {
                *flow += share * added;
                self.is_merged[self.positions[*target as usize] as usize] = true;
            }
        }
        for (&(target, flow), _) in onward.iter().zip(&self.is_merged).filter(|(flow, is)| !**is && flow.0 != source) {
            row.push((target, share * flow));
            self.sources[target as usize].push(source);
            self.source_counts[target as usize] += 1;
            self.entries += 1;
        }
        self.work += row.len() + onward.len();
        self.requeue_if_cheaper(source);
    }

    /// The first half of solving `x = b + P x`: passes `b` on as the flows were.
    pub fn carry(&self, b: &mut [Scaled]) {
        for (removal, shares) in self.removals.iter().zip(self.shares.iter()) {
            let own = b[removal.state as usize];
            if !own.is_zero() {
                shares.iter().for_each(|&(source, share)| b[source as usize] += share * own);
            }
        }
    }

    /// The second half, for one state. Call it with each `turn` from the last to the first. `x` has one more entry than
    /// there are states, which stays 0. Returns the number of entries visited.
    pub fn substitute(&self, turn: usize, b: &[Scaled], x: &mut FixedPoint) -> usize {
        let Removal { state, base, outflow } = self.removals[turn];
        let (state, end) = (state as usize, self.rows.len() as u32);
        let mut offset = b[state];
        for (target, flow) in self.rows[state].iter().copied().chain([(end, self.leaving[state])]) {
            if target != base {
                offset += flow * x.difference(target as usize, base as usize, Side::Lower);
            }
        }
        x.set_beside(state, base as usize, offset / outflow);
        self.rows[state].len() + 1
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::StateId;

    /// A walk that falls back to its start half the time takes `2^(n+1) − 2^(i+1)` steps from `i` to `n`.
    #[test]
    fn differences_are_accurate_where_values_agree_in_a_thousand_bits() {
        let (count, mut chain, mut elimination) = (1500, Chain::default(), Elimination::default());
        for state in 0..count as u32 {
            chain.add_state(count, [0, state + 1].map(|target| (StateId(target), 0.5)), 0.0);
        }
        elimination.start(&chain, Scaled::ZERO);
        while !elimination.advance(elimination.work + 100) {}
        let (mut steps, mut times) = (vec![Scaled::from(1.0); count], FixedPoint::zeros(count + 1, 60));
        elimination.carry(&mut steps);
        (0..count).rev().for_each(|turn| _ = elimination.substitute(turn, &steps, &mut times));
        for state in 0..count {
            let share = times.difference(state, state + 1, Side::Lower).shifted(-(state as i32) - 1);
            assert!((share.to_double(Side::Lower) - 1.0).abs() < 1e-12, "{state}: {share:?}");
        }
    }
}
