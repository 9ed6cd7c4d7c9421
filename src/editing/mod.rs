//! Changes to a model's text that are asked for in a picture. All that they do not concern stays as it was written.

mod cell;
mod constant;
mod draft;
mod drawing;
mod number;
mod page;
mod pick;
mod shares;

pub(crate) use draft::Draft;
pub use drawing::{Change, DrawnModel, DrawnSet, Handle, Part};
pub(crate) use number::{NumberRole, WrittenNumber};
pub(crate) use pick::noted_pick;
