//! The deterministic parity automaton of a path formula, built as far as a model's plays lead. That of a safe or co-safe
//! formula is plain progression.

mod acceptance;
mod charting;
mod naming;
mod progression;
mod states;
mod strangers;
mod watches;

use std::hash::Hash;
use std::rc::Rc;

use naming::Naming;
use progression::Letter;
use rustc_hash::FxHashMap;
use states::{State, Steps};

use super::product::{Memory, Product, product, within};
use crate::certificate::{Q, written};
use crate::graph::strongly_connected_components;
use crate::logic::property::formula::{Claim, Path};
use crate::model::{ChoiceId, Model, StateId};
use crate::solver::SolveError;
use crate::text::limits;

/// The memory once the formula is sure to fail.
pub(super) const FAILED: u32 = 0;
/// The memory once it is sure to hold.
pub(super) const MET: u32 = 1;

/// Gives equal items one number.
struct Numbering<T> {
    items: Vec<T>,
    numbers: FxHashMap<T, u32>,
}

impl<T: Clone + Eq + Hash> Numbering<T> {
    fn new() -> Numbering<T> {
        Numbering { items: Vec::new(), numbers: FxHashMap::default() }
    }

    fn number(&mut self, item: &T) -> u32 {
        if let Some(&known) = self.numbers.get(item) {
            return known;
        }
        self.numbers.insert(item.clone(), self.items.len() as u32);
        self.items.push(item.clone());
        self.items.len() as u32 - 1
    }
}

pub(super) struct Automaton<'a> {
    model: &'a Model,
    steps: Steps<'a>,
    memories: Numbering<Rc<State>>,
    letters: Vec<Letter>,
    letter_of: Vec<u32>,
    /// The reward structures that are counted.
    structures: Vec<usize>,
    /// What a step earns in each of those.
    costs: Numbering<Vec<Q>>,
    /// For each transition, once it has been taken.
    cost_of: Vec<Option<u32>>,
    /// By letter.
    firsts: FxHashMap<u32, u32>,
    /// By memory, cost and letter.
    moves: FxHashMap<(u32, u32, u32), u32>,
    /// The last of those that was asked for, which the next successor is likely to repeat.
    latest: Option<((u32, u32, u32), u32)>,
}

impl<'a> Automaton<'a> {
    /// `holds` tells whether a condition has a truth value in a state.
    pub fn new(
        model: &'a Model,
        path: &'a Path,
        holds: impl Fn(usize, bool, StateId) -> bool,
    ) -> Result<Automaton<'a>, SolveError> {
        let (mut letters, mut letter) = (Numbering::new(), Vec::new());
        let letter_of = model.states().map(|state| {
            letter.clear();
            letter.extend(
                path.claims.iter().map(|claim| matches!(*claim, Claim::Literal(it, truth) if holds(it, truth, state))),
            );
            letters.number(&letter)
        });
        let letter_of = letter_of.collect();
        let steps = Steps::new(path)?;
        let mut structures: Vec<usize> =
            steps.progression.ranges.iter().flatten().filter_map(|range| range.rewards).collect();
        structures.sort_unstable();
        structures.dedup();
        let (mut memories, mut costs) = (Numbering::new(), Numbering::new());
        for holds in [false, true] {
            memories.number(&Rc::new(State::decided(holds)));
        }
        costs.number(&Vec::new());
        Ok(Automaton {
            model,
            steps,
            memories,
            letters: letters.items.into_iter().zip(0..).map(|(holds, number)| Letter { number, holds }).collect(),
            letter_of,
            cost_of: vec![None; if structures.is_empty() { 0 } else { model.transition_count() }],
            structures,
            costs,
            firsts: FxHashMap::default(),
            moves: FxHashMap::default(),
            latest: None,
        })
    }

    /// A play satisfies the formula if the least priority among the memories that recur is even.
    pub fn priority(&self, memory: u32) -> u16 {
        self.memories.items[memory as usize].priority
    }

    fn cost(&mut self, choice: ChoiceId, position: usize) -> Result<u32, SolveError> {
        let model = self.model;
        let Some(slot) = self.cost_of.get_mut(model.transitions(choice).start + position) else { return Ok(0) };
        if let Some(known) = *slot {
            return Ok(known);
        }
        let reward = |&structure: &usize| {
            let own = model.successor_rewards(structure, choice).map(|_| position);
            written(&model.written_reward(structure, choice, own))
        };
        let rewards = self.structures.iter().map(reward).collect::<Option<Vec<Q>>>().ok_or_else(|| {
            let (action, state) = (model.action_name(choice), model.state_name(model.state_of(choice)));
            SolveError(format!(
                "a bound on rewards needs fractions, but action \"{action}\" of state \"{state}\" has a reward that is not \
                 rational, is an average of observations, or has more than 38 digits"
            ))
        })?;
        Ok(*slot.insert(self.costs.number(&rewards)))
    }

    /// Whether a negative reward can be earned before the formula is met: in any state but those that meet it on
    /// arrival, whatever came before. For `F t` these are the states outside `t`, as they are without a memory.
    pub fn may_lose(mut self, structure: usize) -> Result<bool, SolveError> {
        let mut has_loss = vec![false; self.letters.len()];
        self.model.states_with_losses(structure).for_each(|state| has_loss[self.letter_of[state] as usize] = true);
        if !has_loss.contains(&true) {
            return Ok(false);
        }
        self.model.states().try_for_each(|state| self.first(state).map(drop))?;
        let mut memory = MET + 1;
        while (memory as usize) < self.memories.items.len() {
            for (letter, &loses) in (0..).zip(&has_loss) {
                if self.after(memory, 0, letter)? != MET && loses {
                    return Ok(true);
                }
            }
            memory += 1;
        }
        Ok(false)
    }

    /// Refuses a bound that some play counts towards for longer than there may be memories. With such counts held
    /// still the product is small, and that play shows as a cycle in it.
    pub fn check_counts(mut self, starts: &[StateId]) -> Result<(), SolveError> {
        let model = self.model;
        let steps = |choice| (0..model.successors(choice).len()).map(move |position| (choice, position));
        let dearest = |structure| {
            let rewards = model.all_choices().flat_map(steps).map(|(choice, at)| model.reward(structure, choice, at));
            Q::try_from(rewards.fold(0.0, f64::max)).ok()
        };
        let mut is_any_far = false;
        for range in self.steps.progression.ranges.iter_mut().flatten() {
            range.stride = range.rewards.map_or(Some(Q::ONE), dearest).filter(|stride| *stride > Q::ZERO);
            is_any_far |=
                range.is_far(&Q::ZERO) || range.least.as_ref().is_some_and(|it| range.is_far(&(&it.0 + Q::ONE)));
        }
        if !is_any_far {
            return Ok(());
        }
        let Product { model: held, pairs } = product(model, &mut self, starts, (None, false), false)?;
        // For each memory, what its far bounds count.
        let far = |state: &Rc<State>| -> Vec<Option<usize>> {
            let sums = state
                .rests
                .iter()
                .flatten()
                .flatten()
                .flat_map(|duty| self.steps.progression.ranges[duty.claim].iter().zip(&duty.spent));
            sums.filter(|(range, spent)| range.is_far(spent)).map(|(range, _)| range.rewards).collect()
        };
        let counted: Vec<_> = self.memories.items.iter().map(far).collect();
        let counted = |state: StateId| &counted[pairs[state].1 as usize];
        let is_counting = |state: StateId| !counted(state).is_empty();
        let components =
            strongly_connected_components(pairs.len(), held.states(), is_counting, |state| held.all_successors(state));
        let mut component_of = vec![usize::MAX; pairs.len()];
        for (number, members) in components.iter().enumerate() {
            members.iter().for_each(|&state| component_of[state] = number);
        }
        let counts_on = |state: StateId| {
            let mut moves = model.choices(pairs[state].0).flat_map(steps).zip(held.all_successors(state));
            moves.any(|((choice, at), &next)| {
                let adds = |rewards: &Option<usize>| rewards.is_none_or(|it| model.reward(it, choice, at) > 0.0);
                component_of[next] == component_of[state] && counted(state).iter().any(adds)
            })
        };
        if held.states().any(counts_on) { within(&limits::MEMORIES, usize::MAX) } else { Ok(()) }
    }

    fn first_after(&mut self, letter: u32) -> Result<u32, SolveError> {
        if let Some(&known) = self.firsts.get(&letter) {
            return Ok(known);
        }
        let first = self.steps.after(None, &|_| Q::ZERO, &self.letters[letter as usize])?;
        let memory = self.remember(first)?;
        Ok(*self.firsts.entry(letter).or_insert(memory))
    }

    fn after(&mut self, memory: u32, cost: u32, letter: u32) -> Result<u32, SolveError> {
        if let Some(&known) = self.moves.get(&(memory, cost, letter)) {
            return Ok(known);
        }
        let Automaton { steps, memories, structures, costs, letters, .. } = self;
        let earned = |structure| costs.items[cost as usize][structures.partition_point(|&it| it < structure)].clone();
        let state = steps.after(Some(&memories.items[memory as usize]), &earned, &letters[letter as usize])?;
        let next = self.remember(state)?;
        self.moves.insert((memory, cost, letter), next);
        Ok(next)
    }

    fn remember(&mut self, state: State) -> Result<u32, SolveError> {
        within(&limits::MEMORIES, self.memories.items.len()).map(|()| self.memories.number(&Rc::new(state)))
    }
}

impl Memory for Automaton<'_> {
    fn first(&mut self, state: StateId) -> Result<u32, SolveError> {
        self.first_after(self.letter_of[state])
    }

    fn next(&mut self, memory: u32, choice: ChoiceId, position: usize) -> Result<u32, SolveError> {
        let (cost, letter) = (self.cost(choice, position)?, self.letter_of[self.model.successors(choice)[position]]);
        if let Some((_, next)) = self.latest.filter(|latest| latest.0 == (memory, cost, letter)) {
            return Ok(next);
        }
        let next = self.after(memory, cost, letter)?;
        Ok(self.latest.insert(((memory, cost, letter), next)).1)
    }

    fn is_final(&self, memory: u32) -> bool {
        matches!(memory, FAILED | MET)
    }

    fn describe(&self, memory: u32) -> String {
        if self.is_final(memory) {
            return if memory == MET { "met" } else { "failed" }.into();
        }
        Naming { steps: &self.steps, model: self.model }.name(&self.memories.items[memory as usize])
    }
}
