//! A problem with shared budgets, less some of one player's moves. What is left has a set for each choice, and its value
//! is one that this player is sure of.
//!
//! - The agent keeps its sure actions, each of which meets the whole budget, and in each state the mixture that it
//!   has played so far and a new one.
//! - The environment keeps one split in each state.

use super::state::Core;
use super::state_game::{Timetable, bound_action, is_coupled_at};
use crate::model::{Action, ChoiceId, ModelBuilder, SetId, StateId, StateNames};
use crate::solver::log::Log;
use crate::solver::problem::Problem;
use crate::solver::side::Side;
use crate::uncertainty::{Aim, Scratch, Shape, UncertaintySet};

/// Moves for the states that share a budget. Any numbers will do.
#[derive(Clone, Debug, Default)]
pub struct Plan {
    /// For each choice, the probability with which it is drawn.
    pub mixture: Vec<f64>,
    /// For each choice, its share of the budget.
    pub split: Vec<f64>,
}

/// It has the same states.
#[derive(Clone, Debug)]
pub struct Restriction {
    pub(super) side: Side,
    pub(super) core: Core,
    /// What each of its choices stands for.
    pub(super) actions: Vec<Action>,
}

impl Restriction {
    /// Restricts the player whose bound is on this side. With no plan, the agent draws nothing and the split is even.
    pub(super) fn new(
        core: &Core,
        timetable: Option<&Timetable>,
        noted: &[Option<Action>],
        side: Side,
        plan: Option<&Plan>,
    ) -> Restriction {
        let (problem, model) = (&core.problem, &core.problem.model);
        let mut rows = Rows {
            problem,
            side,
            builder: ModelBuilder::default(),
            copied: vec![None; model.sets().len()],
            actions: Vec::new(),
            rewards: Vec::new(),
            is_undiscounted: Vec::new(),
        };
        for state in model.states() {
            match bound_action(timetable, state, u64::MAX) {
                Some(given) => rows.add(given.clone()),
                None if !is_coupled_at(problem, state, None) => rows.add_all(state),
                None if side.inward() == problem.agent => {
                    rows.add_all(state);
                    let weights = plan.map(|plan| model.choices(state).map(|choice| (choice, plan.mixture[choice])));
                    weights
                        .map(Action::weighing)
                        .into_iter()
                        .chain(noted[state].clone())
                        .filter(|it| it.sure().is_none())
                        .for_each(|it| rows.add(it));
                }
                None => rows.add_split(state, &|choice| plan.map_or(1.0, |plan| plan.split[choice])),
            }
            rows.builder.end_state();
        }
        let Rows { builder, actions, rewards, is_undiscounted, .. } = rows;
        let restricted = builder.finish(model.initial_states().to_vec(), StateNames::Numbered);
        let model = restricted.expect("it has the states of a valid model").drawn_like(model);
        let problem = Problem { model, rewards: rewards.into(), is_undiscounted, ..problem.clone() };
        Restriction { side, core: Core::new(problem, core.given.clone(), Log::default()), actions }
    }

    pub fn core(&mut self) -> &mut Core {
        &mut self.core
    }

    /// A choice of the whole problem that this one draws.
    pub fn origin(&self, choice: ChoiceId) -> ChoiceId {
        self.actions[choice].likeliest()
    }
}

struct Rows<'a> {
    problem: &'a Problem,
    side: Side,
    builder: ModelBuilder,
    /// For each set of the problem, its copy.
    copied: Vec<Option<SetId>>,
    actions: Vec<Action>,
    rewards: Vec<f64>,
    is_undiscounted: Vec<bool>,
}

impl Rows<'_> {
    fn add_all(&mut self, state: StateId) {
        self.problem.model.choices(state).for_each(|choice| self.add(Action::Sure(choice)));
    }

    fn add(&mut self, action: Action) {
        let (model, builder) = (&self.problem.model, &mut self.builder);
        if let Action::Sure(choice) = action {
            let adopt = || builder.adopt_set(model.set(choice).clone(), model.successors(choice).len());
            let set = *self.copied[model.set_id(choice)].get_or_insert_with(adopt);
            return self.push(action, set, model.successors(choice));
        }
        let (successors, blend) = model.blend(&action);
        let set = builder.adopt_set(blend, successors.len());
        self.push(action, set, &successors);
    }

    fn add_split(&mut self, state: StateId, weight: &dyn Fn(ChoiceId) -> f64) {
        let model = &self.problem.model;
        let weight = |choice| {
            if model.set(choice).is_shared() {
                Some(weight(choice)).filter(|it| *it > 0.0).map_or(0.0, |it| it.min(1.0))
            } else {
                0.0
            }
        };
        let total = model.choices(state).fold(0.0, |total, choice| Side::Upper.sum(total, weight(choice)));
        for choice in model.choices(state) {
            let Some((budget, center)) = model.set(choice).budget() else {
                self.add(Action::Sure(choice));
                continue;
            };
            let ball = budget.ball(center, if total > 0.0 { weight(choice) / total } else { 0.0 });
            let ball = self.builder.add_set(ball, center.len());
            // A radius can be too small for its kind.
            let exact = |_| self.builder.add_set(Shape::Point { p: center.to_vec() }, center.len());
            let set = ball.or_else(exact).expect("the centre is a distribution");
            self.push(Action::Sure(choice), set, model.successors(choice));
        }
    }

    fn push(&mut self, action: Action, set: SetId, successors: &[StateId]) {
        let (problem, name) = (self.problem, self.builder.add_action_name(""));
        self.builder.add_choice(name, set, successors, &[]);
        if !problem.rewards.is_empty() {
            self.rewards.push(self.reward(&action));
        }
        if let Some(&first) = problem.is_undiscounted.get(action.likeliest().index()) {
            let agree = action.weights().all(|(choice, _)| problem.is_undiscounted[choice] == first);
            assert!(agree, "where budgets are shared, all choices leave the discount to relays or none does");
            self.is_undiscounted.push(first);
        }
        self.actions.push(action);
    }

    /// That of a mixture is rounded outward.
    fn reward(&self, action: &Action) -> f64 {
        if let Action::Sure(choice) = action {
            return self.problem.rewards[*choice];
        }
        let (p, rewards): (Vec<f64>, Vec<f64>) =
            action.weights().map(|(choice, p)| (p, self.side.add(self.problem.rewards[choice], 0.0))).unzip();
        let (draw, _) = UncertaintySet::new(Shape::Point { p }, rewards.len()).expect("a mixture is a distribution");
        self.side.of(draw.optimise(&rewards, Aim::Min, &mut Scratch::default()))
    }
}
