//! The policies that Storm and PRISM export, which call states and actions in ways of their own.

use std::ops::Range;

use super::json::syntax::{Cursor, Syntax};
use super::listing::Name;
use super::numbered::Field;
use crate::expression::number::parse_literal;
use crate::text::Diagnostic;
use crate::uncertainty::Literal;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Exporter {
    Storm,
    Prism,
}

pub(crate) struct ExportedPolicy<'a> {
    pub exporter: Exporter,
    /// In the order of the file.
    pub rules: Vec<ExportedRule<'a>>,
}

pub(crate) struct ExportedRule<'a> {
    pub state: ExportedState<'a>,
    /// Of the state.
    pub span: Range<usize>,
    /// Empty where the tool leaves the action open.
    pub choices: Vec<ExportedChoice>,
}

pub(crate) enum ExportedState<'a> {
    Number(usize),
    /// The values of the variables, in the order of their declarations.
    Values(Vec<&'a str>),
    /// Each variable with its value.
    Assigned(Vec<(Name<'a>, &'a str)>),
}

#[derive(Default)]
pub(crate) struct ExportedChoice {
    pub span: Range<usize>,
    /// `None` if the tool knew no names of actions. Empty for a command without one. Several are joined by `_`.
    pub label: Option<String>,
    /// Storm's number for it, among the choices of all states.
    pub index: Option<usize>,
    /// The updates of each command that it comes from, if Storm says so. Empty for the edges of a JANI model.
    pub origin: Option<Vec<Vec<Update>>>,
    pub probability: Option<Literal>,
}

/// In the PRISM language.
#[derive(Default, PartialEq, Eq, Hash)]
pub(crate) struct Update {
    pub probability: String,
    pub assignments: String,
}

impl Exporter {
    /// By how the text starts.
    pub fn of(text: &str) -> Option<Exporter> {
        let mut cursor = Cursor { text, at: 0 };
        if let Some(mut rule) = cursor.open(b'[').and_then(|_| cursor.open(b'{')) {
            let key = cursor.key(&mut rule).ok()??;
            return matches!(&*key.text, "c" | "s" | "m").then_some(Exporter::Storm);
        }
        let (_, _, action) = split_line(lines(text).next()?)?;
        let is_plain = |c: char| c.is_alphanumeric() || "_-?*+:./".contains(c);
        action.text.chars().all(is_plain).then_some(Exporter::Prism)
    }

    pub fn name(self) -> &'static str {
        if self == Exporter::Storm { "Storm" } else { "PRISM" }
    }

    pub fn read(self, text: &str) -> Syntax<ExportedPolicy<'_>> {
        let rules = match self {
            Exporter::Prism => lines(text).map(prism_rule).collect::<Syntax<_>>()?,
            Exporter::Storm => {
                let mut cursor = Cursor { text, at: 0 };
                let rules = cursor.list(Cursor::storm_rule)?;
                cursor.peek().map_or(Ok(rules), |_| Err(cursor.expected("the end of the file")))?
            }
        };
        Ok(ExportedPolicy { exporter: self, rules })
    }
}

fn has_memory(span: Range<usize>) -> Diagnostic {
    Diagnostic::new(span, "this policy has a memory, and the file does not say what its numbers stand for").suggest(
        "if they count steps, write a table with the columns `state`, `steps_left` and `action`; or else solve the \
         query here, with `--policy-out`",
    )
}

fn lines(text: &str) -> impl Iterator<Item = Field<'_>> {
    let spans =
        text.split_inclusive(['\n', '\r']).scan(0, |end, line| Some(std::mem::replace(end, *end + line.len())..*end));
    spans.map(|span| Field::new(text, span)).filter(|line| !line.is_empty())
}

/// The state, the memory and the action in `(0,true)=go`, `3=go`, `3:go` or `(0,true),2=go`.
fn split_line(mut line: Field<'_>) -> Option<(Field<'_>, Field<'_>, Field<'_>)> {
    let state = match line.text.starts_with('(') {
        true => line.take(line.text.find(')')? + 1),
        false => line.take_until(|byte| !byte.is_ascii_digit()),
    };
    let memory = if line.eat(",") { line.take_until(|byte| !byte.is_ascii_digit()) } else { line.take(0) };
    (!state.is_empty() && (line.eat("=") || !state.text.starts_with('(') && line.eat(":")))
        .then_some((state, memory, line))
}

fn prism_rule(line: Field<'_>) -> Syntax<ExportedRule<'_>> {
    let (state, memory, action) =
        split_line(line).ok_or_else(|| line.expected("a state and its action, such as `(0,1)=go`"))?;
    if !memory.is_empty() {
        return Err(has_memory(memory.span()));
    }
    let choice = |mut part: Field| {
        let weight = part.text.contains(':').then(|| part.take_until(|byte| byte == b':'));
        let probability = weight.map(|it| parse_literal(it.text).map_err(|error| it.mistake(error.0))).transpose()?;
        part.eat(":");
        let label = Some(if part.text == "null" { "" } else { part.text }.into());
        Ok(ExportedChoice { span: line.span(), label, probability, ..ExportedChoice::default() })
    };
    let choices = match action.text {
        "?" | "*" | "-" => Vec::new(),
        _ => action.split(b'+').map(choice).collect::<Syntax<_>>()?,
    };
    let (span, values) = (state.span(), state.inside('(', ')'));
    let state = match values {
        Some(values) => ExportedState::Values(values.split(b',').map(|value| value.text).collect()),
        None => ExportedState::Number(state.index()?),
    };
    Ok(ExportedRule { state, span, choices })
}

impl<'a> Cursor<'a> {
    fn list<T>(&mut self, mut read: impl FnMut(&mut Self) -> Syntax<T>) -> Syntax<Vec<T>> {
        let (mut list, mut items) = (self.open(b'[').ok_or_else(|| self.expected("a list"))?, Vec::new());
        while self.has_item(&mut list)? {
            items.push(read(self)?);
        }
        Ok(items)
    }

    fn whole_number(&mut self) -> Syntax<usize> {
        Field::new(self.text, self.skip()?).index()
    }

    fn storm_rule(&mut self) -> Syntax<ExportedRule<'a>> {
        let (mut state, mut choices) = (None, None);
        let whole = self.object(|cursor, key| {
            match (&*key.text, cursor.start()) {
                ("s", start) if state.is_none() => state = Some((cursor.storm_state()?, start..cursor.at)),
                ("c", start) if choices.is_none() => {
                    let is_open = cursor.text[start..].starts_with("\"undefined\"") && cursor.string()?.is_some();
                    choices = Some(if is_open { Vec::new() } else { cursor.list(Cursor::storm_choice)? });
                }
                ("m", _) => return Err(has_memory(key.span)),
                _ => return Err(Diagnostic::new(key.span, "the keys here are `s` and `c`, each once")),
            }
            Ok(())
        })?;
        let incomplete = || Diagnostic::new(whole, "this needs the keys `s` and `c`");
        let ((state, span), choices) = state.zip(choices).ok_or_else(incomplete)?;
        Ok(ExportedRule { state, span, choices })
    }

    fn storm_state(&mut self) -> Syntax<ExportedState<'a>> {
        if self.peek() != Some(b'{') {
            return self.whole_number().map(ExportedState::Number);
        }
        let mut assigned = Vec::new();
        self.object(|cursor, name| cursor.skip().map(|value| assigned.push((name, &cursor.text[value]))))?;
        Ok(ExportedState::Assigned(assigned))
    }

    /// Calls `read` at the value of each key of an object.
    fn object(&mut self, mut read: impl FnMut(&mut Self, Name<'a>) -> Syntax<()>) -> Syntax<Range<usize>> {
        let mut object = self.open(b'{').ok_or_else(|| self.expected("an object"))?;
        while let Some(key) = self.key(&mut object)? {
            read(self, key)?;
        }
        Ok(object.start..self.at)
    }

    fn owned_string(&mut self) -> Syntax<String> {
        Ok(self.string()?.ok_or_else(|| self.expected("a text in double quotes"))?.text.into())
    }

    fn storm_choice(&mut self) -> Syntax<ExportedChoice> {
        let (mut choice, mut action) = (ExportedChoice::default(), None);
        let span = self.object(|cursor, key| {
            match &*key.text {
                "index" => choice.index = Some(cursor.whole_number()?),
                "labels" => choice.label = Some(cursor.list(Cursor::owned_string)?.join("_")),
                "origin" => (action, choice.origin) = cursor.origin().map(|(action, all)| (action, Some(all)))?,
                "prob" => choice.probability = Some(cursor.number()??),
                "memory-updates" => return Err(has_memory(key.span)),
                _ => return Err(Diagnostic::new(key.span, "the keys here are `index`, `labels`, `origin` and `prob`")),
            }
            Ok(())
        })?;
        Ok(ExportedChoice { span, label: choice.label.or(action), ..choice })
    }

    /// The action, and the commands.
    fn origin(&mut self) -> Syntax<(Option<String>, Vec<Vec<Update>>)> {
        let (mut action, mut commands) = (None, Vec::new());
        let mut command = |cursor: &mut Self, key: Name| match &*key.text {
            "updates" => cursor.list(Cursor::update).map(|updates| commands.push(updates)),
            _ => cursor.skip().map(drop),
        };
        self.object(|cursor, key| match &*key.text {
            "action-label" => cursor.owned_string().map(|name| action = Some(name)),
            "transitions" => cursor.list(|cursor| cursor.object(&mut command)).map(drop),
            _ => cursor.skip().map(drop),
        })?;
        Ok((action, commands))
    }

    fn update(&mut self) -> Syntax<Update> {
        let mut update = Update::default();
        self.object(|cursor, key| match &*key.text {
            "prob" => cursor.owned_string().map(|text| update.probability = text),
            "result" => cursor.owned_string().map(|text| update.assignments = text),
            _ => cursor.skip().map(drop),
        })?;
        Ok(update)
    }
}
