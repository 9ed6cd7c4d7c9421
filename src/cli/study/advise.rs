//! `rmdp advise`.

use std::io::{self, Write};

use indicatif::HumanCount;
use rmdp::Error;
use rmdp::analysis::{Explanation, RankedAction, Ranking};
use rmdp::formats::rounding;
use rmdp::model::Model;

use crate::cli::Exit;
use crate::cli::args::Advise;
use crate::cli::layout::{interval, line, table};

pub fn run(args: &Advise) -> Result<Exit, Error> {
    let inquiry = args.subject.inquire(&args.subject.read()?, |it, request| it.advise(request, args.top.get()))?;
    inquiry.print(|out, it| describe(out, it.study.model(), &it.found.0, &it.found.1))
}

fn describe(out: &mut dyn Write, model: &Model, found: &Explanation, ranking: &Ranking) -> io::Result<()> {
    line(out, "Worst", &interval(found.guarantee))?;
    for &(factor, value) in &found.with_more_data {
        line(out, "", &format!("{} with {factor} times the data, at the same frequencies", interval(value)))?;
    }
    line(out, "Nominal", &interval(found.nominal))?;
    for (index, reason) in found.reasons.iter().enumerate() {
        line(out, if index == 0 { "Why" } else { "" }, reason)?;
    }
    line(out, "Ranking", &ranking.method)?;
    if ranking.actions.is_empty() {
        return Ok(());
    }
    writeln!(out)?;
    let row = |it: &RankedAction| {
        vec![
            model.state_name(model.state_of(it.choice)),
            model.action_name(it.choice),
            it.observations.map_or("-".into(), |count| HumanCount(count).to_string()),
            if it.is_played { "yes" } else { "no" }.into(),
            rounding::nearest(it.gain, 3),
        ]
    };
    table(out, &["State", "Action", "Observed", "Played", "Estimated gain"], || ranking.actions.iter().map(row))
}
