//! Textbook models on which the steps must not grow with the size, or on which a KL ball must reach a face.

use rmdp::solver::{Options, Status, Tuning};
use rmdp::uncertainty::Bracket;
use rmdp::{Answer, Input, Request};

/// Must converge within `most` steps.
#[track_caller]
fn solved(text: &str, uncertainty: &str, query: &str, most: u64) -> Answer {
    let input = Input { uncertainty: (!uncertainty.is_empty()).then(|| uncertainty.into()), ..Input::text(text) };
    let request = Request { relative: true, max_iterations: Some(most), ..Request::new(query) };
    let answer = input.solve(request).run().unwrap();
    assert_eq!(answer.status, Status::Converged, "{query} ends with [{}, {}]", answer.lower, answer.upper);
    answer
}

#[track_caller]
fn assert_near(answer: &Answer, value: f64) {
    let room = 1e-9 * value.abs();
    assert!(answer.lower - room <= value && value <= answer.upper + room, "[{}, {}]", answer.lower, answer.upper);
}

/// A small prize downstream, and a large one against the current (Strehl and Littman).
const RIVER: &str = "mdp
    const N = 3000;
    module swimmer
      x : [0..N] init 1;
      [left] true -> (x'=max(x-1,0));
      [right] x<N -> 0.35 : (x'=x+1) + 0.6 : true + 0.05 : (x'=max(x-1,0));
      [right] x=N -> 0.6 : true + 0.4 : (x'=x-1);
    endmodule
    rewards \"prize\" [left] x=0 : 0.005; [right] x=N : 1; endrewards
    rewards \"time\" true : 1; endrewards";

#[test]
fn a_better_move_crosses_a_corridor_in_a_few_steps() {
    // The current leaves 0.28 of a step upstream and 0.06 downstream, and at the end 0.48.
    let average = solved(RIVER, "relative:0.2", "R{\"prize\"}maxmin=? [S]", 100);
    assert_near(&average, 0.22 / (0.22 + 0.48));
    solved(RIVER, "l2:0.01", "R{\"prize\"}maxmin=? [Cdiscount=0.9999]", 40);
    solved(RIVER, "kl:0.001", "R{\"time\"}minmax=? [F x=N]", 40);
}

fn epidemic(people: u32) -> String {
    let action = |(name, rate): (&str, u32)| {
        let (up, down) = (format!("{rate}*ill*(N-ill)/(20*N*N)"), "ill/(2*N)");
        format!("[{name}] true -> {up} : (ill'=min(ill+1,N)) + {down} : (ill'=max(ill-1,0)) + 1-{up}-{down} : true;")
    };
    format!(
        "mdp
        const N = {people};
        module town
          ill : [0..N] init floor(N/10);
          {}
        endmodule
        rewards ill>0 : -ill/N; [masks] ill>0 : -0.2; [lockdown] ill>0 : -1; endrewards",
        [("open", 20), ("masks", 13), ("lockdown", 8)].map(action).join("\n")
    )
}

#[test]
fn a_kl_ball_keeps_an_epidemic_alive_for_ever() {
    // Only a distribution on the ball's face never lets the last patient recover.
    let answer = solved(&epidemic(100), "kl:0.01", "Rmaxmin=? [S]", 1000);
    assert!(answer.upper < -0.5);
}

#[test]
fn an_average_on_the_face_of_a_kl_ball_closes_beyond_its_first_discount() {
    for (people, radius) in [(50, 0.03), (87, 0.01), (124, 0.01), (161, 0.03), (420, 0.01)] {
        let input = Input { uncertainty: Some(format!("kl:{radius}")), ..Input::text(epidemic(people)) };
        let answer = input.solve(Request { epsilon: 1e-10, ..Request::new("Rmaxmin=? [S]") }).run().unwrap();
        assert_eq!(answer.status, Status::Converged, "{people} end with [{}, {}]", answer.lower, answer.upper);
    }
}

#[test]
fn a_kl_ball_avoids_the_leaves_that_it_can_afford() {
    // It can take away a share 1 − exp(−0.15) = 0.139 of the hub's mass: the two best of 20 leaves, and not the third.
    let leaves: Vec<String> = (1..=20).map(|leaf| format!("s{leaf} 0.05")).collect();
    let mut text = format!("state hub\n spin -> {} within kl 0.15\nstate won\nstate lost\n", leaves.join(", "));
    for leaf in 1..=20 {
        text += &format!("state s{leaf}\n back -> hub\n try -> won {leaf}/50, lost {}/50, hub 25/50\n", 25 - leaf);
    }
    assert_near(&solved(&text, "", "Pmaxmin=? [F won]", 1000), 18.0 / 25.0);
}

/// Starts with a third of the `goal`, and enjoys each bet. The smallest stake makes the game last longest.
fn gambler(goal: u32) -> String {
    let bet = |stake: &str| format!("[] 0<{stake} & {stake}<=most -> 0.4 : (x'=x+{stake}) + 0.6 : (x'=x-{stake});");
    format!(
        "mdp
        const N = {goal};
        formula most = min(x, N-x);
        module gambler
          x : [0..N] init floor(N/3);
          {}
        endmodule
        rewards most>0 : 1; endrewards",
        ["1", "2", "5", "10", "25", "floor(most/2)", "most"].map(bet).join("\n")
    )
}

#[test]
fn players_who_chase_each_other_take_turns() {
    let gambler = "mdp
        const N = 3000;
        module gambler
          x : [0..N] init 1000;
          [one] x>0 & x<N -> 0.4 : (x'=x+1) + 0.6 : (x'=x-1);
          [five] x>4 & x<N-4 -> 0.4 : (x'=x+5) + 0.6 : (x'=x-5);
          [bold] x>0 & x<N -> 0.4 : (x'=min(2*x,N)) + 0.6 : (x'=max(2*x-N,0));
        endmodule
        rewards x>0 & x<N : 1; endrewards";
    assert_near(&solved(gambler, "l1:0.3", "Rmaxmin=? [C]", 150), 2000.0);
}

#[test]
fn an_answer_crosses_the_corridor_of_the_held_moves() {
    // A bet loses half its stake.
    for goal in [3000, 12000] {
        assert_near(&solved(&gambler(goal), "l1:0.3", "Rmaxmin=? [C]", 100), f64::from(2 * goal / 3));
    }
}

#[test]
fn players_who_agree_improve_for_as_long_as_they_gain() {
    // A bet loses a tenth of its stake. Starting again in higher precision would take about 500 steps.
    assert_near(&solved(&gambler(7500), "linf:0.05", "Rmaxmax=? [C]", 250), 25000.0);
}

#[test]
fn states_that_can_avoid_the_target_need_no_components() {
    // Each floor is a component of its own, and nobody has to take the lift.
    let tower = "mdp
        const N = 2000;
        module visitor
          level : [0..N];
          room : [0..2];
          [walk] level<N -> 0.5 : (room'=mod(room+1,3)) + 0.5 : true;
          [lift] level<N & room=2 -> 0.9 : (level'=level+1) + 0.1 : (room'=0);
        endmodule";
    for (query, value) in [("Pminmax=? [F level=N]", 0.0), ("Pmaxmin=? [G level<N]", 1.0)] {
        let answer = solved(tower, "l1:0.3", query, 1);
        assert_eq!((answer.lower, answer.upper), (value, value));
        // Components would be taken from the top floor down.
        let mut solver = crate::solver(tower, query, Options::default());
        solver.run();
        let states = solver.model().states();
        assert_eq!(states.filter(|&state| solver.state_bounds(state) == Bracket::exactly(value)).count(), 3);
    }
}

#[test]
fn a_curved_set_may_take_more_steps_than_its_usual_bits_can_count() {
    let river = RIVER.replace("3000", "150");
    assert!(solved(&river, "chi2:0.2", "R{\"prize\"}maxmin=? [Fc x=0]", 1000).lower > 1e20);
}

#[test]
fn the_rounding_of_curved_picks_is_not_chased_for_ever() {
    let ledge = "mdp
        const N = 40;
        module walker
          x : [0..N];
          y : [0..14];
          [walk] y<14 -> 0.8 : (x'=mod(x+1,N)) & (y'=max(y-1,0)) + 0.1 : (x'=mod(x+2,N)) + 0.1 : (y'=y+1);
          [run] y<14 -> 0.8 : (x'=mod(x+3,N)) & (y'=max(y-1,0)) + 0.1 : (x'=mod(x+1,N)) + 0.1 : (y'=y+1);
        endmodule
        rewards mod(x*x,7)=2 : 1; endrewards";
    let nominal = solved(ledge, "", "Rmax=? [Fc y=14]", 1000);
    for ball in ["kl:0.001", "chi2:0.002", "l2:0.01"] {
        assert!(solved(ledge, ball, "Rmaxmax=? [Fc y=14]", 1000).lower > nominal.upper);
        assert!(solved(ledge, ball, "Rmaxmin=? [Fc y=14]", 1000).upper < nominal.lower);
    }
    // A play takes 10¹² steps, so the best mixture shows only in the digits that a double lacks.
    let ledge = ledge.replace("N = 40", "N = 8");
    let [shared, own] = ["s-l1:0.02", "l1:0.02"].map(|ball| solved(&ledge, ball, "Rmaxmin=? [Fc y=14]", 10_000));
    assert!(own.upper < shared.lower);
}

#[test]
fn sweeps_close_an_average_that_mixes_well() {
    let (rng, count) = (&mut fastrand::Rng::with_seed(1), 1200);
    let mut text = String::new();
    for state in 0..count {
        text += &format!("state s{state}\n");
        for action in 0..3 {
            let next = rng.choose_multiple(0..count, 5).into_iter().zip([0.1, 0.2, 0.2, 0.2, 0.3]);
            let next: Vec<String> = next.map(|(to, p)| format!("s{to} {p}")).collect();
            text += &format!(" a{action} reward {} -> {}\n", rng.u8(..10), next.join(", "));
        }
    }
    // The first changes supports. The second needs three times the steps unless moves are held between them.
    solved(&text, "l1:0.3", "Rmaxmin=? [S]", 20);
    let average = solved(&text, "contamination:0.1", "Rmaxmin=? [S]", 12);
    let [short, long] =
        [100, 101].map(|steps| solved(&text, "contamination:0.1", &format!("Rmaxmin=? [C<={steps}]"), 200));
    assert_near(&average, long.lower - short.lower);
}

#[test]
fn the_best_place_to_stay_is_found_before_the_best_way_there() {
    let (right, left, up, down) = ("(x'=min(x+1,N))", "(x'=max(x-1,0))", "(y'=min(y+1,N))", "(y'=max(y-1,0))");
    let slide = |[ahead, one, other]: [&str; 3]| format!("[] true -> 1/3 : {ahead} + 1/3 : {one} + 1/3 : {other};");
    let rink = format!(
        "mdp
        const N = 60;
        module skater
          x : [0..N];
          y : [0..N];
          {}
          [dance] x=N & y>=N-1 -> 0.5 : (y'=N) + 0.5 : (y'=N-1);
        endmodule
        rewards true : x+y; endrewards",
        [[right, up, down], [left, up, down], [up, right, left], [down, right, left]].map(slide).join("\n")
    );
    // In the corner the skater slides, which keeps 7/15 of it there. Beside the corner, a dance brings back 0.3.
    assert_near(&solved(&rink, "linf:0.2", "Rmaxmin=? [S]", 20), 119.36);
}

#[test]
fn a_corridor_is_crossed_in_higher_precision_too() {
    // The set can cut an edge, so doubles give no bound. It leaves 0.3 of a step upstream, 0.1 downstream and 0.45 at the end.
    for length in ["3000", "6000"] {
        let average = solved(&RIVER.replace("3000", length), "linf:0.05", "R{\"prize\"}maxmin=? [S]", 300);
        assert_near(&average, 0.2 / (0.2 + 0.45));
    }
}

#[test]
fn an_environment_finds_the_deepest_trap_by_halving() {
    // Switching every state that gains throws the trap as far beyond its best place as it was short of it.
    let cost = solved(&epidemic(3000), "contamination:0.1", "Rmaxmin=? [Fc ill>=N/5]", 200);
    assert!(cost.upper < -1e100);
}

#[test]
fn a_curved_set_gets_more_bits_while_its_strategies_settle() {
    // The epidemic dies out for sure, but only after more than 2¹²⁸ steps.
    let average = solved(&epidemic(1200), "l2:0.01", "Rminmax=? [S]", 1000);
    assert_eq!((average.lower, average.upper), (0.0, 0.0));
}

#[test]
fn an_average_that_no_strategy_settles_still_gets_the_bounds_of_sweeps() {
    // Sweeps propose one gain for all states, and all else that is proposed here varies.
    let spoil = |values: &mut [f64]| {
        if values.iter().any(|&value| value != values[0]) {
            values.reverse();
        }
    };
    let (river, tuning) = (RIVER.replace("3000", "12"), Tuning { meddle: Some(spoil), ..Tuning::default() });
    let river = river.replace("0.05 :", "[0, 0.1] :").replace("0.35 :", "[0.3, 0.4] :");
    let mut solver = crate::tuned(&river, "R{\"prize\"}maxmin=? [S]", Options::default(), tuning);
    solver.run();
    let bounds = solver.bounds();
    assert!(bounds.lower > 0.3 && bounds.upper < 0.35, "{bounds:?}");
}

#[test]
fn values_of_both_signs_are_first_sought_to_the_precision_that_is_asked() {
    let shop = "mdp
        const N = 1000;
        module shop
          stock : [-N..N] init 0;
          [wait] true -> 0.5 : (stock'=max(stock-1,-N)) + 0.3 : (stock'=max(stock-2,-N)) + 0.2 : true;
          [order] stock<N-3 -> 0.5 : (stock'=stock+2) + 0.3 : (stock'=stock+1) + 0.2 : (stock'=stock+3);
        endmodule
        rewards true : 10 - max(stock/10, -stock/2); [order] true : -6; endrewards";
    solved(shop, "l1:0.3", "Rminmin=? [Cdiscount=0.9999]", 20);
}

#[test]
fn a_march_that_goes_too_far_is_taken_back() {
    // The ball can stop the swimmer's progress, so swimming pays only near the prize, and in the long run nowhere.
    assert_near(&solved(&RIVER.replace("3000", "2000"), "l1:0.3", "R{\"prize\"}maxmin=? [S]", 300), 0.005);
}

#[test]
fn a_value_beyond_doubles_ends_the_run() {
    let input = Input::text(RIVER.replace("3000", "500"));
    let answer = input.solve(r#"R{"time"}max=? [Fc x=0]"#).run().unwrap();
    assert_eq!((answer.status, answer.lower, answer.upper), (Status::PrecisionLimit, f64::MAX, f64::INFINITY));
}
