//! `rmdp compare`.

use std::io::{self, Write};

use rmdp::analysis::{Comparison, Difference, Performance};
use rmdp::model::Model;
use rmdp::{Error, Problem};
use serde_json::{Map, Value, json};

use super::inquiry::{Inquiry, bounds};
use crate::cli::Exit;
use crate::cli::args::Subject;
use crate::cli::layout::{counted, interval, line, table};
use crate::cli::terminal::finish;

pub fn run(args: &Subject) -> Result<Exit, Error> {
    let inquiry = Inquiry::open(args, &args.read()?, Problem::study)?;
    let found = finish(inquiry.study.compare())?;
    inquiry.report(|| keys(inquiry.model(), &found), |out| describe(out, inquiry.model(), &found))
}

fn keys(model: &Model, found: &Comparison) -> Value {
    let policy = |it: &Performance| {
        let values = json!({"worst": bounds(it.worst), "nominal": bounds(it.nominal), "best": bounds(it.best)});
        (it.policy.name().to_owned(), values)
    };
    let difference = |it: &Difference| {
        let mut actions = json!({"robust": model.action_name(it.robust), "nominal": model.action_name(it.nominal)});
        if let Some(steps) = it.steps_left {
            actions["steps_left"] = steps.into();
        }
        (model.state_name(it.state), actions)
    };
    json!({
        "policies": found.policies.iter().map(policy).collect::<Map<_, _>>(),
        "differences": found.differences.iter().map(difference).collect::<Map<_, _>>(),
        "verdict": found.verdict,
    })
}

fn describe(out: &mut dyn Write, model: &Model, found: &Comparison) -> io::Result<()> {
    line(out, "Verdict", &found.verdict)?;
    writeln!(out)?;
    let policy =
        |it: &Performance| vec![it.policy.name().into(), interval(it.worst), interval(it.nominal), interval(it.best)];
    table(out, &["Policy", "Worst case", "Nominal", "Best case"], || found.policies.iter().map(policy))?;
    if found.differences.is_empty() {
        return Ok(());
    }
    writeln!(out)?;
    let difference = |it: &Difference| {
        let when = it.steps_left.map(|steps| format!(" with {} left", counted(steps, "step"))).unwrap_or_default();
        vec![model.state_name(it.state) + &when, model.action_name(it.robust), model.action_name(it.nominal)]
    };
    table(out, &["State", "Robust action", "Nominal action"], || found.differences.iter().map(difference))
}
