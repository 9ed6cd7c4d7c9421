//! Finding the states and actions that a policy of Storm or PRISM means. What could mean two things is refused.

use rustc_hash::FxHashMap;

use super::origins::Origins;
use crate::formats::exported::{ExportedChoice, ExportedPolicy, ExportedRule, ExportedState, Exporter};
use crate::formats::{Name, PolicyFile, PolicyRow, state_name};
use crate::model::{ChoiceId, Model, StateId, StateNames, Valuations};
use crate::sorting::CompactSort;
use crate::text::limits::grouped;
use crate::text::mistakes::Mistakes;
use crate::text::{Diagnostic, quoted};

/// What the order of a model's states and choices has to do with that of another tool.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Order {
    /// Its file lists them, so every tool has this one.
    Listed,
    /// They were found from a whole PRISM program, so PRISM's order of the states can be worked out.
    OfProgram,
    Unknown,
}

struct Finder<'a> {
    model: &'a Model,
    order: Order,
    tool: Exporter,
    origins: Origins<'a>,
    /// Whether Storm says for each choice which commands it comes from.
    has_origins: bool,
    /// Whether Storm's numbers for the choices are those of the model.
    are_indices_ours: bool,
}

/// The same policy with the model's own names.
pub(super) fn translate(
    policy: &ExportedPolicy,
    model: &Model,
    order: Order,
) -> Result<PolicyFile<'static>, Vec<Diagnostic>> {
    let none = Valuations::default();
    let valuations = if let StateNames::Valuations(own) = model.state_names() { own } else { &none };
    let states = states(policy, model, valuations, order)?;
    let all = || {
        policy.rules.iter().zip(&states).flat_map(|(rule, &state)| rule.choices.iter().map(move |it| (rule, state, it)))
    };
    let is_ours =
        |(_, state, written): (_, _, &ExportedChoice)| model.choices(state).any(|it| Some(it.index()) == written.index);
    let mut finder = Finder {
        model,
        order,
        tool: policy.exporter,
        origins: Origins::new(model, valuations),
        has_origins: all().any(|(.., written)| written.origin.is_some()),
        are_indices_ours: order == Order::Listed && all().all(is_ours),
    };
    let (mut mistakes, mut rows, mut is_bound) = (Mistakes::default(), Vec::new(), vec![false; model.state_count()]);
    for (rule, state, written) in all() {
        if written.probability.as_ref().is_some_and(|it| !(0.0..=1.0).contains(&it.double)) {
            mistakes.push(Diagnostic::new(written.span.clone(), "a probability lies between 0 and 1"));
        }
        if !finder.is_unexplored(rule, state)
            && let Some(choice) = mistakes.note(finder.choice(rule, state, written))
        {
            is_bound[state] = true;
            rows.push(PolicyRow {
                state: Name { text: state_name(model, state).into(), span: rule.span.clone() },
                action: Name { text: model.action_name(choice).into(), span: written.span.clone() },
                probability: written.probability.clone(),
                memory: None,
                steps_left: None,
            });
        }
        mistakes.check_room()?;
    }
    mistakes.check()?;
    if rows.is_empty() {
        return Err(Diagnostic::new(0..0, "the policy names no action").into());
    }
    let mut open = model.states().filter(|&state| !is_bound[state] && model.choices(state).len() > 1);
    let warning = open.next().map(|first| {
        let (tool, first, count) = (policy.exporter.name(), quoted(&state_name(model, first)), open.count() + 1);
        let states = if count == 1 {
            format!("the state {first}")
        } else {
            format!("{} states, such as {first}", grouped(count))
        };
        format!("{tool}'s policy leaves the action open in {states}. There the agent chooses the best.")
    });
    Ok(PolicyFile { rows, warnings: warning.into_iter().collect() })
}

fn states(
    policy: &ExportedPolicy,
    model: &Model,
    valuations: &Valuations,
    order: Order,
) -> Result<Vec<StateId>, Diagnostic> {
    let tool = policy.exporter;
    let by_words: FxHashMap<&[u64], StateId> = model.states().map(|state| (valuations.of(state), state)).collect();
    let mut numbered: Vec<StateId> = model.states().collect();
    let is_sorted = (order, tool) == (Order::OfProgram, Exporter::Prism);
    if is_sorted && policy.rules.iter().any(|rule| matches!(rule.state, ExportedState::Number(_))) {
        numbered.compact_sort_by(|&a, &b| valuations.values(a).cmp(valuations.values(b)));
    }
    let find = |rule: &ExportedRule| {
        let mistake = |message: String| Diagnostic::new(rule.span.clone(), message);
        let values = match &rule.state {
            ExportedState::Number(number) if order == Order::Listed || is_sorted => {
                let unknown = || mistake(format!("the model has no state {number}: it has {}", numbered.len()));
                return numbered.get(*number).copied().ok_or_else(unknown);
            }
            ExportedState::Number(_) => {
                let flags = if tool == Exporter::Storm { STORM_FLAGS } else { "`states=true`" };
                let message = format!("{}'s numbers for the states cannot be told from this model", tool.name());
                return Err(mistake(message).suggest(format!("export the policy with {flags}")));
            }
            ExportedState::Values(values) if values.len() == valuations.variables.len() => values.clone(),
            ExportedState::Values(values) => {
                let (given, own) = (values.len(), valuations.variables.len());
                return Err(mistake(format!("this state has {given} values, but the model's states have {own}")));
            }
            ExportedState::Assigned(assigned) => in_order(assigned, valuations).map_err(mistake)?,
        };
        let named =
            valuations.variables.iter().zip(values).map(|(variable, value)| format!("{}={value}", variable.name));
        let name = named.collect::<Vec<_>>().join(",");
        let state = valuations.words_of(&name).and_then(|words| by_words.get(&words[..]).copied());
        state.ok_or_else(|| mistake(format!("the model has no state {}", quoted(&name))))
    };
    // One mistake in how states are called is enough: all others would repeat it.
    policy.rules.iter().map(find).collect()
}

const STORM_FLAGS: &str = "`--buildstateval --buildchoiceorig`";

/// The values in the order of the model's variables. Storm keeps the location of a JANI automaton in `_loc_name`, even
/// if it has only one.
fn in_order<'a>(assigned: &[(Name, &'a str)], valuations: &Valuations) -> Result<Vec<&'a str>, String> {
    let mut values = vec![None; valuations.variables.len()];
    for (name, value) in assigned {
        let position = |name: &str| valuations.variables.iter().position(|variable| variable.name == name);
        let automaton = name.text.strip_prefix("_loc_");
        match position(&name.text).or_else(|| position(automaton?)) {
            Some(at) if values[at].replace(*value).is_none() => {}
            Some(_) => return Err(format!("the variable {} has two values", quoted(&name.text))),
            None if automaton.is_some() && *value == "0" => {}
            None => return Err(format!("the model has no variable {}", quoted(&name.text))),
        }
    }
    let named = values.into_iter().zip(&valuations.variables);
    named
        .map(|(value, variable)| value.ok_or_else(|| format!("{} has no value here", quoted(&variable.name))))
        .collect()
}

impl<'a> Finder<'a> {
    /// Whether Storm has put a loop of its own in place of the state's actions, as it does in a target.
    fn is_unexplored(&self, rule: &ExportedRule, state: StateId) -> bool {
        let [only] = &rule.choices[..] else { return false };
        let has_unnamed = || self.model.choices(state).any(|choice| self.model.action_label(choice).is_empty());
        let is_loop =
            only.origin.is_none() && (self.has_origins || only.label.as_deref() == Some("") && !has_unnamed());
        self.tool == Exporter::Storm && !self.are_indices_ours && is_loop
    }

    fn choice(
        &mut self,
        rule: &ExportedRule,
        state: StateId,
        written: &'a ExportedChoice,
    ) -> Result<ChoiceId, Diagnostic> {
        let (model, label) = (self.model, written.label.as_deref());
        let (names, all) = (model.action_names(state), Vec::from_iter(model.choices(state)));
        // DRN has `_` for a space, and numbers the actions that share a name.
        let plain = |name: &str| name.replace(char::is_whitespace, "_");
        let is_called = |&(&choice, name): &(&ChoiceId, &String)| {
            label.is_none_or(|label| [model.action_label(choice), name].map(plain).contains(&plain(label)))
        };
        let called: Vec<ChoiceId> = all.iter().zip(&names).filter(is_called).map(|(&choice, _)| choice).collect();
        let position = label.and_then(|label| label.parse::<usize>().ok()).filter(|_| called.is_empty());
        let is_nameless = label.is_none_or(str::is_empty) || position.is_some();
        let found = match (self.tool, &called[..]) {
            (Exporter::Storm, _) if self.are_indices_ours => {
                all.iter().find(|it| Some(it.index()) == written.index && (is_nameless || called.contains(it))).copied()
            }
            // Its numbers for the choices are not ours, so those for the states are not either.
            (Exporter::Storm, _) if matches!(rule.state, ExportedState::Number(_)) => {
                let message = "the numbers of this policy's choices do not fit the model";
                return Err(Diagnostic::new(0..0, message).suggest("play it on the file that it was made for"));
            }
            (_, &[only]) => Some(only),
            (_, []) if is_nameless && all.len() == 1 => all.get(position.unwrap_or(0)).copied(),
            (Exporter::Prism, []) if self.order == Order::Listed => position.and_then(|at| all.get(at)).copied(),
            _ => {
                written.origin.as_ref().filter(|it| !it.is_empty()).and_then(|it| self.origins.find(state, it, &called))
            }
        };
        found.ok_or_else(|| {
            let mistake = |cause: String| {
                Diagnostic::new(
                    written.span.clone(),
                    format!("the state {} {cause}", quoted(&state_name(model, state))),
                )
            };
            if called.len() < 2 && (position.is_none() || self.order == Order::Listed) {
                let action = label.filter(|it| !it.is_empty()).map_or("without a name".into(), quoted);
                let some = names.iter().take(10).map(|name| quoted(name)).collect::<Vec<_>>().join(", ");
                return mistake(format!("has no action {action}")).suggest(format!("it has {some}"));
            }
            let first = match (self.tool, self.has_origins) {
                (Exporter::Storm, false) => format!("export the policy with {STORM_FLAGS}"),
                _ => "give each command an action of its own".into(),
            };
            let second = match self.tool {
                Exporter::Storm => "play it on the DRN file that Storm exports in the same run",
                Exporter::Prism => "export it with `type=indices`, and play it on the .tra file of the same run",
            };
            mistake("has several actions that this could mean".into()).suggest(format!("{first}; or else {second}"))
        })
    }
}
