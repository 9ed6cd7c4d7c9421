//! What is read from a lesson file, and what is said of a bad one.

use rmdp::exercise::Outcome;
use rmdp::lesson::{Control, Lesson, Panel};
use rmdp::solver::Algorithm;
use serde_json::{Value, json};

use crate::VERSION_1;

fn with_header(body: &str) -> String {
    format!("---\nlesson: 1\ntitle: T\n---\n{body}")
}

fn blocks(lesson: &Lesson) -> Value {
    serde_json::to_value(&lesson.blocks).unwrap()
}

#[track_caller]
fn assert_refused(text: &str, blamed: &str, words: &str) {
    let mistakes = Lesson::parse(text).unwrap_err();
    assert_eq!(mistakes.len(), 1, "{mistakes:?}");
    assert!(mistakes[0].message.contains(words), "{mistakes:?}");
    assert_eq!(&text[mistakes[0].span.clone()], blamed);
}

#[test]
fn version_1_is_read_whole() {
    let lesson = Lesson::parse(VERSION_1).unwrap();
    assert_eq!((&*lesson.title, lesson.summary.as_deref()), ("The ferry", Some("Every part of the format, once.")));
    let blocks = blocks(&lesson);
    let kinds: Vec<_> = blocks.as_array().unwrap().iter().map(|block| block["type"].as_str().unwrap()).collect();
    let expected = "paragraph paragraph paragraph heading list quote table rule code figure exercise exercise exercise";
    assert_eq!(kinds.join(" "), expected);
    assert_eq!(blocks[0]["content"][1], json!({"type": "formula", "tex": "p", "isDisplay": false}));

    let figure = &lesson.figures[0];
    assert_eq!(figure.panels, [Panel::Graph, Panel::Update]);
    assert_eq!(figure.controls, [Control::Value, Control::Steps, Control::Radius, Control::Environment]);
    assert_eq!((figure.step, figure.algorithm, figure.precision), (Some(2), Algorithm::Bounded, Some(0.001)));
    assert_eq!((figure.uncertainty.as_deref(), figure.treats_end_components), (Some("l1:0.1"), false));
    assert_eq!((&*figure.sliders[0].constant, figure.sliders[0].by), ("fare", 0.5));
    assert_eq!(figure.views, [("bound".into(), "upper".into())]);

    let dearer = lesson.exercises[2].sheet.model.replace("fare = 3", "fare = 4");
    let answers = [("cost", "6", "4"), ("2", "fair", "bent"), ("fare", &dearer, &lesson.exercises[2].sheet.model)];
    for (exercise, (id, right, wrong)) in lesson.exercises.iter().zip(answers) {
        let outcomes = [right, wrong].map(|answer| exercise.exercise().check(answer, &[]).outcome);
        assert_eq!((&*exercise.id, outcomes), (id, [Outcome::Right, Outcome::Wrong]));
    }
    assert_eq!(lesson.exercises[0].question.len(), 2);
    assert_eq!(lesson.review().unwrap()[0], "The value of `bank` is 6.");
}

#[test]
fn a_file_reads_the_same_however_it_was_saved() {
    let shown = |text: &str| {
        let lesson = Lesson::parse(text).unwrap();
        let exercises: Vec<_> = lesson.exercises.into_iter().map(|one| (one.id, one.sheet, one.question)).collect();
        (lesson.title, lesson.blocks, lesson.figures, exercises)
    };
    for text in [
        VERSION_1.replace('\n', "\r\n"),
        VERSION_1.replace('\n', "\r"),
        format!("\u{feff}\n{VERSION_1}"),
        VERSION_1.trim_end().into(),
    ] {
        assert_eq!(shown(&text), shown(VERSION_1));
    }
}

#[test]
fn html_stays_text() {
    for html in ["<script>alert(1)</script>", "a <img src=x onerror=alert(1)>", "<!-- a -->"] {
        let lesson = Lesson::parse(&with_header(html)).unwrap();
        assert_eq!(blocks(&lesson), json!([{"type": "paragraph", "content": [{"type": "text", "text": html}]}]));
    }
}

#[test]
fn nothing_can_be_loaded_or_run() {
    for link in ["[a](javascript:b)", "[a](java&#x73;cript:b)", "<data:text/html,a>", "[a](//example.org)", "[a](b)"] {
        assert_refused(&with_header(link), link, "a link cannot lead to");
    }
    assert_refused(&with_header("![a](https://example.org/a.png)"), "![a](https://example.org/a.png)", "images");
}

#[test]
fn a_mistake_is_blamed_on_its_place() {
    for (good, bad, blamed, words) in [
        ("lesson: 1", "lesson: 3\ncolour: red", "3", "newer release"),
        ("lesson: 1", "lesson: 1\nid: abc", "abc", "needs the line `lesson: 2`"),
        ("lesson: 1", "lesson: 2\nid: a b", "a b", "letters, digits"),
        ("title: The ferry\n", "", "---", "has no `title`"),
        ("show: graph", "show: grahp", "grahp", "no choice"),
        ("show: graph, update,", "show:", "value, steps, radius, environment", "one or two panels"),
        ("uncertainty: l1:0.1\n", "", "radius", "needs a set"),
        ("slider: fare", "slider: fair", "fair", "no number called"),
        ("from 1 to 5", "from 4 to 5", "fare from 4 to 5 by 0.5", "hold the constant's value"),
        ("state: bank", "state: bnak", "bnak", "no state"),
        ("step: 2", "step: -2", "-2", "whole number"),
        ("reward 7 -> across", "reward toll -> across", "toll", "toll"),
        ("3$.\nmodel: ferry", "3$.\nmodel: fery", "fery", "no model"),
        ("kind: number", "kind: essay", "essay", "no kind"),
        ("```exercise fare", "```exercise cost", "```exercise cost", "another exercise"),
        ("## The crossing", "> ```figure\n> ```", "```figure", "left margin"),
    ] {
        assert!(VERSION_1.contains(good), "{good}");
        assert_refused(&VERSION_1.replacen(good, bad, 1), blamed, words);
    }
    assert_refused("# Notes\n", "# Notes", "a lesson starts with");
}

#[test]
fn a_short_text_cannot_stand_for_a_huge_lesson() {
    let wide_table = format!("{}\n{}\n{}", "|a".repeat(1000), "|-".repeat(1000), "|b\n".repeat(1000));
    let reused_link = format!("[a]: https://example.org/{}\n\n{}", "b".repeat(30_000), "[a] ".repeat(1000));
    for (body, words) in [
        ("a".repeat(Lesson::MAX_BYTES), "at most 300 kB"),
        (">".repeat(100_000), "nest at most"),
        (format!("{0}a{0}", "*".repeat(100_000)), "nest at most"),
        (wide_table, "too many parts"),
        (reused_link, "too long"),
        ("```figure\n```\n".repeat(21), "at most 20 figures"),
    ] {
        let mistakes = Lesson::parse(&with_header(&body)).unwrap_err();
        assert!(mistakes[0].message.contains(words), "{words}: {mistakes:?}");
    }
}

#[test]
fn a_slip_opens_as_before_but_fails_the_review() {
    let review = |body: &str| Lesson::parse(&format!("---\nlesson: 1\ntitle: T\n---\n{body}\n")).unwrap().review();
    let fields = "kind: number\nhint: Secret";
    let blocks = ["Exercise", "excercise a", "exercise:", "{exercise}", "exercises", "", "yaml", "Figure", "Model m"];
    let blocks = blocks.map(|word| format!("```{word}\n{fields}\n```"));
    let others = [format!("'''exercise\n{fields}"), "    kind: number\n    hint: Secret".into()];
    for body in blocks.iter().chain(&others) {
        assert!(review(body).unwrap_err()[0].message.contains("see this block as text"), "{body}");
    }
    for body in ["A chance $p of it", "So $\\frac{1}{2$ is", "So $ x^2 $ is"] {
        assert!(review(body).unwrap_err()[0].message.contains("opens no formula"), "{body}");
    }
    for body in [&format!("```text\n{fields}\n```"), "```prism\nmdp\n```", "Pay $5 or $6, \\$x, and $p$."] {
        assert_eq!(review(body), Ok(Vec::new()), "{body}");
    }
}

#[test]
fn every_exercise_of_the_course_has_an_answer_that_the_solver_finds() {
    for file in std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/models/course")).unwrap() {
        let lesson = Lesson::parse(&std::fs::read_to_string(file.unwrap().path()).unwrap()).unwrap();
        assert!(lesson.keys().unwrap().iter().all(|key| key.is_found), "{}", lesson.title);
    }
}
