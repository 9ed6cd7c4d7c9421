//! What names stand for.

mod typing;

use rustc_hash::{FxHashMap, FxHashSet};
pub(crate) use typing::Function;
use typing::expect;

use super::{
    Checked, Cursor, Definition, DefinitionKind, Expression, Mistakes, Name, Number, Span, Term, Type, unquoted,
};
use crate::sorting::CompactSort;
use crate::text::suggest::closest;
use crate::text::{Diagnostic, limits, quoted};

#[derive(Clone, Debug)]
enum Meaning {
    Term(Term),
    /// A mistake in the name's definition, which every use repeats.
    Mistake(Box<Diagnostic>),
    /// Why the name cannot be used, which is blamed on the use.
    Unusable(Box<Diagnostic>),
}

/// The constants, formulas and labels that a query may use, beside what the model itself names. The default has none.
#[derive(Clone, Debug, Default)]
pub(crate) struct Scope {
    /// A label's name keeps its quotes.
    meanings: FxHashMap<String, Meaning>,
}

impl Scope {
    /// A scope of constants. A whole number counts as an integer.
    pub fn with_constants(constants: impl IntoIterator<Item = (String, Number)>) -> Scope {
        let term = |value: Number| value.to_i64().map_or_else(|| Term::number(value), Term::integer);
        Scope { meanings: constants.into_iter().map(|(name, value)| (name, Meaning::Term(term(value)))).collect() }
    }

    /// The value of a numeric constant.
    pub fn number(&self, name: &str) -> Option<f64> {
        let term = self.term(name).filter(|term| term.is_constant && term.kind != Type::Bool)?;
        term.real(&[]).ok().map(Number::to_f64)
    }

    pub fn term(&self, name: &str) -> Option<&Term> {
        if let Meaning::Term(term) = self.meanings.get(name)? { Some(term) } else { None }
    }

    pub fn has(&self, name: &str) -> bool {
        self.meanings.contains_key(name)
    }

    pub fn bind(&mut self, name: &str, term: Term) {
        self.meanings.insert(name.to_owned(), Meaning::Term(term));
    }

    pub fn forbid(&mut self, name: &str, reason: Diagnostic) {
        self.meanings.insert(name.to_owned(), Meaning::Unusable(reason.into()));
    }
}

/// Old names, and what a copy of a module has in their place.
pub(crate) type Renaming<'a> = FxHashMap<&'a str, &'a str>;

/// Compiles the expressions of one text, and its definitions as they are needed.
#[derive(Default)]
pub(crate) struct Binder<'a> {
    pub scope: Scope,
    pub mistakes: Mistakes,
    /// Further names that a misspelt one may stand for.
    pub hints: Vec<String>,
    /// The type of each [`Syntax::Part`](super::Syntax::Part).
    pub parts: Vec<Type>,
    definitions: FxHashMap<&'a str, &'a Definition>,
    /// Formulas and labels. They are expanded before renaming, so each renaming has its own.
    expanded: FxHashMap<&'a str, Meaning>,
    renaming: Renaming<'a>,
    /// What to say of each constant that has no value, if it is needed. In the order of the text.
    undefined: Vec<Diagnostic>,
    spent: usize,
    unknown_names: usize,
}

impl<'a> Binder<'a> {
    pub fn new(scope: Scope) -> Binder<'a> {
        Binder { scope, ..Binder::default() }
    }

    /// Takes in the definitions of the text, and computes its constants. A `given` value replaces a definition.
    pub fn define(&mut self, definitions: &'a [Definition], given: &[(String, String)]) {
        for definition in definitions {
            let Definition { name, kind, body } = definition;
            if !self.is_new(name) {
                continue;
            }
            self.definitions.insert(&name.text, definition);
            let &DefinitionKind::Constant(kind) = kind else { continue };
            let meaning = match given.iter().rfind(|(given, _)| *given == name.text) {
                Some((_, text)) => self.meaning(given_value(name, kind, text)),
                None if body.is_some() => continue,
                None => {
                    self.undefined.push(no_value(name, kind));
                    Meaning::Mistake(no_value(name, kind).into())
                }
            };
            self.scope.meanings.insert(name.text.clone(), meaning);
        }
        for constant in definitions.iter().filter(|it| matches!(it.kind, DefinitionKind::Constant(_))) {
            self.prepare(&constant.name.text);
        }
    }

    /// Whether nothing else has this name. If something has, that is noted as a mistake.
    pub fn is_new(&mut self, name: &Name) -> bool {
        let is_taken = self.knows(&name.text);
        if is_taken {
            self.mistakes.push(name.duplicate("name"));
        }
        !is_taken
    }

    pub fn knows(&self, name: &str) -> bool {
        self.scope.has(name) || self.definitions.contains_key(name)
    }

    /// Whether there is no point in compiling more.
    pub fn has_given_up(&self) -> bool {
        self.mistakes.is_full() || self.spent > limits::EXPANSION.max
    }

    /// From now on, names mean what `renaming` makes of them. Also picks up changes to the scope.
    pub fn rename(&mut self, renaming: Renaming<'a>) {
        self.renaming = renaming;
        self.expanded = FxHashMap::default();
    }

    pub fn renamed<'n>(&self, name: &'n str) -> &'n str
    where
        'a: 'n,
    {
        self.renaming.get(name).copied().unwrap_or(name)
    }

    pub fn compile(&mut self, expression: &Expression, wanted: Type) -> Checked<Term> {
        let term = self.compile_any(expression)?;
        expect(&term, wanted, expression.span)?;
        Ok(term)
    }

    /// Like [`Self::compile`], for an expression of any type.
    pub fn compile_any(&mut self, expression: &Expression) -> Checked<Term> {
        if !self.definitions.is_empty() {
            expression.names().for_each(|(name, _)| self.prepare(name));
        }
        self.translate_whole(expression)
    }

    /// Like [`Self::compile`], but notes the mistake.
    pub fn attempt(&mut self, expression: &Expression, wanted: Type) -> Option<Term> {
        let result = self.compile(expression, wanted);
        self.mistakes.note(result)
    }

    /// Compiles an expression that must not depend on the state, to its value.
    pub fn constant(&mut self, expression: &Expression, wanted: Type) -> Checked<Term> {
        value_of(&self.compile(expression, wanted)?, expression.span)
    }

    /// Compiles the formulas and labels, used or not, into the scope. Ends with the mistakes of the whole text.
    pub fn finish(mut self, definitions: &'a [Definition]) -> Result<Scope, Vec<Diagnostic>> {
        for definition in definitions {
            self.prepare(&definition.name.text);
        }
        // Giving up must never pass for success.
        let within_limits = self.spend(0, 0, Span::default());
        self.mistakes.note(within_limits);
        self.mistakes.complete(self.undefined);
        self.scope.meanings.extend(self.expanded.into_iter().map(|(name, meaning)| (name.to_owned(), meaning)));
        for meaning in self.scope.meanings.values_mut() {
            // Its place is in this text, and later uses are in others.
            if let Meaning::Mistake(mistake) = meaning {
                *meaning = Meaning::Unusable(mistake.clone());
            }
        }
        self.mistakes.or(self.scope)
    }

    /// The definition of `name`, if it has one that is not compiled yet.
    fn pending(&self, name: &str) -> Option<(&'a Definition, &'a Expression)> {
        let definition = *self.definitions.get(name)?;
        let is_done = self.expanded.contains_key(name) || self.scope.has(name);
        Some((definition, definition.body.as_ref().filter(|_| !is_done)?))
    }

    /// Compiles the definition of `name` after all that it depends on, by a depth-first search with its own stack.
    fn prepare(&mut self, name: &str) {
        let Some((root, body)) = self.pending(name) else { return };
        let mut path = vec![(root, body, body.names())];
        let mut on_path = FxHashSet::from_iter([root.name.text.as_str()]);
        while let Some((definition, body, names)) = path.last_mut() {
            let (definition, body) = (*definition, *body);
            let result = match names.find_map(|(name, span)| Some((self.pending(name)?, span))) {
                Some(((next, body), _)) if on_path.insert(&next.name.text) => {
                    path.push((next, body, body.names()));
                    continue;
                }
                Some(((next, _), span)) => Err(cycle(next, path.iter().rev().map(|step| step.0), span)),
                None => self.translate_definition(definition, body),
            };
            let (name, meaning) = (definition.name.text.as_str(), self.meaning(result));
            match definition.kind {
                DefinitionKind::Constant(_) => self.scope.meanings.insert(name.to_owned(), meaning),
                DefinitionKind::Formula | DefinitionKind::Label => self.expanded.insert(name, meaning),
            };
            path.pop();
        }
    }

    /// An expression that fails early has still been searched for names, and each copy of a module does so again.
    fn translate_whole(&mut self, expression: &Expression) -> Checked<Term> {
        self.translate(expression, 0)
            .inspect_err(|_| self.spent = self.spent.saturating_add(expression.names().count()))
    }

    fn translate_definition(&mut self, definition: &Definition, body: &Expression) -> Checked<Term> {
        let term = self.translate_whole(body)?;
        match definition.kind {
            DefinitionKind::Formula => Ok(term),
            DefinitionKind::Label => expect(&term, Type::Bool, body.span).map(|()| term),
            DefinitionKind::Constant(kind) => {
                expect(&term, kind, body.span).map_err(|mistake| {
                    let declaration = format!("const {} {}", term.kind.keyword(), definition.name.text);
                    mistake.suggest(format!("declare it as {}", quoted(&declaration)))
                })?;
                let value = value_of(&term, body.span)?;
                Ok(if kind == Type::Double { Term::number(value.real(&[])?) } else { value })
            }
        }
    }

    /// Notes a definition's mistake, unless it only lacks a value that may never be needed.
    fn meaning(&mut self, result: Checked<Term>) -> Meaning {
        result.map(Meaning::Term).unwrap_or_else(|mistake| {
            if self.undefined.binary_search_by_key(&mistake.span.start, |missing| missing.span.start).is_err() {
                self.mistakes.push((*mistake).clone());
            }
            Meaning::Mistake(mistake)
        })
    }

    fn look_up(&mut self, written: &str, span: Span) -> Checked<Term> {
        let name = self.renamed(written);
        match self.expanded.get(name).or_else(|| self.scope.meanings.get(name)).cloned() {
            Some(Meaning::Term(term)) => self.spend(term.size as usize - 1, 0, span).map(|()| term),
            Some(Meaning::Mistake(mistake)) => Err(mistake),
            Some(Meaning::Unusable(reason)) => Err(Diagnostic { span: span.range(), ..*reason }.into()),
            None => Err(self.unknown(written, span).into()),
        }
    }

    #[cold]
    pub fn unknown(&mut self, written: &str, span: Span) -> Diagnostic {
        let name = self.renamed(written);
        let what = if name.starts_with('"') { "label" } else { "name" };
        let origin =
            if name == written { String::new() } else { format!(", which replaces {} in a copy", quoted(written)) };
        let mistake = span.error(format!("unknown {what} {}{origin}", quoted(name)));
        self.unknown_names += 1;
        if self.unknown_names > limits::DIAGNOSTICS {
            return mistake;
        }
        let known = self.scope.meanings.keys().map(String::as_str).chain(self.definitions.keys().copied());
        // A sample keeps a mistake in a huge model quick to report.
        let mut known: Vec<&str> =
            known.take(2000).chain(self.hints.iter().map(String::as_str)).chain(["true", "false"]).collect();
        known.compact_sort_by(Ord::cmp);
        // Quotes that were forgotten, or added, are no difference.
        let likely = closest(unquoted(name), known.iter().map(|name| unquoted(name)));
        match known.iter().find(|name| Some(unquoted(name)) == likely) {
            Some(likely) => mistake.suggest(format!("did you mean {}?", quoted(likely))),
            None => mistake,
        }
    }
}

fn value_of(term: &Term, span: Span) -> Checked<Term> {
    if !term.is_constant {
        return Err(span.error("this must be constant, but depends on the state").into());
    }
    term.literal().map_err(|mistake| span.blame(mistake))
}

/// `path` leads back from the last definition to `start`, and beyond.
fn cycle<'d>(start: &Definition, path: impl Iterator<Item = &'d Definition>, span: Span) -> Box<Diagnostic> {
    const SHOWN: usize = 6;
    let first = start.name.text.as_str();
    let mut names: Vec<&str> =
        path.map(|it| it.name.text.as_str()).take_while(|&name| name != first).take(SHOWN + 1).collect();
    if names.len() > SHOWN {
        names[SHOWN] = "…";
    }
    let chain = [first].into_iter().chain(names.into_iter().rev()).chain([first]).collect::<Vec<_>>().join(" → ");
    let what = match start.kind {
        DefinitionKind::Constant(_) => "constant",
        DefinitionKind::Formula => "formula",
        DefinitionKind::Label => "label",
    };
    span.error(format!("cyclic {what}: {} depends on itself ({chain})", quoted(first))).into()
}

pub(crate) fn no_value(name: &Name, kind: Type) -> Diagnostic {
    let mistake = name.span.error(format!("the constant {} is undefined and was given no value", quoted(&name.text)));
    mistake.suggest(format!("give it one, such as {}", quoted(&format!("{}={}", name.text, kind.example()))))
}

/// The value in `text`, which is any expression without names.
pub(crate) fn given_value(name: &Name, kind: Type, text: &str) -> Checked<Term> {
    let read = || {
        let mut cursor = Cursor::new(text)?;
        let expression = cursor.expression()?;
        if !cursor.at_end() {
            return Err(cursor.unexpected("nothing more"));
        }
        let wanted = if kind == Type::Bool { kind } else { Type::Double };
        let value = Binder::default().constant(&expression, wanted)?;
        match kind {
            Type::Bool => Ok(value),
            Type::Double => Ok(Term::number(value.real(&[])?)),
            Type::Int => {
                let whole = value.real(&[])?.to_i64();
                whole.map(Term::integer).ok_or_else(|| name.span.error("it is not a 64-bit integer").into())
            }
        }
    };
    read().map_err(|cause: Box<Diagnostic>| {
        let message = format!("the constant {} cannot be {}: {}", quoted(&name.text), quoted(text), cause.message);
        name.span.error(message).suggest(format!("give {}, such as {}", kind.in_words(), kind.example())).into()
    })
}
