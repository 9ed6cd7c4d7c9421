//! Lessons. Each call reads the file afresh, so there is no state to keep in step.

use super::Failure;
use crate::course::lesson::Lesson;
use crate::formats::Source;

/// The text, figures and exercises of a lesson file. Nothing is solved.
pub fn read_lesson(text: &str) -> Result<Lesson, Failure> {
    Lesson::parse(text).map_err(|mistakes| Failure::in_files(mistakes, &[Source::new("", text)]))
}

/// The solver's answer to each exercise, in a sentence. Fails if one of them cannot be set.
pub fn review_lesson(text: &str) -> Result<Vec<String>, Failure> {
    read_lesson(text)?.review().map_err(|mistakes| Failure::in_files(mistakes, &[Source::new("", text)]))
}
