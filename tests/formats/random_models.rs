//! Random models have the same answers in every format that they can be written in.

use fastrand::Rng;
use rmdp::formats::{Format, Loaded, Posed, omissions, write};
use rmdp::property::{Evaluation, Finding};
use rmdp::solver::{Options, Solver};
use rmdp::uncertainty::Bracket;

use crate::skips::Skips;
use crate::support::*;

/// `§` stands for the aims, and `@` for a state. A table has no labels.
const QUERIES: [&str; 12] = [
    "P§=? [F @]",
    "P§=? [!@ U<=3 @]",
    "P§=? [G !@]",
    "P§=? [F (@ & X @)]",
    "P§=? [F{1}<=2 @]",
    "P§=? [F{1}>=1.5 @]",
    "R§=? [F @]",
    "R§=? [Fc @]",
    "R§=? [C<=4]",
    "R§=? [Cdiscount=0.8]",
    "R§=? [Cdiscount=0.5]",
    "R§=? [S]",
];
const UNCERTAINTIES: [&str; 8] =
    ["l1:0.2", "l1:0", "l2:0.1", "linf:0.05", "relative:0.3", "contamination:0.1", "kl:0.05", "chi2:0.1"];
const NAMES: [&str; 6] = ["a", "low stock", "Zoe\u{308}", "-1", "x,y", "state"];

struct Random {
    text: String,
    /// The same with `within` in place of an uncertainty, where `¤` stands.
    spelt_out: String,
    states: usize,
}

/// Tenths that add up to 1, of which some are 0.
fn distribution(rng: &mut Rng, count: usize) -> Vec<f64> {
    let mut cuts: Vec<u8> = (1..count).map(|_| rng.u8(..14).saturating_sub(3)).chain([0, 10]).collect();
    cuts.sort_unstable();
    cuts.windows(2).map(|pair| f64::from(pair[1] - pair[0]) / 10.0).collect()
}

/// What follows the arrow. The first `kinds` kinds of set are used, of which three fit in every format.
fn set(rng: &mut Rng, states: usize, kinds: u8, mut reward: impl FnMut(&mut Rng) -> String) -> String {
    let (kind, mut names) = (rng.u8(..kinds), NAMES[..states].to_vec());
    rng.shuffle(&mut names);
    names.truncate(rng.usize(2..=3));
    if kind == 0 && rng.u8(..4) == 0 {
        names.push(names[0]);
    }
    let center = distribution(rng, names.len());
    let mut successor = |(name, p): (&&str, &f64)| match kind {
        2 => format!("\"{name}\" [{p} / 2, min({p} + 0.2, 1)]{}", reward(rng)),
        3 | 4 => format!("\"{name}\"{}", reward(rng)),
        _ => format!("\"{name}\" {p}{}", reward(rng)),
    };
    let listed = names.iter().zip(&center).map(&mut successor).collect::<Vec<_>>().join(", ");
    let tuple = |row: &[f64]| format!("{row:?}").replace('[', "(").replace(']', ")");
    match kind {
        0 | 1 => format!("{listed} ¤"),
        2 => listed,
        3 => format!("{listed} vertices {}, {}", tuple(&center), tuple(&distribution(rng, names.len()))),
        4 => format!("{listed} where \"{}\" <= 2 * \"{}\"", names[0], names[1]),
        _ => format!("{listed} within {}", rng.choice(UNCERTAINTIES).unwrap()),
    }
}

fn random(rng: &mut Rng) -> Random {
    let (states, kinds) = (rng.usize(3..=NAMES.len()), rng.choice([2, 3, 3, 8]).unwrap());
    let (least, is_on_successors) = (if rng.u8(..5) == 0 { -2 } else { 0 }, rng.u8(..3) == 0);
    let reward = |rng: &mut Rng| if rng.bool() { format!(" reward {}/2", rng.i8(least..5)) } else { String::new() };
    // A table with no reward but 0 would have no column for them.
    let mut text = format!("initial \"{}\"\nstate apart reward 1\n", NAMES[rng.usize(..states)]);
    for name in &NAMES[..states] {
        text += &format!("state \"{name}\"{}\n", reward(rng));
        for action in 0..rng.choice([0, 1, 1, 2, 2]).unwrap() {
            let set = set(rng, states, kinds, |rng| if is_on_successors { reward(rng) } else { String::new() });
            text += &format!("  go{action}{} -> {set}\n", reward(rng));
        }
    }
    Random { text: text.replace('¤', ""), spelt_out: text, states }
}

/// The bounds, or `None` if the query is refused.
fn answer(loaded: &Loaded, query: &str) -> Option<Bracket> {
    let options = Options { max_iterations: Some(2000), ..Options::default() };
    match loaded.pose(query).ok()? {
        Posed::Query(question) => {
            let mut solver = Solver::new(loaded.model(), &question.query, options).ok()?;
            solver.run();
            Some(solver.bounds())
        }
        Posed::Formula(formula) => match Evaluation::new(&formula, options).ok()?.run().ok()?.finding {
            Finding::Number(bounds, _) => Some(bounds),
            other => panic!("{other:?} for {query}"),
        },
    }
}

#[test]
fn answers_do_not_depend_on_the_format() {
    let (refused, unwritten, wide) = (Skips::at_most(0.08), Skips::at_most(0.22), Skips::at_most(0.02));
    let seeds = std::env::var("RMDP_MODELS").map_or(150, |count| count.parse().unwrap());
    for seed in 0..seeds {
        let rng = &mut Rng::with_seed(seed);
        let Random { text, spelt_out, states } = random(rng);
        let uncertainty = rng.choice(UNCERTAINTIES).filter(|_| rng.u8(..3) > 0);
        let widened = |loaded: Loaded| {
            uncertainty.map_or(loaded.clone(), |it| loaded.with_written_uncertainty(&it.parse().unwrap()).unwrap())
        };
        let original = read("m.rmdp", &text);
        let within = uncertainty.map(|it| format!("within {it}")).unwrap_or_default();
        let mut copies = vec![("within".to_owned(), read("m.rmdp", &spelt_out.replace('¤', &within)))];
        for format in [Format::Rmdp, Format::Json, Format::Drn, Format::Umb, Format::Csv] {
            // What other tools make of a UMB file does not change how it reads back.
            let is_of_others = |it: &String| format == Format::Umb && (it.contains("PRISM") || it.contains("Storm"));
            let is_whole = omissions(original.model(), format).iter().all(is_of_others);
            let written = unwritten.count(write(original.model(), format).ok().filter(|_| is_whole));
            copies.extend(written.map(|text| (format!("{format:?}"), widened(read("", &text)))));
        }
        let original = widened(original);
        for _ in 0..4 {
            let aims = rng.choice(["maxmin", "minmax", "maxmax", "minmin"]).unwrap();
            let mut query = rng.choice(QUERIES).unwrap().replace('§', aims);
            while query.contains('@') {
                query = query.replacen('@', &format!("\"{}\"", NAMES[rng.usize(..states)]), 1);
            }
            let Some(own) = refused.count(answer(&original, &query)) else { continue };
            wide.count((own.lower == own.upper || own.width() < 1e-4).then_some(()));
            for (name, copy) in &copies {
                let context = format!("seed {seed}, {name}, {uncertainty:?}, {query}\n{text}");
                let other = answer(copy, &query).unwrap_or_else(|| panic!("refused: {context}"));
                // Sets that are written as intervals, and averages, are rounded.
                let agree = own.lower <= other.upper + 1e-9 && other.lower <= own.upper + 1e-9;
                assert!(agree, "{own:?} becomes {other:?}: {context}");
            }
        }
    }
}
