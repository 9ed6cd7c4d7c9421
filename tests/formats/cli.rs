use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use serde_json::{Value, json};

use crate::support::*;

pub const RMDP: &str = env!("CARGO_BIN_EXE_rmdp");

pub struct Run {
    pub status: Option<i32>,
    pub out: String,
    pub err: String,
}

impl Run {
    pub fn of(command: &mut Command, input: &str) -> Run {
        let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
        child.stdin.take().unwrap().write_all(input.as_bytes()).unwrap();
        let output = child.wait_with_output().unwrap();
        let [out, err] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        Run { status: output.status.code(), out, err }
    }

    pub fn json(&self) -> Value {
        serde_json::from_str(&self.out).unwrap_or_else(|_| panic!("{}", self.err))
    }
}

pub fn empty_folder(name: &str) -> PathBuf {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join(name);
    let _ = std::fs::remove_dir_all(&folder);
    std::fs::create_dir_all(&folder).unwrap();
    folder
}

fn command(args: &[&str]) -> Command {
    let mut command = Command::new(RMDP);
    command.current_dir(root().join("tests/formats/samples")).args(args);
    command
}

pub fn rmdp(args: &[&str]) -> Run {
    Run::of(&mut command(args), "")
}

fn solve_trip(flags: &[&str]) -> Run {
    rmdp(&[&["solve", "trip-v1.rmdp", "--prop", TIME.0], flags].concat())
}

fn encloses(result: &Value, value: f64) -> bool {
    result["lower"].as_f64().unwrap() <= value + 1e-9 && value - 1e-9 <= result["upper"].as_f64().unwrap()
}

#[test]
fn json_has_the_fixed_fields() {
    let run = solve_trip(&["--json", "--all-states", "--policy"]);
    let result = run.json();
    assert_eq!((run.status, &result["status"], &result["states"]), (Some(0), &json!("converged"), &json!(3)));
    assert!(encloses(&result, TIME.1) && result["iterations"].is_u64() && result["seconds"]["build"].is_f64());
    assert_eq!(result["values"]["start"], json!([result["lower"], result["upper"]]));
    assert_eq!(result["policy"], json!({"start": "go", "lost": "back", "home": "stay"}));
    assert_eq!(result["environment"]["start"]["taxi"], json!({"home": 1.0}));
    assert!((result["environment"]["start"]["go"]["lost"].as_f64().unwrap() - 0.4).abs() < 1e-12);
    assert_eq!(run.err, "");
}

#[test]
fn infinity_and_several_initial_states_are_reported() {
    let model = "initial a, b\nstate a reward 1\nstate b";
    let result = Run::of(&mut command(&["solve", "-", "--prop", "R=? [C]", "--json"]), model).json();
    assert_eq!((&result["lower"], &result["upper"]), (&json!(0.0), &json!("inf")));
    assert_eq!(result["initial_states"], json!({"a": ["inf", "inf"], "b": [0.0, 0.0]}));
}

#[test]
fn stopping_short_keeps_true_bounds_and_says_why() {
    let run = solve_trip(&["--json", "--algorithm", "bounded", "--max-iterations", "2"]);
    assert_eq!((run.status, &run.json()["status"]), (Some(3), &json!("iteration-limit")));
    assert!(run.json()["reason"].is_string() && run.json()["lower"].as_f64().unwrap() <= TIME.1);
    let run = solve_trip(&["--json", "--algorithm", "best-effort"]);
    assert!((run.json()["estimate"].as_f64().unwrap() - TIME.1).abs() < 1e-3);
    assert!(solve_trip(&["--algorithm", "best-effort"]).out.contains("no guarantee"));
}

#[test]
fn bad_input_and_bad_usage_have_their_statuses() {
    for (run, status, cause) in [
        (rmdp(&["solve", "absent.rmdp", "--prop", TIME.0]), 1, "cannot read absent.rmdp"),
        (rmdp(&["solve", "trip-v1.rmdp", "--prop", "Pmax=? [F \"gaol\"]"]), 1, "--prop:1:11: error:"),
        (solve_trip(&["--const", "risc=0.1"]), 1, "did you mean `risk`?"),
        (rmdp(&["solve", "trip-v1.rmdp"]), 2, "--prop"),
        (solve_trip(&["--const", "risk=0,1"]), 2, "decimal comma"),
        (solve_trip(&["--epsilon", "-1"]), 2, "positive"),
        (solve_trip(&["--uncertainty", "l1:-1"]), 2, "negative"),
        (rmdp(&["convert", "trip-v1.rmdp"]), 2, "--to"),
        (rmdp(&["convert", "sets-v1.rmdp", "--to", "drn"]), 1, "DRN holds only"),
    ] {
        assert_eq!((run.status, run.out.as_str()), (Some(status), ""), "{}", run.err);
        assert!(run.err.contains(cause), "{}", run.err);
    }
    let run = Run::of(
        &mut command(&["solve", "-", "--prop", "Rmax=? [C]"]),
        "state cellar\n dig reward -1 -> cellar\n sell reward 1 -> cellar",
    );
    assert!(run.status == Some(1) && run.err.contains("negative") && run.err.contains("cellar"), "{}", run.err);
}

#[test]
fn a_certificate_is_written_and_checked_for_its_own_query() {
    let certificate = empty_folder("certificate").join("trip.certificate");
    let with = |command: &str, query: &str, flags: &[&str]| {
        rmdp(
            &[&[command, "trip-v1.rmdp", "--prop", query, "--certificate", certificate.to_str().unwrap()], flags]
                .concat(),
        )
    };
    let (solved, checked) = (with("solve", TIME.0, &["--json"]).json(), with("check", TIME.0, &["--json"]).json());
    assert_eq!((&solved["lower"], &solved["upper"]), (&checked["lower"], &checked["upper"]));
    assert_eq!(with("solve", TIME.0, &["--json", "--exact"]).json()["exact"], "27/13");
    assert!(with("check", TIME.0, &[]).out.contains("Exact    27/13"));
    let refused = with("check", FUEL.0, &["--json"]);
    assert_eq!((refused.status, refused.out.as_str()), (Some(1), ""));
    assert!(refused.err.contains("`step` fails for the lower bound of state \"lost\""), "{}", refused.err);
    let curved = with("solve", TIME.0, &["--uncertainty", "l2:0.1"]);
    assert!(curved.status == Some(1) && curved.err.contains("\"lost\" has a curved set"), "{}", curved.err);
    assert_eq!(rmdp(&["solve", "trip-v1.rmdp", "--prop", TIME.0, "--certificate", "trip-v1.rmdp"]).status, Some(2));
}

#[test]
fn names_cannot_steer_the_terminal() {
    let args = ["solve", "-", "--prop", "R=? [C]", "--policy"];
    for model in ["state \"\u{1b}[2J\u{202e}\"", "state a\n -> \"\u{1b}[2J\u{202e}\""] {
        let run = Run::of(&mut command(&args), model);
        let printed = run.out + &run.err;
        assert!(printed.contains(r"\u{1b}[2J") && !printed.contains(['\u{1b}', '\u{202e}']), "{printed:?}");
    }
}

#[test]
fn a_closed_pipe_is_no_failure() {
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let output = command(&["solve", "trip-v1.rmdp", "--prop", TIME.0]).stdout(writer).output().unwrap();
    assert_eq!((output.status.code(), output.stderr), (Some(0), vec![]));
}

#[test]
fn properties_are_picked_or_all_solved() {
    let base = ["solve", "trip.tra", "--props", "trip.props", "--json"];
    for pick in ["time", "1", TIME.0] {
        assert!(encloses(&rmdp(&[&base[..], &["--prop", pick]].concat()).json(), TIME.1));
    }
    let all = rmdp(&[&base[..], &["--const", "steps=1"]].concat());
    assert!(all.status == Some(0) && encloses(&all.json()["properties"][1], 0.6));
    let partly = rmdp(&base);
    let statuses = [0, 1].map(|index| partly.json()["properties"][index]["status"].clone());
    assert_eq!((partly.status, statuses), (Some(1), [json!("converged"), json!("refused")]));
    assert!(rmdp(&[&base[..], &["--prop", "tmie"]].concat()).err.contains("or time"));
}

#[test]
fn convert_writes_files_and_spares_its_input() {
    let folder = empty_folder("convert");
    let [drn, json] = ["m.drn", "m.json"].map(|name| folder.join(name).display().to_string());
    assert_eq!(rmdp(&["convert", "trip.prism", &drn]).status, Some(0));
    assert_eq!(rmdp(&["convert", &drn, "-o", &json]).status, Some(0));
    assert_eq!(rmdp(&["convert", &json, &json]).status, Some(2));
    assert!(encloses(&rmdp(&["solve", &json, "--prop", TIME.0, "--json"]).json(), TIME.1));
}

#[cfg(target_os = "linux")]
#[test]
fn running_out_of_memory_is_explained() {
    let script = "ulimit -v 60000 && exec \"$0\" solve - --prop 'P=? [F true]'";
    let run = Run::of(Command::new("sh").args(["-c", script, RMDP]), "1000000 0\n");
    assert!(run.status == Some(1) && run.err.contains("out of memory"), "{}", run.err);
}

#[test]
fn a_table_gives_its_guarantee_and_its_warnings() {
    let solve = |flags: &[&str]| {
        rmdp(&[&["solve", "clinic.csv", "--prop", r#"Pmaxmin=? [F "well"]"#, "--json"], flags].concat())
    };
    let run = solve(&["--columns", "reward="]);
    let result = run.json();
    // With SciPy's quantiles.
    assert!(encloses(&result, 0.7150033060537699));
    assert!(result["guarantee"].as_str().unwrap().starts_with("With 95% confidence"));
    assert_eq!(result["warnings"][0], "These columns are ignored: `reward`.");
    assert!(run.err.starts_with("warning: These columns are ignored: `reward`.\n"));
    assert!(encloses(&solve(&["--sets", "point"]).json(), 1.0));
    assert!(encloses(&solve(&["--initial", "lost"]).json(), 0.0));
    let cautious = solve(&["--confidence", "99%", "--sets", "l1", "--support", "any"]).json();
    assert!(cautious["upper"].as_f64() < result["lower"].as_f64());
    for flags in [["--confidence", "95"], ["--columns", "nxet=a"], ["--columns", "next"], ["--sets", "l2"]] {
        assert_eq!(solve(&flags).status, Some(2), "{flags:?}");
    }
    assert_eq!(solve_trip(&["--confidence", "0.9"]).status, Some(1));
}

#[test]
fn a_printed_policy_can_be_tried_again() {
    let file = empty_folder("with-policy").join("policy.json");
    let slowest = rmdp(&["solve", "trip-v1.rmdp", "--prop", r#"R{"time"}maxmax=? [F "goal"]"#, "--policy", "--json"]);
    std::fs::write(&file, slowest.out).unwrap();
    assert!(encloses(&solve_trip(&["--json", "--with-policy", file.to_str().unwrap()]).json(), 3.0));
    let run = solve_trip(&["--with-policy", "clinic.csv"]);
    assert_eq!(run.status, Some(1));
    assert!(run.err.starts_with("clinic.csv:2:1: error: the model has no state `mild`"), "{}", run.err);
}
