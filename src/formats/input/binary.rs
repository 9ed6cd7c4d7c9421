//! UMB archives among texts. A data URL stands for their bytes, so that links and drafts carry them like any model.

use std::io::{BufRead, Read};

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use flate2::bufread::MultiGzDecoder;
use lzma_rust2::XzReader;

use crate::text::Diagnostic;

const PREFIX: &str = "data:application/x-umb;base64,";
const GZIP: &[u8] = b"\x1f\x8b\x08";
const XZ: &[u8] = b"\xfd7zXZ\0";
/// Twice what the strongest preset of xz needs.
const XZ_KIBIBYTES: u32 = 130 << 10;

pub fn wrap(bytes: &[u8]) -> String {
    let mut text = PREFIX.to_owned();
    STANDARD.encode_string(bytes, &mut text);
    text
}

pub fn is_wrapped(text: &str) -> bool {
    text.starts_with(PREFIX)
}

/// `None` if the text is no such data URL.
pub fn unwrap(text: &str) -> Option<Vec<u8>> {
    STANDARD.decode(text.strip_prefix(PREFIX)?.trim_end()).ok()
}

/// The length of the file that a text came from.
pub fn file_size(text: &str) -> usize {
    text.strip_prefix(PREFIX).map_or(text.len(), |encoded| encoded.trim_end_matches('=').len() / 4 * 3)
}

/// Whether the bytes are a tar archive, bare or compressed.
pub fn is_archive(bytes: &[u8]) -> Result<bool, Diagnostic> {
    // Text has no null byte, so one that says "mustard" at this place is not taken for an archive.
    let is_tar =
        |start: &[u8]| start.get(257..265).is_some_and(|magic| magic.starts_with(b"ustar") && magic.contains(&0));
    if !bytes.starts_with(GZIP) && !bytes.starts_with(XZ) {
        return Ok(is_tar(bytes));
    }
    let mut start = Vec::new();
    decompressed(bytes).take(512).read_to_end(&mut start).map_err(|_| {
        let kind = if bytes.starts_with(XZ) { "an xz" } else { "a gzip" };
        Diagnostic::new(0..0, format!("the file is {kind} archive that is cut off or damaged"))
    })?;
    Ok(is_tar(&start))
}

/// Undoes gzip or xz, if the bytes start like one of them.
pub fn decompressed<'a>(mut bytes: impl BufRead + Send + 'a) -> Box<dyn Read + Send + 'a> {
    match bytes.fill_buf().unwrap_or_default() {
        start if start.starts_with(GZIP) => Box::new(MultiGzDecoder::new(bytes)),
        start if start.starts_with(XZ) => Box::new(XzReader::new_mem_limit(bytes, true, XZ_KIBIBYTES)),
        _ => Box::new(bytes),
    }
}
