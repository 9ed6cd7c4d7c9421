//! Files inside files: gzip, xz, and tar archives.

use std::io::{self, BufRead, Read};

use flate2::bufread::MultiGzDecoder;
use lzma_rust2::XzReader;

use crate::text::limits::{self, grouped};
use crate::text::{Diagnostic, quoted};

const GZIP: &[u8] = b"\x1f\x8b\x08";
const XZ: &[u8] = b"\xfd7zXZ\0";
/// Twice what the strongest preset of xz needs.
const XZ_KIBIBYTES: u32 = 130 << 10;
/// Up to this length a file is unpacked at once. A longer one is measured first, which takes no memory.
const UNMEASURED_BYTES: u64 = 32 << 20;
const ENDINGS: [&str; 5] = [".gz", ".xz", ".tgz", ".txz", ".tar"];

/// What some bytes are, once they are unpacked.
pub enum Contents {
    /// The bytes themselves, or the one file that they pack.
    File(Vec<u8>),
    /// A UMB archive, still packed.
    Umb(Vec<u8>),
}

/// `model.drn` for `model.drn.gz` and `model.drn.tar.xz`.
pub fn unpacked_name(mut name: &str) -> &str {
    let split =
        |name: &str| name.rfind('.').filter(|&at| ENDINGS.iter().any(|it| it.eq_ignore_ascii_case(&name[at..])));
    while let Some(at) = split(name) {
        name = &name[..at];
    }
    name
}

/// Undoes gzip or xz, if the bytes start like one of them.
pub fn decompressed<'a>(mut bytes: impl BufRead + Send + 'a) -> Box<dyn Read + Send + 'a> {
    match bytes.fill_buf().unwrap_or_default() {
        start if start.starts_with(GZIP) => Box::new(MultiGzDecoder::new(bytes)),
        start if start.starts_with(XZ) => Box::new(XzReader::new_mem_limit(bytes, true, XZ_KIBIBYTES)),
        _ => Box::new(bytes),
    }
}

/// Refuses a file of `packed` bytes that unpacks to more than the limit, or grows more than models do.
pub fn check_unpacked(packed: usize, unpacked: u64) -> Result<(), Diagnostic> {
    let unpacked = usize::try_from(unpacked).unwrap_or(usize::MAX);
    limits::UNPACKED_BYTES.check(unpacked, 0..0)?;
    if unpacked <= most_unpacked(packed) {
        return Ok(());
    }
    let (growth, free) = (limits::UNPACKING_GROWTH, grouped(limits::FREELY_UNPACKED_BYTES));
    let message =
        format!("the file unpacks to more than {growth} times its size, which is the limit past {free} bytes");
    Err(Diagnostic::new(0..0, message).suggest("if you trust it, unpack it first"))
}

fn most_unpacked(packed: usize) -> usize {
    packed.saturating_mul(limits::UNPACKING_GROWTH).clamp(limits::FREELY_UNPACKED_BYTES, limits::UNPACKED_BYTES.max)
}

pub fn unpack(bytes: Vec<u8>) -> Result<Contents, Diagnostic> {
    let damaged = |_| damage(&bytes);
    let mut start = Vec::new();
    decompressed(&bytes[..]).take(512).read_to_end(&mut start).map_err(damaged)?;
    // Text has no null byte, so one that says "mustard" at this place is not taken for an archive.
    if start.get(257..265).is_some_and(|magic| magic.starts_with(b"ustar") && magic.contains(&0)) {
        return Ok(lone_file(&bytes)?.map_or_else(|| Contents::Umb(bytes), Contents::File));
    }
    if !bytes.starts_with(GZIP) && !bytes.starts_with(XZ) {
        return Ok(Contents::File(bytes));
    }
    let (mut stream, mut file) = (decompressed(&bytes[..]), Vec::new());
    (&mut stream).take(UNMEASURED_BYTES).read_to_end(&mut file).map_err(damaged)?;
    let rest = io::copy(&mut stream.take(most_unpacked(bytes.len()) as u64), &mut io::sink()).map_err(damaged)?;
    if rest > 0 {
        let length = file.len() as u64 + rest;
        check_unpacked(bytes.len(), length)?;
        file = Vec::with_capacity(length as usize);
        decompressed(&bytes[..]).read_to_end(&mut file).map_err(damaged)?;
    }
    Ok(Contents::File(file))
}

fn damage(bytes: &[u8]) -> Diagnostic {
    let kinds = [(XZ, "an xz"), (GZIP, "a gzip")];
    let kind = kinds.iter().find(|(magic, _)| bytes.starts_with(magic)).map_or("a tar", |(_, kind)| kind);
    Diagnostic::new(0..0, format!("the file is {kind} archive that is cut off or damaged"))
}

/// The one file of a tar archive, which is how Storm compresses a DRN file. `None` for a UMB archive.
fn lone_file(bytes: &[u8]) -> Result<Option<Vec<u8>>, Diagnostic> {
    let damaged = |_| damage(bytes);
    let stream = decompressed(bytes).take(most_unpacked(bytes.len()) as u64);
    let (mut archive, mut names, mut file, mut announced) = (tar::Archive::new(stream), Vec::new(), Vec::new(), 0_u64);
    for entry in archive.entries().map_err(damaged)?.raw(true) {
        let mut entry = entry.map_err(damaged)?;
        announced = announced.saturating_add(entry.size());
        let path = String::from_utf8_lossy(&entry.path_bytes()).into_owned();
        let name = path.rsplit('/').next().unwrap_or_default();
        let is_file = entry.header().entry_type().is_file();
        if is_file && (name == "index.json" || name.ends_with(".bin")) {
            return Ok(None);
        }
        check_unpacked(bytes.len(), announced)?;
        // macOS adds a file `._name` to each.
        if is_file && !name.starts_with("._") {
            limits::ARCHIVED_FILES.check(names.len() + 1, 0..0)?;
            names.push(quoted(name));
            if names.len() == 1 && entry.read_to_end(&mut file).map_err(damaged)? as u64 != entry.size() {
                return Err(damage(bytes));
            }
        }
    }
    // The checksum of the compression comes last.
    io::copy(&mut archive.into_inner(), &mut io::sink()).map_err(damaged)?;
    match &names[..] {
        [] => Err(Diagnostic::new(0..0, "the file is a tar archive with no file in it")),
        [_] => Ok(Some(file)),
        [first, second, ..] => {
            let message = format!("the file is a tar archive of {} files, such as {first} and {second}", names.len());
            Err(Diagnostic::new(0..0, message).suggest("unpack it, and open them together"))
        }
    }
}
