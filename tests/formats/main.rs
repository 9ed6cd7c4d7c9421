//! The model formats and the command line, in one binary because each costs link time.

#[cfg(feature = "cli")]
mod cli;
mod clopper_pearson;
#[cfg(feature = "cli")]
mod docs;
mod drn;
mod explicit;
mod exported;
mod fuzz;
#[path = "../support/fuzz.rs"]
mod harness;
mod jani;
mod json;
mod limits;
mod loading;
mod observations;
mod other_tools;
mod pieces;
mod policies;
mod random_models;
mod repeats;
mod round_trip;
mod rounding;
mod saved;
mod series;
mod shapes;
#[path = "../support/skips.rs"]
mod skips;
mod spellings;
mod storm;
mod successor_rewards;
mod support;
mod tables;
mod text;
mod umb;
mod workbooks;
mod zeros;
