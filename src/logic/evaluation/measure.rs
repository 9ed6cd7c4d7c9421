//! Bounding one measure in the states where it is needed, with a given effort.

use super::certainty::certainties;
use super::lowered::Lowered;
use super::lowering::{Conditions, Setting};
use super::parity::{Game, Wanted};
use super::quantity::{BETWEEN, Quantity};
use super::runs::{Effort, Runner, Test};
use super::value::Context;
use crate::logic::property::formula::{Formula, Measure, Measured};
use crate::model::StateId;
use crate::solver::{Meter, SolveError};
use crate::uncertainty::Bracket;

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
    let mut runs = Runs { measure, test, runner: Runner { effort, meter, obstacle: None }, findings };
    for starts in [&others, &losing].into_iter().filter(|starts| !starts.is_empty()) {
        for &in_doubt in doubts {
            let found = runs.run(Setting { formula, conditions, in_doubt, starts, is_named: false }).await?;
            for (start, value) in starts.iter().zip(found) {
                let known = &mut runs.findings.values[needed.partition_point(|state| state < start)];
                *known = Some(known.take().map_or_else(|| value.clone(), |other| other.or(&value)));
            }
        }
    }
    Ok(Findings { obstacle: runs.runner.obstacle, ..runs.findings })
}

struct Runs<'a> {
    measure: &'a Measure,
    test: Option<Test>,
    runner: Runner<'a>,
    findings: Findings,
}

impl Runs<'_> {
    /// The value in each of the setting's starts.
    async fn run(&mut self, setting: Setting<'_>) -> Result<Vec<Quantity>, SolveError> {
        let (measure, test, run) = (self.measure, self.test.as_ref(), setting.lower(self.measure)?);
        let is_on_model = run.origins.is_none();
        let states = if is_on_model { setting.starts } else { run.play.model.initial_states() };
        let known = test.filter(|test| test.is_qualitative()).and_then(|_| match Game::of(&run) {
            Some(game) => game.certainties(),
            None => run.play.equivalent().and_then(|(model, query)| certainties(model, query)),
        });
        if let Some(known) = known {
            self.findings.are_qualitative = true;
            let value = |&state: &StateId| known[state].map_or(BETWEEN, |it| Bracket::exactly(it.into())).into();
            return Ok(states.iter().map(value).collect());
        }
        let found = solve(&run, states, test, &mut self.runner).await;
        // The names of a product's states appear only in a refusal or an obstacle.
        if is_on_model || found.is_ok() && self.runner.obstacle.is_none() {
            return found;
        }
        let mut meter = Meter::new(&self.runner.meter.pace, Some(0));
        let mut again = Runner { effort: self.runner.effort, meter: &mut meter, obstacle: None };
        let named = Setting { is_named: true, ..setting }.lower(measure)?;
        solve(&named, states, test, &mut again).await?;
        self.runner.obstacle = again.obstacle.or(self.runner.obstacle.take());
        found
    }
}

async fn solve(
    run: &Lowered,
    states: &[StateId],
    test: Option<&Test>,
    runner: &mut Runner<'_>,
) -> Result<Vec<Quantity>, SolveError> {
    Ok(match Game::of(run) {
        None => runner.run(&run.play, states, test, runner.effort.options.precision).await?.0,
        Some(game) => game.solve(Wanted { states, test, has_picks: false }, runner).await?.values,
    })
}
