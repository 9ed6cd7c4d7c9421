//! Properties that take more than one run of the solver: thresholds, filters, arithmetic, nesting and memory.
//!
//! Every number is enclosed in true bounds and every truth value is proved, or else undecided. `docs/queries.md` gives
//! the meanings, and `docs/algorithms.md` the reasons.

mod automaton;
mod certainty;

mod filter;
mod job;
mod needs;
mod product;
mod progression;
mod quantity;
mod rounds;
mod task;
mod value;
mod verdict;

pub use rounds::Evaluation;
pub use task::Task;
pub use verdict::{Ending, Finding, Verdict};
