//! From bytes to text.

use super::packing::{self, Contents};
use super::{binary, foreign, workbook};
use crate::text::{Diagnostic, limits};

/// What Windows-1252 has at 0x80 to 0x9F. Elsewhere it agrees with Unicode.
const WINDOWS_1252: [char; 32] = [
    '€', '\u{81}', '‚', 'ƒ', '„', '…', '†', '‡', 'ˆ', '‰', 'Š', '‹', 'Œ', '\u{8d}', 'Ž', '\u{8f}', '\u{90}', '‘', '’',
    '“', '”', '•', '–', '—', '˜', '™', 'š', '›', 'œ', '\u{9d}', 'ž', 'Ÿ',
];

/// Turns a file's bytes into the text that a [`Source`](super::Source) takes. Undoes gzip, xz and a tar archive of one
/// file. Reads UTF-8, UTF-16 or UTF-32, with or without a byte-order mark; a line that is not valid UTF-8 is read as
/// Windows-1252. A UMB archive becomes a data URL, and a workbook the CSV of its sheets.
pub fn decode(bytes: Vec<u8>) -> Result<String, Diagnostic> {
    limits::FILE_BYTES.check(bytes.len(), 0..0)?;
    match packing::unpack(bytes)? {
        Contents::Umb(archive) => Ok(binary::wrap(&archive)),
        Contents::File(bytes) => workbook::read(&bytes)?.map_or_else(|| plain_text(bytes), Ok),
    }
}

/// Like [`decode`], but unpacks nothing.
pub(crate) fn plain_text(bytes: Vec<u8>) -> Result<String, Diagnostic> {
    foreign::check(&bytes)?;
    let mut text = match bytes[..] {
        [0xff, 0xfe, 0, 0, ..] | [1..=0xff, 0, 0, 0, ..] => utf32(&bytes, u32::from_le_bytes),
        [0, 0, 0xfe, 0xff, ..] | [0, 0, 0, 1..=0xff, ..] => utf32(&bytes, u32::from_be_bytes),
        [0xff, 0xfe, ..] | [1..=0xff, 0, ..] => utf16(&bytes, u16::from_le_bytes),
        [0xfe, 0xff, ..] | [0, 1..=0xff, ..] => utf16(&bytes, u16::from_be_bytes),
        _ => Some(String::from_utf8(bytes).unwrap_or_else(|error| line_by_line(error.as_bytes()))),
    }
    .ok_or_else(|| Diagnostic::new(0..0, "the file starts like UTF-16 or UTF-32 text, but is cut off or damaged"))?;
    if text.contains('\0') {
        return Err(Diagnostic::new(0..0, "the file is not text: it has null bytes"));
    }
    text.drain(..text.len() - text.trim_start_matches('\u{feff}').len());
    Ok(text)
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Option<String> {
    let (units, []) = bytes.as_chunks() else { return None };
    char::decode_utf16(units.iter().copied().map(unit)).map(Result::ok).collect()
}

fn utf32(bytes: &[u8], unit: fn([u8; 4]) -> u32) -> Option<String> {
    let (units, []) = bytes.as_chunks() else { return None };
    units.iter().copied().map(unit).map(char::from_u32).collect()
}

/// A file that was edited on two systems can mix the two encodings.
fn line_by_line(bytes: &[u8]) -> String {
    let mut text = String::with_capacity(bytes.len());
    for line in bytes.strip_prefix(b"\xef\xbb\xbf").unwrap_or(bytes).split_inclusive(|&byte| byte == b'\n') {
        match str::from_utf8(line) {
            Ok(line) => text.push_str(line),
            Err(_) => text.extend(line.iter().map(|&byte| match byte {
                0x80..=0x9f => WINDOWS_1252[usize::from(byte - 0x80)],
                _ => char::from(byte),
            })),
        }
    }
    text
}
