//! A model, or its first mistake, is the same whether one core builds it or two.

use fastrand::Rng;
use rmdp::formats::{Diagnostic, Format, Loaded, Loader, Source, write};

/// Counters that move alone or together, by probabilities that depend on the state. Some choices have more outcomes
/// than successors, and a few have hundreds. `padding` spreads a state over several words.
fn program(rng: &mut Rng, padding: usize, last_command: &str) -> String {
    let is_chain = rng.u32(..3) == 0;
    let mut text = String::from(if is_chain { "dtmc" } else { "mdp" });
    for m in 0..3 {
        let (other, top) = ((m + 1) % 3, rng.u32(16..22));
        text += &format!(" module m{m} x{m} : [0..{top}];");
        (0..padding).for_each(|n| text += &format!(" pad{m}_{n} : [0..1000000];"));
        let odds = format!("(x{other}+1)/{}", rng.u32(30..40));
        text += &format!(" [] x{m}<{top} -> {odds} : (x{m}'=x{m}+1) + 1-{odds} : (x{m}'=floor(x{m}/2));");
        let half = if is_chain { "0.5" } else { "[1/3,2/3]" };
        text += &format!(" [both{}] mod(x{m},{})=0 -> {half} : true + {half} : (x{m}'=1);", m / 2, rng.u32(2..5));
        let jumps: Vec<String> = (0..8).map(|_| format!("1/8 : (x{m}'={})", rng.u32(..6))).collect();
        text += &format!(" [all] mod(x{m},5)=3 -> {};", jumps.join(" + "));
        text += if m == 2 { last_command } else { "" };
        text += " endmodule";
    }
    text + r#" label "far" = x0+x1>30; rewards "r" x0>3 : x1/3; [both0] true : x2/7; endrewards"#
}

fn built(text: &str, stops: bool, has_second_core: bool, work: usize) -> Result<Loaded, Vec<Diagnostic>> {
    let mut loader = Loader::new(&[Source::new("model.prism", text)], &[])?;
    if stops {
        assert!(loader.stop_at_target(r#"Pmaxmin=? [F "far"]"#));
    }
    if has_second_core {
        loader.use_second_core();
    }
    while !loader.advance(work)?.is_done {}
    loader.finish()
}

#[test]
fn the_model_is_the_same() {
    for seed in 0..12 {
        let mut rng = Rng::with_seed(seed);
        let (text, stops) = (program(&mut rng, seed as usize % 3, ""), rng.bool());
        let one = built(&text, stops, false, usize::MAX).unwrap();
        let two = built(&text, stops, true, rng.choice([1, 500, usize::MAX]).unwrap()).unwrap();
        assert!(one.model().state_count() > 4000, "seed {seed}: too small for the second core to start");
        assert_eq!((one.stops_at_target(), two.stops_at_target()), (stops, stops), "seed {seed}");
        assert!(write(one.model(), Format::Json).unwrap() == write(two.model(), Format::Json).unwrap(), "seed {seed}");
    }
}

#[test]
fn the_first_mistake_is_the_same() {
    let faults = [
        ("(x2'=x2+99)", "outside its range"),
        ("1/(x0-x0) : true", "zero"),
        ("x0/100 : true + 0.1 : (x2'=0)", "add up to"),
    ];
    for seed in 0..12 {
        let (mut rng, (update, cause)) = (Rng::with_seed(seed), faults[seed as usize % 3]);
        let fault = format!(" [] x0+x1+x2>={} -> {update};", rng.u32(34..46));
        let text = program(&mut rng, 0, &fault);
        let [one, two] = [false, true].map(|has_second_core| built(&text, false, has_second_core, 9000).err().unwrap());
        assert!(one[0].message.starts_with("in state (") && one[0].message.contains(cause), "seed {seed}: {one:?}");
        assert_eq!(one, two, "seed {seed}");
    }
}
