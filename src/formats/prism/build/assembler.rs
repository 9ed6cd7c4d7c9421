//! The second half of the search: numbers for the successors, and the model with its sets, labels and rewards.

use std::vec::Drain;

use super::batch::{Batch, FoundChoice, FoundState};
use super::payment::Payment;
use super::rewards::Ledger;
use super::states::States;
use crate::expression::{Checked, Span, Term};
use crate::formats::built::Built;
use crate::formats::prism::compile::Compiled;
use crate::model::{ActionId, ModelBuilder, SetId, StateId, StateNames, Valuations, make_room};
use crate::text::{Diagnostic, limits};
use crate::uncertainty::{Literal, Shape};

const NUMBERED_AT_ONCE: usize = 1024;

#[derive(Debug)]
pub(super) struct Assembler {
    pub states: States,
    pub builder: ModelBuilder,
    pub has_stopped: bool,
    /// For each synchronisation, its action.
    actions: Vec<ActionId>,
    /// For each explorer, by its numbers.
    sets: [Vec<SetId>; 2],
    /// For each label, whether it holds in each finished state.
    labels: Vec<Vec<bool>>,
    ledger: Ledger,
    numbers: Vec<StateId>,
}

/// What is left of a batch.
struct Unread<'a> {
    explorer: usize,
    choices: &'a [FoundChoice],
    synchronisations: &'a [u32],
    successors: &'a [StateId],
    new_sets: Drain<'a, (Shape<Literal>, Span)>,
    payments: Drain<'a, Payment>,
}

#[inline(always)]
fn take<'a, T>(list: &mut &'a [T], count: u32) -> &'a [T] {
    list.split_off(..count as usize).expect("a batch lists what it counts")
}

impl Assembler {
    pub fn new(compiled: &Compiled) -> Assembler {
        let mut builder = ModelBuilder::new(compiled.rewards.names.iter().cloned());
        if compiled.is_chain {
            builder.mark_as_chain();
        }
        Assembler {
            states: States::new(compiled.layout.words_per_state),
            actions: compiled.synchronisations.iter().map(|it| builder.add_action_name(&it.action)).collect(),
            builder,
            has_stopped: false,
            sets: Default::default(),
            labels: vec![Vec::new(); compiled.labels.len()],
            ledger: Ledger::new(compiled),
            numbers: Vec::new(),
        }
    }

    /// Adds the next states to the model.
    pub fn add(&mut self, batch: &mut Batch, compiled: &Compiled) -> Checked<()> {
        let mut numbers = std::mem::take(&mut self.numbers);
        numbers.clear();
        // One state can have so many successors that they pass a limit.
        for successors in batch.successors.chunks(NUMBERED_AT_ONCE * compiled.layout.words_per_state) {
            self.states.number_all(successors, &mut numbers);
            self.check_limits(compiled, 0)?;
        }
        self.make_room(batch, numbers.len(), compiled);
        let mut unread = Unread {
            explorer: batch.explorer,
            choices: &batch.choices,
            synchronisations: &batch.synchronisations,
            successors: &numbers,
            new_sets: batch.new_sets.drain(..),
            payments: batch.payments.drain(..),
        };
        for &state in &batch.states {
            self.check_limits(compiled, state.choices as usize)?;
            self.add_state(state, &mut unread, compiled).map_err(|mistake| self.in_state(mistake, compiled))?;
        }
        drop(unread);
        self.numbers = numbers;
        self.check_limits(compiled, 0)?;
        batch.mistake.take().map_or(Ok(()), |mistake| Err(self.in_state(mistake, compiled)))
    }

    fn make_room(&mut self, batch: &Batch, transitions: usize, compiled: &Compiled) {
        let (states, choices) = (batch.states.len(), batch.choices.len());
        // A state without choices gets a loop. A batch that passes a limit is refused at the state that does.
        if self.check_limits(compiled, states + choices).is_err() {
            return;
        }
        self.labels.iter_mut().for_each(|holds| make_room(holds, states));
        self.builder.make_room(states, states + choices, states + transitions);
    }

    // A browser optimises a function only between its calls.
    #[cfg_attr(target_arch = "wasm32", inline(never))]
    fn add_state(&mut self, found: FoundState, unread: &mut Unread, compiled: &Compiled) -> Checked<()> {
        let Assembler { builder, ledger, actions, sets, .. } = self;
        let sets = &mut sets[unread.explorer];
        let state = self.states.words(builder.state_count());
        for ((_, condition), holds) in compiled.labels.iter().zip(&mut self.labels) {
            holds.push(condition.holds(state)?);
        }
        ledger.enter(&compiled.rewards.of_states, state)?;
        builder.set_state_rewards(ledger.of_state());
        if found.is_stop {
            self.has_stopped = true;
            builder.add_idle_loop_at(StateId(builder.state_count() as u32), ledger.of_state());
        } else if found.choices == 0 {
            builder.add_written_idle_loop(ledger.of_state());
        }
        for choice in take(&mut unread.choices, found.choices) {
            let taken = take(&mut unread.synchronisations, choice.moves);
            let successors = take(&mut unread.successors, choice.successors);
            if choice.set.0 as usize == sets.len() {
                let (shape, place) = unread.new_sets.next().expect("a set comes with its first choice");
                sets.push(add_set(builder, &shape, successors.len(), place)?);
            }
            let mut action = actions[taken[0] as usize];
            if taken[1..].iter().any(|&other| actions[other as usize] != action) {
                action = builder.add_action_name("");
            }
            let rewards = ledger.of_choice(taken, compiled, state)?;
            builder.add_written_choice(action, sets[choice.set.0 as usize], successors, rewards);
            while let Some((structure, hides_loss)) = ledger.averages.pop() {
                builder.note_average(structure, hides_loss);
            }
            if let Some(stages) = &compiled.stages {
                for (&(structure, _, span), payment) in stages.rewards.iter().zip(&mut unread.payments) {
                    payment.pay(structure, ledger.state[structure], span, builder)?;
                }
            }
        }
        builder.end_state();
        Ok(())
    }

    /// Checks what has been built, and that there is memory for this many more `choices`.
    #[inline]
    pub fn check_limits(&self, compiled: &Compiled, choices: usize) -> Checked<()> {
        limits::STATES.check(self.states.count(), 0..0)?;
        limits::TRANSITIONS.check(self.builder.transition_count(), 0..0)?;
        let of_states = self.states.count().saturating_mul(8 * compiled.layout.words_per_state + self.labels.len());
        let of_choices = (self.builder.choice_count() + choices).saturating_mul(8 * compiled.rewards.names.len());
        Ok(limits::TABLE_BYTES.check(of_states.saturating_add(of_choices), 0..0)?)
    }

    /// Names the next state in a mistake.
    #[cold]
    fn in_state(&self, mut mistake: Box<Diagnostic>, compiled: &Compiled) -> Box<Diagnostic> {
        const LONGEST: usize = 400;
        let mut state = compiled.layout.describe(self.states.words(self.builder.state_count()));
        if let Some((end, _)) = state.char_indices().nth(LONGEST) {
            state.replace_range(end.., "…");
        }
        mistake.message = format!("in state ({state}): {}", mistake.message);
        mistake
    }

    /// The first `initial_count` states are the initial ones.
    pub fn finish(self, compiled: &Compiled, initial_count: usize) -> Result<Built, Diagnostic> {
        let (mut scope, mut builder) = (compiled.scope.clone(), self.builder);
        for ((name, _), holds) in compiled.labels.iter().zip(self.labels) {
            builder.add_label(name.clone(), holds);
        }
        // The built-in label is listed only where it marks something.
        if !scope.has("\"deadlock\"") && !builder.label_deadlocks() {
            scope.bind("\"deadlock\"", Term::truth(false));
        }
        let names = StateNames::Valuations(Valuations { words: self.states.into_words(), ..compiled.layout.clone() });
        Ok(Built { scope, ..Built::of(builder, (0..initial_count as u32).map(StateId).collect(), names)? })
    }
}

#[cold]
fn add_set(builder: &mut ModelBuilder, shape: &Shape<Literal>, successors: usize, place: Span) -> Checked<SetId> {
    let set = builder.add_written_set(shape, false, successors).map_err(|cause| place.error(cause.to_string()))?;
    limits::SETS.check(set.index() + 1, place.range())?;
    Ok(set)
}
