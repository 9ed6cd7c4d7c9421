//! The command line: arguments in, an answer out.

mod args;
mod check;
mod convert;
mod interrupt;
mod layout;
mod list;
mod mark;
mod memory;
mod output;
mod readable;
mod solve;
mod study;
mod terminal;
mod threads;

use std::io::{self, Write};
use std::process::ExitCode;

use args::{Cli, Command};
use clap::Parser;
pub use memory::ExplainingAllocator;
use rmdp::{Answer, Error, Status};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Exit {
    Success = 0,
    BadInput = 1,
    BadUsage = 2,
    StoppedShort = 3,
}

impl Exit {
    fn of(answer: &Answer) -> Exit {
        if answer.status == Status::Converged { Exit::Success } else { Exit::StoppedShort }
    }
}

/// Prints why a command gives no result.
fn explain(error: &Error) -> Exit {
    // With no standard error there is nobody to tell.
    let _ = io::stderr().write_all(terminal::report(error).as_bytes());
    if matches!(error, Error::Setting(_)) { Exit::BadUsage } else { Exit::BadInput }
}

pub fn run() -> ExitCode {
    let result = match Cli::parse().command {
        Command::Solve(args) => solve::run(&args),
        Command::Check(args) => check::run(&args),
        Command::Convert(args) => convert::run(&args),
        Command::Compare(args) => study::compare::run(&args),
        Command::Simulate(args) => study::simulate::run(&args),
        Command::Advise(args) => study::advise::run(&args),
        Command::Mark(args) => mark::run(&args),
    };
    ExitCode::from(result.unwrap_or_else(|error| explain(&error)) as u8)
}

/// Writes to standard output, and returns whether anybody still reads it. A reader that has gone, like `head`,
/// is no failure.
fn print(write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<bool, Error> {
    let mut out = io::BufWriter::new(io::stdout().lock());
    match write(&mut out).and_then(|()| out.flush()) {
        Ok(()) => Ok(true),
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(false),
        Err(error) => Err(Error::File(format!("cannot write the output: {error}"))),
    }
}
