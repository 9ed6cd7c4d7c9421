//! A sheet that is corrected after it is out keeps its hand-ins, and gets no other sheet's.

use crate::*;

const SHEET_2: &str = include_str!("frozen/sheet-2.md");
const FILE_2: &str = include_str!("frozen/hand-in-2.rmdp-hand-in");

fn changed(text: &str, changes: &[(&str, &str)]) -> Lesson {
    let change = |text: String, (old, new): &(&str, &str)| {
        assert!(text.contains(old), "{old}");
        text.replace(old, new)
    };
    Lesson::parse(&changes.iter().fold(text.to_owned(), change)).unwrap()
}

/// The grades, or why there are none.
fn outcome(sheet: &Lesson, file: &str) -> String {
    let Marks { rows, mut refused, .. } = marks(sheet, &[file]);
    rows.first().map_or_else(|| refused.remove(0).refusal.unwrap(), grades)
}

#[test]
fn the_second_formats_are_the_first_with_an_id() {
    assert_eq!(Lesson::with_id(SHEET, "k7f3q2").unwrap(), SHEET_2);
    assert_eq!(Lesson::with_id(SHEET_2, "other").unwrap(), SHEET_2.replace("k7f3q2", "other"));
    let answer = |id: &str| match id {
        "cost" => "4".into(),
        "2" => "ferry".into(),
        "toll" => toll("3"),
        _ => String::new(),
    };
    assert_eq!(HandIn::new(&changed(SHEET_2, &[]), "Zoë", "2026-03-02T10:00:00Z", answer).to_string(), FILE_2);
    for sheet in [SHEET, SHEET_2] {
        for file in [FILE, FILE_2] {
            let Marks { rows, .. } = marks(&changed(sheet, &[]), &[file]);
            assert_eq!((&grades(&rows[0])[..], rows[0].remarks.len()), ("rw-r", 0));
        }
    }
}

#[test]
fn an_id_outlives_every_word_and_tells_twins_apart() {
    let everything =
        [("Sheet 3", "Week 9"), ("title: ", "title: New "), ("question: ", "question: Now: "), ("bank", "shore")];
    assert_eq!(outcome(&changed(SHEET_2, &everything), FILE_2), "rw-r");
    let twin = changed(SHEET_2, &[("k7f3q2", "twin")]);
    assert_eq!(outcome(&twin, FILE_2), "it answers another sheet with the same title, whose id is `k7f3q2`");
}

#[test]
fn without_an_id_a_sheet_is_known_by_its_exercises() {
    let two_titles = changed(SHEET, &[("Sheet 3", "Sheet three"), ("The worst case", "At worst")]);
    let others = [
        ("ferry reward 3", "ferry reward 2"),
        ("title: The", "title: A"),
        ("title: Wh", "title: "),
        ("title: Set", "title: Fix"),
        ("question: ", "question: So: "),
        ("exercise cost", "exercise a"),
        ("exercise toll", "exercise b"),
        ("```exercise\ntitle: ich", "```exercise c\ntitle: ich"),
    ];
    let next_week = changed(SHEET, &[("Sheet 3", "Sheet 4"), ("ferry reward 3", "ferry reward 2")]);
    for file in [FILE, FILE_2] {
        assert_eq!(outcome(&two_titles, file), "rw-r");
        assert!(outcome(&changed(SHEET, &others), file).contains("another sheet with the same title"));
        assert!(outcome(&next_week, file).contains("another sheet, `Sheet 3"));
    }
}

#[test]
fn unnamed_exercises_keep_their_answers_when_they_move_and_change() {
    let added = "```exercise\ntitle: New\nkind: number\nquestion: Q\nquery: Rmin=? [F across]\nmodel: ferry\n```\n\n```exercise cost";
    let sheet = changed(SHEET_2, &[("```exercise cost", added), ("across 0.8, bank 0.2", "across 4/5, bank 1/5")]);
    assert_eq!(outcome(&sheet, FILE_2), "-rw-r");
}

#[test]
fn an_edit_is_judged_as_a_change_to_the_model_that_was_given() {
    let cheaper = ("ferry reward 3", "ferry reward 2");
    for file in [FILE, FILE_2] {
        let last = |changes: &[(&str, &str)], file: &str| outcome(&changed(SHEET_2, changes), file).pop().unwrap();
        let with_toll = |toll: &str| file.replace("bridge reward 3", &format!("bridge reward {toll}"));
        for correction in [cheaper, ("0.8, bank 0.2", "0.7, bank 0.3"), ("state across", "state across\nstate sea")] {
            assert_eq!(last(&[correction], file), 'r', "{correction:?}");
            assert_eq!(last(&[correction], &with_toll("9")), 'w', "{correction:?}");
            assert_eq!(last(&[correction], &with_toll("0")), 'w', "{correction:?}");
            assert_eq!(last(&[correction], &with_toll("5")), '-', "{correction:?}");
        }
        // Wrong on the given model, but right once the same change is made to the corrected one.
        assert_eq!(last(&[("ferry reward 3", "ferry reward 3.5")], &with_toll("4")), 'r');
        let remarks = &marks(&changed(SHEET_2, &[cheaper]), &[file]).rows[0].remarks;
        assert_eq!(remarks[3], "exercise `toll` is judged as an edit of this student's model, which had `3` for `2`");
    }
    // A state of another name: the goals do not fit the given model, so the change is carried over.
    let renamed = changed(SHEET_2, &[("bank", "shore")]);
    assert_eq!(outcome(&renamed, &FILE_2.replace("bridge reward 3", "bridge reward 9")), "rw-w");
    // The first format does not tell the model if the title has changed too. The student is not blamed.
    assert_eq!(outcome(&changed(SHEET, &[cheaper, ("Set the toll", "The toll")]), FILE).pop(), Some('?'));
}

#[test]
fn a_mark_that_rests_on_the_given_model_alone_is_pointed_out() {
    let warnings = |ferry: &str| {
        let table = marks(&changed(SHEET_2, &[("ferry reward 3", ferry)]), &[FILE_2]);
        table.rows[0].remarks.iter().filter(|remark| remark.contains("check that you handed")).count()
    };
    assert_eq!([warnings("ferry reward 2"), warnings("ferry reward 3.5")], [1, 0]);
}

#[test]
fn a_given_model_counts_only_where_the_exercise_has_changed() {
    let altered = FILE_2.replace("ferry reward 3", "ferry reward 9");
    assert_eq!(outcome(&changed(SHEET_2, &[]), &altered), "rw-w");
}
