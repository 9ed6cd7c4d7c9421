//! Marking an edited model.

use super::goals::{Finding, Goal};
use super::permissions::Permission;
use super::search::{Searched, search};
use super::setting::Setting;
use super::solve::{Budget, Undecided};
use super::words::sentence;
use super::{Exercise, Key, Outcome, Verdict, changes, permissions, setting};
use crate::api::Problem;

#[derive(Clone, Debug)]
pub(super) struct Assignment {
    pub goals: Vec<Goal>,
    pub permissions: Vec<Permission>,
}

/// The student's model, or a sentence on why it cannot be read.
pub(super) fn open(text: &str, constants: &[(String, String)]) -> Result<Problem, String> {
    if text.len() > Exercise::MAX_BYTES {
        return Err(format!("The model is longer than {} kB.", Exercise::MAX_BYTES / 1000));
    }
    setting::open(text, constants).map_err(|mistakes| {
        let mistake = &mistakes[0];
        let line = (mistake.span != (0..0)).then(|| format!(" in line {}", mistake.position(text).line));
        format!("The model has a mistake{}: {}.", line.unwrap_or_default(), mistake.message)
    })
}

impl Assignment {
    pub fn rules(&self) -> Vec<String> {
        self.goals.iter().map(Goal::rule).chain([permissions::rule(&self.permissions)]).collect()
    }

    pub fn check(
        &self,
        setting: &Setting,
        text: &str,
        constants: &[(String, String)],
        budget: &mut Budget,
    ) -> Result<Verdict, Undecided> {
        match self.admit(setting, text, constants) {
            Ok(edited) => self.judge(&edited, setting, budget),
            Err(verdict) => Ok(verdict),
        }
    }

    /// The edited setting, if it comes of permitted changes alone.
    pub fn admit(&self, setting: &Setting, text: &str, constants: &[(String, String)]) -> Result<Setting, Verdict> {
        let opened = open(text, constants).map_err(|message| Outcome::Unreadable.because(message))?;
        let edited = Setting { opened, ..setting.clone() };
        if let Err(mistake) = self.goals.iter().try_for_each(|goal| goal.within(&edited).problem().map(drop)) {
            return Err(Outcome::Wrong.because(format!("The question no longer fits the model: {}.", mistake.message)));
        }
        let rule = permissions::rule(&self.permissions);
        changes::check(&self.permissions, &self.goals, setting, &edited)
            .map_err(|breach| Outcome::Wrong.because(format!("{} {rule}", sentence(&breach))))?;
        Ok(edited)
    }

    fn judge(&self, setting: &Setting, original: &Setting, budget: &mut Budget) -> Result<Verdict, Undecided> {
        let mut findings = Vec::new();
        for goal in &self.goals {
            match goal.judge(setting, &self.goals, original, budget)? {
                Finding { holds: false, sentence, .. } => return Ok(Outcome::Wrong.because(sentence)),
                Finding { sentence, .. } if findings.contains(&sentence) => {}
                Finding { sentence, .. } => findings.push(sentence),
            }
        }
        Ok(Outcome::Right.because(findings.join(" ")))
    }

    pub fn review(&self, setting: &Setting, budget: &mut Budget) -> Result<Key, Undecided> {
        let Verdict { outcome, message } = self.judge(setting, setting, budget)?;
        if outcome == Outcome::Right {
            return Err(Undecided(format!("The model meets the goals before any edit. {message}")));
        }
        match search(&self.goals, &self.permissions, setting, budget) {
            Searched::Found(answer) => Ok(Key::found(answer)),
            Searched::Hopeless(count) => Err(Undecided(format!(
                "The exercise has no solution within its limits: none of {count} values across the range meets the \
                 goals. Before any edit: {message}"
            ))),
            Searched::Open => {
                let answer = "The solver found no solution, but cannot try every edit. Solve it yourself to be sure.";
                Ok(Key { answer: answer.into(), is_found: false })
            }
        }
    }
}
