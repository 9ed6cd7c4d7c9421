//! `rmdp mark`.

use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};

use rmdp::lesson::Lesson;
use rmdp::marking::{Grade, HandInEntry, MAX_ZIP_BYTES, Marker, Marks, MarksRow, is_hidden, read_hand_ins};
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

    let marks = Marks::new(&sheet, mark_all(&sheet, &files, &common_folder(&args.hand_ins)));
    print(|out| match args {
        Mark { csv: true, .. } => out.write_all(marks.to_csv().as_bytes()),
        Mark { json: true, .. } => writeln!(out, "{}", serde_json::to_string(&marks)?),
        _ => write_table(out, &marks).and_then(|()| write_tallies(out, &marks)),
    })?;
    Ok(if marks.refused.is_empty() { Exit::Success } else { Exit::StoppedShort })
}

/// Adds the file, or the files in the folder.
fn gather(path: &Path, depth: usize, files: &mut Vec<PathBuf>) {
    // A folder that cannot be listed stays, as does a student's empty one, so that reading it fails by name.
    match listing(path).filter(|inside| depth == MAX_DEPTH || depth > 0 && !inside.is_empty()) {
        Some(inside) => inside.iter().for_each(|path| gather(path, depth - 1, files)),
        None => files.push(path.into()),
    }
}

/// In order, and less what systems hide there.
fn listing(folder: &Path) -> Option<Vec<PathBuf>> {
    let shown = fs::read_dir(folder).ok()?.flatten().filter(|it| !is_hidden(&it.file_name().to_string_lossy()));
    let mut inside: Vec<_> = shown.map(|entry| entry.path()).collect();
    inside.sort();
    Some(inside)
}

/// The folder that a path is, or lies in.
fn folder_of(path: &Path) -> PathBuf {
    let folder = if path.is_dir() { path } else { path.parent().unwrap_or(path) };
    Path::new(".").join(folder).canonicalize().unwrap_or_else(|_| folder.into())
}

/// The innermost folder that holds all that was named. Only the folders within it tell students apart.
fn common_folder(paths: &[PathBuf]) -> PathBuf {
    let shared = |a: PathBuf, b: PathBuf| a.ancestors().find(|it| b.starts_with(it)).map(PathBuf::from).unwrap_or(a);
    paths.iter().filter(|path| path.exists()).map(|path| folder_of(path)).reduce(shared).unwrap_or_default()
}

/// Cut one byte past the limit, which is enough to be refused.
fn read_start(path: &Path) -> io::Result<Vec<u8>> {
    let reader: Box<dyn Read> =
        if path == Path::new("-") { Box::new(io::stdin()) } else { Box::new(File::open(path)?) };
    let mut bytes = Vec::new();
    reader.take(MAX_ZIP_BYTES as u64 + 1).read_to_end(&mut bytes)?;
    Ok(bytes)
}

fn mark_all(sheet: &Lesson, files: &[PathBuf], root: &Path) -> Vec<MarksRow> {
    let (mut marker, mut line) = (Marker::new(sheet), ProgressLine::new());
    let (mut rows, mut warnings) = (Vec::new(), Vec::new());
    for (done, path) in files.iter().enumerate() {
        line.show(|| format!("marking: {done} of {} files", files.len()));
        let name = path.file_name().unwrap_or(path.as_os_str()).to_string_lossy();
        let entries = match read_start(path) {
            Ok(bytes) => read_hand_ins(&name, bytes),
            Err(_) if listing(path).is_some_and(|inside| inside.is_empty()) => {
                vec![HandInEntry::refused("", "the folder is empty")]
            }
            Err(error) => vec![HandInEntry::refused(&name, format!("it cannot be read: {error}"))],
        };
        let folder = folder_of(path).strip_prefix(root).map(|it| it.to_string_lossy().replace('\\', "/"));
        for entry in entries {
            let is_in_zip = !entry.source.starts_with(&*name);
            let place = if is_in_zip {
                path.join(&entry.folder).join(&entry.source)
            } else {
                path.with_file_name(&entry.source)
            };
            let row = marker.mark(&entry.within(folder.as_deref().unwrap_or_default()));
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
    let has_folders = marks.has_folders();
    let ids = marks.exercises.iter().map(|exercise| exercise.id.as_str());
    let headings: Vec<&str> = ["name"]
        .into_iter()
        .chain(has_folders.then_some("folder"))
        .chain(ids)
        .chain(["total"])
        .chain(has_remarks.then_some("remarks"))
        .collect();
    let cells = |row: &MarksRow| {
        let words = row.marks.iter().map(|mark| match mark.grade {
            Grade::Right => "right".into(),
            Grade::Wrong => "wrong".into(),
            Grade::Blank => "-".into(),
            _ => "?".into(),
        });
        let remarks = has_remarks.then(|| row.remarks.join("; "));
        let folder = has_folders.then(|| row.folder.clone());
        [row.name.clone()]
            .into_iter()
            .chain(folder)
            .chain(words)
            .chain([row.total.to_string()])
            .chain(remarks)
            .collect()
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
