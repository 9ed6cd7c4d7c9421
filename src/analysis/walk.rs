//! One seeded walk.

use fastrand::Rng;

use super::answers::{Answers, Picker};
use super::payoff::reward;
use super::study::Study;
use crate::graph::Predecessors;
use crate::model::{ChoiceId, StateId};
use crate::policy::{Action, Policy};
use crate::query::Objective;
use crate::solver::SolveError;

/// One step of a walk.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Step {
    /// Where it starts.
    pub state: StateId,
    /// What the agent does.
    pub choice: ChoiceId,
    /// Where it ends.
    pub next: StateId,
    /// The chance that the environment gave to that end.
    pub probability: f64,
    /// What it earns, undiscounted: in the query's reward structure, or else in the model's first.
    pub reward: f64,
}

/// How a walk went.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Walk {
    /// What the objective makes of it: 0 or 1 for a probability.
    pub payoff: f64,
    /// How many steps it took.
    pub steps: u64,
    /// Whether the limit on steps ended it while its payoff could still change.
    pub is_cut_off: bool,
}

/// Both players' moves, and when a walk is over.
#[derive(Debug)]
pub(super) struct Walker {
    pub study: Study,
    /// `None` for one that acts at random.
    agent: Option<Policy>,
    answers: Answers,
    pub max_steps: u64,
    /// The states from which no further step can change the payoff.
    is_settled: Vec<bool>,
    /// The payoff of a shortest path that misses its target.
    missed: f64,
}

impl Walker {
    pub fn new(study: Study, agent: Option<Policy>, answers: Answers, max_steps: u64) -> Result<Walker, SolveError> {
        // Made now, so that no step can fail.
        if matches!(answers, Answers::Nominal) {
            study.nominal()?;
        }
        let has_losses = study.query.objective.has_losses(&study.model);
        let missed = if has_losses { study.query.agent.worst() } else { f64::INFINITY };
        let mut walker = Walker { study, agent, answers, max_steps, is_settled: Vec::new(), missed };
        walker.is_settled = walker.settled_states();
        Ok(walker)
    }

    /// The reward structure that a step reports.
    pub fn reported_rewards(&self) -> Option<usize> {
        self.study.query.objective.reward_structure().or((!self.study.model.rewards().is_empty()).then_some(0))
    }

    /// The choices, and the positions among their successors, that a walk in `state` may take.
    fn possible_steps(&self, state: StateId) -> impl Iterator<Item = (ChoiceId, usize)> {
        let (model, is_timed) = (&self.study.model, self.study.query.objective.is_step_bounded());
        let only = self.agent.as_ref().filter(|_| !is_timed).and_then(|agent| agent.action(state, None));
        model
            .choices(state)
            .filter(move |&choice| only.is_none_or(|only| only.choices().any(|it| it.0 == choice)))
            .flat_map(move |choice| {
                let answer = self.answers.fixed(&self.study, choice);
                let positions =
                    (0..model.successors(choice).len()).filter(move |&at| answer.is_none_or(|p| p[at] > 0.0));
                positions.map(move |at| (choice, at))
            })
    }

    fn settled_states(&self) -> Vec<bool> {
        let (model, objective) = (&self.study.model, &self.study.query.objective);
        let next = |(choice, at): (ChoiceId, usize)| model.successors(choice)[at];
        let earns = |(choice, at)| reward(model, objective.reward_structure(), choice, at) != 0.0;
        let is_trap = |state| self.possible_steps(state).map(next).eq([state]);
        let matters = |state: StateId| match objective {
            Objective::Reach { .. } => objective.ends_at(state) == Some(1.0),
            Objective::Safety { .. } | Objective::ShortestPath { .. } => objective.ends_at(state).is_some(),
            _ => objective.ends_at(state).is_none() && self.possible_steps(state).any(earns),
        };
        match objective {
            Objective::LongRunAverage { .. } => return model.states().map(is_trap).collect(),
            Objective::Next { .. } => return vec![false; model.state_count()],
            _ => {}
        }
        let mut is_settled = vec![true; model.state_count()];
        Predecessors::new(model).propagate(model.states(), |state| {
            let leads_on = || self.possible_steps(state).any(|step| !is_settled[next(step)]);
            let opens = is_settled[state] && (matters(state) || objective.ends_at(state).is_none() && leads_on());
            is_settled[state] &= !opens;
            opens
        });
        is_settled
    }

    /// Walks from an initial state, and shows each step to `visit`.
    pub fn walk(&self, mut random: Rng, mut visit: impl FnMut(Step)) -> Walk {
        let (model, objective) = (&self.study.model, &self.study.query.objective);
        let start = model.initial_distribution().map_or(0, |all| draw(all.iter().copied(), random.f64()));
        let (mut state, mut steps, mut earned, mut weight) = (model.initial_states()[start], 0, 0.0, 1.0);
        let discount = self.study.discount_factor();
        let mut picker = Picker::new(&self.study, &self.answers);
        loop {
            let steps_left = objective.step_bound().map(|bound| bound - steps);
            let is_over = self.is_settled[state] || steps_left == Some(0) || objective.ends_at(state).is_some();
            if is_over || steps == self.max_steps {
                return Walk { payoff: self.payoff(state, steps, earned), steps, is_cut_off: !is_over };
            }
            let choice = match self.agent.as_ref().and_then(|agent| agent.action(state, steps_left)) {
                Some(Action::Sure(choice)) => *choice,
                Some(Action::Drawn(all)) => all[draw(all.iter().map(|(_, p)| p.to_f64()), random.f64())].0,
                None => {
                    let mut choices = model.choices(state);
                    choices.nth(random.u32(..choices.len() as u32) as usize).expect("the number is below their count")
                }
            };
            let distribution = picker.pick(choice, steps_left);
            let at = draw(distribution.iter().copied(), random.f64());
            let (next, probability) = (model.successors(choice)[at], distribution[at]);
            visit(Step {
                state,
                choice,
                next,
                probability,
                reward: reward(model, self.reported_rewards(), choice, at),
            });
            earned += weight * reward(model, objective.reward_structure(), choice, at);
            (state, steps, weight) = (next, steps + 1, weight * discount);
        }
    }

    /// Of a walk that stops in `state`.
    fn payoff(&self, state: StateId, steps: u64, earned: f64) -> f64 {
        let objective = &self.study.query.objective;
        match (objective, objective.ends_at(state)) {
            (_, Some(rest)) => earned + rest,
            (Objective::ShortestPath { .. }, _) if self.is_settled[state] => self.missed,
            (&Objective::LongRunAverage { rewards }, _) => match self.possible_steps(state).next() {
                Some((choice, at)) if self.is_settled[state] => reward(&self.study.model, Some(rewards), choice, at),
                _ => earned / steps as f64,
            },
            _ => earned + objective.at_the_end(state),
        }
    }
}

/// The position that a number from 0 to 1 falls on. What rounding leaves over goes to the last that is possible.
fn draw(distribution: impl Iterator<Item = f64>, mut uniform: f64) -> usize {
    let mut drawn = 0;
    for (position, probability) in distribution.enumerate().filter(|(_, p)| *p > 0.0) {
        (drawn, uniform) = (position, uniform - probability);
        if uniform < 0.0 {
            break;
        }
    }
    drawn
}
