//! The environment's last answer to each choice of some states.
//!
//! It can always answer that way again. So if it opposes the agent, one sum over that answer bounds what the choice is
//! worth on any values, at a fraction of the cost of finding the best answer.

use std::ops::Range;

use super::bellman::{Bellman, with_reward};
use crate::model::{ChoiceId, Model, StateId};
use crate::solver::problem::Problem;
use crate::solver::side::Side;
use crate::uncertainty::{Aim, Bracket};

#[derive(Clone, Debug)]
pub struct LastPicks {
    model: Model,
    first_choice: usize,
    first_transition: usize,
    /// For each choice.
    kept: Vec<Kept>,
    /// For each transition.
    picks: Vec<f32>,
}

#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
enum Kept {
    Nothing,
    /// The end of a search, which is no proof of what its set allows.
    Estimate,
    /// A member, to within its set's `witness_error`.
    Member,
}

impl LastPicks {
    /// `None` if the players agree.
    pub fn new(problem: &Problem, states: Range<usize>) -> Option<LastPicks> {
        let model = &problem.model;
        let [first, end] = [states.start, states.end].map(|state| model.rows().first_choice(StateId(state as u32)));
        (problem.is_opposed() && first != end).then(|| {
            let transitions = model.transitions(first).start..model.transitions(ChoiceId(end.0 - 1)).end;
            LastPicks {
                model: model.clone(),
                first_choice: first.index(),
                first_transition: transitions.start,
                kept: vec![Kept::Nothing; end.index() - first.index()],
                picks: vec![0.0; transitions.len()],
            }
        })
    }

    /// Whether [`Self::hope`] holds for this problem.
    pub(super) fn is_for(&self, problem: &Problem) -> bool {
        problem.is_opposed() && self.model.is_clone_of(&problem.model)
    }

    /// [`Bellman::choice`], which also keeps the answer.
    pub fn renew(
        &mut self,
        bellman: &mut Bellman,
        problem: &Problem,
        choice: ChoiceId,
        values: &[f64],
        side: Side,
    ) -> f64 {
        assert!(self.is_for(problem));
        let (expectation, place) = (bellman.pick(problem, choice, values), self.place(choice));
        self.picks[place].iter_mut().zip(&bellman.witness).for_each(|(kept, &p)| *kept = p as f32);
        self.kept[choice.index() - self.first_choice] =
            if self.model.set(choice).finds_exact_corners() { Kept::Member } else { Kept::Estimate };
        with_reward(problem, choice, expectation, side)
    }

    /// Bounds what the agent can hope for from `choice`. `None` if that takes a search of its set.
    #[inline]
    pub(super) fn hope(&self, problem: &Problem, choice: ChoiceId, values: &[f64]) -> Option<f64> {
        self.worth(problem, choice, values, Kept::Member)
    }

    /// Nearly [`Self::hope`], for any set.
    #[inline]
    pub fn estimate(&self, problem: &Problem, choice: ChoiceId, values: &[f64]) -> Option<f64> {
        self.worth(problem, choice, values, Kept::Estimate)
    }

    #[inline]
    fn worth(&self, problem: &Problem, choice: ChoiceId, values: &[f64], least: Kept) -> Option<f64> {
        let successors = self.model.successors(choice);
        let expectation = match *self.kept.get(choice.index().checked_sub(self.first_choice)?)? >= least {
            true => enclose(&self.picks[self.place(choice)], successors, values)?,
            false => flat(successors, values)?,
        };
        Some(with_reward(problem, choice, expectation, Side::promised_by(problem.agent).opposite()))
    }

    #[inline]
    fn place(&self, choice: ChoiceId) -> Range<usize> {
        let transitions = self.model.transitions(choice);
        transitions.start - self.first_transition..transitions.end - self.first_transition
    }
}

/// The value of the successors, if they all have the same. In the first sweeps most do.
fn flat(successors: &[StateId], values: &[f64]) -> Option<Bracket> {
    let first = values[*successors.first()?];
    successors.iter().all(|&to| values[to] == first).then_some(Bracket::exactly(first))
}

/// Encloses the expectation under the member that `pick` stands for, unless a value is too large.
///
/// As shares of the largest value: an `f32` is off by half of its epsilon, and so is the whole sum, since the entries add
/// up to 1. Each of the n entries was off by at most (64 + n)·ε before, and its term passes at most n + 3 roundings.
#[inline(never)]
fn enclose(pick: &[f32], successors: &[StateId], values: &[f64]) -> Option<Bracket> {
    let ((picks, last_picks), (successors, last_successors)) = (pick.as_chunks::<4>(), successors.as_chunks::<4>());
    let (mut sums, mut sizes) = ([0.0; 4], [0.0; 4]);
    let mut add = |lane: usize, p: f32, to: StateId| {
        let value = values[to];
        sums[lane] += f64::from(p) * value;
        sizes[lane] = Aim::Max.best(sizes[lane], value.abs());
    };
    for (p, to) in picks.iter().zip(successors) {
        add(0, p[0], to[0]);
        add(1, p[1], to[1]);
        add(2, p[2], to[2]);
        add(3, p[3], to[3]);
    }
    last_picks.iter().zip(last_successors).for_each(|(&p, &to)| add(0, p, to));
    let sum = (sums[0] + sums[1]) + (sums[2] + sums[3]);
    let size = sizes.into_iter().fold(0.0, |most, size| Aim::Max.best(most, size));
    let count = pick.len() as f64;
    let share = f64::from(f32::EPSILON) + count * (count + 70.0) * f64::EPSILON;
    // Products can underflow.
    let error = if size == 0.0 { 0.0 } else { share * size + f64::MIN_POSITIVE };
    (sum.abs() + error).is_finite().then_some(Bracket { lower: sum - error, upper: sum + error })
}
