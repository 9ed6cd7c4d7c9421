//! Changes to a model's text that are asked for in a picture. All that they do not concern stays as it was written.

mod cell;
mod constant;
mod draft;
mod number;
mod pick;

pub(crate) use crate::formats::rmdp::{NumberRole, WrittenNumber};
pub(crate) use draft::Draft;
pub(crate) use pick::noted_pick;
