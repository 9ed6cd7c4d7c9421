//! A long DRN file that stays on the disk, so that its text takes no memory beside the model.

use std::fs::{File, Metadata};
use std::io::{self, Read, Seek, SeekFrom};
use std::path::Path;
use std::sync::{Arc, Mutex, PoisonError};

use super::decode::plain_text;

/// A piece stays in the cache while it is checked and read.
const PIECE_BYTES: usize = 1 << 19;
const BEFORE_STATE: &[u8] = b"\nstate ";

#[derive(Debug)]
pub(crate) struct Pieces {
    file: Mutex<File>,
    opened: Metadata,
    pub length: usize,
}

/// What follows the text of a source.
#[derive(Clone, Debug)]
pub(crate) struct Rest {
    pub pieces: Arc<Pieces>,
    pub start: usize,
}

impl Pieces {
    /// `None` unless it is an ordinary file of several pieces.
    pub fn open(path: &Path) -> Option<Pieces> {
        let is_long = |it: &Metadata| it.is_file() && it.len() > PIECE_BYTES as u64;
        // Opening a pipe would take its writer.
        let file = path.metadata().ok().filter(is_long).and_then(|_| File::open(path).ok())?;
        let opened = file.metadata().ok()?;
        Some(Pieces { length: opened.len().try_into().ok()?, file: Mutex::new(file), opened })
    }

    pub fn read(&self, start: usize, length: usize) -> io::Result<Vec<u8>> {
        let mut file = self.file.lock().unwrap_or_else(PoisonError::into_inner);
        let mut bytes = Vec::with_capacity(length.min(self.length - start));
        file.seek(SeekFrom::Start(start as u64))?;
        file.by_ref().take(length as u64).read_to_end(&mut bytes)?;
        let now = file.metadata()?;
        match (now.len(), now.modified().ok()) == (self.opened.len(), self.opened.modified().ok()) {
            true => Ok(bytes),
            false => Err(io::Error::other("it has changed since it was opened")),
        }
    }

    /// The text from `start` up to the line of some later state or to the end, and where that is. `None` if it is no
    /// plain text, or no such line comes within `most` bytes.
    pub fn piece(&self, start: usize, most: usize) -> Option<(String, usize)> {
        let mut lengths = std::iter::successors(Some(PIECE_BYTES), |it| it.checked_mul(2).filter(|&it| it <= most));
        let bytes = loop {
            let mut bytes = self.read(start, lengths.next()?).ok()?;
            if start + bytes.len() == self.length {
                break bytes;
            }
            if let Some(last) = bytes.windows(BEFORE_STATE.len()).rposition(|it| it == BEFORE_STATE) {
                bytes.truncate(last + 1);
                break bytes;
            }
        };
        let end = start + bytes.len();
        Some((plain_text(bytes).ok()?, end))
    }
}
