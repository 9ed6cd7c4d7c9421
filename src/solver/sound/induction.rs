//! One sweep of backward induction on both bounds, with no work for what cannot change its result.
//!
//! Call the bound that the agent can promise the *sure* one. The other is the *hopeful* one: it is at least as good for
//! the agent in every state.
//!
//! - A state keeps its bounds if those of its successors did not change in the last sweep.
//! - A choice's *hope* bounds its exact worth on the hopeful vector, and so on the sure one. If the hope is no better
//!   than what another choice surely earns, the choice decides neither bound.
//! - No expectation gains more than the state that gains most, so a hope plus that gain is a hope for the next sweep
//!   (MacQueen, Operations Research 1967). Where that does not rule a choice out, its [`LastPicks`] often do.
//!
//! The sure bound is thus, to the bit, that of a sweep which skips nothing, and a replay finds the moves that earn it.

use std::ops::Range;

use super::bellman::Bellman;
use super::bounds::Bounds;
use super::last_picks::LastPicks;
use super::state_game::{StateGame, Timetable, bound_action, is_coupled_at};
use crate::model::{Action, ChoiceId, StateId};
use crate::solver::problem::Problem;
use crate::solver::side::Side;
use crate::solver::threads::{blocks_of, share_out, threads_for};
use crate::solver::tuning::Tuning;
use crate::uncertainty::Aim;

#[derive(Clone, Debug)]
pub struct Induction {
    /// They do not depend on the number of threads, and so neither does any result.
    blocks: Vec<Block>,
    /// For each state, whether the last sweep changed a bound.
    has_changed: Vec<bool>,
    /// The most that the hopeful bound gained in it.
    gain: f64,
    block_size: usize,
}

/// Consecutive states, with all that their updates write but the bounds.
#[derive(Clone, Debug)]
struct Block {
    states: Range<usize>,
    bellman: Bellman,
    /// If any state of the problem needs it.
    game: Option<Box<StateGame>>,
    /// For each of their choices. Empty where rows are so short that an update costs little more than a hope.
    hopes: Vec<f64>,
    /// There, the hopes of one state, worked out anew.
    fresh: Vec<f64>,
    last_picks: Option<LastPicks>,
    /// The transitions of the states that the last sweep updated.
    work: usize,
}

/// What a sweep reads.
pub struct Step<'a> {
    pub problem: &'a Problem,
    pub given: &'a [Option<bool>],
    pub iterate: &'a Bounds,
    pub timetable: Option<&'a Timetable>,
    /// Counted from 1.
    pub sweep: u64,
}

impl Induction {
    pub fn new(problem: &Problem, is_coupled: bool, tuning: &Tuning) -> Induction {
        let (model, block_size) = (&problem.model, tuning.block_size());
        let no_limit = problem.agent.opposite().worst();
        let block = |states: Range<usize>| {
            let own = states.clone().map(|state| StateId(state as u32));
            let work: usize = own.clone().map(|state| model.all_successors(state).len()).sum();
            let is_dense = work / states.len() >= tuning.dense_state;
            let hopes = vec![no_limit; if is_dense { own.map(|state| model.choices(state).len()).sum() } else { 0 }];
            let game = is_coupled.then(Box::default);
            let last_picks = is_dense.then(|| LastPicks::new(problem, states.clone())).flatten();
            Block { states, bellman: Bellman::default(), game, hopes, fresh: Vec::new(), last_picks, work }
        };
        let blocks = blocks_of(model, problem.first_relay, block_size).map(block).collect();
        Induction { blocks, has_changed: vec![true; model.state_count()], gain: 0.0, block_size }
    }

    /// Writes the update of each state that is not given into `next`. Returns whether any
    /// differs from the iterate. The next call must have `next` as its iterate.
    pub fn sweep(&mut self, step: &Step, next: &mut Bounds, bellman: &mut Bellman, threads: usize) -> bool {
        let Induction { blocks, has_changed, gain, block_size } = self;
        let Step { problem, iterate, .. } = *step;
        let threads = threads_for(blocks.iter().map(|block| block.work).sum::<usize>() / *block_size, threads);
        let (mut lower, mut upper) = (&mut next.lower[..], &mut next.upper[..]);
        let jobs = blocks.iter_mut().map_while(|block| {
            let own = ..block.states.len();
            Some((block, lower.split_off_mut(own)?, upper.split_off_mut(own)?))
        });
        share_out(threads, jobs, |(block, lower, upper)| match problem.agent {
            Aim::Max => block.sweep(step, has_changed, *gain, Side::Lower, lower, upper),
            Aim::Min => block.sweep(step, has_changed, *gain, Side::Upper, upper, lower),
        });
        Side::BOTH.into_iter().for_each(|side| bellman.update_relays(problem, &mut next[side], side));

        let (lower, upper) = (next.lower.iter().zip(&iterate.lower), next.upper.iter().zip(&iterate.upper));
        for (has_changed, (lower, upper)) in has_changed.iter_mut().zip(lower.zip(upper)) {
            *has_changed = (lower.0 != lower.1) | (upper.0 != upper.1);
        }
        if blocks.iter().any(|block| !block.hopes.is_empty()) {
            let hopeful = Side::promised_by(problem.agent).opposite();
            let changes = next[hopeful].iter().zip(&iterate[hopeful]);
            let gains = changes.map(|(&new, &old)| if new == old { 0.0 } else { hopeful.sum(new, -old) });
            *gain = gains.fold(problem.agent.worst(), |most, gain| problem.agent.best(most, gain));
        }
        has_changed.contains(&true)
    }
}

impl Block {
    #[cfg_attr(not(target_arch = "wasm32"), inline(always))]
    fn sweep(
        &mut self,
        step: &Step,
        has_changed: &[bool],
        gain: f64,
        side: Side,
        sure: &mut [f64],
        hopeful: &mut [f64],
    ) {
        let Step { problem, given, iterate, timetable, sweep } = *step;
        let (rows, agent, other) = (problem.model.rows(), side.inward(), side.opposite());
        let (sure_before, hopeful_before) = (&iterate[side], &iterate[other]);
        let first_choice = rows.first_choice(StateId(self.states.start as u32));
        for (hope, choice) in self.hopes.iter_mut().zip(first_choice.0..) {
            let gain = problem.discount_of(ChoiceId(choice)).map_or(gain, |discount| other.scale(discount, gain));
            *hope = other.sum(*hope, gain);
        }
        self.work = 0;
        for (index, (sure, hopeful)) in self.states.clone().zip(sure.iter_mut().zip(hopeful)) {
            let state = StateId(index as u32);
            let successors = rows.all_successors(state);
            if given[state].is_some() || timetable.is_none() && !successors.iter().any(|&to| has_changed[to]) {
                (*sure, *hopeful) = (sure_before[state], hopeful_before[state]);
                continue;
            }
            self.work += successors.len();
            let bound = bound_action(timetable, state, sweep);
            if let Some(game) = self.game.as_mut().filter(|_| is_coupled_at(problem, state, bound)) {
                *sure = game.update(problem, state, bound, sure_before, side);
                *hopeful = game.update(problem, state, bound, hopeful_before, other);
                continue;
            }
            let (first, count) = match bound.and_then(Action::sure) {
                Some(choice) => (choice, 1),
                None => (rows.first_choice(state), problem.model.choices(state).len()),
            };
            let (choice_at, is_fresh) = (|at: usize| ChoiceId(first.0 + at as u32), self.hopes.is_empty());
            let hopes = if is_fresh {
                self.fresh.clear();
                for at in 0..count {
                    self.fresh.push(self.bellman.choice(problem, choice_at(at), hopeful_before, other));
                }
                &mut self.fresh[..]
            } else {
                &mut self.hopes[(first.0 - first_choice.0) as usize..][..count]
            };
            // The likeliest winner comes first, so that it rules out the most.
            let lead =
                (0..hopes.len()).fold(0, |lead, at| if agent.prefers(hopes[at], hopes[lead]) { at } else { lead });
            let (mut earned, mut hoped) = (agent.worst(), agent.worst());
            for turn in lead..lead + count {
                let at = if turn < count { turn } else { turn - count };
                let (choice, hope) = (choice_at(at), &mut hopes[at]);
                // A hope that is NaN rules out nothing.
                let is_out = |hope: f64| agent.prefers(earned, hope) || earned == hope;
                if is_out(*hope) {
                    continue;
                }
                // The lead is not to be ruled out, and so needs no pick.
                if let Some(picks) = self.last_picks.as_mut().filter(|_| turn > lead) {
                    *hope = match picks.hope(problem, choice, hopeful_before) {
                        Some(hope) if is_out(hope) => hope,
                        _ if rows.set(choice).finds_exact_corners() => {
                            picks.renew(&mut self.bellman, problem, choice, hopeful_before, other)
                        }
                        _ => self.bellman.choice(problem, choice, hopeful_before, other),
                    };
                } else if !is_fresh {
                    *hope = self.bellman.choice(problem, choice, hopeful_before, other);
                }
                hoped = agent.best(hoped, *hope);
                if agent.prefers(*hope, earned) {
                    earned = agent.best(earned, self.bellman.choice(problem, choice, sure_before, side));
                }
            }
            (*sure, *hopeful) = (earned, hoped);
        }
    }
}
