//! numpy's and SciPy's matrices into a model, and out of it again for pickling.

use numpy::ndarray::{ArrayView1, ArrayView2};
use numpy::{IntoPyArray, PyArray1, PyReadonlyArray1, PyReadonlyArray2};
use pyo3::prelude::*;
use rmdp::model::{ChoiceId, Label, Model};
use rmdp::uncertainty::Shape;
use rmdp::{Arrays, Earnings, Transitions};

use crate::errors::Failure;
use crate::numbering::{NO_ACTION, Numbering};
use crate::problem::Problem;

/// `[state, next]`, for one action. The sparse form has the three arrays of compressed rows.
#[derive(FromPyObject)]
pub enum Matrix<'py> {
    Dense(PyReadonlyArray2<'py, f64>),
    Sparse(PyReadonlyArray1<'py, i64>, PyReadonlyArray1<'py, i32>, PyReadonlyArray1<'py, f64>),
}

enum View<'a> {
    Dense(ArrayView2<'a, f64>),
    Sparse(ArrayView1<'a, i64>, ArrayView1<'a, i32>, ArrayView1<'a, f64>),
}

fn rows<'a>(matrices: &'a [Matrix]) -> impl Fn(usize, usize, &mut Vec<(usize, f64)>) + use<'a> {
    let view = |matrix: &'a Matrix| match matrix {
        Matrix::Dense(all) => View::Dense(all.as_array()),
        Matrix::Sparse(starts, columns, values) => {
            View::Sparse(starts.as_array(), columns.as_array(), values.as_array())
        }
    };
    let views: Vec<View> = matrices.iter().map(view).collect();
    move |action, state, row| {
        match &views[action] {
            View::Dense(all) => all.row(state).iter().enumerate().for_each(|(next, &entry)| {
                if entry != 0.0 {
                    row.push((next, entry));
                }
            }),
            View::Sparse(starts, columns, values) => {
                let entries = (starts[state] as usize..starts[state + 1] as usize).filter(|&at| values[at] != 0.0);
                row.extend(entries.map(|at| (columns[at] as usize, values[at])));
            }
        };
    }
}

#[derive(FromPyObject)]
pub enum Reward<'py> {
    ByAction(PyReadonlyArray1<'py, f64>),
    BySuccessor(Vec<Matrix<'py>>),
}

/// `Layout` in `rmdp/arrays.py`, which has checked the shapes.
#[derive(FromPyObject)]
pub struct Layout<'py> {
    size: usize,
    /// Without `upper`, the probabilities.
    lower: Vec<Matrix<'py>>,
    upper: Option<Vec<Matrix<'py>>>,
    rewards: Vec<(String, Reward<'py>)>,
    initial: Vec<usize>,
    weights: Option<Vec<f64>>,
    labels: Vec<(String, PyReadonlyArray1<'py, bool>)>,
    states: Option<Vec<String>>,
    actions: Vec<String>,
}

/// It keeps the GIL, so that no other thread changes the arrays meanwhile.
#[pyfunction]
pub fn open_arrays(layout: Layout) -> PyResult<Problem> {
    let (lower, upper) = (rows(&layout.lower), layout.upper.as_deref().map(rows));
    let transitions = upper.as_ref().map_or(Transitions::Exact(&lower), |upper| Transitions::Between(&lower, upper));
    let mut arrays = Arrays::new(layout.size, layout.actions.len(), transitions);
    let by_successor: Vec<_> = (layout.rewards.iter())
        .map(|(_, reward)| rows(if let Reward::BySuccessor(matrices) = reward { matrices } else { &[] }))
        .collect();
    for ((name, reward), rows) in layout.rewards.iter().zip(&by_successor) {
        let earnings = match reward {
            Reward::ByAction(all) => Earnings::ByAction(all.as_slice()?),
            Reward::BySuccessor(_) => Earnings::BySuccessor(rows),
        };
        arrays.rewards.push((name.clone(), earnings));
    }
    let label = |(name, holds): &(String, PyReadonlyArray1<bool>)| Label {
        name: name.clone(),
        holds: holds.as_array().to_vec(),
    };
    (arrays.labels, arrays.initial) = (layout.labels.iter().map(label).collect(), layout.initial.clone());
    arrays.weights = layout.weights.clone();
    (arrays.state_names, arrays.action_names) = (layout.states.clone(), Some(layout.actions.clone()));
    Ok(Problem::new(arrays.open().map_err(Failure::from)?, arrays.action_names))
}

pub type Sparse<'py> = (Bound<'py, PyArray1<i64>>, Bound<'py, PyArray1<i32>>, Bound<'py, PyArray1<f64>>);

/// One of the arrays that the model was made of: `lower`, `upper`, or else the rewards of a `structure`.
pub fn matrices<'py>(
    py: Python<'py>,
    (model, numbering, actions): (&Model, &Numbering, usize),
    part: &str,
    structure: usize,
) -> Vec<Sparse<'py>> {
    let entry = |choice: ChoiceId, position: usize| match (part, model.set(choice).shape()) {
        ("lower", Shape::Point { p } | Shape::Interval { lower: p, .. }) => p[position],
        ("upper", Shape::Point { p } | Shape::Interval { upper: p, .. }) => p[position],
        _ => model.reward(structure, choice, position),
    };
    let (columns, mut all) = (numbering.columns(model), vec![(vec![0], Vec::new(), Vec::new()); actions]);
    for state in model.states() {
        for choice in model.choices(state).filter(|it| columns[it.index()] != NO_ACTION) {
            let (_, successors, values) = &mut all[columns[choice.index()] as usize];
            successors.extend(model.successors(choice).iter().map(|next| next.0 as i32));
            values.extend((0..model.successors(choice).len()).map(|position| entry(choice, position)));
        }
        all.iter_mut().for_each(|(starts, successors, _)| starts.push(successors.len() as i64));
    }
    all.into_iter().map(|(a, b, c)| (a.into_pyarray(py), b.into_pyarray(py), c.into_pyarray(py))).collect()
}
