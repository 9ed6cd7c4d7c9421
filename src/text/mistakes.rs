//! Collecting mistakes, so that one reading reports many.

use super::{Diagnostic, limits};

/// The mistakes that a reader has found and read past.
#[derive(Debug, Default)]
pub(crate) struct Mistakes(Vec<Diagnostic>);

impl Mistakes {
    pub fn push(&mut self, mistake: Diagnostic) {
        if !self.is_full() && !self.0.contains(&mistake) {
            self.0.push(mistake);
        }
    }

    /// The value, or `None` after noting the mistake.
    pub fn note<T>(&mut self, result: Result<T, Diagnostic>) -> Option<T> {
        result.map_err(|mistake| self.push(mistake)).ok()
    }

    pub fn count(&self) -> usize {
        self.0.len()
    }

    /// Whether reading should stop.
    pub fn is_full(&self) -> bool {
        self.0.len() >= limits::DIAGNOSTICS
    }

    /// The mistakes in the order of the text, and one more that ends the reading.
    pub fn with_last(&mut self, last: Diagnostic) -> Vec<Diagnostic> {
        self.push(last);
        self.take()
    }

    pub fn take(&mut self) -> Vec<Diagnostic> {
        self.0.sort_by_key(|mistake| (mistake.file, mistake.span.start));
        std::mem::take(&mut self.0)
    }

    /// Fails if there is any.
    pub fn check(&mut self) -> Result<(), Vec<Diagnostic>> {
        if self.0.is_empty() { Ok(()) } else { Err(self.take()) }
    }
}
