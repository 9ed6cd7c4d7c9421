//! Telling the choices of a state apart by the commands that Storm says one of them comes from.

use rustc_hash::FxHashMap;

use crate::expression::{Binder, Checked, Cursor, Scope, Term, Type};
use crate::formats::exported::Update;
use crate::model::{ChoiceId, Model, StateId, Valuations};
use crate::text::limits;
use crate::uncertainty::Shape;

/// Probabilities are equal if they differ by no more than this share.
const TOLERANCE: f64 = 1e-12;

pub(super) struct Origins<'a> {
    model: &'a Model,
    valuations: &'a Valuations,
    binder: Binder<'static>,
    /// A command comes again in each state in which it is taken.
    updates: FxHashMap<&'a Update, Option<Compiled>>,
}

struct Compiled {
    /// `None` for an interval.
    probability: Option<Term>,
    /// The position of each variable, and its new value.
    assignments: Vec<(usize, Term)>,
}

impl<'a> Origins<'a> {
    pub fn new(model: &'a Model, valuations: &'a Valuations) -> Origins<'a> {
        let mut scope = Scope::default();
        valuations.variables.iter().for_each(|variable| scope.bind(&variable.name, Term::variable(variable)));
        Origins { model, valuations, binder: Binder::new(scope), updates: FxHashMap::default() }
    }

    /// That of the `candidates` which moves as the commands do together. They have one action, so any two with the
    /// same distribution are alike.
    pub fn find(&mut self, state: StateId, commands: &'a [Vec<Update>], candidates: &[ChoiceId]) -> Option<ChoiceId> {
        let (model, valuations, outcomes) = (self.model, self.valuations, self.outcomes(state, commands)?);
        let written = |successor: &StateId| outcomes.get(&Vec::from_iter(valuations.values(*successor)));
        let has_successors = |choice: &ChoiceId| {
            let successors = model.successors(*choice);
            successors.len() == outcomes.len() && successors.iter().all(|successor| written(successor).is_some())
        };
        let is_alike = |choice: &ChoiceId| {
            let Shape::Point { p } = model.set(*choice).shape() else { return false };
            let is_near =
                |(successor, p): (_, &f64)| written(successor).is_some_and(|it| (it - p).abs() <= TOLERANCE * p);
            model.successors(*choice).iter().zip(p).all(is_near)
        };
        match Vec::from_iter(candidates.iter().copied().filter(has_successors))[..] {
            [only] => Some(only),
            ref several => several.iter().copied().find(is_alike),
        }
    }

    /// The values of each successor, and its probability: NaN for an interval.
    fn outcomes(&mut self, state: StateId, commands: &'a [Vec<Update>]) -> Option<FxHashMap<Vec<i64>, f64>> {
        let (words, Origins { binder, valuations, updates, .. }) = (self.valuations.of(state), self);
        let mut outcomes = FxHashMap::from_iter([(Vec::from_iter(valuations.values(state)), 1.0)]);
        for command in commands {
            limits::OUTCOMES.check(outcomes.len().saturating_mul(command.len()), 0..0).ok()?;
            let earlier = std::mem::take(&mut outcomes);
            for update in command {
                let compiled =
                    updates.entry(update).or_insert_with(|| compile(update, binder, valuations).ok()).as_ref()?;
                let p =
                    compiled.probability.as_ref().map_or(Ok(f64::NAN), |it| it.real(words).map(|p| p.to_f64())).ok()?;
                for (values, before) in earlier.iter().filter(|_| p != 0.0) {
                    let mut values = values.clone();
                    for (variable, value) in &compiled.assignments {
                        values[*variable] = if value.kind == Type::Double {
                            value.real(words).ok()?.to_i64()?
                        } else {
                            value.whole(words).ok()?
                        };
                    }
                    *outcomes.entry(values).or_default() += before * p;
                }
            }
        }
        Some(outcomes)
    }
}

/// Reads `1/2` and `(x' = (x + 1)) & (b' = true)`.
fn compile(update: &Update, binder: &mut Binder, valuations: &Valuations) -> Checked<Compiled> {
    let probability =
        Cursor::new(&update.probability).and_then(|mut it| binder.compile(&it.expression()?, Type::Double));
    let (mut cursor, mut assignments) = (Cursor::new(&update.assignments)?, Vec::new());
    while !cursor.at_end() && !cursor.eat("true") {
        cursor.eat("&");
        cursor.expect("(")?;
        let variable = valuations.variables.iter().position(|variable| cursor.eat(&variable.name));
        let variable = variable.ok_or_else(|| cursor.unexpected("a variable"))?;
        ["'", "="].iter().try_for_each(|sign| cursor.expect(sign))?;
        assignments.push((variable, binder.compile_any(&cursor.expression()?)?));
        cursor.expect(")")?;
    }
    Ok(Compiled { probability: probability.ok(), assignments })
}
