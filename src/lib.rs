#![doc = include_str!("../docs/library.md")]
#![warn(missing_docs)]

pub mod analysis;
mod api;
pub mod certificate;
mod course;
mod editing;
mod expression;
pub mod formats;
mod graph;
pub mod inspect;
mod load;
mod logic;
pub mod model;
mod policy;
pub mod proof;
pub mod query;
mod released;
pub mod solver;
mod sorting;
mod text;
pub mod uncertainty;
#[cfg(target_arch = "wasm32")]
pub mod wasm;
mod work;

pub use api::{
    Answer, Batch, Case, Error, Export, Input, Job, Mistake, Moves, Origin, Problem, QValues, Real, Report, Request,
    Seconds, Series, StateValue,
};
pub use course::{exercise, lesson, marking};
pub use formats::arrays::{Arrays, Earnings, Rows, Transitions};
pub use formats::{Format, Source};
pub use policy::{Action, Policy, Probability, Rule};
#[doc(hidden)]
pub use released::property;
pub use solver::{Algorithm, Status};
pub use uncertainty::Bracket;
pub use work::{Progress, Stop, Work, WorkError};
