//! Reward structures, sorted by what earns them.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Guards;
use crate::expression::{Binder, Checked, Number, Span, Term, Type, unescaped};
use crate::formats::prism::program::{RewardStructure, Synchronisation};
use crate::text::{Diagnostic, quoted};

#[derive(Debug)]
pub(in crate::formats::prism) struct Rewards {
    /// One for each structure; empty if it has none.
    pub names: Vec<String>,
    pub of_states: Earnings,
    pub of_actions: Vec<Earnings>,
    /// For each action that earns something, its position in `of_actions`.
    pub earners: FxHashMap<String, usize>,
}

/// The items of all structures that states earn, or that one action earns.
#[derive(Debug)]
pub(in crate::formats::prism) struct Earnings {
    guards: Guards,
    items: Vec<Item>,
}

#[derive(Debug)]
struct Item {
    structure: usize,
    value: Term,
    span: Span,
}

impl Rewards {
    /// `synchronisations` tell which actions there are, unless another mistake hides that.
    pub(super) fn compile(
        structures: &[RewardStructure],
        synchronisations: Option<&[Synchronisation]>,
        binder: &mut Binder,
    ) -> Rewards {
        let actions = synchronisations.map(|all| all.iter().map(|it| it.action.as_str()).collect::<FxHashSet<_>>());
        let mut names = FxHashSet::default();
        let mut by_earner: FxHashMap<Option<&str>, (Vec<Term>, Vec<Item>)> = FxHashMap::default();
        for (structure, RewardStructure { name, items }) in structures.iter().enumerate() {
            if let Some(name) = name.as_ref().filter(|name| !names.insert(&name.text)) {
                binder.mistakes.push(name.duplicate("reward structure"));
            }
            for item in items {
                if let (Some(action), Some(actions)) = (&item.action, &actions)
                    && !(action.text.is_empty() || actions.contains(&*action.text) || binder.has_given_up())
                {
                    let mistake = action.span.error(format!("unknown action {}", quoted(&action.text)));
                    binder.mistakes.push(mistake.did_you_mean(&action.text, actions));
                }
                let (guard, value) =
                    (binder.attempt(&item.guard, Type::Bool), binder.attempt(&item.value, Type::Double));
                if let (Some(guard), Some(value)) = (guard, value) {
                    let (guards, items) = by_earner.entry(item.action.as_ref().map(|it| it.text.as_str())).or_default();
                    guards.push(guard);
                    items.push(Item { structure, value, span: item.value.span });
                }
            }
        }
        let earnings = |(guards, items): (Vec<Term>, Vec<Item>)| Earnings { guards: Guards::new(&guards), items };
        let of_states = earnings(by_earner.remove(&None).unwrap_or_default());
        Rewards {
            names: structures
                .iter()
                .map(|it| it.name.as_ref().map_or_else(String::new, |name| unescaped(&name.text)))
                .collect(),
            of_states,
            earners: by_earner.keys().flatten().map(|&action| action.to_owned()).zip(0..).collect(),
            of_actions: by_earner.into_values().map(earnings).collect(),
        }
    }
}

impl Earnings {
    /// Values that are earned everywhere, each with the position of its structure and its place.
    pub(super) fn everywhere(values: impl Iterator<Item = (usize, Term, Span)>) -> Earnings {
        let items: Vec<Item> = values.map(|(structure, value, span)| Item { structure, value, span }).collect();
        Earnings { guards: Guards::new(&vec![Term::truth(true); items.len()]), items }
    }

    pub(super) fn values(&self) -> impl Iterator<Item = &Term> {
        self.items.iter().map(|item| &item.value)
    }

    pub fn is_empty(&self) -> bool {
        self.items.is_empty()
    }

    /// Adds what is earned in `state` to the total of each structure. `scratch` is overwritten.
    #[inline]
    pub fn add(&self, state: &[u64], totals: &mut [Number], scratch: &mut Vec<u32>) -> Checked<()> {
        self.guards.find(state, scratch)?;
        for &position in scratch.iter() {
            let Item { structure, value, span } = &self.items[position as usize];
            let (total, value) = (&mut totals[*structure], value.real(state)?);
            *total = if total.is_zero() { value } else { *total + value };
            if !total.is_finite() {
                return Err(Earnings::overflow(*span));
            }
        }
        Ok(())
    }

    pub fn overflow(span: Span) -> Box<Diagnostic> {
        span.error("overflow: the rewards add up to more than a double holds").into()
    }

    /// The most parts of expressions that [`Self::add`] can evaluate, if one item holds.
    pub fn effort(&self) -> usize {
        self.guards.effort() + self.items.iter().map(|item| item.value.size as usize).max().unwrap_or(0)
    }
}
