//! `rmdp solve`.

use std::time::Instant;

use rmdp::formats::{Format, Role, Source};

use super::answer::Answer;
use super::args::Solve;
use super::asked::{Asked, flag, pick, properties};
use super::input::{self, Instance, Opened};
use super::list::{Entry, List};
use super::terminal::warn;
use super::{Exit, Failure, json, output, print, readable, series, threads};

pub fn run(mut args: Solve) -> Result<Exit, Failure> {
    let started = Instant::now();
    let sources = input::read_all(&args.input.files, args.props.as_deref())?;
    if !sources.iter().any(|source| matches!(source.role(), Role::Properties | Role::Model(Format::Jani))) {
        if args.prop.is_none() {
            take_own_question(&sources[0], &mut args)?;
        }
        let missing = "there is nothing to solve: give a query with --prop, or a property file with --props";
        let query = args.prop.as_deref().ok_or_else(|| Failure::new(Exit::BadUsage, missing))?;
        // A slip in the query should not cost the wait for a large model.
        rmdp::formats::check_property(query).map_err(|mistake| Failure::of_diagnostics(&[mistake], &[flag(query)]))?;
    }
    let inputs = args.input.files.iter().chain(&args.props).chain(&args.input.with_policy);
    if output::would_overwrite(args.certificate.as_deref(), inputs) {
        return Err(Failure::new(Exit::BadUsage, "the certificate would overwrite a file that is read"));
    }
    let (args, given) = (&args, args.input.given());
    let policy = input::read_policy(&args.input)?;
    let is_series = given.iter().any(|(_, value)| rmdp::formats::is_range(value));
    if is_series || args.csv || args.stop_at_target && args.prop.is_none() {
        return series::run(&sources, policy.as_ref(), args);
    }
    let stop_for = args.prop.as_deref().filter(|_| args.stop_at_target);
    let instance = Instance { given, stop_for, may_stop: !args.stop_at_target, has_second_core: args.threads() > 1 };
    let opened = input::open_instance(sources, &args.input, instance, policy.as_ref(), started)?;
    warn(opened.loaded.warnings());
    match &args.prop {
        Some(query) => solve_one(&opened, pick(&opened, query)?, args),
        None => solve_all(&opened, args),
    }
}

/// The comments at the top of an example name its query, and perhaps the uncertainty that goes with it.
fn take_own_question(model: &Source, args: &mut Solve) -> Result<(), Failure> {
    let lines = model.text().trim_start_matches('\u{feff}').lines();
    let comments = lines.map_while(|line| line.strip_prefix('#').or(line.strip_prefix("//")));
    let field = |key: &str| comments.clone().find_map(|comment| Some(comment.trim().strip_prefix(key)?.trim()));
    args.prop = field("query:").map(String::from);
    if let Some(around) = field("uncertainty:").filter(|_| args.prop.is_some() && args.input.uncertainty.is_none()) {
        let refused =
            |error| Failure::new(Exit::BadInput, format!("the uncertainty at the top of {}: {error}", model.name()));
        args.input.uncertainty = Some(around.parse().map_err(refused)?);
        warn(&[format!("The model's own query is solved, with --uncertainty {around}.")]);
    }
    Ok(())
}

fn solve_one(opened: &Opened, asked: Asked, args: &Solve) -> Result<Exit, Failure> {
    let posed = asked.pose(opened)?;
    let warned = opened.loaded.warnings().len() + posed.warnings().len();
    warn(posed.warnings());
    let answer = Answer::to(posed, opened, args)?;
    warn(&answer.warnings[warned..]);
    print(|out| match args.json {
        true => json::one(out, opened, &answer, args),
        false => readable::model(out, opened).and_then(|()| readable::answer(out, opened, asked, &answer, args)),
    })?;
    Ok(answer.exit())
}

fn solve_all(opened: &Opened, args: &Solve) -> Result<Exit, Failure> {
    let all: Vec<Asked> = properties(opened).collect();
    if all.is_empty() {
        return Err(series::no_properties(&opened.sources));
    }
    let mut list = List::new(args, Vec::new(), opened.loaded.warnings());
    if list.begin()? && (args.json || print(|out| readable::model(out, opened))?) {
        threads::in_order(&all, args.threads(), |&asked| Entry::solve(opened, asked, &[], args), |it| list.add(it))?;
    }
    list.end()
}
