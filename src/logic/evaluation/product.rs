//! The product of a model with a memory of the play so far.

use rustc_hash::FxHashMap;

use crate::model::{ChoiceId, Copier, Model, StateId, StateNames};
use crate::policy::MEMORY_MARK;
use crate::solver::SolveError;
use crate::text::limits::{self, Limit};

/// A deterministic automaton that reads a play. Its states are numbers.
pub(super) trait Memory {
    /// After the first state.
    fn first(&mut self, state: StateId) -> Result<u32, SolveError>;

    /// After the step to the successor at `position`.
    fn next(&mut self, memory: u32, choice: ChoiceId, position: usize) -> Result<u32, SolveError>;

    /// Whether the rest of the play makes no difference.
    fn is_final(&self, memory: u32) -> bool;

    /// A final memory is called `met`, `failed` or `done`, by which policies know it.
    fn describe(&self, memory: u32) -> String;
}

pub(super) fn within(limit: &Limit, count: usize) -> Result<(), SolveError> {
    limit.check(count, 0..0).map_err(|refusal| {
        let remedy = refusal.suggestion.map(|it| format!("; {it}")).unwrap_or_default();
        SolveError(format!("with the memory that the property needs, {}{remedy}", refusal.message))
    })
}

pub(super) struct Product {
    /// Its first states are the starts, in their order, and are its initial states.
    pub model: Model,
    /// For each of its states, the state of the original and the memory.
    pub pairs: Vec<(StateId, u32)>,
}

/// Numbers the pairs of a state and a memory as they are found.
struct Pairs {
    all: Vec<(StateId, u32)>,
    /// For each state its first memories, with their numbers. Most have no more, and need no hashing.
    first: Vec<[(u32, StateId); 2]>,
    others: FxHashMap<(StateId, u32), StateId>,
}

impl Pairs {
    const FREE: (u32, StateId) = (u32::MAX, StateId(0));

    #[inline]
    fn number(&mut self, state: StateId, memory: u32) -> StateId {
        let fresh = StateId(self.all.len() as u32);
        let number = match self.first[state].iter_mut().find(|slot| slot.0 == memory || **slot == Pairs::FREE) {
            Some(slot) if slot.0 == memory => return slot.1,
            Some(slot) => {
                *slot = (memory, fresh);
                fresh
            }
            None => *self.others.entry((state, memory)).or_insert(fresh),
        };
        self.all.extend((number == fresh).then_some((state, memory)));
        number
    }
}

/// The part that can be reached from `starts`. Only the reward `structure` is kept, and if it `has_losses` it counts as
/// one with a negative reward. Names cost memory, so states get them only if it `is_named`.
pub(super) fn product(
    model: &Model,
    memory: &mut dyn Memory,
    starts: &[StateId],
    (structure, has_losses): (Option<usize>, bool),
    is_named: bool,
) -> Result<Product, SolveError> {
    let mut copier = Copier::new(model, structure);
    if model.is_chain() {
        copier.builder.mark_as_chain();
    }
    let mut pairs =
        Pairs { all: Vec::new(), first: vec![[Pairs::FREE; 2]; model.state_count()], others: Default::default() };
    for &state in starts {
        pairs.number(state, memory.first(state)?);
    }
    let mut successors = Vec::new();
    while let Some(&(state, now)) = pairs.all.get(copier.builder.state_count()) {
        let goes_on = !memory.is_final(now);
        for choice in model.choices(state).filter(|_| goes_on) {
            successors.clear();
            for (position, &successor) in model.successors(choice).iter().enumerate() {
                successors.push(pairs.number(successor, memory.next(now, choice, position)?));
            }
            copier.add(choice, &successors, |reward| reward);
        }
        if has_losses {
            copier.builder.remember_loss(0);
        }
        copier.builder.end_state();
        within(&limits::STATES, pairs.all.len())?;
        within(&limits::TRANSITIONS, copier.builder.transition_count())?;
    }
    let pairs = pairs.all;
    let names = if is_named { StateNames::Listed(names(model, memory, &pairs)) } else { StateNames::Numbered };
    let built = copier.builder.finish((0..starts.len() as u32).map(StateId).collect(), names);
    let built = built.map_err(|error| SolveError(error.0))?;
    Ok(Product { model: if starts == model.initial_states() { built.drawn_like(model) } else { built }, pairs })
}

/// Such as `hall | F "door"`. A memory's text depends only on those that were found before it.
fn names(model: &Model, memory: &dyn Memory, pairs: &[(StateId, u32)]) -> Vec<String> {
    let mut uses = FxHashMap::default();
    let describe = |now| {
        let text = memory.describe(now);
        let count = *uses.entry(text.clone()).and_modify(|count| *count += 1).or_insert(1);
        if count == 1 { text } else { format!("{text} #{count}") }
    };
    let texts: Vec<String> = (0..=pairs.iter().map(|pair| pair.1).max().unwrap_or(0)).map(describe).collect();
    pairs
        .iter()
        .map(|&(state, now)| format!("{}{MEMORY_MARK}{}", model.state_name(state), texts[now as usize]))
        .collect()
}

/// Counts the steps, up to one past the last.
pub(super) struct Countdown {
    pub steps: u32,
}

impl Memory for Countdown {
    fn first(&mut self, _: StateId) -> Result<u32, SolveError> {
        Ok(0)
    }

    fn next(&mut self, memory: u32, _: ChoiceId, _: usize) -> Result<u32, SolveError> {
        Ok(memory + 1)
    }

    fn is_final(&self, memory: u32) -> bool {
        memory > self.steps
    }

    fn describe(&self, memory: u32) -> String {
        if self.is_final(memory) { "done".into() } else { format!("step {memory}") }
    }
}
