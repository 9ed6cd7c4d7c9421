//! `rmdp solve`.

use std::io::Write;
use std::time::Instant;

use rmdp::formats::Role;
use rmdp::{Answer, Batch, Case, Error, Format, Input, Problem, Request, Series, proof};

use super::args::{Solve, paths};
use super::list::{Entry, List};
use super::output::Output;
use super::terminal::{finish, warn};
use super::{Exit, interrupt, print, readable, threads};

pub fn run(args: &Solve) -> Result<Exit, Error> {
    let started = Instant::now();
    let mut input = args.input.read(&args.input.files, args.props.as_deref())?;
    let read_seconds = started.elapsed().as_secs_f64();
    let (request, queries) = request(&mut input, args)?;
    let files = Files::new(&input, args)?;
    interrupt::listen();
    // Several models at once use the cores better than two threads for each.
    let has_ranges = input.constants.iter().any(|(_, value)| rmdp::formats::is_range(value));
    input.use_second_core =
        args.threads() > if has_ranges || args.stop_at_target && queries.len() != 1 { 3 } else { 1 };
    let series = input.series(&queries, &request)?;
    let is_alone = matches!(&series.batches[..], [batch] if batch.cases.len() == 1);
    if !is_alone && (args.certificate.is_some() || args.policy_out.is_some()) {
        let cause = "a certificate or a policy's file is for one query on one model, and not for several or a range";
        return Err(Error::Setting(cause.into()));
    }
    let at_once = if let [batch] = &series.batches[..] { batch.cases.len() } else { series.batches.len() };
    let threads_each = args.threads() / at_once.max(1);
    let solve = |case: &Case, opened: &Result<Problem, Error>| {
        let mut answer = finish(case.solve(opened).with_threads(threads_each))?;
        answer.seconds.build += read_seconds;
        files.write(&mut answer)?;
        answer.moves.take_if(|_| !args.policy);
        Ok(answer)
    };
    if series.is_list || args.csv {
        return solve_all(&series, &request, args, solve);
    }
    let (batch, case) = (&series.batches[0], &series.batches[0].cases[0]);
    let opened = finish(batch.open());
    let told = opened.as_ref().map(Problem::warnings).unwrap_or_default();
    warn(&told);
    let answer = solve(case, &opened)?;
    warn(&answer.warnings.iter().filter(|warning| !told.contains(warning)).cloned().collect::<Vec<_>>());
    print(|out| {
        if args.json {
            return serde_json::to_writer(&mut *out, &answer).map_err(Into::into).and_then(|()| writeln!(out));
        }
        opened.iter().try_for_each(|problem| readable::model(out, problem))?;
        readable::answer(out, &answer, &request, args)
    })?;
    Ok(Exit::of(&answer))
}

/// With no query and no listed property, an example's opening comments tell what to ask.
fn request(input: &mut Input, args: &Solve) -> Result<(Request, Vec<String>), Error> {
    let lists_properties = |role| matches!(role, Role::Properties | Role::Model(Format::Jani));
    if !args.prop.is_empty() || input.files.iter().any(|file| lists_properties(file.role())) {
        return Ok((args.request(Request::new("")), args.prop.clone()));
    }
    let missing = "there is nothing to solve: give a query with --prop, or a property file with --props";
    let own = input.adopt_example()?.ok_or_else(|| Error::Setting(missing.into()))?;
    if let (Some(around), None) = (&input.uncertainty, &args.input.uncertainty) {
        warn(&[format!("The model's own query is solved, with --uncertainty {around}.")]);
    }
    Ok((args.request(own.clone()), vec![own.query]))
}

fn solve_all(
    series: &Series,
    request: &Request,
    args: &Solve,
    solve: impl Fn(&Case, &Result<Problem, Error>) -> Result<Answer, Error> + Sync,
) -> Result<Exit, Error> {
    let entry = |case: &Case, opened: &Result<Problem, Error>| {
        Entry::new(case, opened.as_ref().ok(), solve(case, opened), request, args)
    };
    let mut list = List::new(args, series.ranged.clone());
    if let [batch] = &series.batches[..] {
        let opened = finish(batch.open());
        let is_wanted = batch.cases.iter().any(|case| case.refusal.is_none());
        let is_plain = series.ranged.is_empty() && !args.csv && !args.stop_at_target;
        if let Some(error) =
            opened.as_ref().err().filter(|it| is_plain && is_wanted && !matches!(it, Error::Stopped(_)))
        {
            return Err(error.clone());
        }
        if list.begin(opened.as_ref().ok().filter(|_| is_plain))? {
            threads::in_order(&batch.cases, args.threads(), |case| entry(case, &opened), |entry| list.add(entry))?;
        }
    } else if list.begin(None)? {
        let solve_batch = |batch: &Batch| {
            let opened = finish(batch.open());
            let begun = batch.cases.iter().enumerate().take_while(|(position, _)| threads::may_begin(*position));
            begun.map(|(_, case)| entry(case, &opened)).collect()
        };
        let add = |entries: Vec<Entry>| entries.into_iter().try_fold(true, |_, entry| list.add(entry));
        threads::in_order(&series.batches, args.threads(), solve_batch, add)?;
    }
    list.end(series.batches.iter().map(|batch| batch.cases.len()).sum())
}

/// The files that are asked for.
struct Files {
    certificate: Option<Output>,
    policy: Option<Output>,
}

impl Files {
    /// A path that cannot be written should not cost the wait for an answer.
    fn new(input: &Input, args: &Solve) -> Result<Files, Error> {
        let (certificate, policy) = (args.certificate.as_deref(), args.policy_out.as_deref());
        Ok(Files {
            certificate: certificate.map(|it| Output::new(Some(it), "the certificate", paths(input))).transpose()?,
            policy: policy
                .map(|it| Output::new(Some(it), "the policy", paths(input).chain(certificate)))
                .transpose()?,
        })
    }

    fn write(&self, answer: &mut Answer) -> Result<(), Error> {
        let certificate = answer.certificate.take().map(|it| proof::text_of(&it)).transpose()?;
        let policy = self.policy.as_ref().and(answer.policy.as_ref()).map(ToString::to_string);
        for (output, text, noun) in [(&self.certificate, certificate, "certificate"), (&self.policy, policy, "policy")]
        {
            match (output, text) {
                (Some(output), Some(text)) => output.write(|out: &mut dyn Write| out.write_all(text.as_bytes()))?,
                (Some(_), None) if answer.reason.is_none() => {
                    return Err(Error::Refused(format!("this property has no {noun} to write")));
                }
                (Some(_), None) => answer.warnings.push(format!("No {noun} was written.")),
                (None, _) => {}
            }
        }
        Ok(())
    }
}
