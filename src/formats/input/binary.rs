//! UMB archives among texts. A data URL stands for their bytes, so that links and drafts carry them like any model.

use base64::Engine;
use base64::engine::general_purpose::STANDARD;

const PREFIX: &str = "data:application/x-umb;base64,";

pub fn wrap(bytes: &[u8]) -> String {
    let mut text = PREFIX.to_owned();
    STANDARD.encode_string(bytes, &mut text);
    text
}

pub fn is_wrapped(text: &str) -> bool {
    text.starts_with(PREFIX)
}

/// `None` if the text is no such data URL.
pub fn unwrap(text: &str) -> Option<Vec<u8>> {
    STANDARD.decode(text.strip_prefix(PREFIX)?.trim_end()).ok()
}

/// The length of the file that a text came from.
pub fn file_size(text: &str) -> usize {
    text.strip_prefix(PREFIX).map_or(text.len(), |encoded| encoded.trim_end_matches('=').len() / 4 * 3)
}
