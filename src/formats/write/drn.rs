//! Writing DRN that Storm can read.

use std::fmt::{self, Display, Formatter};

use super::intervals::Intervals;
use super::{Joined, WriteError, check_initial_label, members, reward_names};
use crate::expression::number::Shortest;
use crate::formats::drn::{EMPTY_LABEL, INITIAL_LABEL, NEVER, NO_ACTION_NAME, STATE_NAME};
use crate::formats::listing::named_action;
use crate::model::{ChoiceId, Model, StateId, StateNames, Valuations, Variable};
use crate::sorting::CompactSort;
use crate::text::strings::Quoted;
use crate::text::{Cleaned, quoted};

pub(super) struct Writer {
    model: Model,
    intervals: Intervals,
    is_initial: Vec<bool>,
    reward_names: Vec<String>,
}

/// Whether a name reads back unchanged where DRN has no quotes.
fn is_bare(name: &str) -> bool {
    let is_sign = |c: char| c.is_whitespace() || c.is_control() || "\"\\[]{!@/".contains(c);
    !name.is_empty() && !name.contains(is_sign) && (name.is_ascii() || Cleaned::new(name).text() == name)
}

impl Writer {
    pub fn new(model: &Model) -> Result<Writer, WriteError> {
        let intervals = Intervals::of(model, "DRN")?;
        let is_weighed = |&choice: &ChoiceId| {
            let (lower, upper) = intervals.bounds(model, choice);
            lower != upper && (0..model.rewards().len()).any(|own| model.successor_rewards(own, choice).is_some())
        };
        if let Some(choice) = model.all_choices().find(is_weighed) {
            let action = named_action(model, choice);
            return Err(WriteError(format!(
                "DRN has one reward for each action, and {action} has intervals and rewards on its successors"
            )));
        }
        let is_initial = model.initial_marks();
        let reward_names = reward_names(model);
        let unfit =
            |what: &str, name: &str| WriteError(format!("DRN cannot hold the name of the {what} {}", quoted(name)));
        if let Some(name) = reward_names.iter().find(|name| !is_bare(name)) {
            return Err(unfit("reward structure", name));
        }
        for label in model.labels() {
            if label.name.is_empty() || label.name.contains(|c: char| c == '"' || c == '\\' || c.is_control()) {
                return Err(unfit("label", &label.name));
            }
        }
        check_initial_label(model, "DRN")?;
        Ok(Writer { model: model.clone(), intervals, is_initial, reward_names })
    }

    fn state(&self, f: &mut Formatter, state: StateId) -> fmt::Result {
        write!(f, "state {}", state.0)?;
        if self.is_initial[state] {
            write!(f, " {INITIAL_LABEL}")?;
        }
        for label in self.model.labels().iter().filter(|label| label.holds[state] && label.name != INITIAL_LABEL) {
            if is_bare(&label.name) { write!(f, " {}", label.name) } else { write!(f, " \"{}\"", label.name) }?;
        }
        match self.model.state_names() {
            StateNames::Listed(names) => writeln!(f, "\n{STATE_NAME} {}", Quoted(&names[state])),
            StateNames::Valuations(values) if !values.variables.is_empty() => {
                writeln!(f, "\n//[{}]", valuation(values, state))
            }
            _ => writeln!(f),
        }
    }

    fn action(&self, f: &mut Formatter, choice: ChoiceId) -> fmt::Result {
        match self.model.action_label(choice) {
            "" => write!(f, "\taction {NO_ACTION_NAME}")?,
            name if is_bare(name) => write!(f, "\taction {name}")?,
            name => write!(f, "\taction {}", name.replace(|c: char| !c.is_alphanumeric(), "_"))?,
        }
        if !self.reward_names.is_empty() {
            write!(
                f,
                " [{}]",
                Joined(|| self.model.rewards().iter().map(|rewards| Shortest(rewards.per_choice[choice])))
            )?;
        }
        writeln!(f)?;
        let (lower, upper) = self.intervals.bounds(&self.model, choice);
        let mut entries: Vec<_> = self.model.successors(choice).iter().zip(lower.iter().zip(upper)).collect();
        entries.compact_sort_by_key(|(successor, _)| **successor);
        entries.into_iter().try_for_each(|(successor, (&lower, &upper))| match self.intervals.are_proper {
            _ if upper == 0.0 => writeln!(f, "{NEVER} {} : 0", successor.0),
            true => writeln!(f, "\t\t{} : [{}, {}]", successor.0, Shortest(lower), Shortest(upper)),
            false => writeln!(f, "\t\t{} : {}", successor.0, Shortest(lower)),
        })
    }
}

impl Display for Writer {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        let model = &self.model;
        writeln!(f, "// Written by rmdp")?;
        for label in model.labels().iter().filter(|label| members(&label.holds).next().is_none()) {
            writeln!(f, "{EMPTY_LABEL} {}", Quoted(&label.name))?;
        }
        writeln!(f, "@type: {}", if model.is_chain() { "DTMC" } else { "MDP" })?;
        writeln!(f, "@value_type: {}", if self.intervals.are_proper { "double-interval" } else { "double" })?;
        writeln!(f, "@parameters\n\n@reward_models\n{}", self.reward_names.join(" "))?;
        writeln!(f, "@nr_states\n{}\n@nr_choices\n{}\n@model", model.state_count(), model.choice_count())?;
        model.states().try_for_each(|state| {
            self.state(f, state)?;
            model.choices(state).try_for_each(|choice| self.action(f, choice))
        })
    }
}

/// As Storm writes it: `x=1 & !done`.
fn valuation(valuations: &Valuations, state: StateId) -> String {
    let assignment = |variable: &Variable| match variable.read(valuations.of(state)) {
        value if variable.is_boolean => format!("{}{}", if value == 0 { "!" } else { "" }, variable.name),
        value => format!("{}={value}", variable.name),
    };
    valuations.variables.iter().map(assignment).collect::<Vec<_>>().join("\t& ")
}
