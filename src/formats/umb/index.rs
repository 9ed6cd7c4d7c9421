//! `index.json`, which says what the other files hold. Keys that do not bear on the model are passed over.

use std::fmt;
use std::marker::PhantomData;

use serde::de::{MapAccess, Visitor};
use serde::{Deserialize, Deserializer};

use super::archive::mistake;
use crate::formats::numbered::check_states;
use crate::text::{Diagnostic, composed, limits};

#[derive(Deserialize)]
#[serde(rename_all = "kebab-case")]
pub struct Index {
    pub transition_system: System,
    #[serde(default)]
    pub annotations: Annotations,
    #[serde(default)]
    pub valuations: Valuations,
}

#[derive(Deserialize)]
pub struct System {
    time: String,
    #[serde(rename = "#players")]
    pub players: u32,
    #[serde(rename = "#states")]
    pub states: usize,
    #[serde(rename = "#initial-states")]
    pub initial_states: usize,
    #[serde(rename = "#choices")]
    pub choices: usize,
    #[serde(rename = "#choice-actions", default)]
    pub actions: usize,
    #[serde(rename = "#branches")]
    pub branches: usize,
    #[serde(rename = "#observations", default)]
    observations: u64,
    #[serde(rename = "branch-probability-type")]
    pub probabilities: Option<Type>,
}

#[derive(Clone, Deserialize)]
pub struct Type {
    #[serde(rename = "type")]
    pub name: String,
    /// In bits.
    pub size: Option<u32>,
}

#[derive(Default, Deserialize)]
#[serde(default)]
pub struct Annotations {
    pub rewards: InOrder<Annotation>,
    pub aps: InOrder<Annotation>,
}

#[derive(Deserialize)]
#[serde(rename_all = "kebab-case")]
pub struct Annotation {
    pub alias: Option<String>,
    pub applies_to: Vec<String>,
    #[serde(rename = "type")]
    pub kind: Type,
    pub probability_type: Option<Type>,
}

#[derive(Default, Deserialize)]
pub struct Valuations {
    pub states: Option<Description>,
}

#[derive(Deserialize)]
pub struct Description {
    #[serde(rename = "#strings", default)]
    pub strings: usize,
    pub classes: Vec<Class>,
}

#[derive(Deserialize)]
pub struct Class {
    pub variables: Vec<Slot>,
}

/// A variable, or padding.
#[derive(Deserialize)]
#[serde(rename_all = "kebab-case")]
pub struct Slot {
    pub padding: Option<u32>,
    pub name: Option<String>,
    #[serde(default)]
    pub is_optional: bool,
    #[serde(rename = "type")]
    pub kind: Option<Type>,
    #[serde(default)]
    pub offset: i64,
}

/// The entries of an object as they are written. `R=?` means the first reward structure.
pub struct InOrder<T>(pub Vec<(String, T)>);

impl<T> Default for InOrder<T> {
    fn default() -> Self {
        InOrder(Vec::new())
    }
}

impl<'de, T: Deserialize<'de>> Deserialize<'de> for InOrder<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        struct Entries<T>(PhantomData<T>);
        impl<'de, T: Deserialize<'de>> Visitor<'de> for Entries<T> {
            type Value = InOrder<T>;
            fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
                f.write_str("an object")
            }
            fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<InOrder<T>, A::Error> {
                std::iter::from_fn(|| map.next_entry().transpose()).collect::<Result<_, _>>().map(InOrder)
            }
        }
        deserializer.deserialize_map(Entries(PhantomData))
    }
}

#[derive(Deserialize)]
struct Version {
    #[serde(rename = "format-version")]
    number: u64,
}

impl Index {
    /// Refuses all but MDPs and discrete-time chains within the limits.
    pub fn read(bytes: &[u8]) -> Result<Index, Diagnostic> {
        limits::INDEX_BYTES.check(bytes.len(), 0..0)?;
        let bytes = bytes.strip_prefix(b"\xef\xbb\xbf").unwrap_or(bytes);
        let malformed = |error| mistake(format!("in `index.json`: {error}"));
        let Version { number } = serde_json::from_slice(bytes).map_err(malformed)?;
        if number != 1 {
            return Err(mistake(format!("this is version {number} of UMB, and only version 1 can be read")));
        }
        let mut index: Index = serde_json::from_slice(bytes).map_err(malformed)?;
        let variables =
            index.valuations.states.iter_mut().flat_map(|it| &mut it.classes).flat_map(|it| &mut it.variables);
        variables.flat_map(|variable| &mut variable.name).for_each(|name| *name = composed(name).into_owned());
        let system = &index.transition_system;
        let unsupported = [
            (system.time != "discrete", "models in continuous time"),
            (system.players > 1, "games"),
            (system.observations > 0, "partially observable models"),
            (system.probabilities.is_none(), "models without probabilities"),
        ];
        if let Some((_, kind)) = unsupported.iter().find(|(is_so, _)| *is_so) {
            let refusal = mistake(format!("{kind} are not supported"));
            return Err(refusal.suggest("the supported types are MDP and DTMC, with or without intervals"));
        }
        if system.states == 0 {
            return Err(mistake("the model has no states"));
        }
        check_states(system.states, system.branches, 0..0)?;
        limits::TRANSITIONS.check(system.choices.max(system.branches), 0..0)?;
        let (rewards, labels) = (index.annotations.rewards.0.len(), index.annotations.aps.0.len());
        limits::REWARD_STRUCTURES.check(rewards, 0..0)?;
        let of_rewards = system.choices.max(system.states).saturating_mul(rewards * size_of::<f64>());
        limits::TABLE_BYTES.check(of_rewards.saturating_add(system.states.saturating_mul(labels)), 0..0)?;
        Ok(index)
    }

    /// More than the files that it describes can take, with room for names and for what is passed over.
    pub fn most_bytes(&self) -> u64 {
        let (system, bytes) = (&self.transition_system, |bits: Option<u32>| u64::from(bits.unwrap_or(256)) / 8 + 1);
        let annotations = self.annotations.rewards.0.iter().chain(&self.annotations.aps.0).map(|(_, it)| it.kind.size);
        let slots = self.valuations.states.iter().flat_map(|it| &it.classes).flat_map(|it| &it.variables);
        let slots = slots.map(|slot| slot.kind.as_ref().map_or(slot.padding, |kind| kind.size));
        let each: u64 =
            annotations.chain(slots).chain(system.probabilities.as_ref().map(|it| it.size)).map(bytes).sum();
        let entries = (system.states + system.choices + system.branches) as u64;
        entries.saturating_mul(each + 256).saturating_add(64 << 20)
    }
}
