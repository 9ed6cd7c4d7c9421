//! The one way in: an [`Input`] opens as a [`Problem`], which takes a [`Request`] and gives a [`Job`] that ends in an
//! [`Answer`] or an [`Error`]. Every front end goes this way.

mod answer;
mod asked;
mod error;
mod files;
mod guarantee;
mod input;
mod json;
mod leaning;
mod opening;
mod problem;
mod reporting;
mod request;
mod series;
mod solving;
mod studies;

pub use answer::{Answer, Moves, QValues, Seconds, StateValue};
pub use error::{Error, Job, Mistake, Origin};
pub use input::Input;
pub(crate) use json::Prefixed;
pub use json::Real;
pub(crate) use opening::{Opening, Target};
pub use problem::{Export, Problem};
pub use request::Request;
pub use series::{Batch, Case, Series};
pub use studies::Report;
