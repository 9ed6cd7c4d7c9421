//! Signals, several queries, and files that are written.

use std::fs;
use std::io::{BufRead, BufReader, Read};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use serde_json::{Value, json};

use crate::jobs::ENDLESS;
use crate::{DEADLINE, IN_FOUR_STEPS};

/// A new one, with the deadline's model in it.
fn folder(name: &str) -> PathBuf {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join(name);
    let _ = fs::remove_dir_all(&folder);
    fs::create_dir_all(&folder).unwrap();
    fs::write(folder.join("m.rmdp"), DEADLINE).unwrap();
    folder
}

fn solve(folder: &Path, args: &[&str]) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_rmdp"));
    command.current_dir(folder).arg("solve").args(args);
    command
}

/// The exit status, the JSON if there is any, and standard error.
fn run(folder: &Path, args: &[&str]) -> (i32, Value, String) {
    let output = solve(folder, args).arg("--json").output().unwrap();
    let result = serde_json::from_slice(&output.stdout).unwrap_or_default();
    (output.status.code().unwrap(), result, String::from_utf8(output.stderr).unwrap())
}

fn is_near(number: &Value, value: f64) -> bool {
    (number.as_f64().unwrap() - value).abs() < 1e-6
}

#[test]
fn a_written_policy_reads_back_and_q_values_are_given() {
    let folder = folder("policy-out");
    let (status, result, _) = run(&folder, &["m.rmdp", "--prop", IN_FOUR_STEPS, "--policy-out", "p.csv", "--q-values"]);
    assert!(status == 0 && is_near(&result["policy_earns"], 0.8285) && result.get("policy").is_none(), "{result}");
    assert!(
        is_near(&result["q_values"]["start"]["fast"][0], 0.5)
            && is_near(&result["q_values"]["start"]["slow"][1], 0.8285)
    );
    let table = fs::read_to_string(folder.join("p.csv")).unwrap();
    assert_eq!(table, "state,steps_left,action\nstart,1,fast\nstart,2-4,slow\nhome,,stay\nlost,,stay\n");
    assert!(is_near(&run(&folder, &["m.rmdp", "--prop", IN_FOUR_STEPS, "--with-policy", "p.csv"]).1["lower"], 0.8285));
}

#[test]
fn each_of_several_queries_has_its_own_time_limit_and_outcome() {
    let (folder, slow) = (folder("several"), "Rmax=? [C<=1000000000000]");
    fs::write(folder.join("m.rmdp"), "state a\n reward 1 -> b\nstate b\n -> a").unwrap();
    let queries = ["--prop", slow, "--prop", "P=? [F a]", "--prop", "T=? [G F a]"];
    let (status, result, _) =
        run(&folder, &[&["m.rmdp", "--time-limit", "0.05", "--threads", "1"], &queries[..]].concat());
    let statuses: Vec<_> = result["properties"].as_array().unwrap().iter().map(|it| &it["status"]).collect();
    assert_eq!(json!([status, statuses]), json!([1, ["time-limit", "converged", "refused"]]));
}

#[cfg(unix)]
#[test]
fn a_signal_leaves_whole_json_with_true_bounds() {
    let folder = folder("signal");
    fs::write(folder.join("m.rmdp"), "state a\n reward 1 -> a 1/2, b 1/2\nstate b\n -> a").unwrap();
    for signal in ["-INT", "-TERM"] {
        // The first result's warning shows that the work has begun.
        let queries = ["--prop", "Pmax=? [F b]", "--prop", "Rmaxmin=? [C<=900000000000]", "--prop", "Pmaxmin=? [F a]"];
        let mut command = solve(&folder, &["m.rmdp", "--json", "--threads", "1", "--uncertainty", "l1:0.000001"]);
        let mut child = command.args(queries).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
        let mut errors = BufReader::new(child.stderr.take().unwrap());
        errors.read_line(&mut String::new()).unwrap();
        assert!(Command::new("sh").args(["-c", &format!("kill {signal} {}", child.id())]).status().unwrap().success());
        errors.read_to_end(&mut Vec::new()).unwrap();
        let output = child.wait_with_output().unwrap();
        let result: Value = serde_json::from_slice(&output.stdout).unwrap();
        let results = result["properties"].as_array().unwrap();
        assert!(
            output.status.code() == Some(3) && results[0]["status"] == "converged" && results.len() < 3,
            "{result}"
        );
        for stopped in &results[1..] {
            assert_eq!(stopped["status"], "interrupted");
            assert!(stopped["lower"].as_f64().unwrap() < 5.9e11 && stopped["upper"].as_f64().unwrap() > 6.1e11);
        }
    }
}

#[test]
fn a_path_that_cannot_be_written_is_noticed_before_the_work() {
    let folder = folder("unwritable");
    fs::write(folder.join("endless.prism"), ENDLESS).unwrap();
    for (path, exit, cause) in
        [("no/such/folder.csv", 1, "cannot write"), (".", 1, "cannot write"), ("./endless.prism", 2, "overwrite")]
    {
        for flag in ["--policy-out", "--certificate"] {
            let (status, _, errors) = run(&folder, &["endless.prism", "--prop", "P=? [F x=1]", flag, path]);
            assert!(status == exit && errors.contains(cause), "{path}: {errors}");
        }
    }
}

#[cfg(unix)]
#[test]
fn a_failed_write_leaves_the_old_file_and_nothing_else() {
    let folder = folder("failed-write");
    fs::write(folder.join("p.csv"), "old").unwrap();
    // With the signal ignored, a write past the limit on a file's size fails as it would on a full disk.
    let script = r#"trap "" XFSZ; ulimit -f 0; exec "$0" solve m.rmdp --prop "$1" --policy-out p.csv"#;
    let output = Command::new("sh")
        .current_dir(&folder)
        .args(["-c", script, env!("CARGO_BIN_EXE_rmdp"), IN_FOUR_STEPS])
        .output()
        .unwrap();
    assert!(String::from_utf8_lossy(&output.stderr).contains("cannot write p.csv"), "{output:?}");
    assert_eq!(
        (fs::read_to_string(folder.join("p.csv")).unwrap(), fs::read_dir(&folder).unwrap().count()),
        ("old".into(), 2)
    );
}

#[cfg(unix)]
#[test]
fn a_stream_that_goes_to_a_file_does_not_empty_it() {
    let folder = folder("stream");
    fs::write(folder.join("log"), "old\n").unwrap();
    let script = r#"exec "$0" solve m.rmdp --prop "$1" --policy-out /dev/stdout >> log"#;
    let arguments = ["-c", script, env!("CARGO_BIN_EXE_rmdp"), IN_FOUR_STEPS];
    assert!(Command::new("sh").current_dir(&folder).args(arguments).status().unwrap().success());
    let log = fs::read_to_string(folder.join("log")).unwrap();
    assert!(log.starts_with("old\n") && log.contains("state,steps_left,action\n"), "{log}");
}
