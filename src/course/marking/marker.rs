//! Marking one hand-in against the teacher's sheet.

use hashbrown::HashMap;
use rustc_hash::FxBuildHasher;
use serde::{Deserialize, Serialize};

use super::hand_in::{HandIn, fingerprint, is_blank};
use super::line::one_line;
use super::pairing::{Paired, pair};
use super::read::HandInEntry;
use crate::course::exercise::{ExerciseKind, Outcome, Sheet, Verdict, describe_differences, is_same_text, mixtures};
use crate::course::lesson::Lesson;
use crate::text::quoted;

const MAX_NAME_CHARACTERS: usize = 100;
const LOST: &str = "This differs from your model by more than the exercise allows, but that may be your own \
                    correction: the hand-in does not say which model the student was given.";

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
    /// The folder that it lay in, by which a learning platform names the student. Empty if there is none.
    #[serde(default)]
    pub folder: String,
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

/// The exercise, the answer and the model that was given.
type Attempt = (usize, String, Option<String>);

/// Marks hand-ins to one sheet. An answer that several students give is checked once.
pub struct Marker<'a> {
    sheet: &'a Lesson,
    blank: HandIn,
    /// Each with whether it is taken on trust.
    verdicts: HashMap<Attempt, (Verdict, bool), FxBuildHasher>,
}

impl<'a> Marker<'a> {
    /// A marker that has checked nothing yet.
    pub fn new(sheet: &'a Lesson) -> Marker<'a> {
        Marker { sheet, blank: HandIn::blank(sheet), verdicts: HashMap::default() }
    }

    /// The row of an entry, which may be a refusal.
    pub fn mark(&mut self, HandInEntry { source, folder, hand_in, refusal }: &HandInEntry) -> MarksRow {
        let mut row = MarksRow { source: source.clone(), folder: folder.clone(), ..MarksRow::default() };
        if let Some(hand_in) = hand_in {
            let name = one_line(&hand_in.name, MAX_NAME_CHARACTERS);
            row.name = if name.is_empty() { "(no name)".into() } else { name };
            row.saved = one_line(&hand_in.saved, MAX_NAME_CHARACTERS);
        }
        match (hand_in, refusal) {
            (Some(hand_in), None) => match pair(&self.blank, hand_in) {
                Some(pairs) => self.fill(&mut row, hand_in, pairs),
                None => row.refusal = Some(self.another_sheet(hand_in)),
            },
            _ => row.refusal = Some(refusal.clone().unwrap_or_else(|| "it is empty".into())),
        }
        row
    }

    fn another_sheet(&self, hand_in: &HandIn) -> String {
        let shown = |text: &str| quoted(&one_line(text, MAX_NAME_CHARACTERS));
        let id = hand_in.sheet_id.as_ref().map(|id| format!(", whose id is {}", shown(id))).unwrap_or_default();
        if hand_in.sheet == self.sheet.title {
            format!("it answers another sheet with the same title{id}")
        } else {
            format!("it answers another sheet, {}{id}", shown(&hand_in.sheet))
        }
    }

    fn fill(&mut self, row: &mut MarksRow, hand_in: &HandIn, pairs: Vec<Option<Paired>>) {
        let is_sure = hand_in.sheet_id.is_some() && self.sheet.id.is_some() || hand_in.sheet == self.sheet.title;
        if !is_sure && pairs.iter().any(|pair| pair.is_none_or(|pair| pair.is_changed)) {
            let title = quoted(&one_line(&hand_in.sheet, MAX_NAME_CHARACTERS));
            row.remarks.push(format!("this student's sheet was called {title}"));
        }
        for (index, pair) in pairs.into_iter().enumerate() {
            let exercise = &self.sheet.exercises[index];
            let (id, sheet) = (quoted(&exercise.id), &exercise.sheet);
            let given = pair.and_then(|pair| given_model(sheet, pair));
            let mut remarks = Vec::from_iter(match (pair, &given) {
                (None, _) => Some("was not on this student's sheet".into()),
                (_, Some(given)) if !is_same_text(given, &sheet.model) => Some(format!(
                    "is judged as an edit of this student's model, which had {}",
                    describe_differences(&sheet.model, given)
                )),
                (Some(pair), _) => pair.is_changed.then(|| "was different on this student's sheet".into()),
            });
            let answer = pair.map_or("", |pair| &pair.answer.answer);
            let is_changed = pair.is_some_and(|pair| pair.is_changed);
            let (mark, is_on_trust) = self.mark_answer(index, answer, given, is_changed);
            if is_on_trust {
                remarks.push("is right on that model but not on yours, so check that you handed that one out".into());
            }
            if mark.grade == Grade::Wrong && exercise.exercise().unreadable(answer).is_some() {
                let shown = (sheet.kind != ExerciseKind::Edit).then(|| one_line(answer, MAX_NAME_CHARACTERS));
                let shown = shown.map(|answer| format!(", {}", quoted(&answer))).unwrap_or_default();
                remarks.push(format!("has an answer that cannot be read{shown}"));
            }
            row.remarks.extend(remarks.iter().map(|remark| format!("exercise {id} {remark}")));
            if mark.grade == Grade::Undecided {
                row.remarks.push(format!("the solver cannot tell whether exercise {id} is right"));
            }
            row.total += usize::from(mark.grade == Grade::Right);
            row.marks.push(mark);
        }
    }

    fn mark_answer(&mut self, index: usize, answer: &str, given: Option<String>, is_changed: bool) -> (Mark, bool) {
        let exercise = self.sheet.exercises[index].exercise();
        if is_blank(answer, given.as_ref().unwrap_or(&exercise.sheet().model)) {
            return (Mark { grade: Grade::Blank, answer: String::new(), message: String::new() }, false);
        }
        let check = || exercise.judge_edit_of(given.as_ref().unwrap_or(&exercise.sheet().model), answer);
        let (verdict, is_on_trust) = self.verdicts.entry((index, answer.into(), given.clone())).or_insert_with(check);
        let (grade, message) = match verdict.outcome {
            Outcome::Right => (Grade::Right, &verdict.message[..]),
            Outcome::Wrong if is_changed && given.is_none() && exercise.oversteps(answer) => (Grade::Undecided, LOST),
            Outcome::Wrong | Outcome::Unreadable => (Grade::Wrong, &verdict.message[..]),
            Outcome::Undecided => (Grade::Undecided, &verdict.message[..]),
        };
        (Mark { grade, answer: answer.into(), message: message.into() }, *is_on_trust)
    }
}

/// The model that a student's edit began from, if the exercise has changed since and the hand-in tells.
fn given_model(sheet: &Sheet, Paired { answer, is_changed, .. }: Paired) -> Option<String> {
    if !is_changed || sheet.kind != ExerciseKind::Edit || answer.answer.trim().is_empty() {
        return None;
    }
    // The first format has only its hash. But where the answer and the present model differ, one of them has its words.
    let has_hash = |model: &String| fingerprint(Some(&sheet.title), sheet, model) == answer.task;
    answer.given.clone().or_else(|| mixtures(&sheet.model, &answer.answer).find(has_hash))
}
