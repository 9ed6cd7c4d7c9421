//! A policy as a CSV table.

use std::fmt::{self, Display};

use super::rules::Policy;
use crate::formats::{NameCell, state_name};

/// The columns `state` and `action`, and where they are needed `steps_left`, `memory` and `probability`.
impl Display for Policy {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let (model, is_needed) =
            (self.model(), [true, self.has_schedule(), self.has_memory(), true, self.is_randomised()]);
        let mut row = |cells: [&str; 5]| {
            let needed = cells.into_iter().zip(is_needed).filter(|(_, is_needed)| *is_needed);
            writeln!(f, "{}", needed.map(|(cell, _)| NameCell(cell).to_string()).collect::<Vec<_>>().join(","))
        };
        row(["state", "steps_left", "memory", "action", "probability"])?;
        for rule in self.rules() {
            let (state, memory) = (state_name(model, rule.state), rule.memory.as_deref().unwrap_or_default());
            let steps = rule.steps_left.clone().map_or(String::new(), |steps| match steps.into_inner() {
                (from, to) if from == to => from.to_string(),
                (from, to) => format!("{from}-{to}"),
            });
            for (choice, probability) in rule.action.choices() {
                row([&state, &steps, memory, &model.action_name(choice), &probability.to_string()])?;
            }
        }
        Ok(())
    }
}
