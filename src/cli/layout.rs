//! The pieces of a result for people.

use std::io::{self, Write};

use indicatif::HumanCount;
use rmdp::formats::rounding;
use rmdp::uncertainty::Bracket;
use unicode_width::UnicodeWidthStr;

use super::terminal::harmless;

/// A longer cell does not widen its column.
const WIDEST_COLUMN: usize = 60;

pub fn line(out: &mut dyn Write, heading: &str, text: &str) -> io::Result<()> {
    writeln!(out, "{heading:<9}{}", harmless(text))
}

pub fn counted(count: u64, noun: &str) -> String {
    format!("{} {noun}{}", HumanCount(count), if count == 1 { "" } else { "s" })
}

pub fn interval(bounds: Bracket) -> String {
    let (lower, upper) = rounding::outward(bounds);
    format!("[{lower}, {upper}]")
}

/// A number's bounds, or else a truth value.
pub fn value(bounds: Option<Bracket>, holds: Option<bool>) -> String {
    bounds.map_or_else(|| holds.map_or("undecided".into(), |holds| holds.to_string()), interval)
}

/// The rows are made twice, to measure and to print, so that none is stored.
pub fn table<Rows>(out: &mut dyn Write, headings: &[&str], rows: impl Fn() -> Rows) -> io::Result<()>
where
    Rows: Iterator<Item = Vec<String>>,
{
    let all = || [headings.iter().map(|&heading| heading.to_owned()).collect()].into_iter().chain(rows());
    let mut widths = vec![0; headings.len() - 1];
    for cells in all() {
        for (width, cell) in widths.iter_mut().zip(&cells) {
            *width = harmless(cell).width().min(WIDEST_COLUMN).max(*width);
        }
    }
    for cells in all() {
        for (cell, width) in cells.iter().map(|cell| harmless(cell)).zip(&widths) {
            write!(out, "{cell}{:1$}  ", "", width.saturating_sub(cell.width()))?;
        }
        writeln!(out, "{}", harmless(&cells[widths.len()]))?;
    }
    Ok(())
}
