//! The rows of a class in order, and what they say about each exercise.

use std::ops::RangeInclusive;

use serde::Serialize;

use super::line::one_line;
use super::marker::{Grade, Mark, MarksRow};
use crate::course::exercise::{ExerciseKind, number};
use crate::course::lesson::{Lesson, LessonExercise};
use crate::sorting::CompactSort;
use crate::text::decomposed;

const COMMONEST: usize = 3;
const MAX_ANSWER_CHARACTERS: usize = 40;
const ACCENTS: RangeInclusive<char> = '\u{300}'..='\u{36f}';
/// The Latin letters that Unicode does not take apart.
const PLAIN_LETTERS: [(char, &str); 9] =
    [('ß', "ss"), ('æ', "ae"), ('œ', "oe"), ('ø', "o"), ('ł', "l"), ('đ', "d"), ('ð', "d"), ('þ', "th"), ('ı', "i")];

/// Students by exercises.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[non_exhaustive]
pub struct Marks {
    /// The sheet's title.
    pub title: String,
    /// In the order of the sheet.
    pub exercises: Vec<Tally>,
    /// The hand-ins that were marked, by name. One that came several times is here once.
    pub rows: Vec<MarksRow>,
    /// Those that were not, by folder and source.
    pub refused: Vec<MarksRow>,
}

/// How the class did on one exercise.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[non_exhaustive]
pub struct Tally {
    /// The exercise's id.
    pub id: String,
    /// Its heading.
    pub title: String,
    /// How many rows have it right.
    pub right: usize,
    /// How many have no answer.
    pub blank: usize,
    /// The three commonest wrong answers, the commonest first.
    pub wrong: Vec<WrongAnswer>,
}

/// A wrong answer, however it was spelt.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[non_exhaustive]
pub struct WrongAnswer {
    /// As the first student gave it. Empty for edited models, which count as the same if they fail alike.
    pub answer: String,
    /// What the solver says of it.
    pub message: String,
    /// How many rows have it.
    pub count: usize,
}

impl Marks {
    /// Whether some hand-in lay in a folder, so that the table has a column for that.
    pub fn has_folders(&self) -> bool {
        self.rows.iter().chain(&self.refused).any(|row| !row.folder.is_empty())
    }

    /// The table of the rows that a [`Marker`](super::Marker) made for this sheet. Their order does not matter.
    pub fn new(sheet: &Lesson, rows: Vec<MarksRow>) -> Marks {
        let (mut refused, rows): (Vec<_>, Vec<_>) = rows.into_iter().partition(|row| row.refusal.is_some());
        refused.compact_sort_by_key(|row| {
            (filed(&row.folder), row.folder.clone(), row.source.clone(), row.refusal.clone())
        });
        let rows = in_order(rows);
        let tally =
            |(index, exercise)| Tally::of(exercise, rows.iter().filter_map(|row| row.marks.get(index)).collect());
        let exercises = sheet.exercises.iter().enumerate().map(tally).collect();
        Marks { title: sheet.title.clone(), exercises, rows, refused }
    }
}

/// A name as an index files it: in lower case, and without accents.
fn filed(name: &str) -> String {
    let mut filed = String::new();
    for letter in decomposed(&name.to_lowercase()).chars() {
        match PLAIN_LETTERS.iter().find(|(special, _)| *special == letter) {
            Some((_, plain)) => filed += plain,
            None if ACCENTS.contains(&letter) => {}
            None => filed.push(letter),
        }
    }
    filed
}

fn in_order(mut rows: Vec<MarksRow>) -> Vec<MarksRow> {
    let name = |row: &MarksRow| decomposed(&row.name.to_lowercase());
    rows.compact_sort_by_key(|row| {
        let answers: Vec<_> = row.marks.iter().map(|mark| mark.answer.clone()).collect();
        let place = (row.folder.is_empty(), row.folder.clone(), row.source.clone());
        (filed(&row.name), name(row), row.saved.clone(), place, answers)
    });
    let mut kept = Vec::new();
    for namesakes in rows.chunk_by(|a, b| name(a) == name(b)) {
        let first = kept.len();
        for row in namesakes {
            // A file and its link are one hand-in. Two students of one name may agree, but not on the second. A copy in
            // another folder is another student's upload.
            let is_copy_of = |other: &MarksRow| {
                other.saved == row.saved
                    && other.marks == row.marks
                    && (row.folder.is_empty() || row.folder == other.folder)
            };
            if !kept[first..].iter().any(is_copy_of) {
                kept.push(row.clone());
            }
        }
        if let count @ 2.. = kept.len() - first {
            kept[first..].iter_mut().for_each(|row| row.remarks.insert(0, format!("{count} hand-ins have this name")));
        }
    }
    kept
}

impl Tally {
    fn of(exercise: &LessonExercise, marks: Vec<&Mark>) -> Tally {
        let graded = |grade: Grade| marks.iter().filter(move |mark| mark.grade == grade);
        let mut wrong: Vec<(String, WrongAnswer)> = Vec::new();
        for Mark { answer, message, .. } in graded(Grade::Wrong) {
            let (gist, answer) = match (exercise.sheet.kind, number(answer)) {
                (ExerciseKind::Edit, _) => (message.clone(), ""),
                (ExerciseKind::Number | ExerciseKind::Radius, Ok(value)) => {
                    (format!("{:e}", value + 0.0), answer.trim())
                }
                _ => (answer.trim().into(), answer.trim()),
            };
            if let Some((_, known)) = wrong.iter_mut().find(|(other, _)| *other == gist) {
                known.count += 1;
            } else {
                let answer = one_line(answer, MAX_ANSWER_CHARACTERS);
                wrong.push((gist, WrongAnswer { answer, message: message.clone(), count: 1 }));
            }
        }
        wrong.compact_sort_by_key(|(_, wrong)| std::cmp::Reverse(wrong.count));
        Tally {
            id: exercise.id.clone(),
            title: exercise.sheet.title.clone(),
            right: graded(Grade::Right).count(),
            blank: graded(Grade::Blank).count(),
            wrong: wrong.into_iter().take(COMMONEST).map(|(_, wrong)| wrong).collect(),
        }
    }
}
