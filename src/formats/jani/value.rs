//! What an expression stands for: a term, or an array of values. Arrays exist only while a model is compiled.

use std::rc::Rc;

use crate::expression::{Checked, Number, Rounding, Span, Term, Type};
use crate::text::Diagnostic;

#[derive(Clone)]
pub(super) enum Value {
    Scalar(Term),
    Array(Rc<Array>),
}

pub(super) struct Array {
    pub elements: Vec<Value>,
    size: usize,
    depth: usize,
}

/// A declared type.
#[derive(Clone, Copy)]
pub(super) struct Declared {
    pub base: Type,
    pub bounds: [Option<Number>; 2],
    /// 0 for a scalar, 1 for an array of them, and so on.
    pub dimensions: usize,
}

impl From<Term> for Value {
    fn from(term: Term) -> Value {
        Value::Scalar(term)
    }
}

fn mismatch(wanted: &str, found: &str, span: Span) -> Box<Diagnostic> {
    span.error(format!("expected {wanted}, but this is {found}")).into()
}

/// A real number can stand for an integer while its value is whole, since JANI's `pow` always gives a real.
pub(super) fn converted(term: Term, wanted: Type, span: Span) -> Checked<Term> {
    match (term.kind, wanted) {
        (Type::Bool, Type::Bool) | (Type::Int | Type::Double, Type::Double) => Ok(term),
        (Type::Int | Type::Double, Type::Int) => Ok(term.rounded(Rounding::Refused, span)),
        (found, Type::Double) => Err(mismatch("a number", found.in_words(), span)),
        (found, _) => Err(mismatch(wanted.in_words(), found.in_words(), span)),
    }
}

/// The type that holds the values of all `terms`, of which there are some.
pub(super) fn common_type<'a>(mut terms: impl Iterator<Item = &'a Term>, span: Span) -> Checked<Type> {
    let first = terms.next().map_or(Type::Int, |term| term.kind);
    terms.try_fold(first, |kind, term| match (kind, term.kind) {
        (a, b) if a == b => Ok(a),
        (Type::Bool, _) | (_, Type::Bool) => Err(span.error("this mixes truth values and numbers").into()),
        _ => Ok(Type::Double),
    })
}

impl Value {
    pub fn array(elements: Vec<Value>) -> Value {
        let size = elements.iter().fold(1, |size: usize, element| size.saturating_add(element.size()));
        let depth = 1 + elements.iter().map(Value::depth).max().unwrap_or(0);
        Value::Array(Rc::new(Array { elements, size, depth }))
    }

    /// The number of parts, a shared one counted each time it occurs.
    pub fn size(&self) -> usize {
        match self {
            Value::Scalar(term) => term.size as usize,
            Value::Array(array) => array.size,
        }
    }

    pub fn depth(&self) -> usize {
        match self {
            Value::Scalar(term) => term.depth.into(),
            Value::Array(array) => array.depth,
        }
    }

    pub fn scalar(self, span: Span) -> Checked<Term> {
        match self {
            Value::Scalar(term) => Ok(term),
            Value::Array(_) => Err(mismatch("a single value", "an array", span)),
        }
    }

    pub fn elements(&self, span: Span) -> Checked<&[Value]> {
        match self {
            Value::Scalar(term) => Err(mismatch("an array", term.kind.in_words(), span)),
            Value::Array(array) => Ok(&array.elements),
        }
    }

    /// The same shape, with each term replaced.
    pub fn map(&self, replace: &mut dyn FnMut(&Term) -> Checked<Term>) -> Checked<Value> {
        Ok(match self {
            Value::Scalar(term) => replace(term)?.into(),
            Value::Array(array) => {
                Value::array(array.elements.iter().map(|it| it.map(replace)).collect::<Checked<_>>()?)
            }
        })
    }

    /// The value as one of a declared type. Bounds are checked where values are stored.
    pub fn conformed(&self, to: Declared, span: Span) -> Checked<Value> {
        let Some(dimensions) = to.dimensions.checked_sub(1) else {
            return Ok(converted(self.clone().scalar(span)?, to.base, span)?.into());
        };
        let conformed = |element: &Value| element.conformed(Declared { dimensions, ..to }, span);
        Ok(Value::array(self.elements(span)?.iter().map(conformed).collect::<Checked<_>>()?))
    }

    /// Adds the terms of two values of one shape to `pairs`.
    pub fn pair_with(&self, other: &Value, span: Span, pairs: &mut Vec<(Term, Term)>) -> Checked<()> {
        let own = match self {
            Value::Scalar(term) => return other.clone().scalar(span).map(|other| pairs.push((term.clone(), other))),
            Value::Array(array) => &array.elements,
        };
        let others = other.elements(span)?;
        if own.len() != others.len() {
            let found = format!("one of length {}", others.len());
            return Err(mismatch(&format!("an array of length {}", own.len()), &found, span));
        }
        own.iter().zip(others).try_for_each(|(own, other)| own.pair_with(other, span, pairs))
    }

    /// The one of `options` at `index`, which only a state may tell. There are some options.
    pub fn select(index: &Term, options: &[Value], span: Span) -> Checked<Value> {
        if let Value::Scalar(_) = options[0] {
            let terms = options.iter().map(|option| option.clone().scalar(span)).collect::<Checked<Vec<_>>>()?;
            return Ok(Term::element(common_type(terms.iter(), span)?, index.clone(), terms, span).into());
        }
        let rows = options.iter().map(|option| option.elements(span)).collect::<Checked<Vec<_>>>()?;
        let longest = rows.iter().max_by_key(|row| row.len()).copied().unwrap_or_default();
        let column = |(position, like): (usize, &Value)| {
            let missing = |row: &[Value]| {
                let message = format!("the index {position} is outside an array of length {}", row.len());
                like.map(&mut |term| Ok(Term::failure(term.kind, span.error(&message))))
            };
            let column = rows.iter().map(|row| row.get(position).cloned().map_or_else(|| missing(row), Ok));
            Value::select(index, &column.collect::<Checked<Vec<_>>>()?, span)
        };
        Ok(Value::array(longest.iter().enumerate().map(column).collect::<Checked<_>>()?))
    }

    /// Bounds the size of what [`Self::select`] makes, which fills short rows up.
    pub fn size_of_selection(index: &Term, options: &[Value]) -> usize {
        let (mut cells, mut level) = (1_usize, options.iter().collect::<Vec<_>>());
        while !level.is_empty() {
            let rows = level.iter().filter_map(|value| value.elements(Span::default()).ok());
            cells = cells.saturating_mul(rows.clone().map(<[Value]>::len).max().unwrap_or(1));
            level = rows.flatten().collect();
        }
        cells.saturating_mul(index.size as usize + options.len())
    }
}
