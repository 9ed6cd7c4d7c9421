//! The parts of a single query, which one run of the solver answers on the model as it is.

use super::written::{Body, Letter, Measure, Modality, Part, Window, Written, part_of};
use super::{ObjectiveKind, QueryForm};
use crate::expression::{Expression, Syntax};
use crate::text::Diagnostic;

/// A single query as it is written.
#[derive(Clone, Debug)]
pub struct Property {
    pub(super) form: QueryForm,
    pub(super) target: Option<Expression>,
    pub(super) through: Option<Expression>,
}

impl Written {
    /// The property as a single query, if it is one.
    pub(crate) fn single(&self) -> Result<Property, Diagnostic> {
        let single = match part_of(&self.parts, &self.root) {
            Some(Part::Measure(measure)) if measure.head.threshold.is_none() => self.as_query(measure),
            _ => None,
        };
        single.ok_or_else(|| {
            let mistake = self.root.span.error("only a single query, such as `Pmax=? [F \"goal\"]`, can be used here");
            mistake.suggest("it can have no threshold, filter or nested operator, and no formula that needs a memory")
        })
    }

    /// Refuses all but one operator that asks for its value, which may need a memory.
    pub(crate) fn check_sole_operator(&self) -> Result<(), Diagnostic> {
        let is_value =
            matches!(part_of(&self.parts, &self.root), Some(Part::Measure(it)) if it.head.threshold.is_none());
        if is_value && self.parts.iter().filter(|part| !matches!(part, Part::Temporal(_))).count() == 1 {
            return Ok(());
        }
        let mistake = self.root.span.error("only a single query, such as `Pmax=? [G F \"goal\"]`, can be used here");
        Err(mistake.suggest("thresholds, filters and nested operators can only be solved"))
    }

    /// The value that `measure` is about as a single query, if it is one.
    pub(super) fn as_query(&self, measure: &Measure) -> Option<Property> {
        let Measure { head, body, .. } = measure;
        let (mut target, mut through, mut steps, mut discount) = Default::default();
        let objective = match body {
            Body::Total => ObjectiveKind::TotalReward,
            Body::Average => ObjectiveKind::LongRunAverage,
            Body::Horizon(limit, factor) => {
                (steps, discount) = (Some(limit), factor.as_ref());
                if factor.is_some() { ObjectiveKind::DiscountedHorizon } else { ObjectiveKind::FiniteHorizon }
            }
            Body::Discounted(factor) => {
                discount = Some(factor);
                ObjectiveKind::Discounted
            }
            Body::Before(condition) => {
                target = Some(condition);
                ObjectiveKind::TotalReward
            }
            Body::Instant(_) | Body::Share(_) => return None,
            Body::Path(path) => {
                let Part::Temporal(temporal) = part_of(&self.parts, path)? else { return None };
                (through, target) = (temporal.left.as_ref(), Some(&temporal.right));
                steps = match &temporal.windows[..] {
                    [] => None,
                    [Window { rewards: None, least: None, most, .. }] => most.as_ref(),
                    _ => return None,
                };
                match (head.letter, temporal.modality) {
                    (Letter::Probability, Modality::Finally | Modality::Until) => ObjectiveKind::Reach,
                    (Letter::Probability, Modality::Globally) => ObjectiveKind::Safety,
                    (Letter::Probability, Modality::Next) => ObjectiveKind::Next,
                    (Letter::Reward, Modality::Finally) if steps.is_none() => ObjectiveKind::ShortestPath,
                    _ => return None,
                }
            }
        };
        let mut nested = [through, target].into_iter().flatten().flat_map(Expression::parts);
        let position = head.rewards.as_ref().and_then(|it| it.position.as_ref());
        if nested.next().is_some() || position.is_some_and(|it| !matches!(it.shape, Syntax::Name(_))) {
            return None;
        }
        let text = |expression: Option<&Expression>| expression.map(|it| self.text(it.span).to_owned());
        let form = QueryForm {
            objective,
            agent: head.agent,
            environment: head.environment,
            rewards: head.rewards.as_ref().map(|it| it.choice.clone()),
            target: text(target),
            through: text(through),
            steps: steps.map(|it| format!("{}{}", self.text(it.value.span), if it.is_strict { "-1" } else { "" })),
            discount: text(discount),
            request: None,
        };
        Some(Property { form, target: target.cloned(), through: through.cloned() })
    }
}

impl Property {
    /// The parts of the query as written.
    pub fn form(&self) -> &QueryForm {
        &self.form
    }
}
