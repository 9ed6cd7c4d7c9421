//! The product of a model with a memory of the play so far.

use rustc_hash::FxHashMap;

use crate::model::{ChoiceId, Model, ModelBuilder, StateId, StateNames};
use crate::solver::SolveError;
use crate::text::limits::{self, Limit};
use crate::uncertainty::Literal;

/// A deterministic automaton that reads a play. Its states are numbers.
pub(super) trait Memory {
    /// After the first state.
    fn first(&mut self, state: StateId) -> Result<u32, SolveError>;

    /// After the step to the successor at `position`.
    fn next(&mut self, memory: u32, choice: ChoiceId, position: usize) -> Result<u32, SolveError>;

    /// Whether the rest of the play makes no difference.
    fn is_final(&self, memory: u32) -> bool;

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

/// The part that can be reached from `starts`. Only the reward `structure` is kept. States get their names only if
/// they are to be shown.
pub(super) fn product(
    model: &Model,
    memory: &mut dyn Memory,
    starts: &[StateId],
    structure: Option<usize>,
    is_shown: bool,
) -> Result<Product, SolveError> {
    let mut builder = ModelBuilder::new(structure.map(|it| model.rewards()[it].name.clone()));
    if model.is_chain() {
        builder.mark_as_chain();
    }
    let mut pairs = starts.iter().map(|&state| Ok((state, memory.first(state)?))).collect::<Result<Vec<_>, _>>()?;
    let mut numbers: FxHashMap<_, _> = pairs.iter().copied().zip((0..).map(StateId)).collect();
    // What a missed target is worth must not depend on where the play starts.
    let has_losses = structure.is_some_and(|it| model.states_with_losses(it).next().is_some());
    let (mut sets, mut successors) = (vec![None; model.sets().len()], Vec::new());
    while let Some(&(state, now)) = pairs.get(builder.state_count()) {
        for choice in model.choices(state).filter(|_| !memory.is_final(now)).collect::<Vec<_>>() {
            successors.clear();
            for (position, &successor) in model.successors(choice).iter().enumerate() {
                let pair = (successor, memory.next(now, choice, position)?);
                successors.push(*numbers.entry(pair).or_insert_with(|| {
                    pairs.push(pair);
                    StateId(pairs.len() as u32 - 1)
                }));
            }
            let adopt = || builder.adopt_set(model.set(choice).clone(), successors.len());
            let set = *sets[model.set_id(choice)].get_or_insert_with(adopt);
            let action = builder.add_action_name(model.action_label(choice));
            let reward = structure.map(|it| model.written_reward(it, choice, None));
            builder.add_written_choice(action, set, &successors, reward.as_slice());
            if let Some(structure) = structure.filter(|&it| model.unaveraged_rewards(it, choice).is_some()) {
                let each =
                    (0..successors.len()).map(|position| model.written_reward(structure, choice, Some(position)));
                builder.set_written_successor_rewards(0, each.collect::<Vec<Literal>>());
            }
        }
        if has_losses {
            builder.remember_loss(0);
        }
        builder.end_state();
        within(&limits::STATES, pairs.len())?;
        within(&limits::TRANSITIONS, builder.transition_count())?;
    }
    let names = if is_shown { StateNames::Listed(names(model, memory, &pairs)) } else { StateNames::Numbered };
    let model = builder.finish((0..starts.len() as u32).map(StateId).collect(), names);
    Ok(Product { model: model.map_err(|error| SolveError(error.0))?, pairs })
}

/// Such as `hall | F "door"`.
fn names(model: &Model, memory: &dyn Memory, pairs: &[(StateId, u32)]) -> Vec<String> {
    let (mut described, mut uses) = (FxHashMap::default(), FxHashMap::default());
    let mut name = |&(state, now): &(StateId, u32)| {
        let text = described.entry(now).or_insert_with(|| {
            let text = memory.describe(now);
            let count = *uses.entry(text.clone()).and_modify(|count| *count += 1).or_insert(1);
            if count == 1 { text } else { format!("{text} #{count}") }
        });
        format!("{} | {text}", model.state_name(state))
    };
    pairs.iter().map(&mut name).collect()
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
