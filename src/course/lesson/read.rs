//! From the parts of a file to a lesson.

use super::{Lesson, exercise, figure, header, markdown};
use crate::text::Diagnostic;

/// Old Macs end a line with CR alone. The offsets stay as they are.
pub(super) fn with_line_feeds(text: &str) -> String {
    text.split("\r\n").map(|part| part.replace('\r', "\n")).collect::<Vec<_>>().join("\r\n")
}

pub(super) fn lesson(written: &str) -> Result<Lesson, Vec<Diagnostic>> {
    let text = &with_line_feeds(written);
    let header::Header { id, title, summary, end, .. } = header::read(text)?;
    let markdown::Markdown { blocks, fences, mut slips } = markdown::read(text, end)?;
    let mut mistakes = Vec::new();
    let figures = fences.figures.iter().map(|fence| figure::read(text, fence, &fences, &mut slips));
    let figures = keep_good(figures, &mut mistakes);
    let exercises = fences.exercises.iter().map(|fence| exercise::read(text, fence, &fences, &mut slips));
    let exercises = keep_good(exercises, &mut mistakes);
    if mistakes.is_empty() {
        Ok(Lesson { id, title, summary, blocks, figures, exercises, slips })
    } else {
        Err(mistakes)
    }
}

pub(super) fn keep_good<T>(
    results: impl Iterator<Item = Result<T, Vec<Diagnostic>>>,
    mistakes: &mut Vec<Diagnostic>,
) -> Vec<T> {
    results.filter_map(|result| result.map_err(|found| mistakes.extend(found)).ok()).collect()
}
