//! Writing UMB: a tar archive, compressed with gzip, that is the same for the same model.

use std::io::{self, Read};

use flate2::Compression;
use flate2::write::GzEncoder;
use serde_json::{Value, json};

use super::intervals::Intervals;
use super::{WriteError, check_initial_label, reward_names};
use crate::expression::Number;
use crate::formats::umb::{STATE_NAMES, WITH_ZEROS};
use crate::model::{ChoiceId, Model, StateNames, Valuations, Variable};
use crate::text::Names;
use crate::uncertainty::Literal;

/// The higher levels take several times as long, and gain little on these arrays.
const COMPRESSION: Compression = Compression::new(2);

struct Writer<'a> {
    model: &'a Model,
    intervals: Intervals,
    files: Vec<(String, Vec<u8>)>,
}

pub(super) fn archive(model: &Model) -> Result<Vec<u8>, WriteError> {
    let (mut all, listed) = (files(model)?, model.with_zeros());
    if listed.transition_count() > model.transition_count() {
        all.extend(files(&listed)?.into_iter().map(|(path, bytes)| (format!("{WITH_ZEROS}{path}"), bytes)));
    }
    pack(all).map_err(|error| WriteError(format!("the archive cannot be packed: {error}")))
}

fn files(model: &Model) -> Result<Vec<(String, Vec<u8>)>, WriteError> {
    let mut writer = Writer { model, intervals: Intervals::of(model, "UMB")?, files: Vec::new() };
    check_initial_label(model, "UMB")?;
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
            positions.sort_unstable_by_key(|&position| successors[position]);
            positions.into_iter().map(move |position| (choice, position))
        })
    }

    /// Storm wants the rewards of an interval model to be intervals too.
    fn real_type(&self) -> Value {
        match self.intervals.are_proper {
            true => json!({"type": "double-interval", "size": 128}),
            false => json!({"type": "double", "size": 64}),
        }
    }

    fn reals(&self, ends: impl Iterator<Item = [f64; 2]>) -> Vec<u8> {
        let count = 1 + usize::from(self.intervals.are_proper);
        ends.flat_map(|ends| ends.into_iter().take(count)).flat_map(f64::to_le_bytes).collect()
    }

    fn transitions(&mut self) -> Value {
        let (model, is_initial) = (self.model, self.model.initial_marks());
        let is_chain = model.is_chain() && model.choice_count() == model.state_count();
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
        let probabilities = self.reals(self.branches().map(|(choice, position)| {
            let (lower, upper) = self.intervals.bounds(model, choice);
            [lower[position].max(0.0), upper[position].min(1.0)]
        }));
        self.add("branch-to-probability.bin", probabilities);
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
            "branch-probability-type": self.real_type(),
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
            let beyond_state =
                |choice, whole| [without(whole, model.state_reward(structure, model.state_of(choice))); 2];
            let varies = |choice| model.successor_rewards(structure, choice).is_some();
            let of_choice = |choice| match varies(choice) {
                true => [0.0; 2],
                false => beyond_state(choice, model.reward(structure, choice, 0)),
            };
            let of_branch = |(choice, position)| match varies(choice) {
                true => beyond_state(choice, model.reward(structure, choice, position)),
                false => [0.0; 2],
            };
            let mut parts = vec![("choices", self.reals(self.model.all_choices().map(of_choice)))];
            if model.has_state_rewards(structure) {
                parts.push((
                    "states",
                    self.reals(model.states().map(|it| [model.state_reward(structure, it).double; 2])),
                ));
            }
            if self.model.all_choices().any(varies) {
                parts.push(("branches", self.reals(self.branches().map(of_branch))));
            }
            let earners: Vec<_> = parts.iter().map(|(earner, _)| *earner).collect();
            for (earner, bytes) in parts {
                self.add(format!("annotations/rewards/{id}/{earner}/values.bin"), bytes);
            }
            annotations.push((id, json!({"alias": name, "applies-to": earners, "type": self.real_type()})));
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
    let size = |variable: &Variable| variable.mask.count_ones().max(1) as usize;
    let describe = |variable: &Variable| match variable {
        Variable { name, is_boolean: true, .. } => {
            json!({"name": name, "type": {"type": "bool", "size": size(variable)}})
        }
        Variable { name, low, high, .. } => {
            let kind = json!({"type": "uint", "size": size(variable)});
            json!({"name": name, "type": kind, "lower": low, "upper": high, "offset": low})
        }
    };
    let bits: usize = valuations.variables.iter().map(size).sum();
    let padding = Some(bits.next_multiple_of(8) - bits).filter(|&bits| bits > 0).map(|bits| json!({"padding": bits}));
    let mut bytes = Vec::new();
    for words in valuations.words.chunks_exact(valuations.words_per_state) {
        let (mut pending, mut length) = (0_u128, 0);
        for variable in &valuations.variables {
            pending |= u128::from(variable.read(words).wrapping_sub(variable.low) as u64) << length;
            length += size(variable);
            bytes.extend(&pending.to_le_bytes()[..length / 8]);
            (pending, length) = (pending >> (length / 8 * 8), length % 8);
        }
        bytes.extend((length > 0).then_some(pending as u8));
    }
    (valuations.variables.iter().map(describe).chain(padding).collect(), bytes)
}
