//! Properties: from their text to runs of the solver.

pub mod evaluation;
pub mod property;
