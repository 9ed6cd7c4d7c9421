//! Action elimination: skipping the choices that cannot have caught up with a state's best one.
//!
//! When the values change, no choice gains more than the successor that gains most (MacQueen, Operations Research 1967).
//! Rounding is ignored here. The core looks at every choice that a bound needs.

use std::ops::Range;

use crate::model::{ChoiceId, StateId};
use crate::solver::problem::Problem;
use crate::solver::side::Side;
use crate::solver::sound::{Bellman, LastPicks};

/// From the values before the last to the last.
#[derive(Clone, Debug, Default)]
pub struct Changes {
    values: Vec<f64>,
    /// That of the state that gained most. NaN if a change is not finite.
    gain: f64,
    /// By how much each state gained less. As bits, whose least is quicker to find.
    lags: Vec<u64>,
}

impl Changes {
    pub fn follow(&mut self, problem: &Problem, values: &[f64]) {
        let changes = values.iter().zip(&self.values).map(|(new, old)| if new == old { 0.0 } else { new - old });
        self.gain = changes.clone().fold(problem.agent.worst(), |gain, change| match change.is_finite() {
            true => problem.agent.best(gain, change),
            false => f64::NAN,
        });
        self.lags = changes.map(|change| (self.gain - change).abs().to_bits()).collect();
        values.clone_into(&mut self.values);
    }
}

/// For some consecutive states.
#[derive(Clone, Debug)]
pub struct Shortlist {
    first: ChoiceId,
    /// For each of their choices, the best that it can be worth on the last values. NaN if nothing is known.
    hopes: Vec<f64>,
    pub last_picks: Option<LastPicks>,
}

impl Shortlist {
    pub fn new(problem: &Problem, states: Range<usize>) -> Shortlist {
        let (model, last_picks) = (&problem.model, LastPicks::new(problem, states.clone()));
        let [first, end] = [states.start, states.end].map(|state| model.rows().first_choice(StateId(state as u32)));
        Shortlist { first, hopes: vec![f64::NAN; end.index() - first.index()], last_picks }
    }

    /// Must come before [`Self::best`], once for all `changes`.
    pub fn follow(&mut self, problem: &Problem, changes: &Changes) {
        for (hope, choice) in self.hopes.iter_mut().zip(self.first.0..) {
            *hope += changes.gain * problem.discount_of(ChoiceId(choice)).unwrap_or(1.0);
        }
    }

    /// The best of the state's choices and its worth, given that of one of them, which wins a tie.
    pub fn best(
        &mut self,
        bellman: &mut Bellman,
        problem: &Problem,
        changes: &Changes,
        state: StateId,
        mut best: (ChoiceId, f64),
        side: Side,
    ) -> (ChoiceId, f64) {
        let known = best.0;
        self.hopes[known.index() - self.first.index()] = best.1;
        for choice in problem.model.choices(state).filter(|&choice| choice != known) {
            let hope = &mut self.hopes[choice.index() - self.first.index()];
            if problem.agent.prefers(*hope, best.1) {
                let last = self.last_picks.as_ref().and_then(|picks| picks.estimate(problem, choice, &changes.values));
                *hope = last.unwrap_or_else(|| {
                    let lag = problem.model.successors(choice).iter().map(|&to| changes.lags[to]).min();
                    let lag = lag.map_or(0.0, f64::from_bits) * problem.discount_of(choice).unwrap_or(1.0);
                    Side::promised_by(problem.agent).outward(*hope, lag)
                });
            }
            if hope.is_nan() || problem.agent.prefers(*hope, best.1) {
                *hope = match &mut self.last_picks {
                    Some(picks) => picks.renew(bellman, problem, choice, &changes.values, side),
                    None => bellman.choice(problem, choice, &changes.values, side),
                };
                if problem.agent.prefers(*hope, best.1) {
                    best = (choice, *hope);
                }
            }
        }
        best
    }
}
