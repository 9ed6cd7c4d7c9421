//! What each action is worth.

use super::Solver;
use super::side::Side;
use super::sound::Bellman;
use crate::model::ChoiceId;
use crate::uncertainty::Bracket;

impl Solver {
    /// For each choice, true bounds on what it is worth if optimal play follows. Where the objective has ended the
    /// play, that is the state's value.
    pub(crate) fn q_values(&self) -> Vec<Bracket> {
        let (problem, horizon, mut all) = (self.core.problem(), self.engine.horizon(), self.worths());
        let widest =
            if problem.step_rewards().is_some() { Bracket::EVERYTHING } else { Bracket { lower: 0.0, upper: 1.0 } };
        for state in self.model.states() {
            for choice in self.model.choices(state) {
                if self.core.is_given(state) || horizon.is_some_and(|horizon| horizon.steps() == 0) {
                    all[choice] = self.state_bounds(state);
                } else if let Some(horizon) = horizon {
                    let whole = |side: Side| horizon.with_later_steps(problem, side.of(all[choice]), side);
                    let [lower, upper] = Side::BOTH.map(|side| whole(side).unwrap_or(side.of(widest)));
                    all[choice] = Bracket { lower, upper };
                }
            }
        }
        all
    }

    /// For each choice, its Bellman update on [`Self::successor_values`].
    pub(crate) fn worths(&self) -> Vec<Bracket> {
        let (problem, bellman) = (self.core.problem(), &mut Bellman::default());
        let [lower, upper] = Side::BOTH.map(|side| {
            let side = self.mirror.side(side);
            let mut values = self.successor_values(side).to_vec();
            bellman.update_relays(problem, &mut values, side);
            let choices = (0..self.model.choice_count() as u32).map(ChoiceId);
            choices.map(|choice| self.mirror.value(bellman.choice(problem, choice, &values, side))).collect::<Vec<_>>()
        });
        lower.into_iter().zip(upper).map(|(lower, upper)| Bracket { lower, upper }).collect()
    }

    /// One bound of the problem's states. Under a step bound, their value for the steps so far, and at the end for all
    /// but the first move.
    pub(crate) fn successor_values(&self, side: Side) -> &[f64] {
        &self.engine.horizon().map_or(self.core.bounds(), |horizon| horizon.successor_values())[side]
    }
}
