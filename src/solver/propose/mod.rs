//! Proposals: candidates for bounds, biases for gains, and groups to deflate.
//!
//! This code reads the bounds and cannot write them, so a fault here costs time and nothing else.

mod closed_class;
mod discounting;
mod elimination;
mod equation;
mod estimate;
mod evaluation;
mod feedback;
mod guess;
mod guide;
mod held_moves;
mod improvement;
mod linear;
mod linearisation;
mod lookahead;
mod march;
mod newton;
mod partial_evaluation;
mod passes;
mod response;
mod secs;
mod shortlist;
mod slack;
mod strategy_iteration;
mod zero;

pub use closed_class::bias_of_best_class;
pub use discounting::Discounting;
pub use equation::Equation;
pub use guess::{Guess, Guessing, Outcome};
pub use guide::Guide;
pub use held_moves::sweep_held_moves;
pub use lookahead::Lookahead;
pub use response::Response;
pub use secs::sec_candidates;
pub use slack::Slack;
pub use strategy_iteration::{Convergence, StrategyIteration};
pub use zero::zero_candidate;
