//! `rmdp compare`.

use std::io::{self, Write};

use rmdp::analysis::{Comparison, Difference, Performance};
use rmdp::model::Model;
use rmdp::{Error, Problem};

use crate::cli::Exit;
use crate::cli::args::Subject;
use crate::cli::layout::{counted, interval, line, table};

pub fn run(args: &Subject) -> Result<Exit, Error> {
    args.inquire(&args.read()?, Problem::compare)?.print(|out, it| describe(out, it.study.model(), &it.found))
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
        let robust = model.action_name(it.robust) + if it.is_drawn { " (at times)" } else { "" };
        vec![model.state_name(it.state) + &when, robust, model.action_name(it.nominal)]
    };
    table(out, &["State", "Robust action", "Nominal action"], || found.differences.iter().map(difference))
}
