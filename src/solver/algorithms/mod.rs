//! The algorithms, each as one step of its loop. They decide what is done next; the core does it.

mod account;
mod agenda;
mod best_effort;
mod bounded;
mod floor;
mod long_run_average;
mod optimistic;
mod precise;
mod topological;

pub use best_effort::BestEffort;
pub use bounded::Bounded;
pub use floor::Floor;
pub use topological::Topological;
