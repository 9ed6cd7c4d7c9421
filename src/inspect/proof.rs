//! Exact values and certificates, from text to verdict in one call.

use serde::{Deserialize, Serialize};

use super::Failure;
use super::solve::Task;
use crate::api::{Error, Job, Request};
use crate::proof;
use crate::work::Progress;

/// What is to be proved.
#[derive(Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(tag = "kind", rename_all = "kebab-case")]
pub enum ProofRequest {
    /// The bounds that the run ends with.
    Bounds,
    /// The exact value.
    Exact,
    /// Whatever a certificate from elsewhere says.
    Certificate {
        /// As `rmdp solve --certificate` writes it.
        text: String,
    },
}

/// What the checker has accepted.
#[derive(Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct Proof {
    /// With `upper`, encloses the value of every initial state.
    lower: f64,
    upper: f64,
    /// Such as `143/205`, `7` or `inf`, if the bounds meet.
    #[serde(skip_serializing_if = "Option::is_none")]
    exact: Option<String>,
    states: usize,
    /// Its text, unless that was given or has a number that is too long.
    #[serde(skip_serializing_if = "Option::is_none")]
    certificate: Option<String>,
    /// Sentences on how the model and the query were read.
    warnings: Vec<String>,
}

/// Builds the model, finds a certificate unless one is given, and checks it. `report` gets the stage and its share.
pub fn prove(task: Task, request: ProofRequest, report: &mut dyn FnMut(&str, f64)) -> Result<Proof, Failure> {
    let (input, asked, _) = task.split()?;
    let (query, problem) = (asked.query.clone(), input.open_for(&asked.query).run()?);
    let answer = match &request {
        ProofRequest::Exact => finish(problem.solve(Request { exact: true, ..asked }), report)?,
        ProofRequest::Certificate { text } => finish(problem.check(&query, text.parse()?), report)?,
        ProofRequest::Bounds => {
            let found = finish(problem.solve(Request { certificate: true, ..asked }), report)?;
            let certificate = found.certificate.ok_or_else(|| Failure::new(found.reason.unwrap_or_default()))?;
            finish(problem.check(&query, certificate), report)?
        }
    };
    let proved = answer.proved.ok_or_else(|| Failure::new(answer.reason.unwrap_or_default()))?;
    let is_new = !matches!(request, ProofRequest::Certificate { .. });
    let certificate = is_new.then(|| proof::text_of(proved.certificate()).ok()).flatten();
    let (bounds, exact, states, warnings) = (proved.bounds(), answer.exact, answer.states, answer.warnings);
    Ok(Proof { lower: bounds.lower, upper: bounds.upper, exact, states, certificate, warnings })
}

fn finish<T>(job: Job<T>, report: &mut dyn FnMut(&str, f64)) -> Result<T, Error> {
    job.run_with(|job| match job.progress() {
        Progress::Proving { stage, share } => report(stage, share),
        _ => report("solving", 0.0),
    })
}
