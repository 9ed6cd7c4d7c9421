//! Storm's explicit format, DRN.

mod header;
mod names;
mod parameters;
mod piecewise;

use std::ops::Range;

use header::Header;
use names::CommentNames;
use parameters::Parameters;
pub(super) use piecewise::PiecewiseReader;

use super::listing::action_of;
use super::numbered::{Entry, Field, Lines, Row, miscounted, plain_transition};
use super::reader::{Built, Notes, Reader, check_size, pause_offset};
use super::{Constant, Progress};
use crate::expression::Number;
use crate::model::{ModelBuilder, StateId, marks};
use crate::text::mistakes::Mistakes;
use crate::text::{Cleaned, Diagnostic, Names, limits, quoted};
use crate::uncertainty::Literal;

pub(super) const NO_ACTION_NAME: &str = "__NOLABEL__";
pub(super) const INITIAL_LABEL: &str = "init";
/// Comments that carry what DRN has no place for. Each is followed by a name in quotes.
pub(super) const STATE_NAME: &str = "// name:";
pub(super) const EMPTY_LABEL: &str = "// label with no state:";
/// A comment that is followed by a transition of probability 0, which Storm would take for a possible one.
pub(super) const NEVER: &str = "// never taken:";

/// Pauses between two lines.
pub(super) struct DrnReader {
    text: Cleaned,
    at: usize,
    body: Body,
}

#[derive(Default)]
struct Body {
    header: Header,
    parameters: Parameters,
    builder: ModelBuilder,
    mistakes: Mistakes,
    /// Whether a list of rewards has settled how many reward models there are.
    has_rewards: bool,
    spans: Vec<Range<usize>>,
    names: CommentNames,
    labels: Names,
    /// For each label.
    members: Vec<Vec<StateId>>,
    state_rewards: Vec<Number>,
    state_actions: usize,
    all_actions: usize,
    action: Option<Action>,
    row: Row,
    /// Of the open action, with those of its state.
    rewards: Vec<Number>,
    literals: Vec<Literal>,
}

struct Action {
    line: Range<usize>,
    name: Range<usize>,
    /// Whether all its lines could be read.
    is_whole: bool,
}

impl DrnReader {
    /// Lists the parameters in `constants`, even if they have no values.
    pub fn new(
        text: Cleaned,
        given: &[(String, String)],
        constants: &mut Vec<Constant>,
    ) -> Result<DrnReader, Vec<Diagnostic>> {
        let mut lines = Lines { text: text.text(), at: 0 };
        let header = Header::read(&mut lines)?;
        let parameters = Parameters::new(text.text(), &header.parameters, given, constants)?;
        let mut body =
            Body { builder: ModelBuilder::new(header.reward_names.clone()), header, parameters, ..Body::default() };
        for name in std::mem::take(&mut body.header.empty_labels) {
            body.label(&name);
        }
        Ok(DrnReader { at: lines.at, text, body })
    }
}

impl Reader for DrnReader {
    fn advance(&mut self, work: usize) -> Result<Progress, Vec<Diagnostic>> {
        let (text, body, pause) = (self.text.text(), &mut self.body, pause_offset(self.at, work));
        let mut lines = Lines { text, at: self.at };
        while let Some(line) = (lines.at < pause).then(|| lines.next()).flatten() {
            body.line(line, text).map_err(|last| body.mistakes.with_last(last))?;
            body.mistakes.check_room()?;
            lines.at = body.plain_transitions(text, lines.at, pause);
        }
        self.at = lines.at;
        Ok(Progress::of_text(&body.builder, self.at, text.len(), self.at == text.len()))
    }

    fn finish(self: Box<Self>) -> Result<Built, Vec<Diagnostic>> {
        let (text, mut body) = (self.text.text(), self.body);
        body.end_state(text);
        let warnings = body.check_counts(text).into_iter().chain(body.parameters.warning()).collect();
        let notes = Notes { warnings, ..Notes::default() };
        body.mistakes.check()?;
        body.check_size(0..0)?;
        let Body { header, parameters, mut builder, labels, members, spans, names, .. } = body;
        let initial = labels.find(INITIAL_LABEL).map(|label| members[label as usize].clone());
        let initial = initial.ok_or_else(|| {
            Diagnostic::new(spans[0].start..spans[0].start + "state".len(), "the model has no initial state")
                .suggest("give a state the label `init`")
        })?;
        for (name, members) in labels.all.into_iter().zip(members) {
            builder.add_label(name, marks(header.states, members));
        }
        builder.label_deadlocks();
        if header.is_chain {
            builder.mark_as_chain();
        }
        let scope = parameters.into_scope();
        Ok(Built { state_spans: spans, notes, scope, ..Built::of(builder, initial, names.finish(header.states))? })
    }
}

impl Body {
    /// An error ends the reading; other mistakes are noted.
    fn line(&mut self, mut line: Field, text: &str) -> Result<(), Diagnostic> {
        if !line.eat(NEVER) && line.text.starts_with("//") {
            self.names.read(line, self.spans.len());
            return Ok(());
        }
        let mut rest = line;
        let first = rest.take_until(|byte| byte == b':' || byte.is_ascii_whitespace());
        let result = match first.text {
            "state" => {
                self.end_state(text);
                self.check_size(line.span())?;
                self.begin_state(line, &mut rest)?;
                self.state_details(rest, text)
            }
            "action" if self.spans.is_empty() => return Err(first.mistake("this action belongs to no state")),
            "action" => {
                self.end_action(text);
                self.check_size(line.span())?;
                self.begin_action(line, rest, text)
            }
            _ if first.text.starts_with(|c: char| c.is_alphabetic()) => {
                let mistake = first.expected("`state`, `action` or a transition such as `3 : 0.5`");
                return Err(mistake.did_you_mean(first.text, ["state", "action"]));
            }
            _ => self.transition(first, rest, text),
        };
        if self.mistakes.note(result).is_none() {
            self.action.iter_mut().for_each(|action| action.is_whole = false);
        }
        self.spans.last_mut().into_iter().for_each(|span| span.end = line.span().end);
        Ok(())
    }

    /// Reads on from `at` while the lines are transitions that need no more than a glance. Returns where they end.
    fn plain_transitions(&mut self, text: &str, mut at: usize, pause: usize) -> usize {
        let Some(state) = self.spans.last_mut().filter(|_| self.action.is_some()) else { return at };
        while at < pause
            && limits::TRANSITIONS.check(self.row.entries.len() + 1, at..at).is_ok()
            && let Some((entry, length)) = plain_transition(&text[at..], self.header.states)
        {
            self.row.entries.push(entry);
            state.end = at + length;
            at = state.end + if text.as_bytes()[state.end] == b'\r' { 2 } else { 1 };
        }
        at
    }

    fn check_size(&self, span: Range<usize>) -> Result<(), Diagnostic> {
        check_size(&self.builder, self.header.reward_names.len(), self.members.len(), span)
    }

    fn begin_state(&mut self, line: Field, rest: &mut Field) -> Result<(), Diagnostic> {
        let (number, due) = (rest.word(), self.spans.len());
        match number.state(self.header.states)? as usize {
            state if state < due => return Err(number.mistake(format!("state {state} is declared twice"))),
            state if state > due => {
                return Err(number.mistake(format!("states come in order, and state {due} is next")));
            }
            _ => self.spans.push(line.span()),
        }
        self.state_actions = 0;
        self.state_rewards.clear();
        Ok(())
    }

    /// The rewards and labels of a state.
    fn state_details(&mut self, mut rest: Field, text: &str) -> Result<(), Diagnostic> {
        if rest.text.starts_with(['!', '{']) {
            return Err(rest.word().mistake("exit rates and observations have no meaning in an MDP or a DTMC"));
        }
        self.read_rewards(&mut rest, text)?;
        self.state_rewards.clone_from(&self.rewards);
        self.round_rewards();
        self.builder.set_state_rewards(&self.literals);
        let state = StateId(self.spans.len() as u32 - 1);
        while !rest.is_empty() {
            if rest.text.starts_with('[') {
                return Err(rest.value().mistake("the rewards of a state come before its labels"));
            }
            let members = self.label(rest.name()?.text);
            if members.last() != Some(&state) {
                members.push(state);
            }
        }
        Ok(())
    }

    fn label(&mut self, name: &str) -> &mut Vec<StateId> {
        let position = self.labels.number(name) as usize;
        self.members.resize_with(self.labels.all.len(), Vec::new);
        &mut self.members[position]
    }

    fn begin_action(&mut self, line: Field, mut rest: Field, text: &str) -> Result<(), Diagnostic> {
        let name = rest.take_until(|byte| byte == b'[');
        self.action = Some(Action { line: line.span(), name: name.span(), is_whole: true });
        self.row.entries.clear();
        self.state_actions += 1;
        self.all_actions += 1;
        if self.header.is_chain && self.state_actions > 1 {
            return Err(line.mistake("a state of a DTMC has only one action").suggest("declare `@type: MDP`"));
        }
        self.read_rewards(&mut rest, text)?;
        for (reward, &of_state) in self.rewards.iter_mut().zip(&self.state_rewards) {
            *reward = *reward + of_state;
        }
        if rest.is_empty() { Ok(()) } else { Err(rest.expected("the end of the line")) }
    }

    /// Puts the list that `rest` may start with in `self.rewards`, or else zeros.
    fn read_rewards(&mut self, rest: &mut Field, text: &str) -> Result<(), Diagnostic> {
        self.rewards.clear();
        if !rest.text.starts_with('[') {
            self.rewards.resize(self.header.reward_names.len(), Number::ZERO);
            return Ok(());
        }
        let list = rest.value();
        let inner = list.inside('[', ']').ok_or_else(|| list.mistake("this bracket is not closed"))?;
        for reward in inner.split(b',').filter(|_| !inner.is_empty()) {
            limits::REWARD_STRUCTURES.check(self.rewards.len() + 1, list.span())?;
            let value = self.resolve(reward, text)?;
            let reward = match self.parameters.apply_to(value) {
                true => self.parameters.value(value, text, value.start != reward.start)?,
                false => value.exact()?,
            };
            self.rewards.push(reward);
        }
        let (names, given) = (&mut self.header.reward_names, self.rewards.len());
        // `[0,5]` is rather one reward with a decimal comma than a sign of a model with no name.
        let is_spaced = given == 1 || list.text.contains(", ");
        if !self.has_rewards && given == names.len() + 1 && is_spaced {
            let position = self.header.unnamed_position.min(names.len());
            names.insert(position, String::new());
            self.builder.name_rewards(names.clone());
        }
        self.has_rewards = true;
        if given != names.len() {
            let message =
                format!("this list has {given} rewards, but the header declares {} reward models", names.len());
            return Err(inner.or_decimal_comma(list.mistake(message)));
        }
        Ok(())
    }

    /// The value of a placeholder, or else the field itself.
    fn resolve<'a>(&self, field: Field<'a>, text: &'a str) -> Result<Field<'a>, Diagnostic> {
        if !field.text.starts_with('$') {
            return Ok(field);
        }
        let span = self.header.placeholders.get(field.text);
        let unknown = || field.mistake(format!("there is no placeholder {}", quoted(field.text)));
        span.map(|span| Field::new(text, span.clone())).ok_or_else(unknown)
    }

    fn transition(&mut self, target: Field, mut rest: Field, text: &str) -> Result<(), Diagnostic> {
        if self.action.is_none() {
            return Err(target.mistake("this transition belongs to no action").suggest("put `action 0` above it"));
        }
        limits::TRANSITIONS.check(self.row.entries.len() + 1, target.span())?;
        let target = target.state(self.header.states)?;
        if !rest.eat(":") {
            return Err(rest.expected("`:` and a probability"));
        }
        let value = self.resolve(rest, text)?;
        let (lower, upper) =
            if self.parameters.apply_to(value) { self.instantiate(rest, value, text)? } else { value.probability()? };
        self.row.entries.push(Entry { target, lower, upper });
        Ok(())
    }

    /// The probability that is `written`, or whose placeholder is, as the ends of an interval.
    #[inline(never)]
    fn instantiate(&mut self, written: Field, function: Field, text: &str) -> Result<(Literal, Literal), Diagnostic> {
        let value = self.parameters.value(function, text, function.start != written.start)?;
        if value < Number::ZERO {
            return Err(written.mistake(format!("with these parameters the probability is negative: {value}")));
        }
        Ok((value.into(), value.into()))
    }

    fn round_rewards(&mut self) {
        self.literals.clear();
        self.literals.extend(self.rewards.iter().map(|&reward| Literal::from(reward)));
        self.literals.resize(self.header.reward_names.len(), Literal::default());
    }

    fn end_action(&mut self, text: &str) {
        let Some(action) = self.action.take().filter(|action| action.is_whole) else { return };
        let name = Some(&text[action.name]).filter(|&name| name != NO_ACTION_NAME).unwrap_or("");
        self.round_rewards();
        if let Err(cause) = self.row.add_to(&mut self.builder, name, &self.literals) {
            let state = (self.spans.len() - 1).to_string();
            self.mistakes.push(Diagnostic::new(action.line, format!("{}: {cause}", action_of(name, &state))));
        }
    }

    fn end_state(&mut self, text: &str) {
        if self.spans.is_empty() {
            return;
        }
        self.end_action(text);
        if self.state_actions == 0 {
            self.round_rewards();
            self.builder.add_written_idle_loop(&self.literals);
        }
        self.builder.end_state();
    }

    /// Returns a warning if the counts fit a file that is cut off, too.
    fn check_counts(&mut self, text: &str) -> Option<String> {
        let choices = self.header.choices_span.clone().map(|span| Field::new(text, span));
        if self.spans.len() != self.header.states {
            self.mistakes.push(miscounted(
                Field::new(text, self.header.states_span.clone()),
                self.spans.len(),
                "states",
            ));
        } else if let Some(promise) = choices.filter(|_| self.mistakes.count() == 0) {
            // Storm counts a choice for a state with no action, and people may not.
            if promise.index() != Ok(self.all_actions) && promise.index() != Ok(self.builder.choice_count()) {
                self.mistakes.push(miscounted(promise, self.all_actions, "choices"));
            } else if self.state_actions == 0 && promise.index() == Ok(self.all_actions + 1) {
                return Some(
                    "The last state has no action, but the header counts one. The file may be cut off.".into(),
                );
            }
        }
        None
    }
}
