//! One run of the solver for a formula, with a given effort.

use super::quantity::Quantity;
use super::value::Context;
use crate::certificate::Refusal;
use crate::expression::Comparison;
use crate::logic::property::formula::Measure;
use crate::model::StateId;
use crate::policy::Play;
use crate::proof;
use crate::query::Precision;
use crate::solver::{Algorithm, Meter, Options, SolveError, Solver, Status};
use crate::uncertainty::Bracket;

/// The relative precisions that are tried before exact values. They only affect time, and which curved models stay
/// undecided: the second is near what doubles can show.
const REFINEMENTS: [f64; 2] = [1e-9, 1e-13];

#[derive(Clone, Copy)]
pub(super) struct Effort {
    pub options: Options,
    /// Whether the solver's answer is only the start for exact values.
    pub is_exact: bool,
    /// Whether a threshold is compared with the average of the states, so that none is done once it is on one side.
    pub is_averaged: bool,
}

impl Effort {
    /// Each is tried only if those before it leave the answer open.
    pub fn rising(options: Options, wants_exact: bool) -> Vec<Effort> {
        let Options { algorithm, precision, .. } = options;
        // A rule that guesses when to stop has nothing to add to a proof.
        let algorithm = if algorithm == Algorithm::BestEffort { Algorithm::Auto } else { algorithm };
        let finer = REFINEMENTS.into_iter().filter(|_| !wants_exact).map(|epsilon| Options {
            precision: Precision { epsilon: epsilon.min(precision.epsilon), relative: true, all_states: false },
            ..Options::default()
        });
        let rounded = [Options { algorithm, record_events: false, ..options }].into_iter().chain(finer);
        let exact = Effort { options: Options::default(), is_exact: true, is_averaged: false };
        rounded.map(|options| Effort { options, is_exact: false, is_averaged: false }).chain([exact]).collect()
    }

    fn suffices(self, precision: Precision, value: &Quantity, test: Option<&Test>) -> bool {
        match test.filter(|_| !self.is_averaged) {
            Some(test) => test.is_decided_by(value),
            None => value.is_exact() || (!self.is_exact && precision.is_met_by(value.bounds)),
        }
    }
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

    pub fn is_qualitative(&self) -> bool {
        [0.0, 1.0].into_iter().any(|it| self.1.bounds == Bracket::exactly(it))
    }
}

pub(super) struct Runner<'a> {
    pub effort: Effort,
    pub meter: &'a mut Meter,
    /// Why values are not better, where it is not for want of effort.
    pub obstacle: Option<String>,
}

impl Runner<'_> {
    pub fn can_go_on(&self) -> bool {
        self.meter.halt().is_none()
    }

    /// Whether this effort need not find the value any better.
    pub fn suffices(&self, value: &Quantity, test: Option<&Test>) -> bool {
        self.effort.suffices(self.effort.options.precision, value, test)
    }

    /// The value in each of the `states`, and the solver that has found them. There is none if exact values are wanted
    /// and cannot be had.
    pub async fn run(
        &mut self,
        play: &Play,
        states: &[StateId],
        test: Option<&Test>,
        precision: Precision,
    ) -> Result<(Vec<Quantity>, Option<Solver>), SolveError> {
        let game = match self.effort.is_exact.then(|| play.game()).transpose() {
            Ok(game) => game,
            Err(refusal) => {
                self.note_refusal(refusal);
                return Ok((vec![Quantity::UNKNOWN; states.len()], None));
            }
        };
        let precision = Precision { all_states: game.is_some() || states != play.model.initial_states(), ..precision };
        let mut solver = play.solver(Options { precision, max_iterations: None, ..self.effort.options })?;

        // Bounds only narrow, so a state that is known well enough stays so.
        let (mut open, effort) = (states.iter().peekable(), self.effort);
        let mut is_settled = |solver: &Solver| {
            let suffices = |&&state: &&StateId| effort.suffices(precision, &solver.state_bounds(state).into(), test);
            while open.next_if(suffices).is_some() {}
            open.peek().is_none()
        };
        self.meter.run(&mut solver, &mut is_settled, false).await;
        let is_settled = is_settled(&solver);
        if matches!(solver.status(), Status::Stalled(_)) {
            self.obstacle = Some(solver.status().describe(solver.model()));
        }
        let mut values: Vec<Quantity> = states.iter().map(|&state| solver.state_bounds(state).into()).collect();
        if let Some(game) = game.filter(|_| !is_settled && self.can_go_on()) {
            match self.meter.pace.unless_stopped(proof::find_exact(&game, &solver, &self.meter.pace)).await {
                Ok(Ok(proved)) => values = states.iter().map(|&state| proved.of(state).0.clone().into()).collect(),
                Ok(Err(refusal)) => self.note_refusal(refusal),
                Err(_) => {}
            }
        }
        Ok((values, Some(solver)))
    }

    pub fn note(&mut self, obstacle: String) {
        self.obstacle.get_or_insert(obstacle);
    }

    pub fn note_refusal(&mut self, refusal: Refusal) {
        self.note(format!("Exact values need fractions and polytopes, and have a limit on their length: {refusal}."));
    }
}
