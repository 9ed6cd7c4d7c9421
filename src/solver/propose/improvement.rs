//! The improvement step of strategy iteration: better moves for one state.
//!
//! A switch must gain a third of the move's margin. That is more than rounding explains, and little enough that a move
//! which is not switched to passes the core's check.

use super::equation::{Equation, Residual, Worth};
use super::evaluation::Profile;
use crate::model::{ChoiceId, StateId};
use crate::solver::numbers::Scaled;
use crate::solver::problem::Part;
use crate::solver::side::Side;
use crate::solver::sound::Advantage;
use crate::solver::tuning::LEAST_SLACK;
use crate::uncertainty::Aim;

/// Beyond this share, charging a step would change more than the last digits of its probabilities.
pub(super) const LARGEST_SLACK: f64 = 1.0 / 16.0;

/// The share of its margin that a switch must gain.
pub(super) const LEAST_GAIN: f64 = 1.0 / 3.0;

/// Who may switch.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Movers {
    Agent,
    Environment,
    Both,
}

pub(super) struct Improvement<'a> {
    pub part: &'a Part,
    pub equation: &'a Equation,
    pub profile: &'a mut Profile,
    pub advantage: &'a mut Advantage,
    /// Set if the player whose bound this is keeps to its strategy: the agent's choice in each state.
    pub fixed: Option<&'a [ChoiceId]>,
    pub least_share: f64,
}

impl Improvement<'_> {
    /// Makes the best switch at `node`. Returns whether there was one, and by how much the node's value is sure to move.
    pub fn improve(&mut self, node: StateId, movers: Movers) -> (bool, Scaled) {
        let (held, ending) = (self.profile.choices[node], self.equation.ending(node));
        let (mut change, mut has_switched) = match held {
            Some((state, choice)) => self.respond(node, state, choice, ending, movers),
            None => (Residual::default(), false),
        };
        if movers != Movers::Environment
            && let Some((option, residual)) = self.best_option(node, ending, change.amount, movers)
        {
            (self.profile.choices[node], change, has_switched) = (option, residual, true);
        }
        // Moving the value changes its own charge. It must fall short rather than overshoot and mislead its neighbours.
        let surely = change.amount.abs() - change.margin * 2.0;
        (has_switched, if surely > Scaled::ZERO { surely * change.amount.sign().signum() } else { Scaled::ZERO })
    }

    fn prover(&self) -> Aim {
        self.equation.side.inward()
    }

    /// The aim behind a decision of `owner`. Against a fixed strategy all that is left is the opponent's.
    fn decider(&self, owner: Aim) -> Aim {
        if self.fixed.is_some() { self.prover().opposite() } else { owner }
    }

    /// The move of `node` that best beats the held one, whose residual is `to_beat`.
    fn best_option(
        &mut self,
        node: StateId,
        ending: Scaled,
        mut to_beat: Scaled,
        movers: Movers,
    ) -> Option<(Option<(StateId, ChoiceId)>, Residual)> {
        let (problem, held, mut best) = (&self.part.problem, self.profile.choices[node], None);
        let (chooser, fixed) = (self.decider(problem.agent), self.fixed.filter(|_| problem.agent == self.prover()));
        let mut consider = |option, residual: Residual| {
            if beats(chooser, residual, to_beat) {
                (to_beat, best) = (residual.amount, Some((option, residual)));
            }
        };
        if let Some(group) = self.equation.groups().group_of(node).filter(|_| held.is_some()) {
            consider(None, self.equation.residual(self.equation.worth_of_staying(node, group), LEAST_SLACK));
        }
        for position in 0..self.equation.groups().updated_with(&node).len() {
            let state = self.equation.groups().updated_with(&node)[position];
            let is_open =
                |&choice: &ChoiceId| held != Some((state, choice)) && fixed.is_none_or(|f| f[state] == choice);
            for choice in problem.model.choices(state).filter(is_open) {
                self.equation.differences(self.part, state, choice, &mut self.advantage.differences);
                if movers == Movers::Both {
                    let Some((_, share, _)) = self.challenge(node, state, choice, ending) else { continue };
                    self.adopt_witness(choice, share);
                }
                let worth = self.held_worth(state, choice, ending);
                consider(Some((state, choice)), self.equation.residual(worth, self.profile.shares[choice]));
            }
        }
        best
    }

    /// Lets the environment improve on its pick for the choice in play. Returns the residual that is left, if it
    /// matters, and whether the pick or its charge is new.
    fn respond(
        &mut self,
        node: StateId,
        state: StateId,
        choice: ChoiceId,
        ending: Scaled,
        movers: Movers,
    ) -> (Residual, bool) {
        self.equation.differences(self.part, state, choice, &mut self.advantage.differences);
        let (held, held_share) = (self.held_worth(state, choice, ending), self.profile.shares[choice]);
        let residual = self.equation.residual(held, held_share);
        let kept = if residual.amount.abs() <= self.equation.tolerance(held) { Residual::default() } else { residual };
        let challenge = (movers != Movers::Agent).then(|| self.challenge(node, state, choice, ending));
        let Some((worth, share, bound)) = challenge.flatten() else { return (kept, false) };
        let residual = self.equation.residual(worth, share);
        let picker = self.decider(self.part.problem.environment);
        if beats(picker, residual, kept.amount) {
            self.adopt_witness(choice, share);
            return (residual, true);
        }
        // An environment that proves the bound would never ask for the higher charge that the check needs.
        let needed = share_for(self.equation.outward(bound - held.advantage), held.size);
        let would_fail = kept.amount.is_zero() && self.equation.would_fail(bound, ending);
        let is_raised = picker == self.prover() && would_fail && needed > 1.2 * held_share;
        if is_raised {
            self.profile.shares[choice] = needed;
        }
        (kept, is_raised)
    }

    /// For the differences at hand.
    fn held_worth(&self, state: StateId, choice: ChoiceId, ending: Scaled) -> Worth {
        let pick = &self.profile.picks[self.part.problem.model.transitions(choice)];
        let step = self.equation.step(self.part, state, choice);
        self.equation.worth(self.part, choice, step, ending, &self.advantage.differences, pick)
    }

    /// For the differences at hand: the worth of the environment's best pick, which is left as the witness, the share
    /// that it must be charged, and the bound that the check will find. `None` if the pick only stays in its group.
    fn challenge(
        &mut self,
        node: StateId,
        state: StateId,
        choice: ChoiceId,
        ending: Scaled,
    ) -> Option<(Worth, f64, Scaled)> {
        let (problem, groups) = (&self.part.problem, self.equation.groups());
        let step = self.equation.step(self.part, state, choice);
        let bound = self.advantage.bound(problem, choice, step, self.equation.side);
        if self.fixed.is_some() && problem.environment == self.prover() {
            self.advantage.witness.copy_from_slice(&self.profile.picks[problem.model.transitions(choice)]);
        }
        let Advantage { differences, witness, .. } = &*self.advantage;
        let mut played = problem.model.successors(choice).iter().zip(witness);
        let may_idle = step.reward == 0.0 && groups.group_of(node).is_some();
        if may_idle && played.all(|(&to, &p)| p == 0.0 || groups.representative(to) == node) {
            return None;
        }
        let worth = self.equation.worth(self.part, choice, step, ending, differences, witness);
        let share = share_for(self.equation.outward(bound - worth.advantage), worth.size);
        Some((worth, share.max(self.least_share), bound))
    }

    fn adopt_witness(&mut self, choice: ChoiceId, share: f64) {
        self.profile.picks[self.part.problem.model.transitions(choice)].copy_from_slice(&self.advantage.witness);
        self.profile.shares[choice] = share;
    }
}

fn beats(aim: Aim, Residual { amount, margin }: Residual, held: Scaled) -> bool {
    (if aim == Aim::Max { amount - held } else { held - amount }) > margin * LEAST_GAIN
}

/// The share of `size` that covers `error` twice over.
fn share_for(error: Scaled, size: Scaled) -> f64 {
    let share = 2.0 * (error / size).to_double(Side::Upper) + LEAST_SLACK / 4.0;
    if share > LEAST_SLACK { share.min(LARGEST_SLACK) } else { LEAST_SLACK }
}
