//! Functions are written out where they are called. A recursion that the state ends becomes a table of its results.

use rustc_hash::FxHashMap;

use super::{GLOBAL, Moment, Translator};
use crate::expression::{Arithmetic, Checked, Span, Term, Type};
use crate::formats::jani::document::Json;
use crate::formats::jani::value::Value;
use crate::text::{Diagnostic, limits, quoted};

/// The most combinations of arguments for which a recursive function is worked out.
const LARGEST_TABLE: u64 = 1 << 16;

#[derive(Default)]
pub(super) struct Calls {
    /// The functions that are being written out, by their places.
    open: Vec<Span>,
    /// For each of those whose arguments are integers or depend on the state, the integers.
    patterns: Vec<Option<Vec<Option<i64>>>>,
    /// By the place of the function, its owner, the moment, and its arguments if those are all known integers.
    results: FxHashMap<(u32, usize, Moment, Vec<i64>), Value>,
    /// Whether a recursion has gone too deep since this was last cleared.
    is_endless: bool,
}

impl Calls {
    pub fn is_inside(&self) -> bool {
        !self.open.is_empty()
    }
}

#[derive(Clone, Copy)]
struct Call<'d> {
    function: Json<'d>,
    owner: usize,
    span: Span,
}

type Arguments<'d> = Vec<(&'d str, Value)>;

fn known(value: &Value) -> Option<i64> {
    if let Value::Scalar(term) = value { term.known() } else { None }
}

impl<'d> Translator<'d> {
    #[inline(never)]
    pub(super) fn call(&mut self, json: Json<'d>) -> Checked<Value> {
        let call = self.find(json)?;
        let (parameters, written) = (call.function.list("parameters")?, json.list("args")?);
        if parameters.len() != written.len() {
            return Err(json.error(format!(
                "the function takes {} arguments, not {}",
                parameters.len(),
                written.len()
            )));
        }
        let mut arguments = Vec::new();
        for (parameter, argument) in parameters.iter().zip(written) {
            let value = self.value(argument)?;
            arguments.push((parameter.need("name")?.string()?, self.typed_like(&value, *parameter, argument.span())?));
        }
        let is_outermost = !self.calls.open.contains(&call.function.span());
        match self.apply(call, arguments.clone()) {
            Err(mistake) if is_outermost && self.calls.is_endless => self.tabulate(call, &arguments, 1)?.ok_or(mistake),
            result => result,
        }
    }

    fn apply(&mut self, call: Call<'d>, arguments: Arguments<'d>) -> Checked<Value> {
        self.calls.is_endless = false;
        let numbers: Option<Vec<i64>> = arguments.iter().map(|(_, value)| known(value)).collect();
        let key = numbers.map(|numbers| (call.function.span().start, call.owner, self.moment, numbers));
        if let Some(value) = key.as_ref().and_then(|key| self.calls.results.get(key)) {
            return self.used(value.clone(), call.span);
        }
        let pattern = arguments.iter().map(|(_, value)| match value {
            Value::Scalar(term) if term.known().is_some() || !term.is_literal() => Some(term.known()),
            _ => None,
        });
        let pattern: Option<Vec<_>> = pattern.collect();
        // Writing on would only repeat itself, with arguments that can grow exponentially.
        let mut outer_calls = self.calls.open.iter().zip(&self.calls.patterns);
        if pattern.is_some() && outer_calls.any(|outer| outer == (&call.function.span(), &pattern)) {
            self.calls.is_endless = true;
            return Err(endless(call.span).into());
        }
        let body = call.function.need("body")?;
        let outer = (std::mem::replace(&mut self.bound, arguments), std::mem::replace(&mut self.owner, call.owner));
        self.calls.open.push(call.function.span());
        self.calls.patterns.push(pattern);
        let value = self.value(body).and_then(|value| self.typed_like(&value, call.function, body.span()));
        self.calls.open.pop();
        self.calls.patterns.pop();
        (self.bound, self.owner) = outer;
        value.inspect(|value| self.calls.results.extend(key.map(|key| (key, value.clone()))))
    }

    /// Picks among the results for each value of the arguments. `None` if those are too many, or if it ends for none.
    /// The table so far has `size` entries.
    #[inline(never)]
    fn tabulate(&mut self, call: Call<'d>, arguments: &Arguments<'d>, size: u64) -> Checked<Option<Value>> {
        let open = |(position, (_, value)): (usize, &(&str, Value))| match value {
            Value::Scalar(term) if term.kind != Type::Double && !term.is_literal() => Some((position, term.clone())),
            _ => None,
        };
        let Some((position, argument)) = arguments.iter().enumerate().find_map(open) else {
            return match self.apply(call, arguments.clone()) {
                Err(_) if self.calls.is_endless => Ok(None),
                result => result.map(Some),
            };
        };
        let (low, high) = argument.widest_range();
        let size = size.saturating_mul(high.abs_diff(low).saturating_add(1).max(2));
        if size > LARGEST_TABLE {
            return Ok(None);
        }
        let (mut fixed, mut results) = (arguments.clone(), Vec::new());
        for value in low..=high {
            let is_truth = argument.kind == Type::Bool;
            fixed[position].1 = if is_truth { Term::truth(value == 1) } else { Term::integer(value) }.into();
            results.push(self.tabulate(call, &fixed, size)?);
        }
        let Some(like) = results.iter().flatten().next() else { return Ok(None) };
        let endless = like.map(&mut |term| Ok(Term::failure(term.kind, endless(call.span))))?;
        let table = Value::array(results.into_iter().map(|result| result.unwrap_or_else(|| endless.clone())).collect());
        let index = match argument.kind {
            Type::Bool if low == high => Term::integer(0),
            Type::Bool => Term::cases(Type::Int, vec![argument, Term::integer(1), Term::integer(0)]),
            _ => Term::compute(vec![argument, Term::integer(low)], vec![Arithmetic::Subtract], call.span),
        };
        self.calls.is_endless = false;
        self.element(&table, &index, call.span).map(Some)
    }

    #[cold]
    pub(super) fn too_deep(&mut self, json: Json) -> Box<Diagnostic> {
        let Calls { open, is_endless, .. } = &mut self.calls;
        *is_endless = (1..open.len()).any(|position| open[..position].contains(&open[position]));
        if *is_endless { endless(json.span()) } else { limits::EXPRESSION_DEPTH.refusal(json.span().range()) }.into()
    }

    /// The value as one of the type that `declaration` has.
    #[inline(never)]
    fn typed_like(&mut self, value: &Value, declaration: Json<'d>, span: Span) -> Checked<Value> {
        // Bounds can call functions in turn, and these frames are large.
        self.depth += 2;
        let declared = declaration.need("type").and_then(|json| self.declared(json));
        self.depth -= 2;
        self.conform(value, declared?, span)
    }

    fn find(&self, call: Json<'d>) -> Checked<Call<'d>> {
        let (written, owners, span) = (call.need("function")?, [self.owner, GLOBAL], call.span());
        let name = written.string()?;
        let of = |owner: usize| Some(Call { function: *self.names[owner].functions.get(name)?, owner, span });
        owners.into_iter().find_map(of).ok_or_else(|| {
            let known = owners.into_iter().flat_map(|owner| self.names[owner].functions.keys());
            written.error(format!("unknown function {}", quoted(name))).did_you_mean(name, known).into()
        })
    }
}

fn endless(span: Span) -> Diagnostic {
    let mistake = limits::EXPRESSION_DEPTH.refusal(span.range());
    mistake
        .suggest("a recursion is written out, so constants or arguments with narrow bounds must decide where it ends")
}
