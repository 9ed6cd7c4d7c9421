//! Lessons and sheets: Markdown with formulas, live figures and exercises. `docs/course.md` describes the file format.
//!
//! A lesson comes from someone else, so it is read into a tree that can hold nothing but text, formulas and plain links.
//!
//! ```
//! use rmdp::exercise::Outcome;
//! use rmdp::lesson::Lesson;
//!
//! let lesson = Lesson::parse(
//!     "---
//! lesson: 1
//! title: Coins
//! ---
//! A coin shows heads with a probability $p$ that we know only roughly.
//!
//! ~~~exercise bent
//! title: A bent coin
//! kind: number
//! question: How small can $p$ be?
//! query: Pmaxmin=? [X heads]
//! model:
//! state coin
//!   toss -> heads [0.3, 0.6], tails [0.4, 0.65]
//! state heads
//! state tails
//! ~~~",
//! )
//! .unwrap();
//! assert_eq!(lesson.exercises[0].id, "bent");
//! assert_eq!(lesson.exercises[0].exercise().check("0.35", &[]).outcome, Outcome::Right);
//! ```

mod exercise;
mod fences;
mod figure;
mod header;
mod markdown;
mod read;
mod slips;
mod tree;

use serde::Serialize;

use crate::course::exercise::Key;
use crate::sorting::CompactSort;
use crate::text::Diagnostic;
pub use exercise::LessonExercise;
pub use figure::{Control, Figure, Panel, Slider};
pub use tree::{Alignment, Block, Inline};

/// A lesson whose figures and exercises are valid.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[non_exhaustive]
pub struct Lesson {
    /// What it is known by, however it is corrected.
    pub id: Option<String>,
    /// The heading.
    pub title: String,
    /// What it is about, in a sentence.
    pub summary: Option<String>,
    /// The text from top to bottom.
    pub blocks: Vec<Block>,
    /// In the order of the text, which refers to them by position.
    pub figures: Vec<Figure>,
    /// Likewise.
    pub exercises: Vec<LessonExercise>,
    #[serde(skip)]
    slips: Vec<Diagnostic>,
}

impl Lesson {
    /// The longest file that is read, in bytes.
    pub const MAX_BYTES: usize = 300_000;

    /// Reads a lesson and builds its models, but solves nothing.
    pub fn parse(text: &str) -> Result<Lesson, Vec<Diagnostic>> {
        if text.len() > Self::MAX_BYTES {
            let message = format!("a lesson can be at most {} kB long", Self::MAX_BYTES / 1000);
            return Err(vec![Diagnostic::new(0..0, message)]);
        }
        read::lesson(text).map_err(|mut mistakes| {
            // A mistake in a named model is found by each figure and exercise that uses it.
            mistakes.compact_sort_by(|a, b| (a.span.start, &a.message).cmp(&(b.span.start, &b.message)));
            mistakes.dedup();
            mistakes
        })
    }

    /// The file of a lesson with this `id` in its header, in place of any other.
    pub fn with_id(text: &str, id: &str) -> Result<String, Vec<Diagnostic>> {
        fences::check_name(id).map_err(|message| Diagnostic::new(0..0, message))?;
        Ok(header::read(&read::with_line_feeds(text))?.with_id(text, id))
    }

    /// For the author: the solver's answer to each exercise, or why the lesson is not fit to hand out.
    pub fn keys(&self) -> Result<Vec<Key>, Vec<Diagnostic>> {
        let mut mistakes = self.slips.clone();
        let keys = read::keep_good(self.exercises.iter().map(|exercise| Ok(exercise.key()?)), &mut mistakes);
        mistakes.compact_sort_by_key(|mistake| mistake.span.start);
        if mistakes.is_empty() { Ok(keys) } else { Err(mistakes) }
    }

    /// The sentences of the [`keys`](Self::keys).
    pub fn review(&self) -> Result<Vec<String>, Vec<Diagnostic>> {
        Ok(self.keys()?.into_iter().map(|key| key.answer).collect())
    }
}
