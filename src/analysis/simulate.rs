//! Many seeded walks, and what they earn.

use fastrand::Rng;

use super::answers::Answers;
use super::histogram::{Bar, bars};
use super::payoff::all_rewards;
use super::study::{Environment, PolicyKind, Study, Task, task};
use super::walk::{Step, Walk, Walker};
use crate::query::Objective;
use crate::solver::SolveError;
use crate::text::limits::grouped;
use crate::text::rounding;
use crate::uncertainty::Bracket;
use crate::work::pause;

const DEFAULT_MAX_STEPS: u64 = 10_000;
/// A discounted walk is cut off when the discount has shrunk to this.
const NEGLIGIBLE_WEIGHT: f64 = 1e-6;
/// Each kept average is of this many times as many walks as the one before.
const AVERAGE_SPACING: f64 = 1.03;
const STEPS_PER_PAUSE: u64 = 20_000;

/// What to simulate.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Trial {
    /// Default: the pinned policy if there are pins, or else the one that is optimal for the query.
    pub policy: Option<PolicyKind>,
    /// Default: that of the query, or the nominal one for the random policy.
    pub environment: Option<Environment>,
    /// How many walks. Default: 1,000.
    pub walks: usize,
    /// The same seed gives the same walks on every machine. Default: 1.
    pub seed: u64,
    /// Where a walk is cut off. Default: after 10,000 steps, or where the discount has shrunk to a millionth. For a task
    /// that has a memory and never ends, a walk goes on to this step even if its payoff is settled.
    pub max_steps: Option<u64>,
}

impl Trial {
    /// The most walks, and the most steps of each, that a trial may ask for.
    pub const LIMIT: usize = 10_000_000;
}

impl Default for Trial {
    fn default() -> Trial {
        Trial { policy: None, environment: None, walks: 1000, seed: 1, max_steps: None }
    }
}

/// The mean payoff of the first walks.
#[derive(Clone, Copy, Debug, PartialEq, serde::Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct Average {
    /// How many.
    pub walks: usize,
    /// An estimate, with no guarantee.
    pub mean: f64,
    /// The sample's standard deviation over √walks. `None` for one walk, or an infinite mean.
    pub standard_error: Option<f64>,
}

/// The outcome of a [`Trial`].
#[derive(Debug)]
#[non_exhaustive]
pub struct Simulation {
    /// The policy that was played.
    pub policy: PolicyKind,
    /// The environment that it met.
    pub environment: Environment,
    /// Encloses that policy's value in that environment. `None` for the random policy.
    pub value: Option<Bracket>,
    /// Of all walks.
    pub average: Average,
    /// Of more and more walks, ending with all.
    pub settling: Vec<Average>,
    /// The payoffs, in rising order.
    pub histogram: Vec<Bar>,
    /// The mean length of a walk.
    pub mean_steps: f64,
    /// How many walks were [cut off](Walk::is_cut_off).
    pub cut_off: usize,
    /// How walks end, and what those that were cut off count as.
    pub ending: String,
    pub(super) walker: Walker,
    seed: u64,
    least_steps: u64,
}

impl Simulation {
    /// Whether the payoffs are made of rewards, and are no probabilities.
    pub(crate) fn counts_rewards(&self) -> bool {
        self.walker.study.query.objective.reward_structure().is_some()
    }

    /// Repeats the walk with this number, counted from 0, and shows each step to `visit`.
    pub fn replay(&self, walk: usize, visit: impl FnMut(Step)) -> Walk {
        self.walker.walk(stream(self.seed, walk), self.least_steps, visit)
    }

    /// Like [`Self::replay`], but a task that never ends is kept up for at least so many steps.
    pub(crate) fn watch(&self, walk: usize, steps: u64, visit: impl FnMut(Step)) -> Walk {
        self.walker.walk(stream(self.seed, walk), steps, visit)
    }
}

/// Each walk has random numbers of its own, so that any one can be repeated alone.
fn stream(seed: u64, walk: usize) -> Rng {
    Rng::with_seed(Rng::with_seed(seed).u64(..).wrapping_add(walk as u64)).fork()
}

impl Study {
    /// Lets a policy meet an environment, many times.
    pub fn simulate(&self, trial: Trial) -> Task<Simulation> {
        task(self.clone().simulation(trial))
    }

    async fn simulation(self, trial: Trial) -> Result<Simulation, SolveError> {
        let max_steps = trial.max_steps.unwrap_or_else(|| default_max_steps(&self.query.objective));
        for (amount, noun) in [(trial.walks as u64, "walks"), (max_steps, "steps of a walk")] {
            if !(1..=Trial::LIMIT as u64).contains(&amount) {
                return Err(SolveError(format!("the {noun} must number 1 to {}, not {amount}", grouped(Trial::LIMIT))));
            }
        }
        let (policy, environment) = self.players(trial)?;
        let agent = self.find(policy).await?;
        let (value, answers) = match &agent {
            Some(agent) => self.answer(agent, environment).await.map(|(value, answers)| (Some(value), answers))?,
            // Solving refuses a query that does not fit the model, or has no value on it.
            None => self.value(&self.nominal()?.model, environment).await.map(|_| (None, Answers::Nominal))?,
        };
        let (walker, least_steps) = (Walker::new(self, agent, answers, max_steps)?, trial.max_steps.unwrap_or(0));

        let (mut payoffs, mut steps, mut cut_off, mut work) = (Vec::with_capacity(trial.walks), 0, 0, 0);
        for number in 0..trial.walks {
            let walk = walker.walk(stream(trial.seed, number), least_steps, |_| {});
            payoffs.push(walk.payoff);
            (steps, cut_off, work) =
                (steps + walk.steps, cut_off + usize::from(walk.is_cut_off), work + walk.steps + 1);
            if work >= STEPS_PER_PAUSE {
                work = 0;
                pause().await;
            }
        }
        let settling = averages(&payoffs);
        Ok(Simulation {
            policy,
            environment,
            value,
            average: settling[settling.len() - 1],
            settling,
            histogram: bars(payoffs),
            mean_steps: steps as f64 / trial.walks as f64,
            cut_off,
            ending: ending(&walker, cut_off, trial.walks),
            walker,
            seed: trial.seed,
            least_steps,
        })
    }

    fn players(&self, trial: Trial) -> Result<(PolicyKind, Environment), SolveError> {
        let optimal = match self.asked_environment() {
            _ if self.has_pins() => PolicyKind::Pinned,
            Environment::Best => PolicyKind::Optimistic,
            _ => PolicyKind::Robust,
        };
        match (trial.policy.unwrap_or(optimal), trial.environment) {
            (PolicyKind::Random, None | Some(Environment::Nominal)) => Ok((PolicyKind::Random, Environment::Nominal)),
            (PolicyKind::Random, _) => {
                Err(SolveError("the random policy walks only in the nominal environment".into()))
            }
            (policy, environment) => Ok((policy, environment.unwrap_or(self.asked_environment()))),
        }
    }
}

fn default_max_steps(objective: &Objective) -> u64 {
    let needed = match *objective {
        Objective::Discounted { discount, .. } => (NEGLIGIBLE_WEIGHT.ln() / discount.ln()).ceil() as u64,
        _ => objective.step_bound().unwrap_or(DEFAULT_MAX_STEPS),
    };
    needed.clamp(1, 10 * DEFAULT_MAX_STEPS)
}

/// The spread is by Welford's recurrence, which loses no digits to a large mean.
fn averages(payoffs: &[f64]) -> Vec<Average> {
    let (mut kept, mut sum, mut centre, mut squares) = (Vec::<Average>::new(), 0.0, 0.0, 0.0);
    for (walks, &payoff) in (1..).zip(payoffs) {
        let (count, distance) = (walks as f64, payoff - centre);
        centre += distance / count;
        squares += distance * (payoff - centre);
        // The plain sum is exact for counts, and copes with infinity.
        sum += payoff;
        let mean = sum / count;
        if walks == payoffs.len() || kept.last().is_none_or(|last| count >= last.walks as f64 * AVERAGE_SPACING) {
            let error = (walks > 1 && mean.is_finite()).then(|| (squares.max(0.0) / (count - 1.0) / count).sqrt());
            kept.push(Average { walks, mean, standard_error: error });
        }
    }
    kept
}

fn ending(walker: &Walker, cut_off: usize, walks: usize) -> String {
    let (objective, limit) = (&walker.study.query.objective, grouped(walker.max_steps as usize));
    if cut_off == 0 && walker.study.priorities().is_some() {
        return "Every walk came to a state from which the formula holds with probability 1, or fails so.".into();
    }
    if cut_off == 0 {
        return "Every walk went on until its payoff could no longer change: none was cut off.".into();
    }
    let counted_as = match *objective {
        Objective::Reach { .. } => "counts as a miss, so the mean may be too low".into(),
        Objective::Safety { .. } => "counts as safe, so the mean may be too high".into(),
        Objective::LongRunAverage { .. } => "counts with its average so far, in which its start still weighs".into(),
        Objective::Discounted { rewards, discount } => {
            let largest = all_rewards(&walker.study.model, Some(rewards)).fold(0.0, |most, it| it.abs().max(most));
            let rest = discount.powf(walker.max_steps as f64) * largest / (1.0 - discount);
            format!("misses at most {} of its discounted sum", rounding::up(rest, 2))
        }
        _ => "counts with what it has earned so far, so the mean leaves out the rest".into(),
    };
    let which = match (cut_off, walks) {
        (_, 1) => "The walk was".into(),
        (1, _) => format!("1 of the {} walks was", grouped(walks)),
        _ => format!("{} of the {} walks were", grouped(cut_off), grouped(walks)),
    };
    format!("{which} cut off at step {limit}. Such a walk {counted_as}.")
}
