//! Which operators of a formula a given policy binds, and what must be said of that.

use std::borrow::Cow;

use crate::logic::property::formula::{Formula, Measure, Part};
use crate::model::StateId;
use crate::policy::Policy;
use crate::text::quoted;

impl Formula {
    /// As the part at this position sees it. A memory is that of one path, and means nothing to an operator inside it.
    pub(super) fn for_part(&self, position: usize) -> Cow<'_, Formula> {
        match self.policy.as_ref().is_some_and(Policy::has_memory) && self.nested_parts()[position] {
            true => Cow::Owned(Formula { policy: None, ..self.clone() }),
            false => Cow::Borrowed(self),
        }
    }

    /// Where the policy may not be played as its user expects.
    pub(crate) fn warnings_on(&self, policy: &Policy) -> Vec<String> {
        let parts = || self.parts.iter().zip(self.nested_parts());
        let on_nesting = parts().any(|it| matches!(it, (Part::Measure(_), true))).then(|| match policy.has_memory() {
            true => {
                "The policy has a memory, so it does not bind the agent in a nested operator. Around one, the agent \
                 chooses wherever the policy has no action."
            }
            false => {
                "The policy binds the agent in the nested operators too. If `--policy-out` wrote it, the agent was free \
                 there, and the value may differ."
            }
        });
        let on_gaps = parts().find_map(|it| match it {
            (part @ Part::Measure(measure), false) if policy.has_memory() && part.operands().is_empty() => {
                self.warning_on_gaps(measure, policy)
            }
            _ => None,
        });
        on_nesting.map(String::from).into_iter().chain(on_gaps).collect()
    }

    /// A policy with a memory is seldom written by hand, so if it leaves the agent a choice it was made for another model.
    fn warning_on_gaps(&self, measure: &Measure, policy: &Policy) -> Option<String> {
        let given = Formula { policy: Some(policy.clone()), ..self.clone() };
        let is_filtered = self.range.is_some() || self.parts.iter().any(|it| matches!(it, Part::Filter(_)));
        let starts: Vec<StateId> =
            if is_filtered { self.model.states().collect() } else { self.model.initial_states().to_vec() };
        let (run, policy) = given.operator(measure, &starts).ok()?;
        let gaps = run.origins.and(policy)?.gaps();
        let first = quoted(&run.play.model.state_name(*gaps.first()?));
        let others = if gaps.len() > 1 { format!(" and {} more", gaps.len() - 1) } else { String::new() };
        Some(format!(
            "The policy has no action for {first}{others}, which a play can come to. There the agent chooses."
        ))
    }

    /// For each part, whether it stands in the path of an operator.
    fn nested_parts(&self) -> Vec<bool> {
        let mut is_nested = vec![false; self.parts.len()];
        for (position, part) in self.parts.iter().enumerate().rev() {
            if is_nested[position] || matches!(part, Part::Measure(_)) {
                part.operands().into_iter().for_each(|operand| is_nested[operand] = true);
            }
        }
        is_nested
    }
}
