//! Ranks, turns and levels with which the states pass the checker's conditions.
//!
//! All are found the same way, with the checker's own test. A state that passes by those ranked so far gets the next
//! rank. When none does, the largest set whose states all pass with one common rank gets it.

use std::panic::resume_unwind;
use std::thread;

use super::{Progress, Report};
use crate::certificate::{Bound, Certificate, Entry, Game, Levels, Payoff, Q, Refusal, Sign, Value};
use crate::graph::Predecessors;
use crate::model::{Model, StateId};

/// Above every rank that is given.
const PENDING: u32 = u32::MAX;

trait Ranking {
    fn rank(&self, state: StateId) -> u32;

    fn set_rank(&mut self, state: StateId, rank: u32);

    fn passes(&self, state: StateId) -> bool;

    /// Whether it passes if its turn is the last.
    fn may_pass(&mut self, state: StateId) -> bool {
        self.passes(state)
    }

    /// Gives turns to the states of a common rank. If some can get none, it gives none, and returns those.
    fn take_turns(&mut self, _: &[StateId], _: &Predecessors) -> Vec<StateId> {
        Vec::new()
    }
}

/// The certificate with these values and biases, or the condition that no ranks can meet.
pub(super) fn complete(
    game: &Game,
    [lower, upper]: [Vec<Entry>; 2],
    has_second_core: bool,
    report: Report,
) -> Result<Certificate, Refusal> {
    let predecessors = Predecessors::new(&game.model);
    let (mut lower, mut upper) = (Bound::new(game, Sign::Plus, lower), Bound::new(game, Sign::Minus, upper));
    let mut rank =
        |bound: &mut Bound, stage| rank_bound(bound, &predecessors, &mut |share| report(Progress { stage, share }));
    let mut helped = None;
    if has_second_core && cfg!(not(target_arch = "wasm32")) {
        helped = thread::scope(|scope| {
            let help = || rank_bound(&mut upper, &predecessors, &mut |_| ());
            let helper = thread::Builder::new().spawn_scoped(scope, help).ok();
            rank(&mut lower, "proving the bounds")?;
            Ok(helper.map(|helper| helper.join().unwrap_or_else(|panic| resume_unwind(panic))))
        })?;
    } else {
        rank(&mut lower, "proving the lower bound")?;
    }
    helped.unwrap_or_else(|| rank(&mut upper, "proving the upper bound"))?;
    let signs = game.signs_to_rule_out();
    let levels = signs.iter().find_map(|&sign| {
        let mut levelling = Levelling { game, levels: Levels { sign, of_state: vec![0; game.model.state_count()] } };
        assign(&mut levelling, game, &predecessors, &mut |_| ()).ok().map(|()| levelling.levels)
    });
    if levels.is_none() && !signs.is_empty() {
        return Err(Refusal(
            "no certificate was found: rewards that can be repeated for ever leave the sum undefined".into(),
        ));
    }
    Ok(Certificate { lower: lower.into_entries(), upper: upper.into_entries(), levels, bits: 0 })
}

fn rank_bound(bound: &mut Bound, predecessors: &Predecessors, progress: &mut dyn FnMut(f64)) -> Result<(), Refusal> {
    let game = bound.game;
    let unranked = assign(bound, game, predecessors, progress).err();
    let failing = unranked.or_else(|| game.model.states().find(|&it| game.given(it).is_some() && !bound.passes(it)));
    let Some(state) = failing else { return Ok(()) };
    let (condition, name) = (bound.check(state).err().map_or("descent", |it| it.0), game.model.state_name(state));
    Err(Refusal(format!("no certificate was found: the condition `{condition}` fails in state \"{name}\"")))
}

/// Ranks the open states, or returns one that cannot pass.
fn assign(
    ranking: &mut impl Ranking,
    game: &Game,
    predecessors: &Predecessors,
    progress: &mut dyn FnMut(f64),
) -> Result<(), StateId> {
    // A model's later states tend to be the successors of its earlier ones.
    let mut pending: Vec<StateId> = game.open_states().rev().collect();
    pending.iter().for_each(|&state| ranking.set_rank(state, PENDING));
    let (all, mut done, mut highest) = (pending.len() as f64, 0, 0);
    loop {
        predecessors.propagate(pending.iter().copied(), |state| {
            let is_new = ranking.rank(state) == PENDING && rank_alone(ranking, &game.model, state);
            if is_new {
                (done, highest) = (done + 1, highest.max(ranking.rank(state)));
                progress(f64::from(done) / all);
            }
            is_new
        });
        pending.retain(|&state| ranking.rank(state) == PENDING);
        let Some(&first) = pending.first() else { return Ok(()) };
        highest += 1;
        if !rank_together(ranking, &pending, highest, predecessors) {
            return Err(culprit(ranking, &pending).unwrap_or(first));
        }
    }
}

/// A state that fails even with all the others below it.
fn culprit(ranking: &mut impl Ranking, states: &[StateId]) -> Option<StateId> {
    states.iter().for_each(|&state| ranking.set_rank(state, 0));
    states.iter().copied().find(|&state| {
        ranking.set_rank(state, PENDING);
        let fails = !ranking.passes(state);
        ranking.set_rank(state, if fails { PENDING } else { 0 });
        fails
    })
}

fn rank_alone(ranking: &mut impl Ranking, model: &Model, state: StateId) -> bool {
    let ranks = model.all_successors(state).iter().map(|&to| ranking.rank(to));
    let highest = ranks.filter(|&rank| rank != PENDING).max().unwrap_or(0);
    ranking.set_rank(state, highest + 1);
    let passes = ranking.passes(state);
    if !passes {
        ranking.set_rank(state, PENDING);
    }
    passes
}

/// Gives `rank` to as many of the states as pass with it, and says whether any does.
fn rank_together(ranking: &mut impl Ranking, states: &[StateId], rank: u32, predecessors: &Predecessors) -> bool {
    let mut members = states.to_vec();
    members.iter().for_each(|&state| ranking.set_rank(state, rank));
    loop {
        predecessors.propagate(members.iter().copied(), |state| {
            let fails = ranking.rank(state) == rank && !ranking.may_pass(state);
            if fails {
                ranking.set_rank(state, PENDING);
            }
            fails
        });
        members.retain(|&state| ranking.rank(state) == rank);
        let without_turn = ranking.take_turns(&members, predecessors);
        if without_turn.is_empty() {
            return !members.is_empty();
        }
        without_turn.iter().for_each(|&state| ranking.set_rank(state, PENDING));
    }
}

fn needs_turn(bound: &Bound, state: StateId) -> bool {
    let is_total = matches!(&bound.game.payoff, Payoff::Sum { idle } if idle.finite().is_some());
    is_total && bound.entries[state].value == Value::INFINITY
}

impl Ranking for Bound<'_> {
    fn rank(&self, state: StateId) -> u32 {
        self.entries[state].rank
    }

    fn set_rank(&mut self, state: StateId, rank: u32) {
        self.entries[state].rank = rank;
    }

    fn passes(&self, state: StateId) -> bool {
        self.check(state).is_ok()
    }

    fn may_pass(&mut self, state: StateId) -> bool {
        if !needs_turn(self, state) {
            return self.passes(state);
        }
        self.entries[state].extra = Q::ONE;
        let passes = self.passes(state);
        self.entries[state].extra = Q::ZERO;
        passes
    }

    fn take_turns(&mut self, members: &[StateId], predecessors: &Predecessors) -> Vec<StateId> {
        let players: Vec<StateId> = members.iter().copied().filter(|&state| needs_turn(self, state)).collect();
        let (last, mut turn) = (Q::from(PENDING), Q::ZERO);
        players.iter().for_each(|&state| self.entries[state].extra = last.clone());
        predecessors.propagate(players.iter().copied(), |state| {
            if !needs_turn(self, state) || self.entries[state].extra != last {
                return false;
            }
            self.entries[state].extra = turn.clone();
            let passes = self.passes(state);
            if passes {
                turn += Q::ONE;
            } else {
                self.entries[state].extra = last.clone();
            }
            passes
        });
        let waiting: Vec<StateId> = players.iter().copied().filter(|&it| self.entries[it].extra == last).collect();
        players.iter().filter(|_| !waiting.is_empty()).for_each(|&state| self.entries[state].extra = Q::ZERO);
        waiting
    }
}

struct Levelling<'a> {
    game: &'a Game,
    levels: Levels,
}

impl Ranking for Levelling<'_> {
    fn rank(&self, state: StateId) -> u32 {
        self.levels.of_state[state]
    }

    fn set_rank(&mut self, state: StateId, rank: u32) {
        self.levels.of_state[state] = rank;
    }

    fn passes(&self, state: StateId) -> bool {
        self.game.keeps_levels(&self.levels, state)
    }
}
