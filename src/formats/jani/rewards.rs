//! Reward structures: one for each transient number of the model, and one for each other reward that a property asks for.

use rustc_hash::{FxHashMap, FxHashSet};

use super::declarations::Declarations;
use super::document::Json;
use super::expression::{GLOBAL, Meaning, Moment, Variable};
use super::system::System;
use super::value::Value;
use crate::expression::{Checked, Term, Type};
use crate::formats::prism::Reward;
use crate::text::limits;

/// When the value of an expression is earned.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub(super) struct Accumulation {
    pub on_exit: bool,
    pub on_step: bool,
}

impl Accumulation {
    /// No time passes in these models, so `time` adds nothing.
    pub fn read(json: Json) -> Checked<Accumulation> {
        let mut when = Accumulation::default();
        for item in json.items()? {
            match item.string()? {
                "exit" => when.on_exit = true,
                "steps" => when.on_step = true,
                "time" => {}
                _ => return Err(item.mismatch("`steps`, `exit` or `time`")),
            }
        }
        Ok(when)
    }

    fn and(self, other: Accumulation) -> Accumulation {
        Accumulation { on_exit: self.on_exit && other.on_exit, on_step: self.on_step && other.on_step }
    }
}

#[derive(Default)]
pub(super) struct Rewards<'d> {
    pub list: Vec<Reward>,
    /// By the words of the expression.
    positions: FxHashMap<(Vec<&'d str>, Accumulation), usize>,
    /// For each transient number, when it can be other than 0.
    can_earn: FxHashMap<&'d str, Accumulation>,
    names: FxHashSet<String>,
}

impl<'d> Rewards<'d> {
    /// A transient number is earned where locations and edges give it values.
    pub fn of_transients(declarations: &Declarations<'d>, system: &System) -> Checked<Rewards<'d>> {
        let writes = system.groups.iter().flatten().flat_map(|edge| &edge.destinations).flat_map(|it| &it.writes);
        let assigned: FxHashSet<i64> = writes.filter_map(|write| write.slot.known()).collect();
        let mut rewards = Rewards::default();
        for transient in declarations.transients.iter().filter(|transient| transient.owner == GLOBAL) {
            let Some(Meaning::Variable(Variable {
                kind: Type::Int | Type::Double,
                slots: Value::Scalar(slot),
                stored: Value::Scalar(stored),
                in_state: Some(Value::Scalar(in_state)),
            })) = declarations.translator.names[GLOBAL].values.get(transient.name)
            else {
                continue;
            };
            let slot = slot.whole(&[])?;
            let when = Accumulation { on_exit: system.is_located[slot as usize], on_step: assigned.contains(&slot) };
            if stored.real(&declarations.packing.words)?.is_zero() {
                rewards.can_earn.insert(transient.name, when);
            }
            let (on_exit, on_step) = (when.on_exit.then(|| in_state.clone()), when.on_step.then(|| stored.clone()));
            let reward = Reward { name: transient.word.clone(), on_exit, on_step, span: transient.span };
            rewards.add((vec![transient.name], when), reward)?;
        }
        Ok(rewards)
    }

    fn add(&mut self, key: (Vec<&'d str>, Accumulation), reward: Reward) -> Checked<()> {
        limits::REWARD_STRUCTURES.check(self.list.len() + 1, reward.span.range())?;
        self.names.insert(reward.name.clone());
        self.positions.insert(key, self.list.len());
        self.list.push(reward);
        Ok(())
    }

    /// The name of the structure that earns `json`. A new one is named after the `property`.
    pub fn name(
        &mut self,
        json: Json<'d>,
        when: Accumulation,
        property: &str,
        declarations: &mut Declarations<'d>,
    ) -> Checked<&str> {
        let key = match json.as_string() {
            Some(name) => (vec![name], self.can_earn.get(name).map_or(when, |&can_earn| when.and(can_earn))),
            // The empty word keeps the number 1 apart from a variable of that name.
            None => (vec!["", json.text()], when),
        };
        if !self.positions.contains_key(&key) {
            let mut term = |moment| -> Checked<Term> { declarations.translator.term_at(moment, json, Type::Double) };
            let (in_state, in_step) = (term(Moment::State)?, term(Moment::Step)?);
            let (on_exit, on_step) = (key.1.on_exit.then_some(in_state), key.1.on_step.then_some(in_step));
            let mut name = property.to_owned();
            while self.names.contains(&name) {
                name = declarations.words.like(property);
            }
            self.add(key.clone(), Reward { name, on_exit, on_step, span: json.span() })?;
        }
        Ok(&self.list[self.positions[&key]].name)
    }
}
