//! Hand-ins, and the table of a class's marks. `docs/teachers.md` describes the file format.
//!
//! A hand-in holds answers, and for an edit the model that it began from. The sheet comes from the teacher, and the solver marks every answer afresh.
//!
//! ```
//! use rmdp::lesson::Lesson;
//! use rmdp::marking::{HandIn, Marker, Marks, read_hand_ins};
//!
//! let sheet = Lesson::parse(
//!     "---
//! lesson: 1
//! title: Coins
//! ---
//! ~~~exercise bent
//! title: A bent coin
//! kind: number
//! question: How likely is heads, at worst?
//! query: Pmaxmin=? [X heads]
//! model:
//! state coin
//!   toss -> heads [0.3, 0.6], tails [0.4, 0.65]
//! state heads
//! state tails
//! ~~~",
//! )
//! .unwrap();
//! let file = HandIn::new(&sheet, "Ada", "", |_| "0.35".into()).to_string();
//!
//! let mut marker = Marker::new(&sheet);
//! let rows = read_hand_ins("ada.rmdp-hand-in", file.into()).iter().map(|entry| marker.mark(entry)).collect();
//! let marks = Marks::new(&sheet, rows);
//! assert_eq!(marks.rows[0].total, 1);
//! ```

mod archive;
mod csv;
mod hand_in;
mod line;
mod links;
mod marker;
mod pairing;
mod read;
mod room;
mod table;

pub use archive::is_hidden;
pub use hand_in::HandIn;
pub use marker::{Grade, Mark, Marker, MarksRow};
pub use pairing::Earlier;
pub use read::{HandInEntry, MAX_ZIP_BYTES, read_hand_ins};
pub use table::{Marks, Tally, WrongAnswer};
