//! Hand-ins as links: `#hand-in/v1/LENGTH/DATA`, where DATA is the file, deflated (zlib), in base64url.

use base64::Engine;
use base64::engine::general_purpose::{STANDARD, URL_SAFE_NO_PAD};
use miniz_oxide::inflate::{TINFLStatus, decompress_to_vec_zlib_with_limit};

use super::hand_in::HandIn;
use super::room::Room;

const START: &str = "#hand-in/v";
const ESCAPES: [(&str, &str); 7] =
    [("%23", "#"), ("%2F", "/"), ("%2f", "/"), ("=23", "#"), ("=2F", "/"), ("=20", ""), ("<wbr>", "")];
const BROKEN: &str = "the link is cut off or damaged; ask for the hand-in as a file";

/// The file behind each link in a text, such as a mail or a form's export.
pub(super) fn unpack_all(text: &str, room: &mut Room) -> Vec<Result<String, String>> {
    // Mail folds long lines, with `=` at their ends if it is quoted-printable, and quotes them in a reply.
    let mut text: String = text.lines().map(|line| line.trim_end().trim_end_matches('=')).collect();
    for (escaped, plain) in ESCAPES {
        text = text.replace(escaped, plain);
    }
    text.retain(|c| !c.is_whitespace() && c != '>');
    text.split(START).skip(1).map(|link| unpack(link, room)).collect()
}

/// The parts of a saved mail that are in base64: its attachments, and with some programs its text.
pub(super) fn encoded_parts(mail: &str) -> impl Iterator<Item = Vec<u8>> {
    let mut lines = mail.lines().map(str::trim_end);
    std::iter::from_fn(move || {
        lines.find(|line| line.eq_ignore_ascii_case("content-transfer-encoding: base64"))?;
        lines.find(|line| line.is_empty())?;
        let data: String = lines.by_ref().take_while(|line| !line.is_empty() && !line.starts_with("--")).collect();
        Some(STANDARD.decode(data).unwrap_or_default())
    })
}

fn unpack(link: &str, room: &mut Room) -> Result<String, String> {
    let (version, rest) = link.split_once('/').ok_or(BROKEN)?;
    match version.parse::<u32>() {
        Ok(1) => {}
        Ok(newer @ 2..) => return Err(format!("the link is in format {newer}, which needs a newer release of rmdp")),
        _ => return Err(BROKEN.into()),
    }
    let (length, rest) = rest.split_once('/').ok_or(BROKEN)?;
    let data = rest.get(..length.parse().map_err(|_| BROKEN)?).ok_or(BROKEN)?;
    let packed = URL_SAFE_NO_PAD.decode(data).map_err(|_| BROKEN)?;

    let limit = HandIn::MAX_BYTES.min(room.left());
    let unpacked = decompress_to_vec_zlib_with_limit(&packed, limit);
    room.take(unpacked.as_ref().map_or_else(|error| error.output.len(), Vec::len));
    match unpacked {
        Ok(bytes) => Ok(String::from_utf8(bytes).map_err(|_| BROKEN)?),
        Err(error) if error.status != TINFLStatus::HasMoreOutput => Err(BROKEN.into()),
        Err(_) if limit == HandIn::MAX_BYTES => Err(format!("the link unpacks to more than {} MB", limit / 1_000_000)),
        Err(_) => Err(room.refusal()),
    }
}
