//! A step-bounded policy, state by state.

use serde::Serialize;

use crate::model::{Model, StateId};
use crate::solver::Schedule;

/// The action of a state while `from` to `to` steps are left.
#[derive(Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct Stretch {
    from: f64,
    to: f64,
    action: String,
}

/// What one state does with each number of steps left.
#[derive(Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct StateSchedule {
    state: u32,
    name: String,
    /// From one step left up to all.
    stretches: Vec<Stretch>,
}

impl StateSchedule {
    pub(super) fn of(model: &Model, schedule: &Schedule, state: StateId) -> StateSchedule {
        let stretches = schedule.actions(state).map(|(steps, action)| Stretch {
            from: *steps.start() as f64,
            to: *steps.end() as f64,
            action: model.action_in_words(action),
        });
        StateSchedule { state: state.0, name: model.state_name(state), stretches: stretches.collect() }
    }
}
