//! Comparing, simulating and advising, each as one job.

use serde::{Serialize, Serializer};
use serde_json::{Map, Value, json};

use super::error::{Error, Job};
use super::json::Real;
use super::leaning::Leaning;
use super::problem::Problem;
use super::request::Request;
use crate::analysis::{
    Comparison, Difference, Explanation, Performance, PolicyKind, RankedAction, Ranking, Simulation, Study, Trial,
};
use crate::model::Model;
use crate::uncertainty::Bracket;
use crate::work::Pace;

/// What a study has found, and under which assumptions. It serialises to the command line's JSON.
#[non_exhaustive]
pub struct Report<T> {
    /// That.
    pub found: T,
    /// Has the model, the query in words, and the warnings.
    pub study: Study,
    /// For a table of observations: what the bounds say about the system that was observed.
    pub guarantee: Option<String>,
    keys: Value,
}

impl<T> Report<T> {
    /// The name of what all values and walks start from.
    pub fn initial(&self) -> String {
        let model = self.study.own_model();
        let first = || model.state_name(model.initial_states()[0]);
        model.initial_distribution().map_or_else(first, |_| "the initial distribution".into())
    }
}

impl<T> Serialize for Report<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut all = self.keys.clone();
        (all["initial"], all["warnings"]) = (self.initial().into(), json!(self.study.warnings));
        let model = self.study.own_model();
        if model.initial_distribution().is_some() {
            all["initial"] = model.starts().map(|(state, p)| (model.state_name(state), p)).collect();
        }
        self.guarantee.iter().for_each(|guarantee| all["guarantee"] = json!(guarantee));
        all.serialize(serializer)
    }
}

impl Problem {
    /// Puts the nominal policy beside the robust one, and beside a given one, in three environments.
    pub fn compare(&self, request: impl Into<Request>) -> Job<Report<Comparison>> {
        let (problem, request) = (self.clone(), request.into());
        Job::new(|pace| async move {
            let study = problem.study(&request)?;
            let found = pace.await_work(study.compare()).await?;
            let leaning = problem.single_leaning(&request, &pace).await?;
            problem.report(&request, leaning, comparison_keys(study.model(), &found), found, study)
        })
    }

    /// Lets a policy walk against an environment.
    pub fn simulate(&self, request: impl Into<Request>, trial: Trial) -> Job<Report<Simulation>> {
        let (problem, request) = (self.clone(), request.into());
        Job::new(|pace| async move {
            if trial.policy == Some(PolicyKind::Pinned) && problem.policy().is_none() {
                return Err(Error::Setting("the pinned policy can only walk if a policy is given".into()));
            }
            let study = problem.study(&request)?;
            let found = pace.await_work(study.simulate(trial)).await?;
            let leaning = problem.single_leaning(&request, &pace).await?;
            problem.report(&request, leaning, simulation_keys(&found, trial.seed), found, study)
        })
    }

    /// Explains what the uncertainty costs, and ranks so many actions by what more data would bring.
    pub fn advise(&self, request: impl Into<Request>, top: usize) -> Job<Report<(Explanation, Ranking)>> {
        let (problem, request) = (self.clone(), request.into());
        Job::new(|pace| async move {
            let study = problem.study_within_policy(&request)?;
            let (why, leaning) =
                (pace.await_work(study.explain()).await?, problem.single_leaning(&request, &pace).await?);
            let ranking = problem.with_first(pace.await_work(study.rank(top)).await?, leaning.as_ref(), top);
            problem.report(&request, leaning, advice_keys(study.model(), &why, &ranking), (why, ranking), study)
        })
    }

    /// The ranking of [`Self::advise`] alone.
    pub(crate) fn rank(&self, request: Request, top: usize) -> Job<Ranking> {
        let problem = self.clone();
        Job::new(|pace| async move {
            let ranking = pace.await_work(problem.study_within_policy(&request)?.rank(top)).await?;
            Ok(problem.with_first(ranking, problem.single_leaning(&request, &pace).await?.as_ref(), top))
        })
    }

    /// The warning that [`Self::solve`] adds where its answer leans on what was never observed.
    pub(crate) fn warn_of_unseen(&self, request: Request) -> Job<Option<String>> {
        let problem = self.clone();
        Job::new(|pace| async move {
            let leaning = problem.leaning(&problem.find(&request.query)?, &request, None, &pace).await?;
            Ok(leaning.map(|leaning| leaning.warning))
        })
    }

    async fn single_leaning(&self, request: &Request, pace: &Pace) -> Result<Option<Leaning>, Error> {
        self.leaning(&self.find(&request.query)?, request, None, pace).await
    }

    /// An action that the guarantee leans on needs data before any that would only improve it.
    fn with_first(&self, mut ranking: Ranking, leaning: Option<&Leaning>, top: usize) -> Ranking {
        let Some(&Leaning { choice, values: (guarantee, unseen), .. }) = leaning else { return ranking };
        let middle = |bounds: Bracket| bounds.lower.midpoint(bounds.upper);
        let gain =
            unseen.map(|it| (middle(guarantee) - middle(it)).abs()).filter(|it| !it.is_nan()).unwrap_or(f64::INFINITY);
        let observations = self.loaded.observations().map(|it| it.counts(choice).iter().sum::<f64>() as u64);
        let others = if ranking.actions.is_empty() { String::new() } else { format!(" {}", ranking.method) };
        ranking.method = format!(
            "The first action needs data most: the guarantee assumes that it has no worse outcome than was seen, and \
             loses its gain under `--support unseen`.{others}"
        );
        ranking.actions.retain(|action| action.choice != choice);
        ranking
            .actions
            .insert(0, RankedAction { choice, guarantee, gain, observations, is_played: true, is_leaned_on: true });
        ranking.actions.truncate(top);
        ranking
    }

    fn report<T>(
        &self,
        request: &Request,
        leaning: Option<Leaning>,
        keys: Value,
        found: T,
        mut study: Study,
    ) -> Result<Report<T>, Error> {
        study.warnings.extend(leaning.map(|leaning| leaning.warning));
        Ok(Report { found, study, guarantee: self.guarantee(&self.operator_formula(&request.query)?), keys })
    }
}

fn bounds(bracket: Bracket) -> Value {
    json!([Real(bracket.lower), Real(bracket.upper)])
}

fn comparison_keys(model: &Model, found: &Comparison) -> Value {
    let policy = |it: &Performance| {
        let values = json!({"worst": bounds(it.worst), "nominal": bounds(it.nominal), "best": bounds(it.best)});
        (it.policy.name().to_owned(), values)
    };
    let difference = |it: &Difference| {
        let mut actions = json!({"robust": model.action_name(it.robust), "nominal": model.action_name(it.nominal)});
        if it.is_drawn {
            actions["is_drawn"] = true.into();
        }
        if let Some(steps) = it.steps_left {
            actions["steps_left"] = steps.into();
        }
        (model.state_name(it.state), actions)
    };
    json!({
        "policies": found.policies.iter().map(policy).collect::<Map<_, _>>(),
        "differences": found.differences.iter().map(difference).collect::<Map<_, _>>(),
        "verdict": found.verdict,
    })
}

fn simulation_keys(found: &Simulation, seed: u64) -> Value {
    let bars = found.histogram.iter().map(|it| json!({"from": Real(it.from), "to": Real(it.to), "walks": it.walks}));
    json!({
        "agent": found.policy.name(),
        "environment": found.environment.name(),
        "seed": seed,
        "walks": found.average.walks,
        "value": found.value.map(bounds),
        "mean": Real(found.average.mean),
        "standard_error": found.average.standard_error.map(Real),
        "mean_steps": found.mean_steps,
        "cut_off": found.cut_off,
        "histogram": bars.collect::<Value>(),
    })
}

fn advice_keys(model: &Model, found: &Explanation, ranking: &Ranking) -> Value {
    let more = found.with_more_data.iter().map(|&(factor, value)| json!({"factor": factor, "worst": bounds(value)}));
    let ranked = ranking.actions.iter().map(|it| {
        json!({
            "state": model.state_name(model.state_of(it.choice)),
            "action": model.action_name(it.choice),
            "estimated_gain": Real(it.gain),
            "worst_if_known": bounds(it.guarantee),
            "observations": it.observations,
            "is_played": it.is_played,
            "is_leaned_on": it.is_leaned_on,
        })
    });
    json!({
        "worst": bounds(found.guarantee),
        "nominal": bounds(found.nominal),
        "reasons": found.reasons,
        "with_more_data": more.collect::<Value>(),
        "ranking": ranked.collect::<Value>(),
        "method": ranking.method,
    })
}
