//! Variables: their ranges, their places in a packed state, and their first values.

use rustc_hash::FxHashMap;

use super::modules::Instance;
use crate::expression::{Binder, Checked, Expression, Field, Name, Renaming, Span, Term, Type};
use crate::formats::prism::program::{Declaration, Domain, Program};
use crate::model::{Packing, Valuations, Variable};
use crate::text::{limits, quoted};

/// The range of a variable of type `int`, as in PRISM.
const INT: (i64, i64) = (i32::MIN as i64, i32::MAX as i64);

#[derive(Debug)]
pub(crate) enum Initial {
    One(Vec<u64>),
    Where(Term, Span),
}

/// A variable under the name that it has in its module.
pub(super) struct Declared<'a> {
    name: &'a Name,
    declaration: &'a Declaration,
    /// `None` for a global.
    owner: Option<usize>,
}

/// Lists all variables, and keeps constants from using them.
pub(super) fn declare<'a>(
    program: &'a Program,
    instances: &[Instance<'a>],
    binder: &mut Binder,
) -> Checked<Vec<Declared<'a>>> {
    let global = |declaration: &'a Declaration| Declared { name: &declaration.name, declaration, owner: None };
    let mut declared: Vec<Declared> = program.globals.iter().map(global).collect();
    for (module, instance) in instances.iter().enumerate() {
        limits::VARIABLES.check(declared.len() + instance.body.variables.len(), instance.name.span.range())?;
        let new_names: FxHashMap<&str, &Name> = instance.pairs.iter().copied().collect();
        for declaration in &instance.body.variables {
            let old = &declaration.name;
            match new_names.get(&*old.text).copied().or(new_names.is_empty().then_some(old)) {
                Some(name) => declared.push(Declared { name, declaration, owner: Some(module) }),
                None => {
                    let message = format!("this copy does not rename the variable {}", quoted(&old.text));
                    let mistake = instance.name.span.error(message);
                    return Err(mistake.suggest("a copy needs a new name for each variable of its original").into());
                }
            }
        }
    }
    declared.retain(|&Declared { name, .. }| {
        let is_new = binder.is_new(name);
        let reason =
            format!("the variable {} cannot be used in a constant, a range or an initial value", quoted(&name.text));
        binder.scope.forbid(&name.text, name.span.error(reason));
        is_new
    });
    Ok(declared)
}

#[derive(Default)]
pub(super) struct Variables<'a> {
    pub layout: Valuations,
    /// The state in which each variable has its initial value.
    pub start: Packing,
    /// Each variable's position and module.
    by_name: FxHashMap<&'a str, (usize, Option<usize>)>,
}

impl<'a> Variables<'a> {
    /// Packs the variables into words, and lets expressions use them.
    pub fn lay_out(
        program: &Program,
        declared: &[Declared<'a>],
        instances: &[Instance<'a>],
        binder: &mut Binder<'a>,
    ) -> Self {
        let mut variables = Variables::default();
        for module in declared.chunk_by(|a, b| a.owner == b.owner) {
            binder.rename(module[0].owner.map_or_else(Renaming::default, |owner| instances[owner].renaming.clone()));
            for declared in module {
                let range = range(declared, binder);
                // A stand-in lets the rest of the model be checked.
                let variable = variables.add(declared, binder.mistakes.note(range).unwrap_or(INT));
                let value = initial_value(declared.declaration, &variable, program, binder);
                if let Some(value) = binder.mistakes.note(value) {
                    Field::from(&variable).write(&mut variables.start.words, value);
                }
                variables.layout.variables.push(variable);
            }
        }
        for variable in &variables.layout.variables {
            binder.scope.bind(&variable.name, Term::variable(variable));
        }
        variables.layout.words_per_state = variables.start.words.len();
        variables
    }

    fn add(&mut self, declared: &Declared<'a>, range: (i64, i64)) -> Variable {
        self.by_name.insert(&declared.name.text, (self.layout.variables.len(), declared.owner));
        self.start.add(declared.name.text.clone(), range, matches!(declared.declaration.domain, Domain::Bool))
    }

    /// The position of the variable with this name, and its module unless it is global.
    pub fn find(&self, name: &str) -> Option<(usize, Option<usize>)> {
        self.by_name.get(name).copied()
    }
}

fn range(declared: &Declared, binder: &mut Binder) -> Checked<(i64, i64)> {
    let (first, last) = match &declared.declaration.domain {
        Domain::Bool => return Ok((0, 1)),
        Domain::Int => return Ok(INT),
        Domain::Range(first, last) => (first, last),
    };
    let (low, high) = (whole(first, Type::Int, binder)?, whole(last, Type::Int, binder)?);
    if low > high {
        let message = format!("the range of {} is empty: {low} is above {high}", quoted(&declared.name.text));
        return Err(first.span.to(last.span).error(message).into());
    }
    Ok((low, high))
}

fn initial_value(
    declaration: &Declaration,
    variable: &Variable,
    program: &Program,
    binder: &mut Binder,
) -> Checked<i64> {
    let Variable { name, low, high, .. } = variable;
    let Some(written) = &declaration.initial else {
        return Ok(if matches!(declaration.domain, Domain::Int) { 0 } else { *low });
    };
    if program.initial.is_some() {
        let mistake = written.span.error("a variable has no initial value of its own in a model with `init … endinit`");
        return Err(mistake.suggest("move it into that block").into());
    }
    let value = whole(written, if variable.is_boolean { Type::Bool } else { Type::Int }, binder)?;
    if !(low..=high).contains(&&value) {
        let message = format!("the initial value {value} of {} is outside its range [{low}..{high}]", quoted(name));
        return Err(written.span.error(message).into());
    }
    Ok(value)
}

fn whole(expression: &Expression, kind: Type, binder: &mut Binder) -> Checked<i64> {
    binder.constant(expression, kind)?.whole(&[])
}
