//! From a file of any kind to the hand-ins in it.

use serde::{Deserialize, Serialize};

use super::hand_in::HandIn;
use super::links;
use crate::formats;

const KEY: &str = "\"rmdpHandIn\"";
const MAX_LINKS: usize = 1000;

/// A hand-in, or why something that should be one is not.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct HandInEntry {
    /// The file's name, and which of its links this is if there are several.
    pub source: String,
    /// Present unless there is a `refusal`.
    pub hand_in: Option<HandIn>,
    /// Why it cannot be read.
    pub refusal: Option<String>,
}

impl HandInEntry {
    /// For a file that could not even be opened.
    pub fn refused(source: &str, reason: impl Into<String>) -> HandInEntry {
        HandInEntry::of(source.into(), Err(reason.into()))
    }

    fn of(source: String, read: Result<HandIn, String>) -> HandInEntry {
        HandInEntry { source, refusal: read.as_ref().err().cloned(), hand_in: read.ok() }
    }
}

/// Reads a hand-in's file, or any text with links to hand-ins in it. There is always at least one entry.
pub fn read_hand_ins(source: &str, bytes: Vec<u8>) -> Vec<HandInEntry> {
    let read = match files_in(bytes) {
        Ok(files) => files.into_iter().map(|file| HandIn::parse(&file?)),
        Err(reason) => return vec![HandInEntry::refused(source, reason)],
    };
    let are_several = read.len() > 1;
    let name = |number: usize| if are_several { format!("{source}, link {number}") } else { source.into() };
    read.zip(1..).map(|(read, number)| HandInEntry::of(name(number), read)).collect()
}

fn files_in(bytes: Vec<u8>) -> Result<Vec<Result<String, String>>, String> {
    if bytes.len() > HandIn::MAX_BYTES {
        return Err(format!("it is larger than the limit of {} MB", HandIn::MAX_BYTES / 1_000_000));
    }
    if bytes.starts_with(b"PK\x03\x04") {
        return Err("it is a zip archive or an office document; unpack it, or copy the links out of it".into());
    }
    let text = formats::plain_text(bytes).map_err(|mistake| mistake.message)?;
    let start = text.trim_start();
    // An answer or a name may hold a link, which must not take the place of the file.
    if start.starts_with('{') && text.contains(KEY) {
        return Ok(vec![Ok(start.into())]);
    }
    let files = links::unpack_all(&text);
    match files.len() {
        0 if start.is_empty() => Err("it is empty".into()),
        0 if start.starts_with('{') => Ok(vec![Ok(start.into())]),
        0 if text.contains(KEY) => Err("it has other text before the hand-in, which starts with `{`".into()),
        0 if start.starts_with("---") || text.contains("#sheet/") || text.contains("#lesson/") => {
            Err("it is a sheet, without any answers; the button Hand in makes a hand-in".into())
        }
        0 => Err("it is no hand-in, and holds no link to one".into()),
        1..=MAX_LINKS => Ok(files),
        _ => Err(format!("it holds more than {MAX_LINKS} links")),
    }
}
