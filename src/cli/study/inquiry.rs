//! What these commands share: getting a report from the arguments, and its start.

use std::io::{self, Write};

use rmdp::{Error, Input, Job, Problem, Report, Request};

use crate::cli::args::Subject;
use crate::cli::layout::line;
use crate::cli::terminal::{finish, warn};
use crate::cli::{Exit, print, readable};

pub struct Inquiry<'a, T> {
    args: &'a Subject,
    problem: Problem,
    pub report: Report<T>,
}

impl Subject {
    pub fn read(&self) -> Result<Input, Error> {
        self.input.read(&self.input.files, None)
    }

    /// `ask` is [`Problem::compare`], or its like.
    pub fn inquire<T>(
        &self,
        input: &Input,
        ask: impl FnOnce(&Problem, Request) -> Job<Report<T>>,
    ) -> Result<Inquiry<'_, T>, Error> {
        let problem = finish(input.open_for(&self.prop))?;
        let request = Request { epsilon: self.epsilon, relative: self.relative, ..Request::new(&self.prop) };
        let report = finish(ask(&problem, request))?;
        warn(&report.study.warnings);
        Ok(Inquiry { args: self, problem, report })
    }
}

impl<T> Inquiry<'_, T> {
    /// Prints the report as JSON, or else what was asked and then what `describe` writes.
    pub fn print(&self, describe: impl FnOnce(&mut dyn Write, &Report<T>) -> io::Result<()>) -> Result<Exit, Error> {
        print(|out| {
            if self.args.json {
                return writeln!(out, "{}", serde_json::json!(self.report));
            }
            readable::model(out, &self.problem)?;
            line(out, "Query", self.args.prop.trim())?;
            line(out, "", &self.report.study.words)?;
            line(out, "From", &self.report.initial())?;
            describe(out, &self.report)
        })?;
        Ok(Exit::Success)
    }
}
