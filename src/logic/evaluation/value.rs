//! The value of an expression in a state, from what is known of its parts.

use std::sync::Arc;

use super::quantity::Quantity;
use crate::certificate;
use crate::expression::{Comparison, Operator, Type};
use crate::logic::property::formula::Node;
use crate::logic::property::read_state;
use crate::model::{Model, StateId};
use crate::solver::SolveError;
use crate::uncertainty::Bracket;

/// Sorted, and shared between the parts that are needed in the same states.
pub(super) type States = Arc<[StateId]>;

#[derive(Clone, Debug)]
pub(super) enum Value {
    /// `None` while undecided.
    Truth(Option<bool>),
    Number(Quantity),
}

impl Value {
    pub fn truth(&self) -> Option<bool> {
        if let Value::Truth(truth) = self { *truth } else { unreachable!("types have been checked") }
    }

    pub fn number(&self) -> &Quantity {
        if let Value::Number(number) = self { number } else { unreachable!("types have been checked") }
    }

    /// What is known of a value that is one of the two.
    pub fn or(&self, other: &Value) -> Value {
        match self {
            Value::Truth(truth) => Value::Truth(truth.filter(|_| *truth == other.truth())),
            Value::Number(number) => Value::Number(number.or(other.number())),
        }
    }
}

/// What is proved of a property, in one state or in several.
#[derive(Clone, Debug, PartialEq)]
pub enum Finding {
    /// Whether it holds; `None` if that is undecided.
    Truth(Option<bool>),
    /// True bounds, and the value if it is known exactly.
    Number(Bracket, Option<certificate::Value>),
}

impl From<&Value> for Finding {
    fn from(value: &Value) -> Finding {
        match value {
            Value::Truth(holds) => Finding::Truth(*holds),
            Value::Number(number) => Finding::Number(number.bounds, number.exact()),
        }
    }
}

/// `a | b` if `decisive` is true, and `a & b` if it is false.
fn junction(decisive: bool, a: Option<bool>, b: Option<bool>) -> Option<bool> {
    if a == Some(decisive) || b == Some(decisive) { Some(decisive) } else { a.and(b) }
}

/// The same of any number of operands.
pub(super) fn junction_of(decisive: bool, operands: impl Iterator<Item = Option<bool>>) -> Option<bool> {
    operands.reduce(|all, one| junction(decisive, all, one)).unwrap_or(Some(!decisive))
}

/// The values of a part in the states where it is needed.
#[derive(Clone, Debug)]
pub(super) enum Table {
    Same(Value),
    Each(States, Vec<Value>),
}

impl Table {
    pub fn of(&self, state: StateId) -> &Value {
        match self {
            Table::Same(value) => value,
            Table::Each(states, values) if states.get(state.index()) == Some(&state) => &values[state],
            Table::Each(states, values) => &values[states.partition_point(|other| other.0 < state.0)],
        }
    }
}

pub(super) struct Context<'a> {
    pub model: &'a Model,
    /// Those of the first parts, at least.
    tables: &'a [Table],
    words: Vec<u64>,
}

impl<'a> Context<'a> {
    pub fn new(model: &'a Model, tables: &'a [Table]) -> Context<'a> {
        Context { model, tables, words: Vec::new() }
    }

    pub fn value(&mut self, node: &Node, state: StateId) -> Result<Value, SolveError> {
        self.evaluate(node, state).map_err(|cause| self.in_state(state, &cause))
    }

    pub fn in_state(&self, state: StateId, cause: &str) -> SolveError {
        SolveError(format!("in state ({}): {cause}", self.model.state_name(state)))
    }

    pub fn values(&mut self, node: &Node, states: &[StateId]) -> Result<Vec<Value>, SolveError> {
        states.iter().map(|&state| self.value(node, state)).collect()
    }

    fn evaluate(&mut self, node: &Node, state: StateId) -> Result<Value, String> {
        Ok(match node {
            Node::Plain(term) => {
                let words = read_state(self.model, state, &mut self.words);
                let value = match term.kind {
                    Type::Bool => term.holds(words).map(|holds| Value::Truth(Some(holds))),
                    _ => term.real(words).map(|number| Value::Number(number.into())),
                };
                value.map_err(|mistake| mistake.message)?
            }
            Node::Holds(all) => Value::Truth(Some(all[state])),
            Node::Part(index) => self.tables[*index].of(state).clone(),
            Node::Not(inner) => Value::Truth(self.evaluate(inner, state)?.truth().map(|holds| !holds)),
            Node::Round(rounding, inner) => Value::Number(self.evaluate(inner, state)?.number().rounded(*rounding)),
            Node::Chain(first, rest) => {
                let mut left = self.evaluate(first, state)?;
                for (operator, operand) in rest {
                    if matches!(
                        (operator, &left),
                        (Operator::And, Value::Truth(Some(false))) | (Operator::Or, Value::Truth(Some(true)))
                    ) {
                        break;
                    }
                    left = apply(&left, *operator, &self.evaluate(operand, state)?)?;
                }
                left
            }
            Node::Cases(parts) => {
                let mut possible = Vec::new();
                for case in parts.chunks(2) {
                    let holds = if case.len() == 1 { Some(true) } else { self.evaluate(&case[0], state)?.truth() };
                    if holds != Some(false) {
                        possible.push(self.evaluate(&case[case.len() - 1], state)?);
                    }
                    if holds == Some(true) {
                        break;
                    }
                }
                possible.into_iter().reduce(|all, one| all.or(&one)).expect("the last case has no condition")
            }
        })
    }
}

fn apply(left: &Value, operator: Operator, right: &Value) -> Result<Value, &'static str> {
    Ok(match (operator, left) {
        (Operator::Compute(it), _) => Value::Number(left.number().compute(it, right.number())?),
        (Operator::Compare(it), Value::Number(left)) => Value::Truth(left.compare(it, right.number())),
        (Operator::Compare(it), Value::Truth(left)) => {
            Value::Truth(left.zip(right.truth()).map(|(a, b)| (a == b) == (it == Comparison::Equal)))
        }
        _ => Value::Truth(junction(operator == Operator::Or, left.truth(), right.truth())),
    })
}
