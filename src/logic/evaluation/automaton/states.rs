//! The states of a formula's deterministic parity automaton, and its steps.

use rustc_hash::FxHashMap;

use super::acceptance::{Condition, Forest, Watches, members};
use super::progression::{Cost, Duty, Letter, Progression, Rest, certain, truth_of};
use super::watches::{Plan, Subject};
use crate::logic::evaluation::value::junction_of;
use crate::logic::property::formula::{Claim, Path};
use crate::solver::SolveError;

/// All that must be remembered of a play.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct State {
    /// What is left of each piece, and then of each watch that the stage needs. Empty once the formula is decided.
    pub rests: Vec<Rest>,
    pub stage: usize,
    /// Of the step that led here. A play satisfies the formula if the least priority that recurs is even.
    pub priority: u16,
}

impl State {
    pub fn decided(holds: bool) -> State {
        State { rests: Vec::new(), stage: 0, priority: u16::from(!holds) }
    }
}

pub(super) struct Steps<'a> {
    pub progression: Progression<'a>,
    pub plan: Plan,
    pub forest: Forest,
    /// By the truth values of the pieces.
    first_stages: FxHashMap<Vec<Option<bool>>, usize>,
}

impl<'a> Steps<'a> {
    pub fn new(path: &'a Path) -> Result<Steps<'a>, SolveError> {
        let plan = Plan::of(path)?;
        let progression = Progression::new(path, plan.watches.iter().map(|watch| watch.assumptions.clone()));
        let recurring = (0..).zip(&plan.watches).map(|(bit, watch)| Watches::from(watch.goal) << bit).sum();
        Ok(Steps { progression, plan, forest: Forest::new(recurring), first_stages: FxHashMap::default() })
    }

    /// The state after a step that earns `cost`, into a state with this letter; or without `before`, after the first.
    pub fn after(&mut self, before: Option<&State>, cost: Cost, letter: &Letter) -> Result<State, SolveError> {
        if let Some(decided) = before.filter(|state| state.rests.is_empty()) {
            return Ok(decided.clone());
        }
        let mut rests = Vec::with_capacity(before.map_or(1, |state| state.rests.len()));
        for (position, piece) in self.plan.pieces.iter().enumerate() {
            rests.push(match (before, piece.is_timeless) {
                (None, true) => vec![vec![Duty { claim: piece.claim, spent: Vec::new() }]],
                (None, false) => self.progression.start(piece.claim, (letter, None))?,
                (Some(state), true) => state.rests[position].clone(),
                (Some(state), false) => self.progression.step(&state.rests[position], cost, (letter, None))?,
            });
        }
        if let Some(holds) = self.drop_what_is_moot(&mut rests) {
            return Ok(State::decided(holds));
        }
        // Each piece is decided once at most, so starting afresh then changes nothing in the limit.
        let is_alike = |state: &&State| rests.iter().zip(&state.rests).all(|(a, b)| truth_of(a) == truth_of(b));
        let before = before.filter(is_alike);
        let stage = before.map_or_else(|| self.first_stage(&rests), |state| Ok(state.stage))?;
        let mut events = 0;
        for watch in members(self.forest.watches(stage)) {
            let earlier = before.map(|state| &state.rests[rests.len()]);
            let (rest, has_event) = self.watch(watch, earlier, &rests, cost, letter)?;
            rests.push(rest);
            events |= Watches::from(has_event) << watch;
        }
        let (stage, priority) = self.forest.step(stage, events)?;
        Ok(State { rests, stage, priority })
    }

    /// What is left of a watch, and whether it has had its event.
    fn watch(
        &mut self,
        watch: usize,
        earlier: Option<&Rest>,
        pieces: &[Rest],
        cost: Cost,
        letter: &Letter,
    ) -> Result<(Rest, bool), SolveError> {
        let (progression, reading) = (&mut self.progression, (letter, Some(watch)));
        let (subject, goal) = (self.plan.watches[watch].subject, self.plan.watches[watch].goal);
        let going_on = earlier.map(|rest| progression.step(rest, cost, reading)).transpose()?;
        Ok(match (subject, going_on) {
            (Subject::Claim(claim), going_on) => {
                let fresh = progression.start(claim, reading)?;
                let rest = progression.join(!goal, going_on.unwrap_or_else(|| certain(!goal)), fresh)?;
                if truth_of(&rest) == Some(goal) { (certain(!goal), true) } else { (rest, false) }
            }
            (Subject::Piece(_), Some(rest)) if truth_of(&rest) != Some(goal) => (rest, false),
            (Subject::Piece(piece), ended) => (progression.as_watched(&pieces[piece], watch), ended.is_some()),
        })
    }

    /// For the pieces and the junctions above them, their truth values so far.
    pub fn truths(&self, rests: &[Rest]) -> Vec<Option<bool>> {
        let claims = &self.progression.path.claims;
        let (mut truths, mut pieces) =
            (Vec::with_capacity(claims.len()), self.plan.pieces.iter().zip(rests).peekable());
        for (position, claim) in claims.iter().enumerate() {
            truths.push(match (pieces.next_if(|(piece, _)| piece.claim == position), claim) {
                (Some((_, rest)), _) => truth_of(rest),
                (None, Claim::All(operands)) => junction_of(false, operands.iter().map(|&it| truths[it])),
                (None, Claim::Any(operands)) => junction_of(true, operands.iter().map(|&it| truths[it])),
                (None, _) => None,
            });
        }
        truths
    }

    /// The position of the piece that is this claim.
    pub fn piece(&self, claim: usize) -> Option<usize> {
        self.plan.pieces.binary_search_by_key(&claim, |piece| piece.claim).ok()
    }

    /// The pieces and the junctions above them that can still make a difference.
    fn open_claims(&self, truths: &[Option<bool>]) -> Vec<bool> {
        let path = self.progression.path;
        let mut is_open = vec![false; path.claims.len()];
        is_open[path.root] = true;
        for claim in (0..=path.root).rev() {
            is_open[claim] &= truths[claim].is_none();
            if let (Claim::All(operands) | Claim::Any(operands), true) = (&path.claims[claim], is_open[claim]) {
                operands.iter().filter(|_| self.piece(claim).is_none()).for_each(|&operand| is_open[operand] = true);
            }
        }
        is_open
    }

    /// Forgets the undecided pieces that make no difference. Gives the formula's truth value, if it has one by now.
    fn drop_what_is_moot(&self, rests: &mut [Rest]) -> Option<bool> {
        if let [whole] = rests
            && self.piece(self.progression.path.root).is_some()
        {
            return truth_of(whole);
        }
        let truths = self.truths(rests);
        let is_open = self.open_claims(&truths);
        for (piece, rest) in self.plan.pieces.iter().zip(rests) {
            if !is_open[piece.claim] && truths[piece.claim].is_none() {
                *rest = certain(false);
            }
        }
        truths[self.progression.path.root]
    }

    fn first_stage(&mut self, rests: &[Rest]) -> Result<usize, SolveError> {
        let key: Vec<_> = rests.iter().map(truth_of).collect();
        if let Some(&known) = self.first_stages.get(&key) {
            return Ok(known);
        }
        let (path, truths) = (self.progression.path, self.truths(rests));
        let (is_open, mut conditions) = (self.open_claims(&truths), Vec::<Condition>::new());
        for (position, claim) in path.claims[..=path.root].iter().enumerate() {
            conditions.push(match (self.piece(position), claim) {
                _ if !is_open[position] => Condition::certain(truths[position] == Some(true)),
                (Some(piece), _) => self.plan.pieces[piece].condition.clone(),
                (None, claim) => {
                    let all_hold = matches!(claim, Claim::All(_));
                    let join = |all: Condition, operand: usize| all.join(all_hold, &conditions[operand]);
                    claim.operands().try_fold(Condition::certain(all_hold), join)?
                }
            });
        }
        let stage = self.forest.plant(conditions.swap_remove(path.root))?;
        Ok(*self.first_stages.entry(key).or_insert(stage))
    }
}
