//! An exercise within a lesson. It becomes an exercise file, so that one reader and one marker serve both.

use std::ops::Range;

use serde::Serialize;

use super::fences::{Fence, Fences, is_name};
use super::markdown;
use super::tree::Block;
use crate::course::exercise::{Exercise, Fields, Key, Piece, Sheet, first_line};
use crate::text::{Cleaned, Diagnostic};

const VERSION_LINE: &str = "exercise 1\n";

/// An exercise of a lesson. Its prose is Markdown.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[non_exhaustive]
pub struct LessonExercise {
    /// The name that its block gives it, or else its number. No other exercise of the lesson has the same.
    pub id: String,
    /// The exercise as a file of its own, with the model written out.
    pub text: String,
    /// What that file shows, with its prose as written.
    pub sheet: Sheet,
    /// The task.
    pub question: Vec<Block>,
    /// The author's hints, in order.
    pub hints: Vec<Vec<Block>>,
    /// For after a right answer. Empty if there is none.
    pub explanation: Vec<Block>,
    #[serde(skip)]
    exercise: Exercise,
    #[serde(skip)]
    heading: Range<usize>,
}

impl LessonExercise {
    /// What marks the answers.
    pub fn exercise(&self) -> &Exercise {
        &self.exercise
    }

    pub(super) fn key(&self) -> Result<Key, Diagnostic> {
        self.exercise.key().map_err(|mistake| Diagnostic { span: self.heading.clone(), ..mistake })
    }
}

/// An exercise file that is put together from pieces of the lesson.
struct Assembly<'a> {
    fence: &'a Fence,
    text: String,
    /// The length of the version line, if it had to be added.
    added: usize,
    /// Where a named model starts here, and in the lesson.
    model: Option<(usize, usize)>,
}

impl Assembly<'_> {
    fn locate(&self, mistake: Diagnostic) -> Diagnostic {
        let Range { start, end } = mistake.span;
        let span = match self.model {
            Some((here, there)) if start >= here => there + start - here..there + end - here,
            _ if start < self.added || end == 0 => self.fence.heading.clone(),
            model => {
                // The line break before a named model is not in the lesson.
                let last = model.map_or(end, |(here, _)| here - 1);
                let place = |offset: usize| self.fence.body.start + offset.min(last) - self.added;
                place(start)..place(end)
            }
        };
        Diagnostic { span, ..mistake }
    }

    /// The text of each of the fields, as it is written.
    fn fields<const N: usize>(&self, keys: [&str; N]) -> Result<[Vec<Piece>; N], Diagnostic> {
        let cleaned = Cleaned::new(&self.text);
        let mut fields = Fields::split(cleaned.text()).map_err(|mistake| self.locate(cleaned.restore(mistake)))?;
        let written = |piece: Piece| {
            let span = cleaned.original(piece.span());
            Piece { start: span.start, text: self.text[span].into() }
        };
        Ok(keys.map(|key| fields.all(key).into_iter().map(written).collect()))
    }
}

pub(super) fn read(
    lesson: &str,
    fence: &Fence,
    fences: &Fences,
    slips: &mut Vec<Diagnostic>,
) -> Result<LessonExercise, Vec<Diagnostic>> {
    let body = &lesson[fence.body.clone()];
    let has_version = body[first_line(body)].to_lowercase().starts_with("exercise");
    let version = if has_version { "" } else { VERSION_LINE };
    let mut file = Assembly { fence, text: format!("{version}{body}"), added: version.len(), model: None };

    let [model, question, hints, explanation] = file.fields(["model", "question", "hint", "explanation"])?;
    if let Some(name) = model.first().filter(|model| is_name(&model.text)) {
        let in_lesson = Piece { start: fence.body.start + name.start - file.added, text: name.text.clone() };
        let model = fences.model(lesson, &in_lesson)?;
        file.text = format!("{}\n{}", &file.text[..name.start], model.text);
        file.model = Some((name.start + 1, model.start));
    }
    let exercise = Exercise::parse(&file.text)
        .map_err(|mistakes| mistakes.into_iter().map(|mistake| file.locate(mistake)).collect::<Vec<_>>())?;
    let mut prose = |fields: Vec<Piece>| {
        let mut own = Vec::new();
        let blocks = fields.iter().map(|field| markdown::prose(field, &mut own)).collect::<Result<Vec<_>, _>>();
        slips.extend(own.into_iter().map(|slip| file.locate(slip)));
        blocks.map_err(|mistake| file.locate(mistake))
    };
    Ok(LessonExercise {
        id: fence.name.clone(),
        sheet: exercise.sheet().clone(),
        question: prose(question)?.concat(),
        hints: prose(hints)?,
        explanation: prose(explanation)?.concat(),
        text: file.text,
        exercise,
        heading: fence.heading.clone(),
    })
}
