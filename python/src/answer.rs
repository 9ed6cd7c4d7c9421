//! An answer as plain arrays. It then holds no model, which a sweep of many radii could not afford.

use numpy::IntoPyArray;
use pyo3::prelude::*;
use pyo3::types::PyDict;
use rmdp::{Answer, Bracket, Error, Moves, Policy, QValues, StateValue, proof};

use crate::numbering::{NO_ACTION, Numbering};

/// Becomes the dictionary that `Parts` in `rmdp/answer.py` describes.
#[derive(Default)]
pub struct Parts {
    texts: Vec<(&'static str, String)>,
    reals: Vec<(&'static str, Vec<f64>)>,
    wholes: Vec<(&'static str, Vec<i64>)>,
    exact: Vec<(i64, String)>,
}

impl Parts {
    pub fn of(
        mut answer: Answer,
        numbering: &Numbering,
        history: Vec<[f64; 3]>,
        with_environment: bool,
    ) -> Result<Parts, Error> {
        let mut parts = Parts { reals: vec![("history", history.into_flattened())], ..Parts::default() };
        let (values, moves, q) = (std::mem::take(&mut answer.values), answer.moves.take(), answer.q_values.take());
        let summary = serde_json::to_string(&answer).expect("an answer has only strings as keys");
        parts.texts.extend([("summary", summary), ("query", answer.query), ("words", answer.words)]);
        parts.texts.extend(answer.name.map(|name| ("name", name)));
        parts.texts.extend(answer.certificate.as_ref().map(proof::text_of).transpose()?.map(|it| ("certificate", it)));
        parts.add_values(values, numbering);
        let Some((policy, moves)) = answer.policy.zip(moves) else { return Ok(parts) };
        parts.texts.push(("policy_table", policy.to_string()));
        // All else is about the product of the model with that memory.
        if moves.has_memory && policy.has_memory() {
            return Ok(parts);
        }
        parts.add_rules(&policy, moves.steps, numbering);
        if !moves.has_memory {
            q.iter().for_each(|q| parts.add_q_values(q, numbering));
            if with_environment {
                parts.add_environment(&moves, numbering);
            }
        }
        Ok(parts)
    }

    fn add_values(&mut self, values: Vec<StateValue>, numbering: &Numbering) {
        if values.is_empty() {
            return;
        }
        let mut bounds = vec![[f64::NAN; 2]; numbering.row_count()];
        let (mut truths, mut rows) = (vec![f64::NAN; bounds.len()], Vec::with_capacity(values.len()));
        for value in values {
            let row = numbering.row(value.state);
            rows.push(row);
            value.bounds.into_iter().for_each(|it| bounds[row as usize] = both(it));
            value.holds.into_iter().for_each(|holds| truths[row as usize] = holds.into());
            self.exact.extend(value.exact.map(|fraction| (row, fraction)));
        }
        self.reals.extend([("values", bounds.into_flattened()), ("truths", truths)]);
        self.wholes.push(("rows", rows));
    }

    /// For each move its row, its column, and the least and the most steps left with which it is made.
    fn add_rules(&mut self, policy: &Policy, steps: Option<u64>, numbering: &Numbering) {
        let (columns, mut moves, mut probabilities) = (numbering.columns(policy.model()), Vec::new(), Vec::new());
        for rule in policy.rules() {
            let (from, to) = rule.within(steps.unwrap_or(1).clamp(1, i64::MAX as u64)).into_inner();
            for (choice, probability) in rule.action.choices().filter(|_| from <= to) {
                moves.extend([numbering.row(rule.state), columns[choice.index()], from as i64, to as i64]);
                probabilities.push(probability.to_f64());
            }
        }
        self.wholes.push(("moves", moves));
        self.reals.push(("move_probabilities", probabilities));
    }

    fn add_q_values(&mut self, QValues { model, bounds, .. }: &QValues, numbering: &Numbering) {
        let (columns, mut places, mut worths) = (numbering.columns(model), Vec::new(), Vec::new());
        for state in model.states() {
            for choice in model.choices(state).map(|it| it.index()).filter(|&it| columns[it] != NO_ACTION) {
                let Some(worth) = bounds[choice] else { continue };
                places.extend([numbering.row(state), columns[choice]]);
                worths.extend(both(worth));
            }
        }
        self.wholes.push(("q_places", places));
        self.reals.push(("q_values", worths));
    }

    fn add_environment(&mut self, moves: &Moves, numbering: &Numbering) {
        let model = moves.agent.model();
        let (columns, mut places, mut picks) = (numbering.columns(model), Vec::new(), Vec::new());
        for state in model.states() {
            for choice in model.choices(state).filter(|it| columns[it.index()] != NO_ACTION) {
                for (next, pick) in moves.outcomes(choice).into_iter().filter(|(_, pick)| *pick > 0.0) {
                    places.extend([columns[choice.index()], numbering.row(state), numbering.row(next)]);
                    picks.push(pick);
                }
            }
        }
        self.wholes.push(("pick_places", places));
        self.reals.push(("picks", picks));
    }
}

fn both(bounds: Bracket) -> [f64; 2] {
    [bounds.lower, bounds.upper]
}

impl<'py> IntoPyObject<'py> for Parts {
    type Target = PyDict;
    type Output = Bound<'py, PyDict>;
    type Error = PyErr;

    fn into_pyobject(self, py: Python<'py>) -> PyResult<Self::Output> {
        let all = PyDict::new(py);
        self.texts.into_iter().try_for_each(|(key, text)| all.set_item(key, text))?;
        self.reals.into_iter().try_for_each(|(key, list)| all.set_item(key, list.into_pyarray(py)))?;
        self.wholes.into_iter().try_for_each(|(key, list)| all.set_item(key, list.into_pyarray(py)))?;
        all.set_item("exact", self.exact)?;
        Ok(all)
    }
}
