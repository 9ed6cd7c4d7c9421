//! The files of a zip, as a learning platform gives it: mostly with a folder for each student. Nothing is written to disk.

use std::collections::BTreeSet;
use std::io::{Cursor, Read};

use zip::ZipArchive;
use zip::result::ZipError;

use super::hand_in::HandIn;
use super::room::Room;
use crate::text::composed;

const MAX_FILES: usize = 5000;
/// Word, Excel and OpenDocument files are zips with one of these in them.
const SIGNS_OF_A_DOCUMENT: [&str; 2] = ["[Content_Types].xml", "mimetype"];

pub(super) struct Member {
    /// Its folders and its name. The name of an empty folder's member is empty.
    pub path: Vec<String>,
    /// Or why they cannot be had.
    pub bytes: Result<Vec<u8>, String>,
}

pub(super) fn is_zip(bytes: &[u8]) -> bool {
    bytes.starts_with(b"PK\x03\x04") || bytes.starts_with(b"PK\x05\x06")
}

/// Whether a system put a file or folder of this name among the user's own.
pub fn is_hidden(name: &str) -> bool {
    name.starts_with('.') || matches!(name, "__MACOSX" | "Thumbs.db" | "desktop.ini")
}

pub(super) fn too_large(limit: usize) -> String {
    format!("it is larger than the limit of {} MB", limit / 1_000_000)
}

/// In the order of the archive, and then the empty folders.
pub(super) fn members(bytes: &[u8], room: &mut Room) -> Result<Vec<Member>, String> {
    let mut zip = ZipArchive::new(Cursor::new(bytes)).map_err(|_| "the zip is cut off or damaged")?;
    if SIGNS_OF_A_DOCUMENT.iter().any(|name| zip.index_for_name(name).is_some()) {
        return Err("it is an office document; copy the links out of it".into());
    }
    if zip.len() > MAX_FILES {
        return Err(format!("the zip holds more than {MAX_FILES} files and folders"));
    }
    let (mut members, mut folders, mut filled) = (Vec::new(), BTreeSet::new(), BTreeSet::new());
    for index in 0..zip.len() {
        let mut path = path_of(&zip, index);
        if path.iter().any(|name| is_hidden(name)) {
            continue;
        }
        let is_folder = path.last().is_some_and(String::is_empty);
        path.retain(|name| !name.is_empty());
        filled.extend(path.split_last().map(|(_, parent)| parent.to_vec()));
        if is_folder {
            folders.insert(path);
        } else {
            members.push(Member { path, bytes: unpack(&mut zip, index, room) });
        }
    }
    // Paths are in order, so those within a folder follow it.
    folders.retain(|folder| !filled.range(folder.clone()..).next().is_some_and(|it| it.starts_with(folder)));
    let empty =
        |folder| Member { path: [folder, vec![String::new()]].concat(), bytes: Err("the folder is empty".into()) };
    members.extend(folders.into_iter().filter(|folder| !folder.is_empty()).map(empty));
    if members.is_empty() { Err("the zip is empty".into()) } else { Ok(members) }
}

type Zip<'a> = ZipArchive<Cursor<&'a [u8]>>;

fn path_of(zip: &Zip, index: usize) -> Vec<String> {
    let Ok(entry) = zip.by_index_data(index) else { return Vec::new() };
    // Macs write UTF-8 without saying so.
    let name = str::from_utf8(entry.name_raw()).map(Into::into).or_else(|_| entry.name());
    let name = name.unwrap_or_else(|_| String::from_utf8_lossy(entry.name_raw()));
    composed(&name).split(['/', '\\']).filter(|name| !matches!(*name, "." | "..")).map(String::from).collect()
}

fn unpack(zip: &mut Zip, index: usize, room: &mut Room) -> Result<Vec<u8>, String> {
    const DAMAGED: &str = "it is damaged within the zip";
    let file = zip.by_index(index).map_err(|error| match error {
        ZipError::UnsupportedArchive(ZipError::PASSWORD_REQUIRED) => {
            "it is locked with a password; unpack the zip first"
        }
        ZipError::UnsupportedArchive(_) | ZipError::CompressionMethodNotSupported(_) => {
            "it is packed by a rare method; unpack the zip first"
        }
        _ => DAMAGED,
    })?;
    if file.size() > HandIn::MAX_BYTES as u64 {
        return Err(too_large(HandIn::MAX_BYTES));
    }
    // The size that the zip states may be false.
    let (limit, mut bytes) = (HandIn::MAX_BYTES.min(room.left()), Vec::new());
    let read = file.take(limit as u64 + 1).read_to_end(&mut bytes);
    room.take(bytes.len());
    match read.map_err(|_| DAMAGED)? {
        length if length <= limit => Ok(bytes),
        _ if limit == HandIn::MAX_BYTES => Err(too_large(limit)),
        _ => Err(room.refusal()),
    }
}
