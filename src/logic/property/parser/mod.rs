//! The grammar of a property. What PRISM or Storm would take and we do not is refused by name.

mod head;
mod windows;

use super::written::{
    Body, Filter, FilterKind, Letter, Limit, Measure, Modality, Part, Quantifier, Temporal, Written, part_of,
};
use crate::expression::{Checked, Cursor, Expression, Extension, Name, Span, Syntax, TokenKind};
use crate::query::Aim;
use crate::text::{Diagnostic, limits, quoted};

const FILTERS: [(&str, FilterKind); 17] = [
    ("min", FilterKind::Extreme(Aim::Min)),
    ("max", FilterKind::Extreme(Aim::Max)),
    ("argmin", FilterKind::WhereExtreme(Aim::Min)),
    ("argmax", FilterKind::WhereExtreme(Aim::Max)),
    ("sum", FilterKind::Sum),
    ("avg", FilterKind::Average),
    ("count", FilterKind::Count),
    ("forall", FilterKind::ForAll),
    ("exists", FilterKind::Exists),
    ("first", FilterKind::First),
    ("state", FilterKind::State),
    ("range", FilterKind::Range),
    ("print", FilterKind::Print),
    ("printall", FilterKind::Print),
    ("+", FilterKind::Sum),
    ("&", FilterKind::ForAll),
    ("|", FilterKind::Exists),
];

fn unsupported(span: Span, what: &str, remedy: &str) -> Box<Diagnostic> {
    span.error(format!("{what} are not supported")).suggest(remedy).into()
}

impl Cursor<'_> {
    /// Takes `"name":`, if that comes next.
    pub(super) fn property_name(&mut self) -> Option<Name> {
        let name = (self.kind() == TokenKind::Quoted && self.peek(1) == ":").then(|| self.take_name())?;
        self.take();
        Some(name)
    }

    pub(super) fn property(&mut self) -> Checked<Written> {
        if self.at_end() {
            return Err(self.span().error("the query is empty").suggest(head::EXAMPLE).into());
        }
        let mut parser = Parser::default();
        let root = self.extended(&mut parser, 0)?;
        Ok(Written { source: self.text(root.span).into(), root, parts: parser.parts, warnings: parser.warnings })
    }

    /// The mistake of finding more where a property should end.
    pub(super) fn stray(&self) -> Box<Diagnostic> {
        let mut mistake = self.unexpected("the end of the query");
        if !matches!(self.text(self.previous()), "]" | ";") {
            mistake.suggestion.get_or_insert(head::EXAMPLE.into());
        }
        mistake
    }

    /// Whether an operand can start with the current token.
    fn at_operand(&self) -> bool {
        matches!(self.peek(0), "(" | "!") || (self.kind() != TokenKind::Symbol && !matches!(self.peek(0), "U" | ""))
    }

    /// The operator `X`, `F` or `G`, if it comes next. Each can be a name too, and then no operand follows.
    fn prefix(&mut self, starts_path: bool) -> Option<Modality> {
        let modality = match self.peek(0) {
            "X" => Modality::Next,
            "F" => Modality::Finally,
            "G" => Modality::Globally,
            _ => return None,
        };
        let mut in_brackets = (1..).map(|ahead| self.peek(ahead)).take_while(|word| !matches!(*word, "]" | ";" | ""));
        if starts_path && !in_brackets.any(|word| matches!(word, "U" | "W" | "R")) {
            return Some(modality);
        }
        let start = self.position;
        self.take();
        let is_bounded = modality != Modality::Next;
        let is_operator =
            is_bounded && self.at_unmistakable_window() || (!is_bounded || self.windows().is_ok()) && self.at_operand();
        self.position = start;
        is_operator.then_some(modality)
    }

    fn refuse_other_logics(&self) -> Checked<()> {
        let (what, remedy) = match (self.peek(0), self.peek(1)) {
            ("multi", "(") => ("multi-objective queries", "ask for each objective in its own query"),
            ("quantile", "(") => ("quantile queries", "ask for the probability with a fixed bound"),
            ("<", "<") | ("[", "[") => ("coalition operators", "give the aims as in `Pmaxmin=?`"),
            _ => return Ok(()),
        };
        Err(unsupported(self.span(), what, remedy))
    }
}

#[derive(Default)]
struct Parser {
    parts: Vec<Part>,
    warnings: Vec<String>,
    /// Inside a path formula, the position of its first token.
    path_start: Option<usize>,
}

impl Extension for Parser {
    fn atom(&mut self, cursor: &mut Cursor, depth: usize) -> Checked<Option<Syntax>> {
        cursor.refuse_other_logics()?;
        if cursor.at("filter") && cursor.peek(1) == "(" {
            return self.filter(cursor, depth).map(Some);
        }
        if matches!((cursor.peek(0), cursor.peek(1)), ("E" | "A", "[")) {
            return self.quantifier(cursor, depth).map(Some);
        }
        if cursor.at_measure() {
            return self.measure(cursor, depth).map(Some);
        }
        if self.path_start.is_none() {
            return Ok(None);
        }
        if cursor.eat("(") {
            let inner = self.path(cursor, depth + 1)?;
            return cursor.expect(")").map(|()| Some(inner.shape));
        }
        let modality = cursor.prefix(self.path_start == Some(cursor.position));
        modality.map(|modality| self.temporal(cursor, modality, None, depth)).transpose()
    }
}

impl Parser {
    fn add(&mut self, part: Part) -> Syntax {
        self.parts.push(part);
        Syntax::Part(self.parts.len() - 1)
    }

    /// An expression that speaks of one state.
    fn state_formula(&mut self, cursor: &mut Cursor, depth: usize) -> Checked<Expression> {
        let outer = self.path_start.take();
        let expression = cursor.extended(self, depth + 1);
        self.path_start = outer;
        expression
    }

    fn path_formula(&mut self, cursor: &mut Cursor, depth: usize) -> Checked<Expression> {
        let outer = self.path_start.replace(cursor.position);
        let expression = self.path(cursor, depth + 1);
        self.path_start = outer;
        expression
    }

    /// `U`, `W` and `R` bind loosest, then `X`, `F` and `G`, then the operators of expressions.
    fn path(&mut self, cursor: &mut Cursor, depth: usize) -> Checked<Expression> {
        let infix = |cursor: &Cursor| match cursor.peek(0) {
            "U" => Some(Modality::Until),
            "W" => Some(Modality::WeakUntil),
            "R" => Some(Modality::Release),
            _ => None,
        };
        let left = cursor.extended(self, depth)?;
        let Some(modality) = infix(cursor) else { return Ok(left) };
        let start = left.span;
        let shape = self.temporal(cursor, modality, Some(left), depth)?;
        if infix(cursor).is_some() {
            let mistake = cursor.span().error("two of `U`, `W` and `R` in a row need parentheses");
            return Err(mistake.suggest("write `a U (b U c)` or `(a U b) U c`").into());
        }
        Ok(Expression { span: start.to(cursor.previous()), shape })
    }

    /// Starts at the operator.
    fn temporal(
        &mut self,
        cursor: &mut Cursor,
        modality: Modality,
        left: Option<Expression>,
        depth: usize,
    ) -> Checked<Syntax> {
        let operator = cursor.take();
        let windows = if modality == Modality::Next { Vec::new() } else { cursor.windows()? };
        let right = cursor.extended(self, depth + 1)?;
        if left.is_none() && self.ends_in_bare_prefix(&right, cursor) && self.warnings.is_empty() {
            let operator = cursor.text(operator);
            self.warnings.push(format!(
                "`{operator} a & F b` is read as `{operator} (a & F b)`, where PRISM asks for parentheses. They settle it."
            ));
        }
        Ok(self.add(Part::Temporal(Temporal { modality, left, right, windows })))
    }

    /// Whether `operand` is like `a & F b`, with no parentheses around it or its end.
    fn ends_in_bare_prefix(&self, operand: &Expression, cursor: &Cursor) -> bool {
        let mut last = operand;
        while let Syntax::Chain(_, rest) = &last.shape {
            last = &rest[rest.len() - 1].1;
        }
        let is_bare = last.span.end == operand.span.end && !cursor.text(last.span).starts_with('(');
        last.span != operand.span && is_bare && matches!(part_of(&self.parts, last), Some(Part::Temporal(_)))
    }

    fn filter(&mut self, cursor: &mut Cursor, depth: usize) -> Checked<Syntax> {
        let start = cursor.take();
        cursor.take();
        let Some(&(_, kind)) = FILTERS.iter().find(|(name, _)| cursor.at(name)) else {
            let words = || FILTERS.iter().map(|it| it.0).filter(|name| name.len() > 1);
            let mistake = cursor.span().error(format!("unknown filter {}", quoted(cursor.peek(0))));
            let known = format!("the filters are {}", words().collect::<Vec<_>>().join(", "));
            return Err(mistake.suggest(known).did_you_mean(cursor.peek(0), words()).into());
        };
        cursor.take();
        cursor.expect(",")?;
        let of = self.state_formula(cursor, depth)?;
        let states = cursor.eat(",").then(|| self.state_formula(cursor, depth)).transpose()?;
        cursor.expect(")")?;
        Ok(self.add(Part::Filter(Filter { kind, of, states, span: start.to(cursor.previous()) })))
    }

    fn quantifier(&mut self, cursor: &mut Cursor, depth: usize) -> Checked<Syntax> {
        limits::EXPRESSION_DEPTH.check(depth, cursor.span().range())?;
        let is_universal = cursor.at("A");
        cursor.take();
        cursor.take();
        let path = self.path_formula(cursor, depth)?;
        cursor.expect("]")?;
        Ok(self.add(Part::Quantifier(Quantifier { is_universal, path })))
    }

    fn measure(&mut self, cursor: &mut Cursor, depth: usize) -> Checked<Syntax> {
        limits::EXPRESSION_DEPTH.check(depth, cursor.span().range())?;
        let head = cursor.head()?;
        cursor.expect("[")?;
        let body = match head.letter {
            Letter::Share => Body::Share(self.state_formula(cursor, depth)?),
            Letter::Reward => self.reward_body(cursor, depth)?,
            Letter::Probability | Letter::Time => Body::Path(self.path_formula(cursor, depth)?),
        };
        if cursor.at("||") && matches!(cursor.peek(1), "F" | "G" | "X") {
            let remedy = "in a chain, divide `P=? [(F a) & (F b)]` by `P=? [F b]`";
            return Err(unsupported(cursor.span(), "conditional probabilities and rewards", remedy));
        }
        let filter = cursor.at("{").then(|| self.old_filter(cursor, head.threshold.is_some(), depth)).transpose()?;
        cursor.expect("]")?;
        let span = head.span.to(cursor.previous());
        let shape = self.add(Part::Measure(Measure { head, body, span }));
        let Some((kind, states)) = filter else { return Ok(shape) };
        Ok(self.add(Part::Filter(Filter { kind, of: Expression { span, shape }, states: Some(states), span })))
    }

    fn reward_body(&mut self, cursor: &mut Cursor, depth: usize) -> Checked<Body> {
        let word = cursor.peek(0);
        if !matches!(word, "C" | "S" | "LRA" | "Cdiscount" | "Fc" | "I") {
            return self.path_formula(cursor, depth).map(Body::Path);
        }
        cursor.take();
        Ok(match word {
            "C" if cursor.at("<=") || cursor.at("<") => {
                let is_strict = cursor.at("<");
                cursor.take();
                let limit = Limit { value: cursor.bound()?, is_strict };
                if cursor.at("=") && cursor.text(cursor.previous()).ends_with("discount") {
                    let mistake = cursor.previous().error("expected a bound on the steps, and then `discount`");
                    return Err(mistake.suggest("after a name it needs a space, as in `C<=N discount=0.97`").into());
                }
                let discount = cursor.eat("discount").then(|| cursor.expect("=").and_then(|()| cursor.expression()));
                Body::Horizon(limit, discount.transpose()?)
            }
            "C" => Body::Total,
            "Cdiscount" => Body::Discounted(cursor.expect("=").and_then(|()| cursor.expression())?),
            "I" => {
                Body::Instant(Limit { value: cursor.expect("=").and_then(|()| cursor.expression())?, is_strict: false })
            }
            "Fc" => Body::Before(self.state_formula(cursor, depth)?),
            _ => Body::Average,
        })
    }

    /// `{states}`, and perhaps `{min}` and `{max}`, at the end of a measure's brackets.
    fn old_filter(&mut self, cursor: &mut Cursor, is_truth: bool, depth: usize) -> Checked<(FilterKind, Expression)> {
        cursor.take();
        let states = self.state_formula(cursor, depth)?;
        cursor.expect("}")?;
        let mut kind = FilterKind::State;
        while cursor.eat("{") {
            let aim = [("min", Aim::Min), ("max", Aim::Max)].into_iter().find(|it| cursor.eat(it.0));
            let extreme = FilterKind::Extreme(aim.ok_or_else(|| cursor.unexpected("`min` or `max`"))?.1);
            kind = if kind == FilterKind::State || kind == extreme { extreme } else { FilterKind::Range };
            cursor.expect("}")?;
        }
        Ok((if is_truth { FilterKind::ForAll } else { kind }, states))
    }
}
