//! The long-run average of staying in a collapsed end component.
//!
//! For any vector `h`, the average lies between the least and the greatest entry of `update(h) − h`. The agent can
//! get anywhere in the component, so for its side `h` may be the agent's worst infinity in all but some states.

use super::bellman::{Bellman, best_choice, with_reward};
use super::bounds::Bounds;
use super::collapse::Groups;
use super::state::Core;
use crate::model::{ChoiceId, StateId};
use crate::solver::problem::{Part, Payoff};
use crate::solver::side::Side;
use crate::uncertainty::Bracket;

#[derive(Clone, Debug)]
pub struct Gain {
    bracket: Bracket,
    /// The end component with the choices that can stay in it, each of which earns its reward.
    part: Part,
    /// For each side, the vector that proved it.
    evidence: Bounds,
}

/// What one update adds to a state's bias.
#[derive(Clone, Copy, Debug)]
pub struct Difference {
    pub bracket: Bracket,
    /// The one that gives its lower end.
    pub choice: ChoiceId,
}

impl Gain {
    pub(super) fn new(core: &mut Core, whole: &Part, groups: &Groups, group: usize) -> Gain {
        let (problem, is_member) = (&whole.problem, |state| groups.group_of(state) == Some(group));
        let can_stay = |choice| core.bellman.supports.can_stay(&problem.model, choice, is_member);
        let mut part = problem.part(&mut core.extractor, &groups.members[group], can_stay);
        part.problem.payoff = Payoff::Total;
        core.strategies.keep_picks();
        let zeros = part.shunning_exits(&vec![0.0; part.inner]);
        Gain { bracket: part.problem.reward_range(), evidence: Bounds { lower: zeros.clone(), upper: zeros }, part }
    }

    pub fn bracket(&self) -> Bracket {
        self.bracket
    }

    pub fn part(&self) -> &Part {
        &self.part
    }

    /// Narrows the gain by the differences that one update makes to `bias`, and returns those.
    pub(super) fn narrow(&mut self, bellman: &mut Bellman, bias: &[f64]) -> Option<Vec<Difference>> {
        // An environment that could leave is on the agent's side here.
        let (problem, bias) = (&self.part.problem, self.part.shunning_exits(bias));
        let counted: Vec<StateId> = self.part.inner_states().filter(|&s| bias[s] != problem.agent.worst()).collect();
        if counted.is_empty() || !counted.iter().all(|&state| bias[state].is_finite()) {
            return None;
        }
        let difference = |&state: &StateId| {
            let mut upper = problem.agent.worst();
            let (choice, lower) = best_choice(problem, state, |choice| {
                let expectation = bellman.expectation(problem, choice, &bias);
                upper = problem.agent.best(upper, with_reward(problem, choice, expectation, Side::Upper));
                with_reward(problem, choice, expectation, Side::Lower)
            });
            let (lower, upper) = (Side::Lower.sum(lower, -bias[state]), Side::Upper.sum(upper, -bias[state]));
            Difference { bracket: Bracket { lower, upper }, choice }
        };
        // A part with no goal lists the model's states from the last, and memory is read ahead only in rising order.
        let mut differences: Vec<Difference> = counted.iter().rev().map(difference).collect();
        differences.reverse();
        for (side, end) in Side::BOTH.into_iter().zip([&mut self.bracket.lower, &mut self.bracket.upper]) {
            let outward = side.inward().opposite();
            let loosest = differences.iter().fold(outward.worst(), |all, one| outward.best(all, side.of(one.bracket)));
            if side.inward().prefers(loosest, *end)
                && (counted.len() == self.part.inner || side.inward() == problem.agent)
            {
                *end = loosest;
                self.evidence[side].copy_from_slice(&bias);
            }
        }
        Some(differences)
    }

    /// The bias of the member at `position` that proved this side.
    pub(super) fn bias(&self, position: usize, side: Side) -> f64 {
        self.evidence[side][position]
    }

    /// Whether the member at `position` earns this side where it is. The others must get to such a member first.
    pub(super) fn is_earned_at(&self, position: usize, side: Side) -> bool {
        self.evidence[side][position].is_finite()
    }

    /// The choice with which the member at `position` earns this side.
    pub(super) fn choice(&self, bellman: &mut Bellman, position: usize, side: Side) -> ChoiceId {
        self.part.choices[bellman.state(&self.part.problem, StateId(position as u32), &self.evidence[side], side).0]
    }

    /// Writes the witness that earns this side, if `choice` is one that can stay.
    pub(super) fn pick(&self, bellman: &mut Bellman, position: usize, choice: ChoiceId, side: Side) -> bool {
        let own =
            self.part.problem.model.choices(StateId(position as u32)).find(|&own| self.part.choices[own] == choice);
        own.map(|own| bellman.pick(&self.part.problem, own, &self.evidence[side])).is_some()
    }
}
