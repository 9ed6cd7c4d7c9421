//! The workbooks of Excel: Office Open XML.

use rustc_hash::FxHashMap;

use super::archive::{Archive, Node, append, damage};
use super::text::{Heading, UNSAVED};
use super::writer::{Writer, shown};
use crate::text::{Diagnostic, limits};

pub(super) const WORKBOOK: &str = "xl/workbook.xml";

type Place = (usize, usize);

pub(super) fn read(archive: &mut Archive, writer: &mut Writer) -> Result<(), Diagnostic> {
    let (mut sheets, mut asks_to_calculate) = (Vec::new(), false);
    archive.walk(WORKBOOK, &mut |node| {
        match node {
            Node::Open("sheet", tag) => {
                let is_hidden = tag.get("state").is_some_and(|state| state != "visible");
                let heading = Heading::new(&tag.get("name").unwrap_or_default(), is_hidden);
                sheets.push((heading, tag.get("id").filter(|id| id.len() < 256).ok_or_else(damage)?.into_owned()));
            }
            Node::Open("calcPr", tag) => asks_to_calculate = tag.get("fullCalcOnLoad").is_some_and(|it| is_true(&it)),
            _ => {}
        }
        limits::SHEETS.check(sheets.len(), 0..0)
    })?;
    let (mut paths, mut strings_path) = (vec![None; sheets.len()], None);
    archive.walk("xl/_rels/workbook.xml.rels", &mut |node| {
        if let Node::Open("Relationship", tag) = node {
            let [id, kind, target] = ["Id", "Type", "Target"].map(|name| tag.get(name).unwrap_or_default());
            let path = || target.strip_prefix('/').map_or_else(|| format!("xl/{target}"), String::from);
            if kind.ends_with("/sharedStrings") {
                strings_path = Some(path());
            } else if let Some(at) = sheets.iter().position(|(_, own)| *own == id).filter(|_| target.len() < 1024) {
                paths[at] = Some(path());
            }
        }
        Ok(())
    })?;
    let strings = match strings_path.filter(|path| archive.has(path)) {
        Some(path) => Strings::read(archive, &path)?,
        None => Strings::default(),
    };
    for ((heading, _), path) in sheets.into_iter().zip(paths) {
        let (path, mut first) = (path.ok_or_else(damage)?, Hindsight::default());
        writer.start_sheet(heading)?;
        read_sheet(archive, &path, &strings, &Hindsight::default(), &mut first, writer)?;
        // Libraries that cannot calculate save 0 for every formula, and ask for the workbook to be calculated.
        first.are_zeros_unsaved &= asks_to_calculate && !first.has_results;
        if first.are_zeros_unsaved || !first.heights.is_empty() {
            writer.restart_sheet();
            read_sheet(archive, &path, &strings, &first, &mut Hindsight::default(), writer)?;
        }
    }
    Ok(())
}

fn is_true(value: &str) -> bool {
    matches!(value, "1" | "true")
}

/// The text of a string or a cell as it is read.
#[derive(Default)]
struct Content {
    text: String,
    is_open: bool,
    /// Within a guide to pronunciation, whose text is not shown.
    is_aside: bool,
}

impl Content {
    fn visit(&mut self, node: &Node) -> Result<(), Diagnostic> {
        match node {
            Node::Open("rPh", _) | Node::Close("rPh") => self.is_aside = matches!(node, Node::Open(..)),
            Node::Open("t" | "v", _) | Node::Close("t" | "v") => self.is_open = matches!(node, Node::Open(..)),
            Node::Text(text) if self.is_open && !self.is_aside => append(&mut self.text, &text.replace("_x000D_", ""))?,
            _ => {}
        }
        Ok(())
    }
}

/// The texts that cells refer to by number.
#[derive(Default)]
struct Strings {
    all: String,
    ends: Vec<u32>,
}

impl Strings {
    fn read(archive: &mut Archive, path: &str) -> Result<Strings, Diagnostic> {
        let (mut strings, mut content) = (Strings::default(), Content::default());
        archive.walk(path, &mut |node| {
            if let Node::Close("si") = node {
                strings.all.extend(content.text.drain(..));
                strings.ends.push(strings.all.len() as u32);
                limits::WORKBOOK_BYTES.check(strings.all.len() + size_of_val(&strings.ends[..]), 0..0)?;
            }
            content.visit(&node)
        })?;
        Ok(strings)
    }

    fn get(&self, number: &str) -> Option<&str> {
        let number: usize = number.trim().parse().ok()?;
        let end = *self.ends.get(number)? as usize;
        Some(&self.all[number.checked_sub(1).map_or(0, |before| self.ends[before] as usize)..end])
    }
}

/// What a sheet tells only at its end.
#[derive(Default)]
struct Hindsight {
    /// Of the cells that are merged with those below them.
    heights: FxHashMap<Place, usize>,
    are_zeros_unsaved: bool,
    /// Whether some formula has another value than 0.
    has_results: bool,
}

/// The row and the column of `C4`.
fn place(reference: &str) -> Option<Place> {
    let (letters, digits) = reference.split_at(reference.find(|c: char| !c.is_ascii_uppercase())?);
    let column =
        letters.bytes().try_fold(0_usize, |sum, it| sum.checked_mul(26)?.checked_add(usize::from(it - b'@')))?;
    digits.parse::<usize>().ok()?.checked_sub(1).zip(column.checked_sub(1))
}

fn read_sheet(
    archive: &mut Archive,
    path: &str,
    strings: &Strings,
    known: &Hindsight,
    found: &mut Hindsight,
    writer: &mut Writer,
) -> Result<(), Diagnostic> {
    let (mut content, mut kind, mut is_formula) = (Content::default(), String::new(), false);
    // A row or a cell that does not say where it is follows the one before.
    let (mut next_row, mut at): (usize, Place) = (0, (0, 0));
    archive.walk(path, &mut |node| {
        match &node {
            Node::Open("row", tag) => {
                let own = tag.get("r").map(|number| number.parse::<usize>().ok()?.checked_sub(1));
                at = (own.unwrap_or(Some(next_row)).ok_or_else(damage)?, 0);
                next_row = at.0.saturating_add(1);
            }
            Node::Open("c", tag) => {
                at = tag.get("r").map_or(Some(at), |reference| place(&reference)).ok_or_else(damage)?;
                kind.replace_range(.., &tag.get("t").unwrap_or_default());
                content.text.clear();
                is_formula = false;
            }
            Node::Open("f", _) => is_formula = true,
            Node::Close("c") => {
                let cell = match (&*kind, &*content.text) {
                    ("str", text) => text.into(),
                    (_, "") if is_formula => UNSAVED.into(),
                    (_, "0") if is_formula && known.are_zeros_unsaved => UNSAVED.into(),
                    ("s", number) if !number.is_empty() => strings.get(number).ok_or_else(damage)?.into(),
                    ("b", value) if !value.is_empty() => if is_true(value) { "TRUE" } else { "FALSE" }.into(),
                    ("" | "n", number) => shown(number),
                    (_, text) => text.into(),
                };
                found.are_zeros_unsaved |= is_formula && cell == "0";
                found.has_results |= is_formula && !matches!(&*cell, "0" | "" | UNSAVED);
                writer.put(at, &cell, known.heights.get(&at).copied().unwrap_or(1))?;
                at.1 = at.1.saturating_add(1);
            }
            Node::Open("mergeCell", tag) => {
                let corners =
                    tag.get("ref").and_then(|it| it.split_once(':').and_then(|(a, b)| place(a).zip(place(b))));
                let tall = corners.filter(|(first, last)| first.0 < last.0);
                found.heights.extend(tall.map(|(first, last)| (first, last.0 - first.0 + 1)));
                limits::MERGED_CELLS.check(found.heights.len(), 0..0)?;
            }
            _ => content.visit(&node)?,
        }
        Ok(())
    })
}
