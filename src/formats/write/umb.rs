//! Writing UMB: a tar archive, compressed with gzip, that is the same for the same model.

use std::io::{self, Read};

use flate2::Compression;
use flate2::write::GzEncoder;
use serde_json::{Value, json};

use super::intervals::Intervals;
use super::umb_rewards::{Place, Placement, is_chain};
use super::{Tool, WriteError, check_initial_label, reward_names};
use crate::expression::Number;
use crate::formats::umb::{OWN_COPY, STATE_NAMES};
use crate::model::{ChoiceId, Model, StateNames, Valuations, Variable};
use crate::sorting::CompactSort;
use crate::text::Names;
use crate::uncertainty::Literal;

/// The higher levels take several times as long, and gain little on these arrays.
const COMPRESSION: Compression = Compression::new(2);

struct Writer<'a> {
    model: &'a Model,
    intervals: Intervals,
    placement: Placement<'a>,
    files: Vec<(String, Vec<u8>)>,
}

pub(super) fn archive(model: &Model, tool: Option<Tool>) -> Result<Vec<u8>, WriteError> {
    let (writer, listed) = (Writer::new(model, tool)?, model.with_zeros());
    let needs_copy = listed.transition_count() > model.transition_count() || !writer.placement.is_faithful();
    let mut all = files(writer)?;
    if needs_copy {
        let copy = files(Writer::new(&listed, Some(Tool::Storm))?)?;
        all.extend(copy.into_iter().map(|(path, bytes)| (format!("{OWN_COPY}{path}"), bytes)));
    }
    pack(all).map_err(|error| WriteError(format!("the archive cannot be packed: {error}")))
}

pub(super) fn omissions(model: &Model, tool: Option<Tool>) -> Vec<String> {
    Writer::new(model, tool).map(|writer| writer.placement.warnings()).unwrap_or_default()
}

fn files(mut writer: Writer) -> Result<Vec<(String, Vec<u8>)>, WriteError> {
    check_initial_label(writer.model, "UMB")?;
    let mut index = json!({
        "format-version": 1,
        "format-revision": 0,
        "file-data": {"tool": "rmdp", "tool-version": env!("CARGO_PKG_VERSION")},
        "transition-system": writer.transitions(),
    });
    for (group, annotations) in [("aps", writer.labels()), ("rewards", writer.rewards())] {
        annotations.into_iter().for_each(|(id, annotation)| index["annotations"][group][id] = annotation);
    }
    if let Some(description) = writer.valuations() {
        index["valuations"]["states"] = description;
    }
    writer.files.insert(0, ("index.json".into(), format!("{index:#}\n").into_bytes()));
    Ok(writer.files)
}

fn pack(files: Vec<(String, Vec<u8>)>) -> io::Result<Vec<u8>> {
    let mut archive = tar::Builder::new(GzEncoder::new(Vec::new(), COMPRESSION));
    for (path, bytes) in files {
        let mut header = tar::Header::new_ustar();
        header.set_size(bytes.len() as u64);
        header.set_mode(0o644);
        archive.append_data(&mut header, path, &mut &bytes[..] as &mut dyn Read)?;
    }
    archive.into_inner()?.finish()
}

/// Where each of some consecutive ranges starts, and the last one ends.
fn ranges(lengths: impl Iterator<Item = usize>) -> Vec<u8> {
    let ends = lengths.scan(0, |end, length| {
        *end += length as u64;
        Some(*end)
    });
    [0].into_iter().chain(ends).flat_map(u64::to_le_bytes).collect()
}

fn truths(holds: &[bool]) -> Vec<u8> {
    let word = |chunk: &[bool]| chunk.iter().rev().fold(0, |word, &holds| word << 1 | u64::from(holds));
    holds.chunks(64).map(word).flat_map(u64::to_le_bytes).collect()
}

fn real_type(are_intervals: bool) -> Value {
    if are_intervals { json!({"type": "double-interval", "size": 128}) } else { json!({"type": "double", "size": 64}) }
}

fn reals(ends: impl Iterator<Item = [f64; 2]>, are_intervals: bool) -> Vec<u8> {
    ends.flat_map(|ends| ends.into_iter().take(1 + usize::from(are_intervals))).flat_map(f64::to_le_bytes).collect()
}

/// Subtracts as decimals, since the reader adds so: 0.3 without 0.1 is 0.2.
fn without(whole: f64, part: Literal) -> f64 {
    if part.double == 0.0 || part.double == whole {
        return whole - part.double;
    }
    (Number::from(&Literal::from(whole)) - Number::from(&Literal::from(part.double))).to_f64()
}

/// An id has few characters to choose from, and the name goes in the alias. Ids sort as their positions do.
fn id(position: usize, count: usize) -> String {
    format!("{position:00$}", count.to_string().len())
}

impl Writer<'_> {
    fn new(model: &Model, tool: Option<Tool>) -> Result<Writer<'_>, WriteError> {
        let intervals = Intervals::of(model, "UMB")?;
        Ok(Writer { model, placement: Placement::new(model, &intervals, tool)?, intervals, files: Vec::new() })
    }

    fn add(&mut self, path: impl Into<String>, bytes: Vec<u8>) {
        self.files.push((path.into(), bytes));
    }

    fn add_strings<'s>(&mut self, folder: &str, strings: impl Iterator<Item = &'s str> + Clone) {
        self.add(format!("{folder}/string-mapping.bin"), ranges(strings.clone().map(str::len)));
        self.add(format!("{folder}/strings.bin"), strings.flat_map(str::bytes).collect());
    }

    /// Each choice with the position of each of its successors, by rising successor as Storm keeps them.
    fn branches(&self) -> impl Iterator<Item = (ChoiceId, usize)> {
        self.model.all_choices().flat_map(|choice| {
            let successors = self.model.successors(choice);
            let mut positions: Vec<usize> = (0..successors.len()).collect();
            positions.compact_sort_by_key(|&position| successors[position]);
            positions.into_iter().map(move |position| (choice, position))
        })
    }

    fn are_rewards_intervals(&self) -> bool {
        self.intervals.are_proper && self.placement.is_for_storm
    }

    fn reward_bytes(&self, rewards: impl Iterator<Item = f64>) -> Vec<u8> {
        reals(rewards.map(|reward| [reward; 2]), self.are_rewards_intervals())
    }

    fn transitions(&mut self) -> Value {
        let (model, is_initial) = (self.model, self.model.initial_marks());
        let is_chain = is_chain(model);
        if !is_chain {
            self.add("state-to-choices.bin", ranges(model.states().map(|state| model.choices(state).len())));
        }
        self.add("state-is-initial.bin", truths(&is_initial));
        self.add(
            "choice-to-branches.bin",
            ranges(self.model.all_choices().map(|choice| model.successors(choice).len())),
        );
        let targets = self.branches().map(|(choice, position)| u64::from(model.successors(choice)[position].0));
        self.add("branch-to-target.bin", targets.flat_map(u64::to_le_bytes).collect());
        let ends = self.branches().map(|(choice, position)| {
            let (lower, upper) = self.intervals.bounds(model, choice);
            [lower[position].max(0.0), upper[position].min(1.0)]
        });
        self.add("branch-to-probability.bin", reals(ends, self.intervals.are_proper));
        json!({
            "time": "discrete",
            "#players": u8::from(!is_chain),
            "#states": model.state_count(),
            "#initial-states": is_initial.iter().filter(|&&is_so| is_so).count(),
            "#choices": model.choice_count(),
            "#choice-actions": self.actions(),
            "#branches": model.transition_count(),
            "#branch-actions": 0,
            "#observations": 0,
            "branch-probability-type": real_type(self.intervals.are_proper),
        })
    }

    /// Returns their number.
    fn actions(&mut self) -> usize {
        let mut names = Names::default();
        let numbers = self.model.all_choices().map(|choice| names.number(self.model.action_label(choice)));
        self.add("actions/choices/values.bin", numbers.flat_map(u32::to_le_bytes).collect());
        self.add_strings("actions/choices", names.all.iter().map(String::as_str));
        names.all.len()
    }

    fn labels(&mut self) -> Vec<(String, Value)> {
        let (labels, mut annotations) = (self.model.labels(), Vec::new());
        for (position, label) in labels.iter().enumerate().filter(|(_, label)| label.name != "init") {
            let id = format!("label-{}", id(position, labels.len()));
            self.add(format!("annotations/aps/{id}/states/values.bin"), truths(&label.holds));
            let kind = json!({"type": "bool", "size": 1});
            annotations.push((id, json!({"alias": label.name, "applies-to": ["states"], "type": kind})));
        }
        annotations
    }

    fn rewards(&mut self) -> Vec<(String, Value)> {
        let (model, mut annotations) = (self.model, Vec::new());
        for (structure, name) in reward_names(model).into_iter().enumerate() {
            let id = format!("rewards-{}", id(structure, model.rewards().len()));
            let beyond_state = |choice, whole| without(whole, model.state_reward(structure, model.state_of(choice)));
            let (place, average) =
                (|choice| self.placement.of(structure, choice), &model.rewards()[structure].per_choice);
            let of_state = |state| match model.choices(state).find(|&choice| place(choice) == Place::State) {
                Some(choice) => average[choice],
                None => model.state_reward(structure, state).double,
            };
            let of_choice =
                |choice| if place(choice) == Place::Choice { beyond_state(choice, average[choice]) } else { 0.0 };
            let of_branch = |(choice, position)| match place(choice) {
                Place::Branches => beyond_state(choice, model.reward(structure, choice, position)),
                _ => 0.0,
            };
            let mut parts = vec![("choices", self.reward_bytes(model.all_choices().map(of_choice)))];
            if model.states().any(|state| of_state(state) != 0.0) {
                parts.push(("states", self.reward_bytes(model.states().map(of_state))));
            }
            if (model.has_successor_rewards() || is_chain(model)) && self.branches().any(|it| of_branch(it) != 0.0) {
                parts.push(("branches", self.reward_bytes(self.branches().map(of_branch))));
            }
            let earners: Vec<_> = parts.iter().map(|(earner, _)| *earner).collect();
            for (earner, bytes) in parts {
                self.add(format!("annotations/rewards/{id}/{earner}/values.bin"), bytes);
            }
            annotations.push((
                id,
                json!({"alias": name, "applies-to": earners, "type": real_type(self.are_rewards_intervals())}),
            ));
        }
        annotations
    }

    fn valuations(&mut self) -> Option<Value> {
        match self.model.state_names() {
            StateNames::Valuations(valuations) if !valuations.variables.is_empty() => {
                let (variables, bytes) = packed(valuations);
                self.add("valuations/states/valuations.bin", bytes);
                Some(json!({"unique": true, "classes": [{"variables": variables}]}))
            }
            StateNames::Listed(names) => {
                self.add_strings(STATE_NAMES, names.iter().map(String::as_str));
                None
            }
            _ => None,
        }
    }
}

/// The descriptions of the variables, and the values of all states.
fn packed(valuations: &Valuations) -> (Vec<Value>, Vec<u8>) {
    // PRISM passes over an offset, so values are written as they are.
    let size = |Variable { low, high, .. }: &Variable| {
        let digits = |value: i64| (i64::BITS - if value < 0 { !value } else { value }.leading_zeros()) as usize;
        (digits(*low).max(digits(*high)) + usize::from(*low < 0)).max(1)
    };
    let describe = |variable @ Variable { name, low, high, is_boolean, .. }: &Variable| {
        let kind = |kind| json!({"type": kind, "size": size(variable)});
        match is_boolean {
            true => json!({"name": name, "type": kind("bool")}),
            false => {
                json!({"name": name, "type": kind(if *low < 0 { "int" } else { "uint" }), "lower": low, "upper": high})
            }
        }
    };
    let bits: usize = valuations.variables.iter().map(size).sum();
    let padding = Some(bits.next_multiple_of(8) - bits).filter(|&bits| bits > 0).map(|bits| json!({"padding": bits}));
    let mut bytes = Vec::new();
    for words in valuations.words.chunks_exact(valuations.words_per_state) {
        let (mut pending, mut length) = (0_u128, 0);
        for variable in &valuations.variables {
            pending |= u128::from(variable.read(words) as u64 & u64::MAX >> (64 - size(variable))) << length;
            length += size(variable);
            bytes.extend(&pending.to_le_bytes()[..length / 8]);
            (pending, length) = (pending >> (length / 8 * 8), length % 8);
        }
        bytes.extend((length > 0).then_some(pending as u8));
    }
    (valuations.variables.iter().map(describe).chain(padding).collect(), bytes)
}
