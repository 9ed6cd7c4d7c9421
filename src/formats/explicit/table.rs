//! One of the explicit files: a header, then lines that each start with a state, in any order.

use std::ops::Range;

use crate::formats::Role;
use crate::formats::input::STORM_LABELS;
use crate::formats::numbered::{Field, Lines, miscounted};
use crate::text::mistakes::Mistakes;
use crate::text::{Cleaned, Diagnostic, limits};

/// Ends the names in one of Storm's files of labels.
pub(super) const STORM_END: &str = "#END";

pub(super) struct Table {
    pub file: usize,
    pub role: Role,
    /// The name of the reward structure, if a comment gives it.
    pub name: Option<String>,
    text: Cleaned,
    /// What is still to be indexed.
    unread: Range<usize>,
    header: Range<usize>,
    /// Sorted once all is read. Only places are kept, so a table takes little room beside its text.
    keys: Vec<Key>,
    taken: usize,
    /// One more than the highest successor. Only Storm's transitions, which have no counts, note it.
    successors: usize,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Key {
    state: u32,
    choice: u32,
    offset: u32,
}

/// What the header of the transitions says.
#[derive(Clone, Copy)]
pub(super) struct Size {
    /// For Storm's files the limit, until their lines are counted.
    pub states: usize,
    pub is_chain: bool,
    /// Whether it names the type and has no counts. Rewards then have no header.
    pub is_storm: bool,
    /// Whether it is a chain whose transitions still have the number of a choice, as PRISM exports an adversary.
    pub is_adversary: bool,
}

fn is_comment(line: &Field) -> bool {
    line.text.starts_with('#') || line.text.starts_with("//")
}

impl Table {
    /// The tables of a file. Only a file of transitions can have several, under the headings that PRISM writes.
    pub fn split(file: usize, role: Role, text: &Cleaned) -> Result<Vec<Table>, Diagnostic> {
        let all = text.text();
        let (mut tables, mut start, mut role, mut name) = (Vec::new(), 0, role, None);
        let is_combined = matches!(role, Role::Model(_));
        let comments = all.match_indices('#').map(|(at, _)| at).filter(|&at| at == 0 || all[..at].ends_with('\n'));
        for mut comment in comments.filter_map(|at| Lines { text: all, at }.next()) {
            let at = comment.start;
            comment.eat("#");
            let next_role = match comment.text {
                "States" => Role::States,
                "Labels" => Role::Labels,
                "State rewards" => Role::StateRewards,
                "Transition rewards" => Role::TransitionRewards,
                heading if heading.starts_with("Reward structure") => role,
                _ => continue,
            };
            if is_combined {
                match Table::new(file, role, name.clone(), text, start..at) {
                    Some(table) => tables.push(table),
                    // Above the transitions, these are only comments.
                    None if tables.is_empty() => {
                        start = at;
                        continue;
                    }
                    None => {}
                }
                limits::REWARD_STRUCTURES.check(tables.len() / 3, comment.span())?;
                (start, role) = (at, next_role);
            }
            if comment.text.starts_with("Reward structure") {
                name = comment.text.split('"').nth(1).filter(|name| !name.is_empty()).map(String::from);
            }
        }
        tables.extend(Table::new(file, role, name, text, start..all.len()));
        if tables.is_empty() { Err(Diagnostic::new(0..0, "the file is empty")) } else { Ok(tables) }
    }

    fn new(file: usize, role: Role, name: Option<String>, text: &Cleaned, span: Range<usize>) -> Option<Table> {
        let mut lines = Lines { text: &text.text()[..span.end], at: span.start };
        let header = match role {
            Role::Labels | Role::ChoiceLabels if lines.text[span.start..].trim_start().starts_with(STORM_LABELS) => {
                let start = lines.next()?.start;
                lines.at = lines.text[start..].find(STORM_END).map_or(span.end, |at| start + at + STORM_END.len());
                start..lines.at
            }
            _ => lines.find(|line| !is_comment(line))?.span(),
        };
        Some(Table {
            file,
            role,
            name,
            text: text.clone(),
            unread: lines.at..span.end,
            header,
            keys: Vec::new(),
            taken: 0,
            successors: 0,
        })
    }

    pub fn header(&self) -> Field<'_> {
        Field::new(self.text.text(), self.header.clone())
    }

    /// Storm's rewards start with their first entry, or with a line that it passes over.
    pub fn do_without_header(&mut self) {
        if self.header().text.starts_with(|c: char| c.is_ascii_digit()) {
            self.unread.start = self.header.start;
        }
    }

    pub fn line_count(&self) -> usize {
        self.keys.len()
    }

    /// One more than the highest state that a line starts with.
    pub fn source_count(&self) -> usize {
        self.keys.last().map_or(0, |key| key.state as usize + 1)
    }

    /// Of Storm's transitions.
    pub fn state_count(&self) -> usize {
        self.source_count().max(self.successors)
    }

    /// The comments above the header.
    pub fn preamble(&self) -> Lines<'_> {
        Lines { text: &self.text.text()[..self.header.start], at: 0 }
    }

    pub fn unread_bytes(&self) -> usize {
        self.unread.len()
    }

    /// Whether the first line reads as `state choice successor probability`.
    pub fn starts_with_a_choice(&self) -> bool {
        let mut lines = Lines { text: &self.text.text()[..self.unread.end], at: self.unread.start };
        lines
            .find(|line| !is_comment(line))
            .is_some_and(|mut line| (0..3).all(|_| line.word().index().is_ok()) && line.value().probability().is_ok())
    }

    fn has_choices(&self, size: Size) -> bool {
        !size.is_chain && matches!(self.role, Role::Model(_) | Role::TransitionRewards | Role::ChoiceLabels)
    }

    /// Notes the places of the lines in about this many bytes.
    pub fn index(&mut self, bytes: usize, size: Size, mistakes: &mut Mistakes) {
        let text = self.text.clone();
        let mut lines = Lines { text: &text.text()[..self.unread.end], at: self.unread.start };
        let pause = lines.at.saturating_add(bytes);
        while let Some(line) = (lines.at < pause && !mistakes.is_full()).then(|| lines.next()).flatten() {
            if !is_comment(&line) {
                let key = self.key(line, size).map_err(|mistake| mistake.in_file(self.file));
                self.keys.extend(mistakes.note(key));
            }
        }
        self.unread.start = lines.at;
        if self.unread.is_empty() {
            self.keys.sort_unstable();
        }
    }

    fn key(&mut self, mut line: Field, size: Size) -> Result<Key, Diagnostic> {
        limits::TRANSITIONS.check(self.keys.len() + 1, line.span())?;
        let state = line.take_until(|byte| byte == b':' || byte.is_ascii_whitespace());
        let has_colon = line.eat(":");
        if !has_colon && line.text.bytes().take_while(|byte| !byte.is_ascii_whitespace()).any(|byte| byte == b':') {
            return Err(line
                .mistake("the row form of explicit files is not supported")
                .suggest("export without `-exportrows`"));
        }
        let choice = if self.has_choices(size) { line.word().index()? } else { 0 };
        let choice = u32::try_from(choice).map_err(|_| limits::TRANSITIONS.refusal(state.span()))?;
        if size.is_storm && matches!(self.role, Role::Model(_)) {
            let successor = line.word();
            for state in [state, successor] {
                limits::STATES.check(state.index().unwrap_or(0).saturating_add(1), state.span())?;
            }
            self.successors = self.successors.max(successor.state(size.states)? as usize + 1);
        }
        Ok(Key { state: state.state(size.states)?, choice, offset: state.start as u32 })
    }

    /// Compares the number of states and of lines with those in the header.
    pub fn check_counts(&self, size: Size) -> Result<(), Diagnostic> {
        if let Some(key) = self.keys.last().filter(|key| key.state as usize >= size.states) {
            let mut line = Field::new(self.text.text(), key.offset as usize..self.unread.end);
            line.take_until(|byte| byte == b':' || byte.is_ascii_whitespace()).state(size.states)?;
        }
        if size.is_storm || matches!(self.role, Role::Labels | Role::ChoiceLabels | Role::States) {
            return Ok(());
        }
        let mut header = self.header();
        let states = header.word();
        if states.index()? != size.states {
            return Err(
                states.mistake(format!("this file is for {} states, but the model has {}", states.text, size.states))
            );
        }
        if self.has_choices(size) {
            header.word().index()?;
        }
        let lines = header.word();
        if lines.index()? != self.keys.len() && header.is_empty() {
            return Err(miscounted(lines, self.keys.len(), "entries"));
        }
        if header.is_empty() { Ok(()) } else { Err(header.expected("the end of the header")) }
    }

    /// The number of the next choice that has lines, if it belongs to `state`.
    pub fn next_choice(&self, state: u32) -> Option<u32> {
        self.keys.get(self.taken).filter(|key| key.state == state).map(|key| key.choice)
    }

    /// The lines of a choice, each whole and without its key. Choices are taken in rising order.
    pub fn take(
        &mut self,
        state: u32,
        choice: u32,
        size: Size,
    ) -> impl Iterator<Item = (Field<'_>, Field<'_>)> + Clone {
        let count = self.keys[self.taken..].iter().take_while(|key| (key.state, key.choice) == (state, choice)).count();
        self.taken += count;
        let (text, has_choices) =
            (self.text.text(), self.has_choices(size) || size.is_adversary && matches!(self.role, Role::Model(_)));
        self.keys[self.taken - count..self.taken].iter().filter_map(move |key| {
            let line = Lines { text, at: key.offset as usize }.next()?;
            let mut rest = line;
            rest.take_until(|byte| !byte.is_ascii_digit() && byte != b'+');
            rest.eat(":");
            if has_choices {
                rest.word();
            }
            Some((line, rest))
        })
    }

    /// The share of the lines that has been taken.
    pub fn share_taken(&self) -> f64 {
        self.taken as f64 / self.keys.len().max(1) as f64
    }
}
