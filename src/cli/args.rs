//! The commands and their flags.

use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::time::Duration;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Args, Parser, Subcommand};
use rmdp::analysis::{Environment, PolicyKind, Trial};
use rmdp::formats::{Column, Confidence, Role, Sets, Support, TableOptions, Tool};
use rmdp::{Algorithm, Error, Format, Input, Request, Source};

const EXIT_STATUS: &str = "Exit status: 0 converged, 1 bad input, 2 bad usage, 3 stopped short of the precision.";
const TABLES: &str = "Tables";
const POLICIES: &[PolicyKind] =
    &[PolicyKind::Robust, PolicyKind::Nominal, PolicyKind::Optimistic, PolicyKind::Pinned, PolicyKind::Random];
const ENVIRONMENTS: &[Environment] = &[Environment::Worst, Environment::Nominal, Environment::Best];

/// Solves robust Markov decision processes, with true lower and upper bounds.
#[derive(Parser)]
#[command(name = "rmdp", version, after_help = EXIT_STATUS)]
pub struct Cli {
    #[command(subcommand)]
    pub command: Command,
}

#[derive(Subcommand)]
pub enum Command {
    /// Bound the value of a query on a model
    #[command(after_help = EXIT_STATUS)]
    Solve(Solve),
    /// Verify a certificate in exact arithmetic, and print the bounds that it proves
    Check(Check),
    /// Write a model as .rmdp, JSON, DRN, UMB or a CSV table
    #[command(override_usage = "rmdp convert [OPTIONS] <MODEL>... [OUTPUT]")]
    Convert(Convert),
    /// Put the nominal policy beside the robust one, in the worst, the nominal and the best environment
    Compare(Subject),
    /// Let a policy walk against an environment, and sum up the walks or write them as a log
    Simulate(Simulate),
    /// Explain what the uncertainty costs, and estimate where more data would help
    Advise(Advise),
    /// Mark students' hand-ins to a lesson or sheet
    #[command(after_help = "Exit status: 0 all marked, 1 bad sheet, 2 bad usage, 3 some hand-ins were not marked.")]
    Mark(Mark),
}

/// What a command needs to get a model.
#[derive(Args)]
pub struct Files {
    /// The model (.rmdp, .json, .csv, .prism, .jani, .drn, .umb or .tra; - for standard input) and the files that go with it
    #[arg(required = true, value_name = "MODEL")]
    pub files: Vec<PathBuf>,

    /// Values for constants, such as K=2,p=0.5; solve also takes ranges, such as N=2:2:10
    #[arg(long = "const", value_name = "NAME=VALUE,...", value_parser = constants)]
    pub constants: Vec<Constants>,

    /// Put a set around every exact distribution: l1, l2, l3, ..., linf, relative, contamination, kl or chi2, or two at once, as in l1:0.3,linf:0.1, or one budget for the actions of each state: s-l1, s-l2, s-kl or s-chi2; solve also takes a range, such as l1:0:0.05:0.5
    #[arg(long, value_name = "KIND:RADIUS")]
    pub uncertainty: Option<String>,

    /// Bind the agent to a policy: a CSV file with the columns state and action, as --policy-out writes it, or the output of --policy --json
    #[arg(long, value_name = "FILE")]
    pub with_policy: Option<PathBuf>,

    #[command(flatten)]
    pub table: Table,
}

impl Files {
    /// Reads these `files`, which are those of the model unless the command names its output among them.
    pub fn read(&self, files: &[PathBuf], properties: Option<&Path>) -> Result<Input, Error> {
        let mut input = Input::read_in_pieces(files)?;
        input.files.extend(properties.map(Source::read).transpose()?.map(|file| file.with_role(Role::Properties)));
        Ok(Input {
            constants: self.constants.iter().flat_map(|constants| constants.0.clone()).collect(),
            uncertainty: self.uncertainty.clone(),
            policy: self.with_policy.as_ref().map(Source::read).transpose()?,
            table: self.table.options(),
            use_second_core: super::threads::cores() > 1,
            ..input
        })
    }
}

/// The files that an input was read from.
pub fn paths(input: &Input) -> impl Iterator<Item = &Path> {
    input.files.iter().chain(&input.policy).map(|file| Path::new(file.name()))
}

/// How to read a CSV table.
#[derive(Args)]
pub struct Table {
    /// The headings of a table's columns, such as action=replace,next=s2; reward= leaves that column out
    #[arg(long, value_name = "COLUMN=HEADING,...", value_delimiter = ',', value_parser = column, help_heading = TABLES)]
    columns: Vec<(Column, String)>,

    /// The sheet of a workbook that holds the model; default: the only one that does
    #[arg(long, value_name = "NAME", help_heading = TABLES)]
    sheet: Option<String>,

    /// The initial state, or a distribution such as 'a 0.7, b 0.3'; default: the model's own, or a table's first row
    #[arg(long, value_name = "STATE", allow_hyphen_values = true)]
    initial: Option<String>,

    /// The probability that the sets made from observations all hold the true distributions; default: 0.95
    #[arg(long, value_name = "PROBABILITY", help_heading = TABLES)]
    confidence: Option<Confidence>,

    /// The sets that observations become; default: interval
    #[arg(long, value_name = "KIND", value_parser = sets(), help_heading = TABLES)]
    sets: Option<Sets>,

    /// Whether an observed action leads only to the successors that have a row, to any state, or also to an unseen one that is the worst; with any, an l1 or contamination --uncertainty reaches all states of any model; default: listed
    #[arg(long, value_name = "SUCCESSORS", value_parser = support(), help_heading = TABLES)]
    support: Option<Support>,
}

impl Table {
    pub fn options(&self) -> TableOptions {
        let mut options = TableOptions::default();
        (options.columns, options.initial) = (self.columns.clone(), self.initial.clone());
        options.sheet.clone_from(&self.sheet);
        (options.confidence, options.sets, options.support) = (self.confidence, self.sets, self.support);
        options
    }
}

#[derive(Args)]
pub struct Solve {
    #[command(flatten)]
    pub input: Files,

    /// The query, such as 'Pmaxmin=? [F "goal"]', or the name or number of a property in the property file; may be repeated
    #[arg(long, value_name = "QUERY")]
    pub prop: Vec<String>,

    /// A PRISM property file; without --prop, all its properties are solved
    #[arg(long, value_name = "FILE")]
    pub props: Option<PathBuf>,

    /// The largest gap allowed between the bounds; default: 1e-6
    #[arg(long, value_parser = epsilon, allow_hyphen_values = true)]
    epsilon: Option<f64>,

    /// Measure the gap as a share of the value
    #[arg(long)]
    pub relative: bool,

    /// How to solve; best-effort gives an estimate with no guarantee; default: auto
    #[arg(long, value_name = "NAME", value_parser = one_of(&Algorithm::ALL, Algorithm::name))]
    algorithm: Option<Algorithm>,

    /// Stop after this many sweeps; the bounds are still true
    #[arg(long, value_name = "SWEEPS")]
    pub max_iterations: Option<u64>,

    /// Stop when building a model or solving a property has taken this long; the bounds are still true
    #[arg(long, value_name = "SECONDS", value_parser = seconds, allow_hyphen_values = true)]
    time_limit: Option<Duration>,

    /// Require the precision of every state, and print their bounds
    #[arg(long)]
    pub all_states: bool,

    /// Require the precision of every state, and print both players' policies
    #[arg(long)]
    pub policy: bool,

    /// Require the precision of every state, and write the agent's policy as a CSV table, for --with-policy
    #[arg(long, value_name = "FILE")]
    pub policy_out: Option<PathBuf>,

    /// Require the precision of every state, and print what each action is worth if optimal play follows
    #[arg(long)]
    pub q_values: bool,

    /// Also give the value as a fraction
    #[arg(long)]
    pub exact: bool,

    /// Write a proof of the bounds, or with --exact of the value, for `rmdp check`
    #[arg(long, value_name = "FILE", requires = "prop")]
    pub certificate: Option<PathBuf>,

    /// Build no successors of the states that decide the query, in a PRISM or JANI model
    #[arg(long, conflicts_with_all = ["certificate", "with_policy"])]
    pub stop_at_target: bool,

    /// How many cores to use, for building and for several properties or constants; default: all
    #[arg(long, value_name = "COUNT")]
    pub threads: Option<NonZeroUsize>,

    /// Print one JSON object
    #[arg(long)]
    pub json: bool,

    /// Print a CSV table with a row for each property and each value of the constants
    #[arg(long, conflicts_with_all = ["json", "all_states", "policy", "q_values"])]
    pub csv: bool,
}

#[derive(Args)]
pub struct Check {
    #[command(flatten)]
    pub input: Files,

    /// The query, or the name or number of a property in the property file
    #[arg(long, value_name = "QUERY")]
    pub prop: String,

    /// A PRISM property file
    #[arg(long, value_name = "FILE")]
    pub props: Option<PathBuf>,

    /// The certificate, as `rmdp solve --certificate` writes it
    #[arg(long, value_name = "FILE")]
    pub certificate: PathBuf,

    /// Print one JSON object
    #[arg(long)]
    pub json: bool,
}

#[derive(Args)]
pub struct Mark {
    /// The lesson or sheet that was handed out (.md)
    pub sheet: PathBuf,

    /// Hand-ins: files, folders or zips of them, or texts with their links (- for standard input)
    #[arg(required = true, value_name = "HAND-IN")]
    pub hand_ins: Vec<PathBuf>,

    /// Print the table as CSV
    #[arg(long, conflicts_with = "json")]
    pub csv: bool,

    /// Print the table as JSON, with every answer and the solver's reason
    #[arg(long)]
    pub json: bool,
}

#[derive(Args)]
pub struct Convert {
    #[command(flatten)]
    pub input: Files,

    /// The file to write, if it is not named last; default: standard output
    #[arg(short, long, value_name = "FILE")]
    pub output: Option<PathBuf>,

    /// The format to write; default: what the extension of the output tells
    #[arg(long, value_name = "FORMAT", value_parser = format())]
    pub to: Option<Format>,

    /// The program that a UMB file is for; default: both, or Storm if PRISM cannot hold the model
    #[arg(long = "for", value_name = "TOOL", value_parser = tool(), ignore_case = true)]
    pub tool: Option<Tool>,
}

/// What the commands that look into a policy are about.
#[derive(Args)]
pub struct Subject {
    #[command(flatten)]
    pub input: Files,

    /// The query, such as 'Pmaxmin=? [F "goal"]'
    #[arg(long, value_name = "QUERY")]
    pub prop: String,

    /// The largest gap allowed between the bounds of each value
    #[arg(long, default_value = "1e-6", value_parser = epsilon, allow_hyphen_values = true)]
    pub epsilon: f64,

    /// Measure the gap as a share of the value
    #[arg(long)]
    pub relative: bool,

    /// Print one JSON object
    #[arg(long)]
    pub json: bool,
}

#[derive(Args)]
pub struct Simulate {
    #[command(flatten)]
    pub subject: Subject,

    /// The policy that walks; default: that of --with-policy, or else the one that is optimal for the query
    #[arg(long, value_name = "POLICY", value_parser = one_of(POLICIES, PolicyKind::name))]
    pub agent: Option<PolicyKind>,

    /// Who picks the distributions; default: the query's environment, or for the random policy the nominal one
    #[arg(long, value_name = "KIND", value_parser = one_of(ENVIRONMENTS, Environment::name))]
    environment: Option<Environment>,

    /// How many walks
    #[arg(long, value_name = "COUNT", default_value_t = Trial::default().walks)]
    walks: usize,

    /// The same seed gives the same walks
    #[arg(long, value_name = "NUMBER", default_value_t = Trial::default().seed)]
    pub seed: u64,

    /// Cut each walk off after this many steps; default: 10,000, or where a discount has shrunk to a millionth
    #[arg(long, value_name = "STEPS")]
    max_steps: Option<u64>,

    /// Write the walks as a CSV table with a row per step; - for standard output, in place of the summary
    #[arg(long, value_name = "FILE")]
    pub log: Option<PathBuf>,
}

impl Simulate {
    pub fn trial(&self) -> Trial {
        let mut trial = Trial::default();
        (trial.policy, trial.environment) = (self.agent, self.environment);
        (trial.walks, trial.seed, trial.max_steps) = (self.walks, self.seed, self.max_steps);
        trial
    }
}

#[derive(Args)]
pub struct Advise {
    #[command(flatten)]
    pub subject: Subject,

    /// How many actions to list; each takes a solve or two
    #[arg(long, value_name = "COUNT", default_value = "8")]
    pub top: NonZeroUsize,
}

impl Solve {
    pub fn threads(&self) -> usize {
        self.threads.map_or_else(super::threads::cores, NonZeroUsize::get)
    }

    /// What the flags leave open is taken from `usual`.
    pub fn request(&self, usual: Request) -> Request {
        Request {
            epsilon: self.epsilon.unwrap_or(usual.epsilon),
            relative: self.relative,
            algorithm: self.algorithm.unwrap_or(usual.algorithm),
            max_iterations: self.max_iterations,
            time_limit: self.time_limit,
            stop_at_target: self.stop_at_target,
            all_states: self.all_states,
            policy: self.policy || self.policy_out.is_some(),
            environment: self.policy,
            q_values: self.q_values,
            exact: self.exact,
            certificate: self.certificate.is_some(),
            ..usual
        }
    }
}

#[derive(Clone)]
pub struct Constants(pub Vec<(String, String)>);

fn constants(text: &str) -> Result<Constants, String> {
    let mut pairs: Vec<(String, String)> = Vec::new();
    for part in text.split(',').map(str::trim).filter(|part| !part.is_empty()) {
        match (part.split_once('='), pairs.last()) {
            (Some((name, value)), _) => pairs.push((name.trim().into(), value.trim().into())),
            (None, Some((name, whole))) if part.starts_with(|c: char| c.is_ascii_digit()) => {
                return Err(format!("`{whole},{part}` has a decimal comma: write {name}={whole}.{part}"));
            }
            (None, _) => return Err(format!("`{part}` has no value: write NAME=VALUE")),
        }
    }
    Ok(Constants(pairs))
}

fn epsilon(text: &str) -> Result<f64, String> {
    match text.replace('−', "-").parse::<f64>() {
        Ok(epsilon) if epsilon > 0.0 && epsilon.is_finite() => Ok(epsilon),
        Err(_) if text.contains(',') => Err(format!("this has a decimal comma: write {}", text.replace(',', "."))),
        _ => Err("the precision must be a positive number, such as 1e-6".into()),
    }
}

fn seconds(text: &str) -> Result<Duration, String> {
    match text.parse::<f64>() {
        Ok(seconds) if seconds >= 0.0 => Ok(Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX)),
        _ => Err("the time limit is a number of seconds, such as 60 or 0.5".into()),
    }
}

fn format() -> impl TypedValueParser<Value = Format> {
    PossibleValuesParser::new(["rmdp", "json", "drn", "umb", "csv"]).map(|name| match name.as_str() {
        "rmdp" => Format::Rmdp,
        "json" => Format::Json,
        "csv" => Format::Csv,
        "umb" => Format::Umb,
        _ => Format::Drn,
    })
}

fn tool() -> impl TypedValueParser<Value = Tool> {
    PossibleValuesParser::new(["storm", "prism"])
        .map(|name| if name.eq_ignore_ascii_case("storm") { Tool::Storm } else { Tool::Prism })
}

fn column(text: &str) -> Result<(Column, String), String> {
    let (column, heading) = text.split_once('=').ok_or("write COLUMN=HEADING, such as next=s2")?;
    Ok((column.parse()?, heading.trim().into()))
}

fn sets() -> impl TypedValueParser<Value = Sets> {
    PossibleValuesParser::new(["interval", "l1", "point"]).map(|name| match name.as_str() {
        "interval" => Sets::Interval,
        "l1" => Sets::L1,
        _ => Sets::Point,
    })
}

fn support() -> impl TypedValueParser<Value = Support> {
    PossibleValuesParser::new(["listed", "any", "unseen"]).map(|name| match &*name {
        "any" => Support::Any,
        "unseen" => Support::Unseen,
        _ => Support::Listed,
    })
}

fn one_of<T: Copy + Send + Sync>(all: &'static [T], name: fn(T) -> &'static str) -> impl TypedValueParser<Value = T> {
    PossibleValuesParser::new(all.iter().copied().map(name))
        .map(move |given| all.iter().copied().find(|&it| name(it) == given).unwrap_or(all[0]))
}
