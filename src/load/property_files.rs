//! The property files among a model's files.

use crate::formats::{Constant, Files, Role};
use crate::logic::property::PropertyFile;
use crate::text::Diagnostic;

/// The property files that can be read, and the mistakes of the others. Adds their constants to the list.
pub(super) fn property_files(
    files: &Files,
    constants: &mut Vec<Constant>,
) -> (Vec<(usize, PropertyFile)>, Vec<Diagnostic>) {
    let (mut read, mut mistakes) = (Vec::new(), Vec::new());
    for file in (0..files.roles.len()).filter(|&file| files.roles[file] == Role::Properties) {
        match PropertyFile::parse(files.texts[file].text()) {
            Ok(properties) => {
                constants.extend(properties.constants().into_iter().map(|constant| files.constant(file, constant)));
                read.push((file, properties));
            }
            Err(own) => mistakes.extend(own.into_iter().map(|mistake| files.restore_in(file, mistake))),
        }
    }
    (read, mistakes)
}
