//! A damaged file gives a model that can be written and read again, or mistakes with places in the text.

use fastrand::Rng;
use rmdp::formats::{Format, Loader, Sets, Source, Support, check, decode, load, write, write_bytes};

use crate::exported::{TWINS, by_origin};
use crate::harness::fuzz;
use crate::storm::{FERRY, gzip, tar};
use crate::support::*;
use crate::tables::with;
use crate::umb::Archive;

const NUMBERS: &str =
    "0 1 2 3 -1 -0 0.5 0.25 1/3 1/0 0,5 1e-17 1e-320 1e308 1e999 NaN inf 4294967296 99999999999999999999";
const SIGNS: &str = "( ) [ ] { } , : ; % ' = <= -> - * / ^ \" \\ \\u \\ud800 # // $0 @ & ! \n \r \t “ ” − \u{a0} \u{feff} é 😀 \
                     state action const label rewards chain where within init null";

/// Changes a few tokens, lines or bytes.
pub fn mutate(text: &str, rng: &mut Rng) -> Vec<u8> {
    let is_inner = |byte: u8| byte.is_ascii_alphanumeric() || byte == b'.' || !byte.is_ascii();
    let by_token = text.as_bytes().chunk_by(|&a, &b| is_inner(a) && is_inner(b));
    let mut pieces: Vec<&[u8]> = match rng.u8(..5) {
        0 => text.as_bytes().split_inclusive(|&byte| byte == b'\n').collect(),
        1 => text.as_bytes().chunks(1).collect(),
        _ => by_token.collect(),
    };
    for _ in 0..1 + rng.u8(..3) * rng.u8(..3) {
        let (at, other) = (rng.usize(..pieces.len()), rng.usize(..pieces.len()));
        let mut one_of = |list: &'static str| rng.choice(list.split(' ').collect::<Vec<_>>()).unwrap().as_bytes();
        let (number, sign) = (one_of(NUMBERS), one_of(SIGNS));
        match rng.u8(..16) {
            0 => pieces.truncate(at + 1),
            1 | 2 => pieces[at] = b"",
            3 | 4 => pieces.insert(at, pieces[other]),
            5 | 6 => pieces.swap(at, other),
            7..10 => pieces.insert(at, sign),
            10 => pieces[at] = sign,
            _ => {
                let next = pieces[at..].iter_mut().find(|piece| piece.first().is_some_and(u8::is_ascii_digit));
                next.into_iter().for_each(|piece| *piece = number);
            }
        }
    }
    pieces.concat()
}

pub fn accepts(sources: &[Source]) -> bool {
    let loaded = Loader::new(sources, &[]).and_then(|mut loader| {
        while !loader.advance(3)?.is_done {}
        loader.finish()
    });
    let checked = check(sources).diagnostics;
    assert!(loaded.is_err() || checked.is_empty());
    for mistake in checked.iter().chain(loaded.as_ref().err().into_iter().flatten()) {
        assert!(sources[mistake.file].text().get(mistake.span.clone()).is_some(), "{mistake:?}");
    }
    let loaded = match loaded {
        Ok(loaded) => loaded,
        Err(mistakes) => {
            assert!(!mistakes.is_empty());
            return false;
        }
    };
    let model = loaded.model();
    for text in [Format::Rmdp, Format::Json, Format::Drn, Format::Csv, Format::Umb]
        .into_iter()
        .flat_map(|format| write(model, format))
    {
        let again = read("", &text);
        assert_eq!(
            (again.model().state_count(), again.model().choice_count()),
            (model.state_count(), model.choice_count())
        );
    }
    true
}

fn fuzz_files(sets: &[&[&str]]) {
    let sets: Vec<Vec<Source>> = sets.iter().map(|names| samples(names)).collect();
    let mutant = |rng: &mut Rng| {
        let mut sources = rng.choice(&sets).unwrap().clone();
        let file = rng.usize(..sources.len());
        let name = if rng.u8(..20) == 0 { "" } else { sources[file].name() };
        sources[file] = Source::new(name, decode(mutate(sources[file].text(), rng)).unwrap_or_default());
        sources
    };
    fuzz(mutant, |sources| accepts(sources));
}

#[test]
fn text() {
    fuzz_files(&[&["trip-v1.rmdp"], &["sets-v1.rmdp"], &["catch-v1.rmdp"], &["budgets-v1.rmdp"]]);
}

#[test]
fn json() {
    fuzz_files(&[&["trip-v1.json"], &["sets-v1.json"], &["catch-v1.json"], &["budgets-v1.json"]]);
}

#[test]
fn tables() {
    fuzz_files(&[&["clinic.csv"], &["trip.csv"]]);
}

#[test]
fn shapes_of_tables() {
    fuzz_files(&[&["matrix.csv"], &["visits.csv"], &["episodes.csv", "episodes-rewards.csv"], &["samples.csv"]]);
}

#[test]
fn observations_with_every_option() {
    let counts = sample("clinic.csv");
    let mutant = |rng: &mut Rng| {
        let text = if rng.bool() { counts.text().replace("count", "day") } else { counts.text().into() };
        with(Source::new("t.csv", decode(mutate(&text, rng)).unwrap_or_default()), |options| {
            options.sets = rng.choice([Sets::Interval, Sets::L1, Sets::Point]);
            options.support = rng.choice([Support::Listed, Support::Any]);
            options.confidence = rng.choice(["1e-300", "0.5", "0.999999999999"]).and_then(|text| text.parse().ok());
        })
    };
    fuzz(mutant, |source| accepts(std::slice::from_ref(source)));
}

#[test]
fn policies() {
    let trip = read("", sample("trip-v1.rmdp").text());
    let policies =
        ["state,action,n\nstart,taxi,1\n\"lost\",back,2\n", r#"{"lower": [1.5], "policy": {"start": "taxi"}}"#];
    let mutant = |rng: &mut Rng| decode(mutate(rng.choice(policies).unwrap(), rng)).unwrap_or_default();
    fuzz(mutant, |policy| match trip.with_policy(policy) {
        Ok(bound) => {
            assert_eq!(bound.model().state_count(), trip.model().state_count());
            true
        }
        Err(mistakes) => {
            assert!(!mistakes.is_empty() && mistakes.iter().all(|it| policy.get(it.span.clone()).is_some()));
            false
        }
    });
}

#[test]
fn exported_policies() {
    let (walk, twins) = (read("", sample("walk.prism").text()), read("", TWINS));
    let cases = [
        (&walk, sample("walk-scheduler.json").text().replace("  ", "")),
        (&twins, by_origin(&[("1/2", "(done' = true) & (x' = (x + 1))"), ("1/2", "(done' = true)")])),
        (&walk, "(0)=safe\n(1)=1:safe\n(2)=?\n3=end\n".into()),
    ];
    let mutant = |rng: &mut Rng| {
        let case = rng.usize(..cases.len());
        (case, decode(mutate(&cases[case].1, rng)).unwrap_or_default())
    };
    fuzz(mutant, |(case, policy)| {
        let mistakes = cases[*case].0.with_policy(policy).err();
        assert!(mistakes.iter().flatten().all(|it| policy.get(it.span.clone()).is_some()));
        mistakes.is_none()
    });
}

#[test]
fn parametric_drn() {
    let (model, given) = (sample("storm-parametric.drn"), ["p", "q"].map(|name| (name.to_owned(), "1/3".to_owned())));
    let mutant = |rng: &mut Rng| decode(mutate(model.text(), rng)).unwrap_or_default();
    fuzz(mutant, |text| {
        let mistakes = load(&[Source::new("m.drn", text)], &given).err();
        assert!(mistakes.iter().flatten().all(|it| text.get(it.span.clone()).is_some()));
        mistakes.is_none()
    });
}

/// Damage is found, or else lies where it changes nothing.
#[test]
fn packed_texts() {
    let trip = sample("trip-v1.rmdp");
    let boxed = tar(&[("trip.rmdp", trip.text().as_bytes())]);
    let xz = std::fs::read(root().join("tests/formats/samples/storm-parametric.drn.xz")).unwrap();
    let all = [gzip(trip.text().as_bytes()), gzip(&boxed), xz, boxed];
    let mutant = |rng: &mut Rng| {
        let (case, mut bytes) = rng.choice(all.iter().cloned().enumerate()).unwrap();
        let at = rng.usize(6..bytes.len());
        if rng.u8(..4) == 0 {
            bytes.truncate(at)
        } else {
            bytes[at] ^= rng.u8(..)
        }
        (case, bytes)
    };
    fuzz(mutant, |(case, bytes)| {
        let text = decode(bytes.clone());
        // A bare archive has no checksum for what it holds.
        assert!(text.is_err() || *case == 3 || text == decode(all[*case].clone()));
        text.is_ok()
    });
}

#[test]
fn storm_s_explicit_files() {
    fuzz_files(&[&FERRY, &FERRY[..1]]);
}

#[test]
fn drn() {
    fuzz_files(&[&["storm-double.drn"], &["storm-rational-interval.drn"]]);
}

#[test]
fn bmdp() {
    fuzz_files(&[&["bounds.txt"]]);
}

#[test]
fn explicit() {
    fuzz_files(&[&EXPLICIT, &["chain.pexp"]]);
}

#[test]
fn adversaries_and_single_variables() {
    fuzz_files(&[&["adversary.tra"], &["adversary.tra", "adversary.sta"]]);
}

/// Most damage is done inside the archive, since its checksums would stop the rest.
#[test]
fn umb() {
    const WORDS: [u64; 8] = [0, 1, 2, 3, u64::MAX, 1 << 63, 0x7ff8 << 48, 0x7fef << 48];
    let written = |name| write_bytes(load(&[sample(name)], &[]).unwrap().model(), Format::Umb).unwrap();
    let stored = |name| std::fs::read(root().join("tests/formats/samples").join(name)).unwrap();
    let mut packed = vec![Archive::by_the_specification().pack(), written("catch-v1.rmdp"), written("trip.prism")];
    packed.extend(["storm-interval-gzip.umb", "storm-double-xz.umb"].map(stored));
    let archives: Vec<Archive> = packed.iter().map(|bytes| Archive::unpack(bytes)).collect();
    let damage = |bytes: &mut Vec<u8>, rng: &mut Rng| {
        let at = rng.usize(..bytes.len().max(1));
        match (rng.u8(..8), bytes.get_mut(at / 8 * 8..).and_then(|rest| rest.first_chunk_mut())) {
            (0, _) => bytes.truncate(at),
            (1..4, Some(word)) => *word = rng.choice(WORDS).unwrap().to_le_bytes(),
            _ => bytes.get_mut(at).into_iter().for_each(|byte| *byte ^= 1 << rng.u8(..8)),
        }
    };
    let mutant = |rng: &mut Rng| {
        if rng.u8(..5) == 0 {
            let mut bytes = rng.choice(&packed).unwrap().clone();
            damage(&mut bytes, rng);
            return Source::new("m.umb", decode(bytes).unwrap_or_default());
        }
        let mut archive = rng.choice(&archives).unwrap().clone();
        for _ in 0..rng.u8(1..3) {
            let file = rng.usize(..archive.0.len());
            match (rng.u8(..8), str::from_utf8(&archive.0[0].1)) {
                (0, _) => drop(archive.0.remove(file)),
                (1..4, Ok(index)) if !index.is_empty() => archive.0[0].1 = mutate(index, rng),
                _ => damage(&mut archive.0[file].1, rng),
            }
        }
        archive.source()
    };
    fuzz(mutant, |source| accepts(std::slice::from_ref(source)));
}
