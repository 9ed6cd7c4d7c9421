//! Making a bound of a candidate in doubles, with one Bellman update.
//!
//! If the update moves a vector strictly inward, no play can linger without paying for it, so the vector is a bound
//! for every objective. If every end component is collapsed, the update has one fixpoint and need not be strict.

use std::ops::Range;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;

use super::bellman::Bellman;
use super::collapse::{Groups, SecCandidates};
use super::component::Component;
use super::last_picks::LastPicks;
use super::state::Core;
use crate::model::{ChoiceId, StateId};
use crate::solver::problem::Problem;
use crate::solver::side::Side;
use crate::solver::threads::{blocks_of, share_out, threads_for};

/// Values that may or may not be a bound.
#[derive(Clone, Debug)]
pub struct Candidate<'a> {
    pub side: Side,
    /// For the component's inner states.
    pub values: &'a [f64],
    /// Groups to take as single states instead of the collapsed ones.
    pub groups: Option<&'a SecCandidates>,
    /// For as many states as it likes, the choice to try first.
    pub choices: &'a [ChoiceId],
    /// For as many blocks as it likes, the answers to try first.
    pub last_picks: Vec<&'a LastPicks>,
}

impl Component {
    /// Adopts the candidate wherever it is tighter, if it is a bound. Returns whether it is shown to be one.
    pub fn verify(&mut self, core: &mut Core, candidate: Candidate, block_size: usize) -> bool {
        let Candidate { side, values, groups, .. } = candidate;
        let candidates = groups.filter(|_| self.side_for_candidates() == Some(side));
        let groups = candidates.map_or(&self.ends.collapsed, SecCandidates::groups);
        let mut values = [&values[..self.part.inner], &self.bounds[side][self.part.inner..]].concat();
        for members in groups.members.iter() {
            members.iter().for_each(|&member| values[member] = values[members[0]]);
        }
        if values.iter().zip(&self.bounds[side]).any(|(value, known)| !value.is_finite() && value != known) {
            return false;
        }
        let allows_ties = candidates.is_none() && !self.ends.is_contested;
        let check = Check {
            problem: &self.part.problem,
            groups,
            known: &self.bounds[side],
            candidate: Candidate { values: &values, ..candidate },
            allows_ties,
        };
        let blocks = blocks_of(&self.part.problem.model, self.part.inner, block_size);
        let mut blocks: Vec<_> = blocks.map(|states| (states, Vec::new())).collect();
        // Only the first block has what the optimisers kept from before, whatever the number of threads.
        let (threads, mut kept, has_failed) =
            (threads_for(blocks.len(), core.threads), Some(&mut core.bellman), AtomicBool::new(false));
        let jobs = blocks.iter_mut().take_while(|_| !has_failed.load(Relaxed)).map(|block| (block, kept.take()));
        share_out(threads, jobs.enumerate(), |(block, ((states, earners), kept))| {
            match check.earners(kept.unwrap_or(&mut Bellman::default()), block, states.clone()) {
                Some(found) => *earners = found,
                None => has_failed.store(true, Relaxed),
            }
        });
        if has_failed.into_inner() {
            return false;
        }
        for (state, choice) in blocks.into_iter().flat_map(|(_, earners)| earners) {
            self.tighten(core, candidates, state, side, (choice, values[state]), Some(&values));
        }
        true
    }
}

struct Check<'a> {
    problem: &'a Problem,
    groups: &'a Groups,
    known: &'a [f64],
    /// With the known values of the outer states, and one value for each group.
    candidate: Candidate<'a>,
    allows_ties: bool,
}

impl Check<'_> {
    /// The nodes among `states` where the candidate is tighter, each with the choice that earns it. `None` if one has none.
    fn earners(&self, bellman: &mut Bellman, block: usize, states: Range<usize>) -> Option<Vec<(StateId, ChoiceId)>> {
        let Check { problem, groups, known, candidate: Candidate { side, values, choices, .. }, allows_ties } = *self;
        let (inward, mut earners) = (side.inward(), Vec::with_capacity(states.len()));
        let last_picks =
            self.candidate.last_picks.get(block).filter(|it| inward != problem.agent && it.is_for(problem));
        for state in states.map(|state| StateId(state as u32)) {
            let (value, members) = (values[state], groups.updated_with(&state));
            if members.iter().any(|&member| inward.prefers(value, known[member])) {
                let passes = |updated: f64| inward.prefers(updated, value) || allows_ties && updated == value;
                // On the environment's side every choice must pass, and any answer will do for that.
                if let Some(last_picks) = last_picks.filter(|_| groups.group_of(state).is_none()) {
                    let is_answered = |choice| {
                        last_picks.hope(problem, choice, values).is_some_and(passes)
                            || passes(bellman.choice(problem, choice, values, side))
                    };
                    let first = problem.model.rows().first_choice(state);
                    earners.push(problem.model.choices(state).all(is_answered).then_some((state, first))?);
                    continue;
                }
                // On the agent's side the update is at least as far inward as any one choice of the state.
                let is_enough = |choice: &ChoiceId| {
                    inward == problem.agent
                        && groups.group_of(state).is_none()
                        && problem.model.state_has(state, *choice)
                };
                let tried = choices.get(state.index()).copied().filter(is_enough);
                let tried = tried.map(|choice| (choice, bellman.choice(problem, choice, values, side)));
                let (choice, updated) = (tried.filter(|&(_, worth)| passes(worth)))
                    .unwrap_or_else(|| groups.update(bellman, problem, state, values, side));
                earners.push(passes(updated).then_some((state, choice))?);
            }
        }
        Some(earners)
    }
}
