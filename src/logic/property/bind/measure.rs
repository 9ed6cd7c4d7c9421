//! Binding `P`, `R`, `S` and `T` to a model.

use super::Text;
use crate::expression::{Checked, Comparison, Expression, Operator, Term, Type};
use crate::logic::property::formula::{Aims, Measure, Measured, Node, Part, Path};
use crate::logic::property::resolve::{discount, horizon_discount, steps};
use crate::logic::property::written::{self, Body, Head, Letter, Quantifier};
use crate::query::{Aim, Objective};
use crate::text::quoted;

impl Text<'_, '_> {
    pub(super) fn check_measure(&mut self, measure: &written::Measure) -> Checked<Type> {
        let written::Measure { head, body, .. } = measure;
        if let Some(condition) = body.condition() {
            self.binder.compile(condition, Type::Bool).map_err(|mistake| {
                let is_reward_word = condition.names().next().is_some_and(|(name, span)| {
                    let is_blamed = span.start == condition.span.start && span.range() == mistake.span;
                    is_blamed && !self.binder.knows(name) && ["C", "S", "I", "Fc", "Cdiscount", "LRA"].contains(&name)
                });
                let remedy = "a probability is asked of `F a`, `a U b`, `G a` or `X a`; `C` and `S` go with `R=?`";
                if is_reward_word { mistake.suggest(remedy).into() } else { mistake }
            })?;
        }
        let Some((_, bound)) = &head.threshold else { return Ok(Type::Double) };
        head.check_threshold(bound, &mut self.binder)?;
        Ok(Type::Bool)
    }

    pub(super) fn measure(&mut self, written: &written::Measure) -> Checked<Node> {
        let (head, model) = (&written.head, self.whole.model);
        let (measured, aims) = (self.measured(written)?, head.aims(model)?);
        head.warning(model).into_iter().for_each(|warning| self.whole.warn(warning));
        let words = head.sentence(&self.quantity(written)?, aims, model);
        let value = self.whole.add(Part::Measure(Measure { measured, aims, test: None, words }));
        let Some((comparison, bound)) = &head.threshold else { return Ok(value) };
        let range =
            head.range(aims, model).map(|range| format!("{} must hold {range}", quoted(&self.written.line(head.span))));
        self.whole.ranges.extend(range.filter(|range| !self.whole.ranges.contains(range)));
        let threshold = self.node(bound)?;
        self.note_test(&value, *comparison, (&threshold, bound))?;
        Ok(Node::Chain(value.into(), vec![(Operator::Compare(*comparison), threshold)]))
    }

    /// If the players choose the path together, some path satisfies a formula just if its probability can be above 0,
    /// and all do just if it cannot be below 1.
    pub(super) fn quantifier(&mut self, quantifier: &Quantifier) -> Checked<Node> {
        let (aim, comparison) =
            if quantifier.is_universal { (Aim::Min, Comparison::AtLeast) } else { (Aim::Max, Comparison::Greater) };
        let threshold = Node::Plain(Term::integer(quantifier.is_universal.into()));
        let measure = Measure {
            measured: Measured::Possibility(self.path_over_time(&quantifier.path)?),
            aims: Aims { agent: aim, environment: aim },
            test: Some((comparison, threshold.clone())),
            words: self.quantifier_in_words(quantifier),
        };
        Ok(Node::Chain(self.whole.add(Part::Measure(measure)).into(), vec![(Operator::Compare(comparison), threshold)]))
    }

    pub(super) fn quantifier_in_words(&self, Quantifier { is_universal, path }: &Quantifier) -> String {
        let how_many = if *is_universal { "every" } else { "some" };
        format!("Whether {how_many} possible path satisfies `{}`", self.written.line(path.span))
    }

    fn structure(&mut self, head: &Head) -> Checked<Option<usize>> {
        (head.letter == Letter::Reward).then(|| head.structure(self.whole.model, &mut self.binder)).transpose()
    }

    fn measured(&mut self, measure: &written::Measure) -> Checked<Measured> {
        let structure = self.structure(&measure.head)?;
        let rewards = structure.unwrap_or_default();
        if structure.is_some() && !self.whole.model.earns(rewards) {
            let which =
                if self.whole.model.rewards().len() > 1 { "These rewards are" } else { "The model's rewards are" };
            self.whole
                .warn(format!("{which} all 0 or missing, so nothing is earned. Add some, or ask for a probability."));
        }
        Ok(match &measure.body {
            Body::Total => Measured::Plain(Objective::TotalReward { rewards, target: None }, None),
            Body::Average => Measured::Plain(Objective::LongRunAverage { rewards }, None),
            Body::Horizon(limit, factor) => {
                let objective = Objective::FiniteHorizon { rewards, steps: steps(limit, &mut self.binder)? };
                let factor = factor.as_ref().map(|it| horizon_discount(it, &mut self.binder)).transpose()?;
                Measured::Plain(objective, factor.map(Into::into))
            }
            Body::Discounted(factor) => {
                let factor = discount(factor, &mut self.binder)?;
                Measured::Plain(Objective::Discounted { rewards, discount: factor.to_f64() }, Some(factor.into()))
            }
            Body::Instant(limit) => {
                if !self.whole.model.has_state_rewards(rewards) {
                    self.whole
                        .warn("`I` counts only the rewards of states, and these rewards are all on actions.".into());
                }
                Measured::Instant(rewards, steps(limit, &mut self.binder)?)
            }
            Body::Before(condition) => Measured::Before(rewards, self.path(condition)?),
            Body::Share(condition) => Measured::Share(self.path(condition)?),
            Body::Path(path) if measure.head.letter == Letter::Probability => {
                Measured::Probability(self.path_over_time(path)?)
            }
            Body::Path(path) => Measured::Until(structure, self.path_over_time(path)?),
        })
    }

    fn path_over_time(&mut self, expression: &Expression) -> Checked<Path> {
        let (path, span) = (self.path(expression)?, expression.span);
        if !self.is_temporal(expression) {
            let text = self.written.line(span);
            let (text, eventually) = (quoted(&text), quoted(&format!("F {text}")));
            self.whole
                .warn(format!("{text} speaks of the first state alone. To reach such a state, write {eventually}."));
        }
        Ok(path)
    }

    /// Such as "probability of reaching home".
    fn quantity(&mut self, measure: &written::Measure) -> Checked<String> {
        let structure = self.structure(&measure.head)?;
        let reward = measure.head.reward_noun(self.whole.model, structure);
        if let Some(query) = self.written.as_query(measure).or_else(|| self.written.as_pattern(measure)) {
            return Ok(query.quantity(reward));
        }
        let text = |expression: &Expression| format!("`{}`", self.written.line(expression.span));
        Ok(match (&measure.body, measure.head.letter) {
            (Body::Path(path), Letter::Probability) => format!("probability of {}", text(path)),
            (Body::Path(path), Letter::Time) => format!("expected number of steps until {} is met", text(path)),
            (Body::Path(path), _) => format!("expected {reward} until {} is met", text(path)),
            (Body::Before(target), _) => format!("expected total {reward}, stopping at {}", text(target)),
            (Body::Share(states), _) => format!("long-run share of the steps in states with {}", text(states)),
            (Body::Instant(limit), _) => {
                format!("expected {reward} of the state at step {}", self.written.line(limit.value.span))
            }
            _ => format!("value of `{}`", self.written.line(measure.span)),
        })
    }

    /// The words for a property that is one measure.
    pub(super) fn restate(&mut self, measure: &written::Measure) -> Checked<String> {
        let (head, model) = (&measure.head, self.whole.model);
        let (quantity, aims) = (self.quantity(measure)?, head.aims(model)?);
        let Some((comparison, bound)) = &head.threshold else { return Ok(head.sentence(&quantity, aims, model)) };
        let relation = match comparison {
            Comparison::Less => "below",
            Comparison::AtMost => "at most",
            Comparison::Greater => "above",
            _ => "at least",
        };
        let range = head.range(aims, model).map(|range| format!(" {range}")).unwrap_or_default();
        Ok(format!("Whether the {quantity} is {relation} {}{range}", self.written.line(bound.span)))
    }
}
