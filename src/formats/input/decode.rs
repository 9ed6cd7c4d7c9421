//! From bytes to text.

use super::binary;
use crate::text::{Diagnostic, limits};

/// What Windows-1252 has at 0x80 to 0x9F. Elsewhere it agrees with Unicode.
const WINDOWS_1252: [char; 32] = [
    '€', '\u{81}', '‚', 'ƒ', '„', '…', '†', '‡', 'ˆ', '‰', 'Š', '‹', 'Œ', '\u{8d}', 'Ž', '\u{8f}', '\u{90}', '‘', '’',
    '“', '”', '•', '–', '—', '˜', '™', 'š', '›', 'œ', '\u{9d}', 'ž', 'Ÿ',
];

const ARCHIVE: &str = "unpack it first";
const NOT_TEXT: [(&[u8], &str, &str); 6] = [
    (b"\x1f\x8b", "a gzip archive", ARCHIVE),
    (b"\xfd7zXZ", "an xz archive", ARCHIVE),
    (b"\x28\xb5\x2f\xfd", "a zstd archive", ARCHIVE),
    (b"PK\x03\x04", "a zip archive or an office document", "unpack it, or save the model as plain text or CSV"),
    (b"%PDF-", "a PDF document", "paste the model into a plain text file"),
    (b"{\\rtf", "a rich text document", "save it as plain text"),
];

/// Reads UTF-8, UTF-16 or UTF-32, with or without a byte-order mark. A line that is not valid UTF-8 is read as
/// Windows-1252. A UMB archive becomes a data URL, which a [`Source`](super::Source) takes as its text.
pub fn decode(bytes: Vec<u8>) -> Result<String, Diagnostic> {
    limits::FILE_BYTES.check(bytes.len(), 0..0)?;
    if binary::is_archive(&bytes)? {
        return Ok(binary::wrap(&bytes));
    }
    if let Some((_, kind, remedy)) = NOT_TEXT.iter().find(|(magic, ..)| bytes.starts_with(magic)) {
        return Err(Diagnostic::new(0..0, format!("the file is {kind}, not plain text")).suggest(*remedy));
    }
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
