//! Marking one hand-in against the teacher's sheet.

use hashbrown::HashMap;
use rustc_hash::FxBuildHasher;
use serde::{Deserialize, Serialize};

use super::hand_in::{HandIn, HandedAnswer, fingerprint};
use super::read::HandInEntry;
use crate::course::exercise::{Outcome, Verdict};
use crate::course::lesson::Lesson;
use crate::text::quoted;

const MAX_NAME_CHARACTERS: usize = 100;

/// How one exercise fared.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Grade {
    /// The answer meets the rules.
    Right,
    /// It does not, or cannot be read.
    Wrong,
    /// The solver could not tell, so the teacher has to.
    Undecided,
    /// There is no answer.
    Blank,
}

/// One answer, marked.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[non_exhaustive]
pub struct Mark {
    /// How it fared.
    pub grade: Grade,
    /// As the student gave it.
    pub answer: String,
    /// The solver's reason.
    pub message: String,
}

/// One hand-in's line of the table.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[non_exhaustive]
pub struct MarksRow {
    /// The student's name, on one line. Empty if the file could not be read.
    pub name: String,
    /// Where the hand-in came from.
    pub source: String,
    /// When it was made, by the student's own clock.
    pub saved: String,
    /// One for each exercise of the sheet, or none if there is a `refusal`.
    pub marks: Vec<Mark>,
    /// How many are right.
    pub total: usize,
    /// What the teacher should look at.
    pub remarks: Vec<String>,
    /// Why it was not marked.
    pub refusal: Option<String>,
}

/// Marks hand-ins to one sheet. An answer that several students give is checked once.
pub struct Marker<'a> {
    sheet: &'a Lesson,
    fingerprints: Vec<String>,
    verdicts: HashMap<(usize, String), Verdict, FxBuildHasher>,
}

/// The text on one short line, without the characters that would steer a terminal or reorder a line.
pub(super) fn one_line(text: &str, most: usize) -> String {
    let is_gap =
        |c: char| c.is_whitespace() || c.is_control() || matches!(c, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
    let line = text.split(is_gap).filter(|word| !word.is_empty()).collect::<Vec<_>>().join(" ");
    line.char_indices().nth(most).map(|(cut, _)| format!("{}…", &line[..cut])).unwrap_or(line)
}

impl<'a> Marker<'a> {
    /// A marker that has checked nothing yet.
    pub fn new(sheet: &'a Lesson) -> Marker<'a> {
        Marker { sheet, fingerprints: sheet.exercises.iter().map(fingerprint).collect(), verdicts: HashMap::default() }
    }

    /// The row of an entry, which may be a refusal.
    pub fn mark(&mut self, HandInEntry { source, hand_in, refusal }: &HandInEntry) -> MarksRow {
        let mut row = MarksRow { source: source.clone(), ..MarksRow::default() };
        if let Some(hand_in) = hand_in {
            let name = one_line(&hand_in.name, MAX_NAME_CHARACTERS);
            row.name = if name.is_empty() { "(no name)".into() } else { name };
            row.saved = one_line(&hand_in.saved, MAX_NAME_CHARACTERS);
        }
        match (hand_in, refusal) {
            (Some(hand_in), None) if self.is_sheet_of(hand_in) => self.fill(&mut row, hand_in),
            (Some(hand_in), None) => {
                let title = quoted(&one_line(&hand_in.sheet, MAX_NAME_CHARACTERS));
                row.refusal = Some(format!("it answers another sheet, {title}"));
            }
            _ => row.refusal = Some(refusal.clone().unwrap_or_else(|| "it is empty".into())),
        }
        row
    }

    /// The teacher may have changed the title or the exercises since handing the sheet out, but not both.
    fn is_sheet_of(&self, HandIn { sheet, answers, .. }: &HandIn) -> bool {
        *sheet == self.sheet.title
            || !answers.is_empty() && answers.iter().all(|it| self.fingerprints.contains(&it.task))
    }

    /// The answer to each exercise. Ids that are mere numbers shift when an exercise is added, so the task counts first.
    fn assign<'b>(&self, hand_in: &'b HandIn) -> Vec<Option<&'b HandedAnswer>> {
        let mut left: Vec<&HandedAnswer> = hand_in.answers.iter().collect();
        let mut assigned = vec![None; self.fingerprints.len()];
        for (needs_task, needs_id) in [(true, true), (true, false), (false, true)] {
            for ((exercise, task), slot) in self.sheet.exercises.iter().zip(&self.fingerprints).zip(&mut assigned) {
                if slot.is_none() {
                    let fits = |it: &&HandedAnswer| {
                        (!needs_task || it.task == *task) && (!needs_id || it.exercise == exercise.id)
                    };
                    *slot = left.iter().position(fits).map(|at| left.remove(at));
                }
            }
        }
        assigned
    }

    fn fill(&mut self, row: &mut MarksRow, hand_in: &HandIn) {
        for (index, given) in self.assign(hand_in).into_iter().enumerate() {
            let mark = self.mark_answer(index, given.map_or("", |given| &given.answer));
            let id = quoted(&self.sheet.exercises[index].id);
            match given {
                None => row.remarks.push(format!("exercise {id} was not on this student's sheet")),
                Some(given) if given.task != self.fingerprints[index] => {
                    row.remarks.push(format!("exercise {id} was different on this student's sheet"));
                }
                Some(_) => {}
            }
            if mark.grade == Grade::Undecided {
                row.remarks.push(format!("the solver cannot tell whether exercise {id} is right"));
            }
            row.total += usize::from(mark.grade == Grade::Right);
            row.marks.push(mark);
        }
    }

    fn mark_answer(&mut self, index: usize, answer: &str) -> Mark {
        let exercise = &self.sheet.exercises[index];
        // The page fills the field of an editing exercise with the model.
        if answer.trim().is_empty() || answer.trim() == exercise.sheet.model.trim() {
            return Mark { grade: Grade::Blank, answer: String::new(), message: String::new() };
        }
        let verdict =
            self.verdicts.entry((index, answer.into())).or_insert_with(|| exercise.exercise().check(answer, &[]));
        let grade = match verdict.outcome {
            Outcome::Right => Grade::Right,
            Outcome::Wrong | Outcome::Unreadable => Grade::Wrong,
            Outcome::Undecided => Grade::Undecided,
        };
        Mark { grade, answer: answer.into(), message: verdict.message.clone() }
    }
}
