//! The common tasks that never end, which a form can hold: patrolling, settling down, and answering requests.

use super::written::{Body, Letter, Measure, Modality, Part, Temporal, Written, part_of};
use super::{ObjectiveKind, Property, QueryForm};
use crate::expression::{Expression, Operator, Syntax};

impl Written {
    /// The property as such a task, if it is one.
    pub(super) fn pattern(&self) -> Option<Property> {
        let Part::Measure(measure) = part_of(&self.parts, &self.root)? else { return None };
        self.as_pattern(measure).filter(|_| measure.head.threshold.is_none())
    }

    pub(super) fn as_pattern(&self, measure: &Measure) -> Option<Property> {
        let (Body::Path(path), Letter::Probability) = (&measure.body, measure.head.letter) else { return None };
        let conjuncts = match &path.shape {
            Syntax::Chain(first, rest) if rest[0].0 == Operator::And => {
                [&**first].into_iter().chain(rest.iter().map(|it| &it.1)).collect()
            }
            _ => vec![path],
        };
        let (mut kinds, mut targets, mut request, mut through) = (Vec::new(), Vec::new(), None, None);
        for conjunct in conjuncts {
            let always = self.operand(conjunct, Modality::Globally);
            let (kind, target) = match always.map(|it| (it, &it.shape)) {
                None => (
                    ObjectiveKind::Persistence,
                    self.operand(self.operand(conjunct, Modality::Finally)?, Modality::Globally)?,
                ),
                Some((condition, _)) if is_plain(condition) && through.is_none() => {
                    through = Some(condition);
                    continue;
                }
                Some((_, Syntax::Chain(cause, rest))) if matches!(rest[..], [(Operator::Implies, _)]) => {
                    request = Some(&**cause);
                    (ObjectiveKind::Response, self.operand(&rest[0].1, Modality::Finally)?)
                }
                Some((inner, _)) => (ObjectiveKind::Recurrence, self.operand(inner, Modality::Finally)?),
            };
            kinds.push(kind);
            targets.push(target);
        }
        let is_one_task = kinds.len() == 1 || kinds.iter().all(|&kind| kind == ObjectiveKind::Recurrence);
        if !is_one_task || !targets.iter().copied().chain(request).all(is_plain) {
            return None;
        }
        let text = |expression: &Expression| self.line(expression.span);
        let form = QueryForm {
            agent: measure.head.agent,
            environment: measure.head.environment,
            target: Some(targets.into_iter().map(text).collect::<Vec<_>>().join(", ")),
            through: through.map(text),
            request: request.map(text),
            ..QueryForm::new(*kinds.first()?)
        };
        Some(Property { form, target: None, through: through.cloned() })
    }

    /// The `a` of `F a` or `G a`, with no bound.
    fn operand(&self, expression: &Expression, wanted: Modality) -> Option<&Expression> {
        let Part::Temporal(Temporal { modality, right, windows, .. }) = part_of(&self.parts, expression)? else {
            return None;
        };
        (*modality == wanted && windows.is_empty()).then_some(right)
    }
}

fn is_plain(condition: &Expression) -> bool {
    condition.parts().next().is_none()
}
