//! What a given policy earns in an environment, and how that environment answers it.

use super::agent::Agent;
use super::answers::Answers;
use super::induction::Induction;
use super::study::{Environment, Study, refusal};
use crate::solver::SolveError;
use crate::uncertainty::Bracket;
use crate::work::pause;

/// The most values that are kept for the answers to a step-bounded policy: 128 MB.
const MAX_KEPT_VALUES: usize = 1 << 24;

impl Study {
    pub(super) async fn evaluate(&self, agent: &Agent, environment: Environment) -> Result<Bracket, SolveError> {
        Ok(self.face(agent, environment, false).await?.0)
    }

    pub(super) async fn answer(
        &self,
        agent: &Agent,
        environment: Environment,
    ) -> Result<(Bracket, Answers), SolveError> {
        let (value, answers) = self.face(agent, environment, environment != Environment::Nominal).await?;
        Ok((value, answers.unwrap_or(Answers::Nominal)))
    }

    async fn face(
        &self,
        agent: &Agent,
        environment: Environment,
        needs_answers: bool,
    ) -> Result<(Bracket, Option<Answers>), SolveError> {
        let (model, objective, initial) = (self.model_of(environment)?, &self.query.objective, self.initial());
        if !objective.is_step_bounded() {
            let bound = model.following(|state| Some(agent.choice(state, None)), initial).map_err(refusal)?;
            let solver = self.solve(&bound, environment, needs_answers).await?;
            return Ok((solver.state_bounds(initial), needs_answers.then(|| Answers::Memoryless(solver.policy()))));
        }
        let (mut induction, mut kept) = (Induction::new(model, objective, self.aim_of(environment), agent), Vec::new());
        while !induction.is_done() {
            if needs_answers {
                kept.push(induction.values.iter().map(|value| value.lower).collect());
            }
            if kept.len() * model.state_count() > MAX_KEPT_VALUES {
                return Err(SolveError(format!(
                    "the {} environment's answers are too many to keep: states times steps exceed {MAX_KEPT_VALUES}; \
                     take fewer steps, or the nominal environment",
                    environment.name()
                )));
            }
            induction.advance();
            pause().await;
        }
        Ok((induction.values[initial], needs_answers.then_some(Answers::ByStepsLeft(self.aim_of(environment), kept))))
    }
}
