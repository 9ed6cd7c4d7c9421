//! Expressions as they are written.

use super::cursor::Cursor;
use super::lexer::{Span, TokenKind};
use super::{Checked, Name, Type};
use crate::text::{composed, limits, quoted};

/// `name` without the quotes around it, if it has any.
pub(crate) fn unquoted(name: &str) -> &str {
    name.strip_prefix('"').and_then(|rest| rest.strip_suffix('"')).unwrap_or(name)
}

/// What `name` stands for: no quotes around it, and `\"` and `\\` read as one character.
pub(crate) fn unescaped(name: &str) -> String {
    let parts: Vec<_> = unquoted(name).split(r"\\").map(|part| part.replace("\\\"", "\"")).collect();
    composed(&parts.join("\\")).into_owned()
}

/// The inverse of [`unescaped`].
pub(crate) fn in_quotes(name: &str) -> String {
    format!("\"{}\"", name.replace('\\', r"\\").replace('"', "\\\""))
}

/// How tightly operators bind, loosest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Level {
    Conditional,
    Implies,
    Iff,
    Or,
    And,
    Equality,
    Order,
    Sum,
    Product,
    Power,
    Sign,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Comparison {
    Equal,
    Unequal,
    Less,
    AtMost,
    Greater,
    AtLeast,
}

/// Operators and functions that make one number of two.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Arithmetic {
    Add,
    Subtract,
    Multiply,
    Divide,
    Power,
    Modulo,
    Logarithm,
    Min,
    Max,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Operator {
    Implies,
    Iff,
    Or,
    And,
    Compare(Comparison),
    Compute(Arithmetic),
}

/// The operator that `symbol` stands for, its level, and the level of its operands.
fn operator(symbol: &str) -> Option<(Operator, Level, Level)> {
    use Operator::{Compare, Compute};
    Some(match symbol {
        "=>" => (Operator::Implies, Level::Implies, Level::Iff),
        "<=>" => (Operator::Iff, Level::Iff, Level::Or),
        "|" => (Operator::Or, Level::Or, Level::And),
        "&" => (Operator::And, Level::And, Level::Equality),
        "=" => (Compare(Comparison::Equal), Level::Equality, Level::Order),
        "!=" => (Compare(Comparison::Unequal), Level::Equality, Level::Order),
        "<" => (Compare(Comparison::Less), Level::Order, Level::Sum),
        "<=" => (Compare(Comparison::AtMost), Level::Order, Level::Sum),
        ">" => (Compare(Comparison::Greater), Level::Order, Level::Sum),
        ">=" => (Compare(Comparison::AtLeast), Level::Order, Level::Sum),
        "+" => (Compute(Arithmetic::Add), Level::Sum, Level::Product),
        "-" => (Compute(Arithmetic::Subtract), Level::Sum, Level::Product),
        "*" => (Compute(Arithmetic::Multiply), Level::Product, Level::Power),
        "/" => (Compute(Arithmetic::Divide), Level::Product, Level::Power),
        "^" => (Compute(Arithmetic::Power), Level::Power, Level::Sign),
        _ => return None,
    })
}

/// Whether `symbol` stands between two operands.
pub(crate) fn is_infix(symbol: &str) -> bool {
    symbol == "?" || operator(symbol).is_some()
}

pub(crate) const FUNCTIONS: [&str; 8] = ["min", "max", "floor", "ceil", "round", "pow", "mod", "log"];

#[derive(Clone, Debug)]
pub(crate) struct Expression {
    pub span: Span,
    pub shape: Syntax,
}

/// Runs of operators and of conditionals are lists, so that their length costs no stack.
#[derive(Clone, Debug)]
pub(crate) enum Syntax {
    Bool(bool),
    Number(String),
    Name(String),
    /// What an [`Extension`] has read, by its position among those.
    Part(usize),
    Not(Box<Expression>),
    Minus(Box<Expression>),
    /// Operators of one level, applied from the left.
    Chain(Box<Expression>, Vec<(Operator, Expression)>),
    /// `a ? x : b ? y : z` as `[a, x, b, y, z]`.
    Cases(Vec<Expression>),
    Call(Box<Name>, Vec<Expression>),
}

impl Expression {
    /// Every name in the expression, from left to right.
    pub fn names(&self) -> impl Iterator<Item = (&str, Span)> {
        self.leaves()
            .filter_map(|leaf| if let Syntax::Name(name) = &leaf.shape { Some((&**name, leaf.span)) } else { None })
    }

    /// The position of every [`Syntax::Part`] in it.
    pub fn parts(&self) -> impl Iterator<Item = usize> {
        self.leaves().filter_map(|leaf| if let Syntax::Part(index) = leaf.shape { Some(index) } else { None })
    }

    fn leaves(&self) -> impl Iterator<Item = &Expression> {
        let mut pending = vec![self];
        std::iter::from_fn(move || {
            loop {
                let expression = pending.pop()?;
                match &expression.shape {
                    Syntax::Bool(_) | Syntax::Number(_) | Syntax::Name(_) | Syntax::Part(_) => return Some(expression),
                    Syntax::Not(inner) | Syntax::Minus(inner) => pending.push(inner),
                    Syntax::Chain(first, rest) => {
                        pending.extend(rest.iter().rev().map(|(_, operand)| operand));
                        pending.push(first);
                    }
                    Syntax::Cases(parts) | Syntax::Call(_, parts) => pending.extend(parts.iter().rev()),
                }
            }
        })
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum DefinitionKind {
    Constant(Type),
    Formula,
    Label,
}

/// A constant, formula or label, of a model or a property file.
#[derive(Clone, Debug)]
pub(crate) struct Definition {
    pub name: Name,
    pub kind: DefinitionKind,
    /// `None` for an undefined constant.
    pub body: Option<Expression>,
}

/// Atoms that another language adds to expressions.
pub(crate) trait Extension {
    /// Reads one, if it comes next.
    fn atom(&mut self, cursor: &mut Cursor, depth: usize) -> Checked<Option<Syntax>>;
}

struct NoExtension;

impl Extension for NoExtension {
    fn atom(&mut self, _: &mut Cursor, _: usize) -> Checked<Option<Syntax>> {
        Ok(None)
    }
}

impl Cursor<'_> {
    pub fn expression(&mut self) -> Checked<Expression> {
        self.extended(&mut NoExtension, 0)
    }

    pub fn extended(&mut self, extension: &mut dyn Extension, depth: usize) -> Checked<Expression> {
        self.operand(Level::Conditional, extension, depth)
    }

    /// An arithmetic expression with another expression right after it, as in `F<=k (x=1)`.
    pub fn bound(&mut self) -> Checked<Expression> {
        self.operand(Level::Sum, &mut NoExtension, 0)
    }

    /// Whether an operator continues what came before. `<<` opens a coalition, and so a new property.
    pub fn at_infix(&self) -> bool {
        is_infix(self.peek(0)) && !(self.at("<") && self.peek(1) == "<")
    }

    /// An expression whose loosest operator is no looser than `loosest`.
    fn operand(&mut self, loosest: Level, extension: &mut dyn Extension, depth: usize) -> Checked<Expression> {
        limits::EXPRESSION_DEPTH.check(depth, self.span().range())?;
        let mut left = self.atom(extension, depth)?;
        while let Some((_, level, operand_level)) = self.operator().filter(|&(_, level, _)| level >= loosest) {
            let mut rest = Vec::with_capacity(1);
            while let Some((operator, ..)) = self.operator().filter(|&(_, other, _)| other == level) {
                self.take();
                rest.push((operator, self.operand(operand_level, extension, depth + 1)?));
            }
            left = Expression { span: left.span.to(self.previous()), shape: Syntax::Chain(Box::new(left), rest) };
        }
        if loosest == Level::Conditional && self.at("?") { self.cases(left, extension, depth) } else { Ok(left) }
    }

    fn operator(&self) -> Option<(Operator, Level, Level)> {
        operator(self.peek(0)).filter(|_| self.at_infix())
    }

    fn cases(&mut self, condition: Expression, extension: &mut dyn Extension, depth: usize) -> Checked<Expression> {
        let start = condition.span;
        let mut parts = vec![condition];
        while self.eat("?") {
            parts.push(self.operand(Level::Conditional, extension, depth + 1)?);
            self.expect(":")?;
            parts.push(self.operand(Level::Implies, extension, depth + 1)?);
        }
        Ok(Expression { span: start.to(self.previous()), shape: Syntax::Cases(parts) })
    }

    fn atom(&mut self, extension: &mut dyn Extension, depth: usize) -> Checked<Expression> {
        let start = self.span();
        let shape = if let Some(shape) = extension.atom(self, depth)? {
            shape
        } else if self.eat("(") {
            let inner = self.operand(Level::Conditional, extension, depth + 1)?;
            self.expect(")")?;
            inner.shape
        } else if self.eat("!") {
            Syntax::Not(Box::new(self.operand(Level::Equality, extension, depth + 1)?))
        } else if self.eat("-") {
            Syntax::Minus(Box::new(self.operand(Level::Sign, extension, depth + 1)?))
        } else if self.at_call() {
            self.call(extension, depth)?
        } else {
            self.word()?
        };
        Ok(Expression { span: start.to(self.previous()), shape })
    }

    /// An unknown function must touch its parenthesis, or `F<=k (x=1)` would call `k`.
    fn at_call(&self) -> bool {
        let is_known = || self.at("func") || FUNCTIONS.contains(&self.peek(0));
        self.peek(1) == "(" && self.at_name() && (is_known() || self.span().end == self.token(1).span.start)
    }

    fn call(&mut self, extension: &mut dyn Extension, depth: usize) -> Checked<Syntax> {
        let mut function = Box::new(self.take_name());
        self.expect("(")?;
        if function.text == "func" {
            *function = self.name("a function")?;
            self.expect(",")?;
        }
        let arguments = self.separated(",", |cursor| cursor.extended(extension, depth + 1))?;
        self.expect(")")?;
        Ok(Syntax::Call(function, arguments))
    }

    fn word(&mut self) -> Checked<Syntax> {
        let text = self.peek(0);
        let shape = match self.kind() {
            TokenKind::Number => Syntax::Number(text.into()),
            TokenKind::Word if text == "true" || text == "false" => Syntax::Bool(text == "true"),
            kind if kind == TokenKind::Quoted || self.at_name() => Syntax::Name(text.into()),
            _ => return Err(self.unexpected("an expression")),
        };
        self.take();
        Ok(shape)
    }

    pub fn at_definition(&self) -> bool {
        // `rate` and `prob` are old words for `const double`, and common names.
        let is_old = matches!(self.peek(0), "rate" | "prob") && self.token(1).kind == TokenKind::Word;
        is_old || matches!(self.peek(0), "const" | "formula" | "label")
    }

    /// A definition, up to its semicolon.
    pub fn definition(&mut self) -> Checked<Definition> {
        let (name, kind) = match self.take_name().text.as_str() {
            "formula" => (self.name("a formula")?, DefinitionKind::Formula),
            "label" => (self.quoted_name("a label")?, DefinitionKind::Label),
            keyword => {
                let kind = if keyword == "const" { self.constant_type()? } else { Type::Double };
                (self.name("a constant")?, DefinitionKind::Constant(kind))
            }
        };
        let may_be_undefined = matches!(kind, DefinitionKind::Constant(_));
        if may_be_undefined && (self.at(";") || (self.starts_line() && !self.at("="))) {
            return Ok(Definition { name, kind, body: None });
        }
        self.expect("=")?;
        Ok(Definition { name, kind, body: Some(self.expression()?) })
    }

    fn constant_type(&mut self) -> Checked<Type> {
        let names_a_type = self.token(1).kind == TokenKind::Word && matches!(self.peek(2), "=" | ";");
        let kind = match self.peek(0) {
            "int" => Type::Int,
            "double" => Type::Double,
            "bool" => Type::Bool,
            other if names_a_type => {
                let mistake = self.span().error(format!("unknown type {}", quoted(other)));
                return Err(mistake.suggest("the types are `int`, `double` and `bool`").into());
            }
            _ => return Ok(Type::Int),
        };
        self.take();
        Ok(kind)
    }

    pub fn quoted_name(&mut self, what: &str) -> Checked<Name> {
        if self.kind() == TokenKind::Quoted {
            return Ok(self.take_name());
        }
        let mut mistake = self.unexpected(&format!("the name of {what} in double quotes"));
        if self.kind() == TokenKind::Word {
            mistake.suggestion = Some(format!("write `\"{}\"`", self.peek(0)));
        }
        Err(mistake)
    }
}
