//! The PRISM language, queries and property files.

mod expressions;
mod formulas;
mod fuzz;
#[path = "../support/fuzz.rs"]
mod harness;
mod limits;
mod mistakes;
mod property_files;
mod queries;
mod random_conditions;
mod semantics;
mod stopping;
mod support;
mod two_cores;
