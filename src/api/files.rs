//! Reading files from the disk.

use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use super::error::Error;
use super::input::Input;
use crate::formats::{Format, Pieces, Role, Source, decode, unpacked_name};
use crate::text::{Diagnostic, limits};

impl Input {
    /// Reads a model and the files that go with it. A `.tra` file with none of its companions gets those that lie
    /// beside it.
    pub fn read<P: AsRef<Path>>(paths: &[P]) -> Result<Input, Error> {
        Input::read_by(paths, |path| Source::read(path))
    }

    /// Like [`Self::read`], but a long DRN file stays open and is read as its model is built, which saves the memory
    /// of its text. [`Source::text`] then has only its beginning, and the file must not change while the input is in use.
    pub fn read_in_pieces<P: AsRef<Path>>(paths: &[P]) -> Result<Input, Error> {
        Input::read_by(paths, |path| {
            let pieces = Pieces::open(path).filter(|it| path != Path::new("-") && it.length <= limits::FILE_BYTES.max);
            pieces.and_then(|it| Source::begin(&path.display().to_string(), it)).map_or_else(|| Source::read(path), Ok)
        })
    }

    /// With the whole text of each file. `None` if it has those already.
    pub(super) fn completed(&self) -> Option<Result<Input, Error>> {
        self.files.iter().find(|file| file.rest.is_some())?;
        let complete = |file: &Source| {
            let Some(rest) = &file.rest else { return Ok(file.clone()) };
            let bytes = rest.pieces.read(0, rest.pieces.length).map_err(|error| unreadable(file.name(), error))?;
            Ok(file.with_text(decode(bytes).map_err(|mistake| refused(file.name(), mistake))?))
        };
        Some(self.files.iter().map(complete).collect::<Result<_, _>>().map(|files| Input { files, ..self.clone() }))
    }

    fn read_by<P: AsRef<Path>>(paths: &[P], read: fn(&Path) -> Result<Source, Error>) -> Result<Input, Error> {
        let mut files = paths.iter().map(|path| read(path.as_ref())).collect::<Result<Vec<_>, _>>()?;
        let is_alone = || files[1..].iter().all(|file| file.role() == Role::Properties);
        if files.first().is_some_and(|model| model.role() == Role::Model(Format::Explicit) && is_alone()) {
            for path in companions(paths[0].as_ref()) {
                files.push(Source::read(path)?);
            }
        }
        Ok(Input { files, ..Input::default() })
    }
}

impl Source {
    /// Reads a file in any usual encoding, or for `-` the standard input.
    pub fn read(path: impl AsRef<Path>) -> Result<Source, Error> {
        let path = path.as_ref();
        let is_stdin = path == Path::new("-");
        let name = if is_stdin { "<stdin>".into() } else { path.display().to_string() };
        let (unreadable, refused) = (|error| unreadable(&name, error), |mistake| refused(&name, mistake));
        let (reader, length): (Box<dyn Read>, u64) = if is_stdin {
            (Box::new(io::stdin()), 0)
        } else {
            let file = File::open(path).map_err(unreadable)?;
            let length = file.metadata().map_err(unreadable)?.len();
            (Box::new(file), length)
        };
        let length = usize::try_from(length).unwrap_or(usize::MAX);
        limits::FILE_BYTES.check(length, 0..0).map_err(refused)?;
        // A pipe has no length, so it is cut one byte past the limit, which decoding then refuses.
        let mut bytes = Vec::with_capacity(length);
        reader.take(limits::FILE_BYTES.max as u64 + 1).read_to_end(&mut bytes).map_err(unreadable)?;
        Source::decode(&name, bytes).map_err(refused)
    }
}

fn unreadable(name: &str, error: io::Error) -> Error {
    Error::File(format!("cannot read {name}: {error}"))
}

fn refused(name: &str, mistake: Diagnostic) -> Error {
    Error::in_files(vec![mistake], &[Source::new(name, "")])
}

/// The files that PRISM and Storm keep beside `model.tra`: `model.lab`, `model.srew` or `model1.srew`, and so on. Each
/// may be compressed.
fn companions(transitions: &Path) -> Vec<PathBuf> {
    let name = transitions.file_name().unwrap_or_default().to_string_lossy();
    let Some((stem, _)) = unpacked_name(&name).rsplit_once('.').filter(|it| it.1.eq_ignore_ascii_case("tra")) else {
        return Vec::new();
    };
    let named = |number: &str, extensions: &[&str]| -> Vec<PathBuf> {
        let beside = |extension: &&str| {
            let path = |packing| transitions.with_file_name(format!("{stem}{number}.{extension}{packing}"));
            ["", ".gz", ".xz"].map(path).into_iter().find(|path| path.is_file())
        };
        extensions.iter().filter_map(beside).collect()
    };
    // With a `model1.tra`, the numbered files belong to that model.
    let numbered = (1..).map(|number: u32| number.to_string()).take_while(|number| named(number, &["tra"]).is_empty());
    let rewards = numbered.map(|number| named(&number, &["srew", "trew"])).take_while(|files| !files.is_empty());
    named("", &["lab", "sta", "srew", "trew", "state.rew", "trans.rew", "choicelab", "chlab", "clab"])
        .into_iter()
        .chain(rewards.flatten())
        .collect()
}
