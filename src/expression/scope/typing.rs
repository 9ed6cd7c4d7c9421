//! From syntax to terms, by PRISM's rules for types.

use super::Binder;
use crate::expression::arithmetic::Rounding;
use crate::expression::syntax::{Arithmetic, Comparison, FUNCTIONS, Operator};
use crate::expression::{Checked, Expression, Name, Number, Span, Syntax, Term, Type};
use crate::text::{Diagnostic, limits, quoted};

/// Refuses a term that cannot stand where `wanted` is needed. An integer can stand for a real.
pub(super) fn expect(term: &Term, wanted: Type, span: Span) -> Checked<()> {
    if term.kind == wanted || (term.kind, wanted) == (Type::Int, Type::Double) {
        return Ok(());
    }
    let needed = if wanted == Type::Double { "a number" } else { wanted.in_words() };
    let remedy = match (term.kind, wanted) {
        (Type::Double, Type::Int) => "round it with `floor`, `ceil` or `round`; `/` always gives a real number",
        (Type::Bool, _) => "`(condition ? 1 : 0)` makes a number of a condition",
        _ => "compare it with something, as in `x>0`",
    };
    Err(span.error(format!("expected {needed}, but this is {}", term.kind.in_words())).suggest(remedy).into())
}

impl Binder<'_> {
    /// The formulas that `expression` uses must be ready.
    pub(super) fn translate(&mut self, expression: &Expression, depth: usize) -> Checked<Term> {
        let span = expression.span;
        self.spend(1, depth, span)?;
        let term = match &expression.shape {
            Syntax::Bool(value) => Ok(Term::truth(*value)),
            Syntax::Number(text) => literal(text, span),
            Syntax::Name(name) => self.look_up(name, span),
            Syntax::Part(index) => Ok(Term::placeholder(self.parts[*index])),
            Syntax::Not(inner) => self.typed(inner, Type::Bool, depth).map(Term::negated),
            Syntax::Minus(inner) => self.typed(inner, Type::Double, depth).map(|inner| inner.minus(span)),
            Syntax::Chain(first, rest) if matches!(rest[0].0, Operator::Compare(_) | Operator::Iff) => {
                self.comparisons(first, rest, depth)
            }
            Syntax::Chain(first, rest) => self.chain(first, rest, span, depth),
            Syntax::Cases(parts) => self.cases(parts, depth),
            Syntax::Call(function, arguments) => self.call(function, arguments, span, depth),
        }?;
        self.spend(0, term.depth.into(), span)?;
        Ok(term)
    }

    /// Counts `parts` more parts of expressions, at a nesting of `depth`.
    pub(super) fn spend(&mut self, parts: usize, depth: usize, span: Span) -> Checked<()> {
        self.spent = self.spent.saturating_add(parts);
        limits::EXPRESSION_DEPTH.check(depth, span.range())?;
        Ok(limits::EXPANSION.check(self.spent, span.range())?)
    }

    fn typed(&mut self, operand: &Expression, wanted: Type, depth: usize) -> Checked<Term> {
        let term = self.translate(operand, depth + 1)?;
        expect(&term, wanted, operand.span)?;
        Ok(term)
    }

    fn all_typed(
        &mut self,
        operands: &mut dyn Iterator<Item = &Expression>,
        wanted: Type,
        depth: usize,
    ) -> Checked<Vec<Term>> {
        let mut terms = Vec::with_capacity(operands.size_hint().0);
        for operand in operands {
            terms.push(self.typed(operand, wanted, depth)?);
        }
        Ok(terms)
    }

    fn chain(
        &mut self,
        first: &Expression,
        rest: &[(Operator, Expression)],
        span: Span,
        depth: usize,
    ) -> Checked<Term> {
        let wanted = if matches!(rest[0].0, Operator::Compute(_)) { Type::Double } else { Type::Bool };
        let mut operands = std::iter::once(first).chain(rest.iter().map(|(_, operand)| operand));
        let operands = self.all_typed(&mut operands, wanted, depth)?;
        Ok(join(operands, rest, span))
    }

    fn comparisons(&mut self, first: &Expression, rest: &[(Operator, Expression)], depth: usize) -> Checked<Term> {
        let (mut left, mut span) = (self.translate(first, depth + 1)?, first.span);
        for (operator, operand) in rest {
            let right = self.translate(operand, depth + 1)?;
            left = compare((left, span), *operator, (right, operand.span), rest.len() > 1)?;
            span = span.to(operand.span);
            self.spend(0, left.depth.into(), span)?;
        }
        Ok(left)
    }

    fn cases(&mut self, parts: &[Expression], depth: usize) -> Checked<Term> {
        let mut terms = Vec::with_capacity(parts.len());
        for part in parts {
            terms.push(self.translate(part, depth + 1)?);
        }
        let mut kind = terms[1].kind;
        let wanted = if kind == Type::Bool { Type::Bool } else { Type::Double };
        for (position, (term, part)) in terms.iter().zip(parts).enumerate() {
            let is_condition = position % 2 == 0 && position + 1 < parts.len();
            expect(term, if is_condition { Type::Bool } else { wanted }, part.span)?;
            if term.kind == Type::Double {
                kind = Type::Double;
            }
        }
        Ok(Term::cases(kind, terms))
    }

    fn call(&mut self, name: &Name, arguments: &[Expression], span: Span, depth: usize) -> Checked<Term> {
        let function = Function::named(self.renamed(&name.text), name.span, arguments.len())?;
        let wanted = if matches!(function, Function::Compute(Arithmetic::Modulo)) { Type::Int } else { Type::Double };
        let mut operands = self.all_typed(&mut arguments.iter(), wanted, depth)?;
        Ok(match function {
            Function::Round(rounding) => operands.remove(0).rounded(rounding, span),
            Function::Compute(_) if operands.len() == 1 => operands.remove(0),
            Function::Compute(operator) => Term::compute(operands, vec![operator; arguments.len() - 1], span),
        })
    }
}

pub(crate) enum Function {
    Round(Rounding),
    Compute(Arithmetic),
}

impl Function {
    pub fn named(name: &str, span: Span, arguments: usize) -> Checked<Function> {
        let (one, two) = ((arguments == 1, "one argument"), (arguments == 2, "two arguments"));
        let several = (arguments >= 1, "one or more arguments");
        let (function, (fits, needs)) = match name {
            "floor" => (Function::Round(Rounding::Floor), one),
            "ceil" => (Function::Round(Rounding::Ceil), one),
            "round" => (Function::Round(Rounding::Nearest), one),
            "min" => (Function::Compute(Arithmetic::Min), several),
            "max" => (Function::Compute(Arithmetic::Max), several),
            "pow" => (Function::Compute(Arithmetic::Power), two),
            "mod" => (Function::Compute(Arithmetic::Modulo), two),
            "log" => (Function::Compute(Arithmetic::Logarithm), two),
            _ => return Err(unknown_function(name, span).into()),
        };
        if fits { Ok(function) } else { Err(span.error(format!("`{name}` takes {needs}, not {arguments}")).into()) }
    }
}

fn unknown_function(name: &str, span: Span) -> Diagnostic {
    let mistake = span.error(format!("unknown function {}", quoted(name)));
    match name {
        "abs" => mistake.suggest("write `max(x, -x)`"),
        "sqrt" => mistake.suggest("write `pow(x, 0.5)`"),
        _ => mistake.suggest(format!("the functions are {}", FUNCTIONS.join(", "))).did_you_mean(name, FUNCTIONS),
    }
}

fn literal(text: &str, span: Span) -> Checked<Term> {
    if !text.bytes().all(|byte| byte.is_ascii_digit()) {
        return Ok(Term::number(text.parse::<Number>().map_err(|cause| span.error(cause.to_string()))?));
    }
    text.parse().map(Term::integer).map_err(|_| {
        let mistake = span.error(format!("integer overflow: {} does not fit in 64 bits", quoted(text)));
        mistake.suggest("add `.0` to make it a real number").into()
    })
}

fn join(mut operands: Vec<Term>, rest: &[(Operator, Expression)], span: Span) -> Term {
    match rest[0].0 {
        Operator::And => Term::all(operands),
        Operator::Or => Term::any(operands),
        // `a => b => c` is `a => (b => c)`.
        Operator::Implies => {
            operands[..rest.len()].iter_mut().for_each(|premise| *premise = premise.clone().negated());
            Term::any(operands)
        }
        _ => {
            let arithmetic =
                |(operator, _): &(_, _)| if let Operator::Compute(it) = *operator { Some(it) } else { None };
            Term::compute(operands, rest.iter().filter_map(arithmetic).collect(), span)
        }
    }
}

fn compare(left: (Term, Span), operator: Operator, right: (Term, Span), is_in_row: bool) -> Checked<Term> {
    let (comparison, wanted) = match operator {
        Operator::Compare(it @ (Comparison::Equal | Comparison::Unequal)) if left.0.kind == Type::Bool => {
            (it, Type::Bool)
        }
        Operator::Compare(it) => (it, Type::Double),
        _ => (Comparison::Equal, Type::Bool),
    };
    if is_in_row && left.0.kind == Type::Bool && right.0.kind != Type::Bool && operator != Operator::Iff {
        let mistake = left.1.to(right.1).error("comparisons cannot be chained");
        return Err(mistake.suggest("join them with `&`, as in `0<x & x<5`").into());
    }
    expect(&left.0, wanted, left.1)?;
    expect(&right.0, wanted, right.1)?;
    Ok(Term::compare(left.0, comparison, right.0))
}
