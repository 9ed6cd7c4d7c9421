//! Unpacking a tar archive into memory, in slices.

use std::io::{self, Cursor, Read};

use rustc_hash::FxHashMap;
use tar::{EntryType, Header, PaxExtensions};

use crate::formats::input::packing;
use crate::text::{Diagnostic, limits, quoted};

const BLOCK: u64 = 512;
/// Archivers fill up their last record with zeros. The usual record has 10,240 bytes.
const MOST_FILLING: u64 = 1 << 24;

/// The contents of each file, by its path.
pub type Files = FxHashMap<String, Vec<u8>>;

pub type Measure = fn(&str, &[u8]) -> Result<Option<u64>, Diagnostic>;

pub struct Unpacker {
    stream: Box<dyn Read + Send>,
    files: Files,
    /// The bytes that the headers so far have announced, themselves included.
    announced: u64,
    packed: usize,
    /// If a file with this path and content is an index, the most bytes that it calls for.
    measure: Measure,
    /// The bytes that the indices so far call for, at most.
    due: Option<u64>,
    open: Option<Member>,
    /// What an extension header has said about the next member.
    next_path: Option<String>,
}

struct Member {
    path: String,
    kind: EntryType,
    size: u64,
    bytes: Vec<u8>,
}

/// A binary file has no place to point at, so messages name the file in the archive and its entry.
pub fn mistake(message: impl Into<String>) -> Diagnostic {
    Diagnostic::new(0..0, message)
}

fn damaged(error: io::Error) -> Diagnostic {
    match error.kind() {
        io::ErrorKind::UnexpectedEof => mistake("the archive is cut off"),
        io::ErrorKind::OutOfMemory => mistake("unpacking the archive would take too much memory"),
        _ => mistake(format!("the archive is damaged: {error}")),
    }
}

impl Unpacker {
    pub fn new(bytes: Vec<u8>, measure: Measure) -> Unpacker {
        let (packed, stream) = (bytes.len(), packing::decompressed(Cursor::new(bytes)));
        Unpacker {
            stream,
            packed,
            measure,
            due: None,
            files: Files::default(),
            announced: 0,
            open: None,
            next_path: None,
        }
    }

    /// Unpacks about this many bytes. Gives the files once the archive has ended.
    pub fn advance(&mut self, bytes: usize) -> Result<Option<Files>, Diagnostic> {
        let mut budget = bytes as u64;
        while budget > 0 {
            let Some(mut member) = self.open.take() else {
                self.open = self.next_member()?;
                if self.open.is_none() {
                    return self.check_end().map(|()| Some(std::mem::take(&mut self.files)));
                }
                budget = budget.saturating_sub(BLOCK);
                continue;
            };
            let left = member.size.next_multiple_of(BLOCK) - member.bytes.len() as u64;
            let (start, length) = (member.bytes.len(), left.min(budget));
            member.bytes.resize(start + length as usize, 0);
            self.stream.read_exact(&mut member.bytes[start..]).map_err(damaged)?;
            budget -= length;
            if length == left {
                self.close(member)?;
            } else {
                self.open = Some(member);
            }
        }
        Ok(None)
    }

    /// A size past the limit is refused here, before any of it is unpacked.
    fn next_member(&mut self) -> Result<Option<Member>, Diagnostic> {
        let mut block = [0; BLOCK as usize];
        self.stream.read_exact(&mut block).map_err(damaged)?;
        if block.iter().all(|&byte| byte == 0) {
            return Ok(None);
        }
        let header = Header::from_byte_slice(&block);
        let mut summed = header.clone();
        summed.set_cksum();
        if header.cksum().ok() != summed.cksum().ok() {
            return Err(mistake("the archive is damaged: the header of a file has the wrong checksum"));
        }
        let size = header.entry_size().map_err(damaged)?;
        self.announced = self.announced.saturating_add(size).saturating_add(BLOCK);
        let path = self.next_path.take().unwrap_or_else(|| String::from_utf8_lossy(&header.path_bytes()).into());
        if self.due.is_some_and(|due| self.announced > due) {
            return Err(mistake(format!(
                "with {}, the archive holds far more than `index.json` calls for",
                quoted(&path)
            )));
        }
        packing::check_unpacked(self.packed, self.announced)?;
        Ok(Some(Member { path, kind: header.entry_type(), size, bytes: Vec::new() }))
    }

    fn close(&mut self, Member { path, kind, size, mut bytes }: Member) -> Result<(), Diagnostic> {
        bytes.truncate(size as usize);
        bytes.shrink_to_fit();
        let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).trim_end_matches('\0').to_owned();
        let path = path.trim_start_matches("./").trim_start_matches('/');
        match kind {
            EntryType::GNULongName => self.next_path = Some(text(&bytes)),
            EntryType::XHeader => {
                let named = PaxExtensions::new(&bytes).map_while(Result::ok).find(|it| it.key_bytes() == b"path");
                self.next_path = named.map(|it| text(it.value_bytes()));
            }
            EntryType::Directory | EntryType::XGlobalHeader => {}
            EntryType::Regular | EntryType::Continuous => {
                limits::ARCHIVED_FILES.check(self.files.len() + 1, 0..0)?;
                if let Some(more) = (self.measure)(path, &bytes)? {
                    self.due = Some(self.due.unwrap_or(self.announced).saturating_add(more));
                }
                if self.files.insert(path.to_owned(), bytes).is_some() {
                    return Err(mistake(format!("the archive has {} twice", quoted(path))));
                }
            }
            // An absent file stands for zeros, so to pass over one would change the model.
            _ => return Err(mistake(format!("{} in the archive is a link or a special file", quoted(path)))),
        }
        Ok(())
    }

    /// The checksum of the compression comes last.
    fn check_end(&mut self) -> Result<(), Diagnostic> {
        match io::copy(&mut (&mut self.stream).take(MOST_FILLING), &mut io::sink()).map_err(damaged)? {
            MOST_FILLING => Err(mistake("the archive is damaged: it goes on long after its end")),
            _ => Ok(()),
        }
    }
}
