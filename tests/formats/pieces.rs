//! A long DRN file that is read in pieces gives what its whole text gives.

use std::fmt::Write;
use std::fs;

use rmdp::{Error, Input, Request};

use crate::cli::empty_folder;

const STATES: usize = 6000;

/// A few pieces long, with one state that is longer than a piece.
fn long_model(seed: u64) -> String {
    let rng = &mut fastrand::Rng::with_seed(seed);
    let mut text = format!("@type: MDP\n@parameters\n\n@reward_models\ncost\n@nr_states\n{STATES}\n@model\n");
    for state in 0..STATES {
        let label = if state == 0 { "init" } else { rng.choice(["", "", "odd", "goal"]).unwrap() };
        write!(text, "state {state} [{}] {label}\n// name: \"é{state}\"\n", rng.u8(..3)).unwrap();
        for action in 0..if state == STATES / 2 { 12_000 } else { rng.usize(..4) } {
            writeln!(text, "\taction go{action} [{}]", rng.u8(..9)).unwrap();
            for successor in [rng.usize(..STATES / 2), rng.usize(STATES / 2..STATES)] {
                writeln!(text, "\t\t{successor} : [0.{}, 0.{}]", rng.u16(100..500), rng.u16(500..900)).unwrap();
            }
        }
    }
    text
}

fn outcome(input: Result<Input, Error>) -> String {
    let request = Request { policy: true, ..Request::new(r#"Rminmax=? [Cdiscount=0.5]"#) };
    match input.and_then(|input| input.solve(request).run()) {
        Ok(answer) => format!("{:?} {:?} {}", answer.bounds(), answer.warnings, answer.policy.unwrap()),
        Err(error) => format!("refused: {error}"),
    }
}

#[test]
fn pieces_give_the_answers_and_the_mistakes_of_the_whole_text() {
    let (path, text) = (empty_folder("pieces").join("long.drn"), long_model(1));
    let late = |new: &str| text.replace("\nstate 5000 ", new).into_bytes();
    let windows_1252 = text.chars().map(|c| c as u8).collect();
    let with_placeholder =
        text.replace("@model", "@placeholders\n$half : 1/2\n@model") + "\taction last\n0 : $half\n1 : $half";
    let variants = [
        (true, text.clone().into_bytes()),
        (true, format!("\u{feff}{}", text.replace('\n', "\r\n")).into_bytes()),
        (true, windows_1252),
        (true, late("\n  state\u{a0}5000 ")),
        (true, with_placeholder.into_bytes()),
        (false, late("\nstate 5001 ")),
        (false, late("\n7 : 0.9\nstate 5000 ")),
        (false, late("\n// \0\nstate 5000 ")),
        (false, text.replace("init", "").into_bytes()),
        (false, text.as_bytes()[..text.len() - 500].to_vec()),
    ];
    for (variant, (is_right, bytes)) in variants.into_iter().enumerate() {
        fs::write(&path, &bytes).unwrap();
        let in_pieces = Input::read_in_pieces(&[&path]).unwrap();
        assert!(in_pieces.files[0].text().len() < bytes.len() / 2);
        let whole = outcome(Input::read(&[&path]));
        assert_eq!(whole.starts_with("refused"), !is_right, "variant {variant}: {whole:.200}");
        assert!(outcome(Ok(in_pieces)) == whole, "variant {variant}");
    }
}

#[test]
fn a_file_that_changes_meanwhile_is_refused() {
    let path = empty_folder("changed-pieces").join("long.drn");
    fs::write(&path, long_model(2)).unwrap();
    let input = Input::read_in_pieces(&[&path]);
    fs::write(&path, long_model(3)).unwrap();
    assert!(outcome(input).ends_with("long.drn: it has changed since it was opened"));
}
