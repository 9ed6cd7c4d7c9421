use std::path::PathBuf;

use rmdp::formats::{Diagnostic, Loaded, Source, decode, load};
use rmdp::model::Model;
use rmdp::solver::{Options, Solver, Status};

/// The least time of the trip in the worst case: v = 1 + 0.4 (2 + v / 3).
pub const TIME: (&str, f64) = (r#"R{"time"}minmax=? [F "goal"]"#, 27.0 / 13.0);
/// The most fuel: v = 1 + 0.4 (1 + v / 3).
pub const FUEL: (&str, f64) = (r#"R{"fuel"}maxmax=? [F "goal"]"#, 21.0 / 13.0);

pub const EXPLICIT: [&str; 5] = ["trip.tra", "trip.lab", "trip.sta", "trip1.trew", "trip2.srew"];
/// The trip in each format.
pub const TRIPS: [&[&str]; 5] =
    [&["trip-v1.rmdp"], &["trip-v1.json"], &["trip.prism"], &["storm-interval.drn"], &EXPLICIT];

pub fn root() -> PathBuf {
    env!("CARGO_MANIFEST_DIR").into()
}

pub fn sample(name: &str) -> Source {
    let bytes = std::fs::read(root().join("tests/formats/samples").join(name)).unwrap();
    let text = if name.ends_with(".umb") { decode(bytes).unwrap() } else { String::from_utf8(bytes).unwrap() };
    Source::new(name, text)
}

pub fn samples(names: &[&str]) -> Vec<Source> {
    names.iter().map(|name| sample(name)).collect()
}

pub fn read(name: &str, text: &str) -> Loaded {
    load(&[Source::new(name, text)], &[]).unwrap_or_else(|mistakes| panic!("{mistakes:?} in\n{text}"))
}

pub fn read_all(files: &[(&str, &str)]) -> Loaded {
    let sources: Vec<_> = files.iter().map(|&(name, text)| Source::new(name, text)).collect();
    load(&sources, &[]).unwrap_or_else(|mistakes| panic!("{mistakes:?} in\n{files:?}"))
}

#[track_caller]
pub fn assert_value(loaded: &Loaded, (query, value): (&str, f64)) {
    let mut solver = Solver::new(loaded.model(), &loaded.query(query).unwrap().query, Options::default()).unwrap();
    assert_eq!(solver.run(), Status::Converged);
    // Storm rounds to ten digits.
    let bounds = solver.bounds();
    assert!(bounds.lower - 1e-9 <= value && value <= bounds.upper + 1e-9, "{query}: {value} is not in {bounds:?}");
}

/// Everything that a value or a policy can depend on.
pub fn describe(model: &Model) -> String {
    let mut lines = vec![format!("{:?} {}", model.initial_states(), model.is_chain())];
    lines.extend(model.labels().iter().map(|label| format!("{label:?}")));
    for state in model.states() {
        for (choice, action) in model.choices(state).zip(model.action_names(state)) {
            let successors = model.successors(choice);
            let of = |structure| (0..successors.len()).map(|at| model.reward(structure, choice, at) + 0.0).collect();
            let mut rewards: Vec<Vec<f64>> = (0..model.rewards().len()).map(of).collect();
            rewards.resize(rewards.len().max(1), vec![0.0; successors.len()]);
            let set = if successors.len() > 1 { format!("{:?}", model.set(choice).shape()) } else { String::new() };
            lines.push(format!("{:?} {action:?} {rewards:?} {successors:?} {set}", model.state_name(state)));
        }
    }
    lines.join("\n").replace("-0.0,", "0.0,").replace("-0.0]", "0.0]")
}

pub fn mistakes(sources: &[Source]) -> Vec<Diagnostic> {
    load(sources, &[]).map(|loaded| describe(loaded.model())).unwrap_err()
}

/// A text to replace, its replacement, the start of the text that is blamed, and part of the cause or suggestion.
pub type Slip<'a> = (&'a str, &'a str, &'a str, &'a str);

/// Makes each slip in one of the files, and expects exactly one diagnostic.
pub fn assert_slips(names: &[&str], file: usize, slips: &[Slip]) {
    let mut failures = Vec::new();
    for &(good, bad, blamed, cause) in slips {
        let mut sources = samples(names);
        assert!(sources[file].text().contains(good), "{good}");
        sources[file] = Source::new(names[file], sources[file].text().replacen(good, bad, 1));
        let found = load(&sources, &[]).err().unwrap_or_default();
        let is_right = |only: &Diagnostic| {
            let words = format!("{} {}", only.message, only.suggestion.as_deref().unwrap_or_default());
            only.file == file && sources[file].text()[only.span.clone()].starts_with(blamed) && words.contains(cause)
        };
        if !matches!(&found[..], [only] if is_right(only)) {
            let places: Vec<_> = found.iter().map(|it| &sources[it.file].text()[it.span.clone()]).collect();
            failures.push(format!("{bad:?} gives {found:?} at {places:?}"));
        }
    }
    assert!(failures.is_empty(), "{}", failures.join("\n"));
}
