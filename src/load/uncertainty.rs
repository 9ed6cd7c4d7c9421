//! The uncertainty to put around a model, with its radius as written.

use std::str::FromStr;

use crate::expression::number::parse_literal;
use crate::uncertainty::{Literal, SetError, Uncertainty};

/// An [`Uncertainty`] that remembers the fraction in `l1:1/3`.
#[derive(Clone, Debug, PartialEq)]
pub struct WrittenUncertainty {
    /// With the radius rounded.
    pub uncertainty: Uncertainty,
    pub(super) radius: Literal,
}

/// The radius counts as a decimal.
impl From<Uncertainty> for WrittenUncertainty {
    fn from(uncertainty: Uncertainty) -> WrittenUncertainty {
        WrittenUncertainty { uncertainty, radius: uncertainty.radius.into() }
    }
}

impl FromStr for WrittenUncertainty {
    type Err = SetError;

    fn from_str(text: &str) -> Result<WrittenUncertainty, SetError> {
        let uncertainty: Uncertainty = text.parse()?;
        let written = text.split_once(':').and_then(|(_, radius)| parse_literal(radius.trim()).ok());
        Ok(WrittenUncertainty { uncertainty, radius: written.unwrap_or(Literal::rounded(uncertainty.radius)) })
    }
}
