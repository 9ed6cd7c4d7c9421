//! One seeded walk.

use fastrand::Rng;

use super::answers::{Answers, Picker};
use super::payoff::reward;
use super::study::Study;
use crate::graph::{Predecessors, StateLists, strongly_connected_components};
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
    /// For a game, whether the formula holds almost surely from a state. Else empty.
    is_won: Vec<bool>,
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
        let (is_settled, is_won) = Default::default();
        let mut walker = Walker { study, agent, answers, max_steps, is_settled, is_won, missed };
        match walker.study.priorities().map(|priorities| walker.outcomes(priorities)) {
            Some(all) => {
                (walker.is_settled, walker.is_won) = all.iter().map(|&[lose, win]| (lose != win, !lose)).unzip()
            }
            None => walker.is_settled = walker.settled_states(),
        }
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

    /// For each state, whether the formula can fail, and whether it can hold. Both players' moves are fixed, so a walk
    /// ends up in a component that it cannot leave, and there meets every priority again and again.
    fn outcomes(&self, priorities: &[u16]) -> Vec<[bool; 2]> {
        let (model, mut steps) = (&self.study.model, StateLists::default());
        for state in model.states() {
            steps.push(self.possible_steps(state).map(|(choice, at)| model.successors(choice)[at]));
        }
        let (next, mut outcomes) = (|state: StateId| &steps[state.index()], vec![[false; 2]; model.state_count()]);
        for members in strongly_connected_components(outcomes.len(), model.states(), |_| true, next).iter() {
            let ahead = members.iter().flat_map(|&state| next(state));
            let mut own = ahead.fold([false; 2], |all, &to| [all[0] | outcomes[to][0], all[1] | outcomes[to][1]]);
            if own == [false; 2] {
                own[usize::from(members.iter().map(|&it| priorities[it]).min().is_some_and(|it| it % 2 == 0))] = true;
            }
            members.iter().for_each(|&state| outcomes[state] = own);
        }
        outcomes
    }

    /// Whether there is more to see of a task that never ends, such as a patrol, though its payoff may be settled.
    fn goes_on_from(&self, state: StateId) -> bool {
        let Study { model, query, memory, .. } = &self.study;
        let is_endless = self.study.priorities().is_some() || matches!(query.objective, Objective::Safety { .. });
        memory.is_some() && is_endless && model.all_successors(state).iter().any(|&next| next != state)
    }

    /// Walks from an initial state, and shows each step to `visit`. A task that never ends is kept up for `least_steps`.
    pub fn walk(&self, mut random: Rng, least_steps: u64, mut visit: impl FnMut(Step)) -> Walk {
        let (model, objective) = (&self.study.model, &self.study.query.objective);
        let start = model.initial_distribution().map_or(0, |all| draw(all.iter().copied(), random.f64()));
        let (mut state, mut steps, mut earned, mut weight) = (model.initial_states()[start], 0, 0.0, 1.0);
        let discount = self.study.discount_factor();
        let mut picker = Picker::new(&self.study, &self.answers);
        loop {
            let steps_left = objective.step_bound().map(|bound| bound - steps);
            let is_over = self.is_settled[state] || steps_left == Some(0) || objective.ends_at(state).is_some();
            if is_over && !(steps < least_steps && self.goes_on_from(state)) || steps == self.max_steps {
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
            _ if !self.is_won.is_empty() => f64::from(self.is_won[state]),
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
