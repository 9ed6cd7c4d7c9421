//! Adding, renaming and deleting states, and marking them as the start or with a label.

use crate::editing::draft::{Draft, refusal};
use crate::editing::page::{Page, Splice};
use crate::formats::rmdp::written::{Action, List, State};
use crate::text::diagnostic::line_around;
use crate::text::{Diagnostic, quoted};

/// The first of `s1`, `s2`, … that is free.
pub(super) fn fresh_name(prefix: char, is_taken: impl Fn(&str) -> bool) -> String {
    (1..).map(|number| format!("{prefix}{number}")).find(|name| !is_taken(name)).unwrap_or_default()
}

impl Page<'_> {
    /// The initial states, and those of each label.
    pub(super) fn lists(&self) -> impl Iterator<Item = &List> {
        self.written.initial.iter().chain(self.written.labels.iter().map(|(_, list)| list))
    }

    pub(super) fn fresh_state_name(&self) -> String {
        let is_label = |name: &str| self.written.labels.iter().any(|(own, _)| own.text == name);
        fresh_name('s', |name| self.state(name).is_ok() || is_label(name) || self.written.has_constant(name))
    }

    pub(super) fn with_new_state(&self, name: &str) -> Draft {
        let (written, end) = (&self.written, self.text().trim_end().len());
        let indent = written.states.last().map_or("", |last| self.indent(last.span.start));
        let statement = format!("{indent}state {}", self.spelt(name));
        // A first state comes with a label for its targets, so that there is something to ask.
        let label = if written.states.is_empty() && written.labels.is_empty() { "label goal:\n" } else { "" };
        let splice = match end {
            0 => (0..self.text().len(), format!("{label}\n{statement}\n")),
            _ => self.below(end, &format!("{label}\n{statement}")),
        };
        self.spliced(vec![splice])
    }

    pub(super) fn state_renamed(&self, state: &State, name: &str) -> Result<Vec<Splice>, Diagnostic> {
        if name != state.name.text && self.state(name).is_ok() {
            return Err(refusal(format!("there is a state called {} already", quoted(name))));
        }
        let actions = || self.written.states.iter().flat_map(|state| &state.actions);
        let lists = self.lists().chain(actions().map(|action| &action.successors));
        let constraints = actions().flat_map(Action::constraints);
        let mentions = (lists.flat_map(|list| &list.entries).map(|entry| &entry.name))
            .chain(constraints.flat_map(|constraint| &constraint.successors))
            .chain([&state.name]);
        let own = mentions.filter(|word| word.text == state.name.text && word.text != name);
        Ok(own.map(|word| (word.span.clone(), self.spelt(name))).collect())
    }

    pub(super) fn without_state(&self, name: &str) -> Result<Draft, Diagnostic> {
        // A list may name a state twice, and loses one entry in each round.
        let mut draft = self.draft.clone();
        loop {
            let page = draft.page()?;
            let mentions = page.without_mentions(name);
            if mentions.is_empty() {
                return Ok(page.spliced(page.without_statements(page.state(name)?)));
            }
            draft = page.spliced(mentions);
        }
    }

    fn without_mentions(&self, name: &str) -> Vec<Splice> {
        let mut splices = Vec::new();
        if let Some((list, at)) = self.written.initial.as_ref().and_then(|list| Some((list, list.position(name)?))) {
            let is_alone = list.entries.len() == 1;
            splices.extend(if is_alone { vec![self.without_lines(&list.span)] } else { self.without_entry(list, at) });
        }
        for (_, list) in &self.written.labels {
            splices.extend(list.position(name).into_iter().flat_map(|at| self.without_entry(list, at)));
        }
        let others = self.written.states.iter().filter(|state| state.name.text != name);
        for action in others.flat_map(|state| &state.actions) {
            match action.successors.position(name) {
                Some(_) if action.successors.entries.len() == 1 => splices.push(self.without_lines(&action.span)),
                Some(at) => splices.extend(self.without_successor(action, at)),
                None => {}
            }
        }
        splices
    }

    /// The blank line above a state goes with it, unless it is all that parts its neighbours.
    fn without_statements(&self, state: &State) -> Vec<Splice> {
        let spans = [&state.span].into_iter().chain(state.actions.iter().map(|action| &action.span));
        let mut splices: Vec<_> = spans.map(|span| self.without_lines(span)).collect();
        let (start, end) = (splices[0].0.start, splices[splices.len() - 1].0.end);
        let is_blank = |offset: usize| self.at(&line_around(self.text(), offset)).trim().is_empty();
        let above = self.text()[..start.saturating_sub(1)].rfind('\n').map_or(0, |at| at + 1);
        if start > 0 && is_blank(above) && is_blank(end) {
            splices[0].0.start = above;
        }
        splices
    }

    pub(super) fn started_at(&self, name: &str) -> Splice {
        match &self.written.initial {
            Some(list) => (list.span.clone(), format!(" {}", self.spelt(name))),
            None => self.heading(&format!("initial {}", self.spelt(name))),
        }
    }

    pub(super) fn labelled(&self, name: &str, label: &str, holds: bool) -> Result<Draft, Diagnostic> {
        let list = self.written.labels.iter().find(|(own, _)| own.text == label).map(|(_, list)| list);
        Ok(self.spliced(match (list, list.and_then(|list| list.position(name)), holds) {
            (None, _, true) => vec![self.heading(&format!("label {}: {}", self.spelt(label), self.spelt(name)))],
            (Some(List { span, entries }), None, true) => {
                vec![(
                    span.end..span.end,
                    format!("{} {}", if entries.is_empty() { "" } else { "," }, self.spelt(name)),
                )]
            }
            (Some(list), Some(at), false) => {
                return self.spliced(self.without_entry(list, at)).page()?.labelled(name, label, false);
            }
            _ => Vec::new(),
        }))
    }

    /// Puts a statement with the others of its sort, or else above the first state and its comments.
    fn heading(&self, statement: &str) -> Splice {
        if let Some(end) = self.lists().map(|list| list.span.end).max() {
            return self.below(end, statement);
        }
        let first = self.written.states.first().map_or(0, |state| line_around(self.text(), state.span.start).start);
        let is_comment = |line: &&str| line.trim_start().starts_with(['#', '/']);
        let comments: usize =
            self.text()[..first].split_inclusive('\n').rev().take_while(is_comment).map(str::len).sum();
        // Comments that open the text are about all of it.
        let at = if comments == first { first } else { first - comments };
        (at..at, format!("{statement}\n\n"))
    }
}
