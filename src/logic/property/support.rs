//! The properties that are refused whatever the model is, so that nobody waits for a model first.

use std::ops::BitOr;

use super::resolve::{discount, horizon_discount, steps};
use super::written::{Body, Letter, Limit, Measure, Modality, Part, Temporal, Written};
use crate::expression::{Binder, Checked, Expression, Operator, Syntax};
use crate::text::Diagnostic;

/// What a path formula asks for with no bound on the steps, once its negations have been moved inward.
#[derive(Clone, Copy, Default)]
struct Demands {
    /// That something happens. A formula without this is safe.
    eventually: bool,
    /// That something goes on. A formula without this is co-safe.
    for_ever: bool,
    has_window: bool,
}

impl BitOr for Demands {
    type Output = Demands;

    fn bitor(self, other: Demands) -> Demands {
        Demands {
            eventually: self.eventually | other.eventually,
            for_ever: self.for_ever | other.for_ever,
            has_window: self.has_window | other.has_window,
        }
    }
}

impl Demands {
    /// `parts` are those of the operators inside it.
    fn of(expression: &Expression, parts: &[Demands]) -> Demands {
        let of = |operand| Demands::of(operand, parts);
        match &expression.shape {
            Syntax::Part(index) => parts[*index],
            Syntax::Not(inner) => of(inner).negated(),
            Syntax::Chain(first, rest) => rest.iter().fold(of(first), |left, (operator, right)| match operator {
                Operator::And | Operator::Or => left | of(right),
                // `a => b => c` is `!a | !b | c`, so only the last operand stays as it is.
                Operator::Implies if std::ptr::eq(right, &rest[rest.len() - 1].1) => left.negated() | of(right),
                Operator::Implies => left | of(right),
                _ => (left | of(right)).either_way(),
            }),
            Syntax::Cases(all) => all.chunks(2).fold(Demands::default(), |before, case| match case {
                [condition, value] => before | of(condition).either_way() | of(value),
                _ => before | of(&case[0]),
            }),
            _ => Demands::default(),
        }
    }

    fn of_operator(Temporal { modality, left, right, windows }: &Temporal, parts: &[Demands]) -> Demands {
        // A play that earns nothing never leaves a window on rewards.
        let is_endless = !windows.iter().any(|window| window.rewards.is_none() && window.most.is_some());
        let own = Demands {
            eventually: is_endless && matches!(modality, Modality::Finally | Modality::Until),
            for_ever: is_endless && matches!(modality, Modality::Globally | Modality::WeakUntil | Modality::Release),
            has_window: !windows.is_empty(),
        };
        let left = left.as_ref().map_or_else(Demands::default, |left| Demands::of(left, parts));
        let is_also_denied = *modality == Modality::WeakUntil && windows.iter().any(|window| window.least.is_some());
        own | Demands::of(right, parts) | if is_also_denied { left.either_way() } else { left }
    }

    fn negated(self) -> Demands {
        Demands { eventually: self.for_ever, for_ever: self.eventually, ..self }
    }

    fn either_way(self) -> Demands {
        self | self.negated()
    }
}

impl Written {
    pub(crate) fn supported(self) -> Result<Written, Diagnostic> {
        self.check_support().map(|()| self).map_err(|mistake| *mistake)
    }

    /// Refuses what its syntax alone shows to be unsupported, or to be no valid number.
    pub(crate) fn check_support(&self) -> Checked<()> {
        let mut demands = Vec::new();
        for part in &self.parts {
            demands.push(match part {
                Part::Temporal(temporal) => {
                    let on_steps = temporal.windows.iter().filter(|window| window.rewards.is_none());
                    on_steps.flat_map(|window| &window.most).try_for_each(check_steps)?;
                    Demands::of_operator(temporal, &demands)
                }
                Part::Measure(measure) => check_measure(measure, &demands).map(|()| Demands::default())?,
                Part::Filter(_) | Part::Quantifier(_) => Demands::default(),
            });
        }
        Ok(())
    }
}

/// Whether its value needs no model and no constant.
fn is_literal(expression: &Expression) -> bool {
    expression.names().next().is_none() && expression.parts().next().is_none()
}

fn check_steps(limit: &Limit) -> Checked<()> {
    if is_literal(&limit.value) { steps(limit, &mut Binder::default()).map(drop) } else { Ok(()) }
}

fn check_measure(Measure { head, body, .. }: &Measure, parts: &[Demands]) -> Checked<()> {
    if let Some((_, bound)) = head.threshold.as_ref().filter(|(_, bound)| is_literal(bound)) {
        head.check_threshold(bound, &mut Binder::default())?;
    }
    let path = match body {
        Body::Path(path) => path,
        Body::Horizon(limit, Some(factor)) if is_literal(factor) => {
            return check_steps(limit).and_then(|()| horizon_discount(factor, &mut Binder::default()).map(drop));
        }
        Body::Horizon(limit, _) | Body::Instant(limit) => return check_steps(limit),
        Body::Discounted(factor) if is_literal(factor) => return discount(factor, &mut Binder::default()).map(drop),
        _ => return Ok(()),
    };
    let (what, remedy) = match (head.letter == Letter::Probability, Demands::of(path, parts)) {
        (false, Demands { has_window: true, .. }) => {
            ("step bounds and reward bounds on the reward to a target", "`C<=k` gives the reward of the first k steps")
        }
        (false, Demands { for_ever: true, .. }) => {
            ("targets that are not co-safe LTL", "a target must be met after some steps: use only `X`, `F` and `U`")
        }
        _ => return Ok(()),
    };
    Err(path.span.error(format!("{what} are not supported")).suggest(remedy).into())
}
