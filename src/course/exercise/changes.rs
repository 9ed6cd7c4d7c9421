//! Checking that an edit changed nothing but what is permitted.
//!
//! Built models are compared, not texts, so that layout, comments and the order of states are free.

use std::mem::discriminant;
use std::ops::RangeInclusive;

use rustc_hash::FxHashMap;

use super::goals::Goal;
use super::permissions::{Part, Permission, Subject, allows_anything, allows_new_actions};
use super::setting::{self, Setting};
use super::variation::radius_mut;
use crate::load::Loaded;
use crate::model::{ChoiceId, Model, StateId};
use crate::text::quoted;
use crate::uncertainty::Shape;

/// Names the first change that is not permitted.
pub(super) fn check(
    permissions: &[Permission],
    goals: &[Goal],
    given: &Setting,
    edited: &Setting,
) -> Result<(), String> {
    if allows_anything(permissions) {
        return Ok(());
    }
    let constants = permitted_constants(permissions, &edited.opened.loaded)?;
    let opened = setting::open(&given.model.text, &constants).map_err(|mistakes| mistakes[0].message.clone())?;
    let given = Setting { opened, ..given.clone() };
    let comparison = Comparison::new(given.opened.model(), edited.opened.model(), permissions)?;
    comparison.check_states()?;
    // Labels, formulas and constants matter only through the queries, so that is where they are compared.
    for goal in goals {
        let formula = |setting| goal.within(setting).formula().map_err(|mistake| mistake.message);
        if !formula(&given)?.asks_the_same(&formula(edited)?, &comparison.twins) {
            return Err("a label or a constant that the query uses has changed".into());
        }
    }
    Ok(())
}

/// The student's values of the constants that may change.
fn permitted_constants(permissions: &[Permission], edited: &Loaded) -> Result<Vec<(String, String)>, String> {
    let mut values: Vec<(String, String)> = Vec::new();
    for Permission { subject, range } in permissions {
        let Subject::Constant(name) = subject else { continue };
        let constant = edited.constants().iter().find(|constant| constant.name == *name);
        let value =
            constant.and_then(|constant| constant.value).ok_or(format!("the constant {} is gone", quoted(name)))?;
        if !range.contains(&value) {
            return Err(format!("the constant {} is out of its range", quoted(name)));
        }
        values.retain(|(other, _)| other != name);
        values.push((name.clone(), value.to_string()));
    }
    Ok(values)
}

/// Whether two numbers differ by no more than a constant such as 1/3 does once it has been a double.
fn is_same(a: f64, b: f64) -> bool {
    a == b || (a - b).abs() <= 1e-14 * a.abs().max(b.abs())
}

fn is_same_shape(a: &Shape, b: &Shape) -> bool {
    let norm = |shape: &Shape| if let Shape::Ball { norm, .. } = shape { Some(*norm) } else { None };
    let numbers = |shape: &Shape| match shape {
        Shape::Point { p } => p.clone(),
        Shape::Interval { lower, upper } => [&lower[..], upper].concat(),
        Shape::Vertices { points } => points.concat(),
        Shape::Halfspaces { a, b } => [&a.concat()[..], b].concat(),
        Shape::Ball { center, radius, weights, .. } => {
            [&[*radius], &center[..], weights.as_deref().unwrap_or(&[])].concat()
        }
        Shape::Contamination { center, radius } | Shape::Kl { center, radius } | Shape::Chi2 { center, radius } => {
            [&[*radius], &center[..]].concat()
        }
        Shape::Wasserstein { center, radius, cost } => [&[*radius], &center[..], &cost.concat()].concat(),
    };
    let (these, those) = (numbers(a), numbers(b));
    (discriminant(a), norm(a), these.len()) == (discriminant(b), norm(b), those.len())
        && these.into_iter().zip(those).all(|(a, b)| is_same(a, b))
}

struct Comparison<'a> {
    given: &'a Model,
    edited: &'a Model,
    permissions: &'a [Permission],
    /// For each given state, the edited state of the same name.
    twins: Vec<StateId>,
}

impl<'a> Comparison<'a> {
    fn new(given: &'a Model, edited: &'a Model, permissions: &'a [Permission]) -> Result<Comparison<'a>, String> {
        let mut by_name: FxHashMap<_, _> = edited.states().map(|state| (edited.state_name(state), state)).collect();
        let twin = |name: String| by_name.remove(&name).ok_or_else(|| format!("the state {} is gone", quoted(&name)));
        let twins = given.states().map(|state| given.state_name(state)).map(twin).collect::<Result<_, _>>()?;
        match by_name.keys().min() {
            Some(name) => Err(format!("the state {} is new", quoted(name))),
            None => Ok(Comparison { given, edited, permissions, twins }),
        }
    }

    fn range_of(&self, subject: &Subject) -> Option<&RangeInclusive<f64>> {
        self.permissions.iter().find(|permission| permission.subject == *subject).map(|permission| &permission.range)
    }

    fn check_states(&self) -> Result<(), String> {
        let Comparison { given, edited, .. } = self;
        let names = |model: &'a Model| model.rewards().iter().map(|rewards| &rewards.name);
        if !names(given).eq(names(edited)) || given.is_chain() != edited.is_chain() {
            return Err("the reward structures or the type of the model have changed".into());
        }
        for state in given.states() {
            let name = given.state_name(state);
            if allows_new_actions(self.permissions, &name) {
                continue;
            }
            let mut choices: FxHashMap<_, _> =
                edited.choices(self.twins[state]).map(|choice| (edited.action_name(choice), choice)).collect();
            for choice in given.choices(state) {
                let action = given.action_name(choice);
                let place = format!("{} in {}", quoted(&action), quoted(&name));
                let twin = choices.remove(&action).ok_or(format!("the action {place} is gone"))?;
                let range_of =
                    |part| self.range_of(&Subject::Part { part, action: action.clone(), state: name.clone() });
                self.check_rewards(choice, twin, range_of(Part::Reward))
                    .map_err(|how| format!("the reward of {place} {how}"))?;
                self.check_set(choice, twin, range_of(Part::Radius), range_of(Part::Set).is_some())
                    .map_err(|how| format!("the set of {place} {how}"))?;
            }
            if let Some(action) = choices.keys().min() {
                return Err(format!("the action {} in {} is new", quoted(action), quoted(&name)));
            }
        }
        Ok(())
    }

    fn check_rewards(&self, choice: ChoiceId, twin: ChoiceId, range: Option<&RangeInclusive<f64>>) -> Result<(), &str> {
        let (given, edited) = (self.given, self.edited);
        let positions: FxHashMap<StateId, usize> =
            given.successors(choice).iter().map(|&to| self.twins[to]).zip(0..).collect();
        for structure in 0..given.rewards().len() {
            for (position, successor) in edited.successors(twin).iter().enumerate() {
                // A new successor is a change of the set.
                let Some(&former) = positions.get(successor) else { continue };
                let (before, after) =
                    (given.reward(structure, choice, former), edited.reward(structure, twin, position));
                if !is_same(before, after) && !range.ok_or("has changed")?.contains(&after) {
                    return Err("is out of its range");
                }
            }
        }
        Ok(())
    }

    fn check_set(
        &self,
        choice: ChoiceId,
        twin: ChoiceId,
        radii: Option<&RangeInclusive<f64>>,
        is_free: bool,
    ) -> Result<(), &str> {
        let before: Vec<StateId> = self.given.successors(choice).iter().map(|&state| self.twins[state]).collect();
        let after = self.edited.successors(twin);
        if is_free {
            return if after.iter().all(|state| before.contains(state)) { Ok(()) } else { Err("has a new successor") };
        }
        let (mut wanted, mut found) = (self.given.set(choice).shape().clone(), self.edited.set(twin).shape().clone());
        if let (Some(radii), Some(wanted), Some(found)) = (radii, radius_mut(&mut wanted), radius_mut(&mut found)) {
            if *found != *wanted && !radii.contains(found) {
                return Err("has a radius out of its range");
            }
            *wanted = *found;
        }
        let is_plain = self.edited.set(twin).caps().is_none() && !self.edited.set(twin).is_shared();
        if before == after && is_same_shape(&wanted, &found) && is_plain { Ok(()) } else { Err("has changed") }
    }
}
