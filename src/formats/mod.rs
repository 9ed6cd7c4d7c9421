//! Models, to and from text.

pub(crate) mod arrays;
mod bmdp;
mod built;
mod choice;
mod constant;
mod drn;
pub(crate) mod example;
mod explicit;
pub(crate) mod exported;
mod files;
mod input;
mod jani;
mod json;
mod listing;
mod nominals;
mod numbered;
mod open;
pub(crate) mod peek;
mod policy;
pub mod prism;
pub(crate) mod reader;
pub(crate) mod rmdp;
mod table;
mod umb;
mod write;

pub use built::{Progress, TableSummary};
pub use constant::Constant;
pub(crate) use files::Files;
pub use input::{Column, Confidence, Format, Role, Sets, Source, Support, TableOptions, decode};
pub(crate) use input::{Pieces, plain_text, unpacked_name};
pub(crate) use listing::{Name, named_action};
pub(crate) use nominals::Nominals;
pub(crate) use open::{glance, open};
pub(crate) use policy::{PolicyFile, PolicyRow};
pub use table::NameCell;
pub(crate) use table::Observations;
pub use write::{Tool, WriteError, display, omissions, write, write_bytes};
pub(crate) use write::{state_name, umb_for};

pub use crate::released::formats::*;
