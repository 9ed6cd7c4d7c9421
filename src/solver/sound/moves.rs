//! Reading off a move for each player in every state, with a bound on what the agent's moves earn.

use std::cell::LazyCell;

use rustc_hash::FxHashMap;

use super::bellman::{Bellman, best_choice};
use super::bounds::Bounds;
use super::qualitative::Analysis;
use super::routes::Routes;
use super::state::Core;
use crate::graph::Spread;
use crate::model::{Action, ChoiceId, Extractor, Model, StateId};
use crate::solver::problem::Payoff;
use crate::solver::side::Side;
use crate::uncertainty::{Aim, Shape};

/// A move for each player everywhere.
#[derive(Clone, Debug)]
pub struct Moves {
    /// For each state. Of a drawn action, the likeliest.
    pub choices: Vec<ChoiceId>,
    pub drawn: FxHashMap<StateId, Action>,
    /// For each transition, or for none.
    pub probabilities: Vec<f64>,
    /// For each state, a bound on what the agent's choices earn against the environment's best answer.
    pub earned: Vec<f64>,
}

impl Moves {
    pub(super) fn blank(model: &Model, earned: Vec<f64>, with_environment: bool) -> Moves {
        Moves {
            choices: vec![ChoiceId(0); model.state_count()],
            drawn: FxHashMap::default(),
            probabilities: vec![0.0; if with_environment { model.transition_count() } else { 0 }],
            earned,
        }
    }

    /// The state's choices, unless there is no room for picks.
    fn to_answer(&self, model: &Model, state: StateId) -> impl Iterator<Item = ChoiceId> + use<> {
        let has_room = !self.probabilities.is_empty();
        model.choices(state).take_while(move |_| has_room)
    }

    pub fn action(&self, state: StateId) -> Action {
        self.drawn.get(&state).cloned().unwrap_or(Action::Sure(self.choices[state]))
    }

    pub(super) fn set_action(&mut self, state: StateId, action: Action) {
        self.choices[state] = action.likeliest();
        self.drawn.extend(action.sure().is_none().then_some((state, action)));
    }

    pub(super) fn set_pick(&mut self, model: &Model, choice: ChoiceId, pick: &[f64]) {
        self.probabilities[model.transitions(choice)].copy_from_slice(pick);
    }
}

/// An upper bound that is not found yet promises nothing, and the lower one is the better guide.
fn finite_guide(bounds: &Bounds) -> Bounds {
    let mut guide = bounds.clone();
    guide.lower.iter_mut().filter(|lower| **lower == f64::NEG_INFINITY).for_each(|lower| *lower = 0.0);
    guide.upper.iter_mut().zip(&guide.lower).filter(|(upper, _)| upper.is_infinite()).for_each(|(u, l)| *u = *l);
    guide
}

impl Core {
    /// The noted moves, those that graph analysis implies, and where any move earns the bound, the best-looking.
    pub fn moves(&self, with_environment: bool) -> Moves {
        let earned = self.bounds[Side::promised_by(self.problem.agent)].to_vec();
        let mut moves = Moves::blank(&self.problem.model, earned, with_environment);
        let (problem, model, bellman) = (&self.problem, &self.problem.model, &mut Bellman::default());
        let (agent, environment) = (Side::promised_by(problem.agent), Side::promised_by(problem.environment));
        let guide = LazyCell::new(|| finite_guide(&self.bounds));
        for state in model.states() {
            let values = |side| if self.bounds[side][state].is_finite() { &self.bounds[side] } else { &guide[side] };
            let worth = |choice| bellman.repeat_in_place(problem, state, choice, values(agent), agent).value;
            moves.choices[state] =
                self.strategies.choice(state).unwrap_or_else(|| best_choice(problem, state, worth).0);
            for choice in moves.to_answer(model, state) {
                let only = if let Shape::Point { p } = model.set(choice).shape() { Some(&p[..]) } else { None };
                match only.or_else(|| self.strategies.pick(choice)) {
                    Some(noted) => moves.set_pick(model, choice, noted),
                    None => {
                        bellman.answer_in_place(problem, state, choice, values(environment), environment);
                        moves.set_pick(model, choice, &bellman.witness);
                    }
                }
            }
        }
        self.arrive_surely(bellman, &mut moves);
        self.earn_infinity(bellman, &mut moves);
        moves
    }

    /// Where the leaver gets the best that there is, all choices may look alike, so it follows a route to the end.
    fn arrive_surely(&self, bellman: &mut Bellman, moves: &mut Moves) {
        let (problem, values) = (&self.problem, &self.bounds[self.problem.converging_side()]);
        let best = match problem.payoff {
            _ if problem.has_losses => return,
            Payoff::Reach => 1.0,
            Payoff::Safety | Payoff::ShortestPath => 0.0,
            _ => return,
        };
        let pending: Vec<StateId> =
            problem.model.states().filter(|&s| values[s] == best && !self.is_given(s)).collect();
        if pending.is_empty() {
            return;
        }
        let part = problem.part(&mut Extractor::default(), &pending, |_| true);
        let (mut routes, is_best) = (Routes::new(&part.problem), |state| values[part.states[state]] == best);
        routes.find(bellman, &part.problem, part.inner_states().map(|state| (state, true)), |_, to| is_best(to));
        for (state, choice) in part.inner_states().filter_map(|state| Some((state, routes.choice(state)?))) {
            if problem.agent == problem.leaver() {
                moves.choices[part.states[state]] = part.choices[choice];
            }
            let is_played = |other: &ChoiceId| problem.is_opposed() || *other == choice;
            let answered = moves.to_answer(&part.problem.model, state).filter(is_played);
            for choice in answered.filter(|_| problem.environment == problem.leaver()) {
                routes.pick(bellman, &part.problem, state, choice, is_best);
                moves.set_pick(&problem.model, part.choices[choice], &bellman.witness);
            }
        }
    }

    /// Where the value is infinite all choices may look alike, so the maximiser follows the proof that it is.
    fn earn_infinity(&self, bellman: &mut Bellman, moves: &mut Moves) {
        let (problem, bounds) = (&self.problem, &self.bounds);
        let infinite: Vec<StateId> = problem.model.states().filter(|&s| bounds.lower[s] == f64::INFINITY).collect();
        if infinite.is_empty() || !matches!(problem.payoff, Payoff::Total | Payoff::ShortestPath) {
            return;
        }
        let part = problem.part(&mut Extractor::default(), &infinite, |_| true);
        let spread = Spread::new(&part.problem.model);
        let mut wins = vec![None; part.states.len()];
        let mut analysis = Analysis { part: &part, bounds, spread: &spread, supports: &mut bellman.supports };
        analysis.infinite(&mut |state, win| wins[state] = Some(win));
        for (state, win) in part.inner_states().filter_map(|state| Some((state, wins[state]?))) {
            if problem.agent == Aim::Max {
                moves.choices[part.states[state]] = part.choices[win.choice];
            }
            for choice in moves.to_answer(&part.problem.model, state).filter(|_| problem.environment == Aim::Max) {
                let is_earlier = |other: StateId| wins[other].is_some_and(|other| other.round < win.round);
                if part.problem.model.successors(choice).iter().any(|&successor| is_earlier(successor)) {
                    bellman.pick_by(&part.problem, choice, |successor| f64::from(is_earlier(successor)));
                } else {
                    bellman.pick_by(&part.problem, choice, |successor| match wins[successor] {
                        Some(other) if other.round == win.round => f64::from(other.turn < win.turn),
                        _ => f64::NEG_INFINITY,
                    });
                }
                moves.set_pick(&problem.model, part.choices[choice], &bellman.witness);
            }
        }
    }
}
