//! What JANI's operators on single values are as terms.

use super::document::Json;
use super::value::converted;
use crate::expression::{Arithmetic, Checked, Comparison, Number, Rounding, Span, Term, Type};
use crate::text::{Diagnostic, quoted};

/// The operators that only a property may use.
pub(super) const OF_PROPERTIES: [&str; 19] = [
    "filter", "Pmin", "Pmax", "Emin", "Emax", "Smin", "Smax", "CVaRmin", "CVaRmax", "∀", "∃", "U", "W", "R", "F", "G",
    "initial", "deadlock", "timelock",
];

pub(super) fn is_unary(operator: &str) -> bool {
    matches!(operator, "¬" | "floor" | "ceil" | "trc" | "abs" | "sgn") || of_angles(operator).is_some()
}

/// The specification has no minus with one operand, but Storm writes it.
pub(super) fn is_negation(json: Json) -> bool {
    json.operator() == Some("-") && json.get("exp").is_some() && json.get("left").or(json.get("right")).is_none()
}

/// The trigonometric and hyperbolic functions, and their inverses.
fn of_angles(operator: &str) -> Option<fn(f64) -> f64> {
    Some(match operator {
        "sin" => f64::sin,
        "cos" => f64::cos,
        "tan" => f64::tan,
        "asin" => f64::asin,
        "acos" => f64::acos,
        "atan" => f64::atan,
        "sinh" => f64::sinh,
        "cosh" => f64::cosh,
        "tanh" => f64::tanh,
        "asinh" => f64::asinh,
        "acosh" => f64::acosh,
        "atanh" => f64::atanh,
        "cot" => |x| x.tan().recip(),
        "sec" => |x| x.cos().recip(),
        "csc" => |x| x.sin().recip(),
        "coth" => |x| x.tanh().recip(),
        "sech" => |x| x.cosh().recip(),
        "csch" => |x| x.sinh().recip(),
        "acot" => |x| x.recip().atan(),
        "asec" => |x| x.recip().acos(),
        "acsc" => |x| x.recip().asin(),
        "acoth" => |x| x.recip().atanh(),
        "asech" => |x| x.recip().acosh(),
        "acsch" => |x| x.recip().asinh(),
        _ => return None,
    })
}

/// The operators that can be applied in a row, from the left.
pub(super) fn arithmetic(operator: &str) -> Option<Arithmetic> {
    Some(match operator {
        "+" => Arithmetic::Add,
        "-" => Arithmetic::Subtract,
        "*" => Arithmetic::Multiply,
        "/" => Arithmetic::Divide,
        "min" => Arithmetic::Min,
        "max" => Arithmetic::Max,
        _ => return None,
    })
}

pub(super) fn comparison(operator: &str) -> Option<Comparison> {
    Some(match operator {
        "=" => Comparison::Equal,
        "≠" => Comparison::Unequal,
        "<" => Comparison::Less,
        "≤" => Comparison::AtMost,
        ">" => Comparison::Greater,
        "≥" => Comparison::AtLeast,
        _ => return None,
    })
}

/// A truth value or a number. One that is whole is an integer, however it is written.
pub(super) fn literal(json: Json) -> Checked<Term> {
    if let Ok(truth) = json.text().parse() {
        return Ok(Term::truth(truth));
    }
    if let Some(name) = json.get("constant") {
        return match name.string()? {
            "e" => Ok(Term::number(Number::rounded(std::f64::consts::E))),
            "π" => Ok(Term::number(Number::rounded(std::f64::consts::PI))),
            _ => Err(name.mismatch("`e` or `π`")),
        };
    }
    if json.get("distribution").is_some() {
        return Err(json.unsupported("samples from distributions"));
    }
    if json.is_object() {
        return Err(json
            .get("op")
            .map_or_else(|| json.error("an expression needs the key `op`"), |it| it.mismatch("a string")));
    }
    if json.is_null() || json.items().is_ok() {
        return Err(json.mismatch("an expression"));
    }
    let number = json.text().parse::<Number>().map_err(|cause| json.error(cause.0))?;
    Ok(number.fraction().and(number.to_i64()).map_or_else(|| Term::number(number), Term::integer))
}

pub(super) fn unary(operator: &str, operand: Term, inner: Span, span: Span) -> Checked<Term> {
    if operator == "¬" {
        return Ok(converted(operand, Type::Bool, inner)?.negated());
    }
    let operand = converted(operand, Type::Double, inner)?;
    if let Some(function) = of_angles(operator) {
        return Ok(operand.through(function, span));
    }
    let is = |comparison| Term::compare(operand.clone(), comparison, Term::integer(0));
    let rounded = |rounding| operand.clone().rounded(rounding, span);
    Ok(match operator {
        "floor" => rounded(Rounding::Floor),
        "ceil" => rounded(Rounding::Ceil),
        "trc" if operand.kind == Type::Int => operand,
        "trc" => Term::cases(Type::Int, vec![is(Comparison::Less), rounded(Rounding::Ceil), rounded(Rounding::Floor)]),
        "sgn" => {
            let [below, above, zero] = [-1, 1, 0].map(Term::integer);
            Term::cases(Type::Int, vec![is(Comparison::Less), below, is(Comparison::Greater), above, zero])
        }
        "-" => operand.minus(span),
        _ => absolute(operand, span),
    })
}

fn absolute(term: Term, span: Span) -> Term {
    Term::compute(vec![term.clone(), term.minus(span)], vec![Arithmetic::Max], span)
}

/// `%`, `pow` or `log` of two numbers.
pub(super) fn binary(operator: &str, left: Term, right: Term, span: Span) -> Term {
    let compute = |left, operator, right| Term::compute(vec![left, right], vec![operator], span);
    // The remainder is Euclid's, which does not depend on the sign of the divisor.
    let right = if operator == "%" { absolute(right, span) } else { right };
    match operator {
        "%" if (left.kind, right.kind) == (Type::Int, Type::Int) => compute(left, Arithmetic::Modulo, right),
        "%" => {
            let times = compute(left.clone(), Arithmetic::Divide, right.clone()).rounded(Rounding::Floor, span);
            compute(left, Arithmetic::Subtract, compute(times, Arithmetic::Multiply, right))
        }
        "pow" => compute(as_real(left), Arithmetic::Power, right),
        _ => compute(left, Arithmetic::Logarithm, right),
    }
}

pub(super) fn as_real(term: Term) -> Term {
    if term.kind == Type::Int { Term::cases(Type::Double, vec![term]) } else { term }
}

/// Refuses an operator that no expression of a model can have.
pub(super) fn refusal(json: Json, operator: &str) -> Box<Diagnostic> {
    let place = json.get("op").unwrap_or(json);
    let meant = [("<=", "≤"), (">=", "≥"), ("!=", "≠"), ("==", "="), ("&&", "∧"), ("||", "∨"), ("!", "¬"), ("=>", "⇒")];
    match operator {
        "nondet" => {
            place.unsupported("nondeterministic selections (`nondet`)").suggest("give each value an edge").into()
        }
        "der" => place.unsupported("derivatives"),
        "da" | "dv" | "oa" | "ov" | "empty" => place.unsupported("datatypes and options"),
        _ if OF_PROPERTIES.contains(&operator) => place.error(format!("the operator `{operator}` cannot stand here")),
        _ => {
            let mut mistake = place.error(format!("unknown operator {}", quoted(operator)));
            mistake.suggestion = meant.iter().find(|it| it.0 == operator).map(|it| format!("JANI writes `{}`", it.1));
            mistake
        }
    }
}
