//! `rmdp advise`.

use std::io::{self, Write};

use indicatif::HumanCount;
use rmdp::analysis::{Explanation, RankedAction, Ranking};
use rmdp::formats::rounding;
use rmdp::model::Model;
use rmdp::{Error, Problem, Real};
use serde_json::{Value, json};

use super::inquiry::{Inquiry, bounds};
use crate::cli::Exit;
use crate::cli::args::Advise;
use crate::cli::layout::{interval, line, table};
use crate::cli::terminal::finish;

pub fn run(args: &Advise) -> Result<Exit, Error> {
    let inquiry = Inquiry::open(&args.subject, &args.subject.read()?, Problem::study_within_policy)?;
    let found = finish(inquiry.study.explain())?;
    let ranking = finish(inquiry.study.rank(args.top.get()))?;
    inquiry.report(|| keys(inquiry.model(), &found, &ranking), |out| describe(out, inquiry.model(), &found, &ranking))
}

fn keys(model: &Model, found: &Explanation, ranking: &Ranking) -> Value {
    let more = found.with_more_data.iter().map(|&(factor, value)| json!({"factor": factor, "worst": bounds(value)}));
    let ranked = ranking.actions.iter().map(|it| {
        json!({
            "state": model.state_name(model.state_of(it.choice)),
            "action": model.action_name(it.choice),
            "estimated_gain": Real(it.gain),
            "worst_if_known": bounds(it.guarantee),
            "observations": it.observations,
            "is_played": it.is_played,
        })
    });
    json!({
        "worst": bounds(found.guarantee),
        "nominal": bounds(found.nominal),
        "reasons": found.reasons,
        "with_more_data": more.collect::<Value>(),
        "ranking": ranked.collect::<Value>(),
        "method": ranking.method,
    })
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
