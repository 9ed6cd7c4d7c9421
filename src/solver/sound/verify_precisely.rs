//! Making a bound of a candidate with any number of bits, a slice of states at a time.

use super::component::Component;
use super::signs::{PreciseCandidate, Verification};
use super::state::Core;
use super::strategies::Site;
use crate::model::StateId;
use crate::solver::numbers::Dyadic;
use crate::solver::side::Side;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Checked {
    Pending,
    Adopted,
    Rejected,
}

impl Component {
    /// Starts to check a candidate.
    pub fn submit(&mut self, candidate: PreciseCandidate) {
        self.verification = Some(Box::new(Verification::new(&self.part.problem, candidate)));
    }

    /// Checks up to `count` more states. If all have passed, adopts the candidate wherever it is tighter.
    pub fn check(&mut self, core: &mut Core, count: usize) -> Checked {
        let Some(mut check) = self.verification.take() else { return Checked::Rejected };
        let (problem, side) = (&self.part.problem, check.candidate.side);
        for state in (check.checked..self.part.states.len()).take(count).map(|state| StateId(state as u32)) {
            check.checked += 1;
            let passes = match check.candidate.values.get(state.index()) {
                None => side == Side::Upper || self.bounds.lower[state] == f64::INFINITY,
                Some(value) => !self.is_tightened(core, state, &value, side) || check.passes(problem, state, &value),
            };
            if !passes {
                return Checked::Rejected;
            }
        }
        if check.checked < self.part.states.len() {
            self.verification = Some(check);
            return Checked::Pending;
        }
        core.strategies.keep_picks();
        for &(state, choice) in &check.earners {
            let value = check.candidate.values.get(state.index());
            let Some(value) = value.filter(|value| self.is_tightened(core, state, value, side)) else { continue };
            core.strategies.note(
                Site::within(&self.part, state),
                side,
                choice,
                &mut core.bellman,
                |bellman, choice| {
                    check.picks[self.part.problem.model.transitions(choice)].clone_into(&mut bellman.witness);
                    true
                },
            );
            let rounded = side.inward().best(self.bounds[side][state], value.rounded(side).to_double(side));
            self.write(core, state, side, rounded);
            let bias = check.candidate.bias.as_ref().and_then(|bias| bias.get(state.index()));
            core.biases[side as usize].note_precisely(self.part.states[state], bias);
            core.unrounded[side as usize].insert(self.part.states[state], value);
        }
        Checked::Adopted
    }

    fn is_tightened(&self, core: &Core, state: StateId, value: &Dyadic, side: Side) -> bool {
        let unrounded = core.unrounded[side as usize].get(&self.part.states[state]);
        value.is_tighter_than_double(self.bounds[side][state], side)
            && unrounded.is_none_or(|known| value.is_tighter(known, side))
    }
}
