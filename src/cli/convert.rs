//! `rmdp convert`.

use std::path::{Path, PathBuf};

use rmdp::formats::Role;
use rmdp::{Error, Format};

use super::Exit;
use super::args::{Convert, paths};
use super::output::Output;
use super::terminal::{finish, warn};

pub fn run(args: &Convert) -> Result<Exit, Error> {
    let (files, output) = split_output(args);
    let missing = "name an output file that ends in .rmdp, .json, .drn, .umb or .csv, or give the format with --to";
    let format = args.to.or_else(|| output.and_then(writable_format)).ok_or_else(|| Error::Setting(missing.into()))?;
    let input = args.input.read(files, None)?;
    let output = Output::new(output, "the output", paths(&input))?;
    // The bytes could steer a terminal.
    if format == Format::Umb && output.is_terminal() {
        return Err(Error::Setting("the output is binary: name a file for it, or redirect it".into()));
    }
    let problem = finish(input.open())?;
    warn(&problem.warnings());
    let export = problem.export_for(format, args.tool)?;
    output.write(|out| export.write_to(out))?;
    warn(&export.warnings);
    Ok(Exit::Success)
}

/// Without `--output`, a last file after the model is the output, unless it is one that goes with a model.
fn split_output(args: &Convert) -> (&[PathBuf], Option<&Path>) {
    // An existing file with no telling extension may be a companion, and must not be lost.
    let is_output = |path: &Path| writable_format(path).is_some() || role(path).is_none() && !path.is_file();
    match args.input.files.split_last() {
        Some((last, inputs @ [_, ..])) if args.output.is_none() && is_output(last) => (inputs, Some(last)),
        _ => (&args.input.files, args.output.as_deref()),
    }
}

fn role(path: &Path) -> Option<Role> {
    Role::by_extension(&path.to_string_lossy())
}

fn writable_format(path: &Path) -> Option<Format> {
    match role(path)? {
        Role::Model(format @ (Format::Rmdp | Format::Json | Format::Drn | Format::Umb)) => Some(format),
        // Tables are written with commas, which a .tsv file does not have.
        Role::Model(Format::Csv) if path.extension()?.eq_ignore_ascii_case("csv") => Some(Format::Csv),
        _ => None,
    }
}
