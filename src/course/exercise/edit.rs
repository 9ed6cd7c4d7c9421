//! Marking an edited model.

use super::goals::Goal;
use super::permissions::Permission;
use super::setting::Setting;
use super::solve::{Budget, Undecided};
use super::words::sentence;
use super::{Exercise, Outcome, Verdict, changes, permissions, setting};

#[derive(Clone, Debug)]
pub(super) struct Assignment {
    pub goals: Vec<Goal>,
    pub permissions: Vec<Permission>,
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
        if text.len() > Exercise::MAX_BYTES {
            return Ok(
                Outcome::Unreadable.because(format!("The model is longer than {} kB.", Exercise::MAX_BYTES / 1000))
            );
        }
        let edited = match setting::open(text, constants) {
            Ok(opened) => Setting { opened, ..setting.clone() },
            Err(mistakes) => {
                let mistake = &mistakes[0];
                let line = (mistake.span != (0..0)).then(|| format!(" in line {}", mistake.position(text).line));
                let message = format!("The model has a mistake{}: {}.", line.unwrap_or_default(), mistake.message);
                return Ok(Outcome::Unreadable.because(message));
            }
        };
        if let Err(mistake) = self.goals.iter().try_for_each(|goal| goal.within(&edited).problem().map(drop)) {
            return Ok(Outcome::Wrong.because(format!("The question no longer fits the model: {}.", mistake.message)));
        }
        if let Err(breach) = changes::check(&self.permissions, &self.goals, setting, &edited) {
            return Ok(Outcome::Wrong.because(format!(
                "{} {}",
                sentence(&breach),
                permissions::rule(&self.permissions)
            )));
        }
        self.judge(&edited, setting, budget)
    }

    fn judge(&self, setting: &Setting, original: &Setting, budget: &mut Budget) -> Result<Verdict, Undecided> {
        let mut findings = Vec::new();
        for goal in &self.goals {
            match goal.judge(setting, &self.goals, original, budget)? {
                (true, finding) if findings.contains(&finding) => {}
                (true, finding) => findings.push(finding),
                (false, finding) => return Ok(Outcome::Wrong.because(finding)),
            }
        }
        Ok(Outcome::Right.because(findings.join(" ")))
    }

    pub fn review(&self, setting: &Setting, budget: &mut Budget) -> Result<String, Undecided> {
        let Verdict { outcome, message } = self.judge(setting, setting, budget)?;
        if outcome == Outcome::Right {
            return Err(Undecided(format!("The model meets the goals before any edit. {message}")));
        }
        Ok(format!("{message} Try the exercise yourself, to be sure that it can be done."))
    }
}
