//! Reading one format, in slices.

pub(crate) use super::built::{Built, Notes, OwnProperty, Progress, TableSummary, check_size};
use super::prism::Build;
use crate::text::Diagnostic;

/// Reading this much text takes about as long as finding one transition of a PRISM program.
pub(crate) const BYTES_PER_WORK: usize = 16;

/// Where a reader that is at `offset` should pause after this much work.
pub(crate) fn pause_offset(offset: usize, work: usize) -> usize {
    offset.saturating_add(work.saturating_mul(BYTES_PER_WORK))
}

/// Reads one format. Its spans are offsets into cleaned text.
pub(crate) trait Reader: Send {
    /// Does about as much work as `work` transitions take.
    fn advance(&mut self, work: usize) -> Result<Progress, Vec<Diagnostic>>;
    /// The search for the reachable states, in a format that does not list them.
    fn search(&mut self) -> Option<&mut Build> {
        None
    }
    /// Those that the model's own file holds.
    fn properties(&self) -> &[OwnProperty] {
        &[]
    }
    /// Called once `advance` is done.
    fn finish(self: Box<Self>) -> Result<Built, Vec<Diagnostic>>;
}

impl Reader for Build {
    fn advance(&mut self, work: usize) -> Result<Progress, Vec<Diagnostic>> {
        Ok(Build::advance(self, work)?)
    }

    fn search(&mut self) -> Option<&mut Build> {
        Some(self)
    }

    fn properties(&self) -> &[OwnProperty] {
        &self.notes.properties
    }

    fn finish(self: Box<Self>) -> Result<Built, Vec<Diagnostic>> {
        Ok(Build::finish(*self)?)
    }
}
