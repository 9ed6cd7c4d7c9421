use std::fs;
use std::path::Path;
use std::process::Command;

use crate::*;

#[test]
fn a_folder_of_hand_ins_gives_the_librarys_table_and_names_what_was_not_marked() {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("marking");
    let _ = fs::remove_dir_all(&folder);
    fs::create_dir_all(folder.join("inner")).unwrap();
    let files = [FILE.to_owned(), link(&hand_in("\u{1b}[2J李", ["\u{1b}[2J", "", "", ""])), FILE[..40].to_owned()];
    for (name, text) in
        [("1", &files[0][..]), ("inner/2", &files[1]), ("inner/3", &files[2]), (".hidden", ""), ("s.md", SHEET)]
    {
        fs::write(folder.join(name), text).unwrap();
    }
    let run = |args: &[&str]| {
        let output =
            Command::new(env!("CARGO_BIN_EXE_rmdp")).arg("mark").args(args).current_dir(&folder).output().unwrap();
        let [out, err] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        (output.status.code().unwrap(), out, err.replace('\\', "/"))
    };

    fs::create_dir_all(folder.join("empty")).unwrap();
    let zip = zipped(&[("1", &files[0][..]), ("inner/2", &files[1]), ("inner/3", &files[2]), ("empty/", "")]);
    let csv = marks(&sheet(), &[&zip]).to_csv();
    let (status, out, err) = run(&["s.md", ".", "--csv"]);
    assert_eq!((status, &out), (3, &csv));
    assert!(err.ends_with("warning: ./inner/3 was not marked: it is cut off\n"), "{err}");
    fs::write(folder.join("class.zip"), zip).unwrap();
    let (status, out, err) = run(&["s.md", "class.zip", "--csv"]);
    assert_eq!((status, &out), (3, &csv));
    assert!(err.contains("class.zip/inner/3 was not marked"), "{err}");
    assert!(!run(&["s.md", "inner", "--csv"]).1.contains("folder"));

    let (status, out, _) = run(&["s.md", "1", "inner/2"]);
    assert!(status == 0 && !out.contains('\u{1b}'));
    assert!(out.contains("\n[2J李  inner   wrong  -      -  -      0 "), "{out}");
    assert!(out.contains("\nZoë            right  wrong  -  right  2"), "{out}");
    let (status, out, err) = run(&["s.md", "1", "absent", "--json"]);
    let json: serde_json::Value = serde_json::from_str(&out).unwrap();
    assert!(status == 3 && err.contains("absent was not marked: it cannot be read"));
    assert_eq!(
        (&json["rows"][0]["marks"][1]["answer"], &json["refused"][0]["source"]),
        (&"ferry".into(), &"absent".into())
    );
    let (status, out, err) = run(&["1", "s.md"]);
    assert!(status == 1 && out.is_empty() && err.contains("name the sheet first"), "{err}");
}
