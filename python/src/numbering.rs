//! Where each state and each action has its place in an array.

use std::fmt::Write;
use std::sync::{Arc, OnceLock};

use numpy::PyReadonlyArray1;
use pyo3::prelude::*;
use rmdp::Error;
use rmdp::formats::NameCell;
use rmdp::model::{ChoiceId, Model, StateId, StateNames};
use rustc_hash::FxHashMap;

use crate::errors::Failure;

/// The column of a state's loop that stands for having no action.
pub const NO_ACTION: i64 = -1;

/// A place for each name. Whole numbers keep theirs, so there can be gaps, and other names follow in their order.
struct Places {
    of_name: Vec<usize>,
    /// How many places are before those of the other names.
    numbered: usize,
    count: usize,
}

impl Places {
    fn in_order(count: usize, numbered: usize) -> Places {
        Places { of_name: (0..count).collect(), numbered, count }
    }

    fn of(names: &[String]) -> Places {
        let number = |name: &String| name.parse::<usize>().ok().filter(|number| number.to_string() == *name);
        let numbers: Vec<_> = names.iter().map(number).collect();
        let numbered = numbers.iter().flatten().max().map_or(0, |last| last.saturating_add(1));
        // Such numbers are no positions, but identifiers.
        if numbered > 1000 + 16 * names.len() {
            return Places::in_order(names.len(), 0);
        }
        let mut others = numbered..;
        let of_name = numbers.into_iter().filter_map(|number| number.or_else(|| others.next())).collect();
        Places { of_name, numbered, count: others.start }
    }

    fn names(&self, name: impl Fn(usize) -> String) -> Vec<String> {
        let mut all: Vec<_> = (0..self.numbered).map(|place| place.to_string()).collect();
        all.resize(self.count, String::new());
        self.of_name.iter().enumerate().for_each(|(index, &place)| all[place] = name(index));
        all
    }
}

pub struct Numbering {
    model: Model,
    states: Places,
    actions: Vec<String>,
    /// For each choice of the model.
    columns: Vec<i64>,
}

impl Numbering {
    /// The names of the `actions` are given for a model from arrays, in which all has its place already.
    fn new(model: &Model, actions: Option<Vec<String>>) -> Numbering {
        let states = match model.state_names() {
            StateNames::Listed(names) if actions.is_none() => Places::of(names),
            _ => Places::in_order(model.state_count(), model.state_count()),
        };
        let actions = actions.unwrap_or_else(|| actions_of(model));
        let mut numbering = Numbering { model: model.clone(), states, actions, columns: Vec::new() };
        numbering.columns = numbering.find_columns(model);
        numbering
    }

    pub fn row(&self, state: StateId) -> i64 {
        self.states.of_name[state.index()] as i64
    }

    pub fn row_count(&self) -> usize {
        self.states.count
    }

    /// For each choice of this model, or of one that a policy has taken actions from.
    pub fn columns(&self, model: &Model) -> Vec<i64> {
        if model.choice_count() == self.columns.len() { self.columns.clone() } else { self.find_columns(model) }
    }

    fn find_columns(&self, model: &Model) -> Vec<i64> {
        let places: FxHashMap<_, _> = self.actions.iter().zip(0..).collect();
        let names = model.states().flat_map(|state| model.action_names(state));
        names.map(|name| places.get(&name).copied().unwrap_or(NO_ACTION)).collect()
    }
}

/// Among numbered actions, the loop of a state that has none gets no place.
fn actions_of(model: &Model) -> Vec<String> {
    let (mut names, mut is_idle) = (Vec::new(), FxHashMap::default());
    for state in model.states() {
        let stays = |choice: ChoiceId| model.action_label(choice) == "stay" && model.all_successors(state) == [state];
        for (choice, name) in model.choices(state).zip(model.action_names(state)) {
            *is_idle.entry(name).or_insert_with_key(|name| {
                names.push(name.clone());
                true
            }) &= stays(choice);
        }
    }
    if Places::of(&names).numbered > 0 {
        names.retain(|name| !is_idle[name]);
    }
    Places::of(&names).names(|index| names[index].clone())
}

/// The names of a model's states and actions, by their places. They are worked out when first needed.
#[pyclass(frozen)]
#[derive(Clone)]
pub struct Names {
    model: Model,
    given: Option<Vec<String>>,
    numbering: Arc<OnceLock<Numbering>>,
}

impl Names {
    pub fn new(model: &Model, actions: Option<Vec<String>>) -> Names {
        Names { model: model.clone(), given: actions, numbering: Arc::default() }
    }

    pub fn numbering(&self) -> &Numbering {
        self.numbering.get_or_init(|| Numbering::new(&self.model, self.given.clone()))
    }
}

#[pymethods]
impl Names {
    fn states(&self, py: Python) -> Vec<String> {
        py.detach(|| self.numbering().states.names(|index| self.model.state_name(StateId(index as u32))))
    }

    fn actions(&self, py: Python) -> Vec<String> {
        py.detach(|| self.numbering().actions.clone())
    }

    /// The number of places for states, and of those before any added state.
    fn counts(&self, py: Python) -> (usize, usize) {
        let Places { count, numbered, .. } = py.detach(|| self.numbering()).states;
        (count, numbered)
    }

    /// A policy's file, from the row, the column and the probability of each move. A row in which there is nothing to
    /// choose is passed over.
    fn policy_text(
        &self,
        rows: PyReadonlyArray1<i64>,
        columns: PyReadonlyArray1<i64>,
        probabilities: PyReadonlyArray1<f64>,
    ) -> Result<String, Failure> {
        let Numbering { model, states, actions, columns: of_choice } = self.numbering();
        let mut deciders = vec![None; states.count];
        for state in model.states().filter(|&it| model.choices(it).any(|it| of_choice[it.index()] != NO_ACTION)) {
            deciders[states.of_name[state.index()]] = Some(state);
        }
        let mut text = String::from("state,action,probability\n");
        for ((&row, &column), probability) in
            rows.as_array().iter().zip(columns.as_array()).zip(probabilities.as_array())
        {
            let Some(&Some(state)) = deciders.get(row as usize) else { continue };
            if column == NO_ACTION || !model.choices(state).any(|choice| of_choice[choice.index()] == column) {
                return Err(Error::Setting(format!("policy[{row}]: that state has no action {column}")).into());
            }
            let (state, action) = (NameCell(model.state_name(state)), NameCell(&*actions[column as usize]));
            writeln!(text, "{state},{action},{probability}").expect("a string takes any text");
        }
        Ok(text)
    }
}
