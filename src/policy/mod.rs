//! The agent's policy: one type, which is read, written and played as it is.

mod drawing;
mod exported;
mod memory;
mod origins;
mod play;
mod read;
mod rules;
mod write;

pub(crate) use exported::Order;
pub(crate) use memory::{MEMORY_MARK, counterpart};
pub(crate) use play::Play;
pub use rules::{Action, Policy, Probability, Rule};
