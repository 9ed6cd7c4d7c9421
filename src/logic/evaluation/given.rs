//! Which operators of a formula a given policy binds, and what must be said of that.

use std::borrow::Cow;

use crate::logic::property::formula::{Formula, Part};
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
    pub(crate) fn warning_on(&self, policy: &Policy) -> Option<String> {
        let mut parts = self.parts.iter().zip(self.nested_parts());
        match (parts.any(|it| matches!(it, (Part::Measure(_), true))), policy.has_memory()) {
            (true, true) => Some("The policy has a memory, so it does not bind the agent in a nested operator.".into()),
            (true, false) => Some(
                "The policy binds the agent in the nested operators too. If `--policy-out` wrote it, the agent was free \
                 there, and the value may differ."
                    .into(),
            ),
            (false, true) => self.warning_on_gaps(policy),
            (false, false) => None,
        }
    }

    /// A policy with a memory is seldom written by hand, so if it leaves the agent a choice it was made for another model.
    fn warning_on_gaps(&self, policy: &Policy) -> Option<String> {
        let given = Formula { policy: Some(policy.clone()), ..self.clone() };
        let (run, policy) = given.sole_operator(self.model.initial_states()).ok()?;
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
            let inside = match part {
                Part::Measure(it) => it.measured.path().iter().flat_map(|it| &it.conditions).map(|it| &it.0).collect(),
                Part::Filter(filter) if is_nested[position] => vec![&filter.of, &filter.states],
                Part::Named(node) if is_nested[position] => vec![node],
                _ => Vec::new(),
            };
            inside.into_iter().flat_map(|node| node.parts()).for_each(|part| is_nested[part] = true);
        }
        is_nested
    }
}
