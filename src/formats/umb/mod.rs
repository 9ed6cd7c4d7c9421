//! The unified Markov binary format: a tar archive of `index.json` and arrays, perhaps compressed.

mod archive;
mod assembly;
mod columns;
mod index;
mod rewards;
mod valuations;

use archive::{Unpacker, mistake};
use assembly::Assembly;
pub(super) use assembly::OWN_COPY;
use index::Index;
pub(super) use valuations::STATE_NAMES;

use super::input::binary;
use super::reader::{Built, Progress, Reader};
use crate::text::Diagnostic;

/// Unpacking this many bytes takes about as long as building one transition.
const UNPACKED_PER_WORK: usize = 32;
/// No slice is longer, so that a header's promise alone takes little memory.
const LONGEST_SLICE: usize = 1 << 22;

pub(super) enum UmbReader {
    Unpacking(Box<Unpacker>),
    Assembling(Box<Assembly>),
}

impl UmbReader {
    pub fn new(text: &str) -> Result<UmbReader, Diagnostic> {
        let refusal = || mistake("this is no UMB model, which is a tar archive, bare or compressed with gzip or xz");
        Ok(UmbReader::Unpacking(Box::new(Unpacker::new(binary::unwrap(text).ok_or_else(refusal)?, measure))))
    }
}

fn measure(path: &str, bytes: &[u8]) -> Result<Option<u64>, Diagnostic> {
    let is_index = path.strip_prefix(OWN_COPY).unwrap_or(path) == "index.json";
    is_index.then(|| Index::read(bytes).map(|index| index.most_bytes())).transpose()
}

impl Reader for UmbReader {
    fn advance(&mut self, work: usize) -> Result<Progress, Vec<Diagnostic>> {
        match self {
            UmbReader::Assembling(assembly) => assembly.advance(work),
            UmbReader::Unpacking(unpacker) => {
                if let Some(files) = unpacker.advance(work.saturating_mul(UNPACKED_PER_WORK).min(LONGEST_SLICE))? {
                    *self = UmbReader::Assembling(Box::new(Assembly::new(files)?));
                }
                Ok(Progress { share: Some(0.0), ..Progress::default() })
            }
        }
    }

    fn finish(self: Box<Self>) -> Result<Built, Vec<Diagnostic>> {
        match *self {
            UmbReader::Assembling(assembly) => Ok(assembly.finish()?),
            UmbReader::Unpacking(_) => unreachable!("a reader is finished only once it is done"),
        }
    }
}
