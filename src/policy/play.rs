//! One run of the solver in which the agent may be bound to a policy, and reading the moves back from it.

use super::drawing::{halved, picking_state, stride};
use super::memory::counterpart;
use super::rules::{Action, Policy, Rule};
use crate::certificate::{Game, Refusal};
use crate::model::{ChoiceId, Model, ModelError, StateId};
use crate::query::{Objective, Query};
use crate::solver::{Options, SolveError, Solver, Timetable, Tuning};
use crate::text::quoted;
use crate::uncertainty::{Bracket, Literal};

/// A query on a model. The solver may get another model, in which the states keep their numbers.
#[derive(Clone, Debug)]
pub(crate) struct Play {
    pub model: Model,
    pub query: Query,
    /// As written.
    pub discount: Option<Literal>,
    given: Option<Box<Given>>,
}

/// What the solver gets, so that the agent keeps to a policy.
#[derive(Clone, Debug)]
struct Given {
    policy: Policy,
    model: Model,
    query: Query,
    timetable: Option<Timetable>,
    /// How many of the solver's steps make one of the model.
    stride: u64,
    /// For each choice of the model, the solver's choice that has its set. `None` if the policy has ruled it out.
    carriers: Vec<Option<ChoiceId>>,
}

impl Play {
    pub fn new(model: &Model, query: Query, discount: Option<Literal>) -> Play {
        let discount = match query.objective {
            Objective::Discounted { discount: rounded, .. } => discount.or(Some(rounded.into())),
            Objective::FiniteHorizon { .. } => model.horizon_discount().cloned(),
            _ => None,
        };
        Play { model: model.clone(), query, discount, given: None }
    }

    /// With the agent bound to a policy for a model with these states and choices.
    pub fn following(self, policy: &Policy) -> Result<Play, SolveError> {
        let (model, objective) = (&self.model, &self.query.objective);
        let policy = Policy::new(model, policy.rules().to_vec());
        if policy.has_memory() {
            return Err(SolveError(
                "the policy has a memory, but this query has none: ask the one that it was made for".into(),
            ));
        }
        check_steps(&policy, objective)?;
        let refusal = |error: ModelError| SolveError(format!("the policy cannot be played: {}", error.0));
        let (mut query, mut timetable) = (self.query.clone(), None);
        let (solved, stride, carriers) = if policy.is_randomised() && !model.shares_budgets() {
            let solved;
            let stride = stride(self.discount.as_ref());
            (solved, query.objective) = halved(&policy, objective, self.discount.as_ref()).map_err(refusal)?;
            let own = |state, position, _: &Rule| solved.choices(state).nth(position).map(Action::Sure);
            timetable = policy.has_schedule().then(|| timetable_of(&policy, stride, own));
            let carriers =
                model.state_choices().map(|(_, choice)| solved.choices(picking_state(model, choice)).next()).collect();
            (solved, stride, carriers)
        } else if objective.is_step_bounded() || policy.is_randomised() {
            // In halves, the environment would see the draw before it splits a budget.
            timetable = Some(timetable_of(&policy, 1, |_, _, rule| Some(rule.action.clone())));
            (model.clone(), 1, model.state_choices().map(|(_, choice)| Some(choice)).collect())
        } else {
            let bound = policy.choices().map_err(SolveError)?;
            let mut kept = (0..).map(ChoiceId);
            let carriers = model
                .state_choices()
                .map(|(state, it)| bound[state].is_none_or(|only| only == it).then(|| kept.next())?);
            let carriers = carriers.collect();
            (model.bound_to(&bound).map_err(refusal)?, 1, carriers)
        };
        let given = Given { policy, model: solved, query, timetable, stride, carriers };
        Ok(Play { given: Some(given.into()), ..self })
    }

    /// The model and the query that have the same values, unless the agent has a timetable to keep.
    pub fn equivalent(&self) -> Option<(&Model, &Query)> {
        let Some(given) = &self.given else { return Some((&self.model, &self.query)) };
        given.timetable.is_none().then_some((&given.model, &given.query))
    }

    pub fn solver(&self, options: Options) -> Result<Solver, SolveError> {
        let Some(given) = &self.given else { return Solver::new(&self.model, &self.query, options) };
        Solver::bound(&given.model, &given.query, given.timetable.clone(), options, Tuning::default())
    }

    /// The same in exact arithmetic.
    pub fn game(&self) -> Result<Game, Refusal> {
        let has_schedule =
            self.given.as_ref().is_some_and(|given| given.policy.has_schedule() || !given.policy.is_randomised());
        let cause = if has_schedule { "depends on the steps left" } else { "does" };
        let (model, query) = self.equivalent().ok_or_else(|| Refusal(format!("the given policy {cause}")))?;
        Game::with_discount(model, query, self.discount.clone())
    }

    /// How many of the solver's steps make one of the model.
    pub fn stride(&self) -> u64 {
        self.given.as_ref().map_or(1, |given| given.stride)
    }

    /// The given rules, and in all other states what `solver` has found.
    pub fn policy(&self, solver: &Solver) -> Policy {
        let schedule = solver.schedule();
        let actions = if schedule.is_some() { Vec::new() } else { solver.actions() };
        self.completed(|state, rules| {
            let rule = |action: &Action| self.rule(solver.model(), state, action);
            let Some(schedule) = &schedule else { return rules.push(rule(&actions[state])) };
            let stretches = schedule.actions(state).filter_map(|(steps, action)| {
                let steps = steps.start().div_ceil(self.stride())..=steps.end() / self.stride();
                (!steps.is_empty()).then(|| Rule { steps_left: Some(steps), ..rule(action) })
            });
            match stretches.collect::<Vec<_>>() {
                several if several.len() > 1 => rules.extend(several),
                _ => rules.push(rule(schedule.action(state, schedule.steps()))),
            }
        })
    }

    /// Always takes this action of the `solved` model.
    fn rule(&self, solved: &Model, state: StateId, action: &Action) -> Rule {
        let action = action.renumbered(|choice| counterpart(choice, (solved, state), (&self.model, state)));
        Rule { state, memory: None, steps_left: None, action }
    }

    /// The given rules, and in other states the choice of the `solved` model that `choice` gives, if any.
    pub fn policy_with(&self, solved: &Model, choice: impl Fn(StateId) -> Option<ChoiceId>) -> Policy {
        self.completed(|state, rules| rules.extend(choice(state).map(|it| self.rule(solved, state, &Action::Sure(it)))))
    }

    /// The given rules, and those that `add` adds for each state that has none.
    fn completed(&self, mut add: impl FnMut(StateId, &mut Vec<Rule>)) -> Policy {
        let mut rules = Vec::new();
        for state in self.model.states() {
            match self.given_rules(state) {
                [] => add(state, &mut rules),
                given => rules.extend_from_slice(given),
            }
        }
        Policy::new(&self.model, rules)
    }

    pub fn given_rules(&self, state: StateId) -> &[Rule] {
        self.given.as_ref().map_or(&[], |given| given.policy.rules_of(state))
    }

    /// For each choice of the model, what `find` says of the solver's choice that has its set.
    pub fn by_choice<T>(&self, find: impl Fn(ChoiceId) -> T) -> Vec<Option<T>> {
        let carrier = |choice: ChoiceId| self.given.as_ref().map_or(Some(choice), |given| given.carriers[choice]);
        self.model.all_choices().map(|choice| carrier(choice).map(&find)).collect()
    }

    /// For each transition of the model, the probability that the environment gives it. NaN in a choice that the
    /// policy has ruled out.
    pub fn answers<'a>(&self, distribution: impl Fn(ChoiceId) -> &'a [f64]) -> Vec<f64> {
        let mut all = vec![f64::NAN; self.model.transition_count()];
        for (choice, distribution) in (0..).map(ChoiceId).zip(self.by_choice(distribution)) {
            distribution.into_iter().for_each(|it| all[self.model.transitions(choice)].copy_from_slice(it));
        }
        all
    }

    /// For each choice that the policy has not ruled out, bounds on what it is worth.
    pub fn q_values(&self, solver: &Solver) -> Vec<Option<Bracket>> {
        let all = solver.q_values();
        self.by_choice(|choice| all[choice])
    }
}

/// `action` gives the solver's action for a state's rule, which has this position among them.
fn timetable_of(policy: &Policy, stride: u64, action: impl Fn(StateId, usize, &Rule) -> Option<Action>) -> Timetable {
    let changes = |state| {
        let rules = policy.rules_of(state).iter().enumerate();
        let from = |position, rule: &Rule| {
            if position == 0 { 1 } else { rule.within(u64::MAX).start().saturating_mul(stride) }
        };
        rules.filter_map(|(position, rule)| Some((from(position, rule), action(state, position, rule)?))).collect()
    };
    policy.model().states().map(changes).collect()
}

/// A state that has a schedule must have it for every step that counts.
fn check_steps(policy: &Policy, objective: &Objective) -> Result<(), SolveError> {
    let model = policy.model();
    let has_say = |&state: &StateId| model.choices(state).len() > 1 && objective.ends_at(state).is_none();
    let Some(steps) = objective.step_bound() else {
        let cause = "the policy depends on the steps left, so it needs a query with a step bound, such as `F<=10`";
        return if policy.has_schedule() { Err(SolveError(cause.into())) } else { Ok(()) };
    };
    for state in model.states().filter(has_say).filter(|&state| !policy.rules_of(state).is_empty()) {
        let ranges = policy.rules_of(state).iter().map(|rule| rule.within(steps));
        let covered =
            ranges.fold(0, |covered, range| if *range.start() == covered + 1 { *range.end() } else { covered });
        if covered < steps {
            return Err(SolveError(format!(
                "the query counts {steps} steps, but the policy has no action for the state {} with {} left",
                quoted(&model.state_name(state)),
                covered + 1
            )));
        }
    }
    Ok(())
}
