//! What the supports alone decide: components, end components, and who can force what.
//!
//! Nothing here looks inside a set. It only asks which successors a set's members can do without, so every analysis
//! is implicit for every kind of set.

mod end_components;
mod lists;
mod parity;
mod predecessors;
mod scc;
mod spread;
mod supports;
mod winning;

pub(crate) use end_components::{Environment, maximal_end_components};
pub(crate) use lists::{Lists, StateLists};
pub(crate) use parity::{ParityGame, Party, Strategies};
pub(crate) use predecessors::{Predecessors, Worklist};
pub(crate) use scc::{ComponentSearch, strongly_connected_components};
pub(crate) use spread::Spread;
pub(crate) use supports::Supports;
pub(crate) use winning::{Contest, Player, Win};
