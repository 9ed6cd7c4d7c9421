//! Workbooks, as Excel and LibreOffice save them. Each becomes a text, in which a line that names a sheet is followed
//! by its rows as CSV. So the page can show and edit it, and links and drafts carry it like any table.
//!
//! A small file can claim billions of cells. The XML is therefore streamed, and only filled cells are written: a
//! library that builds each sheet as a grid could not be held to a limit.

mod archive;
mod ods;
mod text;
mod writer;
mod xlsx;

use archive::Archive;
pub(crate) use text::{Heading, UNSAVED, UNSAVED_REMEDY, column_letters, is_error, is_text, sheets};
use writer::Writer;

use crate::text::Diagnostic;

/// The text of a workbook, or `None` if the bytes are none.
pub(super) fn read(bytes: &[u8]) -> Result<Option<String>, Diagnostic> {
    let Some(mut archive) = Archive::open(bytes)? else { return Ok(None) };
    let mut writer = Writer::default();
    if archive.has(xlsx::WORKBOOK) {
        xlsx::read(&mut archive, &mut writer)?;
    } else if archive.has("xl/workbook.bin") {
        return Err(Diagnostic::new(0..0, "the file is a binary workbook, .xlsb").suggest("save it as .xlsx"));
    } else if !(archive.has(ods::CONTENT) && ods::read(&mut archive, &mut writer)?) {
        return Ok(None);
    }
    writer.finish().map(Some)
}
