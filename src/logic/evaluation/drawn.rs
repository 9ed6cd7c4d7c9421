//! A formula on a model with an initial distribution. Each outermost operator then stands for its expected value, so
//! a threshold is compared with that, and a quotient of two rewards is one of expected rewards.

use super::quantity::{BETWEEN, Quantity};
use super::value::{Context, Table, Value};
use crate::certificate::InitialWeights;
use crate::logic::property::formula::{Formula, Node, Part};
use crate::model::{Model, StateId};
use crate::solver::SolveError;

pub(super) struct Drawn {
    /// For each part, whether the answer uses it outside all operators and filters.
    is_outermost: Vec<bool>,
    /// `None` unless they are fractions.
    weights: Option<InitialWeights>,
}

impl Drawn {
    /// `None` unless the formula's answer is about an initial distribution.
    pub fn of(formula: &Formula) -> Option<Drawn> {
        formula.model.initial_distribution().filter(|_| formula.range.is_none())?;
        let mut is_outermost = vec![false; formula.parts.len()];
        formula.root.parts().into_iter().for_each(|part| is_outermost[part] = true);
        for (position, part) in formula.parts.iter().enumerate().rev() {
            if matches!(part, Part::Named(_)) && is_outermost[position] {
                part.operands().into_iter().for_each(|part| is_outermost[part] = true);
            }
        }
        Some(Drawn { is_outermost, weights: InitialWeights::of(&formula.model).ok().flatten() })
    }

    pub fn is_outermost(&self, part: usize) -> bool {
        self.is_outermost[part]
    }

    /// Whether an operator is outermost. If none is, the formula is about each initial state by itself.
    pub fn has_operator(&self, formula: &Formula) -> bool {
        formula.parts.iter().zip(&self.is_outermost).any(|it| matches!(it, (Part::Measure(_), true)))
    }

    /// The value of the root, or of a node in it. The tables of the `qualitative` parts only tell 0 and 1 from all between.
    pub fn value(
        &self,
        formula: &Formula,
        node: &Node,
        tables: &[Table],
        qualitative: &[usize],
    ) -> Result<Value, SolveError> {
        let (model, mut outer) = (&formula.model, Vec::with_capacity(tables.len()));
        for (position, (part, table)) in formula.parts.iter().zip(tables).enumerate() {
            let of = |state| table.of(state).number().clone();
            outer.push(match part {
                _ if !self.is_outermost[position] => Table::Same(Value::Truth(None)),
                Part::Measure(_) if qualitative.contains(&position) => {
                    let first = of(model.initial_states()[0]);
                    let are_alike = model.initial_states().iter().all(|&state| of(state).bounds == first.bounds);
                    Table::Same(Value::Number(if are_alike { first } else { BETWEEN.into() }))
                }
                Part::Measure(_) => Table::Same(Value::Number(self.expected(model, of)?)),
                Part::Named(node) => Table::Same(common_value(node, &mut Context::new(model, &outer))?),
                Part::Filter(_) => table.clone(),
            });
        }
        common_value(node, &mut Context::new(model, &outer))
    }

    pub fn expected(&self, model: &Model, value: impl Fn(StateId) -> Quantity) -> Result<Quantity, SolveError> {
        let each = || model.initial_states().iter().map(|&state| value(state));
        if each().any(|it| it.bounds.lower == f64::INFINITY) && each().any(|it| it.bounds.upper == f64::NEG_INFINITY) {
            return Err(SolveError("there is no expected value: initial states are worth both inf and -inf".into()));
        }
        let exact = self
            .weights
            .as_ref()
            .and_then(|weights| weights.expected(each().map(|it| it.exact()).collect::<Option<Vec<_>>>()?.iter()));
        Ok(exact.map_or_else(|| model.initially(|state| value(state).bounds).into(), Quantity::from))
    }
}

/// Beside an expected value, a condition or a number of the state means something only if all starts agree on it.
fn common_value(node: &Node, context: &mut Context) -> Result<Value, SolveError> {
    let starts = context.model.initial_states();
    for leaf in node.leaves() {
        // A leaf that has no value may be one that is never needed.
        let mut value = |state| {
            context.value(leaf, state).ok().map(|value| match value {
                Value::Truth(holds) => (holds, None),
                Value::Number(number) => (None, Some(number.bounds)),
            })
        };
        let first = value(starts[0]);
        if starts.iter().any(|&state| value(state) != first) {
            return Err(SolveError(
                "with an initial distribution an operator has one expected value, so it cannot be combined with what \
                 differs between the initial states; to ask each of them, write `filter(forall, …, \"init\")` or \
                 `filter(range, …, \"init\")`"
                    .into(),
            ));
        }
    }
    context.value(node, starts[0])
}
