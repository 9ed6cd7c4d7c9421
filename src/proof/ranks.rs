//! Ranks, turns and levels with which the states pass the checker's conditions.
//!
//! All are found the same way, with the checker's own test. A state that passes by those ranked so far gets the next
//! rank. When none does, the largest set whose states all pass with one common rank gets it.

use super::threads::side_by_side;
use crate::certificate::{Bound, Certificate, Entry, Game, Levels, Payoff, Q, Refusal, Sign, Stage, Value};
use crate::graph::{Predecessors, Worklist};
use crate::model::{Model, StateId};
use crate::work::Pace;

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
    async fn take_turns(&mut self, _: &[StateId], _: &mut Search<'_>) -> Vec<StateId> {
        Vec::new()
    }
}

/// The certificate with these values and biases, or the condition that no ranks can meet.
pub(super) async fn complete(
    game: &Game,
    [lower, upper]: [Vec<Entry>; 2],
    has_second_core: bool,
    pace: &Pace,
) -> Result<Certificate, Refusal> {
    let predecessors = &Predecessors::new(&game.model);
    let search =
        |pace, name| Search { game, predecessors, stage: Stage::new(pace, name, game.open_states().count() as f64) };
    let (lower, upper) = (Bound::new(game, Sign::Plus, lower), Bound::new(game, Sign::Minus, upper));
    let unheard = Pace::default();
    let (lower, upper) = if has_second_core && cfg!(not(target_arch = "wasm32")) {
        let name = "proving the bounds";
        side_by_side(search(pace, name).rank_bound(lower), search(&unheard, name).rank_bound(upper)).await
    } else {
        let lower = search(pace, "proving the lower bound").rank_bound(lower).await?;
        (Ok(lower), search(pace, "proving the upper bound").rank_bound(upper).await)
    };
    let (lower, upper) = (lower?, upper?);
    let levels = search(pace, "proving that the sum has a value").levels().await?;
    Ok(Certificate { lower, upper, levels, bits: 0 })
}

struct Search<'a> {
    game: &'a Game,
    predecessors: &'a Predecessors,
    stage: Stage<'a>,
}

impl Search<'_> {
    async fn rank_bound(mut self, mut bound: Bound<'_>) -> Result<Vec<Entry>, Refusal> {
        let game = self.game;
        let unranked = self.assign(&mut bound).await.err();
        let failing =
            unranked.or_else(|| game.model.states().find(|&it| game.given(it).is_some() && !bound.passes(it)));
        let Some(state) = failing else { return Ok(bound.into_entries()) };
        let (condition, name) = (bound.check(state).err().map_or("descent", |it| it.0), game.model.state_name(state));
        Err(Refusal(format!("no certificate was found: the condition `{condition}` fails in state \"{name}\"")))
    }

    /// The levels that show a sum to have a value, if it needs any.
    async fn levels(mut self) -> Result<Option<Levels>, Refusal> {
        let (game, signs) = (self.game, self.game.signs_to_rule_out());
        for &sign in &signs {
            let mut levelling =
                Levelling { game, levels: Levels { sign, of_state: vec![0; game.model.state_count()] } };
            if self.assign(&mut levelling).await.is_ok() {
                return Ok(Some(levelling.levels));
            }
        }
        let undefined = "no certificate was found: rewards that can be repeated for ever leave the sum undefined";
        if signs.is_empty() { Ok(None) } else { Err(Refusal(undefined.into())) }
    }

    /// Ranks the open states, or returns one that cannot pass.
    async fn assign(&mut self, ranking: &mut impl Ranking) -> Result<(), StateId> {
        // A model's later states tend to be the successors of its earlier ones.
        let mut pending: Vec<StateId> = self.game.open_states().rev().collect();
        pending.iter().for_each(|&state| ranking.set_rank(state, PENDING));
        let mut highest = 0;
        loop {
            let mut worklist = Worklist::new(self.predecessors, pending.iter().copied());
            while let Some(state) = worklist.pop() {
                if ranking.rank(state) == PENDING && rank_alone(ranking, &self.game.model, state) {
                    highest = highest.max(ranking.rank(state));
                    worklist.push_predecessors(state);
                    self.stage.advance().await;
                } else {
                    self.stage.tick().await;
                }
            }
            pending.retain(|&state| ranking.rank(state) == PENDING);
            let Some(&first) = pending.first() else { return Ok(()) };
            highest += 1;
            if !self.rank_together(ranking, &pending, highest).await {
                return Err(self.culprit(ranking, &pending).await.unwrap_or(first));
            }
        }
    }

    /// A state that fails even with all the others below it.
    async fn culprit(&mut self, ranking: &mut impl Ranking, states: &[StateId]) -> Option<StateId> {
        states.iter().for_each(|&state| ranking.set_rank(state, 0));
        for &state in states {
            ranking.set_rank(state, PENDING);
            if !ranking.passes(state) {
                return Some(state);
            }
            ranking.set_rank(state, 0);
            self.stage.tick().await;
        }
        None
    }

    /// Gives `rank` to as many of the states as pass with it, and says whether any does.
    async fn rank_together(&mut self, ranking: &mut impl Ranking, states: &[StateId], rank: u32) -> bool {
        let mut members = states.to_vec();
        members.iter().for_each(|&state| ranking.set_rank(state, rank));
        loop {
            let mut worklist = Worklist::new(self.predecessors, members.iter().copied());
            while let Some(state) = worklist.pop() {
                if ranking.rank(state) == rank && !ranking.may_pass(state) {
                    ranking.set_rank(state, PENDING);
                    worklist.push_predecessors(state);
                }
                self.stage.tick().await;
            }
            members.retain(|&state| ranking.rank(state) == rank);
            let without_turn = ranking.take_turns(&members, self).await;
            if without_turn.is_empty() {
                return !members.is_empty();
            }
            without_turn.iter().for_each(|&state| ranking.set_rank(state, PENDING));
        }
    }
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

    async fn take_turns(&mut self, members: &[StateId], search: &mut Search<'_>) -> Vec<StateId> {
        let players: Vec<StateId> = members.iter().copied().filter(|&state| needs_turn(self, state)).collect();
        let (last, mut turn) = (Q::from(PENDING), Q::ZERO);
        players.iter().for_each(|&state| self.entries[state].extra = last.clone());
        let mut worklist = Worklist::new(search.predecessors, players.iter().copied());
        while let Some(state) = worklist.pop() {
            if !needs_turn(self, state) || self.entries[state].extra != last {
                continue;
            }
            self.entries[state].extra = turn.clone();
            if self.passes(state) {
                turn += Q::ONE;
                worklist.push_predecessors(state);
            } else {
                self.entries[state].extra = last.clone();
            }
            search.stage.tick().await;
        }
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
