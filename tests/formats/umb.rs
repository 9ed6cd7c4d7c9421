//! UMB: Storm's files, archives that are put together here from the specification, and what rmdp writes.

use std::io::Read;

use rmdp::formats::{Format, Loaded, Source, Tool, decode, load, write, write_bytes};
use serde_json::{Value, json};

use crate::storm::gzip;
use crate::support::*;

/// Paths and contents, with the index first.
#[derive(Clone, Debug)]
pub struct Archive(pub Vec<(String, Vec<u8>)>);

fn words(words: &[i64]) -> Vec<u8> {
    words.iter().flat_map(|word| word.to_le_bytes()).collect()
}

fn doubles(doubles: &[f64]) -> Vec<u8> {
    doubles.iter().flat_map(|double| double.to_le_bytes()).collect()
}

fn refusal(bytes: Vec<u8>) -> String {
    decode(bytes).map_or_else(|it| it.message, |text| mistakes(&[Source::new("m.umb", text)]).remove(0).message)
}

impl Archive {
    /// State 0 goes to 1 with [1/4, 1/2], in two branches, and else stays. State 1 has no choice. A step from state 0
    /// costs 1 + 2, and 4 more if it stays.
    pub fn by_the_specification() -> Archive {
        let whole = |name, kind, size| json!({"name": name, "type": {"type": kind, "size": size}});
        let index = json!({
            "format-version": 1, "format-revision": 7,
            "transition-system": {
                "time": "discrete", "#players": 1, "#states": 2, "#initial-states": 1, "#choices": 1, "#branches": 3,
                "#choice-actions": 0, "#branch-actions": 0, "#observations": 0,
                "branch-probability-type": {"type": "rational-interval"},
            },
            "annotations": {
                "aps": {"g": {"alias": "the end", "applies-to": ["states"], "type": {"type": "bool"}}},
                "rewards": {"cost": {"applies-to": ["states", "choices", "branches"], "type": {"type": "double"}}},
            },
            "valuations": {"states": {"unique": true, "classes": [{"variables": [
                whole("b", "bool", 2), {"name": "u", "type": {"type": "uint", "size": 7}, "offset": -100, "is-optional": true},
                {"padding": 2}, whole("i", "int", 4),
            ]}]}},
        });
        let files = [
            ("index.json", index.to_string().into_bytes()),
            ("state-to-choices.bin", words(&[0, 1, 1])),
            ("state-is-initial.bin", words(&[1])),
            ("choice-to-branches.bin", words(&[0, 3])),
            ("branch-to-target.bin", words(&[1, 0, 1])),
            ("branch-to-probability.bin", words(&[1, 8, 1, 4, 1, 2, 3, 4, 1, 8, 1, 4])),
            ("annotations/aps/g/states/values.bin", words(&[2])),
            ("annotations/rewards/cost/states/values.bin", doubles(&[1.0, 0.0])),
            ("annotations/rewards/cost/choices/values.bin", doubles(&[2.0])),
            ("annotations/rewards/cost/branches/values.bin", doubles(&[0.0, 4.0, 0.0])),
            ("valuations/states/valuations.bin", vec![0b0000_1100, 0b0111_0000, 0b0010_1110, 0b1110_0011]),
        ];
        Archive(files.map(|(path, bytes)| (path.to_owned(), bytes)).into())
    }

    pub fn unpack(bytes: &[u8]) -> Archive {
        let stream: Box<dyn Read> = match bytes[0] {
            0x1f => Box::new(flate2::read::GzDecoder::new(bytes)),
            0xfd => Box::new(lzma_rust2::XzReader::new(bytes, false)),
            _ => Box::new(bytes),
        };
        let (mut archive, mut files) = (tar::Archive::new(stream), Vec::new());
        for mut entry in archive.entries().unwrap().flatten().filter(|it| it.header().entry_type().is_file()) {
            files.push((entry.path().unwrap().display().to_string(), Vec::new()));
            entry.read_to_end(&mut files.last_mut().unwrap().1).unwrap();
        }
        Archive(files)
    }

    pub fn pack(&self) -> Vec<u8> {
        let mut archive = tar::Builder::new(Vec::new());
        for (path, bytes) in &self.0 {
            let mut header = tar::Header::new_gnu();
            header.set_size(bytes.len() as u64);
            archive.append_data(&mut header, path, &bytes[..]).unwrap();
        }
        archive.into_inner().unwrap()
    }

    pub fn source(&self) -> Source {
        Source::new("", decode(self.pack()).unwrap())
    }

    fn load(&self) -> Loaded {
        load(&[self.source()], &[]).unwrap()
    }

    fn with(mut self, path: &str, bytes: Vec<u8>) -> Archive {
        self.0.retain(|(own, _)| own != path);
        self.0.extend((!bytes.is_empty()).then(|| (path.to_owned(), bytes)));
        self
    }

    fn saying(mut self, pointer: &str, value: Value) -> Archive {
        let mut index: Value = serde_json::from_slice(&self.0[0].1).unwrap();
        *index.pointer_mut(pointer).unwrap() = value;
        self.0[0].1 = index.to_string().into_bytes();
        self
    }
}

const WORST: (&str, f64) = (r#"R{"cost"}minmax=? [F "the end"]"#, 24.0);

#[test]
fn storm_s_files_keep_their_values() {
    let intervals = load(&[sample("storm-interval-gzip.umb")], &[]).unwrap();
    assert_value(&intervals, TIME);
    assert_value(&intervals, FUEL);
    assert_value(&intervals, ("Pmaxmax=? [F tired & place=1]", 0.4));
    // The trip with the worst probabilities, and a reward of -1/3 for each of 15/13 departures.
    let exact = load(&[sample("storm-double-xz.umb")], &[]).unwrap();
    assert_value(&exact, TIME);
    assert_value(&exact, (r#"R{"loss"}min=? [C]"#, -5.0 / 13.0));
}

#[test]
fn rewards_add_up_and_variables_are_unpacked() {
    let loaded = Archive::by_the_specification().load();
    assert_value(&loaded, WORST);
    assert_value(&loaded, (r#"Rminmin=? [F "the end"]"#, 10.0));
    let names: Vec<_> = loaded.model().states().map(|state| loaded.model().state_name(state)).collect();
    assert_eq!(names, ["b=false,u=-99,i=7", "b=true,u=1,i=-2"]);
    assert!(loaded.warnings().is_empty());
}

#[test]
fn fractions_can_be_wide_and_negative() {
    let archive = Archive::by_the_specification()
        .saying("/annotations/rewards/cost/type", json!({"type": "rational", "size": 256}))
        .saying("/annotations/rewards/cost/applies-to", json!(["choices"]))
        .with("annotations/rewards/cost/choices/values.bin", words(&[0, -3, 1, 2]));
    assert_value(&archive.load(), ("Rminmax=? [C<=1]", -1.5));
}

#[test]
fn a_lone_string_variable_names_the_states() {
    let class = json!({"variables": [{"name": "place", "type": {"type": "string"}}]});
    let archive = Archive::by_the_specification()
        .saying("/valuations/states", json!({"unique": true, "#strings": 2, "classes": [class]}))
        .with("valuations/states/valuations.bin", words(&[1, 0]))
        .with("valuations/states/string-mapping.bin", words(&[0, 4, 8]))
        .with("valuations/states/strings.bin", b"homeaway".into());
    assert_value(&archive.load(), (r#"Pmaxmin=? [X "home"]"#, 0.25));
}

#[test]
fn variables_that_fall_short_get_a_warning() {
    let loaded = Archive::by_the_specification().with("valuations/states/valuations.bin", vec![0; 4]).load();
    assert!(loaded.warnings()[0].contains("left out: `u`") && loaded.warnings()[1].contains("`state`"));
    assert_value(&loaded, ("Pmaxmin=? [X state=1 & !b]", 0.25));
}

#[test]
fn order_long_paths_and_compression_do_not_matter() {
    let (id, mut archive) = ("g".repeat(200), Archive::by_the_specification());
    archive.0[0].1 = String::from_utf8_lossy(&archive.0[0].1).replace("\"g\"", &format!("\"{id}\"")).into();
    archive.0[6].0 = format!("annotations/aps/{id}/states/values.bin");
    archive.0.reverse();
    let bytes = archive.pack();
    for bytes in [gzip(&bytes), [gzip(&bytes[..700]), gzip(&bytes[700..])].concat(), bytes] {
        assert_value(&read("model.json", &decode(bytes).unwrap()), WORST);
    }
}

#[test]
fn the_first_reward_structure_is_the_first_that_is_written() {
    let mut archive = Archive::by_the_specification();
    let zeros = r#""rewards":{"zeros":{"applies-to":["states"],"type":{"type":"rational"}},"#;
    archive.0[0].1 = String::from_utf8_lossy(&archive.0[0].1).replace(r#""rewards":{"#, zeros).into();
    assert_value(&archive.load(), (r#"Rminmax=? [F "the end"]"#, 0.0));
}

#[test]
fn mistakes_name_their_cause() {
    let good = Archive::by_the_specification;
    let system = |key: &str, value| good().saying(&format!("/transition-system/{key}"), value);
    let probabilities =
        |first| good().with("branch-to-probability.bin", words(&[first, [1, 2, 3, 4], [1, 8, 1, 4]].concat()));
    for (archive, cause) in [
        (good().with("index.json", Vec::new()), "no `index.json`"),
        (good().with("index.json", b"{\n,".into()), "line 2"),
        (good().saying("/format-version", json!(2)), "version 2"),
        (system("time", json!("stochastic")), "continuous time"),
        (system("#players", json!(2)), "games"),
        (system("#observations", json!(2)), "partially observable"),
        (system("#states", json!(4_000_000_000_u32)), "limit of 20,000,000 states"),
        (good().with("choice-to-branches.bin", words(&[0, 2])), "from 0 to 3"),
        (system("#initial-states", json!(2)), "marks 1"),
        (good().with("state-to-choices.bin", words(&[0, 2, 1])), "entry 2 is less"),
        (good().with("choice-to-branches.bin", Vec::new()), "no `choice-to-branches.bin`"),
        (good().with("branch-to-target.bin", words(&[1, 0])), "16 bytes"),
        (good().with("branch-to-target.bin", words(&[1, 0, 2])), "entry 2 is 2"),
        (probabilities([1, 0, 1, 4]), "entry 0 divides by zero"),
        (probabilities([1, 4, 1, 8]), "an action of state `0`"),
        (good().with("annotations/rewards/cost/choices/values.bin", doubles(&[f64::NAN])), "not finite"),
    ] {
        let message = refusal(archive.pack());
        assert!(message.contains(cause), "{cause}: {message}");
    }
    assert!(mistakes(&[Source::new("m.umb", "state a")])[0].message.contains("tar archive"));
}

#[test]
fn damage_never_passes_for_absent_files() {
    let bytes = Archive::by_the_specification().pack();
    for end in (512..bytes.len() - 512).step_by(256) {
        assert!(refusal(bytes[..end].to_vec()).contains("cut off"));
    }
    let mut packed = gzip(&bytes);
    let checksum = packed.len() - 8;
    packed[checksum] ^= 1;
    assert!(refusal(packed).contains("damaged"));
}

#[test]
fn a_size_past_the_limit_is_refused_from_its_header() {
    let mut header = tar::Header::new_ustar();
    header.set_size(2_000_000_001);
    header.set_cksum();
    assert!(refusal(gzip(header.as_bytes())).contains("limit of 2,000,000,000 bytes in an unpacked archive"));
}

#[test]
fn an_archive_holds_little_more_than_its_index_calls_for() {
    let mut header = tar::Header::new_ustar();
    header.set_path("branch-to-target.bin").unwrap();
    header.set_size(100_000_000);
    header.set_cksum();
    let index = Archive(Archive::by_the_specification().0[..1].to_vec()).pack();
    let bytes = [&index[..index.len() - 1024], header.as_bytes()].concat();
    assert!(refusal(bytes).contains("`branch-to-target.bin`, the archive holds far more"));
}

#[test]
fn what_is_written_keeps_names_labels_and_rewards() {
    let text = r#"rewards z, "a b"
        label none:
        label "Ünï – code": "1e3"
        state "x y" reward z: 0.1
          "“q”" reward z: 0.2, "a b": -1 -> "x y" [0.25, 0.5] reward z: 3, "1e3" [0.5, 0.75]
          rest -> "x y"
        state "1e3""#;
    let wide = "dtmc module m a:[-3..2000000000] init -2; b:bool; c:[0..2000000000] init 77; d:[5..99999] init 6;
                [] !b -> (a'=1999999999) & (b'=true) & (d'=99999); endmodule";
    for loaded in [read("m.rmdp", text), read("m.prism", wide), Archive::by_the_specification().load()] {
        let again = read("", &write(loaded.model(), Format::Umb).unwrap());
        assert_eq!(describe(again.model()), describe(loaded.model()));
        assert_eq!(write_bytes(again.model(), Format::Umb).unwrap()[..3], [0x1f, 0x8b, 8]);
    }
    let curved = load(&[sample("sets-v1.rmdp")], &[]).unwrap();
    assert!(write_bytes(curved.model(), Format::Umb).unwrap_err().0.contains("another kind of set"));
}

/// The archive without rmdp's own folder and, for PRISM, without what that passes over. With the warnings.
fn as_read_by(reader: Tool, model: &str, tool: Option<Tool>) -> (Loaded, String) {
    let (problem, mut bytes) = (rmdp::Input::text(model).open().run().unwrap(), Vec::new());
    let export = problem.export_for(Format::Umb, tool).unwrap();
    export.write_to(&mut bytes).unwrap();
    let mut archive = Archive::unpack(&bytes);
    let own = archive.load();
    for query in ["Rmaxmax=? [C<=3]", "Rminmin=? [C<=3]"] {
        assert_value(&own, (query, problem.solve(query).run().unwrap().lower));
    }
    let index: Value = serde_json::from_slice(&archive.0[0].1).unwrap();
    archive.0.retain(|(path, _)| !path.starts_with("rmdp/"));
    if reader == Tool::Prism {
        let unread = if index["transition-system"]["#players"] == 0 { "/choices/" } else { "/branches/" };
        archive.0.retain(|(path, _)| !(path.contains("/rewards/") && path.contains(unread)));
        assert!(!index.to_string().contains("offset") && !index["annotations"].to_string().contains("interval"));
    }
    (archive.load(), export.warnings.join(" "))
}

#[test]
fn prism_and_storm_find_the_same_rewards() {
    for (model, value, warning) in [
        ("chain\nstate a reward 1\n reward 2 -> a 0.5, b 0.5\nstate b", 6.0, ""),
        ("chain\nstate a\n -> a 0.5 reward 4, b 0.5\nstate b", 4.0, ""),
        ("state a reward 1\n reward 2 -> a [0.25, 0.5], b [0.5, 0.75]\nstate b", 6.0, ""),
        ("state a\n -> a 0.5 reward 4, b 0.5\nstate b", 4.0, "their average"),
        ("chain\nstate a reward 1\n reward 2 -> a [0.25, 0.5], b [0.5, 0.75]\nstate b", 6.0, "`I=k`"),
    ] {
        for reader in [Tool::Storm, Tool::Prism] {
            let (loaded, warnings) = as_read_by(reader, model, None);
            assert_value(&loaded, ("Rmaxmax=? [C]", value));
            assert!(warnings.contains(warning) && warnings.is_empty() == warning.is_empty(), "{model}: {warnings}");
        }
        assert_eq!(as_read_by(Tool::Storm, model, Some(Tool::Storm)).1, "");
    }
}

#[test]
fn what_prism_cannot_hold_is_for_storm_alone() {
    let model = "state a\n -> a [0.25, 0.5] reward 4, b [0.5, 0.75]\nstate b";
    assert!(as_read_by(Tool::Storm, model, None).1.contains("for Storm alone"));
    let problem = rmdp::Input::text(model).open().run().unwrap();
    assert!(problem.export_for(Format::Umb, Some(Tool::Prism)).is_err_and(|it| it.to_string().contains("one reward")));
}

#[test]
fn variables_are_written_as_they_are() {
    let model = "dtmc module m x:[1..3]; y:[-9..-2]; z:[-1..4] init 4; [] x=1 -> (x'=3)&(y'=-2)&(z'=-1); endmodule
        rewards true: 1; endrewards";
    let (loaded, _) = as_read_by(Tool::Prism, model, None);
    let names = Vec::from_iter(loaded.model().states().map(|state| loaded.model().state_name(state)));
    assert_eq!(names, ["x=1,y=-9,z=4", "x=3,y=-2,z=-1"]);
}
