//! Files that hold no text, by how they start, and the way from each to one that can be read.

use crate::text::Diagnostic;

const UNPACK: &str = "unpack it first";
const FRAME: &str = "save the table as CSV, such as with `frame.to_csv(\"model.csv\", index=False)`";
const ARRAYS: &str =
    "save its transitions as a CSV table with the columns state, action, next and probability, or lower and upper";
const PICTURE: &str = "a model cannot be read from a picture: type it, or open the file that the picture was made from";

const KINDS: &[(&[&[u8]], &str, &str)] = &[
    (&[b"\x1f\x8b"], "a gzip archive", UNPACK),
    (&[b"\xfd7zXZ"], "an xz archive", UNPACK),
    (&[b"\x28\xb5\x2f\xfd"], "a zstd archive", UNPACK),
    (&[b"BZh"], "a bzip2 archive", UNPACK),
    (&[b"7z\xbc\xaf\x27\x1c"], "a 7z archive", UNPACK),
    (&[b"Rar!\x1a"], "a RAR archive", UNPACK),
    (&[b"PK\x03\x04"], "a zip archive or an office document", "unpack it, or save the model as plain text or CSV"),
    (
        &[b"\xd0\xcf\x11\xe0"],
        "an office document of the old kind, such as .xls, or one with a password",
        "save it as .xlsx or CSV, without a password",
    ),
    (&[b"%PDF-"], "a PDF document", "paste the model into a plain text file"),
    (&[b"{\\rtf"], "a rich text document", "save it as plain text"),
    (&[b"CDF\x01", b"CDF\x02", b"CDF\x05"], "a NetCDF file", ARRAYS),
    (&[b"\x89HDF\r\n"], "an HDF5 or NetCDF-4 file", ARRAYS),
    (&[b"MATLAB "], "a MATLAB file", ARRAYS),
    (&[b"\x93NUMPY"], "a NumPy array", ARRAYS),
    (&[b"\x80\x02", b"\x80\x03", b"\x80\x04", b"\x80\x05"], "a Python pickle", ARRAYS),
    (&[b"RDX2\n", b"RDX3\n", b"X\n\0\0\0"], "an R data file", "save the table with `write.csv`"),
    (&[b"ARROW1", b"FEA1", b"\xff\xff\xff\xff"], "an Arrow or Feather file", FRAME),
    (&[b"PAR1"], "a Parquet file", FRAME),
    (&[b"SQLite format 3\0"], "an SQLite database", "export the table as CSV"),
    (&[b"\x89PNG"], "a PNG image", PICTURE),
    (&[b"\xff\xd8\xff"], "a JPEG image", PICTURE),
    (&[b"GIF87a", b"GIF89a"], "a GIF image", PICTURE),
    (&[b"II*\0", b"MM\0*"], "a TIFF image", PICTURE),
];

/// Those that a mark further in tells from their container: its start, the mark, and the rest as above.
const MARKED: &[(&[u8], &[u8], &str, &str)] = &[
    (b"PK\x03\x04", b".npy", "an archive of NumPy arrays", ARRAYS),
    (b"PK\x03\x04", b"data.pkl", "a Python pickle, as PyTorch saves it", ARRAYS),
    (b"RIFF", b"WEBP", "a WebP image", PICTURE),
    (b"\0\0\0", b"ftyphei", "a HEIF image", PICTURE),
    (b"BM", b"\0\0\0\0", "a BMP image", PICTURE),
];

/// Refuses a kind of file that is known to hold no text.
pub fn check(bytes: &[u8]) -> Result<(), Diagnostic> {
    // A table may well start with `PAR1`.
    let is_binary = bytes.iter().take(4096).any(|&byte| byte < b'\t');
    let starts = |magic: &[u8]| {
        bytes.starts_with(magic)
            && (is_binary || !magic.iter().all(|byte| byte.is_ascii_alphanumeric() || byte.is_ascii_whitespace()))
    };
    let has = |mark: &[u8]| bytes[..bytes.len().min(128)].windows(mark.len()).any(|part| part == mark);
    let marked = MARKED.iter().find(|(magic, mark, ..)| starts(magic) && has(mark)).map(|it| (it.2, it.3));
    let plain = || KINDS.iter().find(|(magics, ..)| magics.iter().any(|it| starts(it))).map(|it| (it.1, it.2));
    let Some((kind, remedy)) = marked.or_else(plain) else { return Ok(()) };
    Err(Diagnostic::new(0..0, format!("the file is {kind}, not plain text")).suggest(remedy))
}
