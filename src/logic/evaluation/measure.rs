//! Bounding one measure in the states where it is needed, with a given effort.

use super::certainty::certainties;
use super::lowering::{Conditions, Setting};
use super::quantity::{BETWEEN, Quantity};
use super::value::Context;
use crate::certificate::Refusal;
use crate::expression::Comparison;
use crate::logic::property::formula::{Formula, Measure, Measured};
use crate::model::StateId;
use crate::proof;
use crate::query::Precision;
use crate::solver::{Meter, Options, SolveError, Solver, Status};
use crate::uncertainty::Bracket;

#[derive(Clone, Copy)]
pub(super) struct Effort {
    pub options: Options,
    /// Whether the solver's answer is only the start for exact values.
    pub is_exact: bool,
    /// Whether a threshold is compared with the average of the states, so that none is done once it is on one side.
    pub is_averaged: bool,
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

/// What the runs for a measure have found.
#[derive(Default)]
pub(super) struct Findings {
    /// For each needed state, unless nothing was learnt of it.
    pub values: Vec<Option<Quantity>>,
    /// Whether the values only tell 0 and 1 from all between.
    pub are_qualitative: bool,
    /// Why they are not better, where it is not for want of effort.
    pub obstacle: Option<String>,
}

/// Bounds a measure in the `needed` states, which are sorted.
pub(super) async fn bound(
    formula: &Formula,
    measure: &Measure,
    mut context: Context<'_>,
    needed: &[StateId],
    effort: Effort,
    meter: &mut Meter,
) -> Result<Findings, SolveError> {
    let (conditions, test) = (&Conditions::of(measure, &mut context)?, Test::of(measure, &mut context)?);
    let mut losses = match measure.measured {
        Measured::Until(Some(rewards), _) | Measured::Before(rewards, _) => {
            formula.model.states_with_losses(rewards).collect()
        }
        _ => Vec::new(),
    };
    losses.sort_unstable();
    // Without losses the value is monotone in each literal, so it lies between the two that the undecided ones give as
    // false and as true.
    let doubts: &[bool] = match (conditions.are_decided(), losses.is_empty()) {
        (true, _) => &[false],
        (false, true) => &[true, false],
        (false, false) => &[],
    };
    // A loss at one start must not change what a missed target is worth from the others.
    let (losing, others): (Vec<StateId>, Vec<_>) = needed.iter().partition(|it| losses.binary_search(it).is_ok());
    let findings = Findings { values: vec![None; needed.len()], ..Findings::default() };
    let mut runs = Runs { measure, test, effort, findings };
    for starts in [&others, &losing].into_iter().filter(|starts| !starts.is_empty()) {
        for &in_doubt in doubts {
            let found = runs.run(Setting { formula, conditions, in_doubt, starts, is_named: false }, meter).await?;
            for (start, value) in starts.iter().zip(found) {
                let known = &mut runs.findings.values[needed.partition_point(|state| state < start)];
                *known = Some(known.take().map_or_else(|| value.clone(), |other| other.or(&value)));
            }
        }
    }
    Ok(runs.findings)
}

struct Runs<'a> {
    measure: &'a Measure,
    test: Option<Test>,
    effort: Effort,
    findings: Findings,
}

impl Runs<'_> {
    /// The value in each of the setting's starts.
    async fn run(&mut self, setting: Setting<'_>, meter: &mut Meter) -> Result<Vec<Quantity>, SolveError> {
        let (measure, lowered) = (self.measure, setting.lower(self.measure)?);
        let (play, initial) = (&lowered.play, lowered.play.model.initial_states());
        let states = if lowered.origins.is_some() { initial } else { setting.starts };
        if self.test.as_ref().is_some_and(Test::is_qualitative)
            && let Some(known) = play.equivalent().and_then(|(model, query)| certainties(model, query))
        {
            self.findings.are_qualitative = true;
            return Ok(states
                .iter()
                .map(|&it| known[it].map_or(BETWEEN, |it| Bracket::exactly(it.into())).into())
                .collect());
        }
        // The names of a product's states appear only in a refusal.
        let named = || Setting { is_named: true, ..setting }.lower(measure).map(|lowered| lowered.play);
        let game = match self.effort.is_exact.then(|| play.game()).transpose() {
            Ok(game) => game,
            Err(refusal) => {
                self.note(named()?.game().err().unwrap_or(refusal));
                return Ok(vec![Quantity::UNKNOWN; states.len()]);
            }
        };
        let precision = Precision { all_states: game.is_some() || states != initial, ..self.effort.options.precision };
        let options = Options { precision, max_iterations: None, ..self.effort.options };
        let mut solver = play.solver(options).or_else(|_| named()?.solver(options))?;

        // Bounds only narrow, so a state that is known well enough stays so.
        let mut open = states.iter().peekable();
        let mut is_settled = |solver: &Solver| {
            let suffices = |bounds: Bracket| match self.test.as_ref().filter(|_| !self.effort.is_averaged) {
                Some(test) => test.is_decided_by(&bounds.into()),
                None => bounds.lower == bounds.upper || (game.is_none() && precision.is_met_by(bounds)),
            };
            while open.next_if(|&&state| suffices(solver.state_bounds(state))).is_some() {}
            open.peek().is_none()
        };
        meter.run(&mut solver, &mut is_settled, false).await;
        let is_settled = is_settled(&solver);
        if matches!(solver.status(), Status::Stalled(_)) {
            self.findings.obstacle = Some(solver.status().describe(solver.model()));
        }
        if let Some(game) = game.filter(|_| !is_settled && meter.halt().is_none()) {
            match meter.pace.unless_stopped(proof::find_exact(&game, &solver, &meter.pace)).await {
                Ok(Ok(proved)) => return Ok(states.iter().map(|&state| proved.of(state).0.clone().into()).collect()),
                Ok(Err(refusal)) => self.note(refusal),
                Err(_) => {}
            }
        }
        Ok(states.iter().map(|&state| solver.state_bounds(state).into()).collect())
    }

    fn note(&mut self, refusal: Refusal) {
        self.findings.obstacle.get_or_insert(format!(
            "Exact values need fractions and polytopes, and have a limit on their length: {refusal}."
        ));
    }
}
