//! A student's answers to one sheet, and their file.

use std::fmt;

use serde::{Deserialize, Serialize};
use serde_json::error::Category;

use crate::course::exercise::{ExerciseKind, Sheet};
use crate::course::lesson::{Lesson, LessonExercise};
use crate::text::quoted;

/// The first version lacks `sheetId`, `traits` and `given`.
const VERSION: u64 = 2;
const MAX_ANSWERS: usize = 200;

/// A name and the answers to a sheet. It displays as its file.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct HandIn {
    /// The student's name, as typed.
    pub name: String,
    /// The title of the sheet.
    pub sheet: String,
    /// The id of the sheet, if it has one.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub sheet_id: Option<String>,
    /// When it was made, by the student's own clock.
    #[serde(default)]
    pub saved: String,
    pub(super) answers: Vec<HandedAnswer>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub(super) struct HandedAnswer {
    /// The exercise's id.
    pub exercise: String,
    /// The exercise's `fingerprint`.
    pub task: String,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub traits: Option<Traits>,
    /// Empty if there is none.
    pub answer: String,
    /// The model that the answer is an edit of.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub given: Option<String>,
}

/// Hashes of the parts of an exercise, by which it is known when some of them have been corrected.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub(super) struct Traits {
    pub title: String,
    pub question: String,
    /// The model, the query, the state, the uncertainty and the kind.
    pub problem: String,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct File<'a> {
    rmdp_hand_in: u64,
    #[serde(flatten)]
    hand_in: &'a HandIn,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Version {
    rmdp_hand_in: Option<u64>,
}

/// A hash (FNV-1a) of texts, less their layout. Hand-ins hold it, so it never changes.
fn hash<'a>(parts: impl IntoIterator<Item = &'a str>) -> String {
    let words = parts.into_iter().flat_map(|part| part.split_whitespace().chain(["\n"]));
    let hash = words
        .flat_map(str::bytes)
        .fold(0x811c_9dc5_u32, |hash, byte| (hash ^ u32::from(byte)).wrapping_mul(0x0100_0193));
    format!("{hash:08x}")
}

/// The hash of an exercise's problem with this model, and with a title if one is given.
pub(super) fn fingerprint(title: Option<&str>, sheet: &Sheet, model: &str) -> String {
    let kind = serde_json::to_string(&sheet.kind).unwrap_or_default();
    hash(title.into_iter().chain([
        model,
        &sheet.query,
        &sheet.state,
        sheet.uncertainty.as_deref().unwrap_or(""),
        &kind,
    ]))
}

impl HandedAnswer {
    /// `given` is the model that an edit began from, if that is not the exercise's present one.
    pub fn new(LessonExercise { id, sheet, .. }: &LessonExercise, answer: String, given: Option<&str>) -> HandedAnswer {
        let is_edit = sheet.kind == ExerciseKind::Edit && !answer.is_empty();
        let model = given.filter(|_| is_edit).unwrap_or(&sheet.model);
        let problem = fingerprint(None, sheet, model);
        HandedAnswer {
            exercise: id.clone(),
            task: fingerprint(Some(&sheet.title), sheet, model),
            traits: Some(Traits { title: hash([&sheet.title[..]]), question: hash([&sheet.question[..]]), problem }),
            answer,
            given: is_edit.then(|| model.into()),
        }
    }
}

/// The page fills the field of an editing exercise with the model.
pub(super) fn is_blank(answer: &str, model: &str) -> bool {
    answer.trim().is_empty() || answer.trim() == model.trim()
}

impl HandIn {
    /// The longest file that is read, in bytes.
    pub const MAX_BYTES: usize = 1_000_000;

    /// `answer` gives the answer to the exercise with an id, or an empty text.
    pub fn new(sheet: &Lesson, name: &str, saved: &str, answer: impl Fn(&str) -> String) -> HandIn {
        HandIn::with_given_models(sheet, name, saved, |id| (answer(id), None))
    }

    /// With no name and no answers: all that a version of a sheet is known by.
    pub fn blank(sheet: &Lesson) -> HandIn {
        HandIn::new(sheet, "", "", |_| String::new())
    }

    /// As [`new`](Self::new), where `answer` also gives the model that an edit began from, if the sheet has been
    /// corrected since.
    pub fn with_given_models(
        sheet: &Lesson,
        name: &str,
        saved: &str,
        answer: impl Fn(&str) -> (String, Option<String>),
    ) -> HandIn {
        let answer = |exercise: &LessonExercise| {
            let (answer, given) = answer(&exercise.id);
            HandedAnswer::new(exercise, answer, given.as_deref())
        };
        let answers = sheet.exercises.iter().map(answer).collect();
        HandIn {
            name: name.into(),
            sheet: sheet.title.clone(),
            sheet_id: sheet.id.clone(),
            saved: saved.into(),
            answers,
        }
    }

    /// The error completes "It was not marked: …". Unknown keys are ignored, so a file cannot bring marks of its own.
    pub(crate) fn parse(json: &str) -> Result<HandIn, String> {
        let damaged = |error: serde_json::Error| match error.classify() {
            Category::Eof => "it is cut off".to_owned(),
            Category::Data if error.to_string().len() < 200 => format!("it is damaged: {error}"),
            _ => format!("it is damaged at line {} column {}", error.line(), error.column()),
        };
        // A newer format may have other keys, so the version is read first.
        match serde_json::from_str::<Version>(json).map_err(damaged)?.rmdp_hand_in {
            Some(1..=VERSION) => {}
            Some(newer) if newer > VERSION => {
                return Err(format!("it is in format {newer}, which needs a newer release of rmdp"));
            }
            _ => return Err(format!("it is no hand-in, since it lacks `\"rmdpHandIn\": {VERSION}`")),
        }
        let hand_in: HandIn = serde_json::from_str(json).map_err(damaged)?;
        let answers = &hand_in.answers;
        if answers.len() > MAX_ANSWERS {
            return Err(format!("it has more than {MAX_ANSWERS} answers"));
        }
        match (0..answers.len()).find(|&at| answers[..at].iter().any(|it| it.exercise == answers[at].exercise)) {
            Some(at) => Err(format!("it answers exercise {} twice", quoted(&answers[at].exercise))),
            None => Ok(hand_in),
        }
    }
}

impl fmt::Display for HandIn {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let json = serde_json::to_string_pretty(&File { rmdp_hand_in: VERSION, hand_in: self });
        writeln!(f, "{}", json.map_err(|_| fmt::Error)?)
    }
}
