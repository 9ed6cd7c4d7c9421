//! The uncertainty to put around a model, with its radii as written.

use std::fmt;
use std::str::FromStr;
use std::sync::Arc;

use crate::expression::number::parse_literal;
use crate::model::Model;
use crate::uncertainty::{Caps, Literal, Norm, SetError, Uncertainty, UncertaintyKind};

/// Before a kind, it says that mass may go to every state.
const ANYWHERE: &str = "any-";
/// There, it says that the actions of a state share the radius.
const SHARED: &str = "s-";

/// An [`Uncertainty`] that remembers the fraction in `l1:1/3`. It can also be two balls at once, as in
/// `l1:0.3,linf:0.1`, reach all states, as in `any-l1:0.2`, or be shared by the actions of each state, as in `s-l1:0.2`.
#[derive(Clone, Debug, PartialEq)]
pub struct WrittenUncertainty {
    /// With the radius rounded. Of two balls, the L1 ball.
    pub uncertainty: Uncertainty,
    radius: Literal,
    /// The other of two balls.
    caps: Option<Arc<Caps<Literal>>>,
    is_over_all_states: bool,
    is_shared: bool,
}

/// The radius counts as a decimal.
impl From<Uncertainty> for WrittenUncertainty {
    fn from(uncertainty: Uncertainty) -> WrittenUncertainty {
        WrittenUncertainty {
            uncertainty,
            radius: uncertainty.radius.into(),
            caps: None,
            is_over_all_states: false,
            is_shared: false,
        }
    }
}

/// Each `KIND:RADIUS` of a text. A comma that no kind follows is left to the radius, whose reader explains it.
pub(crate) fn balls_in(text: &str) -> Vec<&str> {
    let starts_ball = |&at: &usize| text[at + 1..].trim_start().starts_with(char::is_alphabetic);
    let ends = text.match_indices(',').map(|(at, _)| at).filter(starts_ball).chain([text.len()]);
    ends.scan(0, |start, end| Some(&text[std::mem::replace(start, end + 1)..end])).collect()
}

fn ball(text: &str) -> Result<WrittenUncertainty, SetError> {
    let after = |prefix: &str| {
        text.trim_start().split_at_checked(prefix.len()).filter(|it| it.0.eq_ignore_ascii_case(prefix)).map(|it| it.1)
    };
    let (bare, shared) = (after(ANYWHERE), after(SHARED));
    let uncertainty: Uncertainty = bare.or(shared).unwrap_or(text).parse()?;
    shared.map_or(Ok(()), |_| uncertainty.kind.check_shared())?;
    let written = text.split_once(':').and_then(|(_, radius)| parse_literal(radius.trim()).ok());
    let radius = written.unwrap_or(Literal::rounded(uncertainty.radius));
    Ok(WrittenUncertainty {
        radius,
        is_over_all_states: bare.is_some(),
        is_shared: shared.is_some(),
        ..uncertainty.into()
    })
}

impl FromStr for WrittenUncertainty {
    type Err = SetError;

    fn from_str(text: &str) -> Result<WrittenUncertainty, SetError> {
        let written = match balls_in(text)[..] {
            [only] => ball(only)?,
            [first, second] => {
                let both = [ball(first)?, ball(second)?];
                if both.iter().any(|it| it.is_shared) {
                    return Err(SetError("a budget that actions share holds only by itself".into()));
                }
                let is_over_all_states = both.iter().any(|it| it.is_over_all_states);
                let (radius, caps) = Caps::of_two(both.map(|it| (it.uncertainty.kind, it.radius)))?;
                let uncertainty = Uncertainty { kind: UncertaintyKind::Ball(Norm::P(1)), radius: radius.double };
                WrittenUncertainty {
                    uncertainty,
                    radius,
                    caps: Some(caps.into()),
                    is_over_all_states,
                    is_shared: false,
                }
            }
            _ => return Err(SetError("at most two sets can hold at once, as in l1:0.3,linf:0.1".into())),
        };
        if written.is_over_all_states { written.over_all_states() } else { Ok(written) }
    }
}

/// With the radii rounded.
impl fmt::Display for WrittenUncertainty {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let prefixes = [(self.is_over_all_states, ANYWHERE), (self.is_shared, SHARED)];
        write!(out, "{}{}", prefixes.iter().find(|it| it.0).map_or("", |it| it.1), self.uncertainty)?;
        let second = self.caps.as_deref().and_then(Caps::as_ball);
        second.map_or(Ok(()), |(kind, radius)| write!(out, ",{kind}:{}", radius.double))
    }
}

impl WrittenUncertainty {
    /// The same set, with every state as a successor.
    pub(crate) fn over_all_states(self) -> Result<WrittenUncertainty, SetError> {
        if self.is_shared {
            return Err(SetError("a budget that actions share cannot be over all states".into()));
        }
        self.uncertainty.kind.check_over_all_states(self.caps.is_some())?;
        Ok(WrittenUncertainty { is_over_all_states: true, ..self })
    }

    pub(crate) fn is_over_all_states(&self) -> bool {
        self.is_over_all_states
    }

    pub(super) fn put_around(&self, model: &Model) -> Result<Model, SetError> {
        match self.is_over_all_states {
            true => model.widened_to_all_states(self.uncertainty.kind, &self.radius),
            false if self.is_shared => model.widened_together(self.uncertainty.kind, &self.radius),
            false => model.widened(self.uncertainty.kind, &self.radius, self.caps.as_ref()),
        }
    }
}
