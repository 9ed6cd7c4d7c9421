//! From the unpacked files to a model, state by state.

use rustc_hash::FxHashSet;

use super::archive::{Files, mistake};
use super::columns::{Column, Ranges, Reals, strings, truths};
use super::index::{Annotation, InOrder, Index};
use super::rewards::Structure;
use super::valuations;
use crate::formats::listing::action_of;
use crate::formats::numbered::{Entry, Row};
use crate::formats::reader::{Built, Notes, Progress, check_size};
use crate::model::{ModelBuilder, members};
use crate::sorting::CompactSort;
use crate::text::mistakes::Mistakes;
use crate::text::{Diagnostic, composed, quoted};
use crate::uncertainty::Literal;

const PROBABILITIES: &str = "branch-to-probability.bin";
/// A folder of our own, which has the model again with what other tools would misread: branches of probability 0,
/// which Storm takes for possible ones, and the rewards on an MDP's branches, which PRISM passes over.
pub const OWN_COPY: &str = "rmdp/with-zeros/";

pub struct Assembly {
    index: Index,
    /// Those that are read last.
    files: Files,
    choices: Ranges,
    branches: Ranges,
    targets: Column,
    probabilities: Reals,
    actions: Column,
    action_names: Option<Vec<String>>,
    structures: Vec<Structure>,
    builder: ModelBuilder,
    row: Row,
    mistakes: Mistakes,
}

/// What queries call the annotations of a group.
fn names(annotations: &InOrder<Annotation>, what: &str) -> Result<Vec<String>, Diagnostic> {
    let (mut ids, mut names) = (FxHashSet::default(), FxHashSet::default());
    let mut listed = Vec::new();
    for (id, annotation) in &annotations.0 {
        let name = composed(annotation.alias.as_ref().unwrap_or(id));
        if !ids.insert(id) || !names.insert(name.clone()) {
            return Err(mistake(format!("the {what} {} is declared twice", quoted(&name))));
        }
        listed.push(name.into_owned());
    }
    Ok(listed)
}

impl Assembly {
    pub fn new(mut files: Files) -> Result<Assembly, Diagnostic> {
        if files.keys().any(|path| path.starts_with(OWN_COPY)) {
            let inner = |(path, bytes): (String, _)| Some((path.strip_prefix(OWN_COPY)?.to_owned(), bytes));
            files = files.into_iter().filter_map(inner).collect();
        }
        let index = Index::read(&files.remove("index.json").ok_or_else(|| {
            let refusal = mistake("this archive is no UMB model: it has no `index.json` at its top");
            refusal.suggest("if it holds a model in another format, unpack it first")
        })?)?;
        let (system, rewards) = (&index.transition_system, &index.annotations.rewards);
        let kind = system.probabilities.as_ref().expect("the index has been checked");
        if system.branches > 0 && !files.contains_key(PROBABILITIES) {
            return Err(mistake(format!("the archive has no `{PROBABILITIES}`")));
        }
        let structure = |(id, annotation): &(String, Annotation)| Structure::take(&mut files, id, annotation, system);
        Ok(Assembly {
            builder: ModelBuilder::new(names(rewards, "reward structure")?),
            structures: rewards.0.iter().map(structure).collect::<Result<_, _>>()?,
            choices: Ranges::take(&mut files, "state-to-choices.bin", system.states, system.choices)?,
            branches: Ranges::take(&mut files, "choice-to-branches.bin", system.choices, system.branches)?,
            targets: Column::take(&mut files, "branch-to-target.bin", system.branches, 8)?,
            probabilities: Reals::take(&mut files, PROBABILITIES, system.branches, kind)?,
            actions: Column::take(&mut files, "actions/choices/values.bin", system.choices, 4)?,
            action_names: strings(&mut files, "actions/choices", system.actions)?,
            row: Row::default(),
            mistakes: Mistakes::default(),
            files,
            index,
        })
    }

    pub fn advance(&mut self, work: usize) -> Result<Progress, Vec<Diagnostic>> {
        let (all, mut left) = (self.index.transition_system.states, work);
        while left > 0 && self.builder.state_count() < all && !self.mistakes.is_full() {
            left = left.saturating_sub(self.add_state().map_err(|last| self.mistakes.with_last(last))?);
        }
        let states = self.builder.state_count();
        if states == all || self.mistakes.is_full() {
            self.mistakes.check()?;
        }
        Ok(Progress::of_text(&self.builder, states, all, states == all))
    }

    /// Returns the work done.
    fn add_state(&mut self) -> Result<usize, Diagnostic> {
        let (state, before) = (self.builder.state_count(), self.builder.transition_count());
        let choices = self.choices.of(state);
        if self.index.transition_system.players == 0 && choices.len() > 1 {
            return Err(mistake(format!("state {state} has several choices, but the model has no player")));
        }
        let rewards = self.structures.iter().map(|it| it.of_state(state)).collect::<Result<Vec<_>, _>>()?;
        self.builder.set_state_rewards(&rewards);
        // Where each state has one choice, a deadlock is a choice with no branch.
        if choices.is_empty() || choices.len() == 1 && self.branches.of(choices.start).is_empty() {
            self.builder.add_written_idle_loop(&rewards);
        } else {
            for choice in choices {
                let added = self.add_choice(state, choice, &rewards);
                if self.mistakes.note(added).is_none() {
                    break;
                }
            }
        }
        self.builder.end_state();
        check_size(&self.builder, self.structures.len(), 0, 0..0)?;
        Ok(self.builder.transition_count() - before)
    }

    fn action(&self, choice: usize) -> Result<String, Diagnostic> {
        let count = self.index.transition_system.actions;
        let action = self.actions.one_of(choice, count.max(1), "actions")?;
        Ok(match &self.action_names {
            Some(names) => names.get(action).cloned().unwrap_or_default(),
            None if count > 1 => action.to_string(),
            None => String::new(),
        })
    }

    fn add_choice(&mut self, state: usize, choice: usize, of_state: &[Literal]) -> Result<(), Diagnostic> {
        let action = self.action(choice)?;
        let blame = |cause: &str| mistake(format!("{}: {cause}", action_of(&action, &state.to_string())));
        let mut branches: Vec<usize> = self.branches.of(choice).collect();
        branches.compact_sort_by_key(|&branch| self.targets.whole(branch));
        self.row.entries.clear();
        for &branch in &branches {
            let target = self.targets.one_of(branch, self.index.transition_system.states, "states")? as u32;
            let (lower, upper) = self.probabilities.ends(branch)?;
            self.row.entries.push(Entry { target, lower, upper });
        }
        let mut rewards = Vec::with_capacity(of_state.len());
        self.row.successor_rewards.clear();
        for (position, (structure, of_state)) in self.structures.iter().zip(of_state).enumerate() {
            let of_choice = structure.of_choice(choice, of_state)?;
            self.row
                .successor_rewards
                .extend(structure.of_branches(&branches, &of_choice)?.map(|each| (position, each)));
            rewards.push(of_choice);
        }
        self.row.add_to(&mut self.builder, &action, &rewards).map_err(|cause| blame(&cause))
    }

    pub fn finish(self) -> Result<Built, Diagnostic> {
        let Assembly { index, mut files, mut builder, .. } = self;
        let (system, labels) = (&index.transition_system, &index.annotations.aps);
        for ((id, label), name) in labels.0.iter().zip(names(labels, "label")?) {
            if label.kind.name != "bool" || label.applies_to != ["states"] || label.probability_type.is_some() {
                return Err(mistake(format!("the label {} must give each state a truth value", quoted(&name))));
            }
            let path = format!("annotations/aps/{id}/states/values.bin");
            builder.add_label(name, truths(&mut files, &path, system.states)?);
        }
        builder.label_deadlocks();
        let initial: Vec<_> = members(&truths(&mut files, "state-is-initial.bin", system.states)?).collect();
        if initial.len() != system.initial_states {
            let (promised, marked) = (system.initial_states, initial.len());
            return Err(mistake(format!(
                "`index.json` promises {promised} initial states, but `state-is-initial.bin` marks {marked}"
            )));
        }
        if system.players == 0 {
            builder.mark_as_chain();
        }
        let mut notes = Notes::default();
        let names =
            valuations::names(&mut files, index.valuations.states.as_ref(), system.states, &mut notes.warnings)?;
        Ok(Built { notes, ..Built::of(builder, initial, names)? })
    }
}
