//! Workbooks. LibreOffice saved `clinic.xlsx` and `clinic.ods` from `uncalculated.xlsx`, which is by openpyxl.
//! `zeros.xlsx` is by XlsxWriter.

use std::io::{Cursor, Read, Write};

use fastrand::Rng;
use rmdp::formats::{Source, decode, load};
use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, ZipArchive, ZipWriter};

use crate::fuzz::{accepts, mutate};
use crate::harness::fuzz;
use crate::support::*;
use crate::tables::with;

fn bytes(name: &str) -> Vec<u8> {
    std::fs::read(root().join("tests/formats/samples").join(name)).unwrap()
}

fn workbook(name: &str) -> Source {
    Source::decode(name, bytes(name)).unwrap()
}

fn zipped(files: &[(String, Vec<u8>)]) -> Vec<u8> {
    let mut zip = ZipWriter::new(Cursor::new(Vec::new()));
    for (path, bytes) in files {
        zip.start_file(path.as_str(), SimpleFileOptions::default().compression_method(CompressionMethod::Stored))
            .unwrap();
        zip.write_all(bytes).unwrap();
    }
    zip.finish().unwrap().into_inner()
}

/// The files of a sample that hold its cells.
fn parts(name: &str) -> Vec<(String, Vec<u8>)> {
    let (mut zip, mut parts) = (ZipArchive::new(Cursor::new(bytes(name))).unwrap(), Vec::new());
    for index in 0..zip.len() {
        let (mut file, mut bytes) = (zip.by_index(index).unwrap(), Vec::new());
        let path = String::from_utf8_lossy(file.name_raw()).into_owned();
        file.read_to_end(&mut bytes).unwrap();
        if ["workbook", "worksheets/sheet", "shared", "content.xml"].iter().any(|part| path.contains(part)) {
            parts.push((path, bytes));
        }
    }
    parts
}

fn excel(rows: &str) -> Vec<u8> {
    let files = [
        ("xl/workbook.xml", r#"<workbook><sheet name="S" r:id="a"/></workbook>"#.to_owned()),
        ("xl/_rels/workbook.xml.rels", r#"<Relationship Id="a" Target="s.xml"/>"#.to_owned()),
        ("xl/s.xml", format!("<worksheet>{rows}</worksheet>")),
    ];
    zipped(&files.map(|(path, text)| (path.into(), text.into())))
}

fn open_document(rows: &str) -> Vec<u8> {
    zipped(&[("content.xml".into(), format!(r#"<spreadsheet><table name="S">{rows}</table></spreadsheet>"#).into())])
}

#[test]
fn a_workbook_is_its_sheets_as_text() {
    let text = "# Sheet: Read me\n\"Made up, for tests.\"\n\
                # Sheet: Moves & odds\n,\"Yearly, by \"\"state\"\"\"\n\n,state,action,Well,\"Ill, mild\",Dead\n\
                ,Well,wait,0.8,0.15,0.05\n,Well,treat,0.9 (0.85-0.95),C\n,\"Ill, mild\",wait,,0.6,0.4\n\
                # Sheet: Costs\nstate,cost\nWell,1000.5\n\"Ill, mild\",3000\nDead,0\n\
                # Hidden sheet: Old\nstate,next,done\na,b,TRUE\nb,a,FALSE\n";
    for name in ["clinic.xlsx", "clinic.ods"] {
        // In its own format, LibreOffice saved these two truth values as numbers.
        assert_eq!(workbook(name).text().replace(",1\nb,a,0", ",TRUE\nb,a,FALSE"), text);
        let loaded = load(&[workbook(name)], &[]).unwrap();
        assert_value(&loaded, (r#"R{"cost"}minmin=? [F "Dead"]"#, 5.0 * 1000.5 + 0.75 * 7500.0));
        assert!(loaded.warnings().contains(&"These sheets are ignored: `Read me`, `Old`.".into()));
    }
}

#[test]
fn one_of_several_models_is_chosen_by_its_sheet() {
    let text = "# Sheet: Usual\n,a,b\na,0.9,0.1\n# Sheet: New\n,a,b\na,0.5,0.5\n";
    let mistake = mistakes(&[Source::new("", text)]).remove(0);
    assert!(mistake.message.ends_with("`Usual`, `New`") && mistake.suggestion.unwrap().contains("--sheet"));
    let sheet = |name: &str| [with(Source::new("", text), |it| it.sheet = Some(name.into()))];
    assert_value(&load(&sheet("new"), &[]).unwrap(), (r#"P=? [X "b"]"#, 0.5));
    assert_eq!(mistakes(&sheet("Old"))[0].suggestion.as_deref(), Some("the workbook has `Usual`, `New`"));
}

#[test]
fn a_mistake_names_its_sheet_row_and_column() {
    for (good, bad, place) in [
        ("0.15", "lots", "sheet `Moves & odds`, row 4, column E: "),
        ("0.6", "0.7", "sheet `Moves & odds`, row 6: "),
        (",treat", ",#REF!", "sheet `Moves & odds`, row 5, column C: "),
        ("3000", "#DIV/0!", "sheet `Costs`, row 3, column B: "),
    ] {
        let message = mistakes(&[Source::new("", workbook("clinic.ods").text().replace(good, bad))]).remove(0).message;
        assert!(message.starts_with(place), "{message}");
    }
    for (name, place) in [("uncalculated.xlsx", "row 4, column D"), ("zeros.xlsx", "row 2, column D")] {
        let mistake = mistakes(&[workbook(name)]).remove(0);
        assert!(mistake.message.contains(place) && mistake.suggestion.unwrap().contains("no saved value"));
    }
}

#[test]
fn numbers_count_as_a_spreadsheet_shows_them() {
    let cells = ["0.14999999999999999", "0.7999999999999999", "12345678901234567", "3.0", "5.0000000000000003E-2"];
    let row: String = cells.iter().map(|number| format!("<c><v>{number}</v></c>")).collect();
    assert_eq!(decode(excel(&format!("<row>{row}</row>"))).unwrap(), "# Sheet: S\n0.15,0.8,12345678901234567,3,0.05\n");
}

#[test]
fn a_small_workbook_cannot_claim_much_memory() {
    let far = decode(excel(r#"<row r="1048576"><c r="XFD1048576"><v>1</v></c></row>"#)).unwrap();
    assert!(far.len() < 1_100_000 && mistakes(&[Source::new("", far)])[0].message.contains("row 1048576"));
    let repeated = |rows: &str, columns: &str, text: &str| {
        let cell = format!(r#"<table-cell number-columns-repeated="{columns}"><p>{text}</p></table-cell>"#);
        open_document(&format!(r#"<table-row number-rows-repeated="{rows}">{cell}</table-row>"#))
    };
    for (bytes, cause) in [
        (excel(r#"<c r="A4000000000"><v>1</v></c>"#), "rows in a sheet"),
        (excel(r#"<c r="ZZZZZZ1"><v>1</v></c>"#), "cells in a row"),
        (excel(&format!("<c><v>{}</v></c>", "1".repeat(1_100_000))), "bytes in one cell"),
        (excel(&"<a>".repeat(200)), "nesting"),
        (excel(r#"<c r="B1"><v>1</v></c><c r="A1"><v>1</v></c>"#), "damaged"),
        (bytes("clinic.xlsx")[..5000].to_vec(), "cut off"),
        (repeated("1", "30000", "x"), "cells in a row"),
        (repeated("1048576", "16384", "x"), "bytes in the cells"),
        (repeated("4000000000", "4000000000", ""), "empty"),
    ] {
        let message = decode(bytes).unwrap_err().message;
        assert!(message.contains(cause), "{message}");
    }
}

#[test]
fn damaged_workbooks_are_read_or_refused() {
    let all = ["clinic.xlsx", "clinic.ods"].map(|name| (bytes(name), parts(name)));
    let mutant = |rng: &mut Rng| {
        let (mut whole, mut parts) = rng.choice(&all).unwrap().clone();
        if rng.u8(..5) == 0 {
            let at = rng.usize(..whole.len());
            whole[at] = rng.u8(..);
            return whole;
        }
        let at = rng.usize(..parts.len());
        // The styles at the start of a file tell nothing.
        let text = String::from_utf8(parts[at].1.clone()).unwrap();
        let (start, rest) = text.split_at(text.find("<office:body>").or(text.find("<sheetData>")).unwrap_or(0));
        parts[at].1 = [start.into(), mutate(rest, rng)].concat();
        zipped(&parts)
    };
    fuzz(mutant, |bytes| Source::decode("w.xlsx", bytes.clone()).is_ok_and(|source| accepts(&[source])));
}
