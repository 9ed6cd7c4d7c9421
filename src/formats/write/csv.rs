//! Writing a table with a row per transition.

use std::fmt::{self, Display, Formatter};

use super::intervals::Intervals;
use super::{WriteError, reward_names, state_name};
use crate::expression::number::Shortest;
use crate::formats::table::NameCell;
use crate::model::{Model, StateId};
use crate::text::quoted;

pub(super) struct Writer {
    model: Model,
    intervals: Intervals,
    /// The reward structures that get a column, with their headings.
    rewards: Vec<(usize, String)>,
}

impl Writer {
    pub fn new(model: &Model) -> Result<Writer, WriteError> {
        if let (count @ 2.., None) = (model.initial_states().len(), model.initial_distribution()) {
            return Err(WriteError(format!("a table has one initial state, but the model has {count}")));
        }
        let names =
            model.states().flat_map(|state| model.action_names(state).into_iter().chain([state_name(model, state)]));
        if let Some(name) = names.chain(reward_names(model)).find(|name| name.contains('\0')) {
            return Err(WriteError(format!("a table cannot hold the name {}, which has a null byte", quoted(&name))));
        }
        let rewards = match model.rewards() {
            [only] if !model.has_successor_rewards() && only.per_choice.iter().all(|&reward| reward == 0.0) => {
                Vec::new()
            }
            [_] => vec![(0, "reward".to_owned())],
            _ => reward_names(model).iter().map(|name| format!("reward_{name}")).enumerate().collect(),
        };
        Ok(Writer { model: model.clone(), intervals: Intervals::of(model, "a table")?, rewards })
    }

    fn state(&self, f: &mut Formatter, state: StateId) -> fmt::Result {
        let model = &self.model;
        let from = NameCell(state_name(model, state));
        for (choice, action) in model.choices(state).zip(model.action_names(state)) {
            let start = if model.is_chain() { from.to_string() } else { format!("{from},{}", NameCell(action)) };
            let (lower, upper) = self.intervals.bounds(model, choice);
            for (at, &next) in model.successors(choice).iter().enumerate() {
                write!(f, "{start},{},{}", NameCell(state_name(model, next)), Shortest(lower[at]))?;
                if self.intervals.are_proper {
                    write!(f, ",{}", Shortest(upper[at]))?;
                }
                self.rewards
                    .iter()
                    .try_for_each(|&(own, _)| write!(f, ",{}", Shortest(model.reward(own, choice, at))))?;
                writeln!(f)?;
            }
        }
        Ok(())
    }
}

impl Display for Writer {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        let action = if self.model.is_chain() { "" } else { "action," };
        write!(f, "state,{action}next,{}", if self.intervals.are_proper { "lower,upper" } else { "probability" })?;
        self.rewards.iter().try_for_each(|(_, heading)| write!(f, ",{}", NameCell(heading)))?;
        writeln!(f)?;
        // The first row tells the initial state.
        let initial = self.model.initial_states()[0];
        self.state(f, initial)?;
        self.model.states().filter(|&state| state != initial).try_for_each(|state| self.state(f, state))
    }
}

/// What the model has and its table does not.
pub(super) fn omissions(model: &Model) -> Vec<String> {
    let labels = model.labels().iter().any(|label| !matches!(&*label.name, "init" | "deadlock"));
    let labels = labels.then_some("A table has no labels: a query on it names states.");
    let rewards = match model.rewards() {
        [only] if !only.name.is_empty() => Some("A table does not keep the name of the rewards."),
        _ => None,
    };
    labels.into_iter().chain(rewards).map(String::from).collect()
}
