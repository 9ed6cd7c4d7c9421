//! Hand-ins: reading them, marking them, the table, and `rmdp mark`.

mod cli;
mod corrections;
mod fuzz;
#[path = "../support/fuzz.rs"]
mod harness;
#[path = "../support/mutant.rs"]
mod mutant;
mod reading;
mod table;
mod zips;

use std::io::{Cursor, Write};

use base64::Engine;
use rmdp::lesson::Lesson;
use rmdp::marking::{Grade, HandIn, Marker, Marks, MarksRow, read_hand_ins};

const SHEET: &str = include_str!("frozen/sheet-1.md");
const FILE: &str = include_str!("frozen/hand-in-1.rmdp-hand-in");
const LINK: &str = include_str!("frozen/hand-in-link-1.txt");

fn sheet() -> Lesson {
    Lesson::parse(SHEET).unwrap()
}

/// The answer to the last exercise, with this toll.
fn toll(price: &str) -> String {
    sheet().exercises[3].sheet.model.replace("reward 5", &format!("reward {price}"))
}

fn hand_in(name: &str, answers: [&str; 4]) -> String {
    let sheet = sheet();
    let answer = |id: &str| answers[sheet.exercises.iter().position(|it| it.id == id).unwrap()].to_owned();
    HandIn::new(&sheet, name, "2026-03-02T10:00:00Z", answer).to_string()
}

fn link(file: &str) -> String {
    let packed = miniz_oxide::deflate::compress_to_vec_zlib(file.as_bytes(), 6);
    let data = base64::engine::general_purpose::URL_SAFE_NO_PAD.encode(packed);
    format!("https://example.org/rmdp/#hand-in/v1/{}/{data}", data.len())
}

/// A path that ends in `/` is a folder.
fn zipped(files: &[(impl AsRef<str>, impl AsRef<[u8]>)]) -> Vec<u8> {
    let (mut zip, options) = (zip::ZipWriter::new(Cursor::new(Vec::new())), zip::write::SimpleFileOptions::default());
    for (path, bytes) in files {
        zip.start_file(path.as_ref(), options).unwrap();
        zip.write_all(bytes.as_ref()).unwrap();
    }
    zip.finish().unwrap().into_inner()
}

/// The files are called 1, 2, and so on.
fn marks(sheet: &Lesson, files: &[impl AsRef<[u8]>]) -> Marks {
    let mut marker = Marker::new(sheet);
    let entries = files.iter().zip(1..).flat_map(|(file, n)| read_hand_ins(&format!("{n}"), file.as_ref().into()));
    Marks::new(sheet, entries.map(|entry| marker.mark(&entry)).collect())
}

/// A letter for each exercise.
fn grades(row: &MarksRow) -> String {
    let letter = |grade| match grade {
        Grade::Right => 'r',
        Grade::Wrong => 'w',
        Grade::Blank => '-',
        _ => '?',
    };
    row.marks.iter().map(|mark| letter(mark.grade)).collect()
}
