//! The value of a term in a packed state.

use std::cmp::Ordering;

use super::{Node, Operators, Term};
use crate::expression::{Checked, Number, Span, Type};
use crate::text::Diagnostic;

#[cold]
fn failure(span: Span, cause: &str) -> Box<Diagnostic> {
    span.error(cause).into()
}

#[cold]
fn repeated(mistake: &Diagnostic) -> Box<Diagnostic> {
    mistake.clone().into()
}

impl Term {
    /// The value of a constant term, as a term.
    pub fn literal(&self) -> Checked<Term> {
        Ok(match self.kind {
            Type::Bool => Term::truth(self.holds(&[])?),
            Type::Int => Term::integer(self.whole(&[])?),
            Type::Double => Term::number(self.real(&[])?),
        })
    }

    #[inline]
    pub fn holds(&self, state: &[u64]) -> Checked<bool> {
        if let Node::Test(test) = self.node { Ok(test.holds(state)) } else { Ok(self.composite(state)? != 0) }
    }

    /// The value of an integer term, or of a condition as 0 or 1.
    #[inline]
    pub fn whole(&self, state: &[u64]) -> Checked<i64> {
        // Most terms are leaves, which are worth no call.
        match self.node {
            Node::Whole(value) => Ok(value),
            Node::Variable(field) => Ok(field.read(state)),
            _ => self.composite(state),
        }
    }

    fn composite(&self, state: &[u64]) -> Checked<i64> {
        Ok(match &self.node {
            Node::Whole(value) => *value,
            Node::Variable(field) => field.read(state),
            Node::Test(test) => test.holds(state).into(),
            Node::Among(set) => set.1[set.0.read(state) as usize].into(),
            Node::Not(inner) => (!inner.holds(state)?).into(),
            Node::All(parts) => (!has_part(parts, false, state)?).into(),
            Node::Any(parts) => has_part(parts, true, state)?.into(),
            Node::Compare(comparison, sides) => comparison.accepts(order(sides, state)?).into(),
            Node::Compute(operands, operators) => {
                let mut value = operands[0].whole(state)?;
                for (operator, operand) in operators.sequence.iter().zip(&operands[1..]) {
                    let result = operator.on_integers(value, operand.whole(state)?);
                    value = result.map_err(|cause| failure(operators.span, cause))?;
                }
                value
            }
            Node::Round(rounding, inner, span) => {
                rounding.apply(inner.real(state)?).map_err(|cause| failure(*span, cause))?
            }
            Node::Cases(parts) => chosen(parts, state)?.whole(state)?,
            Node::Element(parts, span) => element(parts, *span, state)?.whole(state)?,
            Node::Failure(mistake) => return Err(repeated(mistake)),
            Node::Real(_) | Node::Stored(_) | Node::Through(..) => unreachable!("a real is never used as an integer"),
        })
    }

    /// The value of an integer or real term.
    pub fn real(&self, state: &[u64]) -> Checked<Number> {
        match &self.node {
            _ if self.kind != Type::Double => Ok(self.whole(state)?.into()),
            Node::Real(value) => Ok(**value),
            Node::Compute(operands, operators) => compute(operands, operators, state),
            Node::Cases(parts) => chosen(parts, state)?.real(state),
            Node::Element(parts, span) => element(parts, *span, state)?.real(state),
            Node::Through(function, inner, span) => match function(inner.real(state)?.to_f64()) {
                value if value.is_finite() => Ok(Number::rounded(value)),
                _ => Err(failure(*span, "this function has no finite value here")),
            },
            Node::Stored(word) => Ok(Number::from_words(&state[*word as usize..])),
            Node::Failure(mistake) => Err(repeated(mistake)),
            _ => unreachable!("no other term is real"),
        }
    }

    /// Encloses what [`Self::whole`] gives in all the states whose variables lie between those of `low` and `high`.
    pub fn range(&self, low: &[u64], high: &[u64]) -> (i64, i64) {
        let ranges = self.parts().iter().map(|part| part.range(low, high));
        match &self.node {
            // Bits that no value has can wrap around.
            Node::Variable(field) if field.read(high) < field.read(low) => (field.read(low), i64::MAX),
            Node::Variable(field) => (field.read(low), field.read(high)),
            Node::Test(test) => {
                let (must, can) = test.must_and_can_hold(low, high);
                (must.into(), can.into())
            }
            Node::Not(_) => ranges.fold((0, 1), |_, (least, most)| (1 - most, 1 - least)),
            Node::All(_) => ranges.fold((1, 1), |a, b| (a.0.min(b.0), a.1.min(b.1))),
            Node::Any(_) => ranges.fold((0, 0), |a, b| (a.0.max(b.0), a.1.max(b.1))),
            Node::Compare(comparison, sides) if sides.iter().all(|side| side.kind != Type::Double) => {
                let (a, b) = (sides[0].range(low, high), sides[1].range(low, high));
                let orders = [Ordering::Less, Ordering::Equal, Ordering::Greater].into_iter();
                let mut possible = orders.filter(|order| (a.0.cmp(&b.1)..=a.1.cmp(&b.0)).contains(order));
                let must = possible.clone().all(|order| comparison.accepts(order));
                (must.into(), possible.any(|order| comparison.accepts(order)).into())
            }
            Node::Compute(operands, operators) => (operators.sequence.iter().zip(ranges.skip(1)))
                .fold(operands[0].range(low, high), |a, (operator, b)| operator.on_ranges(a, b)),
            Node::Cases(parts) => range_of_cases(parts, low, high),
            _ => match self.is_fixed(low, high).then(|| self.whole(low)) {
                Some(Ok(value)) => (value, value),
                _ if self.kind == Type::Bool => (0, 1),
                _ => (i64::MIN, i64::MAX),
            },
        }
    }

    /// Encloses what [`Self::whole`] gives in any state.
    pub fn widest_range(&self) -> (i64, i64) {
        let words = self.words_read();
        self.range(&vec![0; words], &vec![u64::MAX; words])
    }

    /// Whether every variable in the term has the same value in `low` and `high`.
    fn is_fixed(&self, low: &[u64], high: &[u64]) -> bool {
        match &self.node {
            Node::Variable(field) => field.read(low) == field.read(high),
            Node::Test(test) => (low[test.word as usize] ^ high[test.word as usize]) & test.bits == 0,
            Node::Stored(_) => false,
            _ => self.parts().iter().all(|part| part.is_fixed(low, high)),
        }
    }
}

/// Looks from the left, so that `x>0 & 1/x<2` never divides by zero.
#[inline]
fn has_part(parts: &[Term], value: bool, state: &[u64]) -> Checked<bool> {
    for part in parts {
        if part.holds(state)? == value {
            return Ok(true);
        }
    }
    Ok(false)
}

#[inline]
fn order([left, right]: &[Term; 2], state: &[u64]) -> Checked<Ordering> {
    if left.kind != Type::Double && right.kind != Type::Double {
        return Ok(left.whole(state)?.cmp(&right.whole(state)?));
    }
    order_of_reals(left, right, state)
}

/// Kept apart, so that its large values do not weigh on the stack frame of every integer term.
#[inline(never)]
fn order_of_reals(left: &Term, right: &Term, state: &[u64]) -> Checked<Ordering> {
    Ok(left.real(state)?.partial_cmp(&right.real(state)?).expect("arithmetic refuses NaN"))
}

fn compute(operands: &[Term], operators: &Operators, state: &[u64]) -> Checked<Number> {
    let mut value = operands[0].real(state)?;
    for (operator, operand) in operators.sequence.iter().zip(&operands[1..]) {
        value = operator.on_reals(value, operand.real(state)?).map_err(|cause| failure(operators.span, cause))?;
    }
    Ok(value)
}

fn chosen<'a>(mut cases: &'a [Term], state: &[u64]) -> Checked<&'a Term> {
    while let [condition, value, rest @ ..] = cases {
        if condition.holds(state)? {
            return Ok(value);
        }
        cases = rest;
    }
    Ok(&cases[0])
}

#[inline(never)]
fn element<'a>(parts: &'a [Term], span: Span, state: &[u64]) -> Checked<&'a Term> {
    let (index, elements) = (parts[0].whole(state)?, &parts[1..]);
    let found = usize::try_from(index).ok().and_then(|index| elements.get(index));
    found.ok_or_else(|| failure(span, &format!("the index {index} is outside an array of length {}", elements.len())))
}

fn range_of_cases(cases: &[Term], low: &[u64], high: &[u64]) -> (i64, i64) {
    let mut range = (i64::MAX, i64::MIN);
    for case in cases.chunks(2) {
        let (must, can) = if let [condition, _] = case { condition.range(low, high) } else { (1, 1) };
        if can == 1 {
            let value = case[case.len() - 1].range(low, high);
            range = (range.0.min(value.0), range.1.max(value.1));
        }
        if must == 1 {
            break;
        }
    }
    range
}
