//! Tables: lists of transitions, logs of visits and matrices, with counts, probabilities or intervals.
//!
//! `layout` finds a table's shape. Each shape turns its rows into the steps of `tally`, which adds them up, and
//! `assemble` makes a model of the sums.

mod assemble;
mod average;
mod binomial;
mod clopper_pearson;
mod episodes;
mod fractions;
mod header;
mod intervals;
mod layout;
mod learn;
mod list;
mod look_alikes;
mod matrix;
mod names;
mod numbers;
mod observations;
mod policy;
mod preview;
mod read;
mod remarks;
mod reward_columns;
mod reward_table;
mod rows;
mod sheets;
mod starts;
mod step;
mod tally;
mod times;
mod visits;

pub(super) use layout::is_more_than_policy;
pub use names::NameCell;
pub(crate) use observations::Observations;
pub(super) use policy::policy;
pub(super) use read::TableReader;
pub(crate) use sheets::Glimpse;
pub(super) use sheets::model_file;
