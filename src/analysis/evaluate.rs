//! What a given policy earns in an environment, and how that environment answers it.

use super::answers::Answers;
use super::study::{Environment, Study};
use crate::policy::Policy;
use crate::query::Precision;
use crate::solver::{Options, Side, SolveError, Status};
use crate::uncertainty::Bracket;
use crate::work::pause;

/// The most values that are kept for the answers to a step-bounded policy: 128 MB.
const MAX_KEPT_VALUES: usize = 1 << 24;

impl Study {
    pub(super) async fn evaluate(&self, agent: &Policy, environment: Environment) -> Result<Bracket, SolveError> {
        Ok(self.face(agent, environment, false).await?.0)
    }

    pub(super) async fn answer(
        &self,
        agent: &Policy,
        environment: Environment,
    ) -> Result<(Bracket, Answers), SolveError> {
        let (value, answers) = self.face(agent, environment, environment != Environment::Nominal).await?;
        Ok((value, answers.unwrap_or(Answers::Nominal)))
    }

    async fn face(
        &self,
        agent: &Policy,
        environment: Environment,
        needs_answers: bool,
    ) -> Result<(Bracket, Option<Answers>), SolveError> {
        let play = self.play(self.model_of(environment)?, environment, Some(agent))?;
        if let Some((_, worths)) = self.settle(&play).await? {
            return Ok((self.start_bounds(&worths), needs_answers.then_some(Answers::Memoryless(worths.answers))));
        }
        if !self.query.objective.is_step_bounded() {
            let solver = self.run(&play, needs_answers).await?;
            let found = needs_answers.then(|| solver.policy());
            let answers = found.map(|found| Answers::Memoryless(play.answers(|it| found.distribution(it))));
            return Ok((solver.start_bounds(), answers));
        }
        let (objective, states) = (&self.query.objective, self.model.state_count());
        let last = self.model.states().map(|state| objective.ends_at(state).unwrap_or(objective.at_the_end(state)));
        let (mut solver, mut kept) = (play.solver(every_step())?, vec![last.collect::<Vec<f64>>()]);
        while solver.step() == Status::Running {
            if needs_answers && solver.iterations() % play.stride() == 0 {
                kept.push(solver.successor_values(Side::Lower)[..states].to_vec());
            }
            if kept.len() * states > MAX_KEPT_VALUES {
                return Err(SolveError(format!(
                    "the {} environment's answers are too many to keep: states times steps exceed {MAX_KEPT_VALUES}; \
                     take fewer steps, or the nominal environment",
                    environment.name()
                )));
            }
            pause().await;
        }
        let answers = needs_answers.then_some(Answers::ByStepsLeft(self.aim_of(environment), kept, agent.clone()));
        Ok((solver.start_bounds(), answers))
    }
}

/// With these, a step-bounded run ends only when more steps would change nothing.
pub(super) fn every_step() -> Options {
    Options {
        precision: Precision { epsilon: f64::MIN_POSITIVE, relative: false, all_states: true },
        ..Options::default()
    }
}
