//! Bounding one measure in the states where it is needed, with a given effort.

use super::certainty::certainties;
use super::quantity::Quantity;
use super::task::{Conditions, Setting};
use super::value::{Context, States};
use crate::certificate::{Game, Refusal};
use crate::expression::Comparison;
use crate::logic::property::formula::{Measure, Measured};
use crate::model::{Model, StateId};
use crate::proof;
use crate::query::Precision;
use crate::solver::{Options, SolveError, Solver, Status};
use crate::uncertainty::Bracket;

/// Compares with 0 and 1 as a number between them does. It is no bound: such a number can be less than any double.
const BETWEEN: Bracket = Bracket { lower: 0.25, upper: 0.75 };

#[derive(Clone, Copy)]
pub(super) struct Effort {
    pub options: Options,
    /// Whether the solver's answer is only the start for exact values.
    pub is_exact: bool,
}

/// The comparison with a constant that a measure is needed for.
#[derive(Clone)]
pub(super) struct Test(Comparison, Quantity);

impl Test {
    pub fn of(measure: &Measure, context: &mut Context) -> Result<Option<Test>, SolveError> {
        let Some((comparison, constant)) = &measure.test else { return Ok(None) };
        Ok(Some(Test(*comparison, context.value(constant, context.model.initial_states()[0])?.number().clone())))
    }

    pub fn is_decided_by(&self, value: &Quantity) -> bool {
        value.compare(self.0, &self.1).is_some()
    }

    fn is_qualitative(&self) -> bool {
        [0.0, 1.0].into_iter().any(|it| self.1.bounds == Bracket::exactly(it))
    }
}

/// What a job has found.
#[derive(Default)]
pub(super) struct Findings {
    /// For each needed state. Empty if nothing was learnt.
    pub values: Vec<Quantity>,
    /// Whether the values only tell 0 and 1 from all between.
    pub are_qualitative: bool,
    /// Why they are not better, where it is not for want of effort.
    pub obstacle: Option<String>,
}

/// The value is monotone in each literal, so it lies between the two that the undecided ones give as false and as true.
pub(super) struct Job {
    model: Model,
    conditions: Conditions,
    needed: States,
    test: Option<Test>,
    effort: Effort,
    /// What undecided literals count as, in each run that is still to start.
    doubts: Vec<bool>,
    running: Option<Running>,
    pub findings: Findings,
}

struct Running {
    solver: Solver,
    game: Option<Game>,
    /// For each needed state, its number in the solver's model.
    states: Vec<StateId>,
    /// How many of them are known well enough. Bounds only narrow, so they stay so.
    settled: usize,
    precision: Precision,
}

impl Job {
    pub fn new(measure: &Measure, context: &mut Context, needed: States, effort: Effort) -> Result<Job, SolveError> {
        let (model, conditions) = (context.model.clone(), Conditions::of(measure, context)?);
        let is_monotone = match measure.measured {
            Measured::Until(Some(rewards), _) | Measured::Before(rewards, _) => {
                model.states_with_losses(rewards).next().is_none()
            }
            _ => true,
        };
        let doubts = match (conditions.are_decided(), is_monotone) {
            (true, _) => vec![false],
            (false, true) => vec![false, true],
            (false, false) => Vec::new(),
        };
        let test = Test::of(measure, context)?;
        Ok(Job { model, conditions, needed, test, effort, doubts, running: None, findings: Findings::default() })
    }

    pub fn is_done(&self) -> bool {
        self.doubts.is_empty() && self.running.is_none()
    }

    /// Starts a run, ends one, or takes a step of the solver if it `may_step`. Returns whether it took one.
    pub fn step(&mut self, measure: &Measure, may_step: bool) -> Result<bool, SolveError> {
        let Some(running) = &mut self.running else {
            return self.doubts.pop().map_or(Ok(()), |in_doubt| self.start(measure, in_doubt)).map(|()| false);
        };
        let is_settled = running.is_settled(self.test.as_ref());
        if may_step && !is_settled && running.solver.status() == Status::Running {
            running.solver.step();
            return Ok(true);
        }
        let Running { solver, game, states, .. } = self.running.take().expect("it was just seen");
        if matches!(solver.status(), Status::Stalled(_)) {
            self.findings.obstacle = Some(solver.status().describe(solver.model()));
        }
        let game = game.filter(|_| may_step && !is_settled);
        let proved =
            game.and_then(|game| proof::solve_exactly(&game, &solver, &mut |_| {}).map_err(|it| self.note(it)).ok());
        let value = |&state: &StateId| match &proved {
            Some(proved) => proved.of(state).0.clone().into(),
            None => solver.state_bounds(state).into(),
        };
        self.include(states.iter().map(value).collect());
        Ok(false)
    }

    fn note(&mut self, refusal: Refusal) {
        self.findings.obstacle.get_or_insert(format!(
            "Exact values need fractions and polytopes, and have a limit on their length: {refusal}."
        ));
    }

    fn start(&mut self, measure: &Measure, in_doubt: bool) -> Result<(), SolveError> {
        let (model, conditions, starts) = (&self.model, &self.conditions, &*self.needed);
        // The names of a product's states cost memory, and appear only in a refusal.
        let setting = Setting { model, conditions, in_doubt, starts, is_shown: false };
        let task = setting.task(measure)?;
        let states: Vec<_> = if task.origins.is_some() { task.model.initial_states() } else { starts }.to_vec();
        if self.test.as_ref().is_some_and(Test::is_qualitative)
            && let Some(known) = certainties(&task.model, &task.query)
        {
            let value = |&state: &StateId| known[state].map_or(BETWEEN, |it| Bracket::exactly(it.into())).into();
            self.findings.are_qualitative = true;
            self.include(states.iter().map(value).collect());
            return Ok(());
        }
        let discount = if let Measured::Plain(_, discount) = &measure.measured { discount.clone() } else { None };
        let game = match self.effort.is_exact.then(|| Game::with_discount(&task.model, &task.query, discount.clone())) {
            Some(Err(refusal)) => {
                let named = Setting { is_shown: true, ..setting }.task(measure)?;
                self.note(Game::with_discount(&named.model, &named.query, discount).err().unwrap_or(refusal));
                (self.doubts, self.findings.values) = Default::default();
                return Ok(());
            }
            game => game.and_then(Result::ok),
        };
        let all_states = game.is_some() || states != task.model.initial_states();
        let precision = Precision { all_states, ..self.effort.options.precision };
        let options = Options { precision, max_iterations: None, ..self.effort.options };
        let solver = Solver::new(&task.model, &task.query, options).or_else(|_| {
            let named = Setting { is_shown: true, ..setting }.task(measure)?;
            Solver::new(&named.model, &named.query, options)
        })?;
        self.running = Some(Running { solver, game, states, settled: 0, precision });
        Ok(())
    }

    fn include(&mut self, values: Vec<Quantity>) {
        let found = &mut self.findings.values;
        *found = if found.is_empty() { values } else { found.iter().zip(&values).map(|(a, b)| a.or(b)).collect() };
    }
}

impl Running {
    fn is_settled(&mut self, test: Option<&Test>) -> bool {
        while let Some(&state) = self.states.get(self.settled) {
            let bounds = self.solver.state_bounds(state);
            let suffices = match test {
                Some(test) => test.is_decided_by(&bounds.into()),
                None => bounds.lower == bounds.upper || (self.game.is_none() && self.precision.is_met_by(bounds)),
            };
            if !suffices {
                return false;
            }
            self.settled += 1;
        }
        true
    }
}
