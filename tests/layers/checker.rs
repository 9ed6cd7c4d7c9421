//! The checker of certificates shares no computation with the solver, so no one fault can mislead both.

use super::{File, files, rust, written};

/// With all that is inside them.
const FOLDERS: [&str; 4] = ["src/certificate", "src/model", "src/query", "src/work"];
/// The plain data of sets, and the module that exports it.
const DATA: [&str; 4] =
    ["src/uncertainty", "src/uncertainty/bracket", "src/uncertainty/shape", "src/uncertainty/written"];
/// A model hands out sets with their optimisers, and calling those takes no import. So each use starts in one way.
const USES_OF_SETS: [(&str, &str); 2] = [(".set(", ".set(choice).as_written()"), (".sets(", ".sets().len()")];

fn breaches(files: &[File]) -> Vec<String> {
    let mut found = Vec::new();
    for (from, to) in rust::imports(files).iter().filter(|(from, _)| from.get(1).is_some_and(|it| it == "certificate"))
    {
        if !DATA.contains(&to.join("/").as_str()) && !FOLDERS.contains(&to[..to.len().min(2)].join("/").as_str()) {
            found.push(format!("{} imports {}", from.join("/"), to.join("/")));
        }
    }
    for (path, text) in files.iter().filter(|(path, _)| path.starts_with("src/certificate/")) {
        let text: String = text.split_whitespace().collect();
        let differs = |&(any, allowed): &(&str, &str)| text.matches(any).count() > text.matches(allowed).count();
        if text.contains("UncertaintySet") || USES_OF_SETS.iter().any(differs) {
            found.push(format!("{path} uses more of a set than its numbers"));
        }
    }
    found.dedup();
    found
}

#[test]
fn the_checker_stands_apart() {
    let files = files("src", &[".rs"]);
    assert!(files.iter().any(|(path, _)| path == "src/certificate/conditions.rs"), "the checker has moved");
    assert_eq!(breaches(&files), [""; 0]);
}

#[test]
fn each_way_into_the_solver_is_noticed() {
    let with = |line: &str| {
        breaches(&written(&[
            ("src/lib.rs", "pub use solver::Solver;"),
            ("src/solver/mod.rs", "pub struct Solver;"),
            ("src/graph/mod.rs", ""),
            ("src/model/mod.rs", "pub use crate::graph::Spread;"),
            ("src/uncertainty/mod.rs", "pub use scratch::Scratch; pub use shape::Shape;"),
            ("src/uncertainty/scratch.rs", ""),
            ("src/uncertainty/shape.rs", ""),
            ("src/certificate/mod.rs", line),
        ]))
    };
    assert_eq!(with("use crate::{model::Model, uncertainty::Shape}; model.set(choice).as_written();"), [""; 0]);
    for (line, breach) in [
        ("use crate::solver::Solver;", "imports src/solver"),
        ("use crate::Solver;", "imports src/solver"),
        ("fn f() { super::graph::components() }", "imports src/graph"),
        ("use crate::model::Spread;", "imports src/graph"),
        ("use crate::uncertainty::{Scratch, Shape};", "imports src/uncertainty/scratch"),
        ("use crate::uncertainty::UncertaintySet;", "more of a set"),
        ("fn f() { model\n.set(choice)\n.vertices(9) }", "more of a set"),
        ("fn f() { model.sets()[0].ranges() }", "more of a set"),
    ] {
        assert!(with(line).iter().any(|found| found.contains(breach)), "{line}: {:?}", with(line));
    }
}
