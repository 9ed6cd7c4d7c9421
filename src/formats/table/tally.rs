//! Adding up rows, so that memory grows with the different transitions and not with the length of a log.

use std::hash::BuildHasher;
use std::ops::Range;

use hashbrown::HashTable;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::average::WeightedSum;
use super::fractions::Fractions;
use crate::formats::listing::action_of;
use crate::text::{Diagnostic, Names, limits};
use crate::uncertainty::Literal;

/// One row.
pub(super) struct Step<'a> {
    pub state: &'a str,
    pub action: &'a str,
    pub next: &'a str,
    /// The bounds of an interval, or else twice the count or the probability.
    pub mass: (Literal, Literal),
    pub reward: Option<Literal>,
    /// Whether the mass is a count.
    pub is_observed: bool,
    pub span: Range<usize>,
}

/// The rows that share a state and an action.
pub(super) struct Choice {
    pub state: u32,
    pub action: u32,
    /// The first of them.
    pub span: Range<usize>,
}

/// The rows that share a successor too.
pub(super) struct Transition {
    pub choice: u32,
    pub next: u32,
    pub lower: f64,
    /// Also the weight of its rewards.
    pub upper: f64,
    reward: Reward,
}

#[derive(Clone, Copy)]
enum Reward {
    Unstated,
    Always(f64),
    /// Over rows that differ.
    Sum(WeightedSum),
}

impl Transition {
    /// The average by weight.
    pub fn reward(&self) -> Option<f64> {
        match self.reward {
            Reward::Unstated => None,
            Reward::Always(reward) => Some(reward),
            Reward::Sum(sum) => Some(sum.over(self.upper)),
        }
    }

    pub fn has_varying_reward(&self) -> bool {
        matches!(self.reward, Reward::Sum(_))
    }

    pub fn hides_loss(&self) -> bool {
        matches!(self.reward, Reward::Sum(sum) if sum.has_loss)
    }

    fn add(&mut self, (lower, upper): (f64, f64), reward: Option<f64>) {
        self.reward = match (self.reward, reward) {
            (before, None) => before,
            (Reward::Sum(sum), Some(reward)) => Reward::Sum(sum.plus(upper, reward)),
            (Reward::Always(before), Some(reward)) if before == reward || upper == 0.0 => Reward::Always(before),
            (Reward::Always(before), Some(reward)) if self.upper > 0.0 => {
                Reward::Sum(WeightedSum::default().plus(self.upper, before).plus(upper, reward))
            }
            (_, Some(reward)) => Reward::Always(reward),
        };
        (self.lower, self.upper) = (self.lower + lower, self.upper + upper);
    }
}

#[derive(Default)]
pub(super) struct Tally {
    pub rows: usize,
    pub states: Names,
    pub actions: Names,
    pub choices: Vec<Choice>,
    pub transitions: Vec<Transition>,
    /// By the choice and the successor.
    fractions: FxHashMap<(u32, u32), Fractions>,
    choice_numbers: FxHashMap<(u32, u32), u32>,
    transition_numbers: HashTable<u32>,
}

impl Tally {
    pub fn add(&mut self, step: Step) -> Result<(), Diagnostic> {
        let (state, action) = (self.states.number(step.state), self.actions.number(step.action));
        let next = self.states.number(step.next);
        let Tally { choices, transitions, .. } = self;
        let choice = *self.choice_numbers.entry((state, action)).or_insert_with(|| {
            choices.push(Choice { state, action, span: step.span.clone() });
            choices.len() as u32 - 1
        });
        let key = |&number: &u32| (transitions[number as usize].choice, transitions[number as usize].next);
        let entry = self.transition_numbers.entry(
            FxBuildHasher.hash_one((choice, next)),
            |number| key(number) == (choice, next),
            |number| FxBuildHasher.hash_one(key(number)),
        );
        let number = *entry.or_insert(transitions.len() as u32).get() as usize;
        let is_new = number == transitions.len();
        if is_new {
            transitions.push(Transition { choice, next, lower: 0.0, upper: 0.0, reward: Reward::Unstated });
        }
        let row = Fractions { lower: step.mass.0, upper: step.mass.1, reward: step.reward };
        let (mass, reward) = ((row.lower.double, row.upper.double), row.reward.as_ref().map(|reward| reward.double));
        // Counts add up exactly in doubles, which keeps a long log quick.
        if !row.are_decimals() || !is_new && (!step.is_observed || self.fractions.contains_key(&(choice, next))) {
            let sum = if is_new { row } else { self.as_written(&self.transitions[number]).plus(row) };
            self.fractions.insert((choice, next), sum);
        }
        self.transitions[number].add(mass, reward);
        self.rows += 1;
        limits::STATES.check(self.states.all.len(), step.span.clone())?;
        limits::TRANSITIONS.check(self.transitions.len(), step.span)
    }

    /// Names a choice in a message.
    pub fn name(&self, choice: &Choice) -> String {
        action_of(&self.actions.all[choice.action as usize], &self.states.all[choice.state as usize])
    }

    pub fn as_written(&self, transition: &Transition) -> Fractions {
        self.fractions.get(&(transition.choice, transition.next)).cloned().unwrap_or_else(|| {
            let literal = if transition.has_varying_reward() { Literal::rounded } else { Literal::from };
            Fractions {
                lower: transition.lower.into(),
                upper: transition.upper.into(),
                reward: transition.reward().map(literal),
            }
        })
    }

    /// Orders the transitions by state, choice and successor. No row can be added after this.
    pub fn sort(&mut self) {
        (self.choice_numbers, self.transition_numbers) = Default::default();
        self.transitions.sort_unstable_by_key(|it| (self.choices[it.choice as usize].state, it.choice, it.next));
    }

    /// Once sorted, the transitions of each choice from the transition at `start` on.
    pub fn by_choice(&self, start: usize) -> impl Iterator<Item = (&Choice, &[Transition])> {
        let groups = self.transitions[start..].chunk_by(|a, b| a.choice == b.choice);
        groups.map(|group| (&self.choices[group[0].choice as usize], group))
    }
}
