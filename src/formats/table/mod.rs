//! CSV tables with a row per transition: logs, counts, probabilities and intervals.

mod assemble;
mod average;
mod binomial;
mod clopper_pearson;
mod fractions;
mod header;
mod learn;
mod names;
mod numbers;
mod observations;
mod policy;
mod read;
mod remarks;
mod rows;
mod tally;

pub(super) use header::headings;
pub use names::NameCell;
pub(crate) use observations::Observations;
pub(super) use policy::policy;
pub(super) use read::TableReader;
