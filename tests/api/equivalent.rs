//! Queries that mean the same get the same answer, whichever way through the solver they take.

use fastrand::Rng;
use rmdp::{Answer, Bracket, Input, Request, Status};

use crate::for_seeds;
use crate::skips::Skips;

/// A query, then others that mean the same. `#` stands for the aims, and `~` for their opposites.
const ALIKE: &[&[&str]] = &[
    &[
        "P#=? [F t]",
        "P#=? [(F t) | (F t)]",
        "P#=? [true U t]",
        "P#=? [t | (X F t)]",
        "1 - P~=? [G !t]",
        "P#=? [!(G !t)]",
        "P#=? [F F t]",
    ],
    &["P#=? [a U t]", "P#=? [t | (a & (X (a U t)))]", "1 - P~=? [!a R !t]", "1 - P~=? [!t W (!a & !t)]"],
    &["P#=? [G a]", "P#=? [a W false]", "P#=? [a & (X G a)]", "P#=? [false R a]", "P#=? [G G a]"],
    &["P#=? [F<=2 t]", "P#=? [t | (X t) | (X X t)]", "P#=? [F[0,2] t]", "P#=? [F<3 t]", "P#=? [(F<=1 t) | (F=2 t)]"],
    &["P#=? [G<=2 a]", "P#=? [a & (X a) & (X X a)]", "1 - P~=? [F<=2 !a]"],
    &["P#=? [X t]", "P#=? [F=1 t]", "P#=? [(X t) & (X t)]", "1 - P~=? [X !t]"],
    &[
        "R#=? [F t]",
        "R#=? [(F t) | (F t)]",
        "R#=? [true U t]",
        "R#=? [t | (X F t)]",
        "R#=? [F F t]",
        "R#=? [F (t & true)] + 0",
    ],
    &["R#=? [Fc t]", "R#=? [Fc !!t] * 1", "filter(print, R#=? [Fc t])"],
    &["R#=? [C<=3]", "R#=? [C<4]", "max(R#=? [C<=3], R#=? [C<=3])"],
    &["R#=? [S]", "R#=? [LRA]", "0 + R#=? [S]"],
    &["R#=? [Cdiscount=0.75]", "R#=? [Cdiscount=3/4]", "-(-R#=? [Cdiscount=0.75])"],
    &["T#=? [F t]", "T#=? [(F t) & (F t)]", "R{2}#=? [F t]"],
    &["S#=? [t]", "1 - S~=? [!t]"],
    &["P#>0 [F t]", "P#=? [F t] > 0", "!(P#<=0 [(F t) | (F t)])", "P~<1 [G !t]"],
    &["P#>=1/2 [F<=2 t]", "P#=? [F<=2 t] >= 0.5", "P~<=1/2 [!t & (X !t) & (X X !t)]"],
];

/// With traps, supports that change, and a few losses, which may lie in the target or out of reach.
fn random_model(rng: &mut Rng) -> String {
    let count = rng.usize(2..7);
    let members = |rng: &mut Rng, share| {
        (0..count).filter(|_| rng.u8(..4) < share).map(|it| format!("s{it}")).collect::<Vec<_>>().join(", ")
    };
    let mut text = format!("rewards gain, steps\nlabel t: {}\nlabel a: {}\n", members(rng, 1), members(rng, 3));
    for state in 0..count {
        text += &format!("state s{state} reward steps: 1\n");
        for _ in 0..rng.usize(..3) {
            let (one, reward) = (rng.usize(..count), rng.choice([0, 0, 0, 0, 1, 2, 3, -1]).unwrap());
            let other = (one + rng.usize(1..count)) % count;
            text += &match rng.u8(..4) {
                0 => format!(" reward {reward} -> s{one}\n"),
                1 => format!(" -> s{one} 1/2 reward {reward}, s{other} 1/2\n"),
                2 => format!(" reward {reward} -> s{one} [0, 1/2], s{other} [1/2, 1]\n"),
                _ => format!(" reward {reward} -> s{one} 1/4, s{other} 3/4 within l1 1/3\n"),
            };
        }
    }
    text
}

fn agree(a: &Answer, b: &Answer) -> bool {
    let overlap = |a: Bracket, b: Bracket| a.lower <= b.upper && b.lower <= a.upper;
    let states = a.values.iter().zip(&b.values);
    let each = states
        .into_iter()
        .all(|(a, b)| a.holds == b.holds && a.bounds.zip(b.bounds).is_none_or(|(a, b)| overlap(a, b)));
    each && a.holds == b.holds && (a.is_truth || overlap(a.bounds(), b.bounds()))
}

#[test]
fn rewritten_queries_agree() {
    let skips = Skips::at_most(0.05);
    for_seeds(400, |rng| {
        let text = random_model(rng);
        let problem = Input::text(&text).open().run().expect(&text);
        let aims = [rng.bool(), rng.bool()];
        let [own, opposite] = [true, false].map(|same| aims.map(|it| if it == same { "max" } else { "min" }).concat());
        for alike in ALIKE {
            let solve = |query: &str, all_states| {
                let query = query.replace('#', &own).replace('~', &opposite);
                problem.solve(Request { all_states, ..Request::new(query) }).run()
            };
            // A sum with gains and losses for ever has no value.
            let Some(first) = skips.count(solve(alike[0], true).ok()) else { continue };
            for query in *alike {
                let other = solve(query, rng.bool()).unwrap_or_else(|error| panic!("{query} {own}: {error}\n{text}"));
                assert_eq!(other.status, Status::Converged, "{}\n{text}", other.query);
                assert!(
                    agree(&first, &other),
                    "{} and {} differ: {:?} {:?}\n{text}",
                    first.query,
                    other.query,
                    first.values,
                    other.values
                );
            }
        }
    });
}

#[test]
fn a_loss_that_cannot_be_earned_does_not_change_what_a_miss_is_worth() {
    let text = "state s\n go reward 1 -> t 0.5, d 0.5\nstate t\n back reward -1 -> t\nstate d";
    for (path, all_states) in [("F t", false), ("(F t) | (F t)", false), ("X F t", false), ("X F t", true)] {
        let answer = Input::text(text).solve(Request { all_states, ..Request::new(format!("Rmaxmin=? [{path}]")) });
        assert_eq!(answer.run().unwrap().lower, f64::INFINITY, "{path}");
    }
}
