//! What these commands share: getting a study from the arguments, and the start of its report.

use std::io::{self, Write};

use rmdp::analysis::Study;
use rmdp::model::Model;
use rmdp::{Bracket, Error, Input, Problem, Real, Request};
use serde_json::{Value, json};

use crate::cli::args::Subject;
use crate::cli::layout::line;
use crate::cli::terminal::{finish, warn};
use crate::cli::{Exit, print, readable};

pub struct Inquiry<'a> {
    args: &'a Subject,
    problem: Problem,
    pub study: Study,
}

/// [`Problem::study`], or its like.
type Prepare = fn(&Problem, &Request) -> Result<Study, Error>;

impl Subject {
    pub fn read(&self) -> Result<Input, Error> {
        self.input.read(&self.input.files, None)
    }
}

impl Inquiry<'_> {
    pub fn open<'a>(args: &'a Subject, input: &Input, prepare: Prepare) -> Result<Inquiry<'a>, Error> {
        let problem = finish(input.open_for(&args.prop))?;
        let request = Request { epsilon: args.epsilon, relative: args.relative, ..Request::new(&args.prop) };
        let study = prepare(&problem, &request)?;
        warn(&study.warnings);
        Ok(Inquiry { args, problem, study })
    }

    pub fn model(&self) -> &Model {
        self.study.model()
    }

    /// Prints what was asked, and then the result: `keys` with `--json`, and else what `describe` writes.
    pub fn report(
        &self,
        keys: impl FnOnce() -> Value,
        describe: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> Result<Exit, Error> {
        let initial = self.model().state_name(self.study.initial());
        print(|out| {
            if self.args.json {
                let mut all = keys();
                (all["initial"], all["warnings"]) = (initial.into(), self.study.warnings.clone().into());
                if let Some(guarantee) = self.problem.table().and_then(|table| table.guarantee.as_deref()) {
                    all["guarantee"] = guarantee.into();
                }
                return writeln!(out, "{all}");
            }
            readable::model(out, &self.problem)?;
            line(out, "Query", self.args.prop.trim())?;
            line(out, "", &self.study.words)?;
            line(out, "From", &initial)?;
            describe(out)
        })?;
        Ok(Exit::Success)
    }
}

pub fn bounds(bracket: Bracket) -> Value {
    json!([Real(bracket.lower), Real(bracket.upper)])
}
