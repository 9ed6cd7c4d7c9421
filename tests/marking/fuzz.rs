//! No mutant of a hand-in may panic, go missing from the table, or put a formula in the CSV.

use csv_core::{ReadFieldResult, Reader};

use crate::harness::fuzz;
use crate::mutant::mutant;
use crate::*;

const ODD_WORDS: [&str; 16] = [
    "",
    "\"",
    "\"=1\",",
    "\"\\r@x\",",
    "\"\\ud800\",",
    "\\n",
    "\\u0000",
    "null,",
    "[",
    "{",
    "1e999,",
    "-1,",
    "𝒳\u{a0}",
    "#hand-in/v",
    "/",
    "%2F",
];

fn cells(csv: &str) -> Vec<Vec<String>> {
    let (mut reader, mut rest, mut buffer) = (Reader::new(), csv.as_bytes(), vec![0; csv.len()]);
    let mut rows = vec![Vec::new()];
    while let (ReadFieldResult::Field { record_end }, read, written) = reader.read_field(rest, &mut buffer) {
        rest = &rest[read..];
        rows.last_mut().unwrap().push(String::from_utf8(buffer[..written].into()).unwrap());
        rows.extend(record_end.then(Vec::new));
    }
    rows.pop();
    rows
}

#[test]
fn mutants_are_marked_or_refused_with_a_reason() {
    let (sheet, samples) = (sheet(), [FILE.to_owned(), hand_in("-Ada;=1", ["1/4", "bridge", "", &toll("2")])]);
    fuzz(
        |rng| {
            let file = mutant(&samples, &ODD_WORDS, rng);
            let mut bytes = if rng.bool() { file } else { link(&file) }.into_bytes();
            if rng.u8(..4) == 0 && !bytes.is_empty() {
                let at = rng.usize(..bytes.len());
                bytes[at] = rng.u8(..);
            }
            bytes
        },
        |bytes| is_marked_whole(&sheet, bytes),
    );
}

#[test]
fn mutants_of_a_zip_are_marked_or_refused_with_a_reason() {
    let (sheet, inner) = (sheet(), zipped(&[("a", LINK)]));
    let sample = zipped(&[("x;=Zoë/", &b""[..]), ("x;=Zoë/a", FILE.as_bytes()), ("@Bo/b.zip", &inner)]);
    fuzz(
        |rng| {
            let mut bytes = sample.clone();
            for _ in 0..rng.u8(1..4) {
                let at = rng.usize(..bytes.len() - 4);
                match rng.u8(..6) {
                    0 => drop(bytes.drain(at..at + 4)),
                    1 => bytes.insert(at, rng.u8(..)),
                    2 => bytes[at..at + 4].fill(0xff),
                    _ => bytes[at] = rng.u8(..),
                }
            }
            bytes
        },
        |bytes| is_marked_whole(&sheet, bytes),
    );
}

fn is_marked_whole(sheet: &Lesson, bytes: &[u8]) -> bool {
    let table = marks(sheet, &[bytes]);
    let rows = cells(&table.to_csv());
    assert!(rows.len() >= 2 && rows.len() == 1 + table.rows.len() + table.refused.len());
    assert!(rows.iter().all(|row| row.len() == rows[0].len()));
    let is_formula = |part: &str| part.trim_start().starts_with(['=', '+', '-', '@']);
    assert!(!rows.concat().iter().any(|cell| cell.split([';', '\t', '\n']).any(is_formula)));
    assert!(table.refused.iter().all(|row| row.refusal.as_ref().is_some_and(|reason| !reason.is_empty())));
    assert!(
        table
            .rows
            .iter()
            .all(|row| row.marks.len() == 4 && !(row.name.clone() + &row.folder).contains(char::is_control))
    );
    table.refused.is_empty()
}
