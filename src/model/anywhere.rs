//! Sets over all states. Such a choice lists [`StateId::ANY`] last, with no mass in the centre of its set.
//!
//! For an L1 ball and for contamination that is the whole set: the mass that this successor gets may go to any state.
//! The solver makes it a [relay](super::relays). What needs every successor by itself takes [`Model::spelt_out`].

use std::sync::Arc;

use dashu_ratio::RBig;
use rustc_hash::FxHashMap;

use super::relay_sets::{free_choice, sets_for_relays};
use super::{BySuccessor, ChoiceId, IDLE_ACTION, Model, ModelError, SetId, StateId, Structure};
use crate::text::limits;
use crate::uncertainty::{Literal, SetError, Shape, UncertaintyKind};

impl StateId {
    /// No state, but the last successor of a choice whose set is over all states. It stands for those that the choice
    /// does not list.
    pub const ANY: StateId = StateId(u32::MAX);
}

/// What the step to a successor that is not listed earns: the mean of the others' `rewards` under the `center`.
pub(crate) fn mean_reward(center: &[Literal], rewards: &[Literal]) -> Literal {
    let (mut total, mut mass) = (RBig::ZERO, RBig::ZERO);
    for (p, reward) in center.iter().zip(rewards).filter(|(p, _)| p.double > 0.0) {
        let p = p.fraction();
        (total, mass) = (total + &p * reward.fraction(), mass + p);
    }
    Literal::computed(&if mass.is_zero() { mass } else { total / mass }, center.iter().chain(rewards))
}

impl Model {
    /// Whether some choice has the successor [`StateId::ANY`].
    pub fn reaches_any_state(&self) -> bool {
        self.structure.reaches_any
    }

    /// The choice's successors, but for [`StateId::ANY`].
    pub(crate) fn listed_successors(&self, choice: ChoiceId) -> &[StateId] {
        let all = self.successors(choice);
        all.strip_suffix(&[StateId::ANY]).unwrap_or(all)
    }

    /// The states that a `distribution` over the choice's successors gives mass to, or could. That of
    /// [`StateId::ANY`] goes to its `destination`.
    pub fn outcomes(
        &self,
        choice: ChoiceId,
        distribution: &[f64],
        destination: Option<StateId>,
    ) -> Vec<(StateId, f64)> {
        let mut all: Vec<_> =
            self.listed_successors(choice).iter().copied().zip(distribution.iter().copied()).collect();
        if let Some((state, &mass)) = destination.zip(distribution.get(all.len())).filter(|it| *it.1 > 0.0) {
            match all.iter_mut().find(|it| it.0 == state) {
                Some(listed) => listed.1 += mass,
                None => all.push((state, mass)),
            }
        }
        all
    }

    /// The number of states that the choice can lead to.
    pub(crate) fn reach(&self, choice: ChoiceId) -> usize {
        let all = self.successors(choice);
        if all.ends_with(&[StateId::ANY]) { self.state_count() } else { all.len() }
    }

    /// The states that the choice does not list, in order.
    pub(crate) fn unlisted(&self, choice: ChoiceId) -> impl Iterator<Item = StateId> + use<> {
        let is_listed = super::marks(self.state_count(), self.listed_successors(choice).iter().copied());
        self.states().filter(move |&state| !is_listed[state])
    }

    /// Whether the state has only the loop that one with no action gets, and is written with.
    fn has_no_action(&self, state: StateId) -> bool {
        self.all_successors(state) == [state] && self.choices(state).all(|it| self.action_label(it) == IDLE_ACTION)
    }

    fn is_exact_action(&self, state: StateId, choice: ChoiceId) -> bool {
        matches!(self.set(choice).shape(), Shape::Point { .. }) && !self.has_no_action(state)
    }

    /// Whether an uncertainty over all states would find anything to go around.
    pub(crate) fn has_exact_actions(&self) -> bool {
        self.state_choices().any(|(state, choice)| self.is_exact_action(state, choice))
    }

    /// With a set over all states around every exact distribution, but in the states with no action.
    pub(crate) fn widened_to_all_states(&self, kind: UncertaintyKind, radius: &Literal) -> Result<Model, SetError> {
        if radius.double == 0.0 {
            return Ok(self.clone());
        }
        let listed = self.with_zeros();
        let (mut new, mut sets) = (listed.without_successors(), Vec::new());
        let mut ids = vec![[None; 2]; listed.sets.len()];
        new.successors.reserve_exact(listed.transition_count() + listed.choice_count());
        for (state, choice) in listed.state_choices() {
            let (set, is_widened) = (listed.set(choice), listed.is_exact_action(state, choice));
            let strays = is_widened && set.successor_count() < self.state_count();
            new.set_of[choice] = match &mut ids[listed.set_id(choice)][usize::from(is_widened)] {
                Some(known) => *known,
                slot => {
                    sets.push(if is_widened {
                        set.with_zeros(usize::from(strays)).widened(kind, radius, None)?
                    } else {
                        set.clone()
                    });
                    *slot.insert(SetId(sets.len() as u32 - 1))
                }
            };
            new.successors.extend(listed.successors(choice).iter().chain(strays.then_some(&StateId::ANY)));
            new.first_successor.push(new.successors.len() as u32);
            new.reaches_any |= strays;
            for structure in (0..new.rewards.len()).filter(|_| strays) {
                let Some(mut rewards) = listed.each_reward(structure, choice) else { continue };
                rewards.push(mean_reward(&set.written_center(), &rewards));
                new.set_each(structure, choice, &rewards);
            }
        }
        sets.extend(sets_for_relays(self.state_count()));
        Ok(Model { structure: Arc::new(new), sets: sets.into(), ..listed })
    }

    /// The same model, in which each set over all states lists them. States and choices keep their numbers.
    pub fn spelt_out(&self) -> Result<Model, ModelError> {
        if !self.reaches_any_state() {
            return Ok(self.clone());
        }
        let is_wide = |choice| self.successors(choice).ends_with(&[StateId::ANY]);
        let size = self.all_choices().map(|choice| self.reach(choice)).fold(0, usize::saturating_add);
        limits::SPELT_OUT.check(size, 0..0).map_err(|refusal| {
            ModelError(format!("this needs each set over all states written in full, and {}", refusal.message))
        })?;
        let (mut new, mut sets, mut ids) = (self.without_successors(), Vec::new(), FxHashMap::default());
        new.reaches_any = false;
        new.successors.reserve_exact(size);
        for choice in self.all_choices() {
            let (set, listed) = (self.set(choice), self.listed_successors(choice));
            new.successors.extend(listed);
            new.set_of[choice] = *ids.entry((self.set_id(choice), is_wide(choice))).or_insert_with(|| {
                sets.push(if is_wide(choice) { set.with_last_repeated(self.state_count()) } else { set.clone() });
                SetId(sets.len() as u32 - 1)
            });
            if is_wide(choice) {
                new.successors.extend(self.unlisted(choice));
                for structure in 0..new.rewards.len() {
                    let Some(mut rewards) = self.each_reward(structure, choice) else { continue };
                    // A choice that lists every state ends up with one successor less.
                    new.meanings.remove(&(structure, choice, Some(listed.len())));
                    rewards.resize(self.state_count(), rewards[listed.len()].clone());
                    new.set_each(structure, choice, &rewards);
                }
            }
            new.first_successor.push(new.successors.len() as u32);
        }
        sets.push(free_choice(1));
        Ok(Model { structure: Arc::new(new), sets: sets.into(), ..self.clone() })
    }

    fn without_successors(&self) -> Structure {
        Structure { successors: Vec::new(), first_successor: vec![0], ..Structure::clone(&self.structure) }
    }

    /// `None` if all successors earn the same.
    fn each_reward(&self, structure: usize, choice: ChoiceId) -> Option<Vec<Literal>> {
        let count = self.successor_rewards(structure, choice)?.len();
        Some((0..count).map(|at| self.written_reward(structure, choice, Some(at))).collect())
    }
}

impl Structure {
    fn set_each(&mut self, structure: usize, choice: ChoiceId, rewards: &[Literal]) {
        let rewards = self.keep_each(structure, choice, rewards);
        self.by_successor.insert((structure, choice), BySuccessor { rewards, is_averaged: false });
    }
}
