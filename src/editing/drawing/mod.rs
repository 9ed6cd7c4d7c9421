//! Making and changing a whole model in the text format by gestures.

mod actions;
mod apply;
mod distribution;
mod gesture;
mod handles;
mod kinds;
mod picture;
mod rewards;
mod states;

pub use gesture::{Change, Handle, Part};
pub use handles::DrawnSet;
pub use picture::DrawnModel;
