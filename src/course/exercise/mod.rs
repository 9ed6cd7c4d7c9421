//! Exercises that the solver marks, so that no answer is stored. `docs/teachers.md` describes the file format.
//!
//! An answer is called wrong only when true bounds prove it so. Where they cannot, the verdict says that.
//!
//! ```
//! use rmdp::exercise::{Exercise, Outcome};
//!
//! let exercise = Exercise::parse(
//!     "exercise 1
//! title: A bent coin
//! kind: number
//! question: How likely is heads, at worst?
//! query: Pmaxmin=? [X \"heads\"]
//! model:
//! label heads: h
//! state coin
//!   toss -> h [0.3, 0.6], t [0.4, 0.65]
//! state h
//! state t",
//! )
//! .unwrap();
//! assert_eq!(exercise.check("0.35", &[]).outcome, Outcome::Right);
//! assert_eq!(exercise.check("0.3", &[]).outcome, Outcome::Wrong);
//! ```

mod changes;
mod edit;
mod fields;
mod flips;
mod goals;
mod permissions;
mod predict;
mod radius;
mod read;
mod search;
mod setting;
mod solve;
mod variation;
mod wording;
mod words;

use std::ops::Range;

use serde::Serialize;

use crate::sorting::CompactSort;
use crate::text::{Cleaned, Diagnostic};
pub(crate) use fields::{Fields, Form, Piece, first_line};
pub(crate) use setting::Setting;
use solve::{Budget, Situation, Undecided};
pub(crate) use wording::{describe_differences, is_same_text, mixtures};
pub(crate) use words::{Words, number};

/// What the student is asked to do.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum ExerciseKind {
    /// Predict the value of a state.
    Number,
    /// Choose the best action of a state.
    Action,
    /// Find the radius at which the best action of a state changes.
    Radius,
    /// Edit the model until the goals hold.
    Edit,
}

/// Everything that the student is shown. In prose, a line break separates paragraphs.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[non_exhaustive]
pub struct Sheet {
    /// The heading.
    pub title: String,
    /// What kind of answer is asked for.
    pub kind: ExerciseKind,
    /// The task, in prose.
    pub question: String,
    /// The text of the model.
    pub model: String,
    /// The query as written.
    pub query: String,
    /// As `KIND:RADIUS`; where the radius is asked for, at the start of its range.
    pub uncertainty: Option<String>,
    /// The name of the state that the question is about.
    pub state: String,
    /// The actions to choose from.
    pub actions: Vec<String>,
    /// What makes an answer right, a sentence each: the tolerance, the goals and what may change.
    pub rules: Vec<String>,
    /// The author's hints, in order.
    pub hints: Vec<String>,
    /// For after a right answer.
    pub explanation: Option<String>,
}

/// How an answer fared.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Outcome {
    /// It meets the rules.
    Right,
    /// It was understood, but does not meet the rules.
    Wrong,
    /// It is no number, no action of the state, or no valid model.
    Unreadable,
    /// The solver could not tell within the work that a check may take.
    Undecided,
}

/// The outcome, and for a wrong answer a hint that does not give the right one away.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[non_exhaustive]
pub struct Verdict {
    /// How the answer fared.
    pub outcome: Outcome,
    /// The reason, for the student.
    pub message: String,
}

/// What the solver tells the author of an exercise.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct Key {
    /// The answer, in sentences.
    pub answer: String,
    /// False for an editing exercise to which a search found no solution, though there may be one.
    pub is_found: bool,
}

impl Key {
    fn found(answer: String) -> Key {
        Key { answer, is_found: true }
    }
}

impl Outcome {
    fn because(self, message: impl Into<String>) -> Verdict {
        Verdict { outcome: self, message: message.into() }
    }
}

#[derive(Clone, Debug)]
enum Check {
    Number { tolerance: f64 },
    Action,
    Radius(radius::Search),
    Edit(edit::Assignment),
}

/// An exercise whose model and query are valid.
#[derive(Clone, Debug)]
pub struct Exercise {
    sheet: Sheet,
    /// The file up to its model.
    fields: String,
    setting: Setting,
    problem: Situation,
    task: Check,
    /// The place to blame for an exercise that makes no sense as a whole.
    kind_span: Range<usize>,
}

impl Exercise {
    /// The longest file that is read, in bytes.
    pub const MAX_BYTES: usize = 100_000;

    /// Reads an exercise and builds its model, but solves nothing.
    pub fn parse(text: &str) -> Result<Exercise, Vec<Diagnostic>> {
        if text.len() > Self::MAX_BYTES {
            let message = format!("an exercise can be at most {} kB long", Self::MAX_BYTES / 1000);
            return Err(vec![Diagnostic::new(0..0, message)]);
        }
        let cleaned = Cleaned::new(text);
        read::exercise(text, &cleaned).map_err(|mistakes| {
            let mut mistakes: Vec<_> = mistakes.into_iter().map(|mistake| cleaned.restore(mistake)).collect();
            mistakes.compact_sort_by_key(|mistake| mistake.span.start);
            mistakes
        })
    }

    /// What the student is shown.
    pub fn sheet(&self) -> &Sheet {
        &self.sheet
    }

    /// Marks an answer: a number, an action's name, a radius, or the text of the edited model.
    /// `constants` overrides constants of an edited model, and is ignored for the other kinds.
    pub fn check(&self, answer: &str, constants: &[(String, String)]) -> Verdict {
        let budget = &mut Budget::new();
        let verdict = match &self.task {
            Check::Number { tolerance } => predict::check_number(&self.problem, *tolerance, answer, budget),
            Check::Action => predict::check_action(&self.problem, answer, budget),
            Check::Radius(search) => search.check(&self.setting, answer, budget),
            Check::Edit(assignment) => assignment.check(&self.setting, answer, constants, budget),
        };
        verdict.unwrap_or_else(|Undecided(reason)| Outcome::Undecided.because(reason))
    }

    /// Marks an edit of the model that a student was `given`, which the author may have corrected since.
    ///
    /// It is right if it meets the goals on that model, or on the present one with the same changes.
    pub fn check_edit_of(&self, given: &str, answer: &str) -> Verdict {
        self.judge_edit_of(given, answer).0
    }

    /// Also tells whether the answer is right on the `given` model alone, for which there is only the student's word.
    pub(crate) fn judge_edit_of(&self, given: &str, answer: &str) -> (Verdict, bool) {
        let as_it_is = self.check(answer, &[]);
        let is_corrected = self.sheet.kind == ExerciseKind::Edit && !is_same_text(given, &self.sheet.model);
        if !is_corrected || matches!(as_it_is.outcome, Outcome::Right | Outcome::Unreadable) {
            return (as_it_is, false);
        }
        // The goals may name a state or an action that the given model spells otherwise.
        let on_given = Exercise::parse(&format!("{}{given}", self.fields)).ok().map(|it| it.check(answer, &[]));
        let carried_over = wording::merged(given, answer, &self.sheet.model).map(|text| self.check(&text, &[]));
        let is_right = |verdict: &Option<Verdict>| verdict.as_ref().is_some_and(|it| it.outcome == Outcome::Right);
        let is_on_trust = is_right(&on_given) && !is_right(&carried_over);
        let mut verdicts = on_given.into_iter().chain(carried_over.filter(|it| it.outcome != Outcome::Unreadable));
        let verdict =
            verdicts.clone().find(|it| it.outcome == Outcome::Right).or_else(|| verdicts.next()).unwrap_or_else(|| {
                Outcome::Undecided
                    .because("The model has been corrected, and this edit of the earlier one does not fit it.")
            });
        (verdict, is_on_trust)
    }

    /// Whether the answer is an edit that changes more than it may.
    pub(crate) fn oversteps(&self, answer: &str) -> bool {
        matches!(&self.task, Check::Edit(assignment) if assignment.admit(&self.setting, answer, &[]).is_err())
    }

    /// Why an answer cannot be marked, in a sentence. Nothing is solved.
    pub fn unreadable(&self, answer: &str) -> Option<String> {
        match &self.task {
            Check::Number { .. } | Check::Radius(_) => number(answer).err().map(|message| words::sentence(&message)),
            Check::Action => predict::read_action(&self.problem, answer).err(),
            Check::Edit(_) => edit::open(answer, &[]).err(),
        }
    }

    /// For the author: the solver's answer, or why the exercise cannot be set.
    pub fn key(&self) -> Result<Key, Diagnostic> {
        let budget = &mut Budget::new();
        let key = match &self.task {
            Check::Number { .. } => predict::review_number(&self.problem, budget).map(Key::found),
            Check::Action => predict::review_action(&self.problem, budget).map(Key::found),
            Check::Radius(search) => search.review(&self.setting, budget).map(Key::found),
            Check::Edit(assignment) => assignment.review(&self.setting, budget),
        };
        key.map_err(|Undecided(reason)| Diagnostic::new(self.kind_span.clone(), reason))
    }

    /// The sentences of the [`key`](Self::key).
    pub fn review(&self) -> Result<String, Diagnostic> {
        self.key().map(|key| key.answer)
    }
}
