//! The sparse robust MDP.

mod action;
mod anywhere;
mod builder;
mod copy;
mod extract;
mod growth;
mod ids;
mod initial;
mod names;
mod pool;
mod relay_sets;
mod relays;
mod restrict;
mod rewards;
mod rows;
mod sharing;
mod unseen;
mod zeros;

use std::sync::Arc;

use rustc_hash::FxHashMap;

pub use action::{Action, Probability};
pub(crate) use anywhere::mean_reward;
pub use builder::{ModelBuilder, ModelError};
pub(crate) use copy::Copier;
pub(crate) use extract::Extractor;
pub(crate) use growth::make_room;
pub use ids::{ActionId, ChoiceId, SetId, StateId};
pub(crate) use names::Packing;
pub use names::{StateNames, Valuations, Variable};
use rewards::{BySuccessor, StateRewards};
pub(crate) use rows::Rows;
use zeros::Zeros;

use crate::text::composed;
use crate::uncertainty::{
    Bracket, Caps, Literal, Meaning, SetError, Shape, Uncertainty, UncertaintyKind, UncertaintySet,
};

/// What the loop of a state with no action is called. No set goes around it.
const IDLE_ACTION: &str = "stay";

/// A named set of states.
#[derive(Clone, Debug, PartialEq)]
pub struct Label {
    /// Without the quotes that a query puts around it.
    pub name: String,
    /// One entry per state.
    pub holds: Vec<bool>,
}

/// The states that are marked.
pub(crate) fn members(holds: &[bool]) -> impl Iterator<Item = StateId> {
    (0..).zip(holds).filter(|(_, holds)| **holds).map(|(state, _)| StateId(state))
}

/// For each of `count` states, whether it is one of the `members`.
pub(crate) fn marks(count: usize, members: impl IntoIterator<Item = StateId>) -> Vec<bool> {
    let mut holds = vec![false; count];
    members.into_iter().for_each(|state| holds[state] = true);
    holds
}

/// What each choice earns, the reward of its state included.
#[derive(Clone, Debug, PartialEq)]
pub struct Rewards {
    /// Empty for an unnamed structure.
    pub name: String,
    /// Indexed by [`ChoiceId`]. For a choice with [`Model::successor_rewards`], their average in the middle of its set.
    pub per_choice: Vec<f64>,
}

/// Everything but the sets, in compressed sparse rows.
#[derive(Clone, Debug, Default)]
struct Structure {
    first_choice: Vec<u32>,
    first_successor: Vec<u32>,
    successors: Vec<StateId>,
    set_of: Vec<SetId>,
    action_of: Vec<ActionId>,
    action_names: Vec<String>,
    rewards: Vec<Rewards>,
    labels: Vec<Label>,
    names: StateNames,
    initial: Vec<StateId>,
    /// Holds one distribution over the initial states, if plays start in one that is drawn.
    initial_set: Option<Arc<UncertaintySet>>,
    is_chain: bool,
    /// By the position of the reward structure and the choice, where the reward depends on the successor.
    by_successor: FxHashMap<(usize, ChoiceId), BySuccessor>,
    /// What the rewards stand for that are no decimals: by structure, choice and, if it has its own, successor.
    meanings: FxHashMap<(usize, ChoiceId, Option<usize>), Meaning>,
    /// By structure, the part of the choices' rewards that is their state's own. Missing entries are 0.
    state_rewards: Vec<StateRewards>,
    /// The reward structures and states that had a negative reward before a player's choices were taken away, or
    /// before it went into an average.
    former_losses: Vec<(usize, StateId)>,
    /// By structure, the range of the rewards before a player's choices were taken away.
    former_ranges: Vec<Bracket>,
    /// The choices, in order, and the structures in which steps to one successor earn an average of different rewards.
    averages: Vec<(ChoiceId, usize)>,
    zeros: FxHashMap<ChoiceId, Zeros>,
    /// Whether [`StateId::ANY`] is a successor. In a builder, whether it may be.
    reaches_any: bool,
}

/// A robust MDP. Every state has a choice, and a choice's successors are distinct and can all be reached.
///
/// Cloning is cheap: clones share their storage.
#[derive(Clone, Debug)]
pub struct Model {
    structure: Arc<Structure>,
    sets: Arc<[UncertaintySet]>,
    horizon_discount: Option<Literal>,
    unseen: Option<StateId>,
}

impl Model {
    /// The number of states.
    pub fn state_count(&self) -> usize {
        self.structure.first_choice.len() - 1
    }

    /// The number of choices, over all states.
    pub fn choice_count(&self) -> usize {
        self.structure.set_of.len()
    }

    /// The number of successors, over all choices.
    pub fn transition_count(&self) -> usize {
        self.structure.successors.len()
    }

    /// Every state, in the order of their numbers.
    pub fn states(&self) -> impl DoubleEndedIterator<Item = StateId> + ExactSizeIterator + Clone + use<> {
        (0..self.state_count() as u32).map(StateId)
    }

    /// Whether the source declared a Markov chain, which has no agent.
    pub fn is_chain(&self) -> bool {
        self.structure.is_chain
    }

    /// The state's choices, whose numbers are consecutive.
    #[inline]
    pub fn choices(&self, state: StateId) -> impl ExactSizeIterator<Item = ChoiceId> + Clone + use<> {
        let first = &self.structure.first_choice;
        (first[state]..first[state.index() + 1]).map(ChoiceId)
    }

    pub(crate) fn all_choices(&self) -> impl Iterator<Item = ChoiceId> + Clone + use<> {
        (0..self.choice_count() as u32).map(ChoiceId)
    }

    /// Every choice, after its state.
    pub(crate) fn state_choices(&self) -> impl Iterator<Item = (StateId, ChoiceId)> {
        self.states().flat_map(|state| self.choices(state).map(move |choice| (state, choice)))
    }

    /// The state that `choice` belongs to, by binary search.
    pub fn state_of(&self, choice: ChoiceId) -> StateId {
        StateId(self.structure.first_choice.partition_point(|&first| first <= choice.0) as u32 - 1)
    }

    /// The states that the choice can lead to, in the order of its set's entries. The last may be [`StateId::ANY`].
    #[inline]
    pub fn successors(&self, choice: ChoiceId) -> &[StateId] {
        let Structure { first_successor, successors, .. } = &*self.structure;
        &successors[first_successor[choice] as usize..first_successor[choice.index() + 1] as usize]
    }

    /// The successors of all the state's choices, one choice after the other.
    #[inline(always)]
    pub fn all_successors(&self, state: StateId) -> &[StateId] {
        self.rows().all_successors(state)
    }

    /// The position of the choice's set among [`Self::sets`].
    #[inline]
    pub fn set_id(&self, choice: ChoiceId) -> SetId {
        self.structure.set_of[choice]
    }

    /// The distributions from which the environment picks after this choice.
    #[inline]
    pub fn set(&self, choice: ChoiceId) -> &UncertaintySet {
        &self.sets[self.set_id(choice)]
    }

    /// The distinct sets, indexed by [`SetId`].
    pub fn sets(&self) -> &[UncertaintySet] {
        &self.sets
    }

    /// The name as written, which may be empty or shared with another choice of the state.
    pub fn action_label(&self, choice: ChoiceId) -> &str {
        &self.structure.action_names[self.structure.action_of[choice]]
    }

    /// A name that tells the choice from the others of its state: the label, with `#position` where that is
    /// empty or shared.
    pub fn action_name(&self, choice: ChoiceId) -> String {
        let state = self.state_of(choice);
        self.action_names(state).swap_remove((choice.0 - self.structure.first_choice[state]) as usize)
    }

    /// The [name](Self::action_name) of each choice of the state.
    pub fn action_names(&self, state: StateId) -> Vec<String> {
        let mut uses = FxHashMap::default();
        for choice in self.choices(state) {
            *uses.entry(self.action_label(choice)).or_insert(0) += 1;
        }
        let name = |(index, choice)| {
            let label = self.action_label(choice);
            if !label.is_empty() && uses[label] == 1 {
                return label.to_owned();
            }
            let mut name = format!("{label}#{}", index + 1);
            while uses.contains_key(name.as_str()) {
                name.push('\'');
            }
            name
        };
        self.choices(state).enumerate().map(name).collect()
    }

    /// The state that [`Self::state_name`] calls so, by one pass over the names.
    pub fn find_state(&self, name: &str) -> Option<StateId> {
        let names = &self.structure.names;
        names.find(name).or_else(|| names.find(&composed(name))).filter(|state| state.index() < self.state_count())
    }

    /// The state's listed name, the values of its variables, or its number.
    pub fn state_name(&self, state: StateId) -> String {
        if state == StateId::ANY { "(any state)".into() } else { self.structure.names.name(state) }
    }

    /// How the states are named.
    pub fn state_names(&self) -> &StateNames {
        &self.structure.names
    }

    /// The named sets of states.
    pub fn labels(&self) -> &[Label] {
        &self.structure.labels
    }

    /// The label with this name, given without quotes.
    pub fn label(&self, name: &str) -> Option<&Label> {
        self.labels().iter().find(|label| composed(&label.name) == composed(name))
    }

    /// The reward structures, which an objective refers to by position.
    pub fn rewards(&self) -> &[Rewards] {
        &self.structure.rewards
    }

    /// The model on which a [finite horizon](crate::query::Objective::FiniteHorizon) is discounted: the reward of step
    /// *i*, counted from 0, is multiplied by `discount` to the power *i*. No other objective is affected.
    pub fn with_horizon_discount(self, discount: f64) -> Model {
        self.with_written_horizon_discount(Some(discount.into()))
    }

    pub(crate) fn with_written_horizon_discount(self, discount: Option<Literal>) -> Model {
        Model { horizon_discount: discount.filter(|it| *it != 1.0.into()), ..self }
    }

    pub(crate) fn horizon_discount(&self) -> Option<&Literal> {
        self.horizon_discount.as_ref()
    }

    /// The model with a set around every exact distribution that lists more than one successor. One that is listed
    /// with probability 0 counts, and comes after the others if the set can give it mass.
    pub fn with_uncertainty(&self, uncertainty: Uncertainty) -> Result<Model, SetError> {
        self.widened(uncertainty.kind, &uncertainty.radius.into(), None)
    }

    /// Whether an uncertainty would find anything to go around.
    pub(crate) fn has_exact_distributions(&self) -> bool {
        self.sets.iter().any(|set| matches!(set.shape(), Shape::Point { p } if p.len() > 1))
            || self.structure.zeros.keys().any(|&choice| self.zeros(choice).is_some())
    }

    pub(crate) fn widened(
        &self,
        kind: UncertaintyKind,
        radius: &Literal,
        caps: Option<&Arc<Caps<Literal>>>,
    ) -> Result<Model, SetError> {
        self.widened_with(kind, radius, caps, |set| set)
    }

    /// Each new set passes through `finish`.
    fn widened_with(
        &self,
        kind: UncertaintyKind,
        radius: &Literal,
        caps: Option<&Arc<Caps<Literal>>>,
        finish: fn(UncertaintySet) -> UncertaintySet,
    ) -> Result<Model, SetError> {
        if !self.has_exact_distributions() {
            return Ok(self.clone());
        }
        let reaches_zeros = match kind {
            _ if caps.is_some_and(|caps| !matches!(&**caps, Caps::Distance(cap) if cap.double > 0.0)) => false,
            UncertaintyKind::Ball(_) | UncertaintyKind::Contamination => radius.double > 0.0,
            UncertaintyKind::Relative | UncertaintyKind::Kl | UncertaintyKind::Chi2 => false,
        };
        if reaches_zeros { self.with_zeros() } else { self.clone() }.map_sets(|set| {
            match set.widened(kind, radius, caps)? {
                same if !matches!(set.shape(), Shape::Point { .. }) => Ok(same),
                wider if wider.successor_count() == set.successor_count() => Ok(finish(wider)),
                _ => Err(SetError("the radius is too small to give mass to a successor of probability 0".into())),
            }
        })
    }

    /// The model with each set replaced by one over the same successors.
    pub(crate) fn map_sets<E>(
        &self,
        replace: impl FnMut(&UncertaintySet) -> Result<UncertaintySet, E>,
    ) -> Result<Model, E> {
        let sets = self.sets.iter().map(replace).collect::<Result<_, E>>()?;
        Ok(Model { sets, ..self.clone() })
    }
}
