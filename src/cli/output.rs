//! Writing a file that the user named. It is written beside its target and renamed, so a failure leaves the old one.

use std::fs::{self, File};
use std::io::{self, BufWriter, IsTerminal, Write};
use std::path::{Path, PathBuf};

use rmdp::Error;
use tempfile::NamedTempFile;

use super::print;

/// Standard output, or a file that could be written when this was made.
pub struct Output(Option<PathBuf>);

impl Output {
    /// No path, or `-`, is standard output. `what` is not to overwrite any of the `kept` files.
    pub fn new<'a>(path: Option<&Path>, what: &str, kept: impl IntoIterator<Item = &'a Path>) -> Result<Output, Error> {
        let Some(path) = path.filter(|path| *path != Path::new("-")) else { return Ok(Output(None)) };
        let own = resolved(path);
        if !is_special(path) && kept.into_iter().any(|other| resolved(other) == own) {
            return Err(Error::Setting(format!(
                "{what} would overwrite the input or another output: {}",
                path.display()
            )));
        }
        let probe = if is_special(path) { Ok(()) } else { beside(&own).map(drop) };
        probe.map(|()| Output(Some(path.into()))).map_err(|error| unwritable(path, error))
    }

    pub fn is_terminal(&self) -> bool {
        self.0.is_none() && io::stdout().is_terminal()
    }

    pub fn write(&self, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<(), Error> {
        let Some(path) = &self.0 else { return print(write).map(drop) };
        let fill = |file: &File| {
            let mut out = BufWriter::new(file);
            write(&mut out).and_then(|()| out.flush())
        };
        let written = match is_special(path) {
            true => File::options().append(true).open(path).and_then(|file| fill(&file)),
            false => beside(&resolved(path)).and_then(|file| {
                fill(file.as_file()).and_then(|()| file.as_file().sync_all())?;
                file.persist(resolved(path)).map(drop).map_err(Into::into)
            }),
        };
        written.map_err(|error| unwritable(path, error))
    }
}

fn unwritable(path: &Path, error: io::Error) -> Error {
    // The message of `tempfile` would name its own file.
    Error::File(format!("cannot write {}: {}", path.display(), error.kind()))
}

/// A device, a pipe or a stream that is already open is written to, and never replaced or emptied.
fn is_special(path: &Path) -> bool {
    let is_stream = ["/dev/stdout", "/dev/stderr", "/dev/fd", "/proc/self/fd"].iter().any(|it| path.starts_with(it));
    is_stream || path.metadata().is_ok_and(|it| !it.is_file() && !it.is_dir())
}

/// Through links, whether or not the file is there yet.
fn resolved(path: &Path) -> PathBuf {
    let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    let in_folder =
        || Some(folder.canonicalize().ok()?.join(fs::read_link(path).ok().or(path.file_name().map(Into::into))?));
    path.canonicalize().ok().or_else(in_folder).unwrap_or_else(|| path.into())
}

/// A new file in the folder of `target`, with its permissions.
fn beside(target: &Path) -> io::Result<NamedTempFile> {
    // Renaming would also replace a file that is protected against writing.
    let old = target.exists().then(|| File::options().append(true).open(target)?.metadata()).transpose()?;
    let create = |path: &Path| File::create_new(path);
    let file = tempfile::Builder::new().prefix(".rmdp-").make_in(target.parent().unwrap_or(Path::new(".")), create)?;
    old.map_or(Ok(()), |old| file.as_file().set_permissions(old.permissions()))?;
    Ok(file)
}
