//! Marking a predicted value or a chosen action.

use super::solve::{Budget, Situation, Undecided, is_below, middle};
use super::words::{either, show};
use super::{Outcome, Verdict, words};
use crate::query::Aim;
use crate::text::quoted;
use crate::uncertainty::Bracket;

pub(super) fn is_within(answer: f64, tolerance: f64, value: Bracket) -> bool {
    let allowed = Bracket { lower: answer - tolerance, upper: answer + tolerance };
    !is_below(allowed, value) && !is_below(value, allowed)
}

fn wants(aim: Aim) -> &'static str {
    match aim {
        Aim::Min => "minimises",
        Aim::Max => "maximises",
    }
}

/// The problems that students solve by mistake, each with what to say about it.
fn mix_ups(problem: &Situation) -> Vec<(Situation, String)> {
    let (agent, environment) = (problem.query.agent, problem.query.environment);
    let other_environment = format!("if the environment wanted the opposite. Here it {}.", wants(environment));
    let nominal = "in the middle of the sets. But the environment may pick any distribution in them.".to_owned();
    let mut mix_ups: Vec<_> = problem.nominal().into_iter().map(|problem| (problem, nominal.clone())).collect();
    mix_ups.push((problem.with_aims(agent, environment.opposite()), other_environment));
    mix_ups
}

pub(super) fn check_number(
    problem: &Situation,
    tolerance: f64,
    answer: &str,
    budget: &mut Budget,
) -> Result<Verdict, Undecided> {
    let answer = match words::number(answer) {
        Ok(answer) => answer,
        Err(message) => return Ok(Outcome::Unreadable.because(words::sentence(&message))),
    };
    let value = budget.value(problem)?;
    if is_within(answer, tolerance, value) {
        return Ok(Outcome::Right.because(state_value(problem, value)));
    }
    // The verdict stands, so a hint that cannot be worked out is merely left out.
    let mut fits = |problem: &Situation| budget.value(problem).is_ok_and(|value| is_within(answer, tolerance, value));
    if let Some((_, reason)) = mix_ups(problem).into_iter().find(|(problem, _)| fits(problem)) {
        return Ok(Outcome::Wrong.because(format!("That would be the value {reason}")));
    }
    let mut choices = problem.model.choices(problem.state);
    if let Some(choice) = choices.find(|&choice| problem.committed_to(choice).is_ok_and(|problem| fits(&problem))) {
        let action = quoted(&problem.model.action_name(choice));
        return Ok(Outcome::Wrong.because(format!("That is what {action} is worth, but the agent can do better.")));
    }
    let (agent, environment) = (problem.query.agent, problem.query.environment);
    if fits(&problem.with_aims(agent.opposite(), environment)) {
        let message = format!("That would be the value if the agent wanted the opposite. Here it {}.", wants(agent));
        return Ok(Outcome::Wrong.because(message));
    }
    let side = if answer < value.lower { "low" } else { "high" };
    let is_close = is_within(answer, 3.0 * tolerance, value);
    let advice = if is_close { ", but close: keep more digits" } else { "" };
    Ok(Outcome::Wrong.because(format!("That is too {side}{advice}.")))
}

fn state_value(problem: &Situation, value: Bracket) -> String {
    format!("The value of {} is {}.", quoted(&problem.state_name()), show(middle(value)))
}

pub(super) fn review_number(problem: &Situation, budget: &mut Budget) -> Result<String, Undecided> {
    Ok(state_value(problem, budget.value(problem)?))
}

/// The position of the chosen action.
pub(super) fn read_action(problem: &Situation, answer: &str) -> Result<usize, String> {
    let names = problem.action_names();
    let position = names.iter().position(|name| name == answer || name == answer.trim());
    position.ok_or_else(|| format!("Choose {}.", either(&names)))
}

pub(super) fn check_action(problem: &Situation, answer: &str, budget: &mut Budget) -> Result<Verdict, Undecided> {
    let names = problem.action_names();
    let position = match read_action(problem, answer) {
        Ok(position) => position,
        Err(message) => return Ok(Outcome::Unreadable.because(message)),
    };
    let name = &names[position];
    let values = budget.action_values(problem)?;
    if problem.best_of(&values).contains(name) {
        return Ok(Outcome::Right.because(ranking(problem, &values)));
    }
    let is_best =
        |(problem, _): &(Situation, String)| budget.best_actions(problem).is_ok_and(|best| best == [name.clone()]);
    Ok(Outcome::Wrong.because(match mix_ups(problem).into_iter().find(is_best) {
        Some((_, reason)) => format!("{} would be best {reason}", quoted(name)),
        None => format!(
            "Playing {} is worth {}, and the agent can do better.",
            quoted(name),
            show(middle(values[position]))
        ),
    }))
}

fn ranking(problem: &Situation, values: &[Bracket]) -> String {
    let worth = |(name, &value): (String, &Bracket)| format!("{} is worth {}", quoted(&name), show(middle(value)));
    let worths: Vec<_> = problem.action_names().into_iter().zip(values).map(worth).collect();
    format!("{}.", worths.join("; "))
}

pub(super) fn review_action(problem: &Situation, budget: &mut Budget) -> Result<String, Undecided> {
    let values = budget.action_values(problem)?;
    let best = problem.best_of(&values);
    if best.len() == values.len() {
        return Err(Undecided("All the actions are equally good, so no answer is wrong.".into()));
    }
    Ok(format!("The answer is {}: {}", either(&best), ranking(problem, &values)))
}
