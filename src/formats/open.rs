//! From a model's format to its reader.

use super::bmdp::{BmdpReader, is_bmdp};
use super::drn::DrnReader;
use super::explicit::ExplicitReader;
use super::jani::{self, JaniReader};
use super::json::JsonReader;
use super::prism::{self, NameKind};
use super::reader::{BYTES_PER_WORK, Built, Progress, Reader};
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
    let text = files.model_text();
    Ok(match files.format {
        Format::Prism => Box::new(prism::Build::new(&parse_program(files, constants)?, given)?),
        Format::Rmdp => {
            let reader = RmdpReader::new(text, given);
            constants.extend(reader.constants().map(|constant| files.constant(files.model, constant)));
            Box::new(reader)
        }
        Format::Json => Box::new(JsonReader::new(text)),
        Format::Jani => {
            let mut declared = Vec::new();
            let reader = JaniReader::new(text.text(), given, &mut declared);
            constants.extend(declared.into_iter().map(|constant| files.constant(files.model, constant)));
            Box::new(reader?)
        }
        Format::Drn => Box::new(DrnReader::new(text)?),
        Format::Csv => Box::new(TableReader::new(text, &files.table_options)?),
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
    constants.extend(program.constants().into_iter().map(|constant| files.constant(files.model, constant)));
    Ok(program)
}

/// The words to offer while typing, and the mistakes that show without a state space.
pub(crate) fn glance(files: &Files, constants: &mut Vec<Constant>) -> (Vec<(String, NameKind)>, Vec<Diagnostic>) {
    let text = files.model_text();
    let (completions, mistakes) = match files.format {
        Format::Prism => (prism::completions(text.text()), parse_program(files, constants).err()),
        Format::Rmdp => (rmdp::completions(text.text()), read_start(files, constants).err()),
        // Nobody edits it, so its mistakes can wait for the build.
        Format::Umb => (Vec::new(), None),
        Format::Jani => (Vec::new(), outline_jani(files, constants).err()),
        _ => (Vec::new(), read_start(files, constants).err()),
    };
    (completions, files.restore(mistakes.unwrap_or_default()))
}

fn outline_jani(files: &Files, constants: &mut Vec<Constant>) -> Result<(), Vec<Diagnostic>> {
    let declared = jani::outline(files.model_text().text())?;
    constants.extend(declared.into_iter().map(|constant| files.constant(files.model, constant)));
    Ok(())
}

fn read_start(files: &Files, constants: &mut Vec<Constant>) -> Result<(), Vec<Diagnostic>> {
    let mut reader = open(files, &[], constants)?;
    if reader.advance(CHECKED_BYTES / BYTES_PER_WORK)?.is_done {
        reader.finish()?;
    }
    Ok(())
}

impl Reader for prism::Build {
    fn advance(&mut self, work: usize) -> Result<Progress, Vec<Diagnostic>> {
        let prism::Progress { states, transitions, is_done, .. } = prism::Build::advance(self, work)?;
        Ok(Progress { states, transitions, share: None, is_done })
    }

    fn search(&mut self) -> Option<&mut prism::Build> {
        Some(self)
    }

    fn finish(self: Box<Self>) -> Result<Built, Vec<Diagnostic>> {
        Ok(prism::Build::finish(*self)?)
    }
}
