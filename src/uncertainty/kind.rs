//! The sets that a radius alone describes, as in `--uncertainty KIND:RADIUS`.

use std::fmt;
use std::str::FromStr;

use super::validate::{check_contamination, check_norm, check_radius};
use super::{Norm, SetError, Shape};

/// A kind of set that a radius alone puts around a distribution.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum UncertaintyKind {
    /// A [`Shape::Ball`] without weights.
    Ball(Norm),
    /// Each probability may be off by `radius` times itself.
    Relative,
    /// A [`Shape::Contamination`].
    Contamination,
    /// A [`Shape::Kl`].
    Kl,
    /// A [`Shape::Chi2`].
    Chi2,
}

/// The set to put around every exact distribution of a model, written `KIND:RADIUS`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Uncertainty {
    /// The kind of set.
    pub kind: UncertaintyKind,
    /// Its size, in the sense of that kind.
    pub radius: f64,
}

impl FromStr for UncertaintyKind {
    type Err = SetError;

    fn from_str(text: &str) -> Result<Self, SetError> {
        let name = text.trim().to_lowercase();
        Ok(match name.as_str() {
            "linf" | "l∞" => UncertaintyKind::Ball(Norm::Infinity),
            "relative" => UncertaintyKind::Relative,
            "contamination" => UncertaintyKind::Contamination,
            "kl" => UncertaintyKind::Kl,
            "chi2" => UncertaintyKind::Chi2,
            _ => {
                let digits = name.strip_prefix('l').filter(|digits| digits.bytes().all(|byte| byte.is_ascii_digit()));
                let power = digits.and_then(|digits| digits.parse().ok()).ok_or_else(|| {
                    let kinds = "l1, l2, l3, …, linf, relative, contamination, kl and chi2";
                    SetError(format!("unknown kind of uncertainty {text:?}; the kinds are {kinds}"))
                })?;
                check_norm(Norm::P(power))?;
                UncertaintyKind::Ball(Norm::P(power))
            }
        })
    }
}

impl fmt::Display for UncertaintyKind {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            UncertaintyKind::Ball(Norm::P(power)) => write!(out, "l{power}"),
            UncertaintyKind::Ball(Norm::Infinity) => out.write_str("linf"),
            UncertaintyKind::Relative => out.write_str("relative"),
            UncertaintyKind::Contamination => out.write_str("contamination"),
            UncertaintyKind::Kl => out.write_str("kl"),
            UncertaintyKind::Chi2 => out.write_str("chi2"),
        }
    }
}

impl FromStr for Uncertainty {
    type Err = SetError;

    fn from_str(text: &str) -> Result<Self, SetError> {
        let (kind, radius) = text
            .split_once(':')
            .ok_or_else(|| SetError(format!("write the uncertainty as KIND:RADIUS, such as l1:0.01, not {text:?}")))?;
        if kind.trim().starts_with("any-") || radius.contains(',') && radius.contains(':') {
            return Err(SetError("two balls at once, or a set over all states, cannot be given here".into()));
        }
        let kind = kind.parse()?;
        let number = |text: &str| text.trim().replace('−', "-").parse::<f64>().ok();
        let value = match radius.split_once('/') {
            Some((above, below)) => number(above).zip(number(below)).map(|(above, below)| above / below),
            None => number(radius),
        };
        let hint = if radius.contains(',') { "; write a decimal point, not a decimal comma" } else { "" };
        let radius = value.ok_or_else(|| SetError(format!("the radius {radius:?} is not a number{hint}")))?;
        check_radius(radius)?;
        if kind == UncertaintyKind::Contamination {
            check_contamination(radius)?;
        }
        Ok(Uncertainty { kind, radius })
    }
}

impl fmt::Display for Uncertainty {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{}:{}", self.kind, self.radius)
    }
}

impl UncertaintyKind {
    /// Whether the actions of a state can share a radius of this kind.
    pub(crate) fn check_shared(self) -> Result<(), SetError> {
        match self {
            UncertaintyKind::Ball(Norm::P(1 | 2)) | UncertaintyKind::Kl | UncertaintyKind::Chi2 => Ok(()),
            _ => Err(SetError(format!(
                "the actions of a state can share a budget of l1, l2, kl or chi2, but not {self}"
            ))),
        }
    }

    pub(crate) const OVER_ALL_STATES: &str = "only contamination and an L1 ball without weights can be over all states";

    /// Refuses a set that one more successor cannot spread over all states.
    pub(crate) fn check_over_all_states(self, has_caps: bool) -> Result<(), SetError> {
        let other = match self {
            _ if has_caps => "a budgeted set".into(),
            UncertaintyKind::Ball(Norm::P(1)) | UncertaintyKind::Contamination => return Ok(()),
            UncertaintyKind::Ball(_) => self.to_string(),
            _ => format!("{self}, which never leaves the listed successors"),
        };
        Err(SetError(format!("{}, not {other}", Self::OVER_ALL_STATES)))
    }

    /// A relative set comes as an L∞ ball, whose radius the caller must take as a share of each probability.
    pub(super) fn around<N>(self, center: Vec<N>, radius: N) -> Shape<N> {
        match self {
            UncertaintyKind::Ball(norm) => Shape::Ball { norm, center, radius, weights: None },
            UncertaintyKind::Relative => Shape::Ball { norm: Norm::Infinity, center, radius, weights: None },
            UncertaintyKind::Contamination => Shape::Contamination { center, radius },
            UncertaintyKind::Kl => Shape::Kl { center, radius },
            UncertaintyKind::Chi2 => Shape::Chi2 { center, radius },
        }
    }
}

impl Uncertainty {
    /// The set of this kind and radius around `center`.
    pub fn around(self, center: &[f64]) -> Shape {
        let (center, radius) = (center.to_vec(), self.radius);
        match self.kind {
            // As a ball, the set keeps its radius as written; bounds such as p·(1 − radius) would lose digits.
            UncertaintyKind::Relative if center.iter().all(|&p| p > 1e-99) => {
                let weights = Some(center.iter().map(|p| 1.0 / p).collect());
                Shape::Ball { norm: Norm::Infinity, center, radius, weights }
            }
            UncertaintyKind::Relative => {
                let scaled = |factor: f64| center.iter().map(|p| p * factor).collect();
                Shape::Interval { lower: scaled(1.0 - radius), upper: scaled(1.0 + radius) }
            }
            kind => kind.around(center, radius),
        }
    }
}
