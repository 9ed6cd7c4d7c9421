//! Storm's own files: its explicit ones, parametric DRN, and what it compresses.

use std::io::Write;

use flate2::Compression;
use flate2::write::GzEncoder;
use rmdp::formats::{Role, Source, check, decode, load};

use crate::support::*;
use crate::umb::Archive;

pub const FERRY: [&str; 5] = ["ferry.tra", "ferry.lab", "ferry.state.rew", "ferry.trans.rew", "ferry.choicelab"];

pub fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::fast());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

pub fn tar(files: &[(&str, &[u8])]) -> Vec<u8> {
    Archive(files.iter().map(|(name, bytes)| (name.to_string(), bytes.to_vec())).collect()).pack()
}

fn given(pairs: &[(&str, &str)]) -> Vec<(String, String)> {
    pairs.iter().map(|(name, value)| (name.to_string(), value.to_string())).collect()
}

#[test]
fn explicit_files_have_labels_rewards_and_actions() {
    let loaded = load(&samples(&FERRY), &[]).unwrap();
    let model = loaded.model();
    assert_eq!(model.action_names(model.initial_states()[0]), ["row", "calm_sail"]);
    assert_value(&loaded, (r#"Pmax=? [F "over"]"#, 0.8));
    // v = 1 + 0.5 (2 + v) + 0.4 * 5
    assert_value(&loaded, (r#"Rmax=? [F "over" | "sunk"]"#, 8.0));
    assert!(loaded.warnings().is_empty());
}

#[test]
fn explicit_files_are_recognised_by_their_content() {
    for name in ["ferry.tra", "ferry.lab", "ferry.choicelab"] {
        assert_eq!(Source::new("", sample(name).text()).role(), sample(name).role(), "{name}");
    }
    assert_eq!(Source::new("a.lab", sample("ferry.choicelab").text()).role(), Role::ChoiceLabels);
}

#[test]
fn a_chain_counts_its_states_by_its_successors_too() {
    let loaded = read_all(&[("c.tra", "DTMC\n0 0 0.5\n0 2 0.5\n"), ("c.rew", "0 2 3\n")]);
    assert_value(&loaded, (r#"R=? [F "2"]"#, 3.0));
    assert!(loaded.warnings()[0].contains("cut off"));
}

#[test]
fn mistakes_in_explicit_files_have_their_places() {
    assert_slips(&FERRY, 0, &[("mdp", "ctmc", "ctmc", "not supported"), ("1 1 0 0.4", "1 1 x 0.4", "x", "a state")]);
    assert_slips(
        &FERRY,
        1,
        &[
            ("#END", "#ED", "#DECL", "no `#END`"),
            ("2 sunk", "2 sank", "sank", "no label"),
            ("2 sunk", "3 sunk", "3", "no state"),
        ],
    );
    assert_slips(&FERRY, 3, &[("1 1 0 5", "1 0 1 5", "1 0 1", "no such transition")]);
    assert_slips(&FERRY, 4, &[("1 0 row", "1 2 row", "1 2", "no such choice")]);
}

#[test]
fn only_prism_pays_a_whole_choice_for_one_line() {
    let warnings =
        |rewards| read_all(&[("m.tra", "2 1 2\n0 0 0 0.5 go\n0 0 1 0.5 go"), ("m.trew", rewards)]).warnings().join("");
    assert!(warnings("2 1 1\n0 0 1 4").contains("only some successors of action `go`"));
    assert_eq!(warnings("2 1 2\n0 0 0 0\n0 0 1 4"), "");
}

#[test]
fn parameters_are_constants() {
    let model = [sample("storm-parametric.drn")];
    let loaded = load(&model, &given(&[("p", "1/3"), ("q", "0.25")])).unwrap();
    // A round ends well with p^2 q, and is repeated with 1 - p^2.
    assert_value(&loaded, (r#"P=? [F "won"]"#, 0.25));
    assert_value(&loaded, (r#"R=? [F "won" | "lost"]"#, 3.0));
    assert!(loaded.warnings().is_empty() && loaded.constants().iter().all(|it| it.value.is_some()));
    assert_eq!(check(&model).constants.len(), 2);
    let refusal = |pairs| load(&model, &given(pairs)).unwrap_err().remove(0).message;
    assert!(refusal(&[("p", "0.5")]).contains("`q` has no value"));
    assert!(refusal(&[("p", "2"), ("q", "0.5")]).contains("negative"));
    let long = load(&model, &given(&[("p", "0.1234567890123456789012345"), ("q", "0.5")])).unwrap();
    assert!(long.warnings()[0].contains("in doubles"));
}

#[test]
fn any_text_may_be_packed() {
    for name in ["trip-v1.rmdp", "trip-v1.json", "trip.prism", "storm-interval.drn", "trip.csv", "ferry.tra"] {
        let plain = sample(name);
        let (bytes, long) = (plain.text().as_bytes(), format!("{}/{name}", "folder".repeat(30)));
        for packed in [gzip(bytes), tar(&[(&long, bytes)]), gzip(&tar(&[("._m", b"\0\x05"), (name, bytes)]))] {
            let source = Source::decode(format!("{name}.gz"), packed).unwrap();
            assert_eq!((source.text(), source.role()), (plain.text(), plain.role()));
        }
    }
    let xz = std::fs::read(root().join("tests/formats/samples/storm-parametric.drn.xz")).unwrap();
    assert!(decode(xz).unwrap().contains("@parameters"));
}

#[test]
fn what_holds_no_text_is_named_with_the_way_out() {
    let cut = |bytes: Vec<u8>| bytes[..bytes.len() - 4].to_vec();
    for (bytes, words) in [
        (b"CDF\x01\0\0".to_vec(), "NetCDF"),
        (b"\x89HDF\r\n\x1a\n\0".to_vec(), "HDF5"),
        (b"ARROW1\0\0".to_vec(), "Arrow"),
        (gzip(b"PAR1\x15\x04"), "Parquet"),
        (b"\x80\x04\x95\0".to_vec(), "pickle"),
        (b"\x93NUMPY\x01\0".to_vec(), "NumPy"),
        (b"PK\x03\x04\x14\0\0\0P.npy".to_vec(), "NumPy"),
        (b"\x89PNG\r\n".to_vec(), "PNG image"),
        (b"\xff\xd8\xff\xe0\0".to_vec(), "JPEG image"),
        (tar(&[("m.tra", b"mdp"), ("m.lab", b"")]), "archive of 2 files"),
    ] {
        let refusal = decode(bytes).unwrap_err();
        assert!(refusal.message.contains(words) && refusal.suggestion.is_some(), "{refusal:?}");
    }
    let long = "state a\n".repeat(1000).into_bytes();
    for bytes in [cut(gzip(&long)), cut(gzip(&tar(&[("m", &long)]))), tar(&[("m", &long)])[..2000].to_vec()] {
        assert!(decode(bytes).unwrap_err().message.contains("cut off"));
    }
    assert_eq!(decode(b"PAR1,next\n".to_vec()).unwrap(), "PAR1,next\n");
}

#[test]
fn a_small_file_cannot_unpack_to_a_huge_one() {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::best());
    encoder.write_all(&[b' '; 1 << 20]).unwrap();
    let refusal = decode(encoder.finish().unwrap().repeat(250)).unwrap_err();
    assert!(refusal.message.contains("more than 200 times its size"), "{refusal:?}");
}
