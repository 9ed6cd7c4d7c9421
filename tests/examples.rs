//! Solves every example in `models/`, and checks what its story and its "try" line claim.
//!
//! Values with seven decimals come from `tests/reference/examples.py`; the others are worked out beside them.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};

use rmdp::formats::{self, Source};
use rmdp::model::{Model, StateId};
use rmdp::query::{Precision, Query};
use rmdp::solver::{Algorithm, Options, Solver, Status};
use rmdp::uncertainty::{Norm, Shape};

fn files() -> BTreeMap<String, PathBuf> {
    let paths = fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("models")).unwrap();
    let paths = paths.map(|entry| entry.unwrap().path()).filter(|path| path.is_file());
    paths.map(|path| (path.file_stem().unwrap().to_str().unwrap().to_owned(), path)).collect()
}

#[derive(Clone)]
struct Example {
    source: Source,
    header: BTreeMap<String, String>,
    constants: Vec<(String, String)>,
    treat_end_components: bool,
}

fn example(id: &str) -> Example {
    let path = &files()[id];
    let text = fs::read_to_string(path).unwrap();
    let lines = text.lines().take_while(|line| !line.is_empty()).map(|line| &line.trim_start_matches(['#', '/'])[1..]);
    let fields = lines.filter(|line| !line.starts_with(' ')).map(|line| line.split_once(": ").unwrap());
    let header = fields.map(|(key, value)| (key.into(), value.into())).collect();
    Example { source: Source::new(path.to_str().unwrap(), text), header, constants: vec![], treat_end_components: true }
}

impl Example {
    fn with(mut self, key: &str, value: &str) -> Example {
        self.header.insert(key.into(), value.into());
        self
    }

    fn with_in_query(self, old: &str, new: &str) -> Example {
        let query = self.header["query"].replace(old, new);
        self.with("query", &query)
    }

    fn with_constant(mut self, name: &str, value: &str) -> Example {
        self.constants.push((name.into(), value.into()));
        self
    }

    fn load(&self) -> (Model, Query) {
        let mut loaded = formats::load(std::slice::from_ref(&self.source), &self.constants).unwrap();
        if let Some(uncertainty) = self.header.get("uncertainty") {
            loaded = loaded.with_written_uncertainty(&uncertainty.parse().unwrap()).unwrap();
        }
        (loaded.model().clone(), loaded.query(&self.header["query"]).unwrap().query)
    }

    /// With the options that the page uses.
    fn run(&self) -> Run {
        let named = |name: &String| Algorithm::ALL.into_iter().find(|algorithm| algorithm.name() == name).unwrap();
        let epsilon = self.header.get("epsilon").map_or(1e-6, |epsilon| epsilon.parse().unwrap());
        let options = Options {
            algorithm: self.header.get("algorithm").map_or(Algorithm::Auto, named),
            precision: Precision { epsilon, all_states: true, ..Precision::default() },
            max_iterations: Some(1_000_000),
            treat_end_components: self.treat_end_components,
            ..Options::default()
        };
        let (model, query) = self.load();
        let mut solver = Solver::new(&model, &query, options).unwrap();
        solver.run();
        Run(solver)
    }
}

struct Run(Solver);

impl Run {
    fn state(&self, name: &str) -> StateId {
        self.0.model().find_state(name).unwrap()
    }

    #[track_caller]
    fn values(self, state: &str, value: f64) -> Run {
        let bounds = self.0.state_bounds(self.state(state));
        assert_eq!(self.0.status(), Status::Converged);
        assert!(bounds.lower <= value + 2e-7 && value - 2e-7 <= bounds.upper, "{state}: {bounds:?} misses {value}");
        self
    }

    #[track_caller]
    fn plays(self, state: &str, action: &str) -> Run {
        assert_eq!(self.0.model().action_name(self.0.policy().choice(self.state(state))), action);
        self
    }

    #[track_caller]
    fn gives(self, value: f64, action: &str) -> Run {
        let initial = self.0.model().state_name(self.0.model().initial_states()[0]);
        self.values(&initial, value).plays(&initial, action)
    }
}

#[test]
fn courier() {
    let run = example("courier").run().gives(0.6975610, "hills");
    assert!((12..100).contains(&run.0.iterations()), "the first screen should show bounds that close");
    example("courier").with("uncertainty", "l1:0.25").run().gives(0.5277778, "river");
}

#[test]
fn shapes() {
    let (mut worst, mut best) = (example("shapes").run(), example("shapes").with_in_query("maxmin", "maxmax").run());
    for (state, least, most) in [
        ("intervals", 0.4, 0.6),
        ("corners", 0.35, 0.7),
        ("ranked", 0.3333333, 0.8),
        ("l1", 0.35, 0.65),
        ("l2", 0.3775255, 0.6224745),
        ("l3", 0.3607523, 0.6392477),
        ("linf", 0.38, 0.62),
        ("weighted", 0.4351114, 0.5648886),
        ("relative", 0.35, 0.65),
        ("mixed", 0.375, 0.625),
        ("kl", 0.3027150, 0.6972850),
        ("chi2", 0.3267949, 0.6732051),
        ("moved", 0.36, 0.64),
    ] {
        (worst, best) = (worst.values(state, least), best.values(state, most));
    }
}

#[test]
fn lake() {
    example("lake").run().gives(8.1466929, "south").plays("x=0,y=1", "east").plays("x=2,y=1", "east");
    let careful = example("lake").with_constant("doubt", "0.15").run().gives(18.6711227, "south");
    careful.plays("x=0,y=1", "south").plays("x=0,y=2", "east").plays("x=2,y=2", "east");
}

/// The bridge is crossed once, at a risk of 0.1 to each side. A patrol that must cross again and again is doomed.
#[test]
fn patrol() {
    let Example { source, header, .. } = example("patrol");
    let moved = source.text().replace("(x=5 & y=3)", "(x=0 & y=3)");
    for (text, query, value) in [
        (source.text(), &*header["query"], 0.8),
        (&moved, &header["query"], 0.0),
        (&moved, r#"Pmaxmin=? [F "shed" & F "gate"]"#, 0.8),
    ] {
        let answer = rmdp::Input::text(text).solve(query).run().unwrap();
        assert!(
            (answer.lower - value).abs() < 2e-6 && (answer.upper - value).abs() < 2e-6,
            "{query}: {}",
            answer.lower
        );
    }
}

#[test]
fn machine() {
    example("machine").run().gives(25.6249230, "run").plays("used", "run").plays("worn", "replace");
    example("machine").with("uncertainty", "kl:0.2").run().gives(36.3526635, "run").plays("used", "replace");
}

#[test]
fn treatment() {
    example("treatment").run().gives(8.9847716, "operate");
    example("treatment").with_constant("distrust", "0.4").run().gives(7.5645161, "medicate");
}

#[test]
fn parcels() {
    example("parcels").run().gives(5.6907298, "ramp");
    let mut exact = example("parcels");
    let mut options = formats::TableOptions::default();
    options.sets = Some(formats::Sets::Point);
    exact.source = exact.source.with_table_options(options);
    // The stairs gave 10 in 44 episodes, and −10 in 8.
    exact.run().gives(360.0 / 52.0, "stairs");
}

#[test]
fn cohort() {
    let Example { source, header, .. } = example("cohort");
    let workbook = Source::read(files()["cohort"].with_file_name("workbooks/cohort.xlsx")).unwrap();
    for file in [source, workbook] {
        for (aims, value, actions) in
            [("maxmin", 7.1246816, ["watch", "manage"]), ("maxmax", 17.3389030, ["prevent", "operate"])]
        {
            let mut request = rmdp::Request::new(header["query"].replace("maxmin", aims));
            request.policy = true;
            let input = rmdp::Input { files: vec![file.clone()], ..rmdp::Input::default() };
            let answer = input.solve(request).run().unwrap();
            let policy = serde_json::to_value(&answer).unwrap()["policy"].to_string();
            assert!((answer.lower - value).abs() < 2e-7 && actions.iter().all(|it| policy.contains(it)), "{policy}");
        }
    }
}

#[test]
fn inventory() {
    example("inventory").run().gives(3.6507059, "order4");
    example("inventory").with("uncertainty", "contamination:0.5").run().gives(1.7525, "order3");
}

#[test]
fn protocol() {
    example("protocol").run().gives(0.902664, "radio");
    example("protocol").with_in_query("12", "30").run().gives(0.9927522, "cable");
}

#[test]
fn drone() {
    example("drone").run().gives(0.914556, "hover");
    example("drone").with_in_query("<=3", "").run().gives(0.85, "land");
}

#[test]
fn fishery() {
    example("fishery").run().gives(43.8862650, "angle");
    example("fishery").with_in_query("10", "2").run().gives(14.4881948, "trawl");
}

#[test]
fn burglar() {
    example("burglar").run().gives(0.6101379, "hedge");
    example("burglar").with("query", "Pmaxmin=? [F \"vault\"]").run().gives(0.7804225, "lawn");
}

#[test]
fn farm() {
    // Two years earn 9 + 2/3 · 1 + 1/3 · (-3).
    example("farm").run().gives(13.0 / 3.0, "till");
    for price in ["20", "1000"] {
        example("farm").with_constant("fruit", "4.5").with_constant("price", price).run().gives(4.5, "plant");
    }
}

#[test]
fn end_component() {
    example("end-component").run().gives(1.0, "stay").plays("q", "exit");
    let Run(stuck) = Example { treat_end_components: false, ..example("end-component") }.run();
    assert!((stuck.bounds().lower - 1.0).abs() < 1e-9 && stuck.bounds().upper > 1.1, "{:?}", stuck.bounds());
}

#[test]
fn two_exits() {
    example("two-exits").run().gives(1.0, "exit").values("q", 2.0);
    example("two-exits").with_in_query("maxmin", "maxmax").run().gives(2.0, "stay");
}

#[test]
fn no_best_pick() {
    let pace = |Run(solver): Run| {
        let choice = solver.model().choices(solver.model().initial_states()[0]).next().unwrap();
        1.0 - solver.policy().distribution(choice)[0]
    };
    let wide = pace(example("no-best-pick").run().gives(0.9173520, "go"));
    let narrow = pace(example("no-best-pick").with_constant("gap", "0.01").run().gives(0.9901970, "go"));
    assert!((9.0..12.0).contains(&(wide / narrow)), "{wide} against {narrow}");
}

#[test]
fn lift() {
    // Four minutes of waiting, and the ride.
    example("lift").run().gives(5.0, "call");
    example("lift").with_constant("least", "0").run().gives(6.0, "stairs").values("waiting", f64::INFINITY);
}

#[test]
fn replacement() {
    let (shared, apart) = (example("replacement").run(), example("replacement").with("uncertainty", "l1:0.5").run());
    let drawing = |run: &Run| {
        let (model, policy) = (run.0.model(), run.0.policy());
        Vec::from_iter(model.states().filter(|&it| policy.action(it).sure().is_none()).map(|it| model.state_name(it)))
    };
    assert_eq!(drawing(&shared), ["stage4", "stage5"]);
    assert!(drawing(&apart).is_empty() && shared.0.bounds().upper < apart.0.bounds().lower);
    shared.gives(4.407233, "run");
}

#[test]
fn slow_drift() {
    // The corridors are alike, so only the step from the middle matters.
    example("slow-drift").run().values("x=12", 0.69);
    let run = example("slow-drift").with("algorithm", "best-effort").run();
    assert_eq!(run.0.status(), Status::NoGuarantee);
    assert!(run.0.estimate(run.state("x=12")).unwrap() < 0.01);
}

#[test]
fn every_example_has_a_header_and_a_test() {
    let mut places = BTreeSet::new();
    for id in files().keys() {
        let header = example(id).header;
        assert!(["title", "shows", "story", "try", "query"].iter().all(|key| header.contains_key(*key)), "{id}");
        assert!(places.insert(header["order"].parse::<u32>().unwrap()), "{id} shares its place in the menu");
        assert!(include_str!("examples.rs").contains(&format!("example(\"{id}\")")), "{id} has no test");
    }
}

#[test]
fn the_examples_use_every_objective_and_every_kind_of_set() {
    let variant = |debug: String| debug.split(' ').next().unwrap().to_owned();
    let (mut objectives, mut sets) = (BTreeSet::new(), BTreeSet::new());
    // A discount on a horizon is no objective of its own, nor is a formula.
    for (model, query) in
        files().keys().filter(|id| !["cohort", "patrol"].contains(&id.as_str())).map(|id| example(id).load())
    {
        objectives.insert(variant(format!("{:?}", query.objective)));
        sets.extend(model.sets().iter().map(|set| match set.shape() {
            Shape::Ball { weights: Some(_), .. } => "Weighted".into(),
            Shape::Ball { norm: Norm::P(p), .. } => format!("L{p}"),
            Shape::Ball { .. } => "Linf".into(),
            shape => variant(format!("{shape:?}")),
        }));
    }
    let joined = |names: BTreeSet<String>| Vec::from_iter(names).join(" ");
    assert_eq!(
        joined(objectives),
        "Discounted FiniteHorizon LongRunAverage Next Reach Safety ShortestPath TotalReward"
    );
    assert_eq!(
        joined(sets),
        "Chi2 Contamination Halfspaces Interval Kl L1 L2 L3 Linf Point Vertices Wasserstein Weighted"
    );
}
