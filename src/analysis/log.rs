//! Simulated walks as a table of observations.

use std::fmt::{self, Display, Formatter};

use super::payoff::all_rewards;
use super::simulate::Simulation;
use super::walk::Step;
use crate::formats::{NameCell, state_name};

impl Simulation {
    /// All walks as CSV with a row per step, which reads back as a log. They are repeated as it is displayed.
    pub fn log(&self) -> impl Display {
        Log(self)
    }
}

struct Log<'a>(&'a Simulation);

impl Display for Log<'_> {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        let (simulation, model) = (self.0, self.0.walker.study.model());
        let has_rewards = all_rewards(model, simulation.walker.reported_rewards()).any(|reward| reward != 0.0);
        let action = if model.is_chain() { "" } else { "action," };
        writeln!(f, "episode,state,{action}next{}", if has_rewards { ",reward" } else { "" })?;
        // The memory is the agent's own, and no part of what is observed.
        let name = |state| match &simulation.walker.study.memory {
            Some(memory) => NameCell(state_name(&memory.model, memory.origins[state])),
            None => NameCell(state_name(model, state)),
        };
        let mut row = |walk: usize, step: Step| {
            write!(f, "{},{},", walk + 1, name(step.state))?;
            if !model.is_chain() {
                write!(f, "{},", NameCell(model.action_name(step.choice)))?;
            }
            write!(f, "{}", name(step.next))?;
            if has_rewards { writeln!(f, ",{}", step.reward) } else { writeln!(f) }
        };
        (0..simulation.average.walks).try_for_each(|walk| {
            let mut written = Ok(());
            simulation.replay(walk, |step| written = written.and_then(|()| row(walk, step)));
            written
        })
    }
}
