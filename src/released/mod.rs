//! The paths and calls of earlier releases, for programs that were written against them. Nothing else imports this.

pub mod formats;
pub mod proof;
pub mod property;
