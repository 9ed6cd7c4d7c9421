//! From the files on the command line to a model.

use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use indicatif::HumanCount;
use rmdp::formats::{self, Diagnostic, Format, Loaded, Loader, Role, Source, limits};
use rmdp::model::ChoiceId;

use super::args::Input;
use super::terminal::{ProgressLine, warn};
use super::{Exit, Failure, threads};

const WORK_PER_SLICE: usize = 100_000;

/// A model, with its uncertainty, and the texts that it came from.
pub struct Opened {
    pub loaded: Loaded,
    pub sources: Vec<Source>,
    pub given: Vec<(String, String)>,
    pub build_time: Duration,
}

/// Which of the models that the files describe is wanted.
pub struct Instance<'a> {
    pub given: Vec<(String, String)>,
    /// With `--stop-at-target`: the query, or the name or number of a property.
    pub stop_for: Option<&'a str>,
    /// Whether to say, if the model is too large, that stopping at the target could help.
    pub may_stop: bool,
    pub has_second_core: bool,
}

impl Instance<'_> {
    fn whole(input: &Input) -> Result<Instance<'static>, Failure> {
        let given = input.given();
        if let Some((name, text)) = given.iter().find(|(_, text)| formats::is_range(text)) {
            return Err(Failure::new(Exit::BadUsage, format!("only `rmdp solve` takes a range such as {name}={text}")));
        }
        Ok(Instance { given, stop_for: None, may_stop: false, has_second_core: threads::cores() > 1 })
    }
}

/// Reads the files that were named, and those that go with a `.tra` file if none of them was.
pub fn read_all(files: &[PathBuf], properties: Option<&Path>) -> Result<Vec<Source>, Failure> {
    let mut sources = files.iter().map(|path| read(path)).collect::<Result<Vec<_>, _>>()?;
    let roles: Vec<Role> = sources.iter().map(Source::role).collect();
    if roles[0] == Role::Model(Format::Explicit) && roles[1..].iter().all(|&role| role == Role::Properties) {
        for path in companions(&files[0]) {
            sources.push(read(&path)?);
        }
    }
    if let Some(path) = properties {
        sources.push(read(path)?.with_role(Role::Properties));
    }
    Ok(sources)
}

/// Builds the model. The clock runs from `started`.
pub fn open(sources: Vec<Source>, input: &Input, started: Instant) -> Result<Opened, Failure> {
    let opened = open_instance(sources, input, Instance::whole(input)?, read_policy(input)?.as_ref(), started)?;
    warn(opened.loaded.warnings());
    Ok(opened)
}

/// Like [`open`], and leaves the warnings to the caller.
pub fn open_instance(
    sources: Vec<Source>,
    input: &Input,
    instance: Instance,
    policy: Option<&Source>,
    started: Instant,
) -> Result<Opened, Failure> {
    open_with(sources, input, instance, policy, started, |loaded, policy| loaded.with_policy(policy))
}

pub fn read_policy(input: &Input) -> Result<Option<Source>, Failure> {
    input.with_policy.as_deref().map(read).transpose()
}

/// Like [`open`], but the agent keeps all its actions, and those of `--with-policy` come beside the model.
pub fn open_with_pins(
    sources: Vec<Source>,
    input: &Input,
    started: Instant,
) -> Result<(Opened, Vec<ChoiceId>), Failure> {
    let mut pins = Vec::new();
    let policy = read_policy(input)?;
    let opened = open_with(sources, input, Instance::whole(input)?, policy.as_ref(), started, |loaded, policy| {
        pins = loaded.read_policy(policy)?;
        Ok(loaded)
    })?;
    warn(opened.loaded.warnings());
    Ok((opened, pins))
}

fn open_with(
    sources: Vec<Source>,
    input: &Input,
    instance: Instance,
    policy: Option<&Source>,
    started: Instant,
    take_policy: impl FnOnce(Loaded, &str) -> Result<Loaded, Vec<Diagnostic>>,
) -> Result<Opened, Failure> {
    let sources = with_table_options(sources, input);
    let mut loaded = build(&sources, &instance).map_err(|mistakes| Failure::of_diagnostics(&mistakes, &sources))?;
    if let Some(policy) = policy {
        let refused = |mistakes: Vec<_>| Failure::of_diagnostics(&mistakes, std::slice::from_ref(policy));
        loaded = take_policy(loaded, policy.text()).map_err(refused)?;
    }
    if let Some(uncertainty) = &input.uncertainty {
        let refused = |error| Failure::new(Exit::BadInput, format!("--uncertainty cannot be applied: {error}"));
        loaded = loaded.with_written_uncertainty(uncertainty).map_err(refused)?;
    }
    Ok(Opened { loaded, sources, given: instance.given, build_time: started.elapsed() })
}

/// Tells the model how to be read, should it be a table.
pub fn with_table_options(sources: Vec<Source>, input: &Input) -> Vec<Source> {
    let with_options = |source: Source| match source.role() {
        Role::Model(_) => source.with_table_options(input.table.options()),
        _ => source,
    };
    sources.into_iter().map(with_options).collect()
}

fn build(sources: &[Source], instance: &Instance) -> Result<Loaded, Vec<Diagnostic>> {
    let (mut line, mut loader) = (ProgressLine::new(), Loader::new(sources, &instance.given)?);
    if instance.has_second_core {
        loader.use_second_core();
    }
    if let Some(asked) = instance.stop_for {
        let properties = loader.properties();
        let listed = position_among(properties.iter().map(|(name, _)| *name), asked);
        let query = listed.map_or(asked, |position| properties[position].1).to_owned();
        loader.stop_at_target(&query);
    }
    let is_searched = sources.iter().any(|it| matches!(it.role(), Role::Model(Format::Prism | Format::Jani)));
    let with_remedy = |mistake: Diagnostic| {
        let sizes = [limits::STATES, limits::TRANSITIONS, limits::TABLE_BYTES, limits::SETS];
        let is_for_size = sizes.iter().any(|limit| mistake.message.ends_with(&limit.refusal(0..0).message));
        match is_for_size && is_searched && instance.may_stop {
            true => mistake.suggest("with --stop-at-target, nothing after the query's target is built"),
            false => mistake,
        }
    };
    loop {
        let progress =
            loader.advance(WORK_PER_SLICE).map_err(|all| all.into_iter().map(with_remedy).collect::<Vec<_>>())?;
        if progress.is_done {
            return loader.finish();
        }
        line.show(|| {
            let share = progress.share.map(|share| format!(" ({:.0}%)", share * 100.0)).unwrap_or_default();
            let (states, transitions) = (HumanCount(progress.states as u64), HumanCount(progress.transitions as u64));
            format!("building: {states} states, {transitions} transitions{share}")
        });
    }
}

/// The position of the property that has this name, or this number counted from 1.
pub fn position_among<'a>(mut names: impl ExactSizeIterator<Item = Option<&'a str>>, asked: &str) -> Option<usize> {
    let by_number = asked.parse::<usize>().ok().filter(|number| (1..=names.len()).contains(number));
    names.position(|name| name == Some(asked.trim_matches('"'))).or(by_number.map(|number| number - 1))
}

pub fn read(path: &Path) -> Result<Source, Failure> {
    let is_stdin = path == Path::new("-");
    let name = if is_stdin { "<stdin>".into() } else { path.display().to_string() };
    let unreadable = |error: io::Error| Failure::new(Exit::BadInput, format!("cannot read {name}: {error}"));
    let refused = |mistake: Diagnostic| Failure::of_diagnostics(&[mistake], &[Source::new(&name, "")]);
    let (reader, length): (Box<dyn Read>, u64) = if is_stdin {
        (Box::new(io::stdin()), 0)
    } else {
        let file = File::open(path).map_err(unreadable)?;
        let length = file.metadata().map_err(unreadable)?.len();
        (Box::new(file), length)
    };
    let length = usize::try_from(length).unwrap_or(usize::MAX);
    limits::FILE_BYTES.check(length, 0..0).map_err(refused)?;
    // A pipe has no length, so it is cut one byte past the limit, which decoding then refuses.
    let mut bytes = Vec::with_capacity(length);
    reader.take(limits::FILE_BYTES.max as u64 + 1).read_to_end(&mut bytes).map_err(unreadable)?;
    Ok(Source::new(&name, formats::decode(bytes).map_err(refused)?))
}

/// The files that PRISM exports beside `model.tra`: `model.lab`, `model.srew` or `model1.srew`, and so on.
fn companions(transitions: &Path) -> Vec<PathBuf> {
    let beside = |suffix: String| {
        let mut name = transitions.file_stem().unwrap_or_default().to_owned();
        name.push(suffix);
        Some(transitions.with_file_name(name)).filter(|path| path.is_file())
    };
    let named = |stem: &str, extensions: &[&str]| -> Vec<PathBuf> {
        extensions.iter().filter_map(|extension| beside(format!("{stem}.{extension}"))).collect()
    };
    if !transitions.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("tra")) {
        return Vec::new();
    }
    // With a `model1.tra`, the numbered files belong to that model.
    let numbered = (1..).map(|number: u32| number.to_string()).take_while(|number| named(number, &["tra"]).is_empty());
    let rewards = numbered.map(|number| named(&number, &["srew", "trew"])).take_while(|files| !files.is_empty());
    named("", &["lab", "sta", "srew", "trew"]).into_iter().chain(rewards.flatten()).collect()
}
