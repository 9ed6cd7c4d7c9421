//! What every reader of a user's text shares: mistakes with their places, limits, quoting and rounding for display.

mod clean;
pub(crate) mod diagnostic;
pub mod limits;
pub(crate) mod mistakes;
mod names;
pub mod rounding;
pub(crate) mod strings;
pub(crate) mod suggest;

pub(crate) use clean::Cleaned;
pub use diagnostic::{Diagnostic, Position};
pub(crate) use names::{Names, composed, decomposed};
pub(crate) use suggest::quoted;
