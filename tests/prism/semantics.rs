use rmdp::formats::prism::NameKind;
use rmdp::formats::{Loader, Source, check};
use rmdp::solver::{Options, Solver};

use crate::support::{build, members, table, try_build};

#[track_caller]
fn assert_table(text: &str, expected: &[&str]) {
    assert_eq!(table(build(text).model()), expected);
}

#[test]
fn synchronised_intervals_multiply() {
    let model = build(
        "module a x:[0..1]; [go] x=0 -> [0.4,0.6]:(x'=1) + [0.4,0.6]:true; endmodule
         module b y:[0..1]; [go] y=0 -> 0.1:(y'=1) + 0.9:true; endmodule",
    );
    assert_eq!(
        table(model.model())[0],
        "x=0,y=0 [go] [0.36,0.54]:x=0,y=0 [0.04,0.06]:x=0,y=1 [0.36,0.54]:x=1,y=0 [0.04,0.06]:x=1,y=1"
    );
}

#[test]
fn commands_share_a_set_only_if_all_their_numbers_are_equal() {
    assert_table(
        "module a x:[0..1];
           [go] x=0 -> 0.25:(x'=1) + 0.75:true;
           [go] x=0 -> [0.25,0.5]:(x'=1) + 0.75:true;
           [go] x=0 -> [0.25,0.5]:(x'=1) + [0.5,0.75]:true;
           [go] x=0 -> 0.25:true + 0.75:(x'=1);
         endmodule
         module b [go] true -> true; endmodule",
        &[
            "x=0 [go] 0.25:x=0 0.75:x=1",
            "x=0 [go] 0.75:x=0 0.25:x=1",
            "x=0 [go] 0.75:x=0 [0.25,0.5]:x=1",
            "x=0 [go] [0.5,0.75]:x=0 [0.25,0.5]:x=1",
            "x=1 [stay] 1:x=1",
        ],
    );
}

/// Each of the coins is tossed while it shows 0, so after two steps it shows 1 with probability 1 − 0.75².
#[test]
fn a_product_does_not_depend_on_which_modules_toss() {
    let coin = |n| {
        format!("module m{n} c{n}:[0..1]; [go] c{n}=0 -> 0.25:(c{n}'=1) + 0.75:true; [go] c{n}=1 -> true; endmodule ")
    };
    let loaded = build(&format!("dtmc {}", (0..7).map(coin).collect::<String>()));
    for query in ["P=? [F<=2 c0=1 & c6=1]", "P=? [F<=2 c3=1 & c4=1]"] {
        let mut solver = Solver::new(loaded.model(), &loaded.query(query).unwrap().query, Options::default()).unwrap();
        solver.run();
        let bounds = solver.bounds();
        assert!(bounds.lower <= 49.0 / 256.0 && 49.0 / 256.0 <= bounds.upper && bounds.width() < 1e-12, "{bounds:?}");
    }
}

#[test]
fn updates_that_reach_the_same_state_add_up() {
    assert_table(
        "module m x:[0..1]; [] true -> [0.1,0.7]:(x'=1) + [0.2,0.6]:(x'=1) + [0,0.3]:(x'=x); endmodule",
        &["x=0 [] [0,0.3]:x=0 [0.3,1]:x=1", "x=1 [] 1:x=1"],
    );
    let updates: Vec<_> = (0..100).map(|value| format!("0.01:(x'={})", value % 50)).collect();
    let lines = table(build(&format!("module m x:[0..49]; [] true -> {}; endmodule", updates.join("+"))).model());
    assert!(lines.len() == 50 && lines.iter().all(|line| line.matches(" 0.02:").count() == 50));
}

#[test]
fn an_action_needs_every_module_that_knows_it() {
    assert_table(
        "module a x:[0..2]; [go] x=0 -> (x'=1); [go] x=0 -> (x'=2); [never] true -> (x'=7); endmodule
         module b y:[0..2]; [go] true -> (y'=x+1); [go] true -> (y'=2); [never] false -> true; endmodule",
        &[
            "x=0,y=0 [go] 1:x=1,y=1",
            "x=0,y=0 [go] 1:x=1,y=2",
            "x=0,y=0 [go] 1:x=2,y=1",
            "x=0,y=0 [go] 1:x=2,y=2",
            "x=1,y=1 [stay] 1:x=1,y=1",
            "x=1,y=2 [stay] 1:x=1,y=2",
            "x=2,y=1 [stay] 1:x=2,y=1",
            "x=2,y=2 [stay] 1:x=2,y=2",
        ],
    );
}

#[test]
fn assignments_read_the_old_state() {
    assert_table(
        "global g:[-1..1] init -1; module m x:[-1..1] init 1; [] true -> (x'=g) & (g'=x); endmodule",
        &["g=-1,x=1 [] 1:g=1,x=-1", "g=1,x=-1 [] 1:g=-1,x=1"],
    );
}

#[test]
fn a_chain_averages_its_commands_and_their_rewards() {
    assert_table(
        "probabilistic module m x:[0..2]; [a] x=0 -> (x'=1); [b] x=0 -> 0.5:(x'=1) + 0.5:(x'=2); endmodule
         rewards x=0 : 10; [a] true : 3; [b] true : 1; [b] x=0 : 1; endrewards",
        &["x=0 [] 0.75:x=1 0.25:x=2 earns 12.5", "x=1 [stay] 1:x=1 earns 0", "x=2 [stay] 1:x=2 earns 0"],
    );
}

#[test]
fn a_deadlock_earns_state_rewards_only() {
    let text = "module m x:bool; [] !x -> (x'=true); endmodule
                rewards \"a\" [] true : 2; true : 0.1; true : 0.2; endrewards rewards [] x : 1/0; endrewards";
    assert_table(text, &["x=false [] 1:x=true earns 2.3 earns 0", "x=true [stay] 1:x=true earns 0.3 earns 0"]);
    let loaded = build(text);
    assert_eq!(members(loaded.model(), &loaded.model().label("deadlock").unwrap().holds), "x=true");
}

#[test]
fn an_impossible_update_makes_no_state() {
    for updates in ["1-0.7-0.2-0.1:(x'=9) + 1:true", "[0,0]:(x'=1) + [0.5,1]:true", "[0,0.5]:(x'=1) + [1,1]:true"] {
        assert_table(&format!("module m x:[0..1]; [] true -> {updates}; endmodule"), &["x=0 [] 1:x=0"]);
    }
}

#[test]
fn probabilities_may_depend_on_the_state() {
    assert_table(
        "module m x:[0..4]; y:bool; [] x<3 -> x/2:(y'=true) + 1-x/2:(x'=x+1)&(y'=false); endmodule",
        &[
            "x=0,y=false [] 1:x=1,y=false",
            "x=1,y=false [] 0.5:x=1,y=true 0.5:x=2,y=false",
            "x=1,y=true [] 0.5:x=1,y=true 0.5:x=2,y=false",
            "x=2,y=false [] 1:x=2,y=true",
            "x=2,y=true [] 1:x=2,y=true",
        ],
    );
}

#[test]
fn sets_stay_right_when_there_are_too_many_to_remember() {
    let loaded = build("module m x:[1..60000]; [] x<60000 -> 1/(x+1):(x'=x+1) + x/(x+1):true; endmodule");
    let model = loaded.model();
    for state in model.states().take(59_999) {
        let x = f64::from(state.0 + 1);
        let p = vec![1.0 / (x + 1.0), x / (x + 1.0)];
        assert_eq!(*model.set(model.choices(state).next().unwrap()).shape(), rmdp::uncertainty::Shape::Point { p });
    }
}

#[test]
fn rounded_probabilities_do_not_drift_when_they_synchronise() {
    let mut text =
        "module a x:[0..2]; [go] x=0 -> 0.33333:true + 0.33333:(x'=1) + 0.33333:(x'=2); endmodule".to_owned();
    text += " module b = a[x=y] endmodule module c = a[x=z] endmodule";
    assert_eq!(table(build(&text).model())[0].matches(&format!(" {}:", 1.0 / 27.0)).count(), 27);
}

#[test]
fn formulas_are_expanded_before_renaming() {
    assert_table(
        "const A = 1; const B = 2; formula free = idle; formula idle = y=0;
         module p x:[0..A]; [a] x=0 & free -> (x'=max(A, 1)); endmodule
         module q = p[x=y, y=x, A=B, a=b] endmodule",
        &["x=0,y=0 [a] 1:x=1,y=0", "x=0,y=0 [b] 1:x=0,y=2", "x=0,y=2 [stay] 1:x=0,y=2", "x=1,y=0 [stay] 1:x=1,y=0"],
    );
}

#[test]
fn a_system_block_decides_what_synchronises() {
    let actions = |system: &str| {
        let text = format!(
            "module a x:bool; [p] !x -> (x'=true); [q] !x -> (x'=true); endmodule module b = a[x=y] endmodule
             system {system} endsystem"
        );
        let lines = table(build(&text).model());
        let first = lines.iter().filter_map(|line| line.strip_prefix("x=false,y=false "));
        first
            .map(|line| line.replace(" 1:", "").replace("=true", "+").replace("=false", "-"))
            .collect::<Vec<_>>()
            .join(" ")
    };
    assert_eq!(actions("a || b"), "[p]x+,y+ [q]x+,y+");
    assert_eq!(actions("a ||| b"), "[p]x-,y+ [p]x+,y- [q]x-,y+ [q]x+,y-");
    assert_eq!(actions("a |[p]| b"), "[p]x+,y+ [q]x-,y+ [q]x+,y-");
    assert_eq!(actions("(a || b) / {p}"), "[]x+,y+ [q]x+,y+");
    assert_eq!(actions("a {q<-r} || b"), "[p]x+,y+ [q]x-,y+ [r]x+,y-");
    assert_eq!(actions("a / {p} |[p]| b"), "[]x+,y- [q]x-,y+ [q]x+,y-");
}

#[test]
fn initial_states_are_found_among_very_many() {
    let loaded = build(
        "module m x:[0..1000000000]; y:int; z:[-9000000000000000000..9000000000000000000]; endmodule
         init z=-1 & ((x=5 & y=x-7) | (x>999999998 & 2*y=6)) endinit",
    );
    let names: Vec<_> = loaded.model().initial_states().iter().map(|&it| loaded.model().state_name(it)).collect();
    assert_eq!(names, ["x=5,y=-2,z=-1", "x=999999999,y=3,z=-1", "x=1000000000,y=3,z=-1"]);
}

#[test]
fn states_may_take_several_words_or_none() {
    assert_table("module m endmodule", &[" [stay] 1:"]);
    let text = "const B = pow(2, 40); module m a:[0..B]; k:[3..3]; b:[-B..0]; c:[0..B];
                [] a=0 -> 0.5:(a'=B)&(c'=-b) + 0.5:(b'=0)&(a'=k)&(k'=3); endmodule";
    let expected = "a=0,k=3,b=-B,c=0 [] 0.5:a=B,k=3,b=-B,c=B 0.5:a=3,k=3,b=0,c=0";
    assert_eq!(table(build(text).model())[0], expected.replace('B', "1099511627776"));
}

#[test]
fn names_may_be_in_any_script_and_old_words_still_work() {
    assert_table(
        "nondeterministic prob π = .5; rate λ = 2; /* a comment */
         module 機械 स्थिति:[0..1]; F:bool; [шаг] स्थिति=0 -> π:(स्थिति'=1) + 1/λ:true; endmodule",
        &["स्थिति=0,F=false [шаг] 0.5:स्थिति=0,F=false 0.5:स्थिति=1,F=false", "स्थिति=1,F=false [stay] 1:स्थिति=1,F=false"],
    );
}

#[test]
fn given_values_fill_in_and_replace_constants() {
    let text = "const N = 2*K; const K; const double p = 0.5; const bool on; const unused;
                module m x:[0..N] init N; [] on -> p:(x'=0) + 1-p:true; endmodule";
    let loaded = try_build(text, "K=1e1;p=1/4;on=true").unwrap();
    assert_eq!(table(loaded.model()), ["x=0 [] 1:x=0", "x=20 [] 0.25:x=0 0.75:x=20"]);
    for (constants, cause) in
        [("K=0.5;on=true", "integer"), ("K=1;on=1", "true or false"), ("K=1;on=true;p=0,5", "decimal comma")]
    {
        assert!(try_build(text, constants).unwrap_err()[0].message.contains(cause), "{constants}");
    }
}

#[test]
fn a_build_in_slices_gives_the_same_model() {
    let text = "module m x:[0..50]; [] x<50 -> 0.5:(x'=x+1) + 0.5:(x'=0); endmodule init x<3 endinit";
    let mut sliced = Loader::new(&[Source::new("model.prism", text)], &[]).unwrap();
    let slices = (1..).find(|_| sliced.advance(1).unwrap().is_done).unwrap();
    assert!(slices > 51);
    assert_eq!(table(sliced.finish().unwrap().model()), table(build(text).model()));
}

#[test]
fn completions_survive_mistakes() {
    let text = "const N; module m x:[0..; y:bool; [go] y -> true; endmodule
                module n = m[y=z, go=run] endmodule label \"a\" = y;";
    let words = check(&[Source::new("model.prism", text)]).completions;
    for (word, kind) in
        [("N", NameKind::Constant), ("z", NameKind::Variable), ("run", NameKind::Action), ("a", NameKind::Label)]
    {
        assert!(words.contains(&(word.into(), kind)), "{word}");
    }
}
