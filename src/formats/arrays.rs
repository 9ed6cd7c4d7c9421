//! A model from numeric arrays, laid out as in MDPtoolbox. The numbers never pass through text.

use super::built::{Built, check_size};
use crate::model::{ActionId, Label, ModelBuilder, StateId, StateNames};
use crate::text::limits::{self, grouped};
use crate::text::{composed, quoted};
use crate::uncertainty::Shape;

/// An array `[action, state, next]`, dense or sparse. Given an action and a state, it appends the entries of that row
/// which are not 0, each after its `next`, in rising order.
pub type Rows<'a> = &'a dyn Fn(usize, usize, &mut Vec<(usize, f64)>);

/// Where each action leads. A row that is all 0 is an action that its state lacks.
#[derive(Clone, Copy)]
#[non_exhaustive]
pub enum Transitions<'a> {
    /// Probabilities, which messages call `P`.
    Exact(Rows<'a>),
    /// The `lower` and the `upper` bounds of intervals.
    Between(Rows<'a>, Rows<'a>),
}

/// What is earned, which messages call `R`.
#[derive(Clone, Copy)]
#[non_exhaustive]
pub enum Earnings<'a> {
    /// `[state, action]`, row after row. An infinite entry bars the action.
    ByAction(&'a [f64]),
    /// For each transition.
    BySuccessor(Rows<'a>),
}

/// A model as arrays. Build it with `..Arrays::new(…)`, since it may grow.
#[derive(Clone)]
pub struct Arrays<'a> {
    /// How many.
    pub states: usize,
    /// How many.
    pub actions: usize,
    /// Where each action leads.
    pub transitions: Transitions<'a>,
    /// Each structure after its name, which may be empty.
    pub rewards: Vec<(String, Earnings<'a>)>,
    /// Default: state 0.
    pub initial: Vec<usize>,
    /// The probability of each of those, if plays start in one that is drawn.
    pub weights: Option<Vec<f64>>,
    /// Named sets of states.
    pub labels: Vec<Label>,
    /// Default: their numbers.
    pub state_names: Option<Vec<String>>,
    /// Default: their numbers.
    pub action_names: Option<Vec<String>>,
}

impl<'a> Arrays<'a> {
    /// With no rewards, labels or names.
    pub fn new(states: usize, actions: usize, transitions: Transitions<'a>) -> Arrays<'a> {
        let (rewards, weights, labels, state_names, action_names) = Default::default();
        Arrays { states, actions, transitions, rewards, initial: vec![0], weights, labels, state_names, action_names }
    }

    /// Fails with the cause, which names the index.
    pub(crate) fn build(&self) -> Result<Built, String> {
        self.check_sizes()?;
        let state_names = self.state_names.as_ref().map(|it| distinct(it, self.states, "state")).transpose()?;
        let numbers = || Ok((0..self.actions).map(|action| action.to_string()).collect());
        let actions = self.action_names.as_ref().map_or_else(numbers, |it| distinct(it, self.actions, "action"))?;
        let mut builder = ModelBuilder::new(self.rewards.iter().map(|(name, _)| name.clone()));
        let actions: Vec<_> = actions.iter().map(|name| builder.add_action_name(name)).collect();
        let mut reading = Reading { arrays: self, builder, rows: Default::default(), first_lack: None, lacks: 0 };
        for state in 0..self.states {
            actions.iter().enumerate().try_for_each(|(action, &id)| reading.add(id, action, state))?;
            reading.builder.end_state();
            check_size(&reading.builder, self.rewards.len(), self.labels.len(), 0..0).map_err(|it| it.message)?;
        }
        let Reading { mut builder, first_lack, lacks, .. } = reading;
        self.labels.iter().for_each(|label| builder.add_label(label.name.clone(), label.holds.clone()));
        builder.label_deadlocks();
        let initial = || self.initial.iter().map(|&state| StateId(state as u32));
        let names = state_names.map_or(StateNames::Numbered, StateNames::Listed);
        let mut built = Built::of(builder, initial().collect(), names).map_err(|it| it.message)?;
        if let Some(weights) = &self.weights {
            let drawn: Vec<_> = initial().zip(weights.iter().copied()).collect();
            built.model = built.model.with_initial_distribution(&drawn).map_err(|error| error.0)?;
        }
        built.notes.warnings.extend(first_lack.map(|row| match lacks {
            1 => format!("The row {row} is all 0, so that state lacks that action."),
            _ => format!("{} rows are all 0, first {row}, so those states lack those actions.", grouped(lacks)),
        }));
        Ok(built)
    }

    fn check_sizes(&self) -> Result<(), String> {
        let Arrays { states, actions, .. } = *self;
        limits::STATES.check(states, 0..0).map_err(|it| it.message)?;
        limits::TRANSITIONS.check(states.saturating_mul(actions), 0..0).map_err(|it| it.message)?;
        if states == 0 || actions == 0 {
            return Err(format!("a model needs a state and an action, but there are {states} and {actions}"));
        }
        if let Some(state) = self.initial.iter().find(|&&state| state >= states) {
            return Err(format!("the initial state is {state}, but the states are 0 to {}", states - 1));
        }
        if self.weights.as_ref().is_some_and(|weights| weights.len() != self.initial.len()) {
            return Err("each initial state needs one probability".into());
        }
        if let Some((state, weight)) = self.initial.iter().zip(self.weights.iter().flatten()).find(|it| it.1.is_nan()) {
            return Err(format!("initial[{state}] is {weight}, not a finite number"));
        }
        let misfits = |earnings| matches!(earnings, Earnings::ByAction(all) if all.len() != states * actions);
        match self.rewards.iter().find(|(_, earnings)| misfits(*earnings)) {
            Some((name, _)) => Err(format!("{} needs {states} × {actions} entries", reward_array(name))),
            None => Ok(()),
        }
    }
}

fn distinct(names: &[String], count: usize, noun: &str) -> Result<Vec<String>, String> {
    if names.len() != count {
        return Err(format!("there are {} names for {count} {noun}s", names.len()));
    }
    let (names, mut seen) = (names.iter().map(|it| composed(it).into_owned()), rustc_hash::FxHashMap::default());
    let check = |(index, name): (usize, String)| match seen.insert(name.clone(), index) {
        Some(first) => Err(format!("the {noun}s {first} and {index} are both called {}", quoted(&name))),
        None if name.is_empty() => Err(format!("the name of {noun} {index} is empty")),
        None => Ok(name),
    };
    names.enumerate().map(check).collect()
}

fn reward_array(name: &str) -> String {
    if name.is_empty() { "R".into() } else { format!("R[{name:?}]") }
}

type Row = Vec<(usize, f64)>;

struct Reading<'a> {
    arrays: &'a Arrays<'a>,
    builder: ModelBuilder,
    /// Room for the successors' row, and for another.
    rows: [Row; 2],
    first_lack: Option<String>,
    lacks: usize,
}

impl Reading<'_> {
    fn add(&mut self, id: ActionId, action: usize, state: usize) -> Result<(), String> {
        let Arrays { states, actions, transitions, ref rewards, .. } = *self.arrays;
        let by_action = |(_, earnings): &(String, Earnings)| match earnings {
            Earnings::ByAction(all) => all[state * actions + action],
            Earnings::BySuccessor(_) => 0.0,
        };
        let earned: Vec<f64> = rewards.iter().map(by_action).collect();
        let reward_at = |structure: usize| format!("{}[{state}, {action}]", reward_array(&rewards[structure].0));
        if let Some(structure) = earned.iter().position(|reward| reward.is_nan()) {
            return Err(format!("{} is NaN; an action that a state lacks has the reward -inf", reward_at(structure)));
        }
        if earned.iter().any(|reward| reward.is_infinite()) {
            return Ok(());
        }

        let place = Place { action, state, states };
        let [row, other] = &mut self.rows;
        let (name, shape) = match transitions {
            Transitions::Exact(p) => {
                place.read_probabilities("P", p, row)?;
                ("P", Shape::Point { p: row.iter().map(|entry| entry.1).collect() })
            }
            Transitions::Between(lower, upper) => {
                place.read_probabilities("upper", upper, row)?;
                place.read_probabilities("lower", lower, other)?;
                if let Some(&(next, least)) = other.iter().find(|&&(next, least)| least > entry(row, next)) {
                    let (low, high, most) = (place.cell("lower", next), place.cell("upper", next), entry(row, next));
                    return Err(format!("{low} is {least}, which is above {high}, {most}"));
                }
                let (lower, upper) = row.iter().map(|&(next, most)| (entry(other, next), most)).unzip();
                ("upper", Shape::Interval { lower, upper })
            }
        };
        if row.is_empty() {
            self.lacks += 1;
            let row = self.first_lack.get_or_insert_with(|| place.row(name));
            return earned.iter().position(|&reward| reward != 0.0).map_or(Ok(()), |structure| {
                *row = place.row(name);
                Err(format!(
                    "{row} is all 0, but {} is {}: lead the action to a state, or bar it with the reward -inf",
                    reward_at(structure),
                    earned[structure]
                ))
            });
        }

        let subject = || if name == "P" { place.row(name) } else { place.row("lower") + " and " + &place.row(name) };
        let set = self.builder.add_set(shape, row.len()).map_err(|error| format!("{}: {error}", subject()))?;
        let successors: Vec<_> = row.iter().map(|&(next, _)| StateId(next as u32)).collect();
        self.builder.add_choice(id, set, &successors, &earned);
        for (structure, (name, earnings)) in rewards.iter().enumerate() {
            let Earnings::BySuccessor(rows) = earnings else { continue };
            place.read(&reward_array(name), *rows, other)?;
            let each: Vec<f64> = row.iter().map(|&(next, _)| entry(other, next)).collect();
            self.builder.set_successor_rewards(structure, &each);
        }
        Ok(())
    }
}

fn entry(row: &Row, next: usize) -> f64 {
    row.binary_search_by_key(&next, |entry| entry.0).map_or(0.0, |at| row[at].1)
}

/// One row of the arrays.
struct Place {
    action: usize,
    state: usize,
    states: usize,
}

impl Place {
    fn row(&self, array: &str) -> String {
        format!("{array}[{}, {}, :]", self.action, self.state)
    }

    fn cell(&self, array: &str, next: usize) -> String {
        format!("{array}[{}, {}, {next}]", self.action, self.state)
    }

    fn read(&self, array: &str, rows: Rows, row: &mut Row) -> Result<(), String> {
        row.clear();
        rows(self.action, self.state, row);
        self.check(array, row)
    }

    fn check(&self, array: &str, row: &Row) -> Result<(), String> {
        if !row.is_sorted_by(|a, b| a.0 < b.0) || row.last().is_some_and(|last| last.0 >= self.states) {
            return Err(format!("the columns of {} must rise, and stay below {}", self.row(array), self.states));
        }
        let bad = row.iter().find(|entry| !entry.1.is_finite());
        bad.map_or(Ok(()), |&(next, it)| Err(format!("{} is {it}, not a finite number", self.cell(array, next))))
    }

    fn read_probabilities(&self, array: &str, rows: Rows, row: &mut Row) -> Result<(), String> {
        row.clear();
        rows(self.action, self.state, row);
        // One pass with no branch clears nearly every row.
        let is_plain = |(all, first): (bool, usize), &(next, p): &(usize, f64)| {
            (all & (next >= first) & (next < self.states) & (p > 0.0) & (p <= 1.0), next.wrapping_add(1))
        };
        if row.iter().fold((true, 0), is_plain).0 {
            return Ok(());
        }
        self.check(array, row)?;
        // What is left of 1 − 0.9 − 0.1.
        row.retain(|entry| !(-2.0 * f64::EPSILON..=0.0).contains(&entry.1));
        let bad = row.iter().find(|entry| entry.1 < 0.0);
        bad.map_or(Ok(()), |&(next, it)| Err(format!("{} is negative: {it}", self.cell(array, next))))
    }
}
