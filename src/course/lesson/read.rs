//! From the parts of a file to a lesson.

use super::{Lesson, exercise, figure, header, markdown};
use crate::text::Diagnostic;

pub(super) fn lesson(written: &str) -> Result<Lesson, Vec<Diagnostic>> {
    // Old Macs end a line with CR alone. The offsets stay as they are.
    let text = &written.split("\r\n").map(|part| part.replace('\r', "\n")).collect::<Vec<_>>().join("\r\n");
    let header::Header { title, summary, end } = header::read(text)?;
    let (blocks, fences) = markdown::read(text, end)?;
    let mut mistakes = Vec::new();
    let figures = keep_good(fences.figures.iter().map(|fence| figure::read(text, fence, &fences)), &mut mistakes);
    let exercises = keep_good(fences.exercises.iter().map(|fence| exercise::read(text, fence, &fences)), &mut mistakes);
    if mistakes.is_empty() { Ok(Lesson { title, summary, blocks, figures, exercises }) } else { Err(mistakes) }
}

fn keep_good<T>(results: impl Iterator<Item = Result<T, Vec<Diagnostic>>>, mistakes: &mut Vec<Diagnostic>) -> Vec<T> {
    results.filter_map(|result| result.map_err(|found| mistakes.extend(found)).ok()).collect()
}
