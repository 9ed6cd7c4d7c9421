use crate::*;

#[test]
fn marks_come_from_the_solver_and_the_teachers_sheet_alone() {
    let claim = "\"grade\": \"right\", \"total\": 4, \"marks\": [1, 1, 1, 1], \"answer\":";
    let forged = hand_in("Eve", ["5", "ferry", "0.9", &toll("0")]).replace("\"answer\":", claim);
    let forged = forged.replacen('{', "{\"total\": 4, \"refusal\": null,", 1);
    // On the student's own copy of the sheet the ferry costs more, and 5 is right.
    let altered = Lesson::parse(&SHEET.replace("ferry reward 3", "ferry reward 9")).unwrap();
    let own = HandIn::new(&altered, "Mal", "", |id| if id == "cost" { "5".into() } else { String::new() }).to_string();
    assert_eq!(grades(&marks(&altered, &[&own]).rows[0]), "r---");

    let Marks { rows, .. } = marks(&sheet(), &[forged, own]);
    assert_eq!(
        rows.iter().map(|row| (grades(row), row.total)).collect::<Vec<_>>(),
        [("wwww".into(), 0), ("w---".into(), 0)]
    );
    assert_eq!(rows[1].remarks[0], "exercise `cost` was different on this student's sheet");
}

#[test]
fn answers_find_their_exercises_after_the_teacher_has_edited_the_sheet() {
    let file = hand_in("Ada", ["4", "bridge", "0.4", &toll("3")]);
    let added =
        "```exercise\ntitle: New\nkind: number\nquestion: Q\nquery: Rmin=? [F \"across\"]\nmodel: ferry\n```\n\n";
    for (edited, expected, remarks) in [
        (SHEET.replace("Each try", "Every try").replace("  bridge", "    bridge").replace('\n', "\r\n"), "rrrr", 0),
        (SHEET.replace("Sheet 3", "Sheet three"), "rrrr", 0),
        (SHEET.replace("```exercise cost", &format!("{added}```exercise cost")), "-rrrr", 1),
        (SHEET.replace("l1:0.1", "l1:0.2"), "wrrr", 1),
    ] {
        let Marks { rows, .. } = marks(&Lesson::parse(&edited).unwrap(), &[&file]);
        assert_eq!((&grades(&rows[0])[..], rows[0].remarks.len()), (expected, remarks), "{rows:?}");
    }
}

#[test]
fn the_table_is_ordered_drops_copies_and_counts_wrong_answers_by_meaning() {
    let mut files = vec![
        hand_in("bo", ["3.75", "ferry", "", &toll("5")]),
        hand_in("Cy", ["15/4", "swim", "40%", &toll("3.75")]),
        hand_in("Ada", ["9", "ferry", " ", &toll("4")]),
        hand_in("Bo", ["4", "bridge", "0.4", &toll("3")]),
    ];
    files.push(link(&files[2]));
    let table = marks(&sheet(), &files);
    let rows: Vec<_> =
        table.rows.iter().map(|row| format!("{} {} {}", row.name, grades(row), row.remarks.concat())).collect();
    assert_eq!(
        rows,
        [
            "Ada ww-w ",
            "bo ww-- 2 hand-ins have this name",
            "Bo rrrr 2 hand-ins have this name",
            "Cy wwrw exercise `2` has an answer that cannot be read, `swim`"
        ]
    );
    let cost = &table.exercises[0];
    assert_eq!(cost.wrong.iter().map(|it| (&it.answer[..], it.count)).collect::<Vec<_>>(), [("3.75", 2), ("9", 1)]);
    assert!(cost.wrong[0].message.contains("in the middle of the sets"));
    assert_eq!(
        table.exercises.iter().map(|it| (it.right, it.blank)).collect::<Vec<_>>(),
        [(1, 0), (1, 0), (2, 2), (1, 1)]
    );

    let mut backwards = table.rows.clone();
    backwards.iter_mut().for_each(|row| row.remarks.retain(|remark| !remark.contains("this name")));
    backwards.reverse();
    assert_eq!(Marks::new(&sheet(), backwards), table);
}

#[test]
fn the_csv_holds_no_formula_and_lists_what_was_not_marked() {
    let names = ["=1+1", " \t@SUM(A1)", "\u{202e}-2,\"x\"\r\n+3", "a;=1", ""];
    let mut files: Vec<_> =
        names.map(|name| hand_in(name, ["4", "ferry", "", ""]).replace("2026-03-02T10:00:00Z", "+now")).into();
    files.push("{".into());
    assert_eq!(
        marks(&sheet(), &files).to_csv(),
        "name,exercise cost,exercise 2,exercise 3,exercise toll,total,saved,source,remarks
(no name),1,0,,,1,'+now,5,
\"'-2,\"\"x\"\" +3\",1,0,,,1,'+now,3,
'=1+1,1,0,,,1,'+now,1,
'@SUM(A1),1,0,,,1,'+now,2,
\"a;'=1\",1,0,,,1,'+now,4,
,,,,,,,6,not marked: it is cut off
"
    );
}

#[test]
fn names_are_filed_whatever_their_accents() {
    let names = ["ada", "Émile", "Eva", "Łucja", "Mia", "Ørn", "Özge", "Zoë", "李"];
    let files: Vec<_> = names.iter().rev().map(|name| hand_in(name, ["4", "", "", ""])).collect();
    assert_eq!(marks(&sheet(), &files).rows.iter().map(|row| &row.name).collect::<Vec<_>>(), names);
    let twins = ["Zoë", "Zoe\u{308}"].map(|name| hand_in(name, ["4", "", "", ""]));
    assert_eq!(marks(&sheet(), &twins).rows.len(), 1);
}

#[test]
fn an_answer_that_cannot_be_read_is_pointed_out() {
    let Marks { rows, .. } = marks(&sheet(), &[hand_in("Ada", ["4,0", "bridge", "", &toll("3,5")])]);
    assert_eq!(grades(&rows[0]), "wr-w");
    assert_eq!(
        rows[0].remarks,
        [
            "exercise `cost` has an answer that cannot be read, `4,0`",
            "exercise `toll` has an answer that cannot be read"
        ]
    );
}
