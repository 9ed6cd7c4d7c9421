//! The results of several properties, or of several values of constants. One that is refused does not stop the others.

use std::collections::HashSet;
use std::io::{self, Write};

use rmdp::formats::NameCell;
use rmdp::{Answer, Case, Error, Problem, Request};

use super::args::Solve;
use super::terminal::{report, warn};
use super::{Exit, explain, interrupt, layout, print, readable};

/// One result, ready to be printed, so that its model and its solver can be freed.
pub struct Entry {
    /// As JSON, a line of CSV, or for people; empty if it is a row.
    text: Vec<u8>,
    row: Vec<String>,
    warnings: Vec<String>,
    outcome: Result<Exit, Error>,
}

/// How results are laid out.
#[derive(PartialEq)]
enum Layout {
    Json,
    Csv,
    Table,
    Blocks,
}

impl Layout {
    fn of(args: &Solve, has_ranges: bool) -> Layout {
        match args {
            Solve { json: true, .. } => Layout::Json,
            Solve { csv: true, .. } => Layout::Csv,
            Solve { all_states: false, policy: false, q_values: false, .. } if has_ranges => Layout::Table,
            _ => Layout::Blocks,
        }
    }
}

impl Entry {
    pub fn new(
        case: &Case,
        problem: Option<&Problem>,
        outcome: Result<Answer, Error>,
        request: &Request,
        args: &Solve,
    ) -> Entry {
        let (mut text, mut row) = (Vec::new(), Vec::new());
        let values = case.instance.iter().map(|(_, value)| value.clone());
        let written = match Layout::of(args, !case.instance.is_empty()) {
            Layout::Json => serde_json::to_writer(&mut text, &case.entry(&outcome)).map_err(Into::into),
            Layout::Csv => writeln!(text, "{}", values.chain(csv_cells(case, &outcome)).collect::<Vec<_>>().join(",")),
            Layout::Table => {
                row.extend(values.chain(table_cells(case, &outcome)));
                Ok(())
            }
            Layout::Blocks => heading(&mut text, case, problem, args).and_then(|()| match &outcome {
                Ok(answer) => readable::answer(&mut text, answer, request, args),
                Err(error) => readable::refusal(&mut text, case, &error.cause()),
            }),
        };
        written.expect("memory takes any text");
        let warnings = outcome.as_ref().map(|answer| answer.warnings.clone()).unwrap_or_default();
        Entry { text, row, warnings, outcome: outcome.map(|answer| Exit::of(&answer)) }
    }
}

fn heading(out: &mut dyn Write, case: &Case, problem: Option<&Problem>, args: &Solve) -> io::Result<()> {
    writeln!(out)?;
    let values: Vec<String> = case.instance.iter().map(|(name, value)| format!("{name}={value}")).collect();
    if !values.is_empty() {
        layout::line(out, "With", &values.join(", "))?;
    }
    problem.filter(|_| !values.is_empty() || args.stop_at_target).map_or(Ok(()), |it| readable::model(out, it))
}

fn title(case: &Case) -> String {
    case.name().map_or_else(|| case.query().split_whitespace().collect::<Vec<_>>().join(" "), String::from)
}

const TABLE_HEADINGS: [&str; 4] = ["Property", "States", "Value", "Status"];

fn table_cells(case: &Case, outcome: &Result<Answer, Error>) -> [String; 4] {
    match outcome {
        Ok(answer) => {
            let shown = || layout::value((!answer.is_truth).then(|| answer.bounds()), answer.holds);
            [
                title(case),
                answer.states.to_string(),
                answer.exact.clone().unwrap_or_else(shown),
                answer.status.name().into(),
            ]
        }
        Err(error) => [title(case), String::new(), String::new(), format!("refused: {}", error.cause())],
    }
}

const CSV_HEADINGS: [&str; 8] = ["property", "states", "lower", "upper", "exact", "holds", "status", "reason"];

fn csv_cells(case: &Case, outcome: &Result<Answer, Error>) -> [String; 8] {
    let (cell, none) = (|text: &str| NameCell(text).to_string(), String::new);
    let answer = match outcome {
        Ok(answer) => answer,
        Err(error) => {
            return [
                cell(&title(case)),
                none(),
                none(),
                none(),
                none(),
                none(),
                "refused".into(),
                cell(&error.cause()),
            ];
        }
    };
    let bound = |bound: f64| if answer.has_bounds { format!("{:?}", bound + 0.0) } else { none() };
    let [exact, reason] = [&answer.exact, &answer.reason].map(|text| cell(text.as_deref().unwrap_or_default()));
    let (states, holds) = (answer.states.to_string(), answer.holds.map_or_else(none, |holds| holds.to_string()));
    [
        cell(&title(case)),
        states,
        bound(answer.lower),
        bound(answer.upper),
        exact,
        holds,
        answer.status.name().into(),
        reason,
    ]
}

/// Prints entries as they come, but for a table, whose columns need them all.
pub struct List {
    layout: Layout,
    /// What has a range.
    names: Vec<String>,
    rows: Vec<Vec<String>>,
    exits: Vec<Exit>,
    /// The warnings and the errors that standard error has had.
    told: HashSet<String>,
}

impl List {
    pub fn new(args: &Solve, names: Vec<String>) -> List {
        let layout = Layout::of(args, !names.is_empty());
        List { layout, names, rows: Vec::new(), exits: Vec::new(), told: HashSet::new() }
    }

    /// Returns whether anybody reads the output. `shared` is the model of all entries, if they have one.
    pub fn begin(&self, shared: Option<&Problem>) -> Result<bool, Error> {
        print(|out| match self.layout {
            Layout::Json => write!(out, "{{\"properties\":["),
            Layout::Csv => writeln!(out, "{}", self.headings(&CSV_HEADINGS).join(",")),
            _ => shared.map_or(Ok(()), |problem| readable::model(out, problem)),
        })
    }

    /// Returns whether anybody still reads the output.
    pub fn add(&mut self, Entry { text, row, mut warnings, outcome }: Entry) -> Result<bool, Error> {
        warnings.retain(|warning| self.told.insert(warning.clone()));
        warn(&warnings);
        outcome.as_ref().err().filter(|error| self.told.insert(report(error))).map(explain);
        let comma = if self.layout == Layout::Json && !self.exits.is_empty() { "," } else { "" };
        self.exits.push(outcome.unwrap_or(Exit::BadInput));
        self.rows.extend((self.layout == Layout::Table).then_some(row));
        print(|out| write!(out, "{comma}").and_then(|()| out.write_all(&text)))
    }

    /// `count` entries were planned.
    pub fn end(mut self, count: usize) -> Result<Exit, Error> {
        print(|out| match self.layout {
            Layout::Json => writeln!(out, "]}}"),
            Layout::Table => layout::table(out, &self.headings(&TABLE_HEADINGS), || self.rows.iter().cloned()),
            _ => Ok(()),
        })?;
        if interrupt::has_come() && self.exits.len() < count {
            warn(&[format!("The work was interrupted after {} of {count} results.", self.exits.len())]);
            self.exits.push(Exit::StoppedShort);
        }
        let worst = [Exit::BadInput, Exit::StoppedShort].into_iter().find(|exit| self.exits.contains(exit));
        Ok(worst.unwrap_or(Exit::Success))
    }

    fn headings<'a>(&'a self, own: &[&'a str]) -> Vec<&'a str> {
        self.names.iter().map(String::as_str).chain(own.iter().copied()).collect()
    }
}
