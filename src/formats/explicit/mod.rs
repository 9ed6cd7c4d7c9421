//! The explicit files of PRISM and of Storm: `.tra`, with labels, variables and rewards in files of their own.

mod rewards;
mod states;
mod table;

use rewards::Structure;
use states::{Declared, Labels, Variables};
use table::{Size, Table};

use super::listing::action_of;
use super::numbered::{Entry, Field, Row};
use super::reader::{Built, Notes, Reader, check_size, pause_offset};
use super::{Progress, Role, numbered};
use crate::expression::Number;
use crate::model::{ModelBuilder, StateId, StateNames, members};
use crate::sorting::CompactSort;
use crate::text::mistakes::Mistakes;
use crate::text::{Cleaned, Diagnostic, limits};
use crate::uncertainty::Literal;

/// First notes where each line of each table is, then builds the states in order. Pauses in both phases.
pub(super) struct ExplicitReader {
    size: Size,
    transitions: Table,
    companions: Vec<Table>,
    all_bytes: usize,
    are_counts_checked: bool,
    /// Each with the position of its table among the companions.
    labels: Option<(usize, Labels)>,
    variables: Option<(usize, Variables)>,
    actions: Option<(usize, Declared)>,
    structures: Vec<Structure>,
    /// The first choice of which a file of rewards pays only some successors.
    partly_paid: Option<String>,
    builder: ModelBuilder,
    row: Row,
    mistakes: Mistakes,
}

/// A line of a choice, for the rewards on it.
struct Transition<'a> {
    target: u32,
    probability: Field<'a>,
}

impl ExplicitReader {
    /// Takes all files, with the transitions at `model`.
    pub fn new(
        model: usize,
        roles: &[Role],
        names: &[String],
        texts: &[Cleaned],
    ) -> Result<ExplicitReader, Diagnostic> {
        let split =
            |file: usize| Table::split(file, roles[file], &texts[file]).map_err(|mistake| mistake.in_file(file));
        let mut companions = split(model)?;
        let transitions = companions.remove(0);
        let size = size(&transitions).map_err(|mistake| mistake.in_file(model))?;
        for file in (0..roles.len()).filter(|&file| file != model && roles[file] != Role::Properties) {
            companions.extend(split(file)?);
        }
        if let Some(stray) = companions.iter().find(|table| matches!(table.role, Role::Model(_))) {
            return Err(stray.header().mistake("a heading must say what these lines are").in_file(stray.file));
        }
        let structures = rewards::structures(&companions, names)?;
        let is_rewards = |table: &&mut Table| matches!(table.role, Role::StateRewards | Role::TransitionRewards);
        companions.iter_mut().filter(is_rewards).filter(|_| size.is_storm).for_each(Table::do_without_header);
        Ok(ExplicitReader {
            size,
            all_bytes: companions.iter().chain([&transitions]).map(Table::unread_bytes).sum(),
            are_counts_checked: false,
            labels: None,
            variables: None,
            actions: only(&companions, Role::ChoiceLabels, Declared::new)?,
            partly_paid: None,
            builder: ModelBuilder::new(structures.iter().map(|structure| structure.name.clone().unwrap_or_default())),
            transitions,
            companions,
            structures,
            row: Row::default(),
            mistakes: Mistakes::default(),
        })
    }

    /// Returns how many bytes are left.
    fn index(&mut self, work: usize) -> usize {
        let (mut budget, mut unread) = (pause_offset(0, work), 0);
        for table in [&mut self.transitions].into_iter().chain(&mut self.companions) {
            let before = table.unread_bytes();
            if before > 0 && budget > 0 {
                table.index(budget, self.size, &mut self.mistakes);
                budget = budget.saturating_sub(before - table.unread_bytes());
            }
            unread += table.unread_bytes();
        }
        unread
    }

    /// Nothing that grows with the number of states is made before this.
    fn check_counts(&mut self) -> Result<(), Vec<Diagnostic>> {
        self.mistakes.check()?;
        let (header, file) = (self.transitions.header(), self.transitions.file);
        if self.size.is_storm {
            self.size.states = self.transitions.state_count();
            if self.size.states == 0 {
                return Err(header
                    .mistake("no transition follows")
                    .suggest("the file may be cut off")
                    .in_file(file)
                    .into());
            }
        }
        for table in [&self.transitions].into_iter().chain(&self.companions) {
            self.mistakes.note(table.check_counts(self.size).map_err(|mistake| mistake.in_file(table.file)));
        }
        self.mistakes.check()?;
        let size = self.size;
        numbered::check_states(size.states, self.transitions.line_count(), header.span())
            .map_err(|it| it.in_file(file))?;
        self.labels = only(&self.companions, Role::Labels, |header| Labels::new(header, size))?;
        self.variables = only(&self.companions, Role::States, |header| Variables::new(header, size))?;
        self.are_counts_checked = true;
        Ok(())
    }

    /// Runs `read` on a companion, and notes its mistake.
    fn read<T>(
        (companions, mistakes): (&mut [Table], &mut Mistakes),
        position: usize,
        read: impl FnOnce(&mut Table) -> Result<T, Diagnostic>,
    ) -> Option<T> {
        let table = &mut companions[position];
        mistakes.note(read(table).map_err(|mistake| mistake.in_file(table.file)))
    }

    fn build_state(&mut self, state: u32) -> Result<(), Diagnostic> {
        let (size, tables, mistakes) = (self.size, &mut self.companions[..], &mut self.mistakes);
        if let Some((position, labels)) = &mut self.labels {
            Self::read((tables, mistakes), *position, |table| labels.read(table, state, size));
        }
        if let Some((position, variables)) = &mut self.variables {
            Self::read((tables, mistakes), *position, |table| variables.read(table, state, size));
        }
        let mut state_reward = |structure: &Structure| {
            Self::read((tables, mistakes), structure.of_states?, |table| rewards::of_state(table, state, size))
        };
        let rewards: Vec<Number> =
            self.structures.iter().map(|own| state_reward(own).unwrap_or(Number::ZERO)).collect();
        let written: Vec<Literal> = rewards.iter().map(|&reward| reward.into()).collect();
        self.builder.set_state_rewards(&written);
        if self.transitions.next_choice(state).is_none() {
            self.builder.add_written_idle_loop(&written);
        }
        while let Some(choice) = self.next_choice(state).filter(|_| !self.mistakes.is_full()) {
            let built = self.build_choice(state, choice, &rewards);
            if self.mistakes.note(built.map_err(|mistake| mistake.in_file(self.transitions.file))).is_none() {
                for position in self.tables_of_choices().collect::<Vec<_>>() {
                    drop(self.companions[position].take(state, choice, size));
                }
            }
            self.check_size()?;
        }
        self.builder.end_state();
        self.check_size()
    }

    fn check_size(&self) -> Result<(), Diagnostic> {
        let size = check_size(&self.builder, self.structures.len(), 0, 0..0);
        size.map_err(|refusal| refusal.in_file(self.transitions.file))
    }

    /// The positions of the companions that have lines for choices.
    fn tables_of_choices(&self) -> impl Iterator<Item = usize> {
        let rewards = self.structures.iter().filter_map(|structure| structure.of_transitions);
        rewards.chain(self.actions.as_ref().map(|(position, _)| *position))
    }

    /// Rewards and labels count too, so that one for a choice that does not exist is reported.
    fn next_choice(&self, state: u32) -> Option<u32> {
        let companions = self.tables_of_choices().map(|position| &self.companions[position]);
        companions.chain([&self.transitions]).filter_map(|table| table.next_choice(state)).min()
    }

    /// What the file of labels calls a choice, if anything.
    fn labelled_action(&mut self, state: u32, number: u32) -> Option<String> {
        let ((position, declared), size) = (self.actions.as_ref()?, self.size);
        let exists = self.transitions.next_choice(state) == Some(number);
        let read = |table: &mut Table| {
            let mut lines = table.take(state, number, size);
            match (!exists).then(|| lines.next()).flatten() {
                Some((line, _)) => Err(line.mistake("the model has no such choice")),
                None => declared.action(lines),
            }
        };
        Self::read((&mut self.companions, &mut self.mistakes), *position, read).filter(|name| !name.is_empty())
    }

    fn build_choice(&mut self, state: u32, number: u32, state_rewards: &[Number]) -> Result<(), Diagnostic> {
        let has_rewards = self.structures.iter().any(|structure| structure.of_transitions.is_some());
        let (mut first, mut all, label) = (None, Vec::new(), self.labelled_action(state, number));
        self.row.entries.clear();
        for (line, mut rest) in self.transitions.take(state, number, self.size) {
            let (target, probability) = (rest.word().state(self.size.states)?, rest.value());
            let (lower, upper) = probability.probability()?;
            let action = rest.word();
            if !rest.is_empty() || action.text.starts_with(|c: char| c.is_ascii_digit() && self.size.is_chain) {
                return Err(line.mistake("this line has more columns than the header implies"));
            }
            first.get_or_insert((line, label.as_deref().unwrap_or(action.text)));
            all.extend(has_rewards.then_some(Transition { target, probability }));
            self.row.entries.push(Entry { target, lower, upper });
        }
        all.compact_sort_by_key(|transition| transition.target);

        let mut rewards = Vec::with_capacity(state_rewards.len());
        self.row.successor_rewards.clear();
        for (position, (structure, &of_state)) in self.structures.iter().zip(state_rewards).enumerate() {
            let read =
                |table: &mut Table| rewards::by_transition(table.take(state, number, self.size), &all, self.size);
            let tables = (&mut self.companions[..], &mut self.mistakes);
            let each = structure.of_transitions.and_then(|at| Self::read(tables, at, read)).unwrap_or_default();
            let is_partial = each.iter().any(Option::is_none) && each.iter().flatten().any(|own| !own.is_zero());
            if let Some((_, action)) = first.filter(|_| is_partial && !self.size.is_chain && !self.size.is_storm) {
                self.partly_paid.get_or_insert_with(|| action_of(action, &state.to_string()));
            }
            let each: Vec<Number> = each.into_iter().map(|own| own.unwrap_or(Number::ZERO)).collect();
            let whole = |own: &Number| Literal::from(of_state + *own);
            rewards.push(whole(each.first().unwrap_or(&Number::ZERO)));
            if each.iter().any(|own| *own != each[0]) {
                self.row.successor_rewards.push((position, each.iter().map(whole).collect()));
            }
        }
        let Some((line, action)) = first else { return Ok(()) };
        let added = self.row.add_to(&mut self.builder, action, &rewards);
        added.map_err(|cause| line.mistake(format!("{}: {cause}", action_of(action, &state.to_string()))))
    }
}

impl Reader for ExplicitReader {
    fn advance(&mut self, work: usize) -> Result<Progress, Vec<Diagnostic>> {
        let unread = self.index(work);
        if unread == 0 && !self.are_counts_checked {
            self.check_counts()?;
        }
        let done = |builder: &ModelBuilder| builder.transition_count() + builder.state_count();
        let pause = done(&self.builder).saturating_add(work);
        while unread == 0 && self.builder.state_count() < self.size.states && done(&self.builder) < pause {
            self.build_state(self.builder.state_count() as u32).map_err(|last| self.mistakes.with_last(last))?;
            self.mistakes.check_room()?;
        }
        self.mistakes.check_room()?;
        let share = (1.0 - unread as f64 / self.all_bytes.max(1) as f64) * 0.25 + self.transitions.share_taken() * 0.75;
        let (states, transitions) = (self.builder.state_count(), self.builder.transition_count());
        Ok(Progress {
            states,
            transitions,
            share: Some(share),
            is_done: self.are_counts_checked && states == self.size.states,
        })
    }

    fn finish(mut self: Box<Self>) -> Result<Built, Vec<Diagnostic>> {
        self.mistakes.check()?;
        let mut notes = Notes::default();
        notes.warnings.extend(self.partly_paid.take().map(|action| {
            format!(
                "A file of rewards has lines for only some successors of {action}. Here a line pays its transition \
                 alone, but PRISM 4.10 pays it for the whole choice. Give each successor a line to say which is meant."
            )
        }));
        if self.size.is_storm && self.transitions.source_count() < self.size.states {
            notes
                .warnings
                .push("The last state has no transition, so it stays where it is. The file may be cut off.".into());
        }
        let ExplicitReader { size, transitions, companions, labels, variables, mut builder, .. } = *self;
        let names = match variables {
            Some((position, variables)) => variables.finish().map_err(|m| m.in_file(companions[position].file))?,
            None => StateNames::Numbered,
        };
        let mut initial = vec![StateId(0)];
        for mut label in labels.into_iter().flat_map(|(_, labels)| labels.labels) {
            if label.name == "init" {
                label.holds[0] |= !label.holds.contains(&true);
                initial = members(&label.holds).collect();
            }
            builder.add_label(label.name, label.holds);
        }
        builder.label_deadlocks();
        if size.is_chain {
            builder.mark_as_chain();
        }
        Ok(Built { notes, ..Built::of(builder, initial, names).map_err(|mistake| mistake.in_file(transitions.file))? })
    }
}

/// Reads `states transitions` of a chain, `states choices transitions` of an MDP, or Storm's `dtmc` or `mdp`.
fn size(transitions: &Table) -> Result<Size, Diagnostic> {
    for mut comment in transitions.preamble() {
        let is_heading = comment.eat("#") && comment.eat("Transitions");
        let model_type =
            comment.inside('(', ')').filter(|inner| inner.text.bytes().all(|byte| byte.is_ascii_uppercase()));
        model_type.filter(|_| is_heading).map(numbered::is_chain).transpose()?;
    }
    let header = transitions.header();
    let (mut rest, mut counts) = (header, Vec::new());
    while !rest.is_empty() && counts.len() < 5 {
        counts.push(rest.word().index().ok());
    }
    let (states, lines, is_chain) = match counts[..] {
        [Some(states @ 1..), Some(lines)] => (states, lines, true),
        [Some(states @ 1..), Some(_), Some(lines)] => (states, lines, false),
        [Some(0), ..] => return Err(header.mistake("the model has no states")),
        [None] if header.text.starts_with(char::is_alphabetic) => {
            let is_chain = numbered::is_chain(header)?;
            return Ok(Size { states: limits::STATES.max, is_chain, is_storm: true, is_adversary: false });
        }
        _ => {
            return Err(header
                .expected("the numbers of states, choices (in an MDP) and transitions, or `mdp` or `dtmc`")
                .suggest("games and partially observable models, which have more, are not supported"));
        }
    };
    limits::STATES.check(states, header.span())?;
    limits::TRANSITIONS.check(lines, header.span())?;
    Ok(Size { states, is_chain, is_storm: false, is_adversary: is_chain && transitions.starts_with_a_choice() })
}

/// Reads the header of the one table with this role, if there is one.
fn only<T>(
    tables: &[Table],
    role: Role,
    read: impl Fn(Field) -> Result<T, Diagnostic>,
) -> Result<Option<(usize, T)>, Diagnostic> {
    let mut found = tables.iter().enumerate().filter(|(_, table)| table.role == role);
    let Some((position, table)) = found.next() else { return Ok(None) };
    if let Some((_, second)) = found.next() {
        return Err(second.header().mistake("the model has a file of this kind already").in_file(second.file));
    }
    read(table.header()).map(|read| Some((position, read))).map_err(|mistake| mistake.in_file(table.file))
}
