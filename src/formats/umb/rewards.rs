//! What states, choices and branches earn.

use super::archive::{Files, mistake};
use super::columns::Reals;
use super::index::{Annotation, System};
use crate::expression::Number;
use crate::text::{Diagnostic, quoted};
use crate::uncertainty::Literal;

#[derive(Default)]
pub struct Structure {
    states: Option<Reals>,
    choices: Option<Reals>,
    branches: Option<Reals>,
}

impl Structure {
    pub fn take(
        files: &mut Files,
        id: &str,
        annotation: &Annotation,
        system: &System,
    ) -> Result<Structure, Diagnostic> {
        if annotation.probability_type.is_some() {
            return Err(mistake(format!("the rewards {} are random, which is not supported", quoted(id))));
        }
        let mut structure = Structure::default();
        for earner in &annotation.applies_to {
            let (slot, count) = match earner.as_str() {
                "states" => (&mut structure.states, system.states),
                "choices" => (&mut structure.choices, system.choices),
                "branches" => (&mut structure.branches, system.branches),
                _ => return Err(mistake(format!("the rewards {} cannot apply to {}", quoted(id), quoted(earner)))),
            };
            if slot.is_none() {
                let path = format!("annotations/rewards/{id}/{earner}/values.bin");
                *slot = Some(Reals::take(files, &path, count, &annotation.kind)?);
            }
        }
        Ok(structure)
    }

    pub fn of_state(&self, state: usize) -> Result<Literal, Diagnostic> {
        self.states.as_ref().map_or(Ok(Literal::default()), |rewards| rewards.exact(state))
    }

    /// With what its state earns.
    pub fn of_choice(&self, choice: usize, of_state: &Literal) -> Result<Literal, Diagnostic> {
        self.choices.as_ref().map_or(Ok(of_state.clone()), |rewards| Ok(sum(of_state, rewards.exact(choice)?)))
    }

    /// With what their choice earns. `None` if branches have no rewards.
    pub fn of_branches(&self, branches: &[usize], of_choice: &Literal) -> Result<Option<Vec<Literal>>, Diagnostic> {
        let all = |rewards: &Reals| branches.iter().map(|&branch| Ok(sum(of_choice, rewards.exact(branch)?))).collect();
        self.branches.as_ref().map(all).transpose()
    }
}

fn sum(first: &Literal, second: Literal) -> Literal {
    match (first.double, second.double) {
        (0.0, _) => second,
        (_, 0.0) => first.clone(),
        _ => (Number::from(first) + Number::from(&second)).into(),
    }
}
