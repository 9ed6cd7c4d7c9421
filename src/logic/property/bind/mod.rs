//! From a property as it is written to a [`Formula`].

mod measure;
mod path;

use rustc_hash::FxHashMap;

use super::formula::{Filter, Formula, Node, Part};
use super::names::binder;
use super::written::{FilterKind, Written};
use super::{Entry, written};
use crate::expression::{
    Arithmetic, Binder, Checked, Comparison, Expression, Function, Operator, Scope, Span, Syntax, Term, Type, unescaped,
};
use crate::model::Model;
use crate::text::{limits, quoted};

/// A property's words name the ranges of this many thresholds.
const RANGES_SHOWN: usize = 6;

/// `model` must already have its uncertainty. The property may use those of `entries` by their names.
pub(crate) fn bind(written: &Written, model: &Model, scope: &Scope, entries: &[Entry]) -> Checked<Formula> {
    let (parts, named, warnings, ranges) = Default::default();
    let mut whole = Whole { model, scope, entries, parts, named, warnings, ranges, depth: 0 };
    let mut text = Text::new(&mut whole, written)?;
    let kind = text.kind_of(&written.root)?;
    let (root, range) = match written::part_of(&written.parts, &written.root) {
        Some(written::Part::Filter(filter)) if filter.kind == FilterKind::Range => {
            (text.node(&filter.of)?, Some(text.filtered(filter)?))
        }
        _ => (text.node(&written.root)?, None),
    };
    let words = text.words(kind == Type::Bool)?;
    let Whole { parts, warnings, .. } = whole;
    // What looks like a label may be another property.
    let form = written.single().ok().filter(|_| parts.len() == 1).map(|single| single.form);
    Ok(Formula {
        words,
        warnings,
        is_truth: kind == Type::Bool,
        form,
        model: model.clone(),
        policy: None,
        parts,
        root,
        range,
    })
}

/// What a property and those that it names have in common.
struct Whole<'a> {
    model: &'a Model,
    scope: &'a Scope,
    entries: &'a [Entry],
    parts: Vec<Part>,
    /// For each entry that is named, its part and type; `None` while it is being bound.
    named: FxHashMap<usize, Option<(usize, Type)>>,
    warnings: Vec<String>,
    /// For each kind of threshold, over whom it ranges.
    ranges: Vec<String>,
    /// How many properties wait for the one that is being bound.
    depth: usize,
}

impl Whole<'_> {
    fn add(&mut self, part: Part) -> Node {
        self.parts.push(part);
        Node::Part(self.parts.len() - 1)
    }

    fn warn(&mut self, warning: String) {
        if !self.warnings.contains(&warning) {
            self.warnings.push(warning);
        }
    }

    /// The part and the type of the entry with this name, which is used at `span`.
    fn reference(&mut self, name: &str, span: Span) -> Checked<Option<(usize, Type)>> {
        let (plain, entries) = (unescaped(name), self.entries);
        let Some(index) = entries.iter().position(|entry| entry.name.as_ref() == Some(&plain)) else { return Ok(None) };
        if let Some(&known) = self.named.get(&index) {
            let cycle = || span.error(format!("cyclic property: {} depends on itself", quoted(name)));
            return Ok(Some(known.ok_or_else(cycle)?));
        }
        limits::NESTING.check(self.depth + 1, span.range())?;
        self.named.insert(index, None);
        self.depth += 1;
        let bound = entries[index].written.as_ref().map_err(|refusal| refusal.clone().into()).and_then(|written| {
            let mut text = Text::new(self, written)?;
            Ok((text.kind_of(&written.root)?, text.node(&written.root)?))
        });
        self.depth -= 1;
        // The mistake's own place may be in another text.
        let (kind, node) = bound.map_err(|mut mistake: Box<crate::text::Diagnostic>| {
            if self.depth == 0 {
                mistake.message = format!("in the property {}: {}", quoted(name), mistake.message);
            }
            mistake.file = 0;
            span.blame(mistake)
        })?;
        self.parts.push(Part::Named(node));
        self.named.insert(index, Some((self.parts.len() - 1, kind)));
        Ok(Some((self.parts.len() - 1, kind)))
    }
}

/// One property.
struct Text<'a, 'w> {
    whole: &'w mut Whole<'a>,
    written: &'w Written,
    /// Knows the types of the parts and of the properties that are named.
    binder: Binder<'static>,
    references: FxHashMap<&'w str, usize>,
}

impl<'a, 'w> Text<'a, 'w> {
    /// Binds the properties that this one names, and checks the types of its parts.
    fn new(whole: &'w mut Whole<'a>, written: &'w Written) -> Checked<Text<'a, 'w>> {
        written.check_support()?;
        let mut binder = binder(whole.model, whole.scope, written.names().map(|(name, _)| name));
        let mut references = FxHashMap::default();
        for (name, span) in written.names().filter(|(name, _)| name.starts_with('"')) {
            if !binder.knows(name)
                && let Some((part, kind)) = whole.reference(name, span)?
            {
                binder.scope.bind(name, Term::placeholder(kind));
                references.insert(name, part);
            }
        }
        written.warnings.iter().for_each(|warning| whole.warn(warning.clone()));
        let mut text = Text { whole, written, binder, references };
        for part in &written.parts {
            let kind = text.check(part)?;
            text.binder.parts.push(kind);
        }
        Ok(text)
    }

    fn kind_of(&mut self, expression: &Expression) -> Checked<Type> {
        Ok(self.binder.compile_any(expression)?.kind)
    }

    /// Checks the types of a part's operands, and returns its own.
    fn check(&mut self, part: &written::Part) -> Checked<Type> {
        let (conditions, kind) = match part {
            written::Part::Temporal(temporal) => ([temporal.left.as_ref(), Some(&temporal.right)], Type::Bool),
            written::Part::Quantifier(quantifier) => ([Some(&quantifier.path), None], Type::Bool),
            written::Part::Measure(measure) => return self.check_measure(measure),
            written::Part::Filter(filter) => {
                let mut of = |wanted| self.binder.compile(&filter.of, wanted).map(|term| term.kind);
                let kind = match filter.kind {
                    FilterKind::Extreme(_) | FilterKind::Sum | FilterKind::Range => of(Type::Double)?,
                    FilterKind::WhereExtreme(_) => of(Type::Double).map(|_| Type::Bool)?,
                    FilterKind::Average => of(Type::Double).map(|_| Type::Double)?,
                    FilterKind::Count => of(Type::Bool).map(|_| Type::Int)?,
                    FilterKind::ForAll | FilterKind::Exists => of(Type::Bool)?,
                    FilterKind::First | FilterKind::State | FilterKind::Print => self.kind_of(&filter.of)?,
                };
                ([filter.states.as_ref(), None], kind)
            }
        };
        conditions.into_iter().flatten().try_for_each(|it| self.binder.compile(it, Type::Bool).map(drop))?;
        Ok(kind)
    }

    fn is_plain(&self, expression: &Expression) -> bool {
        expression.parts().next().is_none() && expression.names().all(|(name, _)| !self.references.contains_key(name))
    }

    /// The types in `expression` must have been checked.
    fn node(&mut self, expression: &Expression) -> Checked<Node> {
        if self.is_plain(expression) {
            let term = self.binder.compile_any(expression)?;
            // Real arithmetic is left to the evaluation, which accounts for its rounding.
            if term.kind != Type::Double || matches!(expression.shape, Syntax::Name(_) | Syntax::Number(_)) {
                return Ok(Node::Plain(term));
            }
        }
        Ok(match &expression.shape {
            Syntax::Name(name) => Node::Part(self.references[name.as_str()]),
            Syntax::Part(index) => match &self.written.parts[*index] {
                written::Part::Measure(measure) => self.measure(measure)?,
                written::Part::Filter(filter) => self.filter(filter)?,
                written::Part::Quantifier(quantifier) => self.quantifier(quantifier)?,
                written::Part::Temporal(_) => {
                    let mistake = expression.span.error("a path formula cannot be part of a computation");
                    return Err(mistake.suggest("join path formulas with `!`, `&`, `|`, `=>` and `<=>`").into());
                }
            },
            Syntax::Not(inner) => Node::Not(self.node(inner)?.into()),
            Syntax::Minus(inner) => {
                let rest = vec![(Operator::Compute(Arithmetic::Subtract), self.node(inner)?)];
                Node::Chain(Node::Plain(Term::integer(0)).into(), rest)
            }
            Syntax::Chain(first, rest) => self.chain(first, rest)?,
            Syntax::Cases(all) => Node::Cases(self.nodes(all)?),
            Syntax::Call(name, arguments) => {
                let function = Function::named(&name.text, name.span, arguments.len())?;
                let first = Box::new(self.node(&arguments[0])?);
                match function {
                    Function::Round(rounding) => Node::Round(rounding, first),
                    Function::Compute(operator) => {
                        let rest = self.nodes(&arguments[1..])?.into_iter();
                        Node::Chain(first, rest.map(|operand| (Operator::Compute(operator), operand)).collect())
                    }
                }
            }
            Syntax::Bool(_) | Syntax::Number(_) => unreachable!("they are plain"),
        })
    }

    fn nodes(&mut self, expressions: &[Expression]) -> Checked<Vec<Node>> {
        expressions.iter().map(|expression| self.node(expression)).collect()
    }

    fn chain(&mut self, first: &Expression, rest: &[(Operator, Expression)]) -> Checked<Node> {
        // `a => b => c` is `!a | !b | c`.
        let is_implication = rest[0].0 == Operator::Implies;
        let mut operand = |expression, position| {
            let node = self.node(expression)?;
            Checked::Ok(if is_implication && position < rest.len() { Node::Not(node.into()) } else { node })
        };
        let left = operand(first, 0)?;
        let mut operands = Vec::new();
        for (operator, expression) in rest {
            let operator = match operator {
                Operator::Implies => Operator::Or,
                Operator::Iff => Operator::Compare(Comparison::Equal),
                other => *other,
            };
            operands.push((operator, operand(expression, operands.len() + 1)?));
        }
        if let [(Operator::Compare(comparison), right)] = &operands[..] {
            self.note_test(&left, *comparison, (right, &rest[0].1))?;
            self.note_test(right, comparison.mirrored(), (&left, first))?;
        }
        Ok(Node::Chain(left.into(), operands))
    }

    /// If a measure is compared with a constant, tells it so: it need not be known any better than that takes.
    fn note_test(&mut self, value: &Node, comparison: Comparison, other: (&Node, &Expression)) -> Checked<()> {
        if let &Node::Part(index) = value
            && let Part::Measure(measure) = &mut self.whole.parts[index]
            && self.binder.compile_any(other.1)?.is_constant
        {
            measure.test = Some((comparison, other.0.clone()));
        }
        Ok(())
    }

    fn filtered(&mut self, filter: &written::Filter) -> Checked<Node> {
        filter.states.as_ref().map_or(Ok(Node::Plain(Term::truth(true))), |states| self.node(states))
    }

    fn filter(&mut self, filter: &written::Filter) -> Checked<Node> {
        let of = self.node(&filter.of)?;
        match filter.kind {
            FilterKind::Range => {
                let mistake = filter.span.error("a range is no single value, so it must be the whole property");
                Err(mistake.suggest("use the filters `min` and `max`").into())
            }
            FilterKind::Print => {
                self.whole.warn("The filters `print` and `printall` list nothing here, and keep the value as it is. To list values, ask for all states.".into());
                Ok(of)
            }
            kind => {
                let states = self.filtered(filter)?;
                Ok(self.whole.add(Part::Filter(Filter { kind, of, states })))
            }
        }
    }

    fn words(&mut self, is_truth: bool) -> Checked<String> {
        let written = self.written;
        match written::part_of(&written.parts, &written.root) {
            Some(written::Part::Measure(measure)) => {
                let own = self.restate(measure)?;
                self.whole.ranges.retain(|range| {
                    measure.head.threshold.is_none() || !range.starts_with(&quoted(&written.line(measure.head.span)))
                });
                Ok(self.with_ranges(own))
            }
            Some(written::Part::Quantifier(quantifier)) => Ok(self.with_ranges(self.quantifier_in_words(quantifier))),
            _ if is_truth => Ok(self.with_ranges("Whether the property holds".into())),
            _ => Ok(self.with_ranges("The value of the expression".into())),
        }
    }

    fn with_ranges(&self, sentence: String) -> String {
        let ranges = &self.whole.ranges;
        let shown =
            ranges.iter().take(RANGES_SHOWN).map(String::as_str).chain((ranges.len() > RANGES_SHOWN).then_some("…"));
        if ranges.is_empty() { sentence } else { format!("{sentence}. {}", shown.collect::<Vec<_>>().join("; ")) }
    }
}
