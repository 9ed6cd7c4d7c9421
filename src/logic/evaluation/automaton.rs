//! The automaton of a safe or co-safe path formula, built as far as a model's plays lead.

use std::hash::Hash;

use rustc_hash::FxHashMap;

use super::product::{Memory, Product, product, within};
use super::progression::{Duty, Letter, Progression, Rest, certain};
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

/// A longer description is cut short.
const DESCRIPTION_BYTES: usize = 200;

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
    progression: Progression<'a>,
    memories: Numbering<Rest>,
    letters: Vec<Letter>,
    letter_of: Vec<u32>,
    /// The reward structures that are counted.
    structures: Vec<usize>,
    /// What a step earns in each of those.
    costs: Numbering<Vec<Q>>,
    /// For each transition, once it has been taken.
    cost_of: Vec<Option<u32>>,
    /// By memory, cost and letter.
    moves: FxHashMap<(u32, u32, u32), u32>,
}

impl<'a> Automaton<'a> {
    /// `holds` tells whether a condition has a truth value in a state.
    pub fn new(model: &'a Model, path: &'a Path, holds: impl Fn(usize, bool, StateId) -> bool) -> Automaton<'a> {
        let (mut letters, mut letter) = (Numbering::new(), Vec::new());
        let letter_of = model.states().map(|state| {
            letter.clear();
            letter.extend(
                path.claims.iter().map(|claim| matches!(*claim, Claim::Literal(it, truth) if holds(it, truth, state))),
            );
            letters.number(&letter)
        });
        let letter_of = letter_of.collect();
        let progression = Progression::new(path);
        let mut structures: Vec<usize> =
            progression.ranges.iter().flatten().filter_map(|range| range.rewards).collect();
        structures.sort_unstable();
        structures.dedup();
        let (mut memories, mut costs) = (Numbering::new(), Numbering::new());
        for holds in [false, true] {
            memories.number(&certain(holds));
        }
        costs.number(&Vec::new());
        Automaton {
            model,
            progression,
            memories,
            letters: letters.items.into_iter().zip(0..).map(|(holds, number)| Letter { number, holds }).collect(),
            letter_of,
            cost_of: vec![None; if structures.is_empty() { 0 } else { model.transition_count() }],
            structures,
            costs,
            moves: FxHashMap::default(),
        }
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
        for range in self.progression.ranges.iter_mut().flatten() {
            range.stride = range.rewards.map_or(Some(Q::ONE), dearest).filter(|stride| *stride > Q::ZERO);
            is_any_far |=
                range.is_far(&Q::ZERO) || range.least.as_ref().is_some_and(|it| range.is_far(&(&it.0 + Q::ONE)));
        }
        if !is_any_far {
            return Ok(());
        }
        let Product { model: held, pairs } = product(model, &mut self, starts, (None, false), false)?;
        // For each memory, what its far bounds count.
        let far = |rest: &Rest| -> Vec<Option<usize>> {
            let sums =
                rest.iter().flatten().flat_map(|duty| self.progression.ranges[duty.claim].iter().zip(&duty.spent));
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

    fn after(&mut self, memory: u32, cost: u32, letter: u32) -> Result<u32, SolveError> {
        if let Some(&known) = self.moves.get(&(memory, cost, letter)) {
            return Ok(known);
        }
        let Automaton { progression, memories, structures, costs, letters, .. } = self;
        let earned = |structure| costs.items[cost as usize][structures.partition_point(|&it| it < structure)].clone();
        let rest = progression.step(&memories.items[memory as usize], &earned, &letters[letter as usize])?;
        let next = self.remember(&rest)?;
        self.moves.insert((memory, cost, letter), next);
        Ok(next)
    }

    fn remember(&mut self, rest: &Rest) -> Result<u32, SolveError> {
        within(&limits::MEMORIES, self.memories.items.len()).map(|()| self.memories.number(rest))
    }

    /// The claim in the syntax of properties, with what is left of its bounds after `spent`.
    fn write(&self, text: &mut String, claim: usize, spent: &[Q], is_operand: bool) {
        let path = self.progression.path;
        let has_parentheses = is_operand && !matches!(path.claims[claim], Claim::Truth(_) | Claim::Literal(..));
        if text.len() > DESCRIPTION_BYTES {
            return;
        }
        text.extend(has_parentheses.then_some('('));
        match &path.claims[claim] {
            Claim::Truth(holds) => text.push_str(&holds.to_string()),
            Claim::Literal(condition, truth) => {
                text.extend([if *truth { "" } else { "!" }, &path.conditions[*condition].1])
            }
            junction @ (Claim::All(operands) | Claim::Any(operands)) => {
                for (position, &operand) in operands.iter().enumerate() {
                    text.extend((position > 0).then_some(if matches!(junction, Claim::All(_)) {
                        " & "
                    } else {
                        " | "
                    }));
                    self.write(text, operand, &[], true);
                }
            }
            Claim::Next(inner) => {
                text.push_str("X ");
                self.write(text, *inner, &[], true);
            }
            own @ (Claim::Until(first, second, _) | Claim::Release(first, second, _)) => {
                let is_until = matches!(own, Claim::Until(..));
                if path.claims[*first] == Claim::Truth(is_until) {
                    text.push(if is_until { 'F' } else { 'G' });
                } else {
                    self.write(text, *first, &[], true);
                    text.push_str(if is_until { " U" } else { " R" });
                }
                text.extend([&self.limits_left(claim, spent), " "]);
                self.write(text, *second, &[], true);
            }
        }
        text.extend(has_parentheses.then_some(')'));
    }

    fn limits_left(&self, claim: usize, spent: &[Q]) -> String {
        let mut limits = Vec::new();
        for (range, spent) in
            self.progression.ranges[claim].iter().zip(spent.iter().chain([&Q::ZERO].into_iter().cycle()))
        {
            let name = range.rewards.map(|it| format!("{{\"{}\"}}", self.model.rewards()[it].name)).unwrap_or_default();
            let least = range.least.as_ref().filter(|_| !range.has_opened(spent));
            for (sign, limit) in [(">", least), ("<", range.most.as_ref())] {
                limits.extend(
                    limit.map(|(it, is_strict)| {
                        format!("{name}{sign}{}{}", if *is_strict { "" } else { "=" }, it - spent)
                    }),
                );
            }
        }
        limits.join(",")
    }
}

impl Memory for Automaton<'_> {
    fn first(&mut self, state: StateId) -> Result<u32, SolveError> {
        let rest = self.progression.start(self.progression.path.root, &self.letters[self.letter_of[state] as usize])?;
        self.remember(&rest)
    }

    fn next(&mut self, memory: u32, choice: ChoiceId, position: usize) -> Result<u32, SolveError> {
        let (cost, letter) = (self.cost(choice, position)?, self.letter_of[self.model.successors(choice)[position]]);
        self.after(memory, cost, letter)
    }

    fn is_final(&self, memory: u32) -> bool {
        matches!(memory, FAILED | MET)
    }

    /// What the play must still satisfy.
    fn describe(&self, memory: u32) -> String {
        if self.is_final(memory) {
            return if memory == MET { "met" } else { "failed" }.into();
        }
        let (rest, mut text) = (&self.memories.items[memory as usize], String::new());
        let is_alone = rest.len() == 1 && rest[0].len() == 1;
        for (alternative, duties) in rest.iter().enumerate() {
            for (position, Duty { claim, spent }) in duties.iter().enumerate() {
                text.push_str(if position > 0 {
                    " & "
                } else if alternative > 0 {
                    " | "
                } else {
                    ""
                });
                let is_under_way = !spent.is_empty()
                    || matches!(&self.progression.path.claims[*claim], Claim::Until(.., it) | Claim::Release(.., it) if it.is_empty());
                text.push_str(if is_under_way {
                    ""
                } else if is_alone {
                    "X "
                } else {
                    "(X "
                });
                self.write(&mut text, *claim, spent, !is_alone || !is_under_way);
                text.extend((!is_under_way && !is_alone).then_some(')'));
            }
        }
        if let Some((end, _)) = text.char_indices().find(|(at, _)| *at > DESCRIPTION_BYTES) {
            text.replace_range(end.., "…");
        }
        text
    }
}
