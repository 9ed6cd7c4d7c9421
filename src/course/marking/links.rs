//! Hand-ins as links: `#hand-in/v1/LENGTH/DATA`, where DATA is the file, deflated (zlib), in base64url.

use base64::Engine;
use base64::engine::general_purpose::URL_SAFE_NO_PAD;
use miniz_oxide::inflate::{TINFLStatus, decompress_to_vec_zlib_with_limit};

use super::hand_in::HandIn;

const START: &str = "#hand-in/v";
/// What all the links of one file may unpack to.
const MAX_TOTAL_BYTES: usize = 10 * HandIn::MAX_BYTES;
const BROKEN: &str = "the link is cut off or damaged; ask for the hand-in as a file";

/// The file behind each link in a text, such as a mail or a form's export.
pub(super) fn unpack_all(text: &str) -> Vec<Result<String, String>> {
    // Some mail programs escape these.
    let text = text.replace("%23", "#").replace("%2F", "/").replace("%2f", "/");
    let mut bytes_left = MAX_TOTAL_BYTES;
    text.split(START).skip(1).map(|link| unpack(link, &mut bytes_left)).collect()
}

fn unpack(link: &str, bytes_left: &mut usize) -> Result<String, String> {
    let (version, rest) = link.split_once('/').ok_or(BROKEN)?;
    match version.parse::<u32>() {
        Ok(1) => {}
        Ok(newer @ 2..) => return Err(format!("the link is in format {newer}, which needs a newer release of rmdp")),
        _ => return Err(BROKEN.into()),
    }
    let (length, rest) = rest.split_once('/').ok_or(BROKEN)?;
    // Mail folds long lines, and quotes them in a reply.
    let letters = rest.chars().filter(|&c| !c.is_whitespace() && c != '>');
    let data: String = letters.take(length.parse().map_err(|_| BROKEN)?).collect();
    let packed = URL_SAFE_NO_PAD.decode(data).map_err(|_| BROKEN)?;

    let limit = HandIn::MAX_BYTES.min(*bytes_left);
    let unpacked = decompress_to_vec_zlib_with_limit(&packed, limit);
    *bytes_left -= unpacked.as_ref().map_or_else(|error| error.output.len(), Vec::len).min(limit);
    match unpacked {
        Ok(bytes) => Ok(String::from_utf8(bytes).map_err(|_| BROKEN)?),
        Err(error) if error.status != TINFLStatus::HasMoreOutput => Err(BROKEN.into()),
        Err(_) if limit == HandIn::MAX_BYTES => Err(format!("the link unpacks to more than {} MB", limit / 1_000_000)),
        Err(_) => Err(format!("the links of this file unpack to more than {} MB", MAX_TOTAL_BYTES / 1_000_000)),
    }
}
