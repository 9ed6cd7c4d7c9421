//! Collecting mistakes, so that one reading reports many.

use super::{Diagnostic, limits};
use crate::sorting::CompactSort;

/// The mistakes that a reader has found and read past.
#[derive(Debug, Default)]
pub(crate) struct List<const IS_ONE_PER_PLACE: bool>(Vec<Diagnostic>);

pub(crate) type Mistakes = List<false>;
/// For expressions, in which one mistake is met again in each copy of a module, under other names.
pub(crate) type OnePerPlace = List<true>;

impl<const IS_ONE_PER_PLACE: bool> List<IS_ONE_PER_PLACE> {
    pub fn push(&mut self, mistake: Diagnostic) {
        // Once the expressions are too large, every later one is, which is worth saying only once.
        let is_same_limit =
            |it: &Diagnostic| it.message == mistake.message && it.message == limits::EXPANSION.refusal(0..0).message;
        let is_known =
            |it: &Diagnostic| *it == mistake || IS_ONE_PER_PLACE && it.span == mistake.span || is_same_limit(it);
        if !self.is_full() && !self.0.iter().any(is_known) {
            self.0.push(mistake);
        }
    }

    /// The value, or `None` after noting the mistake.
    pub fn note<T>(&mut self, result: Result<T, impl Into<Box<Diagnostic>>>) -> Option<T> {
        result.map_err(|mistake| self.push(*mistake.into())).ok()
    }

    /// Notes all of `related` if one is noted. Nobody should have to find missing values one by one.
    pub fn complete(&mut self, related: Vec<Diagnostic>) {
        if related.iter().any(|mistake| self.0.contains(mistake)) {
            related.into_iter().for_each(|mistake| self.push(mistake));
        }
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
        self.0.compact_sort_by_key(|mistake| (mistake.file, mistake.span.start));
        std::mem::take(&mut self.0)
    }

    /// Fails if there is any.
    pub fn check(&mut self) -> Result<(), Vec<Diagnostic>> {
        if self.0.is_empty() { Ok(()) } else { Err(self.take()) }
    }

    /// Fails if reading should stop.
    pub fn check_room(&mut self) -> Result<(), Vec<Diagnostic>> {
        if self.is_full() { Err(self.take()) } else { Ok(()) }
    }

    /// `value`, if there was no mistake.
    pub fn or<T>(mut self, value: T) -> Result<T, Vec<Diagnostic>> {
        self.check().map(|()| value)
    }
}
