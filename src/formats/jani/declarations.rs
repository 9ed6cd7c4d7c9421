//! Constants, functions and variables: what they mean in expressions, where they are stored, and how queries name them.

use rustc_hash::FxHashMap;

use super::document::Json;
use super::expression::{GLOBAL, Meaning, Translator, Variable};
use super::operators::as_real;
use super::value::{Declared, Value};
use super::words::Words;
use crate::expression::{
    Arithmetic, Checked, Comparison, Field, Mistakes, Number, Scope, Span, Term, Type, given_value, in_quotes, no_value,
};
use crate::formats::prism::{Constant, Slot, Storage};
use crate::model::{self, Packing, Valuations};
use crate::text::{Diagnostic, limits, quoted};

/// All that is known of a model while it is compiled.
#[derive(Default)]
pub(super) struct Declarations<'d> {
    pub is_chain: bool,
    pub translator: Translator<'d>,
    pub mistakes: Mistakes,
    pub words: Words,
    pub scope: Scope,
    /// How a query writes the model's constants and variables, where it has a word for them.
    pub spellings: FxHashMap<&'d str, String>,
    pub slots: Vec<Slot>,
    /// The words of a state and of the transient variables, with the initial values that are given.
    pub packing: Packing,
    pub layout: Valuations,
    /// What those values ask of a state.
    pub initial: Vec<Term>,
    /// Whether some variable has none.
    pub has_free_variable: bool,
    pub transients: Vec<Transient<'d>>,
    /// What to say of each constant that has no value, if it is needed.
    pub undefined: Vec<Diagnostic>,
}

pub(super) struct Transient<'d> {
    pub name: &'d str,
    pub word: String,
    pub owner: usize,
    pub span: Span,
}

/// The constants that a user can set.
pub(super) fn constants(model: Json) -> Vec<Constant> {
    let constant = |json: Json| {
        let (name, kind) = (json.get("name")?, json.get("type")?);
        let kind = match kind
            .get("base")
            .filter(|_| kind.get("kind").and_then(Json::as_string) == Some("bounded"))
            .unwrap_or(kind)
            .as_string()?
        {
            "bool" => Type::Bool,
            "int" => Type::Int,
            _ => Type::Double,
        };
        let definition = json.get("value").map(|value| value.text().split_whitespace().collect());
        Some(Constant {
            name: name.as_string()?.into(),
            kind,
            file: 0,
            span: name.span().range(),
            definition,
            value: None,
        })
    };
    model.list("constants").unwrap_or_default().into_iter().filter_map(constant).collect()
}

impl<'d> Declarations<'d> {
    /// Does `work` for each item, and notes its mistakes.
    pub fn each<T>(&mut self, items: impl IntoIterator<Item = T>, mut work: impl FnMut(&mut Self, T) -> Checked<()>) {
        for item in items {
            if self.mistakes.is_full() || self.translator.is_spent() {
                break;
            }
            let result = work(self, item);
            self.mistakes.note(result);
        }
    }

    fn bind(&mut self, name: Json<'d>, meaning: Meaning) -> Checked<()> {
        let (text, Translator { names, owner, .. }) = (name.string()?, &mut self.translator);
        match names[*owner].values.insert(text, meaning) {
            Some(_) => Err(name.name()?.duplicate("name").into()),
            None => Ok(()),
        }
    }

    pub fn function(&mut self, json: Json<'d>) -> Checked<()> {
        let name = json.object(&["name", "type", "parameters", "body"])?.need("name")?;
        let Translator { names, owner, .. } = &mut self.translator;
        match names[*owner].functions.insert(name.string()?, json) {
            Some(_) => Err(name.name()?.duplicate("function").into()),
            None => Ok(()),
        }
    }

    /// A `given` value replaces the definition.
    pub fn constant(&mut self, json: Json<'d>, given: &[(String, String)]) -> Checked<()> {
        let name = json.object(&["name", "type", "value"])?.need("name")?;
        let (text, value) = (name.string()?, self.constant_value(json, given));
        let word = self.words.own(text);
        match &value {
            // The loader finds its value by the name that it has in the text.
            Ok(Value::Scalar(term)) if word != text && !text.starts_with('"') => self.scope.bind(text, term.clone()),
            Ok(_) => {}
            Err(mistake) if self.undefined.contains(mistake) => self.scope.forbid(&word, (**mistake).clone()),
            Err(mistake) => self.mistakes.push((**mistake).clone()),
        }
        if let Ok(Value::Scalar(term)) = &value {
            self.scope.bind(&word, term.clone());
        }
        if !matches!(value, Ok(Value::Array(_))) {
            self.spellings.insert(text, word);
        }
        self.bind(name, Meaning::Constant(value))
    }

    fn constant_value(&mut self, json: Json<'d>, given: &[(String, String)]) -> Checked<Value> {
        let (name, declared) = (json.need("name")?.name()?, self.translator.declared(json.need("type")?)?);
        let value = match (given.iter().rfind(|given| given.0 == name.text), json.get("value")) {
            (Some((_, text)), _) if declared.dimensions == 0 => given_value(&name, declared.base, text)?.into(),
            (_, Some(value)) => self.translator.constant(value, declared)?,
            _ if declared.dimensions > 0 => return Err(json.unsupported("arrays that are constants without a value")),
            _ => {
                self.undefined.push(no_value(&name, declared.base));
                return Err(no_value(&name, declared.base).into());
            }
        };
        value.map(&mut |term| {
            check_bounds(term, declared, &name.text, name.span)?;
            Ok(if declared.base == Type::Double { as_real(term.clone()) } else { term.clone() })
        })
    }

    /// Declares a variable of the current owner, which queries call `word`. Transient ones must come last.
    pub fn variable(&mut self, json: Json<'d>, word: String) -> Checked<()> {
        let name = json.object(&["name", "type", "transient", "initial-value"])?.need("name")?;
        match self.store(json, &word) {
            Ok(variable) => {
                if variable.in_state.is_some() {
                    let (name, owner, span) = (name.string()?, self.translator.owner, name.span());
                    self.transients.push(Transient { name, word, owner, span });
                } else if self.translator.owner == GLOBAL && matches!(variable.stored, Value::Scalar(_)) {
                    self.spellings.insert(name.string()?, word);
                }
                self.bind(name, Meaning::Variable(variable))
            }
            // Its uses repeat the mistake, and so add none.
            Err(mistake) => self.bind(name, Meaning::Constant(Err(mistake.clone()))).and(Err(mistake)),
        }
    }

    fn store(&mut self, json: Json<'d>, word: &str) -> Checked<Variable> {
        let (declared, is_transient) = (self.translator.declared(json.need("type")?)?, json.flag("transient")?);
        let Some(written) = json.get("initial-value") else {
            let what = match declared {
                _ if is_transient => "a transient variable",
                Declared { dimensions: 1.., .. } => "an array",
                Declared { base: Type::Double, .. } => "a real variable",
                _ => {
                    self.has_free_variable = true;
                    let (slot, stored) = self.slot(word, declared, false, json.span())?;
                    return Ok(Variable {
                        kind: declared.base,
                        slots: Term::integer(slot as i64).into(),
                        stored: stored.into(),
                        in_state: None,
                    });
                }
            };
            return Err(json.error(format!("{what} needs an `initial-value`")));
        };
        let initial = self.translator.constant(written, declared)?;
        let (slots, stored) = self.store_each(word, &initial, declared, is_transient, written.span())?;
        Ok(Variable { kind: declared.base, slots, stored, in_state: is_transient.then_some(initial) })
    }

    /// The slots for the parts of a value, and what they hold.
    fn store_each(
        &mut self,
        word: &str,
        initial: &Value,
        declared: Declared,
        is_transient: bool,
        span: Span,
    ) -> Checked<(Value, Value)> {
        let initial = match initial {
            Value::Scalar(term) => term,
            Value::Array(array) => {
                let element = |(index, element)| {
                    let word = self.words.like(&format!("{word}_{index}"));
                    self.store_each(&word, element, declared, is_transient, span)
                };
                let (slots, stored) = array.elements.iter().enumerate().map(element).collect::<Checked<_>>()?;
                return Ok((Value::array(slots), Value::array(stored)));
            }
        };
        let (first, (slot, stored)) = (self.layout.variables.len(), self.slot(word, declared, is_transient, span)?);
        check_bounds(initial, declared, word, span)?;
        self.slots[slot].store(initial, &[], &mut self.packing.words, span)?;
        let has_value =
            |variable: &model::Variable| Term::field_equals(variable.into(), variable.read(&self.packing.words));
        self.initial.extend(self.layout.variables[first..].iter().map(has_value));
        Ok((Term::integer(slot as i64).into(), stored.into()))
    }

    /// The position of a new slot, and what it holds. An integer without a bound goes as far as 64 bits do.
    pub fn slot(&mut self, word: &str, declared: Declared, is_transient: bool, span: Span) -> Checked<(usize, Term)> {
        limits::VARIABLES.check(self.slots.len() + 1, span.range())?;
        let (storage, stored) = match declared.base {
            Type::Double if is_transient => {
                let first = self.packing.add_words(&Number::ZERO.to_words());
                (Storage::Number(first), Term::stored(first))
            }
            Type::Double => {
                let parts = [("numerator", i64::MIN), ("denominator", 1)].map(|(part, low)| {
                    let variable = self.packing.add(self.words.like(&format!("{word}_{part}")), (low, i64::MAX), false);
                    self.layout.variables.push(variable.clone());
                    variable
                });
                let quotient =
                    Term::compute(parts.iter().map(Term::variable).collect(), vec![Arithmetic::Divide], span);
                self.scope.bind(word, quotient.clone());
                (Storage::Fraction { numerator: Field::from(&parts[0]), denominator: Field::from(&parts[1]) }, quotient)
            }
            base => {
                let variable = self.packing.add(word.into(), range(declared, word, span)?, base == Type::Bool);
                let (stored, position) =
                    (Term::variable(&variable), (!is_transient).then_some(self.layout.variables.len()));
                self.layout.variables.extend(position.map(|_| variable.clone()));
                (Storage::Whole { variable, position }, stored)
            }
        };
        self.slots.push(Slot { name: word.into(), storage, bounds: declared.bounds });
        Ok((self.slots.len() - 1, stored))
    }

    /// Lets queries use the transient variables, and returns those that are labels.
    pub fn publish_transients(&mut self) -> Vec<(String, Term)> {
        let mut labels = Vec::new();
        for Transient { name, word, owner, .. } in &self.transients {
            let Some(Meaning::Variable(Variable { in_state: Some(Value::Scalar(term)), .. })) =
                self.translator.names[*owner].values.get(name)
            else {
                continue;
            };
            let spelling = if term.kind == Type::Bool { in_quotes(word) } else { word.clone() };
            labels.extend((term.kind == Type::Bool).then(|| (word.clone(), term.clone())));
            self.scope.bind(word, term.clone());
            self.scope.bind(&spelling, term.clone());
            self.spellings.extend((*owner == GLOBAL).then_some((*name, spelling)));
        }
        labels
    }
}

fn range(declared: Declared, name: &str, span: Span) -> Checked<(i64, i64)> {
    let whole = |bound: Option<Number>, otherwise| {
        let message = || format!("the bounds of {} must be 64-bit integers", quoted(name));
        bound.map_or(Ok(otherwise), |bound| bound.to_i64().ok_or_else(|| span.error(message())))
    };
    match (whole(declared.bounds[0], i64::MIN)?, whole(declared.bounds[1], i64::MAX)?) {
        _ if declared.base == Type::Bool => Ok((0, 1)),
        (low, high) if low > high => {
            Err(span.error(format!("the range of {} is empty: {low} is above {high}", quoted(name))).into())
        }
        range => Ok(range),
    }
}

fn check_bounds(value: &Term, declared: Declared, name: &str, span: Span) -> Checked<()> {
    for (bound, (beyond, side)) in
        declared.bounds.into_iter().zip([(Comparison::Less, "lower"), (Comparison::Greater, "upper")])
    {
        if let Some(bound) = bound
            && Term::compare(value.clone(), beyond, Term::number(bound)).holds(&[])?
        {
            let (name, value) = (quoted(name), value.real(&[])?);
            return Err(span.error(format!("the value {value} of {name} is past its {side} bound {bound}")).into());
        }
    }
    Ok(())
}
