//! The workbooks of LibreOffice: OpenDocument.

use std::mem::take;

use super::archive::{Archive, Node, Tag, append, damage};
use super::text::{Heading, UNSAVED};
use super::writer::{Writer, shown};
use crate::text::{Diagnostic, limits};

pub(super) const CONTENT: &str = "content.xml";

#[derive(Default)]
struct Cell {
    column: usize,
    /// How many such cells there are side by side.
    repeats: usize,
    /// How many rows it is merged over.
    height: usize,
    /// What counts in place of the text that is shown.
    value: Option<String>,
    is_formula: bool,
    text: String,
}

#[derive(Default)]
struct Sheets {
    is_workbook: bool,
    /// The style that is being read, and those that hide a sheet.
    style: String,
    hiding_styles: Vec<String>,
    row: usize,
    row_repeats: usize,
    column: usize,
    /// The filled cells of the row, and the length of their texts.
    cells: Vec<Cell>,
    length: usize,
    cell: Option<Cell>,
    /// How many tags are open within the cell, and whether the outermost is a paragraph, and no comment or drawing.
    depth: usize,
    is_shown: bool,
}

/// Returns whether the document is a workbook.
pub(super) fn read(archive: &mut Archive, writer: &mut Writer) -> Result<bool, Diagnostic> {
    let mut sheets = Sheets::default();
    archive.walk(CONTENT, &mut |node| sheets.visit(node, writer))?;
    Ok(sheets.is_workbook)
}

fn count(tag: &Tag, name: &str) -> Result<usize, Diagnostic> {
    tag.get(name).map_or(Ok(1), |number| number.parse().map_err(|_| damage()))
}

impl Sheets {
    fn visit(&mut self, node: Node, writer: &mut Writer) -> Result<(), Diagnostic> {
        if self.cell.is_some() {
            return self.visit_in_cell(node);
        }
        match node {
            Node::Open("style", tag) => self.style = tag.get("name").unwrap_or_default().chars().take(100).collect(),
            Node::Open("table-properties", tag) if tag.get("display").is_some_and(|it| it == "false") => {
                self.hiding_styles.push(take(&mut self.style));
                limits::SHEETS.check(self.hiding_styles.len(), 0..0)?;
            }
            Node::Open("spreadsheet", _) => self.is_workbook = true,
            _ if !self.is_workbook => {}
            Node::Open("table", tag) => {
                let is_hidden = tag.get("style-name").is_some_and(|own| self.hiding_styles.iter().any(|it| *it == own));
                writer.start_sheet(Heading::new(&tag.get("name").unwrap_or_default(), is_hidden))?;
                self.row = 0;
            }
            Node::Open("table-row", tag) => (self.row_repeats, self.column) = (count(&tag, "number-rows-repeated")?, 0),
            Node::Open(name @ ("table-cell" | "covered-table-cell"), tag) => {
                let value = match tag.get("value-type").as_deref() {
                    // What lies under a merged cell is not shown.
                    _ if name != "table-cell" => Some(String::new()),
                    Some("float" | "percentage" | "currency") => tag.get("value").map(|it| shown(&it).into_owned()),
                    Some("boolean") => tag.get("boolean-value").map(|it| it.to_ascii_uppercase()),
                    Some("date") => tag.get("date-value").map(Into::into),
                    _ => None,
                };
                let (repeats, height) = (count(&tag, "number-columns-repeated")?, count(&tag, "number-rows-spanned")?);
                let is_formula = tag.get("formula").is_some();
                self.cell = Some(Cell { column: self.column, repeats, height, value, is_formula, text: String::new() });
                self.column = self.column.saturating_add(repeats);
            }
            Node::Close("table-row") => {
                let (cells, end) = (take(&mut self.cells), self.row.saturating_add(self.row_repeats));
                let length = |cell: &Cell| (cell.text.len() + 1).saturating_mul(cell.repeats);
                let length = cells.iter().map(length).fold(0, usize::saturating_add);
                limits::WORKBOOK_BYTES.check(length.saturating_mul(self.row_repeats), 0..0)?;
                // A million empty rows take no time.
                for row in (self.row..end).take_while(|_| !cells.is_empty()) {
                    for cell in &cells {
                        let mut columns = cell.column..cell.column.saturating_add(cell.repeats);
                        columns.try_for_each(|column| writer.put((row, column), &cell.text, cell.height))?;
                    }
                }
                (self.row, self.length) = (end, 0);
            }
            _ => {}
        }
        Ok(())
    }

    fn visit_in_cell(&mut self, node: Node) -> Result<(), Diagnostic> {
        let Some(cell) = &mut self.cell else { return Ok(()) };
        match node {
            Node::Open(name, _) => {
                self.is_shown = if self.depth == 0 { name == "p" } else { self.is_shown };
                self.depth += 1;
                if self.is_shown && matches!(name, "p" | "s" | "tab" | "line-break") {
                    append(&mut cell.text, " ")?;
                }
            }
            Node::Text(text) if self.depth > 0 && self.is_shown => append(&mut cell.text, text)?,
            Node::Text(_) => {}
            Node::Close(_) if self.depth > 0 => self.depth -= 1,
            Node::Close(_) => {
                let unsaved = (cell.is_formula && cell.text.is_empty()).then(|| UNSAVED.into());
                cell.text = cell.value.take().or(unsaved).unwrap_or_else(|| take(&mut cell.text));
                self.length += cell.text.len();
                self.cells.extend(self.cell.take().filter(|cell| !cell.text.trim().is_empty() && cell.repeats > 0));
                limits::COLUMNS.check(self.cells.len(), 0..0)?;
                limits::WORKBOOK_BYTES.check(self.length, 0..0)?;
            }
        }
        Ok(())
    }
}
