//! From a formula to its answer. Each operator is lowered to a run of the solver, on the model or on its product with a
//! memory. Thresholds, filters, arithmetic and nesting are evaluated around those runs.
//!
//! Every number is enclosed in true bounds and every truth value is proved, or else undecided. `docs/queries.md` gives
//! the meanings, and `docs/algorithms.md` the reasons.

mod automaton;
mod certainty;
mod chart;
mod drawn;
mod filter;
mod given;
mod lowered;
mod lowering;
mod measure;
mod needs;
mod parity;
mod product;
mod quantity;
mod rounds;
mod runs;
mod unseen;
mod value;

pub(crate) use chart::Chart;
pub(crate) use lowered::{Lowered, Worths};
pub(crate) use parity::Game;
pub(crate) use rounds::{Evaluated, Rounds};
pub use value::Finding;
