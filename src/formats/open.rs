//! From a model's format to its reader.

use super::bmdp::{BmdpReader, is_bmdp};
use super::drn::{DrnReader, PiecewiseReader};
use super::explicit::ExplicitReader;
use super::jani;
use super::json::JsonReader;
use super::prism::{self, NameKind};
use super::reader::{BYTES_PER_WORK, Reader};
use super::rmdp::{self, RmdpReader};
use super::table::TableReader;
use super::umb::UmbReader;
use super::{Constant, Files, Format, Role};
use crate::text::Diagnostic;

const CHECKED_BYTES: usize = 1 << 20;

/// The reader of the model's format. Lists the model's constants even if one of them keeps it from starting.
pub(crate) fn open(
    files: &Files,
    given: &[(String, String)],
    constants: &mut Vec<Constant>,
) -> Result<Box<dyn Reader>, Vec<Diagnostic>> {
    let mut declared = Vec::new();
    let reader = reader(files, given, &mut declared);
    constants.extend(declared.into_iter().map(|constant| files.constant(files.model, constant)));
    reader
}

fn reader(
    files: &Files,
    given: &[(String, String)],
    constants: &mut Vec<Constant>,
) -> Result<Box<dyn Reader>, Vec<Diagnostic>> {
    let text = files.model_text();
    Ok(match files.format {
        Format::Prism => Box::new(prism::Build::new(&parse_program(files, constants)?, given)?),
        Format::Rmdp => Box::new(RmdpReader::new(text, given, constants)),
        Format::Json => Box::new(JsonReader::new(text)),
        Format::Jani => Box::new(jani::open(text.text(), given, constants)?),
        Format::Drn => match (DrnReader::new(text, given, constants)?, files.rest.clone()) {
            (reader, None) => Box::new(reader),
            (reader, Some(rest)) => Box::new(PiecewiseReader::new(reader, rest)),
        },
        Format::Csv => Box::new(TableReader::new(&files.tables(), &files.table_options)?),
        Format::Umb => Box::new(UmbReader::new(text.text())?),
        Format::Explicit if is_bmdp(text.text()) => {
            let is_companion = |&file: &usize| file != files.model && files.roles[file] != Role::Properties;
            if let Some(file) = (0..files.roles.len()).find(is_companion) {
                return Err(Diagnostic::new(0..0, "a model of bmdp-tool has no other files").in_file(file).into());
            }
            Box::new(BmdpReader::new(text)?)
        }
        Format::Explicit => Box::new(ExplicitReader::new(files.model, &files.roles, &files.names, &files.texts)?),
    })
}

fn parse_program(files: &Files, constants: &mut Vec<Constant>) -> Result<prism::Program, Vec<Diagnostic>> {
    let program = prism::Program::parse(files.model_text().text())?;
    constants.clone_from(&program.constants);
    Ok(program)
}

/// The words to offer while typing, and the mistakes that show without a state space.
pub(crate) fn glance(files: &Files, constants: &mut Vec<Constant>) -> (Vec<(String, NameKind)>, Vec<Diagnostic>) {
    let (text, mut declared) = (files.model_text(), Vec::new());
    let (completions, mistakes) = match files.format {
        Format::Prism => (prism::completions(text.text()), parse_program(files, &mut declared).err()),
        Format::Rmdp => (rmdp::completions(text.text()), read_start(files, &mut declared).err()),
        // Nobody edits it, so its mistakes can wait for the build.
        Format::Umb => (Vec::new(), None),
        Format::Jani => (Vec::new(), jani::outline(text.text()).map(|all| declared = all).err().map(Vec::from)),
        _ => (Vec::new(), read_start(files, &mut declared).err()),
    };
    constants.extend(declared.into_iter().map(|constant| files.constant(files.model, constant)));
    (completions, files.restore(mistakes.unwrap_or_default()))
}

fn read_start(files: &Files, constants: &mut Vec<Constant>) -> Result<(), Vec<Diagnostic>> {
    let mut reader = reader(files, &[], constants)?;
    if reader.advance(CHECKED_BYTES / BYTES_PER_WORK)?.is_done {
        reader.finish()?;
    }
    Ok(())
}
