//! Adding up steps, so that memory grows with the different transitions and not with the length of a log.

use std::hash::BuildHasher;
use std::mem::take;
use std::ops::Range;

use hashbrown::HashTable;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::average::Reward;
use super::fractions::Fractions;
use super::step::{Step, Weight};
use crate::expression::Number;
use crate::formats::listing::action_of;
use crate::sorting::CompactSort;
use crate::text::{Diagnostic, Names, limits, quoted};
use crate::uncertainty::{Literal, SUM_TOLERANCE};

/// The steps that share a state, an action and a sample.
pub(super) struct Choice {
    pub state: u32,
    pub action: u32,
    pub sample: u32,
    /// Its place among the state's actions. The samples of one action share it.
    pub rank: u32,
    pub is_barred: bool,
    /// The first of them.
    pub span: Range<usize>,
}

/// The steps that share a successor too.
pub(super) struct Transition {
    pub choice: u32,
    /// An [`Arrival`] until the episodes are closed, and then a state.
    pub next: u32,
    pub lower: f64,
    /// Also the weight of its rewards.
    pub upper: f64,
    /// Most tables have no more than one, which so needs no allocation.
    first_reward: Reward,
    more_rewards: Box<[Reward]>,
}

impl Transition {
    fn earned(&self, structure: usize) -> Reward {
        if structure == 0 { self.first_reward } else { self.more_rewards[structure - 1] }
    }

    fn earned_mut(&mut self, structure: usize) -> &mut Reward {
        if structure == 0 { &mut self.first_reward } else { &mut self.more_rewards[structure - 1] }
    }

    /// The average by weight.
    pub fn reward(&self, structure: usize) -> Option<f64> {
        match self.earned(structure) {
            Reward::Unstated => None,
            Reward::Always(reward) => Some(reward),
            Reward::Sum(sum) => Some(sum.over(self.upper)),
        }
    }

    pub fn has_varying_reward(&self, structure: usize) -> bool {
        matches!(self.earned(structure), Reward::Sum(_))
    }

    pub fn hides_loss(&self, structure: usize) -> bool {
        matches!(self.earned(structure), Reward::Sum(sum) if sum.has_loss)
    }

    #[inline]
    fn add(&mut self, (lower, upper): (f64, f64), rewards: impl Iterator<Item = Reward>) {
        for (structure, reward) in rewards.enumerate() {
            *self.earned_mut(structure) = self.earned(structure).plus(self.upper, reward, upper);
        }
        (self.lower, self.upper) = (self.lower + lower, self.upper + upper);
    }
}

/// A step that takes what the others of its choice leave.
struct Rest {
    transition: usize,
    rewards: Vec<Option<Literal>>,
    span: Range<usize>,
}

#[derive(Default)]
pub(super) struct Tally {
    pub steps: usize,
    pub states: Names,
    pub actions: Names,
    pub samples: Names,
    /// The names of the reward structures.
    pub structures: Vec<String>,
    pub choices: Vec<Choice>,
    pub transitions: Vec<Transition>,
    /// The states that only the end of an episode leads to, in order.
    pub ends: Vec<u32>,
    /// Where each unit of a log starts, if that is known.
    pub starts: Vec<u32>,
    /// These two are by the choice and the successor.
    fractions: FxHashMap<(u32, u32), Fractions>,
    nominals: FxHashMap<(u32, u32), f64>,
    /// By the choice.
    rests: FxHashMap<u32, Rest>,
    /// By the state and the action, the choice of the first sample that has them.
    choice_numbers: FxHashMap<(u32, u32), (u32, u32)>,
    /// By that choice and another sample.
    sample_choices: FxHashMap<(u32, u32), u32>,
    transition_numbers: HashTable<u32>,
}

impl Tally {
    pub fn new(structures: Vec<String>) -> Tally {
        Tally { structures, ..Tally::default() }
    }

    /// Only a limit is a mistake that ends the reading.
    pub fn check_size(&self, span: Range<usize>) -> Result<(), Diagnostic> {
        let more_rewards = self.transitions.len().saturating_mul(self.structures.len().saturating_sub(1));
        limits::STATES.check(self.states.all.len(), span.clone())?;
        limits::TABLE_REWARDS.check(more_rewards, span.clone())?;
        limits::TRANSITIONS.check(self.transitions.len(), span)
    }

    pub fn add(&mut self, step: Step) -> Result<(), Diagnostic> {
        let choice = self.choice(&step);
        self.steps += 1;
        if step.rewards.iter().flatten().any(|reward| reward.double.is_infinite()) {
            // A step that cannot happen bars nothing, but an action that has no other is left with no transition.
            self.choices[choice as usize].is_barred |= !step.weight.is_zero() || matches!(step.weight, Weight::Seen(_));
            return Ok(());
        }
        let (at, is_new) = self.transition(choice, step.next.0);
        match step.weight {
            Weight::Seen(count) => self.weigh(at, is_new, [&count.into(); 2], step.rewards, true),
            Weight::Stated { lower, upper, nominal } => {
                let is_exact = lower == upper;
                self.add_nominal(at, if is_exact { Some(lower.double) } else { nominal }, is_exact);
                self.weigh(at, is_new, [&lower, &upper], step.rewards, false);
            }
            Weight::Rest => {
                let rest = Rest { transition: at, rewards: step.rewards.to_vec(), span: step.span.clone() };
                if self.rests.insert(choice, rest).is_some() {
                    let cause =
                        format!("{} has two steps that take the rest", self.name(&self.choices[choice as usize]));
                    return Err(Diagnostic::new(step.span, cause).suggest("give one of them a probability"));
                }
            }
        }
        Ok(())
    }

    #[inline]
    fn choice(&mut self, &Step { state, action, sample, ref span, .. }: &Step) -> u32 {
        let (choices, new) = (&mut self.choices, |choices: &mut Vec<Choice>, rank: Option<u32>| {
            let rank = rank.unwrap_or(choices.len() as u32);
            choices.push(Choice { state, action, sample, rank, is_barred: false, span: span.clone() });
            choices.len() as u32 - 1
        });
        match *self.choice_numbers.entry((state, action)).or_insert_with(|| (new(choices, None), sample)) {
            (first, its_sample) if its_sample == sample => first,
            (first, _) => *self.sample_choices.entry((first, sample)).or_insert_with(|| new(choices, Some(first))),
        }
    }

    /// Its position, and whether it is new.
    #[inline]
    fn transition(&mut self, choice: u32, next: u32) -> (usize, bool) {
        let transitions = &mut self.transitions;
        let key = |&number: &u32| (transitions[number as usize].choice, transitions[number as usize].next);
        let entry = self.transition_numbers.entry(
            FxBuildHasher.hash_one((choice, next)),
            |number| key(number) == (choice, next),
            |number| FxBuildHasher.hash_one(key(number)),
        );
        let at = *entry.or_insert(transitions.len() as u32).get() as usize;
        let is_new = at == transitions.len();
        if is_new {
            let more_rewards = vec![Reward::Unstated; self.structures.len().saturating_sub(1)].into();
            let first_reward = Reward::Unstated;
            transitions.push(Transition { choice, next, lower: 0.0, upper: 0.0, first_reward, more_rewards });
        }
        (at, is_new)
    }

    #[inline]
    fn weigh(&mut self, at: usize, is_new: bool, mass: [&Literal; 2], rewards: &[Option<Literal>], is_count: bool) {
        let ([lower, upper], key) = (mass, (self.transitions[at].choice, self.transitions[at].next));
        let are_decimals = mass.into_iter().chain(rewards.iter().flatten()).all(Literal::is_decimal);
        // Counts add up exactly in doubles, which keeps a long log quick.
        if let Some(sum) = self.fractions.get_mut(&key) {
            sum.add(lower, upper, rewards);
        } else if !are_decimals || !is_new && !is_count {
            let mut sum = self.as_written(&self.transitions[at]);
            sum.add(lower, upper, rewards);
            if is_new {
                (sum.lower, sum.upper) = (lower.clone(), upper.clone());
            }
            self.fractions.insert(key, sum);
        }
        let earned =
            |reward: &Option<Literal>| reward.as_ref().map_or(Reward::Unstated, |it| Reward::Always(it.double));
        self.transitions[at].add((lower.double, upper.double), rewards.iter().map(earned));
    }

    /// To be called before the bounds are added. Only a transition with an interval keeps a nominal value.
    fn add_nominal(&mut self, at: usize, nominal: Option<f64>, is_exact: bool) {
        let transition = &self.transitions[at];
        if !is_exact || transition.lower != transition.upper {
            let key = (transition.choice, transition.next);
            match self.nominal(transition).zip(nominal) {
                Some((before, nominal)) => self.nominals.insert(key, before + nominal),
                None => self.nominals.remove(&key),
            };
        }
    }

    /// The value that is given beside its interval, or else its exact probability.
    pub fn nominal(&self, transition: &Transition) -> Option<f64> {
        let given = self.nominals.get(&(transition.choice, transition.next)).copied();
        given.or((transition.lower == transition.upper).then_some(transition.lower))
    }

    pub fn has_nominals(&self) -> bool {
        !self.nominals.is_empty()
    }

    /// Gives the steps that take the rest their weights. Returns whether there are any.
    pub fn settle_rests(&mut self) -> Result<bool, Diagnostic> {
        let mut rests: Vec<_> = take(&mut self.rests).into_iter().collect();
        rests.compact_sort_by_key(|(choice, _)| *choice);
        let mut left = vec![(Number::ONE, Number::ONE, Some(1.0)); rests.len()];
        for transition in &self.transitions {
            if let Ok(at) = rests.binary_search_by_key(&transition.choice, |(choice, _)| *choice) {
                let (Fractions { lower, upper, .. }, (least, most, nominal)) = (self.as_written(transition), left[at]);
                let nominal = nominal.zip(self.nominal(transition)).map(|(left, own)| left - own);
                left[at] = (least - Number::from(&upper), most - Number::from(&lower), nominal);
            }
        }
        for ((choice, rest), (least, most, nominal)) in rests.iter().zip(left) {
            if most.to_f64() < -SUM_TOLERANCE {
                let (name, sum) = (self.name(&self.choices[*choice as usize]), Number::ONE - most);
                let cause = format!("{name}: the other probabilities add up to {sum}, which leaves no rest");
                return Err(Diagnostic::new(rest.span.clone(), cause));
            }
            // Others that were rounded may leave a crumb, which would make a successor of what is none.
            let [lower, upper] =
                [least, most].map(|it| if it.to_f64() <= 4.0 * f64::EPSILON { Literal::default() } else { it.into() });
            let is_exact = lower == upper;
            self.add_nominal(rest.transition, nominal.map(|it| it.max(0.0)), is_exact);
            self.weigh(rest.transition, false, [&lower, &upper], &rest.rewards, false);
        }
        Ok(!rests.is_empty())
    }

    /// Removes the actions that are barred, and names the first and counts them.
    pub fn remove_barred(&mut self) -> Result<Option<(String, usize)>, Diagnostic> {
        let mut is_open = vec![false; self.choices.len()];
        self.transitions.iter().for_each(|it| is_open[it.choice as usize] = true);
        // Nothing has been reordered yet, so a rank is the number of the action's first choice.
        for (number, choice) in self.choices.iter().enumerate() {
            is_open[choice.rank as usize] &= is_open[number] && !choice.is_barred;
        }
        self.choices.iter_mut().for_each(|choice| choice.is_barred = !is_open[choice.rank as usize]);
        let is_first = |&(number, choice): &(usize, &Choice)| choice.is_barred && choice.rank as usize == number;
        let barred: Vec<_> = self.choices.iter().enumerate().filter(is_first).map(|(_, choice)| choice).collect();
        let Some(first) = barred.first() else { return Ok(None) };
        let mut can_act = vec![false; self.states.all.len()];
        self.choices.iter().for_each(|choice| can_act[choice.state as usize] |= !choice.is_barred);
        if let Some(stuck) = barred.iter().find(|choice| !can_act[choice.state as usize]) {
            let state = quoted(&self.states.all[stuck.state as usize]);
            let mistake =
                Diagnostic::new(stuck.span.clone(), format!("an infinite reward bars every action of {state}"));
            return Err(mistake.suggest("give one a finite reward, or remove the state's rows to let it stay"));
        }
        let found = (self.name(first), barred.len());
        self.transitions.retain(|it| !self.choices[it.choice as usize].is_barred);
        self.rebuild(|next| next);
        Ok(Some(found))
    }

    /// Gives each transition another successor. Those that then share one add up.
    pub fn rebuild(&mut self, successor: impl Fn(u32) -> u32) {
        let mut old = Tally::new(self.structures.clone());
        (old.fractions, old.nominals) = (take(&mut self.fractions), take(&mut self.nominals));
        self.transition_numbers.clear();
        for transition in take(&mut self.transitions) {
            let (from, to) = ((transition.choice, transition.next), (transition.choice, successor(transition.next)));
            match self.transition(to.0, to.1) {
                (at, true) => {
                    self.fractions.extend(old.fractions.remove(&from).map(|it| (to, it)));
                    self.nominals.extend(old.nominals.remove(&from).map(|it| (to, it)));
                    self.transitions[at] = Transition { next: to.1, ..transition };
                }
                (at, false) => {
                    let (mut sum, other) = (self.as_written(&self.transitions[at]), old.as_written(&transition));
                    sum.add(&other.lower, &other.upper, &other.rewards);
                    self.fractions.insert(to, sum);
                    self.add_nominal(at, old.nominal(&transition), transition.lower == transition.upper);
                    let rewards = (0..self.structures.len()).map(|structure| transition.earned(structure));
                    self.transitions[at].add((transition.lower, transition.upper), rewards);
                }
            }
        }
    }

    /// Replaces what the transition at a position earns in one structure.
    pub fn set_reward(&mut self, at: usize, structure: usize, reward: &Literal) {
        let key = (self.transitions[at].choice, self.transitions[at].next);
        *self.transitions[at].earned_mut(structure) = Reward::Always(reward.double);
        if !reward.is_decimal() || self.fractions.contains_key(&key) {
            let mut written = self.as_written(&self.transitions[at]);
            written.rewards[structure] = Some(reward.clone());
            self.fractions.insert(key, written);
        }
    }

    /// Names a choice in a message.
    pub fn name(&self, choice: &Choice) -> String {
        let name = action_of(&self.actions.all[choice.action as usize], &self.states.all[choice.state as usize]);
        match &self.samples.all[..] {
            samples @ [_, _, ..] => format!("{name} in the model {}", quoted(&samples[choice.sample as usize])),
            _ => name,
        }
    }

    pub fn as_written(&self, transition: &Transition) -> Fractions {
        self.fractions.get(&(transition.choice, transition.next)).cloned().unwrap_or_else(|| {
            let reward = |structure| {
                let literal = if transition.has_varying_reward(structure) { Literal::rounded } else { Literal::from };
                transition.reward(structure).map(literal)
            };
            let rewards = (0..self.structures.len()).map(reward).collect();
            Fractions { lower: transition.lower.into(), upper: transition.upper.into(), rewards }
        })
    }

    /// For each state, whether it has a row.
    pub fn states_with_rows(&self) -> Vec<bool> {
        let mut has_row = vec![false; self.states.all.len()];
        self.choices.iter().for_each(|choice| has_row[choice.state as usize] = true);
        has_row
    }

    /// Orders the transitions by state, action, sample and successor. No step can be added after this.
    pub fn sort(&mut self) {
        (self.choice_numbers, self.sample_choices, self.transition_numbers) = Default::default();
        self.transitions.sort_unstable_by_key(|it| {
            let choice = &self.choices[it.choice as usize];
            (choice.state, choice.rank, it.choice, it.next)
        });
    }

    /// Once sorted, the transitions of each action from the transition at `start` on, with its first choice. Only
    /// sampled models give an action several.
    pub fn by_choice(&self, start: usize) -> impl Iterator<Item = (&Choice, &[Transition])> {
        let action = |it: &Transition| (self.choices[it.choice as usize].state, self.choices[it.choice as usize].rank);
        let groups = self.transitions[start..].chunk_by(move |a, b| a.choice == b.choice || action(a) == action(b));
        groups.map(|group| (&self.choices[group[0].choice as usize], group))
    }
}

/// The transitions of one action, by sample.
pub(super) fn by_sample(transitions: &[Transition]) -> impl Iterator<Item = &[Transition]> + Clone {
    transitions.chunk_by(|a, b| a.choice == b.choice)
}
