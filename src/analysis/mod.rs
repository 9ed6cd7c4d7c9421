//! What a policy is good for: comparing it with others, simulating it, and finding where more data would help.
//!
//! A [`Study`] holds a model and a query. Each of its questions gives a [`Task`], which runs at once or in steps.

mod advice;
mod answers;
mod compare;
mod evaluate;
mod histogram;
mod log;
mod memory;
mod nominal;
mod payoff;
mod reasons;
mod simulate;
mod study;
mod traffic;
mod walk;

pub use advice::{Explanation, RankedAction, Ranking};
pub use compare::{Comparison, Difference, Performance};
pub use histogram::Bar;
pub use simulate::{Average, Simulation, Trial};
pub use study::{Environment, PolicyKind, Study, Task};
pub use walk::{Step, Walk};
