//! The states in which each part of a formula is needed.

use super::value::{Context, States};
use crate::logic::property::Formula;
use crate::logic::property::formula::{Node, Part};
use crate::model::StateId;
use crate::solver::SolveError;
use crate::sorting::CompactSort;

pub(super) fn needs(formula: &Formula, all_states: bool) -> Result<Vec<States>, SolveError> {
    let model = &formula.model;
    let all: States = model.states().collect();
    let mut needs = Needs { of_parts: vec![States::default(); formula.parts.len()], all: all.clone(), formula };
    let shown = match &formula.range {
        Some(range) => needs.filtered(range)?,
        None => sorted(model.initial_states().to_vec()),
    };
    needs.add(&formula.root, if all_states { &all } else { &shown });
    for (index, part) in formula.parts.iter().enumerate().rev() {
        match part {
            Part::Named(node) => needs.add(node, &needs.of_parts[index].clone()),
            Part::Filter(filter) => {
                let states = needs.filtered(&filter.states)?;
                needs.add(&filter.of, &states);
            }
            Part::Measure(measure) => {
                measure.measured.path().iter().flat_map(|path| &path.conditions).for_each(|it| needs.add(&it.0, &all));
            }
        }
    }
    Ok(needs.of_parts)
}

pub(super) fn sorted(mut states: Vec<StateId>) -> States {
    states.compact_sort_by_key(|state| state.0);
    states.dedup();
    states.into()
}

struct Needs<'a> {
    formula: &'a Formula,
    all: States,
    of_parts: Vec<States>,
}

impl Needs<'_> {
    fn add(&mut self, node: &Node, states: &States) {
        for part in node.parts() {
            let own = &mut self.of_parts[part];
            if own.is_empty() || states.len() == self.all.len() {
                *own = states.clone();
            } else if own.len() < self.all.len() {
                *own = sorted([&own[..], states].concat());
            }
        }
    }

    /// The states that may satisfy a filter's condition, which is itself needed in all.
    fn filtered(&mut self, condition: &Node) -> Result<States, SolveError> {
        if !condition.parts().is_empty() {
            self.add(condition, &self.all.clone());
            return Ok(self.all.clone());
        }
        let truths = Context::new(&self.formula.model, &[]).values(condition, &self.all)?;
        Ok(self.all.iter().zip(truths).filter(|(_, it)| it.truth() != Some(false)).map(|(&state, _)| state).collect())
    }
}
