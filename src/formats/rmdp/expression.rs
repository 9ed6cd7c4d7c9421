//! Arithmetic in the text format. Expressions are worked out as they are read.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::lexer::{Kind, Lexer, Token};
use crate::expression::Number;
use crate::expression::number::NumberError;
use crate::text::{Diagnostic, limits, quoted};

pub(super) const FUNCTIONS: [&str; 9] = ["min", "max", "abs", "floor", "ceil", "pow", "sqrt", "exp", "ln"];

/// A constant with no value keeps the reason, and each use repeats it, so that it is reported once.
pub(in crate::formats) type Constants = FxHashMap<String, Result<Number, Diagnostic>>;

/// A number plus multiples of the successors' probabilities.
#[derive(Clone)]
pub(super) struct Linear {
    pub constant: Number,
    /// A successor's position and its factor. A position can occur twice.
    pub terms: Vec<(usize, Number)>,
}

impl Linear {
    fn scaled(mut self, factor: Number) -> Linear {
        self.terms.iter_mut().for_each(|(_, own)| *own = *own * factor);
        Linear { constant: self.constant * factor, ..self }
    }
}

impl From<Number> for Linear {
    fn from(constant: Number) -> Linear {
        Linear { constant, terms: Vec::new() }
    }
}

/// What the names in an expression stand for.
#[derive(Clone, Copy)]
pub(super) struct Names<'a> {
    pub constants: &'a Constants,
    /// In a constraint, the position of each successor.
    pub successors: Option<&'a FxHashMap<&'a str, usize>>,
}

impl Names<'_> {
    pub fn number(&self, lexer: &mut Lexer) -> Result<Number, Diagnostic> {
        Ok(Names { successors: None, ..*self }.linear(lexer)?.constant)
    }

    pub fn linear(&self, lexer: &mut Lexer) -> Result<Linear, Diagnostic> {
        self.sum(lexer, 0)
    }

    fn sum(&self, lexer: &mut Lexer, depth: usize) -> Result<Linear, Diagnostic> {
        let start = lexer.token.start;
        let mut sum = self.product(lexer, depth)?;
        while matches!(lexer.token.text, "+" | "-") {
            let sign = if lexer.take().text == "-" { -Number::ONE } else { Number::ONE };
            let next = self.product(lexer, depth)?.scaled(sign);
            sum.constant = sum.constant + next.constant;
            sum.terms.extend(next.terms);
            limits::COEFFICIENTS.check(sum.terms.len(), start..lexer.taken)?;
        }
        for number in sum.terms.iter().map(|(_, factor)| *factor).chain([sum.constant]) {
            finite(number, start..lexer.taken)?;
        }
        Ok(sum)
    }

    fn product(&self, lexer: &mut Lexer, depth: usize) -> Result<Linear, Diagnostic> {
        let start = lexer.token.start;
        let mut product = self.signed(lexer, depth)?;
        if !matches!(lexer.token.text, "*" | "/") {
            return Ok(product);
        }
        // The numbers are gathered first, so that a long sum is multiplied only once.
        let mut factor = Number::ONE;
        while matches!(lexer.token.text, "*" | "/") {
            let (divides, next_start) = (lexer.take().text == "/", lexer.token.start);
            let mut next = self.signed(lexer, depth)?;
            if !divides && product.terms.is_empty() {
                std::mem::swap(&mut product, &mut next);
            }
            let next = plain(next, start..lexer.taken)?;
            if divides && next.is_zero() {
                return Err(Diagnostic::new(next_start..lexer.taken, "division by zero"));
            }
            let is_zero = factor.is_zero() || next.is_zero();
            factor = representable(if divides { factor / next } else { factor * next }, is_zero, start..lexer.taken)?;
        }
        representable(product.constant * factor, product.constant.is_zero() || factor.is_zero(), start..lexer.taken)?;
        Ok(product.scaled(factor))
    }

    fn signed(&self, lexer: &mut Lexer, depth: usize) -> Result<Linear, Diagnostic> {
        limits::NESTING.check(depth, lexer.token.span())?;
        if matches!(lexer.token.text, "+" | "-") {
            let sign = if lexer.take().text == "-" { -Number::ONE } else { Number::ONE };
            return Ok(self.signed(lexer, depth + 1)?.scaled(sign));
        }
        let start = lexer.token.start;
        let base = self.atom(lexer, depth)?;
        if !lexer.eat("^") {
            return Ok(base);
        }
        let exponent = self.signed(lexer, depth + 1)?;
        let span = start..lexer.taken;
        power(plain(base, span.clone())?, plain(exponent, span.clone())?, span).map(Linear::from)
    }

    fn atom(&self, lexer: &mut Lexer, depth: usize) -> Result<Linear, Diagnostic> {
        let token = lexer.token;
        match token.kind {
            Kind::Number => {
                let number = lexer.take().text.parse::<Number>();
                number.map(Linear::from).map_err(|error| Diagnostic::new(token.span(), error.0))
            }
            Kind::Word if FUNCTIONS.contains(&token.text) && lexer.second().text == "(" => {
                self.call(lexer, depth).map(Linear::from)
            }
            Kind::Word => self.lookup(lexer.take().text, token),
            Kind::Quoted if self.successors.is_some() => self.lookup(&lexer.name("a successor")?.text, token),
            _ if lexer.eat("(") => {
                let inner = self.sum(lexer, depth + 1)?;
                lexer.expect(")").map(|()| inner)
            }
            _ => Err(lexer.expected("a number")),
        }
    }

    fn lookup(&self, name: &str, token: Token) -> Result<Linear, Diagnostic> {
        let constant = self.constants.get(name).filter(|_| token.kind == Kind::Word);
        let mistake = |message: &str| Diagnostic::new(token.span(), format!("{} {message}", quoted(name)));
        match (self.successors.and_then(|successors| successors.get(name)), constant) {
            (Some(&position), None) => Ok(Linear { constant: Number::ZERO, terms: vec![(position, Number::ONE)] }),
            (None, Some(constant)) => constant.clone().map(Linear::from),
            (Some(_), Some(_)) => {
                Err(mistake("is both a successor and a constant").suggest("put the successor in quotes"))
            }
            (None, None) => Err(match (self.successors, name.to_ascii_lowercase().as_str()) {
                (_, "nan" | "inf" | "infinity") => {
                    let NumberError(cause) = name.parse::<Number>().expect_err("only finite numbers are read");
                    Diagnostic::new(token.span(), cause)
                }
                (Some(successors), _) => mistake("is neither a successor of this action nor a constant")
                    .did_you_mean(name, successors.keys().copied().chain(self.constants.keys().map(String::as_str))),
                (None, _) => mistake("is not a constant")
                    .suggest(format!("declare it: {}", quoted(&format!("const {name} = …"))))
                    .did_you_mean(name, self.constants.keys().map(String::as_str).chain(FUNCTIONS)),
            }),
        }
    }

    fn call(&self, lexer: &mut Lexer, depth: usize) -> Result<Number, Diagnostic> {
        let function = lexer.take();
        let mut arguments = Vec::new();
        while lexer.eat(if arguments.is_empty() { "(" } else { "," }) {
            let argument = self.sum(lexer, depth + 1)?;
            arguments.push(plain(argument, function.start..lexer.taken)?);
        }
        lexer.expect(")")?;
        let span = function.start..lexer.taken;
        let rounded = |x: Number, function: fn(f64) -> f64| Number::rounded(function(x.to_f64()));
        let value = match (function.text, &arguments[..]) {
            ("min", [first, rest @ ..]) => rest.iter().fold(*first, |a, &b| a.min(b)),
            ("max", [first, rest @ ..]) => rest.iter().fold(*first, |a, &b| a.max(b)),
            ("abs", &[x]) => x.abs(),
            ("floor", &[x]) => x.floor(),
            ("ceil", &[x]) => x.ceil(),
            ("pow", &[base, exponent]) => return power(base, exponent, span),
            ("sqrt", &[x]) => x.sqrt(),
            ("exp", &[x]) if x.is_zero() => Number::ONE,
            ("exp", &[x]) => return representable(rounded(x, f64::exp), false, span),
            ("ln", &[x]) => rounded(x, f64::ln),
            ("pow", _) => return Err(Diagnostic::new(span, "`pow` takes two arguments")),
            (name, _) => return Err(Diagnostic::new(span, format!("`{name}` takes one argument"))),
        };
        finite(value, span)
    }
}

fn power(base: Number, exponent: Number, span: Range<usize>) -> Result<Number, Diagnostic> {
    if base.is_zero() && exponent < Number::ZERO {
        return Err(Diagnostic::new(span, "division by zero"));
    }
    representable(base.pow(exponent), base.is_zero(), span)
}

fn plain(value: Linear, span: Range<usize>) -> Result<Number, Diagnostic> {
    if value.terms.is_empty() {
        return Ok(value.constant);
    }
    Err(Diagnostic::new(
        span,
        "a constraint must be linear: a probability can only be multiplied or divided by a number",
    ))
}

pub(super) fn finite(value: Number, span: Range<usize>) -> Result<Number, Diagnostic> {
    match value.is_finite() {
        true => Ok(value),
        false if value.to_f64().is_nan() => Err(Diagnostic::new(span, "the result is NaN, not a real number")),
        false => Err(Diagnostic::new(span, "the result is infinite, or too large for double-precision arithmetic")),
    }
}

/// A probability that underflowed to zero would drop a successor.
fn representable(value: Number, is_truly_zero: bool, span: Range<usize>) -> Result<Number, Diagnostic> {
    if value.is_zero() && !is_truly_zero {
        return Err(Diagnostic::new(span, "the result is too close to zero for double-precision arithmetic"));
    }
    finite(value, span)
}
