//! What both players would do on some values: each node's update, and its row of the chain that results.

use std::ops::Range;

use super::estimate::Estimates;
use super::linear::Chain;
use super::shortlist::{Changes, Shortlist};
use crate::model::{ChoiceId, StateId};
use crate::solver::problem::Part;
use crate::solver::side::Side;
use crate::solver::sound::{Bellman, Groups, LastPicks, with_reward};
use crate::solver::threads::{blocks_of, share_out, threads_for};
use crate::uncertainty::Bracket;

/// A node's Bellman update, rounded outward.
#[derive(Clone, Copy, Debug, Default)]
pub struct Update {
    pub value: f64,
    /// How much rounding left open in it.
    pub error: f64,
}

/// What all nodes read besides the values.
#[derive(Clone, Copy)]
pub struct Linearisation<'a> {
    pub part: &'a Part,
    pub groups: &'a Groups,
    pub side: Side,
    /// Whether the agent keeps its choices outside groups.
    pub holds_agent: bool,
    /// For as many states as it likes, whether an estimate of the update is good enough.
    pub is_rough: &'a [bool],
    /// Where each state stands in the chain. Empty if they keep their order.
    pub rows: &'a [StateId],
}

/// A dense part in blocks of consecutive states. They do not depend on the number of threads, and so neither does any result.
#[derive(Clone, Debug)]
pub struct Blocks {
    changes: Changes,
    blocks: Vec<Block>,
}

#[derive(Clone, Debug)]
struct Block {
    states: Range<usize>,
    bellman: Bellman,
    shortlist: Shortlist,
    /// Its rows, while other threads write theirs.
    chain: Chain,
}

impl Blocks {
    pub fn new(part: &Part, size: usize) -> Blocks {
        let model = &part.problem.model;
        let block = |states: Range<usize>| Block {
            shortlist: Shortlist::new(&part.problem, states.clone()),
            chain: Chain::starting_at(states.start),
            bellman: Bellman::default(),
            states,
        };
        Blocks { changes: Changes::default(), blocks: blocks_of(model, part.inner, size).map(block).collect() }
    }

    /// Those of each block, if the players are opposed.
    pub fn last_picks(&self) -> impl Iterator<Item = &LastPicks> {
        self.blocks.iter().map_while(|block| block.shortlist.last_picks.as_ref())
    }

    /// [`Linearisation::add_node`] for each state in turn.
    pub fn add_nodes(
        &mut self,
        linearisation: Linearisation,
        values: &[f64],
        (mut choices, mut updates): (&mut [ChoiceId], &mut [Update]),
        chain: &mut Chain,
        threads: usize,
    ) {
        let (problem, Blocks { changes, blocks }) = (&linearisation.part.problem, self);
        changes.follow(problem, values);
        let add = |(block, choices, updates): (&mut Block, &mut [ChoiceId], &mut [Update]), all: Option<&mut Chain>| {
            let Block { states, bellman, shortlist, chain } = block;
            chain.clear();
            let chain = all.unwrap_or(chain);
            shortlist.follow(problem, changes);
            for ((state, choice), update) in states.clone().map(|it| StateId(it as u32)).zip(choices).zip(updates) {
                *update = linearisation.add_node(bellman, chain, values, (state, choice), Some((shortlist, changes)));
            }
        };
        let threads = threads_for(blocks.len(), threads);
        let jobs = blocks.iter_mut().map_while(|block| {
            let own = ..block.states.len();
            Some((block, choices.split_off_mut(own)?, updates.split_off_mut(own)?))
        });
        if threads <= 1 {
            return jobs.for_each(|job| add(job, Some(chain)));
        }
        share_out(threads, jobs, |job| add(job, None));
        blocks.iter().for_each(|block| chain.append(&block.chain));
    }
}

impl Linearisation<'_> {
    /// Updates the state and its choice, and adds its row to the chain.
    #[inline]
    pub fn add_node(
        &self,
        bellman: &mut Bellman,
        chain: &mut Chain,
        values: &[f64],
        (state, choice): (StateId, &mut ChoiceId),
        shortlist: Option<(&mut Shortlist, &Changes)>,
    ) -> Update {
        let Linearisation { part: Part { problem, inner, .. }, groups, side, .. } = *self;
        let Some(group) = groups.group_of(state) else {
            let expectation = self.choose(bellman, values, (state, choice), shortlist);
            self.add_row(chain, state, *choice, &bellman.witness, false);
            return Update { value: with_reward(problem, *choice, expectation, side), error: expectation.width() };
        };
        if groups.representative(state) != state {
            chain.add_state(*inner, [], 1.0);
            return Update::default();
        }
        let (exit, value) = groups.best_exit(bellman, problem, group, values, side);
        let repeated = groups.repeat(bellman, problem, group, exit, values, side);
        if repeated.stays {
            chain.add_state(*inner, [], 1.0);
        } else {
            self.add_row(chain, state, exit, &bellman.witness, !problem.is_loss(exit));
        }
        Update { value, error: repeated.error }
    }

    /// Brings the state's choice up to date, and returns its expectation. Writes the witness.
    #[inline]
    fn choose(
        &self,
        bellman: &mut Bellman,
        values: &[f64],
        (state, choice): (StateId, &mut ChoiceId),
        shortlist: Option<(&mut Shortlist, &Changes)>,
    ) -> Bracket {
        let (problem, side) = (&self.part.problem, self.side);
        if !self.holds_agent && problem.model.choices(state).len() > 1 {
            *choice = match shortlist {
                None if self.is_rough.get(state.index()) == Some(&true) => {
                    Estimates::new(bellman, problem, side).state(state, values).0
                }
                None => bellman.state(problem, state, values, side).0,
                Some((shortlist, changes)) => {
                    let expectation = bellman.pick(problem, *choice, values);
                    let known = (*choice, with_reward(problem, *choice, expectation, side));
                    match shortlist.best(bellman, problem, changes, state, known, side).0 {
                        best if best == *choice => return expectation,
                        best => best,
                    }
                }
            };
        }
        bellman.pick(problem, *choice, values)
    }

    /// A group's update is the worth of its exit, so the row of a choice that `is_repeated` is conditioned on leaving.
    fn add_row(&self, chain: &mut Chain, state: StateId, choice: ChoiceId, witness: &[f64], is_repeated: bool) {
        let Linearisation { part, groups, rows, .. } = *self;
        let targets = part.problem.model.successors(choice).iter().map(|&successor| groups.representative(successor));
        let moves = targets.zip(witness);
        let onward = moves.clone().filter(|&(target, &probability)| target != state && probability > 0.0);
        let discount = part.problem.discount_of(choice).unwrap_or(1.0);
        let scale = if is_repeated { 1.0 / onward.map(|(_, probability)| probability).sum::<f64>() } else { discount };
        let leaving = if scale.is_finite() { 1.0 - discount } else { 1.0 };
        let flows = moves.map(|(target, probability)| (row_of(rows, target), probability * scale));
        chain.add_state(part.inner, flows, leaving);
    }
}

/// Where the state stands in a chain. One that `rows` does not list keeps its place.
#[inline]
pub fn row_of(rows: &[StateId], state: StateId) -> StateId {
    rows.get(state.index()).copied().unwrap_or(state)
}
