//! Where the rewards of actions go in a UMB file, so that Storm and PRISM read them as they are meant.
//!
//! PRISM 4.10 reads doubles only: those of an MDP from its choices, and those of a chain from its branches. Storm 2.0
//! reads all, but weighs a reward on a branch by its interval alone, as if the others did not bind it.

use super::intervals::Intervals;
use super::{Tool, WriteError};
use crate::formats::listing::named_action;
use crate::model::{ChoiceId, Model};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Place {
    State,
    Choice,
    Branches,
}

pub(super) struct Placement<'a> {
    model: &'a Model,
    asked: Option<Tool>,
    has_intervals: bool,
    /// A choice whose rewards differ by successor, and have no one average.
    uncertain: Option<ChoiceId>,
    /// If so all rewards stay where the model has them, and have the type of the probabilities.
    pub is_for_storm: bool,
}

pub(super) fn is_chain(model: &Model) -> bool {
    model.is_chain() && model.choice_count() == model.state_count()
}

impl<'a> Placement<'a> {
    /// Unless one is `asked` for, it suits both tools if that can be done, and else Storm.
    pub fn new(model: &'a Model, intervals: &Intervals, asked: Option<Tool>) -> Result<Placement<'a>, WriteError> {
        let is_uncertain = |&choice: &ChoiceId| {
            let (lower, upper) = intervals.bounds(model, choice);
            lower != upper && (0..model.rewards().len()).any(|it| model.successor_rewards(it, choice).is_some())
        };
        let uncertain = model.has_successor_rewards().then(|| model.all_choices().find(is_uncertain)).flatten();
        let unreadable = uncertain.filter(|_| !is_chain(model));
        if let (Some(choice), Some(Tool::Prism)) = (unreadable, asked) {
            let action = named_action(model, choice);
            return Err(WriteError(format!(
                "PRISM has one reward for each action, but that of {action} depends on the successor, and its \
                 intervals allow several averages"
            )));
        }
        let is_for_storm = asked == Some(Tool::Storm) || unreadable.is_some();
        Ok(Placement { model, asked, has_intervals: intervals.are_proper, uncertain, is_for_storm })
    }

    pub fn of(&self, structure: usize, choice: ChoiceId) -> Place {
        let varies = self.model.successor_rewards(structure, choice).is_some();
        match (self.is_for_storm, is_chain(self.model)) {
            (true, _) if varies => Place::Branches,
            (false, true) if varies || !self.has_intervals => Place::Branches,
            (false, true) => Place::State,
            _ => Place::Choice,
        }
    }

    fn is_averaged(&self) -> bool {
        !self.is_for_storm && !is_chain(self.model) && self.model.has_successor_rewards()
    }

    fn moves_to_states(&self) -> bool {
        let model = self.model;
        let moves = |structure| {
            model.state_choices().any(|(state, choice)| {
                self.of(structure, choice) == Place::State
                    && model.reward(structure, choice, 0) != model.state_reward(structure, state).double
            })
        };
        is_chain(model) && (0..model.rewards().len()).any(moves)
    }

    /// Whether the model can be read back as it is.
    pub fn is_faithful(&self) -> bool {
        !self.is_averaged() && !self.moves_to_states()
    }

    /// Sentences on what Storm or PRISM will not read as it is meant.
    pub fn warnings(&self) -> Vec<String> {
        let has_losses = |structure| self.model.states_with_losses(structure).next().is_some();
        let sentences = [
            (
                self.is_for_storm && self.asked.is_none(),
                "This file is for Storm alone. PRISM 4.10 has one reward for each action, and would silently read \
                 other rewards from it.",
            ),
            (
                self.uncertain.is_some() && self.asked != Some(Tool::Prism),
                "Beside intervals, Storm weighs the reward of each successor by its own interval alone, so its \
                 expected rewards can differ from those here.",
            ),
            (
                self.is_averaged(),
                "For PRISM, rewards that depend on the successor are written as their average, which is right for \
                 expected rewards. rmdp reads them back whole, and so does Storm from a file that is for it alone.",
            ),
            (
                self.moves_to_states(),
                "In a chain with intervals, Storm and PRISM agree only on the rewards of states, so those of actions \
                 are added to them. There `I=k` sees them too.",
            ),
            (
                !self.is_for_storm && (0..self.model.rewards().len()).any(has_losses),
                "PRISM reads a negative reward of an action as 0.",
            ),
        ];
        sentences.into_iter().filter(|(applies, _)| *applies).map(|(_, sentence)| sentence.into()).collect()
    }
}
