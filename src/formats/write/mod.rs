//! From model to text. Numbers are written so that they read back as the same doubles.

mod csv;
mod drn;
mod intervals;
mod json;
mod rmdp;
mod umb;
mod umb_rewards;

use std::borrow::Cow;
use std::fmt::{self, Display};

use super::Format;
use super::input::binary;
use super::listing::named_action;
use crate::expression::number::Shortest;
use crate::model::{ChoiceId, Model, StateId, members};
use crate::uncertainty::{Literal, Meaning, Shape, UncertaintyKind, UncertaintySet};

/// Why a model cannot be written in a format.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[error("{0}")]
pub struct WriteError(pub String);

/// Another program that a file is written for, where they read one format in different ways.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub enum Tool {
    /// The model checker Storm.
    Storm,
    /// The model checker PRISM.
    Prism,
}

/// For the formats that have no word for a set over all states, or for a shared budget.
fn in_full(model: &Model) -> Result<Model, WriteError> {
    if let Some(state) = model.sharing_state() {
        let name = crate::text::quoted(&model.state_name(state));
        return Err(WriteError(format!(
            "the actions of state {name} share a budget, which only .rmdp and JSON can say"
        )));
    }
    model.spelt_out().map_err(|error| WriteError(error.0))
}

/// A UMB file for this tool, with sentences on what it leaves out.
pub(crate) fn umb_for(model: &Model, tool: Tool) -> Result<(Vec<u8>, Vec<String>), WriteError> {
    Ok((umb::archive(&in_full(model)?, Some(tool))?, omissions_for(model, Format::Umb, Some(tool))))
}

/// The model as `.rmdp`, JSON, DRN, a table, or UMB as a data URL. The last three hold only exact distributions and
/// intervals.
pub fn write(model: &Model, format: Format) -> Result<String, WriteError> {
    Ok(display(model, format)?.to_string())
}

/// Like [`write()`], but gives the bytes of the file, which for UMB are no text.
pub fn write_bytes(model: &Model, format: Format) -> Result<Vec<u8>, WriteError> {
    if format == Format::Umb {
        umb::archive(&in_full(model)?, None)
    } else {
        write(model, format).map(String::into_bytes)
    }
}

/// Like [`write()`], but the text is made as it is displayed, so that a large model can go straight to a file.
pub fn display(model: &Model, format: Format) -> Result<impl Display + '_, WriteError> {
    let writer: Box<dyn Display> = match format {
        Format::Rmdp => Box::new(rmdp::Writer(model.with_zeros())),
        Format::Json => Box::new(json::Writer(model.with_zeros())),
        Format::Drn => Box::new(drn::Writer::new(&in_full(model)?.with_zeros())?),
        Format::Csv => Box::new(csv::Writer::new(&in_full(model)?.with_zeros())?),
        Format::Umb => Box::new(binary::wrap(&umb::archive(&in_full(model)?, None)?)),
        Format::Jani => return Err(WriteError("JANI cannot be written; .rmdp, JSON, DRN, UMB and CSV can".into())),
        Format::Prism | Format::Explicit => {
            return Err(WriteError("PRISM's formats cannot be written; .rmdp, JSON, DRN, UMB and CSV can".into()));
        }
    };
    Ok(writer)
}

/// Sentences on what the model has, and [`write()`] leaves out in this format.
pub fn omissions(model: &Model, format: Format) -> Vec<String> {
    omissions_for(model, format, None)
}

fn omissions_for(model: &Model, format: Format, tool: Option<Tool>) -> Vec<String> {
    let has_only_intervals = matches!(format, Format::Drn | Format::Umb | Format::Csv);
    let Ok(model) = &(if has_only_intervals { in_full(model) } else { Ok(model.clone()) }) else { return Vec::new() };
    let mut sentences = match format {
        Format::Csv => csv::omissions(model),
        Format::Umb => umb::omissions(model, tool),
        Format::Drn if model.with_zeros().has_successor_rewards() => vec![
            "Rewards that depend on the successor are written as their average, which is right only while no \
             uncertainty is put around the probabilities, no query bounds the rewards, and none of them is negative."
                .into(),
        ],
        _ => Vec::new(),
    };
    if let Some(choice) = (0..model.rewards().len()).find_map(|structure| model.averaged_choice(structure)) {
        sentences.push(format!(
            "Different rewards on the way to one successor, as in {}, are written as their average, which is right \
             only while no query bounds the rewards, and none of them is negative.",
            named_action(model, choice)
        ));
    }
    if let Some(choice) = (format != Format::Rmdp).then(|| choice_with_fraction(model)).flatten() {
        sentences.push(format!(
            "A reward that is a fraction, as in {}, is rounded, which can change a query that bounds the rewards. \
             Only .rmdp keeps it.",
            named_action(model, choice)
        ));
    }
    if let Some(state) = model.unseen_state() {
        sentences.push(format!(
            "{} is written as an ordinary state, so it is no longer the worst for every query.",
            crate::text::quoted(&model.state_name(state))
        ));
    }
    if has_only_intervals && model.initial_distribution().is_some() {
        let kept = if format == Format::Csv { "starts in its first state" } else { "only marks its states as initial" };
        let given = Some(rmdp::initial(model).to_string()).filter(|text| text.len() <= 200);
        let given = given.map_or("the distribution".into(), |text| format!("`{text}`"));
        sentences.push(format!(
            "This format has no initial distribution, so the file {kept}, and has another value. Give {given} to \
             --initial when you read it, or write .rmdp or JSON."
        ));
    }
    if let Some(choice) = has_only_intervals.then(|| intervals::seemingly_exact(model)).flatten() {
        sentences.push(format!(
            "A set with one member, as in {}, is written as an exact distribution, which an uncertainty goes around.",
            named_action(model, choice)
        ));
    }
    sentences
}

/// The reward that all successors of the choice have in common: 0 where each has its own.
fn action_reward(model: &Model, structure: usize, choice: ChoiceId) -> Literal {
    let is_common = model.successor_rewards(structure, choice).is_none();
    if is_common { model.written_reward(structure, choice, None) } else { Literal::default() }
}

/// What the successor at `position` adds to [`action_reward`].
fn successor_reward(model: &Model, structure: usize, choice: ChoiceId, position: usize) -> Literal {
    let has_own = model.successor_rewards(structure, choice).is_some();
    if has_own { model.written_reward(structure, choice, Some(position)) } else { Literal::default() }
}

/// The first choice with a reward that no decimal gives, such as 1/3.
fn choice_with_fraction(model: &Model) -> Option<ChoiceId> {
    let is_written = |&(structure, choice, position): &(usize, ChoiceId, Option<usize>)| {
        let reward = position.map_or_else(
            || action_reward(model, structure, choice),
            |at| successor_reward(model, structure, choice, at),
        );
        matches!(reward.meaning, Meaning::Fraction(_))
    };
    model.fractional_rewards().filter(is_written).map(|(_, choice, _)| choice).min()
}

/// The kind and the radius of the budget that the state's actions share, if they do.
fn budget(model: &Model, state: StateId) -> Option<(UncertaintyKind, Shortest)> {
    let budget = model.choices(state).find_map(|choice| model.set(choice).budget())?.0;
    Some((budget.kind(), Shortest(budget.radius)))
}

/// The shape that is written for a choice. A shared ball is its centre, since its state has the rest.
fn own_shape(set: &UncertaintySet) -> Cow<'_, Shape> {
    set.budget().map_or(Cow::Borrowed(set.shape()), |(_, center)| Cow::Owned(Shape::Point { p: center.to_vec() }))
}

/// Displays the items that a function yields, with commas between them.
struct Joined<F>(F);

impl<F: Fn() -> I, I: IntoIterator<Item: Display>> Display for Joined<F> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let mut items = self.0().into_iter().enumerate();
        items.try_for_each(|(index, item)| write!(f, "{}{item}", if index == 0 { "" } else { ", " }))
    }
}

fn numbers(row: &[f64]) -> impl Display {
    Joined(|| row.iter().copied().map(Shortest))
}

/// The name of a state. The one state of a PRISM model with no variable has none, and gets its number.
pub(crate) fn state_name(model: &Model, state: StateId) -> String {
    Some(model.state_name(state)).filter(|name| !name.is_empty()).unwrap_or_else(|| state.0.to_string())
}

/// Names that tell the actions of a state apart. Those with no label stay so, and get the same name when read.
fn action_names(model: &Model, state: StateId) -> impl Iterator<Item = Option<String>> {
    let names = model.action_names(state).into_iter().zip(model.choices(state));
    names.map(|(name, choice)| (!model.action_label(choice).is_empty()).then_some(name))
}

/// The names of the reward structures, with one made up for each that has none.
fn reward_names(model: &Model) -> Vec<String> {
    let name = |(index, own): (usize, &str)| {
        let mut name = if own.is_empty() { format!("rewards{}", index + 1) } else { return own.to_owned() };
        while model.rewards().iter().any(|rewards| rewards.name == name) {
            name.push('_');
        }
        name
    };
    model.rewards().iter().map(|rewards| rewards.name.as_str()).enumerate().map(name).collect()
}

/// DRN and UMB reserve the label `init` for the initial states.
fn check_initial_label(model: &Model, format: &str) -> Result<(), WriteError> {
    match model.label("init").is_none_or(|label| label.holds == model.initial_marks()) {
        true => Ok(()),
        false => {
            Err(WriteError(format!("in {format} the label `init` marks the initial states, but here it does not")))
        }
    }
}

/// Whether the reward structures need no declaration.
fn has_plain_rewards(model: &Model) -> bool {
    model.rewards().len() <= 1 && model.rewards().iter().all(|rewards| rewards.name.is_empty())
}
