//! Compiled expressions: typed, free of names, and folded where their value is known.

mod evaluate;

use std::sync::Arc;

use super::arithmetic::Rounding;
use super::syntax::{Arithmetic, Comparison};
use super::{Field, Number, Span, Test, Type};
use crate::model::Variable;
use crate::text::Diagnostic;

/// Cloning is cheap: the uses of a formula share its parts.
#[derive(Clone, Debug)]
pub(crate) struct Term {
    node: Node,
    pub kind: Type,
    /// Whether the value is the same in every state.
    pub is_constant: bool,
    pub depth: u16,
    /// The number of parts, a shared one counted each time it occurs.
    pub size: u32,
}

#[derive(Clone, Debug)]
enum Node {
    /// An integer, or a truth value as 0 or 1.
    Whole(i64),
    Real(Arc<Number>),
    Variable(Field),
    Test(Test),
    /// Whether the state whose number is in this field belongs to a set.
    Among(Arc<(Field, Vec<bool>)>),
    Not(Arc<Term>),
    All(Arc<[Term]>),
    Any(Arc<[Term]>),
    Compare(Comparison, Arc<[Term; 2]>),
    /// The operands, and the operators between them, applied from the left.
    Compute(Arc<[Term]>, Arc<Operators>),
    Round(Rounding, Arc<Term>, Span),
    /// A function of a double.
    Through(fn(f64) -> f64, Arc<Term>, Span),
    /// Conditions and values in turn, then the value for when no condition holds.
    Cases(Arc<[Term]>),
    /// An index, then the elements that it picks from.
    Element(Arc<[Term]>, Span),
    /// A real number whose bits start at this word.
    Stored(u32),
    /// A mistake, if it is ever evaluated.
    Failure(Arc<Diagnostic>),
}

#[derive(Debug)]
struct Operators {
    sequence: Vec<Arithmetic>,
    span: Span,
}

impl Term {
    fn new(kind: Type, node: Node) -> Term {
        let is_constant = !matches!(node, Node::Variable(_) | Node::Test(_) | Node::Among(_) | Node::Stored(_));
        let mut term = Term { node, kind, is_constant, depth: 0, size: 1 };
        let parts = term.parts();
        let can_fold = !parts.is_empty() && parts.iter().all(Term::is_literal);
        (term.is_constant, term.depth, term.size) = (
            is_constant && parts.iter().all(|part| part.is_constant),
            parts.iter().map(|part| part.depth.saturating_add(1)).max().unwrap_or(0),
            parts.iter().fold(1, |size, part| part.size.saturating_add(size)),
        );
        // A failure, as in `N>0 ? 1/N : 0`, is a mistake only if the term is ever evaluated.
        if can_fold { term.literal().unwrap_or(term) } else { term }
    }

    fn parts(&self) -> &[Term] {
        match &self.node {
            Node::Whole(_) | Node::Real(_) | Node::Variable(_) | Node::Test(_) | Node::Among(_) => &[],
            Node::Stored(_) | Node::Failure(_) => &[],
            Node::Element(parts, _) => parts,
            Node::Not(inner) | Node::Round(_, inner, _) | Node::Through(_, inner, _) => std::slice::from_ref(inner),
            Node::All(parts) | Node::Any(parts) | Node::Compute(parts, _) | Node::Cases(parts) => parts,
            Node::Compare(_, sides) => &sides[..],
        }
    }

    pub fn truth(value: bool) -> Term {
        Term::new(Type::Bool, Node::Whole(value.into()))
    }

    pub fn integer(value: i64) -> Term {
        Term::new(Type::Int, Node::Whole(value))
    }

    pub fn number(value: Number) -> Term {
        Term::new(Type::Double, Node::Real(Arc::new(value)))
    }

    pub fn variable(variable: &Variable) -> Term {
        match Field::from(variable) {
            field if variable.is_boolean => Term::field_equals(field, 1),
            field => Term::new(Type::Int, Node::Variable(field)),
        }
    }

    /// Stands for a value that is computed elsewhere, so that types can be checked. It must not be evaluated.
    pub fn placeholder(kind: Type) -> Term {
        Term::new(kind, Node::Variable(Field { word: 0, shift: 0, mask: u32::MAX.into(), low: 0 }))
    }

    pub fn field_equals(field: Field, value: i64) -> Term {
        Term::test(field.test(Comparison::Equal, value))
    }

    pub fn among(number: Field, states: Vec<bool>) -> Term {
        Term::new(Type::Bool, Node::Among(Arc::new((number, states))))
    }

    fn test(test: Result<Test, bool>) -> Term {
        test.map_or_else(Term::truth, |test| Term::new(Type::Bool, Node::Test(test)))
    }

    pub fn negated(self) -> Term {
        match self.node {
            Node::Test(test) => Term::test(Ok(test.negated())),
            _ => Term::new(Type::Bool, Node::Not(Arc::new(self))),
        }
    }

    pub fn all(parts: Vec<Term>) -> Term {
        Term::junction(parts, false, Node::All)
    }

    pub fn any(parts: Vec<Term>) -> Term {
        Term::junction(parts, true, Node::Any)
    }

    /// One part with the `decisive` value settles the whole.
    fn junction(mut parts: Vec<Term>, decisive: bool, node: fn(Arc<[Term]>) -> Node) -> Term {
        if parts.iter().any(|part| part.known() == Some(decisive.into())) {
            return Term::truth(decisive);
        }
        parts.retain(|part| !part.is_literal());
        match parts.len() {
            0 => Term::truth(!decisive),
            1 => parts.remove(0),
            _ => Term::new(Type::Bool, node(parts.into())),
        }
    }

    pub fn compare(left: Term, comparison: Comparison, right: Term) -> Term {
        match (&left.node, &right.node) {
            (Node::Variable(field), &Node::Whole(value)) => Term::test(field.test(comparison, value)),
            (Node::Whole(_), Node::Variable(_)) => Term::compare(right, comparison.mirrored(), left),
            (_, &Node::Whole(value)) if left.kind == Type::Bool => {
                if comparison.accepts(1.cmp(&value)) {
                    left
                } else {
                    left.negated()
                }
            }
            _ => Term::new(Type::Bool, Node::Compare(comparison, Arc::new([left, right]))),
        }
    }

    pub fn compute(operands: Vec<Term>, sequence: Vec<Arithmetic>, span: Span) -> Term {
        let is_real = operands.iter().any(|operand| operand.kind == Type::Double)
            || sequence.iter().any(|operator| matches!(operator, Arithmetic::Divide | Arithmetic::Logarithm));
        // A variable plus a constant is the same bits, counted from elsewhere.
        if let ([left, right], &[operator @ (Arithmetic::Add | Arithmetic::Subtract)]) = (&operands[..], &sequence[..])
            && let (&Node::Variable(field), &Node::Whole(step)) = (&left.node, &right.node)
            && let Ok(low) = operator.on_integers(field.low, step)
            && low.checked_add_unsigned(field.mask).is_some()
        {
            return Term::new(Type::Int, Node::Variable(Field { low, ..field }));
        }
        let node = Node::Compute(operands.into(), Arc::new(Operators { sequence, span }));
        Term::new(if is_real { Type::Double } else { Type::Int }, node)
    }

    pub fn minus(self, span: Span) -> Term {
        Term::compute(vec![Term::integer(0), self], vec![Arithmetic::Subtract], span)
    }

    pub fn rounded(self, rounding: Rounding, span: Span) -> Term {
        if self.kind == Type::Int { self } else { Term::new(Type::Int, Node::Round(rounding, Arc::new(self), span)) }
    }

    pub fn through(self, function: fn(f64) -> f64, span: Span) -> Term {
        Term::new(Type::Double, Node::Through(function, Arc::new(self), span))
    }

    pub fn cases(kind: Type, parts: Vec<Term>) -> Term {
        Term::new(kind, Node::Cases(parts.into()))
    }

    /// The one of `elements` at `index`, counted from 0.
    pub fn element(kind: Type, index: Term, elements: impl IntoIterator<Item = Term>, span: Span) -> Term {
        Term::new(kind, Node::Element(std::iter::once(index).chain(elements).collect(), span))
    }

    /// The number that [`Number::to_words`] has put at `word`.
    pub fn stored(word: usize) -> Term {
        Term::new(Type::Double, Node::Stored(word as u32))
    }

    pub fn failure(kind: Type, mistake: Diagnostic) -> Term {
        Term::new(kind, Node::Failure(Arc::new(mistake)))
    }

    pub fn is_literal(&self) -> bool {
        matches!(self.node, Node::Whole(_) | Node::Real(_))
    }

    /// The value of a literal integer or truth value.
    pub fn known(&self) -> Option<i64> {
        if let Node::Whole(value) = self.node { Some(value) } else { None }
    }

    /// Whether both are uses of one formula that joins conditions.
    pub fn is_shared_with(&self, other: &Term) -> bool {
        match (&self.node, &other.node) {
            (Node::All(a), Node::All(b)) | (Node::Any(a), Node::Any(b)) => Arc::ptr_eq(a, b),
            (Node::Not(a), Node::Not(b)) => a.is_shared_with(b),
            _ => false,
        }
    }

    pub fn as_test(&self) -> Option<Test> {
        if let Node::Test(test) = self.node { Some(test) } else { None }
    }

    /// Adds the bits that the term reads to a list with one entry for each word.
    pub fn add_reads(&self, reads: &mut Vec<(u32, u64)>) {
        let mut add = |word: u32, bits: u64| match reads.binary_search_by_key(&word, |read| read.0) {
            Ok(position) => reads[position].1 |= bits,
            Err(position) => reads.insert(position, (word, bits)),
        };
        match &self.node {
            Node::Variable(field) => add(field.word, field.bits()),
            Node::Test(test) => add(test.word, test.bits),
            Node::Among(among) => add(among.0.word, among.0.bits()),
            &Node::Stored(first) => (first..).zip(Number::ONE.to_words()).for_each(|(word, _)| add(word, u64::MAX)),
            _ => self.parts().iter().for_each(|part| part.add_reads(reads)),
        }
    }

    /// How many words it takes to evaluate the term.
    pub fn words_read(&self) -> usize {
        let mut reads = Vec::new();
        self.add_reads(&mut reads);
        reads.last().map_or(0, |read| read.0 as usize + 1)
    }

    /// The conditions that must all hold for this one to, in their order.
    pub fn conjuncts(&self) -> impl Iterator<Item = &Term> {
        let mut pending = vec![self];
        std::iter::from_fn(move || {
            loop {
                let term = pending.pop()?;
                let Node::All(parts) = &term.node else { return Some(term) };
                pending.extend(parts.iter().rev());
            }
        })
    }
}
