//! Filling in an answer.

use serde_json::{Value, json};

use super::answer::{Answer, Moves, QValues, Seconds, StateValue};
use super::asked::Asked;
use super::error::Error;
use super::json::Real;
use super::problem::Problem;
use super::request::Request;
use crate::formats::Constant;
use crate::logic::evaluation::{Evaluated, Finding, Lowered};
use crate::logic::property::Formula;
use crate::model::{Model, StateId};
use crate::solver::{Solver, Status};
use crate::uncertainty::Bracket;
use crate::work::Stop;

impl Answer {
    /// Knows nothing yet.
    pub(super) fn blank(asked: &Asked) -> Answer {
        Answer {
            name: asked.name.clone(),
            query: asked.text.clone(),
            words: String::new(),
            status: Status::Running,
            reason: None,
            lower: f64::NEG_INFINITY,
            upper: f64::INFINITY,
            has_bounds: true,
            is_range: false,
            is_truth: false,
            holds: None,
            exact: None,
            estimate: None,
            warnings: Vec::new(),
            findings: Vec::new(),
            guarantee: None,
            constants: Vec::new(),
            uncertainty: None,
            stopped_at_target: None,
            states: 0,
            iterations: 0,
            seconds: Seconds::default(),
            model: None,
            initial_states: Vec::new(),
            values: Vec::new(),
            policy: None,
            policy_earns: None,
            forced: Vec::new(),
            moves: None,
            q_values: None,
            certificate: None,
            proved: None,
        }
    }

    /// The job was stopped before it had finished this part.
    pub(super) fn stop_short(&mut self, stop: Stop, part: &str) {
        let cause = if stop == Stop::TimeLimit { "The time limit was reached" } else { "The work was interrupted" };
        self.end_with(stop.into(), format!("{cause} before {part} was finished."));
    }

    fn end_with(&mut self, status: Status, reason: String) {
        (self.status, self.reason) = (status, (status != Status::Converged).then_some(reason));
    }

    /// Takes the values of a run, which has ended or paused with this status.
    pub(crate) fn take_run(&mut self, model: &Model, solver: &Solver, status: Status, all_states: bool) {
        self.end_with(status, status.describe(solver.model()));
        Bracket { lower: self.lower, upper: self.upper } = solver.bounds();
        (self.iterations, self.estimate) = (solver.iterations(), solver.start_estimate());
        self.take_states(model, all_states, false, |state| Some(Finding::Number(solver.state_bounds(state), None)));
    }

    /// Takes what a formula's evaluation says of the initial states together.
    pub(crate) fn take_verdict(&mut self, found: &Evaluated) {
        self.end_with(found.status, found.reason.clone());
        let whole = StateValue::of(StateId(0), found.finding.clone(), false);
        let bounds = whole.bounds.or(found.compared);
        Bracket { lower: self.lower, upper: self.upper } = bounds.unwrap_or(Bracket::EVERYTHING);
        (self.has_bounds, self.holds, self.is_range) = (bounds.is_some(), whole.holds, found.is_range);
        (self.iterations, self.estimate) = (found.iterations, None);
        self.warnings.extend(found.warning.clone().filter(|warning| !self.warnings.contains(warning)));
    }

    pub(crate) fn take_states(
        &mut self,
        model: &Model,
        all_states: bool,
        is_exact: bool,
        find: impl Fn(StateId) -> Option<Finding>,
    ) {
        let value = |state| Some(StateValue::of(state, find(state)?, is_exact));
        self.initial_states = model.initial_states().iter().copied().filter_map(value).collect();
        self.values = model.states().take_while(|_| all_states).filter_map(value).collect();
        self.model = Some(model.clone());
    }

    /// Takes the policies and the actions' worths that are asked for, from the run for one of the formula's operators.
    pub(crate) fn take_moves(&mut self, formula: &Formula, run: &Lowered, solver: &Solver, request: &Request) {
        let Lowered { play, words, origins, worths, .. } = run;
        if request.q_values {
            let bounds = worths.as_ref().map_or_else(|| play.q_values(solver), |it| it.q_values.clone());
            self.q_values = Some(QValues { model: play.model.clone(), bounds });
        }
        if !request.policy {
            return;
        }
        let (agent, found) = (play.policy(solver), solver.moves(request.environment));
        self.policy = Some(origins.as_ref().map_or_else(|| agent.clone(), |it| agent.off_product(&formula.model, it)));
        self.policy_earns = Some(found.earns_initially());
        let (environment, values) = match worths {
            Some(worths) => (worths.answers.clone(), worths.values.clone()),
            None => (
                if request.environment { play.answers(|it| found.distribution(it)) } else { Vec::new() },
                play.model.states().map(|it| solver.state_bounds(it)).collect(),
            ),
        };
        let can_stray = request.environment && play.model.reaches_any_state();
        let strays = can_stray.then(|| play.by_choice(|it| found.destination(it)));
        self.moves = Some(Moves {
            destinations: strays.into_iter().flatten().map(Option::flatten).collect(),
            agent,
            environment,
            values,
            aim: found.aim(),
            steps: play.query.objective.step_bound(),
            has_memory: origins.is_some(),
            operator: formula.form.is_none().then(|| words.clone()),
        });
    }
}

impl StateValue {
    pub(super) fn of(state: StateId, finding: Finding, is_exact: bool) -> StateValue {
        match finding {
            Finding::Truth(holds) => StateValue { state, bounds: None, holds, exact: None },
            Finding::Number(bounds, exact) => StateValue {
                state,
                bounds: Some(bounds),
                holds: None,
                exact: exact.filter(|_| is_exact).map(|it| it.to_string()),
            },
        }
    }
}

impl Problem {
    /// A property on this model, and an answer that has all but its findings.
    pub(crate) fn pose(&self, query: &str) -> Result<(Formula, Answer), Error> {
        self.pose_asked(&self.find(query)?)
    }

    pub(super) fn pose_asked(&self, asked: &Asked) -> Result<(Formula, Answer), Error> {
        let formula = self.bind(asked)?;
        let answer = Answer {
            words: formula.words.clone(),
            is_truth: formula.is_truth,
            warnings: [self.warnings(), formula.warnings.clone(), self.caveats(&formula)].concat(),
            findings: self.table().map(|table| table.findings.clone()).unwrap_or_default(),
            guarantee: self.guarantee(&formula),
            constants: self.loaded.constants().iter().map(|it| (it.name.clone(), self.value_of(it))).collect(),
            uncertainty: self.uncertainty.as_ref().map(ToString::to_string),
            states: self.model().state_count(),
            seconds: Seconds { build: self.build_seconds, solve: 0.0 },
            ..Answer::blank(asked)
        };
        Ok((formula, answer))
    }

    /// Only numbers are evaluated. A truth value is told by its text, or else that text stands for it.
    fn value_of(&self, constant: &Constant) -> Value {
        let given = self.input.constants.iter().find(|(name, _)| *name == constant.name).map(|(_, text)| text);
        match (constant.value, given.or(constant.definition.as_ref())) {
            (Some(number), _) => json!(Real(number)),
            (None, Some(text)) => text.trim().parse().map_or_else(|_| json!(text), Value::Bool),
            (None, None) => Value::Null,
        }
    }
}
