//! `rmdp simulate`.

use std::io::{self, Write};
use std::path::Path;

use indicatif::HumanCount;
use rmdp::Error;
use rmdp::analysis::{Bar, Simulation};
use rmdp::formats::rounding::nearest;

use crate::cli::Exit;
use crate::cli::args::{Simulate, paths};
use crate::cli::layout::{counted, interval, line, table};
use crate::cli::output::Output;

/// In characters.
const TALLEST_BAR: usize = 40;

pub fn run(args: &Simulate) -> Result<Exit, Error> {
    let (log, input) = (args.log.as_deref(), &args.subject.input);
    let is_piped = log == Some(Path::new("-"));
    if is_piped && args.subject.json {
        return Err(Error::Setting("--log - and --json would both write to standard output".into()));
    }
    if args.agent == Some(rmdp::analysis::PolicyKind::Pinned) && input.with_policy.is_none() {
        return Err(Error::Setting("--agent pinned needs the policy: give it with --with-policy".into()));
    }
    let input = args.subject.read()?;
    let output = log.map(|path| Output::new(Some(path), "the log", paths(&input))).transpose()?;
    let inquiry = args.subject.inquire(&input, |problem, request| problem.simulate(request, args.trial()))?;
    output.map_or(Ok(()), |output| output.write(|out| write!(out, "{}", inquiry.report.found.log())))?;
    if is_piped {
        return Ok(Exit::Success);
    }
    inquiry.print(|out, it| describe(out, &it.found, args.seed))
}

fn describe(out: &mut dyn Write, found: &Simulation, seed: u64) -> io::Result<()> {
    let (policy, environment, average) = (found.policy.name(), found.environment.name(), found.average);
    let walks = counted(average.walks as u64, "walk");
    line(out, "Walks", &format!("{walks} of the {policy} policy in the {environment} environment, with seed {seed}"))?;
    line(out, "", &format!("The mean number of steps is {}. {}", nearest(found.mean_steps, 3), found.ending))?;
    let error = average.standard_error.map(|error| format!(", with a standard error of {}", nearest(error, 2)));
    line(out, "Mean", &format!("{}{}", nearest(average.mean, 4), error.unwrap_or_default()))?;
    if let Some(value) = found.value {
        line(out, "Value", &interval(value))?;
        line(out, "", "This policy's value in this environment is guaranteed to lie in this interval.")?;
    }
    writeln!(out)?;
    let most = found.histogram.iter().map(|bar| bar.walks).max().unwrap_or(1);
    let row = |bar: &Bar| {
        let range = || format!("{} to {}", nearest(bar.from, 12), nearest(bar.to, 12));
        let payoff = if bar.from == bar.to { nearest(bar.from, 7) } else { range() };
        let height = "█".repeat((bar.walks * TALLEST_BAR).div_ceil(most));
        vec![payoff, format!("{height} {}", HumanCount(bar.walks as u64)).trim_start().into()]
    };
    table(out, &["Payoff", "Walks"], || found.histogram.iter().map(row))
}
