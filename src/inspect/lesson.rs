//! Lessons. Each call reads the file afresh, so there is no state to keep in step.

use super::Failure;
use crate::course::exercise::Key;
use crate::course::lesson::Lesson;
use crate::formats::Source;
use crate::text::Diagnostic;

fn in_text(text: &str) -> impl FnOnce(Vec<Diagnostic>) -> Failure {
    move |mistakes| Failure::in_files(mistakes, &[Source::new("", text)])
}

/// The text, figures and exercises of a lesson file. Nothing is solved.
pub fn read_lesson(text: &str) -> Result<Lesson, Failure> {
    Lesson::parse(text).map_err(in_text(text))
}

/// The solver's answer to each exercise, in a sentence. Fails if the lesson is not fit to hand out.
pub fn review_lesson(text: &str) -> Result<Vec<String>, Failure> {
    read_lesson(text)?.review().map_err(in_text(text))
}

/// The same, each with whether an answer was found.
pub fn lesson_keys(text: &str) -> Result<Vec<Key>, Failure> {
    read_lesson(text)?.keys().map_err(in_text(text))
}

/// The file with this id in its header.
pub fn identify_lesson(text: &str, id: &str) -> Result<String, Failure> {
    Lesson::with_id(text, id).map_err(in_text(text))
}
