//! `system … endsystem`: which modules move together, and under what name.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::expression::{Checked, Cursor, Name, Span};
use crate::text::{limits, quoted};

/// An expression of the process algebra, as steps in postfix order.
#[derive(Clone, Debug)]
pub(in crate::formats::prism) struct System {
    pub span: Span,
    steps: Vec<Step>,
}

#[derive(Clone, Debug)]
enum Step {
    Module(Name),
    /// Joins two operands on the actions listed, or on all that they share.
    Parallel(Option<Vec<Name>>),
    /// Hiding an action renames it to the empty name.
    Rename(Vec<(Name, String)>),
}

/// A way to move: one enabled command from each of some groups. A group is a module's commands of one action.
#[derive(Clone, Debug)]
pub(crate) struct Synchronisation {
    pub action: String,
    pub groups: Vec<usize>,
}

impl Cursor<'_> {
    pub(super) fn system(&mut self) -> Checked<System> {
        let (start, mut steps) = (self.span(), Vec::new());
        self.parallel(&mut steps, 0)?;
        Ok(System { span: start.to(self.previous()), steps })
    }

    fn parallel(&mut self, steps: &mut Vec<Step>, depth: usize) -> Checked<()> {
        self.process(steps, depth)?;
        let first = self.peek(0);
        while matches!(self.peek(0), "|" | "||" | "|||") {
            if !self.at(first) {
                let mistake = self.span().error("different parallel operators in a row are ambiguous");
                return Err(mistake.suggest("group them with parentheses").into());
            }
            self.take();
            let actions = match first {
                "||" => None,
                "|||" => Some(Vec::new()),
                _ => {
                    self.expect("[")?;
                    let actions = self.separated(",", |cursor| cursor.name("an action"))?;
                    self.expect("]")?;
                    self.expect("|")?;
                    Some(actions)
                }
            };
            self.process(steps, depth)?;
            steps.push(Step::Parallel(actions));
        }
        Ok(())
    }

    fn process(&mut self, steps: &mut Vec<Step>, depth: usize) -> Checked<()> {
        limits::NESTING.check(depth, self.span().range())?;
        if self.eat("(") {
            self.parallel(steps, depth + 1)?;
            self.expect(")")?;
        } else {
            steps.push(Step::Module(self.name("a module")?));
        }
        while self.at("/") || self.at("{") {
            let hides = self.eat("/");
            self.expect("{")?;
            steps.push(Step::Rename(self.separated(",", |cursor| {
                let old = cursor.name("an action")?;
                if hides {
                    return Ok((old, String::new()));
                }
                if !(cursor.eat("<") && cursor.eat("-")) {
                    return Err(cursor.unexpected("`<-`"));
                }
                Ok((old, cursor.name("an action")?.text))
            })?));
            self.expect("}")?;
        }
        Ok(())
    }
}

impl System {
    /// What a model without a `system` block means: all modules, joined on the actions that they share.
    pub fn of_all<'a>(modules: impl Iterator<Item = &'a Name>) -> System {
        let mut system = System { span: Span::default(), steps: Vec::new() };
        for (position, module) in modules.enumerate() {
            system.span = module.span;
            system.steps.push(Step::Module(module.clone()));
            system.steps.extend((position > 0).then_some(Step::Parallel(None)));
        }
        system
    }

    /// The ways in which the system can move, given by `alone` those of each module.
    pub fn compose(
        &self,
        mut alone: impl FnMut(&Name) -> Checked<Vec<Synchronisation>>,
    ) -> Checked<Vec<Synchronisation>> {
        let mut operands: Vec<Vec<Synchronisation>> = Vec::new();
        let mut budget = limits::SYNCHRONISATIONS.max;
        for step in &self.steps {
            let mut operand = || operands.pop().expect("an operator comes after its operands");
            let result = match step {
                Step::Module(name) => Some(alone(name)?),
                Step::Rename(renaming) => Some(rename(operand(), renaming)?),
                Step::Parallel(actions) => {
                    let (right, left) = (operand(), operand());
                    let joined = joined_actions(&left, &right, actions.as_deref())?;
                    join(left, right, &joined, &mut budget)
                }
            };
            let result = result.filter(|ways| spend(&mut budget, ways.len() / 32).is_some());
            operands.push(result.ok_or_else(|| limits::SYNCHRONISATIONS.refusal(self.span.range()))?);
        }
        Ok(operands.pop().unwrap_or_default())
    }
}

/// Every new pair costs 1, and so does handling 32 old ones again.
fn spend(budget: &mut usize, cost: usize) -> Option<()> {
    budget.checked_sub(cost).map(|left| *budget = left)
}

fn alphabet(ways: &[Synchronisation]) -> FxHashSet<&str> {
    ways.iter().map(|way| way.action.as_str()).filter(|action| !action.is_empty()).collect()
}

fn joined_actions(
    left: &[Synchronisation],
    right: &[Synchronisation],
    listed: Option<&[Name]>,
) -> Checked<FxHashSet<String>> {
    let (left, right) = (alphabet(left), alphabet(right));
    let Some(listed) = listed else {
        return Ok(left.intersection(&right).map(|&action| action.to_owned()).collect());
    };
    match listed.iter().find(|action| !left.contains(&*action.text) && !right.contains(&*action.text)) {
        Some(action) => Err(action.span.error(format!("neither side has an action {}", quoted(&action.text))).into()),
        None => Ok(listed.iter().map(|action| action.text.clone()).collect()),
    }
}

/// `None` once the pairs have used up `budget`.
fn join(
    left: Vec<Synchronisation>,
    right: Vec<Synchronisation>,
    joined: &FxHashSet<String>,
    budget: &mut usize,
) -> Option<Vec<Synchronisation>> {
    let (together, free): (Vec<_>, Vec<_>) = right.into_iter().partition(|way| joined.contains(&way.action));
    let mut partners: FxHashMap<&str, Vec<&[usize]>> = FxHashMap::default();
    for way in &together {
        partners.entry(&way.action).or_default().push(&way.groups);
    }
    let mut ways = Vec::new();
    for way in left {
        if !joined.contains(&way.action) {
            ways.push(way);
            continue;
        }
        for &groups in partners.get(way.action.as_str()).into_iter().flatten() {
            spend(budget, 1 + (way.groups.len() + groups.len()) / 32)?;
            ways.push(Synchronisation { action: way.action.clone(), groups: [&way.groups, groups].concat() });
        }
    }
    ways.extend(free);
    Some(ways)
}

fn rename(mut ways: Vec<Synchronisation>, renaming: &[(Name, String)]) -> Checked<Vec<Synchronisation>> {
    let known = alphabet(&ways);
    if let Some((old, _)) = renaming.iter().find(|(old, _)| !known.contains(&*old.text)) {
        return Err(old.span.error(format!("this part of the system has no action {}", quoted(&old.text))).into());
    }
    let renaming: FxHashMap<&str, &String> = renaming.iter().map(|(old, new)| (&*old.text, new)).collect();
    for way in &mut ways {
        if let Some(new) = renaming.get(way.action.as_str()) {
            way.action.clone_from(new);
        }
    }
    Ok(ways)
}
