//! A student's answers to one sheet, and their file.

use std::fmt;

use serde::{Deserialize, Serialize};
use serde_json::error::Category;

use crate::course::lesson::{Lesson, LessonExercise};
use crate::text::quoted;

const VERSION: u64 = 1;
const MAX_ANSWERS: usize = 200;

/// A name and the answers to a sheet. It displays as its file.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[non_exhaustive]
pub struct HandIn {
    /// The student's name, as typed.
    pub name: String,
    /// The title of the sheet.
    pub sheet: String,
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
    /// Empty if there is none.
    pub answer: String,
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

/// A hash (FNV-1a) of an exercise's title and problem, less their layout. Hand-ins hold it, so it never changes.
pub(super) fn fingerprint(LessonExercise { sheet, .. }: &LessonExercise) -> String {
    let parts = [&sheet.title, &sheet.model, &sheet.query, &sheet.state, sheet.uncertainty.as_deref().unwrap_or("")];
    let kind = serde_json::to_string(&sheet.kind).unwrap_or_default();
    let words = parts.into_iter().chain([&kind[..]]).flat_map(|part| part.split_whitespace().chain(["\n"]));
    let hash = words
        .flat_map(str::bytes)
        .fold(0x811c_9dc5_u32, |hash, byte| (hash ^ u32::from(byte)).wrapping_mul(0x0100_0193));
    format!("{hash:08x}")
}

impl HandIn {
    /// The longest file that is read, in bytes.
    pub const MAX_BYTES: usize = 1_000_000;

    /// `answer` gives the answer to the exercise with an id, or an empty text.
    pub fn new(sheet: &Lesson, name: &str, saved: &str, answer: impl Fn(&str) -> String) -> HandIn {
        let answer = |it: &LessonExercise| HandedAnswer {
            exercise: it.id.clone(),
            task: fingerprint(it),
            answer: answer(&it.id),
        };
        let answers = sheet.exercises.iter().map(answer).collect();
        HandIn { name: name.into(), sheet: sheet.title.clone(), saved: saved.into(), answers }
    }

    /// The error completes "It was not marked: …". Unknown keys are ignored, so a file cannot bring marks of its own.
    pub(super) fn parse(json: &str) -> Result<HandIn, String> {
        let damaged = |error: serde_json::Error| match error.classify() {
            Category::Eof => "it is cut off".to_owned(),
            Category::Data if error.to_string().len() < 200 => format!("it is damaged: {error}"),
            _ => format!("it is damaged at line {} column {}", error.line(), error.column()),
        };
        // A newer format may have other keys, so the version is read first.
        match serde_json::from_str::<Version>(json).map_err(damaged)?.rmdp_hand_in {
            Some(VERSION) => {}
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
