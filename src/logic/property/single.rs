//! A single query: a property that one run of the solver answers, on the model as it is.

use super::names::{binder, read_state};
use super::resolve::{Aims, discount, steps};
use super::written::{Body, Head, Letter, Limit, Measure, Modality, Part, Window, Written, part_index, part_of};
use super::{ObjectiveKind, QueryForm};
use crate::expression::{Binder, Checked, Expression, Number, Scope, Syntax, Type};
use crate::model::{Model, StateId};
use crate::query::{Objective, Query, StateSet};
use crate::text::Diagnostic;

/// A query that has been read, but not yet tied to a model.
#[derive(Clone, Debug)]
pub struct Property {
    pub(super) form: QueryForm,
    pub(super) head: Head,
    pub(super) target: Option<Expression>,
    pub(super) through: Option<Expression>,
    steps: Option<Limit>,
    discount: Option<Expression>,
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
            mistake.suggest("thresholds, filters, nested operators and queries that need a memory can only be solved")
        })
    }

    /// The value that `measure` is about as a single query, if it is one.
    pub(super) fn as_query(&self, measure: &Measure) -> Option<Property> {
        let Measure { head, body, .. } = measure;
        let (mut target, mut through, mut steps, mut discount) = Default::default();
        let objective = match body {
            Body::Total => ObjectiveKind::TotalReward,
            Body::Average => ObjectiveKind::LongRunAverage,
            Body::Horizon(limit) => {
                steps = Some(limit);
                ObjectiveKind::FiniteHorizon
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
        let mut names = [through, target].into_iter().flatten().flat_map(Expression::names);
        let position = head.rewards.as_ref().and_then(|it| it.position.as_ref());
        if names.any(|(name, _)| part_index(name).is_some())
            || position.is_some_and(|it| !matches!(it.shape, Syntax::Name(_)))
        {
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
        };
        let (target, through, steps, discount) = (target.cloned(), through.cloned(), steps.cloned(), discount.cloned());
        Some(Property { form, head: head.clone(), target, through, steps, discount })
    }
}

impl Property {
    /// The parts of the query as written.
    pub fn form(&self) -> &QueryForm {
        &self.form
    }

    pub(crate) fn warning(&self, model: &Model) -> Option<String> {
        self.head.warning(model)
    }

    /// Finds the states and rewards that the query speaks of. `model` must already have its uncertainty. Also
    /// returns the discount as written.
    pub(crate) fn resolve(&self, model: &Model, scope: &Scope) -> Checked<(Query, Option<Number>)> {
        let names =
            [&self.through, &self.target].into_iter().flatten().flat_map(Expression::names).map(|(name, _)| name);
        let mut binder = binder(model, scope, names);
        let through = self.through.as_ref().map(|it| states(it, model, &mut binder)).transpose()?;
        let target = self.target.as_ref().map(|it| states(it, model, &mut binder)).transpose()?;
        let steps = self.steps.as_ref().map(|it| steps(it, &mut binder)).transpose()?;
        let discount = self.discount.as_ref().map(|it| discount(it, &mut binder)).transpose()?;
        let rewards = if self.form.objective.uses_rewards() { self.head.structure(model, &mut binder)? } else { 0 };
        let objective = match (self.form.objective, target, steps, discount.map(Number::to_f64)) {
            (ObjectiveKind::TotalReward, target, ..) => Objective::TotalReward { rewards, target },
            (ObjectiveKind::ShortestPath, Some(target), ..) => Objective::ShortestPath { rewards, target },
            (ObjectiveKind::LongRunAverage, ..) => Objective::LongRunAverage { rewards },
            (ObjectiveKind::Discounted, .., Some(discount)) => Objective::Discounted { rewards, discount },
            (ObjectiveKind::FiniteHorizon, _, Some(steps), _) => Objective::FiniteHorizon { rewards, steps },
            (ObjectiveKind::Reach, Some(target), ..) => Objective::Reach { through, target, steps },
            (ObjectiveKind::Safety, Some(safe), ..) => Objective::Safety { safe, steps },
            (ObjectiveKind::Next, Some(target), ..) => Objective::Next { target },
            _ => unreachable!("the grammar gives each objective its parts"),
        };
        let Aims { agent, environment } = self.head.aims(model)?;
        Ok((Query { objective, agent, environment }, discount))
    }
}

fn states(condition: &Expression, model: &Model, binder: &mut Binder) -> Checked<StateSet> {
    let (term, mut words) = (binder.compile(condition, Type::Bool)?, Vec::new());
    let mut holds = |state: StateId| {
        term.holds(read_state(model, state, &mut words)).map_err(|mut mistake| {
            mistake.message = format!("in state ({}): {}", model.state_name(state), mistake.message);
            condition.span.blame(mistake)
        })
    };
    // Collecting results would grow the list step by step.
    let mut all = vec![false; model.state_count()];
    for (state, entry) in model.states().zip(&mut all) {
        *entry = holds(state)?;
    }
    Ok(all)
}
