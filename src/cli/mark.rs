//! `rmdp mark`.

use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};

use rmdp::lesson::Lesson;
use rmdp::marking::{Grade, HandIn, HandInEntry, Marker, Marks, MarksRow, read_hand_ins};
use rmdp::{Error, Source};

use super::args::Mark;
use super::terminal::{ProgressLine, harmless, warn};
use super::{Exit, layout, print};

/// Course systems give each student a folder, inside one for the sheet.
const MAX_DEPTH: usize = 4;

pub fn run(args: &Mark) -> Result<Exit, Error> {
    let source = Source::read(&args.sheet)?;
    let sheet = Lesson::parse(source.text()).map_err(|mut mistakes| {
        if source.text().contains("\"rmdpHandIn\"") {
            mistakes[0].suggestion = Some("this is a hand-in; name the sheet first".into());
        }
        Error::in_files(mistakes, std::slice::from_ref(&source))
    })?;
    if sheet.exercises.is_empty() {
        return Err(Error::Refused(format!("{} has no exercises", source.name())));
    }
    let mut files = Vec::new();
    args.hand_ins.iter().for_each(|path| gather(path, MAX_DEPTH, &mut files));
    let own = args.sheet.canonicalize().ok();
    files.retain(|path| own.is_none() || path.canonicalize().ok() != own);
    if files.is_empty() {
        return Err(Error::Refused("there are no files to mark".into()));
    }

    let marks = Marks::new(&sheet, mark_all(&sheet, &files));
    print(|out| match args {
        Mark { csv: true, .. } => out.write_all(marks.to_csv().as_bytes()),
        Mark { json: true, .. } => writeln!(out, "{}", serde_json::to_string(&marks)?),
        _ => write_table(out, &marks).and_then(|()| write_tallies(out, &marks)),
    })?;
    Ok(if marks.refused.is_empty() { Exit::Success } else { Exit::StoppedShort })
}

/// Adds the file, or the files in the folder less those that systems hide there.
fn gather(path: &Path, depth: usize, files: &mut Vec<PathBuf>) {
    // A folder that cannot be listed stays, so that reading it fails by name.
    let Some(listing) = fs::read_dir(path).ok().filter(|_| depth > 0) else { return files.push(path.into()) };
    let is_hidden = |name: &str| name.starts_with('.') || matches!(name, "__MACOSX" | "Thumbs.db" | "desktop.ini");
    let mut inside: Vec<_> = listing.flatten().filter(|it| !is_hidden(&it.file_name().to_string_lossy())).collect();
    inside.sort_by_key(fs::DirEntry::file_name);
    inside.iter().for_each(|entry| gather(&entry.path(), depth - 1, files));
}

/// Cut one byte past the limit, which is enough to be refused.
fn read_start(path: &Path) -> io::Result<Vec<u8>> {
    let reader: Box<dyn Read> =
        if path == Path::new("-") { Box::new(io::stdin()) } else { Box::new(File::open(path)?) };
    let mut bytes = Vec::new();
    reader.take(HandIn::MAX_BYTES as u64 + 1).read_to_end(&mut bytes)?;
    Ok(bytes)
}

fn mark_all(sheet: &Lesson, files: &[PathBuf]) -> Vec<MarksRow> {
    let (mut marker, mut line) = (Marker::new(sheet), ProgressLine::new());
    let (mut rows, mut warnings) = (Vec::new(), Vec::new());
    for (done, path) in files.iter().enumerate() {
        line.show(|| format!("marking: {done} of {} files", files.len()));
        // The page knows no folders, and the table is the same in both.
        let name = path.file_name().unwrap_or(path.as_os_str()).to_string_lossy();
        let entries = match read_start(path) {
            Ok(bytes) => read_hand_ins(&name, bytes),
            Err(error) => vec![HandInEntry::refused(&name, format!("it cannot be read: {error}"))],
        };
        for row in entries.iter().map(|entry| marker.mark(entry)) {
            let place = path.with_file_name(&row.source);
            warnings.extend(row.refusal.iter().map(|reason| format!("{} was not marked: {reason}", place.display())));
            rows.push(row);
        }
    }
    drop(line);
    warn(&warnings);
    rows
}

fn write_table(out: &mut dyn Write, marks: &Marks) -> io::Result<()> {
    let has_remarks = marks.rows.iter().any(|row| !row.remarks.is_empty());
    let ids = marks.exercises.iter().map(|exercise| exercise.id.as_str());
    let headings: Vec<&str> =
        ["name"].into_iter().chain(ids).chain(["total"]).chain(has_remarks.then_some("remarks")).collect();
    let cells = |row: &MarksRow| {
        let words = row.marks.iter().map(|mark| match mark.grade {
            Grade::Right => "right".into(),
            Grade::Wrong => "wrong".into(),
            Grade::Blank => "-".into(),
            _ => "?".into(),
        });
        let remarks = has_remarks.then(|| row.remarks.join("; "));
        [row.name.clone()].into_iter().chain(words).chain([row.total.to_string()]).chain(remarks).collect()
    };
    writeln!(out, "{}: {} marked, {} not\n", harmless(&marks.title), marks.rows.len(), marks.refused.len())?;
    layout::table(out, &headings, || marks.rows.iter().map(cells))
}

fn write_tallies(out: &mut dyn Write, marks: &Marks) -> io::Result<()> {
    for exercise in &marks.exercises {
        let (title, all) = (harmless(&exercise.title), marks.rows.len());
        writeln!(out, "\n{} ({title}): {} of {all} right, {} blank", exercise.id, exercise.right, exercise.blank)?;
        for wrong in &exercise.wrong {
            let colon = if wrong.answer.is_empty() { "" } else { ": " };
            writeln!(out, "  {} × {}{colon}{}", wrong.count, harmless(&wrong.answer), harmless(&wrong.message))?;
        }
    }
    Ok(())
}
