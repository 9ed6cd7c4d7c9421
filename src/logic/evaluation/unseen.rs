//! Making an outcome that was never observed the worst, for each kind of measure.
//!
//! It settles a path formula for the worse. Where rewards count, it earns the worst that the model has at every step
//! from then on, and nothing if that is worse.

use super::automaton::{FAILED, MET};
use super::product::Memory;
use crate::expression::Comparison;
use crate::logic::property::formula::{Formula, Measure, Measured, Part};
use crate::model::{ChoiceId, Model, StateId};
use crate::query::{Aim, Objective};
use crate::solver::SolveError;

/// What the unseen state does to one measure.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Worst {
    pub state: StateId,
    /// The direction in which it takes the value.
    pub direction: Aim,
    /// Of each step to it and in it.
    pub reward: f64,
    /// Whether a path that gets there counts as satisfied, and a target as reached.
    pub is_met: bool,
}

impl Measure {
    /// Against the agent. Where none has an aim of its own, in a chain or under a threshold for all policies, the way of
    /// the environment.
    pub(crate) fn worst_direction(&self, model: &Model) -> Aim {
        let hardest = self.test.as_ref().and_then(|(comparison, _)| match comparison {
            Comparison::Greater | Comparison::AtLeast => Some(Aim::Min),
            Comparison::Less | Comparison::AtMost => Some(Aim::Max),
            _ => None,
        });
        match model.is_chain() || hardest == Some(self.aims.environment) {
            true => self.aims.environment,
            false => self.aims.agent.opposite(),
        }
    }
}

impl Worst {
    /// `None` if the model has no unseen state.
    pub(super) fn of(measure: &Measure, model: &Model) -> Result<Option<Worst>, SolveError> {
        let Some(state) = model.unseen_state() else { return Ok(None) };
        let (direction, structure) = (measure.worst_direction(model), measure.measured.reward_structure());
        let range = structure.map(|structure| model.reward_range(structure));
        let reward = range.map_or(0.0, |range| direction.best(range.lower, range.upper));
        let is_met = match measure.measured {
            Measured::Probability(_) | Measured::Share(_) => direction == Aim::Max,
            Measured::Until(..) => {
                // With losses, a missed target is the worst for the agent, which is then the other direction.
                if direction == measure.aims.agent
                    && structure.is_some_and(|it| model.states_with_losses(it).count() > 0)
                {
                    return Err(SolveError(
                        "with negative rewards, an outcome that was never seen has no worst value for this query; use a \
                         discount or a step bound, or `--support listed`"
                            .into(),
                    ));
                }
                direction == Aim::Min && reward == 0.0
            }
            _ => false,
        };
        Ok(Some(Worst { state, direction, reward, is_met }))
    }

    /// For an objective on the model itself.
    pub(super) fn settle(&self, objective: &mut Objective) {
        objective.state_sets_mut().for_each(|set| set[self.state] = self.is_met);
    }
}

impl Formula {
    pub(crate) fn measures(&self) -> impl DoubleEndedIterator<Item = &Measure> {
        self.parts.iter().filter_map(|part| if let Part::Measure(measure) = part { Some(measure) } else { None })
    }

    /// Whether some operator is a sum with no end, which the environment can make infinite by an unseen outcome.
    pub(crate) fn has_endless_worst(&self) -> bool {
        self.measures().any(|measure| {
            let worst = Worst::of(measure, &self.model).ok().flatten();
            worst.filter(|it| it.direction == measure.aims.environment).is_some_and(|worst| match measure.measured {
                Measured::Until(..) => !worst.is_met,
                Measured::Before(..) | Measured::Plain(Objective::TotalReward { .. }, _) => worst.reward != 0.0,
                _ => false,
            })
        })
    }
}

/// A path's automaton, whose answer the unseen state settles if it is still open.
pub(super) struct Settled<'a, M> {
    pub automaton: M,
    pub model: &'a Model,
    pub worst: Option<Worst>,
}

impl<M> Settled<'_, M> {
    fn at(&self, state: impl FnOnce() -> StateId) -> Option<u32> {
        self.worst.filter(|worst| worst.state == state()).map(|worst| if worst.is_met { MET } else { FAILED })
    }
}

impl<M: Memory> Memory for Settled<'_, M> {
    fn first(&mut self, state: StateId) -> Result<u32, SolveError> {
        self.at(|| state).map_or_else(|| self.automaton.first(state), Ok)
    }

    fn next(&mut self, memory: u32, choice: ChoiceId, position: usize) -> Result<u32, SolveError> {
        let settled = self.at(|| self.model.successors(choice)[position]);
        settled.map_or_else(|| self.automaton.next(memory, choice, position), Ok)
    }

    fn is_final(&self, memory: u32) -> bool {
        self.automaton.is_final(memory)
    }

    fn describe(&self, memory: u32) -> String {
        self.automaton.describe(memory)
    }
}
