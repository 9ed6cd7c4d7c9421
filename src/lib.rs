#![doc = include_str!("../docs/library.md")]
#![warn(missing_docs)]

pub mod analysis;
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
pub mod proof;
pub mod query;
mod released;
pub mod solver;
mod text;
pub mod uncertainty;
#[cfg(target_arch = "wasm32")]
pub mod wasm;
mod work;

pub use course::{exercise, lesson, marking};
#[doc(hidden)]
pub use released::property;
pub use work::{Progress, Stop, Work};
