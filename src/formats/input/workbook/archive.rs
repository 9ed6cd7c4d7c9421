//! The XML files in a workbook's zip, as streams of tags and texts.

use std::borrow::Cow;
use std::io::{BufReader, Cursor, Read};

use quick_xml::Reader;
use quick_xml::escape::unescape;
use quick_xml::events::{BytesStart, Event};
use zip::ZipArchive;

use crate::formats::input::packing::check_unpacked;
use crate::text::{Diagnostic, limits};

pub(super) struct Archive<'a> {
    zip: ZipArchive<Cursor<&'a [u8]>>,
    packed: usize,
    /// The length of the files that have been opened.
    unpacked: u64,
}

/// Names come without their prefixes.
pub(super) enum Node<'a> {
    Open(&'a str, Tag<'a>),
    Close(&'a str),
    Text(&'a str),
}

pub(super) struct Tag<'a>(&'a BytesStart<'a>);

impl<'a> Tag<'a> {
    /// The value of the first attribute of this name.
    pub fn get(&self, name: &str) -> Option<Cow<'a, str>> {
        let mut all = self.0.attributes();
        all.with_checks(false);
        match all.map_while(Result::ok).find(|attribute| attribute.key.local_name().into_inner() == name)?.value {
            Cow::Borrowed(value) => unescape(value).ok(),
            Cow::Owned(value) => unescape(&value).ok().map(|value| value.into_owned().into()),
        }
    }
}

pub(super) fn damage() -> Diagnostic {
    Diagnostic::new(0..0, "the workbook is cut off, damaged, or locked with a password")
        .suggest("open it in a spreadsheet program, and save it again without a password")
}

impl<'a> Archive<'a> {
    /// `None` if the bytes are no zip.
    pub fn open(bytes: &'a [u8]) -> Result<Option<Archive<'a>>, Diagnostic> {
        if !bytes.starts_with(b"PK\x03\x04") {
            return Ok(None);
        }
        // Each file has a record that starts so, and the list of them is read whole.
        limits::ARCHIVED_FILES.check(bytes.windows(4).filter(|start| start == b"PK\x01\x02").count(), 0..0)?;
        let has = |mark: &[u8]| bytes[..bytes.len().min(1 << 16)].windows(mark.len()).any(|part| part == mark);
        match ZipArchive::new(Cursor::new(bytes)) {
            Ok(zip) => Ok(Some(Archive { zip, packed: bytes.len(), unpacked: 0 })),
            Err(_) if has(b"xl/") || has(b"opendocument.spreadsheet") => Err(damage()),
            Err(_) => Ok(None),
        }
    }

    pub fn has(&self, path: &str) -> bool {
        self.zip.index_for_name(path).is_some()
    }

    /// Calls `visit` on each part of a file. An empty tag opens and closes.
    pub fn walk(
        &mut self,
        path: &str,
        visit: &mut dyn FnMut(Node) -> Result<(), Diagnostic>,
    ) -> Result<(), Diagnostic> {
        let file = self.zip.by_name(path).map_err(|_| damage())?;
        let length = file.size();
        self.unpacked = self.unpacked.saturating_add(length);
        let remedy = |refusal: Diagnostic| refusal.suggest("save the sheet with the model as CSV");
        check_unpacked(self.packed, self.unpacked).map_err(remedy)?;
        // The length that the zip states may be false.
        let mut reader = Reader::from_reader(BufReader::new(file.take(length)).take(0));
        reader.config_mut().expand_empty_elements = true;
        let (mut buffer, mut depth) = (Vec::new(), 0);
        loop {
            buffer.clear();
            reader.get_mut().set_limit(limits::CELL_BYTES.max as u64 + 1);
            let event = reader.read_event_into(&mut buffer);
            if reader.get_ref().limit() == 0 {
                return Err(limits::CELL_BYTES.refusal(0..0));
            }
            match event.map_err(|_| damage())? {
                Event::Start(tag) => {
                    depth += 1;
                    limits::NESTING.check(depth, 0..0)?;
                    visit(Node::Open(tag.local_name().into_inner(), Tag(&tag)))?;
                }
                Event::End(tag) => {
                    depth = depth.saturating_sub(1);
                    visit(Node::Close(tag.local_name().into_inner()))?;
                }
                Event::Text(text) => visit(Node::Text(&text.into_inner()))?,
                Event::CData(text) => visit(Node::Text(&text.into_inner()))?,
                Event::GeneralRef(name) => {
                    visit(Node::Text(&unescape(&format!("&{};", name.into_inner())).map_err(|_| damage())?))?;
                }
                Event::Eof => return if depth == 0 { Ok(()) } else { Err(damage()) },
                _ => {}
            }
        }
    }
}

/// Adds to the text of a cell.
pub(super) fn append(cell: &mut String, text: &str) -> Result<(), Diagnostic> {
    cell.push_str(text);
    limits::CELL_BYTES.check(cell.len(), 0..0)
}
