//! Binding the parts of a measure to a model: aims become players', and names and limits become numbers.

use super::RewardChoice;
use super::written::{Head, Letter, Limit, Structure};
use crate::expression::{Binder, Checked, Comparison, Expression, Number, Span, Type, in_quotes};
use crate::model::Model;
use crate::query::Aim;
use crate::text::quoted;
use crate::uncertainty::Shape;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Aims {
    pub agent: Aim,
    pub environment: Aim,
}

impl Head {
    /// `model` must already have its uncertainty.
    pub fn aims(&self, model: &Model) -> Checked<Aims> {
        let (agent, environment) = match (self.agent, self.environment, self.hardest()) {
            (Some(agent), Some(environment), _) => (agent, environment),
            (Some(aim), None, _) if model.is_chain() => (aim, aim),
            (Some(agent), None, _) => (agent, agent.opposite()),
            (None, ..) if !has_choices(model) && !is_uncertain(model) => (Aim::Max, Aim::Max),
            (None, _, Some(aim)) => (aim, aim),
            (None, _, None) => {
                let with = |aim| quoted(&(self.operator(aim, None) + "=?"));
                let who = if has_choices(model) { "the agent has choices" } else { "the probabilities are uncertain" };
                let mistake = self.span.error(format!("{who}, so the query must say `min` or `max`"));
                return Err(mistake.suggest(format!("write {} or {}", with(Aim::Min), with(Aim::Max))).into());
            }
        };
        Ok(Aims { agent, environment })
    }

    pub fn check_threshold(&self, bound: &Expression, binder: &mut Binder) -> Checked<()> {
        let term = binder.compile(bound, Type::Double)?;
        if term.is_constant && matches!(self.letter, Letter::Probability | Letter::Share) {
            let value = term.real(&[]).map_err(|mistake| bound.span.blame(mistake))?;
            if value < Number::ZERO || value > Number::ONE {
                return Err(bound
                    .span
                    .error(format!("a probability lies between 0 and 1, so {value} is no threshold"))
                    .into());
            }
        }
        Ok(())
    }

    /// The aim that works against the threshold.
    pub fn hardest(&self) -> Option<Aim> {
        let is_floor = matches!(self.threshold.as_ref()?.0, Comparison::Greater | Comparison::AtLeast);
        Some(if is_floor { Aim::Min } else { Aim::Max })
    }

    /// Where one aim leaves open what the environment does, what it is taken to do.
    pub fn warning(&self, model: &Model) -> Option<String> {
        let agent = self.agent.filter(|_| self.environment.is_none() && !model.is_chain() && is_uncertain(model))?;
        Some(format!(
            "`{}` is read as `{}`: the environment opposes the agent. For PRISM's meaning, write `{}`.",
            self.operator(agent, None),
            self.operator(agent, Some(agent.opposite())),
            self.operator(agent, Some(agent))
        ))
    }

    /// Such as `R{"time"}minmax`.
    fn operator(&self, agent: Aim, environment: Option<Aim>) -> String {
        let letter = match (self.letter, self.rewards.as_ref().map(|it| &it.choice)) {
            (Letter::Probability, _) => "P".into(),
            (Letter::Share, _) => "S".into(),
            (Letter::Time, _) => "T".into(),
            (Letter::Reward, None) => "R".into(),
            (Letter::Reward, Some(RewardChoice::Name(name))) => format!("R{{{}}}", in_quotes(name)),
            (Letter::Reward, Some(RewardChoice::Position(position))) => format!("R{{{position}}}"),
        };
        let aims = [agent].into_iter().chain(environment);
        letter + &aims.map(|aim| if aim == Aim::Min { "min" } else { "max" }).collect::<String>()
    }

    /// The position of the reward structure.
    pub fn structure(&self, model: &Model, binder: &mut Binder) -> Checked<usize> {
        structure(self.rewards.as_ref(), self.span, model, binder)
    }
}

/// The position of a reward structure, the first if none is written. A mistake is blamed on `span`.
pub(super) fn structure(written: Option<&Structure>, span: Span, model: &Model, binder: &mut Binder) -> Checked<usize> {
    let (all, count) = (model.rewards(), model.rewards().len());
    if all.is_empty() {
        return Err(span
            .error("the model has no rewards")
            .suggest("add some, or ask for a probability with `P`")
            .into());
    }
    let position = match written.map(|it| (&it.choice, &it.position)) {
        None => 1,
        Some((&RewardChoice::Position(position), _)) => position as i128,
        Some((RewardChoice::Name(name), expression)) => {
            if let Some(index) = all.iter().position(|rewards| rewards.name == *name) {
                return Ok(index);
            }
            let computed = expression.as_ref().and_then(|it| binder.constant(it, Type::Int).ok()?.known());
            computed.map(i128::from).ok_or_else(|| {
                let names = || all.iter().map(|rewards| rewards.name.as_str()).filter(|name| !name.is_empty());
                let known = names().take(10).map(quoted).collect::<Vec<_>>().join(", ");
                let remedy =
                    if known.is_empty() { "leave the name out".into() } else { format!("the model has {known}") };
                let mistake = span.error(format!("unknown reward structure {}", quoted(name)));
                mistake.suggest(remedy).did_you_mean(name, names())
            })?
        }
    };
    if !(1..=count as i128).contains(&position) {
        return Err(span
            .error(format!("there is no reward structure {position}: they count from 1 to {count}"))
            .into());
    }
    Ok(position as usize - 1)
}

pub(super) fn has_choices(model: &Model) -> bool {
    model.choice_count() > model.state_count()
}

pub(super) fn is_uncertain(model: &Model) -> bool {
    let is_exact = |shape: &Shape| match shape {
        Shape::Point { .. } => true,
        Shape::Interval { lower, upper } => lower == upper || lower.len() == 1,
        _ => false,
    };
    !model.sets().iter().all(|set| is_exact(set.shape()))
}

/// The most steps that an upper limit allows.
pub(super) fn steps(limit: &Limit, binder: &mut Binder) -> Checked<u64> {
    let value = binder.constant(&limit.value, Type::Double)?.real(&[])?;
    let steps = value.to_i64().and_then(|steps| u64::try_from(steps).ok()?.checked_sub(limit.is_strict.into()));
    let least = u8::from(limit.is_strict);
    steps.ok_or_else(|| {
        let message = format!("the bound on the steps must be a whole number from {least}, not {value}");
        limit.value.span.error(message).into()
    })
}

pub(super) fn discount(factor: &Expression, binder: &mut Binder) -> Checked<Number> {
    let value = binder.constant(factor, Type::Double)?.real(&[])?;
    let discount = value.to_f64();
    if (0.0..1.0).contains(&discount) {
        return Ok(value);
    }
    let mistake = factor.span.error(format!("the discount must be at least 0 and below 1, not {value}"));
    Err(if discount == 1.0 { mistake.suggest("`[C]` gives the total reward without a discount") } else { mistake }
        .into())
}

/// A sum of some steps needs no discount, so this one may be 1.
pub(super) fn horizon_discount(factor: &Expression, binder: &mut Binder) -> Checked<Number> {
    let value = binder.constant(factor, Type::Double)?.real(&[])?;
    if value == Number::ONE || (0.0..1.0).contains(&value.to_f64()) {
        return Ok(value);
    }
    let near = if value.to_f64() == 1.0 { ", and this is too near 1 for a double to tell" } else { "" };
    Err(factor.span.error(format!("the discount must be from 0 to 1, not {value}{near}")).into())
}
