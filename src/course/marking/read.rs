//! From a file of any kind to the hand-ins in it.

use serde::{Deserialize, Serialize};

use super::archive::{self, Member, is_zip, too_large};
use super::hand_in::HandIn;
use super::line::one_line;
use super::links;
use super::room::Room;
use crate::formats;
use crate::text::composed;

const KEY: &str = "\"rmdpHandIn\"";
/// The largest zip that is read, in bytes.
pub const MAX_ZIP_BYTES: usize = 100_000_000;
const MAX_LINKS: usize = 1000;
const MAX_ENTRIES: usize = 10_000;
/// What a text's links, and all that is in a zip, may unpack to.
const TEXT_MEGABYTES: usize = 10;
const ZIP_MEGABYTES: usize = 50;
/// The platform's zip, and one that a student uploaded.
const MAX_ZIP_DEPTH: usize = 2;
/// Of a name in a zip.
const MAX_PATH_CHARACTERS: usize = 250;

/// A hand-in, or why something that should be one is not.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct HandInEntry {
    /// The file's name, and which of its links this is if there are several.
    pub source: String,
    /// The folders that the file lay in, joined by `/`. Empty if there are none.
    #[serde(default)]
    pub folder: String,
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

    /// The same, where its file lay in this folder.
    pub fn within(self, folder: &str) -> HandInEntry {
        let folders: Vec<_> = [folder, &self.folder].into_iter().filter(|folder| !folder.is_empty()).collect();
        HandInEntry { folder: one_line(&composed(&folders.join("/")), MAX_PATH_CHARACTERS), ..self }
    }

    fn of(source: String, read: Result<HandIn, String>) -> HandInEntry {
        HandInEntry { source, folder: String::new(), refusal: read.as_ref().err().cloned(), hand_in: read.ok() }
    }
}

/// Reads a hand-in's file, any text with links to hand-ins in it, or a zip of such files. There is always at least one
/// entry.
pub fn read_hand_ins(source: &str, bytes: Vec<u8>) -> Vec<HandInEntry> {
    let room = &mut Room::of_megabytes(if is_zip(&bytes) { ZIP_MEGABYTES } else { TEXT_MEGABYTES });
    entries_in(source, bytes, room, 0).unwrap_or_else(|reason| vec![HandInEntry::refused(source, reason)])
}

fn entries_in(source: &str, bytes: Vec<u8>, room: &mut Room, depth: usize) -> Result<Vec<HandInEntry>, String> {
    if is_zip(&bytes) {
        return entries_in_zip(&bytes, room, depth);
    }
    let files = files_in(bytes, room)?;
    let are_several = files.len() > 1;
    let name = |number: usize| if are_several { format!("{source}, link {number}") } else { source.into() };
    let read = files.into_iter().map(|file| HandIn::parse(&file?));
    Ok(read.zip(1..).map(|(read, number)| HandInEntry::of(name(number), read)).collect())
}

fn entries_in_zip(bytes: &[u8], room: &mut Room, depth: usize) -> Result<Vec<HandInEntry>, String> {
    if bytes.len() > MAX_ZIP_BYTES {
        return Err(too_large(MAX_ZIP_BYTES) + "; unpack it first");
    }
    if depth == MAX_ZIP_DEPTH {
        return Err("it is a zip within two others; unpack it first".into());
    }
    let mut entries = Vec::new();
    for Member { mut path, bytes } in archive::members(bytes, room)? {
        let name = one_line(&path.pop().unwrap_or_default(), MAX_PATH_CHARACTERS);
        let is_inner_zip = bytes.as_ref().is_ok_and(|bytes| is_zip(bytes));
        let read = bytes.and_then(|bytes| entries_in(&name, bytes, room, depth + 1));
        // Some platforms name the student in the file, so a student's own zip counts as a folder.
        path.extend((is_inner_zip && read.is_ok()).then(|| name.clone()));
        let (read, folder) = (read.unwrap_or_else(|reason| vec![HandInEntry::refused(&name, reason)]), path.join("/"));
        entries.extend(read.into_iter().map(|entry| entry.within(&folder)));
        if entries.len() > MAX_ENTRIES {
            return Err(format!("the zip holds more than {MAX_ENTRIES} files and links"));
        }
    }
    Ok(entries)
}

fn is_hand_in(text: &str) -> bool {
    text.starts_with('{') && text.contains(KEY)
}

fn files_in(bytes: Vec<u8>, room: &mut Room) -> Result<Vec<Result<String, String>>, String> {
    if bytes.len() > HandIn::MAX_BYTES {
        return Err(too_large(HandIn::MAX_BYTES));
    }
    let text = formats::plain_text(bytes).map_err(|mistake| mistake.message)?;
    // A file that was pasted into a mail or a form comes back indented with no-break spaces.
    let text = text.replace('\u{a0}', " ");
    let start = text.trim_start();
    // An answer or a name may hold a link, which must not take the place of the file.
    if is_hand_in(start) {
        return Ok(vec![Ok(start.into())]);
    }
    let mut files = links::unpack_all(&text, room);
    for part in links::encoded_parts(&text).filter_map(|part| String::from_utf8(part).ok()) {
        let part = part.trim_start_matches('\u{feff}').trim_start();
        files.extend(if is_hand_in(part) { vec![Ok(part.into())] } else { links::unpack_all(part, room) });
    }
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
