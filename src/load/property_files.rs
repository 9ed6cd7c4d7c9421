//! The properties that a model's files list.

use crate::expression::in_quotes;
use crate::formats::reader::OwnProperty;
use crate::formats::{Constant, Files, Role};
use crate::logic::property::{self, Entry, PropertyFile, Written};
use crate::text::{Cleaned, Diagnostic};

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

/// The properties of a JANI model, then the entries of the property files. Their spans are those of the given texts.
#[derive(Default)]
pub(super) struct Listed {
    pub properties: Vec<Entry>,
    /// For each property, its file, and the text that its spans count in unless it was translated.
    pub origins: Vec<(usize, Option<Cleaned>)>,
}

impl Listed {
    pub fn of(own: &[OwnProperty], property_files: &[(usize, PropertyFile)], files: &Files) -> Listed {
        let translated = own.iter().map(|own| (translated_entry(own), (files.model, None)));
        let written = property_files.iter().flat_map(|(file, read)| {
            read.entries().iter().map(|entry| (entry.clone(), (*file, Some(files.texts[*file].clone()))))
        });
        let restored = translated.chain(written).map(|(entry, origin): (Entry, (usize, _))| {
            let (span, restore) = (files.texts[origin.0].original(entry.span), |it| files.restore_in(origin.0, it));
            (
                Entry {
                    span,
                    property: entry.property.map_err(restore),
                    written: entry.written.map_err(restore),
                    ..entry
                },
                origin,
            )
        });
        let (properties, origins) = restored.unzip();
        Listed { properties, origins }
    }
}

/// The mistakes of a translated text are blamed on the whole property, since the file does not hold that text.
fn translated_entry(OwnProperty { name, comment, span, text }: &OwnProperty) -> Entry {
    let blame = |mistake| Diagnostic { span: span.clone(), ..mistake };
    let written = text.clone().and_then(|text| property::parse(&text).and_then(Written::supported).map_err(blame));
    Entry {
        name: Some(name.clone()),
        comment: comment.clone(),
        text: text.clone().unwrap_or_else(|_| in_quotes(name)),
        span: span.clone(),
        property: written.clone().and_then(|written| written.single().map_err(blame)),
        written,
    }
}
