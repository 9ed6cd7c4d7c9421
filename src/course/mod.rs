//! What a class works with.

pub mod exercise;
pub mod lesson;
pub mod marking;
