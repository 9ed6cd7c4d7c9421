//! The conditions that an edited model must meet.

use super::fields::Piece;
use super::permissions::{Permission, allows_new_actions};
use super::predict::is_within;
use super::setting::{Setting, find_choice};
use super::solve::{Budget, Undecided, is_below, middle};
use super::words::{Words, either, show};
use crate::text::{Diagnostic, quoted};
use crate::uncertainty::Bracket;

#[derive(Clone, Debug)]
enum Condition {
    AtLeast(f64),
    AtMost(f64),
    Near { target: f64, tolerance: f64 },
    Finite,
    Best(Piece),
}

/// Such as `value of start >= 0.9`, or `best action is wait for Rminmin=? [F "goal"]`.
#[derive(Clone, Debug)]
pub(super) struct Goal {
    condition: Condition,
    state: Piece,
    /// Where the exercise's own query is not meant.
    query: Option<Piece>,
}

/// How a goal stands in one model.
pub(super) struct Finding {
    /// Whether it may hold.
    pub holds: bool,
    /// What was found instead, or as well.
    pub sentence: String,
    /// Alike for two models that miss the goal on the same side.
    pub standing: String,
}

impl Goal {
    /// An action that must become the best has to be in the model already, unless the student may add it.
    pub fn read(
        piece: &Piece,
        setting: &Setting,
        tolerance: f64,
        permissions: &[Permission],
    ) -> Result<Goal, Diagnostic> {
        let goal = Words::read(piece, |words| {
            let is_value = words.skip("value");
            if !(is_value || (words.skip("best") && words.skip("action"))) {
                return Err(words.expected("`value` or `best action`"));
            }
            let state = if words.skip("of") { words.name("a state")? } else { setting.state.clone() };
            let condition = if is_value {
                read_comparison(words, tolerance)?
            } else {
                words.expect("is")?;
                Condition::Best(words.name("an action")?)
            };
            Ok(Goal { condition, state, query: words.skip("for").then(|| words.remainder()) })
        })?;
        let problem = goal.within(setting).problem()?;
        if let Condition::Best(action) = &goal.condition
            && !allows_new_actions(permissions, &goal.state.text)
        {
            find_choice(&problem.model, problem.state, action)?;
        }
        Ok(goal)
    }

    /// The setting with this goal's state and query.
    pub fn within(&self, setting: &Setting) -> Setting {
        let query = self.query.as_ref().unwrap_or(&setting.query).clone();
        Setting { query, state: self.state.clone(), ..setting.clone() }
    }

    fn subject(&self) -> String {
        let what = if matches!(self.condition, Condition::Best(_)) { "best action" } else { "value" };
        let query = self.query.as_ref().map(|query| format!(" for `{}`", query.text));
        format!("The {what} of {}{}", quoted(&self.state.text), query.unwrap_or_default())
    }

    fn wanted(&self) -> String {
        match &self.condition {
            Condition::AtLeast(least) => format!("at least {}", show(*least)),
            Condition::AtMost(most) => format!("at most {}", show(*most)),
            Condition::Near { target, tolerance } if target.is_infinite() || *tolerance == 0.0 => show(*target),
            Condition::Near { target, tolerance } => format!("within {} of {}", show(*tolerance), show(*target)),
            Condition::Finite => "finite".into(),
            Condition::Best(action) => quoted(&action.text),
        }
    }

    pub fn rule(&self) -> String {
        format!("{} must be {}.", self.subject(), self.wanted())
    }

    /// The action that this goal wants to be the best, if it asks about the same state and query as `other`.
    fn best_action_beside(&self, other: &Goal) -> Option<&String> {
        let subject = |goal: &Goal| (goal.state.text.clone(), goal.query.as_ref().map(|query| query.text.clone()));
        match &self.condition {
            Condition::Best(action) if subject(self) == subject(other) => Some(&action.text),
            _ => None,
        }
    }

    /// The actions that may tie with the one that must be the best: those that `goals` want to be the best as well,
    /// and those that lose just as it does in the `original`, since no edit may be able to part them.
    fn allies(
        &self,
        action: &str,
        goals: &[Goal],
        original: &Setting,
        budget: &mut Budget,
    ) -> Result<Vec<String>, Undecided> {
        let mut allies: Vec<String> = goals.iter().filter_map(|goal| goal.best_action_beside(self)).cloned().collect();
        let problem = self.within(original).problem()?;
        let values = budget.action_values(&problem)?;
        let names = problem.action_names();
        let Some(own) = names.iter().position(|name| name == action) else { return Ok(allies) };
        if !problem.best_of(&values).contains(&names[own]) {
            let ties = |value: Bracket| !is_below(value, values[own]) && !is_below(values[own], value);
            allies.extend(names.into_iter().zip(&values).filter(|&(_, &value)| ties(value)).map(|(name, _)| name));
        }
        Ok(allies)
    }

    /// The goal is one of `goals`, set on `original`.
    pub fn judge(
        &self,
        setting: &Setting,
        goals: &[Goal],
        original: &Setting,
        budget: &mut Budget,
    ) -> Result<Finding, Undecided> {
        let problem = self.within(setting).problem()?;
        let mut compare = |target: f64, holds: &dyn Fn(Bracket) -> bool| {
            let side = |value| if middle(value) < target { "below" } else { "above" }.to_owned();
            budget.value(&problem).map(|value| (holds(value), show(middle(value)), side(value)))
        };
        let (holds, found, standing) = match &self.condition {
            &Condition::AtLeast(least) => compare(least, &|value| !is_below(value, Bracket::exactly(least)))?,
            &Condition::AtMost(most) => compare(most, &|value| !is_below(Bracket::exactly(most), value))?,
            &Condition::Near { target, tolerance } => compare(target, &|value| is_within(target, tolerance, value))?,
            Condition::Finite => compare(f64::INFINITY, &|value| value.upper.is_finite())?,
            Condition::Best(action) => {
                let best = budget.best_actions(&problem)?;
                let holds = best.contains(&action.text);
                if holds && best.len() > 1 {
                    let allies = self.allies(&action.text, goals, original, budget)?;
                    if let Some(rival) = best.iter().find(|name| !allies.contains(name)) {
                        let (subject, action, rival) = (self.subject(), quoted(&action.text), quoted(rival));
                        let sentence = format!("{subject} must be {action} alone, but it only ties with {rival}.");
                        return Ok(Finding { holds: false, sentence, standing: either(&best) });
                    }
                }
                (holds, either(&best), either(&best))
            }
        };
        let shortfall = if holds { String::new() } else { format!(", but must be {}", self.wanted()) };
        let standing = if holds { String::new() } else { standing };
        Ok(Finding { holds, sentence: format!("{} is {found}{shortfall}.", self.subject()), standing })
    }
}

fn read_comparison(words: &mut Words, tolerance: f64) -> Result<Condition, Diagnostic> {
    if words.skip(">=") {
        Ok(Condition::AtLeast(words.number()?))
    } else if words.skip("<=") {
        Ok(Condition::AtMost(words.number()?))
    } else if !(words.skip("=") || words.skip("is")) {
        Err(words.expected("`>=`, `<=`, `=` or `is finite`"))
    } else if words.skip("finite") {
        Ok(Condition::Finite)
    } else {
        Ok(Condition::Near { target: words.number()?, tolerance })
    }
}
