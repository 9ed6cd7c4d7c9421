//! From a request to its answer.

use web_time::Instant;

use super::answer::{Answer, StateValue};
use super::asked::Asked;
use super::error::{Error, Job};
use super::problem::Problem;
use super::request::Request;
use crate::certificate::{Certificate, Game, Proved, Refusal};
use crate::logic::evaluation::{Finding, Lowered, Rounds};
use crate::logic::property::Formula;
use crate::policy::Play;
use crate::proof;
use crate::solver::{Meter, Solver, Status};
use crate::work::Pace;

impl Problem {
    /// Answers a request, or a query with the defaults. A job that is stopped gives the true bounds so far.
    pub fn solve(&self, request: impl Into<Request>) -> Job<Answer> {
        let (problem, request) = (self.clone(), request.into());
        Job::new(|pace| async move { problem.answer(&problem.find(&request.query)?, &request, &pace).await })
    }

    /// Verifies a certificate for a single query, in exact arithmetic. The answer has the bounds that it proves.
    pub fn check(&self, query: &str, certificate: Certificate) -> Job<Answer> {
        let (problem, query) = (self.clone(), query.to_owned());
        Job::new(|pace| async move {
            let (formula, mut answer) = problem.pose_asked(&problem.single(&query)?)?;
            let game = game_of(&formula.single_run()?.play)?;
            let proved = pace.unless_stopped(game.verify(certificate, &pace)).await.map_err(Error::Stopped)??;
            (answer.status, answer.lower, answer.upper) =
                (Status::Converged, proved.bounds().lower, proved.bounds().upper);
            Ok(Answer { exact: proved.exact().map(ToString::to_string), proved: Some(proved), ..answer })
        })
    }

    pub(super) async fn answer(&self, asked: &Asked, request: &Request, pace: &Pace) -> Result<Answer, Error> {
        let started = Instant::now();
        pace.limit(request.time_limit);
        let (formula, mut answer) = self.pose_asked(asked)?;
        answer.stopped_at_target = request.stop_at_target.then(|| self.stops_at_target());
        if answer.stopped_at_target == Some(false) {
            let need = "a PRISM or JANI model, with a state that decides the query";
            answer.warnings.push(format!("--stop-at-target left nothing out: it needs {need}."));
        }
        let run = match formula.form.is_some() || request.certificate {
            true => Some(self.run(&formula, request, &mut answer, pace).await?),
            false => evaluate(&formula, request, &mut answer, pace).await.map(|()| None)?,
        };
        answer.warnings.extend(self.leaning(asked, request, run, pace).await?.map(|leaning| leaning.warning));
        answer.forced = if request.policy { self.forced_states() } else { Vec::new() };
        answer.seconds.solve = started.elapsed().as_secs_f64();
        Ok(answer)
    }

    /// A single query is answered by its one run.
    async fn run(
        &self,
        formula: &Formula,
        request: &Request,
        answer: &mut Answer,
        pace: &Pace,
    ) -> Result<(Lowered, Solver), Error> {
        let run = formula.single_run()?;
        // A set that has no fractions should not cost the wait for its bounds.
        let game = (request.exact || request.certificate).then(|| game_of(&run.play)).transpose()?;
        let mut solver = run.play.solver(request.options())?;
        let status = Meter::new(pace, None).run(&mut solver, |_| false, true).await;
        answer.take_run(&formula.model, &solver, status, request.all_states);
        answer.take_moves(formula, &run, &solver, request);
        let Some(game) = game else { return Ok((run, solver)) };
        match pace.unless_stopped(self.prove(&game, &solver, request, pace)).await {
            Ok(found) => (answer.proved, answer.certificate) = found?,
            Err(stop) => answer.stop_short(stop, "the proof"),
        }
        if let Some(proved) = answer.proved.take() {
            let find = |state| Some(Finding::Number(solver.state_bounds(state), Some(proved.of(state).0.clone())));
            answer.take_states(&formula.model, request.all_states, true, find);
            (answer.exact, answer.proved) = (proved.exact().map(ToString::to_string), Some(proved));
        }
        Ok((run, solver))
    }

    async fn prove(
        &self,
        game: &Game,
        solver: &Solver,
        request: &Request,
        pace: &Pace,
    ) -> Result<(Option<Proved>, Option<Certificate>), Refusal> {
        if !request.exact {
            return Ok((None, Some(proof::find_certificate(game, solver, self.input.use_second_core, pace).await?)));
        }
        let proved = proof::find_exact(game, solver, pace).await?;
        let certificate = request.certificate.then(|| proved.certificate().clone());
        Ok((Some(proved), certificate))
    }
}

/// Any other property is evaluated around the runs of its operators. The outermost is run once more for its moves.
async fn evaluate(formula: &Formula, request: &Request, answer: &mut Answer, pace: &Pace) -> Result<(), Error> {
    let (rounds, has_moves) =
        (Rounds::new(formula, request.options(), request.exact)?, request.policy || request.q_values);
    let (found, run) =
        if has_moves { rounds.evaluate_with_run(pace).await? } else { (rounds.evaluate(pace).await?, None) };
    answer.take_verdict(&found);
    answer.take_states(&formula.model, request.all_states, request.exact, |state| found.finding(state));
    answer.exact = StateValue::of(Default::default(), found.finding.clone(), request.exact).exact;
    if !has_moves {
        return Ok(());
    }
    let Some(run) = run else {
        answer
            .warnings
            .push("There is no policy to show: the property has no operator, or nests an undecided one.".into());
        return Ok(());
    };
    let mut solver = run.play.solver(request.options())?;
    Meter::new(pace, None).run(&mut solver, |_| false, false).await;
    answer.take_moves(formula, &run, &solver, request);
    if let Some(stop) = pace.stop().filter(|_| solver.status() == Status::Running) {
        answer.stop_short(stop, "the policy");
    }
    Ok(())
}

fn game_of(play: &Play) -> Result<Game, Error> {
    let need = if play.equivalent().is_some() {
        "fractions and polytopes"
    } else {
        "a policy with no schedule, which draws against no shared budget"
    };
    play.game().map_err(|cause| Error::Refused(format!("exact values and certificates need {need}, but {cause}")))
}
