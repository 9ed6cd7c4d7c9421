//! The states that decide a query, so that nothing after them needs to be built.

use super::written::{Part, Written, part_of};
use super::{ObjectiveKind, PropertyFile};
use crate::expression::{Binder, Expression, Scope, Term, Type, unquoted};
use crate::query::Aim;

/// The conditions of a query, each with the truth value that decides it.
#[derive(Clone, Debug)]
pub(crate) struct Deciding {
    conditions: Vec<(Expression, bool)>,
    texts: Vec<(String, bool)>,
    /// Whether a negative reward anywhere in the model changes what a missed target is worth.
    pub minds_losses: bool,
}

impl Written {
    /// `None` unless the property is one operator on a target or on safe states, perhaps with a threshold.
    pub(crate) fn deciding(&self) -> Option<Deciding> {
        let Part::Measure(measure) = part_of(&self.parts, &self.root)? else { return None };
        let (head, query) = (&measure.head, self.as_query(measure)?);
        let needs_model =
            |bound: &Expression| bound.parts().next().is_some() || bound.names().any(|it| it.0.starts_with('"'));
        let objective = query.form.objective;
        if objective == ObjectiveKind::Next || head.threshold.as_ref().is_some_and(|(_, bound)| needs_model(bound)) {
            return None;
        }
        let target = (query.target?, objective != ObjectiveKind::Safety);
        let conditions: Vec<_> = [target].into_iter().chain(query.through.map(|it| (it, false))).collect();
        Some(Deciding {
            texts: conditions.iter().map(|(condition, decides)| (self.line(condition.span), *decides)).collect(),
            conditions,
            minds_losses: objective == ObjectiveKind::ShortestPath && head.agent.or(head.hardest()) != Some(Aim::Min),
        })
    }
}

impl Deciding {
    /// Whether every state that decides `other` decides this too, as far as their texts show.
    pub fn includes(&self, other: &Deciding) -> bool {
        other.texts.iter().all(|text| self.texts.contains(text))
    }

    /// Terms over the variables, each with the truth value that decides. `scope` has the model's definitions and
    /// variables. `None` if a condition has a mistake, or a name that only the built model knows.
    pub fn compile<'a>(
        &self,
        mut scope: Scope,
        labels: &[(String, Term)],
        files: impl Iterator<Item = &'a PropertyFile>,
        given: &[(String, String)],
    ) -> Option<Vec<(Term, bool)>> {
        for file in files {
            scope = file.scope_without_model(scope, given)?;
        }
        for (name, _) in self.conditions.iter().flat_map(|(condition, _)| condition.names()) {
            if let Some((_, term)) = labels.iter().find(|label| label.0 == unquoted(name)).filter(|_| !scope.has(name))
            {
                scope.bind(name, term.clone());
            }
        }
        let mut binder = Binder::new(scope);
        self.conditions.iter().map(|(it, decides)| Some((binder.compile(it, Type::Bool).ok()?, *decides))).collect()
    }
}
