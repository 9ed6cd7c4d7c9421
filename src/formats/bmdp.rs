//! The text format of bmdp-tool: the numbers of states, actions and terminal states, those states, and then a line
//! `state action successor lower upper` for each transition, in any order.

use super::listing::action_of;
use super::numbered::{Entry, Field, Lines, Row, check_states};
use super::reader::{Built, Notes, Progress, Reader, pause_offset};
use crate::model::{ModelBuilder, StateId, StateNames};
use crate::text::mistakes::Mistakes;
use crate::text::{Cleaned, Diagnostic, limits};

/// First notes where each line is, then builds the states in order. Pauses in both phases.
pub(super) struct BmdpReader {
    text: Cleaned,
    /// Where the lines that are not yet noted start.
    at: usize,
    actions: usize,
    is_terminal: Vec<bool>,
    /// The state, the action and the offset of each line; sorted once all are there.
    lines: Vec<(u32, u32, u32)>,
    taken: usize,
    builder: ModelBuilder,
    mistakes: Mistakes,
}

/// The other explicit files have at least two numbers in their first line.
pub(super) fn is_bmdp(text: &str) -> bool {
    Lines { text, at: 0 }.next().is_some_and(|line| line.index().is_ok())
}

impl BmdpReader {
    pub fn new(text: Cleaned) -> Result<BmdpReader, Diagnostic> {
        let end = Field::new(text.text(), text.text().len()..text.text().len());
        let (mut lines, mut line) = (Lines { text: text.text(), at: 0 }, end);
        let mut word = || {
            if line.is_empty() {
                line = lines.next().unwrap_or(end);
            }
            line.word()
        };
        let [states, actions, terminals] = ["states", "actions", "terminal states"].map(|what| {
            let count = word();
            let number =
                count.index().map_err(|_| count.expected(&format!("the number of {what}, as bmdp-tool has it")))?;
            limits::STATES.check(number, count.span())?;
            if number == 0 && what == "states" { Err(count.mistake("the model has no states")) } else { Ok(number) }
        });
        let (mut is_terminal, actions) = (vec![false; states?], actions?);
        for _ in 0..terminals? {
            let state = word().state(is_terminal.len())?;
            is_terminal[state as usize] = true;
        }
        if !line.is_empty() {
            return Err(line.expected("the end of the terminal states"));
        }
        let (at, builder, mistakes) = (lines.at, ModelBuilder::new([]), Mistakes::default());
        Ok(BmdpReader { text, at, actions, is_terminal, lines: Vec::new(), taken: 0, builder, mistakes })
    }

    fn note(&self, mut line: Field) -> Result<(u32, u32, u32), Diagnostic> {
        limits::TRANSITIONS.check(self.lines.len() + 1, line.span())?;
        let (offset, state, action) = (line.start as u32, line.word().state(self.is_terminal.len())?, line.word());
        match action.index()? {
            number if number < self.actions => Ok((state, number as u32, offset)),
            _ => {
                Err(action
                    .mistake(format!("the header promises {} actions, and they are numbered from 0", self.actions)))
            }
        }
    }

    /// The header does not count the lines, so only missing actions can show that some were lost.
    fn check_whole(&self) -> Result<Option<String>, Diagnostic> {
        let has_lines = |pair: &(u32, u32)| self.lines.binary_search_by_key(pair, |line| (line.0, line.1)).is_ok();
        let others = (0..self.is_terminal.len() as u32).filter(|&state| !self.is_terminal[state as usize]);
        let mut pairs = others.flat_map(|state| (0..self.actions as u32).map(move |action| (state, action)));
        let Some((state, action)) = pairs.find(|pair| !has_lines(pair)) else { return Ok(None) };
        if self.lines.is_empty() {
            let end = self.text.text().len();
            return Err(Diagnostic::new(end..end, "the file has no transition").suggest("it may be cut off"));
        }
        let missing = action_of(&action.to_string(), &state.to_string());
        Ok(Some(format!("The header promises {missing}, which has no line. The file may be cut off.")))
    }

    /// Adds the action that the next lines belong to.
    fn build_action(&mut self) -> Result<(), Diagnostic> {
        let (rest, text) = (&self.lines[self.taken..], self.text.text());
        let (state, action, first) = rest[0];
        let own = &rest[..rest.partition_point(|line| (line.0, line.1) == (state, action))];
        self.taken += own.len();
        let (line_at, mut row) = (|at: u32| Lines { text, at: at as usize }.next(), Row::default());
        for mut line in own.iter().filter_map(|line| line_at(line.2)) {
            let (whole, [_, _, target, lower, upper]) = (line, [(); 5].map(|()| line.word()));
            if upper.is_empty() || !line.is_empty() {
                return Err(whole.expected("a state, an action, a successor, and a lower and an upper bound"));
            }
            let number =
                |field: Field| field.probability().map(|(number, _)| number).map_err(|it| field.or_decimal_comma(it));
            row.entries.push(Entry {
                target: target.state(self.is_terminal.len())?,
                lower: number(lower)?,
                upper: number(upper)?,
            });
        }
        row.add_to(&mut self.builder, &action.to_string(), &[]).map_err(|cause| {
            let span = line_at(first).map_or(0..0, |line| line.span());
            Diagnostic::new(span, format!("{}: {cause}", action_of(&action.to_string(), &state.to_string())))
        })
    }
}

impl Reader for BmdpReader {
    fn advance(&mut self, work: usize) -> Result<Progress, Vec<Diagnostic>> {
        let (text, pause) = (self.text.clone(), pause_offset(self.at, work));
        let (mut lines, was_noted) = (Lines { text: text.text(), at: self.at }, self.at == text.text().len());
        while let Some(line) = (lines.at < pause && !self.mistakes.is_full()).then(|| lines.next()).flatten() {
            let noted = self.note(line);
            self.lines.extend(self.mistakes.note(noted));
        }
        self.at = lines.at;
        let is_noted = self.at == text.text().len();
        if is_noted && !was_noted {
            self.mistakes.check()?;
            self.lines.sort_unstable();
        }
        if is_noted && self.builder.state_count() == 0 {
            check_states(self.is_terminal.len(), self.lines.len(), 0..0)?;
        }
        let pause = (self.taken + self.builder.state_count()).saturating_add(work);
        let is_due = |it: &BmdpReader| it.builder.state_count() < it.is_terminal.len() && !it.mistakes.is_full();
        while is_noted && is_due(self) && self.taken + self.builder.state_count() < pause {
            if self.lines.get(self.taken).is_some_and(|line| line.0 as usize == self.builder.state_count()) {
                let built = self.build_action();
                self.mistakes.note(built);
            } else {
                self.builder.end_state();
            }
        }
        if !is_due(self) {
            self.mistakes.check()?;
        }
        let share = 0.25 * self.at as f64 / text.text().len() as f64
            + 0.75 * self.taken as f64 / self.lines.len().max(1) as f64;
        let (states, transitions) = (self.builder.state_count(), self.builder.transition_count());
        Ok(Progress { states, transitions, share: Some(share), is_done: !is_due(self) })
    }

    fn finish(mut self: Box<Self>) -> Result<Built, Vec<Diagnostic>> {
        let notes = Notes { warnings: self.check_whole()?.into_iter().collect(), ..Notes::default() };
        self.builder.add_label("terminal".into(), self.is_terminal);
        self.builder.label_deadlocks();
        Ok(Built { notes, ..Built::of(self.builder, vec![StateId(0)], StateNames::Numbered)? })
    }
}
