//! The algorithms, each as one step of its loop. They decide what is done next; the core does it.

mod agenda;
mod best_effort;
mod bounded;
mod coupled;
mod error_budget;
mod first_lower_bound;
mod long_run_average;
mod optimistic;
mod precise;
mod topological;

pub use best_effort::BestEffort;
pub use bounded::Bounded;
pub use coupled::Coupled;
pub use first_lower_bound::FirstLowerBound;
pub use topological::Topological;
