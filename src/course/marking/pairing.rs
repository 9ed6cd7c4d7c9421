//! Whether a hand-in answers a sheet that may have been corrected since, and which answer is to which exercise.

use serde::Serialize;

use super::hand_in::{HandIn, HandedAnswer, Traits};
use crate::course::lesson::Lesson;
use crate::sorting::CompactSort;

/// What an answer has in common with an exercise, the surest first.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Tie {
    TaskAndId,
    Task,
    ProblemAndQuestion,
    Name,
    TitleAndQuestion,
    Problem,
    Title,
    Question,
    /// An exercise without a name is called by its number, which shifts when another is added.
    Number,
}

fn is_same_problem(own: &HandedAnswer, other: &HandedAnswer) -> bool {
    own.task == other.task || shares(own, other, |it| &it.problem)
}

fn shares(own: &HandedAnswer, other: &HandedAnswer, part: fn(&Traits) -> &String) -> bool {
    own.traits.as_ref().zip(other.traits.as_ref()).is_some_and(|(own, other)| part(own) == part(other))
}

fn tie(own: &HandedAnswer, other: &HandedAnswer) -> Option<Tie> {
    let (task, id, problem) = (own.task == other.task, own.exercise == other.exercise, is_same_problem(own, other));
    let (title, question) = (shares(own, other, |it| &it.title), shares(own, other, |it| &it.question));
    let ties = [
        (task && id, Tie::TaskAndId),
        (task, Tie::Task),
        (problem && question, Tie::ProblemAndQuestion),
        (id && own.exercise.parse::<u32>().is_err(), Tie::Name),
        (title && question, Tie::TitleAndQuestion),
        (problem, Tie::Problem),
        (title, Tie::Title),
        (question, Tie::Question),
        (id, Tie::Number),
    ];
    ties.into_iter().find_map(|(holds, tie)| holds.then_some(tie))
}

/// An exercise as it was in an earlier version of its sheet.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct Earlier {
    /// The id that it had.
    pub id: String,
    /// Whether its model, query, state, uncertainty or kind was another.
    pub is_changed: bool,
}

/// An answer to an exercise of the present sheet.
#[derive(Clone, Copy)]
pub(super) struct Paired<'a> {
    pub answer: &'a HandedAnswer,
    pub is_changed: bool,
    tie: Tie,
}

/// One for each exercise of the sheet whose blank hand-in is `own`, or `None` if `other` answers another sheet.
pub(super) fn pair<'a>(own: &HandIn, other: &'a HandIn) -> Option<Vec<Option<Paired<'a>>>> {
    let mut ties = Vec::new();
    for (exercise, blank) in own.answers.iter().enumerate() {
        for (position, answer) in other.answers.iter().enumerate() {
            ties.extend(tie(blank, answer).map(|tie| (tie, exercise, position)));
        }
    }
    ties.compact_sort_by_key(|&(tie, exercise, position)| {
        (tie as u8, own.answers[exercise].exercise != other.answers[position].exercise)
    });
    let (mut pairs, mut is_taken) = (vec![None; own.answers.len()], vec![false; other.answers.len()]);
    for (tie, exercise, position) in ties {
        if pairs[exercise].is_none() && !std::mem::replace(&mut is_taken[position], true) {
            let answer = &other.answers[position];
            pairs[exercise] =
                Some(Paired { answer, is_changed: !is_same_problem(&own.answers[exercise], answer), tie });
        }
    }
    let is_same_sheet = match (&own.sheet_id, &other.sheet_id) {
        (Some(own), Some(other)) => own == other,
        _ => looks_alike(own, other, &pairs),
    };
    is_same_sheet.then_some(pairs)
}

/// Without ids, a sheet is known by its title and some of its exercises, or by most of its problems.
fn looks_alike(own: &HandIn, other: &HandIn, pairs: &[Option<Paired>]) -> bool {
    let count = |counts: &dyn Fn(&Paired) -> bool| pairs.iter().flatten().filter(|pair| counts(pair)).count();
    let (all, unchanged) = (other.answers.len(), count(&|pair| !pair.is_changed));
    if own.sheet != other.sheet {
        return 2 * unchanged > all || 2 * unchanged == all && all > 0 && count(&|pair| pair.tie != Tie::Number) == all;
    }
    let is_reworded = |Paired { answer, .. }: &Paired| {
        own.answers.iter().any(|it| shares(it, answer, |it| &it.title) || shares(it, answer, |it| &it.question))
    };
    // The first format tells nothing of a changed exercise but its id.
    unchanged > 0 || count(&is_reworded) > 0 || 2 * count(&|pair| pair.answer.traits.is_none()) >= all
}

impl HandIn {
    /// What each exercise of the sheet was when this hand-in was made, or `None` if it answers another sheet.
    pub fn earlier_exercises(&self, sheet: &Lesson) -> Option<Vec<Option<Earlier>>> {
        let earlier = |pair: Paired| Earlier { id: pair.answer.exercise.clone(), is_changed: pair.is_changed };
        Some(pair(&HandIn::blank(sheet), self)?.into_iter().map(|pair| pair.map(earlier)).collect())
    }
}
