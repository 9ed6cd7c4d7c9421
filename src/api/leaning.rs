//! Telling where an answer from observations leans on what was never observed.

use std::collections::VecDeque;

use super::asked::Asked;
use super::error::Error;
use super::problem::Problem;
use super::request::Request;
use crate::formats::{Observations, named_action};
use crate::logic::evaluation::{Finding, Lowered, Rounds};
use crate::logic::property::Formula;
use crate::model::{ChoiceId, Model, StateId};
use crate::policy::Policy;
use crate::query::{Aim, Precision};
use crate::solver::{Meter, Options, Solver};
use crate::sorting::CompactSort;
use crate::text::limits::grouped;
use crate::text::{quoted, rounding};
use crate::uncertainty::Bracket;
use crate::work::Pace;

/// The warning must not take for ever where the answer did not. Its bounds are true wherever they stop.
const MOST_SWEEPS: u64 = 2_000;

/// An action that is played, and whose set rules out a worse outcome only because none was seen.
#[derive(Clone, Debug)]
pub(crate) struct Leaning {
    /// Of the problem's model.
    pub choice: ChoiceId,
    /// The value with the successors as listed, and under `--support unseen` if it has one there.
    pub values: (Bracket, Option<Bracket>),
    pub warning: String,
}

/// A property's answer, and the finished run of its last outermost operator.
struct Solved {
    holds: Option<bool>,
    bounds: Bracket,
    run: Lowered,
    solver: Solver,
}

impl Problem {
    /// `None` unless the sets were learnt with a confidence, and allowing for unseen outcomes may change the answer.
    /// `known` is the run of a single query, if it has been made.
    pub(super) async fn leaning(
        &self,
        asked: &Asked,
        request: &Request,
        known: Option<(Lowered, Solver)>,
        pace: &Pace,
    ) -> Result<Option<Leaning>, Error> {
        let Some(observations) = self.loaded.observations().filter(|it| it.rules_out_the_unseen()) else {
            return Ok(None);
        };
        let formula = self.bind(asked)?;
        // A best case promises nothing.
        let guaranteed =
            formula.measures().next_back().filter(|it| it.worst_direction(&formula.model) == it.aims.environment);
        let Some(direction) = guaranteed.map(|measure| measure.aims.environment) else { return Ok(None) };
        let listed = match known {
            Some((run, solver)) => Some(Solved { holds: None, bounds: solver.bounds(), run, solver }),
            None => solve(&formula, request, pace).await?,
        };
        let Some(listed) = listed else { return Ok(None) };
        let wider = self.written.with_unseen().map_err(Error::Refused);
        let unseen = match wider.and_then(|it| Problem::new(self.input.clone(), it)?.bind(asked)) {
            Ok(formula) => solve(&formula, request, pace).await.ok().flatten(),
            Err(_) => None,
        };
        // A run that was stopped short may have proved nothing, and then the warning stands.
        let is_no_worse = |unseen: &Solved| match formula.is_truth {
            true => unseen.holds == listed.holds,
            false => {
                let (a, b) = (unseen.bounds, listed.bounds);
                let all = Bracket { lower: a.lower.min(b.lower), upper: a.upper.max(b.upper) };
                Precision { epsilon: 3.0 * request.epsilon, ..request.options().precision }.is_met_by(all)
            }
        };
        if unseen.as_ref().is_some_and(is_no_worse) {
            return Ok(None);
        }
        let worst = unseen.as_ref().and_then(Solved::worst);
        let Some(choice) = listed.most_leaning(self.model(), &observations, direction, worst) else { return Ok(None) };
        let warning = warning(self.model(), &observations, choice, direction, formula.is_truth, unseen.as_ref());
        Ok(Some(Leaning { choice, values: (listed.bounds, unseen.map(|it| it.bounds)), warning }))
    }
}

async fn solve(formula: &Formula, request: &Request, pace: &Pace) -> Result<Option<Solved>, Error> {
    let precision = Precision { all_states: false, ..request.options().precision };
    let options = Options { precision, max_iterations: Some(MOST_SWEEPS), ..Options::default() };
    let (finding, run) = match formula.sole_run()? {
        Some(run) => (None, Some(run)),
        None => {
            let (found, run) = Rounds::new(formula, options, false)?.evaluate_with_run(pace).await?;
            (Some(found.finding), run)
        }
    };
    let Some(run) = run else { return Ok(None) };
    let mut solver = run.play.solver(options)?;
    Meter::new(pace, None).run(&mut solver, |_| false, false).await;
    let (holds, bounds) = match finding {
        Some(Finding::Number(bounds, _)) => (None, bounds),
        Some(Finding::Truth(holds)) => (holds, solver.bounds()),
        None => (None, solver.bounds()),
    };
    Ok(Some(Solved { holds, bounds, run, solver }))
}

impl Solved {
    fn origin(&self, state: StateId) -> StateId {
        self.run.origins.as_ref().map_or(state, |origins| origins[state])
    }

    /// What a step to the unseen state is worth. It is the model's last.
    fn worst(&self) -> Option<Bracket> {
        let model = &self.run.play.model;
        let unseen = model.states().max_by_key(|&state| self.origin(state).0)?;
        let (choice, later) = (model.choices(unseen).next()?, self.solver.state_bounds(unseen));
        Some(Bracket { lower: self.worth(choice, 0, later.lower), upper: self.worth(choice, 0, later.upper) })
    }

    fn worth(&self, choice: ChoiceId, position: usize, later: f64) -> f64 {
        let (model, objective) = (&self.run.play.model, &self.run.play.query.objective);
        let reward = objective.reward_structure().map_or(0.0, |structure| model.reward(structure, choice, position));
        reward + objective.discount(model).unwrap_or(1.0) * later
    }

    /// Of the observed actions that the policy can come to play, and that list no outcome as bad as the `worst`, the one
    /// where another outcome would cost most: by the chance to get there, the loss, and how seldom it was tried.
    fn most_leaning(
        &self,
        original: &Model,
        observations: &Observations,
        direction: Aim,
        worst: Option<Bracket>,
    ) -> Option<ChoiceId> {
        let (play, policy) = (&self.run.play, self.run.play.policy(&self.solver));
        let worst = worst.map_or(-direction.worst(), |it| direction.opposite().best(it.lower, it.upper));
        let mut most: Option<(ChoiceId, f64)> = None;
        for (state, choice, chance) in played(&policy, |state| play.query.objective.ends_at(state).is_some()) {
            let position = play.model.choices(state).take_while(|&other| other != choice).count();
            let Some(own) = original.choices(self.origin(state)).nth(position) else { continue };
            // A product stays where its memory is final, whatever the model does there.
            let is_idle = self.run.origins.is_some() && play.model.successors(choice) == [state];
            let worths = play.model.successors(choice).iter().enumerate().map(|(position, &next)| {
                let later = self.solver.state_bounds(next);
                self.worth(choice, position, direction.opposite().best(later.lower, later.upper))
            });
            let listed = worths.fold(direction.worst(), |all, one| direction.best(all, one));
            let loss = (worst - listed).abs().min(1e100);
            if !is_idle
                && observations.is_observed(own)
                && direction.prefers(worst, listed)
                && loss > 1e-9 * listed.abs()
            {
                let score = chance * loss / (1.0 + observations.counts(own).iter().sum::<f64>());
                most = most.filter(|&(_, best)| best >= score).or(Some((own, score)));
            }
        }
        most.map(|(choice, _)| choice)
    }
}

/// The choices that a policy can come to make, each with a rough chance that it does: that of the shortest ways there.
fn played(policy: &Policy, is_end: impl Fn(StateId) -> bool) -> Vec<(StateId, ChoiceId, f64)> {
    let (model, mut all) = (policy.model(), Vec::new());
    let (mut chances, mut pending) = (vec![None; model.state_count()], VecDeque::new());
    for (state, probability) in model.starts() {
        chances[state] = Some(probability);
        pending.push_back(state);
    }
    while let Some(state) = pending.pop_front() {
        let rules = policy.rules_of(state).iter().filter(|_| !is_end(state));
        let mut choices: Vec<ChoiceId> =
            rules.flat_map(|rule| rule.action.choices()).map(|(choice, _)| choice).collect();
        choices.compact_sort_by_key(|choice| choice.0);
        choices.dedup();
        let chance = chances[state].unwrap_or(0.0);
        for choice in choices {
            all.push((state, choice, chance));
            for (&next, probability) in model.successors(choice).iter().zip(model.set(choice).middle()) {
                pending.extend(chances[next].is_none().then_some(next));
                *chances[next].get_or_insert(0.0) += chance * probability;
            }
        }
    }
    all
}

fn warning(
    model: &Model,
    observations: &Observations,
    choice: ChoiceId,
    direction: Aim,
    is_truth: bool,
    unseen: Option<&Solved>,
) -> String {
    let (state, seen) = (model.state_of(choice), observations.counts(choice).iter().sum::<f64>() as usize);
    let subject = match model.is_chain() {
        true => format!("state {}", quoted(&model.state_name(state))),
        false => named_action(model, choice),
    };
    let assumption = format!(
        "This answer assumes that {subject} has no worse outcome than the table lists, after {} observation{}.",
        grouped(seen),
        if seen == 1 { "" } else { "s" }
    );
    let Some(unseen) = unseen else {
        return format!("{assumption} `--support unseen` allows for one, but has no answer to this query.");
    };
    let Bracket { lower, upper } = unseen.bounds;
    let (proved, side) = if direction == Aim::Min { (lower, "least") } else { (upper, "most") };
    let rounded = if direction == Aim::Min { rounding::down(proved, 4) } else { rounding::up(proved, 4) };
    let result = match unseen.holds {
        Some(holds) => format!("the property is {holds}"),
        None if is_truth => "the property is undecided".into(),
        None if proved.is_infinite() => "no finite value is guaranteed".into(),
        None if upper - lower > 1e-4 * proved.abs().max(1.0) => format!("the value is at {side} {rounded}"),
        None => format!("the value is {rounded}"),
    };
    let (play, has_choice) = (&unseen.run.play, model.choices(state).len() > 1 && proved.is_finite());
    let there = play.model.states().find(|&other| has_choice && unseen.origin(other) == state);
    let action = there.map(|there| {
        let choice = play.policy(&unseen.solver).found(there, play.query.objective.step_bound()).likeliest();
        format!("the action there is {} and ", quoted(&play.model.action_name(choice)))
    });
    format!("{assumption} With `--support unseen`, which allows for one, {}{result}.", action.unwrap_or_default())
}
