//! From JANI's expressions to values. Functions are written out where they are called.

mod calls;

use calls::Calls;
use rustc_hash::FxHashMap;

use super::document::Json;
use super::operators::{self, arithmetic, comparison, is_negation, is_unary};
use super::value::{Declared, Value, common_type, converted};
use crate::expression::{Arithmetic, Checked, Comparison, Span, Term, Type};
use crate::text::{limits, quoted};

/// When an expression is evaluated, which decides what variables mean in it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(super) enum Moment {
    #[default]
    Constant,
    /// In a state, before its transient variables have their values.
    Entry,
    State,
    /// During a step, where a transient variable has its initial value until it is assigned to.
    Step,
}

pub(super) enum Meaning {
    /// Or why it has no value, which is a mistake only where it is used.
    Constant(Checked<Value>),
    Variable(Variable),
}

pub(super) struct Variable {
    pub kind: Type,
    /// The positions of its slots.
    pub slots: Value,
    pub stored: Value,
    /// For a transient variable, what locations make of it.
    pub in_state: Option<Value>,
}

/// What the model, or one instance of an automaton, declares.
#[derive(Default)]
pub(super) struct Names<'d> {
    pub values: FxHashMap<&'d str, Meaning>,
    pub functions: FxHashMap<&'d str, Json<'d>>,
}

/// The position of the model's own [`Names`].
pub(super) const GLOBAL: usize = 0;

#[derive(Default)]
pub(super) struct Translator<'d> {
    /// The model's, then those of each instance.
    pub names: Vec<Names<'d>>,
    /// Whose names come before the model's.
    pub owner: usize,
    pub moment: Moment,
    /// Parameters and indices of constructors, innermost last.
    bound: Vec<(&'d str, Value)>,
    calls: Calls,
    depth: usize,
    spent: usize,
    /// As many parts as the text has are free.
    free: usize,
}

impl<'d> Translator<'d> {
    pub fn new(free: usize) -> Translator<'d> {
        Translator { names: vec![Names::default()], owner: GLOBAL, free, ..Translator::default() }
    }

    pub fn spend(&mut self, parts: usize, span: Span) -> Checked<()> {
        self.spent = self.spent.saturating_add(parts);
        Ok(limits::EXPANSION.check(self.spent.saturating_sub(self.free), span.range())?)
    }

    /// Whether there is no point in compiling more.
    pub fn is_spent(&self) -> bool {
        self.spent.saturating_sub(self.free) > limits::EXPANSION.max
    }

    /// The value of an expression at some moment.
    pub fn at(&mut self, moment: Moment, json: Json<'d>) -> Checked<Value> {
        let outer = std::mem::replace(&mut self.moment, moment);
        let value = self.value(json);
        self.moment = outer;
        value
    }

    pub fn term_at(&mut self, moment: Moment, json: Json<'d>, wanted: Type) -> Checked<Term> {
        converted(self.at(moment, json)?.scalar(json.span())?, wanted, json.span())
    }

    /// The value of a constant expression of a declared type, as literals.
    pub fn constant(&mut self, json: Json<'d>, declared: Declared) -> Checked<Value> {
        let value = self.at(Moment::Constant, json)?;
        self.conform(&value, declared, json.span())?.map(&mut Term::literal)
    }

    fn conform(&mut self, value: &Value, declared: Declared, span: Span) -> Checked<Value> {
        self.spend(if declared.dimensions > 0 { value.size() } else { 0 }, span)?;
        value.conformed(declared, span)
    }

    /// The terms of two values of one shape, side by side.
    pub fn pairs(&mut self, left: &Value, right: &Value, span: Span) -> Checked<Vec<(Term, Term)>> {
        if let Value::Array(_) = left {
            self.spend(left.size().saturating_add(right.size()), span)?;
        }
        let mut pairs = Vec::new();
        left.pair_with(right, span, &mut pairs).map(|()| pairs)
    }

    pub fn declared(&mut self, mut json: Json<'d>) -> Checked<Declared> {
        let mut dimensions = 0;
        while json.get("kind").and_then(Json::as_string) == Some("array") {
            dimensions += 1;
            limits::NESTING.check(dimensions, json.span().range())?;
            json = json.need("base")?;
        }
        let mut bounds = [None; 2];
        if json.is_object() {
            let kind = json.need("kind")?;
            match kind.string()? {
                "bounded" => json.object(&["kind", "base", "lower-bound", "upper-bound"])?,
                "datatype" | "option" => return Err(kind.unsupported("datatypes and options")),
                _ => return Err(kind.mismatch("`bounded` or `array`")),
            };
            for (bound, key) in bounds.iter_mut().zip(["lower-bound", "upper-bound"]) {
                *bound =
                    json.get(key).map(|it| self.term_at(Moment::Constant, it, Type::Double)?.real(&[])).transpose()?;
            }
            json = json.need("base")?;
        }
        let base = match json.string()? {
            "bool" if bounds == [None; 2] => Type::Bool,
            "int" => Type::Int,
            "real" => Type::Double,
            "clock" | "continuous" => return Err(json.unsupported("clocks and continuous variables")),
            _ => return Err(json.mismatch("the type `bool`, `int` or `real`")),
        };
        Ok(Declared { base, bounds, dimensions })
    }

    /// The type and the slots that an assignment to `json` goes to. Indices are evaluated at `moment`.
    pub fn target(&mut self, mut json: Json<'d>, moment: Moment) -> Checked<(Type, Value)> {
        let mut accesses = Vec::new();
        while let Some(operator) = json.operator() {
            if operator != "aa" {
                return Err(json.mismatch("a variable, or an element of an array"));
            }
            accesses.push(json);
            json = json.need("exp")?;
        }
        let (kind, mut slots) = match self.meaning(json)? {
            Meaning::Variable(variable) => (variable.kind, variable.slots.clone()),
            Meaning::Constant(Err(mistake)) => return Err(mistake.clone()),
            Meaning::Constant(_) => return Err(json.error(format!("{} is not a variable", quoted(json.string()?)))),
        };
        for access in accesses.into_iter().rev() {
            let index = self.term_at(moment, access.need("index")?, Type::Int)?;
            slots = self.element(&slots, &index, access.span())?;
        }
        Ok((kind, slots))
    }

    pub fn meaning(&self, json: Json<'d>) -> Checked<&Meaning> {
        let (name, visible) = (json.string()?, [self.owner, GLOBAL].map(|owner| &self.names[owner].values));
        visible.iter().find_map(|values| values.get(name)).ok_or_else(|| {
            let mistake = json.error(format!("unknown name {}", quoted(name)));
            mistake.did_you_mean(name, visible.iter().flat_map(|values| values.keys().take(2000))).into()
        })
    }

    fn value(&mut self, json: Json<'d>) -> Checked<Value> {
        self.spend(1, json.span())?;
        if self.depth > limits::EXPRESSION_DEPTH.max {
            return Err(self.too_deep(json));
        }
        self.depth += 1;
        let value = self.operation(json);
        self.depth -= 1;
        value.and_then(
            |value| if value.depth() > limits::EXPRESSION_DEPTH.max { Err(self.too_deep(json)) } else { Ok(value) },
        )
    }

    fn term(&mut self, json: Json<'d>, wanted: Type) -> Checked<Term> {
        converted(self.value(json)?.scalar(json.span())?, wanted, json.span())
    }

    fn operation(&mut self, json: Json<'d>) -> Checked<Value> {
        let Some(operator) = json.operator() else {
            return if json.as_string().is_some() {
                self.look_up(json)
            } else {
                operators::literal(json).map(Value::from)
            };
        };
        let term = match operator {
            "ite" => return self.cases(json),
            "call" => return self.call(json),
            "aa" => return self.access(json),
            "av" => return self.listed(json),
            "ac" => return self.constructed(json),
            "∧" | "∨" | "⇒" => self.junction(json, operator),
            "%" | "pow" | "log" => self.binary(json, operator),
            _ if is_unary(operator) || is_negation(json) => self.unary(json, operator),
            _ if arithmetic(operator).is_some() => self.row(json),
            _ => self.comparison(json, operator),
        };
        term.map(Value::from)
    }

    // Each kind of operation has a stack frame of its own, so that deep expressions need little stack.
    #[inline(never)]
    fn look_up(&mut self, json: Json<'d>) -> Checked<Value> {
        let name = json.string()?;
        let misplaced = |what: &str| Err(json.error(format!("{} is a {what}", quoted(name))));
        let value = match self.bound.iter().rfind(|bound| bound.0 == name) {
            Some((_, value)) => value,
            None => match (self.meaning(json)?, self.moment) {
                (Meaning::Constant(value), _) => value.as_ref().map_err(Box::clone)?,
                (_, Moment::Constant) => return misplaced("variable, but this must be constant"),
                (Meaning::Variable(Variable { in_state: Some(_), .. }), Moment::Entry) => {
                    return misplaced("transient variable, which cannot be used here");
                }
                (Meaning::Variable(Variable { in_state: Some(value), .. }), Moment::State) => value,
                (Meaning::Variable(variable), _) => &variable.stored,
            },
        };
        self.used(value.clone(), json.span())
    }

    /// Counts one more use of a shared value. An array counts when its elements are used.
    fn used(&mut self, value: Value, span: Span) -> Checked<Value> {
        self.spend(if let Value::Scalar(term) = &value { term.size as usize - 1 } else { 0 }, span).map(|()| value)
    }

    /// Counts the parts that a term has more than its operands, because it repeats them.
    fn grown(&mut self, term: Term, operands: u32, span: Span) -> Checked<Term> {
        self.spend(term.size.saturating_sub(operands) as usize, span).map(|()| term)
    }

    #[inline(never)]
    fn unary(&mut self, json: Json<'d>, operator: &str) -> Checked<Term> {
        let inner = json.need("exp")?;
        let operand = self.value(inner)?.scalar(inner.span())?;
        let size = operand.size.saturating_add(1);
        self.grown(operators::unary(operator, operand, inner.span(), json.span())?, size, json.span())
    }

    #[inline(never)]
    fn binary(&mut self, json: Json<'d>, operator: &str) -> Checked<Term> {
        let (left, right) =
            (self.term(json.need("left")?, Type::Double)?, self.term(json.need("right")?, Type::Double)?);
        let size = left.size.saturating_add(right.size);
        self.grown(operators::binary(operator, left, right, json.span()), size, json.span())
    }

    #[inline(never)]
    fn comparison(&mut self, json: Json<'d>, operator: &str) -> Checked<Term> {
        let comparison = comparison(operator).ok_or_else(|| operators::refusal(json, operator))?;
        let (left, right) = (json.need("left")?, json.need("right")?);
        if !matches!(comparison, Comparison::Equal | Comparison::Unequal) {
            return Ok(Term::compare(self.term(left, Type::Double)?, comparison, self.term(right, Type::Double)?));
        }
        let (a, b) = (self.value(left)?, self.value(right)?);
        let equal = |(a, b): (Term, Term)| {
            common_type([&a, &b].into_iter(), json.span()).map(|_| Term::compare(a, Comparison::Equal, b))
        };
        let all = Term::all(self.pairs(&a, &b, right.span())?.into_iter().map(equal).collect::<Checked<_>>()?);
        Ok(if comparison == Comparison::Equal { all } else { all.negated() })
    }

    /// A run of `∧` or of `∨` is one term, however it is nested.
    #[inline(never)]
    fn junction(&mut self, json: Json<'d>, operator: &str) -> Checked<Term> {
        let (mut parts, mut pending, decisive) = (Vec::new(), vec![json], operator != "∧");
        while let Some(next) = pending.pop() {
            let part = match next.operator() {
                Some("⇒") if decisive => {
                    pending.push(next.need("right")?);
                    self.term(next.need("left")?, Type::Bool)?.negated()
                }
                Some(inner) if inner == if decisive { "∨" } else { "∧" } => {
                    pending.extend([next.need("right")?, next.need("left")?]);
                    self.spend(1, next.span())?;
                    continue;
                }
                _ => self.term(next, Type::Bool)?,
            };
            // This can be what ends a recursion.
            if part.known() == Some(decisive.into()) && self.calls.is_inside() {
                return Ok(part);
            }
            parts.push(part);
        }
        Ok(if decisive { Term::any(parts) } else { Term::all(parts) })
    }

    /// Arithmetic that is nested to the left is one row, and so is `a + (b + c)`.
    #[inline(never)]
    fn row(&mut self, json: Json<'d>) -> Checked<Term> {
        let (mut operands, mut sequence, mut pending) = (Vec::new(), Vec::new(), vec![(None, json)]);
        while let Some((before, next)) = pending.pop() {
            let is_associative = |it| !matches!(it, Arithmetic::Subtract | Arithmetic::Divide);
            let joins = |&inner: &Arithmetic| before.is_none() || (before == Some(inner) && is_associative(inner));
            if let Some(inner) = next.operator().and_then(arithmetic).filter(|it| joins(it) && !is_negation(next)) {
                pending.extend([(Some(inner), next.need("right")?), (before, next.need("left")?)]);
                self.spend(1, next.span())?;
                continue;
            }
            let operand = self.term(next, Type::Double)?;
            match (&mut operands[..], before) {
                // A start such as `N-1` is worked out once.
                ([first @ Term { depth: 0, .. }], Some(operator)) if operand.is_literal() => {
                    *first = Term::compute(vec![first.clone(), operand], vec![operator], json.span());
                }
                _ => {
                    sequence.extend(before);
                    operands.push(operand);
                }
            }
        }
        Ok(if sequence.is_empty() { operands.remove(0) } else { Term::compute(operands, sequence, json.span()) })
    }

    /// A run of `else if` is one term. A branch that constants rule out is not read, so that recursions can end.
    #[inline(never)]
    fn cases(&mut self, json: Json<'d>) -> Checked<Value> {
        let (mut conditions, mut values, mut rest) = (Vec::new(), Vec::new(), json);
        while rest.operator() == Some("ite") {
            let (condition, then) = (self.term(rest.need("if")?, Type::Bool)?, rest.need("then")?);
            let otherwise = rest.need("else")?;
            rest = if condition.known() == Some(1) { then } else { otherwise };
            if condition.known().is_none() {
                conditions.push(condition);
                values.push(self.value(then)?);
            }
        }
        values.push(self.value(rest)?);
        self.join_cases(conditions, values, json.span())
    }

    #[inline(never)]
    fn join_cases(&mut self, conditions: Vec<Term>, mut values: Vec<Value>, span: Span) -> Checked<Value> {
        let cases = |kind, values: Vec<Term>| {
            let conditions = conditions.iter().cloned().map(Some).chain([None]);
            Term::cases(kind, conditions.zip(values).flat_map(|(when, then)| when.into_iter().chain([then])).collect())
        };
        match values[..] {
            [_] => Ok(values.remove(0)),
            [Value::Array(_), ..] => {
                let index = cases(Type::Int, (0..values.len() as i64).map(Term::integer).collect());
                self.element(&Value::array(values), &index, span)
            }
            _ => {
                let terms = values.into_iter().map(|value| value.scalar(span)).collect::<Checked<Vec<_>>>()?;
                Ok(cases(common_type(terms.iter(), span)?, terms).into())
            }
        }
    }

    #[inline(never)]
    fn access(&mut self, json: Json<'d>) -> Checked<Value> {
        let (array, index) = (self.value(json.need("exp")?)?, self.term(json.need("index")?, Type::Int)?);
        self.element(&array, &index, json.span())
    }

    /// An index outside the array is a mistake only in a state where it is evaluated.
    fn element(&mut self, array: &Value, index: &Term, span: Span) -> Checked<Value> {
        let elements = array.elements(span)?;
        if let Some(element) = index.known().and_then(|index| elements.get(usize::try_from(index).ok()?)) {
            return self.used(element.clone(), span);
        }
        if elements.is_empty() {
            return Err(span.error("this array has no elements").into());
        }
        self.spend(array.size(), span)?;
        self.spend(Value::size_of_selection(index, elements), span)?;
        Value::select(index, elements, span)
    }

    #[inline(never)]
    fn listed(&mut self, json: Json<'d>) -> Checked<Value> {
        Ok(Value::array(json.need("elements")?.items()?.into_iter().map(|it| self.value(it)).collect::<Checked<_>>()?))
    }

    #[inline(never)]
    fn constructed(&mut self, json: Json<'d>) -> Checked<Value> {
        let (name, length, body) = (json.need("var")?.string()?, json.need("length")?, json.need("exp")?);
        let count = self.term(length, Type::Int)?;
        if !count.is_constant {
            return Err(length.unsupported("arrays whose length depends on the state"));
        }
        let count = count.whole(&[])?;
        let parts =
            usize::try_from(count).map_err(|_| length.error(format!("an array cannot have {count} elements")))?;
        self.spend(parts, length.span())?;
        let element = |index| {
            self.bound.push((name, Term::integer(index).into()));
            let element = self.value(body);
            self.bound.pop();
            element
        };
        Ok(Value::array((0..count).map(element).collect::<Checked<_>>()?))
    }
}
