//! What a command does once it is taken.

use rustc_hash::FxHashSet;

use super::{Distribution, Variables, Weight};
use crate::expression::{Binder, Checked, Field, Name, Span, Term, Type};
use crate::formats::prism::program;
use crate::model::Variable;
use crate::text::{Diagnostic, quoted};

#[derive(Debug)]
pub(in crate::formats::prism) struct Command {
    pub group: usize,
    pub span: Span,
    pub updates: Vec<Update>,
    /// Its share among the commands of a chain, if that is not 1.
    share: Option<Term>,
    /// Whether it has no share and one update, which is written without a probability or with 1.
    pub is_sure: bool,
    /// The words and bits of a state that the probabilities depend on.
    pub reads: Vec<(u32, u64)>,
    updates_span: Span,
}

#[derive(Debug, Default)]
pub(in crate::formats::prism) struct Update {
    /// No term for a sure update, one for a probability, and two for an interval.
    probability: Vec<Term>,
    /// All assignments of constants, one patch for each word.
    patches: Vec<Patch>,
    assignments: Vec<Assignment>,
}

/// New contents for some bits of a word.
#[derive(Clone, Copy, Debug)]
struct Patch {
    word: u32,
    bits: u64,
    contents: u64,
}

#[derive(Debug)]
struct Assignment {
    variable: usize,
    value: Term,
    span: Span,
}

/// Where a command stands.
pub(super) struct Context<'c> {
    pub module: usize,
    pub group: usize,
    pub variables: &'c Variables<'c>,
    /// Collects the globals that are assigned to.
    pub globals: &'c mut Vec<Name>,
}

impl Command {
    pub(super) fn new(
        group: usize,
        updates: Vec<Update>,
        share: Option<Term>,
        span: Span,
        updates_span: Span,
    ) -> Command {
        let mut reads = Vec::new();
        updates.iter().flat_map(|update| &update.probability).chain(&share).for_each(|term| term.add_reads(&mut reads));
        let is_sure = matches!(&updates[..], [only] if only.probability.iter().all(|bound| bound.known() == Some(1)));
        Command { group, span, updates, is_sure: is_sure && share.is_none(), share, reads, updates_span }
    }

    /// `None` once its mistakes are noted.
    pub(super) fn compile(written: &program::Command, mut context: Context, binder: &mut Binder) -> Option<Command> {
        let updates: Vec<_> =
            written.updates.iter().map(|update| Update::compile(update, &mut context, binder)).collect();
        let updates = updates.into_iter().collect::<Option<_>>()?;
        let command = Command::new(context.group, updates, None, written.span, written.updates_span);
        // Probabilities that use names may be wrong only for values under which the command is never taken.
        if !command.is_sure
            && written.updates.iter().flat_map(|update| &update.probability).all(|bound| bound.names().next().is_none())
        {
            binder.mistakes.note(command.distribution(&[]))?;
        }
        Some(command)
    }

    /// The parts of all its expressions.
    pub fn size(&self) -> usize {
        let values = self.updates.iter().flat_map(|update| &update.assignments).map(|assignment| &assignment.value);
        self.updates.iter().flat_map(|update| &update.probability).chain(values).map(|term| term.size as usize).sum()
    }

    pub fn distribution(&self, state: &[u64]) -> Checked<Distribution> {
        let weight = |update: &Update| match &update.probability[..] {
            [] => Ok(Weight::SURE),
            [exact] => exact.real(state).map(Weight::exactly),
            [lower, .., upper] => Ok(Weight::between(lower.real(state)?, upper.real(state)?)),
        };
        let weights = self.updates.iter().map(weight).collect::<Checked<Vec<_>>>()?;
        let share = self.share.as_ref().map(|share| share.real(state)).transpose()?;
        Distribution::new(weights, share).map_err(|cause| self.updates_span.error(cause.to_string()).into())
    }
}

impl Update {
    /// An update that changes nothing yet.
    pub(super) fn with_probability(probability: Term) -> Update {
        Update { probability: vec![probability], ..Update::default() }
    }

    fn compile(written: &program::Update, context: &mut Context, binder: &mut Binder) -> Option<Update> {
        let probability: Vec<_> = written.probability.iter().map(|bound| binder.attempt(bound, Type::Double)).collect();
        let (mut update, mut assigned) = (Update::default(), FxHashSet::default());
        for (name, value) in &written.assignments {
            let result = context.target(name, binder).and_then(|variable| {
                if !assigned.insert(variable) {
                    return Err(name.span.error(format!("this update assigns to {} twice", quoted(&name.text))).into());
                }
                let declared = &context.variables.layout.variables[variable];
                let term = binder.compile(value, if declared.is_boolean { Type::Bool } else { Type::Int })?;
                update.assign(variable, declared, term, name.span.to(value.span));
                Ok(())
            });
            binder.mistakes.note(result);
        }
        Some(Update { probability: probability.into_iter().collect::<Option<_>>()?, ..update })
    }

    /// Adds an assignment to the `variable` at `position`.
    pub(super) fn assign(&mut self, position: usize, variable: &Variable, value: Term, span: Span) {
        // A constant that is out of range is a mistake only in a state where the update happens.
        let Some(patch) = value.known().and_then(|value| Patch::new(variable, value)) else {
            return self.assignments.push(Assignment { variable: position, value, span });
        };
        match self.patches.iter_mut().find(|other| other.word == patch.word) {
            Some(other) => {
                *other = Patch { bits: other.bits | patch.bits, contents: other.contents | patch.contents, ..patch }
            }
            None => self.patches.push(patch),
        }
    }

    /// Makes the assignments, computed from `state`, in each of the packed states in `outcomes`.
    #[inline]
    pub fn apply(&self, state: &[u64], variables: &[Variable], outcomes: &mut [u64]) -> Checked<()> {
        for patch in &self.patches {
            patch.apply(outcomes, state.len());
        }
        for assignment in &self.assignments {
            let (variable, value) = (&variables[assignment.variable], assignment.value.whole(state)?);
            let patch = Patch::new(variable, value).ok_or_else(|| out_of_range(variable, value, assignment.span))?;
            patch.apply(outcomes, state.len());
        }
        Ok(())
    }
}

#[cold]
pub(super) fn out_of_range(variable: &Variable, value: i64, span: Span) -> Box<Diagnostic> {
    let Variable { name, low, high, .. } = variable;
    let mistake =
        span.error(format!("this update sets {} to {value}, outside its range [{low}..{high}]", quoted(name)));
    let clamp = if value > *high { format!("min(…, {high})") } else { format!("max(…, {low})") };
    mistake.suggest(format!("widen the range, tighten the guard, or write `{clamp}`")).into()
}

impl Patch {
    /// `None` if `value` is out of range.
    #[inline]
    fn new(variable: &Variable, value: i64) -> Option<Patch> {
        let field = Field::from(variable);
        let patch = Patch { word: field.word, bits: field.bits(), contents: field.encode(value) };
        (variable.low..=variable.high).contains(&value).then_some(patch)
    }

    #[inline]
    fn apply(self, outcomes: &mut [u64], words_per_state: usize) {
        let mut position = self.word as usize;
        while let Some(word) = outcomes.get_mut(position) {
            *word = *word & !self.bits | self.contents;
            position += words_per_state;
        }
    }
}

impl Context<'_> {
    /// The position of the variable that an assignment to `written` changes.
    fn target(&mut self, written: &Name, binder: &mut Binder) -> Checked<usize> {
        let name = binder.renamed(&written.text);
        match self.variables.find(name) {
            Some((variable, None)) => {
                self.globals.push(Name { text: name.to_owned(), span: written.span });
                Ok(variable)
            }
            Some((variable, Some(owner))) if owner == self.module => Ok(variable),
            Some(_) => {
                let mistake = written
                    .span
                    .error(format!("{} belongs to another module, which alone can change it", quoted(name)));
                Err(mistake.suggest("make it `global`, or synchronise the two modules on an action").into())
            }
            None if binder.knows(name) => Err(written.span.error(format!("{} is not a variable", quoted(name))).into()),
            None => Err(binder.unknown(&written.text, written.span).into()),
        }
    }
}
